"""Units in small, each with its share of the error. workbench/tiles.js draws them."""

from collections.abc import Iterable, Sequence

import ipywidgets as w
import numpy as np

from ...state import Snapshot, State
from ...text import as_html, counted
from ..charts.chart import framed
from ..controls.pager import Pager
from ..gadget import Message, listen
from ..look import keys, styled
from ..parts import classed, html
from ..view import FIT_TRAITS, GUESS_TRAITS
from .link import LiveView
from .scene import unit_of

MOST_IN_STRIP, WORST_IN_STRIP = 40, 10
_PAGE = 12


class _Tiles(LiveView):
    def _build(self, name: str, tools: Sequence[w.Widget] = ()) -> w.Widget:
        self.tiles, self._heading = self._panel("tiles.js", units=[]), html("", "grow")
        listen(self.tiles, self._actions, self._select)
        return framed(w.VBox(), name, [self._heading, *tools], self.tiles)

    def _select(self, message: Message) -> None:
        self.state.unit = message["unit"]

    def _show(self, rows: Iterable[int]) -> None:
        self.tiles.update(units=[unit_of(self.state.snapshot, row) for row in rows])


class UnitStrip(_Tiles):
    """Every unit in one strip; of a large table, those that the guess fits worst."""

    _follows = GUESS_TRAITS | {"problem", "table", "dragging"}
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._rows: list[int] = []
        self._start(classed(self._build("units"), "strip"))

    def _draw(self, changed: set[str]) -> None:
        now = self.state.snapshot
        rows = self._rows if now.dragging and self._rows else rows_for_strip(now)
        if "table" in changed or rows != self._rows:
            self._rows = rows
            self._show(rows)
            which = (
                "Every unit" if len(rows) == len(now.table) else f"The {len(rows)} worst of {len(now.table):,} units"
            )
            notes = as_html(" ".join(now.table.notes[:3]))
            self._heading.value = f"<b>{which}</b>, with its share of SE &ensp; {styled('muted', notes)}"


def rows_for_strip(now: Snapshot) -> list[int]:
    if len(now.table) <= MOST_IN_STRIP:
        return list(range(len(now.table)))
    worst_first = np.argsort(-now.guess.rule.unit_se(now.design), kind="stable")
    return now.design.rows[worst_first[:WORST_IN_STRIP]].tolist()


class UnitsView(_Tiles):
    """Observed against predicted for twelve units at a time, with each one's error. Click a unit to select it.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.UnitsView(dsd.State(dsd.datasets.weather()))
    """

    _follows = FIT_TRAITS | {"problem", "table", "unit"}
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._pages = Pager(self._actions, _PAGE, self._redraw)
        self._start(classed(self._build("all-units", [self._pages]), "sheet"))

    def _draw(self, changed: set[str]) -> None:
        now = self.state.snapshot
        if "unit" in changed:
            self._pages.reveal(now.row)
        self._show(self._pages.items(len(now.table)))
        scale = styled("muted", " &ensp; t runs across; the tiles share a scale, each centred on its data")
        title = f"<b>{counted(len(now.table), 'unit')}</b>"
        self._heading.value = title + keys(now.fit is not None, now.fit_is_stale) + scale
