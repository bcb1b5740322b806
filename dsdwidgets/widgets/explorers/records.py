"""For the lessons: raw records fall into bins, where each adds the same area to its bar."""

import numpy as np
import traitlets

from ...histograms.arrays import Floats
from ...histograms.histogram import Histogram
from ...plots import paths
from ..building.html_fragments import styled
from ..charts.chart import Chart, place
from ..charts.line_styles import GUESS, NEUTRAL, OBSERVED, LineStyle
from ..controls.slider import Slider
from ..view import View

_BINS = 5
_FALLING_AT_ONCE = 5  # records


class RecordsPicture(View):
    """`poured` runs from 0, when no record has begun to fall, to 1, when all are in their bins."""

    poured = traitlets.Float()

    def __init__(self, values: Floats, label: str) -> None:
        super().__init__()
        histogram = Histogram.from_samples(values, _BINS, method="equal-width")
        self.values, self._edges, peak = values, histogram.edges, paths.peak(histogram.quantile)
        self._chart = chart = Chart("records", label, "density", 440)
        chart.x.frame(values.min(), values.max(), 0.04)
        chart.y.fix(0, 1.35 * peak)
        self._start_heights = peak * np.linspace(1.1, 1.3, len(values))  # of each record, before it falls
        edge_lines = [paths.segment([edge, edge], [0, 1.35 * peak]) for edge in self._edges]
        chart.curve(LineStyle(NEUTRAL.colour, "dashed", 1)).draw(paths.joined(edge_lines))
        self._blocks, self._dots = chart.curve(LineStyle(OBSERVED.colour, width=1), 0.25), chart.dots(GUESS, size=48)
        self._slider = Slider(self._actions, "pour", self._pour, notches=200)
        self._lay_out(chart, self._slider)
        self._pour(0)

    def _pour(self, share: float) -> None:
        self.poured = float(np.clip(share, 0, 1))
        edges, count = self._edges, len(self.values)
        bins = np.searchsorted(edges[1:-1], self.values, side="right")
        thickness = 1 / (count * np.diff(edges)[bins])
        beneath = np.array([np.count_nonzero(bins[:index] == bins[index]) for index in range(count)])
        bottoms = beneath * thickness
        fallen = np.clip((self.poured * (count - 1 + _FALLING_AT_ONCE) - np.arange(count)) / _FALLING_AT_ONCE, 0, 1)
        landed = fallen == 1
        place(
            self._dots, self.values, self._start_heights + (bottoms + thickness / 2 - self._start_heights) * fallen**2
        )
        sides = (edges[bins], edges[bins + 1], bottoms, bottoms + thickness)
        self._blocks.draw(paths.rectangles(*(side[landed] for side in sides)))
        tally = ", ".join(map(str, np.bincount(bins[landed], minlength=_BINS)))
        self._chart.title(f"{landed.sum()} of {count} records", styled("muted", f" &ensp; in each bin: {tally}"))
        self._slider.show(self.poured, 0, 1)
