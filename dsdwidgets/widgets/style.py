"""The style sheet, as a widget."""

from __future__ import annotations

from typing import ClassVar
from weakref import WeakSet

import ipywidgets as w

from .bundle import style_sheet
from .parts import close_all


class StyleSheet(w.HTML):
    """All views share one, so that it is sent once. It closes with the last of them."""

    _current: ClassVar[StyleSheet | None] = None

    def __init__(self) -> None:
        self.users: WeakSet[w.Widget] = WeakSet()
        super().__init__(f"<style>{style_sheet()}</style>", layout={"display": "none"})

    @classmethod
    def lend_to(cls, view: w.Widget) -> StyleSheet:
        if cls._current is None or cls._current.comm is None:
            cls._current = cls()
        cls._current.users.add(view)
        return cls._current

    def take_back_from(self, view: w.Widget) -> None:
        self.users.discard(view)
        close_all(self)

    @property
    def is_shared(self) -> bool:
        return bool(self.users)
