"""One unit's functions on one grid, so that a slider move costs a small matrix product."""

import numpy as np

from ..histograms.column import histogram_of
from ..histograms.histogram import Histogram
from ..histograms.piecewise import Piecewise, align
from .design import Design, centred_functions
from .guessing import Guess


class UnitCurves:
    """What to draw for the table's unit `row`. Each curve is None where a missing cell rules it out."""

    def __init__(self, design: Design, row: int) -> None:
        response, *predictors = design.columns
        self.histogram = response[row]
        self.observed = None if self.histogram is None else self.histogram.quantile
        self._basis = None
        if all(column.counts[row] for column in predictors):
            shapes, means = centred_functions(None, predictors, np.array([row]))
            self._design, self._shapes = design, shapes
            functions = [shape.take(0) for shape in shapes]
            self._basis, self._means = align([self.observed or functions[0], *functions]), means[0]
            self.observed = self.observed and self._basis.take(0)

    def histogram_under(self, guess: Guess) -> Histogram | None:
        """The prediction on the predictors' cuts alone."""
        if self._basis is None:
            return None
        return histogram_of(guess.rule.predict(self._design, self._shapes, self._means[None]))

    def predicted(self, guess: Guess | None) -> Piecewise | None:
        """On the same cuts as `observed`."""
        if self._basis is None or guess is None:
            return None
        mean = guess.gamma + guess.slopes @ self._means
        return self._basis.combine(np.append(0, guess.slopes)).shifted(mean)

    def error(self, guess: Guess | None) -> Piecewise | None:
        observed, predicted = self.observed, self.predicted(guess)
        if observed is None or predicted is None:
            return None
        return Piecewise(observed.levels, observed.start - predicted.start, observed.end - predicted.end)
