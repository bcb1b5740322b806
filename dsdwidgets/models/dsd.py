"""DSD regression: Q̂(t) = γ + Σ α Q(t) − β Q(1 − t) with α, β ≥ 0, and its quantile-intercept extension."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..histograms.arrays import Floats, frozen
from ..histograms.column import histogram_of
from ..histograms.histogram import Histogram
from ..histograms.piecewise import Piecewise
from ..text import subscript
from . import kkt, metrics, qp
from .base import Fit
from .design import Design, Sums
from .rule import Rule

MAX_KNOT_PIECES = 100


def numbered(symbol: str, k: int, predictors: int) -> str:
    """α for a lone predictor, else α₁, α₂, …"""
    return symbol if predictors == 1 else symbol + subscript(k + 1)


def parameter_names(predictors: int) -> list[str]:
    return [numbered(symbol, k, predictors) for k in range(predictors) for symbol in "αβ"] + ["γ"]


class BoundedFit(Fit):
    """A model whose coefficients, all but a constant, are 0 or more: a quadratic programme."""

    solver: qp.SolverReport

    def _estimate(self) -> tuple[Rule, list[str]]:
        solution = qp.solve_nonnegative(self.design.sums.gram)
        self.solver, values = solution.report, frozen(solution.values)
        tied = [self._labels[i][0] for i in np.flatnonzero(solution.tied)]
        return Rule.through_means(self.design.sums, values, values), tied

    def _refit(self, sums: Sums) -> Rule:
        values = qp.solve_many(sums.gram, self.rule.spread_slopes > 0)
        return Rule.through_means(sums, values, values)

    def _parameters(self, rule: Rule) -> Floats:
        return np.concatenate([rule.spread_slopes, rule.intercept[..., None]], -1)

    @cached_property
    def _labels(self) -> list[tuple[str, str, bool]]:
        *names, constant = parameter_names(len(self.predictors))
        slopes = [(name, self.predictors[i // 2], True) for i, name in enumerate(names)]
        steps = [("Δγ" + subscript(i), "", True) for i in range(1, len(self.design.knots))]
        return [*slopes, *steps, (constant + "(0)" * bool(steps), "", False)]

    def _slope_is_open(self, k: int) -> bool:
        # A tie leaves α − β open only if the units' means cannot pin it down.
        between = self.design.sums.between[: 2 * len(self.predictors) + 1, : 2 * len(self.predictors) + 1]
        means = between[1::2, 1::2]
        negligible = means.diagonal() <= qp.RANK_TOLERANCE * self.design.sums.gram.diagonal()[1 : len(between) : 2]
        confounded = qp.dependent_columns(qp.scaled(np.pad(means, (1, 0)))[0])
        return super()._slope_is_open(k) and bool((negligible | confounded)[k])

    @property
    def alpha(self) -> Floats:
        return self.rule.spread_slopes[: 2 * len(self.predictors) : 2]

    @property
    def beta(self) -> Floats:
        return self.rule.spread_slopes[1 : 2 * len(self.predictors) : 2]

    @property
    def explained(self) -> float:
        """Σ ∫ (Q̂ − the overall mean of Y)² dt. At the optimum, SST = SE + explained."""
        return max(float(self.rule.spread_slopes @ self.design.sums.gram[1:, 1:] @ self.rule.spread_slopes), 0.0)

    @property
    def omega(self) -> float | None:
        """Ω = explained / SST. None where SST is 0; `notes` then says why."""
        return min(self.explained / self.sst, 1.0) if self.sst else None

    @cached_property
    def kkt(self) -> kkt.KKT:
        return kkt.check(self.design.sums, self.rule, [name for name, *_ in self._labels])

    @property
    def notes(self) -> list[str]:
        notes = super().notes
        if not self.unique:
            notes.append("Of the tied optima, this one sets each coefficient to 0 where it can, the last first.")
        held = [row.parameter for row in self.kkt.rows[: 2 * len(self.predictors)] if row.multiplier]
        if held:
            notes.append(f"Held at 0 by the bound: {', '.join(held)}. A negative value would lower SE.")
        if not self.kkt.satisfied:
            notes.append("The KKT conditions are not met, so this may not be the optimum.")
        return notes

    def _measures(self) -> dict[str, float | None]:
        return {"Ω": self.omega, **super()._measures()}

    def equation(self) -> str:
        terms = []
        for name, alpha, beta in zip(self.predictors, self.alpha, self.beta, strict=True):
            terms += [(alpha, f"Q[{name}](t)"), (-beta, f"Q[{name}](1 − t)")]
        return "Ŷ(t) = " + self._sum_of_terms(float(self.rule.intercept), terms)


class DSDFit(BoundedFit):
    """SE = ½ BᵀHB + FᵀB + C for B = (α₁, β₁, …, γ), minimised with α, β ≥ 0."""

    model, _title = "dsd", "DSD regression"

    @property
    def gamma(self) -> float:
        return float(self.rule.intercept)

    @property
    def _raw_products(self) -> Floats:
        """Uncentred inner products of (Q_Y, the columns, 1). Only for show: the fit uses centred ones."""
        sums = self.design.sums
        means = np.append(sums.means, 1)
        return np.pad(sums.gram, (0, 1)) + sums.count * np.outer(means, means)

    @property
    def H(self) -> Floats:
        return 2 * self._raw_products[1:, 1:]

    @property
    def F(self) -> Floats:
        return -2 * self._raw_products[1:, 0]

    @property
    def C(self) -> float:
        return float(self._raw_products[0, 0])


class QuantileInterceptFit(BoundedFit):
    """DSD whose γ is a continuous, non-decreasing function: γ(0) plus a rise Δγ between each two knots."""

    model, _title = "quantile-intercept", "DSD regression with a quantile intercept"

    def __init__(self, design: Design) -> None:
        knots = metrics.common_grid(design)
        if len(knots) > MAX_KNOT_PIECES + 1:
            knots = np.linspace(0, 1, MAX_KNOT_PIECES + 1)
        super().__init__(Design.of(design.table, design.response, design.predictors, knots))

    @property
    def intercept(self) -> Histogram:
        """The histogram whose quantile function is γ(t)."""
        values = self.rule.intercept + np.cumsum([0, *self.rule.spread_slopes[2 * len(self.predictors) :]])
        return histogram_of(Piecewise(self.design.knots, values[:-1], values[1:]))

    def equation(self) -> str:
        return super().equation() + " + the rise of γ from 0 to t"
