"""Rules for a table whose bands run down a column: its header, its rows, and which columns hold counts."""

import re
from itertools import islice

import numpy as np

from ....advice import option
from ....errors import DataError, NoTableError, refusal
from ....histograms.arrays import Ints
from ...grid.cells import Kind, is_number, is_year
from ...grid.grid import count_distinct, determines, numbered
from ..draft import COULD_BE_COUNTS, MARGIN, NO_COUNT, NOT_NEEDED, OTHER_COUNTS, SAMPLE, TOTAL, UNUSED, Draft, ignored
from ..naming import filled_down
from ..wording import headers, words
from ..wording.label_sets import MAX_BANDS, bands_among, is_open_ended
from .column_kinds import roles_of_labels

HEADING = ignored("a heading")
PER_BAND = ignored("differs from band to band, as a code or a row's number does")
FLAG = ignored("a flag, or a remark on some bands")
_SYMBOL = re.compile(r"\w{1,3}/\w{1,3}|[°$€£]\w?|[kMG][A-Z]\w?")  # of a measure: km/h, °C, kW
COUNT_NAMES = [name for name in headers.WEIGHT if name not in headers.PERCENT] + ["value", "estimate", "observation"]


def labels_repeat(draft: Draft) -> bool:
    return count_distinct(draft.cells(draft.band_column)) < len(draft.data)


def numeric_columns(draft: Draft, rows: Ints) -> list[int]:
    """Those beside the bands that hold mostly numbers in these rows."""
    grid, rows = draft.grid, rows[:: len(rows) // 20_000 + 1]  # a sample will do
    filled, numbers = np.count_nonzero(grid.codes[rows], axis=0), np.count_nonzero(grid.countlike[rows], axis=0)
    return [i for i in np.flatnonzero((filled > 0) & (2 * numbers >= filled)).tolist() if i != draft.band_column]


def header_above_the_bands(draft: Draft) -> None:
    grid, column = draft.grid, draft.band_column
    beside_counts = (grid.numbers_in_row > grid.countlike[:, column]) & (grid.codes[:, column] > 0)
    labels = grid.distinct(column, beside_counts & draft.is_kept)
    if len(labels) > 2 * MAX_BANDS:
        raise DataError(f"{grid.name} must have from 2 to {MAX_BANDS:,} band labels, each with counts.")
    is_band = beside_counts & grid.where(grid.codes[:, column], bands_among(draft, labels).__contains__)
    is_band[: max(draft.header, default=0) + 1] = False
    numeric = numeric_columns(draft, np.flatnonzero(is_band))
    counts = [i for i in numeric if i > column] or numeric
    header = draft.header or _header_rows(draft, counts, int(is_band.argmax()))
    if not is_band.any():
        raise NoTableError(f"{grid.name} has no band labels with counts beside them in column {column + 1}.")
    if not header:
        raise DataError(f"{grid.name} needs a header, and under it band labels with counts beside them.")
    has_values = grid.countlike[:, counts].any(1) & (grid.codes[:, column] > 0)
    draft.set_header(header, _names(draft, header, counts), has_values)


def _header_rows(draft: Draft, counts: list[int], first_band: int) -> list[int]:
    """Totals and headings may stand between the header and the first band. A header may be all years."""
    grid, column = draft.grid, draft.band_column

    def has_words(row: int) -> bool:
        return bool((grid.kinds[row, counts] == Kind.WORDS).any())

    def is_header(row: int) -> bool:
        cells, label = [cell for cell in grid.texts_of(grid.codes[row, counts]) if cell], grid.cell(row, column)
        is_a_total = row and words.means(label, "total") and grid.countlike[row, counts].any()
        if not cells or draft.rows.chosen[row] or is_a_total:
            return False
        numbers = list(filter(is_number, cells))
        if has_words(row) and (2 * len(numbers) <= len(cells) or all(map(is_year, numbers))):
            return True
        under_a_full_header = grid.codes[row - 1, [column, *counts]].all() and has_words(row - 1)
        if all(map(is_year, cells)) and not under_a_full_header and not words.mentions(label, "total"):
            return True
        return not (grid.widths[max(row - 20, 0) : row] >= grid.widths[row]).any()

    header = list(islice(filter(is_header, reversed(range(first_band))), 1))
    while 0 < len(header) < 5 and (row := header[0] - 1) >= 0:
        is_a_title = grid.lines[row] + 1 < grid.lines[row + 1] and grid.widths[row] < grid.widths[header[-1]]
        if is_a_title or not grid.codes[row, counts].any() or draft.rows.chosen[row]:
            break
        header.insert(0, row)
    return header


def header_texts(draft: Draft, header: list[int], columns: list[int]) -> list[list[str]]:
    """Each header row's text for these columns. A merged cell's text is carried to the right."""
    texts, starts_above = [], np.zeros(len(columns), bool)
    for codes in draft.grid.codes[header][:, columns]:
        # A merged cell ends where one in a row above it does.
        starts = starts_above | (codes > 0) | (len(header) == 1)
        texts.append(draft.grid.texts_of(codes[np.maximum.accumulate(np.where(starts, np.arange(len(codes)), 0))]))
        starts_above |= (codes > 0) & (codes != np.r_[0, codes[:-1]])
    return texts


def _names(draft: Draft, header: list[int], counts: list[int]) -> list[str]:
    """Each column's lowest name. Columns of counts take the lowest row that tells them apart, or several rows."""
    grid, of_row = draft.grid, dict(zip(header, header_texts(draft, header, counts), strict=True))

    def gives_measures(row: int) -> bool:
        corner = grid.cell(row, draft.band_column)
        if words.is_bracketed(corner) or words.folded(corner) in words.MEASURES or _SYMBOL.fullmatch(corner):
            return True
        return not corner and all(not text or text.islower() or words.is_a_measure(text) for text in of_row[row])

    lowest_first = sorted(header, key=lambda row: (gives_measures(row), -row))
    names = [next(filter(None, texts), "") for texts in zip(*map(grid.row, lowest_first), strict=True)]
    rows = [of_row[row] for row in lowest_first]
    positions = range(len(counts))
    plain = [i for i in positions if not any(words.is_margin(each[i]) or words.is_percent(each[i]) for each in rows)]
    plain = plain or list(positions)
    choices = [*([texts] for texts in rows), *(rows[:depth] for depth in range(2, len(rows) + 1))]
    telling = (each for each in choices if len({tuple(texts[i] for texts in each) for i in plain}) == len(plain))
    chosen = next(telling, rows[:1])
    for i, column in enumerate(counts):
        used = chosen if i in plain else rows
        names[column] = " / ".join(filter(None, (texts[i] for texts in used[::-1]))) or names[column]
    return names


def rows_that_are_no_bands(draft: Draft) -> None:
    grid, body, column = draft.grid, draft.data, draft.band_column
    bands = bands_among(draft, grid.distinct(column, body[draft.has_values[body]]))
    is_band = grid.where(grid.codes[body, column], lambda label: label in bands or is_open_ended(label))
    is_labelled = is_band | draft.has_values[body] | grid.countlike[body][:, draft.columns.having("count")].any(1)
    draft.rows.give(body[~is_labelled], HEADING)
    label, first = numbered(grid.codes[body[is_labelled], column])
    labels = grid.texts_of(grid.codes[body[is_labelled][first], column])
    roles = roles_of_labels(draft, labels, is_band[is_labelled][first].tolist())
    for role in filter(None, dict.fromkeys(roles)):
        draft.rows.give(body[is_labelled][np.array([each == role for each in roles])[label]], role)
    if not len(draft.data):
        raise DataError(f"{grid.name} has fewer than two bands, once margins of error are left out.")


def columns_of_numbers(draft: Draft) -> None:
    rows, columns = draft.data[draft.has_values[draft.data]], draft.columns
    free = [i for i in columns.having(UNUSED) if draft.grid.codes[rows, i].any()]
    columns.give(free, NOT_NEEDED)
    columns.give([i for i in numeric_columns(draft, rows) if i in free], "count")


def margins_of_error(draft: Draft) -> None:
    counts, described = draft.columns.having("count"), draft.columns.having("count", NOT_NEEDED)
    over = dict(zip(counts, zip(*header_texts(draft, draft.header, counts), strict=True), strict=True))
    margins = [i for i in described if any(map(words.is_margin, (draft.names[i], *over.get(i, ()))))]
    if not set(counts) <= set(margins):
        draft.columns.give(margins, MARGIN)


def numbers_that_are_no_counts(draft: Draft) -> None:
    counts, repeats = draft.columns.guessed("count"), labels_repeat(draft)
    running = [i for i in counts if draft.options.cumulative and words.mentions(draft.names[i], "cumulative")]
    others = [i for i in counts if i not in running and (running or _is_no_count(draft, i, repeats))]
    if counts and others == draft.columns.having("count"):
        others.remove([*counts, *named_count(draft, counts)][-1])
    for column in others:
        may_name = repeats and (column < draft.band_column or words.mentions(draft.names[column], "time", "code"))
        draft.columns.give(column, NOT_NEEDED if may_name else NO_COUNT)


def _is_no_count(draft: Draft, column: int, repeats: bool) -> bool:
    name, is_on_the_left = draft.names[column], column < draft.band_column
    if words.means(name, "description", "statistic", "average", "flag") or words.mentions(name, "cumulative"):
        return True
    if words.is_density(name) and not all(words.is_density(draft.names[i]) for i in draft.columns.having("count")):
        return True
    is_serial = _numbers_the_rows(draft, column)
    if repeats:
        is_key = words.mentions(name, "code", "time") and not any(map(str.isdigit, name))
        could_be_chance = len(draft.data) < 6 or any(map(str.isdigit, name))  # in a few rows, or under a year
        is_clutter = is_serial or (not could_be_chance and _goes_with_the_band(draft, column))
        return is_on_the_left or is_key or (is_clutter and not named_count(draft, [column]))
    is_constant = count_distinct(draft.cells(column)) == 1 < len(draft.data)
    if is_on_the_left:
        return is_serial or is_constant or not name or words.mentions(name, "code", "time")
    if words.mentions(name, "code") or words.means(name, "time"):  # but ID may be Idaho
        return is_serial or is_constant or len(name) > 3
    return is_serial and not name


def _numbers_the_rows(draft: Draft, column: int) -> bool:
    rows = draft.data[:SAMPLE]
    texts = draft.grid.texts_of(draft.grid.codes[rows, column])
    if len(rows) < 3 or not all(text.isdecimal() and len(text) < 10 for text in texts):
        return False
    steps = np.diff([int(text) for text in texts])
    return bool(((steps >= 1) & (steps <= np.diff(rows))).all())


def _goes_with_the_band(draft: Draft, column: int) -> bool:
    """As a band's code, start or width does, in every unit alike."""
    return determines(draft.cells(draft.band_column), draft.cells(column))


def named_count(draft: Draft, columns: list[int]) -> list[int]:
    """The one column that is called count, value or the like, if there is one."""
    found = headers.find_role([draft.names[i] for i in columns], COUNT_NAMES)
    worded = [i for i in columns if words.means(draft.names[i], "count")]
    return [columns[found]] if found is not None else worded if len(worded) == 1 else []


def stacked_counts(draft: Draft) -> None:
    counts = draft.columns.guessed("count")
    if not draft.columns.having("unit", "variable") or len(counts) < 2:
        return
    if named := named_count(draft, counts):
        draft.columns.give([i for i in counts if i not in named], OTHER_COUNTS)
        return
    constant = [i for i in counts if not any(map(str.isdigit, draft.names[i])) and not _varies(draft, i)]
    draft.columns.give(constant if constant != counts else [], ignored("the same for all of a unit's bands"))


def _varies(draft: Draft, column: int) -> bool:
    """Whether a column differs between the rows of some unit."""
    units = [filled_down(draft, i)[draft.data] for i in draft.columns.having("unit", "variable")]
    return count_distinct(*units, draft.cells(column)) > count_distinct(*units)


def column_of_totals(draft: Draft) -> None:
    totals = [i for i in draft.columns.guessed("count") if words.means(draft.names[i], "total")]
    if not draft.columns.having("unit", "variable") and len(totals) < len(draft.columns.having("count")):
        draft.columns.give(totals, TOTAL)


def columns_that_could_be_counts(draft: Draft) -> None:
    grid, rows, counts = draft.grid, draft.data[:SAMPLE], draft.columns.having("count")
    if not counts:
        fault = f"{grid.name} has no column of counts beside its bands."
        raise refusal(fault + " Choose with", option("columns"))
    are_whole = np.all(grid.where(grid.codes[rows], lambda text: not is_number(text) or text.isdigit()), axis=0)
    for column in filter(draft.columns.mask(PER_BAND, FLAG, NO_COUNT, OTHER_COUNTS).item, numeric_columns(draft, rows)):
        name = draft.names[column]
        is_other = words.is_derived(name) or are_whole[counts].all() > are_whole[column]
        if not name or (is_other and any(_varies(draft, i) for i in counts)):  # counts that never vary are doubtful
            continue
        texts = draft.sample(column)
        ordered = sorted(texts, key=lambda text: (len(text), text))
        is_a_code = _goes_with_the_band(draft, column) if labels_repeat(draft) else texts == ordered
        if is_a_code and labels_repeat(draft) and not words.mentions(name, "code"):
            # Units may also have the same counts. Then the other columns show it too, or these are in no order.
            is_a_code = texts in (ordered, ordered[::-1]) and not all(_goes_with_the_band(draft, i) for i in counts)
        if not (is_a_code or _numbers_the_rows(draft, column)) and _varies(draft, column):
            draft.columns.give(column, COULD_BE_COUNTS)
