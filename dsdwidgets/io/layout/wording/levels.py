"""The levels that the labels of quantiles name: "p10", "median", "lower quartile"."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from ...grid.cells import is_number, key, readings
from . import words

LEVEL_COLUMN = re.compile(r"(?:quantile?|(?:per)?centile?|decile?|quartile?|quintile?)s?(?:[ _]level)?", re.IGNORECASE)
_PARTS = {"decil": 10, "quartil": 4, "quintil": 5, "centil": 100}
_NAMED = {
    0.0: "minimum|min|minimo|mínimo|lowest",
    0.25: r"(?:lower|first|1st)[ _.]*(?:quartile|qu\.?)|lq",
    0.5: "mediana|mediaan|m[eé]diane|median|med",
    0.75: r"(?:upper|third|3rd)[ _.]*(?:quartile|qu\.?)|uq",
    1.0: "maximum|max|maximo|máximo|massimo|highest",
}
_N = r"\d+(?:[.,]\d+)?"
_IN_FULL = "percentile|centile|quantile|quartile|quintile|decile"
_KIND = rf"percentiles|{_IN_FULL}|percentil|pctl|pct|perc|qu|p|q|d"
_ONES = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_TENS = ("twent", "thirt", "fort", "fift", "sixt", "sevent", "eight", "ninet")
_ORDINALS = {word: n for n, word in enumerate([*_ONES, "tenth"], 1)}
_ORDINALS |= {f"{ten}ieth": 10 * t for t, ten in enumerate(_TENS, 2)}
_ORDINALS |= {f"{ten}y-{one}": 10 * t + n for t, ten in enumerate(_TENS, 2) for n, one in enumerate(_ONES, 1)}
_ORDINAL = re.compile(rf"\b({'|'.join(_ORDINALS)})(?= \w+ile)", re.IGNORECASE)
_LEVEL = (
    rf"(?P<named>{'|'.join(_NAMED.values())})|(?P<kind>{_KIND})[ _.]?(?P<n>{_N})%?"
    rf"|x?(?P<percent>{_N}) ?%|x(?P<r>{_N})\."
    rf"|(?P<m>{_N})(?:st|nd|rd|th)?[ _.]?(?P<late>{_IN_FULL}|pctl|pctile|%ile|(?<=th )pct)"
)
_LABELS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<name>)(?:{_LEVEL}|(?P<bare>0\.\d+|[01](?:\.0)?))\.?(?: ?\([^()\d]*\))?",
        rf"(?P<name>.+?)(?:[ _.:(\-]+|(?-i:(?<=[a-z])(?=[A-Z])))(?:{_LEVEL})\)?",
        rf"(?:{_LEVEL})[ _.:\-]+(?P<name>.+)",
        rf"(?P<name>.+?)[ _.:(\-]+(?:{_LEVEL})\)?(?P<more>[ _.:\-].+)",
    )
]


def is_summary(label: str) -> bool:
    return words.mentions(label, "statistic") or key(label) in ("count", "n", "nas", "total")


def levels_of(labels: Sequence[str], meanings: Mapping[str, str] | None = None) -> dict[str, dict[int, float]]:
    """By variable, the position and level of each label such as "income_q1". That of "p10" or "median" is "".

    A label such as "p1" may only be numbered, unless it is one of the user's `meanings` for the labels.
    """
    meant = [(meanings or {}).get(label, label) for label in labels]
    found = {index: parsed for index, label in enumerate(meant) if (parsed := parsed_level(label))}
    numbers = defaultdict[tuple[str, str], list[float]](list)
    as_written = numbers.copy()  # so that a meaning for D9 leaves D1 to D8 deciles
    for pool, parsed_labels in ((numbers, found.values()), (as_written, map(parsed_level, labels if meanings else []))):
        for name, kind, number in filter(None, parsed_labels):
            pool[name, kind].append(number)
    levels: dict[str, dict[int, float]] = {}
    spelt: dict[str, str] = {}  # "Median income" goes with "Income at the 10th percentile"
    for index, (name, kind, number) in found.items():
        parts = _parts(kind, numbers[name, kind]) or _parts(kind, numbers[name, kind] + as_written[name, kind])
        parts = parts or (100 if kind == "p" and meant[index] in (meanings or {}).values() else None)
        if parts and 0 <= number <= parts:
            levels.setdefault(spelt.setdefault(name.lower(), name.strip(" _.-")), {})[index] = number / parts
    return levels


def as_percentile(variable: str, level: float) -> str:
    return f"{variable} p{100 * level:g}".strip()


def parsed_level(label: str) -> tuple[str, str, float] | None:
    """A label's variable, its kind of quantile, and its number: ("pay", "decile", 3)."""
    text = _ORDINAL.sub(lambda word: str(_ORDINALS.get(word[0].lower(), word[0])), label)
    for match in filter(None, (pattern.fullmatch(text) for pattern in _LABELS if len(label) <= 200)):
        part = {"more": "", "bare": ""} | match.groupdict("")
        name = re.sub(r"(?i)( at| the)+$|^of ", "", part["name"]) + part["more"]
        if part["named"]:
            return name, "named", next(at for at, names in _NAMED.items() if re.fullmatch(names, part["named"], re.I))
        kind = "named" if part["bare"] else (part["kind"] or part["late"] or "%").lower()
        digits = part["n"] or part["m"] or part["percent"] or part["r"] or part["bare"]
        return name, kind, float(digits.replace(",", "."))
    return None


def _parts(kind: str, numbers: Sequence[float]) -> float | None:
    """What these numbers are out of. None for q1 to q4, d1 to d10 or p1 to p5, which are groups or questions."""
    most = max(numbers)
    if kind.startswith("%"):
        return 100
    if kind == "named" or (most <= 1 and any(0 < each < 1 for each in numbers)):
        return 1
    if (kind == "d" and most < 9) or (kind == "qu" and most != 4):
        return None
    spelt_out = {"d": "decile", "qu": "quintile", "q": "quartile" if most <= 4 else "quantile"}.get(kind, kind)
    if parts := next((parts for word, parts in _PARTS.items() if word in spelt_out), None):
        are_groups = most == parts and parts < 100 and 0 not in numbers
        return None if are_groups else parts
    counts_up = set(numbers) == set(range(1, len(set(numbers)) + 1))
    return None if most < 10 or (counts_up and most < 99) else 100


def column_levels(header: str, texts: Sequence[str], meanings: Mapping[str, str]) -> list[float | None]:
    """The levels in a column. Bare numbers are out of 1 or 100, unless the header says deciles or the like."""
    levels, texts = levels_of(texts, meanings).get("", {}), [meanings.get(text, text) for text in texts]
    bare = {i: min(readings(text).values()) for i, text in enumerate(texts) if is_number(text) and "%" not in text}
    if bare:
        word = LEVEL_COLUMN.search(header)
        parts = 1 if max(bare.values()) <= 1 else _parts(word[0].lower() if word else "quantile", list(bare.values()))
        levels = {index: level for index, level in levels.items() if index not in bare}
        levels |= {index: value / parts for index, value in bare.items() if parts and 0 <= value <= parts}
    return [levels.get(index) for index in range(len(texts))]
