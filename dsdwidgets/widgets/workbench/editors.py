"""The editors of the unit's histograms."""

from collections.abc import Sequence

import ipywidgets as w

from ...state import Snapshot, State, edits
from ...text import as_html, shorten
from ..charts.editable import Edit, EditableChart, Room
from ..charts.pens import BEST, GUESS
from ..look import styled
from ..parts import offer_predictors
from ..view import FIT_TRAITS
from .frames import frames_of
from .link import LiveView

_HEIGHT = 222


class _CellEditor(LiveView):
    _follows = frozenset({"problem", "table", "unit"})

    def _new_chart(self, role: str, tools: Sequence[w.Widget] = ()) -> EditableChart:
        return EditableChart(self._actions, role, self._store, tools=tools, height=_HEIGHT, bus=self.link)

    def _store(self, edit: Edit) -> None:
        problem, unit, variable = edit.cell

        def dragged(now: Snapshot) -> Snapshot:
            if now.problem is not problem:
                return now
            return edits.set_histogram(now, unit, variable, edit.histogram).but(dragging=edit.held)

        self.state.apply(dragged, gesture=edit.gesture)

    def _show(self, chart: EditableChart, title: str, variable: str, room: Room | None = None) -> None:
        now = self.state.snapshot
        histogram = now.table[now.unit, variable]
        chart.title(as_html(title), styled("muted", " (missing)") if histogram is None else "")
        chart.x.name(variable)
        chart.locked = now.data_are_locked
        chart.show(histogram, room, cell=(now.problem, now.unit, variable))


class PredictorEditor(_CellEditor):
    """The unit's histogram of a predictor, to edit; with a menu if there are several.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.PredictorEditor(dsd.State(dsd.datasets.weather()))
    """

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._menu = self._on(w.Dropdown(layout={"max_width": "130px"}), lambda _: self._redraw())
        self.chart = self._new_chart("X", [self._menu])
        self._start(self.chart)

    def _draw(self, changed: set[str]) -> None:
        predictors = self.state.predictors
        offer_predictors(self._menu, predictors)
        title = f"X: {shorten(predictors[0], 22)}" if len(predictors) == 1 else "X"
        self._show(self.chart, title, self._menu.value)


class ResponseEditor(_CellEditor):
    """The unit's histogram of the response, to edit, with the predicted ones over it.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.ResponseEditor(dsd.State(dsd.datasets.weather()))
    """

    _follows = FIT_TRAITS | {"problem", "table", "unit"}

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self.chart = chart = self._new_chart("Y")
        guess, self._best = chart.curve(GUESS), chart.curve(BEST)
        self._overlay(chart, "charts.js", {"guess": guess, "best": self._best}, chart="predictedHistogram")
        self._start(chart)

    def _draw(self, changed: set[str]) -> None:
        now = self.state.snapshot
        frames = frames_of(now)
        self._best.fade(now.fit_is_stale)
        self._show(self.chart, f"Y: {shorten(now.response, 22)}", now.response, Room(frames.values, frames.peak))
