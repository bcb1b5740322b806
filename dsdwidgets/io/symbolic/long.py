"""Roles for a table with a row for each bin, or for each quantile."""

import re

import numpy as np

from ...errors import DataError
from ...histograms.arrays import Floats
from ...text import listing, shorten
from .. import headers, words
from ..body import filled_down, mark_body
from ..grid.cells import Kind, is_number, key, readings
from ..grid.grid import combined, count_distinct
from ..plan import Plan
from .keys import choose_units_of_several_rows, free_columns, give_by_name
from .quantiles import LEVEL_COLUMN, SUMMARY, column_levels, is_summary, levels_of


def propose_bins(plan: Plan, header: list[int]) -> None:
    """Under a header such as unit, variable, lower, upper, weight."""
    grid, columns = plan.grid, plan.columns
    plan.apply_unit_option()
    give_by_name(plan, "lower", headers.LOWER)
    give_by_name(plan, "upper", headers.UPPER)
    give_by_name(plan, "count", headers.WEIGHT)
    give_by_name(plan, "variable", headers.VARIABLE)
    numeric, variable = columns.having("lower", "upper", "count"), next(iter(columns.having("variable")), None)
    is_data = np.any((grid.kinds[:, numeric] == Kind.NUMBER) | grid.where(grid.codes[:, numeric], "NA".__eq__), axis=1)
    if variable is not None:
        codes = grid.codes[:, variable]
        is_data |= (codes > 0) & (np.bincount(codes)[codes] > 1)
    mark_body(plan, header, is_data, lambda row: not variable or not grid.codes[row, variable])
    for row in plan.data[:0:-1]:
        if grid.widths[row] > 1 or 0 in numeric or plan.rows.chosen[row]:
            break
        plan.rows.give(row, "ignored", "a note")
        grid.notes.append(f"Took {grid.line_word} {grid.lines[row]} as a note: {shorten(grid.cell(row, 0))!r}.")
    if not columns.having("lower") or not columns.having("upper"):
        raise DataError(f"{grid.name} needs a column of lower bounds and one of upper bounds.")
    more_weights = [i for i in free_columns(plan) if key(plan.names[i]) in headers.WEIGHT]
    columns.give(more_weights, "ignored", "another column holds the weights")
    give_by_name(plan, "unit", headers.UNIT)
    if not columns.having("count") and (counts := counts_beside_bins(plan, may_be_units=True)):
        columns.give(counts, "count")
        grid.notes.append(f"The weights are in {listing([plan.title(i) for i in counts])}.")
    choose_units_of_several_rows(plan, columns.having("lower")[0])
    if not columns.having("unit") and len(columns.having("count")) < 2:
        raise DataError(f"{grid.name} has no column for the units. Add one named 'unit'.")


def counts_beside_bins(plan: Plan, may_be_units: bool) -> list[int]:
    """The columns of counts, if the bounds are those of bins. They are if each unit's follow one another.

    With `may_be_units`, a table that has no column of units may have a column of counts for each.
    """
    grid, rows, free = plan.grid, plan.data, free_columns(plan)
    numeric = [
        i
        for i in free
        if i > plan.columns.having("upper")[0]
        and grid.countlike[rows, i].all()
        and not words.mentions(plan.names[i], "statistic", "cumulative", "time", "code")
        and not words.means(plan.names[i], "description")
        and "dens" not in key(plan.names[i])
    ]
    last_words = [re.split(r"[\s_.]", name)[-1] for name in plan.names]
    counts = [i for i in free if key(plan.names[i]) in headers.WEIGHT][:1]
    counts = counts or [i for i in numeric if key(last_words[i]) in headers.WEIGHT] or numeric
    described = [i for i in free if i not in counts + numeric] + plan.columns.having("unit", "variable")
    keys = [i for i in described if count_distinct(grid.codes[rows, i]) < len(rows)]
    if not counts or not (keys or (may_be_units and len(counts) > 1 and not described)):
        return []
    return counts if follow_on(plan, keys) else []


def follow_on(plan: Plan, keys: list[int]) -> bool:
    """Whether no unit's intervals overlap, and most of them start where another stops."""
    grid, rows = plan.grid, plan.data

    def bounds(role: str, if_open: float) -> Floats:
        codes, which = np.unique(grid.codes[rows, plan.columns.having(role)[0]], return_inverse=True)
        return np.array([next(iter(readings(text).values()), if_open) for text in grid.texts_of(codes)])[which]

    unit = combined([filled_down(plan, i)[rows] for i in keys], len(rows))
    lower, upper = bounds("lower", -np.inf), bounds("upper", np.inf)
    order = np.lexsort((lower, unit))
    follows = unit[order][1:] == unit[order][:-1]
    starts, stops = lower[order][1:][follows], upper[order][:-1][follows]
    return bool(follows.any() and (starts >= stops).all() and np.mean(starts <= stops + 1) > 0.5)


def level_column(plan: Plan, index: int) -> int | None:
    """Under this header: a column that is named as the levels, or holds words such as "min", "25%" and "median"."""
    grid = plan.grid
    below = np.arange(index + 1, min(index + 400, len(grid)))
    if not len(below) or grid.widths[index] < max(2, grid.widths[index + 1]):
        return None
    if named := [i for i, name in enumerate(plan.names) if LEVEL_COLUMN.fullmatch(plan.meant(name))]:
        probability = headers.find_role(plan.names, ["p", "prob", "probs", "probability", "level", "tau"])
        return named[0] if probability is None else probability  # beside "p", "quantile" holds the values
    for column in range(min(grid.width - 1, 10)):
        texts = [plan.meant(text) for text in grid.distinct(column, below)]
        levels = [texts[i] for i, (name, _) in levels_of(texts[:200]).items() if not name]
        # Under a name of their own, 10% and 20% may be anything, and so may Q1 and Q2.
        is_plain = not plan.names[column] or any(re.search(r"(?i)m[ie]|max|tile|^p", text) for text in levels)
        if len(levels) > 2 and 2 * len(levels) > len(texts) and is_plain and not is_number(plan.names[column]):
            return column
    return None


def propose_levels(plan: Plan, header: list[int]) -> None:
    """Under a header such as unit, quantile, value; or with a column for each unit."""
    grid, columns = plan.grid, plan.columns
    plan.apply_unit_option()
    level = columns.having("level")[0]
    mark_body(plan, header, np.delete(grid.countlike, level, 1).any(1) & (grid.codes[:, level] > 0))
    texts = grid.distinct(level, plan.data)
    levels = column_levels(plan.names[level], [plan.meant(text) for text in texts])
    summaries = {text for text, each in zip(texts, levels, strict=True) if each is None and is_summary(text)}
    plan.rows.give(plan.data[grid.where(grid.codes[plan.data, level], summaries.__contains__)], "ignored", SUMMARY)
    rows = plan.data
    if not len(rows):
        raise DataError(f"{grid.name} has no quantiles under its header.")
    give_by_name(plan, "variable", headers.VARIABLE)
    give_by_name(plan, "unit", headers.UNIT)
    repeats = count_distinct(grid.codes[rows, level]) < len(rows)
    numeric = [i for i in free_columns(plan) if 2 * grid.countlike[rows, i].sum() > len(rows)]
    if repeats:
        values = [i for i in numeric if i > level and not words.means(plan.names[i], "time", "code")]
    else:
        values = [i for i in numeric if plan.names[i] and not words.means(plan.names[i], "code")]
    columns.give(values or numeric[-1:], "value")
    if repeats or columns.having("unit") or len(columns.having("value")) == 1:
        choose_units_of_several_rows(plan, level)
