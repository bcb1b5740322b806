"""From whatever the user has (a path, an open file, a DataFrame) to a grid of cells."""

from __future__ import annotations

import sys
from collections.abc import Callable
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from ..arguments import expect, one_of
from ..errors import DataError, NoTableError, option
from ..text import exact, listing
from .delimited import read_delimited
from .files import File, check_cells, read_bytes
from .grid import FRAME_NAME, Grid, Native
from .workbook import is_workbook, read_sheet, sheet_names

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "File | pd.DataFrame"
_Result = TypeVar("_Result")
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed",
}


def is_frame(source: object) -> bool:
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def read_source(
    source: Source, parse: Callable[[Grid], _Result], sheet: str | None, encoding: str | None, decimal: str | None
) -> _Result:
    """`parse` applied to the source's cells. Of several sheets, the only one that it recognises is used."""
    if decimal is not None:
        one_of(decimal, (".", ","), "decimal mark")
    expect(encoding, str | None, "the name of an encoding, such as 'utf-8'")

    def parsed(grid: Grid) -> _Result:
        if not grid.rows:
            raise NoTableError(f"{grid.name} is empty.")
        grid.decimal = decimal
        return parse(grid)

    if is_frame(source):
        return parsed(_frame_grid(source))
    name, content = read_bytes(source)
    for start, kind in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise DataError(f"{name} is {kind}. Save it as CSV or as plain xlsx.")
    if not is_workbook(content):
        return parsed(read_delimited(name, content, encoding))
    sheets = sheet_names(name, content) if sheet is None else [str(sheet)]
    if len(sheets) == 1:
        return parsed(read_sheet(name, content, sheets[0]))
    outcomes: dict[str, _Result | DataError] = {}
    for title in sheets:
        try:
            outcomes[title] = parsed(read_sheet(name, content, title))
        except NoTableError:
            continue
        except DataError as error:
            outcomes[title] = error
    if len(outcomes) != 1:
        found = "more than one sheet with such a table" if outcomes else "no sheet that is plainly such a table"
        raise NoTableError(
            f"{name} has {found}. Choose with " + option("sheet") + f", from {listing(list(outcomes) or sheets, 20)}."
        )
    (outcome,) = outcomes.values()
    if isinstance(outcome, DataError):
        raise outcome
    return outcome


def cell_text(value: Any) -> str:
    if isinstance(value, Real) and not isinstance(value, bool):
        return Native(value if isinstance(value, Integral) else exact(float(value)))
    if isinstance(value, tuple | list) and len(value) == 2:
        return f"[{value[0]}; {value[1]}]"
    return str(value).strip().removesuffix(" 00:00:00")


def _frame_grid(frame: pd.DataFrame) -> Grid:
    check_cells(FRAME_NAME, frame.size)
    header = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    columns = [frame.iloc[:, i] for i in range(len(header))]
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        header[:0] = [str(name or "") for name in frame.index.names]
        columns[:0] = [frame.index.get_level_values(i) for i in range(frame.index.nlevels)]
    cells = [
        ["" if gap else cell_text(value) for value, gap in zip(column.tolist(), column.isna(), strict=True)]
        for column in columns
    ]
    rows = [[name.strip() for name in header], *zip(*cells, strict=True)]
    return Grid.of(FRAME_NAME, enumerate(rows), line_word="row")
