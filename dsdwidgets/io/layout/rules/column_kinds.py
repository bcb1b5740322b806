"""What several rules ask of a label or a column: why it is no band, and whether it could name a unit."""

import re
from collections.abc import Sequence

import numpy as np

from ....histograms.arrays import Floats, Ints
from ...grid.cells import Kind, is_year, kind_of
from ...grid.grid import count_distinct
from ..draft import MARGIN, NO_BAND, NO_COUNT, PERCENTAGES, TOTAL, UNKNOWN, UNREAD, Draft, Role
from ..wording import words
from ..wording.labels import is_a_date_serial, is_date


def roles_of_labels(draft: Draft, texts: Sequence[str], is_band: Sequence[bool]) -> list[Role | None]:
    """Why the numbers under each label, in the table's order, are set aside. None is for a band that holds counts."""
    labels = [draft.meant(text) for text in texts]
    derived = [words.is_margin(label) or words.mentions(label, "statistic", "cumulative") for label in labels]
    all_derived = all(each for each, band in zip(derived, is_band, strict=True) if band)
    roles: list[Role | None] = []
    for index, label in enumerate(labels):
        if draft.is_said_to_be_missing(texts[index]):
            roles.append(UNKNOWN)
        elif words.is_margin(label):
            roles.append(MARGIN)
        elif is_band[index]:
            roles.append(NO_COUNT if derived[index] and not all_derived else None)
        else:
            roles.append(_why_no_band(label, beside_a_band=any(is_band[max(index - 1, 0) : index + 2])))
    return roles


def _why_no_band(label: str, beside_a_band: bool) -> Role:
    is_a_date = re.fullmatch(r"\D+\(.*\)", label) and words.mentions(label.partition("(")[0], "time")  # (1 July)
    describes = is_a_date or words.means(label, "description", "time", "summary")
    if describes or words.mentions(label, "statistic", "average", "cumulative", "code"):
        return NO_COUNT
    if words.mentions(label, "unknown"):
        return UNKNOWN
    last_part = re.split(r"!!|: - ", label)[-1]
    bare = re.sub(r"\[[^\]]*\]|\(\d\)|\d\)$|'000", "", last_part)
    has_a_number = is_date(label) or not all(map(is_year, re.findall(r"\d+", bare)))
    if words.is_percent(label) and not has_a_number:
        return PERCENTAGES
    is_a_numbered_total = words.means(re.sub(r"[\d,]", "", label), "total")
    if is_a_date_serial(label) or (has_a_number and beside_a_band and not is_a_numbered_total):
        return UNREAD
    if words.mentions(last_part, "total") or label == "_T":
        return TOTAL
    return NO_COUNT if words.mentions(label, "description") and not beside_a_band else NO_BAND


def rows_of_other_measures(draft: Draft) -> None:
    for column in draft.columns.guessed("ignored"):
        texts = draft.grid.distinct(column, draft.data) if len(draft.sample(column)) <= 4 else []
        others = {text: MARGIN for text in texts if words.is_margin(text)}
        others |= {text: PERCENTAGES for text in texts if text == "%" or words.means(text, "percent")}
        rest = [text for text in texts if text not in others]
        if rest and all(words.means(text, "measure") for text in rest):
            for text, role in others.items():
                draft.rows.give(draft.data[draft.grid.where(draft.cells(column), text.__eq__)], role)


def is_code(draft: Draft, column: int) -> bool:
    name, sample = draft.names[column], draft.sample(column)[:50]
    looks_coded = all(re.fullmatch(r"\S*\d\S*|[A-Z_]{1,3}", text) for text in sample)
    return words.mentions(name, "code") or (looks_coded and not words.mentions(name, "time"))


def is_measurement(draft: Draft, column: int) -> bool:
    """Of a column that describes the units: years and codes may name one, but its population or median may not."""
    name, texts = draft.names[column], draft.sample(column)
    if Kind.WORDS in map(kind_of, texts) or words.mentions(name, "code") or not texts:
        return False
    if words.mentions(name, "statistic", "time") or all(map(is_year, texts)):
        return words.mentions(name, "statistic")
    of_amounts = ("count", "total", "percent", "description", "observed")
    is_named_so = words.mentions(name, *of_amounts) or words.means(name, "measure")
    lengths = set(map(len, texts))  # codes have one length, or are small
    return is_named_so or any("." in text or "," in text for text in texts) or (len(lengths) > 1 and min(lengths) > 3)


@np.errstate(over="ignore", invalid="ignore")  # a scale that overflows matches nothing
def is_running_sum(totals: Floats, parts: Floats) -> bool:
    """Whether `totals` adds up `parts` from row to row, starting again for each unit, but for rounding."""
    totals, parts = np.nan_to_num(totals), np.nan_to_num(parts)
    if len(totals) < 2 or not parts.any() or not totals.any():
        return False
    for scale in (1, totals[0] / parts[0] if parts[0] else 1):  # the totals may be in percent
        tolerance = 0.011 * totals.max() if (totals % 1).any() else 0
        starts = np.abs(totals - scale * parts) <= tolerance
        follows = np.r_[False, np.abs(np.diff(totals) - scale * parts[1:]) <= tolerance]
        if (starts | follows).all() and np.count_nonzero(follows & ~starts) >= max(2, len(totals) / 3):
            return True
    return False


def least_needed(parts: dict[int, Ints], order: Sequence[int], *always: Ints) -> list[int]:
    """The columns that are left when each in `order` is dropped if the others tell as many rows apart."""
    kept, most = dict(parts), count_distinct(*always, *parts.values())
    for column in order:
        rest = {other: codes for other, codes in kept.items() if other != column}
        if count_distinct(*always, *rest.values()) == most:
            kept = rest
    return sorted(kept)
