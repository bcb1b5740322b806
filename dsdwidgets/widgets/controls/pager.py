"""Buttons for paging through a long list: ◀ 11–20 of 36 ▶"""

from collections.abc import Callable
from functools import partial

import ipywidgets as w

from ..building.actions import Actions
from ..building.layout import html, show


class Pager(w.HBox):
    def __init__(self, actions: Actions, size: int, on_change: Callable[[], object]) -> None:
        self._size, self._page, self._on_change = size, 0, on_change
        self._back = actions.button("◀", partial(self._change_page, -1), "Previous page", "small")
        self._forward = actions.button("▶", partial(self._change_page, 1), "Next page", "small")
        self._label = html("", "fixed")
        super().__init__([self._back, self._label, self._forward], _dom_classes=["dsd-tight", "dsd-fixed"])

    def _change_page(self, step: int) -> None:
        self._page += step
        self._on_change()

    def reveal(self, index: int) -> None:
        self._page = index // self._size

    def items(self, count: int) -> range:
        """The current page's share of `count` items."""
        self._page = max(min(self._page, (count - 1) // self._size), 0)
        items = range(self._page * self._size, min((self._page + 1) * self._size, count))
        self._label.value = f"{items.start + 1:,}–{items.stop:,} of {count:,}"
        self._back.disabled, self._forward.disabled = items.start == 0, items.stop == count
        show(self, count > self._size)
        return items
