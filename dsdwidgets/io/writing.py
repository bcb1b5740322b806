"""Writing tables, as CSV or as a workbook."""

import csv
import io
import re
from typing import TYPE_CHECKING

from ..errors import DataError, warn_about
from ..histograms.table import Table, checked_table
from .files import MAX_CELLS, MAX_FILE_BYTES, FilePath, as_path, library, write_atomically
from .grid.delimited import FORMULA

if TYPE_CHECKING:
    import pandas as pd

_MAX_ROWS = 1_048_576


def write_table(table: Table, path: FilePath) -> None:
    """Write a row for each bin, with every digit. `read_table` gives the same table back.

    Parameters
    ----------
    table : Table
    path : path
        Ending in .csv, .tsv or .xlsx. Either the whole new file is there afterwards, or the old one is.

    Examples
    --------
    >>> table = dsd.datasets.hematocrit()
    >>> dsd.write_table(table, "blood.csv")
    >>> dsd.read_table("blood.csv") == table
    True
    """
    content = table_bytes(checked_table(table), as_path(path).suffix.lower())
    write_atomically(path, content)
    cells = 5 * sum(len(table[name].weights) for name in table.variables)
    if len(content) > MAX_FILE_BYTES or cells > MAX_CELLS:
        warn_about([f"{path} is whole, but larger than read_table accepts. Write fewer variables to each file."])


def table_bytes(table: Table, suffix: str) -> bytes:
    if suffix not in (".csv", ".tsv", ".xlsx"):
        raise DataError(f"The file's name must end in .csv, .tsv or .xlsx, not {suffix!r}.")
    frame = table.to_frame()
    return _workbook_bytes(frame) if suffix == ".xlsx" else csv_bytes(frame, "," if suffix == ".csv" else "\t")


def csv_bytes(frame: "pd.DataFrame", delimiter: str = ",") -> bytes:
    """CSV that a spreadsheet opens with its accents intact and no name run as a formula."""
    safe = (frame.reset_index() if frame.index.name else frame.copy()).rename(columns=_disarm)
    for name in safe.columns:
        if safe[name].dtype.kind not in "biuf":
            safe[name] = safe[name].map(lambda value: _disarm(value) if isinstance(value, str) else value)
    # Quoting all text keeps a name whole, whichever separator the spreadsheet's locale expects.
    risky = any(safe[name].astype(str).str.contains("[;,\t]").any() for name in safe.select_dtypes(exclude="number"))
    quoting = csv.QUOTE_NONNUMERIC if risky else csv.QUOTE_MINIMAL
    text = safe.to_csv(sep=delimiter, index=False, na_rep="NA", lineterminator="\r\n", quoting=quoting)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _workbook_bytes(frame: "pd.DataFrame") -> bytes:
    """One sheet, in which text stays text and numbers keep every digit."""
    openpyxl = library("openpyxl", "The file is to be an xlsx workbook")
    if len(frame) >= _MAX_ROWS:
        raise DataError(f"A sheet holds {_MAX_ROWS:,} rows and this table needs {len(frame) + 1:,}. Write it as CSV.")
    book, rows = openpyxl.Workbook(), frame.astype(object).where(frame.notna(), "NA").itertuples(index=False)
    for line, row in enumerate([frame.columns, *rows], 1):
        for column, value in enumerate(row, 1):
            if isinstance(value, str) and (
                re.search(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", value) or len(value) > 32_767
            ):
                raise DataError(f"A workbook cannot hold the name {value[:60]!r}. Write the table as CSV.")
            # Left to itself, openpyxl would make "=…" a formula and round numbers to 16 digits.
            cell = book.active.cell(line, column, value if isinstance(value, str) else repr(value))
            cell.data_type = "s" if isinstance(value, str) else "n"
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _disarm(name: str) -> str:
    """With an apostrophe before what a spreadsheet would take for a formula. Reading removes it."""
    return "'" + name if FORMULA.match(name) else name
