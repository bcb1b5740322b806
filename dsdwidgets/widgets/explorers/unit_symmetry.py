"""The symmetry explorer, able to take X and the coefficients from the user's own work."""

import ipywidgets as w

from ...errors import DataError
from ...histograms.histogram import Histogram
from ...models.guessing import round_up
from ...state import State
from ...text import shorten
from .symmetry import SymmetryExplorer


class UnitSymmetryExplorer(SymmetryExplorer):
    """It takes copies, so nothing that is done in it changes the `state`."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._predictor = state.predictors[0]
        self._taken: Histogram | None = None  # the X that `_origin` describes
        self._origin = ""
        super().__init__()

    def _buttons_for_x(self) -> list[w.Button]:
        own = self._button("your unit", self.take_unit, "Take X and the coefficients from the workbench's unit")
        return [*super()._buttons_for_x(), own]

    def take_unit(self, predictor: str | None = None) -> None:
        """Show a predictor of the unit on view, by default the one last taken, with the workbench's coefficients."""
        now, name = self._state.snapshot, predictor or self._predictor
        self._predictor = name = name if name in now.predictors else now.predictors[0]
        x, unit = now.table[now.unit, name], shorten(now.unit)
        if x is None:
            raise DataError(f"Unit {unit} has no histogram of {shorten(name)}. Choose another unit.")
        guess, k = now.described_guess, now.predictors.index(name)
        self._taken, self._origin = x, f"X is {shorten(name)} in unit {unit}. "
        if len(now.predictors) > 1:
            self._origin += "Ŷ here leaves out the other predictors. "
        # The tracks start afresh, since the data may be on any scale.
        self._top, self._reach = round_up(1.5 * max(guess.alpha[k], guess.beta[k]) or 2), 0.0
        self._drawn = (None,)
        with self.hold_trait_notifications():
            self.histogram, self.alpha, self.beta, self.gamma = x, guess.alpha[k], guess.beta[k], guess.gamma
        self._refresh()

    def _introduction(self) -> str:
        return self._origin if self.histogram == self._taken else ""
