"""`aggregate`: raw records, grouped into one histogram for each group and variable."""

import re
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from ..arguments import as_list, expect, whole_number
from ..errors import DataError, Message, warn_about
from ..histograms.arrays import MAX_BINS, Floats, Ints, as_floats
from ..histograms.binning import bin_groups
from ..histograms.column import Column
from ..histograms.table import Table
from ..text import counted, listing
from .files import check_cells
from .grid.frames import cell_text, is_frame
from .grid.source import Source
from .plan import Choices, Plan
from .planning import usable
from .records import Records, from_frame, from_plan
from .sniffing import Layout, read_with
from .values import missing_code_warnings
from .weighting import bin_weighted

Bins = int | Sequence[float]


def aggregate(
    source: Source,
    by: str | Sequence[str],
    variables: str | Sequence[str] | None = None,
    bins: Bins | Mapping[str, Bins] = 10,
    *,
    weights: str | None = None,
    method: str = "equiprobable",
    min_size: int = 1,
    layout: Layout | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Group raw records, and make a histogram of each variable in each group.

    The edge at level p of equiprobable bins is the value of rank 1 + p (n − 1) among the group's n, by linear
    interpolation. A record of weight w counts as w equal records.

    Parameters
    ----------
    source : path, open file or DataFrame
    by : str or list of str
        The columns to group by. Several give names such as "EWR / 1".
    variables : str or list of str, optional
        By default, all the other numeric columns. A missing value is dropped from its own variable alone.
    bins : int, list of edges, or a dict of either by variable
    weights : str, optional
        The column of survey or frequency weights. Whole numbers give the same table as repeating the rows.
    method : {"equiprobable", "equal-width"}
    min_size : int
        Groups of fewer records are dropped. Whole-number weights count as repeated records.
    layout, sheet, encoding, decimal : optional
        As for `read_table`.

    Returns
    -------
    Table
        Its `notes` account for what was dropped.

    Raises
    ------
    DataError
        And no other error, for a file that cannot be used.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("zone,age,w\\nEast,10,1\\nEast,30,1\\nEast,70,8")
    >>> dsd.aggregate(file, "zone", bins=[0, 20, 60, 100], weights="w")["East", "age"].weights
    array([0.1, 0.1, 0.8])
    """
    keys, names = _listed(by), None if variables is None else _listed(variables)
    if not keys:
        raise DataError("Name at least one column to group by.")
    expect(weights, str | Real | tuple | None, "a column's name for weights")
    min_size = whole_number(min_size, "min_size", 1, 10**9)

    def of_plan(plan: Plan) -> Records:
        if plan.form != "records":
            raise DataError(f"The layout does not take {plan.grid.name} for raw records. Use .change(form='records').")
        return from_plan(usable(plan), keys, names, weights)

    if is_frame(source) and layout is None:
        records = from_frame(source, keys, names, weights)
    else:
        records = read_with(
            source, of_plan, layout, Choices("records"), sheet=sheet, encoding=encoding, decimal=decimal
        )
    table, warnings = aggregated(records, keys, bins, method, min_size)
    warn_about(warnings)
    return table


def aggregated(
    records: Records, keys: list[str], bins: Bins | Mapping[str, Bins], method: str, min_size: int
) -> tuple[Table, list[str]]:
    """The table, and its warnings."""
    if not records.values:
        raise DataError(f"There is no numeric column besides {listing(keys)} to make histograms of.")
    groups, weights, account = records.groups, records.weights, list(records.warnings)
    counted_rows: Any = slice(None)
    if weights is not None:
        if unweighted := int(np.isnan(weights).sum()):
            account.append(f"Dropped {counted(unweighted, 'row')} with no weight.")
        counted_rows = weights > 0
        if not counted_rows.any():
            raise DataError("No row has a weight above 0.")
        groups, weights = [group[counted_rows] for group in groups], weights[counted_rows]
    repeats = weights if weights is not None and not (weights % 1).any() else None

    units, codes = _grouped(groups, repeats, min_size, account)
    order = np.argsort(codes.astype(np.min_scalar_type(-len(units))), kind="stable")[np.count_nonzero(codes < 0) :]
    binner = _Binner(units, codes[order], None if weights is None else weights[order], repeats is not None, min_size)
    columns = {}
    for name, column in records.values.items():
        if isinstance(bins, Mapping) and name not in bins:
            raise DataError(f"bins has nothing for {name!r}. Give a number of bins, or edges, for each variable.")
        values = column[counted_rows][order]
        account += missing_code_warnings(values, name)
        columns[name] = binner.column(name, values, bins[name] if isinstance(bins, Mapping) else bins, method, account)
    rows = f"{len(order):,} of {counted(len(records.groups[0]), 'row' if weights is None else 'weighted row')}"
    made = f"Aggregated {rows} by {listing(keys)} into {counted(len(units), 'unit')}."
    return Table(columns, units, notes=[made, *account, *records.notes]), account


def _listed(names: str | Sequence[str]) -> list[str]:
    """A DataFrame's columns may be numbered, or named by tuples."""
    listed = [names] if isinstance(names, str | Real) else as_list(names, "columns' names")
    return list(dict.fromkeys(expect(name, str | Real | tuple, "a column's name") for name in listed))


def _natural(text: str) -> list[Any]:
    """Sorts "2" before "10"."""
    return [part.zfill(30) if i % 2 else part for i, part in enumerate(re.split(r"(\d+)", text))]


def _grouped(groups: list[Any], repeats: Floats | None, min_size: int, account: list[str]) -> tuple[list[str], Ints]:
    """The units' names, and each row's unit, which is −1 where it is dropped."""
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

    sizes = np.bincount(codes + 1, repeats, len(labels) + 1)
    large = sizes[1:] >= min_size
    if not labels:
        raise DataError("No row has a group: the columns to group by are empty.")
    if not large.any():
        raise DataError(
            f"No group has {counted(min_size, 'row')}; the largest has {sizes[1:].max(initial=0):.0f}. Lower "
            + Message("min_size.", "--min-size.")
        )
    if sizes[0]:
        account.append(f"Dropped {counted(int(sizes[0]), 'row')} with no group.")
    if not large.all():
        small = [labels[i] for i in np.flatnonzero(~large)]
        account.append(
            f"Dropped {counted(int(sizes[1:][~large].sum()), 'row')} in {counted(len(small), 'group')} of fewer "
            f"than {min_size}: {listing(small)}."
        )
        codes = np.append(np.where(large, large.cumsum() - 1, -1), -1)[codes]
    return [labels[i] for i in np.flatnonzero(large)], codes


class _Binner:
    """Bins one variable at a time, of rows that are in the order of their units."""

    def __init__(self, units: list[str], codes: Ints, weights: Floats | None, are_repeats: bool, min_size: int) -> None:
        self._units, self._codes, self._weights, self._min_size = units, codes, weights, min_size
        self._repeats = weights if are_repeats else None

    def column(self, name: str, values: Floats, bins: Bins, method: str, account: list[str]) -> Column:
        units, codes, kept = self._units, self._codes, ~np.isnan(values)
        if not kept.all():
            account.append(f"Dropped {counted(int((~kept).sum()), 'missing value')} of {name!r}.")
        sizes = np.bincount(codes[kept], minlength=len(units))
        large = (sizes if self._repeats is None else np.bincount(codes, self._repeats * kept)) >= self._min_size
        rows = np.flatnonzero(large)
        if not large.all():
            short = listing([units[row] for row in np.flatnonzero(~large)])
            account.append(
                f"{name!r} has fewer than {counted(self._min_size, 'value')}, and so is missing, in {short}."
            )
            kept &= large[codes]
        if not rows.size:
            return Column.of([None] * len(units))
        try:
            most = min(bins, MAX_BINS) if isinstance(bins, int) else as_floats(bins, "bins").size
            check_cells("The table", len(rows) * most)
            if self._weights is None:
                edges, masses = bin_groups(values[kept], sizes[rows], bins, method)
            else:
                edges, masses = bin_weighted(values[kept], self._weights[kept], sizes[rows], bins, method)
        except DataError as error:
            raise DataError(f"Variable {name!r}: {error}") from None
        column = Column.from_grid(edges, masses, lambda j: f"Unit {units[rows[j]]!r}, variable {name!r}")
        return column.spread(rows, len(units))
