"""Measures that need a grid, or a barycentre, common to all units. They are computed on demand."""

from collections.abc import Iterable

import numpy as np

from ..histograms.arrays import Floats
from ..histograms.piecewise import SAME_LEVEL, Piecewise, common_levels, product_integral
from .design import Design
from .rule import Rule


class GridSums:
    """Sums over a grid's bins, without cutting each unit on the grid, which would be quadratic.

    On a bin of weight p and midpoint t where ε has slope b, p ε(bound)² = ∫ ε² ∓ b p² ε(t) + b² p³ / 6.
    Running totals of p², p² t and p³ then give the sum over all the bins that one piece of ε covers.
    """

    def __init__(self, grid: Floats) -> None:
        self._grid = grid
        terms = np.pad(_bin_terms(grid[:-1], grid[1:]), [(0, 0), (1, 0)])
        self._totals = terms.cumsum(1)
        # What each addition rounded away, so that a difference of totals is right for the narrowest piece.
        self._lost = np.pad((terms[:, 1:] - np.diff(self._totals)).cumsum(1), [(0, 0), (1, 0)])

    def _between(self, levels: Floats) -> Floats:
        """Σ p², Σ p² t and Σ p³ over the bins between each two `levels`. A level inside a bin cuts it in two."""
        grid = self._grid
        below = np.searchsorted(grid, levels + SAME_LEVEL, side="right") - 1
        is_inside = levels - grid[below] > SAME_LEVEL
        if not is_inside.any():
            return np.diff(self._totals.take(below, 1)) + np.diff(self._lost.take(below, 1))
        left, right, last = levels[..., :-1], levels[..., 1:], below[..., 1:]
        first = np.minimum((below + is_inside)[..., :-1], last)
        whole = np.sum([running.take(last, 1) - running.take(first, 1) for running in (self._totals, self._lost)], 0)
        whole_from, whole_to = np.maximum(grid[first], left), np.maximum(grid[last], left)
        return whole + _bin_terms(left, whole_from) + _bin_terms(whole_to, right)

    def bound_errors(self, errors: Piecewise) -> tuple[Floats, Floats]:
        """For each error function, Σ p ε² at the bins' lower and upper bounds."""
        squares, moments, cubes = self._between(errors.levels)
        widths = errors.widths
        slope = (errors.end - errors.start) / np.where(widths > 0, widths, np.inf)
        middle = errors.levels[..., :-1] + widths / 2
        tilt = (slope * (errors.centres * squares + slope * (moments - middle * squares))).sum(-1)
        level = errors.mean_square() + (slope**2 * cubes).sum(-1) / 6
        return np.maximum(level - tilt, 0), np.maximum(level + tilt, 0)


def _bin_terms(left: Floats, right: Floats) -> Floats:
    p = right - left
    return np.array([p**2, p**2 * (left + right) / 2, p**3])


def bound_rmse(design: Design, batches: Iterable[Piecewise]) -> Floats:
    """RMSE_L and RMSE_U, the mean over units of √Σ p ε² at the lower and the upper bounds, from the units' errors.

    The batches may have a first axis for several models. The result is then (2, models).
    """
    sums = GridSums(common_levels([design.pooled.grid, design.knots]))
    return np.sum([np.sqrt(sums.bound_errors(errors)).sum(-1) for errors in batches], axis=0) / len(design.rows)


def pseudo_r2(design: Design, rule: Rule) -> float | None:
    """max(0, min(SSR/SSB, 1 − SE/SSB)), with SSR and SSB measured from Y's barycentre; None if every Y is the same."""
    sums, pooled, ssb = design.sums, design.pooled, design.baseline_se
    if not ssb:
        return None
    # The rule is linear, so the predictions' barycentre is the prediction for the predictors' barycentres.
    slopes, steps = np.split(rule.spread_slopes, [len(pooled.shape_products)])
    overlap = slopes @ pooled.shape_products
    if steps.size:
        ramps, _ = design.ramps
        overlap += product_integral(pooled.response_shape, ramps.combine(steps))
    about_mean = (
        rule.spread_slopes @ sums.within[1:, 1:] @ rule.spread_slopes
        + rule.mean_slopes @ sums.between[1:, 1:] @ rule.mean_slopes
    )
    ssr = about_mean + sums.count * (pooled.response_shape.mean_square() - 2 * overlap)
    return max(0.0, min(float(ssr) / ssb, 1 - float(rule.se(sums)) / ssb))
