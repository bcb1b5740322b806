"""DSD against its rivals, and all of them against the baseline."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from itertools import cycle

import ipywidgets as w
import numpy as np
import pandas as pd

from ...histograms.piecewise import Piecewise
from ...inference.resampling import comparison
from ...models.base import Fit
from ...models.design import Design
from ...models.fitting import MODELS
from ...state import Snapshot, State
from ...text import as_html, counted, html_table, number, shorten
from ..charts import shapes
from ..charts.chart import level_chart
from ..charts.pens import BEST, MIRROR, NEUTRAL, OBSERVED, Pen
from ..look import bar, paragraph, styled, term
from ..parts import classed, columns, html, row
from ..workbench.toolbar import UnitPicker
from .base import JudgingView, light_path

# The models take these in turn. DSD is first, and keeps the best fit's pen.
_PALETTE = [
    BEST,
    Pen("#d55e00", "solid", 1.5),
    Pen(MIRROR.colour, "dash_dotted", 2),
    Pen("#56b4e9", "solid", 1.5),
    Pen("#a89500", "dash_dotted", 2),
    Pen("#8b6fd6", "dashed", 2),
]
_BASELINE, _BASELINE_PEN = "baseline", Pen(NEUTRAL.colour, "dashed", 2)
_HEADINGS = {
    "omega": "Ω",
    "rmse_l": "RMSE_L",
    "rmse_u": "RMSE_U",
    "rmse_m": "RMSE_M",
    "pseudo_r2": "pseudo-R²",
    "loo_rmse_m": "leave-one-out",
}
_HIGHER_IS_BETTER = ("omega", "pseudo_r2")


@dataclass(frozen=True)
class _Results:
    fits: list[Fit]
    measures: pd.DataFrame  # a row for each model, then the baseline's
    barycentre: shapes.Path


def _compare(design: Design) -> _Results:
    fits = [kind(design) for kind in MODELS.values()]
    measures, units, sst = comparison(fits), len(design.rows), design.sums.sst
    measures["omega"] = [1 - fit.se / sst if sst else np.nan for fit in fits]
    rmse = math.sqrt(design.baseline_se / units)
    baseline = {
        "omega": design.baseline_omega,
        "rmse_m": rmse,
        "pseudo_r2": 0 if design.baseline_se else None,
        # A unit is m / (m − 1) times as far from the others' barycentre as from that of all m.
        "loo_rmse_m": rmse * units / (units - 1) if units > 1 else None,
    }
    measures.loc[_BASELINE] = pd.Series(baseline, dtype=float)
    return _Results(fits, measures, light_path(design.pooled.response_shape.shifted(design.sums.means[0])))


class ComparisonView(JudgingView):
    """Every model's prediction for the selected unit, and its errors over all units, beside the baseline's.

    The baseline uses no predictor: it gives every unit the response's barycentre. Slow work runs in the
    background, and can be cancelled.

    Parameters
    ----------
    state : State, optional
        By default, the hematocrit data.

    Examples
    --------
    >>> dsd.widgets.ComparisonView(dsd.State(dsd.datasets.weather()))
    ComparisonView()
    """

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._results: _Results | None = None
        self._pens = dict(zip(MODELS, cycle(_PALETTE), strict=False))
        self._chart = chart = level_chart("models", height=480)
        self._observed, self._baseline = chart.curve(Pen(OBSERVED.colour, width=3.5)), chart.curve(_BASELINE_PEN)
        self._curves = {model: chart.curve(pen) for model, pen in self._pens.items()}
        self._table = html("", "scroll", "comparison")
        self._start(
            row(self._adopt(UnitPicker(self.state)), self._background),
            self._actions.message,
            columns(classed(chart, "wide"), classed(w.VBox([self._table]), "wide")),
        )

    def _judge(self, snapshot: Snapshot) -> None:
        label, work = "Fitting the models, and leaving each unit out", partial(_compare, snapshot.design)
        self._background.start(label, work, self._show, loops=len(MODELS) + 2, meanwhile=self._clear)

    def _clear(self) -> None:
        self._results, self._table.value = None, ""

    def _show(self, results: _Results) -> None:
        self._results = results
        equations = "".join(
            f"<p><b>{fit.short_name}</b>&ensp;{as_html(shorten(fit.equation(), 300))}</p>" for fit in results.fits
        )
        self._table.value = (
            paragraph(_verdict(results.measures), "callout")
            + _table(results.measures, self._pens)
            + _cautions(results.fits)
            + f'<div class="dsd-muted">{equations}<p><b>Baseline</b>&ensp;Ŷ(t) = the average histogram</p></div>'
            + paragraph("Ω is shown as 1 − SE/SST, which it equals for DSD.", "muted")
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
        for model, pen in self._pens.items():
            self._curves[model].draw(shapes.graph(curves.get(model)))
            falls = styled("bad", " ✗ falls") if model in curves and curves[model].decreases() else ""
            keys += pen.key(_name(model) + falls)
        low, high = shapes.extent(snapshot.curves.observed, *curves.values())
        if results:
            _, values = results.barycentre
            low, high = min(low, values.min()), max(high, values.max())
        self._baseline.draw(results.barycentre if results else shapes.NOTHING)
        self._observed.draw(shapes.graph(snapshot.curves.observed))
        self._chart.title("", keys + _BASELINE_PEN.key(_name(_BASELINE)))
        self._chart.y.name(snapshot.response)
        self._chart.y.frame(low, high)


def _name(model: str) -> str:
    return "Baseline" if model == _BASELINE else MODELS[model].short_name


def _verdict(measures: pd.DataFrame) -> str:
    errors = measures["loo_rmse_m"]
    if errors.isna().any():
        return "With one unit there is none to leave out, so the models cannot be ranked."
    if errors[_BASELINE] <= errors.min() * (1 + 1e-6):
        return "No model predicts a left-out unit better than the baseline, which uses no predictor at all."
    better = errors[errors < errors["dsd"] * (1 - 1e-6)].sort_values()
    if better.empty:
        return "No model predicts a left-out unit better than DSD does here."
    gains = [f"{_name(model)} ({1 - error / errors['dsd']:.1%} less)" for model, error in better.items()]
    return f"DSD is not the best model here. The leave-one-out error is lower for {' and '.join(gains)}."


def _table(measures: pd.DataFrame, pens: dict[str, Pen]) -> str:
    rows, longest = [], measures["loo_rmse_m"].max()
    for model, values in measures.iterrows():
        cells = [_name(model)]
        for column in _HEADINGS:
            value = values[column]
            best = measures[column].max() if column in _HIGHER_IS_BETTER else measures[column].min()
            text = "–" if np.isnan(value) else number(value, 5 if abs(value) >= 1 else 4)
            cells.append(f"<b>{text}</b>" if value == best else text)
        share = values["loo_rmse_m"] / longest if longest > 0 else 0
        rows.append([*cells, f'<div style="width:4em">{bar((share, pens.get(model, _BASELINE_PEN)))}</div>'])
    return html_table(["", *map(term, _HEADINGS.values()), ""], rows)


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
