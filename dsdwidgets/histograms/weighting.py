"""Bins for weighted records. Whole-number weights give what repeating the rows would."""

import numpy as np

from .arrays import Floats, Ints
from .binning import Samples


class WeightedSamples(Samples):
    """Raw values in groups, each with a positive weight. A record of weight w stands for w equal values.

    For quantiles, a group's weights are first scaled up if any is under 1, so that the lightest record counts once.
    """

    def __init__(self, values: Floats, sizes: Ints, weights: Floats) -> None:
        self._weights = weights
        super().__init__(values, sizes)
        # For each group: how many values its records stand for, up to and with each one.
        self._ends = [np.cumsum(each / min(each.min(), 1)) for each in self._split(self._weights)]

    def _sorted(self, values: Floats) -> Floats:
        groups = zip(self._starts, self._split(values), strict=True)
        order = np.concatenate([start + group.argsort(kind="stable") for start, group in groups])
        self._weights = self._weights[order]
        return values[order]

    def means(self, values: Floats) -> Floats:
        return super().means(values * self._weights) / super().means(self._weights)

    def _totals(self) -> Floats:
        return np.array([ends[-1] for ends in self._ends])

    def _values_at(self, rank: Floats | Ints, fraction: Floats) -> Floats:
        edges = np.empty(rank.shape)
        for j, (values, ends) in enumerate(zip(self._split(self.values), self._ends, strict=True)):
            last = len(ends) - 1
            record = np.minimum(ends.searchsorted(rank[j] + fraction[j], "right"), last)
            record[-1] = last
            beyond = np.clip(rank[j] - (ends[record] - 1) + fraction[j], 0, 1)
            below, above = values[record], values[np.minimum(record + 1, last)]
            edges[j] = np.minimum(below + (above - below) * beyond, above)
        return edges

    def _tail_means(self, count: int) -> tuple[Floats, Floats]:
        means = np.empty((2, len(self.sizes)))
        for j, (values, ends) in enumerate(zip(self._split(self.values), self._ends, strict=True)):
            cuts, tail = np.append(0, ends), ends[-1] / count
            in_lowest, in_highest = np.diff(cuts.clip(max=tail)), np.diff(cuts.clip(min=ends[-1] - tail))
            means[:, j] = np.average(values, weights=in_lowest), np.average(values, weights=in_highest)
        return means[0], means[1]

    def _weights_between(self, edges: Floats) -> Floats:
        groups = zip(self._split(self.values), self._split(self._weights), edges, strict=True)
        return np.array(
            [np.bincount(row[1:-1].searchsorted(values, "right"), own, len(row) - 1) for values, own, row in groups]
        )
