"""Sends a state to the browser, and applies the requests that come back."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import ClassVar
from weakref import WeakSet, WeakValueDictionary

import ipywidgets as w
import numpy as np
import traitlets

from ...errors import DataError
from ...histograms.arrays import Floats
from ...models.guessing import slider_ranges
from ...state import Snapshot, State, saving
from .. import prediction_options, suspending
from ..actions import Actions
from ..look import MEANINGS
from ..pacing import Pacer
from ..script_widget import listen, optional_dict, synced
from ..view import GUESS_TRAITS
from . import requests, scene
from .examples import data_sets
from .messages import Action, Request, Scene
from .other_units import sums_of_other_units

_OUTSIDE_THE_SCENE = GUESS_TRAITS | {"se", "auto_gamma", "carry_gamma"}


class Link(w.Widget):
    """A widget with no view, shared by one state's screens. workbench/link.js is its other half.

    messages.py declares what the traits hold. `listed` and `band` are None until the browser asks for them.
    """

    scene = synced(traitlets.Dict())
    guess = synced(traitlets.Dict())
    dots = synced(traitlets.Bytes())
    dot_names = synced(traitlets.List(traitlets.Unicode()))
    listed = optional_dict()
    band = optional_dict()
    meanings = synced(traitlets.Dict(default_value=MEANINGS))
    heard = synced(traitlets.Dict())
    _open: ClassVar[WeakValueDictionary[int, Link]] = WeakValueDictionary()  # by the id of the state

    @classmethod
    def join(cls, state: State, user: w.Widget) -> Link:
        """The state's link, which stays open until each user of it has left."""
        link = cls._open.get(id(state)) or cls(state)
        cls._open[id(state)] = link
        link.users.add(user)
        suspending.resume(link)  # the page must have it before a screen refers to it
        return link

    def __init__(self, state: State) -> None:
        self.users: WeakSet[w.Widget] = WeakSet()
        self.state, self._problem = state, 0
        self._sent: Snapshot | None = None
        self._sent_dots: Floats = np.empty(0)
        self._drags: dict[tuple[str, str], Request] = {}  # the last step made, by the unit and variable being dragged
        self._asker: str | None = None  # the page whose request is being answered
        self._actions, self._pacer = Actions(), Pacer(self._refresh)
        self._actions.speaker = self._refuse
        super().__init__()
        self._send_changes()
        listen(self, self._actions, self._receive)
        state.observe(self._state_changed, "snapshot")
        prediction_options.listen(state, self._pacer.request)

    @property
    def is_shared(self) -> bool:
        """A view that closes all that it holds spares a link that another view uses."""
        return bool(self.users)

    def leave(self, user: w.Widget) -> None:
        self.users.discard(user)
        if not self.users:
            self.close()

    def close(self) -> None:
        if self.comm is not None:
            self._open.pop(id(self.state), None)
            self.state.unobserve(self._state_changed, "snapshot")
            self._pacer.cancel()
        super().close()

    # From the state to the browser

    def _state_changed(self, _: object) -> None:
        self._pacer.request()

    def _refresh(self) -> None:
        with self._actions.reporting():
            self._send_changes()

    def _send_changes(self) -> None:
        now = self.state.snapshot
        changed = {"problem", "table"} if self._sent is None else now.changes_since(self._sent)
        self._sent = now
        self._problem += "problem" in changed
        needs_ranges = "problem" in changed or not self._ranges_serve(now, changed)
        if needs_ranges:
            self.ranges = slider_ranges(now.sums, [now.guess, scene.optimum_of(now) or now.guess])
        with self.hold_sync():
            self.guess = dict(scene.guess_of(now))
            # A fit that was made during a drag is tested once that ends.
            if needs_ranges or changed - _OUTSIDE_THE_SCENE - (set() if now.auto_fit else {"dragging"}):
                self.scene = dict(self._scene_of(now))
            if changed & {"table", "unit"}:
                self._send_dots(now, is_new="problem" in changed)
            if self.listed is not None and not now.dragging:
                self._list_units(0 if "problem" in changed else self.listed["page"])
            if self.band is not None:
                self._send_band(True)

    def _ranges_serve(self, now: Snapshot, changed: set[str]) -> bool:
        """They hold still under a drag. Otherwise they must reach the guess and the optimum."""
        if now.dragging:
            return True
        if changed & {"table", "dragging"} and not self.ranges.holds(scene.optimum_of(now) or now.guess):
            return False
        return self.ranges.holds(now.guess)

    def _scene_of(self, now: Snapshot) -> Scene:
        names, current = data_sets(self.state)
        return {
            **scene.scene_of(now, self.ranges, self._problem),
            "otherSums": sums_of_other_units(now.design, now.row),
            "dataSets": names,
            "dataSet": current,
            "canUndo": self.state.can_undo,
            "canRedo": self.state.can_redo,
        }

    def _send_dots(self, now: Snapshot, is_new: bool) -> None:
        """The browser places the unit on view from its bins, so an edit of that unit alone sends nothing."""
        names, numbers = scene.dots_of(now)
        if not is_new and names == self.dot_names:
            moved = np.flatnonzero((numbers != self._sent_dots).any((0, 1)))
            if all(names[position] == now.unit for position in moved[:2]):
                return
        self._sent_dots = numbers
        self.dot_names, self.dots = names, numbers.astype("<f8").tobytes()

    def _list_units(self, page: int) -> None:
        self.listed = dict(scene.listing_of(self.state.snapshot, page, self._problem))

    def _send_band(self, is_wanted: bool) -> None:
        level = prediction_options.options_for(self.state).level
        try:
            self.band = dict(scene.band_of(self.state.snapshot, level)) if is_wanted else None
        except DataError as error:  # too few units
            self.band = None
            self._refuse(str(error))

    # From the browser to the state

    def _refuse(self, reason: str, _kind: str = "") -> None:
        if reason:
            self.send({"to": self._asker, "refused": reason})

    def _handlers(self) -> dict[Action, Callable[[Request], object]]:
        of_state = {action: partial(handle, self.state) for action, handle in requests.REQUESTS.items()}
        return {
            **of_state,
            "move": self._move,
            "edit": self._edit,
            "list units": lambda request: self._list_units(request["page"]),
            "band": lambda request: self._send_band(request["on"]),
            "hand back": self._hand_back,
            "nothing": lambda _: None,
        }

    def _receive(self, request: Request) -> None:
        self._asker = request["sender"]
        try:
            self._handlers()[request["do"]](request)
        finally:
            if self.state.snapshot.dragging and not request.get("held"):  # however the drag ended
                self.state.apply(lambda now: now.but(dragging=False))
            self._pacer.draw_now()

    def _move(self, request: Request) -> None:
        is_current = self._sent is not None and self._sent.problem is self.state.snapshot.problem
        if not is_current or request["problem"] != self._problem:
            raise DataError(
                "Your move of the sliders was not made, because other data had been opened before it arrived."
            )
        guess, is_held = request["guess"], request["held"]
        self.state.apply(lambda now: requests.moved(now.but(dragging=True), guess).but(dragging=is_held))

    def _edit(self, request: Request) -> None:
        cell = request["unit"], request["variable"]

        def edit(now: Snapshot) -> Snapshot:
            after = requests.edited(now, request, self._drags.pop(cell, None))
            if request["held"]:
                self._drags[cell] = request
            return after.but(dragging=request["held"])

        self.state.apply(edit, gesture=request["gesture"])

    def _hand_back(self, request: Request) -> None:
        requests.REQUESTS["sign"](self.state, request)
        self.send({"to": self._asker, "work": saving.to_bytes(self.state.snapshot).decode()})
