"""Distances, means and sums of histograms, all through their quantile functions."""

from collections.abc import Iterable

import numpy as np

from ..arguments import as_list, expect
from ..errors import DataError
from .arrays import Ints, as_floats
from .column import Column, blocks, complete_rows, histogram_of
from .histogram import Histogram
from .piecewise import Piecewise, common_levels, total


def difference(first: Histogram, second: Histogram) -> Piecewise:
    """Q_first − Q_second. Centring each first keeps the digits of values far from 0."""
    (shape, mean), (other_shape, other_mean) = (_checked(h).quantile.centred() for h in (first, second))
    return (shape - other_shape).shifted(mean - other_mean)


def mallows(first: Histogram, second: Histogram) -> float:
    """The Mallows distance, √∫ (Q₁ − Q₂)² dt."""
    return float(np.sqrt(difference(first, second).mean_square()))


def mallows_parts(first: Histogram, second: Histogram) -> tuple[float, float]:
    """The squared Mallows distance as Σ p (Δc)² and Σ p (Δr)² / 3, on the pair's common weights."""
    centre, spread = difference(first, second).square_parts()
    return float(centre), float(spread)


def wasserstein(first: Histogram, second: Histogram) -> float:
    """The Wasserstein distance, ∫ |Q₁ − Q₂| dt."""
    return float(difference(first, second).mean_absolute())


def combine(histograms: Iterable[Histogram], factors: Iterable[float]) -> Histogram:
    """The histogram whose quantile function is Σ factor × Q. A result that decreases is refused."""
    terms, multipliers = _quantiles(histograms), as_floats(as_list(factors, "factors"), "factors")
    if not terms or multipliers.shape != (len(terms),):
        raise DataError("Give at least one histogram, and one factor for each.")
    scaled = [factor * term for factor, term in zip(multipliers, terms, strict=True)]
    result = sum(scaled[1:], scaled[0])
    if result.decreases():
        raise DataError(
            "The result decreases, so it is not a quantile function. "
            "In place of a negative factor, use a positive one on histogram.symmetric()."
        )
    return histogram_of(result)


def barycentre(histograms: Iterable[Histogram | None]) -> Histogram:
    """The histogram whose quantile function is the mean of theirs. Missing cells are skipped."""
    column = _present(histograms)
    return histogram_of(mean_quantile(column, np.arange(len(column))))


def symbolic_mean(histograms: Iterable[Histogram | None]) -> float:
    """The mean of the histograms' means. Missing cells are skipped."""
    column = _present(histograms)
    return float(column.weights @ (column.lower + column.upper) / (2 * len(column)))


def common_weights(histograms: Iterable[Histogram]) -> list[Histogram]:
    """The same distributions, cut so that their non-empty bins have the same weights."""
    quantiles = _quantiles(histograms)
    levels = common_levels([quantile.levels for quantile in quantiles])
    return [histogram_of(quantile.on(levels)) for quantile in quantiles]


def mean_quantile(column: Column, rows: Ints) -> Piecewise:
    return (1 / len(rows)) * total([column.quantiles(rows[block]) for block in blocks([column], rows)])


def _present(histograms: Iterable[Histogram | None]) -> Column:
    if not isinstance(histograms, Column):
        histograms = Column.of(_checked(h) for h in as_list(histograms, "histograms") if h is not None)
    rows = complete_rows([histograms])
    if not rows.size:
        raise DataError("Give at least one histogram.")
    return histograms.take(rows)


def _quantiles(histograms: Iterable[Histogram]) -> list[Piecewise]:
    return [_checked(histogram).quantile for histogram in as_list(histograms, "histograms")]


def _checked(histogram: Histogram | None) -> Histogram:
    if histogram is None:
        raise DataError("Expected a Histogram, not a missing cell.")
    return expect(histogram, Histogram, "a Histogram")
