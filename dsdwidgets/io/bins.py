"""What every form of table does with its bins: closing open ones, checking their weights, and the final notes."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from ..errors import DataError, Message, OpenBandError
from ..histograms.arrays import Bools, Floats, Ints
from ..histograms.column import Column
from ..histograms.table import Table
from ..text import counted, exact, listing, number
from .grid.cells import Kind
from .grid.grid import numbered
from .plan import UNUSED, Plan

Bounds = tuple[float | None, float | None]


def checked_bounds(bounds: Sequence[float | None] | None) -> Bounds:
    try:
        low, high = (None if end is None else float(end) for end in ((None, None) if bounds is None else bounds))
    except (TypeError, ValueError):
        raise DataError(f"bounds must be two numbers, (lowest, highest), not {bounds!r}.") from None
    return low, high


def asking_for_bounds(lowest: bool, highest: bool) -> Message:
    names = "lowest" if lowest else "None", "highest" if highest else "None"
    return "the file does not say where the values stop. Give that yourself, " + Message(
        f"as bounds=({', '.join(names)}).", f"as --bounds {' '.join(names).upper()}.", "under “bounds”."
    )


def closed(lower: Floats, upper: Floats, bounds: Bounds, name: Callable[[int], str]) -> tuple[Floats, Floats]:
    """The bins' bounds, with the user's in place of infinite ones. `name(i)` is what to call bin i."""
    is_open = np.isneginf(lower), np.isposinf(upper)
    lacking = [
        name(int(end.argmax())) for end, bound in zip(is_open, bounds, strict=True) if end.any() and bound is None
    ]
    if lacking:
        raise OpenBandError(
            f"{', '.join(lacking)} {'are' if len(lacking) > 1 else 'is'} open-ended, and "
            + asking_for_bounds(bool(is_open[0].any()), bool(is_open[1].any()))
        )
    lower, upper = lower.copy(), upper.copy()
    for ends, end, bound in zip((lower, upper), is_open, bounds, strict=True):
        ends[end] = np.nan if bound is None else bound
    for end, bound in zip(is_open, bounds, strict=True):
        if bound is not None and (outside := end & (lower > upper)).any():
            raise DataError(
                f"The bound {exact(bound)} lies outside the band {name(int(outside.argmax()))}. Choose one inside it."
            )
    return lower, upper


def finished(plan: Plan, columns: dict[str, Column], units: Sequence[str]) -> Table:
    """The table, with notes of what is missing and of the numbers that were set aside."""
    grid = plan.grid
    grid.notes += set_aside(plan)
    for name, column in columns.items():
        missing = [units[row] for row in np.flatnonzero(column.counts == 0).tolist()]
        if missing:
            grid.notes.append(f"{name!r} is missing for {counted(len(missing), 'unit')}: {listing(missing, 5)}.")
    return Table(columns, units, notes=grid.warnings + grid.notes)


def set_aside(plan: Plan) -> list[str]:
    """A note for each reason why columns or rows that hold numbers were not used."""
    grid, data = plan.grid, plan.data
    columns = defaultdict(list)
    for column in plan.columns.having("total", "ignored"):
        if plan.columns[column].why != UNUSED and (grid.kinds[data, column] == Kind.NUMBER).any():
            columns[plan.columns[column].why].append(plan.title(column))
    notes = [f"Set aside the {_plural('column', names)} {listing(names)}: {why}." for why, names in columns.items()]
    has_numbers = (grid.kinds == Kind.NUMBER).any(1)
    has_numbers[: max(plan.rows.having("header"), default=0)] = False
    for code, (role, why) in enumerate(plan.rows.verdicts):
        rows = np.flatnonzero((plan.rows.codes == code) & has_numbers)
        if role in ("total", "ignored") and len(rows):
            labels = [text for column in plan.columns.having("band") for text in grid.distinct(column, rows)]
            which = listing(labels) if labels else f"from {grid.line_word} {grid.lines[rows[0]]}"
            notes.append(f"Set aside {counted(len(rows), grid.line_word)} ({which}): {why}.")
    return notes


def _plural(noun: str, things: Sequence[object]) -> str:
    return noun if len(things) == 1 else noun + "s"


def on_one_scale(weights: Floats, marked: Bools, cell: Ints) -> Floats:
    """The weights, with one that is `marked` with a percent sign made a proportion if it stands beside proportions."""
    if not marked.any():
        return weights
    bare = ~marked & (weights > 0)
    beside_proportions = np.isin(cell, cell[bare]) & ~np.isin(cell, cell[bare & (weights >= 1)])
    return np.where(marked & beside_proportions, weights / 100, weights)


def weight_warnings(weights: Floats, cell: Ints, percent: bool, place: Callable[[int], str]) -> list[str]:
    """A warning if proportions miss 1, or percentages 100, by more than their rounding."""
    if not weights.size:
        return []
    owner, first = numbered(cell)
    bins, totals = np.bincount(owner), np.bincount(owner, weights)
    fractional = np.bincount(owner, weights != weights.round()) > 0
    proportions = fractional & (np.bincount(owner, weights > 1) == 0)
    # Unlabelled weights are percentages if most of the cells say so by summing to about 100.
    percent = percent or (len(totals) > 2 and bool(np.mean(np.abs(totals - 100) <= 1) > 0.5))
    if not percent and not proportions.any():
        return []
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
