"""For the lessons: raw records fall into bins, where each adds the same area to its bar."""

from functools import partial

import numpy as np
import traitlets

from ...histograms.arrays import Floats
from ...histograms.histogram import Histogram
from ..charts import shapes
from ..charts.chart import Chart, place
from ..charts.pens import GUESS, NEUTRAL, OBSERVED, Pen
from ..controls.slider import Slider
from ..look import styled
from ..parts import mark_as, row, show
from ..view import View

_BINS = 5
_IN_THE_AIR = 5  # records at a time
_METHODS = {"equal-width": "Equal width", "equiprobable": "Equal weight"}


class RecordsPicture(View):
    """`poured` runs from 0 to 1. If they are all poured from the start, the choice of bins is offered too."""

    poured, method = traitlets.Float(), traitlets.Unicode("equal-width")

    def __init__(self, values: Floats, label: str, poured: float = 0) -> None:
        super().__init__()
        self.values, self.poured = values, poured
        self._histograms = {method: Histogram.from_samples(values, _BINS, method=method) for method in _METHODS}
        peak = max(shapes.peak(each.quantile) for each in self._histograms.values())
        self._chart = chart = Chart("records", label, "density", 440)
        chart.x.frame(values.min(), values.max(), 0.04)
        chart.y.fix(0, 1.35 * peak)
        self._perches = peak * np.linspace(1.1, 1.3, len(values))  # where each record waits
        self._walls = chart.curve(Pen(NEUTRAL.colour, "dashed", 1))
        self._bricks, self._dots = chart.curve(Pen(OBSERVED.colour, width=1), 0.25), chart.dots(GUESS, size=48)
        self._slider = Slider(self._actions, "pour", self._pour, notches=200)
        self._buttons = {
            method: self._button(name, partial(setattr, self, "method", method)) for method, name in _METHODS.items()
        }
        choice = row(*self._buttons.values())
        show(choice, poured == 1)
        self._lay_out(chart, self._slider, choice)
        self._refresh()
        self.observe(lambda _: self._pacer.request(), ["poured", "method"])

    def _pour(self, share: float) -> None:
        self.poured = float(np.clip(share, 0, 1))
        self._pacer.draw_now()

    def _refresh(self) -> None:
        edges, count = self._histograms[self.method].edges, len(self.values)
        bins = np.searchsorted(edges[1:-1], self.values, side="right")
        thickness = 1 / (count * np.diff(edges)[bins])
        beneath = np.array([np.count_nonzero(bins[:index] == bins[index]) for index in range(count)])
        bottoms = beneath * thickness
        fallen = np.clip((self.poured * (count - 1 + _IN_THE_AIR) - np.arange(count)) / _IN_THE_AIR, 0, 1)
        landed = fallen == 1
        place(self._dots, self.values, self._perches + (bottoms + thickness / 2 - self._perches) * fallen**2)
        sides = (edges[bins], edges[bins + 1], bottoms, bottoms + thickness)
        self._bricks.draw(shapes.rectangles(*(side[landed] for side in sides)))
        self._walls.draw(shapes.joined([shapes.segment([edge, edge], [0, self._chart.y.scale.max]) for edge in edges]))
        tally = ", ".join(map(str, np.bincount(bins[landed], minlength=_BINS)))
        self._chart.title(f"{landed.sum()} of {count} records", styled("muted", f" &ensp; in each bin: {tally}"))
        self._slider.show(self.poured, 0, 1)
        for method, button in self._buttons.items():
            mark_as(button, "pressed", method == self.method)
