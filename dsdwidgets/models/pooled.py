"""What needs all the units at once: their barycentres, and a grid common to them.

These cost more than a fit does, so they are worked out on demand, and once for all the models of a table.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..histograms.arrays import Floats, Ints
from ..histograms.column import Column, blocks
from ..histograms.piecewise import Piecewise, common_levels, product_integral, projected, tapered_levels, total
from .progress import reported

_FEW_UNITS = 200  # for so few, computing the barycentre again is as quick as updating it
_SMALL_TABLE, _EXACT_PIECES = 2_000, 500


class Pooled:
    """The `rows` of some `columns`, the response first, taken together."""

    def __init__(self, columns: list[Column], rows: Ints, response_shape: Piecewise | None = None) -> None:
        self._columns, self._rows, self._response_shape = columns, rows, response_shape

    @cached_property
    def grid(self) -> Floats:
        """Every cumulative weight w, and every 1 − w."""
        levels = []
        for column in self._columns:
            for block in blocks([column], self._rows):
                own = column.quantiles(self._rows[block]).levels
                levels += [own, 1 - own]
        return common_levels(levels)

    @property
    def response_shape(self) -> Piecewise:
        """The response's barycentre, less its mean."""
        if self._response_shape is None:
            self._response_shape = _mean_shape(self._columns[0], self._rows)
        return self._response_shape

    @cached_property
    def response_shapes(self) -> Piecewise:
        """Each response less its mean, on one grid: their own, or where that is too fine, as near as a coarser allows.

        On a coarser grid they are the closest continuous functions, so their means are still exact.
        """
        response, rows = self._columns[0], self._rows
        grid = common_levels([response.quantiles(rows[block]).levels for block in blocks([response], rows)])
        is_exact = len(grid) - 1 <= (_EXACT_PIECES if len(rows) <= _SMALL_TABLE else _EXACT_PIECES // 5)
        if not is_exact:
            grid = tapered_levels(200 if len(rows) <= _SMALL_TABLE else 64)
        start, end = np.empty((2, len(rows), len(grid) - 1))
        for block in reported(blocks([response], rows, len(grid))):
            shape, _ = response.quantiles(rows[block]).centred()
            straight = shape.on(grid) if is_exact and shape.levels.ndim == 1 else projected(shape, grid)
            start[block], end[block] = straight.start, straight.end
        shapes = Piecewise(grid, start, end)
        return shapes if is_exact else _continuous(shapes)

    @cached_property
    def shape_products(self) -> Floats:
        """∫ `response_shape` × the same of each predictor and of its mirror, in the design's order."""
        products = []
        for column in self._columns[1:]:
            shape = _mean_shape(column, self._rows)
            products += [product_integral(self.response_shape, each) for each in (shape, shape.mirrored())]
        return np.array(products)

    def edited(self, columns: list[Column], row: int) -> Pooled:
        """The same for `columns`, which differ only in one unit. A known barycentre is updated, to save time."""
        shape, before, after = self._response_shape, self._columns[0], columns[0]
        if shape is None or before[row] == after[row]:
            return Pooled(columns, self._rows, shape)
        if len(self._rows) <= _FEW_UNITS:
            return Pooled(columns, self._rows)
        old, new = (_mean_shape(column, np.array([row])) for column in (before, after))
        if old.mean_square() > len(self._rows) * shape.mean_square():
            return Pooled(columns, self._rows)  # subtracting so large a unit would leave mostly rounding
        return Pooled(columns, self._rows, shape + (1 / len(self._rows)) * (new - old))


def _mean_shape(column: Column, rows: Ints) -> Piecewise:
    """The mean of some units' centred quantile functions. Centring first keeps the digits of values far from 0."""
    shapes = []
    for block in blocks([column], rows):
        shape, _ = column.quantiles(rows[block]).centred()
        shapes.append(shape)
    return (1 / len(rows)) * total(shapes)


def _continuous(batch: Piecewise) -> Piecewise:
    """The closest functions on the same cuts that do not jump."""
    widths, knots = batch.widths, len(batch.levels)
    # Least squares on the tent functions, each of which is 1 at its own knot and 0 at the others.
    starts, ends = np.eye(knots - 1, knots), np.eye(knots - 1, knots, 1)
    by_start, by_end = widths[:, None] * (2 * starts + ends), widths[:, None] * (starts + 2 * ends)
    inverse = np.linalg.inv(starts.T @ by_start + ends.T @ by_end)
    values = batch.start @ (by_start @ inverse) + batch.end @ (by_end @ inverse)
    return Piecewise(batch.levels, values[:, :-1], values[:, 1:])
