"""A bqplot figure with a heading, steady axes and a menu that saves it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import bqplot as bq
import ipywidgets as w
import numpy as np
import traitlets

from ...histograms.arrays import Floats
from ...plots.panels import LEVEL
from ...plots.paths import Path
from ...text import shorten
from ..building.layout import classed, html, tight
from ..building.script_widget import ScriptWidget, synced
from ..notebook import suspending
from .line_styles import LineStyle


class _Scale(bq.LinearScale):
    @property
    def model_id(self) -> str:
        """ipywidgets reads this when a mark is made on the scale, which a user may do while its figure is suspended."""
        suspending.resume(self)
        return self.comm.comm_id


class Axis:
    """A scale that moves only when told to, with round ticks."""

    def __init__(self, side: str, label: str, ticks: int) -> None:
        self.scale = _Scale(min=0.0, max=1.0, allow_padding=False)
        offset = "30px" if side == "bottom" else "42px"
        self.widget = bq.Axis(scale=self.scale, side=side, label=label, label_offset=offset, tick_format="~g")
        self._ticks, self.placed = ticks, False
        self.longest_tick = 0

    @property
    def span(self) -> float:
        return self.scale.max - self.scale.min

    def name(self, label: str) -> None:
        self.widget.label = shorten(label, 50 if self.widget.side == "bottom" else 28)

    def fix(self, low: float, high: float) -> None:
        """Show exactly this range."""
        if self.placed and (low, high) == (self.scale.min, self.scale.max):
            return
        self.placed = True
        with self.scale.hold_sync():
            self.scale.min, self.scale.max = float(low), float(high)
        ticks = _round_ticks(low, high, self._ticks)
        largest, step = np.abs(ticks).max(), ticks[1] - ticks[0]
        digits = max(1, math.floor(math.log10(largest / step)) + 2)  # enough to tell neighbouring ticks apart
        needs_exponent = not 1e-3 <= largest < 1e6
        shown_digits = digits if needs_exponent else max(digits, 6)
        self.longest_tick = max(len(f"{tick:.{shown_digits}g}") for tick in ticks)
        is_crowded = self.widget.side == "bottom" and self.longest_tick * len(ticks) > 40
        with self.widget.hold_sync():
            self.widget.tick_values = ticks[::2] if is_crowded else ticks
            if needs_exponent and digits <= 6:
                self.widget.tick_format = f".{digits}~e"
            else:
                self.widget.tick_format = f".{min(shown_digits, 16)}~g"

    def frame(self, low: float, high: float, margin: float = 0.08) -> None:
        """Show this range, with a `margin` at each end that is a share of its length."""
        is_one_value = high - low <= 1e-13 * abs(high)
        padding = (0.05 * abs(high) or 1) if is_one_value else margin * (high - low)
        self.fix(low - padding, high + padding)

    def holds(self, low: float, high: float) -> bool:
        return self.placed and self.scale.min <= low and high <= self.scale.max

    def keep_in_view(self, low: float, high: float, margin: float = 0.25) -> None:
        """Stay still unless the range has left the axis, or shrunk to a corner of it."""
        if not self.holds(low, high) or high - low < 0.35 * self.span:
            self.frame(low, high, margin)


def _round_ticks(low: float, high: float, most: int) -> Floats:
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(power * n for n in (1, 2, 5, 10, 20) if (high - low) / (power * n) <= most)
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return np.array([n * step + 0.0 for n in range(first, max(last, first + 1) + 1)])


class SteadyFigure(bq.Figure):
    """A figure on two such axes, `x` and `y`. Its left margin grows to hold long ticks."""

    def __init__(self, x_label: str, y_label: str, height: int, **traits: Any) -> None:
        self.x, self.y = Axis("bottom", x_label, 7), Axis("left", y_label, max(height // 35, 5))
        self.scales = {"x": self.x.scale, "y": self.y.scale}
        axes = {"axes": [self.x.widget, self.y.widget], "scale_x": self.x.scale, "scale_y": self.y.scale}
        super().__init__(**axes | {"padding_y": 0} | traits)
        self._usual_left = self.fig_margin["left"]
        self.y.widget.observe(self._widen_margin, "tick_values")

    def _widen_margin(self, _: object) -> None:
        extra = 7 * max(self.y.longest_tick - 6, 0)
        self.fig_margin: dict[str, int] = {**self.fig_margin, "left": self._usual_left + extra}
        self.y.widget.label_offset = f"{42 + extra}px"

    def add(self, mark: Any) -> None:
        self.marks: list[Any] = [*self.marks, mark]


class Curves:
    """Paths that move together, in one mark and so in one message."""

    def __init__(
        self,
        chart: Chart | SteadyFigure,
        line_styles: Sequence[LineStyle],
        fills: Sequence[float],
        strokes: Sequence[float],
    ) -> None:
        colours = [line_style.colour for line_style in line_styles]
        self.mark = bq.Lines(
            x=np.empty(0),
            y=np.empty(0),
            scales=chart.scales,
            colors=[colour if stroke else "transparent" for colour, stroke in zip(colours, strokes, strict=True)],
            preserve_domain={"x": True, "y": True},  # the axes are fixed, so the browser need not measure the data
            line_style=line_styles[-1].line,
            stroke_width=line_styles[-1].width,
            fill="inside" if any(fills) else "none",
            fill_colors=colours,
            fill_opacities=list(fills),
        )
        chart.add(self.mark)

    def draw(self, *paths: Path) -> None:
        """Draw one path for each line style, in the same order. With no paths, clear the mark."""
        # A gap at the end of a path, or a path that is all gap, makes bqplot write invalid SVG.
        points = [np.flatnonzero(~np.isnan(path[0] + path[1])) for path in paths]
        if not any(map(len, points)):
            place(self.mark, [], [])
            return
        paths = tuple((x[: each[-1] + 1], y[: each[-1] + 1]) for (x, y), each in zip(paths, points, strict=True))
        x, y = np.empty((2, len(paths), max(len(path[0]) for path in paths)))
        for index, (path_x, path_y) in enumerate(paths):
            x[index], y[index] = path_x[-1], path_y[-1]  # rows must be of one length
            x[index, : len(path_x)], y[index, : len(path_y)] = path_x, path_y
        place(self.mark, x.squeeze(0) if len(x) == 1 else x, y.squeeze(0) if len(y) == 1 else y)


def place(mark: Any, x: Any, y: Any) -> None:
    """Send only what changed. NaN never equals itself, so the mark's own comparison would send it all."""
    with mark.hold_sync():
        for name, values in (("x", np.array(x, float)), ("y", np.array(y, float))):
            if not np.array_equal(getattr(mark, name), values, equal_nan=True):
                setattr(mark, name, values)


class _FigureMenu(ScriptWidget):
    """Saves the chart that it is in, in a file called `name`."""

    name = synced(traitlets.Unicode())


class Overlay(ScriptWidget):
    """A script's layer over a chart's plot; see kit/plot.js."""

    margin = synced(traitlets.Dict())
    x_range = synced(traitlets.List(traitlets.Float()))
    y_range = synced(traitlets.List(traitlets.Float()))

    def __init__(self, script: str, chart: Chart, **traits: Any) -> None:
        super().__init__(script, "overlay", **traits)

        def follow(_: object = None) -> None:
            x, y = ([axis.scale.min, axis.scale.max] for axis in (chart.x, chart.y))
            self.update(margin=chart.figure.fig_margin, x_range=x, y_range=y)

        for scale in chart.scales.values():
            scale.observe(follow, ["min", "max"])
        chart.figure.observe(follow, "fig_margin")
        follow()
        chart.plot.children = (*chart.plot.children, self)


class LitPieces(Overlay):
    """Highlights the piece of a quantile function that belongs to the bar under the pointer.

    It follows the histogram editors that have the same `bus`, which is a name for the group, and one of its `roles`.
    """

    bus = synced(traitlets.Unicode())
    roles = synced(traitlets.List(traitlets.Unicode()))

    def __init__(self, chart: Chart, roles: Sequence[str]) -> None:
        super().__init__("kit/pieces.js", chart, bus=chart.model_id, roles=list(roles))


class Chart(w.VBox):
    """Make each mark once, with `curve`, `regions` or `dots`, and afterwards only give it new data."""

    def __init__(
        self,
        name: str,
        x_label: str = "",
        y_label: str = "",
        height: int = 210,
        tools: Sequence[w.Widget] = (),
        footer: Sequence[w.Widget] = (),
    ) -> None:
        self.figure = SteadyFigure(
            x_label,
            y_label,
            height,
            fig_margin={"top": 6, "bottom": 36, "left": 56, "right": 12},
            display_toolbar=False,
            layout={"height": f"calc({height}px * var(--dsd-chart-scale, 1))", "width": "100%"},
        )
        self.x, self.y, self.scales = self.figure.x, self.figure.y, self.figure.scales
        self.heading = html("", "grow")
        self.plot = classed(w.VBox([self.figure]), "plot")
        heading = classed(tight(self.heading, _FigureMenu("kit/figure.js", "fixed", name=name), *tools), "heading")
        super().__init__([heading, self.plot, *footer])
        classed(self, "chart", name)

    def add(self, mark: Any) -> None:
        self.figure.add(mark)

    def title(self, title: str, keys: str = "") -> None:
        """Set the heading, and the legend's `keys` beside it. Both are HTML."""
        self.heading.value = f"<b>{title}</b>{keys}"

    def curve(self, line_style: LineStyle, fill: float = 0) -> Curves:
        return Curves(self, [line_style], [fill], [1])

    def regions(self, line_styles: Sequence[LineStyle], fills: Sequence[float]) -> Curves:
        return Curves(self, line_styles, fills, [0] * len(line_styles))

    def dots(self, line_style: LineStyle, marker: str = "circle", size: int = 70, **traits: Any) -> bq.Scatter:
        empty = np.empty(0)
        mark = bq.Scatter(
            x=empty, y=empty, scales=self.scales, colors=[line_style.colour], marker=marker, default_size=size, **traits
        )
        self.add(mark)
        return mark


def level_chart(name: str, y_label: str = "", height: int = 210, tools: Sequence[w.Widget] = ()) -> Chart:
    """For functions of the level t."""
    chart = Chart(name, LEVEL, y_label, height, tools)
    chart.x.fix(0, 1)
    return chart
