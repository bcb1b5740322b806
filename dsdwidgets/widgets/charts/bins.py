"""A histogram in the form in which Python and the browser exchange it."""

from typing import TypedDict

from ...histograms.histogram import Histogram


class Bins(TypedDict):
    edges: list[float]
    weights: list[float]


def as_json(histogram: Histogram | None) -> Bins | None:
    """For a script to draw."""
    if histogram is None:
        return None
    return {"edges": histogram.edges.tolist(), "weights": histogram.weights.tolist()}
