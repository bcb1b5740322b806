"""Tabs that wrap in a narrow window, and build each page when it is first shown."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import ipywidgets as w

from ...arguments import one_of
from ..building.layout import classed, mark_as
from ..view import View


class Tabs(View):
    """Without a `bar`, the owner chooses the pages itself."""

    def __init__(self, pages: Mapping[str, Callable[[], View]], first: str | None, *, bar: bool = True) -> None:
        super().__init__()
        self.builders, self.pages = pages, dict[str, View]()
        self.current: str | None = None
        self._buttons = {name: self._button(name, partial(self.select, name)) for name in pages if bar}
        self._bars = [classed(w.HBox(list(self._buttons.values())), "tabs")] if bar else []
        self.select(first)

    def select(self, name: str | None) -> Any:
        """Show a page and give its view, or show none."""
        if name is not None and one_of(name, self.builders, "tab") not in self.pages:
            self.pages[name] = self._adopt(self.builders[name](), reports_here=False)
        self.current = name
        for title, button in self._buttons.items():
            mark_as(button, "current", title == name)
        for title, page in self.pages.items():
            page.set_shown(title == name)
        self._lay_out(*self._bars, *self.pages.values())
        return None if name is None else self.pages[name]
