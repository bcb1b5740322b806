"""The flags for reading files, which follow the options' declarations, and the table that they give."""

import argparse
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from ..classroom.roster import is_utf8
from ..errors import DataError, warn_about, worded
from ..histograms.table import Table
from ..io.files import NamedBytes, read_bytes
from ..io.findings import Note, Warn
from ..io.grid.cells import is_number
from ..io.grid.formats import Book, open_source
from ..io.grid.grid import Grid
from ..io.readers import Reading, check_bounds, read
from ..io.saved import is_saved_work
from ..options import OPTIONS, Bounds, Option, ReadingOptions, Type, merged_meanings
from ..state import State

_FLAGGED = [option for option in OPTIONS.values() if option.flag]
_OF_FORMS: dict[tuple[str, ...], str] = {("bands",): "bands: ", ("records",): "raw records: "}


def _bound(text: str) -> float | None:
    return None if text.lower() == "none" else float(text)


def _assignment(text: str) -> tuple[str, str]:
    """NAME=VALUE. The = of a label such as ">=65" parts nothing."""
    for position in reversed(range(1, len(text))):
        if text[position] == "=" and text[position - 1] not in "<>":
            return text[:position], text[position + 1 :]
    raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")


_PARSING: dict[Type, dict[str, Any]] = {
    Type.TEXT: {},
    Type.SWITCH: {"action": "store_true", "default": None},
    Type.WHOLE: {"type": int, "metavar": "N"},
    Type.COLUMN: {"metavar": "COLUMN"},
    Type.COLUMNS: {"nargs": "+", "metavar": "COLUMN"},
    Type.CONDITIONS: {"action": "append", "type": _assignment, "metavar": "COLUMN=VALUE"},
    Type.ROLES: {"action": "append", "type": _assignment},
    Type.MEANINGS: {"action": "append", "type": _assignment, "metavar": "TEXT=MEANING"},
    Type.BOUNDS: {"nargs": 2, "type": _bound, "metavar": ("LOWEST", "HIGHEST")},
    Type.BINS: {"type": int, "metavar": "N"},
}


def add_options(parser: argparse.ArgumentParser) -> None:
    """The flags of a command that reads files in order to fit them."""
    parser.add_argument("--response", metavar="Y", help="the variable to predict")
    parser.add_argument("--predictors", nargs="+", metavar="X", help="default: all the other variables")
    per_file = ", ".join(str(option.flag) for option in _FLAGGED if option.is_per_file)
    group = parser.add_argument_group(
        "reading",
        f"Several files are joined on their units. Give each of {per_file} once, or once for each file. "
        "`dsdwidgets sniff FILE` shows how a file would be read.",
    )
    add_flags(group, _FLAGGED)
    group.add_argument(
        "--bounds-of",
        action="append",
        nargs=3,
        metavar=("WORD", "LOWEST", "HIGHEST"),
        help="the limits of the variables that have this word in their names",
    )


def add_flags(group: Any, options: Iterable[Option]) -> None:
    """To a parser, or a group of its flags. One that is not given is None."""
    for option in options:
        default = f" (default: {option.default})" if option.default and "default" not in option.help else ""
        settings = _PARSING[option.type] | {"help": _OF_FORMS.get(option.forms, "") + option.help + default}
        settings |= {"metavar": option.metavar} if option.metavar else {}
        settings |= {"choices": option.choices} if option.choices else {}
        settings |= {"action": "append"} if option.is_per_file else {}
        group.add_argument(option.flag, dest=option.name, **settings)


def load(flags: argparse.Namespace) -> Table | State:
    """The files as one table, or as saved work."""
    is_json = len(flags.files) == 1 and flags.files[0].lower().endswith(".json")  # which may be larger than a table
    sources = [] if is_json else [read_bytes(path) for path in flags.files]
    if is_json or (len(sources) == 1 and is_saved_work(sources[0].name, sources[0].content)):
        note_unused(flags, "saved work is opened as it is")
        return State.load(sources[0] if sources else flags.files[0])
    if flags.weights and not flags.by:
        raise DataError("--weights is for raw records. Name the groups too, with --by.")
    readings = []
    for book, options in options_for(sources, flags):
        readings.append(read(book, options))
        readings[-1].table()
        warn_about(readings[-1].findings.worded(Warn))
    first, *others = (reading.table() for reading in readings)
    for other in others:
        first = first.join(other)
    check_bounds(Bounds(_bounds_of(flags)), first)
    _print_unused(readings, flags)
    return first


def options_for(sources: list[NamedBytes], flags: argparse.Namespace) -> list[tuple[Book, ReadingOptions]]:
    """Each file, opened, with the options that the flags give it."""
    given = [_arguments(flags, index, len(sources)) for index in range(len(sources))]
    for source, own in zip(sources, given, strict=True):
        if getattr(flags, "roster", None) and is_utf8(source.content):
            own.pop("encoding", None)  # it is the roster's
    books = [open_source(source, own.get("encoding")) for source, own in zip(sources, given, strict=True)]
    grids = [_grids(book, own.get("sheet")) if flags.meanings else [] for book, own in zip(books, given, strict=True)]
    for text, meaning in dict(flags.meanings or []).items():
        column, text = _column_and_text(text, [grid for own in grids for grid in own])
        # To mend a join, a name is given a meaning that only one file needs.
        having = [own for own, its in zip(given, grids, strict=True) if any(grid.has(column or text) for grid in its)]
        for own in having or given:
            new = {column: {text: meaning}} if column else {text: meaning}
            own["meanings"] = merged_meanings(own.get("meanings", {}), new)
    defaults = (ReadingOptions(variable=source.stem) for source in sources)
    return [(book, default.given(**own)) for book, default, own in zip(books, defaults, given, strict=True)]


def _arguments(flags: argparse.Namespace, index: int, files: int) -> dict[str, Any]:
    """What the flags say of one of so many files, apart from meanings."""
    given = {}
    for option in _FLAGGED:
        value = getattr(flags, option.name, None)
        if value is None or option.type is Type.MEANINGS:
            continue
        if option.is_per_file:
            if len(value) not in (1, files):
                raise DataError(f"Give {option.flag} once, or once for each of the {files} files.")
            value = value[index % len(value)]
        elif option.type is Type.CONDITIONS:
            value = {column: [each for name, each in value if name == column] for column, _ in value}
        elif option.type is Type.ROLES:  # a column's number may be its name, and `Draft.position` sees to that
            value = {int(key) if key.isdecimal() and option.name == "rows" else key: role for key, role in value}
        given[option.name] = value
    if by_word := _bounds_of(flags):
        given["bounds"] = {"": given.get("bounds"), **by_word}
    if "by" in given:
        given["form"] = "records"
        if flags.response and flags.predictors and files == 1:
            given["variables"] = [flags.response, *flags.predictors]
    return given


def _bounds_of(flags: argparse.Namespace) -> dict[str, list[str | None]]:
    triples = getattr(flags, "bounds_of", None) or []
    return {word: [None if end.lower() == "none" else end for end in ends] for word, *ends in triples}


def _grids(book: Book, sheet: str | None) -> list[Grid]:
    grids = []
    for title in book.titles(sheet):
        with suppress(DataError):  # which the reading reports, if this sheet matters
            grids.append(book.grid(title))
    return grids


def _column_and_text(text: str, grids: list[Grid]) -> tuple[str, str]:
    """COLUMN:TEXT, unless the colon is a part of some cell's text."""
    if not any(grid.has(text) for grid in grids):
        for position in (i for i in range(1, len(text)) if text[i] == ":"):
            rest = text[position + 1 :]
            if is_number(rest) or any(grid.has(rest) for grid in grids):
                return text[:position], rest
    return "", text


def _print_unused(readings: list[Reading], flags: argparse.Namespace) -> None:
    """A flag had no effect only if it had none on any file. But a meaning goes only to the files that have its text."""
    found = [[each for each in reading.findings.found if each.kind is Note.NO_EFFECT] for reading in readings]
    everywhere = {"meanings"} | set.intersection(*({each.values["name"] for each in own} for own in found))
    everywhere -= {"encoding"} if getattr(flags, "roster", None) else set()
    for note in dict.fromkeys(each.worded() for own in found for each in own if each.values["name"] in everywhere):
        _print_note(worded(note, "command"))
    if flags.form and (flags.form == "records") != bool(flags.by):
        _print_note("--form had no effect, since raw records are read with --by, and only those.")


def note_unused(flags: argparse.Namespace, why: str, *others: str) -> None:
    """Says that the reading flags that were given had no effect; and so for any `others`, such as "tour"."""
    names = {option.name: option.flag for option in _FLAGGED} | {name: f"--{name}" for name in others}
    names |= {"bounds_of": "--bounds-of"}
    if getattr(flags, "roster", None):
        del names["encoding"]
    if given := [str(flag) for name, flag in names.items() if getattr(flags, name) is not None]:
        _print_note(f"{', '.join(given)} had no effect, since {why}.")


def _print_note(text: str) -> None:
    print(f"note: {text}", file=sys.stderr)


def chosen(data: Table | State, options: argparse.Namespace) -> tuple[Table, str | None, list[str] | None]:
    """The table, with the response and predictors from the flags (in any letter case), else from saved work."""
    table = data.table if isinstance(data, State) else data

    def spelt(name: str) -> str:
        matches = [variable for variable in table.variables if variable.casefold() == name.casefold()]
        return matches[0] if len(matches) == 1 else name

    response = options.response and spelt(options.response)
    predictors = options.predictors and [spelt(name) for name in options.predictors]
    if isinstance(data, State) and response in (None, data.response):
        return table, data.response, predictors or data.predictors
    return table, response, predictors
