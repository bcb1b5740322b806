"""A histogram that is edited with the mouse."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import ipywidgets as w
import numpy as np
import traitlets

from ...arguments import or_default
from ...histograms import editing
from ...histograms.histogram import Histogram
from ...histograms.piecewise import Piecewise
from ...models.guessing import round_to_share
from ...text import as_html, shorten
from ..parts import classed, show
from ..view import View
from . import shapes
from .chart import Chart, Curves
from .handles import Handles
from .pens import OBSERVED, Pen

_ZOOM_FROM, _MOST_HANDLES = 16, 120
_PLOT_PIXELS = 300  # a typical width; the kernel is not told the real one
BIN_ACTIONS = {
    "Split": (editing.split_bin, "Cut the bin in two"),
    "Merge": (editing.merge_bins, "Join the bin to the next one"),
    "Delete": (editing.delete_bin, "Remove the bin; the other weights rescale"),
}


class HistogramEditor(View):
    """Drag an edge (◆) or a bar's top (●). The drawing is the trait `histogram`."""

    histogram = traitlets.Instance(Histogram, allow_none=True)
    held = traitlets.Bool()  # by the pointer, so the axes hold still

    def __init__(self, histogram: Histogram | None = None, label: str = "X") -> None:
        super().__init__()
        self._build(label, OBSERVED, [])
        self.histogram = or_default(histogram, Histogram([1, 3, 5, 8], [0.1, 0.6, 0.3]))

    def _build(
        self, label: str, pen: Pen, tools: Sequence[w.Widget], overlays: Sequence[Pen] = (), height: int = 210
    ) -> None:
        self._selected = 0
        self._grabbed: Histogram | None = None  # as it was when the drag began
        self.gesture: object = None
        self._companions: Sequence[Piecewise | None] = ()
        self._buttons = [
            self._button(name, partial(self._change_bin, edit), f"{tip}. Click a bar to choose it.", "small")
            for name, (edit, tip) in BIN_ACTIONS.items()
        ]
        self.chart = chart = Chart("histogram", label, "density", height, [*tools, *self._buttons])
        chart.title(as_html(shorten(label)))
        self._bars = Curves(chart, [pen, Pen(pen.colour, width=1.5)], [0.25, 0.22], [0, 1])
        self.overlays = [chart.curve(each) for each in overlays]
        self._targets = chart.regions([pen], [0.001])
        self._targets.mark.on_element_click(lambda _, event: self._actions.act(self._select, event["data"]["index"]))
        self._tops, self._edges = (
            Handles(self._actions, chart, pen, "circle", "y"),
            Handles(self._actions, chart, pen, "diamond", "x"),
        )
        self._tops.grabbed, self._tops.moved = partial(self._grab, True), self._move_top
        self._edges.grabbed, self._edges.moved = partial(self._grab, False), self._move_edge
        self._tops.released = self._edges.released = self._release
        self._zoom = w.IntRangeSlider(value=(1, 1), min=1, max=1, description="zoom to bins", layout={"width": "auto"})
        self._on(self._zoom, lambda _: self._draw())
        self._lay_out(classed(chart, "clickable"), self._zoom)

    @property
    def _window(self) -> slice:
        return slice(self._zoom.value[0] - 1, self._zoom.value[1])

    @traitlets.observe("histogram")
    def _histogram_changed(self, change: dict[str, Any]) -> None:
        bins = len(self.histogram.weights) if self.histogram else 1
        if self.gesture is None:
            self._grabbed, self.held = None, False
        with self._actions.quietly():
            if bins != self._zoom.max:
                whole = self._zoom.value == (1, self._zoom.max) or bins < _ZOOM_FROM
                self._zoom.max = bins
                self._zoom.value = (1, bins) if whole else self._zoom.value
        show(self._zoom, bins >= _ZOOM_FROM)
        self._selected = min(self._selected, bins - 1)
        self._draw()

    def _draw(self) -> None:
        if not self.held:
            self._frame()
        histogram, window = self.histogram, self._window
        for button in self._buttons:
            button.disabled = histogram is None
        edges = histogram.edges if histogram else np.empty(0)
        tops = shapes.heights(edges[:-1], edges[1:], histogram.weights, self.chart.y.scale.max) if histogram else edges
        chosen = slice(self._selected, self._selected + 1)
        parts = (chosen, slice(None)) if histogram else ()
        self._bars.draw(*(shapes.bars(edges[:-1][part], edges[1:][part], tops[part]) for part in parts))

        shown = edges[window.start : window.stop + 1]
        if len(shown) > _MOST_HANDLES:
            shown = shown[:0]
        middles = (shown[:-1] + shown[1:]) / 2
        for handles, x, y in ((self._edges, shown, 0 * shown), (self._tops, middles, tops[window][: len(middles)])):
            handles.put(x, y)
        if not self.held:
            # Handles shrink with the narrowest bar, so that one does not cover its neighbour.
            widths = np.diff(shown) / self.chart.x.span * _PLOT_PIXELS
            size = int(np.clip((0.7 * _PLOT_PIXELS / max(len(shown), 1)) ** 2, 6, 70))
            for handles in (self._edges, self._tops):
                handles.resize(size, int(np.clip(0.6 * widths[widths > 0].min(initial=99) ** 2, size, 490)))
            top = self.chart.y.scale.max
            self._targets.draw(*(shapes.segment([a, a, b, b], [0, top, top, 0]) for a, b in pairwise(shown)))

    def _frame(self) -> None:
        others = [each for each in self._companions if each is not None]
        if self.histogram is None:
            self.chart.x.frame(*shapes.extent(*others), 0.15)
            top = max(map(shapes.peak, others), default=0)
        else:
            edges = self.histogram.edges[self._window.start : self._window.stop + 1]
            low, high = edges[0], edges[-1]
            # Other curves widen the view, but never so far that the bars become hard to grab.
            reach = (high - low) or np.inf
            others = [f for f in others if f.start.min() < high + reach and f.end.max() > low - reach]
            if others and len(edges) == len(self.histogram.edges):
                other_low, other_high = shapes.extent(*others)
                low, high = np.clip(other_low, low - reach, low), np.clip(other_high, high, high + reach)
            self.chart.x.frame(low, high, 0.15)
            top = float(shapes.heights(edges[:-1], edges[1:], self.histogram.weights[self._window], 0).max())
            top = float(np.clip(max(map(shapes.peak, others), default=0), top, 2 * top or np.inf))
        top = 1.3 * top or 1 / self.chart.x.span
        self.chart.y.fix(-0.07 * top, top)

    def _select(self, index: int) -> None:
        self._selected = self._window.start + index
        self._draw()

    def _change_bin(self, edit: Callable[[Histogram, int], Histogram]) -> None:
        if self.histogram is not None:
            self.histogram = edit(self.histogram, self._selected)

    def _grab(self, is_top: bool, index: int) -> None:
        self._grabbed, self.held, self._drag = self.histogram, True, object()
        if is_top:
            self._select(index)

    def _release(self) -> None:
        self.held = False
        self._draw()

    def _dragged_to(self, histogram: Histogram) -> None:
        self.gesture = self._drag
        try:
            self.histogram = histogram
        finally:
            self.gesture = None

    def _move_edge(self, index: int, x: float, y: float) -> None:
        start, index = self._grabbed, self._window.start + index
        if start is not None:
            span = self.chart.x.span
            still = abs(x - start.edges[index]) < 1e-3 * span  # a click is no edit
            self._dragged_to(start if still else editing.drag_edge(start, index, round_to_share(x, span)))

    def _move_top(self, index: int, x: float, y: float) -> None:
        start, index = self._grabbed, self._window.start + index
        if start is not None:
            lower, upper, before = start.bins[index]
            per_height = (upper - lower) or 1 / self.chart.y.scale.max
            if abs(y - before / per_height) < 1e-3 * self.chart.y.span:
                self._dragged_to(start)
            else:
                # Stopping short of 1 keeps the other bars' proportions for the next drag.
                weight = round_to_share(np.clip(y * per_height, 0, 0.99), 1 / len(start.weights))
                self._dragged_to(editing.set_weight(start, index, weight))


class StyledEditor(HistogramEditor):
    """An editor inside another view, which may recolour it, add tools and draw over it."""

    def __init__(
        self,
        label: str,
        pen: Pen = OBSERVED,
        tools: Sequence[w.Widget] = (),
        overlays: Sequence[Pen] = (),
        height: int = 210,
    ) -> None:
        View.__init__(self)
        self._build(label, pen, tools, overlays, height)

    def on_edit(self, action: Callable[[Histogram], object]) -> None:
        """Hear of the user's edits, but not of `load`."""
        self.observe(lambda change: self._actions.is_quiet or action(change["new"]), "histogram")

    def load(self, histogram: Histogram | None, companions: Sequence[Piecewise | None] = ()) -> None:
        """Show a histogram, framed so that `companions` fit too."""
        self._companions = companions
        with self._actions.quietly():
            if histogram != self.histogram:
                self.histogram = histogram
            elif not self.held:
                self._draw()
