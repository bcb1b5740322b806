"""Bands as stretches of a line: which overlap, which to use, and where their bins' edges are."""

import bisect
import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...histograms.arrays import Bools
from .wording.labels import Band


class Spans:
    """Where each band starts and stops, so that "5 to 9" stops where "10 to 14" starts."""

    def __init__(self, bands: Sequence[Band]) -> None:
        lows = sorted({band.low for band in bands if not band.above_low})
        range_lows = {band.low for band in bands if not band.is_single and not band.above_low}
        above = {band.low for band in bands if band.above_low}

        def gap_after(band: Band) -> float:
            position = bisect.bisect_right(lows, band.high)
            gap = lows[position] - band.high if position < len(lows) else math.inf
            meets = band.below_high or band.high in above or (band.high in range_lows and not band.is_single)
            return gap if not meets and gap <= band.step * (1 + 1e-6) else 0

        gaps = [gap_after(band) for band in bands]
        step = min(filter(None, gaps), default=0)

        def past(value: float) -> float:
            return value if value == 0 and value in above else round(value + step, 9)

        def stop(band: Band, gap: float) -> float:
            if gap:
                return round(band.high + gap, 9)
            return band.high if band.below_high or band.high in range_lows else past(band.high)

        self.starts = np.array([past(band.low) if band.above_low else band.low for band in bands], float).round(9)
        self.stops = np.array([stop(band, gap) for band, gap in zip(bands, gaps, strict=True)], float).round(9)
        if min((low for low in lows if low > -math.inf), default=1) == 0:  # so "under 18" is 0 to 17
            self.starts[np.isneginf(self.starts) & (self.stops > 0)] = 0
        edges = np.unique([self.starts, self.stops])
        self.first_step, self.last_step = edges.searchsorted(self.starts), edges.searchsorted(self.stops)
        self.reach = self.last_step - self.first_step  # a band's length, in steps from one edge to the next
        self.each = np.ones(len(bands), bool)

    def overlapping(self, band: int) -> Bools:
        return (self.starts < self.stops[band]) & (self.stops > self.starts[band])

    def inside(self, band: int) -> Bools:
        """A point at the band's start is inside it, and one at its stop is not."""
        return (self.starts >= self.starts[band]) & (self.stops <= self.stops[band]) & (self.starts < self.stops[band])

    def is_covered(self, band: int, chain: Bools) -> bool:
        """Whether the chain leaves no part of the band out."""
        parts, within = chain & self.overlapping(band), (self.first_step[band], self.last_step[band])
        covered = self.last_step[parts].clip(*within) - self.first_step[parts].clip(*within)
        return bool(parts.any() and covered.sum() == self.reach[band])

    def is_sum_of(self, band: int, chain: Bools) -> bool:
        """Whether the band is two or more of the chain's, put together."""
        parts = chain & self.inside(band)
        return parts.sum() > 1 and self.is_covered(band, parts)

    def are_nested(self) -> bool:
        """Whether the bands overlap only as subtotals of their finest."""
        finest = self.best_chain(prefer=[self.each])
        return all(self.is_sum_of(band, finest) for band in np.flatnonzero(~finest).tolist())

    def best_chain(self, prefer: list[Any], among: Bools | bool = True) -> Bools:
        """Bands that do not overlap, with the greatest sum of the first preference, then of the second, and so on.

        This is weighted interval scheduling.
        """
        among, worth = self.each & among, np.array(prefer, float).T
        order = [band for band in np.lexsort((self.starts, self.stops)).tolist() if among[band]]
        before = np.minimum(self.stops[order].searchsorted(self.starts[order], "right"), np.arange(len(order)))
        best = [(0.0,) * len(prefer)]
        for band, earlier in zip(order, before, strict=True):
            best.append(max(best[-1], tuple(best[earlier] + worth[band])))
        chain, position = np.zeros(len(among), bool), len(order)
        while position:
            if best[position] == best[position - 1]:
                position -= 1
            else:
                chain[order[position - 1]], position = True, before[position - 1]
        return chain


def bin_edges(ordered: Sequence[Band]) -> tuple[list[float], list[float]]:
    """Lower and upper bounds; an open one is infinite. "5 to 9" runs up to 10 where the next band is "10 to 14"."""
    ordered = [_widened(ordered, i) for i in range(len(ordered))]
    lows, highs = [band.low for band in ordered], [band.high for band in ordered]
    step = 0.0
    for i, (band, following) in enumerate(itertools.pairwise(ordered)):
        gap = following.low - band.high
        if not band.below_high and not following.above_low and 0 < gap <= band.step * (1 + 1e-6):
            highs[i], step = following.low, gap
        elif gap == 0 and following.above_low and not band.below_high:  # "51 to 60", then "over 60"
            highs[i] = lows[i + 1] = round(band.high + step, 12) if step else band.high
    for i, band in enumerate(ordered):
        alone = i == len(ordered) - 1 or lows[i + 1] > highs[i] + step
        if step and alone and not band.below_high:
            highs[i] = round(band.high + step, 12)
    return lows, highs


def _widened(ordered: Sequence[Band], index: int) -> Band:
    """The band of which a bare number is the start, the end or the midpoint."""
    band = ordered[index]
    before = ordered[index - 1].high if index else -math.inf
    after = ordered[index + 1].low if index + 1 < len(ordered) else math.inf
    if band.stands_for == "starts":
        return replace(band, high=after, below_high=True)
    if band.stands_for == "ends":
        return replace(band, low=before, above_low=True)
    if band.stands_for == "midpoints":
        below, above = (band.low - before) / 2, (after - band.low) / 2
        below, above = (above if math.isinf(below) else below), (below if math.isinf(above) else above)
        low = before if index and not ordered[index - 1].is_single else round(band.low - below, 12)
        high = after if after < math.inf and not ordered[index + 1].is_single else round(band.low + above, 12)
        return replace(band, low=low, high=high, below_high=True)
    return band
