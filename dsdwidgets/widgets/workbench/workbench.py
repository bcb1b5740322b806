"""The workbench: edit, guess, fit, diagnose."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import ipywidgets as w

from ...arguments import as_list, one_of
from ...histograms.table import Table
from ...state import Snapshot, State
from ..catalogue import VIEWS, Entry
from ..controls.tabs import Tabs
from ..look import paragraph
from ..parts import classed, mark_as
from ..parts import show as set_visible
from ..view import FIT_TRAITS, StateView
from .controls import PARTS, Controls
from .curves import ErrorView, QuantileView
from .editors import PredictorEditor, ResponseEditor
from .exercise import ExerciseBar
from .status import status_of
from .toolbar import Toolbar, UnitPicker
from .units import UnitStrip

_TABS = {entry.tab: entry for entry in VIEWS if entry.tab}
_PANELS = {
    "x": PredictorEditor,
    "y": ResponseEditor,
    "quantiles": QuantileView,
    "error": ErrorView,
    "units": UnitStrip,
}
_CHOICES = ("toolbar", "unit", "status", *_PANELS, *PARTS, *_TABS)


def state_of(table: Table | State | None, response: str | None, predictors: Iterable[str] | None) -> State:
    if not isinstance(table, State):
        return State(table, response, predictors)
    if response is not None or predictors is not None:
        table.choose(response or table.response, predictors)
    return table


def _box(name: str, *children: w.Widget | None) -> w.Box | None:
    """Of those children that are there, if any is."""
    present = [child for child in children if child is not None]
    return classed(w.Box(present), name) if present else None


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
    show : list of str, optional
        Only these parts. Bars: "toolbar", "unit" (its menu alone), "status". Charts: "x", "y", "quantiles", "error",
        "units". Controls: "equation", "se", "alpha", "beta", "gamma", "switches", "fit", "hint", "reset". And any
        tab, by its name.

    Examples
    --------
    >>> bench = dsd.Workbench(dsd.datasets.weather(), "humid", ["temp", "dewp"])
    >>> round(bench.state.solve().omega, 3)
    0.93
    >>> simple = dsd.Workbench(show=["quantiles", "alpha", "se"])
    """

    _follows = FIT_TRAITS | {"problem", "table", "dragging"}

    def __init__(
        self,
        table: Table | State | None = None,
        response: str | None = None,
        predictors: Iterable[str] | None = None,
        *,
        tab: str | None = "KKT",
        show: Iterable[str] | None = None,
    ) -> None:
        if tab is not None:
            one_of(tab, _TABS, "tab")
        self._chosen = {one_of(name, _CHOICES, "part") for name in as_list(_CHOICES if show is None else show, "parts")}
        super().__init__(state_of(table, response, predictors))
        self._actions.speaker = self._tell
        self._told_at: Snapshot | None = None
        self._original = self.state.snapshot.original
        self.tabs: dict[str, Tabs] = {}
        self._add_tabs("above", closable=True, bar="toolbar" not in self._chosen)
        self._add_tabs("beside")
        self._add_tabs("below", closable=True)
        if tab is not None:
            self._open_first_tabs(tab, everything=show is None)
        self.panels = {name: self._panel(name, kind) for name, kind in _PANELS.items() if name in self._chosen}
        if self._chosen.intersection(PARTS):
            self.panels["controls"] = controls = self._panel("controls", Controls)
            controls.panel.update(hidden=[name for name in PARTS if name not in self._chosen])
        self._start(*self._rows())
        mark_as(classed(self, "bench"), "chosen", show is not None)

    def _panel(self, name: str, kind: type[StateView]) -> Any:
        return classed(self._adopt(kind(self.state)), f"panel-{name}")

    def _add_tabs(self, place: str, **options: bool) -> None:
        entries = [entry for name, entry in _TABS.items() if entry.place == place and name in self._chosen]
        if entries:
            pages = {entry.tab: partial(self._page, entry) for entry in entries}
            self.tabs[place] = classed(self._adopt(Tabs(pages, None, **options)), place)

    def _open_first_tabs(self, tab: str, everything: bool) -> None:
        """The panel beside the charts starts open. So does the one below, where only a few tabs were chosen."""
        for place in ("beside",) if everything else ("beside", "below"):
            if place in self.tabs:
                self.tabs[place].select(next(iter(self.tabs[place].builders)))
        if tab in self._chosen:
            self.open_tab(tab)

    def _rows(self) -> list[w.Widget]:
        top: w.Widget | None = None
        if "toolbar" in self._chosen:
            file_buttons = list(self.tabs["above"].buttons.values()) if "above" in self.tabs else []
            top = self._adopt(Toolbar(self.state, file_buttons))
        elif "unit" in self._chosen:
            top = self._adopt(UnitPicker(self.state))
        panel, tabs = self.panels.get, self.tabs.get
        editors, curves = _box("column", panel("x"), panel("y")), _box("column", panel("quantiles"), panel("error"))
        left = _box("left", _box("charts", editors, curves), panel("units"))
        right = _box("right", panel("controls"), tabs("beside"))
        exercise, status = self._adopt(ExerciseBar(self.state)), classed(self._actions.message, "status")
        rows = (top, tabs("above"), exercise, status, _box("panels", left, right), tabs("below"))
        return [row for row in rows if row is not None]

    def _page(self, entry: Entry) -> StateView:
        return entry.load()(self.state)

    def open_tab(self, name: str) -> Any:
        """Show a tab, and give its view."""
        return self.tabs[_TABS[one_of(name, _TABS.keys() & self._chosen, "tab")].place].select(name)

    def _tell(self, text: str, kind: str) -> None:
        """The status line is always there, so that a message never moves the charts under the pointer."""
        self._told_at = self.state.snapshot if text else None
        self._actions.message.value = paragraph(text, kind) if text else paragraph(*status_of(self.state.snapshot))
        set_visible(self._actions.message, bool(text) or "status" in self._chosen)

    def _draw(self, changed: set[str]) -> None:
        now = self.state.snapshot
        if now is not self._told_at:  # a message outlives the redraw of the change that it is about
            self._say("")
        if now.original is not self._original:
            self._original = now.original
            if "above" in self.tabs:
                self.tabs["above"].select(None)  # to show what was opened
