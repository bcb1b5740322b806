"""Rules for a table whose bands run across the top, with a row for each unit."""

import re

import numpy as np

from ...grid.cells import Kind, is_year
from ...grid.grid import carried_on, count_distinct
from ..counts import headings_across
from ..draft import BESIDE, MARGIN, NO_BAND, NO_COUNT, NOT_NEEDED, SAMPLE, UNUSED, Draft, Role, ignored
from ..naming import merged_names, under_headings
from ..wording import words
from ..wording.label_sets import bands_among, is_open_ended
from .column_kinds import is_code, is_measurement, least_needed, roles_of_labels

_NAME = re.compile(r"name|label|geography", re.IGNORECASE)


def header_of_labels(draft: Draft) -> None:
    grid, index, first = draft.grid, draft.label_row, _first_band(draft)
    header, codes = header_around(draft, index, first), grid.codes[index]
    if index + 1 in header:  # a label that is merged over several columns names each of them
        under = grid.codes[index + 1]
        shares_a_label = (under > 0) & (np.bincount(under)[under] > 1) & (np.arange(grid.width) >= first)
        codes = np.where(shares_a_label, carried_on(codes), codes)
    for other in sorted(header, key=lambda row: (row < index, abs(row - index))):
        codes = np.where(codes > 0, codes, grid.codes[other])
    draft.set_header(header, grid.texts_of(codes), np.any(grid.countlike[:, first:], axis=1))
    draft.columns.give(_are_bands(draft), "count")


def _first_band(draft: Draft) -> int:
    grid, labels = draft.grid, draft.grid.row(draft.label_row)
    bands = bands_among(draft, labels)
    has_counts = grid.countlike[draft.label_row + 1 :].any(0) & ~draft.columns.mask("unit", "variable")
    return next((i for i, label in enumerate(labels) if label in bands and has_counts[i]), 0)


def _are_bands(draft: Draft) -> list[bool]:
    labels, first = draft.grid.row(draft.label_row), 0 if draft.options.columns else _first_band(draft)
    bands = bands_among(draft, [label for label, is_wanted in zip(labels, draft.is_wanted, strict=True) if is_wanted])
    is_band = [name in bands or is_open_ended(name) for name in draft.names]
    return (draft.is_wanted & is_band & (np.arange(len(labels)) >= first)).tolist()


def header_around(draft: Draft, index: int, first: int) -> list[int]:
    """A row of labels, with any that say more about its columns: Females over them, or Estimate under them."""
    grid, header, below = draft.grid, {index, *draft.header}, index + 1
    for above in range(index - 1, max(index - 4, -1), -1):
        if grid.widths[above] < 2 or draft.rows.chosen[above]:
            break
        header.add(above)
    if below < len(grid) and grid.widths[below] > first and not draft.rows.chosen[below]:
        cells = [cell for cell in grid.row(below)[first:] if cell]
        are_years = all(map(is_year, cells)) and 1 < len(set(cells)) <= len(cells) / 2
        if not grid.countlike[below, first:].any() or (are_years and len({*grid.row(index)[first:]}) < len(cells)):
            header.add(below)
    return sorted(header)


def columns_that_are_no_bands(draft: Draft) -> None:
    grid, rows, is_band, first = draft.grid, draft.data, _are_bands(draft), _first_band(draft)
    varied = [texts for texts in headings_across(draft) if len(set(texts[first:])) > 1]
    for i, role in enumerate(roles_of_labels(draft, draft.names, is_band)):
        role = MARGIN if any(words.is_margin(texts[i]) for texts in varied) else role
        filled = np.count_nonzero(grid.codes[rows, i]) if draft.columns[i] == UNUSED else 0
        if role and (is_band[i] or filled):
            draft.columns.give(i, role if is_band[i] or 2 * grid.countlike[rows, i].sum() > filled else NOT_NEEDED)


def repeated_columns(draft: Draft) -> None:
    seen, headings = set(), headings_across(draft)
    for column in draft.columns.having("count"):
        shared = [texts[column] for texts in headings if texts.count(texts[column]) > 1]  # Women, but not its own code
        whole = draft.names[column], *shared, draft.cells(column).tobytes()
        if whole in seen and len(draft.data) > 3 and len(draft.sample(column)) > 1:
            draft.columns.give(column, ignored("the same column again"))
        seen.add(whole)


def _describing(draft: Draft) -> list[int]:
    """The columns that may say whose row it is: those before the bands, and any of words."""
    grid, rows, is_band, first = draft.grid, draft.data, _are_bands(draft), _first_band(draft)
    numeric = np.any(grid.countlike[rows[:200]], axis=0)
    spare = np.flatnonzero(grid.codes[rows].any(0) & ~np.array(is_band) & ~draft.columns.mask(BESIDE)).tolist()
    return [i for i in spare if i < first or not numeric[i] or _NAME.search(draft.names[i])]


def ruled_lines(draft: Draft) -> None:
    grid, rows = draft.grid, draft.data
    are_dashes = grid.where(grid.codes[rows][:, _describing(draft)], lambda text: text in ("", "-", "--", "–", "—"))
    draft.rows.give(rows[are_dashes.all(1) & ~(grid.kinds[rows] == Kind.NUMBER).any(1)], ignored("a ruled line"))


def units_of_the_rows(draft: Draft) -> None:
    grid, rows, columns = draft.grid, draft.data, draft.columns
    free, chosen = [i for i in _describing(draft) if not columns.chosen[i]], columns.having("unit")

    def tell_apart(candidates: list[int]) -> bool:
        parts = list(merged_names(draft, sorted(candidates + columns.having("variable"))).values())
        return bool(candidates) and count_distinct(*parts) == len(rows) and np.any(parts, axis=0).all()

    worded = [i for i in free if (grid.kinds[rows, i] != Kind.NUMBER).any()]
    leading = [i for i in free[:1] if not words.mentions(draft.names[i], "total")]
    ranked = [i for i in free if _NAME.search(draft.names[i])] + worded[::-1] + leading
    choices = [chosen] if chosen else [*([i] for i in ranked), sorted({*worded, *leading})]
    found = next(filter(tell_apart, choices), None)
    if found is None and draft.options.unit is None:
        dates = [i for i in columns.guessed(NO_COUNT) if words.means(draft.names[i], "time")]
        numbers = [i for i in free + dates if i not in worded and _may_name(draft, i)]
        found = _several(draft, sorted({*chosen, *worded, *leading, *numbers}))
    columns.give(found or chosen, "unit")


def _may_name(draft: Draft, column: int) -> bool:
    """Of a column of numbers: one that holds years or codes, or few different values."""
    name, texts, role = draft.names[column], draft.sample(column), draft.columns[column]
    are_few = 2 * len(texts) <= len(draft.data[:SAMPLE])
    is_like_a_key = (are_few or all(map(is_year, texts))) and role in (NO_BAND, NO_COUNT)
    return not words.mentions(name, "statistic") and (words.mentions(name, "time", "code") or is_like_a_key)


def _several(draft: Draft, candidates: list[int]) -> list[int]:
    rows, variables = draft.data, draft.columns.having("variable")
    if not candidates:
        return []
    parts = merged_names(draft, candidates + variables)
    headings = rows[~draft.grid.codes[rows][:, draft.columns.having("count")].any(1)]  # rows that have only a name
    sections = under_headings(draft, headings)[rows]
    if count_distinct(*parts.values()) < len(rows) == count_distinct(sections, *parts.values()):
        draft.rows.give(headings, Role("unit", "a heading"))
    codes_first = sorted(candidates, key=lambda i: (is_measurement(draft, i), is_code(draft, i), i), reverse=True)
    needed = least_needed(parts, [i for i in codes_first if not draft.columns.chosen[i]])
    return [i for i in needed if i not in variables] or codes_first[-1:]
