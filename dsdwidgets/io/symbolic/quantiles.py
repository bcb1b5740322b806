"""Quantile tables: the levels that their labels name, and the histograms that they give."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from ...errors import DataError, OpenBandError
from ...histograms.arrays import Floats, Ints, tidy_bins
from ...histograms.column import Column
from ...text import exact, listing
from .. import words
from ..bins import Bounds, asking_for_bounds
from ..grid.cells import key, readings

LEVEL_COLUMN = re.compile(r"(?:quantile?|(?:per)?centile?|decile?|quartile?|quintile?)s?(?:[ _]level)?", re.IGNORECASE)
SUMMARY = "a summary beside the quantiles"
_PARTS = {"decil": 10, "quartil": 4, "quintil": 5, "centil": 100}
_NAMED = {
    0.0: "minimum|min|minimo|mínimo|lowest",
    0.25: r"(?:lower|first|1st)[ _.]*(?:quartile|qu\.?)|lq",
    0.5: "mediana|mediaan|m[eé]diane|median|med",
    0.75: r"(?:upper|third|3rd)[ _.]*(?:quartile|qu\.?)|uq",
    1.0: "maximum|max|maximo|máximo|massimo|highest",
}
_N = r"\d+(?:[.,]\d+)?"
_KIND = r"percentiles?|percentil|centile|pctl|pct|perc|quantile|quartile|quintile|decile|p|q|d"
_LEVEL = (
    rf"(?P<named>{'|'.join(_NAMED.values())})|(?P<kind>{_KIND})[ _.]?(?P<n>{_N})%?"
    rf"|x?(?P<percent>{_N}) ?%|x(?P<r>{_N})\."
    rf"|(?P<m>{_N})(?:st|nd|rd|th)?[ _.]?(?P<late>percentile|centile|pctl|quantile|quartile|quintile|decile)"
)
_LABELS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<name>)(?:{_LEVEL}|(?P<bare>0\.\d+|[01](?:\.0)?))\.?(?: ?\([^()\d]*\))?",
        rf"(?P<name>.+?)(?:[ _.:(\-]+|(?-i:(?<=[a-z])(?=[A-Z])))(?:{_LEVEL})\)?",
        rf"(?:{_LEVEL})[ _.:\-]+(?P<name>.+)",
    )
]


def is_summary(label: str) -> bool:
    return words.mentions(label, "statistic") or key(label) in ("count", "n", "nas", "total")


def levels_of(labels: Sequence[str]) -> dict[int, tuple[str, float]]:
    """For each label such as "p10", "median" or "income_q1": the variable's name (if any), and the level."""
    found = {}
    for index, label in enumerate(labels):
        matches = (pattern.fullmatch(label) for pattern in _LABELS if len(label) <= 200)
        if match := next(filter(None, matches), None):
            found[index] = match
    numbers = defaultdict(list)
    for match in found.values():
        numbers[match["name"], _kind(match)].append(_number(match))
    levels = {}
    for index, match in found.items():
        parts = _parts(_kind(match), numbers[match["name"], _kind(match)])
        if parts and 0 <= _number(match) <= parts:
            levels[index] = match["name"].strip(" _.-"), _number(match) / parts
    return levels


def _kind(match: re.Match[str]) -> str:
    return (
        "named" if match["named"] or match.groupdict().get("bare") else (match["kind"] or match["late"] or "%").lower()
    )


def _number(match: re.Match[str]) -> float:
    if match["named"]:
        return next(level for level, names in _NAMED.items() if re.fullmatch(names, match["named"], re.IGNORECASE))
    return float((match["n"] or match["m"] or match["percent"] or match["r"] or match["bare"]).replace(",", "."))


def _parts(kind: str, numbers: Sequence[float]) -> float | None:
    """What these numbers are out of. None for q1 to q4, d1 to d10 or p1 to p5, which are groups or questions."""
    most = max(numbers)
    if kind == "%":
        return 100
    if kind == "named" or (most <= 1 and any(0 < each < 1 for each in numbers)):
        return 1
    if kind == "d" and most < 9:
        return None
    spelt_out = {"d": "decile", "q": "quartile" if most <= 4 else "quantile"}.get(kind, kind)
    if parts := next((parts for word, parts in _PARTS.items() if word in spelt_out), None):
        are_groups = most == parts and parts < 100 and 0 not in numbers
        return None if are_groups else parts
    counts_up = set(numbers) == set(range(1, len(set(numbers)) + 1))
    return None if most < 10 or (counts_up and most < 99) else 100


def column_levels(header: str, texts: Sequence[str]) -> list[float | None]:
    """The levels in a column. Bare numbers are out of 1 or 100, unless the header says deciles or the like."""
    levels = {index: level for index, (name, level) in levels_of(texts).items() if not name}
    bare = {
        i: next(iter(values.values())) for i, text in enumerate(texts) if "%" not in text and (values := readings(text))
    }
    if bare:
        word = LEVEL_COLUMN.search(header)
        parts = 1 if max(bare.values()) <= 1 else _parts(word[0].lower() if word else "quantile", list(bare.values()))
        levels = {index: level for index, level in levels.items() if index not in bare}
        levels |= {index: value / parts for index, value in bare.items() if parts and 0 <= value <= parts}
    return [levels.get(index) for index in range(len(texts))]


def quantile_column(
    unit: Ints, level: Floats, value: Floats, units: int, bounds: Bounds, place: Callable[[int], str]
) -> tuple[Column, list[str]]:
    """Each unit's histogram, with a bin between each two quantiles, and any warning."""
    known = np.flatnonzero(~np.isnan(value))
    known = known[np.lexsort((level[known], unit[known]))]
    if not len(known):
        return Column.of([None] * units), []
    skipped = np.flatnonzero(np.isnan(value) & np.isin(unit, unit[known]))
    warnings = [f"Some quantiles are missing, so the bins are wider there. The first: {place(i)}." for i in skipped[:1]]
    unit, level, value = unit[known], level[known], value[known]
    follows = unit[1:] == unit[:-1]
    inner = np.flatnonzero(follows)  # the quantiles that have another after them
    firsts, lasts = np.flatnonzero(np.r_[True, ~follows]), np.flatnonzero(np.r_[~follows, True])
    below, above = firsts[level[firsts] > 0], lasts[level[lasts] < 1]  # those that have an open bin beyond them

    _check_rising(level, value, inner, lambda i: place(known[i]))
    low, high = _ends(value, below, above, bounds, lambda i: place(known[i]))
    source = np.r_[below, inner, above]
    lower = np.r_[np.full(len(below), low), value[inner], value[above]]
    upper = np.r_[value[below], value[inner + 1], np.full(len(above), high)]
    weight = np.r_[level[below], level[inner + 1] - level[inner], 1 - level[above]].round(14)
    order = np.argsort(unit[source], kind="stable")
    counts = np.bincount(unit[source], minlength=units)
    bins = tidy_bins(counts, lower[order], upper[order], weight[order], lambda i: place(known[source[order[i]]]))
    return Column(*bins), warnings


def _check_rising(level: Floats, value: Floats, inner: Ints, place: Callable[[int], str]) -> None:
    for i in inner[level[inner + 1] == level[inner]] + 1:
        raise DataError(
            f"{place(i)}: the level {level[i]:g} comes twice. Remove one, or name another column as a unit."
        )
    for i in inner[value[inner + 1] < value[inner]] + 1:
        raise DataError(
            f"{place(i)}: the quantile at {level[i]:g} is {exact(value[i])}, below the {exact(value[i - 1])} before "
            "it. Quantiles cannot fall."
        )


def _ends(value: Floats, below: Ints, above: Ints, bounds: Bounds, place: Callable[[int], str]) -> tuple[float, float]:
    """The user's bounds, for the open bins under the quantiles `below` and over those `above`."""
    ends = {"minimum": (below, bounds[0]), "maximum": (above, bounds[1])}
    if lacking := {
        name: open_ended[0] for name, (open_ended, bound) in ends.items() if len(open_ended) and bound is None
    }:
        raise OpenBandError(
            f"{place(min(lacking.values()))}: the quantiles have no {' or '.join(lacking)}, so "
            + asking_for_bounds(len(below) > 0, len(above) > 0)
        )
    low, high = (np.nan if bound is None else bound for bound in bounds)
    for outside, bound in ((below[value[below] < low], low), (above[value[above] > high], high)):
        if len(outside):
            raise DataError(
                f"{place(outside[0])}: the quantile {exact(value[outside[0]])} lies beyond the bound {exact(bound)}. "
                "Widen the bounds."
            )
    return low, high


def unread_levels(place: str, labels: Sequence[str]) -> DataError:
    return DataError(
        f"{place}: cannot tell which quantiles {listing(labels)} are. Write them as 'p25', '25%', 'median' or 'max'."
    )
