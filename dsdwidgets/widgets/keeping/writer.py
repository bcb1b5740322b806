"""Writing in the background, so that a drag never waits for the disk."""

import atexit
import logging
import threading
import time
from collections.abc import Callable

from ...errors import DataError
from ...state import Snapshot
from .projects import Project

_LEAST_REST_SECONDS = 1.0
_REST_FOR_EACH_SECOND_OF_WRITING = 5  # a very large table is written less often
_RETRY_SECONDS = 5.0


class Writer:
    """Passes the latest work on each project to `keep`: at once, then after each rest, and as Python exits.

    `report` is told why each attempt failed, or "" if it did not.
    """

    def __init__(self, keep: Callable[[Project, Snapshot], None], report: Callable[[str], None]) -> None:
        self._keep, self._report = keep, report
        self._unwritten: dict[Project, Snapshot] = {}
        self._wanted, self._closed, self._writing = threading.Event(), threading.Event(), threading.Lock()
        threading.Thread(target=self._run, name="dsdwidgets keeper", daemon=True).start()
        atexit.register(self.close)

    def offer(self, project: Project, work: Snapshot) -> None:
        self._unwritten[project] = work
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
        """One project that cannot be kept does not hold up the others."""
        problem = ""
        with self._writing:
            for project in list(self._unwritten):
                work = self._unwritten.pop(project)
                if failure := self._try_to_keep(project, work):
                    self._unwritten.setdefault(project, work)  # unless there is newer work by now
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
