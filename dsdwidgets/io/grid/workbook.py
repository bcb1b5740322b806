"""Workbooks: xlsx through openpyxl, and the older xls through xlrd."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...errors import DataError
from ...text import exact
from ..files import MAX_FILE_BYTES, check_cells, guarded, library
from .cells import Native, Percent
from .grid import Grid

_MAX_UNPACKED_BYTES = 2 * MAX_FILE_BYTES
_Cell = tuple[type, Any, str]  # the value's type, since True equals 1; the value; its number format


@contextmanager
def _opened(name: str, content: bytes, formulas: bool = False) -> Iterator[Any]:
    load = library("openpyxl", f"{name} is an xlsx workbook").load_workbook
    with guarded(f"{name} is damaged or not an xlsx workbook", "Save it again as xlsx."):
        yield load(io.BytesIO(content), read_only=True, data_only=not formulas)


def check_xlsx(name: str, archive: zipfile.ZipFile) -> None:
    """The cells are counted in the bytes, since openpyxl would take minutes to come to the limit."""
    if sum(part.file_size for part in archive.infolist()) > _MAX_UNPACKED_BYTES:
        raise DataError(f"{name} unpacks to over {_MAX_UNPACKED_BYTES / 1e6:.0f} MB. Save the sheet as CSV.")
    cells = 0
    for part in archive.infolist():
        with archive.open(part) as file:
            while piece := file.read(1 << 22):
                cells += sum(map(piece.count, (b"<c ", b"<c>", b"<c/", b":c ")))
                check_cells(name, cells)


def xlsx_sheets(name: str, content: bytes) -> dict[str, bool]:
    """Each sheet's title, and whether it is visible."""
    with _opened(name, content) as book:
        return {sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}


def xlsx_grid(name: str, content: bytes, title: str) -> Grid:
    with _opened(name, content) as book, _opened(name, content, formulas=True) as unevaluated:
        name = f"{name}, sheet {title!r}"
        return Grid.of(name, _rows(name, book[title], unevaluated[title]), _text)


def _rows(name: str, sheet: Any, unevaluated: Any) -> Iterator[tuple[int, list[_Cell]]]:
    for each in (sheet, unevaluated):
        each.reset_dimensions()  # the stored size is often wrong
    cells = 0
    for line, (row, written) in enumerate(zip(sheet.rows, unevaluated.rows, strict=True), 1):
        cells += len(row) or 1
        check_cells(name, cells)
        for cell, source in zip(row, written, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                advice = "Open the workbook in a spreadsheet program and save it."
                raise DataError(f"{name}, cell {source.coordinate}: the formula has no stored result. {advice}")
        yield line, [(type(cell.value), cell.value, cell.number_format) for cell in row]


def _text(cell: _Cell) -> str:
    kind, value, shown_as = cell
    if kind not in (int, float):
        return "" if value is None else str(value).strip().removesuffix(" 00:00:00")
    digits = str(value) if kind is int else exact(value)
    if "%" in re.sub(r'"[^"]*"|\\.', "", shown_as or ""):
        return Percent(digits)
    if re.fullmatch("0+", shown_as or ""):  # 7 shown as 007
        digits = digits.zfill(len(shown_as))
    return digits if digits.isdigit() else Native(digits)


def open_xls(name: str, content: bytes) -> Any:
    xlrd = library("xlrd", f"{name} is an old or password-protected Excel file")
    with guarded(f"{name} is an old or password-protected Office file that cannot be opened", "Save it as xlsx."):
        return xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())


def xls_grid(name: str, book: Any, title: str) -> Grid:
    import xlrd

    def raw(cell: Any) -> _Cell:
        value, shown_as = cell.value, book.format_map.get(book.xf_list[cell.xf_index].format_key)
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= value < 2_958_466:  # up to the year 9999
            value = xlrd.xldate_as_datetime(value, book.datemode)
        elif cell.ctype == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code.get(value, "#ERROR")
        return type(value), value, shown_as.format_str if shown_as else ""

    rows = ([raw(cell) for cell in row] for row in book.sheet_by_name(title).get_rows())
    return Grid.of(f"{name}, sheet {title!r}", enumerate(rows, 1), _text)
