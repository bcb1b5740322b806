"""How sure the fit is: the bootstrap, and leaving units out."""

from functools import partial

import ipywidgets as w
import numpy as np
import pandas as pd

from ...models.base import Fit
from ...models.guessing import Guess
from ...models.resampling import Bootstrap, bootstrap, leave_one_out
from ...state import State
from ...text import as_html, coefficient, html_table, number, on_scale, shorten
from ..charts import shapes
from ..charts.chart import level_chart
from ..charts.pens import BEST, NEUTRAL, OBSERVED
from ..look import bar, paragraph, styled, term
from ..parts import classed, columns, html, row
from ..view import StateView
from ..workbench.toolbar import UnitPicker

_OFTEN, _LISTED = 0.025, 10


class UncertaintyView(StateView):
    """Bootstrap intervals, a band on the selected unit's prediction, and the most influential units."""

    _follows = frozenset({"problem", "table", "unit"})
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._resamples = w.Dropdown(description="Resamples", options=[200, 1000, 5000], value=1000)
        self._seed = w.BoundedIntText(0, min=0, max=10**9, description="Seed", layout={"width": "120px"})
        self._level = w.Dropdown(description="Level", options=[("80%", 0.8), ("95%", 0.95), ("99%", 0.99)], value=0.95)
        controls = [
            self._on(each, lambda _: self._draw({"table"})) for each in (self._resamples, self._seed, self._level)
        ]
        self._chart = chart = level_chart("band", height=480)
        self._band, self._observed, self._best = (
            chart.regions([BEST], [0.25]),
            chart.curve(OBSERVED),
            chart.curve(BEST),
        )
        self._intervals, self._influence = html("", "scroll", "intervals"), html("", "scroll", "influence")
        self._bootstrap: Bootstrap | None = None
        picker = self._adopt(UnitPicker(self.state))
        self._start(
            row(picker, *controls),
            self._actions.message,
            columns(classed(chart, "wide"), self._intervals, self._influence),
        )

    def _draw(self, changed: set[str]) -> None:
        state, fit = self.state, self.state.snapshot.optimum
        if "table" in changed:
            self._say("")
            self._bootstrap, self._intervals.value, self._influence.value = None, "", ""
            with self._actions.reporting():
                self._bootstrap = bootstrap(fit, self._resamples.value, seed=self._seed.value)
                self._intervals.value = _intervals(fit, self._bootstrap.intervals(self._level.value))
                self._influence.value = _influence(fit, leave_one_out(fit))
        best, band = state.snapshot.curves.predicted(Guess.of(fit)), shapes.NOTHING
        low, high = shapes.extent(state.snapshot.curves.observed, best)
        if best is not None and self._bootstrap is not None:
            t = np.unique(
                np.concatenate([np.linspace(0, 1, 101), best.levels[:200] - 1e-9, best.levels[:200] + 1e-9]).clip(0, 1)
            )
            lower, upper = self._bootstrap.band(state.unit, t, self._level.value)
            band = np.concatenate([t, t[::-1]]), np.concatenate([lower, upper[::-1]])
            low, high = min(low, lower.min()), max(high, upper.max())
        self._band.draw(band)
        self._observed.draw(shapes.graph(state.snapshot.curves.observed))
        self._best.draw(shapes.graph(best))
        self._chart.y.frame(low, high)
        self._chart.y.name(state.response)
        self._chart.title(
            "Prediction", OBSERVED.key("observed") + BEST.key(f"best fit, with its {self._level.label} band")
        )


def _intervals(fit: Fit, intervals: pd.DataFrame) -> str:
    rows = []
    for name, each in intervals.iterrows():
        unbounded = np.isnan(each["at_bound"])
        shown = partial(on_scale, spread=fit.design.sums.spread) if unbounded else coefficient
        share = "–" if unbounded else styled("bad" if each["at_bound"] > _OFTEN else "plain", f"{each['at_bound']:.1%}")
        rows.append(
            [
                f"{term(name)} {styled('muted', as_html(shorten(each['predictor'], 11)))}",
                *map(shown, each[["value", "lower", "upper"]]),
                share,
            ]
        )
    often = ", ".join(intervals.index[intervals["at_bound"] > _OFTEN])
    caution = "Bootstrap intervals are unreliable for a coefficient at or near its bound"
    note = (
        paragraph(f"{caution}, as here for {often}.", "bad")
        if often
        else paragraph(f"{caution}. None is, here.", "muted")
    )
    band = paragraph(
        "The band shows how far the fitted curve could move. It is not the scatter of single units about it.", "muted"
    )
    return "<p><b>Bootstrap over units</b></p>" + html_table(["", "estimate", "from", "to", "at 0"], rows) + note + band


def _influence(fit: Fit, left_out: pd.DataFrame) -> str:
    top = left_out.nlargest(_LISTED, "influence")
    rows = [
        [
            as_html(shorten(unit, 14)),
            *(number(value, 3) for value in each[["se", "loo_se"]]),
            f"{each['influence']:.2%}",
            f'<div style="width:44px">{bar((each["influence"] / (top["influence"].max() or 1), NEUTRAL))}</div>',
        ]
        for unit, each in top.iterrows()
    ]
    table = html_table(["unit", term("SE"), "left out", term("influence"), ""], rows)
    unseen = number(np.sqrt(left_out["loo_se"].mean()))
    overall = f"{term('RMSE_M')} is {number(fit.rmse_m)}; {term('leave-one-out')}, {unseen}."
    return f"<p><b>The most influential units</b></p>{table}<p>{overall}</p>"
