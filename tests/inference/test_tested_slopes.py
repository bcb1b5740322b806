"""The slopes that the test tests, and its control for the whole of the other predictors."""

import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.inference.permutation.trials import run_test
from scripts import inference_cases as cases
from scripts.inference_study import Source
from tests.support import reference as independent
from tests.support import samples
from tests.support.inference import study_table

pytestmark = pytest.mark.filterwarnings("ignore:.*rests on one unit")
PARTS = ["centre", "width", "lean"]


def slope_and_error(y, z, controls, groups=None):
    """By `lstsq` and a loop. Each of y, z and the controls is (units, levels), or (units,)."""
    basis = np.column_stack([each.ravel() for each in controls])
    y, z = (each - (basis @ np.linalg.lstsq(basis, each.ravel())[0]).reshape(each.shape) for each in (y, z))
    slope, labels, variance = (y * z).sum() / (z**2).sum(), np.array(groups or range(len(y))), 0
    for rows in (labels == label for label in set(labels)):
        variance += (z * (y - slope * z))[rows].sum() ** 2 / (1 - (z[rows] ** 2).sum() / (z**2).sum())
    return [slope, np.sqrt(variance) / (z**2).sum()]


@pytest.mark.parametrize("groups", [None, [unit // 2 for unit in range(40)]])
@pytest.mark.parametrize("predictors", [["x"], ["a"], ["x", "a"], ["a", "z", "x"]])
def test_the_slopes_agree_with_least_squares_written_out(predictors, groups):
    random = np.random.default_rng(0)
    a = random.normal(size=40)
    x, z = cases.edges(random, 40, a), cases.edges(random, 40)
    table = cases.table_of(y=x + cases.edges(random, 40, width=np.exp(a / 4)), x=x, z=z, a=a)
    t, w = independent.quadrature(np.linspace(0, 1, 11))
    described, parts = table.describe()[["mean", "width", "lean"]], {}
    for name in "yxz":
        q = np.array([independent.quantile((cell.edges, cell.weights), t) for cell in table[name]])
        q -= q.mean(0)
        mean = (q @ w)[:, None]
        parts[name] = np.array([mean + 0 * q, (q - q[:, ::-1]) / 2, (q + q[:, ::-1]) / 2 - mean]) * np.sqrt(w)
    found = dsd.permutation_test(dsd.fit(table, "y", predictors), 19, groups=groups).slopes
    assert list(found.index) == [(name, part) for name in predictors for part in PARTS]
    for (name, part), row in found.iterrows():
        i, histograms = PARTS.index(part), [other for other in predictors if other not in (name, "a")]
        plain = [a] if "a" in predictors and name != "a" else []
        each = 3 if 5 * (3 * len(histograms) + len(plain)) <= (20 if groups else 40) else 1
        numbers = [np.ones(40), *plain, *(np.linalg.svd(p)[0][:, 0] for h in histograms for p in parts[h][:each])]
        if name == "a":
            y, *like = (described.xs(variable, level=1).iloc[:, i].to_numpy() for variable in ["y", *histograms])
            expected = slope_and_error(y, a, numbers + like, groups)
        else:
            free = [np.outer(number, axis) for number in numbers for axis in np.eye(len(t))]
            expected = slope_and_error(parts["y"][i], parts[name][i], free + [parts[h][i] for h in histograms], groups)
        assert [row["slope"], row["std_error"]] == approx(expected)


@pytest.mark.filterwarnings("ignore:.*too few")
def test_a_line_that_must_pass_through_the_data_has_no_standard_error(hematocrit):
    slopes = dsd.permutation_test(dsd.fit(hematocrit.select(["1", "2"]), "hematocrit")).slopes
    assert slopes["slope"].notna().all()
    assert slopes["std_error"].isna().all()


def test_a_covariate_takes_no_credit_for_the_shape_of_a_bounded_response():
    source = Source(np.random.default_rng(0), "bounded Y", 160)
    found = [run_test(dsd.fit(source.table(0.6), "y"), 39, seed).p_values for seed in range(20)]
    assert sum(each["x2"] <= 0.05 for each in found) <= 4  # about 16 if only like parts are removed
    assert all(each["x1"] <= 0.05 for each in found)


@pytest.mark.parametrize(
    ("units", "groups", "lacking"),
    [(15, None, ""), (14, None, "widths"), (5, None, "widths"), (4, None, "centres, widths"), (42, 14, "widths")],
)
def test_the_summary_says_when_the_units_are_too_few_for_full_control(units, groups, lacking):
    random = np.random.default_rng(0)
    fit = dsd.fit(
        cases.table_of(y=cases.edges(random, units), x=cases.edges(random, units), a=random.random(units)), "y"
    )
    summary = str(fit.summary(19, groups=groups and np.arange(units) % groups))
    said = f"The p of 'a' may be too small: to control for the other histograms' {lacking} and leans in every part"
    assert (f"{said} takes 15 {'groups' if groups else 'units'}" in summary) == bool(lacking)
    assert ("may be too small" in summary) == bool(lacking)


def schools(reference):
    pupils = pd.read_csv(reference / "records/schools.csv.gz")
    return dsd.aggregate(pupils, "School", ["MathAch", "SES"], tails="mean")


def test_the_schools_slopes(reference):
    slopes = dsd.permutation_test(dsd.fit(schools(reference), "MathAch")).slopes
    assert slopes[["slope", "std_error"]].to_numpy().ravel() == approx(
        [5.866, 0.319, 2.138, 0.542, 3.225, 0.62], abs=5e-4
    )


@pytest.mark.slow
@pytest.mark.parametrize("part", ["mean", "width", "lean"])
def test_noise_that_follows_a_real_predictor_is_seldom_called_related(reference, part):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dsd.DataWarning)
        flights = dsd.aggregate(reference / "records/flights.csv.gz", "dest", min_size=30, tails="mean")
    for table, y, x in ((schools(reference), "MathAch", "SES"), (flights, "arr_delay", "dep_delay")):
        followed, random, found = table.describe()[part].unstack()[x], np.random.default_rng(0), 0
        for seed in range(100):
            noise = followed / followed.std() + np.sqrt(3) * random.normal(size=len(table))  # they correlate at 0.5
            fit = dsd.fit(table.join(noise.rename("noise")), y, [x, "noise"])
            found += run_test(fit, 39, seed).p_values["noise"] <= 0.05
        assert found <= 12


@pytest.mark.parametrize(("units", "effect", "seed"), [(12, 0.3, 2), (30, 0.6, 0)])
def test_the_slopes_stand_with_their_p_values_at_any_scale(units, effect, seed):
    table = study_table("normal", units, effect, seed)
    test = dsd.permutation_test(dsd.fit(table, "y"), 99)
    assert test.slopes["p"].unstack().equals(test.parts.rename_axis(columns="part"))
    assert test.parts.loc["x2"].isna().tolist() == [False, False, True]
    assert test.slopes.loc[("x2", "lean")].isna().all()
    for scale, shift in ((1e-6, 0), (1, 1e9), (1e30, 0)):
        moved = dsd.permutation_test(dsd.fit(samples.transformed(table, scale, shift), "y"), 99)
        assert test.parts.equals(moved.parts)
        assert moved.slopes.to_numpy() == approx(test.slopes.to_numpy(), rel=1e-3, nan_ok=True)
