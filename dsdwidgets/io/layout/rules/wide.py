"""Rules for a table with a row for each unit: notation, pairs of bounds, RSDA's columns, or quantiles."""

import numpy as np

from ....advice import options
from ....errors import DataError
from ....histograms.arrays import Bools
from ...findings import Note, Warn
from ...grid.cells import Kind, is_missing, is_number, key
from ...grid.grid import count_distinct
from ..draft import COULD_BE_COUNTS, UNUSED, Draft, ignored
from ..wording import headers, words
from ..wording.levels import is_summary, levels_of
from ..wording.notation import RSDA_MARKS, is_bare_interval, looks_like_notation
from .long import SUMMARY, choose_units, counts_beside_bins, follow_on, give_by_name, without_running_sums


def is_rsda(draft: Draft) -> bool:
    return "$I" in map(str.upper, draft.names)


def notation_cells(draft: Draft) -> Bools:
    """A bare "1 to 4" counts only in a table that has no other way to give an interval."""
    grid = draft.grid
    found, worded = np.zeros(grid.codes.shape, bool), grid.kinds == Kind.WORDS
    found[worded] = grid.where(grid.codes[worded], looks_like_notation)
    if not (found.any() or headers.pairs(draft.names) or is_rsda(draft) or levels_of(draft.names)):
        found[worded] = grid.where(grid.codes[worded], is_bare_interval)
    return found


def quantile_columns(draft: Draft, index: int) -> list[int]:
    """Columns such as p10, p50 and p90. Beside intervals, Q1 and Q2 are more likely variables of their own."""
    grid, names = draft.grid, [draft.meant(name) for name in draft.names]
    is_numbers = np.count_nonzero(grid.kinds[: index + 1] == Kind.NUMBER, axis=1) > grid.widths[index] / 3
    is_under_a_header = (np.count_nonzero(grid.codes[:index], axis=1) >= grid.widths[index] - 1).any()
    if is_numbers[:index].any() or (is_numbers[index] and is_under_a_header):
        return []  # a row of data, such as 10%, 30%, 60%
    sets = levels_of(draft.names, draft.meanings)
    in_large_sets = {column for columns in sets.values() if len(columns) > 2 for column in columns}
    has_pairs = any(pair.lower not in in_large_sets for pair in headers.pairs(draft.names))
    has_intervals = has_pairs or any(map(looks_like_notation, grid.row(min(index + 1, len(grid) - 1))))
    found: list[int] = []
    for name, levels in sets.items():
        inner = set(levels.values()) - {0, 1}
        if {0, 1} <= set(levels.values()):
            is_a_set = len(inner) > 1 or (len(inner) == 1 and not name)  # xMedian beside xMin and xMax is a variable
        else:
            is_a_set = len(inner) > 1 and not has_intervals
        is_a_set = is_a_set or (len(levels) > 1 and any(draft.names[i] in draft.meanings for i in levels))
        bare = [level for column, level in levels.items() if is_number(names[column])]
        if is_a_set and bare == sorted(set(bare)) and (not bare or len(levels) > 2):
            found += levels
    return found


def quantiles_across(draft: Draft) -> None:
    columns = draft.columns
    if quantiles := quantile_columns(draft, draft.header[0]):
        columns.give([i for i in columns.having(UNUSED) if i in quantiles], "quantile")
        columns.give([i for i in columns.having(UNUSED) if is_summary(draft.names[i])], SUMMARY)
        give_by_name(draft, "variable", headers.VARIABLE)


def rsda_columns(draft: Draft) -> None:
    grid, names, rows = draft.grid, draft.names, draft.data
    marks = [index for index, cell in enumerate(names) if cell.upper() in RSDA_MARKS and is_rsda(draft)]
    for first, following in zip(marks, [*marks[1:], grid.widths[draft.header[-1]]], strict=False):
        kind = names[first].upper()
        last = first + {"$I": 2, "$C": 1}.get(kind, max(following - first - 1, 1))
        if last >= following or not names[first + 1]:
            raise DataError(f"{grid.name}: {kind} in column {first + 1} lacks its named columns.")
        for row in rows[~grid.where(grid.codes[rows, first], {kind, kind.lower()}.__contains__)][:1]:
            fault = f"{grid.at_row(row)}: expected {kind} in column {first + 1}, as in the header."
            draft.findings.refuse(DataError(fault))
        draft.columns.give(slice(first, last + 1), ignored(f"RSDA's {kind}"))
        if kind == "$I":
            draft.columns.give(first + 1, "lower")
            draft.columns.give(last, "upper")
        elif kind == "$C":
            draft.columns.give(last, "value")
        else:
            draft.findings.add(Warn.SKIPPED, name=names[first + 1], why=f"RSDA's {kind} columns have no bounds.")


def columns_of_notation(draft: Draft) -> None:
    has_notation = np.any(notation_cells(draft)[draft.data], axis=0)
    named = [i for i in draft.columns.having(UNUSED) if draft.names[i] and has_notation[i]]
    draft.columns.give([i for i in named if key(draft.names[i]) not in headers.UNIT or len(named) == 1], "value")


def pairs_of_bounds(draft: Draft) -> None:
    free = draft.columns.having(UNUSED)
    for pair in headers.pairs([draft.meant(name) if i in free else "" for i, name in enumerate(draft.names)]):
        draft.columns.give(pair.lower, "lower")
        draft.columns.give(pair.upper, "upper")


def _has_one_pair(draft: Draft) -> bool:
    return len(draft.columns.having("lower")) == len(draft.columns.having("upper")) == 1


def one_pair_as_bins(draft: Draft) -> None:
    columns = draft.columns
    if not _has_one_pair(draft) or columns.guessed("value", "quantile"):
        return
    if counts := columns.having("count") or counts_beside_bins(draft, may_be_units=False):
        columns.give(counts, "count")
        give_by_name(draft, "variable", headers.VARIABLE)
        numbers = [i for i in columns.having(UNUSED) if i > counts[0] and draft.grid.countlike[draft.data, i].all()]
        doubtful = [i for i in without_running_sums(draft, counts + numbers) if i in numbers]
        columns.give(numbers, ignored("another column holds the counts"))
        columns.give([i for i in doubtful if not words.is_derived(draft.names[i])], COULD_BE_COUNTS)
        choose_units(draft, columns.having("lower")[0])


def column_of_names(draft: Draft) -> None:
    grid, rows, columns, names = draft.grid, draft.data, draft.columns, draft.names
    if columns.having("unit") or draft.has_a_row_for_each_bin:
        return

    def tell_apart(*some: int) -> bool:
        return count_distinct(*map(draft.cells, (*some, *columns.having("variable")))) == len(rows)

    def is_worded(column: int) -> bool:
        codes = draft.cells(column)
        are_words = grid.where(codes, lambda cell: not (is_number(cell) or is_missing(cell) or is_bare_interval(cell)))
        return bool(2 * are_words.sum() > np.count_nonzero(codes))

    free = [i for i in columns.having(UNUSED) if names[i] or grid.codes[rows, i].any()]
    named = [i for name in headers.UNIT for i in free if key(names[i]) == name]
    named = [i for i in named if key(names[i]) not in ("group", "label") or tell_apart(i)]  # or it is only a category
    worded, first = list(filter(is_worded, free)), [0] if 0 in free else []
    numbering = [i for i in first if all(text.isdigit() or not is_number(text) for text in grid.distinct(i, rows))]
    unit = (named + [i for i in first if not names[i]] + list(filter(tell_apart, worded + numbering)))[:1]
    together = sorted({*named[:1], *worded, *(i for i in free if words.means(names[i], "time"))})
    is_unnamed = not tell_apart(*unit) if unit else bool(columns.having("quantile"))
    if is_unnamed and len(together) > 1 and tell_apart(*together):
        unit = together
    elif unit and not named and names[unit[0]]:
        draft.findings.add(Note.UNITS, name=names[unit[0]])
    columns.give(unit, "unit")


def plain_numbers(draft: Draft) -> None:
    columns = draft.columns
    if draft.has_a_row_for_each_bin:
        return
    for index in (i for i in columns.having(UNUSED) if draft.is_wanted[i]):
        name, kinds = draft.names[index], draft.grid.kinds[draft.data, index]
        if headers.is_plainly_a_bound(name) and not columns.having("quantile"):
            fault = f"{draft.grid.name}: the bound {name!r} has no partner."
            draft.findings.refuse(DataError(fault + " Add one, or rename the column."))
        is_named = name and not (columns.having("quantile") and draft.names.count(name) > 1)
        if is_named and (kinds == Kind.NUMBER).sum() >= np.isin(kinds, (Kind.WORDS, Kind.FLAGGED)).sum():
            columns.give(index, "value")
    if _has_one_pair(draft) and len(draft.data) > 3 and columns.having("value"):
        repeated = [i for i in columns.having(UNUSED, "unit") if count_distinct(draft.cells(i)) <= len(draft.data) / 2]
        if follow_on(draft, []) or (repeated and follow_on(draft, repeated)):
            upper = columns.having("upper")[0]
            first = draft.column_keys()[min(columns.having("value"), key=lambda i: (i < upper, i))]
            draft.findings.add(Warn.MAY_BE_BINS, mend=options(roles={first: "count"}))
