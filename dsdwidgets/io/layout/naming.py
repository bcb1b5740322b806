"""The names of units and variables, from the columns that have those roles."""

from collections.abc import Sequence

import numpy as np

from ...errors import DataError, option, refusal
from ...histograms.arrays import Ints
from ..findings import Findings, Warn
from ..grid.cells import twins
from ..grid.grid import FRAME_NAME, Grid, carried_on, combined, first_repeat, numbered
from .draft import Draft

_KEEP_INDEX = "A join would pair them by position too. To keep the index, use frame.rename_axis('unit')."
Names = tuple[list[str], Ints]  # the distinct names, and which of them each row has


def filled_down(draft: Draft, column: int) -> Ints:
    """A whole column, with each name carried down over the empty cells of the rows under it."""
    codes = draft.grid.codes[:, column].copy()
    codes[: max(draft.header, default=-1) + 1] = 0
    start = int((codes > 0).argmax())
    codes[start:] = carried_on(codes[start:])
    return codes


def merged_names(draft: Draft, columns: list[int], rows: Ints) -> list[Ints]:
    """Where each unit has one row, a gap is a merged cell if a later column is filled in, or follows a row left out."""
    codes, parts = draft.grid.codes[rows], []
    for position, column in enumerate(columns):
        is_merged = codes[:, columns[position + 1 :]].all(0).any() | ~draft.is_kept[rows - 1]
        parts.append(np.where(is_merged, filled_down(draft, column)[rows], codes[:, column]))
    return parts


def under_headings(draft: Draft, headings: Ints) -> Ints:
    """For every row, the text of the last of these headings at or above it."""
    cells = draft.grid.codes[headings]
    codes = np.zeros(len(draft.grid), np.intp)
    codes[headings] = cells[np.arange(len(cells)), (cells > 0).argmax(1)]
    for column in draft.columns.having("band"):
        codes[headings] = np.where(cells[:, column] > 0, cells[:, column], codes[headings])
    return carried_on(codes) if len(headings) else codes


def named_by(grid: Grid, parts: Sequence[Ints], length: int) -> Names:
    """The names that these columns of codes make together, such as "Leeds / 2021"."""
    if not parts:
        return [""], np.zeros(length, np.intp)
    group, first = numbered(combined(parts, length))
    pieces = zip(*(grid.texts_of(part[first]) for part in parts), strict=True)
    names = grid.texts_of(parts[0][first]) if len(parts) == 1 else [" / ".join(filter(None, each)) for each in pieces]
    return respelt(names, group, {})


def respelt(names: list[str], which: Ints, spellings: dict[str, str]) -> Names:
    numbers: dict[str, int] = {}
    merged = [numbers.setdefault(spellings.get(name, name), len(numbers)) for name in names]
    return list(numbers), np.array(merged, np.intp)[which]


def warn_of_twins(spellings: dict[str, str], merged: bool, findings: Findings) -> None:
    if names := list(dict.fromkeys(name for pair in spellings.items() for name in pair)):
        findings.add(Warn.TWINS, names=names, outcome="taken for the same" if merged else "kept apart")


def twins_of(names: list[str], which: Ints) -> dict[str, str]:
    """For each name that only respells another, the spelling that most rows have."""
    return twins(names) and twins(names[i] for i in which.tolist())


def units_named_by(grid: Grid, parts: Sequence[Ints], length: int, findings: Findings) -> Names:
    """As `named_by`, but rows that have no names are numbered 1, 2, …"""
    if grid.lost_index and not parts:
        findings.add(Warn.LOST_INDEX, start=", ".join(grid.lost_index), mend=_KEEP_INDEX)
    return named_by(grid, parts, length) if parts else ([str(i + 1) for i in range(length)], np.arange(length))


def check_named(grid: Grid, names: list[str], which: Ints, rows: Ints, kind: str) -> None:
    if "" in names:
        message = f"{grid.at_row(rows[(which == names.index('')).argmax()])}: the {kind} has no name. Give it one."
        if grid.name == FRAME_NAME:
            message += ' If pandas took a name such as "NA" for a gap, read with keep_default_na=False.'
        raise DataError(message)


def check_once_each(grid: Grid, names: list[str], unit: Ints, variable: Ints, rows: Ints) -> None:
    """Of a table that has one row for each unit, or for each unit and variable."""
    if repeat := first_repeat(combined([unit, variable], len(rows))):
        (later, earlier), name = rows[list(repeat)], names[unit[repeat[0]]]
        fault = f"{grid.at_row(later)}: the unit {name!r} is already on {grid.line_of(earlier)}."
        raise refusal(fault + " Give each its own name, or choose another column with", option("unit"))
