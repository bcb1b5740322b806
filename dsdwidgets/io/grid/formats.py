"""Telling a file's format from its first bytes, and opening it as one or more sheets."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from ...errors import DataError
from ..files import MAX_FILE_BYTES, check_size
from .delimited import read_delimited
from .frames import READERS, frame_grid, read_frames
from .grid import Grid
from .workbook import open_xls, xls_grid, xlsx_grid, xlsx_sheets

_PACKED: dict[bytes, Callable[..., Any]] = {rb"\x1f\x8b": gzip.open, rb"BZh\d1AY": bz2.open, rb"\xfd7zXZ": lzma.open}
_TEXT_START = rb"(?:\xef\xbb\xbf)?\s*"
_KINDS = {
    rb"PAR1[\x00-\x1f]": "a Parquet file",
    rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00": "a Stata file",
    rb"\$FL[23]": "an SPSS file",
    rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": "a SAS file",
    rb"RD[XAB][23]\r?\n|X\n\x00\x00\x00[\x02\x03]": "an R data file",
    rb"B\n[\x02\x03]\x00\x00\x00|A\r?\n[23]\r?\n\d{6}\r?\n": "an R data file",
    rb"%PDF": "a PDF",
    rb"ARROW1|FEA1": "an Arrow (Feather) file",
    rb"SQLite format": "an SQLite database",
    rb"\x89HDF|CDF[\x01\x02]": "an HDF5 or NetCDF file",
    rb"MATLAB \d": "a MATLAB file",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar": "an archive of a kind other than zip, gzip, bzip2 and xz",
    rb"\{\\rtf": "a word processor's document",
    _TEXT_START + rb"SODAS\s*=": "a SODAS file",
    _TEXT_START + rb"(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)*<assofile": "a SODAS XML file",
    _TEXT_START + rb"(?i:<!doctype html|<html|<table)": "a web page (HTML)",
    _TEXT_START + rb"<\?xml|\xff\xfe<\x00\?\x00x\x00|<\w+[^<>]*>\s*<\w": "an XML file",
    _TEXT_START + rb'(?:\[\s*)?\{\s*"[^"]*"\s*:|\[\s*\[\s*"': "a JSON file",
    _TEXT_START + rb'(?:CHARSET|AXIS-VERSION)="': "a PC-Axis file",
}
_ZIPPED_KINDS = {
    "xl/workbook.bin": "a binary Excel workbook (xlsb)",
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "content.xml": "an OpenDocument file (ods)",
    "Index/Document.iwa": "an Apple Numbers file",
}
_DEEPEST = 2  # a gzipped file in a zip


@dataclass(frozen=True)
class Book:
    """A file's sheets by title, each read when it is called. A file of one table has the one title ""."""

    sheets: dict[str, Callable[[], Grid]]
    hidden: set[str] = field(default_factory=set)

    @property
    def titles(self) -> list[str]:
        return [title for title in self.sheets if title not in self.hidden]


def open_book(name: str, content: bytes, encoding: str | None, depth: int = 0) -> Book:
    if name.startswith("~$") or name.startswith(".~lock."):
        raise DataError(
            f"{name} is the lock file that a spreadsheet program keeps beside an open workbook. "
            "Choose the workbook itself."
        )
    if depth > _DEEPEST:
        raise DataError(f"{name} is an archive of archives. Unpack it first.")
    for start, opener in _PACKED.items():
        if re.match(start, content):
            return open_book(name, _unpacked(name, partial(opener, io.BytesIO(content))), encoding, depth + 1)
    if content.startswith(b"PK\x03\x04"):
        return _zipped(name, content, encoding, depth)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        book = open_xls(name, content)
        hidden = {sheet.name for sheet in book.sheets() if sheet.visibility}
        return Book({title: partial(xls_grid, name, book, title) for title in book.sheet_names()}, hidden)
    kind = next((kind for start, kind in _KINDS.items() if re.match(start, content[:2000], re.DOTALL)), None)
    if kind is None:
        return Book({"": partial(read_delimited, name, content, encoding)})
    if kind not in READERS:
        raise _unread(name, kind)
    frames = read_frames(name, content, kind)
    return Book({title: partial(frame_grid, frame, name) for title, frame in frames.items()})


def _unread(name: str, kind: str) -> DataError:
    return DataError(f"{name} is {kind}, which dsdwidgets does not read. Save its table as CSV or xlsx.")


def _unpacked(name: str, opener: Callable[[], Any]) -> bytes:
    """No more than the limit is ever unpacked, whatever size the file claims."""
    pieces, size = [], 0
    try:
        with opener() as file:
            while size <= MAX_FILE_BYTES and (piece := file.read(1 << 22)):
                pieces.append(piece)
                size += len(piece)
    except (OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        raise DataError(f"{name} is compressed, but cannot be unpacked ({error}). Fetch or save it again.") from error
    check_size(f"{name}, once unpacked,", size)
    return b"".join(pieces)


def _zipped(name: str, content: bytes, encoding: str | None, depth: int) -> Book:
    """A workbook, or an archive whose files are taken for its sheets."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
        raise DataError(f"{name} is a damaged workbook or zip file ({error}). Save it again.") from error
    members = archive.namelist()
    for member, kind in _ZIPPED_KINDS.items():
        if member in members:
            raise _unread(name, kind)
    if "[Content_Types].xml" in members:
        visible = xlsx_sheets(name, content)
        hidden = {title for title in visible if not visible[title]}
        return Book({title: partial(xlsx_grid, name, content, title) for title in visible}, hidden)
    check_size(f"{name}, once unpacked,", sum(part.file_size for part in archive.infolist()))

    def read(member: str) -> Grid:
        inner = f"{name}, file {member!r}"
        book = open_book(inner, _unpacked(inner, partial(archive.open, member)), encoding, depth + 1)
        if len(book.titles) != 1:
            raise DataError(f"{inner} has several sheets. Unpack it first.")
        return book.sheets[book.titles[0]]()

    files = [each for each in members if not each.endswith("/") and not PurePosixPath(each).name.startswith(".")]
    return Book({member: partial(read, member) for member in files})
