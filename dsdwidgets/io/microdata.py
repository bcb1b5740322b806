"""`aggregate`: raw records, grouped into one histogram for each group and variable."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arguments import as_list, expect, whole_number
from ..errors import DataError, Message, NoTableError, warn_about
from ..histograms.arrays import MAX_BINS, MAX_VALUE, Floats, Ints, as_floats
from ..histograms.binning import bin_groups
from ..histograms.column import Column
from ..histograms.table import Table
from ..text import counted, listing
from .files import check_cells
from .grid import FRAME_NAME, HEADER_SEARCH_ROWS, Body, Grid, is_missing, spacing_key, twin_warnings, twins
from .numerals import is_number, parse_numbers
from .source import Source, cell_text, is_frame, read_source

if TYPE_CHECKING:
    import pandas as pd

Bins = int | Sequence[float]


def aggregate(
    source: Source,
    by: str | Sequence[str],
    variables: str | Sequence[str] | None = None,
    bins: Bins | Mapping[str, Bins] = 10,
    *,
    method: str = "equiprobable",
    min_size: int = 1,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Group the rows of a DataFrame or a file `by` one or more columns, and bin each of `variables`.

    `bins` is a number of "equiprobable" or "equal-width" bins, a list of edges, or a dict of either by
    variable. `variables` default to all the other numeric columns. Groups of fewer than `min_size` rows
    are dropped, and a missing value is dropped from its variable alone; the table's `notes` account for
    both. Raises `DataError`, and no other error, for a file that it cannot use.
    """
    keys, names = _listed(by), None if variables is None else _listed(variables)
    if not keys:
        raise DataError("Name at least one column to group by.")
    min_size = whole_number(min_size, "min_size", 1, 10**9)
    if is_frame(source):
        groups, values, notes = _from_frame(source, keys, names)
    else:
        groups, values, notes = read_source(
            source, lambda grid: _from_grid(grid, keys, names), sheet, encoding, decimal
        )
    if not values:
        raise DataError(f"There is no numeric column besides {listing(keys)} to make histograms of.")

    units, codes, account = _grouped(groups, min_size)
    order = np.argsort(codes.astype(np.min_scalar_type(-len(units))), kind="stable")[np.count_nonzero(codes < 0) :]
    columns = {}
    for name, column in values.items():
        if isinstance(bins, Mapping) and name not in bins:
            raise DataError(f"bins has nothing for {name!r}. Give a number of bins, or edges, for each variable.")
        wanted = bins[name] if isinstance(bins, Mapping) else bins
        columns[name] = _binned(name, column[order], codes[order], units, wanted, method, min_size, account)
    warn_about(notes + account)
    rows = f"{len(order):,} of {counted(len(codes), 'row')}"
    made = f"Aggregated {rows} by {listing(keys)} into {counted(len(units), 'unit')}."
    return Table(columns, units, notes=[made, *notes, *account])


def _listed(names: str | Sequence[str]) -> list[str]:
    """A DataFrame's columns may be numbered, or named by tuples."""
    listed = [names] if isinstance(names, str | Real) else as_list(names, "columns' names")
    return list(dict.fromkeys(expect(name, str | Real | tuple, "a column's name") for name in listed))


def records_body(grid: Grid) -> Body:
    """The header is the first row about as wide as the records, which sets it apart from a title."""
    top = grid.rows[:HEADER_SEARCH_ROWS]
    usual = Counter(len(row) for row in top if any(map(is_number, row))).most_common(1)
    if not usual:
        raise NoTableError(f"{grid.name} has no numbers near its top, so it is not a table of records.")
    first = next(i for i, row in enumerate(top) if len(row) >= usual[0][0] and any(map(is_number, row)))
    wide = [i for i, row in enumerate(top[: first + 1]) if len(row) >= usual[0][0] and sum(map(bool, row)) > 1]
    return grid.body(
        next(iter(wide), 0),
        lambda row: any(map(is_number, row[1:] or row)),
        is_sum=lambda row: sum(each[0] == row[0] for each in grid.rows) == 1,
    )


def numeric_columns(body: Body) -> list[str]:
    """The named columns that are mostly numbers."""
    samples = ([cell for row in body.rows[:500] if not is_missing(cell := row[i])] for i in range(len(body.header)))
    return [
        name
        for name, cells in zip(body.header, samples, strict=True)
        if name and 2 * sum(map(is_number, cells)) > len(cells)
    ]


def _from_grid(grid: Grid, keys: list[str], names: list[str] | None) -> tuple[list[Any], dict[str, Floats], list[str]]:
    import pandas as pd

    body = records_body(grid)
    key_columns = [body.find(str(name)) for name in keys]
    chosen = [body.find(str(name)) for name in (numeric_columns(body) if names is None else names)]
    chosen = [index for index in chosen if names is not None or index not in key_columns]

    def place(index: int) -> str:
        variable, row = divmod(index, len(body.rows))
        unit = " / ".join(body.rows[row][i] for i in key_columns)
        return grid.cell_at(body.lines[row], unit, body.header[chosen[variable]])

    numbers = _finite(parse_numbers([cell for index in chosen for cell in body.column(index)], grid, place), place)
    values = dict(zip((body.header[i] for i in chosen), numbers.reshape(len(chosen), len(body.rows)), strict=True))
    groups = []
    for index in key_columns:
        respelt = twins(body.column(index), spacing_key)
        cells = [respelt.get(cell, cell) for cell in body.column(index)]
        grid.warnings += twin_warnings(respelt, merged=True) + twin_warnings(twins(cells), merged=False)
        groups.append(pd.Series([cell or None for cell in cells], dtype=object))
    return groups, values, grid.warnings + grid.notes


def _from_frame(
    frame: pd.DataFrame, keys: list[str], names: list[str] | None
) -> tuple[list[Any], dict[str, Floats], list[str]]:
    def column(name: str) -> Any:
        found = list(frame.columns).count(name)
        if not found and name in frame.index.names:
            return frame.index.get_level_values(name)
        if found != 1:
            problem = f"{found} columns named" if found else "no column"
            raise DataError(
                f"{FRAME_NAME} has {problem} {name!r}. Its columns are {listing(list(map(str, frame.columns)), 20)}."
            )
        return frame[name]

    def numbers(name: str) -> Floats:
        def place(row: int) -> str:
            unit = " / ".join(str(np.asarray(group)[row]) for group in groups)
            return f"{FRAME_NAME}, row {row + 1}, unit {unit!r}, variable {name!r}"

        cells = column(name)
        if cells.dtype.kind in "biuf":
            return _finite(cells.to_numpy(float, na_value=np.nan), place)
        texts = ["" if gap else cell_text(value) for value, gap in zip(cells, cells.isna(), strict=True)]
        return _finite(parse_numbers(texts, Grid(FRAME_NAME, [], []), place), place)

    groups = [column(name) for name in keys]
    if names is None:
        names = [name for name, kind in frame.dtypes.items() if kind.kind in "iuf" and name not in keys]
    return groups, {str(name): numbers(name) for name in names}, []


def _finite(values: Floats, place: Callable[[int], str]) -> Floats:
    huge = np.abs(values) > MAX_VALUE
    if huge.any():
        raise DataError(f"{place(int(huge.argmax()))}: {values[huge][0]} is not a finite number within ±1e50.")
    return values


def _natural(text: str) -> list[Any]:
    """Sorts "2" before "10"."""
    return [part.zfill(30) if i % 2 else part for i, part in enumerate(re.split(r"(\d+)", text))]


def _grouped(groups: list[Any], min_size: int) -> tuple[list[str], Ints, list[str]]:
    """The units' names, each row's unit (−1 where it is dropped), and an account of those dropped."""
    import pandas as pd

    codes, labels = np.zeros(len(groups[0]), np.intp), [""]
    for group in groups:
        own, distinct = pd.factorize(group, sort=True)
        names = [cell_text(value) for value in distinct]
        if distinct.dtype.kind in "OUT" and distinct.dtype.name != "category":
            rank = np.array(sorted(range(len(names)), key=lambda i: _natural(names[i])), np.intp)
            own, names = np.append(np.argsort(rank), -1)[own], [names[i] for i in rank]
        known = (codes >= 0) & (own >= 0)
        if labels == [""]:
            codes, labels = own, names
            continue
        merged, used = pd.factorize((codes * len(names) + own)[known], sort=True)
        codes = np.full(len(own), -1)
        codes[known] = merged
        labels = [f"{labels[pair // len(names)]} / {names[pair % len(names)]}" for pair in used]

    sizes = np.bincount(codes + 1, minlength=len(labels) + 1)
    unnamed = sizes[0]
    large = sizes[1:] >= min_size
    if not labels:
        raise DataError("No row has a group: the columns to group by are empty.")
    if not large.any():
        raise DataError(
            f"No group has {counted(min_size, 'row')}; the largest has {sizes[1:].max(initial=0)}. Lower "
            + Message("min_size.", "--min-size.")
        )
    account = [f"Dropped {counted(unnamed, 'row')} with no group."] * bool(unnamed)
    if not large.all():
        small = [labels[i] for i in np.flatnonzero(~large)]
        account.append(
            f"Dropped {counted(sizes[1:][~large].sum(), 'row')} in {counted(len(small), 'group')} of fewer "
            f"than {min_size}: {listing(small)}."
        )
        codes = np.append(np.where(large, large.cumsum() - 1, -1), -1)[codes]
    return [labels[i] for i in np.flatnonzero(large)], codes, account


def _binned(
    name: str, values: Floats, codes: Ints, units: list[str], bins: Bins, method: str, min_size: int, account: list[str]
) -> Column:
    kept = ~np.isnan(values)
    if not kept.all():
        account.append(f"Dropped {counted(int((~kept).sum()), 'missing value')} of {name!r}.")
    sizes = np.bincount(codes[kept], minlength=len(units))
    rows = np.flatnonzero(sizes >= min_size)
    if len(rows) < len(units):
        short = [units[row] for row in np.flatnonzero(sizes < min_size)]
        account.append(f"{name!r} has fewer than {counted(min_size, 'value')}, and so is missing, in {listing(short)}.")
        kept &= (sizes >= min_size)[codes]
    if not rows.size:
        return Column.of([None] * len(units))
    try:
        most = min(bins, MAX_BINS) if isinstance(bins, int) else as_floats(bins, "bins").size
        check_cells("The table", len(rows) * most)
        edges, weights = bin_groups(values[kept], sizes[rows], bins, method)
    except DataError as error:
        raise DataError(f"Variable {name!r}: {error}") from None
    column = Column.from_grid(edges, weights, lambda j: f"Unit {units[rows[j]]!r}, variable {name!r}")
    return column.spread(rows, len(units))
