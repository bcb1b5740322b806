"""What the user has said about a file. The rules guess only the rest."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from numbers import Real
from typing import Any

import numpy as np

from ...arguments import expect, one_of
from ...errors import DataError, option, refusal
from ...text import listing
from ..grid.cells import readings, spacing_key
from ..grid.frames import cell_text

DIRECTIONS = ("across", "down")
LABELS_ARE = ("starts", "ends", "midpoints", "points")


@dataclass(frozen=True)
class Options:
    """The readers' arguments, and then those of `Layout.change`."""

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
            else:
                expect(value, str, f"a name for {name}")
        return replace(self, **given)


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
