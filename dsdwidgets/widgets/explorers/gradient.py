"""For the lessons: a gradient as the slope of SE's tangent."""

import numpy as np
import traitlets

from ...models.dsd import DSDFit
from ...plots import paths
from ...text import number, on_scale
from ..charts.chart import Chart, place
from ..charts.line_styles import GUESS, INVALID, NEUTRAL, LineStyle
from ..controls.slider import Slider
from ..view import View

_REACH = 0.06  # on each side of the best value


class GradientPicture(View):
    """SE against α or β of a fit with one predictor. The other stays at the best fit, and γ at its best."""

    value = traitlets.Float()

    def __init__(self, fit: DSDFit, symbol: str) -> None:
        super().__init__()
        index = "αβ".index(symbol)
        best, curvature = fit.kkt.rows[index], fit.H[index, index] - fit.H[index, -1] ** 2 / fit.H[-1, -1]
        step = np.polynomial.Polynomial([-best.value, 1])
        self.se = fit.se + best.gradient * step + curvature / 2 * step**2
        values = best.value + _REACH * np.linspace(-1, 1, 61)
        self._low, self._high, top = max(values[0], 0), values[-1], self.se(values).max()
        self._chart = chart = Chart("gradient", symbol, "SE", 400)
        chart.x.fix(values[0], values[-1])
        chart.y.fix(0, top)
        forbidden = paths.segment([values[0], values[0], 0, 0], [0, top, top, 0])
        chart.regions([INVALID], [0.13]).draw(forbidden if values[0] < 0 else paths.NOTHING)
        chart.curve(LineStyle(NEUTRAL.colour, width=2.5)).draw((values, self.se(values)))
        self._tangent, self._point = chart.curve(GUESS), chart.dots(GUESS, size=160)
        self._slider = Slider(self._actions, symbol, self._move, notches=60)
        self._lay_out(chart, self._slider)
        self._move(best.value + 0.7 * _REACH)

    def _move(self, value: float) -> None:
        value = float(np.clip(value, self._low, self._high))
        se, gradient, ends = self.se(value), self.se.deriv()(value), np.array([-_REACH, _REACH]) / 2
        self._tangent.draw((value + ends, se + gradient * ends))
        place(self._point, [value], [se])
        self._chart.title(f"SE {number(se)}", GUESS.key(f"its slope, the gradient: <b>{on_scale(gradient, 10)}</b>"))
        self._slider.show(value, self._low, self._high, f"{value:.3f}")
        self.value = value
