"""The response's limits and the band's level, which Predict and the downloads share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary, WeakSet

import ipywidgets as w

from ..arguments import checked_limits
from ..errors import DataError
from ..histograms.table import Table
from ..models.base import Limits
from ..state import State
from ..text import exact, shorten
from .actions import Actions
from .parts import text_box

_LEVELS = [("50%", 0.5), ("80%", 0.8), ("90%", 0.9), ("95%", 0.95)]


@dataclass(frozen=True)
class Options:
    """How to predict. The limits hold for one `response` of one table."""

    level: float = 0.9
    limits: Limits | None = None
    table: Table | None = None  # as it was opened
    response: str = ""


_CHOSEN: WeakKeyDictionary[State, Options] = WeakKeyDictionary()
_ROWS: WeakSet[OptionsRow] = WeakSet()


def options_for(state: State) -> Options:
    """What the user last chose for this state, less any limits that were for another variable."""
    options, snapshot = _CHOSEN.get(state, Options()), state.snapshot
    if options.table is snapshot.original and options.response == snapshot.response:
        return options
    return Options(options.level, None, snapshot.original, snapshot.response)


class OptionsRow(w.HBox):
    """Controls for a state's `Options`. A change calls `changed` for every row of that state."""

    def __init__(self, state: State, actions: Actions, changed: Callable[[], object]) -> None:
        self.state, self.changed = state, changed
        hint = "The response's {} possible value. Predictions are clipped to it."
        self._boxes = [
            text_box("Limits", "130px", placeholder="none", tooltip=hint.format("lowest")),
            text_box("to", "106px", placeholder="none", tooltip=hint.format("highest")),
        ]
        self._level = w.Dropdown(description="Band", options=_LEVELS, value=options_for(state).level)
        for box in self._boxes:
            actions.on(box, lambda _: self._set_limits())
        actions.on(self._level, lambda level: self._choose(replace(options_for(state), level=level)))
        self._shown: Options | None = None
        super().__init__([*self._boxes, self._level], _dom_classes=["dsd-row"])
        _ROWS.add(self)

    def _set_limits(self) -> None:
        low, high = (_limit(box.value) for box in self._boxes)
        checked_limits((low, high))
        self._choose(replace(options_for(self.state), limits=None if low is None and high is None else (low, high)))

    def _choose(self, options: Options) -> None:
        _CHOSEN[self.state] = options
        for row in list(_ROWS):
            if row.state is self.state and row.comm is not None:
                row.changed()

    def refresh(self) -> Options:
        """Show the state's options, and give them. Refused text stays in its box until they change."""
        options = options_for(self.state)
        if self._shown is None or (options.limits, options.response) != (self._shown.limits, self._shown.response):
            for box, limit in zip(self._boxes, options.limits or (None, None), strict=True):
                box.value = "" if limit is None else exact(limit)
        self._shown, self._level.value = options, options.level
        return options


def _limit(text: str) -> float | None:
    try:
        return float(text.replace("−", "-")) if text.strip() else None
    except ValueError:
        raise DataError(f"The limit {shorten(text)!r} is not a number. Type one such as 99.5, or nothing.") from None
