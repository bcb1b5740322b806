"""What is said and drawn about symmetry: the sentence, the panel, and the way from it to the explorer."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import nnls

import dsdwidgets as dsd
from dsdwidgets.models.symmetry import best_without_mirror
from dsdwidgets.widgets.charts.chart import Chart
from tests.support import reference, samples
from tests.support.reference import lean
from tests.support.views import click, control, everything_in, from_browser, plain_text_of

LEANING = re.compile(r"leans (left|right|neither way) \(lean (−?[\d.]+)\)")


def chart_in(view, name):
    return next(each for each in everything_in(view) if isinstance(each, Chart) and f"dsd-{name}" in each._dom_classes)


def assert_leans_are_told(sentence, histograms):
    for (side, number), histogram in zip(LEANING.findall(sentence), histograms, strict=True):
        told = float(number.replace("−", "-"))
        assert told == approx(lean(histogram), rel=0.05, abs=1e-3 * histogram.std)
        assert side == {-1: "left", 0: "neither way", 1: "right"}[np.sign(told)]


@pytest.mark.parametrize(
    ("alpha", "beta", "words"),
    [(1, 2, "the mirror outweighs X"), (2, 1, "X outweighs"), (2, 0, "copy of X"), (0, 2, "copy of the mirror")],
)
def test_the_sentence_gives_each_lean_with_its_number_and_claims_no_relation(alpha, beta, words):
    random = np.random.default_rng(0)
    histograms = [dsd.Histogram(np.cumsum(random.exponential(size=6))) for _ in range(40)]
    assert any(lean(x) * x.skewness < 0 for x in histograms)  # where a sentence on the skewness would mislead
    for x in histograms:
        reading = dsd.symmetry(x, alpha, beta, 3)
        assert words in reading.sentence
        assert_leans_are_told(reading.sentence, [x, reading.prediction])
        assert not re.search("skew|relation", reading.sentence)


@pytest.mark.parametrize(("x", "alpha", "beta"), [([0, 1, 2, 9], 1, 1), ([0, 4, 5, 9], 2, 1), ([3, 3], 2, 1)])
def test_a_prediction_that_is_called_symmetric_has_no_lean(x, alpha, beta):
    reading = dsd.symmetry(dsd.Histogram(x), alpha, beta)
    assert "symmetric (lean 0)" in reading.sentence
    assert lean(reading.prediction) == approx(0, abs=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_the_best_fit_without_the_mirror_is_that_of_scipy(seed):
    table = samples.table(seed)
    design = dsd.fit(table, "y").design
    terms, y, weights = reference.design(reference.arrays(table, table.variables))
    root, own = np.sqrt(weights), terms[:, ::2]
    centred = [values - weights @ values / weights.sum() for values in (own, y)]
    _, residual = nnls(centred[0] * root[:, None], centred[1] * root)
    found = best_without_mirror(design)
    assert not any(found.beta)
    assert found.se(design.sums) == approx(residual**2, rel=1e-8)


@pytest.mark.parametrize(
    ("name", "with_it", "without"),
    [("hematocrit", "8.004", "10.36"), ("skewed", "27.60", "404.7"), ("weather", "1000", "8089")],
)
def test_what_the_mirror_buys_waits_for_fit(name, with_it, without):
    view = dsd.widgets.SymmetryView(dsd.State(getattr(dsd.datasets, name)()))
    assert "Press Fit" in plain_text_of(view)
    view.state.solve()
    assert f"The least SE is {with_it} with it, and {without} with every β at 0." in plain_text_of(view)


def test_a_mirror_that_is_not_used_buys_nothing():
    view = dsd.widgets.SymmetryView(dsd.State(dsd.datasets.hematocrit(), "hemoglobin"))
    fit = view.state.solve()
    assert best_without_mirror(fit.design).se(fit.design.sums) == approx(fit.se)
    assert "Nothing here" in plain_text_of(view)


def test_the_panel_draws_y_and_the_whole_prediction_about_their_means():
    table = dsd.datasets.weather()
    view = dsd.widgets.SymmetryView(dsd.State(table))
    predictions = view.state.solve().predict(table)
    y, predicted = table["humid"][0], predictions[0]
    assert_leans_are_told(plain_text_of(view), [y, predicted])
    observed, guess, best, mean, *medians = chart_in(view, "prediction").figure.marks
    for mark, histogram in ((observed, y), (best, predicted)):
        assert [np.nanmin(mark.x), np.nanmax(mark.x)] == approx(histogram.edges[[0, -1]] - histogram.mean)
    assert not guess.x.size
    assert list(mean.x) == [0, 0]
    assert np.concatenate([mark.x for mark in medians]) == approx([-lean(y), -lean(predicted)])
    alike = sum(lean(one) * lean(other) > 0 for one, other in zip(table["humid"], predictions, strict=True))
    assert f"The sides agree in {alike} of 36 units." in plain_text_of(view)


def test_the_panel_describes_the_fit_until_the_guess_moves():
    state = dsd.State()
    view = dsd.widgets.SymmetryView(state)
    for action, whose in (
        (state.solve, "the best fit"),
        (lambda: setattr(state, "unit", "2"), "the best fit"),
        (lambda: setattr(state, "beta", [1]), "your guess"),
        (state.solve, "the best fit"),
        (state.reset_sliders, "your guess"),
        (state.move_to_fit, "the best fit"),
        (lambda: state.set_histogram("1", "hemoglobin", dsd.Histogram([11, 13])), "your guess"),
    ):
        action()
        assert f"Does {whose} lean as Y does?" in plain_text_of(view)
        assert state.snapshot.described_fit is (state.fit if whose == "the best fit" else None)


def test_intervals_are_said_to_have_no_lean():
    assert "No fitted unit has a lean." in plain_text_of(dsd.widgets.SymmetryView(dsd.State(dsd.datasets.intervals())))


def explorer_in(view):
    return next(each for each in everything_in(view) if isinstance(each, dsd.widgets.SymmetryExplorer))


@pytest.mark.parametrize("kind", ["App", "SymmetryView"])
def test_one_click_opens_the_unit_and_its_coefficients_in_the_explorer(kind):
    state = dsd.State(dsd.datasets.weather())
    state.unit, fit = "JFK Jul", state.solve()
    view = getattr(dsd.widgets, kind)(state)
    panel = view.tabs.select("Workbench").open_tab("Symmetry") if kind == "App" else view
    control(panel, "Predictor").value = "dewp"
    click(panel, "Open in the explorer")
    explorer = explorer_in(view)
    assert explorer.is_visible
    assert explorer.histogram == state.table["JFK Jul", "dewp"]
    assert (explorer.alpha, explorer.beta, explorer.gamma) == (fit.alpha[1], fit.beta[1], fit.gamma)
    assert "X is dewp in unit JFK Jul. This is only its term in Ŷ," in plain_text_of(explorer)
    assert plain_text_of(explorer).count("Ŷ") == 1
    assert "the term leans left" in plain_text_of(explorer)
    click(explorer, "uniform")
    assert "JFK Jul" not in plain_text_of(explorer)
    state.open(dsd.datasets.hematocrit())
    click(explorer, "your unit")
    assert explorer.histogram == state.table["1", "hemoglobin"]
    assert [explorer.alpha] == state.alpha


def test_each_band_of_the_explorers_map_has_the_colour_of_the_lean_there():
    x = dsd.Histogram([0, 1, 2, 9])
    explorer = dsd.widgets.SymmetryExplorer(x)
    chart = chart_in(explorer, "map")
    bands = chart.figure.marks[0]
    sides = {side: colour for colour, side in re.findall(r'stroke="(#\w+)".*?</svg>(left|right)', chart.heading.value)}
    leans = np.array(
        [lean(dsd.symmetry(x, a.mean(), b.mean()).prediction) for a, b in zip(bands.x, bands.y, strict=True)]
    )
    assert bands.fill_colors == [sides["right" if each > 0 else "left"] for each in leans]
    assert np.array(bands.fill_opacities) / max(bands.fill_opacities) == approx(np.abs(leans) / leans.max())


def parts_of_se(table, guess):
    """The centre's, the width's and the lean's parts of SE, by the midpoint rule on levels that are symmetric."""
    t, (response, *predictors) = (np.arange(4000) + 0.5) / 4000, table.variables
    parts = np.zeros(3)
    for unit in table.units:
        error = table[unit, response].quantile(t) - guess.gamma
        for name, alpha, beta in zip(predictors, guess.alpha, guess.beta, strict=True):
            error -= alpha * table[unit, name].quantile(t) - beta * table[unit, name].quantile(1 - t)
        width = (error - error[::-1]) / 2
        parts += [error.mean() ** 2, np.mean(width**2), np.mean((error - width - error.mean()) ** 2)]
    return parts


@pytest.mark.parametrize("name", ["hematocrit", "skewed", "weather", "intervals", "four_predictors"])
def test_the_part_that_the_mirror_is_said_to_mend_is_the_one_that_gains_most(name):
    view = dsd.widgets.SymmetryView(dsd.State(getattr(dsd.datasets, name)()))
    view.state.solve()
    now = view.state.snapshot
    before, after = (parts_of_se(now.table, guess) for guess in (best_without_mirror(now.design), now.best))
    said = r"It does most for the (\w+)s, whose error falls from (\S+) to (\S+): without it, (.*?)\."
    part, first, second, reason = re.search(said, plain_text_of(view)).groups()
    place = (before - after).argmax()
    assert part == ["centre", "width", "lean"][place]
    assert [float(first), float(second)] == approx([before[place], after[place]], rel=2e-3)
    assert ("negative" in reason) == (part != "width" and any(now.fit.alpha < now.fit.beta))
    view.state.set_histogram(now.unit, now.response, dsd.Histogram([0, 1]))
    assert "It does most" not in plain_text_of(view)


def test_every_line_of_the_panel_has_a_key():
    view = dsd.widgets.SymmetryView(dsd.State(dsd.datasets.skewed()))
    view.state.solve()
    for name in ("mirror", "prediction", "without-mirror"):
        chart = chart_in(view, name)
        lines = [mark for mark in chart.figure.marks if hasattr(mark, "line_style") and mark.x.size]
        assert len(lines) == chart.heading.value.count("<svg") + chart.heading.value.count("│ mean")


def test_its_mirror_is_that_of_the_histogram_on_view():
    explorer = dsd.widgets.SymmetryExplorer(dsd.Histogram([10, 11, 13, 20], [0.5, 0.3, 0.2]))
    click(explorer, "its mirror")
    assert explorer.histogram == dsd.Histogram([10, 17, 19, 20], [0.2, 0.3, 0.5])


def test_the_explorers_tracks_shrink_again_but_not_under_the_pointer():
    explorer = dsd.widgets.SymmetryExplorer()
    alpha, gamma = (explorer._sliders[name] for name in ("alpha", "gamma"))
    usual = alpha.high, gamma.high
    explorer.alpha, explorer.gamma = 1000, -5000
    assert (alpha.high, gamma.high) == (1000, 5000)
    from_browser(alpha, value=1, held=True)
    assert alpha.high == 1000
    from_browser(alpha, value=1, held=False)
    explorer.gamma = 0
    assert (alpha.high, gamma.high) == usual
