"""The models that begin with least squares on the units' means."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from ..histograms.arrays import Floats, frozen
from . import qp
from .base import CoefficientLabel, numbered
from .design import Sums, from_pairs, in_pairs
from .linear import LinearFit
from .rule import Rule


def _without_mirrors(products: Floats) -> Floats:
    """The inner products of the response and the predictors alone."""
    predictors = products.shape[-1] // 2
    kept = np.append(0, 1 + 2 * np.arange(predictors))
    return products[..., kept[:, None], kept]


def _with_idle_mirrors(coefficients: Floats) -> Floats:
    return frozen(in_pairs(coefficients, np.zeros_like(coefficients)))


def _own(coefficients: Floats) -> Floats:
    own, _ = from_pairs(coefficients)
    return own


class MeansFit(LinearFit):
    """The predicted mean is `intercept` + Σ `slopes` × the predictors' means."""

    @abstractmethod
    def _spread_slopes(self, sums: Sums, slopes: Floats) -> Floats:
        """The coefficients of the predictors' centred quantile functions."""

    def _estimate(self) -> tuple[Rule, list[str]]:
        sums = self.design.sums
        scaled_means, _, _ = qp.scaled(self._mean_products(sums))
        tied = qp.dependent_columns(scaled_means)
        return self.refit(sums), [self.labels[k].name for k in np.flatnonzero(tied)]

    @staticmethod
    def _mean_products(sums: Sums) -> Floats:
        # Means that differ only by their rounding would otherwise get a huge slope.
        between, gram = _without_mirrors(sums.between), _without_mirrors(sums.gram)
        varies = np.diagonal(between, 0, -2, -1) > 1e-24 * np.diagonal(gram, 0, -2, -1)
        return np.where(varies[..., None] & varies[..., None, :], between, 0)

    def refit(self, sums: Sums) -> Rule:
        slopes = qp.solve_free(self._mean_products(sums))
        spreads = self._spread_slopes(sums, slopes)
        return Rule.through_means(sums, _with_idle_mirrors(slopes), _with_idle_mirrors(spreads))

    def parameters(self, rule: Rule) -> Floats:
        return np.concatenate([_own(rule.mean_slopes), rule.intercept[..., None]], -1)

    @property
    def labels(self) -> list[CoefficientLabel]:
        return [*self._per_predictor("slope", bounded=False), CoefficientLabel("intercept", "", bounded=False)]

    def _per_predictor(self, name: str, bounded: bool) -> list[CoefficientLabel]:
        return [
            CoefficientLabel(numbered(name, k, len(self.predictors)), x, bounded) for k, x in enumerate(self.predictors)
        ]

    def _terms(self, coefficients: Floats, template: str) -> list[tuple[float, str]]:
        return [(value, template.format(name)) for value, name in zip(coefficients, self.predictors, strict=True)]

    @property
    def intercept(self) -> float:
        """The constant of the line through the units' means."""
        return float(self.rule.intercept)

    @property
    def slopes(self) -> Floats:
        """That line's slope for each predictor."""
        return _own(self.rule.mean_slopes)


class ClassicalFit(MeansFit):
    """One number for each unit: Ŷ = intercept + Σ slope × the predictor's mean.

    Examples
    --------
    >>> dsd.fit(dsd.datasets.hematocrit(), "hematocrit", model="classical").equation()
    'Ŷ = −2.157 + 3.1615 mean[hemoglobin]'
    """

    model = "classical"
    short_name = "Classical"
    title = "Classical regression on the means"

    def _spread_slopes(self, sums: Sums, slopes: Floats) -> Floats:
        return np.zeros_like(slopes)

    def equation(self) -> str:
        return "Ŷ = " + self._sum_of_terms(self.intercept, self._terms(self.slopes, "mean[{}]"))


class BillardDidayFit(MeansFit):
    """The line of the means, applied to every bin's bounds. A negative slope makes the result decrease.

    Examples
    --------
    >>> dsd.fit(dsd.datasets.hematocrit(), "hematocrit", model="billard-diday").equation()
    'Ŷ(t) = −2.157 + 3.1615 Q[hemoglobin](t)'
    """

    model = "billard-diday"
    short_name = "Billard–Diday"
    title = "Billard–Diday regression"

    def _spread_slopes(self, sums: Sums, slopes: Floats) -> Floats:
        return slopes

    def equation(self) -> str:
        return "Ŷ(t) = " + self._sum_of_terms(self.intercept, self._terms(self.slopes, "Q[{}](t)"))


class VerdeIrpinoFit(MeansFit):
    """The line of the means, plus non-negative least squares on the centred quantile functions.

    Examples
    --------
    >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit", model="verde-irpino")
    >>> fit.slopes.round(4), fit.spreads.round(4)
    (array([3.1615]), array([3.9179]))
    """

    model = "verde-irpino"
    short_name = "Verde–Irpino"
    title = "Verde–Irpino regression"

    def _estimate(self) -> tuple[Rule, list[str]]:
        self._solution = qp.solve_nonnegative(_without_mirrors(self.design.sums.within))
        rule, tied = super()._estimate()
        spreads = self._per_predictor("spread", bounded=True)
        return rule, tied + [spreads[k].name for k in np.flatnonzero(self._solution.tied)]

    def _spread_slopes(self, sums: Sums, slopes: Floats) -> Floats:
        if sums is self.design.sums:
            return self._solution.values
        return qp.solve_many(_without_mirrors(sums.within), self._solution.values > 0)

    def parameters(self, rule: Rule) -> Floats:
        return np.concatenate([super().parameters(rule), _own(rule.spread_slopes)], -1)

    @property
    def labels(self) -> list[CoefficientLabel]:
        return [*super().labels, *self._per_predictor("spread", bounded=True)]

    def _slope_is_open(self, k: int) -> bool:
        return self.labels[k].name in self._tied

    @property
    def spreads(self) -> Floats:
        """Each predictor's coefficient, 0 or more, of its centred quantile function."""
        return _own(self.rule.spread_slopes)

    def equation(self) -> str:
        terms = self._terms(self.slopes, "mean[{}]") + self._terms(self.spreads, "(Q[{0}](t) − mean[{0}])")
        return "Ŷ(t) = " + self._sum_of_terms(self.intercept, terms)
