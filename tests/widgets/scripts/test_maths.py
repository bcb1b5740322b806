"""The JavaScript maths against Python's, on rough tables: gaps, points, several predictors, tiny and shifted values."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets import text
from dsdwidgets.errors import DataError
from dsdwidgets.histograms.piecewise import Piecewise
from dsdwidgets.histograms.presets import PRESETS
from dsdwidgets.models.guessing import round_to_share
from dsdwidgets.plots import paths
from dsdwidgets.state import edits
from dsdwidgets.widgets.charts.bins import as_json
from dsdwidgets.widgets.files.typed import typed_number
from dsdwidgets.widgets.workbench.other_units import sums_of_other_units
from dsdwidgets.widgets.workbench.scene import guess_of
from tests.support import javascript, reference, samples
from tests.support.javascript import case_of

T = (np.arange(499) + 0.5) / 499
EXAMPLES = [name for name in dsd.datasets.__all__ if name != "crime"]


def random_guess(now, random):
    alpha, beta = random.exponential(0.5, (2, len(now.predictors))) * (random.random((2, len(now.predictors))) > 0.2)
    now = edits.set_guess(now, alpha, beta, 0)
    gamma = now.guess.with_best_gamma(now.sums).gamma + random.normal() * now.sums.spread * random.choice([0, 0.02, 1])
    return edits.set_gamma(now, gamma)


@pytest.fixture(scope="module", params=[(1, 0), (1e-6, 0), (1, 1e9)], ids=["plain", "tiny", "shifted"])
def snapshots(request):
    random = np.random.default_rng(0)
    starts = [edits.start(samples.transformed(samples.table(seed), *request.param)) for seed in range(25)]
    guessed = [random_guess(edits.set_unit(now, random.choice(now.table.units)), random) for now in starts]
    return guessed + [edits.move_to_fit(now) for now in starts[:10]]


def noise(now):
    """What a value of this table's size loses to rounding."""
    return 1e-10 * now.sums.spread + 1e-14 * np.abs(now.sums.means).max()


def as_curve(found):
    return Piecewise(*(np.array(found[part]) for part in ("levels", "start", "end")))


def test_squared_error_best_gamma_and_gradients(snapshots):
    function = """({ scene: { sums }, guess }) =>
        [model.squaredError(sums, guess), model.bestGamma(sums, guess.slopes), model.conditions(sums, guess)]"""
    for now, (se, gamma, rows) in zip(snapshots, javascript.each(function, list(map(case_of, snapshots))), strict=True):
        slack = 20 * now.sums.count * noise(now)
        assert se == approx(now.se, rel=1e-10, abs=slack * now.sums.spread)
        assert gamma == approx(now.guess.with_best_gamma(now.sums).gamma, rel=0, abs=noise(now))
        for row, ours, tolerance, mean in zip(
            rows, now.kkt.rows, now.kkt.tolerances, [*now.sums.means[1:], 1], strict=True
        ):
            assert row["gradient"] == approx(ours.gradient, rel=1e-9, abs=tolerance + slack * abs(mean))
            assert (row["satisfied"], row["active"]) == (ours.satisfied, ours.active)


def test_curves(snapshots):
    function = """({ scene, guess }) => {
        const unit = new curves.UnitCurves(scene.sums, scene.unit.cells);
        const [predicted, error] = [unit.predicted(guess), unit.error(guess)];
        const skyline = shapes.outline(predicted, 0);
        return [unit.observed, predicted, error, ...unit.terms(guess), curves.meanSquare(error), skyline];
    }"""
    for now, found in zip(snapshots, javascript.each(function, list(map(case_of, snapshots))), strict=True):
        observed, predicted, error, own, mirror = (as_curve(each)(T) for each in found[:5])
        cells = [now.table[now.unit, name].quantile for name in now.predictors]
        direct = sum(alpha * q(T) for alpha, q in zip(now.guess.alpha, cells, strict=True))
        reflected = -sum(beta * q(1 - T) for beta, q in zip(now.guess.beta, cells, strict=True))
        close = {"rel": 0, "abs": noise(now)}
        assert observed == approx(now.table[now.unit, now.response].quantile(T), **close)
        assert predicted == approx(now.guess.gamma + direct + reflected, **close)
        assert error == approx(observed - predicted, **close)
        assert own - own[0] == approx(direct - direct[0], **close)
        assert own + mirror - now.curves.predicted(now.guess).mean() == approx(predicted, **close)
        unit_se = now.curves.error(now.guess).mean_square()
        assert found[5] == approx(unit_se, rel=1e-9, abs=20 * noise(now) * now.sums.spread)
        # With `top` at 0 a point has no height, so the skyline's area is the weight that is spread out.
        python = paths.outline(now.curves.predicted(now.guess), 0.0)
        assert np.trapezoid(found[6]["y"], found[6]["x"]) == approx(np.trapezoid(python[1], python[0]), abs=1e-6)


def test_a_missing_cell_rules_out_only_what_needs_it(hematocrit):
    now = edits.start(hematocrit.replace("2", "hematocrit", None).replace("3", "hemoglobin", None))
    function = """({ scene, guess }) => {
        const unit = new curves.UnitCurves(scene.sums, scene.unit.cells);
        return [unit.observed, unit.predicted(guess), unit.error(guess)].map(Boolean);
    }"""
    found = javascript.each(function, [case_of(edits.set_unit(now, unit)) for unit in "123"])
    assert found == [[True, True, True], [False, True, False], [True, False, False]]


def test_what_a_slider_does_to_gamma(hematocrit):
    now = edits.set_guess(edits.start(hematocrit), 3, 0.5, 8)
    cases = [case_of(each) for each in (now, now.with_changes(carry_gamma=False), now.with_changes(auto_gamma=True))]
    function = "({ scene: { sums }, guess }) => [model.moved(sums, guess, 0, 4), model.moved(sums, guess, 2, 1)]"
    (carried, _), (raw, _), (best, grabbed) = javascript.each(function, cases)
    mean_x, mean_y = (dsd.symbolic_mean(hematocrit[name]) for name in ("hemoglobin", "hematocrit"))
    assert (carried["slopes"], carried["gamma"]) == ([4, 0.5], approx(8 - mean_x))
    assert (raw["gamma"], best["gamma"]) == (8, approx(mean_y - 3.5 * mean_x))
    assert (grabbed["gamma"], grabbed["autoGamma"]) == (1, False)


def test_the_three_parts_of_the_error_and_of_a_histogram(snapshots):
    function = "({ scene, guess }) => [model.errorParts(scene.sums, guess), scene.unit.cells.map(parts.partNumbers)]"
    fitted = [edits.move_to_fit(now) for now in snapshots]
    for now, (errors, numbers) in zip(fitted, javascript.each(function, list(map(case_of, fitted))), strict=True):
        slack = 20 * now.sums.count * noise(now) * now.sums.spread
        assert errors == approx(now.fit.error_parts().sum().tolist(), abs=slack)
        assert np.transpose(numbers) == approx(now.design.parts.numbers[:, :, now.row], rel=0, abs=noise(now))


def test_an_edit_changes_the_sums_as_it_does_in_python(snapshots, request):
    random, scale_and_shift = np.random.default_rng(0), request.node.callspec.params["snapshots"]
    edited = []
    for now in snapshots:
        new = samples.transformed(dsd.Table({"v": [samples.histogram(random)]}), *scale_and_shift)["v"][0]
        edited.append(edits.set_histogram(now, now.unit, random.choice(now.table.variables), new))
    function = """([{ guess, otherSums }, after]) => {
        const { cells } = after.scene.unit;
        const sums = otherSums ? parts.addSums(otherSums, parts.sumsOfUnits([cells])) : after.scene.sums;
        return [sums, model.squaredError(sums, guess)];
    }"""
    befores = [{"guess": guess_of(now), "otherSums": sums_of_other_units(now.design, now.row)} for now in snapshots]
    cases = list(zip(befores, map(case_of, edited), strict=True))
    for now, (_, after), (sums, se) in zip(edited, cases, javascript.each(function, cases), strict=True):
        slack, expected = 50 * now.sums.count * noise(now), after["scene"]["sums"]
        assert sums["means"] == approx(expected["means"], rel=0, abs=noise(now))
        for part in ("centre", "width", "lean"):
            assert np.array(sums[part]) == approx(np.array(expected[part]), rel=1e-9, abs=slack * now.sums.spread)
        assert se == approx(now.se, rel=1e-9, abs=slack * max(now.sums.spread, np.sqrt(now.se)))


def test_a_tilted_line_keeps_the_other_slope_and_the_mean_and_stops_at_a_bound(hematocrit):
    case = case_of(edits.set_guess(edits.start(hematocrit), 3, 1, 8))
    tilts = [["centre", 1], ["centre", 9], ["lean", -9], ["width", 6], ["width", 0]]
    function = """([{ scene: { sums }, guess }, tilt]) => {
        const { guess: after, stoppedBy } = model.tilted(sums, guess, 0, ...tilt);
        return [...after.slopes, stoppedBy, Math.abs(model.bias(sums, after) - model.bias(sums, guess)) < 1e-12];
    }"""
    assert javascript.each(function, [[case, tilt] for tilt in tilts]) == [
        [2.5, 1.5, None, True],
        [4, 0, 1, True],
        [0, 4, 0, True],
        [4, 2, None, True],
        [2, 0, 1, True],
    ]


@pytest.mark.parametrize("gamma_follows", [True, False])
def test_the_landscapes_rings_have_the_se_they_claim(gamma_follows):
    random = np.random.default_rng(0)
    tables = [*map(samples.table, range(12)), dsd.Table({"y": [1, 2, 4], "x": [3, 2, 0]})]
    starts = [random_guess(edits.start(table), random).with_changes(carry_gamma=gamma_follows) for table in tables]
    function = """({ scene, guess }) => {
        const surface = new landscape.Landscape(scene.sums, guess, 0);
        return [surface.leastSe, surface.rise(guess.slopes), surface.ring(5, 100)];
    }"""
    for now, (floor, rise, ring) in zip(starts, javascript.each(function, list(map(case_of, starts))), strict=True):
        assert floor + rise == approx(now.se, abs=1e-9)
        x, y, w = reference.design(reference.arrays(now.table, now.table.variables))
        for point in np.array([ring["x"], ring["y"]]).T[::40]:
            change = x[:, :2] @ (point - now.guess.slopes[:2])
            residual = y - x @ now.guess.slopes - now.guess.gamma - change + gamma_follows * (w @ change) / w.sum()
            se = w @ residual**2
            assert se == approx(floor + 5) or (np.abs(point).max() > 40 and se < floor + 5)  # along a flat valley


def long_names(random):
    """Like those of real tables: a few long beginnings, with one or two short parts that tell them apart."""
    starts = ["Greater Manchester health district", "Greater Birmingham health district", "Région d'Île-de-France"]
    middles = [["North", "South", "Northwest"], ["1", "10", "11", "2"], [""]][random.integers(3)]
    ends = [["2019", "2020"], ["men", "women"], ["of the year in question"]][random.integers(3)]
    names = [
        " ".join(filter(None, parts)) for parts in itertools.product(starts[: random.integers(1, 4)], middles, ends)
    ]
    return [*names, "Leeds"]


def test_long_names_keep_the_part_that_differs():
    random = np.random.default_rng(0)
    cases = [[long_names(random), int(random.integers(24, 41))] for _ in range(100)]
    cases += [[[f"Metropolitan statistical area {number}" for number in range(30)], limit] for limit in range(6, 30)]
    found = javascript.each("([names, limit]) => text.distinctLabels(names, limit)", cases)
    for (names, limit), labels in zip(cases, found, strict=True):
        assert labels == text.distinct_labels(names, limit)
        assert len(set(labels)) == len(names)
        assert max(map(len, labels)) <= limit
        assert all(label == name for label, name in zip(labels, names, strict=True) if len(name) <= limit)


def test_number_formats():
    random = np.random.default_rng(0)
    values = [0, 9.99996, -0.00004, 1e12, *(random.normal(size=400) * 10.0 ** random.integers(-9, 17, 400)).tolist()]
    cases = [[value, float(10 ** random.uniform(-6, 13))] for value in values]
    function = """([value, spread]) => [text.number(value), text.number(value, 2), text.coefficient(value),
        text.onScale(value, spread), text.roundToShare(value, spread)]"""
    for (value, spread), (*found, rounded) in zip(cases, javascript.each(function, cases), strict=True):
        assert found == [
            text.number(value),
            text.number(value, 2),
            text.coefficient(value),
            text.on_scale(value, spread),
        ]
        assert rounded == approx(round_to_share(value, spread), rel=1e-15, abs=0)


def test_typed_numbers_are_read_as_in_python():
    texts = [
        "250,5",
        "−1.953",
        " 3 ",
        "1/4",
        "25%",
        "1e-3",
        ".5",
        "0,125",
        "1,234.5",
        "1,234",
        "abc",
        "",
        "1/0",
        "0x10",
        "1 2",
        "1. 5",
        "12 34",
        "1 234",
        "1 / 4",
        "25 %",
    ]

    def in_python(typed):
        try:
            return typed_number(typed, "α")
        except DataError:
            return "RangeError"

    found = javascript.each(
        "(typed) => { try { return text.typedNumber(typed); } catch (e) { return e.name; } }", texts
    )
    assert found == [in_python(typed) for typed in texts]


@pytest.mark.parametrize(
    ("edit", "edges", "weights"),
    [
        ("withEdge(h, 0, -4)", [-4, 1, 1, 3], [0.2, 0.2, 0.6]),
        ("withEdge(h, 0, 9)", [1, 1, 1, 3], [0.2, 0.2, 0.6]),
        ("withEdge(h, 1, 2)", [0, 1, 2, 3], [0.2, 0.2, 0.6]),
        ("withEdge(h, 2, -9)", [0, 0, 1, 3], [0.2, 0.2, 0.6]),
        ("withWeight(h, 0, 0.6)", [0, 1, 1, 3], [0.6, 0.1, 0.3]),
        ("withWeight(h, 2, -1)", [0, 1, 1, 3], [0.5, 0.5, 0]),
        ("withWeight(h, 2, 7)", [0, 1, 1, 3], [0.005, 0.005, 0.99]),
        ("setEdge(h, 3, 1.25)", [0, 1, 1, 1.25], [0.2, 0.2, 0.6]),
        ("setWeight(h, 2, 1)", [0, 1, 1, 3], [0, 0, 1]),
        ("BIN_ACTIONS.Split.edit(h, 2)", [0, 1, 1, 2, 3], [0.2, 0.2, 0.3, 0.3]),
        ("BIN_ACTIONS.Merge.edit(h, 0)", [0, 1, 3], [0.4, 0.6]),
        ("BIN_ACTIONS.Merge.edit(h, 2)", [0, 1, 3], [0.2, 0.8]),
        ("BIN_ACTIONS.Delete.edit(h, 0)", [1, 1, 3], [0.25, 0.75]),
        ("BIN_ACTIONS.Delete.edit(h, 1)", [0, 1, 3], [0.25, 0.75]),
        ("BIN_ACTIONS.Delete.edit(h, 2)", [0, 1, 1], [0.5, 0.5]),
        ("BIN_ACTIONS.Delete.edit({ ...h, edges: [0, 1, 2, 3] }, 1)", [0, 1, 2, 3], [0.25, 0, 0.75]),
        ("withWeight({ ...h, weights: [1, 0, 0] }, 0, 0.5)", [0, 1, 1, 3], [0.5, 0.25, 0.25]),
    ],
)
def test_editing_a_histogram(edit, edges, weights):
    (found,) = javascript.each(f"(h) => editing.{edit}", [{"edges": [0, 1, 1, 3], "weights": [0.2, 0.2, 0.6]}])
    assert found == {"edges": edges, "weights": approx(weights)}


def test_edits_that_cannot_be_made_say_why():
    one, gap = "{ edges: [1, 1], weights: [1] }", "{ edges: [0, 1, 2, 3], weights: [0.5, 0, 0.5] }"
    reasons = {
        f"setEdge({gap}, 1, 6)": "6 is beyond 2",
        f"setWeight({gap}, 1, 2)": "between 0 and 1",
        f"setWeight({one}, 0, 0.5)": "Split it first",
        f"BIN_ACTIONS.Split.edit({one}, 0)": "single point",
        f"BIN_ACTIONS.Merge.edit({one}, 0)": "only one bin",
        f"BIN_ACTIONS.Delete.edit({one}, 0)": "all the weight",
        f"BIN_ACTIONS.Delete.edit({gap}, 1)": "already a gap",
    }
    function = "(edit) => { try { eval(`editing.${edit}`); } catch (error) { return `${error}`; } }"
    for found, reason in zip(javascript.each(function, list(reasons)), reasons.values(), strict=True):
        assert found.startswith("RangeError")
        assert reason in found


def test_typed_lists():
    function = "(typed) => { try { return text.typedNumbers(typed); } catch (e) { return e.name; } }"
    lists = ["1 2.5 3", "[1, 2.5, 3]", "1,2.5,3", "1; 2,5; 3", "100 % 250% 3", "1 2,5 3", "1 x", " "]
    assert javascript.each(function, lists) == [*[[1, 2.5, 3]] * 5, "RangeError", "RangeError", []]


ADVICE = """({ scene, scene: { sums, names, ranges }, guess }) => ({
    hint: advice.hint(sums, guess, scene, [...names.keys()]),
    sliders: advice.advised(sums, guess, scene).map(({ value, way, reading }, i) => {
        const { low, high } = advice.trackOf(sums, guess, ranges, i);
        const by = (steps) => {
            const moved = value + (steps * (high - low)) / advice.STEPS;
            return model.moved(sums, guess, i, i < guess.slopes.length ? Math.max(moved, 0) : moved);
        };
        return { name: names[i], way, reading, up: [1, 1e-3].map(by), down: [-1, -1e-3].map(by) };
    }),
})"""


def test_a_small_move_the_advised_way_lowers_se_and_all_the_advice_agrees():
    random = np.random.default_rng(1)
    tables = [*(getattr(dsd.datasets, name)() for name in EXAMPLES), *map(samples.table, range(25))]
    guessed = [random_guess(edits.start(table), random) for table in tables for _ in range(4)]
    guessed += [edits.move_to_fit(edits.start(table)) for table in tables]
    ways = [{"carry_gamma": True}, {"carry_gamma": False}, {"auto_gamma": True}]
    snapshots = [now.with_changes(**way) for now, way in itertools.product(guessed, ways)]
    for now, advice in zip(snapshots, javascript.each(ADVICE, list(map(case_of, snapshots))), strict=True):

        def gain(guess, now=now):
            slopes = guess["slopes"]
            return (
                now.se
                - edits.set_guess(now.with_changes(auto_gamma=False), slopes[::2], slopes[1::2], guess["gamma"]).se
            )

        advised = []
        for slider in advice["sliders"]:
            if slider["way"] == "neither":
                assert max(gain(slider[way][0]) for way in ("up", "down")) < 1e-9 * now.sums.sst
                assert not slider["reading"].startswith(("Raise", "Lower"))
            else:
                assert min(map(gain, slider[slider["way"]])) > 0  # a whole step, and a thousandth of one
                verb = "Raise" if slider["way"] == "up" else "Lower"
                assert slider["reading"] == f"{verb} {slider['name']} to lower SE."
                advised.append(slider["reading"])
        assert advice["hint"].endswith(tuple(advised)) if advised else not re.search("Raise|Lower", advice["hint"])
        assert now.kkt.satisfied == advice["hint"].startswith("This is the best fit")


def test_the_hint_says_how_far_off_a_guess_is_and_what_helps_most(hematocrit):
    guesses = [(3, 0.5, 8), (3.56, 0.41, -5), (3.56, 0, -7.9)]
    cases = [case_of(edits.set_guess(edits.start(hematocrit), *guess)) for guess in guesses]
    far, low, without_mirror = javascript.each(ADVICE, cases)
    assert far["hint"].startswith("Your SE is 2.8 times the least possible.")
    assert low["hint"].endswith("Raise γ to lower SE.")
    assert without_mirror["hint"].endswith("Raise β to lower SE.")


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_first_drag_of_a_quarter_of_the_track_loses_the_guess(name):
    start = edits.start(getattr(dsd.datasets, name)())
    ranges = case_of(start)["scene"]["ranges"]
    steps = [0.25 * top for top in np.repeat(ranges["tops"], 2)] + [0.5 * ranges["reach"]]
    function = """({ scene, guess, steps }) => steps.flatMap((step, i) => [step, -step].map((change) => {
        const value = (guess.slopes[i] ?? guess.gamma) + change;
        const next = model.moved(scene.sums, guess, i, i < guess.slopes.length ? Math.max(value, 0) : value);
        const unit = new curves.UnitCurves(scene.sums, scene.unit.cells);
        const { values: [low, high], error } = shapes.axisRangesOf(unit, scene);
        const predicted = curves.mean(unit.predicted(next));
        return Math.max(low - predicted, predicted - high, Math.abs(curves.mean(unit.error(next))) - error);
    }))"""
    snapshots = [replace(start, unit=unit) for unit in start.table.units]
    found = javascript.each(function, [case_of(now) | {"steps": steps} for now in snapshots])
    assert np.max(found) <= 1e-9


def test_the_symmetry_pages_figures_and_sentence():
    random = np.random.default_rng(0)
    histograms = [*PRESETS.values(), *(samples.histogram(random) for _ in range(12))]
    readings = [dsd.symmetry(x, a, b, 2) for x in histograms for a in (0, 0.4, 1) for b in (0, 1, 1.5)]
    function = """([histogram, alpha, beta]) => {
        const x = curves.quantileOf(histogram);
        const y = symmetry.predict(x, alpha, beta, 2);
        return [symmetry.sentence(x, alpha, beta), curves.mean(y), curves.median(y), symmetry.skewness(y)];
    }"""
    cases = [[as_json(each.x), each.alpha, each.beta] for each in readings]
    for each, (sentence, *figures) in zip(readings, javascript.each(function, cases), strict=True):
        y = each.prediction
        assert sentence == each.sentence
        assert figures == approx([y.mean, y.median, y.skewness], abs=1e-9)
