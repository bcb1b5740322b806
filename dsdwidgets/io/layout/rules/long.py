"""Rules for a table with a row for each bin, or for each quantile."""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from ....advice import correctable
from ....errors import DataError
from ....histograms.arrays import Ints
from ....text import listing
from ...findings import Note
from ...grid.cells import Kind, key, spelling_key
from ...grid.grid import combined, count_distinct
from ..draft import NOT_NEEDED, UNUSED, Draft, Shape, ignored
from ..naming import filled_down
from ..wording import headers, words
from ..wording.levels import column_levels, is_summary
from .body import first_wide_row
from .column_kinds import is_measurement, is_running_sum, least_needed

_HUB_COLUMNS = [("outputtype", "outputtypeid", "value"), ("type", "quantile", "value")]  # and the older form
SUMMARY = ignored("a summary beside the quantiles")


def give_by_name(draft: Draft, role: str, names: Sequence[str]) -> None:
    free = draft.columns.having(UNUSED)
    found = headers.find_role([draft.meant(draft.names[i]) for i in free], names)
    if found is not None and not draft.columns.having(role):
        if draft.names.count(draft.names[free[found]]) > 1:
            draft.find(draft.names[free[found]])  # refuses the name
        draft.columns.give(free[found], role)


def choose_units(draft: Draft, within: int) -> None:
    """Where each unit has several rows, which differ in the column `within`."""
    columns, rows, own = draft.columns, draft.data, draft.cells(within)
    spare = [i for i in columns.having(UNUSED) if draft.names[i] and not words.is_density(draft.names[i])]
    spare = [i for i in spare if not _holds_running_totals(draft, i)]
    # A column that differs in every row of a unit, such as a row's number, names no unit.
    keys = [i for i in spare if count_distinct(draft.cells(i)) < count_distinct(draft.cells(i), own)]
    parts = {i: filled_down(draft, i)[rows] for i in keys if not words.mentions(draft.names[i], "flag", "statistic")}
    known = [own, *(filled_down(draft, i)[rows] for i in columns.having("unit", "variable"))]
    last_first = sorted(parts, key=lambda i: (not is_measurement(draft, i), words.means(draft.names[i], "name"), -i))
    keys, suffice = least_needed(parts, last_first, *known), count_distinct(*known, *parts.values()) == len(rows)
    if columns.having("unit"):
        columns.give(keys if suffice and draft.options.unit is None else [], "unit")
    elif len(spare) == 1 or (not spare and columns[0] == UNUSED):
        columns.give(spare or 0, "unit")
    elif keys and suffice:
        columns.give(keys, "unit")
    elif spare:
        fault = f"{draft.grid.name}: cannot tell which of {listing([draft.names[i] for i in spare])} names the units."
        raise correctable(fault, "For the first", unit=draft.names[spare[0]])


def _holds_running_totals(draft: Draft, column: int) -> bool:
    return words.mentions(draft.names[column], "cumulative") and bool(draft.grid.countlike[draft.data, column].all())


def columns_of_bins(draft: Draft) -> None:
    grid, columns = draft.grid, draft.columns
    for role, names in {"lower": headers.LOWER, "upper": headers.UPPER, "count": headers.WEIGHT}.items():
        give_by_name(draft, role, names)
    give_by_name(draft, "variable", headers.VARIABLE)
    if draft.options.columns and columns.having("upper"):  # columns= then chooses among them
        columns.give(_numbers_after_bounds(draft, draft.data[:1]), "count")
    more_weights = [i for i in columns.having(UNUSED) if key(draft.names[i]) in headers.WEIGHT]
    columns.give(more_weights, ignored("another column holds the weights"))
    numeric = columns.having("lower", "upper", "count")
    are_given = (grid.kinds[:, numeric] == Kind.NUMBER) | grid.where(grid.codes[:, numeric], "NA".__eq__)
    draft.has_values = np.any(are_given, axis=1)
    for codes in grid.codes.T[columns.having("variable")[:1]]:  # a missing cell still names its variable
        draft.has_values |= (codes > 0) & (np.bincount(codes)[codes] > 1)


def units_and_counts_of_bins(draft: Draft) -> None:
    columns = draft.columns
    give_by_name(draft, "unit", headers.UNIT)
    if not columns.having("count") and (counts := counts_beside_bins(draft, may_be_units=True)):
        columns.give(counts, "count")
        draft.findings.add(Note.WEIGHTS, names=[draft.title(i) for i in counts])
    choose_units(draft, columns.having("lower")[0])
    if not columns.having("unit") and len(columns.having("count")) < 2:
        raise DataError(f"{draft.grid.name} has no column for the units. Add one named 'unit'.")


def _numbers_after_bounds(draft: Draft, rows: Ints) -> list[int]:
    names, upper = draft.names, draft.columns.having("upper")[0]
    numeric = [i for i in draft.columns.having(UNUSED) if i > upper and draft.grid.countlike[rows, i].all()]
    numeric = [i for i in numeric if not words.mentions(names[i], "statistic", "cumulative", "time", "code")]
    return [i for i in numeric if not words.means(names[i], "description") and "dens" not in key(names[i])]


def counts_beside_bins(draft: Draft, may_be_units: bool) -> list[int]:
    """The columns of counts, if the bounds are those of bins. They are if each unit's follow one another.

    With `may_be_units`, a table that has no column of units may have a column of counts for each.
    """
    rows, free, names = draft.data, draft.columns.having(UNUSED), draft.names
    numeric, upper = _numbers_after_bounds(draft, rows), draft.columns.having("upper")[0]
    after = [i for i in free if i > upper and draft.grid.countlike[rows, i].all()]
    asked_for = [i for i in after if draft.options.columns and draft.is_wanted[i]]
    counts = [i for i in free if key(names[i]) in headers.WEIGHT][:1]
    counts = counts or [i for i in numeric if key(re.split(r"[\s_.]", names[i])[-1]) in headers.WEIGHT]
    counts = asked_for or counts or without_running_sums(draft, numeric)
    measured = [i for i in after if not words.mentions(names[i], "time", "code")]  # and so name no unit
    described = [i for i in free if i not in counts + measured] + draft.columns.having("unit", "variable")
    keys = [i for i in described if count_distinct(draft.cells(i)) < len(rows)]
    has_units = keys or (may_be_units and len(counts) > 1 and not described)
    # Numbers that come again may name the units, or only number each unit's bins.
    sure_keys = [i for i in keys if words.mentions(names[i], "time") or not draft.grid.countlike[rows, i].all()]
    are_bins = counts and has_units and (follow_on(draft, keys) or (sure_keys and follow_on(draft, sure_keys)))
    return counts if are_bins else []


def without_running_sums(draft: Draft, columns: list[int]) -> list[int]:
    values = {i: draft.grid.values(i, draft.data[:200]) for i in columns[:12]}
    running = [i for i, other in itertools.permutations(values, 2) if is_running_sum(values[i], values[other])]
    return [i for i in columns if i not in running]


def follow_on(draft: Draft, keys: list[int]) -> bool:
    """Whether no unit's intervals overlap, and most of them start where another stops."""
    rows = draft.data
    unit = combined(np.zeros(len(rows), np.intp), *(filled_down(draft, i)[rows] for i in keys))
    lower = draft.grid.values(draft.columns.having("lower")[0], rows, -np.inf)
    upper = draft.grid.values(draft.columns.having("upper")[0], rows, np.inf)
    order = np.lexsort((lower, unit))
    follows = unit[order][1:] == unit[order][:-1]
    starts, stops = lower[order][1:][follows], upper[order][:-1][follows]
    return bool(follows.any() and (starts >= stops).all() and np.mean(starts <= stops + 1) > 0.5)


def forecast_hub(draft: Draft) -> None:
    grid, columns, header = draft.grid, draft.columns, first_wide_row(draft.grid)
    names = [key(name) for name in grid.row(header)]
    found = [map(names.index, each) for each in _HUB_COLUMNS if set(each) <= set(names)]
    if not found or columns.having("level"):
        return
    kind, level, value = found[0]
    is_a_quantile = grid.where(grid.codes[:, kind], lambda text: spelling_key(text) == "quantile")
    if not is_a_quantile[draft.is_kept].any():
        return
    draft.shape = Shape.HUB
    draft.set_header([header], grid.row(header), is_a_quantile)
    others = draft.data[~is_a_quantile[draft.data]]
    draft.rows.give(others, ignored(f"{listing(grid.distinct(kind, others))} and not quantiles"))
    for column, role in ((kind, NOT_NEEDED), (level, "level"), (value, "value")):
        columns.give(column, role)
    tasks = columns.having(UNUSED)
    varying = [i for i in tasks if count_distinct(draft.cells(i)) > 1]
    naming = varying or [i for i in tasks if names[i] == "location"] or tasks[:1]
    columns.give([i for i in tasks if i not in naming], NOT_NEEDED)
    give_by_name(draft, "variable", headers.VARIABLE)
    choose_units(draft, level)
    columns.give(columns.having(UNUSED), NOT_NEEDED)


def summaries_among_levels(draft: Draft) -> None:
    grid, level = draft.grid, draft.columns.having("level")[0]
    texts = grid.distinct(level, draft.data)
    levels = column_levels(draft.names[level], texts, draft.meanings)
    summaries = {text for text, each in zip(texts, levels, strict=True) if each is None and is_summary(text)}
    draft.rows.give(draft.data[grid.where(draft.cells(level), summaries.__contains__)], SUMMARY)
    if not len(draft.data):
        raise DataError(f"{grid.name} has no quantiles under its header.")


def values_beside_levels(draft: Draft) -> None:
    grid, columns, rows, level = draft.grid, draft.columns, draft.data, draft.columns.having("level")[0]
    give_by_name(draft, "variable", headers.VARIABLE)
    give_by_name(draft, "unit", headers.UNIT)
    repeats = count_distinct(draft.cells(level)) < len(rows)
    numeric = [i for i in columns.having(UNUSED) if 2 * grid.countlike[rows, i].sum() > len(rows)]
    values = [i for i in numeric if draft.names[i] and not words.means(draft.names[i], "code")]
    if repeats:
        values = [i for i in values if i > level and not words.means(draft.names[i], "time")]
    values = [i for i in values if not _is_a_key(draft.cells(i), draft.cells(level))] or values
    columns.give(values or numeric[-1:], "value")
    if repeats or columns.having("unit") or len(columns.having("value")) == 1:
        choose_units(draft, level)


def _is_a_key(codes: Ints, levels: Ints) -> bool:
    """Quantiles rise with their level. A key, such as a horizon, has each of its values at most of the levels."""
    same_at_each_level = count_distinct(codes, levels) == count_distinct(codes) * count_distinct(levels)
    changes_with_the_unit = (codes[1:] == codes[:-1])[levels[1:] != levels[0]].all()
    return bool(same_at_each_level or (changes_with_the_unit and levels[0] != levels[:2][-1]))
