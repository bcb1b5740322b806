"""What every view is built on. Names with an underscore here are for subclasses."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, ClassVar, TypeVar

import ipywidgets as w

from ..errors import DataError, SolverError
from ..state import Snapshot, State
from .actions import Actions
from .bundle import style_sheet
from .notebook import CellOutput
from .pacing import USUAL_PACE, Pacer
from .parts import close_all, close_held, holds, show

_View = TypeVar("_View", bound="View")

GUESS_TRAITS = frozenset({"alpha", "beta", "gamma"})
FIT_TRAITS = frozenset({"fit", "fit_is_stale"})
EVERYTHING = GUESS_TRAITS | FIT_TRAITS | {"problem", "table", "unit", "auto_gamma", "auto_fit", "carry_gamma"}


class View(CellOutput):
    """A panel that works alone in a cell, or inside another."""

    _pace: ClassVar[float] = USUAL_PACE  # the least seconds between redraws

    def __init__(self) -> None:
        super().__init__(_dom_classes=["dsd"])
        self.parent_view: View | None = None
        self.parts: list[View] = []
        self._actions = Actions()
        self._pacer = Pacer(self._refresh, self._pace)
        self._style: w.HTML | None = w.HTML(f"<style>{style_sheet()}</style>", layout={"display": "none"})
        self._shown = True

    def _lay_out(self, *children: w.Widget) -> None:
        """The message line goes last, unless `children` place it."""
        extras = []
        if not any(holds(child, self._actions.message) for child in children):
            extras.append(self._actions.message)
        if self._style is not None:
            extras.append(self._style)
        self.children = (*children, *extras)

    def _adopt(self, part: _View, *, reports_here: bool = True) -> _View:
        """Make another view a part of this one."""
        part.move_into(self, self._actions if reports_here else None)
        self.parts.append(part)
        return part

    def move_into(self, parent: View, reports_to: Actions | None) -> None:
        self.parent_view = parent
        if reports_to is not None:
            self._actions.speaker = reports_to.say
        if self._style is not None:  # the parent's serves both
            self.children = tuple(child for child in self.children if child is not self._style)
            close_all(self._style)
            self._style = None

    @property
    def is_visible(self) -> bool:
        return self._shown and (self.parent_view is None or self.parent_view.is_visible)

    @property
    def outermost(self) -> View:
        return self if self.parent_view is None else self.parent_view.outermost

    def set_shown(self, shown: bool) -> None:
        self._shown = shown
        show(self, shown)
        self.catch_up()

    def catch_up(self) -> None:
        """Draw, at once, whatever changed while this view and its parts were hidden."""
        self._pacer.draw_now()
        for part in self.parts:
            part.catch_up()

    def _refresh(self) -> None:
        """Bring the widgets up to date. A view with traits of its own asks for this with `_pacer.request()`."""

    def _say(self, text: str, kind: str = "plain") -> None:
        self._actions.say(text, kind)

    def _on(self, control: Any, action: Callable[[Any], object]) -> Any:
        return self._actions.on(control, action)

    def _button(self, label: str, action: Callable[[], object], tooltip: str = "", *classes: str) -> w.Button:
        return self._actions.button(label, action, tooltip, *classes)

    def close(self) -> None:
        """Free this view and every widget in it."""
        if self.comm is not None:
            super().close()
            self._pacer.cancel()
            for part in self.parts:
                part.close()
            close_held(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"


class StateView(View):
    """A view that draws a `State`. Views of one state move together; a hidden one waits until it is shown."""

    _follows: ClassVar[frozenset[str]] = EVERYTHING

    def __init__(self, state: State | None = None) -> None:
        if not isinstance(state, State | None):
            raise DataError(f"A view needs a State, not {type(state).__name__}. Make one with dsd.State(table).")
        self.state = state or State()
        self._drawn: Snapshot | None = None
        super().__init__()

    def _start(self, *children: w.Widget) -> None:
        """Lay the view out, draw it, and follow the state from now on."""
        self._lay_out(*children)
        self._redraw(EVERYTHING)
        self.state.observe(self._state_changed, "snapshot")

    def _draw(self, changed: set[str]) -> None:
        """Show `self.state.snapshot`. `changed` names what differs from the one drawn last."""

    def _state_changed(self, _: object) -> None:
        if self._undrawn():
            self._pacer.request()

    def _undrawn(self) -> set[str]:
        if self._drawn is None or not self.is_visible:
            return set()
        return self.state.snapshot.changes_since(self._drawn) & self._follows

    def _refresh(self) -> None:
        if self._undrawn() and self.comm is not None:
            self._redraw()

    def _redraw(self, also: frozenset[str] = frozenset()) -> None:
        """Draw now, even if the state is as it was."""
        changed = self._undrawn() | also
        self._drawn = self.state.snapshot
        with self._actions.reporting(), self._actions.quietly():
            self._draw(changed)

    def _assign(self, trait: str) -> Callable[[Any], None]:
        """An action that sets one of the state's traits. If that is refused, the controls go back."""

        def assign(value: Any) -> None:
            try:
                setattr(self.state, trait, value)
            except (DataError, SolverError):
                self._redraw(EVERYTHING - {"problem"})
                raise

        return assign

    def close(self) -> None:
        if self.comm is not None:
            with suppress(ValueError):  # it never started
                self.state.unobserve(self._state_changed, "snapshot")
        super().close()
