"""The file's cells, coloured by their roles, with a menu for each row's and column's."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import traitlets

from ...histograms.arrays import Ints
from ...io.describing import bands_of, in_words
from ...io.grid.grid import numbered
from ...io.plan import COLUMN_ROLES, ROW_ROLES, Plan
from ..actions import Actions
from ..gadget import Gadget, Message, listen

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


class Sheet(Gadget):
    """Calls `change` with the user's edit, as the keywords of `Layout.change`."""

    columns = traitlets.List(traitlets.Dict()).tag(sync=True)
    rows = traitlets.List(traitlets.Dict()).tag(sync=True)
    unseen_columns = traitlets.Int().tag(sync=True)
    column_roles = traitlets.List(traitlets.Unicode()).tag(sync=True)
    row_roles = traitlets.List(traitlets.Unicode()).tag(sync=True)
    hints = traitlets.Dict().tag(sync=True)
    bands = traitlets.List(traitlets.Tuple()).tag(sync=True)  # pairs of a label and its band in words
    meanings = traitlets.List(traitlets.Tuple()).tag(sync=True)

    def __init__(self, actions: Actions, change: Callable[..., object]) -> None:
        super().__init__("files/sheet.js", "sheet")
        self._change = change
        self._plan: Plan | None = None
        self._opened: list[int] = []  # rows that the user asked to see
        listen(self, actions, self._receive)

    def draw(self, plan: Plan) -> None:
        if self._plan is None or plan.original is not self._plan.original:
            self._opened = []
        self._plan, grid = plan, plan.grid
        width, rows = min(grid.width, _MOST_COLUMNS), self._rows_to_show(plan)
        bands = {label: in_words(band) for label, band in bands_of(plan).items()}
        with self.hold_sync():
            self.columns = [{"title": plan.title(i), **plan.columns[i]._asdict()} for i in range(width)]
            self.rows = [self._row(plan, row, following) for row, following in pairwise([*rows, len(grid)])]
            self.unseen_columns, self.hints = grid.width - width, _HINTS
            self.column_roles, self.row_roles = list(COLUMN_ROLES[plan.form]), list(ROW_ROLES[plan.form])
            self.bands, self.meanings = list(bands.items()), list(plan.choices.meanings.items())

    def _row(self, plan: Plan, row: int, following: int) -> dict[str, Any]:
        return {
            "index": row,
            "line": int(plan.grid.lines[row]),
            "cells": [cell[:_LONGEST_CELL] for cell in plan.grid.row(row)[:_MOST_COLUMNS]],
            "isLabels": row == plan.label_row,
            "unseenAfter": following - row - 1,
            **plan.rows[row]._asdict(),
        }

    def _rows_to_show(self, plan: Plan) -> list[int]:
        """The start and the end, and a row of every kind and label, so that nothing set aside goes unseen."""
        grid = plan.grid
        if len(grid) <= _SMALL:
            return list(range(len(grid)))
        rows: list[Ints] = [plan.data[:_FIRST_ROWS], np.arange(len(grid))[-_LAST_ROWS:], np.array([0, *self._opened])]
        rows += [np.flatnonzero(plan.rows.codes == code)[:_OF_EACH_KIND] for code in range(len(plan.rows.verdicts))]
        rows += [np.arange(min(len(grid), _FIRST_ROWS))] if plan.problem else []
        rows += [numbered(grid.codes[:, column])[1][:_LABELS] for column in plan.columns.having("band")]
        return np.unique(np.concatenate(rows)).tolist()

    def _receive(self, message: Message) -> None:
        plan = self._plan
        if plan is None:
            return
        if "after" in message:
            self._opened += range(message["after"] + 1, min(message["after"] + 1 + _MORE_ROWS, len(plan.grid)))
            self.draw(plan)
        elif "column" in message:
            self._change(columns={message["column"] + 1: message["role"]})
        elif "row" in message:
            self._change(rows={message["row"]: message["role"]})
        else:
            self._change(meanings={message["text"]: message["meaning"]})
