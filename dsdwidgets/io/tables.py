"""`read_table` and `write_table`."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..errors import DataError, warn_about
from ..histograms.table import Table, checked_table
from .bins import checked_bounds
from .delimited import disarm
from .files import MAX_CELLS, MAX_FILE_BYTES, FilePath, as_path, write_atomically
from .layout import Layout, checked_choices, read_with
from .planning import built
from .source import Source
from .workbook import workbook_bytes

if TYPE_CHECKING:
    import pandas as pd


def read_table(
    source: Source,
    *,
    bounds: Sequence[float | None] | None = None,
    layout: Layout | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read histograms, intervals or quantiles.

    The form is recognised: a row for each bin; cells in the literature's notation; intervals as pairs of columns or
    in RSDA's form; or quantiles, across the top or down a column.

    Parameters
    ----------
    source : path, open file or DataFrame
    bounds : (lowest, highest), optional
        Closes open-ended bins, and quantiles that lack a minimum or a maximum. Either may be None.
    layout : Layout, optional
        From `sniff`. Without it, the one that `sniff` would propose for such a table is used.
    sheet : str, optional
        The sheet of a workbook, the file in a zip, or the object in an R data file.
    unit : str, optional
        The column that names the units.
    encoding : str, optional
        Such as "cp1251", where the file does not show it.
    decimal : {".", ","}, optional
        The decimal mark, where the file does not show it.

    Returns
    -------
    Table
        Its `notes` say what was set aside. Anything that could change a result is also a `DataWarning`.

    Raises
    ------
    DataError
        And no other error, for a file that cannot be used.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("school,p25,p50,p75\\nAsh,40,55,70")
    >>> dsd.read_table(file, bounds=(0, 100))["Ash", "x"].edges
    array([  0.,  40.,  55.,  70., 100.])
    """
    limits, choices = checked_bounds(bounds), checked_choices("table", unit, None)
    table, warnings = read_with(
        source, lambda plan: built(plan, "x", limits), layout, choices, sheet=sheet, encoding=encoding, decimal=decimal
    )
    warn_about(warnings)
    return table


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
