"""`.plot()`: panels drawn by matplotlib, which is imported only then. The user's rcParams hold."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from ..arguments import as_list, checked_level, one_of
from ..errors import DataError, DataWarning
from ..histograms.histogram import Histogram
from ..histograms.table import Name, Table, checked_table
from ..inference.bands import far_outside_warnings
from ..models.base import Fit
from ..models.linear import LinearFit
from ..palette import DASHES
from ..text import as_latex, counted, shorten
from . import fits
from .panels import Mark, Panel, distributions, many_distributions, of_units, some_of

_SHAPES = ("quantiles", "histograms")
_USABLE: dict[str, tuple[str, ...]] = {  # for each kind of a fit's plot, the arguments that it can use
    "parts": ("predictor",),
    **dict.fromkeys((*_SHAPES, "errors"), ("units", "table")),
    "coefficients": ("predictor",),
}
_ACROSS, _MOST_PANELS, _MOST_NAMED, _MOST_DOTS = 3, 60, 10, 5_000
_POINTS = 0.75  # in a pixel


def plot_histogram(histogram: Histogram, kind: str, ax: Any, style: dict[str, Any]) -> Any:
    shape = "histograms" if one_of(kind, ("histogram", *_SHAPES), "kind of plot") != "quantiles" else kind
    label = str(style.pop("label", ""))
    return plotted([distributions(shape, "", "value", {label: (histogram.quantile, None)})], ax, style)


def plot_table(table: Table, variables: Iterable[str] | None, units: Iterable[Name] | None, kind: str, ax: Any) -> Any:
    one_of(kind, _SHAPES, "kind of plot")
    names = [table.units[row] for row in some_of(len(table))] if units is None else _units(units)
    panels = []
    for variable in table.variables if variables is None else as_list(variables, "variables' names"):
        curves = {unit: (cell.quantile, None) for unit in names if (cell := table[unit, variable])}
        title = of_units(len(names), len(table)) if units is None and len(names) < len(table) else ""
        if len(curves) > _MOST_NAMED:
            panels.append(many_distributions(kind, title, str(variable), [curve for curve, _ in curves.values()]))
        else:
            panels.append(distributions(kind, title, str(variable), curves))
    return plotted(panels, ax)


def plot_fit(fit: Fit, kind: str, units: Any, predictor: str | None, table: Any, level: float | None, ax: Any) -> Any:
    usable = _USABLE[one_of(kind, tuple(_USABLE), "kind of plot")]
    if kind == "parts" and not isinstance(fit, LinearFit):  # its parts are the same for every predictor
        usable = ()
    band = None if level is None else checked_level(level)
    for name, value in {"units": units, "predictor": predictor, "table": table}.items():
        if value is not None and name not in usable:
            warnings.warn(f"{name}= was not used: it has no part in this plot of {kind}.", DataWarning, stacklevel=3)
    if kind in ("parts", "coefficients"):
        chosen = fit.predictors if predictor is None else [one_of(predictor, fit.predictors, "predictor")]
        if kind == "coefficients":
            terms = zip(fit.labels, fits.coefficients(fit, band), strict=True)
            return plotted([panel for label, panel in terms if predictor in (None, label.predictor)], ax)
        grid = [fits.parts(fit, fit.predictors.index(name), _MOST_DOTS) for name in (chosen if usable else chosen[:1])]
        return plotted([panel for row in grid for panel in row], ax)
    source = fit.table if table is None else checked_table(table)
    if kind == "errors":
        return plotted([fits.errors(fit, None if units is None else _units(units), source)], ax)
    every = fit.units if table is None else source.units
    names = every[:_ACROSS] if units is None else _units(units)
    drawn = plotted([fits.unit(fit, kind, name, source, band) for name in names], ax)
    if ax is None and units is None and len(names) < len(every):
        np.ravel(drawn)[0].figure.suptitle(f"The first {of_units(len(names), len(every))}")
    for name in names:
        for warning in far_outside_warnings(fit, name, source):
            warnings.warn(warning, DataWarning, stacklevel=3)  # at the user's call of plot()
    return drawn


def _units(units: Any) -> list[str]:
    return [str(unit) for unit in ([units] if isinstance(units, Integral) else as_list(units, "units' names"))]


def plotted(panels: Sequence[Panel], ax: Any = None, style: dict[str, Any] | None = None) -> Any:
    """Draw each panel on one of `ax`, or in a new figure. Gives the axes: one, or an array of them.

    A blank panel is left out. It still has hidden Axes in the array, so that the others' positions do not depend
    on the data.
    """
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError('plot() needs matplotlib. Install it with: pip install "dsdwidgets[plot]"') from None
    if not 1 <= len(panels) <= _MOST_PANELS:
        raise DataError(f"A figure takes 1 to {_MOST_PANELS} panels, not {len(panels):,}. Choose what to draw.")
    shown = [i for i, panel in enumerate(panels) if not panel.is_blank] or [0]
    if ax is None:
        ax = _new_axes(len(panels), shown)
    given = np.ravel(ax)
    if len(given) not in (len(panels), len(shown)) or not all(isinstance(each, pyplot.Axes) for each in given):
        raise DataError(f"This plot has {counted(len(shown), 'panel')}, so ax needs as many of matplotlib's Axes.")
    if len(given) == len(panels):
        for unused in np.delete(given, shown):
            unused.set_visible(False)
        given = given[shown]
    draw([panels[i] for i in shown], given, style or {})
    return ax


def _new_axes(count: int, shown: list[int]) -> Any:
    """So many Axes, in rows of three where they fill those. Only the ones at `shown` are in their new figure."""
    from matplotlib import pyplot

    across, down = min(len(shown), _ACROSS), math.ceil(len(shown) / _ACROSS)
    width, height = pyplot.rcParams["figure.figsize"]
    size = (width, height) if across == 1 else (0.5 * across * width, 0.6 * down * height)
    figure = pyplot.figure(figsize=size, layout="constrained")
    placed = {i: figure.add_subplot(down, across, place) for place, i in enumerate(shown, 1)}
    axes = np.array([placed.get(i) or pyplot.Axes(figure, (0, 0, 1, 1)) for i in range(count)])
    return (axes if count % _ACROSS else axes.reshape(-1, _ACROSS)).squeeze()[()]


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
    elif mark.kind == "cells":
        _draw_cells(ax, mark, look["color"])
    elif mark.kind == "dots":
        ax.scatter(*mark.path, s=18, color=look["color"], alpha=0.8, linewidths=0, label=look["label"])
    else:
        (drawn,) = ax.plot(*mark.path, **{"alpha": mark.opacity} | look | style)
        if mark.kind == "bars":
            (inside,) = ax.fill(*mark.path, color=drawn.get_color(), alpha=0.2, linewidth=0)
            inside.sticky_edges.y.append(0)


def _draw_cells(ax: Any, mark: Mark, colour: str) -> None:
    from matplotlib.collections import PolyCollection

    (left, right), (bottom, top) = (values.reshape(-1, 2).T for values in mark.path)
    corners = np.transpose([[left, bottom], [right, bottom], [right, top], [left, top]], (2, 0, 1))
    cells = PolyCollection(list(corners), facecolors=colour, alpha=mark.opacity, linewidths=0, antialiaseds=False)
    ax.add_collection(cells)
    ax.autoscale_view()


def literal(text: str) -> str:
    """Text that matplotlib, or LaTeX where it is asked to use that, will not take for a formula."""
    from matplotlib import rcParams

    return as_latex(text) if rcParams["text.usetex"] else text.replace("$", r"\$")
