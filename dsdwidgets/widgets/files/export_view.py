"""Downloads: the whole work, the data, and the fit's results."""

import base64
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from html import escape

import ipywidgets as w

from ...errors import DataError
from ...histograms.table import Table
from ...inference.forecast import band_frame
from ...io.writing import csv_bytes, table_bytes
from ...models.dsd import DSDFit
from ...models.prediction import extrapolation_notes
from ...state import Snapshot, State, saving
from ..background import Background
from ..look import paragraph
from ..parts import columns, html, row, show
from ..prediction_options import Options, OptionsRow
from ..view import StateView
from .page import workbench_page

_INSTANT_BINS = 4_000  # a larger table's file is made only on request


@dataclass(frozen=True)
class _File:
    name: str
    make: Callable[[Snapshot, Options], bytes]
    predicts: bool = False  # and so depends on the options


def _fit(snapshot: Snapshot) -> DSDFit:
    if snapshot.fresh_fit is None:
        raise DataError("This needs a fit of the current data. Press Fit first.")
    return snapshot.fresh_fit


def _predictions(snapshot: Snapshot, options: Options) -> bytes:
    predicted, _ = _fit(snapshot).predict_with_notes(snapshot.table, options.limits)
    return csv_bytes(Table({snapshot.response: predicted}, snapshot.table.units).to_frame())


def _band(snapshot: Snapshot, options: Options) -> bytes:
    return csv_bytes(band_frame(_fit(snapshot), snapshot.table, options.level, options.limits))


_FILES = {
    "Everything, to open again later": _File("dsd-work.json", lambda work, _: saving.to_bytes(work)),
    "A page that opens anywhere (HTML)": _File("dsd-page.html", lambda work, _: workbench_page(work)),
    "The data (CSV)": _File("data.csv", lambda work, _: table_bytes(work.table, ".csv")),
    "The data (Excel)": _File("data.xlsx", lambda work, _: table_bytes(work.table, ".xlsx")),
    "Coefficients": _File("coefficients.csv", lambda work, _: csv_bytes(_fit(work).coefficients())),
    "Predictions": _File("predictions.csv", _predictions, predicts=True),
    "Prediction bands": _File("prediction-bands.csv", _band, predicts=True),
    "SE by unit": _File("errors.csv", lambda work, _: csv_bytes(_fit(work).errors())),
    "KKT rows at the best fit": _File("kkt.csv", lambda work, _: csv_bytes(_fit(work).kkt.to_frame())),
    "KKT rows at the guess": _File("kkt-guess.csv", lambda work, _: csv_bytes(work.kkt.to_frame())),
    "The summary (LaTeX)": _File("summary.tex", lambda work, _: _fit(work).summary().to_latex().encode()),
}


def download_link(name: str, content: bytes) -> str:
    """A link that saves `content` as a file, with no server."""
    address = "data:application/octet-stream;base64," + base64.b64encode(content).decode()
    size = f"{max(len(content) / 1000, 1):,.0f} kB"
    return f'<a class="dsd-download" download="{escape(name)}" href="{address}">Download {escape(name)} ({size})</a>'


def _offer(file: _File, snapshot: Snapshot, options: Options) -> str:
    """The file's link, with any caution; or why it cannot be made."""
    try:
        link = download_link(file.name, file.make(snapshot, options))
    except DataError as error:
        return paragraph(str(error), "error")
    cautions = extrapolation_notes(_fit(snapshot).extrapolated(snapshot.table)) if file.predicts else []
    return link + "".join(paragraph(caution, "bad") for caution in cautions)


class ExportView(StateView):
    """Choose what to take away, and download it: the whole work, the data, or the fit's results.

    Parameters
    ----------
    state : State, optional
        By default, the hematocrit data.

    Examples
    --------
    >>> dsd.widgets.ExportView(dsd.State(dsd.datasets.weather()))
    ExportView()
    """

    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._choice = w.RadioButtons(options=list(_FILES), layout={"width": "auto"})
        self._on(self._choice, lambda _: self._redraw())
        self._options, self._background = OptionsRow(self.state, self._actions, self._redraw), Background(self._actions)
        self._link, self._prepare = html(), self._button("Prepare the file", self._make_link)
        figures = html(paragraph("For a figure, point at it and press SVG or PNG in its corner.", "muted"))
        offered = w.VBox([self._options, row(self._prepare), self._background, self._link, figures])
        self._start(columns(self._choice, offered))

    def _draw(self, changed: set[str]) -> None:
        table = self.state.table
        large = sum(len(table[name].weights) for name in table.variables) > _INSTANT_BINS
        show(self._prepare, large)
        show(self._options, _FILES[self._choice.value].predicts)
        self._options.refresh()
        if large:
            self._background.stop()
            self._link.value = ""
        else:
            self._make_link()

    def _make_link(self) -> None:
        work = partial(_offer, _FILES[self._choice.value], self.state.snapshot, self._options.refresh())
        self._background.start("Making the file", work, self._show, loops=3, meanwhile=partial(self._show, ""))

    def _show(self, offer: str) -> None:
        self._link.value = offer
