"""Measures that need a grid, or a barycentre, common to all units. They are computed on demand."""

import numpy as np

from ..histograms.arithmetic import mean_quantile
from ..histograms.arrays import Floats
from ..histograms.column import blocks
from ..histograms.piecewise import SAME_LEVEL, Piecewise, common_levels
from .design import Design
from .rule import Rule


def common_grid(design: Design) -> Floats:
    """Every cumulative weight w of the fitted units, every 1 − w, and any knots."""
    levels = [design.knots]
    for column in design.columns:
        for block in blocks([column], design.rows):
            own = column.quantiles(design.rows[block]).levels
            levels += [own, 1 - own]
    return common_levels(levels)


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

    def bound_errors(self, errors: Piecewise) -> tuple[Floats, Floats]:
        """For each error function, Σ p ε² at the bins' lower bounds and at their upper bounds."""
        cuts = np.searchsorted(self._grid, errors.levels + SAME_LEVEL, side="right") - 1
        squares, moments, cubes = np.diff(self._totals[:, cuts]) + np.diff(self._lost[:, cuts])
        widths = errors.widths
        slope = (errors.end - errors.start) / np.where(widths > 0, widths, np.inf)
        middle = errors.levels[..., :-1] + widths / 2
        tilt = (slope * (errors.centres * squares + slope * (moments - middle * squares))).sum(-1)
        level = errors.mean_square() + (slope**2 * cubes).sum(-1) / 6
        return np.maximum(level - tilt, 0), np.maximum(level + tilt, 0)


def bound_rmse(design: Design, rule: Rule) -> tuple[float, float]:
    """RMSE_L and RMSE_U: the mean over units of √Σ p ε², at the lower and the upper bounds."""
    grid, totals = GridSums(common_grid(design)), np.zeros(2)
    for _, shapes, means in design.in_blocks():
        totals += np.sqrt(grid.bound_errors(rule.errors(design, shapes, means))).sum(1)
    lower, upper = totals / len(design.rows)
    return float(lower), float(upper)


def pseudo_r2(design: Design, rule: Rule) -> float | None:
    """max(0, min(SSR/SST, 1 − SSE/SST)), measured from Y's barycentre; None if every Y is the same."""
    sums, count = design.sums, len(design.rows)
    observed, *predictors = (mean_quantile(column, design.rows).centred()[0] for column in design.columns)
    shapes = [observed, *(shape for mean in predictors for shape in (mean, mean.mirrored()))]
    sst = sums.gram[0, 0] - count * observed.mean_square()
    if sst <= 1e-12 * sums.gram[0, 0]:
        return None
    # The rule is linear, so the predictions' barycentre is the prediction for the predictors' barycentres.
    mean_error = rule.errors(design, shapes, sums.means[: len(shapes)])
    spread = (
        rule.spread_slopes @ sums.within[1:, 1:] @ rule.spread_slopes
        + rule.mean_slopes @ sums.between[1:, 1:] @ rule.mean_slopes
    )
    ssr = spread + count * (mean_error.mean_square() - (observed - mean_error).mean_square())
    return float(max(0, min(ssr / sst, 1 - rule.se(sums) / sst)))
