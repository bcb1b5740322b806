"""The restrictions that a teacher can put on an exercise: locked data, and no Fit or Hint until the guess is good.

They apply only to the widgets' controls. Python code can still do anything, so they guide a student and are not a
security measure.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..errors import DataError
from .snapshot import Snapshot

_FROM_CONTROLS = ContextVar("from_controls", default=False)


@contextmanager
def from_controls() -> Iterator[None]:
    """Mark the changes made inside the `with` block as coming from a view's controls, so that restrictions apply."""
    token = _FROM_CONTROLS.set(True)
    try:
        yield
    finally:
        _FROM_CONTROLS.reset(token)


def check_data_change(before: Snapshot, after: Snapshot) -> None:
    """Refuse a control's change to locked data. Leaving the exercise by opening other data is always allowed."""
    stays_in_exercise = after.original is before.original
    if _FROM_CONTROLS.get() and before.data_are_locked and stays_in_exercise:
        raise DataError("This exercise's data are locked, and so is the choice of variables.")


def goal_of(now: Snapshot) -> float | None:
    """The SE that the guess must reach before Fit and Hint are offered; None if they are not held back."""
    exercise = now.exercise
    if exercise is None or exercise.hold_fit is None or exercise.fit_used:
        return None
    # If the data fit almost perfectly, nobody could get within a few percent of the least SE with a mouse. So the goal
    # is never less than a thousandth of the total sum of squares.
    return max(exercise.hold_fit * now.optimum.se, 1e-3 * now.sums.sst)


def fit_is_held(now: Snapshot) -> bool:
    """Whether the exercise still hides everything that would reveal the best fit.

    Reaching the goal only enables the Fit button. The best fit stays hidden until Fit is pressed, because that is when
    the student's best guess stops being recorded.
    """
    return goal_of(now) is not None
