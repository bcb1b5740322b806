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
from ..cells import key, readings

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
    """What these numbers are out of. None for q1 to q5 or d1 to d10, which are groups or questions."""
    most, fractional = max(numbers), any(0 < each < 1 for each in numbers)
    if kind == "named" or (fractional and most <= 1 and kind != "%"):
        return 1
    parts = next((parts for word, parts in _PARTS.items() if word in kind), None)
    if kind == "q" and most <= 4:
        parts = 4
    elif kind == "d":
        parts = 10 if most >= 9 else None
        if parts is None:
            return None
    if parts:
        return None if most == parts != 100 and 0 not in numbers else parts
    counts_up = sorted(set(numbers)) == list(range(1, int(min(most, 101)) + 1))
    return None if kind != "%" and (most < 10 or (counts_up and most < 99)) else 100


def column_levels(header: str, texts: Sequence[str]) -> list[float | None]:
    """The levels in a column. Bare numbers are out of 1 or 100, unless the header says deciles or the like."""
    word = LEVEL_COLUMN.search(header)
    kind = word[0].lower().removesuffix("s") if word else "quantile"
    values = [next(iter(readings(text).values()), None) if "%" not in text else None for text in texts]
    numbers = [value for value in values if value is not None]
    parts = (1 if max(numbers) <= 1 else _parts(kind, numbers)) if numbers else None
    worded = levels_of(texts)
    return [
        worded[index][1]
        if value is None and index in worded and not worded[index][0]
        else (value / parts if value is not None and parts and 0 <= value <= parts else None)
        for index, value in enumerate(values)
    ]


def quantile_column(
    unit: Ints, level: Floats, value: Floats, units: int, bounds: Bounds, place: Callable[[int], str]
) -> tuple[Column, list[str]]:
    """Each unit's histogram, with a bin between each two quantiles, and any warning."""
    known = np.flatnonzero(~np.isnan(value))
    known = known[np.lexsort((level[known], unit[known]))]
    if not len(known):
        return Column.of([None] * units), []
    skipped = np.flatnonzero(np.isnan(value) & np.isin(unit, unit[known]) & (level > 0) & (level < 1))
    warnings = (
        [f"Some quantiles are missing, and the bins beside them were merged. The first: {place(skipped[0])}."]
        if len(skipped)
        else []
    )
    unit, level, value = unit[known], level[known], value[known]
    follows = unit[1:] == unit[:-1]
    for faulty, why in (
        (level[1:] == level[:-1], "the level {level:g} comes twice. Remove one, or name another column as a unit."),
        (
            value[1:] < value[:-1],
            "the quantile at {level:g} is {value}, below the {before} before it. Quantiles cannot fall.",
        ),
    ):
        if (follows & faulty).any():
            i = int((follows & faulty).argmax()) + 1
            raise DataError(
                f"{place(known[i])}: " + why.format(level=level[i], value=exact(value[i]), before=exact(value[i - 1]))
            )

    firsts, lasts = np.flatnonzero(np.r_[True, ~follows]), np.flatnonzero(np.r_[~follows, True])
    open_ends = firsts[level[firsts] > 0], lasts[level[lasts] < 1]
    lacking = [
        (name, end[0])
        for name, end, bound in zip(("minimum", "maximum"), open_ends, bounds, strict=True)
        if len(end) and bound is None
    ]
    if lacking:
        raise OpenBandError(
            f"{place(known[lacking[0][1]])}: the quantiles have no {' or '.join(name for name, _ in lacking)}, so "
            + asking_for_bounds(len(open_ends[0]) > 0, len(open_ends[1]) > 0)
        )
    inner = np.flatnonzero(follows)
    low, high = (np.nan if bound is None else bound for bound in bounds)
    below, above = open_ends
    for end, outside, bound in ((below, value[below] < low, low), (above, value[above] > high, high)):
        if outside.any():
            i = end[outside.argmax()]
            raise DataError(
                f"{place(known[i])}: the quantile {exact(value[i])} lies beyond the bound {exact(bound)}. "
                "Widen the bounds."
            )
    source = np.r_[below, inner, above]
    lower = np.r_[np.full(len(below), low), value[inner], value[above]]
    upper = np.r_[value[below], value[inner + 1], np.full(len(above), high)]
    weight = np.r_[level[below], level[inner + 1] - level[inner], 1 - level[above]].round(14)
    order = np.argsort(unit[source], kind="stable")
    counts = np.bincount(unit[source], minlength=units)
    bins = tidy_bins(counts, lower[order], upper[order], weight[order], lambda i: place(known[source[order[i]]]))
    return Column(*bins), warnings


def unread_levels(place: str, labels: Sequence[str]) -> DataError:
    return DataError(
        f"{place}: cannot tell which quantiles {listing(labels)} are. Write them as 'p25', '25%', 'median' or 'max'."
    )
