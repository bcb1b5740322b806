"""A plan for reading a grid: a role for every row and column. `Layout` is its public face."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..errors import DataError, Message
from ..histograms.arrays import Bools, Ints, frozen
from ..text import listing
from .grid.cells import key
from .grid.grid import Grid

FORMS = {"table": "histograms, intervals or quantiles", "bands": "a frequency table", "records": "raw records"}
READERS = {"table": "read_table", "bands": "read_bands", "records": "aggregate"}
COLUMN_ROLES = {
    "table": ("unit", "variable", "lower", "upper", "count", "value", "quantile", "level", "ignored"),
    "bands": ("unit", "variable", "band", "count", "total", "ignored"),
    "records": ("unit", "value", "weight", "ignored"),
}
ROW_ROLES = {
    "table": ("header", "data", "total", "ignored"),
    "bands": ("header", "data", "total", "unit", "variable", "ignored"),
    "records": ("header", "data", "total", "ignored"),
}
CHOSEN = "as chosen"
UNUSED = "not used"


class Verdict(NamedTuple):
    role: str
    why: str = ""


class Roles:
    """A verdict on each row, or on each column. One that the user gave is never overruled."""

    def __init__(self, size: int, why: str) -> None:
        self.verdicts = [Verdict("ignored", why)]
        self.codes = np.zeros(size, np.intp)
        self.chosen = np.zeros(size, bool)
        self._found: dict[tuple[str, ...], Ints] = {}  # since the last change

    def __getitem__(self, index: int) -> Verdict:
        return self.verdicts[self.codes[index]]

    def give(self, where: Any, role: str, why: str = "") -> None:
        """`where` is an index, a list of them, a slice or a mask."""
        self._found = {}
        if (role, why) not in self.verdicts:
            self.verdicts.append(Verdict(role, why))
        self.codes[where] = np.where(self.chosen[where], self.codes[where], self.verdicts.index(Verdict(role, why)))

    def choose(self, where: Any, role: str) -> None:
        self.chosen[where] = False
        self.give(where, role, CHOSEN)
        self.chosen[where] = True

    def mask(self, *roles: str) -> Bools:
        return np.array([verdict.role in roles for verdict in self.verdicts]).take(self.codes)

    def positions(self, *roles: str) -> Ints:
        if roles not in self._found:
            self._found[roles] = frozen(np.flatnonzero(self.mask(*roles)))
        return self._found[roles]

    def having(self, *roles: str) -> list[int]:
        return self.positions(*roles).tolist()


@dataclass(frozen=True)
class Choices:
    """What the user has said about a file. The proposal fills in the rest."""

    form: str | None = None
    unit: str | None = None
    labels: str | None = None
    variable: str = "x"  # what a frequency table measures
    columns: Mapping[int, str] = field(default_factory=dict)  # by position, from 0
    rows: Mapping[int | str, str] = field(default_factory=dict)  # by line number, or by a text in the row
    meanings: Mapping[str, str] = field(default_factory=dict)


class Plan:
    """`problem` says why the proposal stopped short, if it did. The roles found until then still stand."""

    def __init__(self, grid: Grid, form: str, choices: Choices) -> None:
        self.original, self.grid, self.form, self.choices = grid, grid.copy(), form, choices
        self.rows, self.columns = Roles(len(grid), "above the table"), Roles(grid.width, UNUSED)
        self.names = [""] * grid.width
        self.label_row: int | None = None  # of a frequency table whose bands run across
        self.tally: Any = None  # its counts, kept from the proposal for as long as no role changes
        self.problem: DataError | None = None
        self.columns.give(~grid.codes.any(0), "ignored", "empty")
        for column, role in choices.columns.items():
            self.columns.choose(column, role)
        for row, role in choices.rows.items():
            self.rows.choose(self._rows_named(row), role)

    def _rows_named(self, name: int | str) -> Bools:
        grid = self.grid
        if isinstance(name, str):
            found = np.any(grid.where(grid.codes, name.__eq__) & (grid.codes > 0), axis=1)
        else:
            found = grid.lines == name
        if not found.any():
            raise DataError(f"{grid.name} has no row {name!r}. Give a {grid.line_word}'s number, or a text in it.")
        return found

    def meant(self, text: str) -> str:
        return self.choices.meanings.get(text, text)

    @property
    def data(self) -> Ints:
        return self.rows.positions("data")

    def column_keys(self) -> list[str | int]:
        """What to call each column: its name or, where that is empty or shared, its number from 1."""
        times = Counter(self.names)
        return [str(name) if name and times[name] == 1 else number for number, name in enumerate(self.names, 1)]

    def title(self, column: int) -> str:
        return self.names[column] or f"number {column + 1}"

    def find(self, name: str) -> int:
        """The column that the user named, in any letter case."""
        for matches in (lambda cell: cell == name, lambda cell: key(cell) == key(name)):
            found = [index for index, cell in enumerate(self.names) if matches(cell)]
            if len(found) > 1:
                raise DataError(f"{self.grid.name} has {len(found)} columns named {name!r}. Rename all but one.")
            if found:
                return found[0]
        raise DataError(f"{self.grid.name} has no column {name!r}. Choose from {listing(self.names, 20)}.")

    def apply_unit_option(self) -> None:
        if self.choices.unit is not None:
            self.columns.choose(self.find(self.choices.unit), "unit")


def giving_role(axis: str, name: str | int, role: str) -> Message:
    """How to give a "column" or a "row" a role, for a message."""
    return Message(
        f"layout=dsd.sniff(source).change({axis}s={{{name!r}: {role!r}}})",
        f"--{axis} {f'{name}={role}'!r}",
        f"the role “{role}” for the {axis} {name!r}",
    )


def giving_meaning(label: str, meaning: str) -> Message:
    """How to say what a label means, for a message."""
    return Message(
        f"layout=dsd.sniff(source).change(meanings={{{label!r}: {meaning!r}}})",
        f"--meaning {f'{label}={meaning}'!r}",
        f"a click on {label!r} in the sheet, then typing {f'“{meaning}”' if meaning else 'NA'}",
    )
