"""The integrals that every model is fitted from.

A unit has these functions of t, in this order: Q_Y; then Q_k(t) and −Q_k(1 − t) for each predictor; then,
for a quantile intercept, one ramp from 0 to 1 between each pair of knots. All but Q_Y are "columns".
Their means and centred inner products are all that least squares needs, and each unit's are its own.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arguments import as_list
from ..errors import DataError
from ..histograms.arrays import Floats, Ints
from ..histograms.column import Column, blocks, complete_rows
from ..histograms.piecewise import Piecewise, align
from ..histograms.table import Table, checked_table
from ..text import listing

MAX_PREDICTORS = 50


@dataclass(frozen=True, eq=False)
class Sums:
    """Totals over units. Leading axes, where there are any, make a batch of tables."""

    count: Floats
    means: Floats  # (..., n): each function's mean over t and units
    within: Floats  # (..., n, n): Σ ∫ (f − its unit's mean)(g − its unit's mean)
    between: Floats  # (..., n, n): Σ (unit's mean of f − overall mean)(the same of g)

    @cached_property
    def gram(self) -> Floats:
        """Σ ∫ (f − overall mean)(g − overall mean). Its first element is SST."""
        return self.within + self.between

    @property
    def spread(self) -> float:
        """The response's overall standard deviation."""
        return float(np.sqrt(self.gram[0, 0] / self.count))


@dataclass(frozen=True, eq=False)
class Design:
    """Each complete unit's share of the sums."""

    table: Table
    response: str
    predictors: tuple[str, ...]
    rows: Ints  # of the units that have every variable
    means: Floats  # (units, d), d = 1 + 2 × predictors
    within: Floats  # (units, d, d)
    knots: Floats  # none but for a quantile intercept
    with_ramps: Floats  # (units, d, ramps)

    @classmethod
    def of(cls, table: Table, response: str, predictors: tuple[str, ...], knots: Floats | None = None) -> Design:
        columns = [table[name] for name in (response, *predictors)]
        rows = complete_rows(columns)
        if not rows.size:
            raise DataError(f"No unit has all of {listing((response, *predictors))}, so none can be fitted.")
        knots = np.empty(0) if knots is None else knots
        size = 2 * len(columns) - 1
        means, within = np.empty((len(rows), size)), np.empty((len(rows), size, size))
        with_ramps = np.empty((len(rows), size, max(len(knots) - 1, 0)))
        for block in blocks(columns, rows, len(knots)):
            shapes, means[block] = centred_functions(columns[0], columns[1:], rows[block])
            within[block] = inner_products(align(shapes))
            if knots.size:
                with_ramps[block] = _ramp_products(shapes, knots)
        return cls(table, response, predictors, rows, means, within, knots, with_ramps)

    def edited(self, table: Table, row: int) -> Design:
        """The design of `table`, which differs from this one's only in unit `row`."""
        position = self.position(row)
        columns = [table[name] for name in (self.response, *self.predictors)]
        if position is None or not all(column.counts[row] for column in columns):
            return Design.of(table, self.response, self.predictors)
        means, within = self.means.copy(), self.within.copy()
        shapes, means[[position]] = centred_functions(columns[0], columns[1:], np.array([row]))
        within[[position]] = inner_products(align(shapes))
        return replace(self, table=table, means=means, within=within)

    def position(self, row: int) -> int | None:
        """Where the table's unit `row` stands among the complete units, if it does."""
        position = int(self.rows.searchsorted(row))
        return position if position < len(self.rows) and self.rows[position] == row else None

    @property
    def columns(self) -> list[Column]:
        return [self.table[name] for name in (self.response, *self.predictors)]

    @cached_property
    def ramps(self) -> tuple[Piecewise, Floats]:
        """The centred ramps as a batch, and their means."""
        count = len(self.knots) - 1
        return Piecewise(self.knots, np.tri(count, k=-1).T, np.tri(count).T).centred()

    @cached_property
    def ramp_gram(self) -> Floats:
        ramps = self.ramps[0]
        return inner_products(Piecewise(ramps.levels, ramps.start[:, None], ramps.end[:, None]))[0]

    @cached_property
    def sums(self) -> Sums:
        # Measured from the first unit, a mean that never varies has deviations of exactly 0.
        ones, shifted = np.ones(len(self.rows)), self.means - self.means[0]
        centre = ones @ shifted / len(ones)
        shifted -= centre
        within, with_ramps = self.within.sum(0), self.with_ramps.sum(0)
        return self.assemble(ones.sum(), self.means[0] + centre, within, shifted.T @ shifted, with_ramps)

    def assemble(self, count: Floats, means: Floats, within: Floats, between: Floats, ramps: Floats) -> Sums:
        """`Sums` from totals over the data's functions, with the ramps' rows and columns added."""
        count = np.asarray(count)
        if not self.knots.size:
            return Sums(count, means, within, between)
        corner = count[..., None, None] * self.ramp_gram
        padding = [(0, 0)] * count.ndim + [(0, len(self.ramp_gram))] * 2
        return Sums(
            count,
            np.concatenate([means, np.broadcast_to(self.ramps[1], corner.shape[:-1])], -1),
            np.block([[within, ramps], [ramps.swapaxes(-1, -2), corner]]),
            np.pad(between, padding),
        )

    def in_blocks(self) -> Iterator[tuple[Ints, list[Piecewise], Floats]]:
        """Positions among the complete units, with their centred functions and means."""
        response, *predictors = self.columns
        for block in blocks(self.columns, self.rows, len(self.knots)):
            yield block, *centred_functions(response, predictors, self.rows[block])


def choose_variables(
    table: Table, response: str | None, predictors: Iterable[str] | None
) -> tuple[str, tuple[str, ...]]:
    """The checked response and predictors. The defaults are the first variable, and all the others."""
    checked_table(table)
    response = table.variables[0] if response is None else str(response)
    if predictors is None:
        predictors = [name for name in table.variables if name != response]
    chosen = [str(name) for name in as_list(predictors, "predictors' names")]
    for name in (response, *chosen):
        table[name]
    if not chosen:
        raise DataError(f"A fit needs at least one predictor besides the response {response!r}.")
    if response in chosen:
        raise DataError(f"{response!r} is the response, so it cannot also be a predictor.")
    if len(set(chosen)) < len(chosen):
        raise DataError(f"The predictors {listing(chosen)} name one variable twice. Name each once.")
    if len(chosen) > MAX_PREDICTORS:
        raise DataError(f"A fit takes at most {MAX_PREDICTORS} predictors, not {len(chosen)}. Choose some.")
    return response, tuple(chosen)


def centred_functions(
    response: Column | None, predictors: Iterable[Column], rows: Ints
) -> tuple[list[Piecewise], Floats]:
    """The units' functions less their means, and those means as (units, functions)."""
    pairs = [] if response is None else [response.quantiles(rows).centred()]
    for predictor in predictors:
        shape, mean = predictor.quantiles(rows).centred()
        pairs += [(shape, mean), (shape.mirrored(), -mean)]
    return [shape for shape, _ in pairs], np.column_stack([mean for _, mean in pairs])


def inner_products(aligned: Piecewise) -> Floats:
    """∫ f g = Σ p (c_f c_g + r_f r_g / 3) for functions (d, units, pieces), as (units, d, d)."""
    root = np.sqrt(np.broadcast_to(aligned.widths, aligned.start.shape[1:]))
    centres, ranges = aligned.start + aligned.end, aligned.end - aligned.start
    centres *= root / 2
    ranges *= root / np.sqrt(12)
    centres, ranges = centres.transpose(1, 0, 2), ranges.transpose(1, 0, 2)
    return centres @ centres.transpose(0, 2, 1) + ranges @ ranges.transpose(0, 2, 1)


def _ramp_products(shapes: list[Piecewise], knots: Floats) -> Floats:
    """∫ f × ramp: the part under the ramp's slope, plus all of f beyond it."""
    count = len(knots) - 1
    steps = np.arange(count, dtype=np.float64)
    aligned = align([*shapes, Piecewise(knots, steps, steps + 1)])
    *centres, climbed = aligned.centres
    *ranges, rise = aligned.half_ranges
    ramp = np.minimum(climbed.astype(int), count - 1)
    cell = (ramp + count * np.arange(len(ramp))[:, None]).ravel()

    def by_ramp(values: Floats) -> Floats:
        totals = np.bincount(cell, (aligned.widths * values).ravel(), count * len(ramp))
        return np.asarray(totals, np.float64).reshape(-1, count)

    products = []
    for c, r in zip(centres, ranges, strict=True):
        whole = by_ramp(c)
        beyond = whole.sum(1, keepdims=True) - whole.cumsum(1)
        products.append(by_ramp(c * (climbed - ramp) + r * rise / 3) + beyond)
    return np.stack(products, 1)
