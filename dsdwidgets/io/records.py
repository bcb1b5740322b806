"""Roles for raw records, and their columns as groups and numbers."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..errors import DataError, NoTableError, option
from ..histograms.arrays import MAX_VALUE, Floats
from ..text import listing
from .body import first_wide_row, mark_body
from .grid.cells import Kind, is_missing, is_number, spacing_key, twin_warnings, twins
from .grid.frames import cell_text, frame_grid
from .grid.grid import FRAME_NAME, count_distinct, numbered
from .grid.numerals import numbers_at, parse_numbers
from .plan import Plan
from .values import percent_warnings

if TYPE_CHECKING:
    import pandas as pd

_SURVEY_WEIGHT = re.compile(
    r"(?:person|household|survey|sampl\w*|design|final)[ _.]?weight|\w*wgtp?|(?:per|hh|final)wt", re.IGNORECASE
)


class Records(NamedTuple):
    """Columns of equal length: those to group by, those to make histograms of, and the rows' weights."""

    groups: list[Any]
    values: dict[str, Floats]
    weights: Floats | None
    warnings: list[str]
    notes: list[str]


def propose_records(plan: Plan) -> None:
    grid, columns = plan.grid, plan.columns
    is_number_cell = grid.kinds == Kind.NUMBER
    if not is_number_cell[grid.likely_headers()].any():
        raise NoTableError(f"{grid.name} has no numbers near its top, so it is not a table of records.")
    header = plan.rows.having("header") or [first_wide_row(grid, is_number_cell.any(1))]
    plan.names = grid.row(header[-1])
    is_data = np.where(grid.widths > 1, is_number_cell[:, 1:].any(1), is_number_cell[:, 0])
    mark_body(plan, header, is_data, lambda row: (grid.codes[:, 0] == grid.codes[row, 0]).sum() == 1)
    plan.apply_unit_option()
    sample = plan.data[:500]
    given = grid.where(grid.codes[sample], lambda cell: not is_missing(plan.meant(cell))).sum(0)
    numeric = 2 * grid.where(grid.codes[sample], lambda cell: is_number(plan.meant(cell))).sum(0) > given
    named = np.array([bool(name) for name in plan.names])
    columns.give(named & ~numeric, "ignored", "not numbers")
    columns.give(named & numeric, "value")
    if not columns.having("unit"):
        candidates = np.flatnonzero(named & ~numeric & (given > 0) & ~columns.chosen).tolist()
        groups = [i for i in candidates if 1 < count_distinct(grid.codes[plan.data, i]) < len(plan.data)]
        columns.give((groups or candidates)[:1], "unit")


def from_plan(plan: Plan, keys: Sequence[str], names: Sequence[str] | None, weights: str | None) -> Records:
    import pandas as pd

    grid, rows = plan.grid, plan.data
    key_columns = [plan.find(str(name)) for name in keys]
    weighting = plan.columns.having("weight")[:1] if weights is None else [plan.find(str(weights))]
    if names is None:
        chosen = [plan.find(plan.names[i]) for i in plan.columns.having("value") if i not in key_columns + weighting]
    else:
        chosen = [plan.find(str(name)) for name in names]
    wanted = chosen + weighting

    def place(index: int) -> str:
        variable, row = divmod(index, len(rows))
        unit = " / ".join(grid.cell(rows[row], i) for i in key_columns)
        return grid.cell_at(rows[row], unit, plan.names[wanted[variable]])

    codes = grid.codes[rows][:, wanted].T
    numbers = _finite(numbers_at(codes, lambda code: plan.meant(grid.texts[code]), grid, place), place)
    for meant, meaning in plan.choices.meanings.items():  # "-999" is also written -999.0
        if is_missing(meaning) and re.fullmatch(r"-?\d+(\.\d+)?", meant):
            numbers[numbers == float(meant)] = np.nan
    if weighting:
        _check_weights(numbers[-1], lambda row: place(len(chosen) * len(rows) + row))
    for column, own in zip(chosen, codes, strict=False):
        grid.warnings += percent_warnings(grid, own, plan.names[column])
    groups = []
    for index in key_columns:
        which, first = numbered(grid.codes[rows, index])
        texts = grid.texts_of(grid.codes[rows[first], index])
        respelt = twins(texts, spacing_key) and twins(grid.texts_of(grid.codes[rows, index]), spacing_key)
        texts = [str(respelt.get(text, text)) for text in texts]
        grid.warnings += twin_warnings(respelt, merged=True) + twin_warnings(twins(texts), merged=False)
        groups.append(pd.Series(np.array([text or None for text in texts], object)[which], dtype=object))
    values = dict(zip((plan.names[i] for i in chosen), numbers, strict=False))
    hints = [] if weighting else _weight_hints(plan.names)
    return Records(groups, values, numbers[-1] if weighting else None, grid.warnings + grid.notes, hints)


def from_frame(frame: pd.DataFrame, keys: Sequence[str], names: Sequence[str] | None, weights: str | None) -> Records:
    """A DataFrame's numbers are used as they are, so it has no limit on its rows."""
    warnings = []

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

    def placing(name: str) -> Callable[[int], str]:
        def place(row: int) -> str:
            unit = " / ".join(str(np.asarray(group)[row]) for group in groups)
            return f"{FRAME_NAME}, row {row + 1}, unit {unit!r}, variable {name!r}"

        return place

    def numbers(name: str) -> Floats:
        cells, place = column(name), placing(name)
        if cells.dtype.kind in "biuf":
            return _finite(cells.to_numpy(float, na_value=np.nan), place)
        texts = ["" if gap else cell_text(value) for value, gap in zip(cells, cells.isna(), strict=True)]
        start = frame_grid(cells[:1000].to_frame().reset_index(drop=True))
        warnings.extend(percent_warnings(start, start.codes[1:, 0], str(name)))
        return _finite(parse_numbers(texts, start, place), place)

    groups = [column(name) for name in keys]
    if names is None:
        names = [name for name, kind in frame.dtypes.items() if kind.kind in "iuf" and name not in (*keys, weights)]
    values = {str(name): numbers(name) for name in names}
    if weights is None:
        return Records(groups, values, None, warnings, _weight_hints(list(map(str, frame.columns))))
    return Records(groups, values, _check_weights(numbers(weights), placing(weights)), warnings, [])


def _weight_hints(names: Sequence[str]) -> list[str]:
    return [
        f"Each row counted once. If {name!r} holds survey weights, use " + option("weights", name) + "."
        for name in list(filter(_SURVEY_WEIGHT.fullmatch, names))[:1]
    ]


def _finite(values: Floats, place: Callable[[int], str]) -> Floats:
    huge = np.abs(values) > MAX_VALUE
    if huge.any():
        raise DataError(f"{place(int(huge.argmax()))}: {values[huge][0]} is not a finite number within ±1e50.")
    return values


def _check_weights(weights: Floats, place: Callable[[int], str]) -> Floats:
    if (negative := weights < 0).any():
        raise DataError(
            f"{place(int(negative.argmax()))}: the weight {weights[negative][0]:g} is negative. Weights are 0 or more."
        )
    return weights
