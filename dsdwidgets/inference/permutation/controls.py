"""What least squares removes before one predictor is tested: the others, as far as the number of units allows.

A bounded or skewed response changes shape with a predictor's centre. So another histogram is removed like part for
like, and also as three numbers, each with a free effect on every part. Those cost power, so they need enough units.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...histograms.arrays import Bools, Floats
from .shuffling import main_direction

_UNITS_FOR_A_NUMBER = 5


@dataclass(frozen=True)
class Shortfall:
    """A predictor's test had too few units, or groups, to remove all three numbers of the other histograms."""

    has_means: bool  # whether it removed their means
    needed: int  # for all three


def describing_numbers(parts: list[Floats], is_plain: Bools) -> Floats:
    """Each predictor's mean, and its width and lean in the directions in which they vary most.

    `parts` is from `tested_vectors`. The result is (predictors, parts, units), and is 0 for a part that does not vary.
    """
    centres, *shapes = parts
    numbers = np.zeros((len(is_plain), len(parts), centres.shape[1]))
    numbers[:, 0] = centres[1:, :, 0]
    for k in np.flatnonzero(~is_plain):
        numbers[k, 1:] = [shape[1 + k] @ main_direction(shape[1 + k]) for shape in shapes]
    return numbers


def numbers_to_remove(others: Floats, is_plain: Bools, groups: int) -> tuple[Floats, Shortfall | None]:
    """Those of the other predictors' `describing_numbers` that so many groups allow. Plain numbers always go."""
    everything, means, plain = (each[each.any(-1)] for each in (others, others[:, 0], others[is_plain, 0]))
    needed = _UNITS_FOR_A_NUMBER * len(everything)
    if groups >= needed or len(everything) == len(plain):
        return everything, None
    has_means = len(plain) < len(means) <= groups / _UNITS_FOR_A_NUMBER
    return (means if has_means else plain), Shortfall(has_means, needed)
