"""Contours of SE over one predictor's α and β."""

import ipywidgets as w
import numpy as np

from ...models.dsd import numbered
from ...models.guessing import Guess, round_to_share, slider_ranges
from ...models.landscape import Landscape
from ...state import State, edits
from ...text import coefficient, number
from ..charts import shapes
from ..charts.chart import Chart, place
from ..charts.handles import Handles
from ..charts.pens import BEST, GUESS, INVALID, MIRROR, NEUTRAL, Pen
from ..look import paragraph, term
from ..parts import columns, html, offer_predictors, row, show
from ..view import GUESS_TRAITS, StateView

_GUESS_KEY, _BEST_KEY = GUESS.point_key("●", "guess"), BEST.point_key("◆", "best fit")
_BOTTOM_KEY = MIRROR.point_key("✚", "unconstrained minimum")


class LandscapeView(StateView):
    """The valley that a fit descends, its forbidden side, and a guess that can be dragged."""

    _follows = GUESS_TRAITS | {"problem", "table", "fit", "fit_is_stale"}

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._menu = self._on(w.Dropdown(description="Predictor"), lambda _: self._draw({"problem"}))
        self._zoom = self._on(
            w.Checkbox(description="zoom in on the best fit", indent=False), lambda _: self._draw({"problem"})
        )
        self._chart = chart = Chart("landscape", height=420)
        self._forbidden = chart.regions([INVALID], [0.13])
        self._contours, self._touching = chart.curve(NEUTRAL), chart.curve(Pen(BEST.colour, width=1.5))
        self._through_guess = chart.curve(Pen(GUESS.colour, "dashed", 1.5))
        self._bottom, self._best = chart.dots(MIRROR, "cross", 190), chart.dots(BEST, "diamond", 110)
        self._guess = Handles(self._actions, chart, GUESS, "circle", size=130)
        self._guess.moved = self._move
        self._others: list[float] = []
        self._top = 0.0
        self._caption, self._reading = html(), html()
        self._start(columns(chart, w.VBox([row(self._menu, self._zoom), self._caption, self._reading])))

    def _move(self, _: int, alpha: float, beta: float) -> None:
        state, k, top = self.state, self._menu.index, self._chart.x.span
        values = state.snapshot.guess.slopes.copy()
        values[2 * k : 2 * k + 2] = [round_to_share(np.clip(value, 0, self._top), top) for value in (alpha, beta)]
        # The contours assume the best γ, so the point's SE is theirs only with it.
        state.apply(lambda now: edits.set_guess(now, values[::2], values[1::2], now.guess.gamma).but(auto_gamma=True))

    def _draw(self, changed: set[str]) -> None:
        state, predictors = self.state, self.state.predictors
        offer_predictors(self._menu, predictors)
        k, fit = self._menu.index, state.snapshot.fresh_fit
        own = slice(2 * k, 2 * k + 2)
        held, point = (Guess.of(fit) if fit else state.snapshot.guess).slopes, state.snapshot.guess.slopes[own]
        others = np.delete(held, own).tolist()
        if changed - GUESS_TRAITS or others != self._others or point.max() > self._top:
            self._others, self._land = others, Landscape.of(state.snapshot.sums, held, k)
            self._top = slider_ranges(
                state.snapshot.sums, [state.snapshot.guess, *([Guess.of(fit)] if fit else [])]
            ).tops[k]
            self._draw_ground(held[own] if fit else None)
        se = self._land.se(point)
        self._guess.put(point[:1], point[1:])
        self._through_guess.draw(tuple(self._land.contour(se, 20 * self._top)))
        contour = f"{GUESS.key('your guess')} lies on the contour {term('SE')} = {number(se)}."
        self._reading.value = f"<p>{contour} Dragging it also keeps γ at its best.</p>"

    def _draw_ground(self, best: np.ndarray | None) -> None:
        land, top, chart = self._land, self._top, self._chart
        alpha, beta = (numbered(symbol, self._menu.index, len(self.state.predictors)) for symbol in "αβ")
        low = float(np.clip(1.3 * land.bottom.min(), -top, -0.2 * top))
        high = float(np.clip(1.15 * land.bottom.max(), 1.04 * top, 2 * top))
        window = np.array([[low, high]] * 2)
        show(self._zoom, best is not None)
        if best is not None and self._zoom.value:
            reach = float(np.clip(3 * np.abs(best - land.bottom).max(), 0.01 * top, top))
            window = best[:, None] + [-reach, reach]
        for axis, name, ends in zip((chart.x, chart.y), (alpha, beta), window, strict=True):
            axis.fix(*ends)
            axis.name(name)
        marks = _GUESS_KEY + (_BEST_KEY + _BOTTOM_KEY) * (best is not None)
        chart.title(f"{term('SE')} over {term(alpha)} and {term(beta)}", marks)
        low, high = min(window.min(), 0), window.max()
        self._forbidden.draw(shapes.segment([low, high, high, 0, 0, low], [low, low, 0, 0, high, high]))
        highest = max(land.se(np.array([a, b])) for a in window[0] for b in window[1]) - land.floor
        rings = [land.contour(land.floor + highest * share**4, 20 * top) for share in np.linspace(0.08, 1, 14)]
        self._contours.draw(shapes.joined([(x, y) for x, y in rings]))

        fitted = best is not None
        self._touching.draw(*([tuple(land.contour(land.se(best), 20 * top))] if best is not None else []))
        place(self._best, *(best[:, None] if best is not None else ([], [])))
        place(self._bottom, *(land.bottom[:, None] if fitted else ([], [])))
        held = " The other predictors stay at " + ("their best fit." if fitted else "your guess.")
        text = paragraph(
            f"Each ring joins values of {alpha} and {beta} with the same SE, taking γ at its best."
            f"{held * (len(self.state.predictors) > 1)} The red side is forbidden: a coefficient is negative there."
        )
        self._caption.value = text + (
            paragraph("Press Fit to mark the optimum.", "muted") if best is None else self._verdict(best, alpha, beta)
        )

    def _verdict(self, best: np.ndarray, alpha: str, beta: str) -> str:
        land = self._land

        def entry(key: str, point: np.ndarray) -> str:
            where = f"{alpha} = {coefficient(point[0])}, {beta} = {coefficient(point[1])}, SE {number(land.se(point))}"
            return f"<p>{key}: {where}</p>"

        if land.se(best) - land.floor <= 1e-9 * self.state.snapshot.sums.gram[0, 0]:
            verdict = "The bottom of the valley can be reached on the allowed side, so no bound costs anything here."
        else:
            verdict = (
                "The bottom of the valley is on the forbidden side. The best fit is where the smallest ring "
                "touches the allowed side, so a bound is active."
            )
        entries = entry(_BEST_KEY, best) + entry(_BOTTOM_KEY, land.bottom)
        return entries + paragraph(verdict, "callout")
