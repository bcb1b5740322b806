"""What every form of table does with its bins: closing open ones, checking their values, and the final notes."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from ...advice import option, options
from ...errors import OpenBandError, WordedText, refusal
from ...histograms.arrays import Bools, Floats, Ints
from ...histograms.column import Column
from ...histograms.open_bands import open_band_note
from ...histograms.table import Table
from ...text import counted, exact, listing, number
from ..findings import Findings, Note, Warn
from ..grid.cells import Kind, Percent
from ..grid.grid import Grid, numbered
from ..grid.numerals import Place
from ..layout.draft import COULD_BE_COUNTS, UNUSED, Draft
from .leftovers import check_columns

_CODE = re.compile(r"-?(?:9{2,}[78]?(?:\.9+)?|9[78]|([2-8])\1{3,})|-[1-9]|-([6-8])\2+|-32768")


def closed(
    ends: Floats, limits: Floats, findings: Findings, why: Callable[[list[int]], str], wrong: Callable[[int, str], str]
) -> Floats:
    """The bins' two rows of `ends`, with the user's `limits` in place of infinite ones.

    `why` says of some bins that they are open, and `wrong` that one cannot end at its limit. Such a bin becomes a
    point, so that the checks can go on.
    """
    is_open = np.isinf(ends)
    result = np.where(is_open, limits, ends)
    findings.used |= {"bounds"} if is_open.any() else set()
    if (lacking := is_open & np.isnan(result)).any():
        low, high = "lowest" if is_open[0].any() else "None", "highest" if is_open[1].any() else "None"
        mend = WordedText(f"as bounds=({low}, {high})", f"as --bounds {low.upper()} {high.upper()}", "under “bounds”")
        fault = why([int(end.argmax()) for end in lacking if end.any()])
        fault += " the file does not say where the values stop. Give that yourself,"
        findings.refuse(refusal(fault, mend, OpenBandError))
    outside = is_open & (result[0] > result[1])
    for end, index in np.argwhere(outside)[:1]:
        findings.refuse(refusal(wrong(index, exact(result[end, index])) + ". Widen it, in", option("bounds")))
    return np.where(lacking | outside, np.nan_to_num(ends[::-1], posinf=0, neginf=0), result)


def note_open_bands(
    names: Sequence[str], units: int, cell: Ints, ends: Floats, weights: Floats, is_open: Bools, findings: Findings
) -> None:
    """Notes each variable that depends much on the bounds that the user gave. A cell is variable × `units` + unit."""
    variable, unit = np.divmod(cell, units)
    for k in [] if findings.obstacles else np.unique(variable[is_open.any(0)]):
        own = variable == k if len(names) > 1 else slice(None)
        if note := open_band_note(names[k], unit[own], ends[:, own], weights[own], is_open[:, own]):
            findings.add(Note.OPEN_BANDS, note=note)


def gaps_closed(lower: Floats, upper: Floats, cell: Ints, highest: float, variable: str, findings: Findings) -> Floats:
    """The upper bounds of bins that are in order. Bins of 0 to 4 and 5 to 9 meet at 5, as such labels do."""
    has_next = cell[1:] == cell[:-1]
    gaps = (lower[1:] - upper[:-1])[has_next]
    if not len(gaps) or not (gaps > 0).all():
        return upper
    edges = np.r_[lower, upper]
    step = next((10.0**-places for places in range(4) if np.allclose(edges, edges.round(places), rtol=0)), np.nan)
    widest = np.max(upper - lower)
    may_be_meant = widest == 0 or (
        widest < 1.5 * step and np.bincount(cell - cell[0]).max() < 3
    )  # points, or 1-2 and 3-4
    if np.mean(np.isclose(gaps, step)) < 0.5 or may_be_meant:
        return upper
    closed_upper = (upper + step).round(12)
    example = f"{exact(lower[0])} to {exact(upper[0])} now runs up to {exact(closed_upper[0])}"
    findings.add(Warn.MADE_TO_MEET, variable=variable, step=exact(step), example=example)
    findings.used |= {"bounds"} if ((upper <= highest) & (highest < closed_upper)).any() else set()
    return np.where(upper <= highest, np.minimum(closed_upper, highest), closed_upper)


def finished(draft: Draft, columns: dict[str, Column], units: Sequence[str], findings: Findings) -> Table:
    """The table, with notes of the numbers that were set aside and of what is missing."""
    grid, set_aside = draft.grid, defaultdict(list)
    for column in draft.columns.having("total", "ignored"):
        if draft.columns[column] != UNUSED and (grid.kinds[draft.data, column] == Kind.NUMBER).any():
            set_aside[draft.columns[column]].append(draft.title(column))
    if doubtful := set_aside.pop(COULD_BE_COUNTS, None):
        findings.add(Warn.COULD_BE_COUNTS, names=doubtful, mend=option("columns"))
    for role, names in set_aside.items():
        findings.add(Note.SET_ASIDE, what=f"the column{'s' * (len(names) > 1)} {listing(names)}", why=role.why)
    for role in dict.fromkeys(role for role, _ in draft.rows.kinds if role.name in ("total", "ignored")):
        rows = draft.rows.positions(role)
        if len(rows := rows[(rows >= draft.header[-1]) & (grid.kinds[rows] == Kind.NUMBER).any(1)]):
            which = listing(draft.labels_in(rows)) or f"from {grid.line_of(rows[0])}"
            findings.add(Note.SET_ASIDE, what=f"{counted(len(rows), grid.line_word)} ({which})", why=role.why)
    for name, each in columns.items():
        if missing := [units[row] for row in np.flatnonzero(each.counts == 0).tolist()]:
            findings.add(Note.MISSING, variable=name, count=len(missing), units=listing(missing, 5))
    check_columns(draft, findings)
    findings.note_unused(draft.options, draft.form)
    return Table(columns, units, notes=findings.worded(Warn, Note))


def check_weights(weights: Floats, cell: Ints, percent: bool, place: Place, findings: Findings) -> None:
    """Warns if proportions miss 1, or percentages 100, by more than their rounding, or by more than 1.5%."""
    owner, first = numbered(cell)
    bins, totals = np.bincount(owner), np.bincount(owner, weights)
    proportions = (np.bincount(owner, weights != weights.round()) > 0) & (np.bincount(owner, weights > 1) == 0)
    # Unlabelled weights are percentages if most of the cells say so by summing to about 100.
    percent = percent or (len(totals) > 2 and bool(np.mean(np.abs(totals - 100) <= 1) > 0.5))
    if not percent and 2 * proportions.sum() <= np.count_nonzero(totals > 1.5):  # small counts among larger ones
        return
    target = np.where(proportions, 1, 100)
    decimals = next((d for d in range(9) if np.allclose(weights, weights.round(d), rtol=1e-12, atol=0)), 9)
    rounding = np.minimum(bins * 0.5 * 10.0**-decimals, 0.015 * target) + 1e-7
    off = np.flatnonzero((proportions | (percent & (totals != 1))) & (np.abs(totals - target) > rounding))
    if off.size:
        worst = off[np.abs(totals / target - 1)[off].argmax()]
        total, where = number(totals[worst]), place(first[worst])
        findings.add(Warn.WEIGHTS_OFF, count=len(off), target=target[worst], total=total, place=where)


def check_percent(grid: Grid, codes: Ints, variable: str, findings: Findings) -> None:
    """The same cell is 10 in CSV and 0.1 in a workbook, so the scale is named."""
    for text in grid.texts_of(np.unique(codes[:1000][codes[:1000] < len(grid.texts)])):
        if isinstance(text, Percent):
            return findings.add(Warn.SHOWN_IN_PERCENT, variable=variable, text=text, shown=float(text) * 100)
        if text.endswith("%"):
            return findings.add(Warn.IN_PERCENT, variable=variable, text=text[:-1].strip())


def check_codes(
    values: Floats, variable: str, findings: Findings, columns_with: Callable[[str], list[str]] | None = None
) -> None:
    """A value such as −999 or −1 is probably a code if it is at one end, and far from the others or oddly common.

    Unless the values are records, `columns_with` gives the columns in which a number is this variable's alone.
    """
    codes, rest = [], values[~np.isnan(values)]
    for extreme in (np.min, np.max):
        while len(rest) and _CODE.fullmatch(exact(value := extreme(rest))):
            codes.append(value)
            rest = rest[rest != value]
    for code in codes if len(rest) else []:
        low, high, count = rest.min(), rest.max(), int((values == code).sum())
        gap, is_large = max(low - code, code - high), len(rest) >= 20
        is_far = gap > high - low and gap > abs(code) / 2 and (abs(code) >= 999 or is_large)
        next_count = int(np.count_nonzero(rest == (low if code < low else high)))
        is_common = not columns_with and is_large and count > max(2 * next_count, 2 if code < 0 else 4)
        # Small negative numbers may be real, as temperatures are. They stand out only if the others are far above 0.
        is_negative = code < 0 <= low and (
            not any(-7 < each < 0 for each in codes) or (len(rest) > 3 and 3 * gap > high)
        )
        if is_far or is_negative or (is_common and (code < 0 <= low or gap > 1)):
            text = exact(code)
            meanings = {column: {text: ""} for column in (columns_with(text) if columns_with else [variable])}
            mend = "use " + options(meanings=meanings) if meanings else "empty its cells in the file"
            findings.add(Warn.MISSING_CODE, variable=variable, code=text, count=count, low=low, high=high, mend=mend)
