"""Distances, means and sums of histograms, all through their quantile functions."""

from collections.abc import Iterable

import numpy as np

from ..arguments import as_list, expect
from ..errors import DataError
from .arrays import as_floats
from .column import Column, blocks, complete_rows, histogram_of
from .histogram import Histogram
from .matching import labels_of, matched_exactly
from .piecewise import Piecewise, common_levels, total


def difference(first: Histogram, second: Histogram) -> Piecewise:
    """Q_first − Q_second. Centring each first keeps the digits of values far from 0."""
    shape, mean = _checked(first).quantile.centred()
    other_shape, other_mean = _checked(second).quantile.centred()
    return (shape - other_shape).shifted(mean - other_mean)


def mallows(first: Histogram, second: Histogram) -> float:
    """The Mallows distance, √∫ (Q₁(t) − Q₂(t))² dt.

    Parameters
    ----------
    first, second : Histogram

    Returns
    -------
    float

    Examples
    --------
    >>> dsd.mallows(dsd.Histogram([0, 2]), dsd.Histogram([3, 5]))
    3.0
    """
    return float(np.sqrt(difference(first, second).mean_square()))


def mallows_parts(first: Histogram, second: Histogram) -> tuple[float, float]:
    """Split the squared Mallows distance into a centre part and a range part.

    On the pair's common pieces, of weight p, centre c and half-range r, it is Σ p (Δc)² + Σ p (Δr)² / 3.

    Parameters
    ----------
    first, second : Histogram

    Returns
    -------
    centre, range : float

    Examples
    --------
    >>> dsd.mallows_parts(dsd.Histogram([0, 2]), dsd.Histogram([-1, 7]))
    (4.0, 3.0)
    """
    centre, spread = difference(first, second).square_parts()
    return float(centre), float(spread)


def wasserstein(first: Histogram, second: Histogram) -> float:
    """The Wasserstein distance, ∫ |Q₁(t) − Q₂(t)| dt.

    Parameters
    ----------
    first, second : Histogram

    Returns
    -------
    float

    Examples
    --------
    >>> dsd.wasserstein(dsd.Histogram([-1, 1]), dsd.Histogram([-3, 3]))
    1.0
    """
    return float(difference(first, second).mean_absolute())


def combine(histograms: Iterable[Histogram], factors: Iterable[float]) -> Histogram:
    """The histogram whose quantile function is Σ factor × Q. A result that decreases is refused.

    Parameters
    ----------
    histograms : list of Histogram
    factors : list of float
        One for each histogram.

    Returns
    -------
    Histogram

    Examples
    --------
    >>> x = dsd.Histogram([1, 3])
    >>> dsd.combine([x, x.symmetric()], [2, 1])
    Histogram(edges=[-1.0, 5.0], weights=[1.0])
    """
    if names := labels_of(histograms, ()):
        factors = matched_exactly(factors, names, "factors")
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
    """The average histogram: its quantile function is the mean of theirs, Σ Q_j(t) / m.

    Parameters
    ----------
    histograms : list of Histogram or None
        Such as `table[variable]`. Missing cells are skipped.

    Returns
    -------
    Histogram

    Examples
    --------
    >>> dsd.barycentre([dsd.Histogram([0, 2]), dsd.Histogram([10, 20])])
    Histogram(edges=[5.0, 11.0], weights=[1.0])
    """
    column = _present(histograms)
    batches = [column.quantiles(block) for block in blocks([column], np.arange(len(column)))]
    return histogram_of((1 / len(column)) * total(batches))


def symbolic_mean(histograms: Iterable[Histogram | None]) -> float:
    """The mean of the histograms' means, which is also the mean of their barycentre.

    Parameters
    ----------
    histograms : list of Histogram or None
        Such as `table[variable]`. Missing cells are skipped.

    Returns
    -------
    float

    Examples
    --------
    >>> dsd.symbolic_mean([dsd.Histogram([0, 2]), dsd.Histogram([10, 20])])
    8.0
    """
    column = _present(histograms)
    return float(column.weights @ (column.lower + column.upper) / (2 * len(column)))


def common_weights(histograms: Iterable[Histogram]) -> list[Histogram]:
    """Cut histograms at each other's cumulative weights, which changes no distribution.

    Parameters
    ----------
    histograms : list of Histogram

    Returns
    -------
    list of Histogram
        Their non-empty bins have the same weights.

    Examples
    --------
    >>> dsd.common_weights([dsd.Histogram([0, 8]), dsd.Histogram([0, 1, 2], [1, 3])])[0]
    Histogram(edges=[0.0, 2.0, 8.0], weights=[0.25, 0.75])
    """
    quantiles = _quantiles(histograms)
    levels = common_levels([quantile.levels for quantile in quantiles])
    return [histogram_of(quantile.on(levels)) for quantile in quantiles]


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
