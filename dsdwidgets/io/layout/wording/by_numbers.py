"""What labels that cannot be read probably mean, going by their numbers alone.

These are only offered in messages, for the user to confirm. No table is ever built on them unasked.
"""

import datetime
import itertools
import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence

from ....advice import correctable
from ....errors import TO_FILL_IN, DataError
from ....text import exact
from ...grid.cells import is_year, readings
from . import words
from .labels import Band, is_a_date_serial, is_date, parse_band

_NUMERAL = re.compile(r"(?:(?<![^\s(\[])(?<!\d )[-−])?(?:\d{1,3}(?: \d{3})+(?!\d)|\d+(?:[.,]\d+)*)")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def unread_labels(fault: str, unread: Sequence[str], labels: Sequence[str]) -> DataError:
    """The refusal of some of a table's labels, with the meanings that they probably have."""
    dates = [label for label in labels if is_date(label) or is_a_date_serial(label)]
    others = [label for label in labels if label not in dates]
    likely = likely_bands(others) | _undated(dates, others)
    meanings = {label: likely.get(label, TO_FILL_IN) for label in unread}
    if unread[0] in dates:
        what = f"a label such as {likely[unread[0]]!r}" if unread[0].isdecimal() and unread[0] in likely else "it"
        fault += f" A spreadsheet has probably turned {what} into a date."
    if TO_FILL_IN in meanings.values():
        return correctable(fault, "To say what it means, such as '5 to 9', 'under 5' or '65+'", meanings=meanings)
    return correctable(fault, f"If {unread[0]!r} means {meanings[unread[0]]}", meanings=meanings)


def _behind_date(label: str) -> set[tuple[int, int]]:
    """The ranges that a spreadsheet could have turned into this date. 1 October 2014 may be 1-10 or 10-14."""
    if is_a_date_serial(label):
        label = str(datetime.date(1899, 12, 30) + datetime.timedelta(int(label)))
    numbers = [int(each) for each in re.findall(r"\d+", label[:40])][:3]
    numbers += [number for number, month in enumerate(_MONTHS, 1) if month in label.lower()]
    year = numbers.pop(0 if numbers[0] > 1000 else 2) % 100 if len(numbers) > 2 else 0
    pairs = [numbers, *([[max(numbers), year]] if 1 in numbers and year > max(numbers) else [])]
    return {(min(pair), max(pair)) for pair in pairs if len(set(pair)) == 2}


def _undated(dates: list[str], others: list[str]) -> dict[str, str]:
    """For each date, the one range that it could have been and that overlaps no other label."""
    taken, found = {band.ends for band in map(parse_band, others) if band}, {}
    for label in sorted(dates, key=lambda each: len(_behind_date(each))):
        free = [
            ends for ends in _behind_date(label) if not any(ends[0] < high and low < ends[1] for low, high in taken)
        ]
        if len(free) == 1:
            found[label], taken = "{}-{}".format(*free[0]), taken | {*free}
    return found


def likely_bands(labels: Sequence[str]) -> dict[str, str]:
    """A band in plain words for each label that has a number. Empty unless those bands make sense together."""
    numbered = [label for label in labels if len(label) <= 300 and _NUMERAL.search(label)]
    shared = set.intersection(*(set(label.split()) for label in numbered)) if len(numbered) > 2 else set()
    dates = {word for word in shared if _NUMERAL.search(word)}  # a number that is in every label is no bound
    parts = {label: _split(" ".join(word for word in label.split() if word not in dates)) for label in numbered}
    parts = {label: (year, text) for label, (year, text) in parts.items() if _NUMERAL.search(text)}
    # If bands come again, the labels are in sets: by their years, or also by their first words, such as Men and Women.
    years = {label: year for label, (year, _) in parts.items()}
    starts = {
        label: f"{_NUMERAL.split(text)[0].strip(' ,:;_-')} {year}".strip() for label, (year, text) in parts.items()
    }
    for name_of in (dict.fromkeys(parts, ""), years, starts):
        meanings: dict[str, str] = {}
        for name in dict.fromkeys(name_of.values()):
            bands = _one_set({label: text for label, (_, text) in parts.items() if name_of[label] == name})
            meanings |= {label: f"{name}: {band}" if name else band for label, band in bands.items()}
        if len(set(meanings.values())) == len(meanings):
            return meanings
    return {}


def _split(label: str) -> tuple[str, str]:
    """A label's year, if it has one beside smaller numbers, and the rest of it."""
    text = unicodedata.normalize("NFKC", label)
    years = [found for found in _NUMERAL.finditer(text) if is_year(found[0])]
    others = [value for value in _numbers(text) if value < 1800]
    is_a_bound = len(_numbers(text)) == 2 and re.search(r"\d ?[-–~] ?\d{4}\b|\d{4} ?[-–~] ?\d", text)
    if len(years) != 1 or is_a_bound or not (others or words.mentions(text, "total", "unknown")):
        return "", text
    return years[0][0], (text[: years[0].start()] + text[years[0].end() :]).strip(" ,:;_-")


def _numbers(text: str) -> tuple[float, ...]:
    return tuple(next(iter(readings(each).values()), math.nan) for each in _NUMERAL.findall(text))


def _one_set(texts: dict[str, str]) -> dict[str, str]:
    """Two numbers are a range. A lone number at either end of the ranges is an open band."""
    numbers = {label: _numbers(text) for label, text in texts.items()}
    ranges = sorted(each for each in numbers.values() if len(each) == 2 and each[0] < each[1])
    singles = sorted(each[0] for each in numbers.values() if len(each) == 1)
    counts_up = len(singles) > 2 and all(high - low == 1 for low, high in itertools.pairwise(singles))
    # A word that is not understood, such as one for thousands, leaves a gap between the ranges.
    has_gaps = any(second[0] > first[1] + 1 for first, second in itertools.pairwise(ranges))
    are_worded_alike = len({_NUMERAL.sub("", texts[label]) for label in texts if numbers[label] in ranges}) < 2
    if not (ranges or counts_up) or len(ranges) + len(singles) < 2 or (has_gaps and not are_worded_alike):
        return {}
    every = [*singles, *itertools.chain(*ranges)]
    share_edges = any(first[1] == second[0] for first, second in itertools.pairwise(ranges))
    wordings = Counter(_NUMERAL.sub("", texts[label]) for label, each in numbers.items() if len(each) == 1)
    meanings = {}
    for label, text in texts.items():
        numerals, band = _NUMERAL.findall(text), parse_band(text)
        if band and not band.is_single and len(band.numerals) == len(numerals):
            meanings[label] = in_words(band)
        elif numbers[label] in ranges:
            meanings[label] = " to ".join(numerals)
        elif len(numerals) == 1:
            (value,), is_like_others = numbers[label], wordings[_NUMERAL.sub("", text)] > 1
            is_an_edge = every.count(value) > 1
            if value == max(every) and not is_like_others:
                is_past_it = is_an_edge and not share_edges
                meanings[label] = f"over {numerals[0]}" if is_past_it else f"{numerals[0]} or more"
            elif value == min(every) and value > 0 and not is_like_others:
                meanings[label] = f"under {numerals[0]}" if is_an_edge else f"up to {numerals[0]}"
            elif {value - 1, value + 1} & set(every):
                meanings[label] = numerals[0]
    return meanings


def in_words(band: Band) -> str:
    low, high = exact(band.low), exact(band.high)
    if band.is_single:
        return {"starts": "from ", "ends": "up to ", "midpoints": "around "}.get(band.stands_for, "") + low
    if math.isinf(band.high):
        return f"over {low}" if band.above_low else f"{low} or more"
    if math.isinf(band.low):
        return f"under {high}" if band.below_high else f"up to {high}"
    return f"{'over ' if band.above_low else ''}{low} to {'under ' if band.below_high else ''}{high}"


def likely_quantiles(labels: Sequence[str]) -> dict[str, str]:
    """For labels that differ only in a number, as D10, D50 and D90 do, the percentiles that they probably are."""
    sets = defaultdict[str, dict[str, float]](dict)
    for label in labels:
        if found := list(re.finditer(r"\d+(?:[.,_]\d+)?", label[:200])):
            level = min(found, key=lambda each: (is_year(each[0][:4]), -each.start()))  # the last that is no year
            rest = label[: level.start()] + " " + label[level.end() :]
            sets[rest][label] = float(re.sub("[,_]", ".", level[0]))
    levels = {rest: _percents(numbers) for rest, numbers in sets.items()}
    levels = {rest: percents for rest, percents in levels.items() if percents}
    pieces = {rest: re.findall(r"[^\W_]+", rest) for rest in levels}
    meanings: dict[str, str] = {}
    for rest, percents in levels.items():
        own_words = [word for word in pieces[rest] if not all(word in others for others in pieces.values())]
        meanings |= {label: " ".join([*own_words, f"p{percent:g}"]) for label, percent in percents.items()}
    return meanings


def _percents(numbers: dict[str, float]) -> dict[str, float]:
    values = sorted(numbers.values())
    if len(values) < 2 or values[-1] > 100:
        return {}
    if values == list(range(1, len(values) + 1)):  # quartiles, quintiles or deciles, or else only numbered
        scale = 100 / (len(values) + 1) if len(values) in (3, 4, 9) else 0
    else:
        scale = 100 if values[-1] <= 1 else 1
    return {label: number * scale for label, number in numbers.items()} if scale else {}
