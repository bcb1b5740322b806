"""The usual names of columns."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ...grid.cells import key, spelling_key

# Within a role, an earlier name wins.
# fmt: off
UNIT = [
    "unit", "units", "unitname", "unitid", "name", "id", "observation", "obs", "individual", "object", "concept",
    "subject", "case", "group", "label", "rownames", "index",
]
VARIABLE = ["variable", "variables", "var", "variablename", "feature", "attribute", "measure", "indicator"]
LOWER = [
    "lower", "lowerbound", "lowerlimit", "loweredge", "from", "min", "minimum", "low", "lo", "lb", "left", "start",
    "binstart", "binlower", "binmin", "inf",
]
UPPER = [
    "upper", "upperbound", "upperlimit", "upperedge", "to", "max", "maximum", "high", "hi", "ub", "right", "end",
    "binend", "binupper", "binmax", "sup",
]
PERCENT = ["percent", "percentage", "pct", "perc", "%"]
WEIGHT = [
    "weight", "weights", "count", "counts", "freq", "frequency", "n", "number", "probability", "prob", "p",
    "proportion", "prop", "share", "relativefrequency", "relfreq", "mass", "w", *PERCENT,
]
# fmt: on

_ENDS = {
    **dict.fromkeys(["minimum", "min", "lower", "low", "lo", "lb", "from", "inf", "l"], 0),
    **dict.fromkeys(["maximum", "max", "upper", "high", "hi", "ub", "to", "sup", "u"], 1),
}
_ANY_END, _LONG_END = "|".join(_ENDS), "minimum|maximum|min|max|lower|upper"
_PAIR_NAMES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<name>.+?)[\s_.\-]+(?P<end>{_ANY_END})(?:[\s_]bound)?(?P<rest>\s*\(.*\))?",
        rf"(?P<name>.+?)\s*[(\[](?P<end>{_ANY_END})[)\]]",
        rf"(?P<end>{_ANY_END})[\s_.\-]+(?P<name>.+)",
        rf"(?P<name>.+?)(?P<end>{_LONG_END}|low|high)",
        rf"(?P<end>{_LONG_END})(?P<name>.+)",
    )
]


def find_role(header: Sequence[str], names: Sequence[str]) -> int | None:
    keys = [key(cell) for cell in header]
    return next((keys.index(name) for name in names if name in keys), None)


def is_plainly_a_bound(name: str) -> bool:
    """True of PulseMin and x_lower, but not of Vitamin or Time (min)."""
    return bool(re.search(r"[_.](?i:min|max|lower|upper)$|[a-z](Min|Max|Lower|Upper)$", name))


class Pair(NamedTuple):
    """A variable whose bounds are in two columns."""

    name: str
    lower: int
    upper: int


def pairs(header: Sequence[str]) -> list[Pair]:
    """The columns that pair up by their names, as PulseMin and PulseMax do."""
    names, columns = dict[str, str](), defaultdict[str, tuple[set[int], set[int]]](lambda: (set(), set()))
    for index, cell in enumerate(header):
        matches = [pattern.fullmatch(cell) for pattern in _PAIR_NAMES if len(cell) <= 200]
        for part in (match.groupdict("") for match in matches if match and match["end"].lower() in _ENDS):
            name = (part["name"] + part.get("rest", "")).strip(" _.-")
            names.setdefault(spelling_key(name), name)
            columns[spelling_key(name)][_ENDS[part["end"].lower()]].add(index)
    found, taken = [], set[int]()
    for spelling in sorted(columns, key=lambda each: list(map(sorted, columns[each]))):
        for lower, upper in zip(*map(sorted, columns[spelling]), strict=False):
            if names[spelling] and lower != upper and not taken & {lower, upper}:
                found.append(Pair(names[spelling], lower, upper))
                taken |= {lower, upper}
    return found
