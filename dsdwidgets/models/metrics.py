"""Measures that need a grid, or a barycentre, common to all units. They are computed on demand."""

import numpy as np

from ..histograms.arrays import Floats
from ..histograms.piecewise import SAME_LEVEL, Piecewise, align, common_levels, product_integral
from .design import Design
from .rule import Rule


class GridSums:
    """Sums over a grid's bins, without cutting each unit on the grid, which would be quadratic.

    On a bin of weight p and midpoint t where ε has slope b, p ε(bound)² = ∫ ε² ∓ b p² ε(t) + b² p³ / 6.
    Running totals of p², p² t and p³ then give the sum over all the bins that one piece of ε covers.
    """

    def __init__(self, grid: Floats) -> None:
        self._grid = grid
        p, middle = np.diff(grid), (grid[:-1] + grid[1:]) / 2
        terms = np.pad([p**2, p**2 * middle, p**3], [(0, 0), (1, 0)])
        self._totals = terms.cumsum(1)
        # What each addition rounded away, so that a difference of totals is right for the narrowest piece.
        self._lost = np.pad((terms[:, 1:] - np.diff(self._totals)).cumsum(1), [(0, 0), (1, 0)])

    def between(self, levels: Floats) -> Floats:
        """Σ p², Σ p² t and Σ p³ over the bins between each two `levels`."""
        cuts = np.searchsorted(self._grid, levels + SAME_LEVEL, side="right") - 1
        return np.diff(self._totals.take(cuts, 1)) + np.diff(self._lost.take(cuts, 1))

    @staticmethod
    def bound_errors(errors: Piecewise, covered: Floats) -> tuple[Floats, Floats]:
        """For each error function, Σ p ε² at the bins' lower and upper bounds, from the sums `between` its levels."""
        squares, moments, cubes = covered
        widths = errors.widths
        slope = (errors.end - errors.start) / np.where(widths > 0, widths, np.inf)
        middle = errors.levels[..., :-1] + widths / 2
        tilt = (slope * (errors.centres * squares + slope * (moments - middle * squares))).sum(-1)
        level = errors.mean_square() + (slope**2 * cubes).sum(-1) / 6
        return np.maximum(level - tilt, 0), np.maximum(level + tilt, 0)


def bound_rmse(models: list[tuple[Design, Rule]]) -> list[tuple[float, float]]:
    """RMSE_L and RMSE_U, the mean over units of √Σ p ε² at the lower and the upper bounds, for each design and rule.

    The designs may differ only in their knots, so the units are cut once for them all.
    """
    first, _ = models[0]
    plain = GridSums(first.pooled.grid)
    finer = {each: GridSums(common_levels([first.pooled.grid, each.knots])) for each, _ in models if each.knots.size}
    totals = np.zeros((len(models), 2))
    for _, shapes, means in first.in_blocks():
        aligned = align(shapes)
        plain_sums = plain.between(aligned.levels)
        for index, (design, rule) in enumerate(models):
            errors = rule.errors(design, aligned, means)
            covered = finer[design].between(errors.levels) if design in finer else plain_sums
            totals[index] += np.sqrt(GridSums.bound_errors(errors, covered)).sum(1)
    return [(float(lower), float(upper)) for lower, upper in totals / len(first.rows)]


def pseudo_r2(design: Design, rule: Rule) -> float | None:
    """max(0, min(SSR/SST, 1 − SSE/SST)), measured from Y's barycentre; None if every Y is the same."""
    sums, pooled, sst = design.sums, design.pooled, design.baseline_se
    if not sst:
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
    return max(0.0, min(float(ssr) / sst, 1 - float(rule.se(sums)) / sst))
