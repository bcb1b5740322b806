"""The baseline, the permutation test, the prediction band, groups and limits, each against a route of its own."""

import itertools
import json
import math
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy.stats import linregress

import dsdwidgets as dsd
from dsdwidgets.cli import main
from dsdwidgets.histograms.column import Column
from dsdwidgets.inference.bands import band_half_width
from dsdwidgets.inference.permutation import shuffling, trials, verdicts
from dsdwidgets.models import progress
from dsdwidgets.models.design import Design
from dsdwidgets.models.fitting import MODELS
from scripts import inference_study
from tests.support import reference as independent
from tests.support import samples
from tests.support.samples import histograms, tables, transformed
from tests.support.shuffles import orders

WEATHER = dsd.datasets.weather()
MONTHS = [unit.split()[1] for unit in WEATHER.units]


def distance_from_barycentre(cells):
    cells = [(h.edges, h.weights) for h in cells]
    t, w = independent.quadrature(independent.cuts(cells))
    values = np.array([independent.quantile(cell, t) for cell in cells])
    return ((values - values.mean(0)) ** 2 @ w).sum()


def drawn(setting, units, effect, seed=0):
    return inference_study.Source(np.random.default_rng(seed), setting, units).table(effect)


def re_paired(table, order):
    y, *others = table.variables
    return dsd.Table({y: [table[y][i] for i in order], **{name: table[name] for name in others}})


@pytest.mark.parametrize("model", MODELS)
def test_the_baseline_of_the_examples(hematocrit, model):
    assert dsd.fit(WEATHER, "humid", model=model).baseline_omega == approx(0.9188, abs=5e-5)
    for table in (hematocrit, transformed(hematocrit, 1e-6), transformed(hematocrit, shift=1e9)):
        assert dsd.fit(table, "hematocrit", model=model).baseline_omega == approx(0.3260, abs=5e-5)


@settings(max_examples=20)
@given(tables)
def test_the_baseline_agrees_with_quadrature_over_the_fitted_units(table):
    fit = dsd.fit(table.replace("2", "x0", None), "y")
    assert fit.baseline_omega == approx(1 - distance_from_barycentre(table.select(fit.units)["y"]) / fit.sst)


def test_the_baseline_is_carried_through_edits():
    random = np.random.default_rng(0)
    design = Design.of(samples.table(1, 300, 1), "y", ("x0",))
    cells = [samples.histogram(random), samples.histogram(random), dsd.Histogram([0, 1e12]), samples.histogram(random)]
    for variable, cell in zip(["x0", "y", "y", "y"], cells, strict=True):
        assert design.baseline_se > 0
        design = design.edited(design.table.replace("7", variable, cell), 6)
        assert design.baseline_se == approx(distance_from_barycentre(design.table["y"]), rel=1e-9)


def test_a_fit_no_better_than_the_baseline_says_so():
    assert "no better than the baseline" in str(dsd.fit(WEATHER, "humid", ["temp"]).summary())
    both = str(dsd.fit(WEATHER, "humid").summary())
    assert "no better" not in both
    assert re.search(r"\nΩ +baseline Ω .*\n0.9302 +0.9188", both)
    assert "independent" in both


@pytest.mark.parametrize("model", MODELS)
def test_each_shuffle_is_a_fit_of_the_re_paired_table(model):
    table = samples.table(4, 6, 2) if model != "quantile-intercept" else WEATHER.select(WEATHER.units[::5])
    fit = dsd.fit(table, table.variables[0], model=model)
    test = dsd.permutation_test(fit, 19, seed=5)
    errors = np.array([dsd.fit(re_paired(table, o), fit.response, model=model).se for o in orders(fit, 19, 5)])
    assert test.omegas == approx(1 - errors / fit.sst, abs=1e-7)
    assert test.p == (1 + test.as_good.sum()) / 20 == dsd.permutation_test(dsd.fit(table, fit.response), 19, seed=5).p


def test_a_table_too_finely_cut_to_be_exact():
    table = drawn("uneven bins", 60, 0.3)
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


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1, 1e9), (1e30, 0)])
def test_p_values_hold_at_any_scale(scale, shift):
    table = drawn("normal", 12, 0.3, seed=2)
    plain, moved = (dsd.permutation_test(dsd.fit(each, "y"), 99) for each in (table, transformed(table, scale, shift)))
    assert plain.parts.equals(moved.parts)
    assert plain.parts.loc["x2"].isna().tolist() == [False, False, True]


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


def test_the_summary_claims_only_what_it_can():
    unrelated = dsd.fit(dsd.datasets.unrelated(), "y")
    assert unrelated.omega > 0.9
    assert unrelated.relations == {"x": "direct"}
    assert "No evidence of a relation" in str(unrelated.summary())
    assert "direct" not in str(unrelated.summary())
    findings = trials.run_test(dsd.fit(dsd.datasets.four_predictors(), "y")).findings
    assert findings == {"x1": "direct", "x2": "no evidence", "x3": "direct", "x4": "no evidence"}
    assert trials.run_test(dsd.fit(WEATHER, "humid"), 199).findings == {"temp": "inverse", "dewp": "direct"}
    assert verdicts.headline(unrelated) == (
        "No evidence of a relation (p = 0.826). This fit does no better than using no predictor."
    )
    summary = " ".join(str(dsd.fit(WEATHER, "humid").summary(groups=MONTHS)).split())
    for said in ("temp 0 0.8452 −0.8452 0.8452", "61% in the width", "12 groups", "not least squares on the means"):
        assert said in summary


def test_predictors_that_matter_only_side_by_side_are_found():
    a, noise, error = np.random.default_rng(1).normal(size=(3, 30))
    fit = dsd.fit(dsd.Table({"y": 0.3 * error - noise, "a": a, "b": a + 0.02 * noise}), "y")
    assert dsd.permutation_test(fit).p > 0.05
    assert trials.run_test(fit).findings == {"a": "direct", "b": "inverse"}
    assert "only once the other predictors" in str(fit.summary())
    assert "given the others" in verdicts.headline(fit)


@pytest.mark.filterwarnings("ignore:.*rests on one unit")
def test_the_words_never_contradict_the_p_values():
    seen = set()
    for seed in range(60):
        fit = dsd.fit(drawn("normal", 12, 0.4, seed), "y")
        test, summary = dsd.permutation_test(fit), str(fit.summary())
        best, is_related = min(test.p_values.values()), "The variables are related" in summary
        assert is_related == (test.p <= 0.05 or best <= 0.005) == ("are related" in verdicts.headline(fit))
        assert ("a hint, not a finding" in summary) == (best <= 0.05 and not is_related)
        assert ("No one predictor" in summary) == (best > 0.05 and is_related)
        seen.add((is_related, best <= 0.05))
    assert len(seen) == 4


def test_real_pairs_whose_means_are_related_are_found(reference):
    crime = dsd.datasets.crime(reference / "crime/CommViolPredUnnormalizedData.txt")
    for table in (crime, *(dsd.read_table(reference / f"histdawass/{name}.csv") for name in ("BLOOD", "OzoneFull"))):
        for y, x in itertools.permutations(table.variables, 2):
            line = linregress(*([h.mean for h in table[name]] for name in (x, y)))
            finding = trials.run_test(dsd.fit(table, y, [x])).findings[x]
            assert line.pvalue > 0.01 or finding == ("direct" if line.slope > 0 else "inverse")


def test_a_link_between_spreads_alone_gets_no_direction():
    random = np.random.default_rng(1)
    radii, (y, x) = random.uniform(1, 9, 30), random.normal(size=(2, 30))
    table = dsd.Table(
        {"y": list(zip(y - radii, y + radii, strict=True)), "x": list(zip(x - radii, x + radii, strict=True))}
    )
    fit = dsd.fit(table, "y")
    assert fit.relations["x"] in ("direct", "inverse")
    assert "related (p = 0.001)" in verdicts.headline(fit)
    assert trials.run_test(fit, 199).findings == {"x": "related, direction unclear"}


def test_the_direction_comes_from_the_centres_and_not_the_fit():
    random, shape = np.random.default_rng(1), np.array([-2, -1.5, 5])
    means, widths = random.normal(0, 0.1, 20), random.uniform(1, 9, 20)
    x = [dsd.Histogram(mean + width * shape) for mean, width in zip(means, widths, strict=True)]
    fit = dsd.fit(dsd.Table({"y": [dsd.Histogram(h.edges - 2 * h.mean) for h in x], "x": x}), "y")
    assert fit.relations == {"x": "direct"}
    assert trials.run_test(fit, 99).findings == {"x": "inverse"}
    assert "the fitted slope has the other sign" in str(fit.summary())


def test_a_large_tables_summary_says_how_to_get_p_values():
    fit = dsd.fit(drawn("normal", 21_000, 0.6), "y")
    assert "shuffles=999" in str(fit.summary())
    assert "direct" not in str(fit.summary())
    assert "0 of 19 shuffles" in str(fit.summary(shuffles=19))
    assert "Not yet tested" in verdicts.headline(fit)


@pytest.mark.parametrize(
    ("setting", "units"),
    [
        ("only a mean", 100),
        pytest.param("bounded Y", 160, marks=pytest.mark.slow),
        pytest.param("log-normal Y", 160, marks=pytest.mark.slow),
        pytest.param("unequal", 100, marks=pytest.mark.slow),
        pytest.param("in threes", 99, marks=pytest.mark.slow),
        pytest.param("multiplicative", 200, marks=pytest.mark.slow),
    ],
)
def test_size_and_power(setting, units):
    rates = inference_study.rates(setting, units, tables=100, shuffles=39, intervals=False)
    # With 100 tables, a true rate of 5% passes 11% about once in 230 times.
    assert max(rates["whole size"], rates["idle size"], rates["claims"]) <= 0.11
    assert min(rates["whole power"], rates["power"]) >= 0.9


@pytest.mark.slow
def test_coverage():
    rates = inference_study.rates("skewed", 30, tables=100, shuffles=1)
    assert [rates["coverage"], rates["scaled coverage"]] == approx([0.9, 0.9], abs=0.05)


@pytest.mark.parametrize("model", ["dsd", "verde-irpino"])
def test_intervals_for_the_two_slopes(model):
    result = dsd.bootstrap(dsd.fit(WEATHER, "humid", model=model), 200)
    s = result.samples
    slopes = [s["α₂"] - s["β₂"], s["α₂"] + s["β₂"]] if model == "dsd" else [s["slope₂"], s["spread₂"]]
    found = result.intervals(0.8, of="slopes").query("predictor == 'dewp'")
    assert found[["lower", "upper"]].to_numpy() == approx(np.quantile(slopes, [0.1, 0.9], axis=1).T)
    assert str(result).index(found.index[0]) < str(result).index("coefficient")
    with pytest.raises(dsd.DataError, match="Choose from 'coefficients', 'slopes'"):
        result.intervals(of="slope")


@pytest.mark.parametrize("model", MODELS)
def test_the_band_agrees_with_leaving_each_unit_out(model):
    table = samples.table(2, 11, 2) if model != "quantile-intercept" else WEATHER.select(WEATHER.units[:11])
    response, largest = table.variables[0], []
    for unit in table.units:
        without = dsd.fit(table.select(set(table.units) - {unit}), response, model=model)
        cuts = independent.cuts(independent.arrays(table.select([unit]), table.variables)[0])
        t = np.concatenate([cuts - 1e-11, cuts + 1e-11]).clip(0, 1)
        largest.append(np.abs(table[unit, response].quantile(t) - without.curve(unit, table)(t)).max())
    fit, new = dsd.fit(table, response, model=model), table.select(table.units[:1], table.variables[1:])
    for level, rank in ((0.9, 11), (0.75, 9), (0.5, 6)):
        lower, upper = dsd.prediction_band(fit, new.units[0], [0, 0.3], level, new)
        assert (upper - lower) / 2 == approx([sorted(largest)[rank - 1]] * 2, rel=1e-6)
        assert (upper + lower) / 2 == approx(fit.curve(new.units[0])([0, 0.3]))


@pytest.mark.parametrize("model", MODELS)
def test_the_scaled_band_agrees_with_leaving_each_unit_out(model):
    table, t = WEATHER.select(WEATHER.units[::3]), np.linspace(0, 1, 501)
    errors = []
    for unit in table.units:
        without = dsd.fit(table.select([each for each in table.units if each != unit]), "humid", model=model)
        errors.append(table[unit, "humid"].quantile(t) - without.curve(unit, table)(t))
    squares = np.square(errors)
    others, everyone = (squares.sum(0) - squares) / 11, squares.mean(0)
    ratios = np.sqrt(squares / np.maximum(others, 1e-4 * others.mean(1, keepdims=True))).max(1)
    lower, upper = dsd.prediction_band(dsd.fit(table, "humid", model=model), "EWR Jan", t, 0.75, scaled=True)
    assert (upper - lower) / 2 == approx(
        np.sort(ratios)[9] * np.sqrt(np.maximum(everyone, 1e-4 * everyone.mean())), rel=0.03
    )


def test_a_scaled_band_where_the_errors_vanish(hematocrit):
    x = hematocrit["hemoglobin"]
    for y in ([3.0] * 10, [dsd.combine([h], [2]) for h in x]):
        lower, upper = dsd.prediction_band(dsd.fit(dsd.Table({"y": y, "x": x}), "y"), "1", [0, 0.5, 1], scaled=True)
        assert upper - lower == approx(0, abs=1e-6)


def test_a_band_needs_enough_units(hematocrit):
    nine, eight = (dsd.fit(hematocrit.select(hematocrit.units[:n]), "hematocrit") for n in (9, 8))
    assert band_half_width(nine, 0.9) > 0
    assert band_half_width(eight, 0.88) > 0
    with pytest.raises(dsd.DataError, match=r"at least 9 complete units, and there are 8.*at most 88%"):
        dsd.prediction_band(eight, "1", 0.5)
    with pytest.raises(dsd.DataError, match="at least 19 complete"):
        dsd.prediction_band(nine, "1", 0.5, 0.95)


def test_the_weather_by_month():
    fit = dsd.fit(WEATHER, "humid")
    for groups, expected in ((None, [0.79, 0.90]), (MONTHS, [0.72, 0.94])):
        interval = dsd.bootstrap(fit, 10_000, groups=groups).intervals().loc["β₁", ["lower", "upper"]]
        assert interval.tolist() == approx(expected, abs=0.012)


@pytest.mark.parametrize("model", MODELS)
def test_groups_are_drawn_and_left_out_whole(model):
    table = WEATHER.select(WEATHER.units[:9])
    labels = list("aabacbddb")
    members = {label: [u for u, own in zip(table.units, labels, strict=True) if own == label] for label in "abcd"}
    fit, random = dsd.fit(table, "humid", model=model), np.random.default_rng(3)
    for _, found in dsd.bootstrap(fit, 4, seed=3, groups=labels).samples.iterrows():
        drawn = [unit for i in random.integers(4, size=4) for unit in members["abcd"[i]]]
        resample = dsd.Table({name: [table[unit, name] for unit in drawn] for name in table.variables})
        assert found.tolist() == approx(
            dsd.fit(resample, "humid", model=model).coefficients()["value"].tolist(), abs=1e-6
        )
    left_out, t = dsd.leave_one_out(fit, groups=labels), independent.quadrature(np.linspace(0, 1, 2001))[0]
    for units in members.values():
        without = dsd.fit(table.select(set(table.units) - set(units)), "humid", model=model)
        errors = [np.mean((table[u, "humid"].quantile(t) - without.curve(u, table)(t)) ** 2) for u in units]
        assert left_out.loc[units, "loo_se"].tolist() == approx(errors, rel=1e-5)


def test_the_ways_to_give_groups():
    fit = dsd.fit(WEATHER.replace("JFK Jan", "temp", None), "humid")
    by_name = dict(zip(WEATHER.units, MONTHS, strict=True))
    expected = dsd.leave_one_out(fit, groups=[by_name[unit] for unit in fit.units])
    for groups in (MONTHS, np.array(MONTHS), by_name, pd.Series(by_name).sort_values(), pd.Series(MONTHS)):
        pd.testing.assert_frame_equal(dsd.leave_one_out(fit, groups=groups), expected)
    assert dsd.bootstrap(fit, 20, groups=fit.units).samples.equals(dsd.bootstrap(fit, 20).samples)
    for groups, cause in (
        (MONTHS[:5], "35 fitted units, but groups has 5 labels"),
        (["one"] * 35, "at least two groups"),
        ([np.nan, *MONTHS[1:]], "'EWR Jan' has no group"),
        ([pd.NA, *MONTHS[1:]], "'EWR Jan' has no group"),
        ({"EWR Jan": 1}, "no label for 'EWR Feb'"),
    ):
        with pytest.raises(dsd.DataError, match=cause):
            dsd.bootstrap(fit, groups=groups)


def test_numbered_units_do_not_shift_a_plain_series():
    table = dsd.Table({name: WEATHER[name] for name in WEATHER.variables}).replace("36", "temp", None)
    fit = dsd.fit(table, "humid")
    assert dsd.leave_one_out(fit, groups=pd.Series(MONTHS)).equals(dsd.leave_one_out(fit, groups=MONTHS))


@given(histograms, histograms)
def test_clipping_is_exact(h, other):
    t = np.random.default_rng(0).random(200)
    for low, high in ((other.edges[0], other.edges[-1] + 0.1), (h.edges[1], math.inf), (-math.inf, h.edges[-2])):
        first, missing, second = Column.of([h, None, other]).clipped(low, high)
        assert missing is None
        assert low <= first.edges[0]
        assert first.edges[-1] <= high
        assert first.quantile(t) == approx(h.quantile(t).clip(low, high), abs=1e-9)
        wavy = h.quantile - 0.5 * other.quantile.centred()[0]
        assert wavy.clipped(low, high)(t) == approx(wavy(t).clip(low, high), abs=1e-9)
        assert second.quantile(t) == approx(other.quantile(t).clip(low, high), abs=1e-9)


@pytest.mark.filterwarnings("ignore:With a negative slope")
@pytest.mark.parametrize("model", MODELS)
def test_predictions_within_limits(model):
    fit, t = dsd.fit(WEATHER, "humid", model=model), np.linspace(0.001, 0.999, 77)
    for free, clipped in zip(fit.predict(), fit.predict(bounds=(60, 100)), strict=True):
        assert clipped is None if free is None else clipped.quantile(t) == approx(free.quantile(t).clip(60, 100))
    assert fit.predictions(bounds=(None, 65))["upper"].max() == 65
    with pytest.raises(dsd.DataError, match="100 is not under 0"):
        fit.predict(bounds=(100, 0))


def test_extrapolation_is_flagged(recwarn):
    fit = dsd.fit(dsd.Table({"y": [1, 2, 4], "x": [(0, 6), (2, 8), (4, 10)], "z": [1, 5, 2]}), "y")
    cells = {"in": (3, 7), "low": (-1, 9), "high": (1, 11), "mean": (8, 9), "gap": dsd.Histogram([-5, 3, 7], [0, 1])}
    new = dsd.Table({"x": [*cells.values(), (3, 7), None], "z": [2] * 5 + [9, 9]}, [*cells, "z", "missing"])
    assert fit.extrapolated(new) == {"low": ("x",), "high": ("x",), "mean": ("x",), "z": ("z",)}
    assert fit.extrapolated() == {}
    assert all(fit.predict())
    assert not recwarn
    with pytest.warns(dsd.DataWarning, match="extrapolation for 4 units: 'low', 'high'"):
        assert fit.predict(new)[1] is not None


def test_long_work_can_be_followed_and_stopped():
    fit, shares = dsd.fit(WEATHER, "humid"), []

    def listener(share):
        shares.append(share)
        if share > 0.5:
            raise InterruptedError

    with progress.followed_by(listener), pytest.raises(InterruptedError):
        dsd.bootstrap(fit, 100_000)
    assert len(shares) > 2
    assert shares == sorted(shares)


def test_the_command(tmp_path, capsys):
    new = dsd.Table({"temp": [(100, 130)], "dewp": [(60, 70)]}, ["desert"])
    dsd.write_table(WEATHER.append(new), tmp_path / "weather.csv")

    def printed(*flags):
        assert main(["fit", str(tmp_path / "weather.csv"), "--response", "humid", *flags]) == 0
        return capsys.readouterr().out

    plain = json.loads(printed("--json"))
    assert plain["baseline_omega"] == approx(0.9188, abs=5e-5)
    assert "predictions" not in plain
    assert (plain["p"], plain["p_values"]["temp"], plain["findings"]["temp"]) == (0.002, 0.001, "inverse")
    clipped = json.loads(printed("--json", "--limits", "NONE", "100", "--shuffles", "0"))
    assert max(bins[-1][1] for bins in clipped["predictions"].values()) == 100
    assert clipped["p"] is None
    assert clipped["extrapolated"] == {"desert": ["temp"]}
    assert clipped["band_half_width"] == approx(band_half_width(dsd.fit(WEATHER, "humid")))
    text = printed("--predict", "--shuffles", "19")
    assert "outside the fitted range of temp" in text
    assert "0 of 19 shuffles" in text
    assert "90% of new units" in text
    assert main(["fit", str(tmp_path / "weather.csv"), "--response", "humid", "--limits", "9", "1"]) == 2


@pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
def test_the_commands_ways_to_give_groups(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    by_unit = pd.Series(MONTHS, WEATHER.units, name="month").rename_axis("unit")
    by_unit.sort_values().to_csv("months.csv")
    WEATHER.to_frame().join(by_unit, on="unit").to_csv("column.csv", index=False)
    dsd.write_table(WEATHER, "plain.csv")
    dsd.write_table(WEATHER.join(dsd.Table({"code": [*range(12)] * 3}, WEATHER.units)), "coded.csv")
    expected = dsd.permutation_test(dsd.fit(WEATHER, "humid"), groups=MONTHS)
    for file, source in (("plain", "2"), ("plain", "months.csv"), ("column", "month"), ("coded", "code")):
        assert main(["fit", f"{file}.csv", "--response", "humid", "--groups", source, "--json"]) == 0
        printed = json.loads(capsys.readouterr().out)
        assert (printed["p"], printed["p_parts"]) == (expected.p, expected.parts.to_dict("index"))
    for source, cause in (("3", "no label for 'EWR Jan'"), ("temp", "not one plain number"), ("week", "no labels")):
        assert main(["fit", "plain.csv", "--response", "humid", "--groups", source]) == 2
        assert cause in capsys.readouterr().err

    records = pd.DataFrame(np.random.default_rng(0).random((64, 2)), columns=["y", "x"])
    records.assign(town=np.arange(64) // 8, year=np.arange(64) % 2).to_csv("records.csv", index=False)
    assert main(["fit", "records.csv", "--response", "y", "--by", "town", "year", "--groups", "town"]) == 0
    assert "the 8 groups are independent" in capsys.readouterr().out
