"""What the mirror term does to a prediction's shape."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import NamedTuple

import numpy as np

from ..arguments import described, expect
from ..errors import DataError
from ..histograms.arithmetic import combine
from ..histograms.arrays import MAX_VALUE
from ..histograms.column import histogram_of
from ..histograms.histogram import Histogram
from ..printing import printable
from ..text import brief, number, on_scale
from . import qp
from .design import ROUNDING, Design
from .guessing import Guess
from .parts import PARTS

NEGLIGIBLE_LEAN = 1e-3  # standard deviations


class Result(NamedTuple):
    """What to call γ + α Q(t) − β Q(1 − t): briefly, and in words."""

    symbol: str
    words: str


# With several predictors it is only one of the terms of Ŷ, and may lean the other way.
PREDICTION, TERM = Result("Ŷ", "the prediction"), Result("the term", "the term")


@dataclass(frozen=True, repr=False)
class SymmetryReading:
    """Ŷ = γ + α Q(t) − β Q(1 − t) for one histogram X, and what became of its shape. `symmetry` makes one."""

    x: Histogram
    alpha: float
    beta: float
    gamma: float

    @cached_property
    def prediction(self) -> Histogram:
        """Ŷ as a histogram."""
        centred_on_zero = combine([self.x, self.x.symmetric()], [self.alpha, self.beta])
        return histogram_of(centred_on_zero.quantile.shifted(self.gamma))

    @property
    def sentence(self) -> str:
        """In words, what α and β did to X's lean and mean."""
        return sentence_on(self, PREDICTION)

    def __repr__(self) -> str:
        alpha, beta, gamma = (brief(value, 4) for value in (self.alpha, self.beta, self.gamma))
        return printable(f"Ŷ(t) = {gamma} + {alpha} Q(t) − {beta} Q(1 − t). {self.sentence}")

    def _repr_html_(self) -> str:
        from ..plots.reprs import symmetry_html

        return symmetry_html(self)


def sentence_on(reading: SymmetryReading, result: Result) -> str:
    """In words, what α and β did to X's lean and mean."""
    return f"{_on_shape(reading, result)} {_on_mean(reading.alpha - reading.beta, result)}"


def _on_shape(reading: SymmetryReading, result: Result) -> str:
    alpha, beta, name = reading.alpha, reading.beta, result.words
    if alpha == beta == 0:
        return f"α and β are both 0, so {name} is the single number γ."
    if alpha == beta:
        return f"α = β: X and its mirror weigh the same, so {name} is symmetric (lean 0), whatever X's shape."
    if _is_symmetric(reading.x):
        return f"X is symmetric (lean 0), so its mirror has the same shape, and so has {name}."
    if beta == 0:
        weights = f"β = 0: {name} is a scaled copy of X."
    elif alpha == 0:
        weights = f"α = 0: {name} is a scaled copy of the mirror."
    elif alpha < beta:
        weights = "α < β: the mirror outweighs X."
    else:
        weights = "α > β: X outweighs its mirror."
    return f"{weights} {both_leans('X', reading.x, reading.prediction, result)}"


def _on_mean(slope: float, result: Result) -> str:
    if slope == 0:
        return "With α − β = 0, its mean is γ wherever X lies."
    verb, name = "rises" if slope > 0 else "falls", result.symbol.capitalize()
    return f"{name}'s mean follows α − β: it {verb} by {number(abs(slope), 3)} when X's mean rises by 1."


def _is_symmetric(histogram: Histogram) -> bool:
    shape, _ = histogram.quantile.centred()
    return bool((shape - shape.mirrored()).mean_square() <= 1e-12 * shape.mean_square())


def lean_text(histogram: Histogram) -> str:
    """The mean minus the median, to two figures or more. It is "0" if it is negligible beside the spread."""
    lean, std = histogram.mean - histogram.median, histogram.std
    return on_scale(lean, min(std, 10 * abs(lean)), 3) if abs(lean) > NEGLIGIBLE_LEAN * std > 0 else "0"


def lean_side(histogram: Histogram) -> str:
    """The side that it leans to, left or right. It is empty where the lean is written as 0."""
    text = lean_text(histogram)
    if text == "0":
        return ""
    return "left" if text.startswith("−") else "right"


def leaning(histogram: Histogram) -> str:
    """Which way it leans, to follow its name in a sentence.

    Examples
    --------
    >>> leaning(dsd.Histogram([0, 2, 10]))
    'leans right (lean 1.50)'
    """
    side = lean_side(histogram)
    return f"leans {side} (lean {lean_text(histogram)})" if side else "leans neither way (lean 0)"


def both_leans(name: str, histogram: Histogram, prediction: Histogram, result: Result = PREDICTION) -> str:
    """A sentence on how a named histogram and a prediction lean."""
    link = "and" if lean_side(histogram) == lean_side(prediction) else "but"
    return f"{name} {leaning(histogram)}, {link} {result.symbol} {leaning(prediction)}."


def symmetry(x: Histogram, alpha: float, beta: float, gamma: float = 0.0) -> SymmetryReading:
    """Show what the mirror term does: Ŷ(t) = γ + α Q(t) − β Q(1 − t), for one histogram.

    Ŷ's lean, its mean minus its median, is (α − β) × that of X. So with β > α it leans the other way.

    Parameters
    ----------
    x : Histogram
    alpha, beta : float
        0 or more.
    gamma : float

    Returns
    -------
    SymmetryReading
        With the `prediction`, and a `sentence` on its lean and mean.

    Examples
    --------
    >>> reading = dsd.symmetry(dsd.Histogram([0, 1, 9]), alpha=1, beta=1)
    >>> reading.prediction
    Histogram(edges=[-9.0, 0.0, 9.0], weights=[0.5, 0.5])
    >>> reading.sentence[:42]
    'α = β: X and its mirror weigh the same, so'
    """
    expect(x, Histogram, "a Histogram")
    for symbol, value, least in (("α", alpha, 0), ("β", beta, 0), ("γ", gamma, -MAX_VALUE)):
        if not (isinstance(value, Real) and least <= float(value) <= MAX_VALUE):
            wanted = "a finite number, 0 or more" if least == 0 else "a finite number"
            raise DataError(f"{symbol} must be {wanted}, not {described(value)}.")
    return SymmetryReading(x, float(alpha), float(beta), float(gamma))


def units_leaning_alike(design: Design, guess: Guess) -> int | None:
    """How many of the fitted units have a prediction that leans the way that they do. None if nothing leans."""
    _, _, numbers = design.parts.numbers
    leans = np.array([numbers[0], np.subtract(guess.alpha, guess.beta) @ numbers[1:]])
    sides = np.sign(leans) * (np.abs(leans) > 1e-6 * design.sums.spread)
    return int((sides[0] == sides[1]).sum()) if sides.any() else None


def best_without_mirror(design: Design) -> Guess:
    """The coefficients with the least SE among those with every β at 0."""
    alpha = qp.solve_nonnegative(design.sums.gram[np.ix_(design.unmirrored, design.unmirrored)]).values
    return Guess(tuple(alpha.tolist()), (0.0,) * len(alpha), 0.0).with_best_gamma(design.sums)


def what_the_mirror_mends(design: Design, best: Guess, without_mirror: Guess) -> str:
    """A sentence on the part whose error the mirror lowers most, and on why it can."""
    after, before = best.rule.split_se(design), without_mirror.rule.split_se(design)
    place = int((before - after).argmax())
    if PARTS[place] == "width":
        reason = "they must take the centres' slope"
    elif np.less(best.alpha, best.beta).any():
        reason = "their slope cannot be negative"
    else:
        reason = "they must take the widths' slope"
    left = after[place] if after[place] > ROUNDING * design.sums.sst else 0
    falls = f"whose error falls from {number(before[place])} to {number(left)}"
    return f"It does most for the {PARTS[place]}s, {falls}: without it, {reason}."
