"""How far could the coefficients move? The bootstrap, over units or whole groups of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np
import pandas as pd

from ...inference.resampling import OFTEN_AT_BOUND, Bootstrap, bootstrap, leave_one_out
from ...models.base import Fit
from ...palette import PART_COLOURS
from ...plots import paths
from ...state import Snapshot, State
from ...text import as_html, coefficient, distinct_labels, html_table, number, on_scale, shorten
from ..building.html_fragments import paragraph, styled, term
from ..building.layout import html, row
from ..charts.chart import level_chart
from ..charts.line_styles import BEST, OBSERVED, LineStyle
from ..workbench.views import UnitPicker
from .base import JudgingView

_MOST_INFLUENTIAL = 3
_MOST_IN_ONE_TABLE = 2  # predictors
_NUMBERS = ["value", "lower", "upper"]
_FITTED = LineStyle(BEST.colour, width=1.5)


@dataclass(frozen=True)
class _Results:
    fit: Fit
    groups: Mapping[str, Any] | None  # each unit's label
    bootstrap: Bootstrap
    left_out: pd.DataFrame


def _resample(fit: Fit, resamples: int, seed: int, groups: Mapping[str, Any] | None) -> _Results:
    resampled = bootstrap(fit, resamples, seed=seed, groups=groups)
    return _Results(fit, groups, resampled, leave_one_out(fit, groups=groups))


class IntervalsPanel(JudgingView):
    """Bootstrap intervals, the band of the selected unit's fitted curve, and what leaving units out does."""

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._results: _Results | None = None
        self._resamples = w.Dropdown(description="Resamples", options=[200, 1000, 5000], value=1000)
        self._seed = w.BoundedIntText(0, min=0, max=10**9, description="Seed", layout={"width": "100px"})
        for control in (self._resamples, self._seed):
            self._on(control, lambda _: self._resample())
        self._level = w.Dropdown(description="Level", options=[("80%", 0.8), ("95%", 0.95), ("99%", 0.99)], value=0.95)
        self._on(self._level, lambda _: self._show(self._results))
        self._chart = chart = level_chart("band", height=175)
        self._band = chart.regions([BEST], [0.35])
        self._observed, self._fitted = chart.curve(OBSERVED), chart.curve(_FITTED)
        self._above_band = html("", "scroll", "intervals")
        self._below_band = html("", "scroll", "more-intervals")
        self._start(
            html("2. How far could the fit move?", "question"),
            row(self._level, self._resamples, self._seed),
            self._background,
            self._actions.message,
            self._above_band,
            chart,
            self._adopt(UnitPicker(self.state)),
            self._below_band,
        )

    def _judge(self, snapshot: Snapshot) -> None:
        self._resample()

    def _resample(self) -> None:
        now = self.state.snapshot
        work = partial(_resample, now.optimum, self._resamples.value, self._seed.value, now.groups)
        self._background.start("Resampling", work, self._show, loops=2, meanwhile=partial(self._show, None))

    def _show(self, results: _Results | None) -> None:
        self._results = results
        above, below = ("", "") if results is None else _tables_and_notes(results, self._level.value)
        self._above_band.value, self._below_band.value = above, below
        self._draw_unit()

    def _draw_unit(self) -> None:
        if not self._is_current:
            return
        snapshot, chart = self.state.snapshot, self._chart
        observed, fitted, band = snapshot.curves.observed, None, paths.NOTHING
        if all(snapshot.table[snapshot.unit, name] is not None for name in snapshot.predictors):
            fitted = snapshot.optimum.curve(snapshot.unit, snapshot.table)
        low, high = paths.extent(observed, fitted)
        if fitted is not None and self._results is not None:
            # The curve may jump where two bins meet, so the band is also found just before and after those levels.
            cuts = fitted.levels[:200]
            t = np.unique(np.concatenate([np.linspace(0, 1, 101), cuts - 1e-9, cuts + 1e-9]).clip(0, 1))
            lower, upper = self._results.bootstrap.band(snapshot.unit, t, self._level.value)
            band = np.concatenate([t, np.flip(t)]), np.concatenate([lower, np.flip(upper)])
            low, high = min(low, lower.min()), max(high, upper.max())
        self._band.draw(band)
        self._observed.draw(paths.graph(observed))
        self._fitted.draw(paths.graph(fitted))
        chart.y.frame(low, high)
        chart.y.name(snapshot.response)
        chart.title("", OBSERVED.key("observed") + BEST.point_key("▇", f"{self._level.label} band of the fitted curve"))


def _tables_and_notes(results: _Results, level: float) -> tuple[str, str]:
    """The HTML that goes above the band, and that which goes below it."""
    resampled, header = results.bootstrap, ["", "estimate", "from", "to", "at 0"]
    slopes = _slope_rows(resampled.intervals(level, of="slopes"))
    coefficients = _coefficient_rows(results.fit, resampled.intervals(level))
    general_caution, *cautions = resampled.cautions()
    notes = paragraph(general_caution, "muted") + (paragraph(" ".join(cautions), "bad") if cautions else "")
    if len(results.fit.predictors) <= _MOST_IN_ONE_TABLE:
        return html_table(header, slopes + coefficients) + notes + _leaving_out(results), ""
    # One long table would push the band off the screen. The slopes are what should be read first.
    return html_table([*header[:-1], ""], slopes), notes + _leaving_out(results) + html_table(header, coefficients)


def _slope_rows(intervals: pd.DataFrame) -> list[list[str]]:
    rows = []
    intervals = intervals.assign(part=["centre", "width"] * (len(intervals) // 2)).dropna()  # a number has no width
    for name, each in intervals.iterrows():
        # A predictor's two slopes share a scale, with 0 in the middle.
        reach = intervals.loc[intervals["predictor"] == each["predictor"], _NUMBERS].abs().to_numpy().max() or 1
        value, lower, upper = (1 + each[_NUMBERS] / reach) / 2
        colour = PART_COLOURS[each["part"]]
        span = f'<i style="left:{lower:.1%};width:{upper - lower:.1%};background:{colour}"></i>'
        track = f'<div class="dsd-interval">{span}<b style="left:{value:.1%}"></b></div>'
        rows.append([_heading(f"<b>{name}</b>", each["predictor"]), *map(coefficient, each[_NUMBERS]), track])
    return rows


def _coefficient_rows(fit: Fit, intervals: pd.DataFrame) -> list[list[str]]:
    rows = []
    for name, each in intervals.iterrows():
        if np.isnan(each["at_bound"]):
            cells = [*(on_scale(value, fit.design.sums.spread) for value in each[_NUMBERS]), ""]
        else:
            is_unreliable = each["at_bound"] > OFTEN_AT_BOUND and each["predictor"] not in fit.design.plain_predictors
            at_zero = styled("bad" if is_unreliable else "plain", f"{each['at_bound']:.0%}")
            cells = [*map(coefficient, each[_NUMBERS]), at_zero]
        rows.append([_heading(term(name), each["predictor"]), *cells])
    return rows


def _heading(name: str, predictor: str) -> str:
    return f"{name} {styled('muted', as_html(shorten(predictor)))}"


def _leaving_out(results: _Results) -> str:
    left_out, noun = results.left_out, "unit" if results.groups is None else "group"
    names = [unit if results.groups is None else str(results.groups[unit]) for unit in results.fit.units]
    influence = left_out["influence"].groupby(np.array(names), sort=False).first().nlargest(_MOST_INFLUENTIAL)
    labels = distinct_labels(list(influence.index), 40)
    most = [f"{as_html(label)} ({share:.1%})" for label, share in zip(labels, influence, strict=True)]
    left_out_rmse = number(np.sqrt(left_out["loo_se"].mean()))
    return (
        f"<p>{term('RMSE_M')} is {number(results.fit.rmse_m)}, or {left_out_rmse} with each {noun} left out. "
        f"The {noun}s of most {term('influence')}: {', '.join(most)}.</p>"
    )
