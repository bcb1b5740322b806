"""DSD regression: Q̂(t) = γ + Σ α Q(t) − β Q(1 − t) with α, β ≥ 0, and its quantile-intercept extension."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..histograms.arrays import Floats, frozen
from ..histograms.column import histogram_of
from ..histograms.histogram import Histogram
from ..histograms.piecewise import Piecewise
from ..text import coefficient, subscript
from . import kkt, qp
from .base import CoefficientLabel, numbered
from .design import Design, Sums, from_pairs
from .linear import LinearFit
from .rule import Rule

MAX_KNOT_PIECES = 100


def parameter_names(predictors: int) -> list[str]:
    """DSD's coefficients in order.

    Examples
    --------
    >>> parameter_names(2)
    ['α₁', 'β₁', 'α₂', 'β₂', 'γ']
    """
    names = []
    for k in range(predictors):
        names += [numbered("α", k, predictors), numbered("β", k, predictors)]
    return [*names, "γ"]


class BoundedFit(LinearFit):
    """A model whose coefficients, all but a constant, are 0 or more: a quadratic programme."""

    solver: qp.SolverReport

    def _estimate(self) -> tuple[Rule, list[str]]:
        solution = qp.solve_nonnegative(self.design.sums.gram)
        self.solver, values = solution.report, frozen(solution.values)
        tied = [self.labels[i].name for i in np.flatnonzero(solution.tied)]
        return Rule.through_means(self.design.sums, values, values), tied

    def refit(self, sums: Sums) -> Rule:
        ramps = len(self.rule.spread_slopes) - 2 * len(self.predictors)
        values = qp.solve_many(sums.gram, self.rule.spread_slopes > 0, ramps, 2 * np.flatnonzero(self.design.is_plain))
        return Rule.through_means(sums, values, values)

    def parameters(self, rule: Rule) -> Floats:
        return np.concatenate([rule.spread_slopes, rule.intercept[..., None]], -1)

    @cached_property
    def labels(self) -> list[CoefficientLabel]:
        """Internal: what each coefficient is."""
        *slopes, _ = parameter_names(len(self.predictors))
        labels = [
            CoefficientLabel(name, self.predictors[column // 2], bounded=True) for column, name in enumerate(slopes)
        ]
        labels += [CoefficientLabel("Δγ" + subscript(i), "", bounded=True) for i in range(1, len(self.design.knots))]
        return [*labels, CoefficientLabel("γ(0)" if self.design.knots.size else "γ", "", bounded=False)]

    @property
    def slope_names(self) -> list[str]:
        *names, _ = parameter_names(len(self.predictors))
        return [f"{alpha} {sign} {beta}" for alpha, beta in zip(names[::2], names[1::2], strict=True) for sign in "−+"]

    def _slope_is_open(self, k: int) -> bool:
        # A tie leaves α − β open only if the units' means cannot pin it down.
        sums, own = self.design.sums, 1 + 2 * np.arange(len(self.predictors))  # the columns that are not mirrors
        means = sums.between[np.ix_(own, own)]
        negligible = means.diagonal() <= qp.RANK_TOLERANCE * sums.gram.diagonal()[own]
        scaled_means, _, _ = qp.scaled(np.pad(means, (1, 0)))
        confounded = qp.dependent_columns(scaled_means)
        return super()._slope_is_open(k) and bool((negligible | confounded)[k])

    @property
    def alpha(self) -> Floats:
        """Each predictor's coefficient of Q(t). One on its bound is exactly 0."""
        alpha, _ = from_pairs(self.rule.spread_slopes, len(self.predictors))
        return alpha

    @property
    def beta(self) -> Floats:
        """Each predictor's coefficient of its mirror, −Q(1 − t). One on its bound is exactly 0."""
        _, beta = from_pairs(self.rule.spread_slopes, len(self.predictors))
        return beta

    @property
    def explained(self) -> float:
        """Σ ∫ (Q̂ − the overall mean of Y)² dt. At the optimum, SST = SE + explained."""
        return max(float(self.rule.spread_slopes @ self.design.sums.gram[1:, 1:] @ self.rule.spread_slopes), 0.0)

    @property
    def omega(self) -> float | None:
        """Ω = explained / SST, or None where SST is 0. Read it beside `baseline_omega`, which needs no predictor."""
        return min(self.explained / self.sst, 1.0) if self.sst else None

    @cached_property
    def kkt(self) -> kkt.KKT:
        """The optimality conditions at this fit, checked from the numbers and not from the solver's status."""
        return kkt.check(self.design.sums, self.rule, [label.name for label in self.labels])

    @property
    def held(self) -> list[str]:
        """Internal: the α and β that their bound holds at 0."""
        return [row.parameter for row in self.kkt.rows[: 2 * len(self.predictors)] if row.multiplier]

    @property
    def why_held(self) -> str:
        """Internal: why a bound binds, in plain words; "" where none does."""
        held = ", ".join(self.held)
        return held and f"Held at 0 by the bound: {held}. A negative value would lower SE."

    @property
    def notes(self) -> list[str]:
        notes = super().notes
        if self.ties_that_matter:
            notes.append("Of the tied optima, this one sets each coefficient to 0 where it can, the last first.")
        if self.why_held:
            notes.append(self.why_held)
        if self.solver.error:
            notes.append(f"cvxopt failed ({self.solver.error}), so the exact active-set step found this fit alone.")
        if not self.kkt.satisfied:
            notes.append("The KKT conditions are not met, so this may not be the optimum.")
        return notes

    def equation(self) -> str:
        terms = []
        for name, alpha, beta in zip(self.predictors, self.alpha, self.beta, strict=True):
            if name in self.design.plain_predictors:
                terms.append((alpha - beta, f"[{name}]"))
            else:
                terms += [(alpha, f"Q[{name}](t)"), (-beta, f"Q[{name}](1 − t)")]
        return "Ŷ(t) = " + self._sum_of_terms(float(self.rule.intercept), terms)


class DSDFit(BoundedFit):
    """DSD regression: SE = ½ BᵀHB + FᵀB + C for B = (α₁, β₁, …, γ), minimised with α, β ≥ 0.

    Examples
    --------
    >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
    >>> fit.alpha.round(4), fit.beta.round(4), round(fit.gamma, 4), round(fit.omega, 4)
    (array([3.5598]), array([0.4129]), -1.9528, 0.9631)
    >>> B = fit.coefficients()["value"].to_numpy()
    >>> round(float(B @ fit.H @ B / 2 + fit.F @ B + fit.C), 4), round(fit.se, 4)
    (8.0038, 8.0038)
    """

    model = "dsd"
    short_name = "DSD"
    title = "DSD regression"

    @property
    def gamma(self) -> float:
        """The constant γ."""
        return float(self.rule.intercept)

    @property
    def why_held(self) -> str:
        if len(self.predictors) > 1 or not self.held:
            return super().why_held
        # Without the bounds, each of the two slopes is a plain regression of its own.
        centre, width, lean = self.design.part_grams[:, 1, :2]
        difference, total = (product / square if square > 0 else 0 for product, square in (centre + lean, width))
        return (
            f"{self.held[0]} is held at 0, because the centres and leans ask for a slope of {coefficient(difference)} "
            f"and the widths for only {coefficient(total)}, but α − β cannot be steeper than α + β."
        )

    @property
    def _raw_products(self) -> Floats:
        """Uncentred inner products of (Q_Y, the columns, 1). Only for show: the fit uses centred ones."""
        sums = self.design.sums
        means = np.append(sums.means, 1)
        return np.pad(sums.gram, (0, 1)) + sums.count * np.outer(means, means)

    @property
    def H(self) -> Floats:
        """The Hessian of SE: twice the inner products of the columns (Q₁(t), −Q₁(1 − t), …, 1)."""
        return 2 * self._raw_products[1:, 1:]

    @property
    def F(self) -> Floats:
        """The linear term of SE: −2 × each column's inner product with the response."""
        return -2 * self._raw_products[1:, 0]

    @property
    def C(self) -> float:
        """The constant term of SE: Σ ∫ Q_Y² dt."""
        return float(self._raw_products[0, 0])


class QuantileInterceptFit(BoundedFit):
    """DSD whose γ is a continuous, non-decreasing function: γ(0) plus a rise Δγ between each two knots.

    RMSE_L and RMSE_U include the knots in their grid.

    Examples
    --------
    >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit", model="quantile-intercept")
    >>> fit.alpha.round(4), fit.beta, round(fit.se, 4)
    (array([3.1101]), array([0.]), 6.0737)
    """

    model = "quantile-intercept"
    short_name = "Quantile intercept"
    title = "DSD regression with a quantile intercept"

    def __init__(self, design: Design) -> None:
        knots = design.pooled.grid
        if len(knots) > MAX_KNOT_PIECES + 1:
            knots = np.linspace(0, 1, MAX_KNOT_PIECES + 1)
        super().__init__(design.with_knots(knots))

    @property
    def intercept(self) -> Histogram:
        """The histogram whose quantile function is γ(t)."""
        rises = self.rule.spread_slopes[2 * len(self.predictors) :]
        values = self.rule.intercept + np.cumsum([0, *rises])
        return histogram_of(Piecewise(self.design.knots, values[:-1], values[1:]))

    def equation(self) -> str:
        return super().equation() + " + the rise of γ from 0 to t"
