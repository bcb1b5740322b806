"""The lock that lets only one thread at a time edit a state or draw a view.

Some JupyterLab releases handle widgets' messages on a kernel subshell, which is a second thread that runs while a cell
does. All states and views share this one lock. An edit redraws views, and a view's control makes edits, so separate
locks would be taken in both orders and could deadlock.
"""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import wraps
from typing import Any, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_LOCK: Any = threading.RLock()
_FAIRNESS_LOCK = threading.Lock()


def state_lock() -> AbstractContextManager[object]:
    """The lock, for use in a `with` statement. It is reentrant, so such statements may be nested."""
    if not _LOCK._is_owned():  # noqa: SLF001
        # Python's locks are not fair: a loop in a cell could release the lock and acquire it again for ever, while
        # another thread waited. A waiting thread therefore holds a second lock, which the loop must also get.
        with _FAIRNESS_LOCK, _LOCK:
            pass
    # Return the lock itself. A context manager written in Python could be interrupted before it released the lock.
    return _LOCK


def with_lock(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Decorate a function so that it holds the lock while it runs."""

    @wraps(function)
    def wrapped(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        with state_lock():
            return function(*arguments, **options)

    return wrapped
