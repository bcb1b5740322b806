"""The symmetry explorer, able to take X and the coefficients from the user's own work."""

import ipywidgets as w

from ...errors import DataError
from ...histograms.histogram import Histogram
from ...models.guessing import round_up
from ...models.symmetry import PREDICTION, TERM, Result
from ...state import State
from ...text import shorten
from ..workbench.scene import unit_label
from .symmetry import SymmetryExplorer


class UnitSymmetryExplorer(SymmetryExplorer):
    """It takes copies, so nothing that is done in it changes the `state`."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._taken: Histogram | None = None  # the X that `_origin` describes
        self._origin = "", PREDICTION
        super().__init__()

    def _buttons_for_x(self) -> list[w.Button]:
        own = self._button("your unit", self.take_unit, "Take X and the coefficients from the workbench's unit")
        return [*super()._buttons_for_x(), own]

    def take_unit(self) -> None:
        """Show the predictor and the unit on view, with the coefficients that the workbench describes."""
        now, name = self._state.snapshot, self._state.predictor
        x, unit = now.table[now.unit, name], unit_label(now, 40)
        if x is None:
            raise DataError(f"Unit {unit} has no histogram of {shorten(name)}. Choose another unit.")
        guess, k = now.described_guess, now.predictors.index(name)
        words = f"X is {shorten(name)} in unit {unit}. "
        self._taken, self._origin = x, (words, PREDICTION)
        if len(now.predictors) > 1:
            self._origin = f"{words}This is only its term in Ŷ, to which the other predictors add theirs. ", TERM
        # The tracks start afresh, since the data may be on any scale.
        self._usual_top = round_up(1.5 * max(guess.alpha[k], guess.beta[k]) or 2)
        self._top = self._reach = 0.0
        self._drawn = (None,)
        with self.hold_trait_notifications():
            self.histogram, self.alpha, self.beta, self.gamma = x, guess.alpha[k], guess.beta[k], guess.gamma
        self._refresh()

    def _introduction(self) -> tuple[str, Result]:
        return self._origin if self.histogram == self._taken else super()._introduction()
