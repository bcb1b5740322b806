"""Predictions for the units that have no response."""

import ipywidgets as w
import numpy as np

from ...models.guessing import Guess
from ...models.unit import UnitCurves
from ...state import State
from ...text import on_scale, shorten, text_table_html
from ..controls.pager import Pager
from ..look import STALE, paragraph
from ..parts import html, row
from ..view import FIT_TRAITS, StateView

_LEVELS = {"minimum": 0, "lower quartile": 0.25, "median": 0.5, "upper quartile": 0.75, "maximum": 1}
_INTRO = (
    "A unit with no response takes no part in the fit, but gets a prediction. Add one here and drag its "
    "predictors into shape, or add a file of them under Open data. Save has the predicted bins as CSV."
)


class PredictView(StateView):
    """Add units that have predictors only, and read what the best fit predicts for them."""

    _follows = FIT_TRAITS | {"problem", "table"}
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._name = w.Text(placeholder="new unit's name", layout={"width": "150px"})
        add = self._button("Add a unit to predict", self._add, "It starts with the selected unit's predictors")
        self._pager, self._table = Pager(self._actions, 12, self._redraw), html("", "scroll", "predictions")
        self._start(
            html(paragraph(_INTRO, "muted")), row(self._name, add, self._pager), self._actions.message, self._table
        )

    def _add(self) -> None:
        state = self.state
        state.add_unit(
            self._name.value.strip() or None, {name: state.table[state.unit, name] for name in state.predictors}
        )
        self._name.value = ""

    def _draw(self, changed: set[str]) -> None:
        state, fit = self.state, self.state.fit
        new = np.flatnonzero(state.table[state.response].counts == 0)
        page = new[self._pager.items(len(new))]
        if not new.size or fit is None:
            self._table.value = paragraph("Press Fit to predict them." if new.size else "Every unit has a response.")
            return
        rows = []
        for index in page:
            predicted = UnitCurves(state.snapshot.design, index).histogram_under(Guess.of(fit))
            values = [predicted.mean, *predicted.quantile(list(_LEVELS.values()))] if predicted else []
            cells = [on_scale(value, state.snapshot.sums.spread) for value in values] or [
                "lacks a predictor",
                *[""] * len(_LEVELS),
            ]
            rows.append([shorten(state.table.units[index]), *cells])
        stale = STALE * state.fit_is_stale
        self._table.value = stale + text_table_html([f"predicted {shorten(state.response)}", "mean", *_LEVELS], rows)
