"""`.plot()`: panels drawn by matplotlib, which is imported only then. The user's rcParams hold."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from .. import hooks
from ..arguments import as_list, checked_level, one_of
from ..errors import DataError
from ..histograms.histogram import Histogram
from ..histograms.table import Name, Table, checked_table
from ..models.base import Fit
from ..models.linear import LinearFit
from ..palette import DASHES, OBSERVED
from ..text import as_latex, counted, shorten
from . import fits
from .panels import Mark, Panel, distributions, of_units, some_of
from .paths import joined

_SHAPES = ("quantiles", "histograms")
_ACROSS, _MOST_PANELS, _MOST_NAMED, _MOST_DOTS = 3, 60, 10, 5_000
_POINTS = 0.75  # in a pixel


@hooks.plot.register(Histogram)
def _histogram(histogram: Histogram, kind: str, ax: Any, style: dict[str, Any]) -> Any:
    shape = "histograms" if one_of(kind, ("histogram", *_SHAPES), "kind of plot") != "quantiles" else kind
    label = str(style.pop("label", ""))
    return plotted([distributions(shape, "", "value", {label: (histogram.quantile, None)})], ax, style)


@hooks.plot.register(Table)
def _table(table: Table, variables: Iterable[str] | None, units: Iterable[Name] | None, kind: str, ax: Any) -> Any:
    one_of(kind, _SHAPES, "kind of plot")
    names = [table.units[row] for row in some_of(len(table))] if units is None else _units(units)
    panels = []
    for variable in table.variables if variables is None else as_list(variables, "variables' names"):
        curves = {unit: (cell.quantile, None) for unit in names if (cell := table[unit, variable])}
        panel = distributions(kind, "", str(variable), curves)
        if len(curves) > _MOST_NAMED:  # too many for a colour each
            label = of_units(len(names), len(table)) if units is None and len(names) < len(table) else ""
            together = Mark("line", joined([mark.path for mark in panel.marks]), OBSERVED._replace(width=0.6), label)
            panel = replace(panel, marks=[together])
        panels.append(panel)
    return plotted(panels, ax)


@hooks.plot.register(Fit)
def _fit(fit: Fit, kind: str, units: Any, predictor: str | None, table: Any, level: float | None, ax: Any) -> Any:
    one_of(kind, ("parts", *_SHAPES, "errors", "coefficients"), "kind of plot")
    if kind == "coefficients":
        return plotted(fits.coefficients(fit), ax)
    if kind == "errors":
        rows = None if units is None else np.array([fit.table.row_of(unit) for unit in _units(units)], np.intp)
        return plotted([fits.errors(fit, rows)], ax)
    if kind == "parts":
        chosen = fit.predictors if predictor is None else [one_of(predictor, fit.predictors, "predictor")]
        chosen = chosen if isinstance(fit, LinearFit) else chosen[:1]  # its parts are the same for all
        grid = [fits.parts(fit, fit.predictors.index(name), _MOST_DOTS) for name in chosen]
        return plotted([panel for row in grid for panel in row], ax)
    source = fit.table if table is None else checked_table(table)
    names = (fit.units if table is None else source.units)[:_ACROSS] if units is None else _units(units)
    band = None if level is None else checked_level(level)
    return plotted([fits.unit(fit, kind, name, source, band) for name in names], ax)


def _units(units: Any) -> list[str]:
    return [str(unit) for unit in ([units] if isinstance(units, Integral) else as_list(units, "units' names"))]


def plotted(panels: Sequence[Panel], ax: Any = None, style: dict[str, Any] | None = None) -> Any:
    """Draw each panel on one of `ax`, or in a new figure. Gives the axes: one, or an array of them."""
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError('plot() needs matplotlib. Install it with: pip install "dsdwidgets[plot]"') from None
    if not 1 <= len(panels) <= _MOST_PANELS:
        raise DataError(f"A figure takes 1 to {_MOST_PANELS} panels, not {len(panels):,}. Choose what to draw.")
    if ax is None:
        across, down = min(len(panels), _ACROSS), math.ceil(len(panels) / _ACROSS)
        width, height = pyplot.rcParams["figure.figsize"]
        size = (width, height) if across == 1 else (0.5 * across * width, 0.6 * down * height)
        figure = pyplot.figure(figsize=size, layout="constrained")
        axes = np.array([figure.add_subplot(down, across, i + 1) for i in range(len(panels))])
        ax = axes.reshape(down, across).squeeze()[()] if axes.size == down * across else axes
    given = np.ravel(ax)
    if len(given) != len(panels) or not all(isinstance(each, pyplot.Axes) for each in given):
        raise DataError(f"This plot has {counted(len(panels), 'panel')}, so ax needs as many of matplotlib's Axes.")
    draw(panels, given, style or {})
    return ax


def draw(panels: Sequence[Panel], axes: Iterable[Any], style: dict[str, Any]) -> None:
    """A legend that repeats the one before is left out."""
    named_before: list[str] = []
    for panel, ax in zip(panels, axes, strict=True):
        for mark in panel.marks:
            _draw_mark(ax, mark, style)
        texts = {"title": panel.title, "xlabel": panel.x_label, "ylabel": panel.y_label}
        ax.set(**{place: literal(text) for place, text in texts.items() if text})
        if panel.rows:
            ax.set_yticks(range(len(panel.rows)), [literal(row) for row in panel.rows])
        named = [mark.label for mark in panel.marks if mark.label]
        if named and named != named_before:
            ax.legend(fontsize="small")
        named_before = named


def _draw_mark(ax: Any, mark: Mark, style: dict[str, Any]) -> None:
    # Matplotlib keeps a label that begins with _ out of the legend.
    look: dict[str, Any] = {"label": (" " if mark.label.startswith("_") else "") + literal(shorten(mark.label))}
    if mark.stroke is not None:
        colour, line, width = mark.stroke
        dashes = (0, [length / width for length in DASHES[line]]) if DASHES[line] else "solid"
        look |= {"color": colour, "linewidth": _POINTS * width, "linestyle": dashes, "dash_capstyle": "round"}
    if mark.kind == "area":
        ax.fill(*mark.path, color=look["color"], alpha=0.3, linewidth=0, label=look["label"])
    elif mark.kind == "dots":
        ax.scatter(*mark.path, s=18, color=look["color"], alpha=0.8, linewidths=0, label=look["label"])
    else:
        (drawn,) = ax.plot(*mark.path, **look | style)
        if mark.kind == "bars":
            (inside,) = ax.fill(*mark.path, color=drawn.get_color(), alpha=0.2, linewidth=0)
            inside.sticky_edges.y.append(0)


def literal(text: str) -> str:
    """Text that matplotlib, or LaTeX where it is asked to use that, will not take for a formula."""
    from matplotlib import rcParams

    return as_latex(text) if rcParams["text.usetex"] else text.replace("$", r"\$")
