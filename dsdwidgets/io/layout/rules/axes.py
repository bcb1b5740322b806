"""Finding the one row or column that holds a frequency table's band labels."""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ....advice import correctable, either, option
from ....errors import TO_FILL_IN, DataError, NoTableError, refusal
from ....histograms.arrays import Bools
from ....options import DIRECTIONS
from ....text import listing
from ...findings import Warn
from ...grid.cells import Kind, is_number, is_year, key
from ...grid.grid import count_distinct, determines
from ..draft import SAMPLE, Draft, Shape
from ..wording import headers, words
from ..wording.by_numbers import likely_bands
from ..wording.label_sets import read_labels
from ..wording.labels import Band, parse_band
from .across import header_around
from .body import find_name, first_wide_row

_SAMPLE = 150  # labels, which are enough to judge a row or a column by


class Evidence(IntEnum):
    """How plainly a row or a column holds bands."""

    NONE = 0
    PERIODS = 1  # 2010-2014, 2015-2019
    SINGLE_VALUES = 2  # 0, 1, 2 under "age"
    CODED_RANGES = 3  # Y0-14 and pop_0_4, but also the names A1_2 and A3_4
    RANGES = 4


class Axis(NamedTuple):
    way: str  # "across" for a row of labels, "down" for a column
    at: int
    evidence: Evidence
    bands: int  # 0 for a column of bare numbers, since the counts beside it are as many


def row_or_column_of_bands(draft: Draft) -> None:
    way = draft.options.labels
    if way and not draft.columns.having("band"):
        draft.findings.used.add("labels")
        draft.columns.choose([] if way in DIRECTIONS else find_name(draft.grid, way)[1], "band")
    if len(chosen := draft.columns.having("band")) > 1:
        raise DataError("Only one column can hold the bands.")
    axis = Axis("down", chosen[0], Evidence.RANGES, 0) if chosen else _find(draft)
    if axis.way == "across":
        draft.shape, draft.label_row = Shape.ACROSS, axis.at
    else:
        draft.shape = Shape.DOWN
        draft.columns.give(axis.at, "band")
        has_meanings = draft.options.form == "bands" and any(map(parse_band, draft.meanings.values()))
        draft.may_be_records = axis.evidence == Evidence.SINGLE_VALUES and not _is_told(draft) and not has_meanings


def _is_told(draft: Draft) -> bool:
    """Whether the user has said that there are labels, so that bare numbers may be some."""
    return bool(draft.options.labels or draft.options.labels_are or draft.options.cumulative)


def _find(draft: Draft) -> Axis:
    grid, way = draft.grid, draft.options.labels
    row = _best(_rows(draft)) if way != "down" else None
    columns = list(_columns(draft, beside_a_row=row is not None)) if way != "across" else []
    column = _best(columns)
    if row and column:
        row, column = _apart(draft, row, column)
    if row and column and row.evidence == column.evidence:
        fault = f"{grid.name} has bands along both sides, in {grid.line_of(row.at)} and in column {column.at + 1}."
        raise refusal(fault + " Choose with", either("labels", *DIRECTIONS))
    axis = _best(each for each in (row, column) if each)
    if axis is None:
        draft.wanted_under(header_around(draft, first_wide_row(grid), 0))  # columns= may be the cause
        fault = f"{grid.name} has no row or column of band labels, such as '15-24', 'Under 5' or '65+'."
        raise NoTableError(fault)
    if row and column and min(row.evidence, column.evidence) >= Evidence.CODED_RANGES:
        draft.findings.add(Warn.BOTH_SIDES, way=axis.way, mend=option("labels", "down" if axis is row else "across"))
    elif axis.way == "down":
        axis = _among_rivals(draft, axis, columns)
    return axis


def _apart(draft: Draft, row: Axis, column: Axis) -> tuple[Axis | None, Axis | None]:
    """The row and the column, less one that rests on the cell where they cross, as "10+, 9, 22" does."""
    row_stands = _best(each for each in _rows(draft, without=column.at) if each.at == row.at)
    column_stands = _best(each for each in _columns(draft, under=row.at) if each.at == column.at)
    if not row_stands and not column_stands:
        return (None, column) if column.bands > row.bands else (row, None)
    return row_stands and row, column_stands and column


def _best(axes: Iterable[Axis]) -> Axis | None:
    return max((axis for axis in axes if axis.evidence), key=lambda axis: (axis.evidence, axis.bands), default=None)


def _among_rivals(draft: Draft, best: Axis, columns: list[Axis]) -> Axis:
    """A second column that could hold the bands brings a warning or, once the user has given an option, a question."""
    grid, rows = draft.grid, (draft.grid.numbers_in_row > 0) & draft.is_kept
    rivals = [each for each in columns if each.evidence >= Evidence.CODED_RANGES]
    if best.evidence == Evidence.SINGLE_VALUES and not best.bands and _is_told(draft):
        rivals = _likely_bare_numbers(draft, [each for each in columns if each.evidence == best.evidence])
        best = rivals[0]
        if len(rivals) == 1:
            _check_bare_numbers(draft, best)
    others = [each.at for each in rivals if each.at != best.at]
    if best.bands:  # a column that only spells these bands in another way is no rival
        others = [i for i in others if not determines(grid.codes[rows, best.at], grid.codes[rows, i])]
    header = grid.row(first_wide_row(grid))
    names = [header[i] or f"number {i + 1}" for i in (best.at, *others)]
    if others and _is_told(draft):
        others.sort(key=lambda i: -count_distinct(grid.codes[rows, i]))  # ages before sexes
        named = next((header[i] for i in others if header[i]), None)
        fault = f"{grid.name}: the columns {listing(names)} could each hold the bands."
        if named:
            raise correctable(fault, f"If they are in {named!r}", labels=named)
        raise correctable(fault, f"If they are in column {others[0] + 1}", roles={others[0] + 1: "band"})
    if others:
        draft.findings.add(Warn.RIVAL_BANDS, names=names, mend=option("labels", names[1]))
    return best


def _check_bare_numbers(draft: Draft, axis: Axis) -> None:
    """Asks which column holds the labels, if these bare numbers may be the codes of the units."""
    grid, header = draft.grid, first_wide_row(draft.grid)
    rows = np.flatnonzero(_beside_counts(draft, axis.at, header) & draft.is_kept)[:SAMPLE]
    own, names = grid.codes[rows, axis.at], grid.row(header)
    if _names_a_quantity(names[axis.at]) or count_distinct(own) == len(rows):
        return
    worded = [i for i in np.flatnonzero(~draft.columns.chosen).tolist() if (grid.kinds[rows, i] == Kind.WORDS).any()]
    its_names = [i for i in worded if determines(own, grid.codes[rows, i]) and determines(grid.codes[rows, i], own)]
    others = [i for i in worded if i not in its_names and i != axis.at and count_distinct(grid.codes[rows, i]) > 1]
    comes_in_blocks = np.count_nonzero(np.diff(own)) + 1 == count_distinct(own)  # as a unit's rows do
    has_leading_zeros = any(re.match(r"0\d", text) for text in grid.distinct(axis.at, rows))
    fault = f"{grid.name}: the numbers under {names[axis.at]!r} may be codes, and not the labels of bands."
    fault += " If they are the labels, name their column with " + option("labels") + "."
    for column in others:
        meanings = likely_bands([text for text in grid.distinct(column, rows) if not re.search(r"\d{4}\D+\d{4}", text)])
        if any(" to " in meaning for meaning in meanings.values()):  # ranges, but no periods such as 2010-2014
            raise _labels_are_in(fault, names, column, meanings)
    if others and comes_in_blocks:
        if its_names or has_leading_zeros:
            labels = grid.distinct(others[-1], rows)[:20]
            raise _labels_are_in(fault, names, others[-1], dict.fromkeys(labels, TO_FILL_IN))
        draft.findings.add(Warn.MAY_BE_CODES, name=names[axis.at], mend=option("labels") + " with their column's name")


def _labels_are_in(fault: str, names: list[str], column: int, meanings: dict[str, str]) -> DataError:
    where = {"labels": names[column]} if names[column] else {"roles": {column + 1: "band"}}
    condition = f"If the labels are in the column {names[column] or column + 1!r}"
    return correctable(fault, condition, DataError, **where, meanings=meanings)


class _BareNumbers:
    """A column of bare numbers, which may be band labels, counts or codes."""

    def __init__(self, draft: Draft, axis: Axis, is_first: bool) -> None:
        grid, header = draft.grid, first_wide_row(draft.grid)
        rows = _beside_counts(draft, axis.at, header) & draft.is_kept
        self.axis, self.is_first, self.name = axis, is_first, grid.cell(header, axis.at)
        self.labels = [text for text in grid.distinct(axis.at, rows) if is_number(text)]
        self.has_each_once = len(self.labels) == np.count_nonzero(grid.kinds[rows, axis.at] == Kind.NUMBER)
        self.repeats_for_each_unit = 2 * len(self.labels) <= rows.sum()
        self.is_last = not grid.countlike[rows, axis.at + 1 :].any()

    def is_named_key(self) -> bool:
        return words.mentions(self.name, "code", "time")

    def numbers_the_rows(self) -> bool:
        return not self.name and self.labels[:3] == ["1", "2", "3"]

    def is_plainly_labels(self) -> bool:
        """True of a first column that runs in order, unless it is a key."""
        is_a_key = self.is_named_key() or self.numbers_the_rows()
        return self.is_first and self.has_each_once and _are_in_order(self.labels) and not is_a_key

    def could_be_labels(self) -> bool:
        if self.has_each_once:
            return self.is_first or _are_in_order(self.labels)
        return bool(self.repeats_for_each_unit)

    def holds_the_counts(self, follows_labels: bool) -> bool:
        return self.is_last and (follows_labels or key(self.name) in headers.WEIGHT)


def _likely_bare_numbers(draft: Draft, axes: list[Axis]) -> list[Axis]:
    """Counts are numbers too. Labels are named as a quantity, or run in order, or come again for each unit."""
    columns = [_BareNumbers(draft, axis, is_first=axis is axes[0]) for axis in axes]
    named = [column.axis for column in columns if _names_a_quantity(column.name)]
    if len(named) == 1:
        return named
    if columns[0].is_plainly_labels():
        return axes[:1]
    likely: list[Axis] = []
    for column in columns:
        if column.could_be_labels() and not column.is_named_key() and not column.holds_the_counts(bool(likely)):
            likely.append(column.axis)
    return likely or axes[:1]


def _are_in_order(labels: Sequence[str]) -> bool:
    values = [band.low for label in labels if (band := parse_band(label))]
    return values in (sorted(set(values)), sorted(set(values), reverse=True))


def _rows(draft: Draft, without: int | None = None) -> Iterator[Axis]:
    """Each row that could hold the labels, with its evidence. `without` is a column to leave out."""
    for index, has_counts in _rows_over_counts(draft, without):
        header = header_around(draft, index, int(has_counts.argmax()))
        columns = has_counts & draft.wanted_under(header, must_match=False)
        labels = draft.grid.texts_of(draft.grid.codes[index, columns])[:_SAMPLE]
        user_says_so = _is_told(draft) or bool(draft.options.columns)
        is_told = user_says_so and _may_be_bare_labels(draft, index, columns, labels)
        # Further down, a run must be long, since a row of counts may have a short one by chance.
        has_a_run = _has_a_run(labels, 3 if _is_first_so_wide(draft, index) else 8)
        is_hinted = is_told or bool(draft.header) or has_a_run
        yield Axis("across", index, *_evidence(draft, labels, is_hinted, is_told))


def _rows_over_counts(draft: Draft, without: int | None) -> Iterator[tuple[int, Bools]]:
    """Rows with counts under two or more of their cells, and which cells. A user's header is the only one."""
    grid, has_passed_numbers = draft.grid, False
    is_a_mark = np.array([len(text) == 1 for text in grid.texts])  # such as x, for a withheld count
    is_free = ~draft.columns.mask("unit", "variable") & (np.arange(grid.width) != without)
    for index in draft.header or grid.likely_headers:
        beneath = slice(index + 1, index + 60)
        has_counts = (grid.countlike[beneath] | is_a_mark[grid.codes[beneath]]).any(0)
        has_counts &= is_free & (grid.codes[index] > 0)
        numbers = int(np.count_nonzero(grid.kinds[index, has_counts] == Kind.NUMBER))
        is_nearly_all_numbers = numbers > max(has_counts.sum() - 2, 0)
        is_data = (has_passed_numbers and is_nearly_all_numbers) or draft.rows.chosen[index]
        has_passed_numbers = has_passed_numbers or numbers > 1
        if has_counts.sum() >= 2 and (draft.header or not is_data):
            yield index, has_counts


def _is_first_so_wide(draft: Draft, row: int) -> bool:
    return not (draft.grid.widths[:row] >= draft.grid.widths[row]).any()


def _may_be_bare_labels(draft: Draft, row: int, columns: Bools, labels: list[str]) -> bool:
    """Under a row of different names, numbers are data, unless the user says that the labels run across."""
    if _is_first_so_wide(draft, row):
        return True
    grid = draft.grid
    is_under_merged_cells = len(set(grid.codes[row - 1, columns])) < len(labels) and not grid.numbers_in_row[row - 1]
    return (is_under_merged_cells or draft.options.labels == "across") and _are_in_order(labels)


def _has_a_run(labels: Sequence[str], length: int) -> bool:
    """Whether so many labels in a row count up, as 18, 19, 20 and M0, M1, M2 do. X1, X2, X3 are only names."""
    digits = [label.lstrip("XxAaMmFf_.") for label in labels]
    starts = ["0"] if "0" in digits else [label for label in labels if label.isdecimal() and len(label) < 4][:1]
    return any(digits[digits.index(each) :][:length] == [str(int(each) + i) for i in range(length)] for each in starts)


def _beside_counts(draft: Draft, column: int, under: int) -> Bools:
    grid = draft.grid
    rows = (grid.numbers_in_row > grid.countlike[:, column]) & (grid.codes[:, column] > 0)
    rows[: under + 1] = False
    return rows


def _columns(draft: Draft, under: int = -1, beside_a_row: bool = True) -> Iterator[Axis]:
    """Columns that have counts beside their labels, in the rows below `under`."""
    grid = draft.grid
    for index in np.flatnonzero(~draft.columns.chosen).tolist():
        rows = _beside_counts(draft, index, under)
        above, rows = grid.texts_of(grid.codes[: rows.argmax() + 1, index][-3:]), rows & draft.is_kept
        is_named = any(map(_names_a_quantity, above)) or _stands_before_counts(draft, index)
        is_told = _is_told(draft) and (not beside_a_row or index == 0)
        has_words = (rows & ((grid.kinds[:, index] == Kind.WORDS) | (grid.kinds[:, index] == Kind.FLAGGED))).any()
        if draft.options.unit in above[-2:] or not (is_named or is_told or has_words):
            continue
        found = np.flatnonzero(rows)  # of very many rows, the first, the last and some between will do
        labels = grid.distinct(index, np.r_[found[:5000], found[:: len(found) // 5000 + 1], found[-5000:]])
        labels = labels if len(labels) <= _SAMPLE else labels[: _SAMPLE - 50] + labels[-50:]
        evidence, bands = _evidence(draft, labels, is_named or is_told, is_told)
        is_bare = evidence == Evidence.SINGLE_VALUES and all(map(is_number, labels[1:-1] or labels[1:]))
        yield Axis("down", index, evidence, 0 if is_bare else bands)


def _names_a_quantity(text: str) -> bool:
    return words.mentions(text, "quantity") and not words.mentions(text, "code", "statistic") and not parse_band(text)


def _stands_before_counts(draft: Draft, column: int) -> bool:
    """As in a header chest, count. R's table() writes such a pair."""
    name, following = [*draft.grid.row(0), ""][column : column + 2]
    is_a_key = not name or words.mentions(name, "code", "time", "name") or key(name) in headers.UNIT
    return key(following) in ("count", "freq", "frequency", "proportion") and not is_a_key


def _evidence(draft: Draft, labels: Sequence[str], is_hinted: bool, is_told: bool) -> tuple[Evidence, int]:
    """How plainly these labels are bands, and how many. A hint allows bare numbers that count up; the user, any."""
    bands = list(read_labels(draft, labels, draft.grid.decimal).values())
    worded = [band for band in bands if not (band.is_single and is_number(draft.meant(band.label)))]
    ranges = [band for band in worded if not band.is_single]
    number, share = len({band.ends for band in worded}), len(bands) / max(len(set(labels)), 1)
    if ranges and number == 1 and _has_neighbour(ranges[0], labels, bands):
        number = 2
    if ranges and number > 1:
        if all(is_year(numeral) for band in ranges for numeral in band.numerals):
            return Evidence.PERIODS, number
        uncoded = [band for band in bands if not re.search(r"[^\W\d_]\d|\d_\d|\b[A-Z]_", band.label)]
        if len({band.ends for band in uncoded}) > 1 and not all(band.is_single for band in uncoded):
            return Evidence.RANGES, number
        return (Evidence.CODED_RANGES if share >= 0.5 or len(ranges) > 2 else Evidence.NONE), number
    values = {band.low for band in bands if band.is_single and not all(map(is_year, band.numerals or "0"))}
    wordings = [band.group for band in worded if not words.are_alike(band.group, worded[-1].group)]
    counts_things = len(worded) > 1 and len(set(wordings)) < 2 and all(map(_is_a_count, worded))
    is_told = is_told or any(band.label in draft.meanings for band in bands)
    mostly_count_up = len(values) > 1 and np.mean(np.diff(sorted(values)) == 1) > 0.7
    if (is_told and len(values) > 1) or (mostly_count_up and (is_hinted or counts_things)):
        return (Evidence.SINGLE_VALUES if share > 0.5 else Evidence.NONE), len(values)
    return Evidence.NONE, 0


def _has_neighbour(band: Band, labels: Sequence[str], bands: list[Band]) -> bool:
    """Whether bare numbers lead up to the band, as in 0, 1, 2+."""
    singles = {each.label: each.low for each in bands if each.is_single}
    position = labels.index(band.label)
    next_to = {singles.get(label) for label in labels[max(position - 1, 0) : position + 2]}
    wanted = {band.low if band.above_low else band.low - 1, band.high if band.below_high else band.high + 1}
    return not wanted.isdisjoint(singles.values() if len(singles) > 5 else next_to)


def _is_a_count(band: Band) -> bool:
    """True of "3 rooms" and "Age 3", but not of "Ward 3"."""
    is_coded = band.label[0] == "Y" and band.label[1:].isdigit()
    return band.label[0].isdigit() or is_coded or not band.numerals or words.mentions(band.label, "quantity")
