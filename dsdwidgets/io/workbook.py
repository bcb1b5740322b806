"""xlsx workbooks, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from ..errors import DataError
from ..text import exact, listing
from .files import MAX_FILE_BYTES, check_cells
from .grid import Grid, Native

_MAX_UNPACKED_BYTES = 2 * MAX_FILE_BYTES
_MAX_ROWS = 1_048_576


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def _openpyxl() -> ModuleType:
    try:
        import openpyxl
    except ImportError:
        raise DataError("xlsx files need openpyxl. Run `pip install openpyxl`, or use CSV.") from None
    return openpyxl


@contextmanager
def _opened(name: str, content: bytes, formulas: bool = False) -> Iterator[Any]:
    load = _openpyxl().load_workbook
    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()) > _MAX_UNPACKED_BYTES:
            raise DataError(f"{name} unpacks to over {_MAX_UNPACKED_BYTES / 1e6:.0f} MB. Save the sheet as CSV.")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions that it skips
            yield load(io.BytesIO(content), read_only=True, data_only=not formulas)
    except DataError:
        raise
    except Exception as error:  # a damaged archive can raise nearly anything
        raise DataError(f"{name} is damaged or not an xlsx workbook ({error}). Save it again as xlsx.") from error


def sheet_names(name: str, content: bytes) -> list[str]:
    with _opened(name, content) as book:
        return [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]


def read_sheet(name: str, content: bytes, sheet: str) -> Grid:
    with _opened(name, content) as book, _opened(name, content, formulas=True) as unevaluated:
        titles = [title for title in book.sheetnames if title.strip().casefold() == sheet.strip().casefold()]
        if not titles:
            raise DataError(f"{name} has no sheet {sheet!r}. Choose from {listing(book.sheetnames, 20)}.")
        name = f"{name}, sheet {titles[0]!r}"
        return Grid.of(name, _rows(name, book[titles[0]], unevaluated[titles[0]]), line_word="row")


def _rows(name: str, sheet: Any, unevaluated: Any) -> Iterator[tuple[int, list[str]]]:
    for each in (sheet, unevaluated):
        each.reset_dimensions()  # the stored size is often wrong
    cells = 0
    for line, (row, written) in enumerate(zip(sheet.rows, unevaluated.rows, strict=True), 1):
        cells += len(row) or 1
        check_cells(name, cells)
        for cell, source in zip(row, written, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                raise DataError(
                    f"{name}, cell {source.coordinate}: the formula has no stored result. "
                    "Open the workbook in a spreadsheet program and save it."
                )
        yield line, [_text(cell) for cell in row]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        digits = str(value) if isinstance(value, int) else exact(value)
        padded = re.fullmatch("0+", cell.number_format or "")  # 7 shown as 007
        return Native(digits.zfill(len(padded[0])) if padded else digits)
    return "" if value is None else str(value).strip().removesuffix(" 00:00:00")


def workbook_bytes(rows: Iterable[Sequence[str | float]], count: int) -> bytes:
    """One sheet, in which text stays text and numbers keep every digit."""
    openpyxl = _openpyxl()
    if count > _MAX_ROWS:
        raise DataError(f"A sheet holds {_MAX_ROWS:,} rows and this table needs {count:,}. Write it as CSV.")
    book = openpyxl.Workbook()
    for line, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if isinstance(value, str) and (re.search(r"[\x00-\x08\x0b-\x1f]", value) or len(value) > 32_767):
                raise DataError(f"A workbook cannot hold the name {value[:60]!r}. Write the table as CSV.")
            # Left to itself, openpyxl would make "=…" a formula and round numbers to 16 digits.
            cell = book.active.cell(line, column, value if isinstance(value, str) else repr(value))
            cell.data_type = "s" if isinstance(value, str) else "n"
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
