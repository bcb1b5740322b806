"""The views in the kernel alone. tests/browser drives them with a mouse."""

import asyncio
import functools
import gc
import itertools
import json
import re
import threading
import time
from unittest import mock

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.state import edits
from dsdwidgets.widgets.catalogue import VIEWS as CATALOGUE
from dsdwidgets.widgets.charts.chart import Chart
from dsdwidgets.widgets.view import StateView
from dsdwidgets.widgets.workbench import scene
from tests.support import samples
from tests.support.samples import awkward_tables
from tests.support.states import H, break_the_solver, trait_values
from tests.support.views import (
    TABS,
    ask,
    click,
    control,
    downloaded,
    drag_bins,
    everything_in,
    live_widgets,
    open_every_tab,
    slide,
    text_of,
)

VIEWS = [getattr(dsd.widgets, name) for name in dsd.widgets.__all__ if name not in ("Step", "QuantileFigure")]
STATE_VIEWS = [view for view in VIEWS if issubclass(view, StateView)]


@pytest.mark.parametrize("kind", VIEWS)
def test_each_view_works_alone_and_frees_everything(kind):
    before = live_widgets()
    view = kind()
    assert live_widgets() > before + 3
    assert 'class="dsd-error"' not in text_of(view)
    view.close()
    assert live_widgets() == before


def test_a_closed_app_leaves_no_widget_and_no_observer():
    before, state = live_widgets(), dsd.State()
    app = dsd.widgets.App(state)
    open_every_tab(app.tabs.select("Workbench"))
    for entry in CATALOGUE:
        functools.reduce(lambda view, name: view.select(name), entry.page, app.tabs)
    app.close()
    assert live_widgets() == before
    assert len(state._trait_notifiers["snapshot"]["change"]) == 1


def test_two_hundred_changes_leave_the_widget_count_flat():
    bench = dsd.Workbench()
    open_every_tab(bench)
    names, before = bench.link.scene["dataSets"], live_widgets()
    for step in range(100):
        bench.open_tab(TABS[step % len(TABS)])
        assert not ask(bench, "open", name=names[(step + 1) % 5]) + ask(bench, "step", by=1)
    gc.collect()
    assert bench.state.can_undo
    assert live_widgets() == before


@pytest.mark.parametrize("table", list(awkward_tables()))
def test_every_view_draws_awkward_data(table):
    state = dsd.State(table)
    views = [kind(state) for kind in STATE_VIEWS]
    quantiles = views[STATE_VIEWS.index(dsd.widgets.QuantileView)]
    ask(quantiles, "list units", page=0)
    state.solve()
    for unit in table.units[:3]:
        state.unit = unit
    state.move_to_fit()
    ask(quantiles, "band", on=True)
    state.alpha = [0] * len(state.predictors)
    link = quantiles.link
    json.dumps([link.scene, link.guess, link.listed, link.band, np.frombuffer(link.dots).tolist()], allow_nan=False)
    for view in views:
        assert not re.search(
            r"\b(nan|inf|None|Unexpected)\b", re.sub(r"<[^>]*>", " ", text_of(view)).replace("None is", "")
        )


def test_views_of_one_state_move_together_and_others_do_not():
    first, other = dsd.widgets.Controls(), dsd.widgets.Controls()
    second = dsd.widgets.QuantileView(first.state)
    slide(first, [3, 0.5], 8)
    assert second.link is first.link
    assert first.state.se == approx(22.237368)
    assert other.link.guess["slopes"] == other.state.alpha + other.state.beta == [2, 0]
    first.close()
    second.state.gamma = 9
    assert second.link.comm is not None
    assert second.link.guess["gamma"] == 9


def updates_during(action):
    with mock.patch.object(ipywidgets.Widget, "_send") as send:
        action()
    return [call.args[0] for call in send.call_args_list]


def test_a_move_is_acknowledged_in_one_small_message_and_is_no_undo_step():
    bench = dsd.Workbench()
    slide(bench, [2.5, 0], 8, held=True)
    (update,) = [each["state"] for each in updates_during(lambda: slide(bench, [3, 0.5], 8, held=True))]
    assert update.keys() == {"guess", "acknowledged"}
    assert update["acknowledged"] == {"page": 2}
    assert (bench.state.alpha, bench.state.beta, bench.state.can_undo) == ([3], [0.5], False)


def test_a_late_move_is_refused_and_does_not_touch_other_data():
    controls = dsd.widgets.Controls()
    late = {"guess": controls.link.guess | {"slopes": [9, 9]}, "problem": controls.link.scene["problem"]}
    controls.state.open(dsd.datasets.skewed())
    before = trait_values(controls.state)
    assert "other data had been opened" in ask(controls, "move", **late)
    assert trait_values(controls.state) == before
    assert controls.link.acknowledged == {"page": 1}


def test_one_drag_of_a_bin_is_one_undo_step(hematocrit):
    editor = dsd.widgets.PredictorEditor()
    state, before = editor.state, editor.link.scene["unit"]["cells"][1]
    for last, held in ((13, True), (14, True), (20, True), (20, False)):
        assert not drag_bins(editor, [11.54, 12.19, last], [0.4, 0.6], held, gesture=0.5, before=before)
        assert state.snapshot.dragging == held
        assert state.table["1", "hemoglobin"].edges[-1] == last
    state.undo()
    assert state.table == hematocrit
    assert not state.can_undo


def test_an_edit_reaches_the_unit_that_the_user_saw(hematocrit):
    editor = dsd.widgets.PredictorEditor()
    seen = editor.link.scene["unit"]["cells"][1]
    ask(editor, "step", by=1)
    assert not drag_bins(editor, [0, 1], [1], unit="1", before=seen)
    assert editor.state.table == hematocrit.replace("1", "hemoglobin", (0, 1))
    assert editor.state.unit == "2"


@pytest.mark.parametrize("meanwhile", ["undo", "remove_unit", "open"])
def test_an_edit_of_what_is_no_longer_there_is_refused(meanwhile):
    editor = dsd.widgets.PredictorEditor()
    state = editor.state
    drag_bins(editor, [0, 1], [1], held=True, gesture=1)
    arguments = {"undo": [], "remove_unit": ["1"], "open": [dsd.datasets.weather()]}[meanwhile]
    getattr(state, meanwhile)(*arguments)
    table, cell = state.table, {"unit": "1", "variable": "hemoglobin", "before": {"edges": [0, 1], "weights": [1]}}
    for gesture in (1, 2, 2):
        assert "was not made" in drag_bins(editor, [0, 2], [1], gesture=gesture, **cell)
    assert state.table is table
    assert not state.snapshot.dragging


def test_a_refused_key_press_does_not_refuse_the_next_with_that_gesture():
    editor = dsd.widgets.PredictorEditor()
    drag_bins(editor, [0, 1], [1], gesture=1)
    seen = editor.link.scene["unit"]["cells"][1]
    ask(editor, "undo")
    assert "was not made" in drag_bins(editor, [0, 2], [1], gesture=1, before=seen)
    assert not drag_bins(editor, [0, 3], [1], gesture=1)
    assert editor.state.table["1", "hemoglobin"].edges.tolist() == [0, 3]


def test_drags_of_two_histograms_may_alternate(hematocrit):
    editor = dsd.widgets.PredictorEditor()
    befores = dict(zip(hematocrit.variables, editor.link.scene["unit"]["cells"], strict=True))
    for last, held in ((50, True), (60, True), (70, False)):
        for variable, before in befores.items():
            assert not drag_bins(editor, [0, last], [1], held, gesture=1, variable=variable, before=before)
    assert [editor.state.table["1", variable].edges[-1] for variable in befores] == [70, 70]
    editor.state.undo()
    assert editor.state.table == hematocrit


def test_typed_bins_are_checked_and_scaled(hematocrit):
    view = dsd.widgets.BinsView()
    assert "reversed" in drag_bins(view, [1, 0], [1])
    assert view.state.table == hematocrit
    assert not drag_bins(view, [11, 12, 15], [1, 3]) + ask(view, "add unit", unit="1", name="")
    assert view.state.table["11", "hemoglobin"] == H
    assert view.state.unit == "11"
    assert not ask(view, "remove unit", unit="11")
    assert len(view.state.table) == 10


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


@pytest.mark.parametrize("tab", TABS)
def test_each_tab_can_be_the_first_and_gives_its_view(tab):
    bench = dsd.Workbench(tab=tab)
    assert bench.screen.panel == ("" if tab == "KKT" else tab)  # whose conditions come with Fit
    view = bench.open_tab(tab)
    assert bench.screen.panel == tab
    assert view.state is bench.state
    assert view is bench.open_tab(tab)
    assert type(view).__name__ == next(entry.name for entry in CATALOGUE if entry.tab == tab)


def test_only_the_chosen_parts_are_built():
    bench = dsd.Workbench(show=["quantiles", "alpha", "se", "Summary"])
    assert set(bench.screen.sections) == {"quantiles", "alpha", "se", "Summary", "exercise"}
    assert bench.screen.panel == "Summary"
    assert "Press Fit" in text_of(bench)
    with pytest.raises(dsd.DataError, match=r"no part 'curves'.*'quantiles'"):
        dsd.Workbench(show=["curves"])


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


def in_a_kernel(cell):
    """Run `cell` as a kernel would: in an event loop, whose timers wait until it ends. Then let its views redraw."""

    async def run():
        bench, explorer, seconds = cell()
        async with asyncio.timeout(20):
            while bench.link._pacer._wanted or explorer._pacer._wanted:
                await asyncio.sleep(0.01)
        return bench, explorer, seconds

    return asyncio.run(run())


@pytest.mark.parametrize("threaded", [False, True])
def test_thousands_of_assignments_send_few_messages_and_end_on_the_last(threaded):
    def assign(state, explorer):
        for step in range(2500):
            state.unit, state.alpha, explorer.beta = step % 10 + 1, [step / 1000], step / 2500

    def cell():
        bench, explorer = dsd.Workbench(), dsd.widgets.SymmetryExplorer()
        send.reset_mock()
        start, thread = time.monotonic(), threading.Thread(target=assign, args=(bench.state, explorer))
        thread.start() if threaded else thread.run()
        if threaded:
            thread.join()
        return bench, explorer, time.monotonic() - start

    with mock.patch.object(ipywidgets.Widget, "_send") as send:
        bench, explorer, seconds = in_a_kernel(cell)
    assert send.call_count < 200 + 1000 * seconds  # Jupyter's limit
    assert bench.link.guess["slopes"] == [2.499, 0]
    assert bench.link.scene["unit"]["name"] == "10"
    assert dsd.symmetry(explorer.histogram, 1, 0.9996).sentence[-50:] in text_of(explorer).replace("&#x27;", "'")


def test_hidden_views_do_no_work():
    bench = dsd.Workbench()
    summary = bench.open_tab("Summary")
    bench.open_tab("SE landscape")
    before = text_of(summary)
    bench.state.solve()
    assert text_of(summary) == before
    assert bench.link.listed is None
    bench.open_tab("Summary")
    assert "3.5598" in text_of(summary)


def test_nothing_lists_every_unit_of_a_large_table():
    bench = dsd.Workbench(samples.table(0, 1500, 1))
    bench.state.solve()
    open_every_tab(bench)
    assert len(text_of(bench)) < 100_000
    assert len(bench.link.scene["nearby"]) == 100
    assert not ask(bench, "find unit", text=" 1234")
    assert bench.state.unit == "1234" in bench.link.scene["nearby"]
    assert "No unit's name has 'x' in it" in ask(bench, "find unit", text="x")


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


def test_a_refused_choice_changes_nothing():
    bench = dsd.Workbench()
    assert "at least one predictor" in ask(bench, "predict from", name="hemoglobin", on=False)
    assert bench.link.scene["predictors"] == ["hemoglobin"]


def test_own_data_survive_a_visit_to_the_examples():
    bench = dsd.Workbench(samples.table(0))
    bench.state.set_histogram("1", "y", H)
    edited = bench.state.table
    ask(bench, "open", name="New York weather")
    assert bench.link.scene["dataSets"][-1] == "Your data" != bench.link.scene["dataSet"]
    ask(bench, "open", name="Your data")
    assert bench.state.table == edited


def test_work_on_an_example_survives_a_visit_to_another():
    bench = dsd.Workbench()
    bench.state.set_histogram("1", "hemoglobin", H)
    bench.state.move_to_fit()
    before = trait_values(bench.state)
    for name in ("New York weather", "Hematocrit (the paper)"):
        ask(bench, "open", name=name)
    assert trait_values(bench.state) == before


def test_failures_are_shown(monkeypatch, caplog):
    break_the_solver(monkeypatch)
    bench = dsd.Workbench()
    before = trait_values(bench.state)
    assert "Rank(A) < p" in ask(bench, "fit")
    assert trait_values(bench.state) == before
    monkeypatch.setattr(edits, "reset_data", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in ask(bench, "reset data")
    assert caplog.records
    caplog.clear()


def test_names_stay_text():
    names = ["<img src=x>", "$a$", "=1&_%"]
    source = samples.table(0, 3, 2)
    state = dsd.State(dsd.Table(dict(zip(names, (source[v] for v in source.variables), strict=True)), names))
    summary = state.solve().summary()
    for page in (*(text_of(kind(state)) for kind in STATE_VIEWS), summary.to_html(), state.table._repr_html_()):
        assert "<img" not in page
        assert "$a$" not in re.sub(r'on\w+="[^"]*"', "", page)
    assert all(text in summary.to_latex() for text in (r"\textless{}img", r"\$a\$", r"=1\&\_\%"))
    assert summary.to_latex().isascii()


def test_downloads():
    view = dsd.widgets.ExportView(state := dsd.State())
    assert downloaded(view, "Coefficients") is None
    assert "Press Fit first" in text_of(view)
    state.add_unit("=new", {"hemoglobin": H})
    fit = state.solve()
    assert pd.read_csv(downloaded(view, "Coefficients"))["value"].tolist() == approx([*fit.alpha, *fit.beta, fit.gamma])
    assert dsd.read_table(downloaded(view, "Predictions"))["=new", "hematocrit"] == fit.predict()[-1]
    assert pd.read_csv(downloaded(view, "KKT rows at the best fit"))["satisfied"].all()
    assert b'"name":"=new"' in downloaded(view, "A page that opens anywhere (HTML)").read()
    assert dsd.read_table(downloaded(view, "The data (Excel)")) == state.table
    assert trait_values(dsd.State.load(downloaded(view, "Everything, to open again later"))) == trait_values(state)


def test_the_explorers_traits():
    symmetry = dsd.widgets.SymmetryExplorer()
    symmetry.alpha = symmetry.beta = 7
    assert "prediction is symmetric" in text_of(symmetry)
    assert symmetry._sliders["beta"].text == "7"
    with pytest.raises(ValueError, match="β must be"):
        symmetry.beta = -1
    for shape in (dsd.Histogram([2, 2]), dsd.Histogram([0, 0, 1, 1], [1, 0, 2])):
        symmetry.histogram = shape
        assert dsd.Histogram(**symmetry._editor.histogram) == shape
    arithmetic = dsd.widgets.ArithmeticExplorer()
    assert f"{dsd.mallows(arithmetic.first, arithmetic.second):.3f}" in text_of(arithmetic)
    arithmetic.operation, arithmetic.factor = "multiple", -1
    assert "no quantile function" in text_of(arithmetic)
    arithmetic.factor, arithmetic.operation = 0, "common weights"
    assert "5.000 to 6.000" in text_of(arithmetic)


def test_the_symmetry_explorers_curves_stay_on_their_axes():
    explorer = dsd.widgets.SymmetryExplorer()
    charts = [each for each in everything_in(explorer) if isinstance(each, Chart)]
    for alpha, beta in itertools.product([0, 0.05, 0.4, 2], repeat=2):
        explorer.alpha, explorer.beta = alpha, beta
        for chart, name in itertools.product(charts, "xy"):
            values = np.concatenate([np.ravel(getattr(mark, name)) for mark in chart.figure.marks])
            scale = chart.scales[name]
            assert not ((values < scale.min) | (values > scale.max)).any(), (alpha, beta, chart.heading.value)


def test_a_simulated_table_opens_in_a_workbench():
    view = dsd.widgets.SimulationView()
    click(view, "Open one table in the workbench")
    assert view.children[-1].state.table == dsd.simulation.Scenario().table()
