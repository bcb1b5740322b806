"""The folder of kept work: a file for each table that a tab has worked on, and a lock for each tab that has any.

The system frees a lock when its process ends, so the lock tells a live tab's work from abandoned work, with no clock.
"""

import os
import re
import secrets
import time
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import platformdirs
import psutil
from filelock import BaseFileLock, FileLock, Timeout

from ...errors import DataError
from ...state import Snapshot
from . import archive

MAX_DAYS, MAX_FILES, MAX_BYTES = 30, 20, 1_000_000_000
# Nothing else in the folder is ever touched.
_OURS = re.compile(r"(?P<tab>work-\d{1,9}-\d+-[^\W_]+)(_\d+)?\.(zip|draft|damaged|lock)")
_GLANCE = 0.02  # seconds to wait for a lock, which another tab may be trying too


@dataclass(frozen=True)
class Kept:
    """Work whose kernel is gone."""

    path: Path
    title: str
    time: float


class Shelf:
    """One kernel's place in the folder, and its view of what other kernels left there."""

    def __init__(self) -> None:
        usual = platformdirs.user_data_path("dsdwidgets", appauthor=False) / "kept"
        self.folder = Path(os.environ.get("DSDWIDGETS_KEEP_FOLDER") or usual).expanduser()
        me = psutil.Process()  # release 0.2.0 may share the folder, and spares the files of a running process
        self._name, self._numbers = f"work-{me.pid}-{me.create_time():.0f}-{secrets.token_hex(4)}", count()
        self._lock = _lock_at(self.folder / f"{self._name}.lock")

    def new_path(self) -> Path:
        return self.folder / f"{self._name}_{next(self._numbers)}.zip"

    def take_over(self, left: Path, path: Path) -> None:
        """Make an abandoned file this tab's. If that fails, it stays where it is."""
        with suppress(OSError):
            self._hold_lock()
            left.replace(path)

    def _hold_lock(self) -> None:
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not (self._lock.is_locked and os.path.exists(self._lock.lock_file)):  # the folder may have been emptied
            self._lock.release()
            self._lock.acquire(timeout=1)

    def close(self) -> None:
        """Leave this tab's work for the next."""
        self._lock.release()
        remove(Path(self._lock.lock_file))

    def keep(self, work: Snapshot, path: Path) -> None:
        """Replace one of this tab's files, whole or not at all."""
        if archive.size_of(work) > MAX_BYTES:
            raise DataError(f"it is over the limit of {MAX_BYTES / 1e6:,.0f} MB")
        draft = path.with_suffix(".draft")
        try:
            self._hold_lock()
            with open(draft, "wb", opener=_for_owner_alone) as file:
                archive.write(work, file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        except OSError as error:
            raise DataError(f"{self.folder} cannot be written to ({error.strerror})") from error
        finally:
            remove(draft)
        self.prune()

    def left_behind(self) -> tuple[list[Kept], list[str]]:
        """The work that can be restored, newest first; and what is wrong with any other."""
        found, problems = [], []
        for path, status in self._files():
            if path.suffix != ".zip" or self._is_in_use(path):
                continue
            try:
                found.append(Kept(path, archive.title_of(path), status.st_mtime))
            except archive.NewerFileError as error:
                problems.append(str(error))
            except DataError:
                problems.append(f"Some kept work is damaged, and cannot be restored: {_set_aside(path)}")
            except OSError as error:
                problems.append(f"Some kept work cannot be read: {path} ({error.strerror})")
        return found, problems

    def prune(self) -> None:
        """Remove the oldest work beyond the limits, and what a crash left. An open page's work is never removed."""
        files = size = 0
        for path, status in self._files():
            is_old = time.time() - status.st_mtime > MAX_DAYS * 86_400
            is_over = files >= MAX_FILES or size + status.st_size > MAX_BYTES
            if (is_old or is_over or path.suffix in (".draft", ".lock")) and not self._is_in_use(path):
                remove(path)
            elif path.suffix != ".lock":
                files, size = files + 1, size + status.st_size

    def _is_in_use(self, path: Path) -> bool:
        """Whether the tab that writes this file is open."""
        name = _OURS.fullmatch(path.name)
        assert name is not None
        if name["tab"] == self._name:
            return True
        lock = self.folder / f"{name['tab']}.lock"
        try:
            if lock.exists():
                with _lock_at(lock).acquire(timeout=_GLANCE, poll_interval=_GLANCE / 4):
                    pass
        except OSError as error:  # with any other fault, better to offer the work than to hide it
            return isinstance(error, Timeout)
        return False

    def _files(self) -> list[tuple[Path, os.stat_result]]:
        """Newest first."""
        files = []
        with suppress(OSError):  # no folder, so no work
            for path in self.folder.iterdir():
                with suppress(OSError):  # another kernel has just removed it
                    if _OURS.fullmatch(path.name):
                        files.append((path, path.stat()))
        return sorted(files, key=lambda file: file[1].st_mtime, reverse=True)


def remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _for_owner_alone(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)


def _set_aside(path: Path) -> Path:
    """So that it is reported once, and is still there for whoever can mend it."""
    try:
        return path.replace(path.with_suffix(".damaged"))
    except OSError:
        return path


def _lock_at(path: Path) -> BaseFileLock:
    return FileLock(path, mode=0o600, thread_local=False)
