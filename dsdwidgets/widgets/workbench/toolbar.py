"""Choosing the data, the variables and the unit; undo, redo and the resets."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import zip_longest

import ipywidgets as w

from ... import datasets
from ...errors import DataError
from ...histograms.table import Table
from ...state import State
from ...text import shorten
from ..parts import classed, html, mark_as, offer, row, show, text_box, tight
from ..view import StateView

EXAMPLES: dict[str, Callable[[], Table]] = {
    "Hematocrit (the paper)": datasets.hematocrit,
    "New York weather": datasets.weather,
    "Skewed (generated)": datasets.skewed,
    "Intervals (generated)": datasets.intervals,
    "4 predictors (generated)": datasets.four_predictors,
    "Unrelated (generated)": datasets.unrelated,
}
_OWN = "Your data"
_MOST_TOGGLES, _MOST_LISTED = 6, 100


class UnitPicker(StateView):
    """◀ unit ▶. A large table's menu lists only the neighbours, and a box finds the rest."""

    _follows = frozenset({"table", "unit"})

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._menu = self._on(w.Dropdown(description="Unit", layout={"max_width": "16em"}), self._assign("unit"))
        self._finder = self._on(text_box(width="100px", placeholder="find a unit"), self._find)
        back = self._button("◀", partial(self._step, -1), "Previous unit")
        self._start(tight(self._menu, back, self._button("▶", partial(self._step, 1), "Next unit"), self._finder))

    def _draw(self, changed: set[str]) -> None:
        units = self.state.table.units
        first = max(min(self.state.table.row_of(self.state.unit) - _MOST_LISTED // 2, len(units) - _MOST_LISTED), 0)
        offer(self._menu, units[first : first + _MOST_LISTED], self.state.unit)
        show(self._finder, len(units) > _MOST_LISTED)

    def _step(self, step: int) -> None:
        table = self.state.table
        self.state.unit = table.units[(table.row_of(self.state.unit) + step) % len(table)]

    def _find(self, text: str) -> None:
        table, wanted = self.state.table, text.strip()
        matches = (unit for unit in table.units if wanted.casefold() in unit.casefold())
        found = wanted if table.has_unit(wanted) else next(matches, None)
        if found is None:
            raise DataError(f"No unit's name has {wanted!r} in it.")
        if wanted:
            self.state.unit = found


class DataBar(StateView):
    """The menu of data sets, any `file_buttons`, and the choice of the response and the predictors."""

    _follows = frozenset({"problem", "table"})

    def __init__(self, state: State | None = None, file_buttons: Sequence[w.Widget] = ()) -> None:
        super().__init__(state)
        self._data = self._on(w.Dropdown(description="Data", layout={"max_width": "18em"}), self._open)
        self._response = self._on(
            w.Dropdown(description="Response", layout={"max_width": "17em"}), self._assign("response")
        )
        self._toggles = [w.ToggleButton(layout={"max_width": "9em"}) for _ in range(_MOST_TOGGLES)]
        for index, toggle in enumerate(self._toggles):
            self._on(toggle, partial(self._toggled, index))
        self._more = self._on(w.Dropdown(layout={"max_width": "9em"}), self._flip)
        predictors = row(html("Predictors", "fixed"), *self._toggles, self._more)
        self._start(row(classed(tight(self._data, *file_buttons), "files"), self._response, predictors))

    def _draw(self, changed: set[str]) -> None:
        state = self.state
        names = [_name_of(each.original) for each in (state.snapshot, *state.history.shelf)]
        offer(self._data, [*EXAMPLES, _OWN] if _OWN in names else list(EXAMPLES), names[0])
        offer(self._response, state.table.variables, state.response)
        candidates = [name for name in state.table.variables if name != state.response]
        self._toggled_names = candidates[:_MOST_TOGGLES]
        for toggle, name in zip_longest(self._toggles, self._toggled_names):
            show(toggle, name is not None)
            if name is not None:
                toggle.description, toggle.value = shorten(name, 20), name in state.predictors
                toggle.tooltip = f"Use {name} as a predictor, or stop using it"
        rest = [(f"✓ {name}" if name in state.predictors else name, name) for name in candidates[_MOST_TOGGLES:]]
        offer(self._more, [("more…", ""), *rest], "")
        show(self._more, bool(rest))
        for control in (self._response, self._more, *self._toggles):
            control.disabled = state.snapshot.data_are_locked

    def _open(self, name: str) -> None:
        earlier = next((each for each in self.state.history.shelf if _name_of(each.original) == name), None)
        if earlier is None:
            self.state.open(_example(name))
        else:
            self.state.apply(lambda _: earlier)

    def _toggled(self, index: int, _: bool) -> None:
        self._flip(self._toggled_names[index])

    def _flip(self, name: str) -> None:
        chosen = set(self.state.predictors) ^ {name}
        self._assign("predictors")([each for each in self.state.table.variables if each in chosen])


class Toolbar(StateView):
    """The data and their files, the unit, undo, and the projector switch."""

    _follows = frozenset({"table"})

    def __init__(self, state: State, file_buttons: Sequence[w.Widget]) -> None:
        super().__init__(state)
        self._undo = self._button("Undo", state.undo, "Take back the last change of the data")
        self._redo = self._button("Redo", state.redo)
        reset = self._button("Reset data", state.reset_data, "Go back to the data as they were opened")
        projector = w.ToggleButton(description="Projector", tooltip="Large type and thick lines")
        self._on(projector, lambda on: mark_as(self.outermost, "projector", on))
        data, unit = self._adopt(DataBar(state, file_buttons)), self._adopt(UnitPicker(state))
        self._start(
            classed(row(data, unit, html("", "grow"), tight(self._undo, self._redo, reset, projector)), "toolbar")
        )

    def _draw(self, changed: set[str]) -> None:
        self._undo.disabled, self._redo.disabled = not self.state.can_undo, not self.state.can_redo


@cache
def _example(name: str) -> Table:
    return EXAMPLES[name]()


def _name_of(table: Table) -> str:
    return next((name for name in EXAMPLES if _example(name) == table), _OWN)
