"""DSD against its rivals."""

import ipywidgets as w
import numpy as np
import pandas as pd

from ...models.base import Fit
from ...models.fitting import MODELS
from ...models.resampling import comparison
from ...state import State
from ...text import as_html, counted, html_table, number, shorten
from ..charts import shapes
from ..charts.chart import level_chart
from ..charts.pens import BEST, MIRROR, NEUTRAL, OBSERVED, Pen
from ..look import bar, paragraph, styled, term
from ..parts import classed, columns, html, row, show
from ..view import StateView
from ..workbench.toolbar import UnitPicker

MODEL_LOOKS = {
    "dsd": ("DSD", BEST),
    "billard-diday": ("Billard–Diday", Pen("#d55e00", "solid", 1.5)),
    "verde-irpino": ("Verde–Irpino", Pen(MIRROR.colour, "dash_dotted", 2)),
    "classical": ("Classical", Pen(NEUTRAL.colour, "dashed", 1.5)),
    "quantile-intercept": ("Quantile intercept", Pen("#a89500", "dash_dotted", 2)),
}
_COLUMNS = {
    "rmse_l": "RMSE_L",
    "rmse_u": "RMSE_U",
    "rmse_m": "RMSE_M",
    "pseudo_r2": "pseudo-R²",
    "loo_rmse_m": "leave-one-out",
}
_INSTANT_UNITS = 500  # more take seconds, so they wait for the button


class ComparisonView(StateView):
    """The five models' predictions for the selected unit, and their errors over all units."""

    _follows = frozenset({"problem", "table", "unit"})
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._fits: list[Fit] = []
        self._chart = chart = level_chart("models", height=480)
        self._observed = chart.curve(Pen(OBSERVED.colour, width=3.5))
        self._curves = {model: chart.curve(pen) for model, (_, pen) in MODEL_LOOKS.items()}
        self._table = html("", "scroll", "comparison")
        self._go = self._button(
            "Compare the models", self._compare, "Fit all five, and leave each unit out in turn", "primary"
        )
        picker = self._adopt(UnitPicker(self.state))
        self._start(row(picker, self._go), columns(classed(chart, "wide"), classed(w.VBox([self._table]), "wide")))

    def _draw(self, changed: set[str]) -> None:
        if "table" in changed:
            self._fits, self._table.value = [], ""
            show(self._go, True)
        if not self._fits and len(self.state.table) <= _INSTANT_UNITS:
            self._compare()
        else:
            self._draw_unit()

    def _compare(self) -> None:
        if len(self.state.table) > _INSTANT_UNITS:
            self._table.value = paragraph("Fitting the five models, and leaving each unit out in turn…", "muted")
        fits = [kind(self.state.snapshot.design) for kind in MODELS.values()]
        results = comparison(fits)
        equations = "".join(
            f"<p><b>{MODEL_LOOKS[fit.model][0]}</b>&ensp;{as_html(shorten(fit.equation(), 300))}</p>" for fit in fits
        )
        self._table.value = (
            paragraph(_verdict(results), "callout")
            + _table(results)
            + _flags(results)
            + f'<div class="dsd-muted">{equations}</div>'
        )
        self._fits = fits
        show(self._go, False)
        self._draw_unit()

    def _draw_unit(self) -> None:
        state = self.state
        predictable = all(state.table[state.unit, name] for name in state.predictors)
        curves = {fit.model: fit.curve(state.unit, state.table) for fit in self._fits if predictable}
        keys = OBSERVED.key("observed")
        for model, (name, pen) in MODEL_LOOKS.items():
            self._curves[model].draw(shapes.graph(curves.get(model)))
            keys += pen.key(name + styled("bad", " ✗ falls") * bool(model in curves and curves[model].decreases()))
        self._observed.draw(shapes.graph(state.snapshot.curves.observed))
        self._chart.title("", keys)
        self._chart.y.name(state.response)
        self._chart.y.frame(*shapes.extent(state.snapshot.curves.observed, *curves.values()))


def _verdict(results: pd.DataFrame) -> str:
    errors = results["loo_rmse_m"]
    if errors.isna().any():
        return "With one unit there is none to leave out, so the models cannot be ranked."
    better = errors[errors < errors["dsd"] * (1 - 1e-6)].sort_values()
    if better.empty:
        return "No model predicts a left-out unit better than DSD does here."
    gains = [
        f"{MODEL_LOOKS[model][0]} ({100 * (1 - error / errors['dsd']):.1f}% less)" for model, error in better.items()
    ]
    return f"DSD is not the best model here. The leave-one-out error is lower for {' and '.join(gains)}."


def _table(results: pd.DataFrame) -> str:
    rows, longest = [], results["loo_rmse_m"].max()
    for model, values in results.iterrows():
        name, pen = MODEL_LOOKS[model]
        cells = [name]
        for column in _COLUMNS:
            best = results[column].max() if column == "pseudo_r2" else results[column].min()
            text = "undefined" if np.isnan(values[column]) else number(values[column], 5 if values[column] >= 1 else 4)
            cells.append(f"<b>{text}</b>" if values[column] == best else text)
        share = values["loo_rmse_m"] / longest if longest > 0 else 0
        rows.append([*cells, f'<div style="width:80px">{bar((share, pen))}</div>'])
    return html_table(["", *map(term, _COLUMNS.values()), ""], rows)


def _flags(results: pd.DataFrame) -> str:
    falling = results["decreasing"][results["decreasing"] > 0]
    return "".join(
        paragraph(
            f"✗ {MODEL_LOOKS[model][0]}'s prediction falls, and so is no histogram, for {counted(count, 'unit')}.",
            "bad",
        )
        for model, count in falling.items()
    )
