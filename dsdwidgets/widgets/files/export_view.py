"""Downloads: the whole work, the data, and the fit's results."""

import base64
from collections.abc import Callable
from html import escape

import ipywidgets as w

from ...errors import DataError
from ...io.tables import csv_bytes, table_bytes
from ...models.dsd import DSDFit
from ...state import State, saving
from ..look import paragraph
from ..parts import columns, html, row, show
from ..view import StateView

_INSTANT_BINS = 4_000  # a larger table's file is made only on request


def _fit(state: State) -> DSDFit:
    if state.fit is None or state.fit_is_stale:
        raise DataError("This needs a fit of the current data. Press Fit first.")
    return state.fit


_FILES: dict[str, tuple[str, Callable[[State], bytes]]] = {
    "Everything, to open again later": ("dsd-work.json", lambda state: saving.to_bytes(state.snapshot)),
    "The data (CSV)": ("data.csv", lambda state: table_bytes(state.table, ".csv")),
    "The data (Excel)": ("data.xlsx", lambda state: table_bytes(state.table, ".xlsx")),
    "Coefficients": ("coefficients.csv", lambda state: csv_bytes(_fit(state).coefficients())),
    "Predictions": ("predictions.csv", lambda state: csv_bytes(_fit(state).predictions(state.table))),
    "SE by unit": ("errors.csv", lambda state: csv_bytes(_fit(state).errors())),
    "KKT rows at the best fit": ("kkt.csv", lambda state: csv_bytes(_fit(state).kkt.to_frame())),
    "KKT rows at the guess": ("kkt-guess.csv", lambda state: csv_bytes(state.kkt.to_frame())),
    "The summary (LaTeX)": ("summary.tex", lambda state: _fit(state).summary().to_latex().encode()),
}


def download_link(name: str, content: bytes) -> str:
    address = "data:application/octet-stream;base64," + base64.b64encode(content).decode()
    size = f"{max(len(content) / 1000, 1):,.0f} kB"
    return f'<a class="dsd-download" download="{escape(name)}" href="{address}">Download {escape(name)} ({size})</a>'


class ExportView(StateView):
    """Choose what to take away, and download it."""

    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._choice = self._on(
            w.RadioButtons(options=list(_FILES), layout={"width": "auto"}), lambda _: self._redraw()
        )
        self._link, self._prepare = html(), self._button("Prepare the file", self._make_link)
        figures = html(paragraph("For a figure, point at it and press SVG or PNG in its corner.", "muted"))
        self._start(columns(self._choice, w.VBox([row(self._prepare), self._link, figures])))

    def _draw(self, changed: set[str]) -> None:
        table = self.state.table
        large = sum(len(table[name].weights) for name in table.variables) > _INSTANT_BINS
        show(self._prepare, large)
        if large:
            self._link.value = ""
        else:
            self._make_link()

    def _make_link(self) -> None:
        name, make = _FILES[self._choice.value]
        try:
            self._link.value = download_link(name, make(self.state))
        except DataError as error:
            self._link.value = paragraph(str(error), "error")
