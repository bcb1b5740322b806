"""For the lessons: the area under a histogram becomes the level t of its quantile function."""

import numpy as np
import traitlets

from ...histograms.histogram import Histogram
from ...plots import paths
from ..building.html_fragments import styled
from ..charts.chart import level_chart
from ..charts.editable import EditableChart
from ..charts.line_styles import GUESS, NEUTRAL, OBSERVED, LineStyle
from ..controls.slider import Slider
from ..view import View

_AREA = LineStyle(GUESS.colour, width=1.5)


class AreaPicture(View):
    """A slider sweeps across the histogram. The area swept is laid along the t axis, where it traces Q(t)."""

    histogram, value = traitlets.Instance(Histogram), traitlets.Float()

    def __init__(self, histogram: Histogram, value: float) -> None:
        super().__init__()
        self.histogram = histogram
        self._bars = EditableChart(self._actions, "X", lambda _: None, height=205)
        self._bars.locked = True
        self._bars.show(histogram)
        self._graph = graph = level_chart("quantiles", "value", 245)
        graph.y.frame(*paths.extent(histogram.quantile), 0.15)
        self._strip = graph.curve(_AREA, 0.55)
        self._guides, self._trace = graph.curve(LineStyle(NEUTRAL.colour, "dashed", 1.5)), graph.curve(OBSERVED)
        self._slider = Slider(self._actions, "value", self._sweep, notches=round(10 * np.ptp(histogram.edges)))
        self._lay_out(self._bars, self._slider, graph)
        self._sweep(value)

    def _sweep(self, value: float) -> None:
        edges, weights = self.histogram.edges, self.histogram.weights
        self.value = value = float(np.clip(value, edges[0], edges[-1]))
        swept_edges = np.minimum(edges, value)
        levels = self.histogram.cdf(swept_edges)
        t, floor = levels[-1], self._graph.y.scale.min
        self._slider.show(value, edges[0], edges[-1])
        heights = np.where(edges[:-1] < value, weights / np.diff(edges), 0)
        x, y = paths.bars(swept_edges[:-1], swept_edges[1:], heights)
        self._bars.update(title=f"Area to the left of {value:g}: {t:.2f}", shaded={"x": x.tolist(), "y": y.tolist()})
        bottom = np.full(len(weights), floor)
        self._strip.draw(paths.rectangles(levels[:-1], levels[1:], bottom, bottom + 0.07 * self._graph.y.span))
        self._guides.draw(paths.segment([t, t, 0], [floor, value, value]))
        self._trace.draw((levels, swept_edges))
        self._graph.title("That area, laid out as t: ", f"<b>Q({styled('guess', f'{t:.2f}')}) = {value:g}</b>")
