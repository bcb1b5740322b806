"""The style sheet, as a widget."""

from __future__ import annotations

from typing import Any, ClassVar
from weakref import WeakSet

import ipywidgets as w

from .bundle import style_sheet
from .widget_tree import close_all

# Sent in advance, since a kernel that is gone can send nothing. hosts.css keeps it hidden until then.
_NO_KERNEL = (
    '<p role="alert"><b>This view’s Python kernel is gone,</b> so its controls are turned off. '
    "To use it, run the notebook’s cells again.</p>"
)


def _content() -> str:
    return f"<style>{style_sheet()}</style>{_NO_KERNEL}"


class StyleSheet(w.HTML):
    """All views share one, so that it is sent once. It closes with the last of them."""

    _current: ClassVar[StyleSheet | None] = None

    def __init__(self) -> None:
        self.users: WeakSet[w.Widget] = WeakSet()
        super().__init__(_content(), _dom_classes=["dsd-no-kernel-note"])

    def get_state(self, key: Any = None, drop_defaults: bool = False) -> dict[str, Any]:
        """A page asks for the whole state when it is reloaded, and then gets the styles as they now are."""
        return super().get_state(key, drop_defaults) | ({"value": _content()} if key is None else {})

    @classmethod
    def acquire(cls, view: w.Widget) -> StyleSheet:
        """The shared style sheet, which stays open until this view and all others have released it."""
        if cls._current is None or cls._current.comm is None:
            cls._current = cls()
        cls._current.users.add(view)
        return cls._current

    def release(self, view: w.Widget) -> None:
        self.users.discard(view)
        close_all(self)  # which does nothing while `is_shared`

    @property
    def is_shared(self) -> bool:
        return bool(self.users)
