"""The quantile functions as a plain bqplot figure, for a notebook's user to build on."""

from itertools import chain
from typing import Any

import anywidget
import bqplot as bq
import ipywidgets as w
import numpy as np

from ...plots import paths, saved_pictures
from ...plots.panels import LEVEL
from ...state import State
from ...state.thread_lock import with_lock
from ...text import shorten
from ..building.bundle import bundle
from ..building.pacing import Pacer
from ..building.widget_tree import close_all, held_by
from ..charts.chart import Curves, SteadyFigure
from ..charts.line_styles import BEST, GUESS, OBSERVED
from ..notebook import suspending
from ..notebook.cell_output import CellOutput
from ..notebook.pictures import Subject
from ..view import checked_state


class _Style(anywidget.AnyWidget):
    """It draws nothing. anywidget adds its style sheet to any page that loads it."""

    _esm = "export default { render() {} };"
    _css = bundle("workbench/quantile_figure.css")


class QuantileFigure(CellOutput, SteadyFigure):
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
            "fig_margin": {"top": 30, "bottom": 40, "left": 56, "right": 12},
            "legend_location": "top-left",
            "legend_style": {"fill": "none", "stroke": "none"},
            "legend_text": {"fill": "var(--bq-content-font-color)", "font-size": "12px"},
        }
        users_marks = traits.pop("marks", [])
        super().__init__(x_label=LEVEL, y_label="", height=320, **look | traits)
        self.x.fix(0, 1)
        self.add_class("dsd-quantile-figure")
        self._observed = Curves(self, [OBSERVED], fills=[0], strokes=[1])
        self._guess = Curves(self, [GUESS], fills=[0], strokes=[1])
        self._best = Curves(self, [BEST], fills=[0], strokes=[1])
        # A figure holds no children. Its style sheet goes in this dict, whose widgets the page loads but never draws.
        self.x.widget.offset = {"style": _Style()}
        self._own_widgets = [*self.marks, *self.axes, *([] if "layout" in traits else [self.layout])]
        self._user_set_range = self._is_setting_range = False
        self.scale_y.observe(self._range_changed, ["min", "max"])
        self.marks = [*self.marks, *users_marks]
        self._pacer = Pacer(self._draw)
        self._followed: dict[Any, str] = {}  # each source of change, and its trait
        self._suspension_changed()

    def _suspension_changed(self) -> None:
        """A suspended figure follows nothing, so that it does no work, and can be freed."""
        self._stop_following()
        if not self.is_suspended:
            self._follow()
            self._pacer.draw_now()

    def _follow(self) -> None:
        self._followed = {self.state: "snapshot", self: "marks"}
        self._followed |= {mark: "y" for mark in self._users_marks if mark.has_trait("y")}
        for source, trait in self._followed.items():
            source.observe(self._changed, trait)

    def _stop_following(self) -> None:
        for source, trait in self._followed.items():
            source.unobserve(self._changed, trait)
        self._followed = {}

    def _changed(self, change: Any) -> None:
        if change.name == "marks":
            self._stop_following()
            self._follow()
        self._pacer.request()

    @property
    def _users_marks(self) -> list[bq.Mark]:
        return [mark for mark in self.marks if mark not in self._own_widgets]

    def contents(self) -> list[w.Widget]:
        """Marks that were added to it stay open, since another figure may have them too."""
        held = suspending.reachable(self._own_widgets, held_by)
        return [self, *(each for each in held if each.comm is not None and not suspending.is_suspended(each))]

    def needed_while_emptied(self) -> list[w.Widget]:
        """All of it, because bqplot misses marks that arrive while it is drawing a figure."""
        return list(held_by(self))

    @property
    def pictured(self) -> Subject:
        drawn = [mark for mark in self._users_marks if isinstance(mark, bq.Lines | bq.Scatter) and mark.visible]
        scaled = [mark for mark in drawn if all(mark.scales.get(axis) is self.scales[axis] for axis in "xy")]
        others = [("line" if isinstance(mark, bq.Lines) else "dots", mark.x, mark.y) for mark in scaled]
        return saved_pictures.quantiles, self.state.snapshot, self.title, *chain.from_iterable(others)

    def _draw(self) -> None:
        now = self.state.snapshot
        for curves, function, label in (
            (self._observed, now.curves.observed, f"observed, unit {shorten(now.unit, 24)}"),
            (self._guess, now.curves.predicted(now.guess), "guess"),
            (
                self._best,
                now.curves.predicted(now.best),
                "best fit, before the edit" if now.fit_is_stale else "best fit",
            ),
        ):
            with curves.mark.hold_sync():
                curves.draw(paths.graph(function))
                curves.mark.labels, curves.mark.display_legend = [label], function is not None
        self._best.mark.opacities = [0.4 if now.fit_is_stale else 1]
        self.y.name(now.response)
        if not self._user_set_range:
            self._keep_marks_in_sight()

    def _range_changed(self, _: object) -> None:
        if not self._is_setting_range:
            self._user_set_range, self.y.widget.tick_values = True, None  # bqplot then chooses the ticks

    def _keep_marks_in_sight(self) -> None:
        marks = [mark for mark in self.marks if mark.has_trait("y") and mark.scales.get("y") is self.scale_y]
        heights = [np.ravel(mark.y) for mark in marks]
        values = np.concatenate([np.empty(0), *(each for each in heights if each.dtype.kind in "iuf")])
        values = values[np.isfinite(values)]
        if values.size:
            self._is_setting_range = True
            self.y.keep_in_view(values.min(), values.max(), margin=0.15)
            self._is_setting_range = False

    @with_lock
    def close(self) -> None:
        """Stop following the state, and free the figure's own widgets. Marks that were added to it stay open."""
        if self.comm is not None and hasattr(self, "_pacer"):
            self._stop_following()
            self._pacer.cancel()
            for widget in self._own_widgets:
                close_all(widget)
        super().close()
