"""Predictions for the units that have no response."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import ipywidgets as w
import numpy as np

from ...errors import DataError
from ...histograms.piecewise import Piecewise
from ...inference.bands import scaled_half_width
from ...inference.forecast import band_sentence, forecast_cells
from ...models.base import Fit
from ...plots import fits
from ...plots.paths import NOTHING
from ...state import State
from ...text import as_html, distinct_labels, html_table
from ..building.background import Background
from ..building.html_fragments import STALE, paragraph, styled
from ..building.layout import classed, columns, html, row, show
from ..charts.chart import level_chart
from ..charts.line_styles import BEST, NEUTRAL, OBSERVED
from ..controls.pager import Pager
from ..view import FIT_TRAITS, StateView
from .prediction_controls import PredictionControls
from .scene import unit_label

_INTRO = (
    "A unit with no response takes no part in the fit, but gets a prediction. Add one here and drag its "
    "predictors into shape, or open a file of them. The downloads have the predicted bins and the band as CSV."
)


def _band(fit: Fit, level: float) -> tuple[Piecewise | None, str]:
    """The half-width, if there are units enough for one, and a sentence on it."""
    with suppress(DataError):
        return scaled_half_width(fit, level), band_sentence(fit, level)
    return None, band_sentence(fit, level)


class PredictView(StateView):
    """Add units that have predictors only to the `state`, and see what the fit predicts, with a prediction band.

    Predictions can be clipped to the response's limits. Those for predictors outside the fitted range are flagged.
    """

    _follows = FIT_TRAITS | {"problem", "table", "unit", "dragging", "band_level", "limits"}
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._name = w.Text(placeholder="new unit's name", layout={"width": "150px"})
        add = self._button("Add a unit to predict", self._add, "It starts with the selected unit's predictors")
        self._background = Background(self._actions)
        self._band_is_for: tuple[Fit, float] | None = None  # a fit and a level
        self._half_width: Piecewise | None = None
        self._pager, self._table = Pager(self._actions, 8, self._redraw), html("", "scroll", "predictions")
        self._sentence = html("", "band-sentence")
        self._chart = chart = level_chart("prediction", height=190)
        self._band = chart.regions([NEUTRAL], [0.25])
        self._observed, self._predicted = chart.curve(OBSERVED), chart.curve(BEST)
        words = w.VBox([self._sentence, self._background, self._table, self._pager])
        both = classed(columns(chart, words), "forecast")
        self._start(row(self._name, add, self._adopt(PredictionControls(self.state))), self._actions.message, both)

    def _add(self) -> None:
        state = self.state
        cells = {name: state.table[state.unit, name] for name in state.predictors}
        state.add_unit(self._name.value.strip() or None, cells)
        self._name.value = ""

    def _draw(self, changed: set[str]) -> None:
        snapshot = self.state.snapshot
        fit, level = snapshot.fit, snapshot.band_level
        self._draw_table()
        show(self._chart, fit is not None)
        is_band_out_of_date = self._band_is_for != (fit, level)
        if fit is None or (snapshot.dragging and is_band_out_of_date):
            self._background.stop()
            self._band_is_for = None
            self._clear_band()
        elif is_band_out_of_date:
            self._band_is_for = fit, level
            work = partial(_band, fit, level)
            self._background.start("Finding the band", work, self._show_band, loops=2, meanwhile=self._clear_band)
        self._draw_unit()

    def _clear_band(self) -> None:
        self._half_width, self._sentence.value = None, ""

    def _show_band(self, band: tuple[Piecewise | None, str]) -> None:
        self._half_width, sentence = band
        self._sentence.value = paragraph(sentence)
        self._draw_unit()

    def _draw_table(self) -> None:
        snapshot = self.state.snapshot
        table, fit = snapshot.table, snapshot.fit
        new = np.flatnonzero(table[snapshot.response].counts == 0)
        page = [table.units[row] for row in new[self._pager.items(len(new))]]
        if fit is None or not page:
            advice = paragraph("Press Fit to predict.") if fit is None else ""
            self._table.value = paragraph(_INTRO, "muted") + advice
            return
        header, cells = forecast_cells(fit, table.select(page, fit.predictors), snapshot.limits)
        rows = []
        for name, (_, *values, caution) in zip(distinct_labels(page, 18), cells, strict=True):
            rows.append([as_html(name), *map(as_html, values)])
            if caution:  # on a row of its own, so that it is in sight however narrow the panel is
                rows.append([styled("bad", f"⚠ {as_html(name)}: {as_html(caution)}")])
        stale = STALE if snapshot.fit_is_stale else ""
        self._table.value = stale + html_table([as_html(name) for name in header[:-1]], rows)

    def _draw_unit(self) -> None:
        snapshot, chart = self.state.snapshot, self._chart
        if snapshot.fit is None:
            return
        one = snapshot.table.select([snapshot.unit], snapshot.fit.predictors)
        (histogram,), _ = snapshot.fit.predict_with_notes(one)
        band, observed, predicted = marks = fits.prediction(
            snapshot.curves.observed,
            None if histogram is None else histogram.quantile,
            self._half_width,
            snapshot.limits,
            band_label=f"{100 * snapshot.band_level:g}% prediction band",
        )
        self._band.draw(band.path)
        self._observed.draw(observed.path)
        self._predicted.draw(predicted.path)
        heights = [mark.path[1] for mark in marks if mark.path is not NOTHING] or [np.array([0.0, 1.0])]
        chart.y.frame(min(map(np.min, heights)), max(map(np.max, heights)))
        chart.y.name(snapshot.response)

        legend = [
            (observed, OBSERVED.key(observed.label)),
            (predicted, BEST.key(predicted.label)),
            (band, NEUTRAL.point_key("▇", band.label)),
        ]
        keys = "".join(key for mark, key in legend if mark.path is not NOTHING)
        if snapshot.fit.extrapolated(one):
            keys += styled("bad", " ⚠ extrapolated")
        chart.title(as_html(unit_label(snapshot, 16)), keys)
