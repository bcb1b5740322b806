"""Bringing a file, or pasted cells, into the state."""

import ipywidgets as w

from ...errors import DataError
from ...histograms.table import Table
from ...io.forms import NamedBytes
from ...state import State, edits
from ...text import counted, listing
from ..actions import without_warnings
from ..look import paragraph
from ..parts import classed, columns, html, offer, row, show
from ..view import StateView
from .reading_options import ReadingOptions
from .upload import Upload

_INTRO = (
    "CSV, TSV or xlsx: a row for each bin, cells such as [25, 53], pairs of min and max columns, a frequency "
    "table with bands, or raw records. Or work saved from here (.json)."
)


class ImportView(StateView):
    """Upload or paste data, see what was understood, then open it or add it to the current table."""

    _follows = frozenset[str]()

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._source: NamedBytes | None = None
        self._table: Table | None = None
        self._kept: Table | None = None  # earlier files, waiting to be joined
        self._options = ReadingOptions(self._actions, self._preview)
        self._seen = html("", "scroll", "preview")
        self._response = w.Dropdown(description="Response")
        self._open = self._button(
            "Open", self._open_it, "Start work on these data. Undo brings the present work back", "primary"
        )
        self._additions = [
            self._button(
                "Add its units",
                lambda: self._add(units=True),
                "Append to the current table. Units with no response get predictions",
            ),
            self._button("Add its variables", lambda: self._add(units=False), "Join to the current table by unit"),
            self._button(
                "Join another file to it", self._keep, "Keep this table, and match the next file's units to it"
            ),
        ]
        self._forget = self._button("Forget the kept table", self._drop_kept)
        self._buttons = row(self._response, self._open, *self._additions)
        for part in (self._options, self._buttons, self._forget):
            show(part, False)
        choices = w.VBox([html(paragraph(_INTRO, "muted")), Upload(self._actions, self._take), self._options])
        self._start(
            columns(
                choices, classed(w.VBox([self._actions.message, self._buttons, self._seen, row(self._forget)]), "wide")
            )
        )

    def take(self, source: NamedBytes) -> None:
        """Preview a file as if the user had chosen it."""
        self._actions.act(self._take, source)

    def _take(self, source: NamedBytes) -> None:
        self._source, self._seen.value = source, ""
        show(self._buttons, False)
        self._options.begin(source)
        show(self._options, True)
        self._preview()

    def _preview(self) -> None:
        self._table, self._seen.value = None, ""
        show(self._buttons, False)
        if self._source is None:
            return
        if self._options.settle_form() == "saved":
            work = State.load(self._source.open())
            about = (
                f"Saved work: {work.response} on {listing(work.predictors)}, {'fitted' if work.fit else 'not fitted'}."
            )
            self._seen.value = paragraph(about) + work.table._repr_html_()
        else:
            with without_warnings():
                table = self._options.read()
                self._table = table = self._kept.join(table) if self._kept else table
            alone = paragraph(
                "A fit needs a second variable: join another file to this one, or add it to the current table.",
                "callout",
            )
            self._seen.value = alone * (len(table.variables) == 1) + table._repr_html_()
            offer(self._response, table.variables, table.variables[0])
        self._open.disabled = self._table is not None and len(self._table.variables) == 1
        for part in (self._response, *self._additions):
            show(part, self._table is not None)
        show(self._buttons, True)

    def _open_it(self) -> None:
        if self._table is not None:
            others = [name for name in self._table.variables if name != self._response.value]
            self.state.open(self._table, self._response.value, others[:6])
        elif self._source is not None:
            self.state.restore(self._source.open())
        self._done(f"Opened {counted(len(self.state.table), 'unit')}. Undo brings the earlier work back.")

    def _add(self, units: bool) -> None:
        new, current = self._table, self.state.table
        if new is None:
            raise DataError("Choose a file first.")
        if units:
            for name in self.state.predictors:
                new[name]  # names the predictor that the new units lack
            self.state.apply(edits.add_units, new)
            self._done(f"Added {counted(len(new), 'unit')}. The Predict tab lists those with no response.")
        else:
            with without_warnings():
                self.state.table = joined = current.join(new)
            unmatched = joined.notes[len(current.notes) + len(new.notes) :]
            self._done(" ".join([f"Added {listing(new.variables)}.", *unmatched]))

    def _done(self, message: str) -> None:
        self._kept = None
        show(self._forget, False)
        self._say(message, "good")

    def _keep(self) -> None:
        self._kept, self._source = self._table, None
        show(self._forget, True)
        show(self._options, False)
        show(self._buttons, False)
        self._say("Kept. Now choose the file to join to it.", "good")

    def _drop_kept(self) -> None:
        self._done("")
        self._preview()
