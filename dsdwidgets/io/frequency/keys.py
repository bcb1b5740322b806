"""Which of the columns that describe a row name its unit."""

import re
from collections.abc import Sequence

import numpy as np

from ...histograms.arrays import Floats, Ints
from .. import words
from ..body import filled_down
from ..grid.cells import Kind
from ..grid.grid import carried_on, combined, count_distinct, numbered
from ..plan import Plan
from .verdicts import MARGIN, PERCENTAGES

PER_BAND = "differs from band to band, as a code or a row's number does"
FLAG = "a flag, or a remark on some bands"
HEADINGS = -1  # stands for the rows that head sections, where a column is expected


def heading_codes(plan: Plan, headings: Ints, column: int | None = None) -> Ints:
    """For every row, the text of the last of these headings at or above it."""
    cells = plan.grid.codes[headings]
    codes = np.zeros(len(plan.grid), np.intp)
    codes[headings] = cells[np.arange(len(cells)), (cells > 0).argmax(1)]
    if column is not None:
        codes[headings] = np.where(cells[:, column] > 0, cells[:, column], codes[headings])
    return carried_on(codes)


def is_code(plan: Plan, column: int, rows: Ints) -> bool:
    sample = plan.grid.distinct(column, rows[:2000])[:50]
    if words.mentions(plan.names[column], "code"):
        return True
    looks_coded = all(re.fullmatch(r"\S*\d\S*|[A-Z_]{1,3}", text) for text in sample)
    return looks_coded and not words.mentions(plan.names[column], "time")


def set_aside_other_measures(plan: Plan, columns: Sequence[int]) -> None:
    """Where a column says which rows are counts and which are percentages or margins, only the counts stay."""
    grid = plan.grid
    for column in columns:
        rows = plan.data
        if count_distinct(grid.codes[rows[:5000], column]) > 4:
            continue
        texts = grid.distinct(column, rows)
        others = {text: MARGIN for text in texts if words.is_margin(text)}
        others |= {text: PERCENTAGES for text in texts if text == "%" or words.means(text, "percent")}
        rest = [text for text in texts if text not in others]
        if others and rest and all(words.means(text, "measure") for text in rest):
            for text, verdict in others.items():
                plan.rows.give(rows[grid.where(grid.codes[rows, column], text.__eq__)], *verdict)


def least_needed(plan: Plan, parts: dict[int, Ints], rows: Ints, order: Sequence[int]) -> list[int]:
    """The columns that are left when each in `order` is dropped if the others tell as many rows apart."""
    kept = dict(parts)
    most = count_distinct(np.zeros(len(rows), np.intp), *kept.values())
    for column in order:
        rest = {other: codes for other, codes in kept.items() if other != column}
        if not plan.columns.chosen[column] and count_distinct(np.zeros(len(rows), np.intp), *rest.values()) == most:
            kept = rest
    return sorted(kept)


class StackedKeys:
    """Of a table with a row for each unit and band.

    `needed` are the columns that tell the units apart, and `describing` those that only go with them. Any other
    would cut a unit's bands apart, as a band's code, a row's number or a flag does: `splitting` says how.
    """

    def __init__(
        self, plan: Plan, rows: Ints, label: Ints, ranks: tuple[Floats, Floats], columns: list[int], sections: Ints
    ) -> None:
        self._plan, self._rows, self._label, self._ranks = plan, rows, label, ranks
        self.splitting: dict[int, str] = {}
        parts = {column: numbered(filled_down(plan, column)[rows])[0] for column in columns}
        varying = {column: codes for column, codes in parts.items() if codes.any()}
        for column in columns:
            if column in varying and self._is_free(column) and self._has_one_band_each(varying[column]):
                self.splitting[column] = PER_BAND
                del varying[column]
        if sections.any():
            varying[HEADINGS] = numbered(sections)[0]
        self._parts = varying
        self._most = count_distinct(label, *varying.values())
        for column in sorted(filter(self._is_free, varying), key=self._suspicion, reverse=True):
            if self._can_go(column):
                del self._parts[column]
        self.needed = sorted(self._parts)
        self.has_repeats = self._most < len(rows)
        unit, first = numbered(combined(self._parts.values(), len(rows)))
        self.describing = []
        for column in columns:
            if column in self.needed or column in self.splitting:
                continue
            same_throughout = (parts[column] == parts[column][first][unit]).all()
            given = np.count_nonzero(plan.grid.codes[rows, column])
            is_merged = given <= len(first) and column < plan.columns.having("band")[0] and not self._is_flag(column)
            if same_throughout and (given == len(rows) or is_merged):
                self.describing.append(column)
            else:
                self.splitting[column] = FLAG

    def _is_free(self, column: int) -> bool:
        return column == HEADINGS or not self._plan.columns.chosen[column]

    def _has_one_band_each(self, codes: Ints) -> bool:
        return count_distinct(codes, self._label) == codes.max() + 1

    def _is_flag(self, column: int) -> bool:
        plan = self._plan
        return words.mentions(plan.names[column], "flag") or not filled_down(plan, column)[self._rows[0]]

    def _suspicion(self, column: int) -> tuple[bool, bool, bool, int]:
        """Flags are the first to be tried without, then headings, then codes, then the columns on the right."""
        if column == HEADINGS:
            return False, True, False, column
        has_gaps = (self._plan.grid.kinds[self._rows, column] == Kind.EMPTY).any()
        return self._is_flag(column) or bool(has_gaps), False, is_code(self._plan, column, self._rows), column

    def _can_go(self, column: int) -> bool:
        others = [codes for other, codes in self._parts.items() if other != column]
        if count_distinct(self._label, *others) < self._most:
            return False
        whole = numbered(combined(others, len(self._rows)))[0]
        piece, first = numbered(combined([whole, self._parts[column]], len(self._rows)))
        if piece.max() == whole.max() or (column != HEADINGS and self._is_flag(column)):
            return True
        if count_distinct(self._parts[column], self._label) > count_distinct(self._label):
            return True  # the pieces fit together, and not because each kind of piece has bands of its own
        # Units each span most of the bands' range. Pieces of one unit share it out.
        starts, stops = self._ranks
        reach = np.bincount(piece, stops - starts)
        low, high = np.full(whole.max() + 1, np.inf), np.zeros(whole.max() + 1)
        shortest = low.copy()
        np.minimum.at(low, whole, starts)
        np.maximum.at(high, whole, stops)
        np.minimum.at(shortest, whole[first], reach)
        is_split = np.bincount(whole[first]) > 1
        return bool(np.mean((2 * shortest <= high - low)[is_split]) >= 0.5)
