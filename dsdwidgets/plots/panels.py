"""What a picture holds, apart from how it is drawn. svg.py and figures.py each draw any panel."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..histograms.arrays import Ints
from ..histograms.piecewise import Piecewise
from ..palette import Stroke
from ..text import shorten
from .paths import Path, light_path, outline, peak

MOST_UNITS = 200  # to draw
LEVEL = "cumulative weight t"


@dataclass(frozen=True)
class Mark:
    """A line, an area, a line with a shaded inside ("bars"), or dots. With no stroke, it takes the next colour."""

    kind: Literal["line", "area", "bars", "dots"]
    path: Path
    stroke: Stroke | None = None
    label: str = ""


@dataclass(frozen=True)
class Panel:
    """One chart. Its text is plain. `rows` names the heights 0, 1, 2, … in place of a scale."""

    title: str
    x_label: str
    y_label: str
    marks: Sequence[Mark]
    rows: Sequence[str] = ()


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
