"""The choices that a file needs beyond its roles, the table that they give, and the Python that repeats it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import ipywidgets as w

from ...errors import FORMS, READERS, Correction, DataError
from ...histograms.binning import METHODS, has_tails
from ...histograms.table import Table
from ...io.files import NamedBytes
from ...io.grid.formats import Book, open_source
from ...io.layout.draft import Draft, Shape
from ...io.layout.options import DIRECTIONS, LABELS_ARE, Options
from ...io.layout.propose import propose, propose_for
from ...io.sniffing import RoleByColumn, changed
from ...io.table.bins import Bounds
from ...io.table.build import attempt, built, working_suggestion
from ...io.table.microdata import aggregated
from ...io.table.records import from_draft
from ..building.actions import Actions
from ..building.layout import classed, offer, show, text_box
from .typed import typed_number, typed_numbers

_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "big5", "cp850", "mac-roman")
_PASTED = "The pasted text"
_CHANGES = ("form", "form_is_proposed", "column_roles", "row_roles", "meanings")
_OF_BANDS = ("labels", "labels_are", "cumulative")


def _menu(name: str, options: dict[str, str]) -> w.Dropdown:
    return w.Dropdown(description=name, options=list(options.items()))


def _auto(*names: str) -> dict[str, str]:
    return {"auto": ""} | {name: name for name in names}


class ReadingOptions(w.HBox):
    """Each control bears the name of the reader's argument, so that messages fit both.

    `draft` is the file's present one, or None while it cannot be opened. `changed` is called after each change.
    """

    def __init__(self, actions: Actions, changed: Callable[[], object]) -> None:
        self._actions, self._changed, self._source = actions, changed, NamedBytes("", b"")
        self._book: Book | None = None
        self.draft: Draft | None = None
        self._proposed: Draft | None = None  # before the user's changes
        self._last = Options()  # which outlive a mistyped option
        self._typed_bounds: dict[str, tuple[str, str]] = {}  # by variable; "" is for all the others

        self._sheet = w.Dropdown(description="sheet")
        self._form = _menu("Read as", {description: form for form, description in FORMS.items()})
        self._variable = text_box("variable", "13em")
        self._lowest = text_box("bounds", "9.5em", placeholder="lowest")
        self._highest = text_box("to", "7.5em", placeholder="highest")
        self._bounded = _menu("for", {"every variable": ""})
        self._columns = text_box("columns", "15em", placeholder="pay*; age")
        self._where = text_box("where", "17em", placeholder="year=2020; sex=F")
        self._bins = text_box("bins", "9em", value="10")
        self._method = _menu("method", {name: name for name in METHODS})
        self._tails = _menu("tails", {"mean": "mean", "extremes": "extremes"})
        self._least = w.BoundedIntText(1, min=1, max=10**9, description="min_size", layout={"width": "10em"})
        self._labels = _menu("labels", _auto(*DIRECTIONS))
        self._labels_are = _menu("labels_are", _auto(*LABELS_ARE))
        self._cumulative = w.Checkbox(description="cumulative", indent=False, layout={"width": "auto"})
        self._decimal = _menu("decimal", {"auto": "", "point: 1.5": ".", "comma: 1,5": ","})
        self._encoding = _menu("encoding", _auto(*_ENCODINGS))
        self._reset = actions.button("Undo my changes", self._start_again, "Go back to the roles that were proposed")
        bounds, of_bands = (self._lowest, self._highest), (self._labels, self._labels_are, self._cumulative)
        self._of_form = {
            "table": bounds,
            "bands": (self._variable, *bounds),
            "records": (self._bins, self._method, self._tails, self._least),
        }
        self._of_bands = of_bands
        by_form = (*self._of_form["bands"], self._bounded, *self._of_form["records"])
        marks = (self._decimal, self._encoding)
        super().__init__(
            [self._sheet, self._form, *by_form, self._columns, self._where, *of_bands, *marks, self._reset]
        )
        classed(self, "row")
        actions.on(self._form, lambda form: self.change(form=form))
        actions.on(self._encoding, lambda _: self._open(keep_changes=True, read_again=True))
        actions.on(self._bounded, self._show_bounds)
        for control in (self._sheet, self._labels):
            actions.on(control, lambda _: self._start_again())
        for control in (self._columns, self._where, self._labels_are, self._cumulative, self._decimal):
            actions.on(control, lambda _: self._open(keep_changes=True))
        for control in (self._variable, *bounds, *self._of_form["records"]):
            actions.on(control, lambda _: changed())

    def begin(self, source: NamedBytes) -> None:
        """Choices made for the last file, such as its bounds, must not leak into this one."""
        self._source, self._typed_bounds, self._last = source, {}, Options()
        with self._actions.quietly():
            self._variable.value, self._cumulative.value = "x" if source.name == _PASTED else source.stem[:30], False
            for control in (self._lowest, self._highest, self._bounded, self._columns, self._where, self._labels):
                control.value = ""
            self._labels_are.value = self._decimal.value = self._encoding.value = ""
            offer(self._sheet, [], None)
        self._open(keep_changes=False, read_again=True)

    def _start_again(self) -> None:
        self._open(keep_changes=False)

    def _open(self, keep_changes: bool, read_again: bool = False, roles: RoleByColumn | None = None) -> None:
        draft, before = None, self._last if keep_changes else Options()
        try:
            if read_again or self._book is None:
                self._book = None
                self._book = open_source(self._source, self._encoding.value or None)
                with self._actions.quietly():
                    offer(self._sheet, self._book.titles(), self._sheet.value)
            if len(self._sheet.options) > 1 and self._sheet.value is None:
                raise DataError(f"{self._source.name} has several sheets. Choose one.")
            draft = self._proposed = propose_for(self._book, Options().given(**self._arguments()))
            changes = {name: getattr(before, name) for name in _CHANGES}
            if any(changes.values()):
                draft = propose(draft.original, replace(draft.options, **changes))
            draft = changed(draft, columns=roles)
        finally:
            self._take(draft)

    def change(self, **changes: Any) -> None:
        """As `Layout.change`. But raw records, the form proposed for any file that is not understood, may give way."""
        draft = self.draft
        if draft is None:
            return
        if _is_undecided(draft) and "meanings" in changes:
            draft = propose(draft.original, draft.options.given(**changes))
            self._take(draft if draft.form == "records" else changed(draft, **changes))
        else:
            self._take(changed(draft, **changes))

    def other_reading(self) -> Correction | None:
        """For a file that is shown as raw records, a likelier way to read it."""
        suggestion = working_suggestion(self.draft) if self.draft and _is_undecided(self.draft) else None
        return Correction("The file was taken for raw records.", *suggestion) if suggestion else None

    def correct(self, correction: Correction) -> None:
        """Give the controls and the sheet the arguments that a refusal suggested."""
        arguments, options = dict(correction.arguments), self._last
        units = [arguments.pop(name) for name in ("by", "unit") if name in arguments]
        roles = arguments.pop("roles", {}) | dict.fromkeys(units, "unit")
        form, meanings = arguments.pop("form", self.draft and self.draft.form), arguments.pop("meanings", None)
        self._last = replace(options, form=form, form_is_proposed=False).given(meanings=meanings)
        with self._actions.quietly():
            if "labels" in arguments:
                offer(self._labels, list(_auto(*DIRECTIONS, arguments["labels"]).items()), "")
            if "columns" in arguments:
                self._columns.value = "; ".join(arguments["columns"])
            for control in self._of_bands:
                control.value = arguments.get(control.description, control.value)
        self._open(keep_changes=True, roles=roles)

    def _take(self, draft: Draft | None) -> None:
        self.draft, self._last = draft, draft.options if draft else self._last
        show(self._sheet, len(self._sheet.options) > 1)
        show(self._form, draft is not None)
        show(self._reset, draft is not None and draft is not self._proposed)
        show(self._bounded, False)
        for control in (*self._of_form["bands"], *self._of_form["records"]):
            show(control, draft is not None and control in self._of_form[draft.form])
        for control in self._of_bands:
            show(control, bool(control.value) or (draft is not None and draft.form == "bands"))
        if draft is not None:
            names = draft.names if any(draft.names) else draft.grid.row(0)
            choices = _auto(
                *DIRECTIONS, *filter(None, [self._labels.value, *([] if draft.shape is Shape.ACROSS else names[:50])])
            )
            with self._actions.quietly():
                self._form.value = draft.form
                offer(self._labels, list(choices.items()), self._labels.value)
        self._changed()

    def _arguments(self) -> dict[str, Any]:
        """Those that `sniff` and the readers share, as the controls give them. None stands for the default."""
        where: dict[str, list[str]] = {}
        for condition in _parts(self._where.value):
            name, equals, value = condition.partition("=")
            if not equals:
                raise DataError(f"where: write {condition!r} as column=value, with a semicolon before another.")
            where.setdefault(name.strip(), []).append(value.strip())
        controls = (self._sheet, *self._of_bands, self._encoding, self._decimal)
        given = {"columns": _parts(self._columns.value), "where": where} | {
            each.description: each.value for each in controls
        }
        return {name: value or None for name, value in given.items()}

    def _show_bounds(self, variable: str) -> None:
        with self._actions.quietly():
            self._lowest.value, self._highest.value = self._typed_bounds.get(variable, ("", ""))
        self._changed()

    def _bounds(self) -> Any:
        """As the readers take them: None, one pair, or a pair for each variable that has its own."""
        self._typed_bounds[self._bounded.value] = self._lowest.value.strip(), self._highest.value.strip()
        pairs = {name: tuple(map(_bound, texts)) for name, texts in self._typed_bounds.items() if any(texts)}
        return pairs if set(pairs) - {""} else pairs.get("")

    def _offer_variables(self, variables: tuple[str, ...]) -> None:
        """Bounds that were typed for a variable which has since gone stay in the menu, to be seen and taken away."""
        typed = [name for name, texts in self._typed_bounds.items() if any(texts) or name == self._bounded.value]
        choices = {"every variable": ""} | {name: name for name in [*variables, *typed] if name}
        with self._actions.quietly():
            offer(self._bounded, list(choices.items()), self._bounded.value)
        show(self._bounded, len(choices) > 2 or any(typed))

    def _bins_wanted(self) -> int | list[float]:
        edges = typed_numbers(self._bins.value, "bins")
        return int(edges[0]) if len(edges) == 1 and edges[0].is_integer() else edges

    def _tails_wanted(self) -> str:
        """The menu shows, and counts, only for bins that leave a choice."""
        has_choice = has_tails(self._bins_wanted(), self._method.value)
        show(self._tails, has_choice)
        return self._tails.value if has_choice else "extremes"

    def read(self, draft: Draft) -> tuple[Table, list[str]]:
        """The table, and its warnings."""
        if draft.form != "records":
            draft.options = draft.options.given(variable=self._variable.value.strip() or "x")
            bounds = Bounds(self._bounds())
            table, findings = attempt(draft, bounds)
            self._offer_variables(table.variables if table else ())
            table, warnings = built(table, findings)
            bounds.check_names(table.variables)
            return table, warnings
        keys = _named(draft, "unit")
        if not keys and not draft.problem:
            raise DataError("Give the role “unit” to the column or columns to group by.")
        records = from_draft(draft, keys, None, None)
        binning = self._bins_wanted(), self._method.value, self._tails_wanted()
        return aggregated(records, keys, *binning, self._least.value)

    def call(self, draft: Draft) -> list[str]:
        """Lines of Python, of which the last is an expression for the table."""
        source = "io.StringIO(pasted_text)" if self._source.name == _PASTED else repr(self._source.name)
        shared = {
            name: value for name, value in self._arguments().items() if draft.form == "bands" or name not in _OF_BANDS
        }
        positional, keywords = self._own_arguments(draft)
        corrections = self._corrections(draft)
        lines = []
        if draft.options.row_roles:  # which only a layout can carry
            changes = {"form": draft.form, "columns": corrections["roles"], "rows": dict(draft.options.row_roles)}
            changes["meanings"] = corrections["meanings"]
            lines.append(f"layout = dsd.sniff({_written([source], shared)}).change({_written([], changes)})")
        ending = "layout=layout" if lines else _written([], shared | corrections)
        arguments = [source, *positional, _written([], keywords), ending]
        return [*lines, f"dsd.{READERS[draft.form]}({_written(arguments, {})})"]

    def _own_arguments(self, draft: Draft) -> tuple[list[str], dict[str, Any]]:
        if draft.form != "records":
            return [repr(draft.options.variable)] if draft.form == "bands" else [], {"bounds": self._bounds()}
        return [], {
            "by": _named(draft, "unit"),
            "bins": self._bins_wanted(),
            "weights": next(iter(_named(draft, "weight")), None),
            "method": None if self._method.value == METHODS[0] else self._method.value,
            "tails": "mean" if self._tails_wanted() == "mean" else None,
            "min_size": None if self._least.value == 1 else self._least.value,
        }

    def _corrections(self, draft: Draft) -> dict[str, Any]:
        """The reader's `roles` and `meanings`."""
        options, columns = draft.options, dict(draft.options.column_roles)
        if draft.form == "records" and set(columns.values()) <= {"unit", "weight"}:
            columns = {}  # by= and weights= say as much
        # A reader finds a column by the name that it has before any column is given a role.
        names = propose(draft.original, replace(options, column_roles={})).column_keys() if columns else []
        roles = {names[i]: role for i, role in columns.items()}
        return {"roles": roles or None, "meanings": dict(options.meanings) or None}


def _is_undecided(draft: Draft) -> bool:
    """Whether the file passes for raw records only because nothing else was recognised, or chosen."""
    options = draft.options
    return draft.form == "records" and not (options.form or options.column_roles or options.row_roles)


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]


def _bound(text: str) -> float | None:
    value = typed_number(text, "bounds") if text else None
    return int(value) if value is not None and value.is_integer() else value


def _named(draft: Draft, role: str) -> list[str]:
    return [draft.names[i] for i in draft.columns.having(role)]


def _written(positional: list[str], keywords: dict[str, Any]) -> str:
    named = [f"{name}={value!r}" for name, value in keywords.items() if value is not None]
    return ", ".join(filter(None, positional + named))
