"""Roles for a table of histograms: a row for each bin, for each unit, or for each quantile."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..errors import DataError, Message, NoTableError, option
from ..histograms.arrays import Ints
from ..text import listing
from . import headers, words
from .body import filled_down, first_wide_row, mark_body
from .cells import Kind, is_missing, is_number, key, readings
from .grid import carried_on, combined, count_distinct
from .notation import is_bare_interval, looks_like_notation
from .plan import UNUSED, Plan
from .quantiles import LEVEL_COLUMN, column_levels, levels_of

_RSDA_MARKS = ("$I", "$C", "$H", "$M", "$S")
_SUMMARY = "a summary beside the quantiles"


def propose_table(plan: Plan) -> None:
    chosen = plan.rows.having("header")
    for index in chosen[-1:] or plan.grid.likely_headers():
        header, plan.names = _header(plan, index)
        if _propose_under(plan, header, index):
            return
    if not plan.choices.columns and not chosen:
        plan.names = [""] * plan.grid.width
        raise NoTableError(
            f"{plan.grid.name} has no header that shows a table of histograms; it begins "
            f"{listing(list(filter(None, plan.grid.row(0))), 6)}. Expected the columns unit, variable, lower, upper, "
            "weight; or cells such as [25, 53]; or pairs of columns such as PulseMin, PulseMax; or quantiles such as "
            "min, q1, median, q3, max. "
            + Message(
                "Use read_bands for a frequency table, and aggregate for raw records.",
                "For raw records, name the groups with --by.",
                "Give the columns their roles, or choose another form under “Read as”.",
            )
        )
    header, plan.names = _header(
        plan, chosen[-1] if chosen else first_wide_row(plan.grid, np.any(plan.grid.countlike, axis=1))
    )
    _propose_wide(plan, header)


def _propose_under(plan: Plan, header: list[int], index: int) -> bool:
    names = [plan.meant(name) for name in plan.names]
    if plan.columns.having("level") or _quantile_columns(plan, index):
        is_long = bool(plan.columns.having("level"))
        if is_long and not (
            plan.rows.chosen[index] or index == first_wide_row(plan.grid, np.any(plan.grid.countlike, axis=1))
        ):
            return False
        (_propose_levels if is_long else _propose_wide)(plan, header)
    elif None not in (headers.find_role(names, headers.LOWER), headers.find_role(names, headers.UPPER)):
        _propose_long(plan, header)
    elif _is_wide_header(plan, index):
        _name_the_row_names(plan, index)
        _propose_wide(plan, header)
    elif (level := _level_column(plan, index)) is not None:
        plan.columns.give(level, "level")
        _propose_levels(plan, header)
    else:
        return False
    return True


def _header(plan: Plan, index: int) -> tuple[list[int], list[str]]:
    """The header's rows and the columns' names. "Pulse" merged over "min" and "max" names both."""
    grid, row = plan.grid, plan.grid.row(index)
    if index == 0 or grid.lines[index - 1] + 1 < grid.lines[index] or plan.rows[index - 1].role == "data":
        return [index], row
    above, carried = grid.row(index - 1), grid.texts_of(carried_on(grid.codes[index - 1]))
    levels = levels_of(row)
    parts = [
        i
        for i, name in enumerate(row)
        if key(name) in headers.LOWER + headers.UPPER
        or (i in levels and not levels[i][0])
        or (is_number(name) and LEVEL_COLUMN.fullmatch(carried[i]))
    ]
    repeats = len({key(row[i]) for i in parts}) < len(parts)
    is_long = headers.find_role(row, headers.VARIABLE + headers.WEIGHT) is not None
    if len(parts) < 2 or not any(above[1:]) or not all(carried[i] or key(row[i]) == "median" for i in parts):
        return [index], row
    if grid.countlike[index - 1, parts].any() or not (repeats or (any(above[i] for i in parts[:2]) and not is_long)):
        return [index], row
    if not repeats and len({carried[i] for i in parts if not LEVEL_COLUMN.fullmatch(carried[i])} - {""}) > 1:
        return [index], row
    names = [f"{carried[i]} {name}".strip() if i in parts else name or above[i] for i, name in enumerate(row)]
    header = [index - 1, index]
    if not names[0] and index + 1 < len(grid) and grid.widths[index + 1] == 1:  # pandas names its index here
        header, names[0] = [*header, index + 1], grid.cell(index + 1, 0)
    return header, names


def _quantile_columns(plan: Plan, index: int) -> list[int]:
    """Columns such as p10, p50 and p90. Beside intervals, Q1 and Q2 are more likely variables of their own."""
    grid, names = plan.grid, [plan.meant(name) for name in plan.names]
    if (np.count_nonzero(grid.kinds[:index] == Kind.NUMBER, axis=1) > grid.widths[index] / 2).any():
        return []  # a row of data, such as 10%, 30%, 60%
    sets = defaultdict[str, dict[int, float]](dict)
    for column, (name, level) in levels_of(names).items():
        sets[name][column] = level
    has_intervals = any(map(looks_like_notation, grid.row(min(index + 1, len(grid) - 1))))
    found: list[int] = []
    for name, levels in sets.items():
        inner, has_ends = set(levels.values()) - {0, 1}, {0, 1} <= set(levels.values())
        paired_elsewhere = any(
            pair.lower not in levels
            for pair in headers.pairs(names)
            if pair.name not in sets or len(sets[pair.name]) < 4
        )
        if has_ends:
            is_a_set = len(inner) > 1 or (len(inner) == 1 and not name)
        else:
            is_a_set = len(inner) > 1 and not has_intervals and not paired_elsewhere
        if is_a_set:
            found += levels
    return found


def _is_wide_header(plan: Plan, index: int) -> bool:
    grid, width = plan.grid, plan.grid.widths[index]
    row = [plan.meant(name) for name in plan.names]
    if any(map(looks_like_notation, row)) or index + 1 == len(grid):
        return bool(headers.pairs(row)) and not any(map(looks_like_notation, row))
    if "$I" in map(str.upper, row) or headers.pairs(row):
        return True
    # The first unit's cells may all be missing, so look a little further down.
    depth = 19 if all(map(is_missing, grid.row(index + 1)[1:])) else 1
    further = range(index + 1, min(index + 1 + depth, len(grid)))
    if width == 1 and grid.widths[further].max() > 1:
        return False
    if any(grid.widths[each] <= width + 1 and any(map(looks_like_notation, grid.row(each))) for each in further):
        return True
    # One column of "1 to 4" may be bands, but a row of them over no counts is intervals.
    below = grid.row(index + 1)
    bare = [i for i, cell in enumerate(below) if is_bare_interval(cell)]
    no_counts = not (grid.kinds[index + 1 : index + 20, 1:] == Kind.NUMBER).any()
    return bool(bare) and no_counts and all(row[i] and not is_bare_interval(row[i]) for i in bare)


def _level_column(plan: Plan, index: int) -> int | None:
    """A column of levels is named as one, or holds words such as "min", "25%" and "median"."""
    grid = plan.grid
    below = np.arange(index + 1, min(index + 400, len(grid)))
    if (
        grid.widths[index] < max(2, grid.widths[below[:1]].max(initial=0))
        or not len(below)
        or (grid.kinds[index] == Kind.NUMBER).all()
    ):
        return None
    named = [i for i, name in enumerate(plan.names) if LEVEL_COLUMN.fullmatch(plan.meant(name))]
    probability = headers.find_role(plan.names, ["p", "prob", "probs", "probability", "level", "tau"])
    if named:
        return named[0] if probability is None else probability
    if index > first_wide_row(grid, np.any(grid.countlike, axis=1)):
        return None
    for column in range(min(grid.width - 1, 10)):
        texts = [plan.meant(text) for text in grid.distinct(column, below)]
        levels = [i for i, (name, _) in levels_of(texts[:200]).items() if not name]
        is_worded = any(not is_number(texts[i]) for i in levels) or (column == 0 and not plan.names[0])
        if len(levels) > 2 and 2 * len(levels) > len(texts) and is_worded:
            return column
    return None


def _name_the_row_names(plan: Plan, index: int) -> None:
    """R writes no header over its row names, which leaves the header one cell short."""
    grid, first = plan.grid, plan.names[0].upper()
    rows = index + 1 + np.flatnonzero(grid.widths[index + 1 :] > 1)
    if not len(rows) or grid.widths[index] == grid.width:
        return
    if first in _RSDA_MARKS:
        short = grid.cell(rows[0], 0).upper() != first == grid.cell(rows[0], 1).upper()
    else:
        holds_values = grid.where(grid.codes[rows, 0], lambda cell: is_number(cell) or looks_like_notation(cell))
        short = (grid.widths[rows] == grid.widths[index] + 1).all() and (
            grid.delimiter == " " or not holds_values.any()
        )
    if short:
        plan.grid = grid.with_row_moved_right(index)
        plan.names = plan.grid.row(index)


def _free(plan: Plan) -> list[int]:
    """The columns that have no role yet."""
    return [i for i in plan.columns.having("ignored") if plan.columns[i].why == UNUSED]


def _give_by_name(plan: Plan, role: str, names: Sequence[str]) -> None:
    free = _free(plan)
    found = headers.find_role([plan.meant(plan.names[i]) for i in free], names)
    if found is not None and not plan.columns.having(role):
        if plan.names.count(plan.names[free[found]]) > 1:
            plan.find(plan.names[free[found]])  # refuses the name
        plan.columns.give(free[found], role)


def _propose_long(plan: Plan, header: list[int]) -> None:
    grid, columns = plan.grid, plan.columns
    plan.apply_unit_option()
    for role, names in (
        ("lower", headers.LOWER),
        ("upper", headers.UPPER),
        ("count", headers.WEIGHT),
        ("variable", headers.VARIABLE),
    ):
        _give_by_name(plan, role, names)
    numeric, variable = columns.having("lower", "upper", "count"), next(iter(columns.having("variable")), None)
    is_data = (grid.kinds[:, numeric] == Kind.NUMBER).any(1) | grid.where(grid.codes[:, numeric], "NA".__eq__).any(1)
    if variable is not None:
        codes = grid.codes[:, variable]
        is_data |= (codes > 0) & (np.bincount(codes)[codes] > 1)
    mark_body(plan, header, is_data, lambda row: not variable or not grid.codes[row, variable])
    for row in plan.data[:0:-1]:
        if grid.widths[row] > 1 or 0 in numeric or plan.rows.chosen[row]:
            break
        plan.rows.give(row, "ignored", "a note")
        grid.notes.append(f"Took {grid.line_word} {grid.lines[row]} as a note: {grid.cell(row, 0)[:40]!r}.")
    columns.give(
        [i for i in _free(plan) if key(plan.names[i]) in headers.WEIGHT], "ignored", "another column holds the weights"
    )
    _give_by_name(plan, "unit", headers.UNIT)
    _find_unnamed_counts(plan)
    _choose_keys(plan, columns.having("lower"))


def _find_unnamed_counts(plan: Plan) -> None:
    """Without a column of weights, one named "households" or "value" will do, if units have several rows."""
    rows, free = plan.data, _free(plan)
    numeric = [
        i for i in free if plan.grid.countlike[rows, i].all() and i > min(plan.columns.having("upper"), default=0)
    ]
    keys = [plan.grid.codes[rows, i] for i in free + plan.columns.having("unit", "variable") if i not in numeric]
    if len(numeric) != 1 or not keys or count_distinct(*keys) == len(rows) or plan.columns.having("count"):
        return
    name = plan.title(numeric[0])
    if not words.mentions(name, "description", "statistic", "cumulative", "time", "code") and key(name) != "dens":
        plan.columns.give(numeric[0], "count")
        plan.grid.notes.append(f"The weights are in the column {name!r}.")


def _choose_keys(plan: Plan, within: list[int]) -> None:
    """The units' columns, where each unit has several rows that differ in the columns `within`."""
    grid, columns, rows = plan.grid, plan.columns, plan.data
    spare = [i for i in _free(plan) if plan.names[i]]
    own = [filled_down(plan, i)[rows] for i in columns.having("unit", "variable")] + [
        grid.codes[rows, i] for i in within
    ]

    def distinct(some: list[int]) -> int:
        return count_distinct(np.zeros(len(rows), np.intp), *own, *(filled_down(plan, i)[rows] for i in some))

    # A column that differs in every row of a unit, such as a row's number, names no unit.
    keys = [i for i in spare if count_distinct(grid.codes[rows, i]) < count_distinct(grid.codes[rows, i], *own[-1:])]
    keys = [i for i in keys if not words.mentions(plan.names[i], "flag", "statistic")]
    most = distinct(keys)
    for column in keys[::-1]:
        if distinct([i for i in keys if i != column]) == most:
            keys.remove(column)
    if columns.having("unit"):
        columns.give(keys if plan.choices.unit is None and most == len(rows) else [], "unit")
    elif len(spare) == 1 or (not spare and 0 in _free(plan)):
        columns.give(spare or 0, "unit")
    elif keys and most == len(rows):
        columns.give(keys, "unit")
    elif spare:
        choices = listing([plan.names[i] for i in spare])
        raise DataError(
            f"{grid.name}: cannot tell which of {choices} names the units. Choose with " + option("unit") + "."
        )
    elif not columns.having("level"):
        raise DataError(f"{grid.name} has no column for the units. Add one named 'unit'.")


def _propose_levels(plan: Plan, header: list[int]) -> None:
    grid, columns = plan.grid, plan.columns
    plan.apply_unit_option()
    level = columns.having("level")[0]
    mark_body(plan, header, np.delete(grid.countlike, level, 1).any(1) & (grid.codes[:, level] > 0))
    rows = plan.data
    summaries = grid.where(
        grid.codes[rows, level],
        lambda text: words.means(text, "statistic", "total") or key(text) in ("count", "n", "nas"),
    )
    texts = grid.distinct(level, rows)
    levels = dict(zip(texts, column_levels(plan.names[level], [plan.meant(text) for text in texts]), strict=True))
    is_level = grid.where(grid.codes[rows, level], lambda text: levels.get(text) is not None)
    plan.rows.give(rows[summaries & ~is_level], "ignored", _SUMMARY)
    rows = plan.data
    _give_by_name(plan, "variable", headers.VARIABLE)
    _give_by_name(plan, "unit", headers.UNIT)
    repeats = count_distinct(grid.codes[rows, level]) < len(rows)
    numeric = [i for i in _free(plan) if 2 * grid.countlike[rows, i].sum() > len(rows)]
    values = [
        i
        for i in numeric
        if (i > level and not words.means(plan.names[i], "time", "code")) or (not repeats and plan.names[i])
    ]
    columns.give(values or numeric[-1:], "value")
    if repeats or columns.having("unit") or len(columns.having("value")) == 1:
        _choose_keys(plan, [level])


def _holds_value(cell: str) -> bool:
    return bool(cell) and (is_number(cell) or _is_interval(cell) or is_missing(cell))


def _is_interval(cell: str) -> bool:
    return looks_like_notation(cell) or is_bare_interval(cell)


def _propose_wide(plan: Plan, header: list[int]) -> None:
    grid, columns = plan.grid, plan.columns
    plan.apply_unit_option()
    first = int(grid.widths[header].max() > 1)  # the first cell is a name, unless it is the only one
    has_notation = np.zeros(grid.codes.shape, bool)
    worded = grid.kinds == Kind.WORDS
    has_notation[worded] = grid.where(grid.codes[worded], looks_like_notation)
    if not has_notation.any() and not headers.pairs(plan.names) and "$I" not in map(str.upper, plan.names):
        has_notation[worded] = grid.where(grid.codes[worded], is_bare_interval)
    mark_body(
        plan,
        header,
        np.any((grid.countlike | has_notation)[:, first:], axis=1),
        lambda row: not has_notation[row].any(),
    )
    rows = plan.data
    notation = np.any(has_notation[rows], axis=0)
    if quantiles := _quantile_columns(plan, header[0]):
        columns.give(quantiles, "quantile")
        summaries = [
            i for i in _free(plan) if words.mentions(plan.names[i], "statistic") or key(plan.names[i]) in ("count", "n")
        ]
        columns.give(summaries, "ignored", _SUMMARY)
        _give_by_name(plan, "variable", headers.VARIABLE)
    if "$I" in map(str.upper, plan.names):
        _mark_rsda(plan)
    for pair in headers.pairs([plan.meant(name) if i in _free(plan) else "" for i, name in enumerate(plan.names)]):
        if not notation[pair.lower]:  # Tmin and Tmax are two variables, not one, where their cells are histograms
            columns.give(pair.lower, "lower")
            columns.give(pair.upper, "upper")
    if not notation.any() and _are_bins(plan):
        return
    if not columns.having("unit"):
        _choose_unit_column(plan, [i for i in _free(plan) if not notation[i]], bool(quantiles))
    for index in _free(plan):
        name, kinds = plan.names[index], grid.kinds[rows, index]
        if headers.is_plainly_a_bound(name) and not notation[index] and not columns.chosen.any():
            raise DataError(f"{grid.name}: the column {name!r} has no partner for its other bound. Add or rename it.")
        given = ~np.isin(kinds, (Kind.EMPTY, Kind.MISSING))
        if name and (notation[index] or 2 * (kinds == Kind.NUMBER).sum() >= given.sum()):
            columns.give(index, "value")


def _are_bins(plan: Plan) -> bool:
    """wait_min, wait_max and count are a histogram's bins, if each unit has several that follow one another."""
    grid, columns, rows = plan.grid, plan.columns, plan.data
    if len(columns.having("lower", "upper")) != 2 or columns.having("quantile", "value"):
        return False
    if columns.having("count"):
        _choose_keys(plan, columns.having("lower"))
        return True
    free = _free(plan)
    named = headers.find_role([plan.names[i] for i in free], headers.WEIGHT)
    numeric = [i for i in free if grid.countlike[rows, i].all() and i > columns.having("upper")[0]]
    counts = numeric if named is None else [free[named]]
    keys = [
        i for i in free + columns.having("unit") if i not in counts and count_distinct(grid.codes[rows, i]) < len(rows)
    ]
    if (
        len(counts) != 1
        or not keys
        or not _follow_on(plan, combined([filled_down(plan, i)[rows] for i in keys], len(rows)))
    ):
        return False
    columns.give(counts, "count")
    _give_by_name(plan, "variable", headers.VARIABLE)
    _choose_keys(plan, columns.having("lower"))
    return True


def _follow_on(plan: Plan, unit: Ints) -> bool:
    """Whether no unit's intervals overlap, and most of them start where another stops."""
    grid, rows = plan.grid, plan.data

    def values(role: str, blank: float) -> np.ndarray:
        codes, which = np.unique(grid.codes[rows, plan.columns.having(role)[0]], return_inverse=True)
        return np.array([next(iter(readings(text).values()), blank) for text in grid.texts_of(codes)])[which]

    lower, upper = values("lower", -np.inf), values("upper", np.inf)
    order = np.lexsort((lower, unit))
    follows = unit[order][1:] == unit[order][:-1]
    starts, stops = lower[order][1:][follows], upper[order][:-1][follows]
    return bool(follows.any() and (starts >= stops).all() and np.mean(starts <= stops + 1) > 0.5)


def _mark_rsda(plan: Plan) -> None:
    grid, names, rows = plan.grid, plan.names, plan.data
    marks = [index for index, cell in enumerate(names) if cell.upper() in _RSDA_MARKS]
    for first, following in zip(marks, [*marks[1:], int(grid.widths[plan.rows.having("header")[0]])], strict=True):
        kind = names[first].upper()
        last = first + {"$I": 2, "$C": 1}.get(kind, max(following - first - 1, 1))
        if last >= following or not names[first + 1]:
            raise DataError(
                f"{grid.name}: {kind} in column {first + 1} lacks its named columns. Is the header cut short?"
            )
        wrong = rows[grid.where(grid.codes[rows, first], lambda cell, kind=kind: cell.upper() != kind)]  # type: ignore[misc]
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


def _choose_unit_column(plan: Plan, plain: list[int], of_quantiles: bool) -> None:
    grid, rows = plan.grid, plan.data
    variables = [grid.codes[rows, i] for i in plan.columns.having("variable")]

    def tell_apart(*columns: int) -> bool:
        return count_distinct(*(grid.codes[rows, i] for i in columns), *variables) == len(rows)

    named = [i for name in headers.UNIT for i in plain if key(plan.names[i]) == name]
    # A column such as "group" may be only a category, and then the rows are simply numbered.
    named = [i for i in named if key(plan.names[i]) not in ("group", "label") or tell_apart(i)]
    worded = [
        i
        for i in plain
        if 2 * grid.where(grid.codes[rows, i], _holds_value).sum() < np.count_nonzero(grid.codes[rows, i])
    ]
    leading = (
        [0] if 0 in plain and not any(is_number(text) and not text.isdigit() for text in grid.distinct(0, rows)) else []
    )
    nameless = [0] if 0 in plain and not plan.names[0] else []
    unit = next(iter(named + nameless + list(filter(tell_apart, worded + leading))), None)
    together = sorted({*named[:1], *worded, *(i for i in plain if words.means(plan.names[i], "time"))})
    is_stuck = not tell_apart(unit) if unit is not None else of_quantiles
    if is_stuck and len(together) > 1 and tell_apart(*together):
        plan.columns.give(together, "unit")
    elif unit is not None:
        plan.columns.give(unit, "unit")
        if not named and plan.names[unit]:
            grid.notes.append(f"The units are named by the column {plan.names[unit]!r}.")
