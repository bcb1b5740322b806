"""The view that asks how sure a fit is, in the kernel alone. tests/browser uses a mouse."""

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.inference.permutation.shuffling import nth_order
from dsdwidgets.inference.permutation.trials import run_test
from tests.support import samples
from tests.support.samples import WEATHER
from tests.support.views import control, words_of


def test_each_shuffle_is_the_score_of_the_pairs_on_show():
    table = dsd.datasets.unrelated()
    view = dsd.widgets.UncertaintyView(dsd.State(table))
    chance = view.subviews[0]
    assert "no better than the baseline" in words_of(view)
    for count in (1, 2, 3):
        control(view, "Shuffle").click()
        y = [table["y"][i] for i in nth_order(len(table), count, 0)]
        assert chance._shuffled_dots.y == approx([h.mean for h in y])
        score = run_test(dsd.fit(dsd.Table({"y": y, "x": table["x"]}), "y"), 1).whole.largest
        assert f"Shuffle {count} scores {score:.2f}" in words_of(view)
        assert np.nansum(chance._bars.mark.y) / 2 == count  # a bar has two top corners
    control(view, "Shuffle 999 times").click()
    p = dsd.permutation_test(dsd.fit(table, "y")).p
    assert f"No evidence of a relation (p = {p:.3f})" in words_of(view)
    assert control(view, "Shuffle").disabled
    left = chance._bars.mark.x[::6]
    heights = chance._bars.mark.y[2::6]
    assert heights.sum() == 999
    assert (1 + heights[left > chance._real.mark.x[0] - 1e-3].sum()) / 1000 == p
    view.state.set_histogram("1", "x", (1, 2))
    assert "Press Shuffle" in words_of(view)
    assert not chance._bars.mark.y.size


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (WEATHER.select(["JFK Jan"]), "only one unit"),
        (WEATHER.select(WEATHER.units[:3]), "Too few units"),
        (dsd.Table({"y": [(1, 2)] * 5, "x": [1, 2, 3, 4, 5]}), "same in every unit"),
        (dsd.Table({"y": [2, 4, 6, 8, 10], "x": [1, 2, 3, 4, 5]}), "the fit is perfect"),
        (dsd.Table({"y": [2, 4, 6, 8, 1], "x": [3] * 5}), "999 of 999"),
    ],
)
def test_how_sure_with_little_to_go_on(table, said):
    view = dsd.widgets.UncertaintyView(dsd.State(table))
    if not control(view, "Shuffle").disabled:
        control(view, "Shuffle 999 times").click()
    assert said in words_of(view)
    assert "nan" not in words_of(view)


def test_groups_reach_the_test_and_the_intervals():
    table = WEATHER.replace("JFK Jan", "temp", None)
    view, fit = dsd.widgets.UncertaintyView(dsd.State(table)), dsd.fit(table, "humid")
    for option, groups in (("none", None), ("Jan, Feb, Mar, … (12)", [unit[4:] for unit in fit.units])):
        control(view, "Groups").value = option
        control(view, "Shuffle 999 times").click()
        assert f"(p = {dsd.permutation_test(fit, groups=groups).p:.3f})" in words_of(view)
        lower, upper = dsd.bootstrap(fit, groups=groups).intervals(of="slopes").loc["α₁ + β₁", ["lower", "upper"]]
        unseen = np.sqrt(dsd.leave_one_out(fit, groups=groups)["loo_se"].mean())
        assert f"{lower:.4f} {upper:.4f}" in words_of(view)
        assert f"or {unseen:.3f} with each" in words_of(view)
    control(view, "Groups").value = "EWR, JFK, LGA (3)"
    assert "With only 3 groups" in words_of(view)


@pytest.mark.parametrize("table", [WEATHER, samples.table(3, 300, 1)], ids=["weather", "large"])
def test_the_mean_error_function(table):
    view = dsd.widgets.UncertaintyView(dsd.State(table))
    fit, panel = dsd.fit(table, table.variables[0]), view.subviews[2]
    t, drawn = panel._mean.mark.x, panel._mean.mark.y
    assert drawn == approx(np.mean([fit.error_function(unit)(t) for unit in fit.units], axis=0), abs=1e-9)
    assert np.isnan(panel._units.mark.x).sum() == min(len(table), 200)
    share = len(table) * np.trapezoid(np.interp(fine := np.linspace(0, 1, 4001), t, drawn) ** 2, fine) / fit.se
    assert f"makes up {share:.0%} of SE" in words_of(view)


def test_a_covariates_value_is_plotted_against_the_part_that_it_is_related_to():
    random = np.random.default_rng(0)
    z = random.uniform(0, 3, 30)
    y = [dsd.Histogram(random.normal() + np.array([-2, -each / 2, 2])) for each in z]
    table = dsd.Table({"y": y, "x": [samples.histogram(random) for _ in z], "z": z})
    view = dsd.widgets.UncertaintyView(dsd.State(table))
    dots = view.subviews[0]._real_dots
    view.state.predictor = "z"
    assert (dots.x, dots.y) == (approx(z), approx([each.mean for each in y]))
    control(view, "Shuffle").click()
    assert (dots.x, dots.y) == (approx(z), approx([each.mean - each.median for each in y]))
