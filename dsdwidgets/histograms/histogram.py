"""One histogram: ordered bins, with the values spread evenly inside each."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import as_list, expect, whole_number
from ..errors import DataError
from ..text import counted, exact
from .arrays import MAX_BINS, Floats, as_floats, frozen, masked_in, tidy_bins, unmasked_floats, without_minus_zero
from .binning import Samples
from .matching import in_order_of_bins
from .piecewise import Piecewise


class CheckedBins(NamedTuple):
    """Bins that have been through `tidy_bins`. `Histogram` takes them in place of edges, and checks nothing."""

    lower: Floats
    upper: Floats
    weights: Floats


class Histogram:
    """An immutable histogram, with the values spread evenly inside each bin.

    A bin may be empty (a gap) or of no width (a point).

    Parameters
    ----------
    edges : array_like
        The n + 1 bounds of the bins, in rising order.
    weights : array_like, optional
        The n bins' shares, counts or percentages; they are scaled to sum to 1. By default they are equal.
        A Series whose index holds intervals is put in their order.

    Examples
    --------
    >>> x = dsd.Histogram([1, 3, 5, 8], [10, 60, 30])
    >>> print(x)
    {[1, 3), 0.1; [3, 5), 0.6; [5, 8], 0.3}
    """

    def __init__(self, edges: ArrayLike | CheckedBins, weights: ArrayLike | None = None) -> None:
        bins = edges if isinstance(edges, CheckedBins) else _checked_bins(edges, weights)
        self._edges = frozen(without_minus_zero(np.append(bins.lower, bins.upper[-1])))
        self._weights = frozen(bins.weights.copy())

    @classmethod
    def from_bins(cls, bins: Iterable[Sequence[float]]) -> Histogram:
        """Make a histogram from its bins. A gap between two becomes an empty bin.

        Parameters
        ----------
        bins : iterable of (lower, upper, weight)
            In any order. They may touch, but not overlap.

        Returns
        -------
        Histogram

        Examples
        --------
        >>> dsd.Histogram.from_bins([(4, 6, 3), (0, 1, 1)])
        Histogram(edges=[0.0, 1.0, 4.0, 6.0], weights=[0.25, 0.0, 0.75])
        """
        rows = unmasked_floats(as_list(bins, "bins"), "bins")
        if rows.ndim != 2 or rows.shape[1] != 3:
            raise DataError("Give each bin as (lower, upper, weight), and at least one bin.")
        order = np.lexsort((rows[:, 1], rows[:, 0]))
        lower, upper, weights = rows[order].T
        _, lower, upper, weights = tidy_bins(np.array([len(rows)]), lower, upper, weights, lambda i: _place(order[i]))
        return cls(CheckedBins(lower, upper, weights))

    @classmethod
    def from_samples(
        cls,
        values: ArrayLike,
        bins: int | Sequence[float] = 10,
        *,
        method: str = "equiprobable",
        tails: str = "extremes",
    ) -> Histogram:
        """Make a histogram of raw values.

        Parameters
        ----------
        values : array_like
            Finite numbers. Those that a mask hides are left out.
        bins : int or sequence of float
            The number of bins, or their edges.
        method : {"equiprobable", "equal-width"}
            Where a number of bins is cut: at quantiles, or in equal steps.
        tails : {"extremes", "mean"}
            Where equiprobable bins end: at the least and the greatest value, or so that each outer bin has the mean
            of the values in it. "mean" suits long tails. See `aggregate`.

        Returns
        -------
        Histogram

        Examples
        --------
        >>> dsd.Histogram.from_samples([1, 2, 3, 5, 9], bins=2)
        Histogram(edges=[1.0, 3.0, 9.0], weights=[0.5, 0.5])
        >>> dsd.Histogram.from_samples([1, 2, 3, 4, 5, 6, 7, 42], bins=2, tails="mean")
        Histogram(edges=[1.0, 4.5, 25.5], weights=[0.5, 0.5])
        """
        samples = as_floats(values, "values")[~masked_in(values)].ravel()
        if not samples.size or not np.isfinite(samples).all():
            raise DataError("The values must be finite numbers, and at least one. Drop NaN and infinities.")
        edges, weights = Samples(samples, np.array([samples.size])).binned(bins, method, tails)
        return cls(edges[0], weights[0])

    @classmethod
    def from_numpy(cls, result: tuple[ArrayLike, ArrayLike], *, density: bool) -> Histogram:
        """Make a histogram from what `numpy.histogram` returns.

        Parameters
        ----------
        result : (heights, edges)
        density : bool
            What `density` was in that call. The heights alone do not show it.

        Returns
        -------
        Histogram

        Examples
        --------
        >>> dsd.Histogram.from_numpy(np.histogram([0, 1, 1, 4], bins=2), density=False)
        Histogram(edges=[0.0, 2.0, 4.0], weights=[0.75, 0.25])
        """
        expect(density, bool | np.bool_, "True or False for density")
        pair = as_list(result, "heights and edges")
        if len(pair) != 2:
            raise DataError("Expected the pair (heights, edges) that numpy.histogram returns.")
        heights, edges = pair
        histogram = cls(edges, heights)
        return cls(edges, histogram.weights * np.diff(histogram.edges)) if density else histogram

    @property
    def edges(self) -> Floats:
        """The n + 1 bounds of the bins, as a read-only array."""
        return self._edges

    @property
    def weights(self) -> Floats:
        """The n bins' shares, which sum to 1, as a read-only array."""
        return self._weights

    @property
    def bins(self) -> list[tuple[float, float, float]]:
        """(lower, upper, weight) for each bin."""
        edges = self._edges.tolist()
        return list(zip(edges[:-1], edges[1:], self._weights.tolist(), strict=True))

    @cached_property
    def quantile(self) -> Piecewise:
        """The quantile function Q: call it as `quantile(t)`, with t from 0 to 1. At a gap it gives the midpoint.

        Examples
        --------
        >>> dsd.Histogram([0, 2, 10]).quantile([0.25, 0.5, 1])
        array([ 1.,  2., 10.])
        """
        return Piecewise.from_bins(self._edges[:-1], self._edges[1:], self._weights).solid()

    def cdf(self, x: ArrayLike) -> Any:
        """The distribution function: the share of the weight at or below `x`.

        Parameters
        ----------
        x : float or array_like

        Returns
        -------
        float or ndarray
            Of the same shape as `x`.

        Examples
        --------
        >>> dsd.Histogram([0, 2, 10]).cdf(6)
        0.75
        """
        at, quantile = as_floats(x, "values"), self.quantile
        if x is None:
            raise DataError("The values must be numbers, not None.")
        piece = np.searchsorted(quantile.start, at, side="right") - 1
        lower, upper = quantile.start[piece], quantile.end[piece]
        inside = (np.clip(at, lower, upper) - lower) / np.where(upper > lower, upper - lower, 1)
        partial = quantile.levels[piece] + inside * quantile.widths[piece]
        shares = np.where(piece < 0, 0.0, np.where(at >= upper, quantile.levels[piece + 1], partial))
        return shares if shares.ndim else float(shares)

    @property
    def mean(self) -> float:
        """∫ Q(t) dt, which is Σ weight × the bin's centre."""
        _, mean = self.quantile.centred()
        return float(mean)

    @property
    def median(self) -> float:
        """Q(½)."""
        return float(self.quantile(0.5))

    @property
    def std(self) -> float:
        """The standard deviation, √∫ (Q(t) − mean)² dt."""
        shape, _ = self.quantile.centred()
        return float(np.sqrt(shape.mean_square()))

    @property
    def skewness(self) -> float:
        """The third standardised moment. A single point is symmetric, so its skewness is 0."""
        return float(skewness(self.quantile))

    def symmetric(self) -> Histogram:
        """The mirror image about 0, whose quantile function is −Q(1 − t).

        Returns
        -------
        Histogram

        Examples
        --------
        >>> dsd.Histogram([1, 3, 8], [0.75, 0.25]).symmetric()
        Histogram(edges=[-8.0, -3.0, -1.0], weights=[0.25, 0.75])
        """
        edges = -np.flip(self._edges)
        return Histogram(CheckedBins(edges[:-1], edges[1:], np.flip(self._weights)))

    def equiprobable(self, bins: int = 10) -> Histogram:
        """Approximate this histogram by equally likely bins, with edges at its quantiles.

        Parameters
        ----------
        bins : int

        Returns
        -------
        Histogram

        Examples
        --------
        >>> dsd.Histogram([0, 3, 8], [0.75, 0.25]).equiprobable(2)
        Histogram(edges=[0.0, 2.0, 8.0], weights=[0.5, 0.5])
        """
        levels = np.linspace(0, 1, whole_number(bins, "bins", 1, MAX_BINS) + 1)
        return Histogram(np.maximum.accumulate(self.quantile(levels)))

    def plot(self, kind: str = "histogram", *, ax: Any = None, **style: Any) -> Any:
        """Draw it with matplotlib, which the `plot` extra installs.

        Parameters
        ----------
        kind : {"histogram", "quantiles"}
            A histogram's height is density. A point stands as a spike.
        ax : Axes, optional
            By default, those of a new figure.
        **style
            For the line, such as `color` or `label`.

        Returns
        -------
        Axes

        Examples
        --------
        >>> dsd.Histogram([0, 1, 4]).plot(label="rain").get_ylabel()
        'density'
        """
        from ..plots.figures import plot_histogram

        return plot_histogram(self, kind, ax, style)

    def _repr_html_(self) -> str:
        from ..plots.reprs import histogram_html

        return histogram_html(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Histogram):
            return NotImplemented
        return np.array_equal(self._edges, other._edges) and np.array_equal(self._weights, other._weights)

    def __hash__(self) -> int:
        return hash((self._edges.tobytes(), self._weights.tobytes()))

    def __repr__(self) -> str:
        return f"Histogram(edges={self._edges.tolist()}, weights={self._weights.tolist()})"

    def __str__(self) -> str:
        """The literature's notation, which `read_table` reads."""
        *inner, last = (f"[{exact(lo)}, {exact(hi)}), {exact(weight)}" for lo, hi, weight in self.bins)
        return "{" + "; ".join([*inner, last.replace(")", "]")]) + "}"


def _checked_bins(edges: ArrayLike, weights: ArrayLike | None) -> CheckedBins:
    bounds = unmasked_floats(edges, "edges")
    if bounds.ndim != 1 or len(bounds) < 2:
        raise DataError("A histogram needs a list of at least two edges, such as [1, 3].")
    bins = len(bounds) - 1
    shares = np.ones(bins) if weights is None else unmasked_floats(weights, "weights")
    if shares.shape != (bins,):
        raise DataError(
            f"{len(bounds)} edges make {counted(bins, 'bin')}, but {counted(shares.size, 'weight')} "
            "came with them. Give one weight for each bin."
        )
    shares = in_order_of_bins(shares, weights, bounds)
    _, lower, upper, shares = tidy_bins(np.array([bins]), bounds[:-1], bounds[1:], shares, _place)
    return CheckedBins(lower, upper, shares)


def _place(index: int) -> str:
    return f"Bin {index + 1}"


def skewness(quantiles: Piecewise) -> Floats:
    """For each member of a batch, ∫ z³ with z the standardised function: Σ p c (c² + r²)."""
    centred, _ = quantiles.centred()
    std = np.sqrt(centred.mean_square())[..., None]
    scale = np.where(std > 0, std, 1)
    c, r = centred.centres / scale, centred.half_ranges / scale
    return (centred.widths * c * (c * c + r * r)).sum(-1)
