"""Which file a snapshot is kept in. Work on one table never replaces work on another."""

from functools import cached_property
from pathlib import Path
from weakref import WeakKeyDictionary

from ...state import Snapshot
from ...state.snapshot import Data
from ..workbench.examples import EXAMPLES
from .shelf import Shelf


class Project:
    """The work on one table, from when it was opened or reset. With no `start`, it was restored."""

    def __init__(self, path: Path, start: Snapshot | None, *, is_opened: bool = False) -> None:
        self.path = path
        self._start = None if start is None else _editable(start)
        self._opened = start.table if start is not None and is_opened else None

    def has_edits(self, now: Snapshot) -> bool:
        return _editable(now) != self._start or self._is_on_own_data

    @cached_property
    def _is_on_own_data(self) -> bool:
        """A table that was pasted may have no other copy."""
        return self._opened is not None and all(self._opened != example() for example in EXAMPLES.values())


def _editable(now: Snapshot) -> tuple[object, ...]:
    """Looking around, the switches and Fit leave nothing to restore."""
    return now.guess, now.response, now.predictors, now.table


class Projects:
    """One tab's. Undo and Redo lead back to the project that the data belong to."""

    def __init__(self, shelf: Shelf, start: Snapshot) -> None:
        self._shelf, self._last = shelf, start
        self._by_data = WeakKeyDictionary[Data, Project]({start.data: Project(shelf.new_path(), start)})

    def add_restored(self, work: Snapshot) -> Project:
        self._by_data[work.data] = Project(self._shelf.new_path(), None)
        return self._by_data[work.data]

    def of(self, now: Snapshot) -> Project:
        """To be asked of each snapshot in turn."""
        last, self._last = self._last, now
        if now.data not in self._by_data:
            is_opened = now.original is not last.original
            is_reset = now.table is now.original and last.table is not last.original
            if is_opened or is_reset:
                self._by_data[now.data] = Project(self._shelf.new_path(), now, is_opened=is_opened)
            else:
                self._by_data[now.data] = self._by_data[last.data]
        return self._by_data[now.data]
