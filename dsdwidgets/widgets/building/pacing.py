"""Limiting how often a view redraws. Jupyter drops a kernel's messages above 1,000 a second."""

import asyncio
import math
import time
from collections.abc import Callable

from ...state.thread_lock import with_lock

USUAL_PACE = 0.04  # seconds
# Timers do not fire while a cell runs. After this many seconds a request draws at once, so a loop in a cell animates.
_BUSY_PACE = 0.15


def running_loop() -> asyncio.AbstractEventLoop | None:
    """The kernel's event loop, or None outside a kernel."""
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None


class Pacer:
    """Runs `draw` after the last of any run of requests, and about `pace` seconds apart during it."""

    def __init__(self, draw: Callable[[], object], pace: float = USUAL_PACE) -> None:
        self._draw, self._pace = draw, pace
        self._default_loop = running_loop()  # for requests from a thread that has no loop
        self._last_drawn = -math.inf
        self._wanted = False
        # Each thread sets a timer on its own event loop, since another thread's loop may be busy with a cell.
        self._loops_with_timer: set[asyncio.AbstractEventLoop] = set()

    @with_lock
    def request(self) -> None:
        loop = running_loop() or self._default_loop
        waited = time.monotonic() - self._last_drawn
        if loop is None or loop.is_closed() or waited >= max(self._pace, _BUSY_PACE):
            self.draw_now()
            return
        self._wanted = True
        if loop not in self._loops_with_timer:
            self._loops_with_timer.add(loop)
            loop.call_soon_threadsafe(loop.call_later, max(self._pace - waited, 0), self._draw_if_wanted, loop)

    @with_lock
    def draw_now(self) -> None:
        self._wanted = False
        try:
            self._draw()
        finally:
            self._last_drawn = time.monotonic()

    def cancel(self) -> None:
        self._wanted = False

    @with_lock
    def _draw_if_wanted(self, loop: asyncio.AbstractEventLoop) -> None:
        self._loops_with_timer.discard(loop)
        if self._wanted:
            self.draw_now()
