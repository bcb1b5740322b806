"""One histogram: ordered bins, with the values spread evenly inside each."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import as_list, expect, whole_number
from ..errors import DataError
from ..text import counted, exact
from .arrays import MAX_BINS, Floats, as_floats, frozen, tidy_bins
from .binning import bin_groups
from .piecewise import Piecewise


class Histogram:
    """An immutable histogram with n + 1 `edges` and n `weights`.

    Weights may be counts or percentages; they are scaled to sum to 1. A bin may be empty (a gap) or of
    no width (a point). Without weights, the bins are equally likely.
    """

    def __init__(self, edges: ArrayLike, weights: ArrayLike | None = None) -> None:
        bounds = as_floats(edges, "edges")
        if bounds.ndim != 1 or len(bounds) < 2:
            raise DataError("A histogram needs a list of at least two edges, such as [1, 3].")
        bins = len(bounds) - 1
        shares = np.ones(bins) if weights is None else as_floats(weights, "weights")
        if shares.shape != (bins,):
            raise DataError(
                f"{len(bounds)} edges make {counted(bins, 'bin')}, but {counted(shares.size, 'weight')} "
                "came with them. Give one weight for each bin."
            )
        self._edges = frozen(bounds + 0.0)
        self._weights = frozen(tidy_bins(np.array([bins]), bounds[:-1], bounds[1:], shares, _place)[3])

    @classmethod
    def _unchecked(cls, lower: Floats, upper: Floats, weights: Floats) -> Histogram:
        histogram = cls.__new__(cls)
        histogram._edges = frozen(np.append(lower, upper[-1]) + 0.0)
        histogram._weights = frozen(weights.copy())
        return histogram

    @classmethod
    def from_bins(cls, bins: Iterable[Sequence[float]]) -> Histogram:
        """From (lower, upper, weight) triples in any order. A gap between bins becomes an empty bin."""
        rows = as_floats(as_list(bins, "bins"), "bins")
        if rows.ndim != 2 or rows.shape[1] != 3:
            raise DataError("Give each bin as (lower, upper, weight), and at least one bin.")
        order = np.lexsort((rows[:, 1], rows[:, 0]))
        lower, upper, weights = rows[order].T
        tidy = tidy_bins(np.array([len(rows)]), lower, upper, weights, lambda i: _place(order[i]))
        return cls._unchecked(*tidy[1:])

    @classmethod
    def from_samples(
        cls, values: ArrayLike, bins: int | Sequence[float] = 10, *, method: str = "equiprobable"
    ) -> Histogram:
        """From raw values: `bins` is a number of "equiprobable" or "equal-width" bins, or their edges."""
        samples = as_floats(values, "values").ravel()
        if not samples.size or not np.isfinite(samples).all():
            raise DataError("The values must be finite numbers, and at least one. Drop NaN and infinities.")
        edges, weights = bin_groups(samples, np.array([samples.size]), bins, method)
        return cls(edges[0], weights[0])

    @classmethod
    def from_numpy(cls, result: tuple[ArrayLike, ArrayLike], *, density: bool) -> Histogram:
        """From what `numpy.histogram` returns. `density` must say what it said in that call."""
        expect(density, bool | np.bool_, "True or False for density")
        pair = as_list(result, "heights and edges")
        if len(pair) != 2:
            raise DataError("Expected the pair (heights, edges) that numpy.histogram returns.")
        heights, edges = pair
        histogram = cls(edges, heights)
        return cls(edges, histogram.weights * np.diff(histogram.edges)) if density else histogram

    @property
    def edges(self) -> Floats:
        return self._edges

    @property
    def weights(self) -> Floats:
        return self._weights

    @property
    def bins(self) -> list[tuple[float, float, float]]:
        """(lower, upper, weight) for each bin."""
        edges = self._edges.tolist()
        return list(zip(edges[:-1], edges[1:], self._weights.tolist(), strict=True))

    @cached_property
    def quantile(self) -> Piecewise:
        """The quantile function: call it as `quantile(t)`. At a gap it gives the gap's midpoint."""
        return Piecewise.from_bins(self._edges[:-1], self._edges[1:], self._weights).solid()

    def cdf(self, x: ArrayLike) -> Any:
        """The share of the weight at or below each `x`."""
        at, quantile = as_floats(x, "values"), self.quantile
        piece = np.searchsorted(quantile.start, at, side="right") - 1
        lower, upper = quantile.start[piece], quantile.end[piece]
        inside = (np.clip(at, lower, upper) - lower) / np.where(upper > lower, upper - lower, 1)
        partial = quantile.levels[piece] + inside * quantile.widths[piece]
        shares = np.where(piece < 0, 0.0, np.where(at >= upper, quantile.levels[piece + 1], partial))
        return shares if shares.ndim else float(shares)

    @property
    def mean(self) -> float:
        return float(self.quantile.centred()[1])

    @property
    def median(self) -> float:
        return float(self.quantile(0.5))

    @property
    def std(self) -> float:
        return float(np.sqrt(self.quantile.centred()[0].mean_square()))

    @property
    def skewness(self) -> float:
        """The third standardised moment. A single point is symmetric, so its skewness is 0."""
        return float(skewness(self.quantile))

    def symmetric(self) -> Histogram:
        """The mirror image about 0, whose quantile function is −Q(1 − t)."""
        edges = -self._edges[::-1]
        return Histogram._unchecked(edges[:-1], edges[1:], self._weights[::-1])

    def equiprobable(self, bins: int = 10) -> Histogram:
        """An approximation by equally likely bins, with edges at this histogram's quantiles."""
        levels = np.linspace(0, 1, whole_number(bins, "bins", 1, MAX_BINS) + 1)
        return Histogram(np.maximum.accumulate(self.quantile(levels)))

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


def _place(index: int) -> str:
    return f"Bin {index + 1}"


def skewness(quantiles: Piecewise) -> Floats:
    """For each member of a batch, ∫ z³ with z the standardised function: Σ p c (c² + r²)."""
    centred = quantiles.centred()[0]
    std = np.sqrt(centred.mean_square())[..., None]
    c, r = (values / np.where(std > 0, std, 1) for values in (centred.centres, centred.half_ranges))
    return (centred.widths * c * (c * c + r * r)).sum(-1)
