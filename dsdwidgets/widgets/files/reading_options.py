"""The choices that each form of file needs, and the table that they give."""

from collections.abc import Callable
from pathlib import Path

import ipywidgets as w

from ...errors import DataError
from ...histograms.binning import METHODS
from ...histograms.table import Table
from ...io.bands import read_bands
from ...io.forms import NamedBytes
from ...io.microdata import aggregate
from ...io.numerals import typed_number, typed_numbers
from ...io.tables import read_table
from ..actions import Actions
from ..parts import offer, row, show, text_box

_FORMS = {
    "histograms or intervals": "table",
    "a frequency table with bands": "bands",
    "raw records to group": "records",
    "saved work": "saved",
}
_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "big5", "cp850", "mac-roman")


class ReadingOptions(w.VBox):
    """Each control bears the name of the reader's argument, so that error messages fit both."""

    def __init__(self, actions: Actions, changed: Callable[[], object]) -> None:
        self._actions, self._source, self._recognised = actions, NamedBytes("", b""), False

        def menu(name: str, options: dict[str, str]) -> w.Dropdown:
            return w.Dropdown(description=name, options=list(options.items()))

        self.form = menu("Read as", _FORMS)
        self._sheet = w.Dropdown(description="sheet")
        self._unit = text_box("unit column", "210px", placeholder="automatic")
        self._decimal = menu("decimal", {"automatic": "", "point: 1.5": ".", "comma: 1,5": ","})
        self._encoding = menu("encoding", {"automatic": ""} | {name: name for name in _ENCODINGS})
        self._variable = text_box("variable", "200px")
        self._bounds = (
            text_box("bounds", "140px", placeholder="lowest"),
            text_box("to", "110px", placeholder="highest"),
        )
        self._labels = menu("labels", {"automatic": "", "across": "across", "down": "down"})
        self._by, self._variables = (
            w.SelectMultiple(description=name, rows=5, layout={"width": "220px"}) for name in ("Group by", "variables")
        )
        self._bins = text_box("bins", "200px", value="10", tooltip="A number of bins, or their edges")
        self._method = menu("method", {name: name for name in METHODS})
        self._least = w.BoundedIntText(1, min=1, max=10**9, description="min_size", layout={"width": "140px"})
        self._bands = row(self._variable, *self._bounds, self._labels)
        self._records = row(self._by, self._variables, self._bins, self._method, self._least)
        self._common = row(self._unit, self._decimal, self._encoding)
        super().__init__([row(self._sheet, self.form), self._bands, self._records, self._common])
        for control in (self._sheet, self._encoding):
            control.observe(self._forget_form, "value")
        for group in self.children:
            for control in group.children:
                actions.on(control, lambda _: changed())

    def _forget_form(self, _: object) -> None:
        self._recognised = False

    def begin(self, source: NamedBytes) -> None:
        """Choices made for the last file, such as its bounds, must not leak into this one."""
        self._source, self._recognised = source, False
        with self._actions.quietly():
            for box in (self._unit, *self._bounds):
                box.value = ""
            self._variable.value = Path(source.name).stem[:30]
            self._decimal.value = self._encoding.value = self._labels.value = ""
            self._by.options = self._variables.options = ()
            offer(self._sheet, [], None)
            sheets = source.sheets()
            offer(self._sheet, sheets, sheets[0] if len(sheets) == 1 else None)

    def settle_form(self) -> str:
        """Recognise the form, unless the user has chosen it, and show its controls."""
        show(self._sheet, len(self._sheet.options) > 1)
        try:
            if self._sheet.options and self._sheet.value is None:
                raise DataError(f"{self._source.name} has several sheets. Choose one.")
            if not self._recognised:
                self._recognised = True
                with self._actions.quietly():
                    self.form.value = self._source.form(self._sheet.value, self._encoding.value or None)
        finally:
            form = self.form.value
            for part, wanted in (
                (self._bands, form == "bands"),
                (self._records, form == "records"),
                (self._common, form != "saved"),
                (self._unit, form != "records"),
            ):
                show(part, wanted)
        return form

    def read(self) -> Table:
        file, unit = self._source.open(), self._unit.value.strip() or None
        shared = {
            "sheet": self._sheet.value,
            "encoding": self._encoding.value or None,
            "decimal": self._decimal.value or None,
        }
        if self.form.value == "table":
            return read_table(file, unit=unit, **shared)
        if self.form.value == "bands":
            bounds = [typed_number(box.value, "bounds") if box.value.strip() else None for box in self._bounds]
            return read_bands(
                file, self._variable.value, bounds=bounds, unit=unit, labels=self._labels.value or None, **shared
            )
        names, numeric = self._source.columns(self._sheet.value, self._encoding.value or None)
        if tuple(names) != self._by.options:
            with self._actions.quietly():
                self._by.options, self._variables.options = names, numeric
                self._by.value, self._variables.value = (
                    [name for name in names if name not in numeric][:1],
                    numeric[:6],
                )
        if not self._by.value:
            raise DataError("Choose the column or columns to group by.")
        edges = typed_numbers(self._bins.value, "bins")
        bins = int(edges[0]) if len(edges) == 1 and edges[0].is_integer() else edges
        variables = [name for name in self._variables.value if name not in self._by.value]
        return aggregate(
            file, self._by.value, variables, bins, method=self._method.value, min_size=self._least.value, **shared
        )
