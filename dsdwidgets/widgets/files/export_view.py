"""Downloads: the whole work, the data, and the fit's results."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import traitlets

from ...errors import DataError
from ...histograms.table import Table
from ...inference.forecast import band_frame
from ...io.writing import csv_bytes, table_bytes
from ...models.dsd import DSDFit
from ...models.prediction import extrapolation_notes
from ...state import Snapshot, State, exercise_locks, saving
from ..building.background import Background
from ..building.html_fragments import paragraph
from ..building.layout import html
from ..building.script_widget import ScriptMessage, ScriptWidget, listen, synced
from ..view import StateView
from ..workbench.prediction_controls import PredictionControls
from ..workbench.tables import kkt_rows, se_by_unit, summary_of
from .single_file import workbench_page


@dataclass(frozen=True)
class _File:
    name: str
    make: Callable[[Snapshot], bytes]
    predicts: bool = False  # and so depends on the limits and the band's level


def _fit(work: Snapshot) -> DSDFit:
    if work.fresh_fit is None:
        raise DataError("This needs a fit of the current data. Press Fit first.")
    return work.fresh_fit


def _kkt_at_guess(work: Snapshot) -> bytes:
    if exercise_locks.fit_is_held(work):
        raise DataError("These rows show the way down, so in this exercise they open once you have pressed Fit.")
    return csv_bytes(kkt_rows(work.kkt).to_frame())


def _predictions(work: Snapshot) -> bytes:
    predicted, _ = _fit(work).predict_with_notes(work.table, work.limits)
    return csv_bytes(Table({work.response: predicted}, work.table.units).to_frame())


def _band(work: Snapshot) -> bytes:
    return csv_bytes(band_frame(_fit(work), work.table, work.band_level, work.limits))


_FILES = {
    "Everything, to open again later": _File("dsd-work.json", saving.to_bytes),
    "A page that opens anywhere (HTML)": _File("dsd-page.html", workbench_page),
    "The data (CSV)": _File("data.csv", lambda work: table_bytes(work.table, ".csv")),
    "The data (Excel)": _File("data.xlsx", lambda work: table_bytes(work.table, ".xlsx")),
    "Coefficients": _File("coefficients.csv", lambda work: csv_bytes(_fit(work).coefficients())),
    "Predictions": _File("predictions.csv", _predictions, predicts=True),
    "Prediction bands": _File("prediction-bands.csv", _band, predicts=True),
    "SE by unit": _File("se-by-unit.csv", lambda work: csv_bytes(se_by_unit(_fit(work)))),
    "KKT rows at the best fit": _File("kkt.csv", lambda work: csv_bytes(kkt_rows(_fit(work).kkt).to_frame())),
    "KKT rows at the guess": _File("kkt-guess.csv", _kkt_at_guess),
    "The summary (LaTeX)": _File("summary.tex", lambda work: summary_of(_fit(work), work).to_latex().encode()),
}


class _Downloads(ScriptWidget):
    """The choice of file, and the link that asks for it. files/downloads.js draws them."""

    files = synced(traitlets.List(traitlets.List(traitlets.Unicode())))  # each one's label and name


def _made(file: _File, snapshot: Snapshot) -> tuple[bytes | None, list[str]]:
    """The file's content and any cautions; or None, and why it cannot be made."""
    try:
        content = file.make(snapshot)
    except DataError as error:
        return None, [str(error)]
    return content, extrapolation_notes(_fit(snapshot).extrapolated(snapshot.table)) if file.predicts else []


class ExportView(StateView):
    """Download the `state`'s whole work, its data, or its fit's results."""

    _follows = frozenset[str]()

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._downloads = _Downloads("files/downloads.js", files=[[label, file.name] for label, file in _FILES.items()])
        listen(self._downloads, self._actions, self._receive)
        self._options, self._background = self._adopt(PredictionControls(self.state)), Background(self._actions)
        self._options.set_shown(False)
        figures = html(paragraph("For a figure, point at it and open the ⋯ menu in its corner.", "muted"))
        self._start(self._downloads, self._options, self._background, self._actions.message, figures)

    def _receive(self, message: ScriptMessage) -> None:
        """A file is made when it is asked for. Messages come in order, so it holds all that the user had done."""
        file = _FILES[message["label"]]
        self._options.set_shown(file.predicts)
        if message["download"]:
            work = partial(_made, file, self.state.snapshot)
            self._background.start("Making the file", work, partial(self._send_file, file, message["sender"]), loops=3)

    def _send_file(self, file: _File, sender: str, made: tuple[bytes | None, list[str]]) -> None:
        content, remarks = made
        self._say(" ".join(remarks), "error" if content is None else "bad")
        if content is not None:
            self._downloads.send({"to": sender, "name": file.name}, [content])
