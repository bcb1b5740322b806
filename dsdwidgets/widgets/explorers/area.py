"""For the lessons: the area under a histogram becomes the level t of its quantile function."""

from functools import partial

import numpy as np
import traitlets

from ...histograms.histogram import Histogram
from ..charts import shapes
from ..charts.chart import LitPieces, level_chart
from ..charts.editable import EditableChart
from ..charts.pens import GUESS, NEUTRAL, OBSERVED, Pen
from ..controls.slider import Slider
from ..look import styled
from ..view import View

_AREA = Pen(GUESS.colour, width=1.5)


class AreaPicture(View):
    """A slider sweeps across the histogram. The area swept is laid along the t axis, where it traces Q(t).

    With no `value` to sweep from, all of Q(t) is drawn, and the histogram can be edited instead.
    """

    histogram, value = traitlets.Instance(Histogram), traitlets.Float(None, allow_none=True)

    def __init__(self, histogram: Histogram, value: float | None = None) -> None:
        super().__init__()
        self.histogram, self.value = histogram, value
        self._graph = graph = level_chart("quantiles", "value", 245)
        take = partial(setattr, self, "histogram")
        self._bars = EditableChart(self._actions, "X", take, height=205, bus=graph.model_id)
        self._bars.locked = value is not None
        self._strip = graph.curve(_AREA, 0.55)
        self._guides, self._trace = graph.curve(Pen(NEUTRAL.colour, "dashed", 1.5)), graph.curve(OBSERVED)
        if value is None:
            LitPieces(graph, ["X"])
            self._lay_out(self._bars, graph)
        else:
            self._slider = Slider(self._actions, "value", self._sweep, notches=round(10 * np.ptp(histogram.edges)))
            self._lay_out(self._bars, self._slider, graph)
        self._refresh()
        self.observe(lambda _: self._pacer.request(), ["histogram", "value"])

    def _sweep(self, value: float) -> None:
        self.value = float(np.clip(value, self.histogram.edges[0], self.histogram.edges[-1]))
        self._pacer.draw_now()

    def _refresh(self) -> None:
        self._bars.show(self.histogram)
        self._graph.y.keep_in_view(*shapes.extent(self.histogram.quantile), 0.15)
        if self.value is None:
            self._graph.title("Its quantile function, Q(t)")
            self._trace.draw(shapes.graph(self.histogram.quantile))
        else:
            self._draw_sweep(self.value)

    def _draw_sweep(self, value: float) -> None:
        edges, weights = self.histogram.edges, self.histogram.weights
        swept_edges = np.minimum(edges, value)
        levels = self.histogram.cdf(swept_edges)
        t, floor = levels[-1], self._graph.y.scale.min
        self._slider.show(value, edges[0], edges[-1])
        heights = np.where(edges[:-1] < value, weights / np.diff(edges), 0)
        x, y = shapes.bars(swept_edges[:-1], swept_edges[1:], heights)
        self._bars.update(title=f"Area to the left of {value:g}: {t:.2f}", shaded={"x": x.tolist(), "y": y.tolist()})
        bottom = np.full(len(weights), floor)
        self._strip.draw(shapes.rectangles(levels[:-1], levels[1:], bottom, bottom + 0.07 * self._graph.y.span))
        self._guides.draw(shapes.segment([t, t, 0], [floor, value, value]))
        self._trace.draw((levels, swept_edges))
        self._graph.title("That area, laid out as t: ", f"<b>Q({styled('guess', f'{t:.2f}')}) = {value:g}</b>")
