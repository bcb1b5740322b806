"""What does the model miss? Every unit's error function, and their mean."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...histograms.piecewise import total
from ...models.base import Fit
from ...plots import paths
from ...plots.panels import of_units, some_of
from ...state import Snapshot, State
from ..building.html_fragments import paragraph, term
from ..building.layout import html
from ..charts.chart import level_chart
from ..charts.line_styles import INVALID, NEUTRAL, OBSERVED, LineStyle
from .base import JudgingView

_MEAN, _ZERO = LineStyle(INVALID.colour, width=4), LineStyle(NEUTRAL.colour, "dashed", 1.5)
_NOTABLE = 0.1  # of SE


@dataclass(frozen=True)
class _Errors:
    drawn: list[paths.Path]  # the error functions of all the units, or of a sample if there are many
    mean: paths.Path  # of all the units, drawn or not
    units: int
    shared: float | None  # the mean's part of SE; None for a perfect fit


def _errors(fit: Fit) -> _Errors:
    units = len(fit.design.rows)
    sample = some_of(units)
    drawn, totals = [], []
    for block, errors in fit.errors_in_blocks():
        drawn += [paths.light_path(errors.take(index)) for index in np.flatnonzero(np.isin(block, sample))]
        totals.append(errors)
    mean = (1 / units) * total(totals)
    shared = None if fit.is_perfect else units * float(mean.mean_square()) / fit.se
    return _Errors(drawn, paths.light_path(mean), units, shared)


class ErrorsPanel(JudgingView):
    """The error functions on one chart. Their mean is what a constant γ cannot fit."""

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._errors: _Errors | None = None
        self._chart = chart = level_chart("error-functions", "observed − predicted", height=388)
        self._units = chart.curve(NEUTRAL)
        self._units.mark.opacities = [0.55]
        chart.curve(_ZERO).draw(paths.segment([0, 1], [0, 0]))
        self._selected, self._mean = chart.curve(OBSERVED), chart.curve(_MEAN)
        self._verdict = html("", "missed")
        self._start(
            html("3. What does the model miss?", "question"),
            self._background,
            self._actions.message,
            chart,
            self._verdict,
        )

    def _judge(self, snapshot: Snapshot) -> None:
        self._background.start(
            "Finding the errors", partial(_errors, snapshot.optimum), self._show, meanwhile=self._clear
        )

    def _clear(self) -> None:
        self._errors, self._verdict.value = None, ""
        self._units.draw()
        self._mean.draw()

    def _show(self, errors: _Errors) -> None:
        self._errors = errors
        self._units.draw(paths.joined(errors.drawn))
        self._mean.draw(errors.mean)
        self._verdict.value = _verdict(errors)
        self._draw_unit()

    def _draw_unit(self) -> None:
        if not self._is_current:
            return
        snapshot, errors, selected = self.state.snapshot, self._errors, paths.NOTHING
        which = "every unit"
        if errors is not None:
            if snapshot.design.position(snapshot.row) is not None:
                selected = paths.light_path(snapshot.optimum.error_function(snapshot.unit))
            reach = np.nanmax(np.abs(np.concatenate([y for _, y in (*errors.drawn, selected)])))
            reach = max(reach, 1e-6 * snapshot.sums.spread)  # a perfect fit's rounding is not worth a look
            self._chart.y.frame(-reach, reach, 0.03)
            which = of_units(len(errors.drawn), errors.units)
        self._selected.draw(selected)
        self._chart.title(term("ε(t)"), NEUTRAL.key(which) + OBSERVED.key("selected") + _MEAN.key("mean of all"))


def _verdict(errors: _Errors) -> str:
    if errors.shared is None:
        return paragraph("Nothing: the fit is perfect.", "callout")
    share = f"The mean error makes up {errors.shared:.0%} of {term('SE')}."
    if errors.shared < _NOTABLE:
        return f'<p class="dsd-callout"><b>Little that the units share.</b> {share}</p>'
    lesson = "A constant γ can move that line up or down, but cannot bend it. Try the rival with a quantile intercept."
    return f'<p class="dsd-callout"><b>A shape that the units share.</b> {share}</p>' + paragraph(lesson, "muted")
