"""The folder of kept work: one file for each kernel, named after its process."""

import os
import re
import secrets
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import platformdirs
import psutil

from ...errors import DataError
from ...state import Snapshot
from . import archive

MAX_DAYS, MAX_FILES, MAX_BYTES = 30, 20, 1_000_000_000
# Nothing else in the folder is ever touched.
_OURS = re.compile(r"work-(?P<process>\d{1,9})-(?P<started>\d+)-\w+\.(zip|draft|damaged)")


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
        me = psutil.Process()
        self.path = self.folder / f"work-{me.pid}-{me.create_time():.0f}-{secrets.token_hex(4)}.zip"

    def keep(self, work: Snapshot) -> None:
        """Replace this kernel's file, whole or not at all."""
        if archive.size_of(work) > MAX_BYTES:
            raise DataError(f"it is over the limit of {MAX_BYTES / 1e6:,.0f} MB")
        draft = self.path.with_suffix(".draft")
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with open(draft, "wb", opener=_for_owner_alone) as file:
                archive.write(work, file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self.path)
        except OSError as error:
            raise DataError(f"{self.folder} cannot be written to ({error.strerror})") from error
        finally:
            remove(draft)
        self.prune()

    def left_behind(self) -> tuple[list[Kept], list[str]]:
        """The work that can be restored, newest first; and what is wrong with any other."""
        found, problems = [], []
        for path, status in self._files():
            if path.suffix != ".zip" or _is_in_use(path):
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
        """Remove the oldest work beyond the limits, and half-written files. An open page's work is never removed."""
        count = size = 0
        for path, status in self._files():
            is_old = time.time() - status.st_mtime > MAX_DAYS * 86_400
            is_over = count >= MAX_FILES or size + status.st_size > MAX_BYTES
            if (is_old or is_over or path.suffix == ".draft") and not _is_in_use(path):
                remove(path)
            else:
                count, size = count + 1, size + status.st_size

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


def _is_in_use(path: Path) -> bool:
    """Whether the kernel that writes this file is running. Its number alone may have gone to another process."""
    name = _OURS.fullmatch(path.name)
    assert name is not None
    try:
        process = psutil.Process(int(name["process"]))
        return abs(process.create_time() - int(name["started"])) < 2 and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
