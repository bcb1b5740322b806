"""Finding the one row or column that holds a frequency table's band labels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ...errors import DataError, NoTableError, option
from .. import headers, words
from ..grid.cells import Kind, is_number, is_year, key
from ..grid.grid import count_distinct, numbered
from ..plan import Plan, giving_role
from .label_sets import read_labels
from .labels import Band, parse_band

_SAMPLE = 150  # labels, which are enough to judge a row or a column by


class Evidence(IntEnum):
    """How plainly a row or a column holds bands."""

    NONE = 0
    PERIODS = 1  # 2010-2014, 2015-2019
    SINGLE_VALUES = 2  # 0, 1, 2 under "age"
    REWORDED = 3
    PLAIN = 4


@dataclass(frozen=True)
class Axis:
    way: str  # "across" for a row of labels, "down" for a column
    index: int
    evidence: Evidence
    bands: int


def find_axis(plan: Plan) -> Axis:
    grid, way = plan.grid, plan.choices.labels
    if chosen := plan.columns.having("band"):
        if len(chosen) > 1:
            raise DataError("Only one column can hold the bands.")
        return Axis("down", chosen[0], Evidence.PLAIN, 0)
    row = _best(_rows(plan, without=None)) if way != "down" else None
    columns = list(_columns(plan, without=None)) if way != "across" else []
    column = _best(iter(columns))
    if row and column:
        row, column = _apart(plan, row, column)
    if row and column and row.evidence == column.evidence:
        raise DataError(
            f"{grid.name} has bands along both sides, in {grid.line_word} {grid.lines[row.index]} and in column "
            f"{column.index + 1}. Choose with " + option("labels", "across") + " or " + option("labels", "down") + "."
        )
    axis = _best(each for each in (row, column) if each)
    if axis is None:
        raise NoTableError(f"{grid.name} has no row or column of band labels, such as '15-24', 'Under 5' or '65+'.")
    if row and column and min(row.evidence, column.evidence) >= Evidence.REWORDED:
        other = option("labels", "down" if axis is row else "across")
        grid.warnings.append(
            f"There are bands along both sides. Those {axis.way} were used; for the others, use " + other + "."
        )
    elif axis.way == "down":
        _warn_of_rivals(plan, axis, columns)
    return axis


def _apart(plan: Plan, row: Axis, column: Axis) -> tuple[Axis | None, Axis | None]:
    """The row and the column, less one that rests on the cell where they cross, as "10+, 9, 22" does."""
    row_stands = _best(_rows(plan, without=column.index), row.index)
    column_stands = _best(_columns(plan, without=row.index), column.index)
    if not row_stands and not column_stands:
        return (None, column) if column.bands > row.bands else (row, None)
    return row_stands and row, column_stands and column


def _best(axes: Iterator[Axis], index: int | None = None) -> Axis | None:
    found = [axis for axis in axes if axis.evidence and index in (None, axis.index)]
    return max(found, key=lambda axis: (axis.evidence, axis.bands), default=None)


def _warn_of_rivals(plan: Plan, axis: Axis, columns: list[Axis]) -> None:
    """A second column of bands is a rival, unless it only spells the first in another way."""
    for other in (each for each in columns if each.index != axis.index and each.evidence >= Evidence.REWORDED):
        own, others = plan.grid.codes[:, [axis.index, other.index]][np.any(plan.grid.countlike, axis=1)].T
        if count_distinct(own, others) > count_distinct(own):
            plan.grid.warnings.append(
                f"Columns {axis.index + 1} and {other.index + 1} both hold bands, and column {axis.index + 1} was "
                "used. For the other, use " + giving_role("column", other.index + 1, "band") + "."
            )
            return


def _rows(plan: Plan, without: int | None) -> Iterator[Axis]:
    """Rows that have counts under their labels. `without` is a column to leave out."""
    grid = plan.grid
    chosen = plan.rows.having("header")
    seen_counts = False
    is_a_mark = np.array([len(text) == 1 for text in grid.texts])  # such as x, for a withheld count
    for index in chosen or grid.likely_headers():
        beneath = slice(index + 1, index + 60)
        under = (grid.countlike[beneath] | is_a_mark[grid.codes[beneath]]).any(0) & (grid.codes[index] > 0)
        under &= ~plan.columns.mask("unit", "variable")
        if without is not None:
            under[without] = False
        numbers = int(np.count_nonzero(grid.kinds[index, under] == Kind.NUMBER))
        is_data = seen_counts and numbers > max(under.sum() - 2, 0)
        seen_counts = seen_counts or numbers > 1
        if under.sum() > 1 and (chosen or not (is_data or plan.rows.chosen[index])):
            labels = grid.texts_of(grid.codes[index, under])[:_SAMPLE]
            is_the_first = not (grid.widths[:index] >= grid.widths[index]).any()
            hinted = plan.choices.labels == "across" or bool(chosen) or _has_a_run(labels, 3 if is_the_first else 8)
            yield Axis("across", index, *_evidence(plan, labels, hinted))


def _has_a_run(labels: Sequence[str], length: int) -> bool:
    """Whether so many labels in a row count up, as 18, 19, 20 and M0, M1, M2 do. X1, X2, X3 are only names."""
    digits = [label.lstrip("XxAaMmFf_.") for label in labels]
    starts = ["0"] if "0" in digits else [label for label in labels if label.isdecimal() and len(label) < 4][:1]
    return any(
        digits[digits.index(start) :][:length] == [str(int(start) + i) for i in range(length)] for start in starts
    )


def _columns(plan: Plan, without: int | None) -> Iterator[Axis]:
    """Columns that have counts beside their labels. `without` is a row to leave out."""
    grid = plan.grid
    counts_in_row = grid.countlike.sum(1, dtype=np.int16)
    has_words = (grid.kinds == Kind.WORDS) | (grid.kinds == Kind.FLAGGED)
    insists = plan.choices.labels == "down"
    for index in np.flatnonzero(~plan.columns.chosen).tolist():
        beside_counts = (counts_in_row > grid.countlike[:, index]) & (grid.codes[:, index] > 0)
        if without is not None:
            beside_counts[: without + 1] = False
        above = grid.texts_of(grid.codes[: beside_counts.argmax() + 1, index][-3:])
        named = any(map(_names_a_quantity, above)) or _stands_before_counts(plan, index)
        if plan.choices.unit in above[-2:] or not (named or insists or has_words[beside_counts, index].any()):
            continue
        codes = grid.codes[beside_counts, index]
        codes = codes[numbered(codes)[1]]
        labels = grid.texts_of(codes if len(codes) <= _SAMPLE else np.r_[codes[: _SAMPLE - 50], codes[-50:]])
        evidence, bands = _evidence(plan, labels, named or insists)
        if evidence == Evidence.SINGLE_VALUES and all(map(is_number, labels[1:])):
            # The counts are numbers too, so these are told apart by their name, and then by coming first.
            counts_up = _count_up({float(label) for label in labels if label.isdecimal()})
            bands = (2 if named else 0) + (1 if counts_up else 0)
        yield Axis("down", index, evidence, bands)


def _names_a_quantity(text: str) -> bool:
    return words.mentions(text, "quantity") and not words.mentions(text, "code", "statistic") and not parse_band(text)


def _stands_before_counts(plan: Plan, column: int) -> bool:
    """As in a header chest, count. R's table() writes such a pair."""
    name, following = [*plan.grid.texts_of(plan.grid.codes[0, column : column + 2]), ""][:2]
    is_a_key = not name or words.mentions(name, "code", "time", "name") or key(name) in headers.UNIT
    return key(following) in ("count", "freq", "frequency") and not is_a_key


def _count_up(values: set[float]) -> bool:
    """Whether most of the values are one more than another."""
    return len(values) > 1 and bool(np.mean(np.diff(sorted(values)) == 1) > 0.7)


def _evidence(plan: Plan, labels: Sequence[str], hinted: bool) -> tuple[Evidence, int]:
    """How plainly these labels are bands, and how many. `hinted` allows bare numbers."""
    bands = list(read_labels(plan, labels, plan.grid.decimal).values())
    worded = [band for band in bands if not (band.is_single and is_number(plan.meant(band.label)))]
    ranges = [band for band in worded if not band.is_single]
    number = len({band.ends for band in worded})
    if ranges and number == 1:
        number = 2 if _has_neighbour(ranges[0], labels, bands) else 1
    if ranges and number > 1:
        if all(is_year(numeral) for band in ranges for numeral in band.numerals):
            return Evidence.PERIODS, number
        if len({band.ends for band in bands if band.is_plain}) > 1 and any(band.is_plain for band in ranges):
            return Evidence.PLAIN, number
        is_most = 2 * len(bands) >= len(set(labels)) or len(ranges) > 2
        return (Evidence.REWORDED if is_most else Evidence.NONE), number
    values = {band.low for band in bands if band.is_single and not all(map(is_year, band.numerals or "0"))}
    counts_things = len(worded) > 1 and len({band.group[:3] for band in worded}) <= 2 and all(map(_is_a_count, worded))
    is_meant = any(band.label in plan.choices.meanings for band in bands)
    is_a_run = _count_up(values) or (len(values) > 1 and (is_meant or plan.choices.labels is not None))
    if is_a_run and (hinted or counts_things or is_meant) and 2 * len(bands) > len(set(labels)):
        return Evidence.SINGLE_VALUES, len(values)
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
