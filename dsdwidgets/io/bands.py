"""`read_bands`: a published frequency table as one histogram for each unit."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..arguments import expect
from ..errors import DataError, warn_about
from ..histograms.arrays import Bools, tidy_bins
from ..histograms.column import Column
from ..histograms.table import Table
from ..text import counted, exact, listing
from .band_labels import band_bounds, check_one_measure, first_overlap, without_subtotals
from .band_layouts import Series, find_layout
from .grid import Grid
from .numerals import parse_numbers
from .records import finished, on_one_scale, weight_warnings
from .source import Source, read_source

Bounds = tuple[float | None, float | None]


def read_bands(
    source: Source,
    variable: str = "x",
    *,
    bounds: Sequence[float | None] | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    labels: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read counts under band labels such as "15-24", which run across the top or down a column.

    `bounds` = (lowest, highest) closes open-ended bands such as "Under 5" and "65+"; either may be None.
    Totals and margins of error are skipped. Several sets of bands, such as for females and males, become
    several variables. `labels` ("across" or "down") and the other options settle what a file leaves
    ambiguous. Raises `DataError`, and no other error, for a file that it cannot use.
    """
    limits = _checked(bounds)
    expect(variable, str, "a name for the variable")
    expect(unit, str | None, "a column's name for unit")

    def parse(grid: Grid) -> tuple[Table, list[str]]:
        layout = find_layout(grid, unit, labels)
        groups = _groups(grid, layout.series)
        names = [variable] if len(groups) == 1 else [f"{variable} ({group})" for group in groups]
        columns = {
            name: _column(grid, name, layout.units, series, limits)
            for name, series in zip(names, groups.values(), strict=True)
        }
        return finished(grid, columns, layout.units), grid.warnings

    table, warnings = read_source(source, parse, sheet, encoding, decimal)
    warn_about(warnings)
    return table


def _checked(bounds: Sequence[float | None] | None) -> Bounds:
    try:
        low, high = (None if end is None else float(end) for end in ((None, None) if bounds is None else bounds))
    except (TypeError, ValueError):
        raise DataError(f"bounds must be two numbers, (lowest, highest), not {bounds!r}.") from None
    return low, high


def _groups(grid: Grid, series: list[Series]) -> dict[str, list[Series]]:
    """The series as sets of bands that do not overlap: one set if that works, else by a name beside them."""
    if len(series) < 2:
        raise DataError(f"{grid.name} has fewer than two bands, once margins of error are left out.")
    check_one_measure([each.band for each in series])
    overlap = None
    for context in (None, *range(len(series[0].contexts))):
        groups = defaultdict(list)
        for each in series:
            groups["" if context is None else each.contexts[context]].append(each)
        kept = {name: _ordered(group) for name, group in groups.items()}
        overlaps = [pair for group in kept.values() if (pair := first_overlap([each.band for each in group]))]
        overlap = overlap or next(iter(overlaps), None)
        if not overlaps and min(map(len, kept.values())) > 1:
            used = {id(each) for group in kept.values() for each in group}
            dropped = [each.band.label for each in series if id(each) not in used]
            grid.notes += [f"Subtotals or stray numbers, so not used: {listing(dropped)}."] * bool(dropped)
            return kept
    if overlap is None:
        raise DataError(f"{grid.name} has fewer than two bands.")
    raise DataError(
        f"{grid.name}: the bands {overlap[0].label!r} and {overlap[1].label!r} overlap. Remove or correct one."
    )


def _ordered(series: list[Series]) -> list[Series]:
    by_band = {id(each.band): each for each in series}
    bands = without_subtotals([each.band for each in series])
    # A number that touches no band, such as a year, is a heading for something else.
    touching = [
        band
        for i, band in enumerate(bands)
        if not band.is_single
        or any(
            abs(band.low - end) <= max(band.step, 1)
            for other in bands[max(i - 1, 0) : i + 2]
            if other is not band
            for end in (other.low, other.high)
        )
    ]
    return [by_band[id(band)] for band in touching]


def _column(grid: Grid, variable: str, units: list[str], series: list[Series], bounds: Bounds) -> Column:
    lows, highs = band_bounds([each.band for each in series], bounds)
    for high, low in zip(highs, lows[1:], strict=False):
        if high < low:
            grid.warnings.append(f"No band covers {exact(high)} to {exact(low)}, so that is a gap in {variable!r}.")

    def place(index: int) -> str:
        row, band = divmod(index, len(series))
        return f"{grid.cell_at(series[band].lines[row], units[row], variable)}, band {series[band].band.label!r}"

    texts = [each.cells[row] for row in range(len(units)) for each in series]
    owner = np.repeat(np.arange(len(units)), len(series))
    counts, percent = on_one_scale(parse_numbers(texts, grid, place), texts, owner)
    percent = percent or all(re.search(r"\(%\)|percent", each.band.label, re.IGNORECASE) for each in series)
    gaps = np.isnan(counts).reshape(len(units), -1)
    partly = [units[row] for row in np.flatnonzero(gaps.any(1) & ~gaps.all(1))]
    if partly:
        grid.warnings.append(
            f"{variable!r} lacks some counts for {counted(len(partly), 'unit')}, and is missing there: "
            f"{listing(partly)}. Write 0 where a band is empty."
        )
    present: Bools = np.asarray(~gaps.any(1) & counts.reshape(gaps.shape).any(1))
    kept = np.flatnonzero(present[owner])
    bins = np.tile(lows, present.sum()), np.tile(highs, present.sum()), counts[kept]
    column = Column(*tidy_bins(present * len(series), *bins, lambda i: place(kept[i])))
    grid.warnings += weight_warnings(counts[kept], owner[kept], percent, lambda i: place(kept[i]))
    return column
