"""Finding the header of a table of histograms, and telling from it which form the table has."""

import numpy as np

from ...errors import Message, NoTableError
from ...text import listing
from .. import headers, words
from ..body import first_wide_row
from ..grid.cells import is_number, key
from ..grid.grid import carried_on
from ..plan import Plan
from .long import level_column, propose_bins, propose_levels
from .quantiles import LEVEL_COLUMN, levels_of
from .wide import is_wide_header, name_the_row_names, propose_wide, quantile_columns


def propose_table(plan: Plan) -> None:
    grid, chosen = plan.grid, plan.rows.having("header")[-1:]
    likeliest = chosen[0] if chosen else first_wide_row(grid, np.any(grid.countlike, axis=1))
    if plan.columns.having("level"):
        propose_levels(plan, _header(plan, likeliest))
        return
    for index in chosen or grid.likely_headers():
        if _propose_under(plan, index, may_have_levels=index <= likeliest):
            return
    header = _header(plan, likeliest)
    if not plan.choices.columns and not chosen:
        raise NoTableError(
            f"{grid.name} has no header that shows a table of histograms; it begins "
            f"{listing(list(filter(None, grid.row(0))), 6)}. Expected the columns unit, variable, lower, upper, "
            "weight; or cells such as [25, 53]; or pairs of columns such as PulseMin, PulseMax; or quantiles such as "
            "min, q1, median, q3, max. "
            + Message(
                "Use read_bands for a frequency table, and aggregate for raw records.",
                "For raw records, name the groups with --by.",
                "Give the columns their roles, or choose another form under “Read as”.",
            )
        )
    propose_wide(plan, header)  # the user's roles will have to do


def _propose_under(plan: Plan, index: int, may_have_levels: bool) -> bool:
    header = _header(plan, index)
    names = [plan.meant(name) for name in plan.names]
    if quantile_columns(plan, header[0]):
        propose_wide(plan, _with_measures(plan, header))
    elif None not in (headers.find_role(names, headers.LOWER), headers.find_role(names, headers.UPPER)):
        propose_bins(plan, header)
    elif is_wide_header(plan, index):
        name_the_row_names(plan, index)
        propose_wide(plan, header)
    elif may_have_levels and (level := level_column(plan, index)) is not None and not plan.columns.chosen[level]:
        plan.columns.give(level, "level")
        propose_levels(plan, header)
    else:
        return False
    return True


def _header(plan: Plan, index: int) -> list[int]:
    """Names the columns, and returns the header's rows. "Pulse" merged over "min" and "max" names both."""
    grid = plan.grid
    plan.names = row = grid.row(index)
    if index == 0 or grid.widths[index - 1] < 2 or grid.lines[index - 1] + 1 < grid.lines[index]:
        return [index]
    above, carried = grid.row(index - 1), grid.texts_of(carried_on(grid.codes[index - 1]))
    bare_levels = [i for i, (name, _) in levels_of(row).items() if not name]
    parts = [
        i
        for i, name in enumerate(row)
        if key(name) in headers.LOWER + headers.UPPER
        or i in bare_levels
        or (is_number(name) and LEVEL_COLUMN.fullmatch(carried[i]))
    ]
    are_all_named = all(carried[i] or key(row[i]) == "median" for i in parts)
    if len(parts) < 2 or not are_all_named or grid.countlike[index - 1, parts].any() or plan.rows.chosen[index - 1]:
        return [index]
    if len({key(row[i]) for i in parts}) == len(parts):  # of one variable, so what is above may be only a title
        over_them = {carried[i] for i in parts if carried[i] and not LEVEL_COLUMN.fullmatch(carried[i])}
        is_long = headers.find_role(row, headers.VARIABLE + headers.WEIGHT) is not None
        if is_long or len(over_them) > 1 or not any(above[i] for i in parts[:2]):
            return [index]
    plan.names = [f"{carried[i]} {name}".strip() if i in parts else name or above[i] for i, name in enumerate(row)]
    if not plan.names[0] and index + 1 < len(grid) and grid.widths[index + 1] == 1:  # pandas names its index here
        plan.names[0] = grid.cell(index + 1, 0)
        return [index - 1, index, index + 1]
    return [index - 1, index]


def _with_measures(plan: Plan, header: list[int]) -> list[int]:
    """Under each quantile's name there may be two columns, such as "number" and "conf %"."""
    grid, below = plan.grid, header[-1] + 1
    if below == len(grid) or grid.countlike[below].any() or plan.rows.chosen[below]:
        return header
    measures = grid.row(below)
    if not any(words.means(text, "measure") for text in measures):
        return header
    beside = [i for i, text in enumerate(measures) if i and text and not plan.names[i] and plan.names[i - 1]]
    plan.columns.give(beside, "ignored", "a margin of error, or another remark on the column before it")
    return [*header, below]
