"""The sums of a table whose errors have been shuffled among its units, without touching a histogram again.

Take a rule, and give each unit its own fitted curve plus another unit's error function. Of all the sums, only the
response's products change, and they change by dot products of short vectors that are worked out once.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..histograms.arrays import Floats, Ints
from ..models.base import Fit
from ..models.design import Design, Sums
from ..models.rule import Rule
from .shares import batches

_EQUAL_PIECES = 32
_EXACT_VALUES = 10_000  # units × pieces, up to which even a finer common grid is used
_CACHED_VALUES = 60_000  # units are taken a few at a time, to stay in the processor's cache
_RIDGE = 1e-8


def shuffling_grid(design: Design) -> Floats:
    """The units' common grid, on which shuffled sums are exact; or, where that is too fine, equal steps."""
    grid = design.pooled.grid
    if len(grid) - 1 <= max(_EQUAL_PIECES, _EXACT_VALUES / len(design.rows)):
        return grid
    return np.linspace(0, 1, _EQUAL_PIECES + 1)


class Shuffler:
    """Shuffles one design's units.

    Attributes
    ----------
    deviations : Sums
        Of each function less its variable's barycentre. A fit to them is a fit whose intercept is any function of t.

    Examples
    --------
    >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
    >>> unchanged, backwards = np.arange(10), np.flip(np.arange(10))
    >>> sums = Shuffler(fit.design).with_responses_shuffled(np.array([unchanged, backwards]))
    >>> fit.refit(sums).se(sums).round(1)
    array([  8. , 153.7])
    """

    def __init__(self, design: Design) -> None:
        self._design = design
        grid, (units, functions) = shuffling_grid(design), design.means.shape
        root = np.sqrt(np.diff(grid))
        # Dot products of these are Σ p (c c′ + r r′ / 3), the integrals of products.
        self._shapes = np.empty((functions, units, 2 * len(root)))
        for block, centres, ranges in design.projections(grid):
            self._shapes[:, block] = np.concatenate([centres * root, ranges * root / np.sqrt(3)], -1)
        barycentres = self._shapes.mean(1)
        self._shapes -= barycentres[:, None]  # no shuffle moves what all the units share
        self._means = (design.means - design.sums.means[:functions]).T[:, :, None]

        sums, data = design.sums, slice(functions)
        within = sums.within[data, data] - units * barycentres @ barycentres.T
        self.deviations = Sums(sums.count, np.zeros(functions), within, sums.between[data, data])

    def orders(self, shuffles: int, seed: int) -> Iterator[Ints]:
        """In batches, `shuffles` random orders of the units. The first are the same however many are asked for."""
        random, units = np.random.default_rng(seed), np.arange(len(self._design.rows))
        for batch in batches(shuffles, max(len(units), self._design.sums.gram.size)):
            yield random.permuted(np.tile(units, (len(batch), 1)), axis=1)

    def with_responses_shuffled(self, orders: Ints) -> Sums:
        """For each of `orders`, the design's sums when unit j has the response of unit order[j]."""
        nothing = np.zeros(len(self._shapes) - 1)
        return self._shuffled(self._design.sums, Rule(np.array(0.0), nothing, nothing), orders)

    def with_errors_shuffled(self, orders: Ints, rule: Rule) -> Sums:
        """For each of `orders`, `deviations` when unit j has its curve under `rule` plus the error of unit order[j]."""
        return self._shuffled(self.deviations, rule, orders)

    def _shuffled(self, sums: Sums, rule: Rule, orders: Ints) -> Sums:
        return Sums(
            np.full(len(orders), sums.count),
            np.tile(sums.means, (len(orders), 1)),
            _shuffled_products(sums.within, self._shapes, rule.spread_slopes, orders),
            _shuffled_products(sums.between, self._means, rule.mean_slopes, orders),
        )


def nth_order(units: int, n: int, seed: int) -> Ints:
    """The last of a `Shuffler`'s first `n` orders."""
    random = np.random.default_rng(seed)
    for _ in range(n):
        order = random.permuted(np.arange(units))
    return order


def _shuffled_products(products: Floats, vectors: Floats, slopes: Floats, orders: Ints) -> Floats:
    """`products` after each shuffle. `vectors` is (the response and the columns, units, coordinates)."""
    response, columns = vectors[0], vectors[1:]
    errors = response - np.tensordot(slopes, columns, 1)
    change = np.zeros((len(orders), len(columns)))
    step = max(1, _CACHED_VALUES // (len(orders) * errors.shape[1]))
    for first in range(0, len(errors), step):
        some = slice(first, first + step)
        flat = columns[:, some].reshape(len(columns), -1)
        change += errors.take(orders[:, some], 0).reshape(len(orders), -1) @ flat.T - flat @ errors[some].ravel()
    result = np.tile(products, (len(orders), 1, 1))
    result[:, 0, 0] += 2 * change @ slopes
    result[:, 0, 1 : len(vectors)] += change
    result[:, 1 : len(vectors), 0] += change
    return result


def refit_without(fit: Fit, sums: Sums, predictor: str | None) -> Rule:
    """The rules of `fit`'s model for a batch of sums, with the coefficients of any `predictor` held at 0.

    Only the least SE matters here, not which of any tied optima gives it. So a tiny ridge breaks the ties, which
    is far quicker than choosing among them.
    """
    kept = np.ones(sums.means.shape[-1], bool)
    if predictor is not None:
        own = 1 + 2 * fit.predictors.index(predictor)
        kept[[own, own + 1]] = False  # its column and its mirror's
    squares = fit.design.sums.gram.diagonal()[: len(kept)]
    ridge = np.where(kept & (squares > 0), _RIDGE * squares, 1)
    ridge[0] = 0
    both_kept = np.outer(kept, kept)
    within, between = np.where(both_kept, sums.within, 0) + np.diag(ridge), np.where(both_kept, sums.between, 0)
    return fit.refit(Sums(sums.count, sums.means, within, between))
