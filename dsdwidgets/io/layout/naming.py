"""The names of units and variables, from the columns and headings that have those roles."""

import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from ...advice import option
from ...errors import DataError, refusal
from ...histograms.arrays import Ints
from ..findings import Findings, Warn
from ..grid.cells import spelling_key
from ..grid.grid import FRAME_NAME, Grid, carried_on, combined, count_distinct, first_repeat, numbered
from .draft import Draft
from .wording import words

_KEEP_INDEX = "A join would pair them by position too. To keep the index, use frame.rename_axis('unit')."
_KEEP_NA = ' If pandas took a name such as "NA" for a gap, read with keep_default_na=False.'
_NO_NAME = "(no name)"
Names = tuple[list[str], Ints]  # the distinct names, and which of them each row has


def filled_down(draft: Draft, column: int) -> Ints:
    """A whole column, with each name carried down over the empty cells of the rows under it."""
    codes = draft.grid.codes[:, column].copy()
    codes[: draft.header[-1] + 1] = 0
    if codes[draft.header[-1] + 1 :].all():
        return codes
    starts, rows = codes > 0, draft.has_values & (np.arange(len(codes)) > draft.header[-1])
    lacks_names = (rows & ~starts).any() and not words.mentions(draft.names[column], "flag")
    for earlier in range(min(column, 20)) if lacks_names else []:
        # Under a first name that comes in blocks, a second name that is blank as a block starts is not a merged one.
        first = carried_on(draft.grid.codes[:, earlier])[rows]
        changes = np.diff(first, prepend=-1) != 0
        if 1 < changes.sum() == count_distinct(first) < len(first) and not (codes[rows][changes]).all():
            starts = starts | (draft.grid.codes[:, earlier] > 0)
    return codes[np.maximum.accumulate(np.where(starts, np.arange(len(codes)), 0))]


def merged_names(draft: Draft, columns: list[int]) -> dict[int, Ints]:
    """Where each unit has one row, a gap is a merged cell if a later column is filled in, or follows a row left out."""
    codes, parts = draft.grid.codes[draft.data], {}
    for position, column in enumerate(columns):
        is_merged = codes[:, columns[position + 1 :]].all(0).any() | ~draft.is_kept[draft.data - 1]
        parts[column] = np.where(is_merged, filled_down(draft, column)[draft.data], codes[:, column])
    return parts


def under_headings(draft: Draft, headings: Ints) -> Ints:
    """For every row, the text of the last of these headings at or above it."""
    cells = draft.grid.codes[headings]
    codes = np.zeros(len(draft.grid), np.intp)
    codes[headings] = cells[np.arange(len(cells)), (cells > 0).argmax(1)]
    for column in draft.columns.having("band"):
        codes[headings] = np.where(cells[:, column] > 0, cells[:, column], codes[headings])
    return carried_on(codes) if len(headings) else codes


def named_by(grid: Grid, *parts: Ints) -> Names:
    """The names that these columns of codes make together, such as "Leeds / 2021"."""
    group, first = numbered(combined(*parts))
    names, *others = (grid.texts_of(part[first]) for part in parts)
    if others:
        names = [" / ".join(filter(None, each)) for each in zip(names, *others, strict=True)]
    return (names, group) if len(set(names)) == len(names) else respelt(names, group, {})


def respelt(names: list[str], which: Ints, spellings: dict[str, str]) -> Names:
    numbers: dict[str, int] = {}
    merged = [numbers.setdefault(spellings.get(name, name), len(numbers)) for name in names]
    return list(numbers), np.array(merged, np.intp)[which]


def variant_spellings(names: list[str], which: Ints, alike: Callable[[str], str] = spelling_key) -> dict[str, str]:
    """For each name that only respells another, the spelling that most rows have."""
    roughly = unicodedata.normalize("NFKC", "\0".join(names)).casefold().replace(".", "")
    if len(set("".join(roughly.split()).split("\0"))) == len(names):  # the usual case, found for all names at once
        return {}
    usual: dict[str, str] = {}
    commonest_first = (names[i] for i in np.argsort(-np.bincount(which), kind="stable").tolist())
    return {name: spelling for name in commonest_first if (spelling := usual.setdefault(alike(name), name)) != name}


def warn_of_spellings(spellings: dict[str, str], merged: bool, findings: Findings) -> None:
    if names := list(dict.fromkeys(name for pair in spellings.items() for name in pair)):
        findings.add(Warn.SPELLINGS, names=names, outcome="taken for the same" if merged else "kept apart")


class NamedRows:
    """Some `rows`, with their units and variables. `unit` and `variable` are positions in `units` and `variables`.

    If nothing names those, their one name is "". A faulty name is an obstacle, but reading goes on, to find any others.
    """

    def __init__(self, draft: Draft, findings: Findings) -> None:
        self.draft, self.grid, self.findings = draft, draft.grid, findings

    def _name(self, rows: Ints, of_units: Sequence[Ints], of_variables: Sequence[Ints]) -> None:
        self.rows, nothing = rows, [np.zeros(len(rows), np.intp)]
        self.units, self.unit = named_by(self.grid, *of_units or nothing)
        self.variables, self.variable = named_by(self.grid, *of_variables or nothing)

    def _number_the_units(self) -> None:
        self.units, self.unit = [str(i + 1) for i in range(len(self.rows))], np.arange(len(self.rows))
        if self.grid.lost_index:
            self.findings.add(Warn.LOST_INDEX, start=", ".join(self.grid.lost_index), mend=_KEEP_INDEX)

    def _take(self, positions: Ints) -> None:
        self.rows, self.unit, self.variable = self.rows[positions], self.unit[positions], self.variable[positions]

    def _check_named(self, names: list[str], which: Ints, kind: str) -> None:
        if "" in names:
            fault = f"{self.grid.at_row(self.rows[which == names.index('')][0])}: the {kind} has no name. Give it one."
            self.findings.refuse(DataError(fault + _KEEP_NA if self.grid.name == FRAME_NAME else fault))
            names[names.index("")] = _NO_NAME

    def _check_one_row_each(self) -> None:
        cell = combined(self.unit, self.variable)
        if not (repeat := first_repeat(cell)):
            return
        (later, earlier), name = self.rows[list(repeat)], self.units[self.unit[repeat[0]]]
        if name != _NO_NAME or not self.findings.obstacles:  # rows without names have been refused as such
            fault = f"{self.grid.at_row(later)}: the unit {name!r} is already on {self.grid.line_of(earlier)}."
            advice = " Give each its own name, or choose another column with"
            self.findings.refuse(refusal(fault + advice, option("unit")))
        self._take(numbered(cell)[1])

    def _spread_over(self, columns: list[int], joint: str) -> Ints:
        """Takes each row once for each column, and says which. They name the units, or else tell variables apart."""
        titles = [self.draft.renamed.get(title) or title for title in map(self.draft.title, columns)]
        which, positions = np.divmod(np.arange(len(columns) * len(self.rows)), len(self.rows))
        self._take(positions)
        if self.units == [""]:
            self.units, self.unit = titles, which
        elif len(columns) > 1:
            self.variable += which * len(self.variables)
            self.variables = [joint.join(filter(None, (each, title))) for title in titles for each in self.variables]
        return np.array(columns)[which]
