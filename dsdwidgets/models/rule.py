"""The form that all five models share, and its errors."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..histograms.arrays import EPSILON, Floats
from ..histograms.piecewise import Piecewise, align
from .design import Design, Sums


@dataclass(frozen=True, eq=False)
class Rule:
    """Q̂ = intercept + Σ level_i × (mean of column i) + Σ shape_i × (column i − its mean).

    DSD has level = shape = (α₁, β₁, α₂, …). Leading axes, where there are any, make a batch of rules.
    """

    intercept: Floats
    mean_slopes: Floats
    spread_slopes: Floats

    @classmethod
    def through_means(cls, sums: Sums, level: Floats, shape: Floats) -> Rule:
        """With the intercept that makes the mean prediction the mean response: the best one."""
        return cls(sums.means[..., 0] - (level * sums.means[..., 1:]).sum(-1), level, shape)

    def take(self, index: Any) -> Rule:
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

    def unit_se(self, design: Design, positions: Any = slice(None)) -> Floats:
        """The SE of the complete units at `positions`, under this rule or under one rule each."""
        size = design.means.shape[1]
        shape, steps = np.split(_residual(self.spread_slopes), [size], -1)
        spread = _form(shape, design.within[positions])
        if design.knots.size:
            spread += 2 * np.einsum("...i,...ij,...j", shape, design.with_ramps[positions], steps)
            spread += _form(steps, design.ramp_gram)
        return np.maximum(spread, 0) + self._mean_errors(design, design.means[positions]) ** 2

    def _mean_errors(self, design: Design, means: Floats) -> Floats:
        size = means.shape[-1]
        deviations = means - design.sums.means[:size]
        return (deviations * _residual(self.mean_slopes)[..., :size]).sum(-1) - self.bias(design.sums)

    def errors(self, design: Design, shapes: list[Piecewise], means: Floats) -> Piecewise:
        """ε = Q_Y − Q̂, from some units' centred functions and means."""
        return self._shape(design, shapes, _residual(self.spread_slopes)).shifted(self._mean_errors(design, means))

    def predict(self, design: Design, shapes: list[Piecewise], means: Floats) -> Piecewise:
        """Q̂, from some units' centred columns and their means."""
        level, steps = np.split(self.mean_slopes, [len(shapes)])
        mean = self.intercept + means @ level + steps @ design.sums.means[1 + len(shapes) :]
        return self._shape(design, shapes, self.spread_slopes).shifted(mean)

    @staticmethod
    def _shape(design: Design, shapes: list[Piecewise], coefficients: Floats) -> Piecewise:
        weights, steps = np.split(coefficients, [len(shapes)])
        if steps.size:
            shapes, weights = [*shapes, design.ramps[0].combine(steps)], np.append(weights, 1)
        return align(shapes).combine(weights)


def _residual(coefficients: Floats) -> Floats:
    return np.concatenate([np.ones((*coefficients.shape[:-1], 1)), -coefficients], -1)


def _form(vector: Floats, matrix: Floats) -> Floats:
    return np.einsum("...i,...ij,...j", vector, matrix, vector)
