"""The unit's quantile functions, and its error function. workbench/charts.js draws the curves."""

import ipywidgets as w

from ...inference.bands import band_half_width
from ...state import Snapshot, State
from ...text import as_html, shorten
from ..charts import shapes
from ..charts.chart import Axis, level_chart
from ..charts.pens import BEST, GUESS, MIRROR, NEUTRAL, OBSERVED, OWN_TERM
from ..look import keys, styled, term
from ..parts import classed, html, show
from ..view import FIT_TRAITS
from .frames import frames_of
from .link import LiveView

_FOLLOWS = FIT_TRAITS | {"problem", "table", "unit", "dragging"}
_BAND_LEVEL = 0.9


def _frame(axis: Axis, low: float, high: float, now: Snapshot, changed: set[str]) -> None:
    if changed & {"problem", "unit"}:
        axis.frame(low, high, 0.04)
    elif not now.dragging:
        axis.keep_in_view(low, high, 0.04)


def _toggle(label: str, tooltip: str) -> w.ToggleButton:
    return classed(w.ToggleButton(description=label, tooltip=tooltip), "small")


class QuantileView(LiveView):
    """The observed, guessed and best-fit quantile functions, with the guess's gap shaded.

    Its switches add the guess's two terms, α Q(t) and −β Q(1 − t), and the best fit's prediction band.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> state = dsd.State()
    >>> curves, sliders = dsd.widgets.QuantileView(state), dsd.widgets.Controls(state)
    """

    _follows = _FOLLOWS

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self.terms = _toggle("Terms", "Show how α Q(t) and the mirror term −β Q(1−t) add up to the guess")
        self.band = _toggle(f"{_BAND_LEVEL:.0%} band", "Where a new unit's whole curve is likely to lie")
        for switch in (self.terms, self.band):
            self._on(switch, lambda _: self._redraw())
        self.chart = chart = level_chart("quantiles", height=272, tools=[self.terms, self.band])
        chart.title("Quantiles")
        self._band = chart.regions([BEST], [0.14])
        marks = {"own": chart.curve(OWN_TERM), "mirror": chart.curve(MIRROR), "observed": chart.curve(OBSERVED)}
        marks |= {"guess": chart.shaded_curve(GUESS), "best": chart.curve(BEST)}
        self._best = marks["best"]
        colours = {"own": OWN_TERM.colour, "mirror": MIRROR.colour, "guess": GUESS.colour}
        self._curves = self._overlay(chart, "charts.js", marks, chart="quantiles", terms=False, colours=colours)
        self._legend = html("", "legend")
        chart.plot.children = (*chart.plot.children, self._legend)
        self._start(chart)

    def _draw(self, changed: set[str]) -> None:
        now = self.state.snapshot
        if changed == {"dragging"} and now.dragging:
            return
        self.chart.y.name(now.response)
        self._best.fade(now.fit_is_stale)
        self._curves.update(terms=self.terms.value)
        show(self.band, now.fit is not None)
        band = self._draw_band(now)
        self._legend.value = self._keys(now, has_band=bool(band))
        low, high = frames_of(now).values
        _frame(self.chart.y, min([low, *band]), max([high, *band]), now, changed)

    def _draw_band(self, now: Snapshot) -> list[float]:
        """Gives the band's lowest and highest values, if there is one."""
        self._band.draw()
        best = now.curves.predicted(now.best) if self.band.value and not now.dragging else None
        if best is None or now.fresh_fit is None:
            return []
        with self._actions.reporting():  # too few units
            half_width = band_half_width(now.fresh_fit, _BAND_LEVEL)
            lower, upper = best.shifted(-half_width), best.shifted(half_width)
            self._band.draw(shapes.between(lower, upper))
            return list(shapes.extent(lower, upper))
        self.band.value = False
        return []

    def _keys(self, now: Snapshot, has_band: bool) -> str:
        lines = [keys(now.fit is not None, now.fit_is_stale)]
        if has_band:
            lines.append(BEST.area_key(term("prediction band", f"{_BAND_LEVEL:.0%} prediction band")))
        if self.terms.value:
            total = "Σ " if len(now.predictors) > 1 else ""
            lines.append(OWN_TERM.key(f"{total}α Q(t)") + MIRROR.key(f"−{total}β Q(1−t)"))
            lines.append(styled("muted dsd-key", "about the guess's mean, they add up to it"))
        return "<br>".join(lines)


class ErrorView(LiveView):
    """The unit's error function ε(t) = Q_Y(t) − Ŷ(t), for the guess and the best fit.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.ErrorView(dsd.State(dsd.datasets.skewed()))
    """

    _follows = _FOLLOWS

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self.chart = chart = level_chart("error-function", "ε(t)", height=172)
        chart.curve(NEUTRAL).draw(shapes.segment([0, 1], [0, 0]))
        guess, self._best = chart.shaded_curve(GUESS), chart.curve(BEST)
        self._overlay(chart, "charts.js", {"guess": guess, "best": self._best}, chart="errorFunction")
        self._start(chart)

    def _draw(self, changed: set[str]) -> None:
        now = self.state.snapshot
        if changed == {"dragging"} and now.dragging:
            return
        is_fitted = now.design.position(now.row) is not None
        about = "observed − predicted" if is_fitted else f"none: {as_html(shorten(now.unit, 20))} has a missing cell"
        self.chart.title(f"Error {term('ε(t)')}", styled("muted", f" {about}"))
        self._best.fade(now.fit_is_stale)
        reach = frames_of(now).error
        _frame(self.chart.y, -reach, reach, now, changed)
