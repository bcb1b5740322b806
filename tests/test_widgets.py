"""The views in the kernel alone. tests/browser drives them with a mouse."""

import asyncio
import base64
import gc
import io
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
from ipywidgets.widgets import widget as registry
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.state import edits
from dsdwidgets.widgets import parts
from dsdwidgets.widgets.catalogue import VIEWS as CATALOGUE
from dsdwidgets.widgets.charts.chart import Chart
from dsdwidgets.widgets.view import StateView

from . import samples
from .samples import transformed
from .test_state import H, break_the_solver, snapshot

VIEWS = [getattr(dsd.widgets, name) for name in dsd.widgets.__all__ if name != "Step"]
STATE_VIEWS = [view for view in VIEWS if issubclass(view, StateView)]


def live():
    return len(registry._instances)


def everything_in(widget):
    yield widget
    for held in parts.held_by(widget):
        yield from everything_in(held)


def text_of(view):
    return " ".join(w.value for w in everything_in(view) if isinstance(w, ipywidgets.HTML) and "<style>" not in w.value)


def click(view, label):
    next(w for w in everything_in(view) if isinstance(w, ipywidgets.Button) and w.description == label).click()


def control(view, label):
    return next(w for w in everything_in(view) if getattr(w, "description", None) == label)


def from_browser(widget, **message):
    widget._handle_custom_msg(message, [])


def slide(view, slopes, gamma, held=False, **switches):
    """What the browser sends as a slider moves."""
    link = view.link
    guess = link.guess | {"slopes": list(slopes), "gamma": gamma} | switches
    serial = link.heard.get("page", 0) + 1
    from_browser(link, guess=guess, held=held, problem=link.scene["problem"], sender="page", serial=serial)


def drag_bins(chart, edges, weights, gesture=None, held=False, **other):
    message = {"histogram": {"edges": edges, "weights": weights}, "selected": 0, "cell": chart.handles.shown["cell"]}
    from_browser(chart.handles, **message | other, gesture=gesture, held=held, sender="page", serial=7)


TABS = [entry.tab for entry in CATALOGUE if entry.tab]


def open_every_tab(bench):
    for name in TABS:
        bench.open_tab(name)


@pytest.fixture(autouse=True)
def close_widgets():
    yield
    ipywidgets.Widget.close_all()


@pytest.mark.parametrize("kind", VIEWS)
def test_each_view_works_alone_and_frees_everything(kind):
    before = live()
    view = kind()
    assert live() > before + 3 and 'class="dsd-error"' not in text_of(view)
    view.close()
    assert live() == before


def test_a_closed_app_leaves_no_widget_and_no_observer():
    before, state = live(), dsd.State()
    app = dsd.widgets.App(state)
    open_every_tab(app.tabs.select("Workbench"))
    for page in app.tabs.builders:
        app.tabs.select(page)
    app.close()
    assert live() == before and len(state._trait_notifiers["snapshot"]["change"]) == 1  # the state's own


def test_two_hundred_changes_leave_the_widget_count_flat():
    bench = dsd.Workbench()
    open_every_tab(bench)
    menu, before = control(bench, "Data"), live()
    for step in range(100):
        bench.open_tab(TABS[step % len(TABS)])
        menu.index = (step + 1) % 5
        click(bench, "▶")
    gc.collect()
    assert bench.state.can_undo and live() == before


def awkward_tables():
    table = dsd.datasets.hematocrit()
    yield from (transformed(table, *change) for change in ((1e-6, 0), (1e9, 0), (1, 1e9), (1e-40, 0)))
    yield table.select(["1"])
    yield table.replace("1", "hematocrit", None).replace("2", "hemoglobin", None)
    yield table.replace("1", "hemoglobin", dsd.Histogram(np.linspace(11, 13, 1001)))
    yield dsd.Table({"y": [0, 0], "x": [0, 0]})
    yield dsd.Table({"y": [5.5] * 10, "x": table["hemoglobin"]})
    yield dsd.Table({"y": [1, 2, 4], "x": [3, 2, 0]})
    yield from (samples.table(seed) for seed in range(3))
    yield samples.table(0, 5, 9)


@pytest.mark.parametrize("table", list(awkward_tables()))
def test_every_view_draws_awkward_data(table):
    state = dsd.State(table)
    views = [kind(state) for kind in STATE_VIEWS]
    quantiles = views[STATE_VIEWS.index(dsd.widgets.QuantileView)]
    quantiles.terms.value = True
    state.solve()
    for unit in table.units[:3]:
        state.unit = unit
    state.move_to_fit()
    quantiles.band.value = True
    state.alpha = [0] * len(state.predictors)
    json.dumps([quantiles.link.scene, quantiles.link.guess], allow_nan=False)
    for view in views:
        assert not re.search(
            r"\b(nan|inf|None|Unexpected)\b", re.sub(r"<[^>]*>", " ", text_of(view)).replace("None is", "")
        )


def test_views_of_one_state_move_together_and_others_do_not():
    first, other = dsd.widgets.Controls(), dsd.widgets.Controls()
    twin = dsd.widgets.QuantileView(first.state)
    slide(first, [3, 0.5], 8)
    assert twin.link is first.link and first.state.se == approx(22.237368)
    assert other.link.guess["slopes"] == other.state.alpha + other.state.beta == [2, 0]
    first.close()
    twin.state.gamma = 9
    assert twin.link.comm is not None and twin.link.guess["gamma"] == 9


def test_a_move_is_acknowledged_in_one_small_message_and_is_no_undo_step():
    bench = dsd.Workbench()
    slide(bench.panels["controls"], [2.5, 0], 8, held=True)
    with mock.patch.object(ipywidgets.Widget, "_send") as send:
        slide(bench.panels["controls"], [3, 0.5], 8, held=True)
    (update,) = [call.args[0]["state"] for call in send.call_args_list]
    assert update.keys() == {"guess", "heard"} and update["heard"] == {"page": 2}
    assert (bench.state.alpha, bench.state.beta, bench.state.can_undo) == ([3], [0.5], False)


def test_a_late_move_does_not_touch_other_data():
    controls = dsd.widgets.Controls()
    late = {"guess": controls.link.guess | {"slopes": [9, 9]}, "problem": controls.link.scene["problem"]}
    controls.state.open(dsd.datasets.skewed())
    before = snapshot(controls.state)
    from_browser(controls.link, **late, held=False, sender="page", serial=1)
    assert snapshot(controls.state) == before and controls.link.heard == {"page": 1}


def test_one_drag_of_a_bin_is_one_undo_step_with_the_axes_held_still(hematocrit):
    editor = dsd.widgets.PredictorEditor()
    chart, state = editor.chart, editor.state
    axis = chart.x.scale.min, chart.x.scale.max
    for last in (13, 14, 20):
        drag_bins(chart, [11.54, 12.19, last], [0.4, 0.6], gesture=0.5, held=True)
    assert (chart.x.scale.min, chart.x.scale.max) == axis
    drag_bins(chart, [11.54, 12.19, 20], [0.4, 0.6], gesture=0.5)
    assert chart.x.scale.max > 20 and state.table["1", "hemoglobin"].edges[-1] == 20
    state.undo()
    assert state.table == hematocrit and not state.can_undo and not state.snapshot.dragging


def test_a_late_or_faulty_drag_of_a_bin_changes_nothing(hematocrit):
    editor = dsd.widgets.PredictorEditor()
    old_cell = editor.chart.handles.shown["cell"]
    editor.state.unit = "2"
    drag_bins(editor.chart, [0, 1], [1], cell=old_cell)
    drag_bins(editor.chart, [1, 0], [1])
    assert editor.state.table == hematocrit and "reversed" in text_of(editor)
    assert editor.chart.handles.shown["histogram"]["edges"] == hematocrit["2", "hemoglobin"].edges.tolist()


def test_the_strip_has_every_unit_or_the_worst():
    def names(bench):
        return [unit["name"] for unit in bench.panels["units"].tiles.shown["units"]]

    assert names(dsd.Workbench(dsd.datasets.weather())) == list(dsd.datasets.weather().units)
    bench = dsd.Workbench(samples.table(0, 60, 1).replace("1", "y", None))
    bench.state.move_to_fit()
    assert names(bench) == bench.state.fit.errors()["se"].nlargest(10).index.tolist()


@pytest.mark.parametrize("tab", TABS)
def test_each_tab_can_be_the_first(tab):
    assert tab in [tabs.current for tabs in dsd.Workbench(tab=tab).tabs.values()]


def test_only_the_chosen_parts_are_built():
    bench = dsd.Workbench(show=["quantiles", "alpha", "se", "Summary"])
    assert list(bench.panels) == ["quantiles", "controls"] and bench.tabs["below"].current == "Summary"
    assert {"beta", "gamma", "fit"} <= set(bench.panels["controls"].panel.shown["hidden"])
    assert not [each for each in everything_in(bench) if isinstance(each, ipywidgets.Dropdown)]
    with pytest.raises(dsd.DataError, match=r"no part 'curves'.*'quantiles'"):
        dsd.Workbench(show=["curves"])


def test_the_band_is_drawn_on_request_or_refused_in_words(hematocrit):
    view = dsd.widgets.QuantileView()
    fit = view.state.solve()
    view.band.value = True
    lower, upper = dsd.prediction_band(fit, "1", [0, 1])
    assert (view._band.mark.y.min(), view._band.mark.y.max()) == approx((lower[0], upper[1]))
    view.state.open(hematocrit.select(list("12345")))
    view.state.solve()
    assert "9" in view._actions.message.value and not view.band.value and np.isnan(view._band.mark.y).all()


def test_views_follow_changes_whose_notifications_were_held():
    bench = dsd.Workbench()
    with bench.state.hold_trait_notifications():
        bench.state.unit = "4"
        bench.state.alpha = [3.0]
    assert control(bench, "Unit").value == "4"


def in_a_kernel(cell):
    """Run `cell` as a kernel would: inside an event loop, which gets no turn until the cell ends."""

    async def run():
        result = cell()
        await asyncio.sleep(0.5)
        return result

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
    assert control(bench, "Unit").value == "10" and bench.panels["controls"].link.guess["slopes"] == [2.499, 0]
    assert bench.panels["controls"].link.scene["unit"]["name"] == "10"
    assert dsd.symmetry(explorer.histogram, 1, 0.9996).sentence[-50:] in text_of(explorer).replace("&#x27;", "'")


def test_hidden_views_do_no_work():
    bench = dsd.Workbench()
    assert [name for tabs in bench.tabs.values() for name in tabs.pages] == ["KKT"]
    kkt = bench.open_tab("KKT")
    bench.open_tab("SE landscape")
    before = text_of(kkt)
    bench.state.solve()
    assert text_of(kkt) == before
    bench.open_tab("KKT")
    assert "3.5598" in text_of(kkt)


def test_nothing_lists_every_unit_of_a_large_table():
    bench = dsd.Workbench(samples.table(0, 1500, 1))
    bench.state.solve()
    open_every_tab(bench)
    assert max(len(w.options) for w in everything_in(bench) if isinstance(w, ipywidgets.Dropdown)) == 100
    assert len(text_of(bench)) < 100_000
    next(w for w in everything_in(bench) if getattr(w, "placeholder", "") == "find a unit").value = "1234"
    assert bench.state.unit == control(bench, "Unit").value == "1234"


@pytest.mark.parametrize("table", [dsd.datasets.hematocrit(), dsd.datasets.weather(), *map(samples.table, range(4))])
def test_slider_ranges_hold_the_optimum_and_stay_still(table):
    controls = dsd.widgets.Controls(state := dsd.State(table))
    ranges = controls.link.scene["ranges"]
    slide(controls, np.repeat(ranges["tops"], 2), ranges["high"])
    from_browser(controls.panel, request="move to fit")
    assert controls.link.scene["ranges"] == ranges and state.kkt.satisfied
    assert (np.maximum(state.alpha, state.beta) <= ranges["tops"]).all()
    assert ranges["low"] <= state.gamma <= ranges["high"]


def test_a_value_beyond_a_track_lengthens_it():
    controls = dsd.widgets.Controls()
    slide(controls, [250.5, 0], 0)
    assert controls.state.alpha == [250.5] and controls.link.scene["ranges"]["tops"][0] >= 250.5


def test_typing_bins():
    view = dsd.widgets.BinsView()
    state, (_, lower, _, weight, *_) = view.state, view._rows[1].children
    lower.value = "12"
    weight.value = "25%"
    assert state.table["1", "hemoglobin"] == dsd.Histogram([11.54, 12, 12.8], [0.75, 0.25])
    before, lower.value = state.table, "13"
    assert "cannot pass its neighbour" in view._actions.message.value and state.table is before
    view._edges.value, view._weights.value = "11 12 15", "1, 3"
    click(view, "Apply")
    click(view, "Add unit")
    assert state.table["11", "hemoglobin"] == H and state.unit == "11" and not view._actions.message.value
    click(view, "Remove unit")
    assert len(state.table) == 10


def test_a_refused_choice_puts_the_control_back():
    bench = dsd.Workbench()
    control(bench, "hemoglobin").value = False
    assert "at least one predictor" in bench._actions.message.value and control(bench, "hemoglobin").value


def test_own_data_survive_a_visit_to_the_examples():
    bench = dsd.Workbench(samples.table(0))
    bench.state.set_histogram("1", "y", H)
    edited = bench.state.table
    control(bench, "Data").value = "New York weather"
    control(bench, "Data").value = "Your data"
    assert bench.state.table == edited


def test_work_on_an_example_survives_a_visit_to_another():
    bench = dsd.Workbench()
    bench.state.set_histogram("1", "hemoglobin", H)
    bench.state.move_to_fit()
    before = snapshot(bench.state)
    control(bench, "Data").index = 1
    control(bench, "Data").index = 0
    assert snapshot(bench.state) == before


def test_failures_are_shown(monkeypatch, caplog):
    break_the_solver(monkeypatch)
    bench = dsd.Workbench()
    before = snapshot(bench.state)
    from_browser(bench.panels["controls"].panel, request="fit")
    assert "Rank(A) &lt; p" in bench._actions.message.value and snapshot(bench.state) == before
    monkeypatch.setattr(edits, "reset_data", lambda *_: 1 / 0)
    click(bench, "Reset data")
    assert "ZeroDivisionError" in bench._actions.message.value and caplog.records
    caplog.clear()


def test_names_stay_text():
    names = ["<img src=x>", "$a$", "=1&_%"]
    source = samples.table(0, 3, 2)
    state = dsd.State(dsd.Table(dict(zip(names, (source[v] for v in source.variables), strict=True)), names))
    summary = state.solve().summary()
    for page in (*(text_of(kind(state)) for kind in STATE_VIEWS), summary.to_html(), state.table._repr_html_()):
        assert "<img" not in page and "$a$" not in re.sub(r'on\w+="[^"]*"', "", page)
    assert all(text in summary.to_latex() for text in (r"\textless{}img", r"\$a\$", r"=1\&\_\%"))
    assert summary.to_latex().isascii()


def downloaded(view, choice):
    view._choice.value = choice
    return io.BytesIO(base64.b64decode(re.search(r'base64,([^"]*)', view._link.value)[1]))


def test_downloads():
    view = dsd.widgets.ExportView(state := dsd.State())
    view._choice.value = "Coefficients"
    assert "Press Fit first" in view._link.value
    state.add_unit("=new", {"hemoglobin": H})
    fit = state.solve()
    assert pd.read_csv(downloaded(view, "Coefficients"))["value"].tolist() == approx([*fit.alpha, *fit.beta, fit.gamma])
    assert dsd.read_table(downloaded(view, "Predictions"))["=new", "hematocrit"] == fit.predict()[-1]
    assert pd.read_csv(downloaded(view, "KKT rows at the best fit"))["satisfied"].all()
    assert b'"name":"=new"' in downloaded(view, "A page that opens anywhere (HTML)").read()
    assert dsd.read_table(downloaded(view, "The data (Excel)")) == state.table
    assert snapshot(dsd.State.load(downloaded(view, "Everything, to open again later"))) == snapshot(state)


def test_the_explorers_traits():
    symmetry = dsd.widgets.SymmetryExplorer()
    symmetry.alpha = symmetry.beta = 7
    assert "prediction is symmetric" in text_of(symmetry) and symmetry._sliders["beta"].shown["text"] == "7"
    with pytest.raises(ValueError, match="β must be"):
        symmetry.beta = -1
    for shape in (dsd.Histogram([2, 2]), dsd.Histogram([0, 0, 1, 1], [1, 0, 2])):
        symmetry.histogram = shape
        assert symmetry._editor.histogram == shape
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
