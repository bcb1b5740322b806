"""A layout while the rules are filling it in: a role for every row and column of a grid."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from enum import Flag, auto
from typing import Any, NamedTuple

import numpy as np

from ...errors import DataError, NoTableError
from ...histograms.arrays import Bools, Ints, frozen
from ...options import ReadingOptions
from ...text import listing
from ..grid.cells import Kind, Native, is_missing, key, kind_of, readings
from ..grid.frames import matching
from ..grid.grid import Grid, carried_on

SAMPLE = 2000  # rows, which are enough to tell what a column holds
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


class Shape(Flag):
    """How a table is laid out. `Shape.ACROSS | Shape.DOWN` stands for either."""

    ACROSS = auto()  # a frequency table whose band labels run along a row
    DOWN = auto()  # one whose labels run down a column
    BINS = auto()  # a row for each bin, under a header such as lower, upper, weight
    LEVELS = auto()  # a row for each quantile
    WIDE = auto()  # columns for each variable, such as xMin, xMax or p25, p50, p75
    SYMBOLIC = auto()  # one of R's symbolic objects
    HUB = auto()  # a forecast hub's file
    RECORDS = auto()


SHAPES_OF_FORM = {
    "table": Shape.BINS | Shape.LEVELS | Shape.WIDE | Shape.SYMBOLIC | Shape.HUB,
    "bands": Shape.ACROSS | Shape.DOWN,
    "records": Shape.RECORDS,
}


class Role(NamedTuple):
    name: str
    why: str = ""


def ignored(why: str) -> Role:
    return Role("ignored", why)


CHOSEN = "as chosen"
UNUSED = ignored("not used")
NOT_WANTED = ignored("not asked for")
NOT_NEEDED = ignored("not needed to name the units")
BESIDE = ignored("beside the table")
ROW_NUMBER = ignored("numbers the rows")
TOTAL = Role("total", "a total")
MARGIN = ignored("a margin of error")
PERCENTAGES = ignored("the counts again, as percentages")
NO_COUNT = ignored("not a count")
COULD_BE_COUNTS = ignored("could hold counts too")
OTHER_COUNTS = ignored("another column holds the counts")
# Counts under these labels are left out, and must be accounted for.
OVERLAP = ignored("overlaps the bands that are used")
ALONE = ignored("belongs to no whole set of bands")
UNKNOWN = ignored("counts whose value is not known")
NO_BAND = ignored("not a band")
UNREAD = ignored("a label that cannot be read")
LEFT_OUT = (OVERLAP, ALONE, UNKNOWN, NO_BAND, UNREAD)


class Roles:
    """The role of each row, or of each column, and the rule that gave it. The user's choice is never overruled."""

    def __init__(self, size: int, first: Role) -> None:
        self.kinds = [(first, "")]  # each role that was given, with its rule
        self.codes = np.zeros(size, np.intp)  # positions in `kinds`
        self.chosen = np.zeros(size, bool)
        self.rule = ""  # the one that is running
        self._found: dict[tuple[Role | str, ...], Ints] = {}  # since the last change

    def __getitem__(self, index: int) -> Role:
        return self.kinds[self.codes[index]][0]

    def give(self, where: Any, role: Role | str) -> None:
        """`where` is an index, a list of them, a slice or a mask."""
        role = Role(role) if isinstance(role, str) else role
        kind = role, "" if role.why == CHOSEN else self.rule
        if kind not in self.kinds:
            self.kinds.append(kind)
        if np.size(chosen := self.chosen[where]):
            self.codes[where], self._found = np.where(chosen, self.codes[where], self.kinds.index(kind)), {}

    def choose(self, where: Any, role: str) -> None:
        self.chosen[where] = False
        self.give(where, Role(role, CHOSEN))
        self.chosen[where] = True

    def mask(self, *roles: Role | str) -> Bools:
        """A role's name stands for that role with any reason."""
        return np.array([role in roles or role.name in roles for role, _ in self.kinds]).take(self.codes)

    def positions(self, *roles: Role | str) -> Ints:
        if roles not in self._found:
            self._found[roles] = frozen(np.flatnonzero(self.mask(*roles)))
        return self._found[roles]

    def having(self, *roles: Role | str) -> list[int]:
        return self.positions(*roles).tolist()

    def guessed(self, *roles: Role | str) -> list[int]:
        """As `having`, less those that the user chose."""
        return np.flatnonzero(self.mask(*roles) & ~self.chosen).tolist()


class Draft:
    """The roles that the rules have given so far.

    `form` never changes. `shape` starts as all the shapes of that form. One phase of the rules narrows it to a single
    shape, and it then stays. `problem` is the obstacle that stopped the rules, if one did; the roles so far stand.
    """

    def __init__(self, grid: Grid, form: str, options: ReadingOptions) -> None:
        self.original, self.grid, self.options = grid, grid, options
        self.written = grid  # which keeps its cells when `grid` gets their meanings
        # Those of the labels. One that is kept to a column may be among them, until the labels' column is known.
        kept = [pair for own in options.meanings.values() if isinstance(own, Mapping) for pair in own.items()]
        self.meanings = grid.spelt(
            dict(pair for pair in kept if Kind.WORDS in map(kind_of, pair)) | {**options.meanings}
        )
        self.renamed: Mapping[str, str] = {}  # the meanings of names, for those that are in the header
        self.form, self.shape = form, SHAPES_OF_FORM[form]
        self.rows, self.columns = Roles(len(grid), ignored("above the table")), Roles(grid.width, UNUSED)
        self.names = [""] * grid.width
        self.label_row = 0  # where the bands are, if they run across
        self.may_be_records = False  # if the bands are only a column of bare numbers, such as ages
        self.has_values = np.zeros(len(grid), bool)  # of each row; a note or a heading has none
        self.is_kept = np.ones(len(grid), bool)  # of each row, by where=
        self.is_wanted = np.ones(grid.width, bool)  # of each column, by columns=
        self.plain_labels: set[str] = set()  # which are not to be reworded
        self.counts: Any = None  # kept by `counts_of`
        self.findings = grid.findings.copy()
        self.problem: DataError | None = None
        self.columns.give(~grid.codes.any(0), ignored("empty"))
        for column, role in options.column_roles.items():
            self.columns.choose(column, role)
        for row, role in options.row_roles.items():
            found = grid.where(grid.codes, row.__eq__).any(1) if row and isinstance(row, str) else grid.lines == row
            if not np.any(found):
                raise DataError(f"{grid.name} has no row {row!r}. Give a {grid.line_word}'s number, or a text in it.")
            self.rows.choose(found, role)

    @property
    def data(self) -> Ints:
        return self.rows.positions("data")

    @property
    def header(self) -> list[int]:
        return self.rows.having("header")

    @property
    def band_column(self) -> int:
        return self.columns.having("band")[0]

    @property
    def is_recognised(self) -> bool:
        """Whether the file is of this form, though it may have faults."""
        return not isinstance(self.problem, NoTableError)

    @property
    def has_a_row_for_each_bin(self) -> bool:
        """Also true of a wide table, once its one pair of bounds has been given a column of counts."""
        columns = self.columns
        has_one_pair = len(columns.having("lower")) == len(columns.having("upper")) == 1
        is_weighted = has_one_pair and bool(columns.having("count")) and not columns.guessed("value", "quantile")
        return self.shape is Shape.BINS or (self.shape is Shape.WIDE and is_weighted)

    def cells(self, column: int) -> Ints:
        """The codes of a column, in the rows of data."""
        return self.grid.codes[self.data, column]

    def sample(self, column: int) -> list[str]:
        """The different texts in a column's first rows of data."""
        return self.grid.distinct(column, self.data[:SAMPLE])

    def used_labels(self) -> list[str]:
        across = [self.names[i] for i in self.columns.having("count") if self.shape is Shape.ACROSS]
        return across or self.labels_in(self.data)

    def labels_in(self, rows: Ints) -> list[str]:
        """The labels of these rows, if the bands run down."""
        return [text for column in self.columns.having("band") for text in self.grid.distinct(column, rows)]

    def set_header(self, header: Sequence[int], names: list[str], has_values: Bools) -> None:
        """The rows under the header are data, until a later rule says otherwise."""
        self.names, self.has_values = names, has_values
        self.rows.give(list(header), "header")
        self.check_header()
        self.rows.give(slice(max(header) + 1, None), "data")
        is_left_out = ~self.is_kept & (has_values | (self.shape is not Shape.DOWN))  # but a heading of bands stays
        self.rows.give(self.data[is_left_out[self.data]], NOT_WANTED)
        if self.options.unit is not None:
            self.columns.choose(self.find(self.options.unit), "unit")
        self.is_wanted = self.wanted_under(header)

    def check_header(self) -> None:
        if not self.header:
            raise DataError(f"{self.grid.name} has no header. Give one of its rows that role.")

    def check_data(self) -> None:
        self.check_header()
        if not len(self.data):
            rest = " Or the rows that were asked for have none." if self.options.where else ""
            raise DataError(f"{self.grid.at_row(self.header[-1])}: there is a header, but no data under it.{rest}")

    def wanted_under(self, header: Sequence[int], must_match: bool = True) -> Bools:
        """The columns that columns= asks for, in any row of this header. A merged cell stands for all its columns."""
        grid = self.grid
        if not self.options.columns:
            return np.ones(grid.width, bool)
        rows = [self.names, *(grid.texts_of(carried_on(grid.codes[row])) for row in header[:-1]), grid.row(header[-1])]
        texts = [text for row in rows for text in row]
        found = matching(self.options.columns, texts, f"{grid.name}'s header", "columns" if must_match else None)
        return np.any([[text in found for text in row] for row in rows], axis=0)

    def remarks(self) -> list[str]:
        """The texts that stand under or beside the table."""
        grid, rows = self.grid, self.rows.positions("ignored")[-200:]
        beside = (grid.distinct(column, self.data[:200]) for column in self.columns.having(BESIDE))
        return [" ".join(grid.row(row)) for row in rows] + [text for texts in beside for text in texts]

    def meant(self, text: str) -> str:
        return self.meanings.get(text, text)

    def give_meanings(self, cells: Bools, meanings: Mapping[str, str]) -> None:
        """0.5 is a half whatever the file's decimal mark. A missing cell is not left empty, as a merged one is."""
        natives = {text: Native(each) for text, each in meanings.items() if re.fullmatch(r"-?\d+\.\d+", each)}
        natives = {text: each for text, each in natives.items() if "," not in readings(str(each))}
        if meanings:
            self.grid = self.grid.with_meanings(
                cells, {text: each or "NA" for text, each in meanings.items()} | natives
            )

    def is_said_to_be_missing(self, text: str) -> bool:
        return text in self.meanings and is_missing(self.meant(text))

    def column_keys(self) -> list[str | int]:
        """What to call each column: its name or, where that is empty or shared, its number from 1."""
        times = Counter(self.names)
        return [str(name) if name and times[name] == 1 else number for number, name in enumerate(self.names, 1)]

    def meanings_key(self, column: int) -> str:
        """What `meanings` calls a column: its number, if its name will not do or has a meaning itself."""
        name = str(self.column_keys()[column])
        return str(column + 1) if isinstance(self.options.meanings.get(name), str) else name

    def title(self, column: int) -> str:
        return self.names[column] or f"number {column + 1}"

    def has(self, text: str) -> bool:
        return text in self.names or self.written.has(text)

    def position(self, column: str | int) -> int:
        """Of a column that the user gave by its name, or by its number from 1."""
        if isinstance(column, str) and (column in self.names or not column.isdecimal()):
            return self.find(column)
        if not 1 <= int(column) <= self.grid.width:
            raise DataError(f"{self.grid.name} has no column {column}. They are numbered from 1 to {self.grid.width}.")
        return int(column) - 1

    def find(self, name: str) -> int:
        """The column that the user named, in any letter case."""
        for matches in (lambda cell: cell == name, lambda cell: key(cell) == key(name)):
            found = [index for index, cell in enumerate(self.names) if matches(cell)]
            if len(found) > 1:
                raise DataError(f"{self.grid.name} has {len(found)} columns named {name!r}. Rename all but one.")
            if found:
                return found[0]
        raise no_column(self.grid, name, self.names)


def no_column(grid: Grid, name: str, names: list[str]) -> DataError:
    choices = listing([each for each in dict.fromkeys(names) if each], 20)
    return DataError(f"{grid.name} has no column {name!r}." + f" Choose from {choices}." * bool(choices))
