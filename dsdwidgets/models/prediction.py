"""Predictions for the units of any table, and whether they reach beyond what was fitted."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..errors import DataError
from ..histograms.arrays import Floats, Ints
from ..histograms.column import Column, complete_rows
from ..histograms.piecewise import Piecewise
from ..histograms.table import Name, Table
from ..text import counted, listing
from .design import Design


def require_cells(table: Table, unit: Name, variables: Iterable[str]) -> None:
    """Refuse a unit that lacks any of `variables`."""
    missing = [name for name in variables if table[unit, name] is None]
    if missing:
        raise DataError(f"Unit {str(unit)!r} has no histogram for {listing(missing)}. Fill that in first.")


def measurable_rows(design: Design, table: Table) -> Ints:
    """The units of any table that have an error, since they have the response and every predictor. None is refused."""
    rows = complete_rows([table[name] for name in (design.response, *design.predictors)])
    if not rows.size:
        raise DataError(f"No unit has {design.response!r} and every predictor, so there is no error to measure.")
    return rows


def histograms(table: Table, curves: Iterable[tuple[Ints, Piecewise]]) -> tuple[Column, list[str]]:
    """Each unit's predicted histogram, if it has one; and the units whose prediction decreases."""
    columns, rows, falling = [Column.of([])], [np.empty(0, np.intp)], []
    for block, predicted in curves:
        rises = ~predicted.decreases()
        falling += block[~rises].tolist()
        if rises.any():
            columns.append(Column.from_quantiles(predicted.take(rises)))
            rows.append(block[rises])
    return Column.chain(columns).spread(np.concatenate(rows), len(table)), [table.units[row] for row in sorted(falling)]


def extrapolated(design: Design, table: Table, margin: float = 0) -> dict[str, tuple[str, ...]]:
    """For each unit of `table` that has any, the predictors that lie outside the range that was fitted.

    That range is first widened at each end by `margin` times its length.
    """
    rows = complete_rows([table[name] for name in design.predictors])
    outside = np.zeros((len(rows), len(design.predictors)), bool)
    for k, name in enumerate(design.predictors if rows.size else ()):
        fitted_lowest, fitted_means, fitted_highest = _reach(design.table[name].take(design.rows))
        lowest, means, highest = _reach(table[name].take(rows))
        least, most = fitted_lowest.min(), fitted_highest.max()
        rounding = 1e-12 * max(abs(least), abs(most))
        for_values, for_means = rounding + margin * (most - least), rounding + margin * np.ptp(fitted_means)
        outside[:, k] = (lowest < least - for_values) | (highest > most + for_values)
        outside[:, k] |= (means < fitted_means.min() - for_means) | (means > fitted_means.max() + for_means)
    found = {}
    for position in np.flatnonzero(outside.any(1)):
        found[table.units[rows[position]]] = tuple(design.predictors[k] for k in np.flatnonzero(outside[position]))
    return found


def _reach(column: Column) -> tuple[Floats, Floats, Floats]:
    """Each histogram's lowest value, mean and highest value. An empty bin holds no values."""
    firsts, filled = column.offsets[:-1], column.weights > 0
    return (
        np.minimum.reduceat(np.where(filled, column.lower, np.inf), firsts),
        np.add.reduceat(column.weights * (column.lower + column.upper) / 2, firsts),
        np.maximum.reduceat(np.where(filled, column.upper, -np.inf), firsts),
    )


def decreasing_notes(units: Sequence[str]) -> list[str]:
    """A sentence on the units whose prediction decreases, if there are any."""
    if not units:
        return []
    return [
        f"With a negative slope the prediction decreases, and so is no histogram, for "
        f"{counted(len(units), 'unit')}: {listing(units)}. predict() gives None there; curve() still works."
    ]


def extrapolation_notes(outside: dict[str, tuple[str, ...]]) -> list[str]:
    """A sentence on what `extrapolated` found, if anything."""
    if not outside:
        return []
    predictors = dict.fromkeys(name for names in outside.values() for name in names)
    return [
        f"The prediction is an extrapolation for {counted(len(outside), 'unit')}: {listing(list(outside))}. "
        f"Outside the range that was fitted: {listing(list(predictors))}."
    ]
