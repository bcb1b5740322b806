"""The workbench: edit, guess, fit, diagnose."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import ipywidgets as w

from ...arguments import as_list, one_of
from ...histograms.table import Table
from ...io.files import File
from ...state import State
from ..building.layout import classed, mark_as
from ..building.script_widget import ScriptMessage, listen
from ..catalogue import VIEWS
from ..controls.tabs import Tabs
from ..view import StateView
from .screen import CONTROLS, LiveView
from .tour import tour_of, words_from

_TABS = {entry.tab: entry for entry in VIEWS if entry.tab}
_KERNEL_PANELS = [name for name, entry in _TABS.items() if entry.module != "workbench.views"]
_CHARTS = ("x", "y", "quantiles", "centres", "widths", "leans", "units")
_CHOICES = ("toolbar", "unit", "status", *_CHARTS, *CONTROLS, *_TABS)
_STANDS_FOR = {"toolbar": ("problem", "data", "history", "unit"), "units": ("All units",)}


def state_of(table: Table | State | None, response: str | None, predictors: Iterable[str] | None) -> State:
    if not isinstance(table, State):
        return State(table, response, predictors)
    if response is not None or predictors is not None:
        table.choose(response or table.response, predictors)
    return table


class Workbench(LiveView):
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
        The panel to open first, such as "SE landscape" or "Summary". The default opens the plots of centre, width and
        lean, and Fit then shows the KKT conditions under the sliders. `open_tab("KKT")` opens their own panel.
    show : list of str, optional
        Only these parts. Bars: "toolbar", "unit" (its menu alone), "status". Charts: "x", "y", "quantiles", "centres",
        "widths", "leans" ("parts" is those three), "error", "units". Controls: "equation", "se", "alpha", "beta",
        "gamma", "switches", "fit", "hint", "reset". And any panel, by its name.
    tour : str or Path, optional
        A TOML file of other words for the tour, such as a translation.

    Examples
    --------
    >>> bench = dsd.Workbench(dsd.datasets.weather(), "humid", ["temp", "dewp"])
    >>> round(bench.state.solve().omega, 3)
    0.93
    >>> simple = dsd.Workbench(show=["quantiles", "alpha", "se"])
    """

    _follows = frozenset({"problem"})

    def __init__(
        self,
        table: Table | State | None = None,
        response: str | None = None,
        predictors: Iterable[str] | None = None,
        *,
        tab: str | None = "KKT",
        show: Iterable[str] | None = None,
        tour: File | None = None,
    ) -> None:
        if tab is not None:
            one_of(tab, _TABS, "tab")
        self._is_whole = show is None
        self._chosen = {one_of(name, _CHOICES, "part") for name in as_list(_CHOICES if show is None else show, "parts")}
        self._tour_words = words_from(tour)
        super().__init__(state_of(table, response, predictors))
        # If `show` names panels, the first opens at once. Open data and Save do not, since they would cover the rest.
        openable = [name for name in self._panels.builders if name not in ("Open data", "Save")]
        if tab in self._chosen and tab != "KKT":
            self._open(tab)
        elif tab is not None and openable and not self._is_whole:
            self._open(openable[0])

    def _build(self) -> list[w.Widget]:
        self._original = self.state.snapshot.original
        self._views_of_browser_panels: dict[str, StateView] = {}
        panels = {name: partial(self._view_for, name) for name in _KERNEL_PANELS if name in self._chosen}
        self._panels = classed(self._adopt(Tabs(panels, None, bar=False)), "panels")
        sections = [each for name in sorted(self._chosen) for each in _STANDS_FOR.get(name, [name])]
        sections += ["exercise", "options"] if self._is_whole else ["exercise"]
        screen = self._screen(sections, is_whole=self._is_whole, kernel_panels=list(panels))
        screen.tour_label = self._tour_words["labels"]["start"] if self._is_whole else ""
        listen(screen, self._actions, self._receive)
        box = classed(w.Box([screen, self._panels]), "screen")
        mark_as(box, "whole", self._is_whole)
        return [box]

    def _view_for(self, name: str) -> Any:
        return _TABS[name].load()(self.state)

    def _receive(self, message: ScriptMessage) -> None:
        if "panel" in message:
            self._open(message["panel"])
        elif "tour" in message:
            self.screen.send({"to": message["sender"], "tour": tour_of(self._tour_words)})
        else:
            mark_as(self.outermost, "projector", message["projector"])

    def _open(self, name: str) -> Any:
        self.screen.panel = name
        return self._panels.select(name if name in _KERNEL_PANELS else None)

    def open_tab(self, name: str) -> Any:
        """Show a panel, and give its view."""
        view = self._open(one_of(name, sorted(_TABS.keys() & self._chosen), "tab"))
        # A panel that the browser draws has no view in Python. Give a separate view that shows the same.
        if view is None and name not in self._views_of_browser_panels:
            self._views_of_browser_panels[name] = self._adopt(self._view_for(name))
        return view or self._views_of_browser_panels[name]

    def _draw(self, changed: set[str]) -> None:
        original = self.state.snapshot.original
        if original is not self._original and self.screen.panel == "Open data":
            self._open("")  # to show what was opened
        self._original = original
