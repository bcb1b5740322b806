"""The panels of a fit."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..arguments import checked_limits
from ..errors import DataError
from ..histograms.arrays import EPSILON, Floats
from ..histograms.piecewise import Piecewise
from ..histograms.statistics import part_numbers
from ..histograms.table import Table
from ..inference.bands import far_outside_warnings, scaled_half_width
from ..inference.fit_checks import frechet_fit
from ..inference.resampling import coefficient_bands
from ..models.base import Fit, Limits
from ..models.design import Design, from_pairs
from ..models.linear import LinearFit
from ..models.parts import PART_NUMBERS, PARTS, UnitParts
from ..models.prediction import measurable_rows, require_cells
from ..models.rule import Rule
from ..palette import BEST, NEUTRAL, OBSERVED, PART_COLOURS, Stroke
from ..text import shorten
from .panels import LEVEL, MOST_UNITS, Mark, Panel, distributions, of_units, some_of
from .paths import NOTHING, between, joined, light_path, segment

FITTED = BEST._replace(width=3)


def parts(fit: Fit, k: int, most: int = MOST_UNITS) -> list[Panel]:
    """The centres, the widths and the leans: against predictor `k`'s, or for a model with no slopes, the predicted."""
    if isinstance(fit, LinearFit):
        return rule_parts(fit.design, [(fit.rule, FITTED)], fit.error_shares, k, most)
    rows = fit.design.rows[some_of(len(fit.design.rows), most)]
    observed = UnitParts(fit.design.columns[:1], rows).numbers[:, 0]
    predicted = np.hstack([part_numbers(curves) for _, curves in fit.curves(fit.table, rows)])
    panels = []
    for part, title, x, y in zip(PARTS, _titles(fit.error_shares), predicted, observed, strict=True):
        ends = [x.min(), x.max()]
        marks = [_dots(part, x, y, fit.design), Mark("line", segment(ends, ends), FITTED)]
        labels = f"predicted {PART_NUMBERS[part]}", shorten(fit.response, 24)
        panels.append(Panel(title, *labels, marks, is_blank=not _varies(y, observed)))
    return panels


def rule_parts(
    design: Design, rules: list[tuple[Rule, Stroke]], shares: Floats | None, k: int, most: int = MOST_UNITS
) -> list[Panel]:
    """The same with a line for each of some rules. The first one's share of the other predictors is taken out of Y."""
    numbers = UnitParts(design.columns, design.rows[some_of(len(design.rows), most)]).numbers
    lines = [_lines(design, rule) for rule, _ in rules]
    name = shorten(design.response, 24) + (", others removed" if len(design.predictors) > 1 else "")
    panels = []
    for i, (part, title) in enumerate(zip(PARTS, _titles(shares), strict=True)):
        y, x = numbers[i, 0], numbers[i, 1:]
        others = x * (np.arange(len(x)) != k)[:, None]
        # A centre keeps the others' average share, so that it stays on the response's own scale.
        kept = others.mean(1) if part == "centre" else np.zeros(len(x))
        _, slopes = lines[0]
        marks = [_dots(part, x[k], y - slopes[i] @ (others - kept[:, None]), design)]
        ends = np.array([0 if part == "width" else x[k].min(), x[k].max()])
        for (_, stroke), (constants, slopes) in zip(rules, lines, strict=True):
            heights = constants[i] + slopes[i] @ kept + slopes[i, k] * ends
            marks.append(Mark("line", segment(ends, heights), stroke))
        x_label = f"{shorten(design.predictors[k], 18)}: {PART_NUMBERS[part]}"
        panels.append(Panel(title, x_label, name, marks, is_blank=not _varies(x[k], numbers[:, 1 + k])))
    return panels


def _varies(values: Floats, all_parts: Floats) -> bool:
    """Whether one part's numbers differ among the units by more than rounding."""
    return bool(np.ptp(values) > 256 * EPSILON * np.abs(all_parts).max())


def _lines(design: Design, rule: Rule) -> tuple[Floats, Floats]:
    """For each part, the constant and the predictors' slopes that give its predicted number."""
    count = len(design.predictors)
    means, spreads = from_pairs(rule.mean_slopes, count), from_pairs(rule.spread_slopes, count)
    constants = np.array([float(rule.intercept), 0, 0])
    if design.knots.size:
        ramps, ramp_means = design.ramps
        constants += part_numbers(ramps.shifted(ramp_means)) @ rule.spread_slopes[2 * count :]
    return constants, np.array([np.subtract(*means), np.add(*spreads), np.subtract(*spreads)])


def _titles(shares: Floats | None) -> list[str]:
    if shares is None:
        return [f"{part}s" for part in PARTS]
    return [f"{part}s: {share:.0%} of SE" for part, share in zip(PARTS, shares, strict=True)]


def _dots(part: str, x: Floats, y: Floats, design: Design) -> Mark:
    label = of_units(len(x), len(design.rows)) if len(x) < len(design.rows) and part == PARTS[0] else ""
    return Mark("dots", (x, y), Stroke(PART_COLOURS[part], "solid", 1), label)


def unit(fit: Fit, kind: str, name: str, table: Table, level: float | None) -> Panel:
    """One unit's observed and predicted "quantiles" or "histograms", with the scaled band if there are units enough."""
    predicted = fit.curve(name, table)
    histogram = table[name, fit.response] if fit.response in table.variables else None
    observed = histogram.quantile if histogram else None
    if kind == "histograms" and predicted.decreases():
        raise DataError(f"The prediction for {name!r} decreases, so it is no histogram. Plot its quantiles.")
    label = "extrapolated" if far_outside_warnings(fit, name, table) else "predicted"
    half_width, band_label = None, ""
    if level is not None:
        with suppress(DataError):
            half_width, band_label = scaled_half_width(fit, level), f"{100 * level:g}% band"

    if kind == "quantiles":
        marks = prediction(observed, predicted, half_width, label=label, band_label=band_label)
        return Panel(shorten(name), LEVEL, shorten(fit.response), [mark for mark in marks if mark.path is not NOTHING])

    curves = {} if observed is None else {"observed": (observed, OBSERVED)}
    panel = distributions(kind, shorten(name), fit.response, curves | {label: (predicted, FITTED)})
    if half_width is None:
        return panel
    # The band is for quantiles. A histogram can show it for just one of them, so it takes the median.
    low, high = predicted(0.5) + half_width(0.5) * np.array([-1, 1])
    top = max(mark.path[1].max() for mark in panel.marks)
    band = Mark("area", segment([low, low, high, high], [0, top, top, 0]), NEUTRAL, f"{band_label} of the median")
    return replace(panel, marks=[band, *panel.marks])


def prediction(
    observed: Piecewise | None,
    predicted: Piecewise | None,
    half_width: Piecewise | None,
    limits: Limits | None = None,
    *,
    label: str = "predicted",
    band_label: str,
) -> list[Mark]:
    """A unit's prediction band, observed curve and predicted curve. What is missing has the path NOTHING."""

    def clipped(curve: Piecewise) -> Piecewise:
        return curve if limits is None else curve.clipped(*checked_limits(limits))

    band = NOTHING
    if predicted is not None and half_width is not None:
        band = between(clipped(predicted - half_width), clipped(predicted + half_width))
    return [
        Mark("area", band, NEUTRAL, band_label),
        Mark("line", NOTHING if observed is None else light_path(observed), OBSERVED, "observed"),
        Mark("line", NOTHING if predicted is None else light_path(clipped(predicted)), FITTED, label),
    ]


def errors(fit: Fit, units: list[str] | None = None, table: Table | None = None) -> Panel:
    """The error functions of some units of the fitted table, or of another; by default, of all, with their mean."""
    table = fit.table if table is None else table
    rows = measurable_rows(fit.design, table)
    names = [table.units[row] for row in rows[some_of(len(rows))]] if units is None else units
    functions = [_error_function(fit, name, table) for name in names]
    marks = [Mark("line", segment([0, 1], [0, 0]), NEUTRAL._replace(line="dashed"))]
    if units is None:
        t = np.linspace(0, 1, 201)
        mean = np.mean([function(t) for function in functions], axis=0)
        thin = NEUTRAL._replace(width=min(1, 4 / len(names) ** 0.5))  # so that many lines do not merge
        marks.append(Mark("line", joined([*map(light_path, functions)]), thin, of_units(len(names), len(rows))))
        marks.append(Mark("line", (t, mean), OBSERVED, "their mean"))
    else:
        marks += [Mark("line", light_path(each), None, name) for name, each in zip(names, functions, strict=True)]
    return Panel("errors", LEVEL, f"{shorten(fit.response, 18)}: observed − predicted", marks)


def _error_function(fit: Fit, name: str, table: Table) -> Piecewise:
    if table is fit.table:
        return fit.error_function(name)
    require_cells(table, name, [fit.response])
    return table[fit.response].quantiles(np.array([table.row_of(name)])).take(0) - fit.curve(name, table).solid()


def coefficients(fit: Fit, level: float | None, resamples: int = 1000) -> list[Panel]:
    """Each of Fréchet regression's coefficients as a function of t, with the bootstrap's band at any `level`."""
    fit = frechet_fit(fit)
    panels, zero = [], Mark("line", segment([0, 1], [0, 0]), NEUTRAL)
    bands = [list[Mark]() for _ in fit.labels]
    if level is not None and len(fit.units) > 1:
        lower, upper = coefficient_bands(fit, level, resamples)
        for i, band in enumerate(bands):
            (t, low), (back_t, high) = light_path(lower.take(i)), light_path(upper.take(i))
            path = segment([*t, *back_t[::-1]], [*low, *high[::-1]])
            band.append(Mark("area", path, NEUTRAL, f"{100 * level:g}% bootstrap band"))
    for i, (label, band) in enumerate(zip(fit.labels, bands, strict=True)):
        curve = Mark("line", light_path(fit.functions.take(i)), BEST._replace(line="solid", width=2))
        marks = [*band, zero, curve] if label.predictor else [*band, curve]
        panels.append(Panel(shorten(label.name, 28), LEVEL, "b(t)", marks))
    return panels
