"""Whether a fit, and each predictor's part in it, is more than chance would give."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..account import aligned
from ..arguments import checked_seed, whole_number
from ..histograms.arrays import Bools, Floats, frozen
from ..models.base import Fit
from ..models.design import ROUNDING, Sums
from .shares import checked_fit
from .shuffling import Shuffler, refit_without

SHUFFLES, MOST_SHUFFLES = 999, 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class PermutationTest:
    """The result of `permutation_test`.

    Attributes
    ----------
    p : float
        For the whole model: the chance of a fit this good, were the response unrelated to every predictor.
    p_values : dict of str to float
        For each predictor: the chance that it would add this much to the others, were it of no use beside them.
    omegas : ndarray
        1 − SE/SST, which for DSD is Ω, of the fit to each shuffle of the responses. NaN where SST is 0.
    as_good : ndarray of bool
        Which of those shuffles fitted at least as well as the real pairs.
    """

    p: float
    p_values: dict[str, float]
    omegas: Floats
    as_good: Bools

    def __repr__(self) -> str:
        rows = [["the whole model", p_text(self.p)], *([name, p_text(p)] for name, p in self.p_values.items())]
        title = f"Permutation test, {len(self.omegas):,} shuffles. It assumes independent units."
        return f"{title}\n{aligned((['', 'p'], rows))}"


def p_text(p: float) -> str:
    """A p-value to three decimals, or to more where it would show as 0."""
    return f"{p:.3f}" if p >= 0.001 else f"{p:.1g}"


def permutation_test(fit: Fit, shuffles: int = SHUFFLES, *, seed: int = 0) -> PermutationTest:
    """Test whether the response is related to the predictors at all, and to each one given the others.

    These stand in for the F test and the t tests of least squares, and like them assume independent units.

    For the whole model, the responses are shuffled among the units and fitted again:
    p = (1 + shuffles whose SE is no greater) / (1 + shuffles).

    For one predictor (Freedman and Lane), the model is fitted without it, and that fit's error functions are
    shuffled and added back to its curves. The statistic is SE without the predictor ÷ SE with it. Both fits measure
    each variable from its barycentre. Otherwise an unrelated predictor would get credit for lending the response
    its average shape, which a constant γ cannot supply.

    Parameters
    ----------
    fit : Fit
        Of any model, with at least two units.
    shuffles : int
        The least possible p is 1 / (1 + shuffles).
    seed : int

    Returns
    -------
    PermutationTest
        With `p` for the whole model, `p_values[predictor]`, and the shuffled fits' `omegas`.

    Examples
    --------
    >>> test = dsd.permutation_test(dsd.fit(dsd.datasets.four_predictors(), "y"), 999, seed=0)
    >>> test.p
    0.001
    >>> [name for name, p in test.p_values.items() if p > 0.05]
    ['x4']
    """
    checked_fit(fit, "A permutation test")
    shuffles, seed = whole_number(shuffles, "shuffles", 1, MOST_SHUFFLES), checked_seed(seed)
    if not fit.sst:
        undefined, tied = frozen(np.full(shuffles, np.nan)), frozen(np.ones(shuffles, bool))
        return PermutationTest(1.0, dict.fromkeys(fit.predictors, 1.0), undefined, tied)

    shuffler = Shuffler(fit.design)
    errors = shuffled_se(fit, shuffler, shuffles, seed)
    matched = as_good(fit, errors)
    p = p_value(matched)
    if len(fit.predictors) == 1:  # there are no others to allow for
        p_values = dict.fromkeys(fit.predictors, p)
    else:
        p_values = {name: _predictor_p(fit, name, shuffler, shuffles, seed) for name in fit.predictors}
    return PermutationTest(p, p_values, frozen(1 - errors / fit.sst), frozen(matched))


def p_value(as_extreme: Bools) -> float:
    """The share of the pairings that are as extreme as the real one, which counts as one of them."""
    return (1 + int(as_extreme.sum())) / (1 + len(as_extreme))


def shuffled_se(fit: Fit, shuffler: Shuffler, shuffles: int, seed: int) -> Floats:
    """The SE of the fit to each shuffle of the responses."""
    return np.concatenate(
        [_least_se(fit, shuffler.with_responses_shuffled(orders)) for orders in shuffler.orders(shuffles, seed)]
    )


def as_good(fit: Fit, errors: Floats) -> Bools:
    """Which shuffles' SE is no greater than that of the real pairs. A tie but for rounding is no greater."""
    return errors <= _least_se(fit, _batch_of_one(fit.design.sums)) + ROUNDING * fit.sst


def _predictor_p(fit: Fit, predictor: str, shuffler: Shuffler, shuffles: int, seed: int) -> float:
    rounding, real = ROUNDING * fit.sst, _batch_of_one(shuffler.deviations)

    def ratios(sums: Sums, allowance: float) -> Floats:
        """SE without the predictor ÷ SE with it. With an `allowance` for rounding, a tie counts as no smaller."""
        return (_least_se(fit, sums, predictor) + allowance) / np.maximum(_least_se(fit, sums) - allowance, rounding)

    rule = refit_without(fit, real, predictor).take(0)
    shuffled = [
        ratios(shuffler.with_errors_shuffled(orders, rule), rounding) for orders in shuffler.orders(shuffles, seed)
    ]
    return p_value(np.concatenate(shuffled) >= ratios(real, 0))


def _least_se(fit: Fit, sums: Sums, without: str | None = None) -> Floats:
    return refit_without(fit, sums, without).se(sums)


def _batch_of_one(sums: Sums) -> Sums:
    return Sums(sums.count[None], sums.means[None], sums.within[None], sums.between[None])
