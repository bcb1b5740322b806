"""Which file a snapshot is kept in. Work on one table never replaces work on another."""

from functools import cached_property
from pathlib import Path
from weakref import WeakKeyDictionary

from ...state import Snapshot
from ...state.snapshot import Data
from ..workbench.examples import EXAMPLES
from .folder import KeptWorkFolder


class Project:
    """The work on one table, from when it was opened or reset. Each project is kept in a file of its own.

    `start` is the work at that moment, or None for restored work, which is always worth keeping. `is_opened` says that
    the user opened the table in the app, and that it did not come from the command line or from a reset.
    """

    def __init__(self, path: Path, start: Snapshot | None, *, is_opened: bool = False) -> None:
        self.path = path
        self._start = None if start is None else _restorable_work(start)
        self._opened_table = start.table if start is not None and is_opened else None

    def is_worth_keeping(self, now: Snapshot) -> bool:
        return _restorable_work(now) != self._start or self._uses_own_table

    @cached_property
    def _uses_own_table(self) -> bool:
        """The user's own table is kept even before any edit, because a pasted table may have no other copy."""
        if self._opened_table is None:
            return False
        return all(self._opened_table != example() for example in EXAMPLES.values())


def _restorable_work(now: Snapshot) -> tuple[object, ...]:
    """What the user would miss after a crash. Viewing another unit, changing a switch or pressing Fit is not work."""
    return now.guess, now.response, now.predictors, now.table, now.band_level, now.limits, now.groups


class Projects:
    """The projects of one tab. They are found by a snapshot's data, so Undo and Redo return to the right project."""

    def __init__(self, folder: KeptWorkFolder, start: Snapshot) -> None:
        self._folder, self._last = folder, start
        self._by_data = WeakKeyDictionary[Data, Project]({start.data: Project(folder.new_path(), start)})

    def add_restored(self, work: Snapshot) -> Project:
        self._by_data[work.data] = Project(self._folder.new_path(), None)
        return self._by_data[work.data]

    def of(self, now: Snapshot) -> Project:
        """The project that `now` belongs to. Call it for every snapshot in order, as it compares each with the last."""
        last, self._last = self._last, now
        if now.data not in self._by_data:
            is_opened = now.original is not last.original
            is_reset = now.table is now.original and last.table is not last.original
            if is_opened or is_reset:
                self._by_data[now.data] = Project(self._folder.new_path(), now, is_opened=is_opened)
            else:
                self._by_data[now.data] = self._by_data[last.data]
        return self._by_data[now.data]
