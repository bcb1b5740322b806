"""Controls for the response's limits and the prediction band's level."""

import ipywidgets as w

from ...errors import DataError
from ...state import State
from ...text import exact, shorten
from ..building.layout import offer, row, text_box
from ..view import StateView

_LEVELS = (0.5, 0.8, 0.9, 0.95)


class PredictionControls(StateView):
    """Refused text stays in its box until the state's limits change."""

    _follows = frozenset({"problem", "limits", "band_level"})

    def __init__(self, state: State) -> None:
        super().__init__(state)
        hint = "The response's {} possible value. Predictions are clipped to it."
        self._boxes = [
            text_box("Limits", "130px", placeholder="none", tooltip=hint.format("lowest")),
            text_box("to", "106px", placeholder="none", tooltip=hint.format("highest")),
        ]
        for box in self._boxes:
            self._on(box, lambda _: self._set_limits())
        self._level = self._on(w.Dropdown(description="Band"), lambda level: setattr(state, "band_level", level))
        self._start(row(*self._boxes, self._level))

    def _set_limits(self) -> None:
        low, high = (_limit(box.value) for box in self._boxes)
        self.state.limits = low, high

    def _draw(self, changed: set[str]) -> None:
        if changed & {"problem", "limits"}:
            for box, limit in zip(self._boxes, self.state.limits or (None, None), strict=True):
                box.value = "" if limit is None else exact(limit)
        levels = sorted({*_LEVELS, self.state.band_level})
        offer(self._level, [(f"{100 * level:g}%", level) for level in levels], self.state.band_level)


def _limit(text: str) -> float | None:
    try:
        return float(text.replace("−", "-")) if text.strip() else None
    except ValueError:
        raise DataError(f"The limit {shorten(text)!r} is not a number. Type one such as 99.5, or nothing.") from None
