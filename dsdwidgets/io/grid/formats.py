"""From a path, an open file or a DataFrame to its sheets. A file's format is told from its first bytes."""

import bz2
import copy
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import PurePosixPath
from typing import Any

from ...advice import option
from ...errors import DataError, NoTableError, refusal
from ...text import listing
from ..files import check_size, guarded, read_bytes
from . import statistical_files, workbook
from .delimited import read_delimited
from .frames import as_frame, frame_grid, is_frame
from .grid import FRAME_NAME, Grid
from .r_data import r_objects

_PACKED: dict[bytes, Callable[..., Any]] = {rb"\x1f\x8b": gzip.open, rb"BZh\d1AY": bz2.open, rb"\xfd7zXZ": lzma.open}
_TEXT_START = rb"(?:\xef\xbb\xbf)?\s*"
_R_DATA = rb"RD[XAB][23]\r?\n|X\n\x00\x00\x00[\x02\x03]|B\n[\x02\x03]\x00\x00\x00|A\r?\n[23]\r?\n\d{6}\r?\n"
_READERS = {
    rb"PAR1[\x00-\x1f]": ("a Parquet file", statistical_files.parquet_grid),
    rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00": ("a Stata file", statistical_files.stata_grid),
    rb"\$FL[23]": ("an SPSS file", statistical_files.spss_grid),
    rb"\x00{12}\xc2\xea\x81\x60": ("a SAS file", statistical_files.sas_grid),
    rb"HEADER RECORD\*{7}LIB": ("a SAS transport file", statistical_files.sas_transport_grid),
}
_NOT_READ = {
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
_ZIPPED_NOT_READ = {
    "xl/workbook.bin": "a binary Excel workbook (xlsb)",
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "content.xml": "an OpenDocument file (ods)",
    "Index/Document.iwa": "an Apple Numbers file",
}
_DEEPEST = 2  # a gzipped file in a zip


@dataclass
class Book:
    """A file's sheets by title, each read when it is first called. A file of one table has the one title ""."""

    name: str
    sheets: dict[str, Callable[[], Grid]]
    hidden: set[str] = field(default_factory=set)
    skipped: dict[str, str] = field(default_factory=dict)  # why each other object in an R file is no sheet

    def __post_init__(self) -> None:
        self.sheets = {title: cache(read) for title, read in self.sheets.items()}

    def titles(self, sheet: str | None = None) -> list[str]:
        """The title of the sheet that the user named, or else of all that are in sight."""
        if sheet is None or "" in self.sheets:
            return [title for title in self.sheets if title not in self.hidden]
        for title in self.sheets:
            if title.strip().casefold() == sheet.strip().casefold():
                return [title]
        fault = f"cannot give {sheet!r}: {self.skipped[sheet]}" if sheet in self.skipped else f"has no sheet {sheet!r}."
        raise refusal(f"{self.name} {fault} Choose from {listing(list(self.sheets), 20)}, with", option("sheet"))

    def grid(self, title: str, decimal: str | None = None) -> Grid:
        grid = copy.copy(self.sheets[title]())
        if not len(grid):
            raise NoTableError(f"{grid.name} is empty.")
        grid.decimal = decimal
        grid.findings.used |= {"sheet"} if title else set()
        return grid


def open_source(source: Any, encoding: str | None = None) -> Book:
    if isinstance(source, Book):
        return source
    if is_frame(source := as_frame(source)):
        return Book(FRAME_NAME, {"": partial(frame_grid, source)})
    return _open(*read_bytes(source), encoding, 0)


def _open(name: str, content: bytes, encoding: str | None, depth: int) -> Book:
    if name.startswith(("~$", ".~lock.")):
        raise DataError(f"{name} is only the lock file of a workbook that is open. Choose the workbook itself.")
    if depth > _DEEPEST:
        raise DataError(f"{name} is an archive of archives. Unpack it first.")
    for start, opener in _PACKED.items():
        if re.match(start, content):
            return _open(name, _unpacked(name, partial(opener, io.BytesIO(content))), encoding, depth + 1)
    if content.startswith(b"PK\x03\x04"):
        return _zipped(name, content, encoding, depth)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return Book(name, *workbook.xls_sheets(name, content))
    if re.match(_R_DATA, content):
        return _r_book(name, content, encoding)
    for start, (kind, read) in _READERS.items():
        if re.match(start, content):
            guard = guarded(f"{name} is {kind}, but cannot be read", "Save it again, or as CSV.")
            return Book(name, {"": partial(guard(read), name, content)})
    for start, kind in _NOT_READ.items():
        if re.match(start, content[:2000], re.DOTALL):
            raise _unread(name, kind)
    return Book(name, {"": partial(read_delimited, name, content, encoding)})


def _r_book(name: str, content: bytes, encoding: str | None) -> Book:
    guard = guarded(f"{name} is an R data file, but cannot be read", "Save it again, or as CSV.")
    objects = guard(r_objects)(name, content, encoding)
    sheets = {title: guard(read) for title, read in objects.items() if callable(read)}
    skipped = {title: why for title, why in objects.items() if isinstance(why, str)}
    if not sheets:
        reasons = " ".join(f"{title or 'Its one object'}: {why}" for title, why in list(skipped.items())[:8])
        raise DataError(f"{name} is an R data file with no table in it. {reasons} Save a data frame, or write CSV.")
    return Book(name, sheets, skipped=skipped)


def _unread(name: str, kind: str) -> DataError:
    return DataError(f"{name} is {kind}, which dsdwidgets does not read. Save its table as CSV or xlsx.")


def _unpacked(name: str, opener: Callable[[], Any]) -> bytes:
    with guarded(f"{name} is compressed, but cannot be unpacked", "Fetch or save it again."), opener() as file:
        return read_bytes(file, name=f"{name}, once unpacked,").content


def _zipped(name: str, content: bytes, encoding: str | None, depth: int) -> Book:
    """A workbook, or an archive whose files are taken for its sheets."""
    guard = guarded(f"{name} is a damaged workbook or zip file", "Save it again.")
    archive = guard(zipfile.ZipFile)(io.BytesIO(content))
    members = archive.namelist()
    for member, kind in _ZIPPED_NOT_READ.items():
        if member in members:
            raise _unread(name, kind)
    if "[Content_Types].xml" in members:
        guard(workbook.check_xlsx)(name, archive)
        return Book(name, *workbook.xlsx_sheets(name, content))
    check_size(f"{name}, once unpacked,", sum(part.file_size for part in archive.infolist()))

    def read(member: str) -> Grid:
        inner = f"{name}, file {member!r}"
        book = _open(inner, _unpacked(inner, partial(archive.open, member)), encoding, depth + 1)
        if len(book.titles()) != 1:
            raise DataError(f"{inner} has several sheets. Unpack it first.")
        return book.sheets[book.titles()[0]]()

    files = [each for each in members if not each.endswith("/") and not PurePosixPath(each).name.startswith(".")]
    return Book(name, {member: partial(read, member) for member in files})
