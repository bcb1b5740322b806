"""What a table's labels mean together. Its neighbours decide "2021", "No cars", "15.000" and "Y_OPEN"."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ....advice import option
from ...findings import Findings, Warn
from ...grid.cells import Kind, Native, is_year, readings, shown_mark
from ...grid.numerals import doubt_about
from ..draft import Draft
from . import words
from .labels import Band, parse_band, plain_band

MAX_BANDS = 1_000
_OPEN = re.compile(r"y[ _]?open|open-ended(?: age)?(?: class)?", re.IGNORECASE)
_ROUND_THOUSANDS = re.compile(r"[.,](?:000|001|999|500|501|499)$")


def read_labels(draft: Draft, labels: Iterable[str], mark: str | None) -> dict[str, Band]:
    """The band of each label that names one."""
    marks = {text: "." if isinstance(draft.meant(text), Native) else mark for text in labels}
    found = {text: parse_band(draft.meant(text), marks[text]) for text in marks}
    bands = {text: replace(band, label=text) for text, band in found.items() if band}
    bands = _with_parted_signs(bands)
    given = bands.keys() & draft.meanings.keys()
    for text in _false_bands(list(bands.values()), given, bool(draft.options.labels_are)):
        del bands[text]
    groups = {band.group for text, band in bands.items() if text not in given}
    bands |= {text: replace(bands[text], group=bands[text].group or _own_group(text, groups)) for text in given}
    bands |= {text: plain_band(text, marks[text]) or bands[text] for text in draft.plain_labels & bands.keys()}
    if draft.options.cumulative:
        bands = _running(bands)
    if stands_for := draft.options.labels_are:
        singles = [text for text, band in bands.items() if band.is_single]
        return bands | {text: replace(bands[text], step=0, stands_for=stands_for) for text in singles}
    return _with_zeros(_bare_numbers(bands, given), list(marks), given)


def _with_parted_signs(bands: dict[str, Band]) -> dict[str, Band]:
    """Beside "CHF 400-800", the first word of "Under CHF 400" goes with its number, and is no name of a set."""
    groups = {band.group for band in bands.values() if not band.is_single}
    for text, band in bands.items():
        found = band.is_single and re.fullmatch(r"(.*?)([<>]=?|up to) (.+)", band.group)
        if found and found[1] + found[3] in groups:
            low, high = (band.low, math.inf) if ">" in found[2] else (-math.inf, band.high)
            band = replace(band, low=low, high=high, above_low=found[2] == ">", below_high=found[2] == "<")
            bands[text] = replace(band, group=found[1] + found[3])
    return bands


def _own_group(label: str, groups: set[str]) -> str:
    """The label "Men, oldest" with the meaning "85+" belongs with "Men 0-84"."""
    return max((group for group in sorted(groups) if _is_within(group, words.folded(label))), key=len, default="")


def _false_bands(bands: list[Band], given: set[str], are_bare: bool) -> set[str]:
    """Labels that hold one number and are no band, such as "2021", "Id2" or "Ward 3".

    Labels whose meanings were `given` are none of them, and their wording says nothing about the others.
    """
    singles, ranges = [band for band in bands if band.is_single], [band for band in bands if not band.is_single]
    own_ranges, own_singles = ([band for band in each if band.label not in given] for each in (ranges, singles))
    wordings = Counter(band.group for band in own_ranges or own_singles)
    ends, values = {end for band in ranges for end in band.ends}, {band.low for band in singles}
    own_ends = {end for band in own_ranges for end in band.ends} or ends
    if given and ranges and ends.isdisjoint(value + step for value in values for step in (-1, 0, 1)):
        values = {band.low for band in singles if not all(map(is_year, band.numerals or "0"))}  # other tables' years

    def is_worded_like_the_rest(band: Band) -> bool:
        if not band.group or re.search(r"[:;!] ?[-\d.,]+( years?)?$", band.label):  # "Females: 20"
            return True
        times = sum(count for group, count in wordings.items() if _is_within(band.group, group))
        return times > (0 if own_ranges else 1) or (bool(given) and not own_ranges and touches(band))

    def touches(band: Band) -> bool:
        near = max(band.step, 1) * (1 + 1e-9)
        return any(abs(band.low - other) <= near for other in ends | (values - {band.low}))

    def may_stand_alone(band: Band) -> bool:
        """Among mostly single values. A number beyond all the ranges, and in the thousands, is a year or a date."""
        is_beyond = bool(ranges) and band.low >= max(1000, *(ends - {math.inf}))
        return not band.numerals or ((are_bare or len(values) > len(own_ends)) and not is_beyond)

    kept = [band for band in singles if is_worded_like_the_rest(band) and (may_stand_alone(band) or touches(band))]
    return {band.label for band in own_singles} - {band.label for band in kept}


def _is_within(text: str, other: str) -> bool:
    others = re.findall(r"\w+", other)
    return all(any(words.are_alike(word, each) for each in others) for word in re.findall(r"\w+", text))


def _running(bands: dict[str, Band]) -> dict[str, Band]:
    """Over running totals, "under 5" and "under 10" give the ends of bands, and "5+" and "10+" their starts."""
    ends = {text: band.high for text, band in bands.items() if band.low == -math.inf}
    starts = {text: band.low for text, band in bands.items() if band.high == math.inf}
    end, edges = ("ends", ends) if len(ends) > len(starts) else ("starts", starts)
    if len(set(edges.values())) < 2:
        return bands
    runs_from = "below" if end == "ends" else "above"
    for text, at in edges.items():
        bands[text] = replace(bands[text], low=at, high=at, step=0, stands_for=end, runs_from=runs_from)
    return bands


def _bare_numbers(bands: dict[str, Band], given: set[str]) -> dict[str, Band]:
    """One rule for them all. In 0, 5, 10 … 80, 85+ each starts a band. Otherwise all are as precise as the finest."""
    starts = sorted({band.low for band in bands.values()})
    ranges = {band.ends for band in bands.values() if math.isinf(band.high - band.low) and not band.is_single}
    closed = {band.label for band in bands.values() if 0 < band.high - band.low < math.inf}
    if not closed <= given:
        return bands
    following = dict(itertools.pairwise(starts))
    gaps = [round(high - low, 9) for low, high in following.items()]
    singles = [band for band in bands.values() if band.is_single and not band.runs_from]
    step = min((band.step for band in singles), default=1)
    # The first two gaps may differ from the rest, as in the ages 0, 1, 5, 10.
    are_starts = len(gaps) > 2 and ranges == {(starts[-1], math.inf)} and len(set(gaps[2:])) == 1 and gaps[-1] > step
    if are_starts:
        return bands | {each.label: replace(each, high=following[each.low], below_high=True) for each in singles}
    return bands | {each.label: replace(each, step=step) for each in singles if not closed}


def _with_zeros(bands: dict[str, Band], texts: list[str], given: set[str]) -> dict[str, Band]:
    """Reads "No unpaid care" as 0, and starts a band such as "19 hours or less" above it."""
    if not bands:
        return bands
    lowest = min(bands.values(), key=lambda band: (band.label in given and band.high <= 0, band.ends))
    vocabulary = " ".join(map(words.folded, bands))
    for text in texts:
        if text not in bands and lowest.high > 0 and _says_none(text, vocabulary):
            # It joins the set whose labels begin most like it, as "Men: 1 car" does for "Men: no cars".
            starts = (text[:length] for length in range(len(text), -1, -1))
            like = next(band for start in starts for band in (lowest, *bands.values()) if band.label.startswith(start))
            bands[text] = Band(text, 0, 0, group=like.group)
    if any(band.ends == (0, 0) for band in bands.values()):
        for text, band in bands.items():
            inside = (other for other in bands.values() if other.low > 0 and other.high <= band.high)
            if band.low == -math.inf and band.high > 0 and not any(inside):
                bands[text] = replace(band, low=0, above_low=True)
    return bands


def _says_none(label: str, vocabulary: str) -> bool:
    """True of "No cars" if the other labels count cars, but not of "No answer", "No fixed abode" or "No. of cars"."""
    text = words.folded(label[:300]).rpartition(":")[2].rpartition("!!")[2]
    found = words.pattern("no").search(text)
    if not found or re.search(r"\d", text) or words.mentions(text, "unknown", "total"):
        return False
    thing = text[found.end() :]
    nouns = re.findall(r"\w{3,}", words.pattern("to", "below", "above", "or_more", "or_less").sub(" ", thing))
    is_counted = any(_is_within(noun, " ".join(re.findall(r"\w{3,}", vocabulary))) for noun in nouns)
    is_a_quantity = words.mentions(thing, "quantity") or thing.strip() in words.MEASURES
    return not re.match(r"\.| of\b", thing) and (is_counted or is_a_quantity)


def is_open_ended(label: str) -> bool:
    """Eurostat's last band, which starts wherever each country's other bands stop."""
    return bool(_OPEN.fullmatch(label))


def decimal_mark_of(draft: Draft, labels: Sequence[str], findings: Findings) -> str | None:
    """The labels' decimal mark, which settles whether 15.000 is 15 or 15,000."""
    grid = draft.grid
    if grid.decimal:
        findings.used |= {"decimal" for label in labels if re.search(r"\d[.,]\d", draft.meant(label))}
        return grid.decimal
    under = {mark: read_labels(draft, labels, mark) for mark in ".,"}
    either = [band for bands in under.values() for band in bands.values() if not isinstance(band.label, Native)]
    numerals = [numeral for band in either for numeral in band.numerals]
    doubtful = [numeral for numeral in numerals if len(set(readings(numeral).values())) > 1]
    if not doubtful:
        return None
    if shown := shown_mark(map(readings, numerals)):
        return shown
    meetings = {mark: (len(bands), _meetings(list(bands.values()))) for mark, bands in under.items()}
    if meetings["."] != meetings[","]:
        return max(meetings, key=meetings.__getitem__)

    some_numbers = grid.texts_of(grid.codes[:200][grid.kinds[:200] == Kind.NUMBER])
    of_counts = shown_mark(readings(text) for text in some_numbers if text not in under["."])
    is_round = all(map(_ROUND_THOUSANDS.search, doubtful))
    if "," in doubtful[0]:
        return "," if of_counts == "," and not is_round else "."
    if of_counts == "," or (is_round and words.has_decimal_comma(grid.delimiter, labels)):
        return ","
    if is_round and not any(re.search(r"[\[\]]", band.label) for band in either):
        mark = of_counts or ","
        mend = option("decimal", "." if mark == "," else ",")
        findings.add(Warn.MARK_ASSUMED, text=doubtful[0], value=readings(doubtful[0])[mark], mend=mend)
        return mark
    if not of_counts and grid.delimiter not in (",", None):
        findings.refuse(doubt_about(doubtful[0], f"{grid.name}, band labels"))
    return "."


def bands_among(draft: Draft, labels: Sequence[str]) -> dict[str, Band]:
    """As `read_labels`, with the decimal mark that the labels themselves suggest."""
    return read_labels(draft, labels, decimal_mark_of(draft, labels, Findings()))


def _meetings(bands: list[Band]) -> int:
    """How many bands end where another starts."""
    lows = {band.low for band in bands}
    return sum(band.high in lows or round(band.high + band.step, 9) in lows for band in bands if not band.is_single)
