"""Bins for weighted records. Whole-number weights give exactly what repeating the rows would."""

import itertools
from collections.abc import Sequence

import numpy as np

from .arrays import Floats, Ints, offsets_of
from .binning import bin_groups


def bin_weighted(
    values: Floats, weights: Floats | None, sizes: Ints, bins: int | Sequence[float], method: str
) -> tuple[Floats, Floats]:
    """As `bin_groups`, with a positive weight for each value, or with none."""
    edges, masses = bin_groups(values, sizes, bins, method)
    if weights is None:
        return edges, masses
    is_equiprobable = method == "equiprobable" and np.ndim(bins) == 0
    offsets = offsets_of(sizes)
    for group, (start, stop) in enumerate(itertools.pairwise(offsets)):
        order = start + np.argsort(values[start:stop], kind="stable")
        if is_equiprobable:
            edges[group] = _quantiles(values[order], weights[order], masses.shape[1])
        else:
            which = edges[group, 1:-1].searchsorted(values[order], "right")
            masses[group] = np.bincount(which, weights[order], masses.shape[1])
    return edges, masses


def _quantiles(ordered: Floats, weights: Floats, count: int) -> Floats:
    """A record of weight w stands for w equal values, and ranks between two records are interpolated.

    Weights under 1 are first scaled up, so that the lightest record counts once.
    """
    ends = np.cumsum(weights / min(weights.min(), 1))
    rank, remainder = np.divmod((ends[-1] - 1) * np.arange(count + 1), count)
    record = np.minimum(ends.searchsorted(rank + remainder / count, "right"), len(ends) - 1)
    record[-1] = len(ends) - 1
    beyond = np.clip(rank - (ends[record] - 1) + remainder / count, 0, 1)
    below, above = ordered[record], ordered[np.minimum(record + 1, len(ends) - 1)]
    return np.minimum(below + (above - below) * beyond, above)
