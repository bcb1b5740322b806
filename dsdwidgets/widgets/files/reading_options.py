"""The choices that a file needs beyond its roles, the table that they give, and the Python that repeats it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import ipywidgets as w

from ...errors import DataError
from ...histograms.binning import METHODS
from ...histograms.table import Table
from ...io.files import NamedBytes
from ...io.grid.formats import open_book
from ...io.grid.numerals import typed_number, typed_numbers
from ...io.microdata import aggregated
from ...io.plan import FORMS, READERS, Choices, Plan
from ...io.planning import built, propose, usable
from ...io.records import from_plan
from ...io.sniffing import changed, sniffed
from ..actions import Actions
from ..parts import classed, offer, show, text_box

_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "big5", "cp850", "mac-roman")
_PASTED = "The pasted text"


class ReadingOptions(w.HBox):
    """Each control bears the name of the reader's argument, so that messages fit both.

    `plan` is the file's present plan, or None while it cannot be opened. `changed` is called after each change.
    """

    def __init__(self, actions: Actions, changed: Callable[[], object]) -> None:
        self._actions, self._changed, self._source = actions, changed, NamedBytes("", b"")
        self.plan: Plan | None = None
        self._proposed: Plan | None = None  # before the user's changes

        def menu(name: str, options: dict[str, str]) -> w.Dropdown:
            return w.Dropdown(description=name, options=list(options.items()))

        self._sheet = w.Dropdown(description="sheet")
        self._form = menu("Read as", {description: form for form, description in FORMS.items()})
        self._variable = text_box("variable", "13em")
        self._lowest = text_box("bounds", "9.5em", placeholder="lowest")
        self._highest = text_box("to", "7.5em", placeholder="highest")
        self._bins = text_box("bins", "9em", value="10")
        self._method = menu("method", {name: name for name in METHODS})
        self._least = w.BoundedIntText(1, min=1, max=10**9, description="min_size", layout={"width": "10em"})
        self._labels = menu("labels", {"auto": "", "across": "across", "down": "down"})
        self._decimal = menu("decimal", {"auto": "", "point: 1.5": ".", "comma: 1,5": ","})
        self._encoding = menu("encoding", {"auto": ""} | {name: name for name in _ENCODINGS})
        self._reset = actions.button("Undo my changes", self._start_again, "Go back to the roles that were proposed")
        self._of_form = {
            "table": (self._lowest, self._highest),
            "bands": (self._variable, self._lowest, self._highest, self._labels),
            "records": (self._bins, self._method, self._least),
        }
        self._by_form = (*self._of_form["bands"], *self._of_form["records"])
        super().__init__([self._sheet, self._form, *self._by_form, self._decimal, self._encoding, self._reset])
        classed(self, "row")
        actions.on(self._form, lambda form: self.change(form=form))
        for control in (self._sheet, self._labels):
            actions.on(control, lambda _: self._start_again())
        for control in (self._decimal, self._encoding):
            actions.on(control, lambda _: self._open(keep_changes=True))
        for control in (self._variable, self._lowest, self._highest, *self._of_form["records"]):
            actions.on(control, lambda _: changed())

    def begin(self, source: NamedBytes) -> None:
        """Choices made for the last file, such as its bounds, must not leak into this one."""
        self._source = source
        with self._actions.quietly():
            self._variable.value = "x" if source.name == _PASTED else source.stem[:30]
            for control in (self._lowest, self._highest, self._decimal, self._encoding, self._labels):
                control.value = ""
            offer(self._sheet, [], None)
        self._take(None)
        sheets = [title for title in open_book(source.name, source.content, None).titles if title]
        with self._actions.quietly():
            offer(self._sheet, sheets, sheets[0] if len(sheets) == 1 else None)
        self._start_again()

    def _start_again(self) -> None:
        self._open(keep_changes=False)

    def _open(self, keep_changes: bool) -> None:
        before, plan = self.plan, None
        try:
            if self._sheet.options and self._sheet.value is None:
                raise DataError(f"{self._source.name} has several sheets. Choose one.")
            choices = Choices(labels=self._labels.value or None)
            self._proposed = sniffed(self._source.open(), choices, self._sheet.value, *self._marks().values())
            plan = propose(self._proposed.original, before.choices) if before and keep_changes else self._proposed
        finally:
            self._take(plan)

    def change(self, **changes: Any) -> None:
        """As `Layout.change`."""
        if self.plan is not None:
            self._take(changed(self.plan, **changes))

    def _take(self, plan: Plan | None) -> None:
        self.plan = plan
        show(self._sheet, len(self._sheet.options) > 1)
        show(self._form, plan is not None)
        show(self._reset, plan is not None and plan is not self._proposed)
        for control in self._by_form:
            show(control, plan is not None and control in self._of_form[plan.form])
        if plan is not None:
            with self._actions.quietly():
                self._form.value = plan.form
        self._changed()

    def _marks(self) -> dict[str, str | None]:
        return {"encoding": self._encoding.value or None, "decimal": self._decimal.value or None}

    def _bounds(self) -> tuple[float | None, float | None]:
        low, high = (
            typed_number(box.value, "bounds") if box.value.strip() else None for box in (self._lowest, self._highest)
        )
        return low, high

    def _bins_wanted(self) -> int | list[float]:
        edges = typed_numbers(self._bins.value, "bins")
        return int(edges[0]) if len(edges) == 1 and edges[0].is_integer() else edges

    def read(self, plan: Plan) -> tuple[Table, list[str]]:
        """The table, and its warnings."""
        if plan.form != "records":
            return built(plan, self._variable.value.strip() or "x", self._bounds())
        plan, keys = usable(plan), _named(plan, "unit")
        if not keys:
            raise DataError("Give the role “unit” to the column or columns to group by.")
        records = from_plan(plan, keys, None, None)
        return aggregated(records, keys, self._bins_wanted(), self._method.value, self._least.value)

    def call(self, plan: Plan) -> list[str]:
        """Lines of Python, of which the last is an expression for the table."""
        source = "io.StringIO(pasted_text)" if self._source.name == _PASTED else repr(self._source.name)
        opening = {"sheet": self._sheet.value if len(self._sheet.options) > 1 else None, **self._marks()}
        opening["labels"] = plan.choices.labels if plan.form == "bands" else None
        positional, keywords = self._arguments(plan)
        lines = []
        if changes := self._changes(plan):
            lines.append(f"layout = dsd.sniff({_written([source], opening)}).change({_written([], changes)})")
        ending = "layout=layout" if changes else _written([], opening)
        return [
            *lines,
            f"dsd.{READERS[plan.form]}({_written([source, *positional, _written([], keywords), ending], {})})",
        ]

    def _arguments(self, plan: Plan) -> tuple[list[str], dict[str, Any]]:
        if plan.form != "records":
            bounds = tuple(int(end) if end is not None and end.is_integer() else end for end in self._bounds())
            name = [repr(self._variable.value.strip() or "x")] if plan.form == "bands" else []
            return name, {"bounds": None if bounds == (None, None) else bounds}
        return [], {
            "by": _named(plan, "unit"),
            "bins": self._bins_wanted(),
            "weights": next(iter(_named(plan, "weight")), None),
            "method": None if self._method.value == METHODS[0] else self._method.value,
            "min_size": None if self._least.value == 1 else self._least.value,
        }

    def _changes(self, plan: Plan) -> dict[str, Any]:
        """The arguments of `Layout.change` that lead from the proposal to this plan."""
        choices, columns = plan.choices, dict(plan.choices.columns)
        if plan.form == "records" and set(columns.values()) <= {"unit", "weight"}:
            columns = {}  # by= and weights= say as much
        if not (columns or choices.rows or choices.meanings):
            return {}
        # `change` finds a column by the name that it has before any column is changed.
        names = propose(plan.original, replace(choices, columns={})).column_keys() if columns else []
        is_as_proposed = self._proposed is not None and plan.form == self._proposed.form
        return {
            "form": None if is_as_proposed else choices.form,
            "columns": {names[i]: role for i, role in columns.items()} or None,
            "rows": dict(choices.rows) or None,
            "meanings": dict(choices.meanings) or None,
        }


def _named(plan: Plan, role: str) -> list[str]:
    return [plan.names[i] for i in plan.columns.having(role)]


def _written(positional: list[str], keywords: dict[str, Any]) -> str:
    named = [f"{name}={value!r}" for name, value in keywords.items() if value is not None]
    return ", ".join(filter(None, positional + named))
