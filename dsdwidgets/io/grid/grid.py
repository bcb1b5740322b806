"""A file's cells as text: what every reader starts from.

Each distinct text is kept once, and a cell is its number in that list. So whatever must be worked out from a text
is worked out once, however many rows repeat it.
"""

import array
import copy
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...errors import DataError
from ...histograms.arrays import MAX_VALUE, Bools, Floats, Ints
from ..files import MAX_COLUMNS, check_cells
from ..findings import Findings
from . import progress
from .cells import Kind, kind_of, readings, shown_mark

Rows = Iterable[tuple[int, list[Any]]]  # of raw cells, each with its line's number
FRAME_NAME = "The DataFrame"
_HEADER_SEARCH_ROWS = 100
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?", re.ASCII)


class Grid:
    """The rows that are not empty, with their line numbers. `texts[codes[row, column]]` is a cell; code 0 is empty."""

    def __init__(self, name: str, texts: Sequence[str], codes: Ints, lines: Ints, delimiter: str | None) -> None:
        # Native("1.234") equals "1.234" as a string, so a text's type is part of its identity.
        numbers: dict[Any, int] = {"": 0}
        merged = [numbers.setdefault(text if type(text) is str else (type(text), text), len(numbers)) for text in texts]
        self.texts: list[str] = [each if isinstance(each, str) else each[1] for each in numbers]
        codes = np.array(merged, np.intp)[np.ascontiguousarray(codes.T)].T  # stored by column, as it is worked on
        kept, width = codes.any(1), np.flatnonzero(codes.any(0)).max(initial=0) + 1
        self.codes = codes[:, :width] if kept.all() else np.asfortranarray(codes[kept, :width])
        self.lines = lines[kept]
        self.kinds = _kinds(self.texts, self.codes)
        self.name, self.line_word = name, _line_word(delimiter)
        self.delimiter = delimiter  # None where the cells came ready cut, from a workbook or a DataFrame
        self.decimal: str | None = None  # the mark that the user named
        self.lost_index: list[str] = []  # the start of a DataFrame's index, if it has no name and is not 0, 1, 2 …
        self.numbers_behind: dict[str, dict[str, str]] = {}  # by column, the number that each value label stands for
        self.is_symbolic = False  # known to have a row for each unit, named first, and a column for each variable
        self.findings = Findings()

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def width(self) -> int:
        return self.codes.shape[1]

    @cached_property
    def widths(self) -> Ints:
        """Of each row, up to its last cell that is not empty."""
        return np.max((self.codes > 0) * np.arange(1, self.width + 1, dtype=np.int16), axis=1).astype(np.intp)

    @cached_property
    def countlike(self) -> Bools:
        """The cells that hold a number, or a mark in the place of one."""
        return self.kinds >= Kind.MISSING

    @cached_property
    def numbers_in_row(self) -> Ints:
        return self.countlike.sum(1, dtype=np.int16)

    def row(self, index: int) -> list[str]:
        return self.texts_of(self.codes[index])

    def cell(self, row: int, column: int) -> str:
        return self.texts[self.codes[row, column]]

    def first_text(self, row: int) -> str:
        """Of the first cell in the row that is not empty."""
        return self.cell(row, int((self.codes[row] > 0).argmax()))

    def texts_of(self, codes: Ints) -> list[str]:
        return [self.texts[code] for code in codes.tolist()]

    def distinct(self, column: int, rows: Ints | Bools) -> list[str]:
        """The texts of a column, in the order in which they first appear. An empty cell has none."""
        codes = self.codes[rows, column]
        codes = codes[numbered(codes)[1]]
        return self.texts_of(codes[codes > 0])

    def values(self, column: int, rows: Ints, if_none: float = np.nan) -> Floats:
        """A column's numbers, under whichever decimal mark fits each. That will do for a rule, not for the table."""
        codes, which = np.unique(self.codes[rows, column], return_inverse=True)
        found = (readings(text) for text in self.texts_of(codes))
        values = np.array([each.get(self.decimal or ".", next(iter(each.values()), np.nan)) for each in found])
        return np.where(np.isnan(values), if_none, values.clip(-MAX_VALUE, MAX_VALUE))[which]

    def where(self, codes: Ints, test: Callable[[str], object]) -> Bools:
        """Which of these cells pass the test."""
        passes = np.zeros(len(self.texts), bool)
        passes[codes] = True
        present = np.flatnonzero(passes)
        passes[present] = [bool(test(text)) for text in self.texts_of(present)]
        return passes[codes]

    @cached_property
    def likely_headers(self) -> list[int]:
        """The first rows and, since any number of notes may come before a table, the first wide ones."""
        filled = np.count_nonzero(self.codes, axis=1)
        wide = [np.flatnonzero(filled >= least)[:_HEADER_SEARCH_ROWS] for least in (1, 2, max(filled.max() - 1, 3))]
        return np.unique(np.concatenate(wide)).tolist()

    @cached_property
    def _by_digits(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for text in self.texts:
            found[_digits(text)].append(text)
        return found

    def spelt(self, meanings: Mapping[str, Any]) -> dict[str, str]:
        """The meanings of texts, also under each other spelling that a number has here: -999.00 for -999."""
        own, others = (
            {text: meaning for text, meaning in meanings.items() if isinstance(meaning, str)},
            dict[str, str](),
        )
        for number in filter(_NUMBER.fullmatch, own):
            some = self.texts_of(self.codes[:200][self.kinds[:200] == Kind.NUMBER])
            mark = self.decimal or shown_mark(map(readings, some)) or "."
            alike = self._by_digits[_digits(number)]
            others |= {text: own[number] for text in alike if readings(text).get(mark) == float(number)}
        return others | own

    def has(self, text: str) -> bool:
        """Whether some cell has this text or, if it is a number, its value."""
        is_behind = any(text in numbers.values() for numbers in self.numbers_behind.values())
        return is_behind or text in self.texts or len(self.spelt({text: ""})) > 1

    def with_meanings(self, cells: Bools, meanings: Mapping[str, str]) -> "Grid":
        """With its meaning in the place of each of these cells that has one."""
        numbers = {(type(text), text): code for code, text in enumerate(self.texts)}
        meant = (meanings.get(text, text) for text in self.texts)
        new = np.array([numbers.setdefault((type(text), text), len(numbers)) for text in meant])
        return self._with([text for _, text in numbers], np.where(cells, new[self.codes], self.codes))

    def with_row_moved_right(self, index: int) -> "Grid":
        """R writes no header over its row names, which leaves the header one cell short."""
        codes = self.codes.copy()
        codes[index] = np.roll(codes[index], 1)
        return self._with(self.texts, codes)

    def _with(self, texts: list[str], codes: Ints) -> "Grid":
        other = copy.copy(self)
        other.texts, other.codes, other.kinds = texts, np.asfortranarray(codes), _kinds(texts, codes)
        for cached in ("widths", "countlike", "numbers_in_row", "likely_headers", "_by_digits"):
            vars(other).pop(cached, None)
        return other

    def line_of(self, row: int) -> str:
        return f"{self.line_word} {self.lines[row]}"

    def at_row(self, row: int) -> str:
        return f"{self.name}, {self.line_of(row)}"

    def cell_at(self, row: int, unit: str, variable: str) -> str:
        return f"{self.at_row(row)}, unit {unit!r}, variable {variable!r}"


def _kinds(texts: list[str], codes: Ints) -> Any:
    return np.fromiter(map(kind_of, texts), np.int8, len(texts))[codes.T].T


def _digits(text: str) -> str:
    """What all the spellings of one number have in common."""
    return re.sub(r"[eE].*|[^1-9]", "", text)


def _line_word(delimiter: str | None) -> str:
    return "row" if delimiter is None else "line"


def grid_of(name: str, rows: Rows, text_of: Callable[[Any], str], delimiter: str | None = None) -> Grid:
    """`text_of` is called once for each distinct raw cell."""
    pool = defaultdict[Any, int](itertools.count(1).__next__)
    lines, widths, cells = [0], [0], array.array("i")  # an empty row first, so that there is always one
    with progress.reading(name) as tell:
        for line, row in rows:
            while row and not row[-1]:
                row.pop()
            if len(row) > MAX_COLUMNS:
                place = f"{name}, {_line_word(delimiter)} {line}"
                raise DataError(f"{place} has {len(row):,} columns, over the limit of {MAX_COLUMNS:,}.")
            if row:
                lines.append(line)
                widths.append(len(row))
                cells.extend(map(pool.__getitem__, row))
                tell(f"{line:,} rows")
    check_cells(name, (len(lines) - 1) * max(widths))
    codes = np.zeros((len(lines), max(widths) or 1), np.intp)
    codes[np.arange(codes.shape[1]) < np.array(widths)[:, None]] = cells
    return Grid(name, ["", *map(text_of, pool)], codes, np.array(lines), delimiter)


def _small(values: Ints) -> Ints:
    """The values, renumbered if they are too far apart for an array to have a place for each."""
    return np.unique(values, return_inverse=True)[1] if values.max(initial=0) > 8 * len(values) + 1000 else values


def _without_gaps(values: Ints) -> Ints:
    return (np.cumsum(np.bincount(values) > 0) - 1)[values]


def numbered(values: Ints) -> tuple[Ints, Ints]:
    """The values renumbered 0, 1, … in order of first appearance, and where each number first appears."""
    values = _small(values)
    first = np.full(values.max(initial=0) + 1, len(values))
    first[values[::-1]] = np.arange(len(values))[::-1]  # of repeated positions, the last assignment stands
    starts = np.sort(first[first < len(values)])
    number = np.zeros(len(first), np.intp)
    number[values[starts]] = np.arange(len(starts))
    return number[values], starts


def combined(first: Ints, *others: Ints) -> Ints:
    """A number for each row, the same for rows that agree in all the columns."""
    rows = _small(first)
    for column in others:
        if column.any() and not determines(rows, column):
            own = _without_gaps(_small(column))
            rows = _small(_without_gaps(rows) * (own.max() + 1) + own)
    return rows


def count_distinct(*columns: Ints) -> int:
    """How many different rows these columns have. With no column, all rows are alike."""
    return int(np.count_nonzero(np.bincount(combined(*columns)))) if columns else 1


def determines(first: Ints, second: Ints) -> bool:
    """Whether each value of the first column goes with only one of the second."""
    if len(first) > 1000 and not determines(first[:1000], second[:1000]):  # the first rows usually show it
        return False
    partner = np.zeros(first.max(initial=0) + 1, np.intp)
    partner[first] = second
    return np.array_equal(partner[first], second)


def first_repeat(values: Ints) -> tuple[int, int] | None:
    """The first position whose value came before, and where it did."""
    if count_distinct(values) == len(values):
        return None
    number, first = numbered(values)
    later = int((first[number] != np.arange(len(values))).argmax())
    return later, int(first[number[later]])


def carried_on(codes: Ints) -> Ints:
    """With each empty cell given the text before it, which is how merged cells are stored."""
    if codes[1:].all():
        return codes
    return codes[np.maximum.accumulate(np.where(codes > 0, np.arange(len(codes)), 0))]
