"""Points that can be dragged, and that always end up where the data say."""

from collections.abc import Callable
from typing import Any

from ..actions import Actions
from ..parts import mark_as
from .chart import Chart, place
from .pens import Pen


class Handles:
    """The pointer moves a larger, unseen twin of each point; only the kernel moves the visible one.

    `moved(index, x, y)` must call `put` for anything that changes. A drag's last position can arrive
    after its end, so nothing that matters is left to `released`.
    """

    def __init__(
        self, actions: Actions, chart: Chart, pen: Pen, marker: str, along: str = "xy", size: int = 70
    ) -> None:
        self.grabbed: Callable[[int], object] = lambda index: None
        self.moved: Callable[[int, float, float], object] = lambda index, x, y: None
        self.released: Callable[[], object] = lambda: None
        self._actions, self._index, self._placing = actions, 0, False
        self._seen = chart.dots(pen, marker, size, stroke="white", stroke_width=1)
        self._grip = chart.dots(
            pen,
            size=7 * size,
            opacities=[0.0],
            enable_move=True,
            update_on_move=True,
            restrict_x=along == "x",
            restrict_y=along == "y",
            drag_size=1.0,
        )
        self._grip.on_drag_start(lambda _, event: actions.act(self._grab, event["index"]))
        self._grip.on_drag_end(lambda *_: self._release())
        self._grip.observe(self._pointer_moved, list(along))
        mark_as(chart, "draggable", True)

    def put(self, x: Any, y: Any) -> None:
        self._placing = True
        try:
            place(self._seen, x, y)
            place(self._grip, x, y)
        finally:
            self._placing = False

    def resize(self, size: int, reach: int) -> None:
        """Areas, in square pixels."""
        self._seen.default_size, self._grip.default_size = size, reach

    def _grab(self, index: int) -> None:
        self._index = index
        self.grabbed(index)

    def _release(self) -> None:
        with self._actions.reporting():
            self.released()

    def _pointer_moved(self, change: dict[str, Any]) -> None:
        # When x and y arrive together, the second notice comes after both have been put back.
        if self._placing or change["new"] is not getattr(self._grip, change["name"]):
            return
        if self._index < min(len(self._grip.x), len(self._grip.y), len(self._seen.x)):
            self._actions.act(
                self.moved, self._index, float(self._grip.x[self._index]), float(self._grip.y[self._index])
            )
        self.put(self._seen.x, self._seen.y)
