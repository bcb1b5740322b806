"""One thread at a time edits a state or draws a view.

Some JupyterLab releases handle widgets' messages on a kernel subshell, a second thread that runs beside a cell. There
is one lock for everything: an edit redraws views and a view's control edits, so separate locks could deadlock.
"""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import wraps
from typing import Any, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_LOCK: Any = threading.RLock()
_NEXT_IN_LINE = threading.Lock()


def turn() -> AbstractContextManager[object]:
    """For `with turn():`, which may be nested."""
    if not _LOCK._is_owned():  # noqa: SLF001
        # Python's locks have no queue, so a loop in a cell would take every turn.
        with _NEXT_IN_LINE, _LOCK:
            pass
    return _LOCK  # the lock itself, which an interrupt cannot leave held


def in_turn(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    @wraps(function)
    def wrapped(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        with turn():
            return function(*arguments, **options)

    return wrapped
