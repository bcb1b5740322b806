"""The workbench: edit, guess, fit, diagnose."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import ipywidgets as w

from ...arguments import one_of
from ...histograms.table import Table
from ...state import Snapshot, State
from ..catalogue import VIEWS, Entry
from ..controls.tabs import Tabs
from ..look import paragraph
from ..parts import classed, show
from ..view import FIT_TRAITS, StateView
from .controls import Controls
from .curves import ErrorView, QuantileView
from .editors import PredictorEditor, ResponseEditor
from .status import status_of
from .toolbar import Toolbar
from .units import UnitStrip

_TABS = {entry.tab: entry for entry in VIEWS if entry.tab}
_PANELS = {
    "x": PredictorEditor,
    "y": ResponseEditor,
    "quantiles": QuantileView,
    "error": ErrorView,
    "units": UnitStrip,
    "controls": Controls,
}


def state_of(table: Table | State | None, response: str | None, predictors: Iterable[str] | None) -> State:
    if not isinstance(table, State):
        return State(table, response, predictors)
    if response is not None or predictors is not None:
        table.choose(response or table.response, predictors)
    return table


def _box(name: str, *children: w.Widget) -> w.Box:
    return classed(w.Box(children), name)


class Workbench(StateView):
    """Edit the histograms, drag α, β and γ, press Fit, and read the diagnostics.

    Parameters
    ----------
    table : Table or State, optional
        The data, or a state to share with other views. By default, the hematocrit data. The state is kept in `state`.
    response : str, optional
        By default, the table's first variable.
    predictors : list of str, optional
        By default, all the others.
    tab : str or None
        The tab to open first, such as "SE landscape" or "Summary".

    Examples
    --------
    >>> bench = dsd.Workbench(dsd.datasets.weather(), "humid", ["temp", "dewp"])
    >>> round(bench.state.solve().omega, 3)
    0.93
    """

    _follows = FIT_TRAITS | {"problem", "table", "dragging"}

    def __init__(
        self,
        table: Table | State | None = None,
        response: str | None = None,
        predictors: Iterable[str] | None = None,
        *,
        tab: str | None = "KKT",
    ) -> None:
        if tab is not None:
            one_of(tab, _TABS, "tab")
        super().__init__(state_of(table, response, predictors))
        self._actions.speaker = self._tell
        self._told_at: Snapshot | None = None
        self._original = self.state.snapshot.original
        self.tabs = {
            "above": self._tabs("above", closable=True, bar=False),
            "beside": self._tabs("beside"),
            "below": self._tabs("below", closable=True),
        }
        if tab is not None:
            self.open_tab(tab if _TABS[tab].place == "beside" else "KKT")
            self.open_tab(tab)
        toolbar = self._adopt(Toolbar(self.state, list(self.tabs["above"].buttons.values())))
        self.panels = {name: classed(self._adopt(kind(self.state)), f"panel-{name}") for name, kind in _PANELS.items()}
        x, y, quantiles, error, units, controls = self.panels.values()
        charts = _box("charts", _box("column", x, y), _box("column", quantiles, error))
        panels = _box("panels", _box("left", charts, units), _box("right", controls, self.tabs["beside"]))
        status = classed(self._actions.message, "status")
        self._start(toolbar, self.tabs["above"], status, panels, self.tabs["below"])
        classed(self, "bench")

    def _tabs(self, place: str, **options: bool) -> Tabs:
        pages = {name: partial(self._page, entry) for name, entry in _TABS.items() if entry.place == place}
        return classed(self._adopt(Tabs(pages, None, **options)), place)

    def _page(self, entry: Entry) -> StateView:
        return entry.load()(self.state)

    def open_tab(self, name: str) -> Any:
        """Show a tab, and give its view."""
        return self.tabs[_TABS[one_of(name, _TABS, "tab")].place].select(name)

    def _tell(self, text: str, kind: str) -> None:
        """The status line is always there, so that a message never moves the charts under the pointer."""
        self._told_at = self.state.snapshot if text else None
        self._actions.message.value = paragraph(text, kind) if text else paragraph(*status_of(self.state.snapshot))
        show(self._actions.message, True)

    def _draw(self, changed: set[str]) -> None:
        now = self.state.snapshot
        if now is not self._told_at:  # a message outlives the redraw of the change that it is about
            self._say("")
        if now.original is not self._original:
            self._original = now.original
            self.tabs["above"].select(None)  # to show what was opened
