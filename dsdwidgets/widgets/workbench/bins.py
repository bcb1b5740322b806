"""Exact edges and weights by keyboard, and adding and removing units."""

from collections.abc import Callable
from functools import partial
from itertools import zip_longest

import ipywidgets as w

from ...errors import DataError
from ...histograms import editing
from ...histograms.histogram import Histogram
from ...io.grid.numerals import typed_number, typed_numbers
from ...state import State
from ...text import as_html, exact, shorten
from ..charts.editable import BIN_ACTIONS
from ..controls.pager import Pager
from ..look import paragraph
from ..parts import classed, columns, html, offer, row, show, text_box, tight
from ..view import StateView

_PAGE = 6
_FIELDS = ("lower", "upper", "weight")


class BinsView(StateView):
    """The selected unit's bins, as numbers to type.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> view = dsd.widgets.BinsView(dsd.State(dsd.datasets.weather()))
    """

    _follows = frozenset({"problem", "table", "unit"})
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._variable = self._on(w.Dropdown(description="Variable"), lambda _: self._redraw())
        self._pager = Pager(self._actions, _PAGE, self._redraw)
        self._rows = [self._bin_row(slot) for slot in range(_PAGE)]
        headings = [w.HTML(name, layout={"width": "76px", "flex": "0 1 auto"}) for name in _FIELDS]
        one_by_one = w.VBox(
            [row(self._variable, self._pager), classed(tight(html("", "symbol"), *headings), "muted"), *self._rows]
        )

        self._edges, self._weights = (
            w.Text(description=name, layout={"width": "auto"}, style={"description_width": "60px"})
            for name in ("Edges", "Weights")
        )
        apply = self._button("Apply", self._apply, "Replace the histogram with these edges and weights")
        clear = self._button("Make missing", partial(self._store, None), "Empty this cell")
        hint = paragraph("Separate the numbers with spaces. Counts and percentages are scaled to sum to 1.", "muted")
        self._name = w.Text(placeholder="new unit's name", layout={"width": "150px"})
        self._heading = html()
        units = row(
            self._name,
            self._button("Add unit", self._add, "Add a copy of the selected unit"),
            self._button("Remove unit", lambda: self.state.remove_unit(self.state.unit), "Remove the selected unit"),
        )
        all_at_once = w.VBox([self._heading, self._edges, self._weights, row(apply, clear), html(hint), units])
        self._start(self._actions.message, columns(one_by_one, all_at_once))

    def _bin_row(self, slot: int) -> w.HBox:
        boxes = [
            self._on(text_box(width="76px", tooltip=field), partial(self._typed, slot, field)) for field in _FIELDS
        ]
        buttons = [
            self._button(name, partial(self._edit, slot, edit), tip, "small")
            for name, (edit, tip) in BIN_ACTIONS.items()
        ]
        return classed(tight(html("", "symbol", "muted"), *boxes, *buttons), "bin")

    @property
    def _histogram(self) -> Histogram | None:
        return self.state.table[self.state.unit, self._variable.value]

    def _draw(self, changed: set[str]) -> None:
        variables = self.state.table.variables
        offer(
            self._variable,
            variables,
            self._variable.value if self._variable.value in variables else self.state.predictors[0],
        )
        histogram = self._histogram
        bins = histogram.bins if histogram else []
        self._shown_bins = self._pager.items(len(bins))
        for line, index in zip_longest(self._rows, self._shown_bins):
            show(line, index is not None)
            if index is not None:
                line.children[0].value = str(index + 1)
                for box, value, digits in zip(line.children[1:], bins[index], (15, 15, 6), strict=False):
                    box.value = f"{value:.{digits}g}"
        remark = "" if bins else " (missing)"
        self._heading.value = f"<b>All the bins of unit {as_html(shorten(self.state.unit))}</b>{remark}"
        self._edges.value = " ".join(map(exact, histogram.edges)) if histogram else ""
        self._weights.value = " ".join(map(exact, histogram.weights)) if histogram else ""

    def _store(self, histogram: Histogram | None) -> None:
        self.state.set_histogram(self.state.unit, self._variable.value, histogram)

    def _edit(self, slot: int, edit: Callable[[Histogram, int], Histogram]) -> None:
        histogram = self._histogram
        if histogram is None or slot >= len(self._shown_bins):
            raise DataError("That bin is no longer there.")
        self._store(edit(histogram, self._shown_bins[slot]))

    def _typed(self, slot: int, field: str, text: str) -> None:
        value = typed_number(text, "The weight" if field == "weight" else f"The {field} bound")
        if field == "weight":
            self._edit(slot, lambda histogram, index: editing.set_weight(histogram, index, value))
        else:
            side = 1 if field == "upper" else 0
            self._edit(slot, lambda histogram, index: editing.set_edge(histogram, index + side, value))

    def _apply(self) -> None:
        edges, weights = (typed_numbers(self._edges.value, "Edges"), typed_numbers(self._weights.value, "Weights"))
        self._store(Histogram(edges, weights or None))

    def _add(self) -> None:
        self.state.add_unit(self._name.value.strip() or None)
        self._name.value = ""
