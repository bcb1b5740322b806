"""The selected unit's quantile functions, and its error function."""

from ...state import State
from ...text import as_html, shorten
from ..charts import shapes
from ..charts.chart import level_chart
from ..charts.pens import BEST, GUESS, NEUTRAL, OBSERVED
from ..look import keys, styled, term
from ..view import GUESS_TRAITS, StateView


class QuantileView(StateView):
    """The observed, guessed and best-fit quantile functions, with the guess's gap shaded."""

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._chart = chart = level_chart("quantiles", height=250)
        self._observed, self._guess, self._best = (chart.curve(OBSERVED), chart.shaded_curve(GUESS), chart.curve(BEST))
        self._start(chart)

    def _draw(self, changed: set[str]) -> None:
        state, curves = self.state, self.state.snapshot.curves
        guess, best = curves.predicted(state.snapshot.guess), curves.predicted(state.snapshot.best)
        if changed - GUESS_TRAITS:
            self._chart.title("Quantiles", keys(state.fit is not None, state.fit_is_stale))
            self._chart.y.name(state.response)
            self._observed.draw(shapes.graph(curves.observed))
            self._best.draw(shapes.graph(best))
            self._best.fade(state.fit_is_stale)
        self._guess.draw(shapes.between(curves.observed, guess), shapes.graph(guess))
        self._chart.y.keep_in_view(*shapes.extent(curves.observed, guess, best))


class ErrorView(StateView):
    """ε(t), observed minus predicted, for the guess and the best fit."""

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._chart = chart = level_chart("error-function", "ε(t)", height=170)
        chart.curve(NEUTRAL).draw(shapes.segment([0, 1], [0, 0]))
        self._guess, self._best = chart.shaded_curve(GUESS), chart.curve(BEST)
        self._start(chart)

    def _draw(self, changed: set[str]) -> None:
        state, curves = self.state, self.state.snapshot.curves
        guess, best = curves.error(state.snapshot.guess), curves.error(state.snapshot.best)
        if changed - GUESS_TRAITS:
            lacking = f"none: {as_html(shorten(state.unit, 20))} has a missing cell"
            self._chart.title(
                f"Error {term('ε(t)')}", styled("muted", " observed − predicted" if guess else f" {lacking}")
            )
            self._best.draw(shapes.graph(best))
            self._best.fade(state.fit_is_stale)
        path = shapes.graph(guess)
        self._guess.draw(shapes.down_to_zero(path), path)
        # The axis keeps a floor of the response's own spread, so that a small error looks small.
        low, high = shapes.extent(curves.observed)
        reach = max(*map(abs, shapes.extent(guess, best)), (high - low) / 4)
        self._chart.y.keep_in_view(-reach, reach)
