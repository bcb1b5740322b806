"""The file's cells, coloured by their roles, with a menu for each row's and column's."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import traitlets

from ...histograms.arrays import Ints
from ...io.describing import bands_in_words
from ...io.grid.cells import is_missing
from ...io.grid.grid import numbered
from ...io.layout.draft import COLUMN_ROLES, ROW_ROLES, Draft, Roles, Shape
from ..building.actions import Actions
from ..building.script_widget import ScriptMessage, ScriptWidget, listen

_FIRST_ROWS, _LAST_ROWS, _OF_EACH_KIND, _LABELS, _MORE_ROWS = 14, 2, 3, 120, 30
_SMALL, _MOST_COLUMNS, _LONGEST_CELL = 40, 300, 300
_HINTS = {
    "unit": "names the units",
    "variable": "names the variables",
    "band": "holds the band labels",
    "count": "holds counts or weights",
    "lower": "holds lower bounds",
    "upper": "holds upper bounds",
    "value": "holds a variable's values",
    "quantile": "holds the quantile that its name gives",
    "level": "says which quantile each row is",
    "weight": "holds survey or frequency weights",
    "header": "names the columns",
    "data": "is read",
    "total": "checks the reading, and is then set aside",
    "ignored": "is set aside",
}


def _role(roles: Roles, index: int) -> dict[str, str]:
    role, rule = roles.kinds[roles.codes[index]]
    return {"role": role.name, "why": (role.why or _HINTS[role.name]) + (f" (rule: {rule})" if rule else "")}


def _meanings(draft: Draft) -> list[tuple[int, str, str]]:
    meanings = draft.options.meanings
    found = [(-1, *pair) for pair in draft.written.spelt(meanings).items()]
    for column in range(min(draft.grid.width, _MOST_COLUMNS)):
        if isinstance(own := meanings.get(draft.meanings_key(column)), Mapping):
            found += [(column, *pair) for pair in draft.written.spelt(own).items()]
    return found


def _new_meanings(draft: Draft, message: ScriptMessage) -> dict[str, Any]:
    """A cell's new meaning, for its own column or for any. It takes the place of the one that the cell had."""
    text, column, meanings = message["text"], message.get("in"), draft.options.meanings
    key = "" if column is None else draft.meanings_key(column)

    def undoing(own: Any) -> dict[str, str]:
        given = [each for each in own if isinstance(own[each], str)] if isinstance(own, Mapping) else []
        return {each: each for each in given if text in draft.written.spelt({each: ""})}

    new, in_column = {text: message["meaning"]}, undoing(meanings.get(key))
    if message.get("only"):
        return undoing(meanings) | {key: in_column | new}
    return undoing(meanings) | new | ({key: in_column} if in_column else {})


def _read_as(draft: Draft, row: int, column: int) -> str | None:
    """The meaning that a cell was read with, if any."""
    text, meant = draft.written.cell(row, column), draft.grid.cell(row, column)
    if text != meant:
        return "" if is_missing(meant) else meant
    is_a_label = draft.rows[row].name == "header" or draft.columns[column].name in ("band", "level")
    return draft.meanings.get(text) if is_a_label or draft.problem else None


class Sheet(ScriptWidget):
    """Calls `change` with the user's edit, as the keywords of `Layout.change`."""

    columns = traitlets.List(traitlets.Dict()).tag(sync=True)
    rows = traitlets.List(traitlets.Dict()).tag(sync=True)
    unseen_columns = traitlets.Int().tag(sync=True)
    column_roles = traitlets.List(traitlets.Unicode()).tag(sync=True)
    row_roles = traitlets.List(traitlets.Unicode()).tag(sync=True)
    hints = traitlets.Dict().tag(sync=True)
    bands = traitlets.List(traitlets.Tuple()).tag(sync=True)  # pairs of a label and its band in words
    meanings = traitlets.List(traitlets.Tuple()).tag(sync=True)  # of a column (−1 for any), a text and its meaning

    def __init__(self, actions: Actions, change: Callable[..., object]) -> None:
        super().__init__("files/sheet.js", "sheet")
        self._change = change
        self._draft: Draft | None = None
        self._opened: list[int] = []  # rows that the user asked to see
        listen(self, actions, self._receive)

    def draw(self, draft: Draft) -> None:
        if self._draft is None or draft.original is not self._draft.original:
            self._opened = []
        self._draft, grid = draft, draft.grid
        width, rows = min(grid.width, _MOST_COLUMNS), self._rows_to_show(draft)
        bands = bands_in_words(draft)
        with self.hold_sync():
            self.columns = [{"title": draft.title(i), **_role(draft.columns, i)} for i in range(width)]
            self.rows = [self._row(draft, row, following) for row, following in pairwise([*rows, len(grid)])]
            self.unseen_columns, self.hints = grid.width - width, _HINTS
            self.column_roles, self.row_roles = list(COLUMN_ROLES[draft.form]), list(ROW_ROLES[draft.form])
            self.bands, self.meanings = list(bands.items()), _meanings(draft)

    def _row(self, draft: Draft, row: int, following: int) -> dict[str, Any]:
        written = draft.written.row(row)[:_MOST_COLUMNS]
        return {
            "index": row,
            "line": int(draft.grid.lines[row]),
            "cells": [cell[:_LONGEST_CELL] for cell in written],
            "readAs": [_read_as(draft, row, i) for i in range(len(written))],
            "isLabels": draft.shape is Shape.ACROSS and row == draft.label_row,
            "unseenAfter": following - row - 1,
            **_role(draft.rows, row),
        }

    def _rows_to_show(self, draft: Draft) -> list[int]:
        """The start and the end, and a row of every kind and label, so that nothing set aside goes unseen."""
        grid = draft.grid
        if len(grid) <= _SMALL:
            return list(range(len(grid)))
        rows: list[Ints] = [draft.data[:_FIRST_ROWS], np.arange(len(grid))[-_LAST_ROWS:], np.array([0, *self._opened])]
        rows += [np.flatnonzero(draft.rows.codes == code)[:_OF_EACH_KIND] for code in range(len(draft.rows.kinds))]
        rows += [np.arange(min(len(grid), _FIRST_ROWS))] if draft.problem else []
        rows += [numbered(grid.codes[:, column])[1][:_LABELS] for column in draft.columns.having("band")]
        return np.unique(np.concatenate(rows)).tolist()

    def _receive(self, message: ScriptMessage) -> None:
        draft = self._draft
        if draft is None:
            return
        if "after" in message:
            self._opened += range(message["after"] + 1, min(message["after"] + 1 + _MORE_ROWS, len(draft.grid)))
            self.draw(draft)
        elif "column" in message:
            self._change(columns={message["column"] + 1: message["role"]})
        elif "row" in message:
            self._change(rows={message["row"]: message["role"]})
        else:
            self._change(meanings=_new_meanings(draft, message))
