"""Writing in the background, so that a drag never waits for the disk."""

import atexit
import logging
import threading
import time
from collections.abc import Callable

from ...errors import DataError
from ...state import Snapshot
from .projects import Project

_MIN_PAUSE_SECONDS = 1.0
_PAUSE_PER_SECOND_OF_WRITING = 5  # a very large table is written less often
_RETRY_SECONDS = 5.0


class Writer:
    """A thread that passes the latest work on each project to `keep`.

    The first change is written at once. Changes during the pause that follows a write are written together after it,
    and anything still unwritten is written as Python exits. After each attempt, `report` gets the reason why it failed,
    or "" if it succeeded.
    """

    def __init__(self, keep: Callable[[Project, Snapshot], None], report: Callable[[str], None]) -> None:
        self._keep, self._report = keep, report
        self._unwritten: dict[Project, Snapshot] = {}
        self._has_work = threading.Event()
        self._closed = threading.Event()
        self._write_lock = threading.Lock()
        threading.Thread(target=self._run, name="dsdwidgets autosave", daemon=True).start()
        atexit.register(self.close)

    def schedule(self, project: Project, work: Snapshot) -> None:
        self._unwritten[project] = work
        self._has_work.set()

    def close(self) -> None:
        """Write what is still unwritten, and stop."""
        atexit.unregister(self.close)
        self._closed.set()
        self._has_work.set()  # wakes the thread, so that it ends
        self._write()

    def _run(self) -> None:
        while self._has_work.wait() and not self._closed.is_set():
            self._has_work.clear()
            began = time.monotonic()
            problem = self._write()
            pause = max(_MIN_PAUSE_SECONDS, _PAUSE_PER_SECOND_OF_WRITING * (time.monotonic() - began))
            self._report(problem)
            if problem:  # try again even with no further change, as the user may free some disk space
                self._has_work.set()
                pause = max(pause, _RETRY_SECONDS)
            self._closed.wait(pause)

    def _write(self) -> str:
        """Write every unwritten project, even if one fails. Returns the reason for the last failure, or else ""."""
        problem = ""
        with self._write_lock:
            for project in list(self._unwritten):
                work = self._unwritten.pop(project)
                if failure := self._try_to_keep(project, work):
                    self._unwritten.setdefault(project, work)  # retry it, unless newer work has arrived meanwhile
                    problem = failure
        return problem

    def _try_to_keep(self, project: Project, work: Snapshot) -> str:
        try:
            self._keep(project, work)
        except DataError as error:
            return str(error)
        except Exception as error:
            logging.getLogger("dsdwidgets").exception("Unexpected error in keeping work")
            return f"there was an unexpected {type(error).__name__}"
        return ""
