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
from ...models.guessing import Ranges
from ...state import Snapshot, State, saving
from ..building.actions import Actions
from ..building.html_fragments import MEANINGS
from ..building.pacing import Pacer
from ..building.script_widget import listen, optional_dict, synced
from ..notebook import suspending
from ..view import GUESS_TRAITS
from . import requests, scene
from .examples import data_sets
from .messages import Action, Request, Scene
from .other_units import sums_of_other_units

_OUTSIDE_THE_SCENE = GUESS_TRAITS | {"se", "auto_gamma", "carry_gamma", "moved_since_fit", "dragging"}


class Link(w.Widget):
    """A widget that is never drawn. All the screens of one state share it, and workbench/link.js reads it.

    messages.py declares what the traits hold. `listed` and `band` are None until the browser asks for them.
    """

    scene = synced(traitlets.Dict())
    guess = synced(traitlets.Dict())
    dots = synced(traitlets.Bytes())
    dot_names = synced(traitlets.List(traitlets.Unicode()))
    listed = optional_dict()
    band = optional_dict()
    meanings = synced(traitlets.Dict(default_value=MEANINGS))
    acknowledged = synced(traitlets.Dict())  # for each sender, the serial number of its last request
    _open: ClassVar[WeakValueDictionary[int, Link]] = WeakValueDictionary()  # by the id of the state

    @classmethod
    def join(cls, state: State, user: w.Widget) -> Link:
        """The state's link, made if need be. It stays open until every view that joined it has called `leave`."""
        link = cls._open.get(id(state)) or cls(state)
        cls._open[id(state)] = link
        link.users.add(user)
        suspending.resume(link)  # the page must have it before a screen refers to it
        return link

    def __init__(self, state: State) -> None:
        self.users: WeakSet[w.Widget] = WeakSet()
        self.state = state
        self._problem_number = 0  # rises when the data set or the variables change, to detect late requests
        self._sent: Snapshot | None = None
        self._ranges: Ranges | None = None
        self._scene_is_from_drag = False  # and so lacks what is too slow for one, such as the test against chance
        self._sent_dots: Floats = np.empty(0)
        self._drags: dict[tuple[str, str], Request] = {}  # each drag's last applied step, by its unit and variable
        self._request: Request | None = None  # the last one, to whose page any refusal goes
        self._actions, self._pacer = Actions(), Pacer(self._refresh)
        self._actions.show_message = self._refuse
        super().__init__()
        self._send_changes()
        listen(self, self._actions, self._receive)
        state.observe(self._state_changed, "snapshot")

    @property
    def is_shared(self) -> bool:
        """`close_all` reads this, and leaves the link open while any view uses it."""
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
        self._problem_number += "problem" in changed
        ranges = scene.ranges_of(now, None if "problem" in changed else self._ranges)
        is_due = self._scene_is_from_drag and not now.dragging
        with self.hold_sync():
            self.guess = dict(scene.guess_of(now))
            if changed - _OUTSIDE_THE_SCENE or ranges is not self._ranges or is_due:
                self._ranges, self._scene_is_from_drag = ranges, now.dragging
                self.scene = dict(self._scene_of(now, ranges))
            if changed & {"table", "unit"}:
                self._send_dots(now, is_new="problem" in changed)
            if self.listed is not None and not now.dragging:
                self._list_units(0 if "problem" in changed else self.listed["page"])
            if self.band is not None:
                self._send_band(True)

    def _scene_of(self, now: Snapshot, ranges: Ranges) -> Scene:
        names, current = data_sets(self.state)
        return {
            **scene.scene_of(now, ranges, self._problem_number),
            "otherSums": sums_of_other_units(now.design, now.row),
            "dataSets": names,
            "dataSet": current,
            "canUndo": self.state.can_undo,
            "canRedo": self.state.can_redo,
        }

    def _send_dots(self, now: Snapshot, is_new: bool) -> None:
        """Send each unit's centre, width and lean, unless only the selected unit's changed: the browser finds those."""
        names, numbers = scene.dots_of(now)
        if not is_new and names == self.dot_names:
            moved = np.flatnonzero((numbers != self._sent_dots).any((0, 1)))
            if len(moved) == 0 or (len(moved) == 1 and names[moved[0]] == now.unit):
                return
        self._sent_dots = numbers
        self.dot_names, self.dots = names, numbers.astype("<f8").tobytes()

    def _list_units(self, page: int) -> None:
        self.listed = dict(scene.listing_of(self.state.snapshot, page, self._problem_number))

    def _send_band(self, is_wanted: bool) -> None:
        try:
            self.band = dict(scene.band_of(self.state.snapshot)) if is_wanted else None
        except DataError as error:  # too few units
            self.band = None
            self._refuse(str(error))

    # From the browser to the state

    def _refuse(self, reason: str, _kind: str = "") -> None:
        if reason:
            last = self._request
            self.send({"to": last and last["sender"], "refused": reason, "action": last and last["do"]})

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
        self._request = request
        try:
            self._handlers()[request["do"]](request)
        finally:
            # "held" means that the pointer is still down. Any other request ends a drag, even if it was refused.
            if self.state.snapshot.dragging and not request.get("held"):
                self.state.apply(lambda now: now.with_changes(dragging=False))
            self._pacer.draw_now()

    def _move(self, request: Request) -> None:
        """Apply a move of the sliders, unless it was made for another data set or other variables."""
        is_current = self._sent is not None and self._sent.problem is self.state.snapshot.problem
        if not is_current or request["problem"] != self._problem_number:
            raise DataError(
                "Your move of the sliders was not made, because other data had been opened before it arrived."
            )
        guess, is_held = request["guess"], request["held"]
        self.state.apply(
            lambda now: requests.moved(now.with_changes(dragging=True), guess).with_changes(dragging=is_held)
        )

    def _edit(self, request: Request) -> None:
        cell = request["unit"], request["variable"]

        def edit(now: Snapshot) -> Snapshot:
            after = requests.edited(now, request, self._drags.pop(cell, None))
            if request["held"]:
                self._drags[cell] = request
            return after.with_changes(dragging=request["held"])

        self.state.apply(edit, gesture=request["gesture"])

    def _hand_back(self, request: Request) -> None:
        """Put the student's name on an exercise, and send the saved work to the page, which downloads it."""
        requests.REQUESTS["sign"](self.state, request)
        self.send({"to": request["sender"], "work": saving.to_bytes(self.state.snapshot).decode()})
