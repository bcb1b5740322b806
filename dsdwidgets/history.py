"""A bounded undo history."""

from typing import Generic, TypeVar

MAX_STEPS = 200
MAX_BYTES = 200_000_000

_Step = TypeVar("_Step")


class History(Generic[_Step]):
    """Earlier and later versions of something. The oldest go first when there are too many, or too large."""

    def __init__(self) -> None:
        self.earlier: list[tuple[_Step, int]] = []
        self.later: list[tuple[_Step, int]] = []
        self._gesture: object = None

    def record(self, before: _Step, size: int, gesture: object = None) -> None:
        """Note the version before a change. Changes in a row with one `gesture` are one step."""
        if gesture is None or gesture is not self._gesture:
            self.earlier.append((before, size))
        self._gesture = gesture
        self.later.clear()
        while len(self.earlier) > MAX_STEPS or (len(self.earlier) > 1 and self._bytes() > MAX_BYTES):
            del self.earlier[0]

    def _bytes(self) -> int:
        return sum(size for _, size in self.earlier)

    def step(self, current: _Step, forward: bool) -> _Step | None:
        """The version one step away, or None at the end."""
        source, destination = (self.later, self.earlier) if forward else (self.earlier, self.later)
        if not source:
            return None
        version, size = source.pop()
        destination.append((current, size))
        self._gesture = None
        return version
