"""A symbolic data table: units down, variables across, a histogram in each cell."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import compress
from numbers import Real
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from ..arguments import as_list, described, expect
from ..errors import DataError, UnknownNameError, warn_about
from ..text import counted, listing, shorten
from .column import Column
from .covariates import covariates
from .frames import ordered_index
from .histogram import Histogram
from .matching import in_order, index_of, is_missing, labels_of
from .statistics import STATISTICS, statistics
from .transforming import transformed

if TYPE_CHECKING:
    import pandas as pd

Name = str | int


class _Units:
    """Checked names, and each one's row. Edited copies of a table share them, so an edit need not check them."""

    def __init__(self, names: Iterable[Name]) -> None:
        self.names = _names(names, "unit")
        if not self.names:
            raise DataError("A table needs at least one unit.")
        self.rows = {name: row for row, name in enumerate(self.names)}

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)


class Table:
    """An immutable table of histograms: units down, variables across.

    Parameters
    ----------
    variables : dict of str to list
        Each variable's cells. A cell is a `Histogram`, a (lower, upper) pair, a number, or None if missing.
        A Series or a dict is matched to the units by its labels. A Series is taken in order if its index is just
        0, 1, 2, …, or, with a warning, if none of its labels is a unit.
    units : list of str or int, optional
        The units' names, which are kept as text. By default "1", "2", …
    notes : list of str
        Where the data came from, and what was done to them.

    Examples
    --------
    >>> table = dsd.Table({"pulse": [(60, 80), (70, 110)], "age": [31, None]}, units=["Ana", "Bo"])
    >>> table
    <Table of 2 units: 'pulse', 'age'>
    >>> table["Bo", "pulse"]
    Histogram(edges=[70.0, 110.0], weights=[1.0])
    """

    def __init__(
        self, variables: Mapping[str, Iterable[Any]], units: Iterable[Name] | None = None, *, notes: Iterable[str] = ()
    ) -> None:
        if not isinstance(variables, Mapping) or not variables:
            raise DataError('A table needs a dict of variables, such as {"y": [...], "x": [...]}.')
        names = _names(variables, "variable")
        if not (units is None or isinstance(units, _Units) or hasattr(units, "iloc")):
            units = _Units(units)
        cells, unmatched = _lined_up(dict(zip(names, variables.values(), strict=True)), units)
        warn_about(unmatched)
        if units is None:
            units = range(1, len(cells[0]) + 1)
        self._index = units if isinstance(units, _Units) else _Units(units)
        self._units = self._index.names
        self._columns = {x: self._column(x, each).named(self._units) for x, each in zip(names, cells, strict=True)}
        self._notes = tuple(_text(note, "A note") for note in as_list(notes, "notes"))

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
        """The units' names, in order."""
        return self._units

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables' names, in order."""
        return tuple(self._columns)

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on where the data came from, and what was done to them."""
        return self._notes

    def __len__(self) -> int:
        return len(self._units)

    __iter__ = None  # neither units nor variables is the obvious thing to loop over

    def has_unit(self, unit: Name) -> bool:
        """Whether a unit has this name."""
        return str(unit) in self._index.rows

    def row_of(self, unit: Name) -> int:
        """A unit's position, from 0. An unknown name is refused."""
        row = self._index.rows.get(str(unit))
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
        return self._units == other.units and list(self._columns.items()) == [(x, other[x]) for x in other.variables]

    def replace(self, unit: Name, variable: str, histogram: Any) -> Table:
        """Copy the table, with one cell changed.

        Parameters
        ----------
        unit : str or int
        variable : str
        histogram : Histogram, (lower, upper), float or None

        Returns
        -------
        Table

        Examples
        --------
        >>> dsd.Table({"x": [1, 2]}).replace("2", "x", (0, 5))["2", "x"]
        Histogram(edges=[0.0, 5.0], weights=[1.0])
        """
        column = self[variable].replace(self.row_of(unit), _cell(histogram, str(unit), variable))
        return Table({**self._columns, str(variable): column}, self._index, notes=self._notes)

    def select(self, units: Iterable[Name] | None = None, variables: Iterable[str] | None = None) -> Table:
        """Take some units, some variables, or both, in the order given.

        Parameters
        ----------
        units, variables : list of str or of bool, optional
            Their names, or True or False for each one. A Series of those is matched by its labels. By default, all.

        Returns
        -------
        Table

        Examples
        --------
        >>> dsd.datasets.weather().select(["JFK Jan", "JFK Jul"], ["temp"])
        <Table of 2 units: 'temp'>
        >>> dsd.Table({"x": [3, 1, 4]}).select([True, False, True]).units
        ('1', '3')
        """
        kept, on_units = _chosen(units, self._units, "unit")
        rows = np.array([self.row_of(unit) for unit in kept], dtype=np.intp)
        names, on_variables = _chosen(variables, self.variables, "variable")
        warn_about([*on_units, *on_variables])
        return Table({name: self[name].take(rows) for name in names}, kept, notes=self._notes)

    def append(self, other: Table) -> Table:
        """Put another table's units after these. A variable that one table lacks is missing there.

        Parameters
        ----------
        other : Table
            Its units need names of their own.

        Returns
        -------
        Table

        Examples
        --------
        >>> dsd.Table({"y": [1], "x": [2]}).append(dsd.Table({"x": [3]}, ["new"]))["y"]
        <1 histograms, 1 missing>
        """
        names = dict.fromkeys(self.variables + checked_table(other).variables)
        columns = {name: Column.chain([_or_missing(self, name), _or_missing(other, name)]) for name in names}
        return Table(columns, self._units + other.units, notes=self._notes + other.notes)

    def join(self, other: Table | pd.DataFrame | pd.Series) -> Table:
        """Put another table's variables, or a DataFrame's columns, beside these, matched by unit.

        A unit that only one table has is kept, with missing cells, and named in a `DataWarning`.

        Parameters
        ----------
        other : Table, DataFrame or named Series
            Its variables need names of their own. A frame is matched on its index, or in order if that is just
            0, 1, 2, … Its numbers become points. A column of categories becomes a 0/1 variable, such as
            "zone=south", for each level but the first.

        Returns
        -------
        Table

        Examples
        --------
        >>> dsd.Table({"y": [1, 2]}, ["a", "b"]).join(dsd.Table({"x": [4, 3]}, ["b", "a"]))["a", "x"].mean
        3.0
        >>> import pandas as pd
        >>> frame = pd.DataFrame({"height": [9, 4], "zone": ["south", "north"]}, ["b", "a"])
        >>> dsd.Table({"y": [1, 2]}, ["a", "b"]).join(frame)
        <Table of 2 units: 'y', 'height', 'zone=south'>
        """
        if hasattr(other, "iloc"):
            variables, labels, notes = covariates(other, self._units)
            other = Table(variables, labels, notes=notes)
        shared = [name for name in checked_table(other).variables if name in self._columns]
        if shared:
            raise DataError(f"Both tables have {listing(shared)}. Give the variables different names.")
        only_here = [unit for unit in self._units if not other.has_unit(unit)]
        only_there = [unit for unit in other.units if not self.has_unit(unit)]
        if len(only_here) == len(self):
            raise DataError(
                f"The tables share no unit: the first has {listing(self._units, 3)}, "
                f"and the second has {listing(other.units, 3)}. Name the units alike in both."
            )
        units, columns = (*self._units, *only_there), dict[str, Column]()
        for table in (self, other):
            rows = np.array([table.row_of(unit) if table.has_unit(unit) else -1 for unit in units])
            columns |= {name: table[name].take(rows) for name in table.variables}
        unmatched = []
        for which, names in (("first", only_here), ("second", only_there)):
            if names:
                unmatched.append(
                    f"Only the {which} table has {listing(names, 20)}; the other's variables are missing there."
                )
        warn_about(unmatched)
        return Table(columns, units, notes=(*self._notes, *other.notes, *unmatched))

    def transform(self, variable: str, function: Callable[[Any], Any]) -> Table:
        """Copy the table, with an increasing function applied to one variable's edges.

        The weights stay, so the quantiles at the edges are exact. Inside each new bin, values are again spread evenly.

        Parameters
        ----------
        variable : str
        function : callable
            Such as `np.log`. It must be finite and increasing over all the variable's edges.

        Returns
        -------
        Table

        Examples
        --------
        >>> dsd.Table({"income": [(10, 1000)]}).transform("income", np.log10)["1", "income"]
        Histogram(edges=[1.0, 3.0], weights=[1.0])
        """
        expect(function, Callable, "a function, such as np.log")
        column = transformed(self[variable], function, lambda j: f"Unit {self._units[j]!r}, variable {variable!r}")
        name = getattr(function, "__name__", "")
        note = f"{variable!r} was transformed{f' by {name}' if name.isidentifier() else ''}."
        return Table({**self._columns, str(variable): column}, self._index, notes=(*self._notes, note))

    def describe(self) -> pd.DataFrame:
        """Give the usual numbers for every histogram, to check them against the records or to plot them.

        Returns
        -------
        DataFrame
            A row for each (unit, variable), with its mean, std, width, lean, min, 25%, 50%, 75% and max. The width
            is the mean of the upper half minus that of the lower half. The lean is the mean minus the median.
            A missing cell has NaN.

        Examples
        --------
        >>> numbers = dsd.Table({"x": [dsd.Histogram([0, 2, 10]), 4]}, ["a", "b"]).describe()
        >>> numbers[["mean", "width", "lean", "75%"]]
                       mean  width  lean  75%
        unit variable
        a    x          3.5    5.0   1.5  6.0
        b    x          4.0    0.0   0.0  4.0
        >>> numbers["mean"].unstack().to_dict()
        {'x': {'a': 3.5, 'b': 4.0}}
        """
        import pandas as pd

        values = np.stack([statistics(column) for column in self._columns.values()], axis=1)
        index = ordered_index(unit=self._units, variable=self.variables)
        return pd.DataFrame(values.reshape(len(index), -1), index, list(STATISTICS))

    def to_frame(self) -> pd.DataFrame:
        """List every bin.

        Returns
        -------
        DataFrame
            A row for each bin: unit, variable, lower, upper, weight. A missing cell has one row of NaN.

        Examples
        --------
        >>> dsd.Table({"x": [dsd.Histogram([0, 1, 4])]}).to_frame()
          unit variable  lower  upper  weight
        0    1        x    0.0    1.0     0.5
        1    1        x    1.0    4.0     0.5
        """
        import pandas as pd

        by_variable = Column.chain(list(self._columns.values()))
        unit_by_unit = np.arange(len(by_variable)).reshape(-1, len(self)).T.ravel()
        cells = by_variable.take(unit_by_unit)
        cell_of_row = np.repeat(np.arange(len(cells)), cells.counts.clip(1))
        unit, variable = np.divmod(cell_of_row, len(self._columns))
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

    def plot(
        self,
        variables: Iterable[str] | None = None,
        units: Iterable[Name] | None = None,
        *,
        kind: str = "quantiles",
        ax: Any = None,
    ) -> Any:
        """Draw a panel for each variable with matplotlib, which the `plot` extra installs.

        Parameters
        ----------
        variables, units : list of str, optional
            By default all, or 200 units evenly spread. Up to ten units get a colour each.
        kind : {"quantiles", "histograms"}
        ax : Axes, or an array of them, optional
            One for each panel. By default, those of a new figure.

        Returns
        -------
        Axes, or an array of them

        Examples
        --------
        >>> dsd.datasets.weather().plot("temp", ["JFK Jan", "JFK Jul"], kind="histograms").get_xlabel()
        'temp'
        """
        from ..plots.figures import plot_table

        return plot_table(self, variables, units, kind, ax)

    def __repr__(self) -> str:
        return f"<Table of {counted(len(self), 'unit')}: {listing(self.variables)}>"

    def _repr_html_(self) -> str:
        from ..plots.reprs import table_html

        return table_html(self)


def checked_table(table: Table) -> Table:
    """The table itself, or a DataError if it is something else."""
    return expect(table, Table, "a Table", "Make one with read_table or aggregate.")


def _or_missing(table: Table, variable: str) -> Column:
    return table[variable] if variable in table.variables else Column.of(None for _ in table.units)


def _text(value: Any, what: str) -> str:
    if value is None or isinstance(value, list | np.ndarray):
        raise DataError(f"{what} must be text or a number, not {described(value)}.")
    return str(value)


def _names(values: Iterable[Any], kind: str) -> tuple[str, ...]:
    what = f"A {kind}'s name"
    names = tuple(_text(value, what).strip() for value in as_list(values, f"{kind} names"))
    if "" in names:
        raise DataError(f"The name of {kind} number {names.index('') + 1} is empty. Give it a name.")
    if len(set(names)) < len(names):
        repeated = [name for name, count in Counter(names).items() if count > 1]
        raise DataError(f"More than one {kind} is named {listing(repeated)}. Give each a name of its own.")
    return names


def _chosen(choice: Any, names: tuple[str, ...], kind: str) -> tuple[tuple[str, ...], list[str]]:
    """The names that `select` was given, or those that a mask picks; and sentences on labels that did not match."""
    if choice is None:
        return names, []
    values = as_list(choice, f"{kind} names")
    flags = [str(value) for value in values if isinstance(value, bool | np.bool_)]
    if not flags or len(flags) + sum(map(is_missing, values)) < len(values):
        return _names(values, kind), []
    # Records that were grouped by a column of True and False give units of those names.
    if len(set(flags) & set(names)) == len(values) and set(labels_of(choice, names) or ()) != set(names):
        return tuple(flags), []
    mask, unmatched = in_order(choice if hasattr(choice, "iloc") else values, names, "The mask")
    if len(mask) != len(names) or any(map(is_missing, mask)):
        given = counted(len(mask) - sum(map(is_missing, mask)), "time")
        raise DataError(f"The mask says True or False {given}, for {counted(len(names), kind)}. Give one for each.")
    if not any(mask):
        raise DataError(f"The mask is False for every {kind}, and a table needs at least one.")
    return tuple(compress(names, mask)), unmatched


def _lined_up(variables: dict[str, Any], units: Any) -> tuple[list[Sequence[Any]], list[str]]:
    """Each variable's cells in the units' order, and sentences on any labels that did not match."""
    if units is None:  # the first variable that has labels sets the order
        leader = next((cells for cells in variables.values() if labels_of(cells, ()) is not None), None)
        names: Sequence[str] = labels_of(leader, ()) or ()
    else:
        leader, names = units, units.names if isinstance(units, _Units) else _names(units, "unit")
    in_step = index_of(leader)  # columns of one DataFrame are, whatever its index
    lined_up, unmatched = [], []
    for name, cells in variables.items():
        if not (hasattr(cells, "iloc") and hasattr(in_step, "equals") and in_step.equals(cells.index)):
            cells, sentences = in_order(cells, names, f"Variable {name!r}")
            unmatched += sentences
        lined_up.append(_cells(name, cells))
    return lined_up, unmatched


def _cells(variable: str, cells: Any) -> Sequence[Any]:
    if isinstance(cells, str | Table) or not isinstance(cells, Iterable):
        raise DataError(f"Variable {variable!r} must be a list of histograms, one for each unit.")
    return cells if isinstance(cells, Column) else list(cells)


def _cell(value: Any, unit: str, variable: str) -> Histogram | None:
    if isinstance(value, Histogram):
        return value
    if is_missing(value):
        return None
    try:
        if isinstance(value, Real | np.bool_):
            return Histogram([float(value), float(value)])
        if isinstance(value, tuple | list) and len(value) == 2:
            return Histogram(value)
        raise DataError(f"{shorten(repr(value))} is not a Histogram, a (lower, upper) pair or a number.")
    except DataError as error:
        raise DataError(f"Unit {unit!r}, variable {variable!r}: {error}") from None
