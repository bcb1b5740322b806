"""The scatter plot of histograms."""

import ipywidgets as w
import numpy as np

from ..histograms.histogram import Histogram
from ..histograms.piecewise import Piecewise
from ..models.unit import UnitCurves
from ..state import State
from . import shapes
from .chart import Chart
from .look import BEST, GUESS, NEUTRAL, OBSERVED, Pen, paragraph
from .pager import Pager
from .parts import classed, columns, html, offer, row
from .view import StateView

_SHADES, _MOST_BINS, _PAGE = 8, 10, 40
_Pair = tuple[int, Piecewise, Piecewise]  # a unit's row, its X and its Y


class _Panel:
    def __init__(self, view: "ScatterView", name: str) -> None:
        self.chart = chart = classed(Chart(f"scatter-{name}", height=380), "clickable")
        self._cells = chart.regions([OBSERVED] * _SHADES, np.linspace(0.08, 0.62, _SHADES).tolist())
        self._grid = chart.curve(Pen(OBSERVED.colour, width=0.5))
        self._selected = chart.curve(Pen(NEUTRAL.colour, width=3))
        self._targets, self._target_rows = chart.regions([NEUTRAL], [0.001]), list[int]()
        self._targets.mark.on_element_click(
            lambda _, event: view._act(view._select, self._target_rows[event["data"]["index"]])
        )

    def draw(self, pairs: list[_Pair], pen: Pen, selected: int, heaviest: float) -> None:
        self._cells.mark.fill_colors, self._grid.mark.colors = [pen.colour], [pen.colour]
        *sides, weights = np.hstack([np.empty((5, 0)), *(_cells(x, y) for _, x, y in pairs)])
        shade = np.minimum((weights / heaviest * _SHADES).astype(int), _SHADES - 1)
        self._cells.draw(
            *(shapes.rectangles(*(side[shade == level] for side in sides)) for level in range(_SHADES))
        )
        self._grid.draw(shapes.rectangles(*sides))
        boxes = {row: np.array([*shapes.extent(x), *shapes.extent(y)]) for row, x, y in pairs}
        self._selected.draw(*([shapes.rectangles(*boxes[selected][:, None])] if selected in boxes else []))
        # Smaller units lie on top, so that one inside another can still be clicked.
        self._target_rows = sorted(boxes, key=lambda row: -np.ptp(boxes[row][:2]) * np.ptp(boxes[row][2:]))
        reach = 0.006 * np.array(
            [-self.chart.x.span, self.chart.x.span, -self.chart.y.span, self.chart.y.span]
        )
        self._targets.draw(*(shapes.rectangles(*(boxes[row] + reach)[:, None]) for row in self._target_rows))


def _cells(x: Piecewise, y: Piecewise) -> np.ndarray:
    """Left, right, bottom, top and weight of each pair of bins."""
    across, up = (index.ravel() for index in np.indices((len(x.start), len(y.start))))
    return np.array([x.start[across], x.end[across], y.start[up], y.end[up], x.widths[across] * y.widths[up]])


def _coarse(histogram: Histogram) -> Piecewise:
    return (
        histogram if len(histogram.weights) <= _MOST_BINS else histogram.equiprobable(_MOST_BINS)
    ).quantile


class ScatterView(StateView):
    """Each unit as a grid of rectangles, X's bins by Y's, shaded by weight. Click one to select it."""

    _paced = True

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._menu = self._on(w.Dropdown(description="Predictor"), lambda _: self._redraw())
        self._pager = Pager(self, _PAGE, self._redraw)
        self._observed, self._predicted = _Panel(self, "observed"), _Panel(self, "predicted")
        note = f"Darker is more weight. Click a unit to select it. Histograms of over {_MOST_BINS} bins show as deciles."
        self._start(
            row(self._menu, self._pager, html(paragraph(note, "muted"))),
            columns(self._observed.chart, self._predicted.chart),
        )

    def _select(self, row: int) -> None:
        self.state.unit = self.state.table.units[row]

    def _draw(self, changed: set[str]) -> None:
        state, predictors = self.state, self.state.predictors
        offer(self._menu, predictors, self._menu.value if self._menu.value in predictors else predictors[0])
        selected = state.table._row(state.unit)
        if "unit" in changed:
            self._pager.reveal(selected)
        fit = None if state.fit_is_stale else state.fit
        observed, predicted = list[_Pair](), list[_Pair]()
        for index in self._pager.items(len(state.table)):
            x, curves = state.table[self._menu.value][index], UnitCurves(state._design, index)
            prediction = curves.histogram_under(fit._rule if fit else state._now.guess)
            for pairs, y in ((observed, curves.histogram), (predicted, prediction)):
                if x and y:
                    pairs.append((index, _coarse(x), _coarse(y)))
        both = observed + predicted
        heaviest = max((x.widths.max() * y.widths.max() for _, x, y in both), default=1)
        panels = (
            (self._observed, observed, OBSERVED, "Observed"),
            (
                self._predicted,
                predicted,
                BEST if fit else GUESS,
                f"Predicted by {'the best fit' if fit else 'your guess'}",
            ),
        )
        for panel, pairs, pen, title in panels:
            panel.chart.title(title)
            for axis, name, side in (
                (panel.chart.x, self._menu.value, 1),
                (panel.chart.y, state.response, 2),
            ):
                axis.name(name)
                axis.frame(*shapes.extent(*(pair[1] if side == 1 else pair[2] for pair in both)), 0.05)
            panel.draw(pairs, pen, selected, heaviest)
