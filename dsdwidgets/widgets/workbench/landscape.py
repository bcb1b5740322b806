"""Contours of SE over one predictor's α and β. workbench/landscape.js draws the guess on them."""

import ipywidgets as w
import numpy as np

from ...histograms.arrays import Floats
from ...models.dsd import numbered
from ...models.guessing import Guess, slider_ranges
from ...models.landscape import Landscape
from ...state import State
from ...text import coefficient, number
from ..charts import shapes
from ..charts.chart import Chart, place
from ..charts.pens import BEST, GUESS, INVALID, MIRROR, NEUTRAL, Pen
from ..look import paragraph, term
from ..parts import classed, columns, html, offer_predictors, show
from ..view import FIT_TRAITS, GUESS_TRAITS
from .link import LiveView

_GUESS_KEY, _BEST_KEY = GUESS.point_key("●", "guess"), BEST.point_key("◆", "best fit")
_BOTTOM_KEY = MIRROR.point_key("✚", "unconstrained minimum")
_RING_HEIGHTS = np.linspace(0.08, 1, 14) ** 4  # as shares of the highest ground in view
_FAR = 20  # slider tracks: where a ring along a flat valley stops


class LandscapeView(LiveView):
    """The squared error over one predictor's α and β, with γ at its best, and a guess that can be dragged.

    Other predictors are held at the best fit, or at the guess while there is none.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.LandscapeView(dsd.State(dsd.datasets.hematocrit(), "hemoglobin"))
    """

    _follows = GUESS_TRAITS | FIT_TRAITS | {"problem", "table", "dragging"}
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._menu = self._on(w.Dropdown(layout={"max_width": "130px"}), lambda _: self._redraw())
        self._zoom = classed(w.ToggleButton(description="Zoom", tooltip="Zoom in on the best fit"), "small")
        self._on(self._zoom, lambda _: self._redraw())
        self.chart = chart = Chart("landscape", height=420, tools=[self._menu, self._zoom])
        self._forbidden = chart.regions([INVALID], [0.13])
        self._rings, self._touching = chart.curve(NEUTRAL), chart.curve(Pen(BEST.colour, width=1.5))
        contour = chart.curve(Pen(GUESS.colour, "dashed", 1.5))
        self._bottom, self._best = chart.dots(MIRROR, "cross", 190), chart.dots(BEST, "diamond", 110)
        self._guess = self._overlay(chart, "landscape.js", {"contour": contour}, predictor=0, land=None)
        self._caption = html()
        self._ground: object = None  # what the rings were last drawn from
        self._start(columns(chart, self._caption))

    def _draw(self, changed: set[str]) -> None:
        now = self.state.snapshot
        offer_predictors(self._menu, now.predictors)
        k, fit = self._menu.index, now.fresh_fit
        own = slice(2 * k, 2 * k + 2)
        held = (Guess.of(fit) if fit else now.guess).slopes
        top = slider_ranges(now.sums, [now.guess, now.best or now.guess]).tops[k]
        ground = (now.data, fit, k, top, self._zoom.value, np.delete(held, own).tolist())
        if ground != self._ground:
            self._ground = ground
            self._draw_ground(Landscape.of(now.sums, held, k), top, held[own] if fit else None)

    def _draw_ground(self, land: Landscape, top: float, best: Floats | None) -> None:
        chart, k = self.chart, self._menu.index
        alpha, beta = (numbered(symbol, k, len(self.state.predictors)) for symbol in "αβ")
        show(self._zoom, best is not None)
        window = window_of(land, top, best if self._zoom.value else None)
        for axis, name, ends in zip((chart.x, chart.y), (alpha, beta), window, strict=True):
            axis.fix(*ends)
            axis.name(name)
        low, high = min(window.min(), 0), window.max()
        self._forbidden.draw(shapes.segment([low, high, high, 0, 0, low], [low, low, 0, 0, high, high]))
        rings = [land.contour(land.floor + rise, _FAR * top) for rise in ring_rises(land, window)]
        self._rings.draw(shapes.joined([(x, y) for x, y in rings]))
        self._guess.update(predictor=k, land=land.as_json())

        title = f"{term('SE')} over {term(alpha)} and {term(beta)}"
        if best is None:
            chart.title(title, _GUESS_KEY)
            self._touching.draw()
            for mark in (self._best, self._bottom):
                place(mark, [], [])
            verdict = paragraph("Press Fit to mark the optimum.", "muted")
        else:
            chart.title(title, _GUESS_KEY + _BEST_KEY)
            self._touching.draw(tuple(land.contour(land.se(best), _FAR * top)))
            place(self._best, best[:1], best[1:])
            place(self._bottom, land.bottom[:1], land.bottom[1:])
            verdict = self._verdict(land, best, alpha, beta)
        about = "Each ring joins guesses of equal SE, with γ at its best. The red side is forbidden."
        if len(self.state.predictors) > 1:
            about += f" The other predictors stay at {'your guess' if best is None else 'their best fit'}."
        self._caption.value = verdict + paragraph(about, "muted")

    def _verdict(self, land: Landscape, best: Floats, alpha: str, beta: str) -> str:
        def entry(key: str, point: Floats) -> str:
            where = f"{alpha} = {coefficient(point[0])}, {beta} = {coefficient(point[1])}, SE {number(land.se(point))}"
            return f"<p>{key}: {where}</p>"

        if land.se(best) - land.floor <= 1e-9 * self.state.snapshot.sums.sst:
            verdict = "The bottom of the valley is on the allowed side, so no bound costs anything."
        else:
            verdict = (
                "The bottom of the valley is on the forbidden side. The best fit is where the smallest ring "
                "touches the allowed side, so a bound is active."
            )
        return entry(_BEST_KEY, best) + entry(_BOTTOM_KEY, land.bottom) + paragraph(verdict, "callout")


def window_of(land: Landscape, top: float, zoomed_on: Floats | None = None) -> Floats:
    """The ranges of α and of β to show: the sliders' tracks and the valley's bottom, or a close view of one point."""
    if zoomed_on is not None:
        reach = float(np.clip(3 * np.abs(zoomed_on - land.bottom).max(), 0.01 * top, top))
        return zoomed_on[:, None] + [-reach, reach]
    low = float(np.clip(1.3 * land.bottom.min(), -top, -0.2 * top))
    high = float(np.clip(1.15 * land.bottom.max(), 1.04 * top, 2 * top))
    return np.array([[low, high], [low, high]])


def ring_rises(land: Landscape, window: Floats) -> Floats:
    """How far above the valley's bottom each ring lies."""
    corners = [np.array([alpha, beta]) for alpha in window[0] for beta in window[1]]
    return _RING_HEIGHTS * (max(land.se(corner) for corner in corners) - land.floor)
