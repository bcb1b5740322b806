"""Bringing a file, or pasted cells, into the state."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import ipywidgets as w
import numpy as np

from ...errors import Correction, DataError, worded
from ...histograms.table import Table
from ...io.files import NamedBytes
from ...io.grid import progress
from ...io.saved import is_saved_work
from ...plots.reprs import side_by_side
from ...state import State, edits
from ...text import as_html, counted, listing
from ..building.actions import without_warnings
from ..building.html_fragments import paragraph
from ..building.layout import classed, columns, html, mark_as, offer, row, show
from ..view import StateView
from .reading_controls import ReadingControls
from .sheet import Sheet
from .upload import Upload

_INTRO = (
    "A frequency table, histograms, intervals, quantiles or raw records, from CSV, a workbook, Parquet, R, SAS, SPSS "
    "or Stata. Or work saved from here (.json)."
)
_ALONE = "A fit needs a second variable: join another file to this one, or add it to the current table."
_MOST_PREDICTORS = 6
_PREVIEW_UNITS, _PREVIEW_VARIABLES = 3, 3


class ImportView(StateView):
    """Upload or paste data, see how they are read, then open them or add them to the current table.

    The sheet is shown with each cell coloured by its role, beside the first histograms. Any role, and what any
    label means, can be changed, and the view gives the Python that repeats the reading.

    Parameters
    ----------
    state : State, optional
        The work to open the data in. By default, a new one with the hematocrit data.

    Examples
    --------
    >>> state = dsd.State()
    >>> dsd.widgets.ImportView(state)
    ImportView()
    """

    _follows = frozenset[str]()

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._saved: NamedBytes | None = None
        self._table: Table | None = None
        self._code: list[str] = []
        self._kept: tuple[Table, list[str]] | None = None  # earlier files and their code, waiting to be joined
        self._options = ReadingControls(self._actions, self._preview)
        self._sheet = Sheet(self._actions, self._change)
        self._seen, self._call = html("", "preview"), html("", "call")
        self._response, self._spare = w.Dropdown(description="Response"), html()
        self._actions.on(self._response, lambda _: self._name_spare_variables())
        self._open = self._button(
            "Open", self._open_it, "Start work on these data. Undo brings the present work back", "primary"
        )
        self._additions = [
            self._button(
                "Add its units",
                self._add_units,
                "Append to the current table. Units with no response get predictions",
            ),
            self._button("Add its variables", self._add_variables, "Join to the current table by unit"),
            self._button(
                "Join another file to it", self._keep, "Keep this table, and match the next file's units to it"
            ),
        ]
        self._forget = self._button("Forget the kept table", self._drop_kept)
        self._correction: Correction | None = None
        self._correct = self._button("Read it that way", self._apply_correction, "Do what the message suggests")
        self._buttons = w.VBox([row(self._response, self._open, *self._additions), self._spare])
        self._intro = html(paragraph(_INTRO, "muted"))
        self._source = classed(w.VBox([self._intro, Upload(self._actions, self._take)]), "source")
        self._left = classed(w.VBox([self._sheet, self._call]), "wide")
        for part in (self._options, self._left, self._buttons, self._forget, self._correct):
            show(part, False)
        result = w.VBox([self._actions.message, row(self._correct), self._buttons, self._seen, row(self._forget)])
        self._start(self._source, self._options, columns(self._left, result))

    def take(self, source: NamedBytes) -> None:
        """Preview a file as if the user had chosen it."""
        self._actions.act(self._take, source)

    def _take(self, source: NamedBytes) -> None:
        self._clear()
        show(self._intro, False)
        mark_as(self._source, "has-file", True)
        is_saved = is_saved_work(source.name, source.content)
        show(self._options, not is_saved)
        if is_saved:
            self._options.draft = None
            self._preview_saved(source)
        else:
            with self._showing_progress():
                self._options.begin(source)

    def _change(self, **changes: object) -> None:
        with self._showing_progress():
            self._options.change(**changes)

    def _offer_correction(self, correction: Correction | None) -> None:
        self._correction = correction
        show(self._correct, correction is not None and correction.is_complete)

    def _apply_correction(self) -> None:
        if self._correction:
            with self._showing_progress():
                self._options.correct(self._correction)

    @contextmanager
    def _showing_progress(self) -> Iterator[None]:
        with progress.shown_by(lambda text: self._say(text, "muted")):
            yield

    def _clear(self) -> None:
        self._table = self._saved = None
        self._seen.value = self._call.value = ""
        show(self._correct, False)
        show(self._buttons, False)
        show(self._left, False)

    def _preview_saved(self, source: NamedBytes) -> None:
        work, self._saved = State.load(source), source
        about = f"Saved work: {work.response} on {listing(work.predictors)}, {'fitted' if work.fit else 'not fitted'}."
        self._seen.value = paragraph(about) + _preview(work.table)
        self._offer(None)

    def _preview(self) -> None:
        """The sheet is drawn first, so that it is there to mend a reading that fails."""
        draft = self._options.draft
        if draft is None:
            self._clear()
            return
        show(self._left, True)
        self._sheet.draw(draft)
        try:
            table, warnings = self._options.read(draft)
            *code, expression = self._options.call(draft)
            if self._kept:
                with without_warnings():
                    joined = self._kept[0].join(table)
                warnings += joined.notes[len(self._kept[0].notes) + len(table.notes) :]
                table, code, expression = joined, [*self._kept[1], *code], f"table.join({expression})"
        except DataError as error:
            self._clear()
            show(self._left, True)
            self._offer_correction(error.correction)
            raise
        self._offer_correction(other := self._options.other_reading())
        if other:
            warnings = [f"{other.fault} {other.condition}, press “{self._correct.description}”.", *warnings]
        self._table, self._code = table, [*code, f"table = {expression}"]
        self._call.value = f"<pre title='This Python repeats the reading'>{as_html(chr(10).join(self._code))}</pre>"
        self._seen.value = _preview(table, warnings)
        if len(table.variables) == 1:
            self._seen.value += paragraph(_ALONE, "callout")
        self._offer(table)

    def _offer(self, table: Table | None) -> None:
        can_fit = table is None or len(table.variables) > 1
        self._open.disabled = not can_fit
        if table is not None:
            chosen = self._response.value
            offer(self._response, table.variables, chosen if chosen in table.variables else _measured(table)[0])
        self._name_spare_variables()
        show(self._response, table is not None and can_fit)
        for button in self._additions:
            show(button, table is not None)
        show(self._buttons, True)

    def _open_it(self) -> None:
        if self._saved is not None:
            self.state.restore(self._saved)
        else:
            self.state.open(self._read(), self._response.value, self._predictors())
        self._done(f"Opened {counted(len(self.state.table), 'unit')}. Undo brings the earlier work back.")

    def _predictors(self) -> list[str]:
        others = [name for name in self._read().variables if name != self._response.value]
        measured = set(_measured(self._read()))
        return ([name for name in others if name in measured] or others)[:_MOST_PREDICTORS]

    def _name_spare_variables(self) -> None:
        """Before opening, since the workbench then closes this view."""
        self._spare.value = ""
        if self._table is not None and self._response.value in self._table.variables:
            taken = [self._response.value, *self._predictors()]
            if spare := [name for name in self._table.variables if name not in taken]:
                share = f"{len(taken) - 1} of the {len(self._table.variables) - 1} other variables"
                words = f"Open takes {share} as predictors. To add {listing(spare)}, use the menu of predictors."
                self._spare.value = paragraph(words, "callout")

    def _read(self) -> Table:
        if self._table is None:
            raise DataError("Choose a file first.")
        return self._table

    def _add_units(self) -> None:
        new = self._read()
        for name in self.state.predictors:
            new[name]  # names the predictor that the new units lack
        self.state.apply(edits.add_units, new)
        self._done(f"Added {counted(len(new), 'unit')}. The Predict tab lists those with no response.")

    def _add_variables(self) -> None:
        new, current = self._read(), self.state.table
        with without_warnings():
            self.state.table = joined = current.join(new)
        unmatched = joined.notes[len(current.notes) + len(new.notes) :]
        self._done(" ".join([f"Added {listing(new.variables)}.", *unmatched]))

    def _done(self, message: str) -> None:
        self._kept = None
        show(self._forget, False)
        self._say(message, "good")

    def _keep(self) -> None:
        self._kept, self._options.draft = (self._read(), self._code), None
        show(self._forget, True)
        for part in (self._options, self._left, self._buttons):
            show(part, False)
        self._say("Kept. Now choose the file to join to it.", "good")

    def _drop_kept(self) -> None:
        self._done("")
        self._preview()


def _measured(table: Table) -> list[str]:
    """The variables, less any that only numbers the units. Those of histograms come before plain numbers."""

    def numbers_the_units(name: str) -> bool:
        column = table[name]
        return column.is_plain and len(column.lower) > 2 and bool((np.diff(column.lower) == 1).all())

    names = [name for name in table.variables if not numbers_the_units(name)] or table.variables
    return sorted(names, key=lambda name: table[name].is_plain)


def _preview(table: Table, warnings: Sequence[str] = ()) -> str:
    """A table's first histograms as HTML, with the warnings and the notes of its reading."""
    variables = table.variables[:_PREVIEW_VARIABLES]
    units = table.units[: _PREVIEW_UNITS if len(variables) > 1 else 2 * _PREVIEW_UNITS]
    parts = [f"<p><b>{counted(len(table), 'unit')} × {counted(len(table.variables), 'variable')}</b></p>"]
    parts += [paragraph(worded(warning, "widgets"), "warning") for warning in warnings]
    for name in variables:
        parts += [paragraph(name, "variable"), side_by_side({unit: table[unit, name] for unit in units})]
    if notes := [paragraph(worded(note, "widgets"), "muted") for note in table.notes if note not in warnings]:
        parts.append(f"<details open><summary>{counted(len(notes), 'note')}</summary>{''.join(notes)}</details>")
    return "".join(parts)
