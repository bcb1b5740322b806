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
from ..background import Background
from ..look import paragraph
from ..parts import html, show
from ..prediction_options import Options, OptionsRow
from ..script_widget import Message, ScriptWidget, listen, synced
from ..view import StateView
from .single_file import workbench_page


@dataclass(frozen=True)
class _File:
    name: str
    make: Callable[[Snapshot, Options], bytes]
    predicts: bool = False  # and so depends on the options


def _fit(snapshot: Snapshot) -> DSDFit:
    if snapshot.fresh_fit is None:
        raise DataError("This needs a fit of the current data. Press Fit first.")
    return snapshot.fresh_fit


def _kkt_at_guess(snapshot: Snapshot, _: Options) -> bytes:
    if exercise_locks.fit_is_held(snapshot):
        raise DataError("These rows show the way down, so in this exercise they open once you have pressed Fit.")
    return csv_bytes(snapshot.kkt.to_frame())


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
    "KKT rows at the guess": _File("kkt-guess.csv", _kkt_at_guess),
    "The summary (LaTeX)": _File("summary.tex", lambda work, _: _fit(work).summary().to_latex().encode()),
}


class _Downloads(ScriptWidget):
    """The choice of file, and the link that asks for it. files/downloads.js draws them."""

    files = synced(traitlets.List(traitlets.List(traitlets.Unicode())))  # each one's label and name


def _made(file: _File, snapshot: Snapshot, options: Options) -> tuple[bytes | None, list[str]]:
    """The file's content and any cautions; or None, and why it cannot be made."""
    try:
        content = file.make(snapshot, options)
    except DataError as error:
        return None, [str(error)]
    return content, extrapolation_notes(_fit(snapshot).extrapolated(snapshot.table)) if file.predicts else []


class ExportView(StateView):
    """Download the `state`'s whole work, its data, or its fit's results."""

    _follows = frozenset({"problem"})

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._downloads = _Downloads("files/downloads.js", files=[[label, file.name] for label, file in _FILES.items()])
        listen(self._downloads, self._actions, self._receive)
        self._options, self._background = OptionsRow(self.state, self._actions, self._redraw), Background(self._actions)
        show(self._options, False)
        figures = html(paragraph("For a figure, point at it and open the ⋯ menu in its corner.", "muted"))
        self._start(self._downloads, self._options, self._background, self._actions.message, figures)

    def _draw(self, changed: set[str]) -> None:
        self._options.refresh()

    def _receive(self, message: Message) -> None:
        """A file is made when it is asked for. Messages come in order, so it holds all that the user had done."""
        file = _FILES[message["label"]]
        show(self._options, file.predicts)
        if message["download"]:
            work = partial(_made, file, self.state.snapshot, self._options.refresh())
            self._background.start("Making the file", work, partial(self._send_file, file, message["sender"]), loops=3)

    def _send_file(self, file: _File, sender: str, made: tuple[bytes | None, list[str]]) -> None:
        content, remarks = made
        self._say(" ".join(remarks), "error" if content is None else "bad")
        if content is not None:
            self._downloads.send({"to": sender, "name": file.name}, [content])
