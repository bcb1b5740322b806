"""The table of histograms that a frequency table's plan describes."""

import re

import numpy as np

from ...errors import DataError
from ...histograms.arrays import Floats, Ints, tidy_bins
from ...histograms.column import Column
from ...histograms.table import Table
from ...text import counted, exact, listing
from ..bins import Bounds, closed, finished, weight_warnings
from ..grid.grid import combined, numbered
from ..plan import Plan, giving_meaning
from .account import account_for, fill_gaps_from_totals
from .sets import BandSet, band_sets
from .spans import bin_edges
from .tally import Tally


def build_bands(plan: Plan, variable: str, bounds: Bounds) -> Table:
    tally, grid = Tally.of(plan), plan.grid
    grid.warnings += tally.remarks
    sets, left_over = band_sets(tally)
    if left_over:
        labels = listing([tally.slots[slot].label for slot in left_over])
        raise DataError(f"{grid.name}: the bands {labels} belong to no whole set of bands. Set them aside.")
    fill_gaps_from_totals(tally, sets)
    account_for(tally, sets)
    _remark_on_labels(tally, sets)
    columns = {}
    for index, own_name in enumerate(tally.variables):
        for bands in sets:
            parts = [own_name if len(tally.variables) > 1 else "", bands.name if len(sets) > 1 else ""]
            several = len(tally.variables) > 1 or len(sets) > 1
            name = f"{variable} ({' / '.join(filter(None, parts))})" if several else variable
            if name in columns:
                raise DataError(f"{grid.name} has two columns of counts named {own_name!r}. Rename one.")
            columns[name] = _column(bands, name, np.flatnonzero(tally.variable == index), bounds)
    return finished(plan, columns, tally.units)


def _remark_on_labels(tally: Tally, sets: list[BandSet]) -> None:
    grid, bands = tally.grid, [band for each in sets for band in each.bands]
    if zeros := [band.label for band in bands if not band.numerals and band.is_single and not band.is_plain]:
        grid.notes.append(f"Read {listing(zeros)} as 0.")
    if unlisted := sum(int((each.used & ~each.listed).any(1).sum()) for each in sets):
        grid.notes.append(
            f"In {counted(unlisted, 'histogram')}, bands that the file does not list were taken as empty."
        )
    if tally.flagged:
        grid.notes.append(f"The flags beside {counted(tally.flagged, 'count')} were not used.")


def _column(bands: BandSet, name: str, series: Ints, bounds: Bounds) -> Column:
    tally, grid = bands.tally, bands.tally.grid
    has_counts = (bands.used & ~np.isnan(bands.counts)).any(1)
    partly = [tally.units[unit] for unit in tally.unit[series[(bands.lacking & has_counts)[series]]]]
    if partly:
        grid.warnings.append(
            f"{name!r} lacks some counts for {counted(len(partly), 'unit')}, and is missing there: "
            f"{listing(partly)}. Write 0 where a band is empty" + _about_dashes(bands) + "."
        )
    counts = np.where(bands.used & ~np.isnan(bands.counts), bands.counts, 0)
    series = series[~bands.lacking[series] & counts[series].any(1)]
    series = series[np.argsort(tally.unit[series], kind="stable")]
    used = bands.used[series]
    lower, upper = _edges(bands, name, series, bounds)
    owner, band = np.nonzero(used)
    weights = counts[series][used]

    def place(index: int) -> str:
        return tally.place(series[owner[index]], bands.slots[band[index]])

    column = Column(*tidy_bins(used.sum(1), lower[used], upper[used], weights, place))
    percent = all(re.search(r"\(%\)|percent", each.label, re.IGNORECASE) for each in bands.bands)
    percent = percent or bool(tally.has_percent_sign[series][:, bands.slots].any())
    grid.warnings += weight_warnings(weights, owner, percent, place)
    return column.spread(tally.unit[series], len(tally.units))


def _about_dashes(bands: BandSet) -> str:
    grid = bands.tally.grid
    cells = bands.tally.cells[:, bands.slots][bands.used & bands.listed & np.isnan(bands.counts)]
    dashes = set(grid.texts_of(np.unique(grid.codes[np.divmod(cells, grid.width)]))) & {"-", "–", "—"}
    return ", or use " + giving_meaning(min(dashes), "0") if dashes else ""


def _edges(bands: BandSet, name: str, series: Ints, bounds: Bounds) -> tuple[Floats, Floats]:
    """Each series' bins' bounds, worked out once for each choice of bands."""
    used = bands.used[series]
    choice, first = numbered(combined(np.packbits(used, axis=1).T.astype(np.intp), len(used)))
    lower, upper = np.zeros((2, len(first), used.shape[1]))
    warnings: list[str] = []
    for index, chain in enumerate(used[first]):
        ordered = [band for band, is_used in zip(bands.bands, chain, strict=True) if is_used]
        lows, highs = bin_edges(ordered)
        gaps = [f"{exact(high)} to {exact(low)}" for high, low in zip(highs, lows[1:], strict=False) if high < low]
        if lows == highs and len(lows) > 1:
            warnings.append(
                f"The labels {listing([band.label for band in ordered], 3)} were read as exact values of {name!r}. If "
                "they are the starts or the middles of bands, write the bands out, as with "
                + giving_meaning(ordered[0].label, f"{exact(lows[0])} to under {exact(lows[1])}")
                + "."
            )
        elif gaps:
            more = f", nor {counted(len(gaps) - 3, 'other')}" if len(gaps) > 3 else ""
            warnings.append(f"No band covers {', '.join(gaps[:3])}{more}, so that is a gap in {name!r}.")
        labels = [repr(band.label) for band in ordered]
        lower[index, chain], upper[index, chain] = closed(np.array(lows), np.array(highs), bounds, labels.__getitem__)
    bands.tally.grid.warnings += list(dict.fromkeys(warnings))[:3]
    return lower[choice], upper[choice]
