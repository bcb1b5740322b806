"""Global Fréchet regression, against least squares on a fine grid and SciPy's pooling of adjacent violators."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy.optimize import isotonic_regression

import dsdwidgets as dsd
from dsdwidgets.histograms.isotonic import isotonic
from dsdwidgets.histograms.piecewise import Piecewise, common_levels
from tests.support import samples
from tests.support.samples import MONTHS, WEATHER, seeds, transformed

T = (np.arange(20_000) + 0.5) / 20_000


def terms(table):
    numbers = [[(h.mean, h.std) for h in table[name]] for name in table.variables[1:]]
    return np.column_stack([*numbers, np.ones(len(table))])


def on_a_fine_grid(table, fitted):
    """The coefficients from the `fitted` units, and every unit's response and prediction."""
    x, y = terms(table), np.array([h.quantile(T) for h in table[table.variables[0]]])
    coefficients, *_ = np.linalg.lstsq(x[fitted], y[fitted])
    return coefficients, y, np.array([isotonic_regression(each).x for each in x @ coefficients])


@settings(max_examples=40)
@given(seeds)
def test_the_projection_on_rising_functions(seed):
    random = np.random.default_rng(seed)
    pieces = random.integers(1, 12)
    levels = np.concatenate([[0], np.sort(random.choice(np.arange(1, 100), pieces - 1, replace=False)) / 100, [1]])
    start, end = random.integers(-3, 4, (2, 5, pieces)) + np.linspace(0, random.integers(20), pieces)
    start[0, 1:], start[1], end[2], start[2] = end[0, :-1], end[1], np.arange(pieces) + 0.5, np.arange(pieces)
    batch = Piecewise(levels, start, end)
    found = isotonic(batch)
    for i in range(5):
        assert np.allclose(found.take(i)(T), isotonic_regression(batch.take(i)(T)).x, atol=0.02)
    assert found.mean() == approx(batch.mean(), abs=1e-12)
    assert not found.decreases().any()


@pytest.mark.parametrize(
    ("table", "se", "r2", "ratios"),
    [(dsd.datasets.hematocrit(), 3.00434, 0.9795, [0.0595, 0.0334]), (WEATHER, 178.727, 0.8464, [0.8486, 0.1897])],
)
def test_the_examples(table, se, r2, ratios):
    response = table.variables[0]
    for each, scale in ((table, 1), (transformed(table, 1e-6), 1e-6), (transformed(table, shift=1e9), 1)):
        fit = dsd.fit(each, response, model="frechet")
        assert (fit.se / scale**2, fit.pseudo_r2) == approx((se, r2), rel=5e-5)
        assert fit.unique
    assert dsd.compare(table, response, models=["dsd", "frechet"])["loo_ratio"].tolist() == approx(ratios, abs=5e-5)


def test_the_stroke_data_give_wris_r2(reference):
    patients = pd.read_csv(reference / "stroke/patients.csv", index_col="unit")
    fit = dsd.fit(dsd.read_table(reference / "stroke/density.csv.gz").join(patients), "density", model="frechet")
    assert (fit.se, fit.pseudo_r2) == approx((1.169, 0.2242), abs=5e-5)


@settings(max_examples=6)
@given(seeds)
def test_rough_tables_with_falling_fits(seed):
    table = samples.table(seed, 9, 2)
    fit = dsd.fit(table, "y", model="frechet")
    coefficients, y, predicted = on_a_fine_grid(table, slice(None))
    assert np.allclose(fit.coefficient_functions(T).T, coefficients, atol=1e-6)
    assert fit.coefficients()["value"].tolist() == approx(coefficients.mean(1), abs=5e-3)
    assert fit.errors()["se"].tolist() == approx(((y - predicted) ** 2).mean(1), abs=5e-3)
    for histogram, expected in zip(fit.predict(), predicted, strict=True):
        assert np.abs(histogram.quantile(T) - expected).mean() < 1e-3
    bounds = []
    for unit in fit.units:
        error = fit.error_function(unit)
        cut = error.solid().on(common_levels([error.levels, fit.design.pooled.grid]))
        bounds.append(np.sqrt([cut.widths @ cut.start**2, cut.widths @ cut.end**2]))
    assert (fit.rmse_l, fit.rmse_u) == approx(np.mean(bounds, axis=0))


def test_a_table_too_finely_cut_to_be_exact():
    random = np.random.default_rng(0)
    x = random.normal(size=150)
    y = [dsd.Histogram(each + np.exp(each / 3) * np.linspace(0, 2, 11) ** 2, random.uniform(0.2, 1, 10)) for each in x]
    table = dsd.Table({"y": y, "x": [(each, each + width) for each, width in zip(x, random.random(150), strict=True)]})
    fit, (_, observed, predicted) = dsd.fit(table, "y", model="frechet"), on_a_fine_grid(table, slice(None))
    assert len(fit.functions.levels) == 201
    assert fit.se == approx(((observed - predicted) ** 2).mean(1).sum(), rel=1e-4)


@pytest.mark.parametrize("groups", [None, [*"abcabcdeffff"]])
def test_leaving_out_and_the_ratio(groups):
    table, labels = samples.table(1, 12, 1), np.array(groups or range(12))
    errors, unaided = np.empty((2, 12))
    left_out = dsd.leave_one_out(dsd.fit(table, "y", model="frechet"), groups=groups)
    whole, *_ = on_a_fine_grid(table, slice(None))
    for label in set(labels):
        own = labels == label
        coefficients, y, predicted = on_a_fine_grid(table, ~own)
        errors[own], unaided[own] = (((y - each)[own] ** 2).mean(1) for each in (predicted, y[~own].mean(0)))
        moved = ((terms(table) @ (coefficients - whole)) ** 2).mean(1).sum() / left_out["se"].sum()
        assert left_out[own].iloc[0, 2:].tolist() == approx([moved, *coefficients.mean(1)], abs=2e-3)
    assert left_out["loo_se"].tolist() == approx(errors, rel=1e-3)
    ratio = dsd.compare(table, "y", models="frechet", groups=groups)["loo_ratio"].item()
    assert ratio == approx(errors.sum() / unaided.sum(), rel=1e-3)


@pytest.mark.parametrize("cells", [[1] + [0] * 9, [1e9, *range(9)]], ids=["alone in its category", "dwarfs the rest"])
def test_leaving_out_a_unit_that_settles_a_coefficient(hematocrit, cells):
    table = hematocrit.join(pd.DataFrame({"z": cells}))
    without = dsd.fit(table.select(table.units[1:]), "hematocrit", model="frechet")
    found = dsd.leave_one_out(dsd.fit(table, "hematocrit", model="frechet")).iloc[0, 3:]
    assert found.tolist() == approx(without.coefficients()["value"].tolist(), abs=1e-6)


def test_plain_numbers_predict_whole_histograms_and_dsd_points_the_way():
    table = WEATHER.select(variables=["humid"]).join(pd.DataFrame({"month": MONTHS}))
    assert 'model="frechet"' in str(dsd.fit(table, "humid").summary(0))
    assert not any("plain number, so" in note for note in dsd.fit(WEATHER, "humid").notes)
    fit = dsd.fit(table, "humid", model="frechet")
    julys = dsd.barycentre(table.select(["EWR Jul", "JFK Jul", "LGA Jul"])["humid"])
    assert np.allclose(fit.curve("JFK Jul")(T), julys.quantile(T))
    assert fit.unique


def test_terms_that_repeat_or_never_vary_are_flagged(hematocrit):
    x = hematocrit["hemoglobin"]
    table = hematocrit.join(dsd.Table({"again": x, "shifted": [(h.median, h.median + 0.1) for h in x]}))
    fit = dsd.fit(table, "hematocrit", model="frechet")
    assert not fit.unique
    assert fit.coefficients()["value"]["sd[shifted]"] == 0
    assert fit.se == approx(dsd.fit(table, "hematocrit", ["again", "shifted"], "frechet").se)


def test_the_bootstrap_and_its_band():
    result = dsd.bootstrap(dsd.fit(WEATHER, "humid", model="frechet"), 3, seed=1)
    random, curves = np.random.default_rng(1), []
    for _, found in result.samples.iterrows():
        coefficients, _, predicted = on_a_fine_grid(WEATHER, random.integers(36, size=36))
        assert found.tolist() == approx(coefficients.mean(1))
        curves.append(predicted[0])
    assert np.allclose(result.band("EWR Jan", T, 0.5), np.quantile(curves, [0.25, 0.75], axis=0), atol=0.01)
    with pytest.raises(dsd.DataError, match="no two slopes"):
        result.intervals(of="slopes")
