"""Histograms and functions as paths to draw. A path is (x, y), and NaN lifts the pen."""

from typing import TypedDict

import numpy as np

from ...histograms.arrays import Floats
from ...histograms.histogram import Histogram
from ...histograms.piecewise import Piecewise, align
from ...plots.paths import NOTHING, Path, bars, between, graph, joined, outline, peak, segment

# To be found beside the rest:
__all__ = ["NOTHING", "Path", "bars", "between", "graph", "joined", "outline", "peak", "segment"]


class Bins(TypedDict):
    edges: list[float]
    weights: list[float]


def as_json(histogram: Histogram | None) -> Bins | None:
    """For a script to draw."""
    if histogram is None:
        return None
    return {"edges": histogram.edges.tolist(), "weights": histogram.weights.tolist()}


def down_to_zero(path: Path) -> Path:
    return np.concatenate([path[0][:1], path[0], path[0][-1:]]), np.concatenate([[0], path[1], [0]])


def squared(function: Piecewise) -> Path:
    """f², which is curved, so it is cut finely."""
    fine = np.linspace(0, 1, 201)
    t, values = align([function, Piecewise(fine, fine[:-1], fine[1:])]).take(0).path()
    return t, values**2


def rectangles(left: Floats, right: Floats, bottom: Floats, top: Floats) -> Path:
    gap = np.full(np.shape(left), np.nan)
    x, y = (
        np.column_stack([left, right, right, left, left, gap]),
        np.column_stack([bottom, bottom, top, top, bottom, gap]),
    )
    return (x.ravel(), y.ravel()) if x.size else NOTHING


def extent(*functions: Piecewise | None) -> tuple[float, float]:
    values = np.concatenate([function.path()[1] for function in functions if function is not None] or [np.arange(2.0)])
    return float(values.min()), float(values.max())
