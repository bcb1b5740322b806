"""The reasons for which a frequency table's numbers are set aside, and the role of a label that is no band."""

import re
from collections.abc import Sequence

from .. import words
from ..grid.cells import is_year
from ..plan import Verdict
from .labels import is_date

TOTAL = Verdict("total", "a total")
SUBTOTAL = Verdict("total", "a sum of finer bands")
OVERLAP = Verdict("ignored", "overlaps the bands that are used")
ALONE = Verdict("ignored", "belongs to no whole set of bands")
MARGIN = Verdict("ignored", "a margin of error")
PERCENTAGES = Verdict("ignored", "the counts again, as percentages")
NO_COUNT = Verdict("ignored", "not a count")
UNKNOWN = Verdict("ignored", "counts whose value is not known")
NO_BAND = Verdict("ignored", "not a band")
UNREAD = Verdict("ignored", "a label that cannot be read")


def is_a_date_serial(label: str) -> bool:
    """Whether it is how a spreadsheet stores a day from 1982 to 2064."""
    return len(label) == 5 and label.isdecimal() and 30_000 < int(label) < 60_000


def judge(label: str, beside_a_band: bool) -> Verdict:
    """Why the numbers under a label that is no band are set aside."""
    if words.is_margin(label):
        return MARGIN
    if words.mentions(label, "statistic", "cumulative", "code") or words.means(label, "description", "time"):
        return NO_COUNT
    if words.mentions(label, "unknown"):
        return UNKNOWN
    last_part = re.split(r"!!|: - ", label)[-1]
    bare = re.sub(r"\[[^\]]*\]|\(\d\)|\d\)$|'000", "", last_part)
    has_a_number = is_date(label) or not all(map(is_year, re.findall(r"\d+", bare)))
    if words.is_percent(label) and not has_a_number:
        return PERCENTAGES
    if is_a_date_serial(label):
        return UNREAD
    if has_a_number and beside_a_band and not words.means(re.sub(r"[\d,]", "", label), "total"):
        return UNREAD
    if words.mentions(last_part, "total") or label == "_T":
        return TOTAL
    return NO_COUNT if words.mentions(label, "description") and not beside_a_band else NO_BAND


def judge_all(labels: Sequence[str], is_band: Sequence[bool]) -> list[Verdict | None]:
    """A verdict on each label, in the table's order. None is for a band that holds counts."""
    derived = [words.is_margin(label) or words.mentions(label, "statistic", "cumulative") for label in labels]
    all_derived = all(each for each, band in zip(derived, is_band, strict=True) if band)
    verdicts: list[Verdict | None] = []
    for index, label in enumerate(labels):
        if not is_band[index]:
            verdicts.append(judge(label, any(is_band[max(index - 1, 0) : index + 2])))
        elif words.is_margin(label):
            verdicts.append(MARGIN)
        else:
            verdicts.append(NO_COUNT if derived[index] and not all_derived else None)
    return verdicts
