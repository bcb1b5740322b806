"""Tabs that wrap in a narrow window, and build each page when it is first shown."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import ipywidgets as w

from ...arguments import one_of
from ..parts import classed, mark_as
from ..view import View


class Tabs(View):
    def __init__(self, pages: Mapping[str, Callable[[], View]], first: str | None) -> None:
        super().__init__()
        self.builders, self.pages = pages, dict[str, View]()
        self._buttons = {name: self._button(name, partial(self.select, name)) for name in pages}
        self._bar = classed(w.HBox(list(self._buttons.values())), "tabs")
        self._lay_out(self._bar)
        if first is not None:
            self.select(first)

    def select(self, name: str) -> Any:
        one_of(name, self.builders, "tab")
        if name not in self.pages:
            self.pages[name] = self._adopt(self.builders[name](), reports_here=False)
        for title, button in self._buttons.items():
            mark_as(button, "current", title == name)
        for title, page in self.pages.items():
            page.set_shown(title == name)
        self._lay_out(self._bar, *self.pages.values())
        return self.pages[name]
