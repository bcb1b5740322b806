"""What a state's views share but do not save: the band's level, the response's limits and the units' groups."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary, WeakMethod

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
    """How to predict and to judge. The groups hold for one table, and the limits for one `response` of it."""

    level: float = 0.9
    limits: Limits | None = None
    grouping: str = ""  # a title from `groupings`
    table: Table | None = None  # as it was opened
    response: str = ""


_CHOSEN: WeakKeyDictionary[State, Options] = WeakKeyDictionary()
_LISTENERS: WeakKeyDictionary[State, list[WeakMethod]] = WeakKeyDictionary()


def options_for(state: State) -> Options:
    """What the user last chose for this state, less whatever was for another table or variable."""
    options, snapshot = _CHOSEN.get(state, Options()), state.snapshot
    if options.table is not snapshot.original:
        return Options(options.level, table=snapshot.original, response=snapshot.response)
    if options.response != snapshot.response:
        return replace(options, limits=None, response=snapshot.response)
    return options


def choose(state: State, **changes: Any) -> None:
    """Change some of a state's options, and tell its listeners."""
    _CHOSEN[state] = replace(options_for(state), **changes)
    for listener in _LISTENERS.get(state, []):
        if method := listener():
            method()


def listen(state: State, method: Callable[[], object]) -> None:
    """Call a bound method whenever the state's options are changed. That does not keep its object alive."""
    _LISTENERS[state] = [*(each for each in _LISTENERS.get(state, []) if each()), WeakMethod(method)]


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
        actions.on(self._level, lambda level: choose(state, level=level))
        self._shown: Options | None = None
        super().__init__([*self._boxes, self._level], _dom_classes=["dsd-row"])
        listen(state, self._options_changed)

    def _set_limits(self) -> None:
        low, high = (_limit(box.value) for box in self._boxes)
        checked_limits((low, high))
        choose(self.state, limits=None if low is None and high is None else (low, high))

    def _options_changed(self) -> None:
        if self.comm is not None:
            self.changed()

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
