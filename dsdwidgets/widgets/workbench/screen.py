"""A view that the browser draws: all of the workbench's screen, or some of its sections."""

from collections.abc import Iterable
from typing import ClassVar

import ipywidgets as w
import traitlets

from ...state import State
from ..building.layout import classed
from ..building.script_widget import ScriptWidget, synced
from ..view import StateView
from .link import Link

CONTROLS = ("equation", "se", "alpha", "beta", "gamma", "switches", "fit", "hint", "reset")


class Screen(ScriptWidget):
    """workbench/screen.js says what the traits mean."""

    # A reference, and not just an id: Colab gives an output only the widgets that its view refers to.
    link = synced(traitlets.Instance(Link)).tag(**w.widget_serialization)
    sections = synced(traitlets.List(traitlets.Unicode()))
    is_whole = synced(traitlets.Bool())
    kernel_panels = synced(traitlets.List(traitlets.Unicode()))
    panel = synced(traitlets.Unicode())  # the name of the open panel, or "" for the default one
    tour_label = synced(traitlets.Unicode())  # "" for no tour


class LiveView(StateView):
    """Shows the sections that `_shows` names."""

    _shows: ClassVar[tuple[str, ...]] = ()
    _follows = frozenset[str]()

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self.link = Link.join(self.state, self)
        self._start(*self._build())
        classed(self, "bench")

    def _build(self) -> list[w.Widget]:
        return [classed(w.Box([self._screen(self._shows)]), "screen")]

    def _screen(self, sections: Iterable[str], **traits: object) -> Screen:
        self.screen = Screen("workbench/link.js", "live", link=self.link, sections=list(sections), **traits)
        return self.screen

    def close(self) -> None:
        if self.comm is not None and hasattr(self, "link"):
            self.link.leave(self)
        super().close()
