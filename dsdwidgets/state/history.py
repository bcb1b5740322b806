"""The undo history, and the latest work on each table that was open recently."""

from typing import NamedTuple

from .snapshot import Snapshot

MAX_STEPS = 200
MAX_BYTES = 200_000_000
MAX_RECENT_TABLES = 8


class Step(NamedTuple):
    snapshot: Snapshot
    size: int  # roughly how many bytes of memory this step holds that the next snapshot does not share


class History:
    """Steps to undo and to redo. The oldest are dropped when there are too many, or they take too much memory."""

    def __init__(self) -> None:
        self.undo_steps: list[Step] = []
        self.redo_steps: list[Step] = []
        # Newest first. The menu of data sets uses it to go back to a table as the user left it.
        self.recent_work: list[Snapshot] = []
        self._last_gesture: object = None

    def record(self, before: Snapshot, after: Snapshot, gesture: object = None) -> None:
        """Add an undo step for a change of the data.

        `gesture` identifies one drag of the mouse. Consecutive changes with the same one are undone together.
        """
        if gesture is None or gesture != self._last_gesture:
            self.undo_steps.append(Step(before, _unshared_bytes(before, after)))
        self._last_gesture = gesture
        self.redo_steps.clear()
        del self.undo_steps[:-MAX_STEPS]
        while len(self.undo_steps) > 1 and sum(step.size for step in self.undo_steps) > MAX_BYTES:
            del self.undo_steps[0]

    def undo(self, now: Snapshot) -> Snapshot:
        return self._move_step(now, self.undo_steps, self.redo_steps)

    def redo(self, now: Snapshot) -> Snapshot:
        return self._move_step(now, self.redo_steps, self.undo_steps)

    def _move_step(self, now: Snapshot, source: list[Step], destination: list[Step]) -> Snapshot:
        step = source.pop()
        destination.append(Step(now, step.size))
        self._last_gesture = None
        return step.snapshot

    def remember_work(self, work: Snapshot) -> None:
        """Note how the user left a table, in place of any earlier work on the same table."""
        others = [each for each in self.recent_work if each.original is not work.original]
        self.recent_work = [work, *others][:MAX_RECENT_TABLES]


def _unshared_bytes(before: Snapshot, after: Snapshot) -> int:
    """The size of the arrays in `before` that `after` does not share."""
    size = before.design.within.nbytes + before.design.means.nbytes
    for name in before.table.variables:
        column = before.table[name]
        if name not in after.table.variables or column is not after.table[name]:
            size += column.lower.nbytes + column.upper.nbytes + column.weights.nbytes
    return size
