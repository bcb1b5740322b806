"""Saying how far a long read has got."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

QUIET_SECONDS = 1.0
_PACE_SECONDS = 0.25


def _print(text: str) -> None:
    """On one line that is rewritten, in a terminal or a notebook. A pipe or a log gets nothing."""
    if "ipykernel" in sys.modules:
        print(f"\r{text:79}\r", end="", flush=True)
    elif sys.stderr is not None and sys.stderr.isatty():
        print(f"\r{text:79}\r", end="", file=sys.stderr, flush=True)


_display = ContextVar[Callable[[str], None]]("display", default=_print)


@contextmanager
def shown_by(display: Callable[[str], None]) -> Iterator[None]:
    """Send progress to `display`, which gets an empty text at the end."""
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)


@contextmanager
def reading(name: str) -> Iterator[Callable[[str], None]]:
    """A function to call with how far the read is. Nothing shows unless the read is long."""
    due, shown = time.monotonic() + QUIET_SECONDS, False

    def tell(how_far: str) -> None:
        nonlocal due, shown
        if time.monotonic() >= due:
            due, shown = time.monotonic() + _PACE_SECONDS, True
            _display.get()(f"Reading {name}: {how_far}")

    try:
        yield tell
    finally:
        if shown:
            _display.get()("")
