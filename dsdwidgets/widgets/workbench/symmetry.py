"""Symmetry in the user's own data: does the prediction lean as they do, and what does the mirror buy?"""

import numpy as np

from ...histograms.histogram import Histogram
from ...models.dsd import DSDFit
from ...models.guessing import Guess
from ...models.symmetry import (
    best_without_mirror,
    both_leans,
    lean_text,
    leaning,
    units_leaning_alike,
    what_the_mirror_mends,
)
from ...plots import paths
from ...state import Snapshot, State
from ...text import as_html, counted, number, shorten
from ..app import App
from ..building.html_fragments import styled, term
from ..building.layout import classed, columns, html, row, show
from ..charts.chart import level_chart, place
from ..charts.line_styles import BEST, GUESS, MIRROR, NEUTRAL, OBSERVED, OWN_TERM, LineStyle
from ..explorers.symmetry_panels import HistogramsChart
from ..explorers.unit_symmetry import UnitSymmetryExplorer
from ..view import StateView
from .predictor_menu import PredictorMenu
from .scene import unit_label

_HEIGHT = 220
_FIT_OUTLINE, _NO_MIRROR = LineStyle(BEST.colour, BEST.line, 3), OWN_TERM


class _ShapesChart(HistogramsChart):
    """Histograms about their means, with a line there and a marker at each median. The gap between is the lean."""

    def __init__(self, name: str, line_styles: list[LineStyle], fills: list[float]) -> None:
        super().__init__(name, line_styles, fills, _HEIGHT)
        self.x.name("value − mean")
        self._mean = self.curve(LineStyle(NEUTRAL.colour, width=1.2))
        self._medians = [self.dots(line_style, "triangle-down", 90) for line_style in line_styles]

    def name(self, variable: str, keys: str) -> None:
        """`keys` is HTML."""
        self.title(as_html(variable) + styled("remark", "│ mean ▼ median"), keys)

    def draw_about_means(self, *histograms: Histogram | None) -> None:
        self.draw(*(None if each is None else each.quantile.shifted(-each.mean) for each in histograms))
        self._mean.draw(paths.segment([0, 0], [0, self.y.scale.max]) if any(histograms) else paths.NOTHING)
        for marker, each in zip(self._medians, histograms, strict=True):
            medians = [] if each is None else [each.median - each.mean]
            place(marker, medians, [0.93 * self.y.scale.max] * len(medians))
        # The chart can be narrow, so it keeps 0 and every second tick.
        ticks = self.x.widget.tick_values
        if len(ticks) > 4:
            self.x.widget.tick_values = ticks[np.abs(ticks).argmin() % 2 :: 2]


class SymmetryView(StateView):
    """Whether the prediction for the `state`'s unit leans as its data do, and how much the mirror lowers SE.

    The prediction is the best fit's after Fit, and the guess's before that or once the guess has moved. A button opens
    the unit and its coefficients in the symmetry explorer.
    """

    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._x = _ShapesChart("mirror", [MIRROR, OBSERVED], [0.12, 0.25])
        self._y = _ShapesChart("prediction", [OBSERVED, GUESS, _FIT_OUTLINE], [0.25, 0, 0])
        self._quantiles = level_chart("without-mirror", height=_HEIGHT)
        self._quantiles.x.widget.tick_values = np.array([0, 0.5, 1])
        self._curves = [self._quantiles.curve(line_style) for line_style in (OBSERVED, _NO_MIRROR, BEST)]
        self._without_mirror: tuple[DSDFit, Guess] | None = None  # a fit, and the best of its data with every β at 0
        self._answers = html()
        self._opener = self._button("Open in the explorer", self._open_explorer, "This unit and these coefficients")
        classed(self._opener, "opens-page")
        self._back = self._button("◀ Back from the explorer", lambda: self._show_explorer(False))
        self._explorer: UnitSymmetryExplorer | None = None
        self._charts = classed(columns(self._x, self._y, self._quantiles), "symmetry-charts")
        tools = classed(row(self._adopt(PredictorMenu(self.state)), self._opener), "symmetry-tools")
        self._words = classed(row(self._answers, tools), "symmetry-words")
        show(self._back, False)
        classed(self, "symmetry-panel")
        self._start(self._charts, self._words, self._back)

    def _draw(self, changed: set[str]) -> None:
        now = self.state.snapshot
        fit, guess = now.described_fit, now.described_guess
        prediction = now.curves.histogram_under(guess)
        self._draw_x(now.table[now.unit, now.predictor])
        self._draw_y(now.curves.histogram, prediction, is_fit=fit is not None)
        without_mirror = self._best_without_mirror(now.fresh_fit)
        self._draw_quantiles(now, without_mirror)
        whose = styled("guess", "your guess") if fit is None else styled("best", "the best fit")
        self._answers.value = (
            f"<p><b>Does {whose} {term('lean')} as Y does?</b> {as_html(_about_leans(now, guess, prediction))}</p>"
            f"<p><b>What does the mirror buy?</b> {_about_mirror(now, without_mirror)}</p>"
        )

    def _draw_x(self, x: Histogram | None) -> None:
        title = f"X: {shorten(self.state.predictor, 24)}"
        self._opener.disabled = x is None
        if x is None:
            self._x.name(title, "missing")
            self._x.draw_about_means(None, None)
            return
        self._x.name(title, OBSERVED.key(f"X, lean {lean_text(x)}") + MIRROR.key("mirror"))
        self._x.draw_about_means(x.symmetric(), x)

    def _draw_y(self, y: Histogram | None, prediction: Histogram | None, *, is_fit: bool) -> None:
        keys = OBSERVED.key("observed") + (BEST.key("best fit") if is_fit else GUESS.key("guess"))
        self._y.name(f"Y: {shorten(self.state.response, 24)}", keys)
        self._y.draw_about_means(y, None if is_fit else prediction, prediction if is_fit else None)

    def _best_without_mirror(self, fit: DSDFit | None) -> Guess | None:
        if fit is None:
            return None
        if self._without_mirror is None or self._without_mirror[0] is not fit:
            self._without_mirror = fit, best_without_mirror(fit.design)
        return self._without_mirror[1]

    def _draw_quantiles(self, now: Snapshot, without_mirror: Guess | None) -> None:
        """In Y's own values, since much of what the mirror buys is in the centres."""
        show(self._quantiles, without_mirror is not None)
        if without_mirror is None:
            return
        functions = [now.curves.observed, now.curves.predicted(without_mirror), now.curves.predicted(now.best)]
        keys = OBSERVED.key("Y") + BEST.key("best fit") + _NO_MIRROR.key("β = 0")
        self._quantiles.title("Without the mirror", keys)
        self._quantiles.y.name(now.response)
        self._quantiles.y.frame(*paths.extent(*functions))
        for curve, function in zip(self._curves, functions, strict=True):
            curve.draw(paths.graph(function))

    def _open_explorer(self) -> None:
        """The app has a page for it. Elsewhere it takes this view's place."""
        app = self.outermost
        if isinstance(app, App) and app.state is self.state:
            app.open_symmetry_explorer().take_unit()
            return
        if self._explorer is None:
            self._explorer = self._adopt(UnitSymmetryExplorer(self.state), reports_here=False)
        # In this order, because Colab loses updates to a widget that its frame is still loading.
        self._explorer.take_unit()
        self._lay_out(self._charts, self._words, self._back, self._explorer)
        self._show_explorer(True)

    def _show_explorer(self, is_shown: bool) -> None:
        show(self._back, is_shown)
        for own in (self._charts, self._words):
            show(own, not is_shown)
        if self._explorer is not None:
            self._explorer.set_shown(is_shown)


def _about_leans(now: Snapshot, guess: Guess, prediction: Histogram | None) -> str:
    unit, observed = unit_label(now, 40), now.curves.histogram
    if prediction is None:
        of_unit = f"Unit {unit} lacks a predictor."
    elif observed is None:
        of_unit = f"Unit {unit} has no observed Y. Its Ŷ {leaning(prediction)}."
    else:
        of_unit = f"In unit {unit}, {both_leans('Y', observed, prediction)}"
    alike = units_leaning_alike(now.design, guess)
    if alike is None:
        return f"{of_unit} No fitted unit has a lean."
    return f"{of_unit} The sides agree in {alike:,} of {counted(len(now.design.rows), 'unit')}."


def _about_mirror(now: Snapshot, without_mirror: Guess | None) -> str:
    fit = now.fresh_fit
    if fit is None or without_mirror is None:
        return "Press Fit, to compare the least SE with it and without."
    with_it = styled("best", f"<b>{number(fit.se)}</b>")
    if not fit.beta.any():
        return f"Nothing here. The best fit already has every β at 0, and an SE of {with_it}."
    without = f"<b>{number(without_mirror.se(now.sums))}</b>"
    mends = as_html(what_the_mirror_mends(now.design, Guess.of(fit), without_mirror))
    return f"The least SE is {with_it} with it, and {without} with every β at 0. {mends}"
