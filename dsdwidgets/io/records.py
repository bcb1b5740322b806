"""Bins as text, gathered from any form of file, and the checked table that they make."""

from collections.abc import Callable, Sequence

import numpy as np

from ..errors import DataError
from ..histograms.arrays import Bools, Floats, Ints, tidy_bins
from ..histograms.column import Column
from ..histograms.table import Table
from ..text import counted, listing, number
from .files import MAX_COLUMNS, check_cells
from .grid import Grid
from .numerals import parse_numbers

# line, unit, variable, lower, upper, weight (None for an interval, which has no weight to check)
Record = tuple[int, str, str, str, str, str | None]


def build_table(grid: Grid, records: Sequence[Record], percent: bool = False) -> Table:
    """Units and variables keep the order in which they first appear. A bin with no numbers is a missing cell."""
    lines, unit_names, variable_names, lowers, uppers, weights = zip(*records, strict=True)
    (units, unit), (variables, variable) = _numbered(unit_names), _numbered(variable_names)
    if len(variables) > MAX_COLUMNS:
        raise DataError(f"{grid.name} has {len(variables):,} variables, over the limit of {MAX_COLUMNS:,}.")
    check_cells(grid.name, len(units) * len(variables))

    def place(index: int) -> str:
        index %= len(lines)
        return grid.cell_at(lines[index], unit_names[index], variable_names[index])

    texts = ["1" if weight is None else weight for weight in weights]
    lower, upper, weight = parse_numbers([*lowers, *uppers, *texts], grid, place).reshape(3, -1)
    cell = variable * len(units) + unit
    present = _present(lower, upper, weight, cell, place)
    order = np.flatnonzero(present)[np.lexsort((upper[present], lower[present], cell[present]))]
    weight, marked = on_one_scale(weight, texts, cell)
    counts = np.bincount(cell[order], minlength=len(units) * len(variables))
    cells = Column(*tidy_bins(counts, lower[order], upper[order], weight[order], lambda i: place(order[i]), order))

    grid.warnings += weight_warnings(weight[order], cell[order], percent or marked, lambda i: place(order[i]))
    return finished(
        grid, {name: cells[k * len(units) : (k + 1) * len(units)] for k, name in enumerate(variables)}, units
    )


def finished(grid: Grid, columns: dict[str, Column], units: Sequence[str]) -> Table:
    for name, column in columns.items():
        missing = [units[row] for row in np.flatnonzero(column.counts == 0).tolist()]
        if missing:
            grid.notes.append(f"{name!r} is missing for {counted(len(missing), 'unit')}: {listing(missing, 5)}.")
    return Table(columns, units, notes=grid.warnings + grid.notes)


def _numbered(names: Sequence[str]) -> tuple[list[str], Ints]:
    numbers = {name: index for index, name in enumerate(dict.fromkeys(names))}
    return list(numbers), np.array([numbers[name] for name in names])


def _present(lower: Floats, upper: Floats, weight: Floats, cell: Ints, place: Callable[[int], str]) -> Bools:
    gaps = np.isnan([lower, upper, weight])
    blank = gaps[0] & gaps[1]
    partial = ~blank & gaps.any(0)
    if partial.any():
        index = int(partial.argmax())
        lacking = ("lower bound", "upper bound", "weight")[gaps[:, index].argmax()]
        raise DataError(f"{place(index)}: the {lacking} is missing. Give it, or leave the whole cell empty.")
    stray = blank & np.isin(cell, cell[~blank])
    if stray.any():
        raise DataError(
            f"{place(int(stray.argmax()))}: this bin has no bounds, unlike its cell's others. Fill it in or remove it."
        )
    return ~blank


def on_one_scale(weights: Floats, texts: Sequence[str], cell: Ints) -> tuple[Floats, bool]:
    """The weights, with 25% made 0.25 where it stands beside proportions; and whether percentages remain."""
    marked = np.array(["%" in text for text in texts])
    if not marked.any():
        return weights, False
    bare = ~marked & (weights > 0)
    beside_proportions = np.isin(cell, cell[bare]) & ~np.isin(cell, cell[bare & (weights >= 1)])
    return np.where(marked & beside_proportions, weights / 100, weights), True


def weight_warnings(weights: Floats, cell: Ints, percent: bool, place: Callable[[int], str]) -> list[str]:
    """A warning if proportions miss 1, or percentages 100, by more than their rounding."""
    if not weights.size:
        return []
    _, first, owner, bins = np.unique(cell, return_index=True, return_inverse=True, return_counts=True)
    totals = np.bincount(owner, weights)
    fractional = np.bincount(owner, weights % 1 != 0) > 0
    proportions = fractional & (np.bincount(owner, weights > 1) == 0)
    # Unlabelled weights are percentages if most of the cells say so by summing to about 100.
    percent = percent or (len(totals) > 2 and bool(np.mean(np.abs(totals - 100) <= 1) > 0.5))
    target = np.where(proportions, 1, 100)
    decimals = next((d for d in range(9) if np.allclose(weights, weights.round(d), rtol=1e-12, atol=0)), 9)
    rounding = np.minimum(bins * 0.5 * 10.0**-decimals, 0.015 * target) + 1e-7
    off = np.flatnonzero((proportions | (percent & (totals != 1))) & (np.abs(totals - target) > rounding))
    if not off.size:
        return []
    worst = off[np.abs(totals / target - 1)[off].argmax()]
    return [
        f"In {counted(len(off), 'cell')} the weights miss {target[worst]} by more than rounding, and were "
        f"normalised. The furthest off sums to {number(totals[worst])}: {place(first[worst])}."
    ]
