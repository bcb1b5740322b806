"""One unit's functions on one grid, so that a slider move costs a small matrix product."""

import numpy as np

from ..histograms.column import histogram_of
from ..histograms.histogram import Histogram
from ..histograms.piecewise import Piecewise, align
from .design import Design, centred_functions
from .rule import Rule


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

    def histogram_under(self, rule: Rule) -> Histogram | None:
        """The prediction on the predictors' cuts alone."""
        if self._basis is None:
            return None
        return histogram_of(rule.predict(self._design, self._shapes, self._means[None]))

    def predicted(self, rule: Rule | None) -> Piecewise | None:
        """Under DSD coefficients; on the same cuts as `observed`."""
        if self._basis is None or rule is None:
            return None
        return self._basis.combine(np.append(0, rule.spread_slopes)).shifted(
            rule.intercept + rule.mean_slopes @ self._means
        )

    def error(self, rule: Rule | None) -> Piecewise | None:
        observed, predicted = self.observed, self.predicted(rule)
        if observed is None or predicted is None:
            return None
        return Piecewise(observed.levels, observed.start - predicted.start, observed.end - predicted.end)
