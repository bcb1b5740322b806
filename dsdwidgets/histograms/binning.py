"""Raw values to bins, for many groups at once."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..advice import option
from ..arguments import one_of, whole_number
from ..errors import DataError
from ..options import METHODS, TAILS
from ..text import counted, exact
from .arrays import MAX_BINS, Floats, Ints, as_floats, offsets_of

Bins = int | Sequence[float]


def has_tails(bins: Bins, method: str) -> bool:
    """Whether these are two or more equiprobable bins, for which alone the outer edges can be chosen."""
    return method == "equiprobable" and np.ndim(bins) == 0 and bins != 1


class Samples:
    """Raw values in groups, sorted once. Group j is the next `sizes[j]` values, at least one."""

    def __init__(self, values: Floats, sizes: Ints) -> None:
        self.sizes, self._offsets = sizes, offsets_of(sizes)
        self._starts, self._stops = self._offsets[:-1], self._offsets[1:]
        self.values = self._sorted(values)

    def _sorted(self, values: Floats) -> Floats:
        ordered = values.copy()
        for group in self._split(ordered):
            group.sort()
        return ordered

    def _split(self, values: Floats) -> list[Floats]:
        return [values[start:stop] for start, stop in pairwise(self._offsets.tolist())]

    def binned(self, bins: Bins, method: str = "equiprobable", tails: str = "extremes") -> tuple[Floats, Floats]:
        """Edges (groups, n + 1) and weights (groups, n). Ties give equiprobable bins of no width."""
        one_of(method, METHODS, "method")
        one_of(tails, TAILS, "tails")
        are_edges = as_floats(bins, "bins").ndim > 0
        if tails == "mean" and not has_tails(bins, method):
            raise DataError(
                option("tails", "mean") + " needs two or more equiprobable bins. With one bin, bins of equal width "
                "or your own edges, leave it out."
            )
        if are_edges:
            edges = np.tile(_given_edges(bins, self.values), (len(self.sizes), 1))
            return edges, self._weights_between(edges)
        count = whole_number(bins, "bins", 1, MAX_BINS)
        if method == "equiprobable":
            return self._equiprobable_edges(count, tails), np.ones((len(self.sizes), count))
        low, high = self.values[self._starts, None], self.values[self._stops - 1, None]
        edges = np.minimum(low + (high - low) * np.linspace(0, 1, count + 1), high)
        edges[:, -1:] = high
        return edges, self._weights_between(edges)

    def _equiprobable_edges(self, count: int, tails: str) -> Floats:
        # Ranks count from 0. Whole-number division keeps a quantile that falls on a value exactly on it.
        totals, steps = self._totals()[:, None], np.arange(count + 1)
        if tails == "extremes":
            rank, remainder = np.divmod((totals - 1) * steps, count)
            return self._values_at(rank, remainder / count)
        # Hazen's rank for the level p is n p − ½.
        rank, remainder = np.divmod(np.clip(2 * totals * steps - count, 0, 2 * count * (totals - 1)), 2 * count)
        edges = self._values_at(rank, remainder / (2 * count))
        low_mean, high_mean = self._tail_means(count)
        edges[:, 0] = np.clip(2 * low_mean - edges[:, 1], edges[:, 0], edges[:, 1])
        edges[:, -1] = np.clip(2 * high_mean - edges[:, -2], edges[:, -2], edges[:, -1])
        return edges

    def means(self, values: Floats) -> Floats:
        """Each group's mean of some `values`, of which there is one for each of its own."""
        return np.add.reduceat(values, self._starts) / self.sizes

    def _totals(self) -> Floats | Ints:
        """How many values each group stands for."""
        return self.sizes

    def _values_at(self, rank: Floats | Ints, fraction: Floats) -> Floats:
        """Each group's values at `rank` + `fraction`, by linear interpolation. Both are (groups, edges)."""
        place = rank.astype(np.intp) + self._starts[:, None]
        below, above = self.values[place], self.values[np.where(fraction > 0, place + 1, place)]
        return np.minimum(below + (above - below) * fraction, above)

    def _tail_means(self, count: int) -> tuple[Floats, Floats]:
        """The means of each group's lowest and highest 1 / `count`. A value on the cut counts in part."""
        whole, remainder = np.divmod(self.sizes, count)
        cuts = np.column_stack([self._starts, self._starts + whole, self._stops - whole]).ravel()
        # Where a tail has no whole value, its sum goes unused, and its start may lie beyond the last value.
        low, _, high = np.add.reduceat(np.append(self.values, 0), cuts).reshape(-1, 3).T * (whole > 0)
        low += self.values[self._starts + whole] * remainder / count
        high += self.values[self._stops - whole - 1] * remainder / count
        return low * count / self.sizes, high * count / self.sizes

    def _weights_between(self, edges: Floats) -> Floats:
        below = np.array([group.searchsorted(row) for group, row in zip(self._split(self.values), edges, strict=True)])
        below[:, -1] = self.sizes  # the last bin is closed
        return np.diff(below).astype(float)


def _given_edges(bins: Bins, values: Floats) -> Floats:
    edges = as_floats(bins, "bin edges")
    if edges.ndim != 1 or not 2 <= len(edges) <= MAX_BINS + 1 or not (edges[1:] > edges[:-1]).all():
        raise DataError(f"Give from 2 to {MAX_BINS + 1:,} bin edges, in rising order.")
    outside = np.count_nonzero((values < edges[0]) | (values > edges[-1]))
    if outside:
        raise DataError(
            f"The bins from {exact(edges[0])} to {exact(edges[-1])} leave out {counted(int(outside), 'value')}. "
            f"Widen them to cover {exact(values.min())} to {exact(values.max())}."
        )
    return edges
