"""The JavaScript maths against Python's, on rough tables: gaps, points, several predictors, tiny and shifted values."""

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
from dsdwidgets.io.grid.numerals import typed_number
from dsdwidgets.models.guessing import round_to_share, slider_ranges
from dsdwidgets.models.landscape import Landscape
from dsdwidgets.state import edits
from dsdwidgets.widgets.charts import shapes
from dsdwidgets.widgets.workbench.frames import frames_of
from dsdwidgets.widgets.workbench.scene import guess_of, optimum_of, scene_of

from . import javascript, samples

T = (np.arange(499) + 0.5) / 499
EXAMPLES = [name for name in dsd.datasets.__all__ if name != "crime"]


def case_of(now):
    ranges = slider_ranges(now.sums, [now.guess, optimum_of(now)])
    return {"scene": scene_of(now, ranges), "guess": guess_of(now)}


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
        python = shapes.outline(now.curves.predicted(now.guess), 0.0)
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
    cases = [case_of(each) for each in (now, now.but(carry_gamma=False), now.but(auto_gamma=True))]
    function = "({ scene: { sums }, guess }) => [model.moved(sums, guess, 0, 4), model.moved(sums, guess, 2, 1)]"
    (carried, _), (raw, _), (best, grabbed) = javascript.each(function, cases)
    mean_x, mean_y = (dsd.symbolic_mean(hematocrit[name]) for name in ("hemoglobin", "hematocrit"))
    assert (carried["slopes"], carried["gamma"]) == ([4, 0.5], approx(8 - mean_x))
    assert (raw["gamma"], best["gamma"]) == (8, approx(mean_y - 3.5 * mean_x))
    assert (grabbed["gamma"], grabbed["autoGamma"]) == (1, False)


def test_the_contour_through_a_point(snapshots):
    lands = [Landscape.of(now.sums, now.guess.slopes, 0) for now in snapshots]
    points = [now.guess.slopes[:2] + 0.1 for now in snapshots]
    cases = [{"land": land.as_json(), "point": point.tolist()} for land, point in zip(lands, points, strict=True)]
    found = javascript.each("({ land, point }) => model.contourThrough(land, point, 1e6)", cases)
    for land, point, ring in zip(lands, points, found, strict=True):
        on_ring = [land.se(np.array(each)) for each in zip(ring["path"]["x"], ring["path"]["y"], strict=True)]
        assert [ring["se"], *on_ring] == approx([land.se(point)] * 162, rel=1e-8, abs=0)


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
        ("withWeight({ ...h, weights: [1, 0, 0] }, 0, 0.5)", [0, 1, 1, 3], [0.5, 0.25, 0.25]),
    ],
)
def test_dragging_a_handle(edit, edges, weights):
    (found,) = javascript.each(f"(h) => editing.{edit}", [{"edges": [0, 1, 1, 3], "weights": [0.2, 0.2, 0.6]}])
    assert found == {"edges": edges, "weights": approx(weights)}


HINT = "({ scene, guess }) => advice.hint(scene.sums, guess, scene.optimum, scene.names)"


def test_the_hint_points_at_the_optimum(hematocrit):
    guesses = [(3, 0.5, 8), (3.56, 0.41, -5), (3.5598, 0.4129, -1.953)]
    far, low, there = javascript.each(HINT, [case_of(edits.set_guess(edits.start(hematocrit), *g)) for g in guesses])
    assert far.startswith("Your SE is 2.8 times the least possible. To close the gap, raise α")
    assert "too low: raise γ" in low and "at the optimum" in there


def test_the_hint_and_the_readings_never_disagree_without_saying_why():
    random = np.random.default_rng(1)
    starts = [edits.start(getattr(dsd.datasets, name)()) for name in EXAMPLES]
    snapshots = [random_guess(now, random) for now in starts for _ in range(40)]
    readings = """({ scene: { sums, names }, guess }) =>
        model.conditions(sums, guess).map((row, i) => [
            names[i], advice.reading(names[i], row, false), advice.reading(names[i], row, true),
            model.squaredError(sums, model.moved(sums, guess, i, row.value + 1e-6)) < model.squaredError(sums, guess),
        ])"""
    cases, explained = list(map(case_of, snapshots)), set()
    for now, hint, rows in zip(snapshots, javascript.each(HINT, cases), javascript.each(readings, cases), strict=True):
        assert [raw for _, raw, *_ in rows] == [row.reading for row in now.kkt.rows]
        reasons = " ".join(re.findall(r"KKT points the other way.*", hint))
        for name, raw, carried, dragging_up_helps in rows:
            if raw.startswith("No change"):
                continue
            says_raise = raw.startswith("Raising")
            if f"{'lower' if says_raise else 'raise'} {name}" in hint:
                assert name in reasons, hint
                explained.add("γ is off" in reasons)
            assert (says_raise != dragging_up_helps) == ("because γ is off" in carried)
    assert explained == {True, False}


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_first_drag_of_a_quarter_of_the_track_loses_the_guess(name):
    start = edits.start(getattr(dsd.datasets, name)())
    ranges = case_of(start)["scene"]["ranges"]
    steps = [0.25 * top for top in np.repeat(ranges["tops"], 2)] + [0.5 * ranges["reach"]]
    function = """({ scene, guess, steps }) => steps.flatMap((step, i) => [step, -step].map((change) => {
        const value = (guess.slopes[i] ?? guess.gamma) + change;
        const next = model.moved(scene.sums, guess, i, i < guess.slopes.length ? Math.max(value, 0) : value);
        const unit = new curves.UnitCurves(scene.sums, scene.unit.cells);
        return [curves.mean(unit.predicted(next)), curves.mean(unit.error(next))];
    }))"""
    snapshots = [replace(start, unit=unit) for unit in start.table.units]
    found = javascript.each(function, [case_of(now) | {"steps": steps} for now in snapshots])
    for now, means in zip(snapshots, found, strict=True):
        frames, (predictions, errors) = frames_of(now), np.array(means).T
        assert frames.values[0] - 1e-9 <= predictions.min() and predictions.max() <= frames.values[1] + 1e-9
        assert np.abs(errors).max() <= frames.error + 1e-9


def test_the_symmetry_pages_figures_and_sentence():
    random = np.random.default_rng(0)
    histograms = [*PRESETS.values(), *(samples.histogram(random) for _ in range(12))]
    readings = [dsd.symmetry(x, a, b, 2) for x in histograms for a in (0, 0.4, 1) for b in (0, 1, 1.5)]
    function = """([histogram, alpha, beta]) => {
        const x = curves.quantileOf(histogram);
        const y = symmetry.predict(x, alpha, beta, 2);
        return [symmetry.sentence(x, alpha, beta), curves.mean(y), symmetry.median(y), symmetry.skewness(y)];
    }"""
    cases = [[shapes.as_json(each.x), each.alpha, each.beta] for each in readings]
    for each, (sentence, *figures) in zip(readings, javascript.each(function, cases), strict=True):
        y = each.prediction
        assert sentence == each.sentence and figures == approx([y.mean, y.median, y.skewness], abs=1e-9)
