"""A slider with a symbol and a typed value, for a number that a view holds."""

from collections.abc import Callable

import traitlets

from ..building.actions import Actions
from ..building.html_fragments import MEANINGS
from ..building.script_widget import ScriptMessage, ScriptWidget, listen, synced


class Slider(ScriptWidget):
    """`action` is called with each value that the user drags to or types. It must `show` the value it accepts."""

    name = synced(traitlets.Unicode())
    meaning = synced(traitlets.Unicode())
    value = synced(traitlets.CFloat())
    text = synced(traitlets.Unicode())
    low = synced(traitlets.CFloat())
    high = synced(traitlets.CFloat())
    step = synced(traitlets.CFloat())

    def __init__(self, actions: Actions, name: str, action: Callable[[float], object], notches: int) -> None:
        super().__init__("kit/slider.js", name=name, meaning=MEANINGS.get(name, ""), high=1)
        self._action, self._notches = action, notches
        self.is_held = False  # whether the last value was a step of a drag that goes on
        listen(self, actions, self._moved)

    def _moved(self, message: ScriptMessage) -> None:
        self.move_to(float(message["value"]), message.get("held", False))

    def move_to(self, value: float, held: bool = False) -> None:
        self.is_held = held
        self._action(value)

    def show(self, value: float, low: float, high: float, text: str = "") -> None:
        self.update(value=value, low=low, high=high, step=(high - low) / self._notches, text=text or f"{value:.6g}")
