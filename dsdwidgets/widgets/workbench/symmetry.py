"""The symmetry reading of the user's own table and fit."""

import ipywidgets as w

from ...histograms.histogram import Histogram
from ...models.guessing import Guess
from ...models.symmetry import symmetry
from ...state import State
from ...text import as_html, shorten
from ..charts.pens import BEST, GUESS
from ..explorers.symmetry_panels import PredictionPanels, shape_table
from ..look import paragraph, styled
from ..parts import classed, columns, html, offer_predictors, row, show
from ..view import StateView


class SymmetryView(StateView):
    """How the selected unit's predictor and its mirror make up the prediction: the best fit's, else the guess's.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.SymmetryView(dsd.State(dsd.datasets.weather()))
    """

    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._menu = self._on(w.Dropdown(description="Predictor"), lambda _: self._redraw())
        self._source = self._on(
            w.Dropdown(description="Read", options=["the best fit", "your guess"]), lambda _: self._redraw()
        )
        self._centred = w.Checkbox(True, description="draw shapes about their means", indent=False)
        self._on(self._centred, lambda _: self._redraw())
        self._sentence, self._figures = html("", "sentence"), html("", "scroll", "shape")
        self._panels = panels = PredictionPanels()
        self._charts = classed(columns(panels.parts, panels.prediction), "wide", "pair")
        choices = row(self._source, self._menu, self._centred)
        self._start(choices, columns(w.VBox([self._sentence, self._figures]), self._charts))

    def _draw(self, changed: set[str]) -> None:
        state, predictors = self.state, self.state.predictors
        offer_predictors(self._menu, predictors)
        fit = state.snapshot.fresh_fit
        show(self._source, fit is not None)
        reads_fit = fit is not None and self._source.index == 0
        guess = Guess.of(fit) if fit and reads_fit else state.snapshot.guess
        x, whole = state.table[state.unit, self._menu.value], state.snapshot.curves.histogram_under(guess)
        show(self._charts, whole is not None)
        if x is None or whole is None:
            self._sentence.value, self._figures.value = paragraph(f"Unit {state.unit} lacks a predictor."), ""
            return
        alone = len(predictors) == 1
        alpha, beta = guess.alpha[self._menu.index], guess.beta[self._menu.index]
        reading = symmetry(x, alpha, beta, guess.gamma if alone else 0)
        # Data far from 0 would leave the two terms as flat lines at the plot's ends.
        drawn = symmetry(Histogram(x.edges - x.mean, x.weights), alpha, beta) if self._centred.value else reading
        self._panels.colour_prediction(BEST if reads_fit else GUESS)
        self._panels.draw(drawn, "value − mean" if self._centred.value else "value")
        rows = [(styled("observed", f"X: {as_html(shorten(self._menu.value, 20))}"), x)]
        self._sentence.value = paragraph(reading.sentence, "callout")
        if not alone:
            rows.append(("its term", reading.prediction))
            several = "The charts show this predictor's term alone. The terms' mean − median add up to Ŷ's."
            self._sentence.value += paragraph(several, "muted")
        rows.append((styled("best", "Ŷ: best fit") if reads_fit else styled("guess", "Ŷ: your guess"), whole))
        if state.snapshot.curves.histogram:
            rows.append(("Y: observed", state.snapshot.curves.histogram))
        self._figures.value = shape_table(rows)
