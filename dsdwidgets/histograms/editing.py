"""The edits that a user makes to a histogram.

Each takes a histogram and the index of a bin or an edge, counted from 0, and returns a new histogram.
"""

import numpy as np

from ..errors import DataError
from ..text import exact
from .histogram import Histogram


def set_edge(histogram: Histogram, index: int, position: float) -> Histogram:
    """Put an edge at exactly `position`, or say which neighbour is in the way.

    Examples
    --------
    >>> set_edge(Histogram([0, 2, 4]), 1, 3)
    Histogram(edges=[0.0, 3.0, 4.0], weights=[0.5, 0.5])
    """
    edges = histogram.edges.copy()
    for neighbour, direction in ((index - 1, -1), (index + 1, 1)):
        if 0 <= neighbour < len(edges) and direction * (position - edges[neighbour]) > 0:
            raise DataError(
                f"An edge cannot pass its neighbour: {exact(position)} is beyond {exact(edges[neighbour])}. "
                "Move the neighbour first."
            )
    edges[index] = position
    return Histogram(edges, histogram.weights)


def set_weight(histogram: Histogram, index: int, weight: float) -> Histogram:
    """Give a bin this weight. The others keep their proportions, or share equally if all were empty.

    Examples
    --------
    >>> set_weight(Histogram([0, 2, 4]), 0, 0.25)
    Histogram(edges=[0.0, 2.0, 4.0], weights=[0.25, 0.75])
    """
    if not 0 <= weight <= 1:
        raise DataError(f"A weight lies between 0 and 1, so it cannot be {exact(weight)}.")
    if weight == histogram.weights[index]:
        return histogram
    if len(histogram.weights) == 1:
        raise DataError("The only bin has all the weight. Split it first.")
    others = np.delete(histogram.weights, index)
    others = others if others.any() else np.ones_like(others)
    return Histogram(histogram.edges, np.insert(others / others.sum() * (1 - weight), index, weight))


def split_bin(histogram: Histogram, index: int) -> Histogram:
    """Cut a bin in two halves, which leaves the distribution as it was.

    Examples
    --------
    >>> split_bin(Histogram([0, 2, 4]), 0)
    Histogram(edges=[0.0, 1.0, 2.0, 4.0], weights=[0.25, 0.25, 0.5])
    """
    lower, upper, weight = histogram.bins[index]
    if lower == upper:
        raise DataError(f"Bin {index + 1} is a single point, so it cannot be split. Widen it first.")
    weights = np.insert(histogram.weights, index, weight / 2)
    weights[index + 1] = weight / 2
    return Histogram(np.insert(histogram.edges, index + 1, (lower + upper) / 2), weights)


def merge_bins(histogram: Histogram, index: int) -> Histogram:
    """Join a bin to the next one; the last bin joins the one before.

    Examples
    --------
    >>> merge_bins(Histogram([0, 2, 4]), 0)
    Histogram(edges=[0.0, 4.0], weights=[1.0])
    """
    if len(histogram.weights) == 1:
        raise DataError("There is only one bin, so there is nothing to merge it with.")
    index = min(index, len(histogram.weights) - 2)
    weights = np.delete(histogram.weights, index + 1)
    weights[index] += histogram.weights[index + 1]
    return Histogram(np.delete(histogram.edges, index + 1), weights)


def delete_bin(histogram: Histogram, index: int) -> Histogram:
    """Remove a bin; the others rescale. An inner bin leaves a gap.

    Examples
    --------
    >>> delete_bin(Histogram([0, 2, 4]), 0)
    Histogram(edges=[2.0, 4.0], weights=[1.0])
    """
    bins = histogram.bins
    lower, upper, removed_weight = bins.pop(index)
    if not any(weight for *_, weight in bins):
        raise DataError(f"Bin {index + 1} has all the weight, so it cannot be deleted.")
    if 0 < index < len(bins) and removed_weight == 0 and lower < upper:
        raise DataError(f"Bin {index + 1} is already a gap. Merge it with a neighbour to close it.")
    return Histogram.from_bins(bins)
