"""Raw values to bins, for many groups at once."""

from collections.abc import Sequence

import numpy as np

from ..arguments import one_of, whole_number
from ..errors import DataError
from ..text import counted, exact
from .arrays import MAX_BINS, Floats, Ints, as_floats, offsets_of

METHODS = ("equiprobable", "equal-width")


def bin_groups(values: Floats, sizes: Ints, bins: int | Sequence[float], method: str) -> tuple[Floats, Floats]:
    """Edges (groups, n + 1) and weights (groups, n). Group j is the next `sizes[j]` values, at least one.

    Equiprobable edges are linearly interpolated quantiles, so ties give bins of no width.
    """
    one_of(method, METHODS, "method")
    offsets = offsets_of(sizes)
    ordered = values.copy()
    groups = np.split(ordered, offsets[1:-1])
    for group in groups:
        group.sort()
    if as_floats(bins, "bins").ndim:
        edges = np.tile(_given_edges(bins, values), (len(sizes), 1))
    else:
        count = whole_number(bins, "bins", 1, MAX_BINS)
        if method == "equiprobable":
            return _quantiles(ordered, offsets, count), np.ones((len(sizes), count))
        low, high = ordered[offsets[:-1], None], ordered[offsets[1:] - 1, None]
        edges = np.minimum(low + (high - low) * np.linspace(0, 1, count + 1), high)
        edges[:, -1:] = high
    below = np.array([group.searchsorted(row) for group, row in zip(groups, edges, strict=True)])
    below[:, -1] = sizes  # the last bin is closed
    return edges, np.diff(below).astype(float)


def _quantiles(ordered: Floats, offsets: Ints, count: int) -> Floats:
    # Whole-number division keeps a quantile that falls on a value exactly on it.
    last_rank = np.diff(offsets)[:, None] - 1
    rank, remainder = np.divmod(last_rank * np.arange(count + 1), count)
    rank += offsets[:-1, None]
    below, above = ordered[rank], ordered[np.where(remainder > 0, rank + 1, rank)]
    return np.minimum(below + (above - below) * (remainder / count), above)


def _given_edges(bins: int | Sequence[float], values: Floats) -> Floats:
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
