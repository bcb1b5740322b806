"""The snapshots that can be gone back to."""

from typing import NamedTuple

from .snapshot import Snapshot

MAX_STEPS = 200
MAX_BYTES = 200_000_000
SHELF_SIZE = 8


class Step(NamedTuple):
    snapshot: Snapshot
    size: int  # about the bytes that keeping it costs


class History:
    """Steps to undo and to redo. The oldest go first when there are too many, or they are too large."""

    def __init__(self) -> None:
        self.earlier: list[Step] = []
        self.later: list[Step] = []
        self.shelf: list[Snapshot] = []  # the last work on each table that was opened before, newest first
        self._gesture: object = None

    def record(self, before: Snapshot, after: Snapshot, gesture: object = None) -> None:
        """Note a change of the data. Changes in a row with one `gesture` are one step."""
        if gesture is None or gesture != self._gesture:
            self.earlier.append(Step(before, _unshared_bytes(before, after)))
        self._gesture = gesture
        self.later.clear()
        del self.earlier[:-MAX_STEPS]
        while len(self.earlier) > 1 and sum(step.size for step in self.earlier) > MAX_BYTES:
            del self.earlier[0]

    def undo(self, now: Snapshot) -> Snapshot:
        return self._step(now, self.earlier, self.later)

    def redo(self, now: Snapshot) -> Snapshot:
        return self._step(now, self.later, self.earlier)

    def _step(self, now: Snapshot, source: list[Step], destination: list[Step]) -> Snapshot:
        step = source.pop()
        destination.append(Step(now, step.size))
        self._gesture = None
        return step.snapshot

    def shelve(self, work: Snapshot) -> None:
        others = [each for each in self.shelf if each.original is not work.original]
        self.shelf = [work, *others][:SHELF_SIZE]


def _unshared_bytes(before: Snapshot, after: Snapshot) -> int:
    size = before.design.within.nbytes + before.design.means.nbytes
    for name in before.table.variables:
        column = before.table[name]
        if name not in after.table.variables or column is not after.table[name]:
            size += column.lower.nbytes + column.upper.nbytes + column.weights.nbytes
    return size
