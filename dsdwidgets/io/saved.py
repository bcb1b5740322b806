"""The saved-work file: one JSON object, with these keys.

format, version
    "dsdwidgets-state" and 4. `_add_newer_keys` has what each older version lacks, and the value that it opens with.
tables
    Each has `units`, `notes` and `variables`. A variable has its `name`, the `counts` of bins in each unit (0 if it is
    missing), and the flat lists `lower`, `upper` and `weights`.
table, original, fitted
    Positions in `tables`: the data as edited, as opened, and as last fitted (or null).
response, predictors, unit, predictor, alpha, beta, gamma, auto_gamma, carry_gamma, auto_fit, band_level, groups
    The state's traits.
limits
    The lowest and the highest, each a number or null.
moved_since_fit
    Whether the guess has moved since the last fit, so that the screen describes the guess.
exercise
    null, or the fields of `Exercise`.
"""

import json
import re
from dataclasses import asdict, dataclass, fields
from typing import Any, get_args, get_origin

import numpy as np

from ..errors import DataError
from ..histograms.arrays import tidy_bins
from ..histograms.column import Column
from ..histograms.table import Table
from ..text import shorten
from .files import MAX_SAVED_BYTES, check_size
from .grid.delimited import decode

FORMAT, VERSION = "dsdwidgets-state", 4
DEFAULT_BAND_LEVEL = 0.9


@dataclass(frozen=True)
class Exercise:
    """What a teacher set, and what the student has done of it."""

    student: str
    task: str
    lock_data: bool
    hold_fit: float | None  # Fit and Hint wait until SE is at most this many times the least
    fingerprint: str  # SHA-256 of the data and the variables as they were set
    fit_used: bool = False
    # Two places of the sliders, each as α₁, β₁, …, γ. Marking works out their SE, so no score is taken on trust.
    start: tuple[float, ...] | None = None  # as they were set
    best: tuple[float, ...] | None = None  # the least SE at which they were let go, before Fit, on the data as set


@dataclass(frozen=True)
class Saved:
    """`original` is the table before any edit; `fitted` is the one last fitted, if any."""

    table: Table
    original: Table
    fitted: Table | None
    response: str
    predictors: list[str]
    unit: str
    predictor: str
    alpha: list[float]
    beta: list[float]
    gamma: float
    auto_gamma: bool
    auto_fit: bool
    carry_gamma: bool
    moved_since_fit: bool
    band_level: float
    limits: list[float | None]
    groups: dict | None
    exercise: Exercise | None


_TABLES = ("table", "original", "fitted")
_ARRAYS = ("lower", "upper", "weights")
_SETTINGS = {each.name: each.type for each in fields(Saved) if each.name not in (*_TABLES, "exercise")}


def is_saved_work(name: str, content: bytes) -> bool:
    start = content[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return name.lower().endswith(".json") or bool(re.match(rb'\s*\{\s*"', start))


def all_but_tables(saved: Saved) -> dict[str, Any]:
    document: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    document |= {name: getattr(saved, name) for name in _SETTINGS}
    document["exercise"] = None if saved.exercise is None else asdict(saved.exercise)
    return document


def to_bytes(saved: Saved) -> bytes:
    tables: list[Table] = []
    document = all_but_tables(saved)
    for role in _TABLES:  # each is a position in "tables", so that an unedited table is stored once
        table = getattr(saved, role)
        if table is not None and table not in tables:
            tables.append(table)
        document[role] = None if table is None else tables.index(table)
    document["tables"] = [_table_to_json(table) for table in tables]
    content = json.dumps(document, allow_nan=False).encode() + b"\n"
    check_size("The saved work", len(content), MAX_SAVED_BYTES)  # never write what could not be opened
    return content


def _table_to_json(table: Table) -> dict[str, Any]:
    variables = []
    for name in table.variables:
        variables.append({"name": name} | {key: getattr(table[name], key).tolist() for key in ("counts", *_ARRAYS)})
    return {"units": table.units, "notes": table.notes, "variables": variables}


def from_bytes(name: str, content: bytes) -> Saved:
    try:
        document = json.loads(decode(name, content)[0])
    except (ValueError, RecursionError) as error:
        raise DataError(f"{name} is damaged, or is not work saved by dsdwidgets: {error}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise DataError(f"{name} is not work saved by dsdwidgets: its format is not {FORMAT!r}.")
    version = document.get("version")
    if type(version) is int and version > VERSION:
        newer = f"{name} was saved by a newer dsdwidgets, in format version {version}"
        raise DataError(f"{newer}; this one reads up to version {VERSION}. Upgrade dsdwidgets to open it.")
    try:
        if _field(document, "version", int) < 1:
            raise DataError(f"there is no format version {version}.")
        _add_newer_keys(document, document["version"])
        tables = [_table_from_json(table) for table in _field(document, "tables", list[dict])]
        roles: dict[str, Any] = {}
        for role in _TABLES:
            position = _field(document, role, int | None if role == "fitted" else int)
            if position is not None and not 0 <= position < len(tables):
                raise DataError(f"{role!r} points to a table that is not there.")
            roles[role] = None if position is None else tables[position]
        settings = {field: _field(document, field, kind) for field, kind in _SETTINGS.items()}
        if not all(type(label) in (str, int, float, bool) for label in (settings["groups"] or {}).values()):
            raise DataError("a group's label is not a name or a number.")
        return Saved(**roles, **settings, exercise=_exercise_from_json(document))
    except (DataError, OverflowError) as error:
        raise DataError(f"{name} is damaged: {error}") from None


def _add_newer_keys(document: dict[str, Any], version: int) -> None:
    if version < 2:
        document |= {"carry_gamma": True, "exercise": None}
    if version < 3 and isinstance(document.get("exercise"), dict):
        document["exercise"] |= {"start": None, "best": None}
    if version < 4:
        document["predictor"] = next(iter(_field(document, "predictors", list[str])), "")
        document |= {"moved_since_fit": False, "band_level": DEFAULT_BAND_LEVEL, "limits": [None, None], "groups": None}


def _field(document: dict[str, Any], name: str, kind: Any) -> Any:
    """The value, if it is of this type, union of types, or list of those. A float may be written as an int."""
    if name not in document:
        raise DataError(f"{name!r} is missing.")
    value, many = document[name], get_origin(kind) is list
    (each,) = get_args(kind) if many else [kind]
    types = set(get_args(each) or [each])
    allowed = types | {int} if float in types else types
    if many != isinstance(value, list) or not set(map(type, value if many else [value])) <= allowed:
        raise DataError(f"{name!r} cannot be {shorten(repr(value))}.")
    return value


def _exercise_from_json(document: dict[str, Any]) -> Exercise | None:
    if document.get("exercise") is None:
        return None
    given, sliders = _field(document, "exercise", dict), ("start", "best")
    settings = {each.name: _field(given, each.name, each.type) for each in fields(Exercise) if each.name not in sliders}
    exercise = Exercise(**settings, start=_sliders(given, "start"), best=_sliders(given, "best"))
    if exercise.hold_fit is not None and not 1 <= exercise.hold_fit <= 1e6:
        raise DataError(f"'hold_fit' cannot be {exercise.hold_fit}.")
    return exercise


def _sliders(given: dict[str, Any], name: str) -> tuple[float, ...] | None:
    if name in given and given[name] is None:
        return None
    values = tuple(map(float, _field(given, name, list[float])))
    if len(values) % 2 == 0 or not np.isfinite(values).all() or min(values[:-1], default=-1) < 0:
        raise DataError(f"{name!r} cannot be {shorten(repr(given[name]))}.")
    return values


def _table_from_json(table: dict[str, Any]) -> Table:
    units, variables = _field(table, "units", list[str]), _field(table, "variables", list[dict])
    columns = {_field(variable, "name", str): _column_from_json(variable, units) for variable in variables}
    if len(columns) < len(variables):
        raise DataError("two variables have one name.")
    return Table(columns, units, notes=_field(table, "notes", list[str]))


def _column_from_json(variable: dict[str, Any], units: list[str]) -> Column:
    counts = _field(variable, "counts", list[int])
    lower, upper, weights = (np.array(_field(variable, key, list[float]), float) for key in _ARRAYS)
    have_one_length = len(lower) == len(upper) == len(weights) == sum(counts)
    if len(counts) != len(units) or min(counts, default=0) < 0 or not have_one_length:
        raise DataError(f"the bins of {variable['name']!r} do not match its units.")

    def place(index: int) -> str:
        return f"unit {units[np.searchsorted(np.cumsum(counts), index, 'right')]!r}, variable {variable['name']!r}"

    return Column(*tidy_bins(np.array(counts, np.intp), lower, upper, weights, place))
