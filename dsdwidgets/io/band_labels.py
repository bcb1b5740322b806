"""Band labels such as "15-24", "Less than $10,000" and "65+", and the bins that a set of them means."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import DataError, Message, OpenBandError
from ..text import exact, listing
from .numerals import DASHES, readings

_LONGEST = 300
_SYMBOLS = DASHES | str.maketrans({"≥": ">=", "⩾": ">=", "≤": "<=", "⩽": "<=", "_": " "} | dict.fromkeys("$€£¥%*†°"))
_FILLER = re.compile(
    r"\b(?:aged?|ages|years?|yrs?|y|old|of age|months?|weeks?|days?|hours?|minutes?|mins?|kg|g|cm|km|mm|mph|"
    r"usd|eur|gbp|dollars|euros|pounds|persons?|people|between|from)\b\.?|(?<=\d)(?:y|yrs?|kg|cm|km)\b"
)
_MEASURE = re.compile(r"\d\s*(year|month|week|day|hour|minute|kg|g|km|m|cm|mm)s?\b", re.IGNORECASE)
_NUMBER = r"-?(?:\d{1,3}(?: \d{3})+|\d+(?:[.,]\d+)*)(?:k| million)?"
_LOW, _HIGH = rf"(?P<low>{_NUMBER})", rf"(?P<high>{_NUMBER})"
_BELOW = r"(?:less than|fewer than|younger than|lower than|under|below|<(?!=))"
_ABOVE = r"(?:more than|greater than|older than|higher than|over|above|>(?!=))"
# Each form, with whether its lower and its upper number are themselves outside the band.
_FORMS = [
    (
        re.compile(
            rf"(?P<group>|.*?(?:[^\d.,\s-]|\D[,.]|\s-)(?:\s|(?<=[:;!]))){pattern}(?P<rest>(?:\s?[:;,]?\s[^\d]*)?)"
        ),
        above,
        below,
    )
    for pattern, above, below in (
        (rf"{_LOW} ?(?:(?:to|-|but|and|up to|,) ?)?{_BELOW} ?{_HIGH}", False, True),
        (rf"\[{_LOW} ?[,;] ?{_HIGH}[)\[]", False, True),
        (rf"[(\]]{_LOW} ?[,;] ?{_HIGH}\]", True, False),
        (rf"\[{_LOW} ?[,;] ?{_HIGH}\]", False, False),
        (rf"{_ABOVE} ?{_LOW} ?(?:to|-|up to|and up to|but not over) ?{_HIGH}", True, False),
        (rf"{_LOW} ?(?:to|-|through|up to|and|\.\.) ?{_HIGH}", False, False),
        (rf"{_BELOW} ?{_HIGH}", False, True),
        (rf"(?:<=|up to|at most) ?{_HIGH}", False, False),
        (rf"{_HIGH} (?:and|or|&) (?:under|less|below|younger|fewer|lower)", False, False),
        (rf"{_ABOVE} ?{_LOW}", True, False),
        (rf"(?:>=|at least) ?{_LOW}", False, False),
        (rf"{_LOW} ?(?:\+|plus|(?:and|or|&) (?:over|more|above|older|up|upwards?|higher|greater))", False, False),
    )
]
_SINGLE = re.compile(rf"(?P<group>|.*[:;!] ?)(?P<only>{_NUMBER})")
# Words that would change a label's meaning if they were taken for the name of a group.
_UNREAD = re.compile(r"[<>=+]|\b(?:than|under|over|below|above|to|and|or|not|least|most|thousand|billion)\b")


@dataclass(frozen=True)
class Band:
    """A label's own numbers; an open end is infinite. `step` is the last place of the upper number."""

    label: str
    low: float
    high: float
    above_low: bool
    below_high: bool
    step: float
    group: str

    @property
    def is_single(self) -> bool:
        return self.low == self.high


def parse_band(label: str, decimal: str | None = None) -> Band | None:
    """The band that a label names, or None if it names none."""
    if label.casefold() in ("none", "zero", "nil"):
        return Band(label, 0, 0, False, False, 1, "")
    if len(label) > _LONGEST or not re.search(r"\d", label):
        return None
    text = re.sub(
        r"\[\s*(?:notes?\b[^\]]*|\w)\]|\([^\d()]*\)|(?<=\S)\s*\(\d\)", " ", label.casefold().translate(_SYMBOLS)
    )
    text = " ".join(_FILLER.sub(" ", text).split()).rstrip(":")
    for form, above_low, below_high in _FORMS:
        found = form.fullmatch(text)
        if found and not _UNREAD.search(found["rest"] + " " + " ".join(found["group"].split()[-1:])):
            numbers = found.groupdict()
            low, _ = _value(numbers["low"], decimal) if "low" in numbers else (-math.inf, 0)
            high, step = _value(numbers["high"], decimal) if "high" in numbers else (math.inf, 0)
            if "low" in numbers and numbers.get("high", "").endswith(("k", "million")) and numbers["low"][-1].isdigit():
                scale = 1e3 if numbers["high"].endswith("k") else 1e6
                low *= scale if low * scale < high else 1  # "10-20k"
            group = (found["group"] + found["rest"]).strip(" :;!,-")
            return Band(label, low, high, above_low, below_high, step, group) if low < high else None
    found = _SINGLE.fullmatch(text)
    value, step = _value(found["only"], decimal) if found else (math.nan, 0)
    return (
        Band(label, value, value, False, False, step, found["group"].strip(" :;!"))
        if found and value == value
        else None
    )


def _value(text: str, decimal: str | None) -> tuple[float, float]:
    scale = 1e3 if text.endswith("k") else 1e6 if text.endswith("million") else 1
    digits = text.removesuffix("k").removesuffix(" million")
    values = readings(digits)
    mark = decimal if decimal in values else next(iter(values), None)
    if mark is None or not abs(values[mark]) < 1e40:
        return math.nan, 0
    return values[mark] * scale, scale * 10.0 ** -len(digits.partition(mark)[2])


def without_subtotals(bands: Sequence[Band]) -> list[Band]:
    """The bands in order, less any that only adds up two or more of the others, such as "18 and over"."""

    def is_subtotal(whole: Band) -> bool:
        inside = [
            b
            for b in bands
            if whole.low <= b.low and b.high <= whole.high and (b.low, b.high) != (whole.low, whole.high)
        ]
        if len(inside) < 2 or whole.is_single:
            return False
        first, last = min(b.low for b in inside), max(b.high for b in inside)
        reaches_low = first == whole.low or (
            whole.low == -math.inf and first == min(b.low for b in bands if b is not whole)
        )
        return reaches_low and (last == whole.high or (whole.below_high and last == whole.high - whole.step))

    return sorted((band for band in bands if not is_subtotal(band)), key=lambda band: (band.low, band.high))


def check_one_measure(bands: Sequence[Band]) -> None:
    measures = {found[1].lower(): band.label for band in bands for found in _MEASURE.finditer(band.label)}
    if len(measures) > 1:
        raise DataError(
            f"The bands {listing(list(measures.values()))} mix {listing(list(measures))}. Write them in one measure."
        )


def first_overlap(ordered: Sequence[Band]) -> tuple[Band, Band] | None:
    pairs = itertools.pairwise(ordered)
    return next(((a, b) for a, b in pairs if b.low < a.high or (a.low, a.high) == (b.low, b.high)), None)


def band_bounds(ordered: Sequence[Band], bounds: tuple[float | None, float | None]) -> tuple[list[float], list[float]]:
    """Lower and upper bounds. "5 to 9" runs up to 10 where the next band is "10 to 14"."""
    lows, highs = [band.low for band in ordered], [band.high for band in ordered]
    step = 0.0
    for i, (band, following) in enumerate(itertools.pairwise(ordered)):
        gap = following.low - band.high
        if not band.below_high and not following.above_low and 0 < gap <= band.step * (1 + 1e-6):
            highs[i], step = following.low, gap
        elif gap == 0 and following.above_low and not band.below_high:  # "51 to 60", then "over 60"
            highs[i] = lows[i + 1] = round(band.high + step, 12) if step else band.high
    for i, band in enumerate(ordered):
        alone = i == len(ordered) - 1 or lows[i + 1] > highs[i] + step
        if step and alone and not band.below_high:
            highs[i] = round(band.high + step, 12)

    lacking = [
        b.label
        for b, end, bound in ((ordered[0], lows[0], bounds[0]), (ordered[-1], highs[-1], bounds[1]))
        if math.isinf(end) and bound is None
    ]
    if lacking:
        names = ("lowest" if math.isinf(lows[0]) else "None", "highest" if math.isinf(highs[-1]) else "None")
        raise OpenBandError(
            f"{listing(lacking)} {'are' if len(lacking) > 1 else 'is'} open-ended, and the file does not say "
            "where the values stop. Give that yourself, "
            + Message(f"as bounds=({', '.join(names)}).", f"as --bounds {' '.join(names).upper()}.", "under “bounds”.")
        )
    for ends, index, bound in ((lows, 0, bounds[0]), (highs, -1, bounds[1])):
        if math.isinf(ends[index]) and bound is not None:
            ends[index] = bound
            if lows[index] > highs[index]:
                raise DataError(
                    f"The bound {exact(bound)} lies outside the band {ordered[index].label!r}. Choose one inside it."
                )
    return lows, highs
