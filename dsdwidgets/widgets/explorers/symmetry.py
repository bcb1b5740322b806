"""Shape one histogram, weigh it against its mirror, and watch the prediction's skew."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np
import traitlets

from ...arguments import or_default
from ...errors import DataError
from ...histograms.histogram import Histogram
from ...histograms.presets import MOST_SKEW, PRESETS, with_skewness
from ...models.guessing import round_up
from ...models.symmetry import skewness_map, symmetry
from ...text import on_scale
from ..charts import shapes
from ..charts.chart import Chart, LitPieces, Overlay
from ..charts.editable import EditableChart
from ..charts.pens import NEUTRAL, Pen
from ..controls.slider import Slider
from ..gadget import Message, listen, synced
from ..look import paragraph, styled, term
from ..parts import classed, columns, html, row
from .base import Explorer, chosen_parts
from .symmetry_panels import HEIGHT, MirrorPanels, PredictionPanels, shape_table

_WEDGES = 40
_RIGHT, _LEFT = Pen("#1fa4a8"), Pen("#9a5fd0")
_SYMBOLS = {"alpha": "α", "beta": "β", "gamma": "γ"}
_CHARTS = ("x", "mirror", "quantiles", "terms", "prediction", "map")
_PARTS = (*_CHARTS, "presets", "skewness", *_SYMBOLS, "figures", "sentence")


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
        X. By default, one that is skewed to the right.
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
        chosen = chosen_parts(show, _PARTS)
        reading = symmetry(or_default(histogram, PRESETS["log-normal"]), alpha, beta, gamma)
        super().__init__()
        self.histogram, self.alpha, self.beta, self.gamma = (reading.x, reading.alpha, reading.beta, reading.gamma)
        self._top = self._reach = 0.0
        self._of_x, self._of_prediction = MirrorPanels(), PredictionPanels()
        bus, take = LitPieces(self._of_x.negation, ["X"]).bus, partial(setattr, self, "histogram")
        self._editor = EditableChart(self._actions, "X", take, height=HEIGHT, bus=bus)
        presets = [
            self._button(name, partial(setattr, self, "histogram", shape), f"Make X {name}")
            for name, shape in PRESETS.items()
        ]
        self._skew = Slider(self._actions, "skewness", self._set_skew, notches=60)
        self._sliders = {
            name: Slider(self._actions, symbol, partial(self._set, name), notches=40)
            for name, symbol in _SYMBOLS.items()
        }
        self._figures, self._sentence = html("", "scroll", "shape"), html("", "hint", "sentence")

        self._map = Chart("map", "α", "β", HEIGHT)
        self._wedges = self._map.regions([_RIGHT], [1])
        self._diagonal = self._map.curve(Pen(NEUTRAL.colour, "dashed", 1))
        self._point = _Point("kit/point.js", self._map, names=["α", "β"], point=[0, 0])
        listen(self._point, self._actions, self._move_point)

        self._arrange(row(*presets), chosen)
        self._drawn: tuple[Any, ...] = (None,)
        self._refresh()
        self.observe(lambda _: self._pacer.request(), ["histogram", *_SYMBOLS])

    def _arrange(self, presets: w.Widget, chosen: set[str] | None) -> None:
        of_x = [self._editor, self._of_x.mirror, self._of_x.negation]
        of_prediction = [self._of_prediction.parts, self._of_prediction.prediction, self._map]
        if chosen is None:
            controls = columns(w.VBox([presets, self._skew]), w.VBox(list(self._sliders.values())), self._figures)
            self._lay_out(controls, self._sentence, self._actions.message, columns(*of_x), columns(*of_prediction))
            classed(self, "symmetry")
        else:
            charts = {name: [chart] for name, chart in zip(_CHARTS, of_x + of_prediction, strict=True)}
            shaping = {"presets": presets, "skewness": self._skew}
            words = {"figures": self._figures, "sentence": self._sentence}
            self._lay_out_chosen(chosen, charts, {**shaping, **self._sliders, **words})

    @traitlets.validate("alpha", "beta", "gamma")
    def _check(self, proposal: dict[str, Any]) -> float:
        symmetry(self.histogram, **{"alpha": 0, "beta": 0, proposal["trait"].name: proposal["value"]})
        return proposal["value"]

    def _set(self, name: str, value: object) -> None:
        """From a control, which waits to be shown the result."""
        setattr(self, name, value)
        self._pacer.draw_now()

    def _set_skew(self, skewness: float) -> None:
        if abs(skewness) > MOST_SKEW:
            raise DataError(f"The slider's shapes reach a skewness of ±{MOST_SKEW}. Drag the bars for more.")
        self._set("histogram", with_skewness(skewness))

    def _move_point(self, message: Message) -> None:
        alpha, beta = (round(value, 2) for value in (message["x"], message["y"]))
        with self.hold_trait_notifications():
            # The diagonal is the interesting place, so it is made easy to hit.
            self.alpha, self.beta = alpha, alpha if abs(alpha - beta) < 0.02 * self._top else beta
        self._pacer.draw_now()

    def _refresh(self) -> None:
        before, self._drawn = self._drawn, (self.histogram, self.alpha, self.beta, self.gamma)
        if before == self._drawn:
            return
        x, reading = self.histogram, symmetry(*self._drawn)
        # The sliders' ranges only ever grow.
        old_top, self._top = self._top, max(self._top, round_up(max(2, self.alpha, self.beta)))
        self._reach = max(self._reach, round_up(max(abs(self.gamma), np.abs(x.edges).max()) or 1))
        if x != before[0] or self._top != old_top:
            self._editor.show(x)
            self._of_x.draw(x)
            self._skew.show(round(x.skewness, 2), -MOST_SKEW, MOST_SKEW, on_scale(x.skewness, 1, 3))
            self._draw_map(x)
        self._sliders["alpha"].show(self.alpha, 0, self._top)
        self._sliders["beta"].show(self.beta, 0, self._top)
        self._sliders["gamma"].show(self.gamma, -self._reach, self._reach)
        self._of_prediction.draw(reading)
        self._point.update(point=[self.alpha, self.beta], top=self._top)
        self._figures.value = shape_table([(styled("observed", "X"), x), (styled("guess", "Ŷ"), reading.prediction)])
        self._sentence.value = paragraph(reading.sentence, "callout")

    def _draw_map(self, x: Histogram) -> None:
        """Skewness depends only on the ratio of β to α, so the map is a fan of wedges."""
        top, angles = self._top, np.linspace(0, np.pi / 2, _WEDGES + 1)
        middles = (angles[:-1] + angles[1:]) / 2
        skews = skewness_map(x, np.cos(middles), np.sin(middles))
        full = max(float(np.abs(skews).max()), abs(x.skewness), 1.0)
        rim = np.array([np.cos(angles), np.sin(angles)])
        rim *= top / rim.max(0)
        with self._wedges.mark.hold_sync():
            self._wedges.mark.fill_colors = [(_RIGHT if skew > 0 else _LEFT).colour for skew in skews]
            self._wedges.mark.fill_opacities = (0.85 * np.abs(skews) / full).tolist()
            self._wedges.draw(
                *(shapes.segment([0, *rim[0, i : i + 2]], [0, *rim[1, i : i + 2]]) for i in range(_WEDGES))
            )
        self._diagonal.draw(shapes.segment([0, top], [0, top]))
        for axis in (self._map.x, self._map.y):
            axis.frame(0, top, 0.04)
        full_text = on_scale(full, 1, 2)
        self._map.title(
            f"{term('skewness', 'Skewness')} of Ŷ",
            _LEFT.key(f"left, to −{full_text}") + _RIGHT.key(f"right, to +{full_text}"),
        )
