"""The models that begin with least squares on the units' means."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from ..histograms.arrays import Floats, frozen
from . import qp
from .base import Fit
from .design import Sums
from .dsd import numbered
from .rule import Rule


def _without_mirrors(products: Floats) -> Floats:
    kept = np.array([0, *range(1, products.shape[-1], 2)])
    return products[..., kept[:, None], kept]


def _with_idle_mirrors(coefficients: Floats) -> Floats:
    padded = np.stack([coefficients, np.zeros_like(coefficients)], -1)
    return frozen(padded.reshape(*coefficients.shape[:-1], -1))


class MeansFit(Fit):
    """The predicted mean is `intercept` + Σ `slopes` × the predictors' means."""

    @abstractmethod
    def _shape(self, sums: Sums, slopes: Floats) -> Floats:
        """The coefficients of the predictors' centred quantile functions."""

    def _estimate(self) -> tuple[Rule, list[str]]:
        sums = self.design.sums
        tied = qp.dependent_columns(qp.scaled(self._mean_products(sums))[0])
        return self._refit(sums), [self._labels[k][0] for k in np.flatnonzero(tied)]

    @staticmethod
    def _mean_products(sums: Sums) -> Floats:
        # Means that differ only by their rounding would otherwise get a huge slope.
        between, gram = _without_mirrors(sums.between), _without_mirrors(sums.gram)
        varies = np.diagonal(between, 0, -2, -1) > 1e-24 * np.diagonal(gram, 0, -2, -1)
        return between * varies[..., None] * varies[..., None, :]

    def _refit(self, sums: Sums) -> Rule:
        slopes = qp.solve_free(self._mean_products(sums))
        return Rule.through_means(sums, _with_idle_mirrors(slopes), _with_idle_mirrors(self._shape(sums, slopes)))

    def _parameters(self, rule: Rule) -> Floats:
        return np.concatenate([rule.mean_slopes[..., ::2], rule.intercept[..., None]], -1)

    @property
    def _labels(self) -> list[tuple[str, str, bool]]:
        return [*self._per_predictor("slope", False), ("intercept", "", False)]

    def _per_predictor(self, name: str, bounded: bool) -> list[tuple[str, str, bool]]:
        return [(numbered(name, k, len(self.predictors)), x, bounded) for k, x in enumerate(self.predictors)]

    def _terms(self, coefficients: Floats, template: str) -> list[tuple[float, str]]:
        return [(value, template.format(name)) for value, name in zip(coefficients, self.predictors, strict=True)]

    @property
    def intercept(self) -> float:
        return float(self.rule.intercept)

    @property
    def slopes(self) -> Floats:
        return self.rule.mean_slopes[::2]


class ClassicalFit(MeansFit):
    """One number for each unit."""

    model, _title = "classical", "Classical regression on the means"

    def _shape(self, sums: Sums, slopes: Floats) -> Floats:
        return np.zeros_like(slopes)

    def equation(self) -> str:
        return "Ŷ = " + self._sum_of_terms(self.intercept, self._terms(self.slopes, "mean[{}]"))


class BillardDidayFit(MeansFit):
    """The line of the means, applied to every bin's bounds. A negative slope makes the result decrease."""

    model, _title = "billard-diday", "Billard–Diday regression"

    def _shape(self, sums: Sums, slopes: Floats) -> Floats:
        return slopes

    def equation(self) -> str:
        return "Ŷ(t) = " + self._sum_of_terms(self.intercept, self._terms(self.slopes, "Q[{}](t)"))


class VerdeIrpinoFit(MeansFit):
    """The line of the means, plus non-negative least squares on the centred quantile functions."""

    model, _title = "verde-irpino", "Verde–Irpino regression"

    def _estimate(self) -> tuple[Rule, list[str]]:
        self._solution = qp.solve_nonnegative(_without_mirrors(self.design.sums.within))
        rule, tied = super()._estimate()
        spreads = self._per_predictor("spread", True)
        return rule, tied + [spreads[k][0] for k in np.flatnonzero(self._solution.tied)]

    def _shape(self, sums: Sums, slopes: Floats) -> Floats:
        if sums is self.design.sums:
            return self._solution.values
        return qp.solve_many(_without_mirrors(sums.within), self._solution.values > 0)

    def _parameters(self, rule: Rule) -> Floats:
        return np.concatenate([super()._parameters(rule), rule.spread_slopes[..., ::2]], -1)

    @property
    def _labels(self) -> list[tuple[str, str, bool]]:
        return [*super()._labels, *self._per_predictor("spread", True)]

    def _slope_is_open(self, k: int) -> bool:
        return self._labels[k][0] in self._tied

    @property
    def spreads(self) -> Floats:
        return self.rule.spread_slopes[::2]

    def equation(self) -> str:
        terms = self._terms(self.slopes, "mean[{}]") + self._terms(self.spreads, "(Q[{0}](t) − mean[{0}])")
        return "Ŷ(t) = " + self._sum_of_terms(self.intercept, terms)
