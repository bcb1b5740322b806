"""The integrals that every model is fitted from.

A unit has these functions of t, in this order: Q_Y; then Q_k(t) and −Q_k(1 − t) for each predictor; then,
for a quantile intercept, one ramp from 0 to 1 between each pair of knots. All but Q_Y are "columns".
Their means and centred inner products are all that least squares needs, and each unit's are its own.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import as_list
from ..errors import DataError
from ..histograms.arrays import Bools, Floats, Ints
from ..histograms.column import Column, blocks, complete_rows
from ..histograms.piecewise import SAME_LEVEL, Piecewise, align, projected
from ..histograms.table import Table, checked_table
from ..text import listing
from .parts import UnitParts
from .pooled import Pooled
from .progress import reported

MAX_PREDICTORS = 50
ROUNDING = 1e-12  # of SST: a smaller sum of squares, found as a difference of the sums, counts as 0


def in_pairs(own: ArrayLike, mirrored: ArrayLike) -> Floats:
    """Values for each predictor and for its mirror, in the columns' order: α₁, β₁, α₂, β₂, …

    Examples
    --------
    >>> in_pairs([1.0, 2.0], [10.0, 20.0])
    array([ 1., 10.,  2., 20.])
    """
    pairs = np.stack([own, mirrored], -1)
    return pairs.reshape(*pairs.shape[:-2], -1)


def from_pairs(values: Floats, predictors: int | None = None) -> tuple[Floats, Floats]:
    """The reverse of `in_pairs`. Give the number of `predictors` where other columns follow theirs.

    Examples
    --------
    >>> from_pairs(np.array([1, 10, 2, 20, 99]), predictors=2)
    (array([1, 2]), array([10, 20]))
    """
    end = None if predictors is None else 2 * predictors
    own, mirrored = values[..., 0:end:2], values[..., 1:end:2]
    return own, mirrored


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
    def sst(self) -> float:
        """The SE of predicting the response's overall mean, one number, for every unit."""
        return float(self.gram[0, 0])

    @property
    def spread(self) -> float:
        """The response's overall standard deviation."""
        return float(np.sqrt(self.sst / self.count))


@dataclass(frozen=True, eq=False)
class Design:
    """Each complete unit's share of the sums. Make one with `Design.of`.

    Examples
    --------
    >>> design = Design.of(dsd.datasets.hematocrit(), "hematocrit", ("hemoglobin",))
    >>> design.within.shape, round(design.sums.sst, 2), round(design.baseline_omega, 4)
    ((10, 3, 3), 216.99, 0.326)
    """

    table: Table
    response: str
    predictors: tuple[str, ...]
    rows: Ints  # of the units that have every variable
    means: Floats  # (units, d), d = 1 + 2 × predictors
    within: Floats  # (units, d, d)
    knots: Floats  # none but for a quantile intercept
    with_ramps: Floats  # (units, d, ramps)
    pooled: Pooled
    parts: UnitParts

    @classmethod
    def of(cls, table: Table, response: str, predictors: tuple[str, ...]) -> Design:
        """Integrate each complete unit. The names are those that `choose_variables` returns."""
        columns = [table[name] for name in (response, *predictors)]
        rows = complete_rows(columns)
        if not rows.size:
            raise DataError(f"No unit has all of {listing((response, *predictors))}, so none can be fitted.")
        size = 1 + 2 * len(predictors)
        means, within = np.empty((len(rows), size)), np.empty((len(rows), size, size))
        for block in blocks(columns, rows):
            shapes, means[block] = centred_functions(columns[0], columns[1:], rows[block])
            within[block] = inner_products(align(shapes))
        no_knots, no_ramps = np.empty(0), np.empty((len(rows), size, 0))
        on_demand = Pooled(columns, rows), UnitParts(columns, rows)
        return cls(table, response, predictors, rows, means, within, no_knots, no_ramps, *on_demand)

    def with_knots(self, knots: Floats) -> Design:
        """The same design with more columns: a ramp between each two knots."""
        with_ramps = np.empty((*self.means.shape, len(knots) - 1))
        is_symmetric = np.abs(knots + np.flip(knots) - 1).max() <= SAME_LEVEL
        for block, shapes, _ in self.in_blocks(len(knots)):
            for index in self.unmirrored if is_symmetric else range(len(shapes)):
                # ∫ f × ramp is the part under the ramp's slope, plus all of f beyond it.
                straight = projected(shapes[index], knots)
                whole = straight.centres * straight.widths
                beyond = whole.sum(-1, keepdims=True) - whole.cumsum(-1)
                with_ramps[block, index] = whole / 2 + straight.half_ranges * straight.widths / 6 + beyond
        if is_symmetric:  # a mirror meets the same ramps as its predictor, in reverse
            with_ramps[:, 2::2] = np.flip(with_ramps[:, 1::2], -1)
        return replace(self, knots=knots, with_ramps=with_ramps)

    def edited(self, table: Table, row: int) -> Design:
        """The design of `table`, which differs from this one's only in unit `row`."""
        position = self.position(row)
        columns = [table[name] for name in (self.response, *self.predictors)]
        if position is None or not all(column.counts[row] for column in columns):
            return Design.of(table, self.response, self.predictors)
        means, within = self.means.copy(), self.within.copy()
        shapes, means[[position]] = centred_functions(columns[0], columns[1:], np.array([row]))
        within[[position]] = inner_products(align(shapes))
        pooled, parts = self.pooled.edited(columns, row), self.parts.edited(columns, position)
        return replace(self, table=table, means=means, within=within, pooled=pooled, parts=parts)

    def position(self, row: int) -> int | None:
        """Where the table's unit `row` stands among the complete units, if it does."""
        position = int(self.rows.searchsorted(row))
        return position if position < len(self.rows) and self.rows[position] == row else None

    @property
    def columns(self) -> list[Column]:
        """The response's histograms, then each predictor's."""
        return [self.table[name] for name in (self.response, *self.predictors)]

    def has_same_units_as(self, other: Design) -> bool:
        """Whether the complete units of the two have the same histograms and names, in the same order."""
        if self is other:
            return True
        if len(self.rows) != len(other.rows) or self._complete_columns() != other._complete_columns():
            return False
        ours, theirs = ([each.table.units[row] for row in each.rows.tolist()] for each in (self, other))
        return ours == theirs

    def _complete_columns(self) -> list[Column]:
        return self.columns if len(self.rows) == len(self.table) else [each.take(self.rows) for each in self.columns]

    @property
    def unmirrored(self) -> list[int]:
        """Where the response and each predictor stand among a unit's functions."""
        return [0, *range(1, self.means.shape[1], 2)]

    @cached_property
    def is_plain(self) -> Bools:
        """For each predictor, whether it is one plain number in each complete unit."""
        squares, _ = from_pairs(self.sums.within.diagonal()[1:], len(self.predictors))
        return squares == 0

    @property
    def plain_predictors(self) -> tuple[str, ...]:
        """The names of those that are."""
        return tuple(compress(self.predictors, self.is_plain))

    @cached_property
    def baseline_se(self) -> float:
        """The SE of predicting the response's barycentre for every unit, which needs no predictor."""
        se = self.sums.sst - len(self.rows) * float(self.pooled.response_shape.mean_square())
        return se if se > ROUNDING * self.sums.sst else 0.0

    @property
    def baseline_omega(self) -> float | None:
        """1 − `baseline_se` / SST; None where SST is 0."""
        return max(1 - self.baseline_se / self.sums.sst, 0.0) if self.sums.sst else None

    @cached_property
    def ramps(self) -> tuple[Piecewise, Floats]:
        """The centred ramps as a batch, and their means."""
        count = len(self.knots) - 1
        return Piecewise(self.knots, np.tri(count, k=-1).T, np.tri(count).T).centred()

    @cached_property
    def ramp_gram(self) -> Floats:
        """One unit's inner products of the centred ramps."""
        ramps, _ = self.ramps
        return inner_products(Piecewise(ramps.levels, ramps.start[:, None], ramps.end[:, None]))[0]

    @cached_property
    def sums(self) -> Sums:
        """The totals over all the complete units."""
        # Measured from the first unit, a mean that never varies has deviations of exactly 0.
        ones, shifted = np.ones(len(self.rows)), self.means - self.means[0]
        centre = ones @ shifted / len(ones)
        shifted -= centre
        within, with_ramps = self.within.sum(0), self.with_ramps.sum(0)
        return self.assemble(ones.sum(), self.means[0] + centre, within, shifted.T @ shifted, with_ramps)

    @cached_property
    def part_grams(self) -> Floats:
        """`sums.gram` of the data's functions, split as (parts, d, d) among the centre, the width and the lean."""
        data = slice(self.means.shape[1])
        within, between = self.sums.within[data, data], self.sums.between[data, data]
        return np.array([between, *width_and_lean(within, self.parts.response_leans.sum())])

    def assemble(self, count: Floats, means: Floats, within: Floats, between: Floats, ramps: Floats) -> Sums:
        """`Sums` from totals over the data's functions, with the ramps' rows and columns added."""
        count = np.asarray(count)
        if not self.knots.size:
            return Sums(count, means, within, between)
        _, ramp_means = self.ramps
        data, size = means.shape[-1], means.shape[-1] + len(ramp_means)
        all_within, all_between = np.empty((*count.shape, size, size)), np.zeros((*count.shape, size, size))
        all_within[..., :data, :data], all_between[..., :data, :data] = within, between
        all_within[..., :data, data:], all_within[..., data:, :data] = ramps, ramps.swapaxes(-1, -2)
        np.multiply(count[..., None, None], self.ramp_gram, out=all_within[..., data:, data:])
        all_means = np.concatenate([means, np.broadcast_to(ramp_means, (*count.shape, len(ramp_means)))], -1)
        return Sums(count, all_means, all_within, all_between)

    def in_blocks(self, extra_pieces: int = 0) -> Iterator[tuple[Ints, list[Piecewise], Floats]]:
        """Positions among the complete units, with their centred functions and means."""
        response, *predictors = self.columns
        for block in reported(blocks(self.columns, self.rows, len(self.knots) + extra_pieces)):
            yield block, *centred_functions(response, predictors, self.rows[block])


def width_and_lean(within: Floats, response_lean: float) -> tuple[Floats, Floats]:
    """Split some units' total `within` between those two parts. `response_lean` is their Σ ∫ L² of the response."""
    # A centred function minus its mirror is twice its lean. The mirrors are columns, so no new integral is needed.
    own, mirrored = from_pairs(within[:, 1:])
    lean = np.empty_like(within)
    lean[:, 1:] = in_pairs(own - mirrored, mirrored - own) / 2
    lean[1:, 0], lean[0, 0] = lean[0, 1:], response_lean
    return within - lean, lean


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
        table[name]  # refuses an unknown name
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
