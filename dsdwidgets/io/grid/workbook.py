"""Workbooks: xlsx through openpyxl, and the older xls through xlrd."""

import io
import re
import zipfile
from collections.abc import Callable
from functools import partial
from typing import Any

from ...errors import DataError
from ..files import MAX_FILE_BYTES, check_cells, guarded, library
from .cells import Percent
from .frames import cell_text
from .grid import Grid, Rows, grid_of

_MAX_UNPACKED_BYTES = 2 * MAX_FILE_BYTES
_Sheets = tuple[dict[str, Callable[[], Grid]], set[str]]  # how to read each by its title, and which are hidden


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


def xlsx_sheets(name: str, content: bytes) -> _Sheets:
    load = library("openpyxl", f"{name} is an xlsx workbook").load_workbook
    guard = guarded(f"{name} is damaged or not an xlsx workbook", "Save it again as xlsx.")

    def read(title: str) -> Grid:
        values, formulas = (load(io.BytesIO(content), read_only=True, data_only=each)[title] for each in (True, False))
        return grid_of(f"{name}, sheet {title!r}", _rows(f"{name}, sheet {title!r}", values, formulas), _text)

    sheets = guard(load)(io.BytesIO(content), read_only=True).worksheets
    hidden = {sheet.title for sheet in sheets if sheet.sheet_state != "visible"}
    return {sheet.title: partial(guard(read), sheet.title) for sheet in sheets}, hidden


def _rows(name: str, sheet: Any, unevaluated: Any) -> Rows:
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
        yield line, [cell.value is not None and (type(cell.value), cell.value, cell.number_format) for cell in row]


def _text(cell: Any) -> str:
    """A cell is its value's type (since True equals 1), its value and its number format, or False if it is empty."""
    kind, value, shown_as = cell or (str, "", "")
    text = cell_text(value)
    if kind in (int, float) and "%" in re.sub(r'"[^"]*"|\\.', "", shown_as or ""):
        return Percent(text)
    has_zeros = kind in (int, float) and text.isdigit() and re.fullmatch("0+", shown_as or "")  # 7 shown as 007
    return text.zfill(len(shown_as)) if has_zeros else text


def xls_sheets(name: str, content: bytes) -> _Sheets:
    xlrd = library("xlrd", f"{name} is an old or password-protected Excel file")
    with guarded(f"{name} is an old or password-protected Office file that cannot be opened", "Save it as xlsx."):
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def raw(cell: Any) -> tuple[type, Any, str]:
        value, shown_as = cell.value, book.format_map.get(book.xf_list[cell.xf_index].format_key)
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= value < 2_958_466:  # up to the year 9999
            value = xlrd.xldate_as_datetime(value, book.datemode)
        elif cell.ctype == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code.get(value, "#ERROR")
        return type(value), value, shown_as.format_str if shown_as else ""

    def read(sheet: Any) -> Grid:
        rows = (list(map(raw, row)) for row in sheet.get_rows())
        return grid_of(f"{name}, sheet {sheet.name!r}", enumerate(rows, 1), _text)

    sheets = book.sheets()
    return {each.name: partial(read, each) for each in sheets}, {each.name for each in sheets if each.visibility}
