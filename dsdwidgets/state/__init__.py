"""The user's work: an immutable `Snapshot`, `edits` that make the next one, and the `State` that holds one."""

from .snapshot import Snapshot
from .state import State

__all__ = ["Snapshot", "State"]
