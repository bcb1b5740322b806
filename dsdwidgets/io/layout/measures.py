"""Bands whose labels are in more than one measure, such as "10-30 ms" beside "1-4 s"."""

import itertools
import math
import re
from collections import Counter
from dataclasses import replace

from ...advice import correctable
from ...errors import TO_FILL_IN, DataError
from ...text import listing
from .counts import Counts
from .draft import OVERLAP
from .wording import words
from .wording.by_numbers import in_words
from .wording.labels import Band

_ENDING = re.compile(r"\d\+? ?[(\[]?([^\W\d_]{2,}(?:[/ ][^\W\d_]+)?|(?<= )[A-Z]|[a-jl-z])[)\]]?$")  # k is thousands
_MEASURE = re.compile(rf"\d\+? *({words.ANY_MEASURE})")
_NO_METRES = re.compile(r"(?<=\d)_[MF]$|[$€£] ?[\d.]+ ?m\b")  # an m for males, or for millions
_SMALL_PREFIXES = {"n": 1e-9, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "m": 1e-3, "c": 1e-2}
_PREFIXES = _SMALL_PREFIXES | {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
_PREFIXED = re.compile(rf"([{''.join(_PREFIXES)}]?)([A-Z]\w*|[smgl]|bps|bit)")
# Measures that can be put in terms of each other. The names are those of words.toml, or symbols without a prefix.
_SIZES: list[dict[str, float]] = [
    {"s": 1, "second": 1, "minute": 60, "hour": 3600, "d": 86_400, "day": 86_400, "week": 604_800},
    {"day": 1 / 365.25, "week": 7 / 365.25, "month": 1 / 12, "year": 1},
    {"m": 1, "inch": 0.0254, "foot": 0.3048, "mile": 1609.344},
    {"g": 1, "t": 1e6, "tonne": 1e6, "oz": 28.349523125, "lb": 453.59237},
    {"l": 1, "litre": 1},
]


def mixed_measures(counts: Counts) -> DataError | None:
    """The refusal of bands that mix measures, if they do. A label whose meaning the user gave is taken as it is."""
    given = counts.draft.meanings
    used, overlapping = (
        [counts.band(i) for i in labels if counts.labels[i].band and counts.labels[i].text not in given]
        for labels in (counts.used, counts.having(OVERLAP))
    )
    measures = _measures(used, overlapping)
    examples = {measure: band.label for band, own in measures.items() for measure in own}
    if len(examples) < 2:
        return None
    fault = f"The bands {listing(list(dict.fromkeys(examples.values())))} mix {listing(list(examples))}."
    usual = Counter(measure for own in measures.values() for measure in own).most_common(1)[0][0]
    meanings = _converted(measures, usual)
    return correctable(fault, f"To give them all in {usual!r}", meanings=meanings)


def _measures(used: list[Band], overlapping: list[Band]) -> dict[Band, list[str]]:
    """Each band's measures: known ones, or else currencies, or else the words that end the labels."""
    labels = {band: _NO_METRES.sub("", band.label) for band in used + overlapping}
    known = {band: _known_measures(text) for band, text in labels.items()}
    currencies = {band: re.findall(r"[$€£¥]", text)[:1] for band, text in labels.items()}
    for measures in (known, currencies):
        if len({measure for own in measures.values() for measure in own}) > 1:
            return measures
    texts = {band: words.pattern("or_more", "or_less").sub("", text).strip() for band, text in labels.items()}
    endings = {band: found[1] for band, text in texts.items() if (found := _ENDING.search(text))}
    if _differ_in_size(set(endings.values())) or _are_measures(endings, used):
        return {band: [word] for band, word in endings.items()}
    return {}


def _known_measures(label: str) -> list[str]:
    text = words.pattern("or_more", "or_less").sub("", words.folded(label))
    return [words.MEASURES[spelling] for spelling in _MEASURE.findall(text)]


def _differ_in_size(symbols: set[str]) -> bool:
    """As kW and MW do, or s and min."""
    return any(_factor(first, second) > 1 for first, second in itertools.permutations(sorted(symbols)[:20], 2))


def _are_measures(endings: dict[Band, str], used: list[Band]) -> bool:
    """Words at the labels' ends may also name sets of bands, which share their bands, or the bands themselves."""
    name_the_bands = len(set(endings.values())) == len(endings) > 2 and used == sorted(used, key=lambda band: band.ends)
    # "1 ton or more" seems to overlap "500-999 kg", so it is not used, but it is no subtotal either.
    suspects = [band for band, word in endings.items() if word not in words.MEASURES and f"{word} " in band.label]
    ranges = [band for band in endings if band in used + suspects and not band.is_single]
    ranges.sort(key=lambda band: band.ends)
    if name_the_bands or len({band.ends for band in ranges}) < len(ranges):
        return False
    for first, second in itertools.pairwise(ranges):
        follows_on = 0 <= second.low - first.high <= first.step * 1.001
        if not follows_on and not words.are_alike(endings[first].lower(), endings[second].lower()):
            return True
    return False


def _without_prefix(symbol: str) -> tuple[float, str]:
    """The size of a symbol's prefix, and the rest of it: (1000, "W") for kW."""
    found = _PREFIXED.fullmatch(symbol)
    return (_PREFIXES.get(found[1], 1), found[2]) if found else (1, symbol)


def _factor(measure: str, usual: str) -> float:
    """How many of the usual measure make one of this. NaN if that is not known."""
    size, name = _without_prefix(words.MEASURES.get(measure, measure))
    usual_size, usual_name = _without_prefix(words.MEASURES.get(usual, usual))
    ratios = (sizes[name] / sizes[usual_name] for sizes in _SIZES if name in sizes and usual_name in sizes)
    return size / usual_size * (1 if name == usual_name else next(ratios, math.nan))


def _converted(measures: dict[Band, list[str]], usual: str) -> dict[str, str]:
    """For each label that is in another measure, its band in the usual one."""
    factors = {band: _factor(own[0], usual) for band, own in measures.items() if own}
    factors |= {band: math.nan for band, own in measures.items() if len(set(own)) > 1}  # "6 months to 1 year"
    starts = [band.low * factor for band, factor in factors.items() if not band.above_low]

    def starts_a_band(value: float) -> bool:
        return any(math.isclose(value, start) for start in starts)

    # Bands either share their edges, or each stops a step short of the next. "2-4 years" then runs up to 60 months.
    closed = {band: factor for band, factor in factors.items() if not band.below_high and band.high < math.inf}
    meet = {band for band in closed if starts_a_band(band.high * closed[band]) and not band.is_single}
    stop_short = {band for band in closed.keys() - meet if starts_a_band((band.high + band.step) * closed[band])}
    meanings = {}
    for band, factor in factors.items():
        is_unsettled = band in closed and band not in meet | stop_short
        is_short = band in stop_short or (is_unsettled and not meet)
        low = band.low + max(band.step, 1) * (band.above_low and bool(stop_short) and not meet)
        is_counted = measures[band][0] in _SIZES[1] or factor in map(closed.get, stop_short)  # "1-5 ms" may end at 5
        if math.isnan(factor) or (factor != 1 and is_unsettled and bool(meet) == bool(stop_short and is_counted)):
            meanings[band.label] = TO_FILL_IN
        elif factor != 1 or (is_unsettled and stop_short and all(closed[each] != 1 for each in stop_short)):
            low, high = (float(f"{factor * end:.12g}") for end in (low, band.high + band.step * is_short))
            meanings[band.label] = in_words(replace(band, low=low, high=high, below_high=True, above_low=False))
    return meanings or {band.label: TO_FILL_IN for band, own in measures.items() if own and own != [usual]}
