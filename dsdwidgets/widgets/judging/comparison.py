"""DSD against its rivals, and all of them against the baseline."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from itertools import cycle

import ipywidgets as w
import numpy as np
import pandas as pd

from ...histograms.arrays import Floats
from ...histograms.piecewise import Piecewise
from ...inference.comparison import comparison, left_out_baseline_se
from ...inference.groupings import group_numbers
from ...models.base import Fit, Groups
from ...models.design import Design
from ...models.fitting import MODELS
from ...models.parts import PARTS
from ...palette import PART_COLOURS
from ...plots import paths, saved_pictures
from ...state import Snapshot, State
from ...text import as_html, counted, html_table, number, shorten
from ..building.html_fragments import paragraph, styled, term
from ..building.layout import classed, columns, html, row
from ..charts.chart import level_chart
from ..charts.line_styles import BEST, MIRROR, NEUTRAL, OBSERVED, LineStyle
from ..notebook.pictures import Subject
from ..workbench.views import UnitPicker
from .base import GroupsMenu, JudgingView

# A line style for each model, in the order of MODELS. DSD is first, and is drawn as the best fit is elsewhere.
_PALETTE = [
    BEST,
    LineStyle("#d55e00", "solid", 1.5),
    LineStyle(MIRROR.colour, "dash_dotted", 2),
    LineStyle("#2b9cd8", "solid", 1.5),
    LineStyle("#9c8a00", "dash_dotted", 2),
    LineStyle("#8b6fd6", "dashed", 2),
]
_BASELINE, _BASELINE_STYLE = "baseline", LineStyle(NEUTRAL.colour, "dashed", 2)
_HEADINGS = {
    "omega": "Ω",
    "rmse_l": "RMSE_L",
    "rmse_u": "RMSE_U",
    "rmse_m": "RMSE_M",
    "pseudo_r2": "pseudo-R²",
    "loo_rmse_m": "leave-one-out",
}
_CLOSE = 1.1  # × the least error
_LONGEST_BAR = 1.3  # × the baseline's
_DSD_LIMITS = {
    "centre": "whose slope DSD shares with the lean, and bounds by the width's",
    "width": "which DSD must make from the predictors' widths alone",
    "lean": "to which DSD must give the centre's slope",
}
_HIGHER_IS_BETTER = ("omega", "pseudo_r2")


@dataclass(frozen=True)
class _Results:
    fits: list[Fit]
    measures: pd.DataFrame  # a row for each model, then the baseline's
    barycentre: paths.Path
    ratios: dict[str, Floats]  # each model's loo_ratio, split into its three parts; none where it is undefined
    noun: str  # what is left out


def _compare(design: Design, groups: Groups | None) -> _Results:
    fits = [kind(design) for kind in MODELS.values()]
    members, units, sst = group_numbers(fits[0], groups), len(design.rows), design.sums.sst
    measures = comparison(fits, members)
    baseline_loo_se = left_out_baseline_se(design, members)
    measures["omega"] = [1 - fit.se / sst if sst else np.nan for fit in fits]
    rmse = math.sqrt(design.baseline_se / units)
    baseline = {
        "omega": design.baseline_omega,
        "rmse_m": rmse,
        "pseudo_r2": 0 if design.baseline_se else None,
        "loo_rmse_m": math.sqrt(baseline_loo_se / units) if units > 1 else None,
    }
    measures.loc[_BASELINE] = pd.Series(baseline, dtype=float)
    barycentre = paths.light_path(design.pooled.response_shape.shifted(design.sums.means[0]))
    ratios = {fit.model: fit.split_errors(members).sum(1) / baseline_loo_se for fit in fits if baseline_loo_se}
    return _Results(fits, measures, barycentre, ratios, "unit" if groups is None else "group")


class ComparisonView(JudgingView):
    """How well each model predicts the `state`'s units when they are left out, and in which part it errs.

    The baseline uses no predictor: it gives every unit the response's barycentre. Slow work runs in the
    background, and can be cancelled.
    """

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._results: _Results | None = None
        self.pictured: Subject | None = None
        self._line_styles = dict(zip(MODELS, cycle(_PALETTE), strict=False))
        self._chart = chart = level_chart("models", height=480)
        self._observed = chart.curve(LineStyle(OBSERVED.colour, width=3.5))
        self._baseline = chart.curve(_BASELINE_STYLE)
        self._curves = {model: chart.curve(line_style) for model, line_style in self._line_styles.items()}
        self._table = html("", "scroll", "comparison")
        self._start(
            row(self._adopt(UnitPicker(self.state)), self._adopt(GroupsMenu(self.state)), self._background),
            self._actions.message,
            columns(classed(w.VBox([self._table]), "wide"), classed(chart, "wide")),
        )

    def _judge(self, snapshot: Snapshot) -> None:
        label, work = "Fitting the models, and leaving units out", partial(_compare, snapshot.design, snapshot.groups)
        self._background.start(label, work, self._show, loops=3 * len(MODELS), meanwhile=self._clear)

    def _clear(self) -> None:
        self._results, self.pictured, self._table.value = None, None, ""

    def _show(self, results: _Results) -> None:
        self._results = results
        ratios = {_name(model): parts for model, parts in results.ratios.items()}
        self.pictured = (saved_pictures.rivals, ratios) if ratios else None
        equations = "".join(
            f"<p><b>{fit.short_name}</b>&ensp;{as_html(shorten(fit.equation(), 300))}</p>" for fit in results.fits
        )
        self._table.value = (
            _ratio_chart(results)
            + paragraph(_verdict(results), "callout")
            + _table(results.measures)
            + _cautions(results.fits)
            + f'<details class="dsd-muted"><summary>The equations</summary>{equations}'
            + "<p><b>Baseline</b>&ensp;Ŷ(t) = the average histogram</p>"
            + "<p>Ω is shown as 1 − SE/SST, which it equals for DSD.</p></details>"
        )
        self._draw_unit()

    def _draw_unit(self) -> None:
        if not self._is_current:
            return
        snapshot, results = self.state.snapshot, self._results
        curves: dict[str, Piecewise] = {}
        if results and all(snapshot.table[snapshot.unit, name] is not None for name in snapshot.predictors):
            curves = {fit.model: fit.curve(snapshot.unit, snapshot.table) for fit in results.fits}
        keys = OBSERVED.key("observed")
        for model, line_style in self._line_styles.items():
            self._curves[model].draw(paths.graph(curves.get(model)))
            falls = styled("bad", " ✗ falls") if model in curves and curves[model].decreases() else ""
            keys += line_style.key(_name(model) + falls)
        low, high = paths.extent(snapshot.curves.observed, *curves.values())
        if results:
            _, values = results.barycentre
            low, high = min(low, values.min()), max(high, values.max())
        self._baseline.draw(results.barycentre if results else paths.NOTHING)
        self._observed.draw(paths.graph(snapshot.curves.observed))
        self._chart.title("", keys + _BASELINE_STYLE.key(_name(_BASELINE)))
        self._chart.y.name(snapshot.response)
        self._chart.y.frame(low, high)


def _name(model: str) -> str:
    return "Baseline" if model == _BASELINE else MODELS[model].short_name


def _ratio_chart(results: _Results) -> str:
    """A bar for each model, best first, in the colours of the three parts."""
    if not results.ratios:
        return ""
    rows = []
    for model, parts in sorted(results.ratios.items(), key=lambda each: each[1].sum()):
        shares = parts / max(parts.sum(), _LONGEST_BAR)
        fills = "".join(
            f'<i style="width:{share:.1%};background:{PART_COLOURS[part]}" title="{part} {value:.2f}"></i>'
            for part, share, value in zip(PARTS, shares, parts, strict=True)
        )
        cut = " dsd-cut" if parts.sum() > _LONGEST_BAR else ""
        bar = f'<span class="dsd-ratio{cut}">{fills}<u style="left:{1 / _LONGEST_BAR:.1%}"></u></span>'
        rows.append(f"<span>{_name(model)}</span><b>{number(parts.sum(), 2 if parts.sum() < 1 else 3)}</b>{bar}")
    keys = "&ensp;".join(f'<span style="color:{colour}">■</span>&nbsp;{part}' for part, colour in PART_COLOURS.items())
    return (
        f"<div><b>Error on a left-out {results.noun}</b>, where using no predictor is 1&emsp;{keys}</div>"
        f'<div class="dsd-ratios">{"".join(rows)}</div>'
    )


def _verdict(results: _Results) -> str:
    if not results.ratios:
        return "The models cannot be ranked, because that takes units whose responses differ."
    totals = {model: parts.sum() for model, parts in results.ratios.items()}
    best = min(totals, key=totals.__getitem__)
    if totals[best] >= 1 - 1e-6:
        return f"No model predicts a left-out {results.noun} better than the baseline, which uses no predictor at all."
    if totals["dsd"] <= totals[best] * (1 + 1e-6) + 1e-12:
        return f"No model predicts a left-out {results.noun} better than DSD does here."
    if totals["dsd"] < _CLOSE * totals[best]:
        excess = max(totals["dsd"] / totals[best] - 1, 0.01)
        return f"DSD is within {excess:.0%} of the best, {_name(best)}: too close to choose."
    gains = results.ratios["dsd"] - results.ratios[best]
    part = PARTS[gains.argmax()]
    return (
        f"DSD is not the best model here. {_name(best)} has {1 - totals[best] / totals['dsd']:.0%} less error, and "
        f"gains most in the {part}, {_DSD_LIMITS[part]}."
    )


def _table(measures: pd.DataFrame) -> str:
    rows = []
    for model, values in measures.iterrows():
        cells = [_name(model)]
        for column in _HEADINGS:
            value = values[column]
            best = measures[column].max() if column in _HIGHER_IS_BETTER else measures[column].min()
            text = "–" if np.isnan(value) else number(value, 5 if abs(value) >= 1 else 4)
            cells.append(f"<b>{text}</b>" if value == best else text)
        rows.append(cells)
    return html_table(["", *map(term, _HEADINGS.values())], rows)


def _cautions(fits: list[Fit]) -> str:
    cautions = []
    no_better = [fit.short_name for fit in fits if not fit.beats_baseline]
    if no_better:
        cautions.append(f"✗ No better than the baseline, even on the fitted units: {', '.join(no_better)}.")
    for fit in fits:
        if fit.decreasing:
            units = counted(len(fit.decreasing), "unit")
            cautions.append(f"✗ {fit.short_name}'s prediction falls, and so is no histogram, for {units}.")
    return "".join(paragraph(caution, "bad") for caution in cautions)
