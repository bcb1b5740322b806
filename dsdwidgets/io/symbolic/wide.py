"""Roles for a table with a row for each unit: notation, pairs of bounds, RSDA's columns, or quantiles."""

from collections import defaultdict

import numpy as np

from ...errors import DataError
from ...histograms.arrays import Bools
from .. import headers
from ..body import mark_body
from ..grid.cells import Kind, is_missing, is_number
from ..notation import is_bare_interval, looks_like_notation
from ..plan import Plan, giving_role
from .keys import choose_units_of_one_row, choose_units_of_several_rows, free_columns, give_by_name
from .long import counts_beside_bins, follow_on
from .quantiles import SUMMARY, is_summary, levels_of

_RSDA_MARKS = ("$I", "$C", "$H", "$M", "$S")


def quantile_columns(plan: Plan, index: int) -> list[int]:
    """Columns such as p10, p50 and p90. Beside intervals, Q1 and Q2 are more likely variables of their own."""
    grid, names = plan.grid, [plan.meant(name) for name in plan.names]
    is_numbers = np.count_nonzero(grid.kinds[: index + 1] == Kind.NUMBER, axis=1) > grid.widths[index] / 3
    is_under_a_header = (np.count_nonzero(grid.codes[:index], axis=1) >= grid.widths[index] - 1).any()
    if is_numbers[:index].any() or (is_numbers[index] and is_under_a_header):
        return []  # a row of data, such as 10%, 30%, 60%
    sets = defaultdict[str, dict[int, float]](dict)
    for column, (name, level) in levels_of(names).items():
        sets[name][column] = level
    found: list[int] = []
    for name, levels in sets.items():
        inner = set(levels.values()) - {0, 1}
        if {0, 1} <= set(levels.values()):
            is_a_set = len(inner) > 1 or (len(inner) == 1 and not name)  # xMedian beside xMin and xMax is a variable
        else:
            is_a_set = len(inner) > 1 and not _has_intervals(plan, index, sets)
        bare = [level for column, level in levels.items() if is_number(names[column])]
        if is_a_set and bare == sorted(set(bare)) and (not bare or len(levels) > 2):
            found += levels
    return found


def _has_intervals(plan: Plan, index: int, quantiles: dict[str, dict[int, float]]) -> bool:
    below = plan.grid.row(min(index + 1, len(plan.grid) - 1))
    in_large_sets = {column for columns in quantiles.values() if len(columns) > 2 for column in columns}
    pairs = [pair for pair in headers.pairs(plan.names) if pair.lower not in in_large_sets]
    return bool(pairs) or any(map(looks_like_notation, below))


def is_wide_header(plan: Plan, index: int) -> bool:
    grid, width, row = plan.grid, plan.grid.widths[index], [plan.meant(name) for name in plan.names]
    if any(map(looks_like_notation, row)):
        return False
    if _is_rsda(plan) or headers.pairs(row):
        return True
    if index + 1 == len(grid):
        return False
    # The first unit's cells may all be missing, so look a little further down.
    below = grid.row(index + 1)
    further = range(index + 1, min(index + (20 if all(map(is_missing, below[1:])) else 2), len(grid)))
    if width == 1 and grid.widths[further].max() > 1:
        return False
    if any(grid.widths[each] <= width + 1 and any(map(looks_like_notation, grid.row(each))) for each in further):
        return True
    # "1 to 4" is a band if there are counts beside or under it, and otherwise an interval.
    bare = [i for i, cell in enumerate(below) if is_bare_interval(cell)]
    has_counts = (grid.kinds[index + 1 : index + 20, 1:] == Kind.NUMBER).any()
    return bool(bare) and not has_counts and all(row[i] and not is_bare_interval(row[i]) for i in bare)


def name_the_row_names(plan: Plan, index: int) -> None:
    """R writes no header over its row names, which leaves the header one cell short."""
    grid, first = plan.grid, plan.names[0].upper()
    rows = index + 1 + np.flatnonzero(grid.widths[index + 1 :] > 1)
    if not len(rows) or grid.widths[index] == grid.width:
        return
    if first in _RSDA_MARKS:
        is_short = grid.cell(rows[0], 0).upper() != first == grid.cell(rows[0], 1).upper()
    else:
        holds_values = grid.where(grid.codes[rows, 0], lambda cell: is_number(cell) or looks_like_notation(cell))
        are_longer = bool((grid.widths[rows] == grid.widths[index] + 1).all())
        is_short = are_longer and (grid.delimiter == " " or not holds_values.any())
    if is_short:
        plan.grid = grid.with_row_moved_right(index)
        plan.names = plan.grid.row(index)


def propose_wide(plan: Plan, header: list[int]) -> None:
    grid, columns = plan.grid, plan.columns
    plan.apply_unit_option()
    is_notation = _notation_cells(plan)
    first = 1 if grid.widths[header].max() > 1 else 0  # the first cell is a name, unless it is the only one
    is_data = np.any((grid.countlike | is_notation)[:, first:], axis=1)
    mark_body(plan, header, is_data, lambda row: not is_notation[row].any())
    has_notation = np.any(is_notation[plan.data], axis=0)
    if quantiles := quantile_columns(plan, header[0]):
        columns.give([i for i in quantiles if i in free_columns(plan)], "quantile")
        columns.give([i for i in free_columns(plan) if is_summary(plan.names[i])], "ignored", SUMMARY)
        give_by_name(plan, "variable", headers.VARIABLE)
    if _is_rsda(plan):
        _mark_rsda(plan, int(grid.widths[header[-1]]))
    free = free_columns(plan)
    for pair in headers.pairs([plan.meant(name) if i in free else "" for i, name in enumerate(plan.names)]):
        if not has_notation[pair.lower]:  # Tmin and Tmax are two variables, not one, where their cells are histograms
            columns.give(pair.lower, "lower")
            columns.give(pair.upper, "upper")
    has_one_pair = len(columns.having("lower")) == len(columns.having("upper")) == 1
    if has_one_pair and not has_notation.any() and not quantiles and _mark_as_bins(plan):
        return
    if not columns.having("unit"):
        choose_units_of_one_row(plan, has_notation)
    _mark_values(plan, has_notation)
    if has_one_pair and len(plan.data) > 3 and columns.having("value") and follow_on(plan, []):
        grid.warnings.append(
            "Each row was read as a unit with one interval, but the intervals follow one another as a histogram's "
            "bins do. If they are bins, say which columns hold counts, as with "
            + giving_role("column", plan.column_keys()[columns.having("value")[0]], "count")
            + "."
        )


def _notation_cells(plan: Plan) -> Bools:
    grid = plan.grid
    found, worded = np.zeros(grid.codes.shape, bool), grid.kinds == Kind.WORDS
    found[worded] = grid.where(grid.codes[worded], looks_like_notation)
    if not (found.any() or headers.pairs(plan.names) or _is_rsda(plan) or levels_of(plan.names)):
        found[worded] = grid.where(grid.codes[worded], is_bare_interval)
    return found


def _mark_as_bins(plan: Plan) -> bool:
    """wait_min, wait_max and count may be a histogram's bins, and not an interval beside a number."""
    counts = plan.columns.having("count") or counts_beside_bins(plan, may_be_units=False)
    if counts:
        plan.columns.give(counts, "count")
        give_by_name(plan, "variable", headers.VARIABLE)
        numbers = [i for i in free_columns(plan) if i > counts[0] and plan.grid.countlike[plan.data, i].all()]
        plan.columns.give(numbers, "ignored", "other columns hold the counts")
        choose_units_of_several_rows(plan, plan.columns.having("lower")[0])
    return bool(counts)


def _mark_values(plan: Plan, has_notation: Bools) -> None:
    for index in free_columns(plan):
        name, kinds = plan.names[index], plan.grid.kinds[plan.data, index]
        if headers.is_plainly_a_bound(name) and not has_notation[index] and not plan.columns.having("quantile"):
            raise DataError(
                f"{plan.grid.name}: the column {name!r} has no partner for its other bound. Add or rename it."
            )
        given = np.count_nonzero(~np.isin(kinds, (Kind.EMPTY, Kind.MISSING)))
        if name and (has_notation[index] or 2 * np.count_nonzero(kinds == Kind.NUMBER) >= given):
            plan.columns.give(index, "value")


def _is_rsda(plan: Plan) -> bool:
    return "$I" in map(str.upper, plan.names)


def _mark_rsda(plan: Plan, width: int) -> None:
    grid, names, rows = plan.grid, plan.names, plan.data
    marks = [index for index, cell in enumerate(names) if cell.upper() in _RSDA_MARKS]
    for first, following in zip(marks, [*marks[1:], width], strict=True):
        kind = names[first].upper()
        last = first + {"$I": 2, "$C": 1}.get(kind, max(following - first - 1, 1))
        if last >= following or not names[first + 1]:
            raise DataError(
                f"{grid.name}: {kind} in column {first + 1} lacks its named columns. Is the header cut short?"
            )
        wrong = rows[~grid.where(grid.codes[rows, first], {kind, kind.lower()}.__contains__)]
        if len(wrong):
            raise DataError(
                f"{grid.at_row(wrong[0])}: expected {kind} in column {first + 1}, not {grid.cell(wrong[0], first)!r}."
            )
        plan.columns.give(slice(first, last + 1), "ignored", f"RSDA's {kind}")
        if kind == "$I":
            plan.columns.give(first + 1, "lower")
            plan.columns.give(last, "upper")
        elif kind == "$C":
            plan.columns.give(last, "value")
        else:
            grid.warnings.append(f"Did not use {names[first + 1]!r}: RSDA's {kind} columns have no bounds.")
