"""Fitting by hand: a guess, where the sliders start, and how far they reach."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DataError
from ..histograms.arrays import Floats, as_floats
from ..histograms.matching import matched_exactly
from ..text import counted, exact
from . import qp
from .design import Sums, from_pairs, in_pairs
from .dsd import DSDFit
from .rule import Rule

MAX_SLOPE, MAX_GAMMA = 1e100, 1e150
MOST_SLACK = 4  # a slider's track may be this many times as long as it needs to be, before it is shortened


@dataclass(frozen=True)
class Guess:
    """A value for each DSD coefficient, with α and β in the predictors' order."""

    alpha: tuple[float, ...]
    beta: tuple[float, ...]
    gamma: float

    @classmethod
    def of(cls, fit: DSDFit) -> Guess:
        return cls(tuple(fit.alpha.tolist()), tuple(fit.beta.tolist()), fit.gamma)

    @classmethod
    def checked(cls, predictors: Sequence[str], alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike) -> Guess:
        slopes = _checked_slopes("α", alpha, predictors), _checked_slopes("β", beta, predictors)
        constant = as_floats(gamma, "values of γ")
        if constant.ndim or not abs(constant) <= MAX_GAMMA:
            raise DataError(f"γ must be one finite number, not {gamma!r}.")
        return cls(*slopes, float(constant))

    @property
    def slopes(self) -> Floats:
        """α₁, β₁, α₂, …: the order of the design's columns."""
        return in_pairs(np.array(self.alpha), np.array(self.beta))

    @property
    def rule(self) -> Rule:
        return Rule(np.array(self.gamma), self.slopes, self.slopes)

    def se(self, sums: Sums) -> float:
        return float(self.rule.se(sums))

    def with_best_gamma(self, sums: Sums) -> Guess:
        return replace(self, gamma=float(Rule.through_means(sums, self.slopes, self.slopes).intercept))


def _checked_slopes(symbol: str, given: ArrayLike, predictors: Sequence[str]) -> tuple[float, ...]:
    values = np.atleast_1d(as_floats(matched_exactly(given, predictors, symbol), f"values of {symbol}"))
    if values.shape != (len(predictors),):
        raise DataError(
            f"{symbol} needs {counted(len(predictors), 'value')}, one for each predictor, not {values.size}."
        )
    for name, value in zip(predictors, values, strict=True):
        if not 0 <= value <= MAX_SLOPE:
            raise DataError(f"{symbol} for {name!r} must be a finite number, 0 or more, not {exact(value)}.")
    return tuple((values + 0.0).tolist())  # adding 0 turns −0 into 0


def round_up(value: float) -> float:
    """The next of 1, 1.5, 2, 3, 4, 5, 6, 8, 10, … times a power of ten."""
    exponent = math.floor(math.log10(value))
    return next(nice for first in (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15) if (nice := float(f"{first}e{exponent}")) >= value)


def round_to_share(value: float, span: float) -> float:
    """Rounded to between a thousandth and a ten-thousandth of `span`: finer than a pixel, yet short to read."""
    return round(float(value), 3 - math.floor(math.log10(span))) + 0.0 if span > 0 else float(value)


@dataclass(frozen=True)
class Ranges:
    """Each predictor's α and β run from 0 to its `tops`.

    γ runs from `low` to `high` or, while it follows α and β, to `reach` on each side of its best value.
    """

    tops: tuple[float, ...]
    low: float
    high: float
    reach: float

    def holds(self, guess: Guess) -> bool:
        within_tops = (np.maximum(guess.alpha, guess.beta) <= self.tops).all()
        return bool(within_tops and self.low <= guess.gamma <= self.high)

    @property
    def lengths(self) -> Floats:
        return np.array([*self.tops, self.high - self.low, self.reach])


def _natural_slopes(sums: Sums) -> Floats:
    """For each predictor, the slope at which it alone would vary as much as the response."""
    _, _, factors = qp.scaled(sums.gram)
    own, _mirrors = from_pairs(factors)
    return own


def starting_guess(sums: Sums) -> Guess:
    """Round numbers of the right size, chosen without looking at the optimum."""
    slopes = _natural_slopes(sums)
    alpha = tuple(min(round_up(slope / (2 * len(slopes))), MAX_SLOPE / 10) for slope in slopes)
    guess = Guess(alpha, (0.0,) * len(alpha), 0.0).with_best_gamma(sums)
    return replace(guess, gamma=round_to_share(guess.gamma, 1000 * sums.spread))


def slider_ranges(sums: Sums, guesses: list[Guess], earlier: Ranges | None = None) -> Ranges:
    """Round ranges that hold each guess. They depend on the data's spread unless a guess lies beyond it.

    So that the thumbs do not jump, `earlier` ranges stay for as long as they hold the guesses and are not far too long.
    """
    needed = np.max([np.maximum(guess.alpha, guess.beta) for guess in guesses], axis=0)
    tops = []
    for slope, need in zip(_natural_slopes(sums), needed, strict=True):
        top = round_up(1.5 * slope)
        tops.append(round_up(top * 2 ** math.ceil(math.log2(1.1 * need / top))) if need > top else top)
    mean = float(sums.means[0])
    reach = float(np.abs(from_pairs(sums.means[1:])[0]) @ tops) + 2 * sums.spread
    reach = round_up(max(reach, 1e-9 * abs(mean), *(1.2 * abs(guess.gamma - mean) for guess in guesses)) or 1)
    centre = round_to_share(mean, 100 * reach)
    fresh = Ranges(tuple(tops), centre - reach, centre + reach, 1.5 * sums.spread or 1.0)
    if earlier is None or not all(map(earlier.holds, guesses)):
        return fresh
    return earlier if (earlier.lengths <= MOST_SLACK * fresh.lengths).all() else fresh
