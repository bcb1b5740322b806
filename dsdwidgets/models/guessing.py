"""Fitting by hand: where the sliders start, how far they reach, and a hint."""

import math
from dataclasses import dataclass

import numpy as np

from ..histograms.arrays import Floats
from ..text import number
from . import qp
from .design import Sums
from .rule import Rule


def round_up(value: float) -> float:
    """The next of 1, 1.5, 2, 3, 4, 5, 6, 8, 10, … times a power of ten."""
    exponent = math.floor(math.log10(value))
    return next(nice for first in (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15) if (nice := float(f"{first}e{exponent}")) >= value)


def round_to_share(value: float, span: float) -> float:
    """Rounded to between a thousandth and a ten-thousandth of `span`: finer than a pixel, yet short to read."""
    return round(float(value), 3 - math.floor(math.log10(span))) + 0.0 if span > 0 else float(value)


@dataclass(frozen=True)
class Ranges:
    """Each predictor's α and β run from 0 to its `tops`; γ runs from `low` to `high`."""

    tops: tuple[float, ...]
    low: float
    high: float

    def holds(self, rule: Rule) -> bool:
        return bool((rule.spread_slopes <= np.repeat(self.tops, 2)).all() and self.low <= rule.intercept <= self.high)


def _natural_slopes(sums: Sums) -> Floats:
    """For each predictor, the slope at which it alone would vary as much as the response."""
    return qp.scaled(sums.gram)[2][::2]


def starting_guess(sums: Sums) -> Rule:
    """Round numbers of the right size, which owe nothing to the optimum."""
    slopes = _natural_slopes(sums)
    values = np.ravel([(min(round_up(slope / (2 * len(slopes))), 1e99), 0) for slope in slopes])
    best = Rule.through_means(sums, values, values).intercept
    return Rule(np.array(round_to_share(float(best), 1000 * sums.spread)), values, values)


def slider_ranges(sums: Sums, rules: list[Rule]) -> Ranges:
    """Round ranges that hold each of `rules`. They depend on the data's spread unless a rule lies beyond it."""
    needed = np.max([rule.spread_slopes.reshape(-1, 2).max(1) for rule in rules], axis=0)
    tops = []
    for slope, need in zip(_natural_slopes(sums), needed, strict=True):
        top = round_up(1.5 * slope)
        tops.append(round_up(top * 2 ** math.ceil(math.log2(1.1 * need / top))) if need > top else top)
    mean = float(sums.means[0])
    reach = float(np.abs(sums.means[1::2]) @ tops) + 2 * sums.spread
    reach = round_up(max(reach, 1e-9 * abs(mean), *(1.2 * abs(float(rule.intercept) - mean) for rule in rules)) or 1)
    centre = round_to_share(mean, 100 * reach)
    return Ranges(tuple(tops), centre - reach, centre + reach)


def advice(sums: Sums, guess: Rule, best: Rule, names: list[str]) -> str:
    """How far a guess is from the optimum and which way to move, without giving the optimum's values."""
    se, least, sst = float(guess.se(sums)), float(best.se(sums)), float(sums.gram[0, 0])
    excess = se - least
    if excess <= 1e-4 * least + 1e-12 * sst:
        return "You are at the optimum: no allowed move lowers SE by as much as 0.01%."
    if least <= 1e-12 * sst:
        distance = f"Your SE is {number(se, 3)}, and an SE of 0 is possible."
    elif se < 2 * least:
        distance = f"Your SE is {number(100 * excess / least, 2)}% above the least possible."
    else:
        distance = f"Your SE is {number(se / least, 2)} times the least possible."
    steps, bias = best.spread_slopes - guess.spread_slopes, float(guess.bias(sums))
    costs = steps**2 * sums.gram.diagonal()[1:]
    worth_moving = [i for i in np.argsort(-costs)[:3] if costs[i] > max(0.02 * costs.max(), 0.01 * excess)]
    moves = [f"{'raise' if steps[i] > 0 else 'lower'} {names[i]}" for i in worth_moving]
    slopes = f" To close the gap, {' and '.join(moves)}." * bool(moves)
    height = (
        f" On average the predictions are too {'high' if bias > 0 else 'low'}: {'lower' if bias > 0 else 'raise'} γ."
    )
    return distance + slopes + height * bool(sums.count * bias**2 > 0.1 * excess)
