"""Histograms and functions as paths to draw. A path is (x, y), and NaN breaks the line."""

from collections.abc import Sequence

import numpy as np

from ..histograms.arrays import Floats
from ..histograms.piecewise import Piecewise, align

Path = tuple[Floats, Floats]
NOTHING: Path = (np.full(2, np.nan), np.full(2, np.nan))
_MOST_PIECES = 100


def segment(x: Sequence[float] | Floats, y: Sequence[float] | Floats) -> Path:
    return np.array(x, float), np.array(y, float)


def heights(lower: Floats, upper: Floats, weights: Floats, top: float) -> Floats:
    """Densities. A point has none, so it stands as a spike of its weight, with `top` for 1."""
    wide = upper - lower > 1e-300  # any narrower, and the density would overflow
    return np.where(wide, weights / np.where(wide, upper - lower, 1), weights * top)


def peak(quantile: Piecewise) -> float:
    """The greatest density; 0 if there are only points."""
    return float(heights(quantile.start, quantile.end, quantile.widths, 0).max())


def bars(lower: Floats, upper: Floats, tops: Floats) -> Path:
    zero = np.zeros_like(tops)
    return np.column_stack([lower, lower, upper, upper]).ravel(), np.column_stack([zero, tops, tops, zero]).ravel()


def outline(quantile: Piecewise | None, top: float) -> Path:
    """The outline of a quantile function's histogram, without the lines between its bars."""
    if quantile is None:
        return NOTHING
    solid = quantile.solid()
    rounding = solid.rounding()
    upper = np.where(solid.end - solid.start > rounding, solid.end, solid.start)
    # A point that the grid cut in several pieces is still one spike.
    first = np.flatnonzero(np.append(True, (upper[1:] - solid.start[:-1] > rounding)))
    lower, upper, weights = solid.start[first], upper[first], np.add.reduceat(solid.widths, first)
    x, y = bars(lower, upper, heights(lower, upper, weights, top))
    touching = np.flatnonzero(lower[1:] - upper[:-1] <= rounding)
    kept = np.delete(np.arange(len(x)), [*(4 * touching + 3), *(4 * touching + 4)])
    return x[kept], y[kept]


def graph(function: Piecewise | None) -> Path:
    return NOTHING if function is None else function.path()


def between(first: Piecewise | None, second: Piecewise | None) -> Path:
    """The region between two functions."""
    if first is None or second is None:
        return NOTHING
    (x, y), (back_x, back_y) = first.path(), second.path()
    return np.concatenate([x, back_x[::-1]]), np.concatenate([y, back_y[::-1]])


def joined(paths: Sequence[Path]) -> Path:
    """Several paths as one, which costs the browser one element."""
    x, y = (np.concatenate([[np.nan], *(np.append(path[axis], np.nan) for path in paths)]) for axis in (0, 1))
    return (x, y) if paths else NOTHING


def light_path(function: Piecewise) -> Path:
    """A function's graph. One with more pieces than a chart can show is taken at equal steps."""
    if np.count_nonzero(function.widths) <= _MOST_PIECES:
        return function.path()
    t = np.linspace(0, 1, 2 * _MOST_PIECES + 1)
    return t, function(t)


def rectangles(left: Floats, right: Floats, bottom: Floats, top: Floats) -> Path:
    """The outlines of as many rectangles as each argument has numbers."""
    gap = np.full(np.shape(left), np.nan)
    x = np.column_stack([left, right, right, left, left, gap])
    y = np.column_stack([bottom, bottom, top, top, bottom, gap])
    return (x.ravel(), y.ravel()) if x.size else NOTHING


def area_under_square(function: Piecewise) -> Path:
    """The region between 0 and the function's square. That is curved, so it is cut finely."""
    fine = np.linspace(0, 1, 201)
    t, values = align([function, Piecewise(fine, fine[:-1], fine[1:])]).take(0).path()
    return np.concatenate([t[:1], t, t[-1:]]), np.concatenate([[0], values**2, [0]])


def extent(*functions: Piecewise | None) -> tuple[float, float]:
    """The lowest and the highest value of the functions; 0 and 1 if there are none."""
    values = [function.path()[1] for function in functions if function is not None]
    if not values:
        return 0.0, 1.0
    return float(np.concatenate(values).min()), float(np.concatenate(values).max())
