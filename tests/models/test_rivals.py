"""The rival models, against the paper, HistDAWass and least squares."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy.optimize import nnls

import dsdwidgets as dsd
from dsdwidgets.models.dsd import DSDFit
from dsdwidgets.models.fitting import MODELS
from tests.support import reference as independent
from tests.support.samples import DATA, tables, transformed


def test_the_papers_comparison_table(hematocrit):
    table = dsd.compare(hematocrit, "hematocrit")[["rmse_l", "rmse_u", "rmse_m"]]
    assert table.loc["billard-diday"].tolist() == approx([1.0288, 1.1064, 1.0507], abs=5e-5)
    # The paper prints 0.9220 and 0.8645 for the first two.
    assert table.loc["verde-irpino"].tolist() == approx([0.9225, 0.8631, 0.9145], abs=5e-5)
    fit = dsd.fit(hematocrit, "hematocrit", model="verde-irpino")
    assert (fit.intercept, *fit.slopes, *fit.spreads) == approx((-2.157037, 3.161471, 3.917911), abs=1e-6)
    fit = dsd.fit(hematocrit, "hematocrit", model="quantile-intercept")
    assert (*fit.alpha, *fit.beta, fit.se) == approx((3.110122, 0, 6.073698), rel=1e-6, abs=0)
    assert fit.kkt.satisfied
    assert len(fit.kkt.rows) == 2 + 6 + 1


def test_appendix_d(hematocrit):
    printed = pd.read_csv(DATA / "hematocrit_predicted.csv", index_col=["model", "unit"]).sort_index().drop("observed")
    t, off = [float(name[1:]) for name in printed.columns], {}
    for (model, unit), row in printed.iterrows():
        ours = dsd.fit(hematocrit, "hematocrit", model=model).predict()[unit - 1].quantile(t)
        off |= {
            (model, unit, value): found for value, found in zip(row, ours, strict=True) if abs(value - found) > 0.013
        }
    assert off == approx({("verde-irpino", 6, 46.47): 46.37, ("verde-irpino", 9, 37.9): 37.99}, abs=0.013)


def test_histdawass_ozone(reference):
    table = dsd.read_table(reference / "histdawass/OzoneFull.csv")
    fit = dsd.fit(table, table.variables[0], model="verde-irpino")
    assert (fit.intercept, *fit.slopes) == approx((2.92724, -0.345648, 0.0703602, 0.394818), rel=1e-5)
    assert (*fit.spreads, fit.rmse_m, fit.pseudo_r2) == approx(
        (0.915258, 0.0183274, 1.88674, 7.000022, 0.460419), rel=1e-5
    )


@given(tables)
def test_the_models_on_means_agree_with_least_squares(table):
    names = table.variables
    means = np.array([[h.mean for h in table[name]] for name in names]).T
    line = np.linalg.lstsq(np.column_stack([np.ones(len(means)), means[:, 1:]]), means[:, 0])[0]
    units = independent.arrays(table, names)
    x, y, w = independent.design(units)
    x, own = x[:, ::2], np.repeat(means, [len(independent.design([unit])[1]) for unit in units], axis=0)
    spreads, _ = nnls((x - own[:, 1:]) * np.sqrt(w)[:, None], (y - own[:, 0]) * np.sqrt(w))
    level = line[0] + own[:, 1:] @ line[1:]
    predictions = {
        "classical": level,
        "billard-diday": line[0] + x @ line[1:],
        "verde-irpino": level + (x - own[:, 1:]) @ spreads,
    }
    for model, predicted in predictions.items():
        fit = dsd.fit(table, "y", model=model)
        assert (fit.intercept, *fit.slopes) == approx(tuple(line), abs=1e-7)
        assert fit.se == approx(w @ (y - predicted) ** 2) == fit.errors()["se"].sum()


@settings(max_examples=15)
@given(tables)
def test_the_quantile_intercept_agrees_with_nnls(table):
    fit = dsd.fit(table, "y", model="quantile-intercept")
    assert fit.se == approx(independent.fit(independent.arrays(table, table.variables), fit.design.knots)[2])
    assert fit.se <= dsd.fit(table, "y").se + 1e-9
    assert fit.kkt.satisfied
    assert len(fit.design.knots) <= 101
    terms = [h for name in fit.predictors for h in (table[name][0], table[name][0].symmetric())]
    by_hand = dsd.combine([*terms, fit.intercept], [*np.column_stack([fit.alpha, fit.beta]).ravel(), 1])
    assert dsd.mallows(by_hand, fit.predict()[0]) < 1e-8


@pytest.mark.parametrize("model", ["dsd", "verde-irpino", "classical", "quantile-intercept"])
def test_pseudo_r2_from_its_definition(hematocrit, model):
    fit, centre = dsd.fit(hematocrit, "hematocrit", model=model), dsd.barycentre(hematocrit["hematocrit"])
    sst, ssr = (sum(dsd.mallows(h, centre) ** 2 for h in cells) for cells in (hematocrit["hematocrit"], fit.predict()))
    assert fit.pseudo_r2 == approx(max(0, min(ssr / sst, 1 - fit.se / sst)))


def test_pseudo_r2_where_the_explained_share_is_the_lesser():
    # Y's widths vary more than X's, so the predictions are too alike.
    y, x = [(-1, 1), (0, 4), (-2, 10), (5, 7)], [(-1.5, 1.5), (0.1, 3.9), (1.5, 6.5), (4.4, 7.6)]
    table = dsd.Table({"y": y, "x": x})
    fit, centre = dsd.fit(table, "y", model="billard-diday"), dsd.barycentre(table["y"])
    sst, ssr = (sum(dsd.mallows(h, centre) ** 2 for h in cells) for cells in (table["y"], fit.predict()))
    assert fit.pseudo_r2 == approx(ssr / sst)
    assert ssr / sst < 1 - fit.se / sst - 0.01


def test_ramps_between_knots_that_are_not_symmetric():
    table, knots = dsd.datasets.skewed(), np.array([0, 0.1, 0.35, 1])
    fit = DSDFit(dsd.fit(table, "y").design.with_knots(knots))
    assert fit.se == approx(independent.fit(independent.arrays(table, table.variables), knots)[2])


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e9, 0), (1, 1e9)])
def test_every_model_holds_at_any_scale(hematocrit, model, scale, shift):
    plain, moved = (dsd.fit(t, "hematocrit", model=model) for t in (hematocrit, transformed(hematocrit, scale, shift)))
    assert moved.rmse_m / scale == approx(plain.rmse_m, rel=1e-5)
    assert moved.unique
    assert dsd.leave_one_out(moved)["loo_se"].to_numpy() / scale**2 == approx(
        dsd.leave_one_out(plain)["loo_se"].to_numpy(), rel=1e-4
    )


def test_a_negative_slope_is_flagged():
    fit = dsd.fit(dsd.datasets.skewed(), "y", model="billard-diday")
    assert fit.decreasing == fit.units
    assert "is no histogram" in str(fit.summary())
    assert fit.curve("1")(0) > fit.curve("1")(1)
    with pytest.warns(dsd.DataWarning, match="no histogram"):
        assert fit.predict() == [None] * 12


def test_means_that_differ_only_by_rounding_get_no_slope():
    table = dsd.Table({"y": [1, 2, 4], "x": [(1e3 + 0.1 - r, 1e3 + 0.1 + r) for r in (0.3, 0.07, 0.011)]})
    fit = dsd.fit(table, "y", model="classical")
    assert fit.slopes.tolist() == [0]
    assert not fit.unique
