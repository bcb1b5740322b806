"""What one label means: "15-24", "Less than $10,000", "65+", "3 rooms"."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from ...grid.cells import readings
from . import words
from .rewording import SYMBOLS, reworded, without_footnotes

_LONGEST = 300
_FILLER = re.compile(
    r"\b(?:aged?|ages|years?|yrs?|y|old|of age|months?|weeks?|days?|hours?|minutes?|mins?|kg|g|cm|km|mm|mph|"
    r"usd|eur|gbp|dollars|euros|pounds|persons?|people|between|from)\b\.?|(?<=\d)(?:y|yrs?|kg|cm|km)\b"
)
_NUMBER = r"-?(?:\d{1,3}(?: \d{3})+|\d+(?:[.,]\d+)*)(?:k| million)?"
_LOW, _HIGH = rf"(?P<low>{_NUMBER})", rf"(?P<high>{_NUMBER})"
_BELOW = r"(?:less than|fewer than|younger than|lower than|under|below|<(?!=))"
_ABOVE = r"(?:more than|greater than|older than|higher than|over|above|>(?!=))"
_UP_TO, _AT_LEAST = r"(?:<=|up to|at most)", r"(?:>=|at least)"
_THEN = r" ?(?:(?:to|-|but|and|up to|,|&) ?)?"
_BEFORE, _AFTER = r"(?P<group>|.*?(?:[^\d.,\s-]|\D[,.]|\s-)(?:\s|(?<=[:;!])))", r"(?P<rest>(?:\s?[:;,]?\s[^\d]*)?)"
# Each form, with whether its lower and its upper number are themselves outside the band.
_FORMS = [
    (re.compile(_BEFORE + pattern + _AFTER), above, below)
    for pattern, above, below in (
        (rf"{_ABOVE} ?{_LOW}{_THEN}{_BELOW} ?{_HIGH}", True, True),
        (rf"{_AT_LEAST} ?{_LOW}{_THEN}{_BELOW} ?{_HIGH}", False, True),
        (rf"{_AT_LEAST} ?{_LOW}(?:{_THEN}{_UP_TO}| ?-) ?{_HIGH}", False, False),
        (rf"{_LOW}(?: ?\+| or more)?{_THEN}{_BELOW} ?{_HIGH}", False, True),
        (rf"\[{_LOW} ?[,;] ?{_HIGH}[)\[]", False, True),
        (rf"[(\]]{_LOW} ?[,;] ?{_HIGH}\]", True, False),
        (rf"\[{_LOW} ?[,;] ?{_HIGH}\]", False, False),
        (rf"{_ABOVE} ?{_LOW}(?: ?(?:to|-|but not over)|{_THEN}{_UP_TO}) ?{_HIGH}", True, False),
        (rf"{_LOW}(?: ?(?:to|-|through|and|\.\.)|{_THEN}{_UP_TO}) ?{_HIGH}", False, False),
        (rf"{_BELOW} ?{_HIGH}", False, True),
        (rf"{_UP_TO} ?{_HIGH}", False, False),
        (rf"{_HIGH} (?:and|or|&) (?:under|less|below|younger|fewer|lower)", False, False),
        (rf"{_ABOVE} ?{_LOW}", True, False),
        (rf"{_AT_LEAST} ?{_LOW}", False, False),
        (rf"{_LOW} ?(?:\+|plus|(?:and|or|&) (?:over|more|above|older|up|upwards?|higher|greater))", False, False),
    )
]
_SINGLE = re.compile(rf"(?P<group>|.*[:;!] ?)(?P<only>{_NUMBER})(?P<rest>)")
_SINGLE_AMONG_WORDS = re.compile(rf"(?P<group>|.*[:;!] ?\D*?|\D*? )(?P<only>{_NUMBER})(?P<rest>(?:[,;:]? [^\d]*)?)")
# Words that would change a label's meaning if they were taken for the name of a group.
_UNREAD = re.compile(r"[<>=+]|\b(?:than|under|over|below|above|to|and|or|not|least|most|thousand|billion)\b")
_MONTHS = "jan|ene|gen|feb|fev|mar|mrz|mrt|apr|abr|avr|may|mai|mag|mei|jun|jui|giu|jul|lug|aug|ago|aou|sep|set|oct|out|okt|ott|nov|dec|dez|dic"  # noqa: E501
_DATE = re.compile(
    rf"\d\d?[-./] ?(?:{_MONTHS})[a-z]?\.?|(?:{_MONTHS})[a-z]?[-./ ]+\d\d|\d+([-./])\d\d?\1\d+(?: [\d:]+)?"
)
_WITH_A_YEAR = re.compile(
    r"(?P<year>(?:19|20)\d\d)[\s_,:-]+(?P<label>.+)|(?P<other>.+?)[\s_,(-]+(?P<late>(?:19|20)\d\d)\)?"
)


@dataclass(frozen=True)
class Band:
    """A label's own numbers; an open end is infinite."""

    label: str
    low: float
    high: float
    above_low: bool = False  # the lower number is itself outside the band
    below_high: bool = False
    step: float = 1  # the last decimal place of the upper number
    group: str = ""  # the label's other words, such as "females"
    numerals: tuple[str, ...] = ()
    stands_for: str = ""  # of a bare number: one of the choices of labels_are, if the user made one
    runs_from: str = ""  # over running totals: "above" for a label such as "10 and over", "below" for "under 10"

    @property
    def is_single(self) -> bool:
        return self.low == self.high

    @property
    def ends(self) -> tuple[float, float]:
        return self.low, self.high


def is_date(label: str) -> bool:
    return bool(_DATE.fullmatch(words.folded(label[:40]))) and not readings(label)


def is_a_date_serial(label: str) -> bool:
    """Whether it is how a spreadsheet stores a day from 1982 to 2064."""
    return len(label) == 5 and label.isdecimal() and 30_000 < int(label) < 60_000


@lru_cache(maxsize=20_000)
def parse_band(label: str, decimal: str | None = None) -> Band | None:
    """The band that a label names, or None."""
    if len(label) > _LONGEST or is_date(label):
        return None
    if words.means(label, "zero"):
        return Band(label, 0, 0)
    if label.lower() in ("inf", "+inf", "infinity", "∞"):  # the last of some bands' ends
        return Band(label, math.inf, math.inf)
    return _reworded_band(label, decimal) or _band_as_written(label, decimal)


def plain_band(label: str, decimal: str | None) -> Band | None:
    """The band of a label that needs no rewording, as release 0.1.0 read it."""
    band, other = _band_as_written(label, decimal), parse_band(label, decimal)
    if band and other and re.search(r"\d", band.group) and band.ends != other.ends:
        return None  # "120 < h ≤ 130" is not the band "≤ 130" of a group "120 < h"
    return other if label.casefold() in ("none", "zero", "nil") else band


def _band_as_written(label: str, decimal: str | None) -> Band | None:
    text = without_footnotes(label[:_LONGEST].casefold().translate(SYMBOLS).replace("_", " "))
    return _band(label, " ".join(_FILLER.sub(" ", text).split()).rstrip(":"), decimal, _SINGLE)


def _reworded_band(label: str, decimal: str | None) -> Band | None:
    dated = _WITH_A_YEAR.fullmatch(label)
    if dated:  # "pop_0_4_2020"
        band = _band(label, reworded(dated["label"] or dated["other"]), decimal, _SINGLE)
        if band and not band.is_single and all(abs(end) < 1000 or math.isinf(end) for end in band.ends):
            whole = _band(label, reworded(label), decimal, _SINGLE)
            return whole or replace(band, group=f"{band.group} {dated['year'] or dated['late']}".strip())
    band = _band(label, reworded(label), decimal, _SINGLE_AMONG_WORDS)
    is_an_ordinal = band and band.is_single and re.search(r"\d(?:st|nd|rd|th|º|ª)", label)
    return None if is_an_ordinal else band


def _band(label: str, text: str, decimal: str | None, single: re.Pattern[str]) -> Band | None:
    if not re.search(r"\d", text):
        return None
    for form, above_low, below_high in _FORMS:
        found = form.fullmatch(text)
        if found and _can_name_a_group(found):
            first, second = (found.groupdict().get(end) for end in ("low", "high"))
            low = _value(first, decimal)[0] if first else -math.inf
            high, step = _value(second, decimal) if second else (math.inf, 0)
            if first and second and _scale(first) == 1 and low * _scale(second) < high:  # "10-20k"
                low *= _scale(second)
            group = (found["group"] + found["rest"]).strip(" :;!,-")
            numerals = tuple(_digits(each) for each in (first, second) if each)
            return Band(label, low, high, above_low, below_high, step, group, numerals) if low < high else None
    found = single.fullmatch(text)
    if not found or (single is not _SINGLE and not _can_name_a_group(found)):
        return None
    value, step = _value(found["only"], decimal)
    if math.isnan(value):
        return None
    group = (found["group"] + found["rest"]).strip(" :;!,-")
    step = max(step, 1) if value.is_integer() else step  # 1.0, 2.0 and 3.0 are whole numbers too
    return Band(label, value, value, step=step, group=group, numerals=(_digits(found["only"]),))


def _can_name_a_group(found: re.Match[str]) -> bool:
    return not _UNREAD.search(" ".join([found["rest"], *found["group"].split()[-1:]]))


def _scale(text: str) -> float:
    return 1e6 if text.endswith("million") else 1e3 if text.endswith("k") else 1


def _digits(text: str) -> str:
    return text.removesuffix("k").removesuffix(" million")


def _value(text: str, decimal: str | None) -> tuple[float, float]:
    """The number, and the size of its last place."""
    digits, scale = _digits(text), _scale(text)
    values = readings(digits)
    mark = decimal if decimal in values else next(iter(values), None)
    if mark is None or not abs(values[mark]) < 1e40:
        return math.nan, 0
    return values[mark] * scale, scale * 10.0 ** -len(digits.partition(mark)[2])
