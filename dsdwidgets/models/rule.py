"""The form that the linear models share, and its errors."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..histograms.arrays import EPSILON, Floats
from ..histograms.piecewise import Piecewise, align
from .design import Design, Sums


@dataclass(frozen=True, eq=False)
class Rule:
    """Q̂ = intercept + Σ mean_slopes[i] × (mean of column i) + Σ spread_slopes[i] × (column i − its mean).

    In DSD both sets of slopes are (α₁, β₁, α₂, …). Leading axes, where there are any, make a batch of rules.

    Examples
    --------
    >>> sums = dsd.fit(dsd.datasets.hematocrit(), "hematocrit").design.sums
    >>> slopes = np.array([3, 0.5])
    >>> round(float(Rule(np.array(8.0), slopes, slopes).se(sums)), 4)
    22.2374
    """

    intercept: Floats
    mean_slopes: Floats
    spread_slopes: Floats

    @classmethod
    def through_means(cls, sums: Sums, mean_slopes: Floats, spread_slopes: Floats) -> Rule:
        """With the intercept that makes the mean prediction the mean response: the best one."""
        return cls(sums.means[..., 0] - (mean_slopes * sums.means[..., 1:]).sum(-1), mean_slopes, spread_slopes)

    @classmethod
    def chain(cls, batches: list[Rule]) -> Rule:
        """One batch from several."""
        return cls(
            np.concatenate([rules.intercept for rules in batches]),
            np.concatenate([rules.mean_slopes for rules in batches]),
            np.concatenate([rules.spread_slopes for rules in batches]),
        )

    def take(self, index: Any) -> Rule:
        """Some rules of a batch."""
        return Rule(self.intercept[index], self.mean_slopes[index], self.spread_slopes[index])

    def bias(self, sums: Sums) -> Floats:
        """The mean prediction less the mean response; 0 where that is lost in the intercept's rounding."""
        excess = self.intercept - Rule.through_means(sums, self.mean_slopes, self.spread_slopes).intercept
        size = np.abs(sums.means[..., 0]) + np.abs(self.mean_slopes * sums.means[..., 1:]).sum(-1)
        return np.where(np.abs(excess) <= 2 * EPSILON * size, 0, excess)

    def se(self, sums: Sums) -> Floats:
        """SE from the sums alone, whatever the number of units."""
        spread = _form(_residual(self.spread_slopes), sums.within) + _form(_residual(self.mean_slopes), sums.between)
        return np.maximum(spread, 0) + sums.count * self.bias(sums) ** 2

    def split_se(self, design: Design) -> Floats:
        """The centre's, the width's and the lean's parts of SE, from the sums alone. The rule must have no ramps."""
        slopes = np.array([self.mean_slopes, self.spread_slopes, self.spread_slopes])
        parts = np.maximum(_form(_residual(slopes), design.part_grams), 0)
        parts[0] += design.sums.count * self.bias(design.sums) ** 2
        return parts

    def unit_se(self, design: Design, positions: Any = slice(None)) -> Floats:
        """The SE of the complete units at `positions`, under this rule or under one rule each."""
        size = design.means.shape[1]
        slopes, steps = np.split(_residual(self.spread_slopes), [size], -1)
        spread = _form(slopes, design.within[positions])
        if design.knots.size:
            spread += 2 * np.einsum("...i,...ij,...j", slopes, design.with_ramps[positions], steps)
            spread += _form(steps, design.ramp_gram)
        return np.maximum(spread, 0) + self._mean_errors(design, design.means[positions]) ** 2

    def _mean_errors(self, design: Design, means: Floats) -> Floats:
        size = means.shape[-1]
        deviations = means - design.sums.means[:size]
        return (deviations * _residual(self.mean_slopes)[..., :size]).sum(-1) - self.bias(design.sums)

    def errors(self, design: Design, aligned: Piecewise, means: Floats) -> Piecewise:
        """ε = Q_Y − Q̂, under this rule or one rule each, from some units' centred and aligned functions and means."""
        return _weighted_sum(design, aligned, _residual(self.spread_slopes)).shifted(self._mean_errors(design, means))

    def predict(self, design: Design, shapes: list[Piecewise], means: Floats) -> Piecewise:
        """Q̂, from some units' centred columns and their means."""
        slopes, steps = np.split(self.mean_slopes, [len(shapes)])
        mean = self.intercept + means @ slopes + steps @ design.sums.means[1 + len(shapes) :]
        return _weighted_sum(design, align(shapes), self.spread_slopes).shifted(mean)


def _weighted_sum(design: Design, aligned: Piecewise, coefficients: Floats) -> Piecewise:
    """Σ coefficient × function, over the `aligned` ones and then any ramps. Each unit may have its own coefficients."""
    weights, steps = np.split(coefficients, [len(aligned.start)], -1)
    if weights.ndim == 1:
        summed = aligned.combine(weights)
    else:
        start, end = (np.einsum("uf,fup->up", weights, values) for values in (aligned.start, aligned.end))
        summed = Piecewise(aligned.levels, start, end)
    if not steps.size:
        return summed
    ramps, _ = design.ramps
    return summed + ramps.combine(steps)


def _residual(coefficients: Floats) -> Floats:
    """The coefficients of the error: 1 for the response, and minus each column's."""
    return np.concatenate([np.ones((*coefficients.shape[:-1], 1)), -coefficients], -1)


def _form(vector: Floats, matrix: Floats) -> Floats:
    """vᵀ M v, for each member of a batch."""
    return (vector[..., None, :] @ matrix @ vector[..., None])[..., 0, 0]
