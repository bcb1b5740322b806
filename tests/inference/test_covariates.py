"""Plain numbers as predictors."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.inference.permutation import trials
from scripts import inference_cases as cases
from tests.support import reference as independent
from tests.support.inference import case_table, orders

pytestmark = pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")


def test_the_p_values_agree_with_the_method_written_out():
    """By quadrature and `lstsq`: a number is tested in one direction of each part, and removed in every direction."""
    random = np.random.default_rng(0)
    a, b = random.normal(size=(2, 15))
    table = cases.table_of(y=cases.edges(random, 15, a, np.exp(b / 4)), x=cases.edges(random, 15, b), a=a, b=b)
    t, w = independent.quadrature(np.linspace(0, 1, 11))
    q = np.array([[independent.quantile(cell, t) for cell in unit] for unit in independent.arrays(table, "yx")])
    q = (q - q.mean(0)).swapaxes(0, 1)
    back, mean = np.flip(q, -1), (q @ w)[..., None]
    parts = np.array([mean + 0 * q, (q - back) / 2, (q + back) / 2 - mean]) * np.sqrt(w)
    numbers, fit = {"a": a - a.mean(), "b": b - b.mean()}, dsd.fit(table, "y")
    numbers["x"] = mean[1, :, 0]  # 15 units allow for the histogram's mean too

    def scores(y, x, tested):
        others = [np.outer(numbers[name], axis) for name in numbers if name != tested for axis in np.eye(len(t))]
        basis = np.reshape(others if tested == "x" else [*others, x], (-1, y.size)).T

        def rest(values):
            return values - (basis @ np.linalg.lstsq(basis, values.ravel())[0]).reshape(values.shape)

        column = rest(x if tested == "x" else np.outer(numbers[tested], np.linalg.svd(y)[2][0]))
        products = np.array([(column * rest(rest(y)[order])).sum(1) for order in [range(15), *orders(fit, 39)]])
        return np.abs(products.sum(1)) / np.linalg.norm(products, axis=1)

    found = trials.run_test(fit, 39).part_p_values
    for name in "xab":
        by_part = np.array([scores(y, x, name) for y, x in parts])
        expected = (by_part.max(0) >= by_part[:, :1] * (1 - 1e-9)).mean(1)
        assert list(found[name].values()) == approx(expected)


@pytest.mark.parametrize("model", ["dsd", "quantile-intercept", "billard-diday", "verde-irpino"])
def test_a_plain_number_has_no_width_slope_and_no_alarm(model):
    fit = dsd.fit(case_table(cases.idle_covariate), "y", model=model)
    assert re.search(r"\n(1 +)?x +(– +– +)?[−.\d]+ +–\n", str(fit.summary(0)))
    assert "not unique" not in str(fit.summary(0))
    assert "tied" not in str(fit.summary(0))
    resampled = dsd.bootstrap(fit, 50)
    assert resampled.intervals(of="slopes")["lower"].isna().tolist() == [False, True, False, False]
    assert "nan" not in repr(resampled)
    assert "α₁" not in " ".join(resampled.cautions())


@pytest.mark.parametrize("model", ["dsd", "quantile-intercept"])
def test_a_plain_number_is_refitted_in_one_batch_to_the_same_coefficients(model, monkeypatch):
    table = case_table(cases.idle_covariate, units=12).join(dsd.Table({"a": np.random.default_rng(1).normal(size=12)}))
    others = [dsd.fit(table.select(np.arange(12) != row), "y", model=model) for row in range(12)]
    assert {each.relations["a"] for each in others} == {"direct", "inverse"}
    fit = dsd.fit(table, "y", model=model)
    monkeypatch.delattr("dsdwidgets.models.qp.solve_nonnegative")
    expected = np.array([each.coefficients()["value"] for each in others])
    assert dsd.leave_one_out(fit).iloc[:, 3:].to_numpy() == approx(expected, abs=1e-8)


def test_plain_numbers_that_repeat_each_other_are_still_not_unique():
    table = case_table(cases.idle_covariate)
    fit = dsd.fit(table.join(dsd.Table({"twice": [2 * cell.mean for cell in table["x"]]})), "y")
    assert "not unique" in str(fit.summary(0))


def test_the_schools_sector_is_related_to_the_width(reference):
    pupils = pd.read_csv(reference / "records/schools.csv.gz")
    table = dsd.aggregate(pupils, "School", ["MathAch", "SES"], tails="mean")
    found = trials.run_test(dsd.fit(table.join(pupils.groupby("School")["Sector"].first()), "MathAch"))
    assert found.findings == {"SES": "direct", "Sector=Public": "inverse"}
    assert list(found.part_p_values["Sector=Public"].values())[1:] == [0.001, approx(0.06, abs=0.005)]
