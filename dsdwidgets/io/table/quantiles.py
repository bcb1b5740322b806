"""Histograms from quantiles."""

import numpy as np

from ...advice import correctable, option
from ...errors import TO_FILL_IN, refusal
from ...histograms.arrays import Floats, Ints, tidy_bins
from ...histograms.column import Column
from ...text import exact
from ..findings import Findings, Warn
from ..grid.numerals import Place
from .bins import closed, note_open_bands


def quantile_column(
    cell: Ints,
    level: Floats,
    value: Floats,
    limits: Floats,
    names: list[str],
    units: int,
    place: Place,
    reversed_meanings: dict[str, str],
    findings: Findings,
) -> Column:
    """A histogram for each variable and unit, with a bin between each two of its quantiles."""
    cells = len(names) * units
    value = value.clip(-1e300, 1e300)  # 1e999 is too large, and not open
    known = np.flatnonzero(~np.isnan(value))
    for index in np.flatnonzero(np.isnan(value) & np.isin(cell, cell[known]))[:1]:
        findings.add(Warn.QUANTILES_MISSING, place=place(index))
    known = known[np.lexsort((level[known], cell[known]))]
    known = known[np.diff([cell[known], level[known], value[known]], prepend=-1).any(0)]  # the median may be D5 too
    follows = np.diff(cell[known], prepend=-1, append=-1) == 0
    inner, after = known[follows[1:]], known[follows[:-1]]  # the quantiles that have another after them, and those
    below, above = known[~follows[:-1] & (level[known] > 0)], known[~follows[1:] & (level[known] < 1)]
    for index in after[level[after] == level[inner]][:1]:
        fault = f"{place(index)}: the level {level[index]:g} comes twice."
        findings.refuse(refusal(fault + " Name another column as a unit, or choose rows with", option("where")))
    for before, index in np.c_[inner, after][(value[after] < value[inner]) & (level[after] > level[inner])][:1]:
        fault = f"the quantile at {level[index]:g} is {exact(value[index])}, below the {exact(value[before])} before it"
        fault = f"{place(index)}: {fault}. Quantiles cannot fall. Choose rows with " + option("where") + "."
        if (value[after] > value[inner]).any():
            reversed_meanings = dict.fromkeys(reversed_meanings, TO_FILL_IN)
        findings.refuse(
            correctable(fault, "If the labels mean other levels, such as the share above", meanings=reversed_meanings)
        )

    source = np.r_[below, inner, above]
    lower = np.r_[np.full(len(below), -np.inf), value[inner], value[above]]
    upper = np.r_[value[below], value[after], np.full(len(above), np.inf)]
    weight = np.r_[level[below], level[after] - level[inner], 1 - level[above]].round(14)

    def why(bins: list[int]) -> str:
        lacking = " or ".join("minimum" if i < len(below) else "maximum" for i in bins)
        return f"{place(source[bins].min())}: the quantiles have no {lacking}, so"

    def beyond(i: int, bound: str) -> str:
        return f"{place(source[i])}: the quantile {exact(value[source[i]])} lies beyond the bound {bound}"

    is_open = np.isinf([lower, upper])
    lower, upper = ends = closed(np.array([lower, upper]), limits[:, source], findings, why, beyond)
    order = np.argsort(cell[source], kind="stable")
    if (value[after] < value[inner]).any():
        return Column.of([None] * cells)
    sizes = np.bincount(cell[source], minlength=cells)
    column = Column(*tidy_bins(sizes, lower[order], upper[order], weight[order], lambda i: place(source[order[i]])))
    note_open_bands(names, units, cell[source], ends, weight, is_open, findings)
    return column
