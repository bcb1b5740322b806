"""What every view is built on: its style, its message line, safe callbacks, and following a state."""

from __future__ import annotations

import asyncio
import logging
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, ClassVar, TypeVar

import ipywidgets as w

from ..errors import DataError, DataWarning, SolverError
from ..state import State
from .look import paragraph
from .parts import classed, close_held, holds, html, packaged, show

_CSS = packaged("style.css")
_LOG = logging.getLogger("dsdwidgets")
_View = TypeVar("_View", bound="View")

GUESS_TRAITS = frozenset({"alpha", "beta", "gamma"})
FIT_TRAITS = frozenset({"fit", "fit_is_stale"})
EVERYTHING = GUESS_TRAITS | FIT_TRAITS | {"problem", "table", "unit", "auto_gamma", "auto_fit"}


class View(w.VBox):
    """A panel that works alone in a cell, or inside another."""

    def __init__(self) -> None:
        super().__init__(_dom_classes=["dsd"])
        self._style: w.HTML | None = w.HTML(f"<style>{_CSS}</style>", layout={"display": "none"})
        self._message = html("", "hidden")
        self._parent: View | None = None
        self._reports_to: View = self
        self._parts: list[View] = []
        self._shown, self._writing = True, False

    def _lay_out(self, *children: w.Widget) -> None:
        """The message line goes last, unless `children` place it."""
        placed = any(holds(child, self._message) for child in children)
        extras = [each for each in (None if placed else self._message, self._style) if each is not None]
        self.children = (*children, *extras)

    def _adopt(self, part: _View, *, reports_here: bool = True) -> _View:
        """Make another view a part of this one."""
        style, part._style, part._parent = part._style, None, self
        if style is not None:
            part.children = tuple(child for child in part.children if child is not style)
            close_held(style)
            style.close()
        if reports_here:
            part._reports_to = self
        self._parts.append(part)
        return part

    @property
    def _visible(self) -> bool:
        return self._shown and (self._parent is None or self._parent._visible)

    def _set_shown(self, shown: bool) -> None:
        self._shown = shown
        show(self, shown)
        self._catch_up()

    def _catch_up(self) -> None:
        for part in self._parts:
            part._catch_up()

    def _say(self, text: str, kind: str = "plain") -> None:
        if self._reports_to is not self:
            self._reports_to._say(text, kind)
        else:
            self._message.value = paragraph(text, kind) if text else ""
            show(self._message, bool(text))

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Show an exception, which in a callback would otherwise reach nobody."""
        try:
            yield
        except (DataError, SolverError) as error:
            self._say(str(error), "error")
        except Exception as error:
            _LOG.exception("Unexpected error in %s", type(self).__name__)
            self._say(f"Unexpected {type(error).__name__}: {error}. Your data are unchanged.", "error")

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Write to controls without their handlers taking it for the user."""
        before, self._writing = self._writing, True
        try:
            yield
        finally:
            self._writing = before

    def _act(self, action: Callable[..., object], *arguments: Any) -> None:
        """Do what the user asked."""
        if not self._writing:
            self._say("")
            with self._reporting():
                action(*arguments)

    def _on(self, control: Any, action: Callable[[Any], object]) -> Any:
        """Call `action` with each value that the user gives `control`."""
        control.observe(lambda change: self._act(action, change["new"]), "value")
        return control

    def _button(self, label: str, action: Callable[[], object], tooltip: str = "", *classes: str) -> w.Button:
        button = classed(w.Button(description=label, tooltip=tooltip or label), *classes)
        button.on_click(lambda _: self._act(action))
        return button

    def close(self) -> None:
        """Free this view and every widget in it."""
        if self.comm is not None:
            super().close()
            for part in getattr(self, "_parts", []):
                part.close()
            close_held(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"


class StateView(View):
    """A view that draws a `State`. Views of one state move together; a hidden one waits until it is shown."""

    _follows: ClassVar[frozenset[str]] = EVERYTHING
    # The least seconds between redraws during a drag. Secondary panels leave the frames to the main ones.
    _pace: ClassVar[float] = 0

    def __init__(self, state: State | None = None) -> None:
        super().__init__()
        if not isinstance(state, State | None):
            self.close()
            raise DataError(f"A view needs a State, not {type(state).__name__}. Make one with dsd.State(table).")
        self.state = state or State()
        self._pending: set[str] = set()
        self._timer: asyncio.TimerHandle | None = None
        self._last_change = 0.0

    def _start(self, *children: w.Widget) -> None:
        """Lay the view out, draw it, and follow the state from now on."""
        self._lay_out(*children)
        self._pending = set(EVERYTHING)
        self._redraw()
        self.state.observe(self._state_changed, "_change")

    def _draw(self, changed: set[str]) -> None:
        raise NotImplementedError

    def _state_changed(self, change: dict[str, Any]) -> None:
        self._pending |= change["new"].names & self._follows
        if not self._pending or not self._visible or self._timer:
            return
        before, self._last_change = self._last_change, time.monotonic()
        if self._last_change - before < self._pace and (loop := _running_loop()):
            self._timer = loop.call_later(self._pace, self._redraw_late)
        else:
            self._redraw()

    def _redraw_late(self) -> None:
        self._timer, self._last_change = None, time.monotonic()
        self._catch_up()

    def _redraw(self) -> None:
        changed, self._pending = self._pending, set()
        with self._reporting(), self._quietly():
            self._draw(changed)

    def _catch_up(self) -> None:
        if self._pending and self._visible and self.comm is not None:
            self._redraw()
        super()._catch_up()

    def _assign(self, trait: str) -> Callable[[Any], None]:
        """An action that sets one of the state's traits. If that is refused, the controls go back."""

        def assign(value: Any) -> None:
            try:
                setattr(self.state, trait, value)
            except (DataError, SolverError):
                self._pending |= EVERYTHING - {"problem"}
                self._redraw()
                raise

        return assign

    def close(self) -> None:
        if self.comm is not None and hasattr(self, "state"):
            with suppress(ValueError):  # it never started
                self.state.unobserve(self._state_changed, "_change")
        super().close()


def _running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None


@contextmanager
def without_warnings() -> Iterator[None]:
    """For a view that shows a table's notes, which repeat the warnings."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        yield
