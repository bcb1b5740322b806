"""What the kernel sends the screen: the dots, the list of units, the band and the sliders' ranges."""

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.widgets.workbench import scene
from tests.support import samples
from tests.support.states import H
from tests.support.views import ask, control, drag_bins, slide


def test_the_dots_follow_every_edit_but_those_of_the_unit_on_view():
    view = dsd.widgets.PartsView()
    link, state = view.link, view.state

    def are_current():
        numbers = dsd.fit(state.table, "hematocrit").design.parts.numbers
        return np.frombuffer(link.dots).tolist() == approx(numbers.ravel().tolist())

    assert are_current()
    drag_bins(view, [0, 1], [1])
    assert not are_current()  # the browser places that one
    for change in (lambda: ask(view, "step", by=1), lambda: state.set_histogram("5", "hematocrit", H)):
        change()
        assert are_current()
    state.set_histogram("2", "hematocrit", None)
    assert are_current()
    assert "2" not in link.dot_names


def test_a_very_large_table_gives_a_sample_of_dots(monkeypatch):
    monkeypatch.setattr(scene, "MOST_DOTS", 20)
    link = dsd.widgets.PartsView(dsd.State(dsd.datasets.weather())).link
    means = [link.state.table[name, "humid"].mean for name in link.dot_names]
    assert len(set(link.dot_names)) == 20
    assert np.frombuffer(link.dots)[:20] == approx(means)


def test_the_list_has_every_unit_or_the_worst_first():
    def names(view, page):
        ask(view, "list units", page=page)
        return [unit["name"] for unit in view.link.listed["units"]]

    assert names(dsd.Workbench(dsd.datasets.weather()), 0) == list(dsd.datasets.weather().units)
    bench = dsd.Workbench(samples.table(0, 60, 1).replace("1", "y", None))
    bench.state.move_to_fit()
    assert names(bench, 0) + names(bench, 7) == [*bench.state.fit.errors()["se"].nlargest(60).index, "1"]


def test_the_band_comes_on_request_at_the_shared_level_or_is_refused_in_words(hematocrit):
    view = dsd.widgets.QuantileView()
    fit, predict = view.state.solve(), dsd.widgets.PredictView(view.state)
    ask(view, "band", on=True)
    for level in (0.8, 0.9):
        control(predict, "Band").value = level
        lower, upper = dsd.prediction_band(fit, "1", 0, level, scaled=True)
        assert view.link.band["halfWidth"]["start"][0] == approx((upper - lower) / 2)
    view.state.open(hematocrit.select(list("12345")))
    assert "at least 9" in ask(view, "fit")
    assert view.link.band is None


def test_views_follow_changes_whose_notifications_were_held():
    bench = dsd.Workbench()
    with bench.state.hold_trait_notifications():
        bench.state.unit = "4"
        bench.state.alpha = [3.0]
    assert bench.link.scene["unit"]["name"] == "4"


@pytest.mark.parametrize("table", [dsd.datasets.hematocrit(), dsd.datasets.weather(), *map(samples.table, range(4))])
def test_slider_ranges_hold_the_optimum_and_stay_still(table):
    controls = dsd.widgets.Controls(state := dsd.State(table))
    ranges = controls.link.scene["ranges"]
    slide(controls, np.repeat(ranges["tops"], 2), ranges["high"])
    ask(controls, "move to fit")
    assert controls.link.scene["ranges"] == ranges
    assert state.kkt.satisfied
    assert (np.maximum(state.alpha, state.beta) <= ranges["tops"]).all()
    assert ranges["low"] <= state.gamma <= ranges["high"]


def test_a_value_beyond_a_track_lengthens_it():
    controls = dsd.widgets.Controls()
    slide(controls, [250.5, 0], 0)
    assert controls.state.alpha == [250.5]
    assert controls.link.scene["ranges"]["tops"][0] >= 250.5
