"""Bytes in and out, within the size limits."""

import importlib
import os
import re
import shutil
import sys
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import IO, Any, NamedTuple

from ..arguments import expect
from ..errors import DataError, MissingFileError

MAX_FILE_BYTES = 200_000_000
MAX_SAVED_BYTES = 2_000_000_000  # saved work holds a table up to three times
MAX_CELLS = 20_000_000
MAX_COLUMNS = 5_000


class NamedBytes(NamedTuple):
    """A file's content, which can be read more than once."""

    name: str
    content: bytes

    @property
    def stem(self) -> str:
        """The name without its endings, which a frequency table's variable gets by default."""
        return Path(re.sub(r"\.(gz|bz2|xz|zip)$", "", self.name)).stem


FilePath = str | os.PathLike[str]
File = FilePath | IO[Any] | NamedBytes


def as_path(path: Any, wanted: str = "a path") -> Path:
    return Path(expect(path, str | os.PathLike, wanted)).expanduser()


def check_size(name: str, size: int, limit: int = MAX_FILE_BYTES) -> None:
    if size > limit:
        advice = "Keep only the columns that you need, or load it with pandas and pass the DataFrame to aggregate."
        raise DataError(f"{name} is over the limit of {limit / 1e6:,.0f} MB. {advice}")


def check_cells(name: str, cells: int) -> None:
    if cells > MAX_CELLS:
        raise DataError(f"{name} has more than the limit of {MAX_CELLS:,} cells. Keep only what you need.")


def library(module: str, why: str) -> ModuleType:
    """An optional library, or an error that says how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise DataError(f"{why}, which needs {package}. Run `pip install {package}`, or use CSV.") from None


@contextmanager
def guarded(fault: str, advice: str) -> Iterator[None]:
    """A context or a decorator for another library's reading, in which a damaged file can raise nearly anything."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and classes that a table of numbers does not need
            yield
    except DataError:
        raise
    except Exception as error:
        raise DataError(f"{fault} ({error}). {advice}") from error


def read_bytes(file: File, limit: int = MAX_FILE_BYTES, name: str = "") -> NamedBytes:
    """No more than the limit is ever held, whatever size the file claims. An open file may be given a `name`."""
    if isinstance(file, NamedBytes):
        check_size(file.name, len(file.content), limit)
        return file
    if hasattr(file, "read"):
        name, pieces, size = name or Path(str(getattr(file, "name", "The text"))).name, [], 0
        try:
            while piece := file.read(1 << 22):
                pieces.append(piece.encode(errors="replace") if isinstance(piece, str) else piece)
                size += len(pieces[-1])
                check_size(name, size, limit)
        except UnicodeError as error:
            raise DataError(f"{name} is not in the encoding it was opened with. Pass its path instead.") from error
        return NamedBytes(name, b"".join(pieces))
    path = as_path(file, "a path or an open file")
    try:
        check_size(path.name, path.stat().st_size, limit)
        with path.open("rb") as opened:
            return read_bytes(opened, limit)
    except FileNotFoundError:
        raise MissingFileError(f"There is no file at {path}.") from None
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror}.") from error


def rewinder(source: Any) -> Callable[[], object]:
    """A function that puts an open file back where it is now. For any other source, it does nothing."""
    is_seekable = hasattr(source, "read") and getattr(source, "seekable", bool)()
    return partial(source.seek, source.tell()) if is_seekable else lambda: None


def write_atomically(path: FilePath, content: bytes) -> None:
    """Either the whole new file is there afterwards, or the old one is."""
    target = as_path(path).resolve()
    temporary = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        # On Windows the mode only says whether a file is read-only, and such a temporary file could not be removed.
        if target.is_file() and sys.platform != "win32":
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        is_held = isinstance(error, PermissionError) and os.path.isfile(target)
        advice = " It may be read-only, or open in another program." if is_held else ""
        raise DataError(f"Cannot write {path}: {error.strerror or error}.{advice}") from error
    finally:
        if temporary.exists():
            temporary.unlink()
