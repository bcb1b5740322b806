"""A view that nobody shows costs next to nothing, and works when it is shown again. These use a real kernel."""

import pytest

from dsdwidgets.widgets.catalogue import VIEWS
from tests.support.kernel import VIEW, started

pytestmark = pytest.mark.slow
VIEW_NAMES = [entry.name for entry in VIEWS if entry.name != "Step"]
# As docs/code.md says to write a view.
UNIT_VIEW = """
from dsdwidgets.widgets.building.layout import html
from dsdwidgets.widgets.notebook.suspending import open_widgets
from dsdwidgets.widgets.view import StateView

class UnitView(StateView):
    def __init__(self, state=None):
        super().__init__(state)
        self._text, self.draws = html(), 0
        self._start(self._text, self._button("Fit", self.state.solve))

    def _draw(self, changed):
        self._text.value, self.draws = f"unit {self.state.unit}", self.draws + 1
"""
# A view redraws on a timer. The cell that calls this ends only when no redraw is pending.
AFTER_REDRAWS = """
import asyncio, gc
from dsdwidgets.widgets.building.pacing import Pacer

async def redraws():
    pacers = [each for each in gc.get_objects() if type(each) is Pacer]
    async with asyncio.timeout(30):
        while any(pacer._wanted for pacer in pacers):
            await asyncio.sleep(0.01)
"""


@pytest.fixture(scope="module")
def running():
    with started() as kernel:
        kernel.run(UNIT_VIEW + AFTER_REDRAWS)
        yield kernel


@pytest.fixture
def kernel(running):
    running.run("w.Widget.close_all(); state = dsd.State()")
    return running


def choose_unit(kernel, unit):
    """Gives the number of messages that it cost."""
    kernel.run("await redraws()")
    before = kernel.sent
    kernel.run(f"state.unit = {unit}; await redraws()")
    return kernel.sent - before


@pytest.mark.parametrize(
    "code", ["dsd.Workbench(state)", "bench = dsd.Workbench()", "dsd.widgets.QuantileFigure(state)"]
)
def test_running_a_cell_again_adds_no_widgets_and_no_messages(kernel, code):
    kernel.run(code, "a")
    widgets, messages = len(kernel.models), choose_unit(kernel, 2)
    choose_unit(kernel, 1)
    for _ in range(3):
        kernel.run(code, "a")
    assert (len(kernel.models), choose_unit(kernel, 2)) == (widgets, messages)
    assert kernel.value("len(open_widgets())") == widgets


def test_a_cell_is_known_by_the_id_that_colab_gives_it(kernel, monkeypatch):
    monkeypatch.setattr(kernel, "cell_metadata", lambda cell: {"colab": {"cell_id": cell}})
    counts = []
    for _ in range(3):
        kernel.run("dsd.widgets.SymmetryExplorer()", "a")
        counts.append(len(kernel.models))
    assert counts == [counts[0]] * 3


@pytest.mark.parametrize("made", [*(f"{name}()" for name in VIEW_NAMES), "SymmetryExplorer(show=['x'])"])
def test_every_view_is_suspended_whole_and_resumed_whole(kernel, made):
    kernel.run("other = UnitView()")  # which holds the style sheet open
    before = set(kernel.models)
    kernel.run(f"view = dsd.widgets.{made}\nview", "a")
    opened = set(kernel.models)
    for _ in range(2):
        kernel.run("pass", "a")
        assert set(kernel.models) == before
        kernel.run("view", "a")
        assert set(kernel.models) >= opened
    kernel.run("pass", "a")
    kernel.run("view.close()")
    assert set(kernel.models) == before


@pytest.mark.parametrize("shown", ["view", "w.HBox([view])"])
def test_a_view_in_a_variable_does_no_work_until_it_is_shown_again(kernel, shown):
    kernel.run("view = UnitView(state); view", "a")
    kernel.run("pass", "a")
    assert choose_unit(kernel, 2) == 0
    assert kernel.value("view.draws") == 1
    kernel.run(shown, "b")
    assert kernel.text_in(kernel.shown[-1]) == "unit 2"
    choose_unit(kernel, 3)
    assert kernel.text_in(kernel.shown[-1]) == "unit 3"
    [button] = [model for model, state in kernel.models.items() if state.get("description") == "Fit"]
    kernel.tell(button, method="custom", content={"event": "click"})
    assert kernel.value("state.fit is not None")


def test_a_figure_in_the_users_box_stops_following_and_a_suspended_one_takes_a_new_mark(kernel):
    kernel.run("import bqplot; figure = dsd.widgets.QuantileFigure(state); figure", "a")
    kernel.run("pass", "a")
    assert not kernel.models
    kernel.run("line = bqplot.Lines(x=[0, 1], y=[90, 90], scales={'x': figure.scale_x, 'y': figure.scale_y})")
    kernel.run("figure.marks = [*figure.marks, line]; w.HBox([figure])", "b")
    model = kernel.value("figure.model_id")
    assert kernel.models[kernel.value("figure.scale_y.model_id")]["max"] > 90
    kernel.count_views(model, 1)
    assert choose_unit(kernel, 2) > 0
    kernel.count_views(model, 0)
    assert choose_unit(kernel, 3) == 0
    kernel.count_views(model, 1)
    assert kernel.models[kernel.value("figure.marks[0].model_id")]["labels"] == ["observed, unit 3"]


def test_a_view_stays_while_another_cell_shows_it(kernel):
    for cell in "ab":
        kernel.run("view" if cell == "b" else "view = UnitView(state); view", cell)
    model = kernel.shown[-1]
    kernel.count_views(model, 1)
    kernel.count_views(model, 0)  # as when the output that is cleared was never drawn
    kernel.run("del view", "a")
    choose_unit(kernel, 2)
    assert kernel.text_in(model) == "unit 2"


@pytest.mark.parametrize("cell", ["a", None])
def test_a_cleared_output_or_a_closed_notebook_can_be_brought_back(kernel, cell):
    kernel.run("UnitView(state)", cell)
    model = kernel.shown[-1]
    kernel.count_views(model, 1)
    kernel.count_views(model, 0)
    assert kernel.text_in(model) == ""
    assert choose_unit(kernel, 2) == 0
    assert kernel.value("w.Widget.get_manager_state()['state'].keys() == open_widgets().keys()")
    kernel.count_views(model, 1)
    assert kernel.text_in(model) == "unit 2"


def test_a_view_in_the_users_box_is_suspended_only_when_the_box_is_out_of_sight(kernel):
    kernel.run("view = UnitView(state); box = w.HBox([view])", "a")
    kernel.run("box", "b")
    box, view = kernel.shown[-1], kernel.value("view.model_id")
    kernel.count_views(view, 1)
    kernel.run("pass", "a")
    assert kernel.text_in(box) == "unit 1"
    kernel.count_views(view, 0)
    assert kernel.text_in(box) == ""
    assert choose_unit(kernel, 2) == 0
    kernel.run("box", "b")
    assert kernel.text_in(box) == "unit 2"  # though the page has not yet reported that it draws the view


def test_what_is_on_show_elsewhere_stays(kernel):
    kernel.run("own = w.HTML('mine'); own", "a")
    own = kernel.shown[-1]
    kernel.run("dsd.widgets.Lesson([dsd.widgets.Step('Look', 'At it.', view=own)])", "b")
    kernel.run("bench = dsd.Workbench(state); state.solve()", "c")
    kernel.run("bench.open_tab('Summary')", "d")
    summary = kernel.shown[-1]
    for cell in "bc":
        kernel.run("pass", cell)
    before = kernel.text_in(summary)
    kernel.run("state.remove_unit('1'); state.solve(); await redraws()")
    assert kernel.text_in(own) == "mine"
    assert kernel.text_in(summary) not in ("", before)


@pytest.mark.parametrize("kind", ["UnitView", "dsd.widgets.QuantileFigure"])
def test_a_suspended_view_that_nothing_refers_to_is_collected(kernel, kind):
    kernel.run(f"import gc, weakref; gone = weakref.ref({kind}(state))", "a")
    kernel.run("gc.collect()", "a")
    assert kernel.value("gone() is None")


def test_closing_every_widget_closes_those_that_are_suspended(kernel):
    kernel.run("view = UnitView(state); view", "a")
    kernel.run("w.Widget.close_all()", "a")
    kernel.run("view")
    assert not kernel.models


def test_code_that_a_cell_runs_is_no_new_run_of_the_cell(kernel):
    kernel.run("display(UnitView(state))\nget_ipython().run_cell('pass');", "a")
    assert kernel.text_in(kernel.shown[-1]) == "unit 1"


def test_views_that_a_callback_shows_one_after_another_do_not_pile_up(kernel):
    kernel.run("out, button = w.Output(), w.Button(); button.on_click(lambda _: display(UnitView(state)))", "a")
    out, button = kernel.value("(out.model_id, button.model_id)")
    counts, old = [], None
    for _ in range(4):  # the messages that the page sends when an Output's view is replaced
        kernel.tell(button, method="custom", content={"event": "click"})
        new = kernel.shown[-1]
        if old:
            kernel.count_views(old, 0)
        kernel.tell(out, method="update", state={"outputs": [{"data": {VIEW: {"model_id": new}}}]})
        kernel.count_views(old := new, 1)
        assert kernel.text_in(new) == "unit 1"
        counts.append(len(kernel.models))
    assert counts[1] == counts[-1]
