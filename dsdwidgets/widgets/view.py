"""What every view is built on. Names with an underscore here are for subclasses."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, ClassVar, TypeVar

import ipywidgets as w

from ..errors import DataError
from ..state import Snapshot, State
from ..state.thread_lock import with_lock
from .building.actions import Actions
from .building.layout import show
from .building.pacing import USUAL_PACE, Pacer
from .building.style import StyleSheet
from .building.widget_tree import close_all, close_held, descendants
from .notebook.cell_output import CellBox

_View = TypeVar("_View", bound="View")

GUESS_TRAITS = frozenset({"alpha", "beta", "gamma"})
FIT_TRAITS = frozenset({"fit", "fit_is_stale"})
EVERYTHING = frozenset(
    {*GUESS_TRAITS, *FIT_TRAITS, "moved_since_fit", "problem", "table", "unit", "predictor"}
    | {"auto_gamma", "auto_fit", "carry_gamma", "band_level", "limits", "groups"}
)


def checked_state(state: State | None) -> State:
    if not isinstance(state, State | None):
        raise DataError(f"A view needs a State, not {type(state).__name__}. Make one with dsd.State(table).")
    return state or State()


class View(CellBox):
    """A panel that works alone in a cell, or inside another."""

    _pace: ClassVar[float] = USUAL_PACE  # the shortest time between two redraws, in seconds

    def __init__(self) -> None:
        self._style: StyleSheet | None = StyleSheet.acquire(self)
        super().__init__(_dom_classes=["dsd"])
        self.parent_view: View | None = None
        self.subviews: list[View] = []
        self._actions = Actions(self._place_message)
        self._pacer = Pacer(self._refresh, self._pace)
        self._shown = True

    def _lay_out(self, *children: w.Widget) -> None:
        """Show these widgets. The line for messages is added after them, unless it is already among them."""
        with self.hold_sync():
            self.children = children if self._style is None else (*children, self._style)
            if self._actions.has_message:
                self._place_message(self._actions.message)
            if not self.is_suspended:
                # The shared style sheet is suspended if all the other views that use it are.
                self._resume_contents()

    def _place_message(self, message: w.HTML) -> None:
        if message not in descendants(self):
            self.children = (*self.children, message)

    def _adopt(self, subview: _View, *, reports_here: bool = True) -> _View:
        """Make another view a subview of this one, so that it is hidden, suspended and closed with it.

        With `reports_here`, its messages appear on this view's line, and not on a line of its own.
        """
        subview.move_into(self, self._actions if reports_here else None)
        self.subviews.append(subview)
        return subview

    def move_into(self, parent: View, reports_to: Actions | None) -> None:
        self.parent_view = parent
        self._let_parent_suspend_it()
        if reports_to is not None:
            self._actions.show_message = reports_to.say
        if self._style is not None:  # the parent's style sheet applies to this view too
            self.children = tuple(child for child in self.children if child is not self._style)
            self._style.release(self)
            self._style = None

    @property
    def figures(self) -> tuple[Any, ...]:
        """The bqplot Figures in this view, in their order on the screen. A panel has none until it is first opened."""
        bqplot = sys.modules.get("bqplot")  # it is slow to import, and until it is imported there can be no figure
        if bqplot is None:
            return ()
        return tuple(each for each in descendants(self) if isinstance(each, bqplot.Figure))

    @property
    def is_visible(self) -> bool:
        return not (self.is_hidden or self.is_suspended)

    @property
    def is_hidden(self) -> bool:
        return not self._shown or (self.parent_view is not None and self.parent_view.is_hidden)

    @property
    def outermost(self) -> View:
        return self if self.parent_view is None else self.parent_view.outermost

    def set_shown(self, shown: bool) -> None:
        self._shown = shown
        show(self, shown)
        self.catch_up()

    def catch_up(self) -> None:
        """Draw, at once, whatever changed while this view and its subviews were hidden."""
        self._pacer.draw_now()
        for subview in self.subviews:
            subview.catch_up()

    def _suspension_changed(self) -> None:
        if not self.is_suspended:
            self._pacer.draw_now()

    def _refresh(self) -> None:
        """Bring the widgets up to date. When a view's own traits change, it calls `_pacer.request()` to run this."""

    def _say(self, text: str, kind: str = "plain") -> None:
        self._actions.say(text, kind)

    def _on(self, control: Any, action: Callable[[Any], object]) -> Any:
        return self._actions.on(control, action)

    def _button(self, label: str, action: Callable[[], object], tooltip: str = "", *classes: str) -> w.Button:
        return self._actions.button(label, action, tooltip, *classes)

    @with_lock
    def close(self) -> None:
        """Free this view and every widget in it."""
        if self.comm is not None:
            super().close()
            self._pacer.cancel()
            for subview in self.subviews:
                subview.close()
            if self._style is not None:
                self._style.release(self)
            if self._actions.has_message:
                close_all(self._actions.message)
            close_held(self)


class StateView(View):
    """A view that draws a `State`. Views of one state move together. A hidden view is redrawn when it is shown."""

    _follows: ClassVar[frozenset[str]] = EVERYTHING  # the changes of the state that cause a redraw

    def __init__(self, state: State | None = None) -> None:
        self.state = checked_state(state)
        self._drawn: Snapshot | None = None
        super().__init__()

    @with_lock
    def _start(self, *children: w.Widget) -> None:
        """Lay the view out, draw it, and follow the state from now on."""
        self._lay_out(*children)
        self._redraw(EVERYTHING)
        self.state.observe(self._state_changed, "snapshot")

    def _draw(self, changed: set[str]) -> None:
        """Show `self.state.snapshot`. `changed` names what differs from the one drawn last."""

    def _suspension_changed(self) -> None:
        """A suspended view stops observing the state. Otherwise the state would keep it from being freed."""
        self._stop_following()
        if self._drawn is not None and not self.is_suspended:
            self.state.observe(self._state_changed, "snapshot")
        super()._suspension_changed()

    def _stop_following(self) -> None:
        with suppress(ValueError):  # it was not following
            self.state.unobserve(self._state_changed, "snapshot")

    def _state_changed(self, _: object) -> None:
        if self._undrawn():
            self._pacer.request()

    def _undrawn(self) -> set[str]:
        """The changes that need drawing now. A view that cannot be seen has none."""
        if self._drawn is None or not self.is_visible:
            return set()
        return self.state.snapshot.changes_since(self._drawn) & self._follows

    def _refresh(self) -> None:
        if self._undrawn() and self.comm is not None:
            self._redraw()

    @with_lock
    def _redraw(self, also: frozenset[str] = frozenset()) -> None:
        """Draw now, even if the state has not changed. The names in `also` are treated as changed."""
        changed = self._undrawn() | also
        self._drawn = self.state.snapshot
        with self._actions.reporting(), self._actions.quietly():
            self._draw(changed)

    def close(self) -> None:
        if self.comm is not None:
            self._stop_following()
        super().close()
