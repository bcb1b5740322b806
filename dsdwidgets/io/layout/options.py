"""What the user has said about a file. The rules guess only the rest."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from numbers import Integral, Real
from typing import Any

import numpy as np

from ...arguments import expect, one_of
from ...errors import TO_FILL_IN, DataError, option, refusal
from ...text import exact, listing
from ..grid.cells import readings, spacing_key
from ..grid.frames import cell_text

DIRECTIONS = ("across", "down")
LABELS_ARE = ("starts", "ends", "midpoints", "points")


@dataclass(frozen=True)
class Options:
    """The readers' arguments, and the changes that were made to a layout."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    unit: str | None = None
    columns: tuple[str, ...] = ()
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    labels: str | None = None
    labels_are: str | None = None
    cumulative: bool = False
    variable: str = "x"  # what a frequency table measures
    form: str | None = None
    form_is_proposed: bool = False  # if `form` only keeps what was proposed, and the user never named it
    roles: Mapping[str | int, str] = field(default_factory=dict)  # by name or number, until `propose` finds the columns
    column_roles: Mapping[int, str] = field(default_factory=dict)  # by position, from 0
    row_roles: Mapping[int | str, str] = field(default_factory=dict)  # by line number, or by a text in the row
    meanings: Mapping[str, str] = field(default_factory=dict)

    def given(self, **arguments: Any) -> "Options":
        """These options, with those of a reader's arguments that were given, once they are checked."""
        given = {name: value for name, value in arguments.items() if value is not None and value is not False}
        for name, value in given.items():
            if name == "sheet":
                given[name] = str(expect(value, str | int, "the name of a sheet"))
            elif name == "decimal":
                one_of(value, (".", ","), "decimal mark")
            elif name == "labels_are":
                one_of(value, LABELS_ARE, "choice for labels_are")
            elif name == "cumulative":
                expect(value, bool | np.bool_, "True or False for cumulative")
            elif name == "columns":
                given[name] = _texts(value, "columns")
            elif name == "where":
                pairs = expect(value, Mapping, "a dict for where, such as {'year': 2020}").items()
                given[name] = {cell_text(column): _texts(values, "where") for column, values in pairs}
            elif name == "roles":
                given[name] = checked_roles(value, "roles")
            elif name == "meanings":
                meanings = {**self.meanings, **checked_meanings(value)}
                given[name] = {text: meant for text, meant in meanings.items() if text != meant}  # which undoes one
            else:
                expect(value, str, f"a name for {name}")
        return replace(self, **given)


def checked_roles(roles: Any, name: str) -> Mapping[str | int, str]:
    for each in expect(roles, Mapping, f"a dict for {name}"):
        expect(each, str | Integral, "the name or the number of a column or a row")
    return dict(roles)


def checked_meanings(meanings: Any) -> dict[str, str]:
    pairs = expect(meanings, Mapping, "a dict for meanings").items()
    texts = {_text(text): _text(meaning) for text, meaning in pairs}
    for text in (text for text, meaning in texts.items() if meaning == TO_FILL_IN):
        raise DataError(f"In place of {TO_FILL_IN}, say what {text!r} means: a band such as '5 to 9', or 'p25'.")
    return texts


def _text(value: Any) -> str:
    if isinstance(value, Real):
        return exact(float(value))
    return "" if value is None else expect(value, str, "text or a number for a meaning").strip()


def _texts(values: Any, name: str) -> tuple[str, ...]:
    expect(values, Real | Iterable, f"a name, a number or a list of them for {name}")
    items = [values] if isinstance(values, str | Real) else list(values)
    if not items or isinstance(values, Mapping):
        raise DataError(f"Give {name} a list with at least one name or number in it.")
    return tuple(map(cell_text, items))


def matching(patterns: Iterable[str], texts: list[str], place: str, name: str | None) -> set[str]:
    """The texts that are asked for: as they stand, or else as numbers or shell-style patterns.

    With the `name` of the option that asks, a pattern that fits nothing is refused.
    """
    found = set()
    for pattern in patterns:
        own = [pattern] if pattern in texts else [text for text in texts if text and _fits(pattern, text)]
        if name and not own:
            choices = listing([text for text in dict.fromkeys(texts) if text], 20)
            raise refusal(f"{place} has nothing like {pattern!r}. Choose from {choices}, with", option(name))
        found.update(own)
    return found


def _fits(pattern: str, text: str) -> bool:
    pattern, text = spacing_key(pattern).casefold(), spacing_key(text).casefold()
    number = readings(pattern).get(".")
    return text == pattern or fnmatchcase(text, pattern) or (number is not None and number == readings(text).get("."))
