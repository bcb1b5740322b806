"""The workbench: edit, guess, fit, diagnose."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import ipywidgets as w

from ...histograms.table import Table
from ...state import State
from ...text import counted, shorten
from ..catalogue import VIEWS, Entry
from ..controls.tabs import Tabs
from ..look import paragraph
from ..parts import classed, columns, html, show
from ..view import FIT_TRAITS, StateView
from .controls import Controls
from .curves import ErrorView, QuantileView
from .editors import PredictorEditor, ResponseEditor
from .toolbar import Toolbar

_WELCOME = (
    "Drag α, β and γ until the orange guess lies on the blue data, then press Fit. "
    "Drag a ◆ edge or a ● bar top to edit a histogram. Hover over a symbol for its meaning."
)


def state_of(table: Table | State | None, response: str | None, predictors: Iterable[str] | None) -> State:
    if not isinstance(table, State):
        return State(table, response, predictors)
    if response is not None or predictors is not None:
        table.choose(response or table.response, predictors)
    return table


class Workbench(StateView):
    """Edit the histograms, drag α, β and γ, press Fit, and read the diagnostics.

    `table` is a `Table`, or a `State` to share with other views; with none, the hematocrit data.
    `tab` names the tab to open first, or None for none.
    """

    _follows = FIT_TRAITS | {"problem", "table"}

    def __init__(
        self,
        table: Table | State | None = None,
        response: str | None = None,
        predictors: Iterable[str] | None = None,
        *,
        tab: str | None = "KKT",
    ) -> None:
        super().__init__(state := state_of(table, response, predictors))
        classed(self._actions.message, "status")
        self._actions.speaker = self._tell
        pages = {entry.tab: partial(self._page, entry) for entry in VIEWS if entry.tab}
        self.tabs = self._adopt(Tabs(pages, tab))
        toolbar, x, y, quantiles, error, controls = (
            self._adopt(view(state))
            for view in (Toolbar, PredictorEditor, ResponseEditor, QuantileView, ErrorView, Controls)
        )
        self._about = html()
        panels = columns(w.VBox([x, y]), w.VBox([quantiles, error]), w.VBox([controls, self._about]))
        self._start(toolbar, self._actions.message, classed(panels, "three"), self.tabs)

    def _page(self, entry: Entry) -> StateView:
        return entry.load()(self.state)

    def open_tab(self, name: str) -> Any:
        """Show a tab, and give its view."""
        return self.tabs.select(name)

    def _tell(self, text: str, kind: str) -> None:
        """The status line is always there, so that a message never moves the charts under the pointer."""
        self._actions.message.value = paragraph(text, kind) if text else self._status()
        show(self._actions.message, True)

    def _draw(self, changed: set[str]) -> None:
        self._say("")
        notes = self.state.table.notes[:3] if len(self.state.predictors) <= 2 else ()
        self._about.value = "".join(paragraph(shorten(note, 160), "muted") for note in notes)

    def _status(self) -> str:
        state, fit = self.state, self.state.fit
        left_out = len(state.table) - len(state.snapshot.design.rows)
        missing = f" {counted(left_out, 'unit')} left out for a missing cell." * bool(left_out)
        if fit is None:
            return paragraph(_WELCOME + missing, "muted")
        if state.fit_is_stale:
            return paragraph("The data have changed, so the fit is stale. Press Fit again, or undo." + missing, "bad")
        if fit.omega is None or len(fit.design.rows) == 1:
            return paragraph(" ".join(fit.notes[bool(left_out) :][:1]) + missing, "bad")
        relations = "; ".join(f"{name}: {relation}" for name, relation in list(fit.relations.items())[:6])
        verdict = f"KKT conditions {'met' if fit.kkt.satisfied else 'NOT met'}" + ", but the optimum is not unique" * (
            not fit.unique
        )
        return paragraph(
            f"Fitted {counted(len(fit.design.rows), 'unit')}. Ω = {fit.omega:.3f}; {verdict}. "
            f"Relation with {relations}.{missing}"
        )
