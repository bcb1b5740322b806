"""What a picture holds, apart from how it is drawn. svg.py and figures.py each draw any panel."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..histograms.arrays import Floats, Ints
from ..histograms.piecewise import Piecewise
from ..palette import OBSERVED, Stroke
from ..text import shorten
from .paths import Path, light_path, outline, peak

MOST_UNITS = 200  # to draw
LEVEL = "cumulative weight t"


@dataclass(frozen=True)
class Mark:
    """A line, an area, a line with a shaded inside ("bars"), or dots. With no stroke, it takes the next colour.

    Only matplotlib draws "cells", whose path has two opposite corners of each rectangle, and only it uses `opacity`.
    """

    kind: Literal["line", "area", "bars", "dots", "cells"]
    path: Path
    stroke: Stroke | None = None
    label: str = ""
    opacity: float | Floats = 1  # of a line, or of each cell


@dataclass(frozen=True)
class Panel:
    """One chart. Its text is plain. `rows` names the heights 0, 1, 2, … in place of a scale."""

    title: str
    x_label: str
    y_label: str
    marks: Sequence[Mark]
    rows: Sequence[str] = ()
    is_blank: bool = False  # what it would show does not vary, so it is left out


def some_of(count: int, most: int = MOST_UNITS) -> Ints:
    """As many of `count` positions as can be drawn, evenly spread."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).astype(np.intp))


def of_units(drawn: int, count: int) -> str:
    """A legend's words for some of so many units."""
    return "every unit" if drawn == count else f"{drawn:,} of {count:,} units"


def distributions(kind: str, title: str, variable: str, curves: Mapping[str, tuple[Piecewise, Stroke | None]]) -> Panel:
    """Quantile functions under their labels, drawn as "quantiles" or as "histograms"."""
    variable = shorten(variable)
    if kind == "quantiles":
        marks = [Mark("line", light_path(curve), stroke, label) for label, (curve, stroke) in curves.items()]
        return Panel(title, LEVEL, variable, marks)
    top = max((peak(curve.solid()) for curve, _ in curves.values()), default=0) or 1
    marks = [Mark("bars", outline(curve, top), stroke, label) for label, (curve, stroke) in curves.items()]
    return Panel(title, variable, "density", marks)


def many_distributions(kind: str, title: str, variable: str, curves: Sequence[Piecewise]) -> Panel:
    """The same for too many units to have a colour each: faint quantile functions, or a row for each histogram."""
    if kind == "quantiles":
        opacity = min(0.7, 3 / np.sqrt(len(curves)))
        marks = [Mark("line", light_path(curve), OBSERVED._replace(width=1), opacity=opacity) for curve in curves]
        return Panel(title, LEVEL, shorten(variable), marks)
    solids = sorted((curve.solid() for curve in curves), key=lambda curve: float(curve.mean()))
    span = max(curve.end[-1] for curve in solids) - min(curve.start[0] for curve in solids)
    thinnest = (span or 1) / 200  # so that a point can be seen
    x, y, shades = [], [], []
    for row, curve in enumerate(solids, 1):
        half_ranges = np.maximum(curve.half_ranges, thinnest / 2)
        densities = curve.widths / half_ranges
        x.append(np.column_stack([curve.centres - half_ranges, curve.centres + half_ranges]).ravel())
        y.append(np.tile([row - 0.5, row + 0.5], len(densities)))
        shades.append(0.1 + 0.9 * (densities / densities.max()))
    cells = Mark("cells", (np.concatenate(x), np.concatenate(y)), OBSERVED, opacity=np.concatenate(shades))
    return Panel(title, f"{shorten(variable)} (stronger colour is denser)", "units, in order of their means", [cells])
