"""`read_table` and `write_table`."""

from __future__ import annotations

import csv
from typing import TYPE_CHECKING

from ..arguments import expect
from ..errors import DataError, Message, NoTableError, warn_about
from ..histograms.table import Table, checked_table
from ..text import listing
from .delimited import disarm
from .files import MAX_CELLS, MAX_FILE_BYTES, FilePath, as_path, write_atomically
from .grid import HEADER_SEARCH_ROWS, Grid
from .long_form import is_long_header, read_long
from .source import Source, read_source
from .wide_form import is_wide_header, read_wide
from .workbook import workbook_bytes

if TYPE_CHECKING:
    import pandas as pd


def read_table(
    source: Source,
    *,
    sheet: str | None = None,
    unit: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read histograms or intervals from CSV, TSV, xlsx or a DataFrame.

    The form is recognised: a row for each bin; a row for each unit, in the literature's notation; or
    intervals as pairs of columns or in RSDA's form. The options settle what a file leaves ambiguous:
    `unit` names the units' column. Raises `DataError`, and no other error, for a file that it cannot use.
    """
    expect(unit, str | None, "a column's name for unit")
    table, warnings = read_source(source, lambda grid: (_parse(grid, unit), grid.warnings), sheet, encoding, decimal)
    warn_about(warnings)
    return table


def find_header(grid: Grid) -> int | None:
    top = enumerate(grid.rows[:HEADER_SEARCH_ROWS])
    return next((index for index, row in top if is_long_header(row) or is_wide_header(grid, index)), None)


def _parse(grid: Grid, unit: str | None) -> Table:
    index = find_header(grid)
    if index is not None:
        return (read_long if is_long_header(grid.rows[index]) else read_wide)(grid, index, unit)
    raise NoTableError(
        f"{grid.name} has no header that shows a table of histograms; it begins {listing(grid.rows[0], 6)}. "
        "Expected the columns unit, variable, lower, upper, weight; or cells such as [25, 53]; or pairs of "
        "columns such as PulseMin, PulseMax. "
        + Message(
            "Use read_bands for a frequency table, and aggregate for raw records.",
            "For raw records, name the groups with --by.",
            "Or choose another form under “Read as”.",
        )
    )


def write_table(table: Table, path: FilePath) -> None:
    """Write a row for each bin, as .csv, .tsv or .xlsx. `read_table` gives the same table back."""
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
