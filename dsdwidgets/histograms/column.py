"""One variable's histograms, kept as flat arrays so that whole-table work is vectorised."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from functools import cached_property
from typing import overload

import numpy as np

from .arrays import Floats, Ints, frozen, offsets_of, tidy_bins
from .histogram import CheckedBins, Histogram
from .piecewise import Piecewise

_BLOCK_VALUES = 150_000  # few enough to stay in the processor's cache


class Column(Sequence[Histogram | None]):
    """An immutable sequence of histograms, with None for a missing one. `table[variable]` gives one.

    Parameters
    ----------
    counts : array of int
        Unit j has the next `counts[j]` bins; with none, it is missing.
    lower, upper, weights : array of float
        All the bins, end to end, as `tidy_bins` returns them.

    Examples
    --------
    >>> column = Column.of([dsd.Histogram([0, 1, 3]), None])
    >>> column, column.counts
    (<1 histograms, 1 missing>, array([2, 0]))
    """

    units: tuple[str, ...] = ()  # their names, for show, where those are known

    def __init__(self, counts: Ints, lower: Floats, upper: Floats, weights: Floats) -> None:
        self.counts, self.offsets = frozen(counts), frozen(offsets_of(counts))
        self.lower, self.upper, self.weights = frozen(lower), frozen(upper), frozen(weights)

    @classmethod
    def of(cls, histograms: Iterable[Histogram | None]) -> Column:
        """From histograms and Nones."""
        cells = list(histograms)
        present = [cell for cell in cells if cell is not None]
        return cls(
            np.array([0 if cell is None else len(cell.weights) for cell in cells], dtype=np.intp),
            np.concatenate([[], *(cell.edges[:-1] for cell in present)]),
            np.concatenate([[], *(cell.edges[1:] for cell in present)]),
            np.concatenate([[], *(cell.weights for cell in present)]),
        )

    @classmethod
    def from_grid(cls, edges: Floats, weights: Floats, place: Callable[[int], str]) -> Column:
        """From edges (units, n + 1) and weights (units, n). `place(j)` names unit j in an error."""
        units, bins = weights.shape
        flat = edges[:, :-1].ravel(), edges[:, 1:].ravel(), weights.ravel()
        return cls(*tidy_bins(np.full(units, bins), *flat, lambda i: place(i // bins)))

    @classmethod
    def from_quantiles(cls, batch: Piecewise) -> Column:
        """From a batch of non-decreasing functions. A jump becomes an empty bin."""
        start, end = np.atleast_2d(batch.start, batch.end)
        widths = np.broadcast_to(batch.widths, start.shape)
        real = widths > 0
        reached = np.maximum.accumulate(np.where(real, np.maximum(start, end), -np.inf), axis=1)
        before = np.column_stack([np.full(len(start), -np.inf), reached[:, :-1]])
        lower = np.where(start - before > batch.rounding()[..., None], start, before)
        flat = lower[real], reached[real], widths[real]
        return cls(*tidy_bins(real.sum(1), *flat, lambda _: "The resulting histogram"))

    @classmethod
    def chain(cls, columns: Sequence[Column]) -> Column:
        """The columns' units, one column after another."""
        parts = zip(*(column.arrays() for column in columns), strict=True)
        return cls(*map(np.concatenate, parts))

    def arrays(self) -> tuple[Ints, Floats, Floats, Floats]:
        """Counts, lower bounds, upper bounds and weights: the constructor's arguments."""
        return self.counts, self.lower, self.upper, self.weights

    def __len__(self) -> int:
        return len(self.counts)

    @overload
    def __getitem__(self, index: int) -> Histogram | None: ...
    @overload
    def __getitem__(self, index: slice) -> Column: ...
    def __getitem__(self, index: int | slice) -> Histogram | Column | None:
        if isinstance(index, slice):
            return self.take(np.arange(len(self))[index])
        row = range(len(self))[index]
        bins = slice(self.offsets[row], self.offsets[row + 1])
        if not self.counts[row]:
            return None
        return Histogram(CheckedBins(self.lower[bins], self.upper[bins], self.weights[bins]))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Column):
            return self is other or all(map(np.array_equal, self.arrays(), other.arrays()))
        return list(self) == list(other) if isinstance(other, list | tuple) else NotImplemented

    def __repr__(self) -> str:
        missing = np.count_nonzero(self.counts == 0)
        return f"<{len(self) - missing:,} histograms, {missing:,} missing>"

    def _repr_html_(self) -> str:
        from ..plots.reprs import column_html

        return column_html(self)

    def named(self, units: tuple[str, ...]) -> Column:
        """The same histograms, shown under these names."""
        if units is self.units:
            return self
        column = copy(self)
        column.units = units
        return column

    @property
    def is_plain(self) -> bool:
        """Whether every cell that is there is one plain number."""
        return bool((self.counts <= 1).all() and (self.lower == self.upper).all())

    def take(self, rows: Ints) -> Column:
        """The given rows, in that order; −1 gives a missing cell."""
        counts = np.append(self.counts, 0)[rows]
        offsets = offsets_of(counts)
        bins = np.repeat(self.offsets[rows] - offsets[:-1], counts) + np.arange(offsets[-1])
        return Column(counts, self.lower[bins], self.upper[bins], self.weights[bins])

    def spread(self, rows: Ints, length: int) -> Column:
        """A column of `length` cells with these at `rows`, and the others missing."""
        source = np.full(length, -1)
        source[rows] = np.arange(len(self))
        return self.take(source)

    def replace(self, row: int, histogram: Histogram | None) -> Column:
        """A copy with one cell changed."""
        new, first, last = Column.of([histogram]), self.offsets[row], self.offsets[row + 1]
        counts = self.counts.copy()
        counts[row] = new.counts[0]

        def spliced(old: Floats, middle: Floats) -> Floats:
            return np.concatenate([old[:first], middle, old[last:]])

        return Column(
            counts, spliced(self.lower, new.lower), spliced(self.upper, new.upper), spliced(self.weights, new.weights)
        )

    def clipped(self, low: float, high: float) -> Column:
        """The histograms of min(max(Q, low), high): the weight beyond a limit becomes a point on it.

        Examples
        --------
        >>> Column.of([dsd.Histogram([90, 110])]).clipped(0, 100)[0]
        Histogram(edges=[90.0, 100.0, 100.0], weights=[0.5, 0.5])
        """
        units = np.arange(len(self))
        owner = np.repeat(units, self.counts)
        lower, upper = self.lower.clip(low, high), self.upper.clip(low, high)
        is_point = self.lower == self.upper
        width = np.where(is_point, 1, self.upper - self.lower)
        below = np.where(is_point, self.lower < low, (low - self.lower).clip(0, width) / width)
        above = np.where(is_point, self.upper > high, (self.upper - high).clip(0, width) / width)
        inside = np.where(is_point, lower == self.lower, (upper - lower) / width)

        # Each unit gets a point at `low`, then its own bins, then a point at `high`. Empty ones are dropped.
        at_low, at_high = np.full(len(self), low), np.full(len(self), high)
        lower, upper = np.concatenate([at_low, lower, at_high]), np.concatenate([at_low, upper, at_high])
        under, over = (np.bincount(owner, self.weights * share, len(self)) for share in (below, above))
        weights = np.concatenate([under, self.weights * inside, over], dtype=float)
        owner = np.concatenate([units, owner, units])
        order = owner.argsort(kind="stable")
        kept = order[weights[order] > 0]
        counts = np.bincount(owner[kept], minlength=len(self))
        return Column(*tidy_bins(counts, lower[kept], upper[kept], weights[kept], lambda _: "The clipped histogram"))

    @cached_property
    def _shares_weights(self) -> bool:
        if self.counts.min() != self.counts.max():
            return False
        bins = self.counts[0]
        return bool((self.weights[bins:] == self.weights[: len(self.weights) - bins]).all())

    def quantiles(self, rows: Ints) -> Piecewise:
        """The quantile functions of `rows`, none of them missing, padded to one length."""
        if len(rows) > 1 and self._shares_weights:
            lower, upper = (bounds.reshape(len(self), -1).take(rows, 0) for bounds in (self.lower, self.upper))
            return Piecewise.from_bins(lower, upper, self.weights[: self.counts[0]])
        counts = self.counts[rows, None]
        position = np.arange(counts.max())
        bins = self.offsets[rows, None] + np.minimum(position, counts - 1)
        weights = self.weights[bins[0]] if len(rows) == 1 else np.where(position < counts, self.weights[bins], 0)
        return Piecewise.from_bins(self.lower[bins], self.upper[bins], weights)


def complete_rows(columns: Sequence[Column]) -> Ints:
    """The units that have a histogram in every one of `columns`."""
    return np.flatnonzero(np.all([column.counts > 0 for column in columns], axis=0))


def blocks(columns: Sequence[Column], rows: Ints, extra_pieces: int = 0) -> Iterator[Ints]:
    """Positions in `rows`, in batches of like size, so that one large histogram pads few others."""
    sizes = extra_pieces + np.sum([column.counts[rows] for column in columns], axis=0)
    order = np.argsort(-sizes, kind="stable")
    done = 0
    while done < len(order):
        step = max(1, _BLOCK_VALUES // (int(sizes[order[done]]) * 2 * len(columns)))
        yield order[done : done + step]
        done += step


def histogram_of(quantile: Piecewise) -> Histogram:
    """The histogram of one non-decreasing function."""
    column = Column.from_quantiles(quantile)
    return Histogram(CheckedBins(column.lower, column.upper, column.weights))
