"""Writing tables, as CSV or as a workbook."""

from __future__ import annotations

import csv
from typing import TYPE_CHECKING

from ..errors import DataError, warn_about
from ..histograms.table import Table, checked_table
from .files import MAX_CELLS, MAX_FILE_BYTES, FilePath, as_path, write_atomically
from .grid.delimited import disarm
from .grid.workbook import workbook_bytes

if TYPE_CHECKING:
    import pandas as pd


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
    if suffix != ".xlsx":
        return csv_bytes(frame, "," if suffix == ".csv" else "\t")
    rows = frame.astype(object).where(frame.notna(), "NA").itertuples(index=False)
    return workbook_bytes([list(frame.columns), *rows], len(frame) + 1)


def csv_bytes(frame: pd.DataFrame, delimiter: str = ",") -> bytes:
    """CSV that a spreadsheet opens with its accents intact and no name run as a formula."""
    safe = (frame.reset_index() if frame.index.name else frame.copy()).rename(columns=disarm)
    for name in safe.columns:
        if safe[name].dtype.kind not in "biuf":
            safe[name] = safe[name].map(lambda value: disarm(value) if isinstance(value, str) else value)
    # Quoting all text keeps a name whole, whichever separator the spreadsheet's locale expects.
    risky = any(safe[name].astype(str).str.contains("[;,\t]").any() for name in safe.select_dtypes(exclude="number"))
    quoting = csv.QUOTE_NONNUMERIC if risky else csv.QUOTE_MINIMAL
    text = safe.to_csv(sep=delimiter, index=False, na_rep="NA", lineterminator="\r\n", quoting=quoting)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")
