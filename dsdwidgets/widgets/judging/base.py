"""What the views that judge the whole table have in common."""

from __future__ import annotations

import numpy as np

from ...histograms.piecewise import Piecewise
from ...state import Snapshot, State
from ..background import Background
from ..charts.shapes import Path
from ..view import StateView

_MOST_PIECES = 100


def light_path(function: Piecewise) -> Path:
    """A function's graph. One with more pieces than a chart can show is taken at equal steps."""
    if len(function.levels) <= _MOST_PIECES:
        return function.path()
    t = np.linspace(0, 1, 2 * _MOST_PIECES + 1)
    return t, function(t)


class JudgingView(StateView):
    """A view whose work is on the whole table. It starts again when the data change, but not during a drag."""

    _follows = frozenset({"problem", "table", "unit", "dragging"})
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._background = Background(self._actions)
        self._judged: Snapshot | None = None

    def _draw(self, changed: set[str]) -> None:
        snapshot = self.state.snapshot
        if snapshot.dragging:
            return
        if self._judged is None or self._judged.data is not snapshot.data:
            self._judged = snapshot
            self._background.stop()
            self._say("")
            self._judge(snapshot)
        self._draw_unit()

    def _judge(self, snapshot: Snapshot) -> None:
        """Forget the results for the old data, and start `_background` on the new."""

    def _draw_unit(self) -> None:
        """Show whatever depends on the selected unit, with or without results."""

    @property
    def _is_current(self) -> bool:
        """Whether results are for the data on view. Ones that arrive during a drag are not."""
        return self._judged is not None and self._judged.data is self.state.snapshot.data
