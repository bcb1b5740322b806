"""Warnings about the values that a file gives: percentages, and codes that stand for a missing value."""

import re

import numpy as np

from ..histograms.arrays import Floats, Ints
from ..text import counted, exact
from .grid.cells import Percent
from .grid.grid import Grid
from .plan import giving_meaning

_CODE = re.compile(r"-?(?:9{2,}[78]?(?:\.9+)?|([2-8])\1{3,})|-[789]|-([6-8])\2+|-32768")


def percent_warnings(grid: Grid, codes: Ints, variable: str) -> list[str]:
    """The same cell is 10 in CSV and 0.1 in a workbook, so the scale is named."""
    for text in grid.texts_of(np.unique(codes[:1000][codes[:1000] < len(grid.texts)])):
        if isinstance(text, Percent):
            return [
                f"{variable!r} is shown in percent, and was read on the scale 0 to 1, as the workbook stores it: "
                f"{float(text) * 100:g}% is {text}. Saved as CSV, it would be {float(text) * 100:g}."
            ]
        if text.endswith("%"):
            return [
                f"{variable!r} is in percent, and was read on the scale 0 to 100: {text} is {text[:-1].strip()}. "
                "From a workbook, it would be on the scale 0 to 1."
            ]
    return []


def missing_code_warnings(values: Floats, variable: str) -> list[str]:
    """A value such as −999 is probably a code if it lies at one end, far from all the others."""
    codes, rest = [], values
    for extreme in (np.fmin, np.fmax):
        while len(rest) and _CODE.fullmatch(exact(value := extreme.reduce(rest))):
            codes.append(value)
            rest = rest[rest != value]
    rest = rest[~np.isnan(rest)] if codes else rest
    if not codes or not len(rest):
        return []
    low, high = rest.min(), rest.max()

    def is_far(code: float) -> bool:
        gap = max(low - code, code - high)
        is_long = abs(code) >= 999
        return bool(code < 0 <= low or (gap > high - low and gap > abs(code) / 2 and (is_long or len(rest) >= 20)))

    return [
        f"{variable!r} has the value {exact(code)} {counted(int((values == code).sum()), 'time')}, far from its others "
        f"({low:g} to {high:g}). It was used, but looks like a code for a missing value. If it is, use "
        + giving_meaning(exact(code), "")
        + "."
        for code in filter(is_far, codes)
    ]
