"""Shape one histogram, weigh it against its mirror, and watch the prediction's lean."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np
import traitlets

from ...arguments import or_default
from ...errors import DataError
from ...histograms.histogram import Histogram
from ...histograms.presets import MOST_SKEW, PRESETS, turned_round, with_skewness
from ...models.guessing import MOST_SLACK, round_to_share, round_up
from ...models.symmetry import PREDICTION, Result, lean_side, sentence_on, symmetry
from ...plots import paths
from ...text import number, on_scale
from ..building.html_fragments import paragraph, styled, term
from ..building.layout import classed, columns, html, row
from ..building.script_widget import ScriptMessage, listen, synced
from ..charts.chart import Chart, LitPieces, Overlay
from ..charts.editable import EditableChart
from ..charts.line_styles import NEUTRAL, LineStyle
from ..controls.slider import Slider
from .base import Explorer, chosen_sections
from .symmetry_panels import HEIGHT, MirrorPanels, PredictionPanels, shape_table

_BANDS = 40
_RIGHT, _LEFT = LineStyle("#1fa4a8"), LineStyle("#9a5fd0")
_SYMBOLS = {"alpha": "α", "beta": "β", "gamma": "γ"}
_CHARTS = ("x", "mirror", "quantiles", "terms", "prediction", "map")
_SECTIONS = (*_CHARTS, "presets", "skewness", *_SYMBOLS, "figures", "sentence")


class _Point(Overlay):
    """A point to drag, between 0 and `top` on both axes."""

    names = synced(traitlets.List(traitlets.Unicode()))
    point = synced(traitlets.List(traitlets.Float()))
    top = synced(traitlets.Float())


class SymmetryExplorer(Explorer):
    """What the mirror term does to the shape of Ŷ(t) = γ + α Q(t) − β Q(1 − t).

    Parameters
    ----------
    histogram : Histogram, optional
        X. By default, one with a long right tail.
    alpha, beta, gamma : float
        α and β are 0 or more. These four parameters are also traits.
    show : list of str, optional
        Only these parts. Charts: "x", "mirror", "quantiles", "terms", "prediction", "map". Controls: "presets",
        "skewness", "alpha", "beta", "gamma". Words: "figures", "sentence".

    Examples
    --------
    >>> explorer = dsd.widgets.SymmetryExplorer(alpha=1, beta=1)
    >>> explorer.beta = 2
    >>> simple = dsd.widgets.SymmetryExplorer(show=["prediction", "beta"])
    """

    histogram = traitlets.Instance(Histogram)
    alpha, beta, gamma = traitlets.Float(), traitlets.Float(), traitlets.Float()

    def __init__(
        self,
        histogram: Histogram | None = None,
        alpha: float = 1.0,
        beta: float = 0.4,
        gamma: float = 0.0,
        *,
        show: Iterable[str] | None = None,
    ) -> None:
        chosen = chosen_sections(show, _SECTIONS)
        reading = symmetry(or_default(histogram, PRESETS["log-normal"]), alpha, beta, gamma)
        super().__init__()
        self.histogram, self.alpha, self.beta, self.gamma = (reading.x, reading.alpha, reading.beta, reading.gamma)
        self._top = self._reach = 0.0  # the ends of the tracks: of α and β, and of γ
        self._usual_top, self._point_is_held = 2.0, False
        self._of_x, self._of_prediction = MirrorPanels(), PredictionPanels()
        bus = LitPieces(self._of_x.negation, ["X"]).bus
        on_edit = partial(setattr, self, "histogram")
        self._editor = EditableChart(self._actions, "X", on_edit, height=HEIGHT, bus=bus)
        self._skew = Slider(self._actions, "skewness", self._set_skew, notches=60)
        self._sliders = {
            name: Slider(self._actions, symbol, partial(self._set, name), notches=40)
            for name, symbol in _SYMBOLS.items()
        }
        self._figures, self._sentence = html("", "scroll", "shape"), html("", "hint", "sentence")

        self._map = Chart("map", "α", "β", HEIGHT)
        self._bands = self._map.regions([_RIGHT], [1])
        self._diagonal = self._map.curve(LineStyle(NEUTRAL.colour, "dashed", 1))
        self._point = _Point("kit/point.js", self._map, names=["α", "β"], point=[0, 0])
        listen(self._point, self._actions, self._move_point)

        self._arrange(row(*self._buttons_for_x()), chosen)
        self._drawn: tuple[Any, ...] = (None,)
        self._refresh()
        self.observe(lambda _: self._pacer.request(), ["histogram", *_SYMBOLS])

    def _buttons_for_x(self) -> list[w.Button]:
        presets = [
            self._button(name, partial(setattr, self, "histogram", shape), f"Make X {name}")
            for name, shape in PRESETS.items()
        ]
        return [*presets, self._button("its mirror", self._turn_round, "Give X the shape of its mirror")]

    def _turn_round(self) -> None:
        self.histogram = turned_round(self.histogram)

    def _arrange(self, presets: w.Widget, chosen: set[str] | None) -> None:
        charts = {
            "x": self._editor,
            "mirror": self._of_x.mirror,
            "quantiles": self._of_x.negation,
            "terms": self._of_prediction.terms,
            "prediction": self._of_prediction.prediction,
            "map": self._map,
        }
        if chosen is None:
            sliders = classed(w.VBox(list(self._sliders.values())), "coefficients")
            controls = columns(w.VBox([presets, self._skew]), sliders, self._figures)
            # The result is in the first row, so that it is in sight with the sliders.
            histograms = columns(*(charts[name] for name in ("x", "mirror", "prediction")))
            workings = columns(*(charts[name] for name in ("quantiles", "terms", "map")))
            self._lay_out(controls, self._sentence, self._actions.message, histograms, workings)
            classed(self, "symmetry")
        else:
            pictures = {name: [chart] for name, chart in charts.items()}
            shaping = {"presets": presets, "skewness": self._skew}
            words = {"figures": self._figures, "sentence": self._sentence}
            self._lay_out_chosen(chosen, pictures, {**shaping, **self._sliders, **words})

    @traitlets.validate("alpha", "beta", "gamma")
    def _check(self, proposal: dict[str, Any]) -> float:
        symmetry(self.histogram, **{"alpha": 0, "beta": 0, proposal["trait"].name: proposal["value"]})
        return proposal["value"]

    def _set(self, name: str, value: object) -> None:
        """Set a trait for a control, and redraw at once, so that the control's acknowledgement has the new value."""
        setattr(self, name, value)
        self._pacer.draw_now()

    def _set_skew(self, skewness: float) -> None:
        if abs(skewness) > MOST_SKEW:
            raise DataError(f"The slider's shapes reach a skewness of ±{MOST_SKEW}. Drag the bars for more.")
        self._set("histogram", with_skewness(skewness))

    def _move_point(self, message: ScriptMessage) -> None:
        alpha, beta = (round_to_share(value, 10 * self._top) for value in (message["x"], message["y"]))
        self._point_is_held = message.get("held", False)
        with self.hold_trait_notifications():
            # The diagonal is the interesting place, so it is made easy to hit.
            is_near_diagonal = abs(alpha - beta) < 0.02 * self._top
            self.alpha = alpha
            self.beta = alpha if is_near_diagonal else beta
        self._pacer.draw_now()

    def _refresh(self) -> None:
        x, old_top = self.histogram, self._top
        self._top = self._track_end(self._top, max(self._usual_top, self.alpha, self.beta))
        self._reach = self._track_end(self._reach, max(abs(self.gamma), np.abs(x.edges).max()) or 1)
        before, self._drawn = self._drawn, (x, self.alpha, self.beta, self.gamma, self._top, self._reach)
        if before == self._drawn:
            return
        reading, (introduction, result) = symmetry(x, self.alpha, self.beta, self.gamma), self._introduction()
        if x != before[0] or self._top != old_top:
            self._editor.show(x)
            self._of_x.draw(x)
            self._skew.show(round(x.skewness, 2), -MOST_SKEW, MOST_SKEW, on_scale(x.skewness, 1, 3))
            self._draw_map(x, result)
        self._sliders["alpha"].show(self.alpha, 0, self._top, f"{self.alpha:.5g}")
        self._sliders["beta"].show(self.beta, 0, self._top, f"{self.beta:.5g}")
        self._sliders["gamma"].show(self.gamma, -self._reach, self._reach)
        self._of_prediction.draw(reading, result)
        self._point.update(point=[self.alpha, self.beta], top=self._top)
        rows = [(styled("observed", "X"), x), (styled("guess", result.symbol), reading.prediction)]
        self._figures.value = shape_table(rows)
        self._sentence.value = paragraph(introduction + sentence_on(reading, result), "callout")

    def _track_end(self, end: float, needed: float) -> float:
        """A track grows to hold its value. It shrinks once it is far too long, but never under the pointer."""
        is_held = self._point_is_held or any(slider.is_held for slider in self._sliders.values())
        return end if needed <= end and (is_held or end <= MOST_SLACK * needed) else round_up(needed)

    def _introduction(self) -> tuple[str, Result]:
        """Words to go before the sentence, and what to call the result."""
        return "", PREDICTION

    def _draw_map(self, x: Histogram, result: Result) -> None:
        """Ŷ's lean is α − β times X's, so the map is made of bands along the diagonal."""
        top = self._top
        lean = x.mean - x.median if lean_side(x) else 0
        differences = np.linspace(-top, top, _BANDS + 1)
        # The two ends of each line of equal α − β. The first row has α, and the second β.
        lower_ends = np.array([differences.clip(0), (-differences).clip(0)])
        upper_ends = top - lower_ends[::-1]
        middles = (differences[:-1] + differences[1:]) / 2
        corners = [np.hstack([lower_ends[:, [i, i + 1]], upper_ends[:, [i + 1, i]]]) for i in range(_BANDS)]
        with self._bands.mark.hold_sync():
            self._bands.mark.fill_colors = [(_RIGHT if middle * lean > 0 else _LEFT).colour for middle in middles]
            self._bands.mark.fill_opacities = (0.85 * bool(lean) * np.abs(middles) / top).tolist()
            self._bands.draw(*(paths.segment(*band) for band in corners))
        self._diagonal.draw(paths.segment([0, top], [0, top]))
        for axis in (self._map.x, self._map.y):
            axis.frame(0, top, 0.04)
        most = number(abs(top * lean), 2)
        keys = _LEFT.key(f"left, to −{most}") + _RIGHT.key(f"right, to +{most}") if lean else " is 0 everywhere"
        self._map.title(f"{term('lean', 'Lean')} of {result.symbol}", keys)
