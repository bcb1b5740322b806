"""What a table's labels mean together. Its neighbours decide "2021", "No cars", "15.000" and "Y_OPEN"."""

import itertools
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...errors import DataError, option
from ...text import listing
from .. import words
from ..grid.cells import Kind, Native, readings
from ..grid.numerals import doubt_about, shown_mark
from ..plan import Plan
from .labels import Band, parse_band

MAX_BANDS = 1_000
_OPEN = re.compile(r"y[ _]?open|open-ended(?: age)?(?: class)?", re.IGNORECASE)
_ROUND_THOUSANDS = re.compile(r"[.,](?:000|001|999|500|501|499)$")


def read_labels(plan: Plan, labels: Iterable[str], mark: str | None = None) -> dict[str, Band]:
    """The band of each label that names one."""
    texts = list(dict.fromkeys(labels))
    bands = _parsed(plan, texts, mark, reword=False)
    if not all(band.is_plain for band in bands.values()):  # one treatment, so that the groups' names agree
        bands = _parsed(plan, texts, mark, reword=True)
    return _with_zeros(_with_starts(bands), texts)


def _parsed(plan: Plan, texts: list[str], mark: str | None, reword: bool) -> dict[str, Band]:
    bands = {}
    for text in texts:
        meaning = plan.meant(text)
        band = parse_band(meaning, "." if isinstance(meaning, Native) else mark, reword)
        if band:
            bands[text] = replace(band, label=text, is_plain=band.is_plain and meaning is text)
    strays = _strays(list(bands.values())) - plan.choices.meanings.keys()
    return {text: band for text, band in bands.items() if text not in strays}


def _stems(band: Band) -> frozenset[str]:
    return frozenset(word.rstrip("s")[:5] for word in re.findall(r"\w+", band.group))


def _strays(bands: list[Band]) -> set[str]:
    """Labels that hold one number and are no band, such as "2021", "Id2" or "Ward 3"."""
    singles = [band for band in bands if band.is_single]
    if not singles:
        return set()
    ranges = [band for band in bands if not band.is_single]
    of_ranges = {_stems(parse_band(band.label, None, True) or band) for band in ranges}
    wordings = [_stems(band) for band in singles]
    ends = {end for band in ranges for end in band.ends}
    values = {band.low for band in singles}

    def belongs(band: Band) -> bool:
        if band.is_plain or not band.group:
            return True
        return any(_stems(band) <= each for each in of_ranges) if ranges else wordings.count(_stems(band)) > 1

    def touches(band: Band) -> bool:
        near = max(band.step, 1) * (1 + 1e-9)
        return any(0 < abs(band.low - value) <= near for value in values) or any(
            abs(band.low - end) <= near for end in ends
        )

    def may_stand_alone(band: Band) -> bool:
        if not band.numerals:  # "None"
            return True
        return len(values) > len(ends) and (band.low < 1000 or not ranges or band.low < max(ends - {math.inf}))

    return {band.label for band in singles if not (belongs(band) and (touches(band) or may_stand_alone(band)))}


def _with_starts(bands: dict[str, Band]) -> dict[str, Band]:
    """In 0, 5, 10 … 80, 85+ each number is where a band starts."""
    starts = sorted({band.low for band in bands.values()})
    ranges = {band.ends for band in bands.values() if not band.is_single}
    gaps = [following - start for start, following in itertools.pairwise(starts)]
    if len(gaps) < 3 or ranges != {(starts[-1], math.inf)} or len(set(gaps[2:])) > 1 or gaps[-1] <= 1:
        return bands
    following = dict(itertools.pairwise(starts))
    return {
        text: replace(band, high=following[band.low], below_high=True, is_plain=False) if band.is_single else band
        for text, band in bands.items()
    }


def _with_zeros(bands: dict[str, Band], texts: list[str]) -> dict[str, Band]:
    """Reads "No unpaid care" as 0, and starts a band such as "19 hours or less" above it."""
    if not bands:
        return bands
    lowest = min(bands.values(), key=lambda band: (band.low, band.high))
    vocabulary = {word[:3] for text in bands for word in re.findall(r"[^\W\d]{3,}", words.folded(text))}
    for text in texts:
        if text not in bands and lowest.high > 0 and _says_none(text, vocabulary):
            like = max(bands.values(), key=lambda band: (_shared_start(band.label, text), band is lowest))
            bands[text] = Band(text, 0, 0, group=like.group, is_plain=False)
    if any(band.ends == (0, 0) for band in bands.values()):
        for text, band in bands.items():
            inside = (other for other in bands.values() if other.low > 0 and other.high <= band.high)
            if band.low == -math.inf and band.high > 0 and not any(inside):
                bands[text] = replace(band, low=0, above_low=True, is_plain=False)
    return bands


def _shared_start(first: str, second: str) -> int:
    return sum(1 for _ in itertools.takewhile(lambda pair: pair[0] == pair[1], zip(first, second, strict=False)))


def _says_none(label: str, vocabulary: set[str]) -> bool:
    """True of "No cars" if the other labels count cars, but not of "No answer" or "No fixed abode"."""
    text = words.folded(label[:300]).rpartition(":")[2].rpartition("!!")[2]
    found = words.pattern("no").search(text)
    if not found or re.search(r"\d", text) or words.mentions(text, "unknown", "total"):
        return False
    thing = text[found.end() :]
    if re.match(r"\.| of\b", thing):  # "No. of cars"
        return False
    counted = {word[:3] for word in re.findall(r"[^\W\d]{3,}", thing)} & (vocabulary - {"and", "mor", "les", "ove"})
    return bool(counted) or words.mentions(thing, "quantity") or thing.strip() in words.measures()


def is_open_ended(label: str) -> bool:
    """Eurostat's last band, which starts wherever each country's other bands stop."""
    return bool(_OPEN.fullmatch(label))


def decimal_mark_of(plan: Plan, labels: Sequence[str]) -> tuple[str | None, str]:
    """The labels' decimal mark, and a warning if it had to be assumed. It settles whether 15.000 is 15 or 15,000."""
    grid = plan.grid
    if grid.decimal:
        return grid.decimal, ""
    under = {mark: read_labels(plan, labels, mark) for mark in ".,"}
    either = [band for bands in under.values() for band in bands.values() if not isinstance(band.label, Native)]
    numerals = [numeral for band in either for numeral in band.numerals]
    doubtful = [numeral for numeral in numerals if len(set(readings(numeral).values())) > 1]
    if not doubtful:
        return None, ""
    if shown := shown_mark(map(readings, numerals)):
        return shown, ""
    meetings = {mark: (len(bands), _meetings(list(bands.values()))) for mark, bands in under.items()}
    if meetings["."] != meetings[","]:
        return max(meetings, key=meetings.__getitem__), ""

    some_numbers = grid.texts_of(grid.codes[:200][grid.kinds[:200] == Kind.NUMBER])
    of_counts = shown_mark(readings(text) for text in some_numbers if text not in under["."])
    is_round = all(map(_ROUND_THOUSANDS.search, doubtful))
    if "," in doubtful[0]:
        return ("," if of_counts == "," and not is_round else "."), ""
    if of_counts == "," or (is_round and grid.delimiter == ";" and not all(band.is_plain for band in either)):
        return ",", ""
    if is_round and not any(re.search(r"[\[\]]", band.label) for band in either):
        mark = of_counts or ","
        return mark, (
            f"In the labels, {doubtful[0]!r} was read as {readings(doubtful[0])[mark]:g}. If it is not, use "
            + option("decimal", "." if mark == "," else ",")
            + "."
        )
    if of_counts or grid.delimiter in (",", None):
        return ".", ""
    raise doubt_about(doubtful[0], f"{grid.name}, band labels")


def _meetings(bands: list[Band]) -> int:
    """How many bands end where another starts."""
    lows = {band.low for band in bands}
    return sum(band.high in lows or round(band.high + band.step, 9) in lows for band in bands if not band.is_single)


def check_one_measure(bands: Iterable[Band]) -> None:
    after_a_number = re.compile(rf"\d ?({words.any_of(words.measures())})")
    labels = {
        words.measures()[found[1]]: band.label
        for band in bands
        for found in after_a_number.finditer(words.folded(re.sub(r"(?<=\d)_[MF]$|[$€£] ?[\d.]+ ?m\b", "", band.label)))
    }
    if len(labels) > 1:
        raise DataError(
            f"The bands {listing(list(dict.fromkeys(labels.values())))} mix {listing(list(labels))}. "
            "Write them in one measure."
        )
