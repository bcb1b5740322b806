"""The choices that a file needs beyond its roles, the table that they give, and the Python that repeats it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as w

from ...advice import call
from ...errors import Correction, DataError
from ...histograms.binning import has_tails
from ...histograms.table import Table
from ...io.files import NamedBytes
from ...io.findings import Warn
from ...io.grid.formats import Book, open_source
from ...io.layout.draft import ROW_NUMBER, Draft, Shape
from ...io.layout.propose import propose, propose_for
from ...io.readers import check_bounds, read
from ...io.sniffing import RoleByColumn, changed
from ...io.table.build import working_suggestion
from ...options import OPTIONS, ReadingOptions
from ..building.actions import Actions
from ..building.layout import classed, offer, show, text_box
from .edited_text import corrections_moved, is_an_edit
from .option_controls import control_for, has_a_control, menu_of, put, typed_bound, value_of

_PASTED = "The pasted text"
_CHANGES = ("form", "form_is_proposed", "column_roles", "row_roles", "meanings")
_SNIFFED = [name for name, each in OPTIONS.items() if has_a_control(each) and each.is_sniffed and name != "form"]
_OTHERS = [name for name, each in OPTIONS.items() if has_a_control(each) and not each.is_sniffed]


class ReadingControls(w.HBox):
    """`draft` is the file's present one, or None while it cannot be opened. `changed` is called after each change."""

    def __init__(self, actions: Actions, changed: Callable[[], object]) -> None:
        self._actions, self._changed, self._source = actions, changed, NamedBytes("", b"")
        self._book: Book | None = None
        self.draft: Draft | None = None
        self._proposed: Draft | None = None  # before the user's changes
        self._last: Draft | None = None  # whose changes outlive a mistyped option
        self._typed_bounds: dict[str, tuple[str, str]] = {}  # by variable; "" is for all the others

        self._controls = controls = {name: control_for(OPTIONS[name]) for name in ("form", *_OTHERS, *_SNIFFED)}
        self._highest = text_box("to", "7.5em", placeholder="highest")
        self._bounded = w.Dropdown(description="for", options=[("every variable", "")])
        self._reset = actions.button("Undo my changes", self._open, "Go back to the roles that were proposed")
        children = [controls["sheet"], *(control for name, control in controls.items() if name != "sheet"), self._reset]
        after_bounds = children.index(controls["bounds"]) + 1
        super().__init__([*children[:after_bounds], self._highest, self._bounded, *children[after_bounds:]])
        classed(self, "row")
        for name, control in controls.items():
            actions.on(control, partial(self._follow, name))
        actions.on(self._highest, lambda _: changed())
        actions.on(self._bounded, self._show_bounds)

    def _follow(self, name: str, value: Any) -> None:
        if name == "form":
            self.change(form=value)
        elif name in _OTHERS:
            self._changed()
        else:
            self._book = None if name == "encoding" else self._book
            self._open(self._last.options if self._last and name not in ("sheet", "labels") else None)

    def begin(self, source: NamedBytes) -> None:
        """Choices made for the last file must not leak into this one. But pasted text keeps them while it is edited."""
        before, self._source, self._book = self._source, source, None
        if before.name == source.name == _PASTED and self._last and is_an_edit(before.content, source.content):
            self._book = open_source(source, self._controls["encoding"].value or None)
            self._open(corrections_moved(self._last, self._book.grid(self._book.titles()[0])))
            return
        self._typed_bounds, self._last = {}, None
        starts = {"variable": "x" if source.name == _PASTED else source.stem[:30], "tails": "mean"}
        with self._actions.quietly():
            self._highest.value = self._bounded.value = ""
            offer(self._controls["sheet"], [], None)
            for name in (name for name in (*_OTHERS, *_SNIFFED) if name != "sheet"):
                put(OPTIONS[name], self._controls[name], starts.get(name, OPTIONS[name].default))
        self._open()

    def _open(self, before: ReadingOptions | None = None, roles: RoleByColumn | None = None) -> None:
        """Propose the roles afresh, and make the changes that `before` has."""
        draft, sheet = None, self._controls["sheet"]
        try:
            if self._book is None:
                self._book = open_source(self._source, self._controls["encoding"].value or None)
                with self._actions.quietly():
                    offer(sheet, self._book.titles(), sheet.value)
            if len(sheet.options) > 1 and sheet.value is None:
                raise DataError(f"{self._source.name} has several sheets. Choose one.")
            draft = self._proposed = propose_for(self._book, ReadingOptions().given(**self._values(_SNIFFED)))
            changes = {name: getattr(before or ReadingOptions(), name) for name in _CHANGES}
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
        arguments = {"form": self.draft and self.draft.form, **correction.arguments}
        roles = dict(arguments.get("roles", {}))
        with self._actions.quietly():
            for name, value in arguments.items():
                if OPTIONS[name].role:
                    roles[value] = OPTIONS[name].role
                elif name in (*_OTHERS, *_SNIFFED):
                    put(OPTIONS[name], self._controls[name], value)
        before = self._last.options if self._last else ReadingOptions()
        self._open(before.given(form=arguments["form"], meanings=arguments.get("meanings")), roles)

    def _take(self, draft: Draft | None) -> None:
        self.draft, self._last, controls = draft, draft or self._last, self._controls
        for name, control in controls.items():
            is_of_the_form = draft is not None and draft.form in OPTIONS[name].forms
            is_of_every_form = len(OPTIONS[name].forms) == len(OPTIONS["form"].forms)
            show(control, is_of_the_form or (name in _SNIFFED and (is_of_every_form or bool(control.value))))
        show(controls["sheet"], len(controls["sheet"].options) > 1)
        show(self._highest, draft is not None and draft.form in OPTIONS["bounds"].forms)
        show(self._bounded, False)
        show(self._reset, draft is not None and draft is not self._proposed)
        if draft is not None:
            names = [] if draft.shape is Shape.ACROSS else draft.names if any(draft.names) else draft.grid.row(0)
            labels = controls["labels"]
            with self._actions.quietly():
                controls["form"].value = draft.form
                offer(labels, menu_of(OPTIONS["labels"], labels.value, *names[:50]), labels.value)
        self._changed()

    def _values(self, names: list[str]) -> dict[str, Any]:
        """As the readers take them."""
        return {
            name: self._bounds() if name == "bounds" else value_of(OPTIONS[name], self._controls[name])
            for name in names
        }

    def _show_bounds(self, variable: str) -> None:
        with self._actions.quietly():
            self._controls["bounds"].value, self._highest.value = self._typed_bounds.get(variable, ("", ""))
        self._changed()

    def _bounds(self) -> Any:
        """None, one pair, or a pair for each variable that has its own."""
        self._typed_bounds[self._bounded.value] = self._controls["bounds"].value.strip(), self._highest.value.strip()
        pairs = {name: tuple(map(typed_bound, texts)) for name, texts in self._typed_bounds.items() if any(texts)}
        return pairs if set(pairs) - {""} else pairs.get("")

    def _offer_variables(self, variables: tuple[str, ...]) -> None:
        """Bounds that were typed for a variable which has since gone stay in the menu, to be seen and taken away."""
        typed = [name for name, texts in self._typed_bounds.items() if any(texts) or name == self._bounded.value]
        choices = {"every variable": ""} | {name: name for name in [*variables, *typed] if name}
        with self._actions.quietly():
            offer(self._bounded, list(choices.items()), self._bounded.value)
        show(self._bounded, len(choices) > 2 or any(typed))

    def _own_arguments(self, draft: Draft) -> dict[str, Any]:
        """Those of the draft's reader that do not bear on the layout."""
        arguments = self._values([name for name in _OTHERS if draft.form in OPTIONS[name].forms])
        if draft.form == "records":
            has_choice = has_tails(arguments["bins"], arguments["method"])
            show(self._controls["tails"], has_choice)
            arguments["tails"] = arguments["tails"] if has_choice else OPTIONS["tails"].default
            arguments |= {"by": _named(draft, "unit") or None, "weights": next(iter(_named(draft, "weight")), None)}
        return arguments

    def read(self, draft: Draft) -> tuple[Table, list[str]]:
        """The table, and its warnings."""
        own, sniffed = self._own_arguments(draft), draft.options
        if draft.form == "records" and not own["by"]:
            draft.findings.check()
            raise DataError("Give the role “unit” to the column or columns to group by.")
        options = draft.options = sniffed.given(**own)
        try:
            reading = read(draft, options)
        finally:
            draft.options = sniffed
        if draft.form != "records":
            self._offer_variables(reading.partial.variables if reading.partial else ())
        check_bounds(options.bounds, reading.table())
        return reading.table(), reading.findings.worded(Warn)

    def call(self, draft: Draft) -> list[str]:
        """Lines of Python, of which the last is an expression for the table."""
        options, columns = draft.options, dict(draft.options.column_roles)
        if draft.form == "records":  # by= and weights= say as much as their roles, but a row's number must be left out
            columns = {i: role for i, role in columns.items() if role not in ("unit", "weight")}
            columns |= dict.fromkeys(
                [*draft.columns.having(ROW_NUMBER), *draft.columns.having("weight")[1:]], "ignored"
            )
        # A reader finds a column by the name that it has before any column is given a role.
        names = propose(draft.original, replace(options, column_roles={})).column_keys() if columns else []
        meanings = options.meanings.items()  # of which an edit of pasted text may have left some without their cells
        corrections = {
            "roles": {names[i]: role for i, role in columns.items()},
            "rows": dict(options.row_roles),
            "meanings": {text: each for text, each in meanings if isinstance(each, Mapping) or draft.has(text)},
        }
        source = "io.StringIO(pasted_text)" if self._source.name == _PASTED else repr(self._source.name)
        return call(draft.form, source, self._values(_SNIFFED) | self._own_arguments(draft) | corrections)


def _is_undecided(draft: Draft) -> bool:
    """Whether the file passes for raw records only because nothing else was recognised, or chosen."""
    options = draft.options
    return draft.form == "records" and not (options.form or options.column_roles or options.row_roles)


def _named(draft: Draft, role: str) -> list[str]:
    return [draft.names[i] for i in draft.columns.having(role)]
