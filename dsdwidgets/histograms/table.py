"""A symbolic data table: units down, variables across, a histogram in each cell."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from ..arguments import as_list, expect
from ..errors import DataError, UnknownNameError, warn_about
from ..text import as_html, counted, listing, number, shorten, text_table_html
from .column import Column
from .histogram import Histogram

if TYPE_CHECKING:
    import pandas as pd

Name = str | int


class Table:
    """An immutable table of histograms.

    A cell is a `Histogram`, a (lower, upper) pair, a number, or None where it is missing. Names are kept
    as text, and units default to "1", "2", …. `notes` say where the data came from and what was done.
    """

    def __init__(
        self, variables: Mapping[str, Iterable[Any]], units: Iterable[Name] | None = None, *, notes: Iterable[str] = ()
    ) -> None:
        if not isinstance(variables, Mapping) or not variables:
            raise DataError('A table needs a dict of variables, such as {"y": [...], "x": [...]}.')
        names = _names(variables, "variable")
        cells = [_cells(name, column) for name, column in zip(names, variables.values(), strict=True)]
        self._units = _names(range(1, len(cells[0]) + 1) if units is None else units, "unit")
        if not self._units:
            raise DataError("A table needs at least one unit.")
        self._rows = dict(zip(self._units, range(len(self._units)), strict=True))
        self._columns = {name: self._column(name, each) for name, each in zip(names, cells, strict=True)}
        self._notes = tuple(map(str, as_list(notes, "notes")))

    def _column(self, variable: str, cells: Sequence[Any]) -> Column:
        if len(cells) != len(self):
            raise DataError(
                f"Variable {variable!r} has {counted(len(cells), 'cell')} for {counted(len(self), 'unit')}. "
                "Give one for each unit, and None where it is missing."
            )
        if isinstance(cells, Column):
            return cells
        return Column.of(_cell(cell, unit, variable) for cell, unit in zip(cells, self._units, strict=True))

    @property
    def units(self) -> tuple[str, ...]:
        return self._units

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(self._columns)

    @property
    def notes(self) -> tuple[str, ...]:
        return self._notes

    def __len__(self) -> int:
        return len(self._units)

    __iter__ = None  # neither units nor variables is the obvious thing to loop over

    def has_unit(self, unit: Name) -> bool:
        return str(unit) in self._rows

    def row_of(self, unit: Name) -> int:
        row = self._rows.get(str(unit))
        if row is None:
            raise UnknownNameError(f"There is no unit {str(unit)!r}. The units are {listing(self._units)}.")
        return row

    @overload
    def __getitem__(self, key: str) -> Column: ...
    @overload
    def __getitem__(self, key: tuple[Name, str]) -> Histogram | None: ...
    def __getitem__(self, key: str | tuple[Name, str]) -> Column | Histogram | None:
        """`table[variable]` is a sequence of histograms, and `table[unit, variable]` is one."""
        if isinstance(key, tuple):
            unit, variable = key
            return self[variable][self.row_of(unit)]
        if str(key) not in self._columns:
            raise UnknownNameError(f"There is no variable {key!r}. Choose from {listing(self.variables, 20)}.")
        return self._columns[str(key)]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Table):
            return NotImplemented
        return self._units == other._units and list(self._columns.items()) == list(other._columns.items())

    def replace(self, unit: Name, variable: str, histogram: Any) -> Table:
        """A copy with one cell changed."""
        column = self[variable].replace(self.row_of(unit), _cell(histogram, str(unit), variable))
        table = copy.copy(self)
        table._columns = {**self._columns, variable: column}
        return table

    def select(self, units: Iterable[Name] | None = None, variables: Iterable[str] | None = None) -> Table:
        """A table of some units, some variables, or both."""
        kept = self._units if units is None else _names(units, "unit")
        rows = np.array([self.row_of(unit) for unit in kept], dtype=np.intp)
        names = self.variables if variables is None else _names(variables, "variable")
        return Table({name: self[name].take(rows) for name in names}, kept, notes=self._notes)

    def append(self, other: Table) -> Table:
        """This table's units, then those of `other`. A variable that one of them lacks is missing there."""
        names = dict.fromkeys(self.variables + checked_table(other).variables)
        columns = {
            name: Column.chain([t._columns.get(name) or Column.of([None] * len(t)) for t in (self, other)])
            for name in names
        }
        return Table(columns, self._units + other._units, notes=self._notes + other._notes)

    def join(self, other: Table) -> Table:
        """Both tables' variables, matched by unit.

        A unit that only one table has is kept, with missing cells, and named in a `DataWarning`.
        """
        shared = [name for name in checked_table(other).variables if name in self._columns]
        if shared:
            raise DataError(f"Both tables have {listing(shared)}. Give the variables different names.")
        only_here = [unit for unit in self._units if unit not in other._rows]
        only_there = [unit for unit in other._units if unit not in self._rows]
        if len(only_here) == len(self):
            raise DataError(
                f"The tables share no unit: the first has {listing(self._units, 3)}, "
                f"and the second has {listing(other._units, 3)}. Name the units alike in both."
            )
        units, columns = (*self._units, *only_there), dict[str, Column]()
        for table in (self, other):
            rows = np.array([table._rows.get(unit, -1) for unit in units])
            columns |= {name: column.take(rows) for name, column in table._columns.items()}
        unmatched = [
            f"Only the {which} table has {listing(names, 20)}; the other's variables are missing there."
            for which, names in (("first", only_here), ("second", only_there))
            if names
        ]
        warn_about(unmatched)
        return Table(columns, units, notes=(*self._notes, *other._notes, *unmatched))

    def to_frame(self) -> pd.DataFrame:
        """A row for each bin: unit, variable, lower, upper, weight. A missing cell has one row of NaN."""
        import pandas as pd

        by_variable = Column.chain(list(self._columns.values()))
        cells = by_variable.take(np.arange(len(by_variable)).reshape(-1, len(self)).T.ravel())
        unit, variable = np.divmod(np.repeat(np.arange(len(cells)), cells.counts.clip(1)), len(self._columns))
        missing = cells.offsets[:-1][cells.counts == 0]
        return pd.DataFrame(
            {
                "unit": np.array(self._units, object)[unit],
                "variable": np.array(self.variables, object)[variable],
                "lower": np.insert(cells.lower, missing, np.nan),
                "upper": np.insert(cells.upper, missing, np.nan),
                "weight": np.insert(cells.weights, missing, np.nan),
            }
        )

    def __repr__(self) -> str:
        return f"<Table of {counted(len(self), 'unit')}: {listing(self.variables)}>"

    def _repr_html_(self) -> str:
        variables = self.variables[:6]
        rows = [[unit, *(_glimpse(self[unit, name]) for name in variables)] for unit in self._units[:6]]
        size = f"{counted(len(self), 'unit')} × {counted(len(self.variables), 'variable')}"
        size += ", of which the first are shown" * (max(len(self), len(self.variables)) > 6)
        notes = "".join(f"<p>{as_html(note)}</p>" for note in self._notes)
        return f"<p><b>{size}</b></p>{text_table_html(['unit', *variables], rows)}{notes}"


def checked_table(table: Table) -> Table:
    return expect(table, Table, "a Table", "Make one with read_table or aggregate.")


def _glimpse(histogram: Histogram | None) -> str:
    if histogram is None:
        return "missing"
    low, high = (number(edge) for edge in histogram.edges[[0, -1]])
    return f"{low} to {high}, {counted(len(histogram.weights), 'bin')}, median {number(histogram.median)}"


def _names(values: Iterable[Any], kind: str) -> tuple[str, ...]:
    names = tuple(str(value).strip() for value in as_list(values, f"{kind} names"))
    if "" in names:
        raise DataError(f"The name of {kind} number {names.index('') + 1} is empty. Give it a name.")
    if len(set(names)) < len(names):
        repeated = [name for name, count in Counter(names).items() if count > 1]
        raise DataError(f"More than one {kind} is named {listing(repeated)}. Give each a name of its own.")
    return names


def _cells(variable: str, cells: Any) -> Sequence[Any]:
    if isinstance(cells, str | Table) or not isinstance(cells, Iterable):
        raise DataError(f"Variable {variable!r} must be a list of histograms, one for each unit.")
    return cells if isinstance(cells, Column) else list(cells)


def _cell(value: Any, unit: str, variable: str) -> Histogram | None:
    if value is None or isinstance(value, Histogram):
        return value
    try:
        if isinstance(value, Real):
            return None if value != value else Histogram([float(value)] * 2)
        if isinstance(value, tuple | list) and len(value) == 2:
            return Histogram(value)
        raise DataError(f"{shorten(repr(value))} is not a Histogram, a (lower, upper) pair or a number.")
    except DataError as error:
        raise DataError(f"Unit {unit!r}, variable {variable!r}: {error}") from None
