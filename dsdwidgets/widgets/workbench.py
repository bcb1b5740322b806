"""The workbench: edit, guess, fit, diagnose."""

from collections.abc import Iterable
from functools import partial

import ipywidgets as w

from ..histograms.table import Table
from ..state import State
from ..text import counted, shorten
from .bins_view import BinsView
from .cell_editor import PredictorEditor, ResponseEditor
from .controls import Controls
from .export_view import ExportView
from .import_view import ImportView
from .kkt_view import KKTView
from .landscape_view import LandscapeView
from .look import paragraph
from .parts import classed, columns, html, show
from .predict_view import PredictView
from .quantiles import ErrorView, QuantileView
from .scatter_view import ScatterView
from .summary_view import SummaryView
from .symmetry_view import SymmetryView
from .tabs import Tabs
from .toolbar import Toolbar
from .units_view import UnitsView
from .view import FIT_TRAITS, StateView

_TABS = {
    "KKT": KKTView,
    "SE landscape": LandscapeView,
    "All units": UnitsView,
    "Scatter": ScatterView,
    "Symmetry": SymmetryView,
    "Bins": BinsView,
    "Summary": SummaryView,
    "Predict": PredictView,
    "Open data": ImportView,
    "Save": ExportView,
}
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
        classed(self._message, "status")
        self._tabs = self._adopt(Tabs({name: partial(view, state) for name, view in _TABS.items()}, tab))
        toolbar, x, y, quantiles, error, controls = (
            self._adopt(view(state))
            for view in (Toolbar, PredictorEditor, ResponseEditor, QuantileView, ErrorView, Controls)
        )
        self._about = html()
        panels = columns(w.VBox([x, y]), w.VBox([quantiles, error]), w.VBox([controls, self._about]))
        self._start(toolbar, self._message, classed(panels, "three"), self._tabs)

    def _say(self, text: str, kind: str = "plain") -> None:
        """The status line is always there, so that a message never moves the charts under the pointer."""
        self._message.value = paragraph(text, kind) if text else self._status()
        show(self._message, True)

    def _draw(self, changed: set[str]) -> None:
        self._say("")
        notes = self.state.table.notes[:3] if len(self.state.predictors) <= 2 else ()
        self._about.value = "".join(paragraph(shorten(note, 160), "muted") for note in notes)

    def _status(self) -> str:
        state, fit = self.state, self.state.fit
        left_out = len(state.table) - len(state._design.rows)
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
