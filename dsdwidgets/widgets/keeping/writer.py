"""Writing in the background, so that a drag never waits for the disk."""

import atexit
import logging
import threading
import time
from collections.abc import Callable

from ...errors import DataError
from ...state import Snapshot

_LEAST_REST_SECONDS = 1.0
_REST_FOR_EACH_SECOND_OF_WRITING = 5  # a very large table is written less often
_RETRY_SECONDS = 5.0


class Writer:
    """Passes the latest work it was given to `keep`: at once, then after each rest, and as Python exits.

    `report` is told why each attempt failed, or "" if it did not.
    """

    def __init__(self, keep: Callable[[Snapshot], None], report: Callable[[str], None]) -> None:
        self._keep, self._report = keep, report
        self._latest: Snapshot | None = None
        self._written: Snapshot | None = None
        self._wanted, self._closed, self._writing = threading.Event(), threading.Event(), threading.Lock()
        threading.Thread(target=self._run, name="dsdwidgets keeper", daemon=True).start()
        atexit.register(self.close)

    def offer(self, work: Snapshot) -> None:
        self._latest = work
        self._wanted.set()

    def close(self) -> None:
        """Write what is still unwritten, and stop."""
        atexit.unregister(self.close)
        self._closed.set()
        self._wanted.set()
        self._write()

    def _run(self) -> None:
        while self._wanted.wait() and not self._closed.is_set():
            self._wanted.clear()
            began = time.monotonic()
            problem = self._write()
            rest = max(_LEAST_REST_SECONDS, _REST_FOR_EACH_SECOND_OF_WRITING * (time.monotonic() - began))
            self._report(problem)
            if problem:  # the user may make room on the disk, and change nothing more
                self._wanted.set()
                rest = max(rest, _RETRY_SECONDS)
            self._closed.wait(rest)

    def _write(self) -> str:
        with self._writing:
            work = self._latest
            if work is None or work is self._written:
                return ""
            try:
                self._keep(work)
            except DataError as error:
                return str(error)
            except Exception as error:
                logging.getLogger("dsdwidgets").exception("Unexpected error in keeping work")
                return f"there was an unexpected {type(error).__name__}"
            self._written = work
            return ""
