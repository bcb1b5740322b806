"""For the lessons: the best that one prediction for every unit can do."""

from collections.abc import Sequence

import numpy as np
import traitlets

from ...histograms.arithmetic import barycentre
from ...histograms.histogram import Histogram
from ...text import number
from ..charts import shapes
from ..charts.chart import level_chart
from ..charts.pens import GUESS, OBSERVED, Pen
from ..controls.slider import Slider
from ..look import styled, term
from ..view import View

_MOST_SPREAD = 2


class BaselinePicture(View):
    """The prediction is the overall mean at a `spread` of 0, and the average histogram at 1."""

    spread = traitlets.Float()

    def __init__(self, histograms: Sequence[Histogram | None], label: str) -> None:
        super().__init__()
        self._observed = [each.quantile for each in histograms if each is not None]
        self._shape, self._mean = barycentre(histograms).quantile.centred()
        self._chart = chart = level_chart("baseline", label, 440)
        chart.y.frame(*shapes.extent(*self._observed), 0.04)
        chart.curve(Pen(OBSERVED.colour, width=1.5)).draw(shapes.joined([each.path() for each in self._observed]))
        self._guess = chart.curve(Pen(GUESS.colour, GUESS.line, 4))
        self._slider = Slider(self._actions, "spread", self._stretch, notches=40)
        self._lay_out(chart, self._slider)
        self._refresh()
        self.observe(lambda _: self._pacer.request(), "spread")

    def _stretch(self, spread: float) -> None:
        self.spread = float(np.clip(spread, 0, _MOST_SPREAD))
        self._pacer.draw_now()

    def _refresh(self) -> None:
        prediction = (self.spread * self._shape).shifted(self._mean)
        self.se = sum(float((each - prediction).mean_square()) for each in self._observed)
        self._guess.draw(prediction.path())
        keys = OBSERVED.key("each unit") + GUESS.key("one prediction for all")
        self._chart.title(f"{term('SE')} {styled('guess', number(self.se))}", keys)
        self._slider.show(self.spread, 0, _MOST_SPREAD)
