"""The folder of kept work. It has a file for each table that a browser tab has worked on, and a lock file for each tab.

Each tab has its own kernel, and the operating system releases a file lock when its process ends. So work whose lock is
free has been abandoned, and can be offered to a new tab. This does not depend on the clock, which may jump.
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
# Files with any other name are never read or removed.
_OUR_FILE_NAME = re.compile(r"(?P<tab>work-\d{1,9}-\d+-[^\W_]+)(_\d+)?\.(zip|draft|damaged|lock)")
_LOCK_WAIT_SECONDS = 0.02  # another tab may hold a free lock for a moment, just to test it


@dataclass(frozen=True)
class AbandonedWork:
    """A file of kept work whose kernel has ended. `time` is when it was last written."""

    path: Path
    title: str
    time: float


class KeptWorkFolder:
    """The folder as one tab uses it: to write its own files, and to find those that other tabs have abandoned."""

    def __init__(self) -> None:
        usual = platformdirs.user_data_path("dsdwidgets", appauthor=False) / "kept"
        self.path = Path(os.environ.get("DSDWIDGETS_KEEP_FOLDER") or usual).expanduser()
        # Release 0.2.0 may use the same folder. It knows nothing of lock files, but it leaves a file alone if the name
        # holds the id and start time of a running process.
        process = psutil.Process()
        self._tab_name = f"work-{process.pid}-{process.create_time():.0f}-{secrets.token_hex(4)}"
        self._file_numbers = count()
        self._lock = _lock_at(self.path / f"{self._tab_name}.lock")

    def new_path(self) -> Path:
        return self.path / f"{self._tab_name}_{next(self._file_numbers)}.zip"

    def take_over(self, abandoned: Path, path: Path) -> None:
        """Rename an abandoned file to one of this tab's paths. If that fails, the file stays where it is."""
        with suppress(OSError):
            self._hold_lock()
            abandoned.replace(path)

    def _hold_lock(self) -> None:
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        # The user may have emptied the folder, and so deleted the lock file, since it was locked.
        if not (self._lock.is_locked and os.path.exists(self._lock.lock_file)):
            self._lock.release()
            self._lock.acquire(timeout=1)

    def close(self) -> None:
        """Release the lock, so that the next tab is offered this one's work."""
        self._lock.release()
        remove(Path(self._lock.lock_file))

    def keep(self, work: Snapshot, path: Path) -> None:
        """Write one of this tab's files atomically, so that a failure leaves its last version intact."""
        if archive.size_of(work) > MAX_BYTES:
            raise DataError(f"it is over the limit of {MAX_BYTES / 1e6:,.0f} MB")
        draft = path.with_suffix(".draft")
        try:
            self._hold_lock()
            with open(draft, "wb", opener=_open_private) as file:
                archive.write(work, file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        except OSError as error:
            raise DataError(f"{self.path} cannot be written to ({error.strerror})") from error
        finally:
            remove(draft)
        self.prune()

    def abandoned_work(self) -> tuple[list[AbandonedWork], list[str]]:
        """The work that can be restored, newest first, and a message for each file that cannot."""
        found, problems = [], []
        for path, status in self._files_newest_first():
            if path.suffix != ".zip" or self._is_in_use(path):
                continue
            try:
                found.append(AbandonedWork(path, archive.title_of(path), status.st_mtime))
            except archive.NewerFileError as error:
                problems.append(str(error))
            except DataError:
                problems.append(f"Some kept work is damaged, and cannot be restored: {_rename_as_damaged(path)}")
            except OSError as error:
                problems.append(f"Some kept work cannot be read: {path} ({error.strerror})")
        return found, problems

    def prune(self) -> None:
        """Remove work that is too old or over the limits, and temporary files. An open tab's files always stay."""
        kept_files = kept_bytes = 0
        for path, status in self._files_newest_first():
            is_too_old = time.time() - status.st_mtime > MAX_DAYS * 86_400
            is_over_limit = kept_files >= MAX_FILES or kept_bytes + status.st_size > MAX_BYTES
            is_temporary = path.suffix in (".draft", ".lock")
            is_unwanted = is_too_old or is_over_limit or is_temporary
            if is_unwanted and not self._is_in_use(path):
                remove(path)
            elif path.suffix != ".lock":
                kept_files += 1
                kept_bytes += status.st_size

    def _is_in_use(self, path: Path) -> bool:
        """Whether the tab that writes this file is open."""
        name = _OUR_FILE_NAME.fullmatch(path.name)
        assert name is not None
        if name["tab"] == self._tab_name:
            return True
        lock = self.path / f"{name['tab']}.lock"
        try:
            if lock.exists():
                with _lock_at(lock).acquire(timeout=_LOCK_WAIT_SECONDS, poll_interval=_LOCK_WAIT_SECONDS / 4):
                    pass
        except Timeout:
            return True
        except OSError:  # the lock cannot be tested, and it is better to offer the work than to hide it
            return False
        return False

    def _files_newest_first(self) -> list[tuple[Path, os.stat_result]]:
        files = []
        with suppress(OSError):  # the folder does not exist until some work has been kept
            for path in self.path.iterdir():
                with suppress(OSError):  # another kernel has just removed it
                    if _OUR_FILE_NAME.fullmatch(path.name):
                        files.append((path, path.stat()))
        return sorted(files, key=lambda file: file[1].st_mtime, reverse=True)


def remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _open_private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)


def _rename_as_damaged(path: Path) -> Path:
    """Rename the file so that it is reported only once. It is not deleted, as someone may be able to repair it."""
    try:
        return path.replace(path.with_suffix(".damaged"))
    except OSError:
        return path


def _lock_at(path: Path) -> BaseFileLock:
    return FileLock(path, mode=0o600, thread_local=False)
