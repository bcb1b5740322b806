"""What the views that judge the whole table have in common."""

from __future__ import annotations

from typing import Any

import ipywidgets as w

from ...inference.groupings import groupings
from ...state import Snapshot, State
from ..building.background import Background
from ..building.layout import offer, show
from ..view import StateView

_NO_GROUPS = "none"


class JudgingView(StateView):
    """A view whose work is on the whole table. It starts again when the data or the groups change, after any drag."""

    _follows = frozenset({"problem", "table", "unit", "predictor", "groups", "dragging"})
    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._background = Background(self._actions)
        self._judged: Snapshot | None = None

    def _draw(self, changed: set[str]) -> None:
        snapshot = self.state.snapshot
        if snapshot.dragging:
            return
        if not self._is_current:
            self._judged = snapshot
            self._background.stop()
            self._say("")
            self._judge(snapshot)
        self._draw_unit()

    def _judge(self, snapshot: Snapshot) -> None:
        """Forget the results for the old data, and start `_background` on the new."""

    def _draw_unit(self) -> None:
        """Show whatever depends on the unit or the predictor on view, with or without results."""

    @property
    def _is_current(self) -> bool:
        """Whether the results are for the current data and groups. During a drag of a bin they are not."""
        judged, now = self._judged, self.state.snapshot
        return judged is not None and judged.data is now.data and judged.groups is now.groups


class GroupsMenu(JudgingView):
    """Chooses the state's groups. It hides if there are none, and the table suggests none."""

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._menu = w.Dropdown(description="Groups", tooltip="Keep together units that are not independent")
        self._choices: dict[str, list[Any] | None] = {}  # by its title, each one's labels in the table's order
        self._on(self._menu, lambda title: setattr(self.state, "groups", self._choices[title]))
        self._start(self._menu, self._background)

    def _judge(self, snapshot: Snapshot) -> None:
        self._choices = {_NO_GROUPS: None, **groupings(snapshot.table)}
        labels = None if snapshot.groups is None else [snapshot.groups[unit] for unit in snapshot.table.units]
        if labels is not None and labels not in self._choices.values():
            self._choices[f"as given ({len(set(labels)):,})"] = labels
        offer(self._menu, list(self._choices), next(title for title, each in self._choices.items() if each == labels))
        show(self._menu, len(self._choices) > 1)
