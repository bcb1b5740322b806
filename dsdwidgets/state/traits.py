"""Traits that store nothing: they read the state's snapshot, and assigning one edits it."""

from __future__ import annotations

from collections.abc import Callable
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Generic, NoReturn, TypeVar

import traitlets

from .snapshot import Snapshot

_Value = TypeVar("_Value")


class ReadOnlyList(list[Any]):
    """What `state.alpha` and the like return. `state.alpha[0] = 3` would change only this copy, so it raises."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("Assign a whole new list, as in state.alpha = [3.0].")

    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = extend = insert = pop = remove = clear = sort = reverse = _refuse

    def __reduce__(self) -> tuple[type, tuple[list[Any]]]:
        """A copy or a pickle is an ordinary list."""
        return list, (list(self),)


class SnapshotTrait(traitlets.TraitType, Generic[_Value]):
    """The part of the snapshot at `path`, such as "guess.gamma". With no `edit`, it is read-only.

    Assignment, `set_trait` and links all come through `set`, so none can skip the edit's checks.
    """

    def __init__(self, path: str, edit: Callable[[Snapshot, Any], Snapshot] | None = None, help: str = "") -> None:
        super().__init__(read_only=edit is None, help=help)
        self._read, self._edit = attrgetter(path), edit

    def get(self, state: Any, cls: Any = None) -> Any:
        return self._read(state.snapshot)

    def set(self, state: Any, value: Any) -> None:
        if self._edit is None:
            raise traitlets.TraitError(f'The "{self.name}" trait is read-only.')
        state.apply(self._edit, value)

    if TYPE_CHECKING:

        def __get__(self, state: Any, cls: Any = None) -> _Value: ...  # type: ignore[override]


class SnapshotListTrait(SnapshotTrait[list[_Value]]):
    """A tuple in the snapshot, given as a list."""

    def get(self, state: Any, cls: Any = None) -> Any:
        return ReadOnlyList(super().get(state))
