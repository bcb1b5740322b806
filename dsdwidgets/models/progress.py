"""Lets a view follow, and stop, long work, without every function having to pass a callback along."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

_Step = TypeVar("_Step")
_listener: ContextVar[Callable[[float], object] | None] = ContextVar("listener", default=None)


@contextmanager
def followed_by(listener: Callable[[float], object]) -> Iterator[None]:
    """In this block and thread, each long loop tells `listener` what share of it is done. An exception stops it.

    Examples
    --------
    >>> with followed_by(print):
    ...     letters = list(reported("ab"))
    0.0
    0.5
    """
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def reported(steps: Iterable[_Step]) -> Iterator[_Step]:
    """The steps of a long loop. Any listener hears before each one."""
    listed, listener = list(steps), _listener.get()
    for done, step in enumerate(listed):
        if listener:
            listener(done / len(listed))
        yield step
