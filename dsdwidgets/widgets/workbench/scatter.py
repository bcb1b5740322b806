"""The scatter plot of histograms."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...histograms.histogram import Histogram
from ...histograms.piecewise import Piecewise
from ...models.unit import UnitCurves
from ...plots import paths
from ...state import State
from ..building.html_fragments import paragraph
from ..building.layout import classed, columns, html, row
from ..charts.chart import Chart
from ..charts.line_styles import BEST, GUESS, NEUTRAL, OBSERVED, LineStyle
from ..controls.pager import Pager
from ..view import StateView
from .predictor_menu import PredictorMenu

_SHADES, _MOST_BINS, _PAGE = 8, 5, 12
_Pair = tuple[int, Piecewise, Piecewise]  # a unit's row, its X and its Y


class _Panel:
    def __init__(self, name: str, select: Callable[[int], object]) -> None:
        self.chart = chart = classed(Chart(f"scatter-{name}", height=380), "clickable")
        self._cells = chart.regions([OBSERVED], [1])
        self._grid = chart.curve(LineStyle(OBSERVED.colour, width=0.8))
        self._selected = chart.curve(LineStyle(NEUTRAL.colour, width=2.5))
        self._targets = chart.regions([NEUTRAL], [0.001])  # an invisible box round each unit, to take clicks
        self._target_rows: list[int] = []
        self._targets.mark.on_element_click(lambda _, event: select(self._target_rows[event["data"]["index"]]))

    def draw(self, pairs: list[_Pair], line_style: LineStyle, selected: int, heaviest: float, darkest: float) -> None:
        cells = {row: _cells(x, y) for row, x, y in pairs}
        # A path for each unit and shade, so that overlapping units darken each other.
        rectangles, opacities = [], []
        for *sides, weights in cells.values():
            shades = np.ceil(weights / heaviest * _SHADES - 1e-9)
            for shade in np.unique(shades):
                rectangles.append(paths.rectangles(*(side[shades == shade] for side in sides)))
                opacities.append(float(darkest * shade / _SHADES))
        with self._cells.mark.hold_sync():
            self._cells.mark.fill_colors = [line_style.colour] * len(rectangles)
            self._cells.mark.fill_opacities = opacities
            self._cells.draw(*rectangles)
        self._grid.mark.colors, self._grid.mark.opacities = [line_style.colour], [0.5]
        self._grid.draw(paths.joined([paths.rectangles(*each[:4]) for each in cells.values()]))
        self._selected.draw(paths.rectangles(*cells[selected][:4]) if selected in cells else paths.NOTHING)
        boxes = {row: np.array([*paths.extent(x), *paths.extent(y)]) for row, x, y in pairs}
        # Smaller units lie on top, so that one inside another can still be clicked.
        self._target_rows = sorted(boxes, key=lambda row: -np.ptp(boxes[row][:2]) * np.ptp(boxes[row][2:]))
        reach = 0.006 * np.array([-self.chart.x.span, self.chart.x.span, -self.chart.y.span, self.chart.y.span])
        self._targets.draw(*(paths.rectangles(*(boxes[row] + reach)[:, None]) for row in self._target_rows))


def _cells(x: Piecewise, y: Piecewise) -> np.ndarray:
    """Left, right, bottom, top and weight of each pair of bins."""
    across, up = (index.ravel() for index in np.indices((len(x.start), len(y.start))))
    return np.array([x.start[across], x.end[across], y.start[up], y.end[up], x.widths[across] * y.widths[up]])


def _coarse(histogram: Histogram) -> Piecewise:
    return (histogram if len(histogram.weights) <= _MOST_BINS else histogram.equiprobable(_MOST_BINS)).quantile


class ScatterView(StateView):
    """The `state`'s units as grids of rectangles, X's bins by Y's, shaded by weight. Click one to select it."""

    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._pager = Pager(self._actions, _PAGE, self._redraw)
        select = partial(self._actions.act, self._select)
        self._observed, self._predicted = _Panel("observed", select), _Panel("predicted", select)
        note = f"A stronger shade is more weight. Click a unit to select it. Over {_MOST_BINS} bins show as quintiles."
        self._start(
            row(self._adopt(PredictorMenu(self.state)), self._pager),
            classed(columns(self._observed.chart, self._predicted.chart), "pair"),
            html(paragraph(note, "muted")),
        )

    def _select(self, row: int) -> None:
        self.state.unit = self.state.table.units[row]

    def _draw(self, changed: set[str]) -> None:
        state = self.state
        selected = state.table.row_of(state.unit)
        if "unit" in changed:
            self._pager.reveal(selected)
        fit = state.snapshot.described_fit
        observed, predicted = list[_Pair](), list[_Pair]()
        for index in self._pager.items(len(state.table)):
            x, curves = state.table[state.predictor][index], UnitCurves(state.snapshot.design, index)
            prediction = curves.histogram_under(state.snapshot.described_guess)
            for pairs, y in ((observed, curves.histogram), (predicted, prediction)):
                if x and y:
                    pairs.append((index, _coarse(x), _coarse(y)))
        both = observed + predicted
        heaviest = max((x.widths.max() * y.widths.max() for _, x, y in both), default=1)
        # Where equally weighted units pile up, full shades would merge into one blot.
        darkest = 0.55 if any(np.ptp(x.widths) + np.ptp(y.widths) > 1e-9 for _, x, y in both) else 0.13
        x_range = paths.extent(*(x for _, x, _ in both))
        y_range = paths.extent(*(y for _, _, y in both))
        self._observed.chart.title("Observed")
        self._predicted.chart.title(f"Predicted by {'the best fit' if fit else 'your guess'}")
        for chart in (self._observed.chart, self._predicted.chart):
            chart.x.name(state.predictor)
            chart.x.frame(*x_range, 0.05)
            chart.y.name(state.response)
            chart.y.frame(*y_range, 0.05)
        self._observed.draw(observed, OBSERVED, selected, heaviest, darkest)
        self._predicted.draw(predicted, BEST if fit else GUESS, selected, heaviest, darkest)
