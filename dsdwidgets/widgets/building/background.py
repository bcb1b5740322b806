"""Long work in a thread, with a progress bar and a Cancel button, so that the kernel stays free for the sliders."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from typing import Any

import ipywidgets as w

from ...models.progress import followed_by
from ...state.thread_lock import with_lock
from .actions import Actions
from .html_fragments import paragraph
from .layout import html, show
from .pacing import running_loop

_QUICK = 0.12  # seconds. Work that ends sooner is shown at once, with no bar.


class _Job:
    """One run of some `work`. Its result, or its exception, goes to `outcome`."""

    def __init__(self, work: Callable[[], Any], loops: int, on_progress: Callable[[_Job], object]) -> None:
        self._work, self._loops, self._on_progress = work, loops, on_progress
        self._loops_begun = 0
        self.share_done, self.is_cancelled = 0.0, False
        self.outcome: Future[Any] = Future()

    def run(self, lock: threading.Lock) -> None:
        try:
            # The lock makes this job wait until the one that it replaces has stopped.
            with lock, followed_by(self._record_progress):
                if self.is_cancelled:
                    raise CancelledError
                result = self._work()
        except Exception as error:
            self.outcome.set_exception(error)
        else:
            self.outcome.set_result(result)

    def _record_progress(self, share_of_loop: float) -> None:
        if self.is_cancelled:
            raise CancelledError
        if share_of_loop == 0:
            self._loops_begun += 1
        share = round(min((self._loops_begun - 1 + share_of_loop) / self._loops, 0.99), 2)
        if share > self.share_done:
            self.share_done = share
            self._on_progress(self)


class Background(w.HBox):
    """Runs one piece of a view's work at a time. It is out of sight unless the work is slow, or was cancelled."""

    def __init__(self, actions: Actions) -> None:
        self._actions, self._lock = actions, threading.Lock()
        self._job: _Job | None = None
        self._restart: Callable[[], object] = self.stop
        self._label, self._bar = html(), w.FloatProgress(min=0, max=1, layout={"width": "140px"})
        self._cancel = actions.button("Cancel", self._cancelled)
        self._again = actions.button("Try again", lambda: self._restart())
        super().__init__([self._label, self._bar, self._cancel, self._again], _dom_classes=["dsd-row", "dsd-working"])
        show(self, False)

    def start(
        self,
        label: str,
        work: Callable[[], Any],
        finish: Callable[[Any], object],
        loops: int = 1,
        meanwhile: Callable[[], object] = lambda: None,
    ) -> None:
        """Do `work` in place of any that is under way, then give its result to `finish`.

        Outside a kernel, where there are no sliders to keep free, this waits for both.

        Parameters
        ----------
        label : str
            What the user is waiting for.
        work : callable
            It runs in another thread, so it must not touch widgets or the state. Snapshots are safe.
        finish : callable
            It runs where the view's callbacks do. It is not called if the work is cancelled or replaced.
        loops : int
            About how many `reported` loops the work has. Each gets an equal part of the bar.
        meanwhile : callable
            Clears away older results. It is called unless the work succeeds at once, which avoids a flicker.
        """
        self.stop()
        self._restart = partial(self.start, label, work, finish, loops, meanwhile)
        loop = running_loop()
        self._job = job = _Job(work, loops, self._show_progress)
        threading.Thread(target=job.run, args=[self._lock], daemon=True).start()
        timeout = None if loop is None else _QUICK
        is_done = bool(wait([job.outcome], timeout).done)
        if not is_done or job.outcome.exception():
            meanwhile()
        if is_done or loop is None:
            self._finish(job, finish)
            return

        context = copy_context()  # ipykernel uses it to link messages to the request that caused them

        def finish_in_kernel(_: object) -> None:
            with suppress(RuntimeError):  # the kernel has shut down
                loop.call_soon_threadsafe(self._finish, job, finish, context=context)

        self._show(f"{label}…", working=True)
        job.outcome.add_done_callback(finish_in_kernel)

    def stop(self) -> None:
        """Cancel the work, and show no message."""
        if self._job is not None:
            self._job.is_cancelled, self._job = True, None
        if self.comm is not None:
            show(self, False)
            self._bar.value = 0

    def _show_progress(self, job: _Job) -> None:
        if job is self._job and "dsd-hidden" not in self._dom_classes:
            self._bar.value = job.share_done

    @with_lock
    def _finish(self, job: _Job, finish: Callable[[Any], object]) -> None:
        if job is self._job:
            self.stop()
            with self._actions.reporting(), self._actions.quietly():
                finish(job.outcome.result())

    def _cancelled(self) -> None:
        if self._job is not None:
            self.stop()
            self._show("Cancelled.", working=False)

    def _show(self, text: str, working: bool) -> None:
        self._label.value = paragraph(text, "muted")
        show(self._bar, working)
        show(self._cancel, working)
        show(self._again, not working)
        show(self, True)

    def close(self) -> None:
        super().close()
        self.stop()
