"""The three parts of a quantile function, which are orthogonal and add up to it.

The centre is its mean μ, the width is W(t) = [Q(t) − Q(1 − t)] / 2, and the lean is L(t) = [Q(t) + Q(1 − t)] / 2 − μ.
The mirror −Q(1 − t) is −μ + W − L: it keeps the width, and turns the other two over.
"""

from __future__ import annotations

import numpy as np

from ..histograms.arrays import Floats, Ints, frozen
from ..histograms.column import Column, blocks
from ..histograms.piecewise import Piecewise, align
from ..histograms.statistics import part_numbers

PARTS = ("centre", "width", "lean")
# The number that stands for each part in a plot.
PART_NUMBERS = {"centre": "mean", "width": "upper half − lower half", "lean": "mean − median"}


def part_squares(functions: Piecewise) -> Floats:
    """∫ f² of each function of a batch, split as (parts, units)."""
    shape, mean = functions.centred()
    both = align([shape, shape.mirrored()])
    width, lean = both.combine(np.array([0.5, 0.5])), both.combine(np.array([0.5, -0.5]))
    return np.array([mean**2, width.mean_square(), lean.mean_square()])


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
        """The same for `columns`, which differ only in the unit at `position`. Only that unit is measured again."""
        if self._known is None:
            return UnitParts(columns, self._rows)
        unit = UnitParts(columns, self._rows[[position]])
        numbers, leans = self.numbers.copy(), self.response_leans.copy()
        numbers[:, :, [position]], leans[[position]] = unit.numbers, unit.response_leans
        return UnitParts(columns, self._rows, (frozen(numbers), frozen(leans)))
