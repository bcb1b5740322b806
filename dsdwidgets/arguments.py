"""Checks of what callers pass. Each gives the value back, or raises a DataError that names the argument."""

import math
import operator
from collections.abc import Collection, Iterable
from numbers import Real
from typing import Any, TypeVar

from .errors import DataError
from .text import listing, shorten

_Value = TypeVar("_Value")


def described(value: object) -> str:
    """A plain value as it is typed; anything else by its type."""
    return shorten(repr(value), 60) if isinstance(value, str | int | float | None) else type(value).__name__


def expect(value: _Value, kind: Any, wanted: str, advice: str = "") -> _Value:
    """The value, if it is an instance of `kind`. A refusal says what was `wanted`, then gives the `advice`.

    Examples
    --------
    >>> expect(3, str, "a name")
    Traceback (most recent call last):
    dsdwidgets.errors.DataError: Expected a name, not 3.
    """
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
    """The value, if it is among `options`. A refusal calls it `what`, and lists them."""
    if not isinstance(value, str) or value not in options:
        raise DataError(f"There is no {what} {described(value)}. Choose from {listing(list(options), len(options))}.")
    return value


def whole_number(value: Any, what: str, least: int, most: int) -> int:
    """The value as an int, if it is one from `least` to `most`. A refusal calls it `what`."""
    try:
        whole = operator.index(value)
    except TypeError:
        whole = least - 1
    if not least <= whole <= most:
        raise DataError(f"{what} must be a whole number from {least} to {most:,}, not {described(value)}.")
    return whole


def checked_seed(seed: Any) -> int:
    """A seed for NumPy's random generator."""
    return whole_number(seed, "The seed", 0, 2**63)


def checked_level(level: Any) -> float:
    """The level of an interval or a band."""
    if not (isinstance(level, Real) and 0 < float(level) < 1):
        raise DataError(f"The level must lie between 0 and 1, such as 0.95, not {described(level)}.")
    return float(level)


def checked_limits(bounds: Any) -> tuple[float, float]:
    """A variable's lowest and highest possible values. None, for either or for both, is no limit.

    Examples
    --------
    >>> checked_limits((0, None))
    (0.0, inf)
    """
    pair = [None, None] if bounds is None else as_list(bounds, "two limits, such as (0, 100)")
    if len(pair) != 2 or not all(limit is None or isinstance(limit, Real) for limit in pair):
        raise DataError("Give the limits as two numbers, the lowest and the highest. Either may be None.")
    low = -math.inf if pair[0] is None else float(pair[0])
    high = math.inf if pair[1] is None else float(pair[1])
    if not low < high:
        raise DataError(f"The lowest limit must be under the highest, and {low:g} is not under {high:g}.")
    return low, high
