"""The closest non-decreasing function to a piecewise-linear one, exactly, for a batch at once.

It is the function itself, but flat along some runs. Pooling adjacent violators finds them: a run of knots takes the
level at which as much area is cut off as is filled in, and two runs merge while the first is the higher.
"""

import numpy as np

from .arrays import Floats, Ints
from .piecewise import Piecewise


def isotonic(batch: Piecewise) -> Piecewise:
    """The least-squares projection of a batch, whose functions share their cuts, on the non-decreasing functions.

    Examples
    --------
    >>> zigzag = Piecewise(np.linspace(0, 1, 4), np.array([[0.0, 2, 1]]), np.array([[2.0, 1, 3]]))
    >>> isotonic(zigzag).take(0)([0, 0.2, 0.5, 0.8, 1]).round(6)
    array([0. , 1.2, 1.5, 1.8, 3. ])
    """
    batch = batch.solid()
    falling = np.flatnonzero(batch.decreases())
    if not falling.size:
        return batch
    # The answer is flat wherever the function falls, so only such a piece's mean matters.
    start, end = np.minimum(batch.start, batch.centres), np.maximum(batch.end, batch.centres)
    floor, ceiling = start.copy(), end.copy()
    at_knots = _knot_levels(batch.widths, start[falling], end[falling])
    floor[falling, 1:], ceiling[falling, :-1] = at_knots, at_knots
    floor[falling, 0], ceiling[falling, -1] = -np.inf, np.inf

    # Each piece becomes three: flat on its floor, rising as it did, and flat on its ceiling.
    low, high = start.clip(floor, ceiling), end.clip(floor, ceiling)
    rise = np.where(end > start, end - start, np.inf)
    shares = np.stack([np.zeros_like(low), (low - start) / rise, (high - start) / rise], -1).clip(0, 1)
    cuts = np.minimum(batch.levels[:-1, None] + shares * batch.widths[:, None], batch.levels[1:, None])
    levels = np.column_stack([cuts.reshape(len(low), -1), np.ones(len(low))])
    return Piecewise(levels, *(np.stack([low, middle, high], -1).reshape(len(low), -1) for middle in (low, high)))


def _knot_levels(widths: Floats, start: Floats, end: Floats) -> Floats:
    """The answer's value at each inner knot, as (functions, knots). Knot k lies between pieces k and k + 1."""
    functions, knots = len(start), len(widths) - 1
    areas = np.cumsum(widths * (start + end) / 2, axis=1)
    reach, settled = np.cumsum(widths), np.empty((functions, knots))

    def levels_of(first: Ints, size: Ints) -> Floats:
        row, before = np.divmod(first, knots)
        last = before + size - 1  # of the pieces that the run covers whole
        whole = reach[last] - reach[before], areas[row, last] - areas[row, before]
        return _balance(*whole, *((widths[k], start[row, k], end[row, k]) for k in (before, last + 1)))

    # A run is its first knot, counted through all the functions, and its number of knots.
    first, size = np.arange(functions * knots), np.ones(functions * knots, np.intp)
    level, drops = end[:, :-1].flatten(), np.flatnonzero(end[:, :-1] > start[:, 1:])
    level[drops] = levels_of(first[drops], size[drops])
    while first.size:
        row = first // knots
        joins = np.append(False, (level[:-1] > level[1:]) & (row[:-1] == row[1:]))
        is_done = np.bincount(row[joins], minlength=functions)[row] == 0
        settled[np.unique(row[is_done])] = level[is_done].repeat(size[is_done]).reshape(-1, knots)
        heads = np.flatnonzero(~joins)
        merged, is_open = np.add.reduceat(size, heads), ~is_done[heads]
        has_grown = (merged > size[heads])[is_open]
        first, size, level = first[heads][is_open], merged[is_open], level[heads][is_open]
        level[has_grown] = levels_of(first[has_grown], size[has_grown])
    return settled


_Piece = tuple[Floats, Floats, Floats]  # its width, start and end


def _balance(width: Floats, area: Floats, before: _Piece, after: _Piece) -> Floats:
    """The level of each run. It covers pieces of this `width` and `area`, and what it must of those on either side."""

    def above(level: Floats, width: Floats, start: Floats, end: Floats) -> Floats:
        height = (end - level).clip(0, end - start)
        return width * (height**2 / (2 * np.where(end > start, end - start, 1)) + np.maximum(start - level, 0))

    def excess(level: Floats) -> Floats:
        after_width, after_start, after_end = after
        return above(level, *before) + area - width * level - above(-level, after_width, -after_end, -after_start)

    # The excess falls as the level rises, and is a quadratic between these corners.
    mean = np.where(width > 0, area / np.where(width > 0, width, 1), before[1])
    corners = np.sort([*before[1:], *after[1:], mean], axis=0)
    bracket = ((excess(corners) > 0).sum(0) - 1).clip(0, len(corners) - 2)[None]
    low, high = np.take_along_axis(corners, bracket, 0)[0], np.take_along_axis(corners, bracket + 1, 0)[0]
    at_low, at_middle, at_high = excess(low), excess((low + high) / 2), excess(high)
    slope, bend = 4 * at_middle - 3 * at_low - at_high, 2 * (at_low + at_high - 2 * at_middle)
    divisor = np.sqrt(np.maximum(slope**2 - 4 * bend * at_low, 0)) - slope
    return low + (high - low) * (2 * at_low / np.where(divisor > 0, divisor, np.inf)).clip(0, 1)
