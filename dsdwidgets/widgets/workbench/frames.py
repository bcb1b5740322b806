"""What the unit's charts must have room for. It owes nothing to the guess, so the axes hold still under a slider."""

from dataclasses import dataclass

import numpy as np

from ...models.design import from_pairs
from ...models.guessing import slider_ranges, starting_guess
from ...state import Snapshot
from ..charts import shapes

FIRST_DRAG = 0.25  # of a slider's track: the guess stays on the charts for a first drag as long as this


@dataclass(frozen=True)
class Frames:
    values: tuple[float, float]  # of the response
    error: float  # the largest |ε|
    peak: float  # the greatest density of a prediction


def frames_of(now: Snapshot) -> Frames:
    curves, start = now.curves, starting_guess(now.sums)
    guessed, best = curves.predicted(start), curves.predicted(now.best)
    low, high = shapes.extent(curves.observed, guessed, best)
    error = max(map(abs, shapes.extent(curves.error(start), curves.error(now.best))))
    if guessed is None:
        return Frames((low, high), error, 0.0)
    ranges = slider_ranges(now.sums, [start])
    unit_means = np.array([column[now.row].mean for column in now.design.columns[1:]])  # type: ignore[union-attr]
    overall_means, _ = from_pairs(now.sums.means[1:])
    by_slopes = np.abs(unit_means - overall_means) * ranges.tops
    shift = FIRST_DRAG * max(2 * ranges.reach, *by_slopes)
    mean = float(guessed.mean())
    if curves.observed is not None:
        error = max(error, abs(float(curves.observed.mean()) - mean) + shift)
    peak = max(shapes.peak(each) for each in (guessed, best) if each is not None)
    return Frames((min(low, mean - shift), max(high, mean + shift)), error, peak)
