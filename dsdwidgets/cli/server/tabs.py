"""One kernel for each open tab: a reload goes back to it, and it stops when the tab is gone.

A page holds a websocket open, its lifeline, and puts its kernel's id in its address (template/lifeline.js).
"""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from typing import Any

from tornado.websocket import WebSocketHandler

from .starts import Start

# How long a kernel outlives its page: time enough for a reload, or for a laptop to wake and reconnect.
GRACE_SECONDS = 15
_STARTS_AT_ONCE, _TURN_SECONDS = 2, 10  # a start that takes longer no longer holds up the others
_KERNEL_IS_GONE = 4001  # why a lifeline was closed; lifeline.js has the same number


@dataclass
class Tab:
    """What the server knows of one kernel's page."""

    html: str
    lifelines: set["Lifeline"] = field(default_factory=set)
    last_seen: float = field(default_factory=time.monotonic)
    has_left: bool = False


class Tabs:
    """The open tabs, by their kernels' ids."""

    def __init__(self, voila: Any) -> None:
        self._voila, self._kernels = voila, voila.kernel_manager
        self._tabs: dict[str, Tab] = {}
        self._stopping: dict[str, asyncio.Task[None]] = {}
        self._starts: list[float] = []  # when each that is under way began
        self._spare: Start | None = None
        self.is_closing = False

    def get(self, kernel_id: str) -> Tab | None:
        """A running kernel's tab."""
        return self._tabs.get(kernel_id)

    def add(self, start: Start) -> None:
        """A new kernel has drawn its page."""
        self._tabs[start.kernel_id] = Tab(start.html)

    async def reloaded(self, kernel_id: str) -> Tab | None:
        """The tab that this address belongs to, unless its kernel is gone or another tab is still showing it."""
        tab = self.get(kernel_id)
        if tab is None:
            return None
        await _until(lambda: not tab.lifelines, 1.5)  # the old page's goodbye may arrive after the new page's request
        if tab.lifelines or not await self._is_alive(kernel_id):
            return None
        tab.has_left, tab.last_seen = False, time.monotonic()
        return tab

    async def start_a_spare(self) -> None:
        """For the first tab, which then has only to run the notebook."""
        self._spare = await Start.new(self._voila, None)

    async def wait_for_a_turn(self) -> None:
        """Until a new kernel may start. Those of closed tabs stop first, so that it can offer their work."""
        for kernel_id, tab in list(self._tabs.items()):
            if tab.has_left and not tab.lifelines:
                self._stop(kernel_id)
        await self._wait_for_stops()
        while sum(time.monotonic() - began < _TURN_SECONDS for began in self._starts) >= _STARTS_AT_ONCE:
            await asyncio.sleep(0.05)

    @asynccontextmanager
    async def starting(self, theme: str | None) -> AsyncIterator[Start]:
        """A kernel that is running the notebook. It is killed afterwards, unless it has been added."""
        self._starts.append(began := time.monotonic())
        start = None
        try:
            if theme is None:
                start, self._spare = self._spare, None
            start = start or await Start.new(self._voila, theme)
            start.go.set()
            yield start
        finally:
            try:
                if start is not None and start.kernel_id not in self._tabs:
                    await start.kill()
            finally:
                self._starts.remove(began)

    async def tidy(self) -> None:
        """Stop the kernels that no page uses, and tell the pages whose kernels have died."""
        now = time.monotonic()
        for kernel_id, tab in list(self._tabs.items()):
            if not await self._is_alive(kernel_id):
                self._stop(kernel_id)
            elif tab.lifelines or self._kernels.kernel_model(kernel_id)["connections"]:
                tab.last_seen = now
            elif now - tab.last_seen > GRACE_SECONDS:
                self._stop(kernel_id)

    async def close_all(self) -> None:
        """Stop every kernel, giving each the time to keep its work."""
        self.is_closing = True
        await _until(lambda: not self._starts, 10)
        if self._spare is not None:
            await self._spare.kill()
        for kernel_id in self._kernels.list_kernel_ids():
            self._stop(kernel_id, reason=None)
        await self._wait_for_stops()

    async def _is_alive(self, kernel_id: str) -> bool:
        return kernel_id in self._kernels and await self._kernels.get_kernel(kernel_id).is_alive()

    def _stop(self, kernel_id: str, reason: int | None = _KERNEL_IS_GONE) -> None:
        if tab := self._tabs.pop(kernel_id, None):
            for lifeline in list(tab.lifelines):
                lifeline.close(reason)
        if kernel_id in self._kernels and kernel_id not in self._stopping:
            self._stopping[kernel_id] = asyncio.create_task(self._kernels.shutdown_kernel(kernel_id))
            self._stopping[kernel_id].add_done_callback(lambda _: self._stopping.pop(kernel_id))

    async def _wait_for_stops(self) -> None:
        if self._stopping:
            await asyncio.wait(self._stopping.values())


async def _until(condition: Callable[[], bool], most_seconds: float) -> None:
    deadline = time.monotonic() + most_seconds
    while not condition() and time.monotonic() < deadline:
        await asyncio.sleep(0.02)


class Lifeline(WebSocketHandler):
    """Open for as long as a page is."""

    _tab: Tab | None = None

    def open(self, kernel_id: str) -> None:
        self._tab = self.settings["tabs"].get(kernel_id)
        if self._tab is None:
            self.close(_KERNEL_IS_GONE)
        else:
            self._tab.lifelines.add(self)
            self._tab.has_left = False
            self.write_message("alive")

    def on_message(self, message: str | bytes) -> None:
        """A page has nothing to say but goodbye, which it says by closing."""

    def on_close(self) -> None:
        if self._tab is not None:
            self._tab.lifelines.discard(self)
            self._tab.has_left = True
