"""The permutation test's p-values, against the method written out."""

import math

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.inference.bands import band_half_width
from dsdwidgets.inference.permutation import shuffling, trials
from dsdwidgets.models.fitting import MODELS
from tests.support import reference as independent
from tests.support import samples
from tests.support.inference import orders, study_table
from tests.support.samples import WEATHER


def re_paired(table, order):
    y, *others = table.variables
    return dsd.Table({y: [table[y][i] for i in order], **{name: table[name] for name in others}})


@pytest.mark.parametrize("model", MODELS)
def test_each_shuffle_is_a_fit_of_the_re_paired_table(model):
    table = samples.table(4, 6, 2) if model != "quantile-intercept" else WEATHER.select(WEATHER.units[::5])
    fit = dsd.fit(table, table.variables[0], model=model)
    test = dsd.permutation_test(fit, 19, seed=5)
    errors = np.array([dsd.fit(re_paired(table, o), fit.response, model=model).se for o in orders(fit, 19, 5)])
    assert test.omegas == approx(1 - errors / fit.sst, abs=1e-7)
    assert test.p == (1 + test.as_good.sum()) / 20 == dsd.permutation_test(dsd.fit(table, fit.response), 19, seed=5).p


def test_a_table_too_finely_cut_to_be_exact():
    table = study_table("uneven bins", 60, 0.3)
    fit = dsd.fit(table, "y")
    assert len(shuffling.shuffling_grid(fit.design)) < len(fit.design.pooled.grid)
    exact = [dsd.fit(re_paired(table, order), "y").omega for order in orders(fit, 5)]
    assert dsd.permutation_test(fit, 5).omegas == approx(exact, abs=1e-5)
    assert trials.run_test(fit, 5).whole.scores[0] == approx(written_out(fit, None, 0)[0, 0], abs=0.01)


def written_out(fit, groups, shuffles, tested=None, numbers=0):
    """The real scores, and each shuffle's, by quadrature, `lstsq` and a loop over the groups.

    So many `numbers` of each other predictor are removed, with a slope at each t.
    """
    units = independent.arrays(fit.table, fit.table.variables)
    t, w = independent.quadrature(independent.cuts([cell for unit in units for cell in unit]))
    q = np.array([[independent.quantile(cell, t) for cell in unit] for unit in units]).swapaxes(0, 1)
    q -= q.mean(1, keepdims=True)
    back, mean = np.flip(q, -1), (q @ w)[..., None]
    y, *x = np.stack([mean + 0 * q, (q - back) / 2, (q + back) / 2 - mean], 1) * np.sqrt(w)
    others = [] if tested is None else [each for k, each in enumerate(x) if k != tested]
    scores = np.reshape([np.linalg.svd(part)[0][:, 0] for each in others for part in each[:numbers]], (-1, len(units)))
    beside_numbers = np.eye(len(units)) - np.linalg.pinv(scores) @ scores
    columns = [beside_numbers @ part for each in others for part in each[bool(numbers) :]]
    basis = np.array(columns).reshape(len(columns), y[0].size).T

    def rest(values):
        values = beside_numbers @ values
        return values - (basis @ np.linalg.lstsq(basis, values.ravel())[0]).reshape(values.shape)

    def score(z, r):
        members = [np.array(groups or range(len(z))) == label for label in set(groups or range(len(z)))]
        s, h = (np.array([(z * each)[rows].sum() for rows in members]) for each in (r, z / (z**2).sum()))
        return s.sum() / np.linalg.norm((s - h * s.sum()) / np.sqrt(1 - h) if tested is None else s)

    columns = [[rest(z) for z in each] for k, each in enumerate(x) if tested in (None, k)]
    every_order = [np.arange(len(units)), *(orders(fit, shuffles) if shuffles else ())]
    responses = [rest(rest(y.sum(0))[order]) for order in every_order]
    return np.array([[[score(z, r) for z in each] for each in columns] for r in responses])


@pytest.mark.parametrize(
    ("predictors", "units", "groups", "numbers"),
    [(1, 10, None, 0), (3, 9, None, 0), (3, 10, None, 1), (2, 15, None, 3), (2, 15, list("abcabdeefgabcde"), 1)],
)
@pytest.mark.filterwarnings("ignore:.*rests on one unit")
def test_the_p_values_agree_with_the_method_written_out(predictors, units, groups, numbers):
    fit = dsd.fit(samples.table(predictors, units, predictors), "y")
    test = dsd.permutation_test(fit, 39, groups=groups)

    def p_values(tested):
        scores = np.abs(written_out(fit, groups, 39, tested, numbers))
        return (scores.max((1, 2))[:, None, None] >= scores[0] * (1 - 1e-9)).mean(0)

    assert test.p == approx(p_values(None).min())
    parts = np.vstack([p_values(k if predictors > 1 else None) for k in range(predictors)])
    assert test.parts.to_numpy() == approx(parts)
    assert list(test.p_values.values()) == approx(parts.min(1))


def test_the_seed_fixes_the_test():
    fit = dsd.fit(dsd.datasets.unrelated(), "y")
    first, again, other = (dsd.permutation_test(fit, 99, seed=seed) for seed in (1, 1, 2))
    assert (first.omegas == again.omegas).all()
    assert (first.omegas != other.omegas).any()
    assert first.p_values == {"x": first.p}
    assert "independent" in str(first)
    assert "<td>x</td>" in first._repr_html_()


@pytest.mark.parametrize("model", MODELS)
def test_ties_and_responses_that_never_vary(hematocrit, model):
    x, y = hematocrit["hemoglobin"], hematocrit["hematocrit"]
    for same in (0.1, y[0]):
        fit = dsd.fit(dsd.Table({"y": [same] * 10, "a": x, "b": y}), "y", model=model)
        test = dsd.permutation_test(fit, 50)
        assert (test.p, test.p_values) == (1, {"a": 1, "b": 1})
        assert fit.baseline_omega in (None, 1)
        assert "every unit" in str(fit.summary())
        assert "nan" not in str(fit.summary())
    test = dsd.permutation_test(dsd.fit(dsd.Table({"y": y, "x": x, "flat": [(1, 2)] * 10}), "y", model=model), 99)
    assert (test.p, test.p_values) == (0.01, {"x": 0.02, "flat": 1})


def test_a_repeated_predictor_and_a_perfect_fit(hematocrit):
    x, y = hematocrit["hemoglobin"], hematocrit["hematocrit"]
    twice = dsd.fit(dsd.Table({"y": y, "a": x, "b": x}), "y")
    assert dsd.permutation_test(twice, 99).p_values == {"a": 1, "b": 1}
    assert "collinear" in str(twice.summary())
    x, y = WEATHER["temp"], WEATHER["dewp"]
    perfect = dsd.fit(dsd.Table({"y": [dsd.combine([h], [2]) for h in x], "a": x, "b": y}), "y")
    assert dsd.permutation_test(perfect, 99).p_values == {"a": 0.01, "b": 1}


@pytest.mark.parametrize("units", [2, 3])
def test_few_units_show_nothing(hematocrit, units):
    fit = dsd.fit(hematocrit.select(hematocrit.units[:units]), "hematocrit")
    with pytest.warns(dsd.DataWarning, match="too few to show a relation"):
        assert dsd.permutation_test(fit).p > 0.9 / math.factorial(units)
    assert "too few" in str(fit.summary())
    assert "direct" not in str(fit.summary())


@pytest.mark.parametrize(
    ("groups", "cause"),
    [([unit[:3] for unit in WEATHER.units], "3 groups are too few"), ([0] * 20 + [*range(1, 17)], "worth 3")],
)
def test_few_groups_show_nothing(groups, cause):
    fit = dsd.fit(WEATHER, "humid")
    with pytest.warns(dsd.DataWarning, match=cause):
        dsd.permutation_test(fit, 99, groups=groups)
    assert cause in str(fit.summary(groups=groups))
    assert "inverse" not in str(fit.summary(groups=groups))


def test_one_unit_is_refused_and_missing_cells_are_skipped(hematocrit):
    single = dsd.fit(hematocrit.select(["1"]), "hematocrit")
    for call in (dsd.permutation_test, band_half_width):
        with pytest.raises(dsd.DataError, match="at least two"):
            call(single)
    holed = dsd.fit(WEATHER.replace("JFK Jan", "temp", None).replace("LGA May", "humid", None), "humid")
    whole = dsd.fit(WEATHER.select(holed.units), "humid")
    assert dsd.permutation_test(holed, 30).omegas == approx(dsd.permutation_test(whole, 30).omegas)
    assert band_half_width(holed) == approx(band_half_width(whole))
