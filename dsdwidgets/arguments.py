"""Checks of what callers pass. Each gives the value back, or raises a DataError that names the argument."""

import operator
from collections.abc import Collection, Iterable
from typing import Any, TypeVar

from .errors import DataError
from .text import listing, shorten

_Value = TypeVar("_Value")


def described(value: object) -> str:
    """A plain value as it is typed; anything else by its type."""
    return shorten(repr(value), 60) if isinstance(value, str | int | float | None) else type(value).__name__


def expect(value: _Value, kind: Any, wanted: str, advice: str = "") -> _Value:
    if not isinstance(value, kind):
        raise DataError(f"Expected {wanted}, not {described(value)}. {advice}".strip())
    return value


def or_default(value: _Value | None, default: _Value) -> _Value:
    """Only None asks for the default. Anything else must be of its type."""
    return default if value is None else expect(value, type(default), f"a {type(default).__name__}")


def as_list(values: Iterable[_Value], what: str) -> list[_Value]:
    """Text is one item, not a list of letters."""
    try:
        items = iter([values] if isinstance(values, str) else values)
    except TypeError:
        raise DataError(f"Expected a list of {what}, not {described(values)}.") from None
    return list(items)  # type: ignore[arg-type]


def one_of(value: str, options: Collection[str], what: str) -> str:
    if not isinstance(value, str) or value not in options:
        raise DataError(f"There is no {what} {described(value)}. Choose from {listing(list(options), len(options))}.")
    return value


def whole_number(value: Any, what: str, least: int, most: int) -> int:
    try:
        whole = operator.index(value)
    except TypeError:
        whole = least - 1
    if not least <= whole <= most:
        raise DataError(f"{what} must be a whole number from {least} to {most:,}, not {described(value)}.")
    return whole
