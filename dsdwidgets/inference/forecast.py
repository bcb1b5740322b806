"""Predictions as tables for people: the command prints them, and the views show and save them."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..arguments import checked_limits
from ..errors import DataError
from ..histograms.table import Table
from ..models.base import Fit, Limits
from ..report import Cells
from ..text import on_scale, shorten
from .bands import scaled_half_width

if TYPE_CHECKING:
    import pandas as pd

_QUANTILES = {"minimum": 0, "lower quartile": 0.25, "median": 0.5, "upper quartile": 0.75, "maximum": 1}


def forecast_cells(fit: Fit, table: Table, bounds: Limits | None = None) -> Cells:
    """A row of text for each unit of `table`: its predicted mean and quartiles, and anything to beware of."""
    predicted, _ = fit.predict_with_notes(table, bounds)
    outside, rows = fit.extrapolated(table), []
    for unit, histogram in zip(table.units, predicted, strict=True):
        if histogram is None:
            has_predictors = all(table[unit, name] is not None for name in fit.predictors)
            values = ["–" for _ in ("mean", *_QUANTILES)]
            caution = "decreases, so is no histogram" if has_predictors else "lacks a predictor"
        else:
            numbers = [histogram.mean, *histogram.quantile(list(_QUANTILES.values()))]
            values = [on_scale(value, fit.design.sums.spread) for value in numbers]
            caution = f"outside the fitted range of {shorten(', '.join(outside[unit]), 60)}" if unit in outside else ""
        rows.append([shorten(unit), *values, caution])
    return [f"predicted {shorten(fit.response)}", "mean", *_QUANTILES, ""], rows


def band_sentence(fit: Fit, level: float = 0.9) -> str:
    """How wide the scaled prediction band is, or why there is none."""
    try:
        half_widths = scaled_half_width(fit, level)([0, 0.5, 1])
    except DataError as error:
        return str(error)
    lowest, median, highest = (on_scale(each, fit.design.sums.spread, 3) for each in half_widths)
    return (
        f"For about {100 * level:g}% of new units like the fitted ones, the whole quantile function lies in a band of "
        f"±{median} at the median, ±{lowest} at the minimum and ±{highest} at the maximum."
    )


def band_frame(fit: Fit, table: Table, level: float = 0.9, bounds: Limits | None = None) -> pd.DataFrame:
    """A row for each edge of each predicted histogram, with the scaled prediction band there."""
    import pandas as pd

    scaled, (low, high) = scaled_half_width(fit, level), checked_limits(bounds)
    predicted, _ = fit.predict_with_notes(table)
    outside = fit.extrapolated(table)
    units, t, values = [], [np.empty(0)], [np.empty(0)]
    for unit, histogram in zip(table.units, predicted, strict=True):
        if histogram is not None:
            units += [unit for _ in histogram.edges]
            t.append(np.cumsum([0, *histogram.weights]).round(14))
            values.append(histogram.edges)
    edges, levels = np.concatenate(values), np.concatenate(t)
    half_width = scaled(levels)
    return pd.DataFrame(
        {
            "unit": units,
            "t": levels,
            "prediction": edges.clip(low, high),
            "lower": (edges - half_width).clip(low, high),
            "upper": (edges + half_width).clip(low, high),
            "level": level,
            "extrapolated": [unit in outside for unit in units],
        }
    )
