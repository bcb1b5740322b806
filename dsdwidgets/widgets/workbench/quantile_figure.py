"""The quantile functions as a plain bqplot figure, for a notebook's user to build on."""

from typing import Any

import numpy as np
from traitlets import TraitError

from ...state import State
from ...state.turns import in_turn
from ...text import shorten
from ..charts import shapes
from ..charts.chart import Curves, SteadyFigure
from ..charts.pens import BEST, GUESS, NEUTRAL, OBSERVED
from ..pacing import Pacer
from ..parts import close_all
from ..view import checked_state

# With no view around it, the figure has no style sheet of ours. Every host sets this colour to suit its theme.
_TEXT = "var(--jp-ui-font-color1, #222)"


class QuantileFigure(SteadyFigure):
    """A `bqplot.Figure` of the unit's observed, guessed and best-fit quantile functions, which follows the state.

    Add your own marks on its `scale_x`, which is t, and its `scale_y`. They stay as the state changes. The y-axis keeps
    the curves and your marks in sight, until you set the `min` or `max` of `scale_y` yourself.

    Parameters
    ----------
    state : State, optional
    **traits
        Any of bqplot's for a figure, such as `title` or `layout`.

    Examples
    --------
    >>> import bqplot
    >>> figure = dsd.widgets.QuantileFigure(dsd.State())
    >>> limit = bqplot.Lines(x=[0, 1], y=[36, 36], scales={"x": figure.scale_x, "y": figure.scale_y})
    >>> figure.marks = [*figure.marks, limit]
    """

    def __init__(self, state: State | None = None, **traits: Any) -> None:
        self.state = checked_state(state)
        look = {
            "layout": {"height": "320px", "width": "auto", "flex": "1 1 auto", "min_width": "300px"},
            "fig_margin": {"top": 32 if traits.get("title") else 10, "bottom": 40, "left": 56, "right": 12},
            "background_style": {"fill": "transparent"},
            "title_style": {"fill": _TEXT},
            "legend_location": "top-left",
            "legend_style": {"fill": "none", "stroke": "none"},
            "legend_text": {"fill": _TEXT, "font-size": "12px"},
        }
        users_marks = traits.pop("marks", [])
        super().__init__("cumulative weight t", "", 320, **look | traits)
        self.x.fix(0, 1)
        for axis in (self.x.widget, self.y.widget):
            axis.tick_style, axis.grid_color = {"fill": _TEXT}, "rgba(128, 128, 128, 0.2)"
            try:
                axis.label_color = _TEXT
            except TraitError:  # ipywidgets 7 takes no variable for a colour
                axis.label_color = NEUTRAL.colour
        self._observed, self._guess, self._best = (Curves(self, [pen], [0], [1]) for pen in (OBSERVED, GUESS, BEST))
        self._own_parts = [*self.marks, *self.axes, *([] if "layout" in traits else [self.layout])]
        self._y_range = self.scale_y.min, self.scale_y.max  # as it was last set here
        self.marks = [*self.marks, *users_marks]
        self._pacer = Pacer(self._draw)
        self._pacer.draw_now()
        self.state.observe(self._request_redraw, "snapshot")
        self.observe(self._request_redraw, "marks")

    def _request_redraw(self, _: object) -> None:
        self._pacer.request()

    def _draw(self) -> None:
        now = self.state.snapshot
        for curves, function, label in (
            (self._observed, now.curves.observed, f"observed, unit {shorten(now.unit, 24)}"),
            (self._guess, now.curves.predicted(now.guess), "guess"),
            (self._best, now.curves.predicted(now.best), "best fit" + ", before the edit" * now.fit_is_stale),
        ):
            with curves.mark.hold_sync():
                curves.draw(shapes.graph(function))
                curves.mark.labels, curves.mark.display_legend = [label], function is not None
        self._best.mark.opacities = [0.4 if now.fit_is_stale else 1]
        self.y.name(now.response)
        if (self.scale_y.min, self.scale_y.max) == self._y_range:
            self._keep_marks_in_sight()
            self._y_range = self.scale_y.min, self.scale_y.max
        else:  # the user has set the range, so our ticks no longer suit it
            self.y.widget.tick_values = None

    def _keep_marks_in_sight(self) -> None:
        marks = [mark for mark in self.marks if mark.has_trait("y") and mark.scales.get("y") is self.scale_y]
        heights = [np.ravel(mark.y) for mark in marks]
        values = np.concatenate([np.empty(0), *(each for each in heights if each.dtype.kind in "iuf")])
        values = values[np.isfinite(values)]
        if values.size:
            self.y.keep_in_view(values.min(), values.max(), margin=0.15)

    @in_turn
    def close(self) -> None:
        """Stop following the state, and free the figure's own widgets. Marks that were added to it stay open."""
        if self.comm is not None and hasattr(self, "_pacer"):
            self.state.unobserve(self._request_redraw, "snapshot")
            self._pacer.cancel()
            for widget in self._own_parts:
                close_all(widget)
        super().close()
