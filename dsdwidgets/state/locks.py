"""What an exercise keeps a student from doing by hand. Python is never held back: locks guide, and are no security."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..errors import DataError
from .snapshot import Snapshot

_BY_HAND = ContextVar("by_hand", default=False)


@contextmanager
def by_hand() -> Iterator[None]:
    """Changes made in here come from a view's controls."""
    token = _BY_HAND.set(True)
    try:
        yield
    finally:
        _BY_HAND.reset(token)


def check_data_change(before: Snapshot, after: Snapshot) -> None:
    """Leaving the exercise for other data is always allowed."""
    if _BY_HAND.get() and before.data_are_locked and after.original is before.original:
        raise DataError("This exercise's data are locked, and so is the choice of variables.")


def goal_of(now: Snapshot) -> float | None:
    """The SE that the guess must reach before Fit and Hint are offered; None if they are not held back."""
    exercise = now.exercise
    if exercise is None or exercise.hold_fit is None or exercise.fit_used:
        return None
    # A mouse could never come within a few percent of an SE of almost 0.
    return max(exercise.hold_fit * now.optimum.se, 1e-3 * now.sums.sst)


def fit_is_held(now: Snapshot) -> bool:
    """Whether all that shows the optimum must wait. It waits for Fit itself, which ends the student's record."""
    return goal_of(now) is not None
