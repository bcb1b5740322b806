"""Numbers that stand where counts do, but are densities, ratios or running totals."""

import itertools
from collections.abc import Sequence

import numpy as np

from ...advice import CUMULATIVE, correctable, option, options
from ...histograms.arrays import Bools, Floats, Ints
from ...text import listing
from ..findings import Findings, Warn
from ..layout.counts import Counts
from ..layout.draft import OVERLAP, SAMPLE, Draft, Shape
from ..layout.rules.column_kinds import is_running_sum
from ..layout.wording import words

_MOST_COLUMNS_TO_COMPARE = 12
_ENDS = "the ends of the bands"


def weights_from_densities(
    values: Floats, widths: Floats, cell: Ints, is_named: Bools, variable: str, findings: Findings
) -> Floats:
    """The bins' weights. A value is a density if it `is_named` so, or if only the areas of each cell add up to 1."""
    if not len(values) or not (widths > 0).all():
        return values
    if not is_named.any():
        sums, areas = (np.bincount(cell, each)[cell] for each in (values, values * widths))
        if not np.allclose(areas, 1, rtol=0.02) or np.isclose(sums, 1, rtol=0.02).any() or not (values % 1).any():
            return values
        is_named = np.ones(len(values), bool)
    if not _are_unequal(widths[is_named], cell[is_named]):
        return values
    findings.add(Warn.DENSITIES, variable=variable)
    return np.where(is_named, values * widths, values)


def _are_unequal(widths: Floats, cell: Ints) -> bool:
    return bool((~np.isclose(widths[1:], widths[:-1]) & (cell[1:] == cell[:-1])).any())


def density_columns(draft: Draft) -> list[int]:
    """The columns of counts that are named as densities. Across the top, "Density" may be what the bands measure."""
    columns = [] if draft.shape is Shape.ACROSS else draft.columns.guessed("count")
    return [i for i in columns if any(map(words.is_density, draft.names[i].split(" / ")))]


def check_hints_of_densities(draft: Draft, values: Floats, widths: Floats, cell: Ints, findings: Findings) -> None:
    """Warns if a title, a header or a row speaks of densities, though the numbers were taken for counts."""
    if findings.has(Warn.DENSITIES) or not _are_unequal(widths, cell):
        return
    grid, counts = draft.grid, draft.columns.having("count")
    above = grid.texts_of(grid.codes[: draft.header[-1] + 1][-20:].ravel())
    over_counts = grid.texts_of(grid.codes[draft.header][:, counts].ravel())
    describing = draft.columns.having("unit", "variable", "ignored")[:20]
    beside = grid.texts_of(np.unique(grid.codes[draft.data[:20]][:, describing]))
    hints = [text for text in dict.fromkeys(above + beside) if words.mentions(text, "frequency_density")]
    hints += filter(words.is_density, beside)
    if draft.shape is not Shape.ACROSS or (values % 1).any():
        hints += [text for text in over_counts if words.mentions(text, "density")]
    if hints:
        findings.add(Warn.MAY_BE_DENSITIES, text=hints[0])


def check_running_totals(counts: Counts, findings: Findings) -> None:
    """ "20 and over" inside "10 and over" may be one of a series of running totals, or only a part of that band."""
    used = {counts.band(i).ends: counts.band(i) for i in counts.used}
    left_out = {counts.band(i).ends: counts.band(i) for i in counts.having(OVERLAP)}
    open_bands = [band for band in left_out.values() if np.isinf(band.ends).any()]
    leaves_only_two = len(used) <= 2
    for outer in used.values():
        if any(band is not outer and outer.low <= band.low and band.high <= outer.high for band in used.values()):
            continue  # it only stands in for finer bands, where some unit lacks those
        inside = [band.label for band in open_bands if outer.low <= band.low and band.high <= outer.high]
        if len(inside) > 1 and leaves_only_two:
            fault = f"{counts.grid.name}: the bands {listing(inside)} lie inside {outer.label!r}."
            findings.refuse(correctable(fault, "If the counts are running totals", cumulative=True))
        elif len(inside) > 1 or (inside and leaves_only_two):
            findings.add(Warn.MAY_BE_RUNNING, labels=inside, outer=outer.label, mend=CUMULATIVE)


def check_other_measures(counts: Counts, findings: Findings) -> None:
    """Warns of a column, or a row, that would become a unit or a variable although it holds no counts."""
    draft, values = counts.draft, counts.values[:, counts.used]
    if draft.shape is Shape.ACROSS:
        _check_rows(counts, values[:SAMPLE], findings)
        return
    columns = draft.columns.having("count")
    if len(columns) < 2 or draft.options.columns:
        return
    blocks = {column: block[:SAMPLE] for column, block in zip(columns, np.split(values, len(columns)), strict=True)}
    ends = {i: _ENDS for i in draft.columns.guessed("count") if _are_ends(counts, blocks[i]).all()}
    doubts = _other_measures(draft, blocks) | ends
    doubts = doubts if len(doubts) < len(columns) else ends
    if 0 < len(doubts) < len(columns):
        keys = draft.column_keys()
        kept = [keys[i] for i in columns if i not in doubts]
        can_list = len(kept) <= _MOST_COLUMNS_TO_COMPARE and all(isinstance(key, str) for key in kept)
        mend = options(columns=kept) if can_list else options(roles={keys[i]: "ignored" for i in doubts})
        what = " or ".join(dict.fromkeys(doubts.values()))
        findings.add(Warn.OTHER_MEASURE, names=[draft.title(i) for i in doubts], what=what, mend=mend)


def _are_ends(counts: Counts, values: Floats) -> Bools:
    """For each histogram, whether its numbers are its bands' own lower or upper ends, or one step past those."""
    ends = np.array([(band.low, band.high, band.high + band.step) for band in map(counts.band, counts.used)]).T
    fits = (np.isclose(values[:, known], each[known]).all(1) for each in ends if (known := np.isfinite(each)).sum() > 2)
    return np.any([np.zeros(len(values), bool), *fits], axis=0)


def _check_rows(counts: Counts, values: Floats, findings: Findings) -> None:
    are_ends = _are_ends(counts, values)
    for name in (counts.units[counts.unit[i]] for i in np.flatnonzero(are_ends)[:2] if not are_ends.all()):
        findings.add(
            Warn.OTHER_MEASURE, names=[name], what=_ENDS, mend=option("rows", {name.split(" / ")[-1]: "ignored"})
        )
    has_fractions = (values % 1 > 0).any(1)
    for histogram in [] if has_fractions.all() else np.flatnonzero(has_fractions)[:200].tolist():
        name = counts.units[counts.unit[histogram]] + " / " + counts.variables[counts.variable[histogram]]
        for part in (part for part in name.split(" / ") if words.mentions(part, "rate")):
            findings.add(
                Warn.OTHER_MEASURE, names=[part], what="a ratio or a rate", mend=option("rows", {part: "ignored"})
            )


def _other_measures(draft: Draft, blocks: dict[int, Floats]) -> dict[int, str]:
    """What each column holds, if that is not counts like the others. Each block has a row for each unit."""
    with_fractions = [column for column, block in blocks.items() if (block % 1 > 0).any()]
    sums = np.array([np.nansum(block, 1) for block in blocks.values()])
    are_all_shares = np.allclose(sums, sums[0], rtol=0.02)
    if are_all_shares or 2 * len(with_fractions) > len(blocks) + 1 or len(with_fractions) == len(blocks):
        with_fractions = []  # they do not stand out
    found = {}
    for column in draft.columns.guessed("count"):
        own = blocks[column]
        others = [blocks[i] for i in blocks if i != column] if len(blocks) <= _MOST_COLUMNS_TO_COMPARE else []
        is_named_so = words.mentions(draft.names[column], "rate", "statistic", "average")
        if any(is_running_sum(own.ravel(), other.ravel()) for other in others):
            found[column] = "running totals"
        elif is_named_so or column in with_fractions or _is_a_ratio(own, others):
            found[column] = "a ratio, a rate or a mean"
    return found


def _is_a_ratio(own: Floats, others: Sequence[Floats]) -> bool:
    """Whether it is one column per hundred or per thousand of another, rounded to whole numbers."""
    if len(np.unique(own)) < 3:
        return False
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = (scale * top / bottom for top, bottom in itertools.permutations(others, 2) for scale in (100, 1000))
        return any((np.abs(own - ratio) <= 0.5).all() for ratio in ratios)
