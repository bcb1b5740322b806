"""Numbers that describe histograms, for a whole batch or variable at once."""

import numpy as np

from .arrays import Floats, without_minus_zero
from .column import Column, blocks, complete_rows
from .piecewise import SAME_LEVEL, Piecewise, align

STATISTICS = ("mean", "std", "width", "lean", "min", "25%", "50%", "75%", "max")

_HALF_SIGNS = Piecewise(np.array([0, 0.5, 1]), np.array([-1.0, 1]), np.array([-1.0, 1]))
_QUARTERS = Piecewise(np.linspace(0, 1, 5), np.zeros(4), np.zeros(4))


def part_numbers(functions: Piecewise) -> Floats:
    """The centre, the width and the lean of each function of a batch, as (parts, units). Each is linear in it.

    They are the mean, the upper half's mean minus the lower half's, and the mean minus the median.

    Examples
    --------
    >>> part_numbers(Column.of([dsd.Histogram([0, 2, 10])]).quantiles(np.array([0]))).ravel()
    array([3.5, 5. , 1.5])
    """
    shape, mean = functions.centred()
    both = align([shape, _HALF_SIGNS])
    values, signs = both.centres
    return np.array([mean, 2 * (both.widths * values * signs).sum(-1), -_first_at_cut(both, 0.5)])


def _first_at_cut(aligned: Piecewise, level: float) -> Floats:
    """Each unit's value of the first of some aligned functions, at one of their cuts. At a jump, its middle."""
    start, end = aligned.start[0], aligned.end[0]
    piece_ends = np.broadcast_to(aligned.levels[..., 1:], start.shape)
    below, above = (piece_ends < level - SAME_LEVEL).sum(1), (piece_ends <= level + SAME_LEVEL).sum(1)
    units = np.arange(len(start))
    return (end[units, below] + start[units, above]) / 2


def statistics(column: Column) -> Floats:
    """The `STATISTICS` of each of a variable's histograms, as (units, statistics). A missing one's are NaN."""
    values, present = np.full((len(column), len(STATISTICS)), np.nan), complete_rows([column])
    for block in blocks([column], present):
        functions = column.quantiles(present[block])
        shape, _ = functions.centred()
        mean, width, lean = part_numbers(functions)
        in_quarters = align([functions, _QUARTERS])
        quartiles = [_first_at_cut(in_quarters, level) for level in (0.25, 0.5, 0.75)]
        has_weight = functions.widths > 0
        least = np.where(has_weight, functions.start, np.inf).min(1)
        most = np.where(has_weight, functions.end, -np.inf).max(1)
        std = np.sqrt(shape.mean_square())
        values[present[block]] = np.column_stack([mean, std, width, lean, least, *quartiles, most])
    return without_minus_zero(values)
