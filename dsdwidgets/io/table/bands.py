"""The table of histograms that a frequency table's draft describes."""

import math
import re

import numpy as np

from ...advice import CUMULATIVE, correctable, option, options
from ...errors import DataError
from ...histograms.arrays import Bools, Floats, Ints, tidy_bins
from ...histograms.column import Column
from ...histograms.table import Table
from ...options import Bounds
from ...text import counted, exact, listing
from ..findings import Findings, Note, Warn
from ..grid.grid import combined, numbered
from ..layout.counts import counts_of
from ..layout.draft import Draft
from ..layout.measures import mixed_measures
from ..layout.sets import BandSet, band_sets
from ..layout.spans import bin_edges
from ..layout.wording.labels import Band
from .bins import check_weights, closed, finished, note_open_bands
from .leftovers import check_words
from .not_counts import (
    check_hints_of_densities,
    check_other_measures,
    check_running_totals,
    density_columns,
    weights_from_densities,
)
from .totals import check_against_totals


def build_bands(draft: Draft, bounds: Bounds, findings: Findings) -> Table:
    counts, variable = counts_of(draft), draft.options.variable
    findings.extend(counts.findings)
    if mixed := mixed_measures(counts):
        findings.refuse(mixed)
    sets, left_over = band_sets(counts)
    if labels := [counts.labels[i].text for i in left_over]:
        raise DataError(f"{draft.grid.name}: the bands {listing(labels)} belong to no whole set. Set them aside.")
    check_running_totals(counts, findings)
    check_against_totals(counts, sets, findings)
    check_other_measures(counts, findings)
    if any(each.has_own_edges for each in sets):
        findings.add(Warn.OWN_EDGES)
    if any(band.stands_for and not band.runs_from for each in sets for band in each.bands):
        findings.used.add("labels_are")
    if doubtful := [label for each in sets for label in each.doubtful_totals]:
        findings.add(Warn.LAST_TOTAL, labels=doubtful)
    if zeros := [band.label for each in sets for band in each.bands if not band.numerals and band.ends == (0, 0)]:
        findings.add(Note.ZEROS, labels=zeros)
    if unlisted := sum(int((each.used & ~each.listed).any(1).sum()) for each in sets):
        findings.add(Note.UNLISTED if draft.options.labels_are in (None, "points") else Warn.UNLISTED, count=unlisted)
    columns, are_several = {}, len(counts.variables) * len(sets) > 1
    for index, own_name in enumerate(counts.variables):
        for bands in sets:
            parts = [own_name if len(counts.variables) > 1 else "", bands.name if len(sets) > 1 else ""]
            name = f"{variable} ({' / '.join(filter(None, parts))})" if are_several else variable
            if name in columns:
                raise DataError(f"{draft.grid.name} has two columns of counts named {own_name!r}. Rename one.")
            check_words(draft, bands.bands_of(np.any(bands.used, axis=0)), bounds.of(name), findings)
            columns[name] = _column(bands, name, np.flatnonzero(counts.variable == index), bounds, findings)
    return finished(draft, columns, counts.units, findings)


def _column(bands: BandSet, name: str, histograms: Ints, bounds: Bounds, findings: Findings) -> Column:
    counts, known = bands.counts, bands.used & ~np.isnan(bands.values)
    partly = [counts.units[i] for i in counts.unit[histograms[(bands.lacking & known.any(1))[histograms]]]]
    if partly and not counts.findings.obstacles:  # or it is only that a count could not be read
        cells = counts.cells[:, bands.labels][bands.used & bands.listed & ~known]
        marks = counts.grid.codes[np.divmod(cells, counts.grid.width)]
        dashes = set(counts.grid.texts_of(np.unique(marks))) & {"-", "–", "—"}
        mend = ", or use " + options(meanings={min(dashes): "0"}) if dashes else ""
        findings.add(Warn.LACKING, variable=name, count=len(partly), units=partly, mend=mend)
    values = np.where(known, bands.values, 0)
    histograms = histograms[~bands.lacking[histograms] & values[histograms].any(1)]
    histograms = histograms[np.argsort(counts.unit[histograms], kind="stable")]
    used, values = bands.used[histograms], values[histograms]
    owner, band = np.nonzero(used)

    def place(index: int) -> str:
        return counts.place(histograms[owner[index]], bands.labels[band[index]])

    # The edges are worked out once for each choice of bands.
    choice, first = numbered(combined(*np.packbits(used, axis=1).T.astype(np.intp)))
    edges = np.zeros((2, len(first), used.shape[1]))
    is_open = np.zeros(edges.shape, bool)
    for index, chain in enumerate(used[first]):
        edges[:, index, chain], is_open[:, index, chain] = _edges(bands.bands_of(chain), name, bounds, findings)
    lower, upper = ends = edges[:, choice[owner], band]
    weights, widths = values[used], upper - lower
    is_named = np.isin(counts.cells.max(1) % counts.grid.width, density_columns(counts.draft))[histograms][owner]
    weights = weights_from_densities(weights, widths, owner, is_named, name, findings)
    check_hints_of_densities(counts.draft, weights, widths, owner, findings)
    column = Column(*tidy_bins(used.sum(1), lower, upper, weights, place))
    note_open_bands([name], len(counts.units), owner, ends, weights, is_open[:, choice[owner], band], findings)
    percent = all(re.search(r"\(%\)|percent", each.label, re.IGNORECASE) for each in bands.bands)
    percent = percent or bool(counts.has_percent_sign[histograms][:, bands.labels].any())
    if len(histograms) and not counts.draft.options.cumulative and _may_be_cumulative(bands, histograms):
        findings.add(Warn.RISING, variable=name, mend=CUMULATIVE)
    elif (percent or not findings.has(Note.TOTALS_AGREE)) and not is_named.any():
        check_weights(weights, owner, percent, place, findings)
    return column.spread(counts.unit[histograms], len(counts.units))


def _may_be_cumulative(bands: BandSet, histograms: Ints) -> bool:
    """Counts that never fall, and that end at the whole or would do that by chance less than once in a hundred."""
    counts, values = bands.counts, bands.values[histograms][:, (bands.used & bands.listed)[histograms].all(0)]
    if values.shape[1] < 3 or (values[:, 1:] < values[:, :-1]).any():
        return False
    totals = [counts.values[histograms, i] for i in counts.having("total")]
    if any(np.allclose(values.sum(1), whole, rtol=0.015) for whole in (1, 100, *totals)):
        return False
    end_at_the_whole = any(np.allclose(values[:, -1], whole, rtol=0.02) for whole in (1, 100, *totals))
    steps = 1 + np.count_nonzero(np.diff(values), axis=1)  # n different counts are in order once in n! times
    is_unlikely = values.shape[1] > 3 and sum(map(math.lgamma, steps + 1)) > math.log(100)
    return bool((end_at_the_whole and steps.max() > 2) or is_unlikely)


def _edges(ordered: list[Band], name: str, bounds: Bounds, findings: Findings) -> tuple[Floats, Bools]:
    """The bands' two rows of ends, and which of those were open."""
    labels, (lows, highs) = [band.label for band in ordered], bin_edges(ordered)
    stands_for = {band.stands_for for band in ordered}
    gaps = [f"{exact(high)} to {exact(low)}" for high, low in zip(highs, lows[1:], strict=False) if high < low]
    if math.inf in lows:
        fault = f"The label {labels[-1]!r} shows that the labels are the ends of bands."
        fault += " If the counts are running totals, you also need " + CUMULATIVE + "."
        raise correctable(fault, "To read them as ends", labels_are="ends")
    if lows == highs and len(lows) > 1 and "points" not in stands_for:
        findings.add(Warn.POINTS, labels=listing(labels, 3), mend=option("labels_are"))
    elif gaps and "points" not in stands_for and not findings.has(Warn.GAP, variable=name):
        more = f", nor {counted(len(gaps) - 3, 'other')}" if len(gaps) > 3 else ""
        mend = " Say what the labels stand for with " + option("labels_are") + "." if ordered[1].is_single else ""
        findings.add(Warn.GAP, gaps=", ".join(gaps[:3]) + more, variable=name, mend=mend)
    steps = np.diff([band.low for band in ordered if band.stands_for == "midpoints"])
    if not np.allclose(steps, steps[:1], rtol=0.01):
        findings.add(Warn.UNEVEN_MIDPOINTS, labels=listing(labels, 3))

    def why(bins: list[int]) -> str:
        which = f"{', '.join(repr(labels[i]) for i in bins)} {'are' if bins[1:] else 'is'} open-ended, and"
        return f"In {name!r}, {which}" if bounds.are_by_name else which

    _keep_within(bounds.of(name), ordered, lows, highs, findings)
    ends, limits = np.array([lows, highs]), np.c_[[*bounds.of(name)]]
    shut = closed(ends, limits, findings, why, lambda i, at: f"The bound {at} lies outside the band {labels[i]!r}")
    return shut, np.isinf(ends)


def _keep_within(
    bounds: tuple[float, float], ordered: list[Band], lows: list[float], highs: list[float], findings: Findings
) -> None:
    """Under the bound 100, "90-100" ends there and not at 101. A band whose own numbers pass a bound stays as it is."""
    (lowest, highest), first, last = bounds, ordered[0], ordered[-1]
    if -math.inf < lows[0] < lowest <= first.low:
        lows[0] = lowest
        findings.used.add("bounds")
    if last.high <= highest < highs[-1] < math.inf:
        highs[-1] = highest
        findings.used.add("bounds")
    for band, low, high in zip(ordered, lows, highs, strict=True):
        for bound in (bound for bound in bounds if -math.inf < low < bound < high < math.inf):
            findings.add(Warn.BEYOND_BOUNDS, label=band.label, low=exact(low), high=exact(high), bound=exact(bound))
