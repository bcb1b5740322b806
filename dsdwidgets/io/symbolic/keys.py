"""Giving columns roles by their names, and choosing those that name the units."""

from collections.abc import Sequence

import numpy as np

from ...errors import DataError, option
from ...histograms.arrays import Bools
from ...text import listing
from .. import headers, words
from ..body import filled_down
from ..grid.cells import is_missing, is_number, key
from ..grid.grid import count_distinct
from ..notation import is_bare_interval
from ..plan import UNUSED, Plan


def free_columns(plan: Plan) -> list[int]:
    """The columns that have no role yet."""
    return [i for i in plan.columns.having("ignored") if plan.columns[i].why == UNUSED]


def give_by_name(plan: Plan, role: str, names: Sequence[str]) -> None:
    free = free_columns(plan)
    found = headers.find_role([plan.meant(plan.names[i]) for i in free], names)
    if found is not None and not plan.columns.having(role):
        if plan.names.count(plan.names[free[found]]) > 1:
            plan.find(plan.names[free[found]])  # refuses the name
        plan.columns.give(free[found], role)


def choose_units_of_several_rows(plan: Plan, within: int) -> None:
    """Where each unit has several rows, which differ in the column `within`."""
    grid, columns, rows = plan.grid, plan.columns, plan.data
    spare = [i for i in free_columns(plan) if plan.names[i]]
    own = grid.codes[rows, within]

    def rows_told_apart(some: list[int]) -> int:
        return count_distinct(own, *(filled_down(plan, i)[rows] for i in some + columns.having("unit", "variable")))

    # A column that differs in every row of a unit, such as a row's number, names no unit.
    keys = [i for i in spare if count_distinct(grid.codes[rows, i]) < count_distinct(grid.codes[rows, i], own)]
    keys = [i for i in keys if not words.mentions(plan.names[i], "flag", "statistic")]
    most = rows_told_apart(keys)
    for column in sorted(keys, key=lambda i: (not words.means(plan.names[i], "name"), i), reverse=True):
        if rows_told_apart([i for i in keys if i != column]) == most:
            keys.remove(column)
    suffice = most == len(rows)
    if columns.having("unit"):
        if suffice and plan.choices.unit is None:
            columns.give(keys, "unit")
    elif len(spare) == 1 or (not spare and 0 in free_columns(plan)):
        columns.give(spare or 0, "unit")
    elif keys and suffice:
        columns.give(keys, "unit")
    elif spare:
        choices = listing([plan.names[i] for i in spare])
        raise DataError(
            f"{grid.name}: cannot tell which of {choices} names the units. Choose with " + option("unit") + "."
        )


def choose_units_of_one_row(plan: Plan, has_notation: Bools) -> None:
    """A column named as the units, or else the first that tells the rows apart. Without one, they are numbered."""
    grid, rows = plan.grid, plan.data
    variables = [grid.codes[rows, i] for i in plan.columns.having("variable")]

    def tell_apart(*columns: int) -> bool:
        return count_distinct(*(grid.codes[rows, i] for i in columns), *variables) == len(rows)

    def is_worded(column: int) -> bool:
        values = grid.where(
            grid.codes[rows, column], lambda cell: is_number(cell) or is_missing(cell) or is_bare_interval(cell)
        )
        return bool(2 * (~values).sum() > np.count_nonzero(grid.codes[rows, column]))

    candidates = [i for i in free_columns(plan) if not has_notation[i] and (plan.names[i] or grid.codes[rows, i].any())]
    named = [i for name in headers.UNIT for i in free_columns(plan) if key(plan.names[i]) == name]
    # A column such as "group" may be only a category.
    named = [i for i in named if key(plan.names[i]) not in ("group", "label") or tell_apart(i)]
    worded, first = list(filter(is_worded, candidates)), [0] if 0 in candidates else []
    nameless = [i for i in first if not plan.names[i]]
    numbering = [i for i in first if all(text.isdigit() or not is_number(text) for text in grid.distinct(i, rows))]
    unit = next(iter(named + nameless + list(filter(tell_apart, worded + numbering))), None)
    together = sorted({*named[:1], *worded, *(i for i in candidates if words.means(plan.names[i], "time"))})
    is_stuck = bool(plan.columns.having("quantile")) if unit is None else not tell_apart(unit)
    if is_stuck and len(together) > 1 and tell_apart(*together):
        plan.columns.give(together, "unit")
    elif unit is not None:
        plan.columns.give(unit, "unit")
        if not named and plan.names[unit]:
            grid.notes.append(f"The units are named by the column {plan.names[unit]!r}.")
