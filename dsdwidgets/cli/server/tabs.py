"""One kernel for each open tab: a reload goes back to it, and it stops when the tab is gone.

A page holds a websocket open, its lifeline, and puts its kernel's id in its address (template/lifeline.js).
"""

import asyncio
import re
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from typing import Any

from tornado.websocket import WebSocketHandler
from voila.tornado.handler import TornadoVoilaHandler

# How long a kernel outlives its page: time enough for a reload, or for a laptop to wake and reconnect.
GRACE_SECONDS = 15
_KERNEL_IS_GONE = 4001  # why a lifeline was closed; lifeline.js has the same number


@dataclass
class Tab:
    """What the server knows of one kernel's page."""

    html: str = ""
    lifelines: set["Lifeline"] = field(default_factory=set)
    last_seen: float = field(default_factory=time.monotonic)
    has_left: bool = False


class Tabs:
    """The open tabs, by their kernels' ids."""

    def __init__(self, kernels: Any) -> None:
        self._kernels = kernels
        self._tabs: dict[str, Tab] = {}
        self._stopping: dict[str, asyncio.Task[None]] = {}
        self._turns = asyncio.Semaphore(2)
        self._loading = 0

    def get(self, kernel_id: str) -> Tab | None:
        """A running kernel's tab."""
        if kernel_id not in self._kernels or kernel_id in self._stopping:
            return None
        return self._tabs.setdefault(kernel_id, Tab())

    def add(self, html: str) -> None:
        """Note the page that Voilà wrote for a new kernel."""
        found = re.search(r'"kernelId": "([\w-]+)"', html)
        if found and (tab := self.get(found[1])):
            tab.html = html

    async def reloaded(self, kernel_id: str) -> Tab | None:
        """The tab that this address belongs to, unless its kernel is gone or another tab is still showing it."""
        tab = self.get(kernel_id)
        if tab is None or not tab.html:
            return None
        await _until(lambda: not tab.lifelines, 1.5)  # the old page's goodbye may arrive after the new page's request
        if tab.lifelines or not await self._is_alive(kernel_id):
            return None
        tab.has_left, tab.last_seen = False, time.monotonic()
        return tab

    @asynccontextmanager
    async def turn_to_load(self) -> AsyncIterator[None]:
        """Wait until a new kernel may start. Those of closed tabs stop first, so that it can offer their work."""
        self._loading += 1
        try:
            for kernel_id, tab in list(self._tabs.items()):
                if tab.has_left and not tab.lifelines:
                    self._stop(kernel_id)
            await self._wait_for_stops()
            async with self._turns:
                yield
        finally:
            self._loading -= 1

    async def tidy(self) -> None:
        """Stop the kernels that no page uses, and tell the pages whose kernels have died."""
        now = time.monotonic()
        for kernel_id in self._kernels.list_kernel_ids():
            if (tab := self.get(kernel_id)) is None:
                continue
            still_loading = self._loading and not tab.html
            if still_loading or tab.lifelines or self._kernels.kernel_model(kernel_id)["connections"]:
                tab.last_seen = now
            if now - tab.last_seen > GRACE_SECONDS:
                self._stop(kernel_id)
        for kernel_id in list(self._tabs):
            if not await self._is_alive(kernel_id):
                self._stop(kernel_id)

    async def close_all(self) -> None:
        """Stop every kernel, giving each the time to keep its work."""
        await _until(lambda: not self._loading, 10)  # a kernel that is stopped while it starts prints a traceback
        for kernel_id in self._kernels.list_kernel_ids():
            self._stop(kernel_id, reason=None)
        await self._wait_for_stops()

    async def _is_alive(self, kernel_id: str) -> bool:
        return kernel_id in self._kernels and await self._kernels.get_kernel(kernel_id).is_alive()

    def _stop(self, kernel_id: str, reason: int | None = _KERNEL_IS_GONE) -> None:
        for lifeline in list(self._tabs.pop(kernel_id, Tab()).lifelines):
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


class Page(TornadoVoilaHandler):
    """The app's page. Sent again, it draws the widgets as its kernel now has them."""

    _is_abandoned = False

    def on_connection_close(self) -> None:
        self._is_abandoned = True

    async def get_generator(self, path: str | None = None) -> AsyncIterator[str]:
        if path:
            self.redirect_to_file(path)
            return
        tabs: Tabs = self.settings["tabs"]
        self.settings["gate"].remember(self)
        if tab := await tabs.reloaded(self.get_argument("tab", "")):
            self.set_header("Cache-Control", "no-store")
            yield tab.html
            return
        async with tabs.turn_to_load():
            if self._is_abandoned:  # by an impatient reload
                return
            pieces = []
            async for piece in super().get_generator(path):
                is_waiting = piece.startswith("<script>window.voila_heartbeat")
                if is_waiting and self._is_abandoned:  # a kernel that never answers must not hold the turn for good
                    return
                pieces.append(piece)
                yield piece
            tabs.add("".join(pieces))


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
