"""Roles for a table whose bands run down a column: a column for each unit, or a row for each unit and band."""

import numpy as np

from ...errors import DataError
from ...histograms.arrays import Bools
from .. import words
from ..body import mark_body
from ..grid.cells import Kind, is_number, is_year
from ..grid.grid import numbered
from ..plan import Plan
from .down_columns import DownColumns, header_texts
from .keys import set_aside_other_measures
from .label_sets import MAX_BANDS, decimal_mark_of, is_open_ended, read_labels
from .labels import Band
from .verdicts import judge_all


def propose_down(plan: Plan, column: int) -> None:
    grid = plan.grid
    plan.columns.give(column, "band")
    beside_counts = np.delete(grid.countlike, column, 1).any(1) & (grid.codes[:, column] > 0)
    labels = grid.distinct(column, beside_counts)
    if len(labels) > 2 * MAX_BANDS:
        raise DataError(f"{grid.name} must have from 2 to {MAX_BANDS:,} band labels, each with counts.")
    bands = read_labels(plan, labels, decimal_mark_of(plan, labels)[0])
    is_band = beside_counts & grid.where(grid.codes[:, column], bands.__contains__)
    is_band[: max(plan.rows.having("header"), default=0) + 1] = False
    if not is_band.any():
        raise DataError(f"{grid.name} needs a header row above its bands, and counts beside them.")

    filled, countlike = (np.count_nonzero(cells.T & is_band, axis=1) for cells in (grid.codes > 0, grid.countlike))
    numeric = [i for i in np.flatnonzero((filled > 0) & (2 * countlike >= filled)).tolist() if i != column]
    likely_counts = [i for i in numeric if i > column] or numeric
    header = plan.rows.having("header") or _header_rows(plan, column, likely_counts, int(is_band.argmax()))
    plan.names = _names(plan, header, likely_counts)
    plan.apply_unit_option()
    has_counts = np.any(grid.countlike[:, likely_counts], axis=1)
    mark_body(plan, header, has_counts & (grid.codes[:, column] > 0))

    described = [i for i in np.flatnonzero(filled).tolist() if i != column]
    body = plan.data
    set_aside_other_measures(plan, [i for i in described if i not in numeric and not plan.columns.chosen[i]])
    _mark_rows(plan, column, bands, has_counts)
    rows = plan.data[grid.where(grid.codes[plan.data, column], bands.__contains__)]
    if not len(rows):
        raise DataError(f"{grid.name} has fewer than two bands, once margins of error are left out.")
    DownColumns(plan, bands, rows, described, numeric).mark(body)


def _header_rows(plan: Plan, column: int, counts: list[int], first_band: int) -> list[int]:
    """Totals and headings may stand between the header and the first band. A header may be all years."""
    grid = plan.grid

    def has_words(row: int) -> bool:
        return bool((grid.kinds[row, counts] == Kind.WORDS).any())

    def is_header(row: int) -> bool:
        cells = [cell for cell in grid.texts_of(grid.codes[row, counts]) if cell]
        if not cells or plan.rows.chosen[row]:
            return False
        if row == 0:
            return True
        if words.means(grid.cell(row, column), "total") and grid.countlike[row, counts].any():
            return False
        numbers = list(filter(is_number, cells))
        if has_words(row) and (2 * len(numbers) <= len(cells) or all(map(is_year, numbers))):
            return True
        under_a_full_header = grid.codes[row - 1, [column, *counts]].all() and has_words(row - 1)
        if all(map(is_year, cells)) and not under_a_full_header and not words.mentions(grid.cell(row, column), "total"):
            return True
        return not (grid.widths[max(row - 20, 0) : row] >= grid.widths[row]).any()

    last = next((row for row in range(first_band - 1, -1, -1) if is_header(row)), None)
    if last is None:
        raise DataError(f"{grid.name} needs a header row above its bands, and counts beside them.")
    header = [last]
    for row in range(last - 1, max(last - 5, -1), -1):
        if not grid.codes[row, counts].any() or plan.rows.chosen[row]:
            break
        if grid.lines[row] + 1 < grid.lines[row + 1] and grid.widths[row] < grid.widths[last]:
            break
        header.insert(0, row)
    return header


def _names(plan: Plan, header: list[int], counts: list[int]) -> list[str]:
    """Each column's lowest name. Columns of counts take the lowest row that tells them apart, or several rows."""
    grid = plan.grid
    codes = np.zeros(grid.width, np.intp)
    for row in header:
        codes = np.where(grid.codes[row] > 0, grid.codes[row], codes)
    names = grid.texts_of(codes)
    if len(header) == 1:
        return names
    (band_column,) = plan.columns.having("band")
    of_row = dict(zip(header, header_texts(plan, header, counts), strict=True))

    def is_measure(text: str) -> bool:
        return (
            not text
            or words.means(text, "measure")
            or words.is_margin(text)
            or text == "%"
            or words.means(text, "percent")
        )

    def gives_measures(row: int) -> bool:
        return not grid.codes[row, band_column] and all(map(is_measure, of_row[row]))

    rows = [of_row[row] for row in sorted(header, key=lambda row: (gives_measures(row), -row))]
    wanted = [
        position
        for position in range(len(counts))
        if not any(words.is_margin(texts[position]) or words.is_percent(texts[position]) for texts in rows)
    ] or list(range(len(counts)))

    def tell_apart(some: list[list[str]]) -> bool:
        return len({tuple(texts[position] for texts in some) for position in wanted}) == len(wanted)

    options = [*([texts] for texts in rows), *(rows[:depth] for depth in range(2, len(rows) + 1))]
    chosen = next(filter(tell_apart, options), rows[:1])
    for position, column in enumerate(counts):
        used = chosen if position in wanted else rows
        names[column] = " / ".join(filter(None, (texts[position] for texts in used[::-1]))) or names[column]
    return names


def _mark_rows(plan: Plan, column: int, bands: dict[str, Band], has_counts: Bools) -> None:
    grid, body = plan.grid, plan.data
    labels = grid.codes[body, column]
    is_band = grid.where(labels, lambda label: label in bands or is_open_ended(label))
    plan.rows.give(body[~is_band & ~has_counts[body]], "ignored", "a heading")
    judged = body[is_band | has_counts[body]]
    label, first = numbered(grid.codes[judged, column])
    texts = grid.texts_of(grid.codes[judged[first], column])
    verdicts = judge_all(texts, [text in bands or is_open_ended(text) for text in texts])
    for verdict in filter(None, dict.fromkeys(verdicts)):
        plan.rows.give(judged[np.array([each == verdict for each in verdicts])[label]], *verdict)
