"""The literature's notation for a cell: {[1;3[,0.1; [3;5],0.9}, {[1, 3), 0.1; …} or [25,53]."""

import re

from ..errors import DataError
from ..text import shorten

_BIN = re.compile(r"[\[(\]]([^\[\]()]*)[\])\[]([^\[\]()]*)")
_OPEN_ENDED = re.compile(r"[≥≤<>∞]|\binf", re.IGNORECASE)


def looks_like_notation(cell: str) -> bool:
    return bool(re.match(r"\{\s*[\[(\]<≤]|[\[(\]]\s*[-+−–]?[\d.,]+[^\[\]()]{0,60}?[,;]", cell[:200]))


def split_notation(cell: str) -> list[tuple[str, str, str]]:
    """The texts of each bin's lower bound, upper bound and weight. A lone interval weighs 1."""
    text = cell.strip()
    if _OPEN_ENDED.search(text):
        raise DataError(f"{shorten(cell)!r} has an open-ended bin. Give it both bounds, as in [60, 75].")
    if text.startswith("{") != text.endswith("}"):
        raise DataError(f"the braces of {shorten(cell)!r} do not match. Is part of the cell missing?")
    text = text[1:-1].strip() if text.startswith("{") else text
    bins, position = list[tuple[str, str, str]](), 0
    while position < len(text) or not bins:
        found = _BIN.match(text, position)
        if not found:
            raise DataError(
                f"cannot read {shorten(text[position:])!r}. Write an interval as [25, 53], "
                "and a histogram as {[1, 3), 0.1; [3, 5], 0.9}."
            )
        bins.append((*_bounds(found[1]), found[2].strip().removeprefix(",").lstrip(";: ").rstrip(",; ").strip()))
        position = found.end()
    if len(bins) == 1 and not bins[0][2]:
        return [(*bins[0][:2], "1")]
    if not all(weight for *_, weight in bins):
        raise DataError(f"a bin of {shorten(cell)!r} has no weight. Put one after each interval.")
    return bins


def _bounds(inside: str) -> tuple[str, str]:
    for separator in (";", ", ", ","):
        parts = [part.strip() for part in inside.split(separator)]
        if len(parts) == 2 and all(parts):
            return parts[0], parts[1]
    raise DataError(f"cannot tell the two bounds apart in [{shorten(inside)}]. Separate them with a semicolon.")
