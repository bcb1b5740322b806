"""One kernel for each open tab. A reload goes back to the same kernel, which stops when the tab is closed.

Each page keeps a websocket to the server open, which is how the server knows that the tab is still there. It also puts
its kernel's id in its address, so that a reload can name it. template/tab_socket.js does both.
"""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from typing import Any

from tornado.websocket import WebSocketHandler

from .kernel_start import KernelStart

# How long a kernel outlives its page: time enough for a reload, or for a laptop to wake and reconnect.
GRACE_SECONDS = 15
_MAX_STARTS_AT_ONCE = 2
_SLOW_START_SECONDS = 10  # a start that takes longer may have hung, so it stops counting towards that limit
_KERNEL_IS_GONE = 4001  # a websocket close code, which tab_socket.js also knows


@dataclass
class Tab:
    """What the server knows of one kernel's page."""

    html: str
    sockets: set["TabSocket"] = field(default_factory=set)
    last_seen: float = field(default_factory=time.monotonic)
    has_left: bool = False


class Tabs:
    """The open tabs, by their kernels' ids."""

    def __init__(self, voila: Any) -> None:
        self._voila, self._kernels = voila, voila.kernel_manager
        self._tabs: dict[str, Tab] = {}
        self._stopping: dict[str, asyncio.Task[None]] = {}
        self._start_times: list[float] = []  # of the kernels that are still starting
        self._spare: KernelStart | None = None
        self.is_closing = False

    def get(self, kernel_id: str) -> Tab | None:
        """The tab of this kernel, or None if the kernel has been stopped."""
        return self._tabs.get(kernel_id)

    def add(self, start: KernelStart) -> None:
        """Register the tab of a kernel that has just rendered its page."""
        self._tabs[start.kernel_id] = Tab(start.html)

    async def find_reloaded_tab(self, kernel_id: str) -> Tab | None:
        """The tab with this kernel, unless the kernel is gone or the address was copied from a tab that is open."""
        tab = self.get(kernel_id)
        if tab is None:
            return None
        # In a reload, the old page's socket may close a moment after the new page's request arrives.
        await _wait_until(lambda: not tab.sockets, timeout=1.5)
        if tab.sockets or not await self._is_alive(kernel_id):
            return None
        tab.has_left, tab.last_seen = False, time.monotonic()
        return tab

    async def start_spare_kernel(self) -> None:
        """Prepare a kernel for the first tab, which then has only to run the notebook."""
        self._spare = await KernelStart.new(self._voila, None)

    async def wait_until_a_kernel_may_start(self) -> None:
        """Stop the kernels of closed tabs, and wait until few enough others are starting.

        A kernel's kept work is locked while it runs, so it must stop before the new one can offer to restore that.
        """
        for kernel_id, tab in list(self._tabs.items()):
            if tab.has_left and not tab.sockets:
                self._stop(kernel_id)
        await self._wait_for_stops()
        while self._count_recent_starts() >= _MAX_STARTS_AT_ONCE:
            await asyncio.sleep(0.05)

    def _count_recent_starts(self) -> int:
        return sum(time.monotonic() - began < _SLOW_START_SECONDS for began in self._start_times)

    @asynccontextmanager
    async def starting(self, theme: str | None) -> AsyncIterator[KernelStart]:
        """Yield a kernel that is running the notebook. It is killed afterwards, unless it was passed to `add`."""
        began = time.monotonic()
        self._start_times.append(began)
        start = None
        try:
            if theme is None:  # the spare kernel's page is rendered for the default theme
                start, self._spare = self._spare, None
            start = start or await KernelStart.new(self._voila, theme)
            start.may_run_notebook.set()
            yield start
        finally:
            try:
                if start is not None and start.kernel_id not in self._tabs:
                    await start.kill()
            finally:
                self._start_times.remove(began)

    async def stop_unused_kernels(self) -> None:
        """Stop the kernels that no page uses, and tell the pages whose kernels have died."""
        now = time.monotonic()
        for kernel_id, tab in list(self._tabs.items()):
            if not await self._is_alive(kernel_id):
                self._stop(kernel_id)
            elif tab.sockets or self._kernels.kernel_model(kernel_id)["connections"]:
                tab.last_seen = now
            elif now - tab.last_seen > GRACE_SECONDS:
                self._stop(kernel_id)

    async def close_all(self) -> None:
        """Stop every kernel, giving each the time to keep its work."""
        self.is_closing = True
        await _wait_until(lambda: not self._start_times, timeout=10)
        if self._spare is not None:
            await self._spare.kill()
        for kernel_id in self._kernels.list_kernel_ids():
            self._stop(kernel_id, reason=None)
        await self._wait_for_stops()

    async def _is_alive(self, kernel_id: str) -> bool:
        return kernel_id in self._kernels and await self._kernels.get_kernel(kernel_id).is_alive()

    def _stop(self, kernel_id: str, reason: int | None = _KERNEL_IS_GONE) -> None:
        if tab := self._tabs.pop(kernel_id, None):
            for socket in list(tab.sockets):
                socket.close(reason)
        if kernel_id in self._kernels and kernel_id not in self._stopping:
            self._stopping[kernel_id] = asyncio.create_task(self._kernels.shutdown_kernel(kernel_id))
            self._stopping[kernel_id].add_done_callback(lambda _: self._stopping.pop(kernel_id))

    async def _wait_for_stops(self) -> None:
        if self._stopping:
            await asyncio.wait(self._stopping.values())


async def _wait_until(condition: Callable[[], bool], timeout: float) -> None:
    deadline = time.monotonic() + timeout
    while not condition() and time.monotonic() < deadline:
        await asyncio.sleep(0.02)


class TabSocket(WebSocketHandler):
    """The websocket that a page keeps open for as long as it exists."""

    _tab: Tab | None = None

    def open(self, kernel_id: str) -> None:
        self._tab = self.settings["tabs"].get(kernel_id)
        if self._tab is None:
            self.close(_KERNEL_IS_GONE)
        else:
            self._tab.sockets.add(self)
            self._tab.has_left = False
            self.write_message("alive")

    def on_message(self, message: str | bytes) -> None:
        """Pages send no messages. Only the opening and the closing of the socket matter."""

    def on_close(self) -> None:
        if self._tab is not None:
            self._tab.sockets.discard(self)
            self._tab.has_left = True
