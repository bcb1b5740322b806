"""What the mirror term does to a prediction's shape."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real

import numpy as np

from .. import hooks
from ..arguments import described, expect
from ..errors import DataError
from ..histograms.arithmetic import combine
from ..histograms.arrays import MAX_VALUE, Floats
from ..histograms.column import histogram_of
from ..histograms.histogram import Histogram, skewness
from ..histograms.piecewise import align
from ..printing import printable
from ..text import brief, number

NEARLY_SYMMETRIC = 0.005  # a skewness that shows as 0.00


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
        """In words, what α and β did to X's shape and mean."""
        return f"{self._shape()} {self._mean()}"

    def __repr__(self) -> str:
        alpha, beta, gamma = (brief(value, 4) for value in (self.alpha, self.beta, self.gamma))
        return printable(f"Ŷ(t) = {gamma} + {alpha} Q(t) − {beta} Q(1 − t). {self.sentence}")

    def _repr_html_(self) -> str:
        return hooks.html(self)

    def _shape(self) -> str:
        if self.alpha == self.beta == 0:
            return "α and β are both 0, so the prediction is the single number γ."
        if self.alpha == self.beta:
            return "α = β: X and its mirror weigh the same, so the prediction is symmetric, whatever X's shape."
        if _is_symmetric(self.x):
            return "X is symmetric, so its mirror has the same shape, and so has the prediction."
        if self.beta == 0:
            return f"β = 0: the prediction is a scaled copy of X, {_lean(self.x)}."
        if self.alpha == 0:
            return f"α = 0: the prediction is a scaled copy of the mirror, {_lean(self.prediction)}."
        # The gap between mean and median always follows α − β; the third moment nearly always does.
        same = _lean(self.x) == _lean(self.prediction)
        shapes = f"X is {_lean(self.x)}, " + ("and so is Ŷ." if same else f"while Ŷ is {_lean(self.prediction)}.")
        if self.alpha < self.beta:
            return f"α < β: the mirror outweighs X, which flips the skew. {shapes}"
        return f"α > β: X outweighs its mirror, which softens the skew. {shapes}"

    def _mean(self) -> str:
        slope = self.alpha - self.beta
        if slope == 0:
            return "With α − β = 0, its mean is γ wherever X lies."
        verb, relation = ("rises", "a direct") if slope > 0 else ("falls", "an inverse")
        size = number(abs(slope), 3)
        return f"The mean follows α − β: it {verb} by {size} when X's mean rises by 1, {relation} relation."


def _is_symmetric(histogram: Histogram) -> bool:
    shape, _ = histogram.quantile.centred()
    return bool((shape - shape.mirrored()).mean_square() <= 1e-12 * shape.mean_square())


def _lean(histogram: Histogram) -> str:
    if abs(histogram.skewness) < NEARLY_SYMMETRIC:
        return "hardly skewed"
    return f"skewed to the {'right' if histogram.skewness > 0 else 'left'}"


def symmetry(x: Histogram, alpha: float, beta: float, gamma: float = 0.0) -> SymmetryReading:
    """Show what the mirror term does: Ŷ(t) = γ + α Q(t) − β Q(1 − t), for one histogram.

    Ŷ's mean − median is (α − β) × that of X, so β > α flips the skew.

    Parameters
    ----------
    x : Histogram
    alpha, beta : float
        0 or more.
    gamma : float

    Returns
    -------
    SymmetryReading
        With the `prediction`, and a `sentence` on its shape and mean.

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


def skewness_map(x: Histogram, alpha: Floats, beta: Floats) -> Floats:
    """The prediction's skewness for each pair of `alpha` and `beta`."""
    shape, _ = x.quantile.centred()
    return skewness(align([shape, shape.mirrored()]).combine(np.stack([alpha, beta], -1)))
