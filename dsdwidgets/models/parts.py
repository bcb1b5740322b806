"""The three parts of a quantile function, which are orthogonal and add up to it.

The centre is its mean μ, the width is W(t) = [Q(t) − Q(1 − t)] / 2, and the lean is L(t) = [Q(t) + Q(1 − t)] / 2 − μ.
The mirror −Q(1 − t) is −μ + W − L: it keeps the width, and turns the other two over.
"""

from __future__ import annotations

import numpy as np

from ..histograms.arrays import Floats, Ints, frozen
from ..histograms.column import Column, blocks
from ..histograms.piecewise import SAME_LEVEL, Piecewise, align

PARTS = ("centre", "width", "lean")
# The number that stands for each part in a plot.
PART_NUMBERS = {"centre": "mean", "width": "upper half − lower half", "lean": "mean − median"}

_HALF_SIGNS = Piecewise(np.array([0, 0.5, 1]), np.array([-1.0, 1]), np.array([-1.0, 1]))


def part_squares(functions: Piecewise) -> Floats:
    """∫ f² of each function of a batch, split as (parts, units)."""
    shape, mean = functions.centred()
    both = align([shape, shape.mirrored()])
    width, lean = both.combine(np.array([0.5, 0.5])), both.combine(np.array([0.5, -0.5]))
    return np.array([mean**2, width.mean_square(), lean.mean_square()])


def part_numbers(functions: Piecewise) -> Floats:
    """The `PART_NUMBERS` of each function of a batch, as (parts, units). Each is linear in the function.

    Examples
    --------
    >>> part_numbers(Column.of([dsd.Histogram([0, 2, 10])]).quantiles(np.array([0]))).ravel()
    array([3.5, 5. , 1.5])
    """
    shape, mean = functions.centred()
    both = align([shape, _HALF_SIGNS])
    (values, signs), levels = both.centres, np.broadcast_to(both.levels, (len(mean), both.levels.shape[-1]))
    # At a jump, the median is the middle of the jump.
    below, above = (levels[:, 1:] < 0.5 - SAME_LEVEL).sum(1), (levels[:, 1:] <= 0.5 + SAME_LEVEL).sum(1)
    units = np.arange(len(mean))
    median = (both.end[0, units, below] + both.start[0, units, above]) / 2
    return np.array([mean, 2 * (both.widths * values * signs).sum(-1), -median])


class UnitParts:
    """What the parts need of each of some `rows`, beyond a design's sums. It is worked out on demand.

    `columns` has the response first.
    """

    def __init__(self, columns: list[Column], rows: Ints, known: tuple[Floats, Floats] | None = None) -> None:
        self._columns, self._rows, self._known = columns, rows, known

    @property
    def numbers(self) -> Floats:
        """The `PART_NUMBERS`, as (parts, variables, units)."""
        numbers, _ = self._measured()
        return numbers

    @property
    def response_leans(self) -> Floats:
        """Each unit's ∫ L² of the response."""
        _, leans = self._measured()
        return leans

    def _measured(self) -> tuple[Floats, Floats]:
        if self._known is None:
            numbers, leans = np.empty((len(PARTS), len(self._columns), len(self._rows))), np.empty(len(self._rows))
            for block in blocks(self._columns, self._rows):
                functions = [column.quantiles(self._rows[block]) for column in self._columns]
                numbers[:, :, block] = np.stack([part_numbers(each) for each in functions], 1)
                _, _, leans[block] = part_squares(functions[0])
            self._known = frozen(numbers), frozen(leans)
        return self._known

    def edited(self, columns: list[Column], position: int) -> UnitParts:
        """The same for `columns`, which differ only in the unit at `position`. What is known is mended."""
        if self._known is None:
            return UnitParts(columns, self._rows)
        unit = UnitParts(columns, self._rows[[position]])
        numbers, leans = self.numbers.copy(), self.response_leans.copy()
        numbers[:, :, [position]], leans[[position]] = unit.numbers, unit.response_leans
        return UnitParts(columns, self._rows, (frozen(numbers), frozen(leans)))
