"""Roles for a table whose bands run across the top, with a row for each unit."""

import re

import numpy as np

from ...histograms.arrays import Ints
from .. import words
from ..body import filled_down, mark_body
from ..grid.cells import Kind, is_year
from ..grid.grid import carried_on, count_distinct
from ..plan import Plan
from .keys import heading_codes, is_code, least_needed, set_aside_other_measures
from .label_sets import decimal_mark_of, is_open_ended, read_labels
from .verdicts import MARGIN, NO_BAND, NO_COUNT, judge_all

_NAME = re.compile(r"name|label|geography", re.IGNORECASE)
_RULES = ("-", "--", "–", "—")


def propose_across(plan: Plan, index: int) -> None:
    grid, columns = plan.grid, plan.columns
    plan.label_row = index
    mark = decimal_mark_of(plan, grid.row(index))[0]
    bands = read_labels(plan, grid.row(index), mark)
    first = next((i for i, label in enumerate(grid.row(index)) if label in bands and _has_counts(plan, index, i)), 0)
    header = _header_rows(plan, index, first)
    plan.names = _names(plan, index, header, first)
    plan.apply_unit_option()
    mark_body(plan, header, np.any(grid.countlike[:, first:], axis=1), lambda row: not grid.codes[row, :first].all())

    rows = plan.data
    numeric = np.any(grid.countlike[rows[:200]], axis=0)
    is_band = [i >= first and (name in bands or is_open_ended(name)) for i, name in enumerate(plan.names)]
    spare = [i for i in range(grid.width) if not is_band[i] and grid.codes[rows, i].any()]
    naming = [i for i in spare if i < first or not numeric[i] or _NAME.search(plan.names[i])]
    ruled = grid.where(grid.codes[rows][:, naming], lambda text: not text or text in _RULES).all(1)
    plan.rows.give(rows[ruled & ~(grid.kinds[rows] == Kind.NUMBER).any(1)], "ignored", "a rule")

    is_margin = _margins(plan, first)
    for i, verdict in enumerate(judge_all(plan.names, is_band)):
        if is_band[i]:
            columns.give(i, *(MARGIN if is_margin[i] else verdict or ("count", "")))
        elif i in spare and verdict and 2 * grid.countlike[rows, i].sum() > np.count_nonzero(grid.codes[rows, i]):
            columns.give(i, *(MARGIN if is_margin[i] else verdict))
        elif i in spare:
            columns.give(i, "ignored", "not needed to name the units")
    set_aside_other_measures(plan, [i for i in naming if not columns.chosen[i]])
    _choose_units(plan, naming, [i for i in spare if i not in naming and words.means(plan.names[i], "time")])


def _has_counts(plan: Plan, row: int, column: int) -> bool:
    return bool(plan.grid.countlike[row + 1 :, column].any()) and not plan.columns.mask("unit", "variable")[column]


def _header_rows(plan: Plan, index: int, first: int) -> list[int]:
    """The row of labels, with any that say more about its columns: Females over them, or Estimate under them."""
    grid, header = plan.grid, {index, *plan.rows.having("header")}
    for above in range(index - 1, max(index - 4, -1), -1):
        if grid.widths[above] < 2 or plan.rows.chosen[above]:
            break
        header.add(above)
    below = index + 1
    if below < len(grid) and grid.widths[below] > first and not plan.rows.chosen[below]:
        cells = [cell for cell in grid.row(below)[first:] if cell]
        years = all(map(is_year, cells)) and 1 < len(set(cells)) <= len(cells) / 2
        merged = len({*grid.row(index)[first:]}) < len(cells)
        if not grid.countlike[below, first:].any() or (years and merged):
            header.add(below)
    return sorted(header)


def _names(plan: Plan, index: int, header: list[int], first: int) -> list[str]:
    """A label that is merged over several columns names each of them."""
    grid = plan.grid
    codes = grid.codes[index].copy()
    if index + 1 in header:
        under = grid.codes[index + 1]
        shares_a_label = (under > 0) & (np.bincount(under)[under] > 1) & (np.arange(grid.width) >= first)
        codes = np.where(shares_a_label, carried_on(codes), codes)
    for other in sorted(header, key=lambda row: (row < index, abs(row - index))):
        codes = np.where(codes > 0, codes, grid.codes[other])
    return grid.texts_of(codes)


def contexts_of(plan: Plan) -> list[list[str]]:
    """For each other row of the header, nearest first, its text over or under every column."""
    assert plan.label_row is not None
    index = plan.label_row
    others = sorted(set(plan.rows.having("header")) - {index}, key=lambda row: (row < index, abs(row - index)))
    grid = plan.grid
    return [grid.texts_of(carried_on(grid.codes[row]) if row < index else grid.codes[row]) for row in others]


def _margins(plan: Plan, first: int) -> list[bool]:
    varied = [texts for texts in contexts_of(plan) if len(set(texts[first:])) > 1]
    return [any(words.is_margin(texts[i]) for texts in varied) for i in range(plan.grid.width)]


def unit_parts(plan: Plan, columns: list[int], rows: Ints) -> list[Ints]:
    """The codes that name these rows. A name that is merged over several rows of a later column is carried down."""
    codes = plan.grid.codes[rows]
    return [
        filled_down(plan, column)[rows] if codes[:, columns[position + 1 :]].all(0).any() else codes[:, column]
        for position, column in enumerate(columns)
    ]


def _choose_units(plan: Plan, naming: list[int], dates: list[int]) -> None:
    """Names before codes. If no one column tells the rows apart, as few together as will."""
    grid, rows, columns = plan.grid, plan.data, plan.columns
    free = [i for i in naming if not columns.chosen[i]]
    chosen, variables = columns.having("unit"), columns.having("variable")

    def tell_apart(candidates: list[int]) -> bool:
        parts = unit_parts(plan, sorted(candidates + variables), rows)
        return bool(candidates) and count_distinct(*parts) == len(rows) and np.any(parts, axis=0).all()

    worded = [i for i in free if (grid.kinds[rows, i] != Kind.NUMBER).any()]
    leading = [i for i in free[:1] if not words.mentions(plan.names[i], "total")]
    ranked = [i for i in free if _NAME.search(plan.names[i])] + worded[::-1] + leading
    options = [chosen] if chosen else [*([i] for i in ranked), sorted({*worded, *leading})]
    found = next(filter(tell_apart, options), None)
    if found is None and plan.choices.unit is None:
        numbers = [i for i in free + dates if i not in worded and _may_name(plan, i, rows)]
        found = _several(plan, sorted({*chosen, *worded, *leading, *numbers}), variables)
    columns.give(found or chosen, "unit")


def _may_name(plan: Plan, column: int, rows: Ints) -> bool:
    """Of a column of numbers: years and codes may name a unit, but a population may not."""
    verdict, texts = plan.columns[column], plan.grid.distinct(column, rows[:2000])
    if plan.columns.chosen[column] or words.mentions(plan.names[column], "statistic"):
        return False
    return words.mentions(plan.names[column], "time", "code") or (
        verdict in (NO_BAND, NO_COUNT) and (all(map(is_year, texts)) or 2 * len(texts) <= len(rows[:2000]))
    )


def _several(plan: Plan, candidates: list[int], variables: list[int]) -> list[int]:
    grid, rows = plan.grid, plan.data
    if not candidates:
        return []
    parts = dict(zip(candidates + variables, unit_parts(plan, candidates + variables, rows), strict=True))
    if count_distinct(*parts.values()) < len(rows):  # rows that have only a name may head sections
        is_heading = ~grid.codes[rows][:, plan.columns.having("count")].any(1)
        sections = heading_codes(plan, rows[is_heading])[rows]
        if is_heading.any() and count_distinct(sections, *parts.values()) == len(rows):
            plan.rows.give(rows[is_heading], "unit", "a heading")
    codes_first = sorted(candidates, key=lambda i: (is_code(plan, i, rows), i), reverse=True)
    needed = [i for i in least_needed(plan, parts, rows, codes_first) if i not in variables]
    return needed or codes_first[-1:]
