"""Piecewise-linear functions on [0, 1], one at a time or in batches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DataError
from .arrays import EPSILON, Bools, Floats, as_floats

# Cuts this close are one cut reached by two roundings, such as 0.7 and 1 − 0.3.
SAME_LEVEL = 64 * EPSILON


@dataclass(frozen=True, eq=False)
class Piecewise:
    """A piecewise-linear function on [0, 1] that may jump, or a batch of them. Call it with levels t.

    Quantile functions, predictions and error functions are all of this kind.

    Parameters
    ----------
    levels : array of float
        The cuts: (n + 1,) where a batch shares them, else (units, n + 1). A piece of no width is padding.
    start, end : array of float
        (..., n): piece i runs straight from `start[i]` to `end[i]`. Leading axes make a batch.

    Examples
    --------
    >>> f = Piecewise(np.array([0, 0.5, 1]), start=np.array([0.0, 4]), end=np.array([2.0, 4]))
    >>> f([0.25, 0.5, 0.75]), float(f.mean())
    (array([1., 3., 4.]), 2.5)
    """

    levels: Floats
    start: Floats
    end: Floats

    __array_ufunc__ = None  # so that a NumPy scalar times a function comes to __rmul__

    @classmethod
    def from_bins(cls, lower: Floats, upper: Floats, weights: Floats) -> Piecewise:
        """The quantile function of some ordered bins."""
        levels = np.zeros((*weights.shape[:-1], weights.shape[-1] + 1))
        np.cumsum(weights, axis=-1, out=levels[..., 1:])
        return cls(levels / levels[..., -1:], lower, upper)

    @property
    def widths(self) -> Floats:
        """Each piece's weight p."""
        return self.levels[..., 1:] - self.levels[..., :-1]

    @property
    def centres(self) -> Floats:
        """Each piece's centre c."""
        return (self.start + self.end) / 2

    @property
    def half_ranges(self) -> Floats:
        """Each piece's half-range r, which is negative where the function falls."""
        return (self.end - self.start) / 2

    def __call__(self, t: ArrayLike) -> Any:
        """The value at each level `t`; at a jump, the middle of the jump."""
        at = as_floats(t, "levels")
        if not np.all((at >= 0) & (at <= 1)):
            raise DataError("A quantile level must lie between 0 and 1.")
        solid = self.solid()
        inner = solid.levels[1:-1]
        before = _on_pieces(solid, np.searchsorted(inner, at - SAME_LEVEL), at)
        after = _on_pieces(solid, np.searchsorted(inner, at + SAME_LEVEL), at)
        values = (before + after) / 2
        return values if values.ndim else float(values)

    def solid(self) -> Piecewise:
        """The same function (or batch with shared cuts) without its pieces of no width."""
        kept = self.widths > 0
        if kept.all():
            return self
        return Piecewise(np.append(self.levels[:-1][kept], 1.0), self.start[..., kept], self.end[..., kept])

    def on(self, levels: Floats) -> Piecewise:
        """The same function (or batch with shared cuts) cut at `levels`, which include its own cuts."""
        if len(levels) == len(self.levels) and np.abs(levels - self.levels).max() <= SAME_LEVEL:
            return Piecewise(levels, self.start, self.end)
        piece = np.searchsorted(self.levels, (levels[:-1] + levels[1:]) / 2) - 1
        return Piecewise(levels, _on_pieces(self, piece, levels[:-1]), _on_pieces(self, piece, levels[1:]))

    def take(self, index: Any) -> Piecewise:
        """Some members of a batch of units."""
        levels = self.levels if self.levels.ndim == 1 else self.levels[index]
        return Piecewise(levels, self.start[index], self.end[index])

    def combine(self, coefficients: Floats) -> Piecewise:
        """The linear combination of aligned functions, along the first axis."""
        start, end = (np.tensordot(coefficients, values, 1) for values in (self.start, self.end))
        return Piecewise(self.levels, start, end)

    def mirrored(self) -> Piecewise:
        """t ↦ −f(1 − t): of a quantile function, that of the symmetric histogram."""
        return Piecewise(1 - np.flip(self.levels, -1), -np.flip(self.end, -1), -np.flip(self.start, -1))

    def shifted(self, amount: Any) -> Piecewise:
        """Plus a constant for each member of the batch."""
        column = np.asarray(amount)[..., None]
        return Piecewise(self.levels, self.start + column, self.end + column)

    def clipped(self, low: float, high: float) -> Piecewise:
        """One function, held between two limits. It is cut wherever it crosses one."""
        solid, cuts = self.solid(), [self.levels]
        for limit in (low, high):
            crosses = (solid.start < limit) != (solid.end < limit)
            share = (limit - solid.start[crosses]) / (solid.end - solid.start)[crosses]
            cuts.append(solid.levels[:-1][crosses] + share * solid.widths[crosses])
        cut = solid.on(common_levels(cuts))
        return Piecewise(cut.levels, cut.start.clip(low, high), cut.end.clip(low, high))

    def centred(self) -> tuple[Piecewise, Floats]:
        """The function less its mean, and that mean. Digits survive far from 0."""
        origin = self.start[..., 0]
        near = self.shifted(-origin)
        mean = near.mean()
        return near.shifted(-mean), origin + mean

    def __add__(self, other: Piecewise) -> Piecewise:
        return align([self, other]).combine(np.ones(2))

    def __sub__(self, other: Piecewise) -> Piecewise:
        return self + -1 * other

    def __rmul__(self, factor: float) -> Piecewise:
        return Piecewise(self.levels, factor * self.start, factor * self.end)

    def mean(self) -> Floats:
        """∫ f."""
        widths, doubled = self.widths, self.start + self.end
        return (doubled @ widths if widths.ndim == 1 else np.einsum("...i,...i", doubled, widths)) / 2

    def square_parts(self) -> tuple[Floats, Floats]:
        """∫ f² as its centre part Σ p c² and its range part Σ p r² / 3."""
        return (self.widths * self.centres**2).sum(-1), (self.widths * self.half_ranges**2).sum(-1) / 3

    def mean_square(self) -> Floats:
        """∫ f²."""
        centre, spread = self.square_parts()
        return centre + spread

    def mean_absolute(self) -> Floats:
        """∫ |f|. A piece that crosses 0 is two triangles."""
        c, r = np.abs(self.centres), np.abs(self.half_ranges)
        crosses = c < r
        return (self.widths * np.where(crosses, (c * c + r * r) / np.where(crosses, 2 * r, 1), c)).sum(-1)

    def largest_absolute(self) -> Floats:
        """The largest |f(t)|."""
        return np.where(self.widths > 0, np.maximum(np.abs(self.start), np.abs(self.end)), 0).max(-1)

    def rounding(self) -> Floats:
        """For each member of the batch, a difference of values too small to be real."""
        low, high = np.minimum(self.start, self.end).min(-1), np.maximum(self.start, self.end).max(-1)
        return 1e-12 * (high - low) + 4 * EPSILON * np.maximum(np.abs(low), np.abs(high))

    def decreases(self) -> Bools:
        """For each member of the batch, whether it falls anywhere, and so is no quantile function."""
        values = np.stack([self.start, self.end], -1).reshape(*self.start.shape[:-1], -1)
        real = np.repeat(self.widths > 0, 2, -1)
        peak = np.maximum.accumulate(np.where(real, values, -np.inf), -1)
        return np.asarray((real & (values < peak - self.rounding()[..., None])).any(-1))

    def path(self) -> tuple[Floats, Floats]:
        """The corners of one function's graph, in order."""
        solid = self.solid()
        return np.repeat(solid.levels, 2)[1:-1], np.column_stack([solid.start, solid.end]).ravel()


def _on_pieces(function: Piecewise, piece: Any, t: Floats) -> Floats:
    """The value at each `t` of the line that the matching `piece` lies on."""
    left, right = function.levels[piece], function.levels[piece + 1]
    share = np.where(t <= left + SAME_LEVEL, 0, (t - left) / (right - left))
    start, end = function.start[..., piece], function.end[..., piece]
    return np.where(t >= right - SAME_LEVEL, end, start + share * (end - start))


def common_levels(levels: Sequence[Floats]) -> Floats:
    """Every cut in `levels`, once."""
    cuts = np.sort(np.concatenate([[0.0, 1.0], *(each.ravel() for each in levels)]))
    distinct = cuts[np.concatenate([[True], cuts[1:] - cuts[:-1] > SAME_LEVEL])]
    distinct[-1] = 1.0
    return distinct


def tapered_levels(pieces: int) -> Floats:
    """Cuts that are symmetric about ½, and closest near 0 and 1, where quantile functions bend most."""
    return (1 - np.cos(np.linspace(0, np.pi, pieces + 1))) / 2


def align(functions: Sequence[Piecewise]) -> Piecewise:
    """The functions on the same cuts, stacked on a new first axis. Each unit keeps cuts of its own."""
    if any(function.levels.ndim > 1 for function in functions):
        return _align_unit_by_unit(functions)
    levels = common_levels([function.levels for function in functions])
    cut = [function.on(levels) for function in functions]
    batch_shape = max((function.start.shape for function in cut), key=len)
    start, end = np.empty((2, len(cut), *batch_shape))
    for index, function in enumerate(cut):
        start[index], end[index] = function.start, function.end
    return Piecewise(levels, start, end)


def _align_unit_by_unit(functions: Sequence[Piecewise]) -> Piecewise:
    units = max(len(function.levels) for function in functions if function.levels.ndim > 1)

    def per_unit(values: Floats) -> Floats:
        return np.broadcast_to(values, (units, values.shape[-1]))

    # Sort each unit's cuts, and remember which function owns each. Cuts that nearly coincide become equal.
    inner = [per_unit(function.levels[..., 1:-1]) for function in functions]
    cuts = np.concatenate([np.zeros((units, 1)), *inner, np.ones((units, 1))], axis=1)
    owners = np.repeat(np.arange(-1, len(inner) + 1), [1, *(each.shape[1] for each in inner), 1])
    order = cuts.argsort(axis=1, kind="stable")
    cuts, owners = np.take_along_axis(cuts, order, 1), owners[order[:, :-1]]
    cuts[:, 1:][np.diff(cuts) <= SAME_LEVEL] = 0
    cuts = np.maximum.accumulate(cuts, axis=1)
    cuts[cuts == cuts[:, -1:]] = 1

    start, end = np.empty((2, len(functions), *owners.shape))
    for index, function in enumerate(functions):
        # A function moves on to its next piece at each cut of its own. Pieces are counted through all the units.
        piece = np.cumsum(owners == index, axis=1) + function.start.shape[-1] * np.arange(units)[:, None]
        widths = function.widths
        left = per_unit(function.levels[..., :-1]).take(piece)
        width = per_unit(np.where(widths > 0, widths, 1)).take(piece)
        first = per_unit(function.start).take(piece)
        rise = per_unit(function.end - function.start).take(piece)
        start[index] = first + rise * ((cuts[:, :-1] - left) / width).clip(0, 1)
        end[index] = first + rise * ((cuts[:, 1:] - left) / width).clip(0, 1)
    return Piecewise(cuts, start, end)


def projected(batch: Piecewise, grid: Floats) -> Piecewise:
    """The closest functions to a batch of units' that are straight on each piece of `grid`.

    They are the functions themselves where the grid has all their cuts.
    """
    count = len(grid) - 1
    steps = np.arange(count, dtype=np.float64)
    # The second function climbs by 1 along each piece of the grid, so it tells where a finer piece lies.
    aligned = align([batch, Piecewise(grid, steps, steps + 1)])
    (centres, climbed), (ranges, rise) = aligned.centres, aligned.half_ranges
    piece = np.minimum(climbed.astype(int), count - 1)
    cell = (piece + count * np.arange(len(piece))[:, None]).ravel()

    def piece_means(values: Floats) -> Floats:
        totals = np.bincount(cell, (aligned.widths * values).ravel(), count * len(piece))
        return totals.reshape(-1, count) / np.diff(grid)

    centre, half_range = piece_means(centres), 6 * piece_means(centres * (climbed - piece - 0.5) + ranges * rise / 3)
    return Piecewise(grid, centre - half_range, centre + half_range)


def product_integral(first: Piecewise, second: Piecewise) -> float:
    """∫ f g = Σ p (c_f c_g + r_f r_g / 3), for two single functions."""
    both = align([first, second])
    return float(both.widths @ (both.centres.prod(0) + both.half_ranges.prod(0) / 3))


def total(batches: Sequence[Piecewise]) -> Piecewise:
    """The sum of every member of every batch. Adding in pairs keeps the work near linear."""
    if len(batches) > 1:
        half = len(batches) // 2
        return total(batches[:half]) + total(batches[half:])
    batch, spare = batches[0], []
    while batch.levels.ndim > 1 and len(batch.start) > 1:
        half, odd = divmod(len(batch.start), 2)
        if odd:
            spare.append(batch.take(-1))
        batch = batch.take(slice(half)) + batch.take(slice(half, 2 * half))
    summed = Piecewise(batch.levels.ravel(), batch.start.sum(0), batch.end.sum(0))
    return sum(spare, summed).solid()
