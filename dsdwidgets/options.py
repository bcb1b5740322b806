"""The options for reading a file, each declared once.

The readers' checks, the command's flags, Open data's controls and the wording of advice all follow these declarations.
"""

# ruff: noqa: RUF009 (`_declare` makes a field)
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from .arguments import as_list, expect, one_of, whole_number
from .errors import TO_FILL_IN, DataError, is_to_fill_in
from .text import exact

FORMS = {"table": "histograms, intervals or quantiles", "bands": "a frequency table", "records": "raw records"}
READERS = {"table": "read_table", "bands": "read_bands", "records": "aggregate"}
DIRECTIONS = ("across", "down")
LABELS_ARE = ("starts", "ends", "midpoints", "points")
METHODS = ("equiprobable", "equal-width")
TAILS = ("extremes", "mean")


class Type(Enum):
    """What an option takes. This settles how it is checked, and the shape of its flag and of its control."""

    TEXT = auto()  # one of its `choices`, if it has any
    SWITCH = auto()
    WHOLE = auto()  # a whole number from 1
    COLUMN = auto()
    COLUMNS = auto()
    CONDITIONS = auto()
    ROLES = auto()
    MEANINGS = auto()
    BOUNDS = auto()
    BINS = auto()


class Option(NamedTuple):
    type: Type
    help: str
    forms: tuple[str, ...] = tuple(FORMS)  # of the readers that take it
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    flag: str | None = ""  # by default, its name; None if the command has no flag for it
    role: str = ""  # if Open data has no control for it, but gives its columns this role
    is_sniffed: bool = True  # whether it bears on the layout, so that `sniff` takes it
    is_per_file: bool = False  # whether the command takes it once for each file
    needless: str = ""  # why it can have no effect; a note then says so, unless its name is put in `findings.used`
    name: str = ""
    default: Any = None


class Bounds:
    """The user's (lowest, highest): one pair for every variable, or a dict of them by a word of the variable's name."""

    def __init__(self, bounds: Any = None) -> None:
        self.are_by_name = isinstance(bounds, Mapping)
        self._pairs = {}
        for name, pair in (bounds if self.are_by_name else {"": bounds}).items():
            try:
                ends = (None, None) if pair is None else pair
                low, high = (math.nan if end is None else float(end) for end in ends)
            except (TypeError, ValueError):
                raise DataError(f"bounds must be two numbers, (lowest, highest), not {pair!r}.") from None
            self._pairs[str(name)] = low, high

    def _names_for(self, variable: str) -> list[str]:
        fits = [name for name in self._pairs if re.search(rf"(?<![^\W_]){re.escape(name)}(?![^\W_])", variable, re.I)]
        return [name for name in self._pairs if name in fits or not name]

    def of(self, variable: str) -> tuple[float, float]:
        """NaN where there is none. Of several names that fit, the longest wins."""
        return self._pairs.get(max(self._names_for(variable), key=len, default=""), (math.nan, math.nan))

    def names_not_in(self, variables: Sequence[str]) -> list[str]:
        fitting = {name for variable in variables for name in self._names_for(variable)}
        return [name for name in self._pairs if name not in fitting]


def _declare(default: Any, type: Type, help: str, **more: Any) -> Any:
    return field(default_factory=lambda: default, metadata={"option": Option(type, help, default=default, **more)})


_OF_BANDS: dict[str, Any] = {"forms": ("bands",)}
_OF_BINS: dict[str, Any] = {"forms": ("table", "bands")}
_OF_RECORDS: dict[str, Any] = {"forms": ("records",), "is_sniffed": False}


@dataclass(frozen=True)
class ReadingOptions:
    """What the user has said about a file. The rules guess only the rest."""

    form: str | None = _declare(None, Type.TEXT, "the kind of table, where it is not recognised", choices=(*FORMS,))
    variable: str = _declare(
        "x", Type.TEXT, "the variable's name (default: the file's)", **_OF_BANDS, is_sniffed=False, is_per_file=True
    )
    by: Sequence[Any] = _declare((), Type.COLUMNS, "the columns to group by", **_OF_RECORDS, role="unit")
    variables: Sequence[Any] | None = _declare(
        None, Type.COLUMNS, "the columns to make histograms of", **_OF_RECORDS, flag=None, role="value"
    )
    bins: Any = _declare(10, Type.BINS, "bins in each histogram", **_OF_RECORDS)
    weights: Any = _declare(None, Type.COLUMN, "survey or frequency weights", **_OF_RECORDS, role="weight")
    method: str = _declare(
        METHODS[0], Type.TEXT, "the kind of bins", **_OF_RECORDS, choices=METHODS, needless="the bins' edges are given"
    )
    tails: str = _declare(
        TAILS[0],
        Type.TEXT,
        "where the outer bins end; mean keeps the means of long tails",
        **_OF_RECORDS,
        choices=TAILS,
    )
    min_size: int = _declare(1, Type.WHOLE, "drop smaller groups", **_OF_RECORDS)
    bounds: Any = _declare(  # which become `Bounds`
        None,
        Type.BOUNDS,
        "the limits of open-ended bands, bins and quantiles; either may be NONE",
        **_OF_BINS,
        is_sniffed=False,
        is_per_file=True,
        needless="no band, bin or set of quantiles is open at an end that it gives",
    )
    columns: Sequence[Any] = _declare(
        (), Type.COLUMNS, "the columns of values, by names or patterns: 'pay*'", needless="the variables are named"
    )
    where: Mapping[Any, Sequence[Any]] = _declare(
        {}, Type.CONDITIONS, "keep the rows with this value; repeat it for more values or columns"
    )
    # These two wait here until `propose` has found the header. They then become `column_roles` and `row_roles`.
    roles: Mapping[str | int, str] = _declare(
        {}, Type.ROLES, "give a column a role, by its name or number", flag="--column", metavar="NAME=ROLE"
    )
    rows: Mapping[str | int, str] = _declare(
        {}, Type.ROLES, "give a row a role, by its line's number or a text in it", flag="--row", metavar="LINE=ROLE"
    )
    meanings: Mapping[str, Any] = _declare(  # for a text, its meaning; for a column, a dict of those
        {}, Type.MEANINGS, "read a text as another: 'No care=0' or, in one column, 'kids:99='", flag="--meaning"
    )
    sheet: str | None = _declare(
        None, Type.TEXT, "the sheet of a workbook", is_per_file=True, needless="the file has only one table"
    )
    unit: str | None = _declare(
        None, Type.TEXT, "the column that names the units", **_OF_BINS, metavar="COLUMN", role="unit"
    )
    labels: str | None = _declare(
        None,
        Type.TEXT,
        "across, down, or the name of the labels' column",
        **_OF_BANDS,
        metavar="WHERE",
        needless="a column has been given the role 'band'",
    )
    labels_are: str | None = _declare(
        None,
        Type.TEXT,
        "what labels that are bare numbers stand for",
        **_OF_BANDS,
        choices=LABELS_ARE,
        needless="no label is a bare number",
    )
    cumulative: bool = _declare(False, Type.SWITCH, "the counts are running totals", **_OF_BANDS)
    encoding: str | None = _declare(
        None, Type.TEXT, "such as cp1251, where the file does not show it", needless="the source shows its own"
    )
    decimal: str | None = _declare(
        None,
        Type.TEXT,
        "the decimal mark, where the file does not show it",
        metavar="MARK",
        choices=(".", ","),
        needless="no number is written with a mark",
    )

    stated: frozenset[str] = frozenset()  # the names of those that the user gave
    form_is_proposed: bool = False  # if `form` only keeps what was proposed, and the user never named it
    column_roles: Mapping[int, str] = field(default_factory=dict)  # by position, from 0
    row_roles: Mapping[int | str, str] = field(default_factory=dict)  # by line number, or by a text in the row

    def given(self, **arguments: Any) -> "ReadingOptions":
        """These options, with those of a reader's arguments that were given, once they are checked."""
        given = {name: _checked(OPTIONS[name], value) for name, value in arguments.items() if _is_given(name, value)}
        stated = {name for name in given if repr(arguments[name]) != repr(OPTIONS[name].default)}
        if "meanings" in given:
            given["meanings"] = merged_meanings(self.meanings, given["meanings"])
        if "form" in given:
            given["form_is_proposed"] = False
        return replace(self, **given, stated=self.stated | stated)

    def without(self, *names: str) -> "ReadingOptions":
        return replace(self, **{name: OPTIONS[name].default for name in names}, stated=self.stated - {*names})


def _named(name: str, option: Option) -> Option:
    return option._replace(name=name, flag="--" + name.replace("_", "-") if option.flag == "" else option.flag)


OPTIONS = {each.name: _named(each.name, each.metadata["option"]) for each in fields(ReadingOptions) if each.metadata}


def _is_given(name: str, value: Any) -> bool:
    """None and False stand for an option that is left out, unless it has another default."""
    return bool(OPTIONS[name].default) or (value is not None and value is not False)


def _checked(option: Option, value: Any) -> Any:
    name = option.name
    if option.type in (Type.TEXT, Type.ROLES) and is_to_fill_in(value):
        raise DataError(f"Put your own choice in place of {TO_FILL_IN} in {name}.")
    match option.type:
        case Type.TEXT if option.choices:
            return one_of(value, option.choices, name)
        case Type.TEXT if name == "sheet":
            return str(expect(value, str | int, "the name of a sheet"))
        case Type.TEXT:
            return expect(value, str, f"a name for {name}")
        case Type.SWITCH:
            return bool(expect(value, bool | np.bool_, f"True or False for {name}"))
        case Type.WHOLE:
            return whole_number(value, name, 1, 10**9)
        case Type.COLUMN:
            return _column(value, name)
        case Type.COLUMNS:
            names = _some(value, name)  # with a role they are names, and otherwise patterns for any header
            return list(dict.fromkeys(_column(each, name) for each in names)) if option.role else names
        case Type.CONDITIONS:
            pairs = expect(value, Mapping, f"a dict for {name}, such as {{'year': 2020}}").items()
            return {column: _some(values, name) for column, values in pairs}
        case Type.ROLES:
            return checked_roles(value, name)
        case Type.MEANINGS:
            return _checked_meanings(value, may_name_columns=True)
        case Type.BOUNDS:
            return Bounds(value)
    return value  # bins, which only the records can show to be wrong


def _column(value: Any, name: str) -> Any:
    """A DataFrame's columns may be numbered, or named by tuples."""
    return expect(value, str | Real | tuple, f"a column's name for {name}")


def _some(values: Any, name: str) -> list[Any]:
    expect(values, Real | Iterable, f"a name, a number or a list of them for {name}")
    items = [values] if isinstance(values, Real) else as_list(values, "names")
    if not items or (isinstance(values, Mapping) and name in ("columns", "where")):
        raise DataError(f"Give {name} a list with at least one name or number in it.")
    return items


def checked_roles(roles: Any, name: str) -> Mapping[str | int, str]:
    for each in expect(roles, Mapping, f"a dict for {name}"):
        expect(each, str | Integral, "the name or the number of a column or a row")
    return dict(roles)


def _checked_meanings(meanings: Any, may_name_columns: bool) -> dict[str, Any]:
    checked: dict[str, Any] = {}
    for text, meaning in expect(meanings, Mapping, "a dict for meanings").items():
        is_a_column = may_name_columns and isinstance(meaning, Mapping)
        checked[_text(text)] = _checked_meanings(meaning, False) if is_a_column else _text(meaning)
        if checked[_text(text)] == TO_FILL_IN:
            raise DataError(f"In place of {TO_FILL_IN}, say what {text!r} means: a number, '5 to 9' or 'p25', say.")
    return checked


def _text(value: Any) -> str:
    if isinstance(value, Real):
        return exact(float(value))
    return "" if value is None else expect(value, str, "text or a number for a meaning").strip()


def merged_meanings(earlier: Mapping[Any, Any], later: Mapping[Any, Any]) -> dict[Any, Any]:
    """A text that is said to mean itself loses its meaning."""
    merged = dict(earlier)
    for key, meaning in later.items():
        if key in merged and isinstance(merged[key], Mapping) != isinstance(meaning, Mapping):
            raise DataError(f"In meanings, {key!r} is both a text and a column. Give the column by its number.")
        merged[key] = merged_meanings(merged.get(key, {}), meaning) if isinstance(meaning, Mapping) else meaning
    return {key: meaning for key, meaning in merged.items() if meaning not in (key, {})}
