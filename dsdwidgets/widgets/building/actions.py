"""Wiring controls to callbacks, so that whatever goes wrong is shown."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import ipywidgets as w

from ...errors import DataError, DataWarning, SolverError, worded
from ...state import exercise_locks
from ...state.thread_lock import state_lock, with_lock
from .html_fragments import paragraph
from .layout import classed, html, show

_LOG = logging.getLogger("dsdwidgets")


class Actions:
    """One view's callbacks, and the `message` line on which they report.

    The line is made when it is first needed. Before each message it is passed to `place`, which adds it to the view.
    """

    def __init__(self, place: Callable[[w.HTML], object] = lambda _: None) -> None:
        self._place, self.has_message = place, False
        self.is_quiet = False
        self.show_message: Callable[[str, str], None] = self._write  # replaced to show the messages elsewhere

    @cached_property
    def message(self) -> w.HTML:
        self.has_message = True
        return html("", "hidden")

    def _write(self, text: str, kind: str) -> None:
        if text:
            self._place(self.message)
        if self.has_message:
            self.message.value = paragraph(text, kind) if text else ""
            show(self.message, bool(text))

    def say(self, text: str, kind: str = "plain") -> None:
        """`kind` is "plain", "muted", "good", "bad" or "error". No text clears the line."""
        self.show_message(text, kind)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Show an exception, which in a callback would otherwise reach nobody."""
        try:
            with state_lock(), exercise_locks.from_controls():
                yield
        except (DataError, SolverError) as error:
            self.say(worded(error, "widgets"), "error")
        except Exception as error:
            _LOG.exception("Unexpected error in a view")
            self.say(f"Unexpected {type(error).__name__}: {error}. Your data are unchanged.", "error")

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Set the values of controls without running their callbacks, which are meant for the user's changes."""
        with state_lock():
            before, self.is_quiet = self.is_quiet, True
            try:
                yield
            finally:
                self.is_quiet = before

    @with_lock
    def act(self, action: Callable[..., object], *arguments: Any) -> None:
        """Run a control's callback, clearing the last message and showing any error."""
        if not self.is_quiet:
            self.say("")
            with self.reporting():
                action(*arguments)

    def on(self, control: Any, action: Callable[[Any], object]) -> Any:
        """Call `action` with each value that the user gives `control`."""
        control.observe(lambda change: self.act(action, change["new"]), "value")
        # While ipywidgets sets a value from the page, it delays the control's notifications. If another thread redrew
        # the control just then, its notification would come after `quietly` had ended, and pass for the user's.
        control.set_state = with_lock(control.set_state)
        return control

    def button(self, label: str, action: Callable[[], object], tooltip: str = "", *classes: str) -> w.Button:
        button = classed(w.Button(description=label, tooltip=tooltip or label), *classes)
        button.on_click(lambda _: self.act(action))
        return button


@contextmanager
def without_warnings() -> Iterator[None]:
    """For a view that shows a table's notes, which repeat the warnings."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        yield
