"""Histograms and functions as paths to draw. A path is (x, y), and NaN lifts the pen."""

from collections.abc import Sequence

import numpy as np

from ...histograms.arrays import Floats
from ...histograms.histogram import Histogram
from ...histograms.piecewise import Piecewise, align

Path = tuple[Floats, Floats]
NOTHING: Path = (np.full(2, np.nan), np.full(2, np.nan))


def as_json(histogram: Histogram | None) -> dict[str, list[float]] | None:
    """For a script to draw."""
    if histogram is None:
        return None
    return {"edges": histogram.edges.tolist(), "weights": histogram.weights.tolist()}


def heights(lower: Floats, upper: Floats, weights: Floats, top: float) -> Floats:
    """Densities. A point has none, so it stands as a spike of its weight, with `top` for 1."""
    wide = upper > lower
    return np.where(wide, weights / np.where(wide, upper - lower, 1), weights * top)


def peak(quantile: Piecewise) -> float:
    """The greatest density; 0 if there are only points."""
    return float(heights(quantile.start, quantile.end, quantile.widths, 0).max())


def bars(lower: Floats, upper: Floats, tops: Floats) -> Path:
    zero = np.zeros_like(tops)
    return np.column_stack([lower, lower, upper, upper]).ravel(), np.column_stack([zero, tops, tops, zero]).ravel()


def outline(quantile: Piecewise | None, top: float) -> Path:
    """The skyline of a quantile function's histogram, without the walls between its bars."""
    if quantile is None:
        return NOTHING
    solid = quantile.solid()
    rounding = solid.rounding()
    upper = np.where(solid.end - solid.start > rounding, solid.end, solid.start)
    # A point that the grid cut in several pieces is still one spike.
    first = np.flatnonzero(np.append(True, (upper[1:] - solid.start[:-1] > rounding)))
    lower, upper, weights = solid.start[first], upper[first], np.add.reduceat(solid.widths, first)
    x, y = bars(lower, upper, heights(lower, upper, weights, top))
    walls = np.flatnonzero(lower[1:] - upper[:-1] <= rounding)
    kept = np.delete(np.arange(len(x)), [*(4 * walls + 3), *(4 * walls + 4)])
    return x[kept], y[kept]


def graph(function: Piecewise | None) -> Path:
    return NOTHING if function is None else function.path()


def between(first: Piecewise | None, second: Piecewise | None) -> Path:
    """The region between two functions."""
    if first is None or second is None:
        return NOTHING
    (x, y), (back_x, back_y) = first.path(), second.path()
    return np.concatenate([x, back_x[::-1]]), np.concatenate([y, back_y[::-1]])


def down_to_zero(path: Path) -> Path:
    return np.concatenate([path[0][:1], path[0], path[0][-1:]]), np.concatenate([[0], path[1], [0]])


def squared(function: Piecewise) -> Path:
    """f², which is curved, so it is cut finely."""
    fine = np.linspace(0, 1, 201)
    t, values = align([function, Piecewise(fine, fine[:-1], fine[1:])]).take(0).path()
    return t, values**2


def segment(x: Sequence[float], y: Sequence[float]) -> Path:
    return np.array(x, float), np.array(y, float)


def rectangles(left: Floats, right: Floats, bottom: Floats, top: Floats) -> Path:
    gap = np.full(np.shape(left), np.nan)
    x, y = (
        np.column_stack([left, right, right, left, left, gap]),
        np.column_stack([bottom, bottom, top, top, bottom, gap]),
    )
    return (x.ravel(), y.ravel()) if x.size else NOTHING


def joined(paths: Sequence[Path]) -> Path:
    """Several paths as one, which costs the browser one element."""
    x, y = (np.concatenate([[np.nan], *(np.append(path[axis], np.nan) for path in paths)]) for axis in (0, 1))
    return (x, y) if paths else NOTHING


def extent(*functions: Piecewise | None) -> tuple[float, float]:
    values = np.concatenate([function.path()[1] for function in functions if function is not None] or [np.arange(2.0)])
    return float(values.min()), float(values.max())
