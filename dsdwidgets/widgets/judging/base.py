"""What the views that judge the whole table have in common."""

from __future__ import annotations

import ipywidgets as w

from ...inference.groupings import groupings
from ...state import Snapshot, State
from ..background import Background
from ..parts import offer, show
from ..prediction_options import choose, listen, options_for
from ..view import StateView

_NO_GROUPS = "none"


class JudgingView(StateView):
    """A view whose work is on the whole table. It starts again when the data or the groups change, after any drag."""

    _follows = frozenset({"problem", "table", "unit", "dragging"})
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._background = Background(self._actions)
        self._judged: Snapshot | None = None
        self._grouping = ""
        self._groups: list[str] | None = None  # a label for each fitted unit
        listen(self.state, self._options_changed)

    def _options_changed(self) -> None:
        self._state_changed(None)

    def _undrawn(self) -> set[str]:
        is_regrouped = self.is_visible and self._grouping != options_for(self.state).grouping
        return super()._undrawn() | ({"groups"} if is_regrouped else set())

    def _draw(self, changed: set[str]) -> None:
        snapshot, grouping = self.state.snapshot, options_for(self.state).grouping
        if snapshot.dragging:
            return
        if not self._is_current or grouping != self._grouping:
            labels = groupings(snapshot.table).get(grouping) if grouping else None
            self._groups = None if labels is None else [labels[row] for row in snapshot.design.rows]
            self._judged, self._grouping = snapshot, grouping
            self._background.stop()
            self._say("")
            self._judge(snapshot)
        self._draw_unit()

    def _judge(self, snapshot: Snapshot) -> None:
        """Forget the results for the old data, and start `_background` on the new."""

    def _draw_unit(self) -> None:
        """Show whatever depends on the selected unit, with or without results."""

    @property
    def _is_current(self) -> bool:
        """Whether the results are for the current data. During a drag of a bin they are not."""
        return self._judged is not None and self._judged.data is self.state.snapshot.data


class GroupsMenu(JudgingView):
    """Chooses, for every view of the state, which units belong together. It hides where the table suggests no way."""

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._menu = w.Dropdown(description="Groups", tooltip="Keep together units that are not independent")
        self._on(self._menu, lambda title: choose(self.state, grouping="" if title == _NO_GROUPS else title))
        self._start(self._menu, self._background)

    def _judge(self, snapshot: Snapshot) -> None:
        titles = list(groupings(snapshot.table))
        offer(self._menu, [_NO_GROUPS, *titles], self._grouping if self._grouping in titles else _NO_GROUPS)
        show(self._menu, bool(titles))
