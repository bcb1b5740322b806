"""The literature's notation for a cell: {[1;3[,0.1; [3;5],0.9}, {[1, 3), 0.1; …} or [25,53]."""

import re

from ....errors import DataError
from ....text import shorten

RSDA_MARKS = ("$I", "$C", "$H", "$M", "$S")
_START = (
    r"\{\s*[\[(\]<≤]|[\[(\]]\s*[-+−–]?(?:[\d.,]+|[iI]nf|∞)[^\[\]()]{0,60}?(?:[,;:]|(?:\.\.|[-– ])[^\[\](),;]{1,30}\])"
)
_BIN = re.compile(r"[\[(\]]([^\[\]()]*)[\])\[]([^\[\]()]*)")
_ABOVE = re.compile(r"(?:≥|>=?)\s*([-+−]?\d+(?:\.\d+)?)")
_BELOW = re.compile(r"(?:≤|<=?)\s*([-+−]?\d+(?:\.\d+)?)")
_BARE_INTERVAL = re.compile(r"([-+−]?\d+(?:[.,]\d+)?) ?(?:\.\.|[-–:]| to ) ?([-+−]?\d+(?:[.,]\d+)?)")


def looks_like_notation(cell: str) -> bool:
    return bool(re.match(_START, cell[:200]))


def is_bare_interval(cell: str) -> bool:
    """True of "1.5 to 4" and "1.5..4", which are also how bands are labelled."""
    return bool(_BARE_INTERVAL.fullmatch(cell))


def split_notation(cell: str) -> list[tuple[str, str, str]]:
    """The texts of each bin's lower bound, upper bound and weight. A lone interval weighs 1."""
    if bare := _BARE_INTERVAL.fullmatch(cell):
        return [(bare[1], bare[2], "1")]
    text = _BELOW.sub(r"[-inf; \1]", _ABOVE.sub(r"[\1; inf]", cell.strip()))
    if text.startswith("{") != text.endswith("}"):
        raise DataError(f"the braces of {shorten(cell)!r} do not match. Is part of the cell missing?")
    text = text[1:-1].strip() if text.startswith("{") else text
    bins, position = list[tuple[str, str, str]](), 0
    while position < len(text) or not bins:
        found = _BIN.match(text, position)
        if not found:
            advice = "Write an interval as [25, 53], and a histogram as {[1, 3), 0.1; [3, 5], 0.9}."
            raise DataError(f"cannot read {shorten(text[position:])!r}. {advice}")
        bins.append((*_bounds(found[1]), found[2].strip().removeprefix(",").lstrip(";: ").rstrip(",; ").strip()))
        position = found.end()
    if len(bins) == 1 and not bins[0][2]:
        return [(*bins[0][:2], "1")]
    if not all(weight for *_, weight in bins):
        raise DataError(f"a bin of {shorten(cell)!r} has no weight. Put one after each interval.")
    return bins


def _bounds(inside: str) -> tuple[str, str]:
    for separator in (";", ":", ", ", ",", "..", " to ", " - ", "–", " ", "-"):
        parts = [part.strip() for part in inside.strip().split(separator)]
        if len(parts) == 2 and all(parts):
            return parts[0], parts[1]
    raise DataError(f"cannot tell the two bounds apart in [{shorten(inside)}]. Separate them with a semicolon.")
