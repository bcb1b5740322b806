"""The line between a state and the browser, where the live panels follow the hand without the kernel."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, ClassVar

import ipywidgets as w
import numpy as np
import traitlets

from ...models.design import from_pairs
from ...models.guessing import slider_ranges
from ...state import Snapshot, State, edits
from ..actions import Actions
from ..charts.chart import Chart, Curves
from ..gadget import Gadget, Message, listen
from ..pacing import Pacer
from ..parts import close_all
from ..view import GUESS_TRAITS, StateView
from .scene import guess_of, optimum_of, scene_of

_OUTSIDE_THE_SCENE = GUESS_TRAITS | {"se", "auto_gamma", "carry_gamma", "dragging"}


class Link(w.Widget):
    """A widget with no view, shared by one state's live panels. workbench/link.js is its other half."""

    scene = traitlets.Dict().tag(sync=True)
    guess = traitlets.Dict().tag(sync=True)
    heard = traitlets.Dict().tag(sync=True)
    _open: ClassVar[dict[State, Link]] = {}

    @classmethod
    def join(cls, state: State, actions: Actions) -> Link:
        """The state's link, which stays open until each user of it has left."""
        if state not in cls._open:
            cls._open[state] = cls(state)
        cls._open[state].users.append(actions)
        return cls._open[state]

    def __init__(self, state: State) -> None:
        self.users: list[Actions] = []
        self._state, self._problem = state, 0
        self._sent: Snapshot | None = None
        self._actions, self._pacer = Actions(), Pacer(self._refresh)
        self._actions.speaker = self._tell_a_user
        super().__init__()
        self._send_changes()
        listen(self, self._actions, self._receive)
        state.observe(self._state_changed, "snapshot")

    def leave(self, actions: Actions) -> None:
        self.users.remove(actions)
        if not self.users:
            self.close()

    def close(self) -> None:
        if self.comm is not None:
            del self._open[self._state]
            self._state.unobserve(self._state_changed, "snapshot")
            self._pacer.cancel()
            close_all(self._actions.message)
        super().close()

    def _tell_a_user(self, text: str, kind: str) -> None:
        if text and self.users:
            self.users[0].say(text, kind)

    def _state_changed(self, _: object) -> None:
        self._pacer.request()

    def _refresh(self) -> None:
        with self._actions.reporting():
            self._send_changes()

    def _send_changes(self) -> None:
        now = self._state.snapshot
        changed = {"problem"} if self._sent is None else now.changes_since(self._sent)
        self._sent = now
        if "problem" in changed:
            self._problem += 1
        needs_ranges = "problem" in changed or not self._ranges_serve(now, changed)
        if needs_ranges:
            self.ranges = slider_ranges(now.sums, [now.guess, optimum_of(now) or now.guess])
        with self.hold_sync():
            if needs_ranges or changed - _OUTSIDE_THE_SCENE:
                self.scene = scene_of(now, self.ranges, self._problem)
            self.guess = guess_of(now)

    def _ranges_serve(self, now: Snapshot, changed: set[str]) -> bool:
        """They hold still under a drag. Otherwise they must reach the guess and the optimum."""
        if now.dragging:
            return True
        if changed & {"table", "dragging"} and not self.ranges.holds(optimum_of(now) or now.guess):
            return False
        return self.ranges.holds(now.guess)

    def _receive(self, message: Message) -> None:
        try:
            is_current = self._sent is not None and self._sent.problem is self._state.snapshot.problem
            if is_current and message["problem"] == self._problem:
                self._state.apply(_moved, message["guess"], message["held"])
        finally:
            self._pacer.draw_now()


def _moved(now: Snapshot, guess: Message, held: bool) -> Snapshot:
    now = now.but(auto_gamma=guess["autoGamma"], carry_gamma=guess["carryGamma"], dragging=held)
    return edits.set_guess(now, *from_pairs(np.array(guess["slopes"], float)), guess["gamma"])


class LiveView(StateView):
    """A view whose guess is drawn by the browser."""

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self.link = Link.join(self.state, self._actions)

    def _panel(self, script: str, *classes: str, **shown: Any) -> Gadget:
        return Gadget(f"workbench/{script}", *classes, link=self.link.model_id, **shown)

    def _overlay(self, chart: Chart, script: str, marks: Mapping[str, Curves], /, **shown: Any) -> Gadget:
        return chart.overlay(f"workbench/{script}", marks, link=self.link.model_id, **shown)

    def close(self) -> None:
        if self.comm is not None and hasattr(self, "link"):
            self.link.leave(self._actions)
        super().close()
