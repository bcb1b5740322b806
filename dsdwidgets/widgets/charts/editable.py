"""A chart of one histogram that is edited with the pointer or the keys. kit/editor.js draws it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np

from ...histograms import editing
from ...histograms.histogram import Histogram
from ...text import as_html, shorten
from ..actions import Actions
from ..gadget import Message, listen
from ..parts import classed, show
from . import shapes
from .chart import Chart, Curves
from .pens import OBSERVED, Pen

_ZOOM_FROM = 16  # bins
BIN_ACTIONS = {
    "Split": (editing.split_bin, "Cut the bin in two"),
    "Merge": (editing.merge_bins, "Join the bin to the next one"),
    "Delete": (editing.delete_bin, "Remove the bin; the other weights rescale"),
}


@dataclass(frozen=True)
class Edit:
    histogram: Histogram
    cell: Any  # as given to `show`
    gesture: object = None  # the same throughout one drag
    held: bool = False  # the drag goes on


@dataclass(frozen=True)
class Room:
    """What else the axes should have room for, as far as the bars stay easy to grab."""

    values: Sequence[float] = field(default_factory=list)
    peak: float = 0.0


class EditableChart(Chart):
    """`on_edit` hears of each edit, and may refuse it by raising. Charts with one `bus` light each other's pieces."""

    def __init__(
        self,
        actions: Actions,
        role: str,
        on_edit: Callable[[Edit], object],
        *,
        pen: Pen = OBSERVED,
        tools: Sequence[w.Widget] = (),
        height: int = 210,
        bus: w.Widget | None = None,
    ) -> None:
        self.histogram: Histogram | None = None
        self.locked = False  # takes effect at the next `show`
        self._actions, self._on_edit = actions, on_edit
        self._cell: Hashable = None
        self._cell_number = 0  # so that a late message cannot edit the cell that is shown next
        self._selected, self._held, self._room = 0, False, Room()
        self._buttons = [
            actions.button(name, partial(self._change_bin, edit), f"{tip}. Click a bar to choose it.", "small")
            for name, (edit, tip) in BIN_ACTIONS.items()
        ]
        self._zoom = w.IntRangeSlider(
            value=(1, 1), min=1, max=1, description="zoom to bins", layout={"width": "calc(100% - 100px)"}
        )
        actions.on(classed(self._zoom, "hidden"), lambda _: self._draw(afresh=True))
        super().__init__("histogram", role, "density", height, [*tools, *self._buttons], [self._zoom])
        self.title(as_html(shorten(role)))
        bars = Curves(self, [pen, Pen(pen.colour, width=1.5)], [0.25, 0.22], [0, 1])
        self.handles = self.overlay(
            "kit/editor.js", {"bars": bars}, role=role, colour=pen.colour, bus=bus and bus.model_id
        )
        listen(self.handles, actions, self._receive)

    def show(self, histogram: Histogram | None, room: Room | None = None, cell: Hashable = None) -> None:
        is_new_cell = cell != self._cell
        if is_new_cell:
            self._cell, self._cell_number, self._held = cell, self._cell_number + 1, False
        self.histogram, self._room = histogram, room or Room()
        self._draw(afresh=is_new_cell)

    def _receive(self, message: Message) -> None:
        if message["cell"] != self._cell_number:
            return
        self._selected = message["selected"]
        try:
            if "histogram" in message:
                self._held = message["held"]
                self._edit(Edit(Histogram(**message["histogram"]), self._cell, message["gesture"], self._held))
        finally:
            self._draw()

    def _edit(self, edit: Edit) -> None:
        self._on_edit(edit)
        self.histogram = edit.histogram

    def _change_bin(self, change: Callable[[Histogram, int], Histogram]) -> None:
        if self.histogram is not None:
            self._edit(Edit(change(self.histogram, self._selected), self._cell))
            self._draw()

    def _draw(self, afresh: bool = False) -> None:
        bins = len(self.histogram.weights) if self.histogram else 1
        self._selected = min(self._selected, bins - 1)
        self._fit_zoom(bins)
        for button in self._buttons:
            button.disabled = self.histogram is None
            show(button, not self.locked)
        first, last = (number - 1 for number in self._zoom.value)
        if not self._held:
            self._frame(first, last, afresh)
        self.handles.update(
            histogram=shapes.as_json(self.histogram),
            window=[first, last],
            selected=self._selected,
            cell=self._cell_number,
            locked=self.locked,
            label=self.x.widget.label,
        )

    def _fit_zoom(self, bins: int) -> None:
        if bins != self._zoom.max:
            shows_all = self._zoom.value == (1, self._zoom.max) or bins < _ZOOM_FROM
            with self._actions.quietly():
                self._zoom.max = bins
                if shows_all:
                    self._zoom.value = (1, bins)
        show(self._zoom, bins >= _ZOOM_FROM)

    def _frame(self, first: int, last: int, afresh: bool) -> None:
        """Unless `afresh`, the axes stay as they are for as long as they serve."""
        others, peak = self._room.values, self._room.peak
        if self.histogram is None:
            low, high = min(others, default=0), max(others, default=1)
        else:
            edges, weights = self.histogram.edges[first : last + 2], self.histogram.weights[first : last + 1]
            low, high = edges[0], edges[-1]
            if others and len(weights) == len(self.histogram.weights):
                reach = (high - low) or np.inf
                low, high = np.clip(min(others), low - reach, low), np.clip(max(others), high, high + reach)
            own_peak = float(shapes.heights(edges[:-1], edges[1:], weights, 0).max())
            peak = float(np.clip(peak, own_peak, 2 * own_peak or np.inf))
        margin = 0.03 * (high - low)
        if afresh or high - low < 0.45 * self.x.span or not self.x.holds(low - margin, high + margin):
            self.x.frame(low, high, 0.12)
        top = 1.3 * peak or 1 / self.x.span
        if afresh or not (self.y.placed and 0.82 * top <= self.y.scale.max <= 2 * top):
            self.y.fix(-0.07 * top, top)
