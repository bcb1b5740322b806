"""Widgets whose pointer work is done in the browser, by a script in browser/."""

from collections.abc import Callable
from typing import Any

import anywidget
import ipywidgets as w
import traitlets

from .actions import Actions
from .bundle import bundle
from .parts import classed

Message = dict[str, Any]


class Gadget(anywidget.AnyWidget):
    """Runs `script`, whose default export is `gadget(...)` from kit/gadget.js.

    The script reads the trait `shown`. It writes no trait; it sends messages, which `listen` hears.
    """

    _esm = traitlets.Unicode().tag(sync=True)
    shown = traitlets.Dict().tag(sync=True)
    heard = traitlets.Dict().tag(sync=True)

    def __init__(self, script: str, *classes: str, **shown: Any) -> None:
        super().__init__(_esm=bundle(script), shown=shown)
        classed(self, "gadget", *classes)

    def update(self, **shown: Any) -> None:
        self.shown = {**self.shown, **shown}


def listen(widget: w.Widget, actions: Actions, receive: Callable[[Message], object]) -> None:
    """Call `receive` with each message from the widget's script; any binary parts are under "buffers".

    A message from an `Outbox` is acknowledged in the trait `heard`, in one update with whatever `receive` did to the
    widget. Until then the script keeps what the hand did, so a late update cannot pull it back.
    """

    def on_message(_: w.Widget, message: Message, buffers: list[memoryview]) -> None:
        with widget.hold_sync():
            with actions.reporting():
                actions.say("")
                receive({**message, "buffers": buffers})
            if "serial" in message:
                widget.heard = {**widget.heard, message["sender"]: message["serial"]}

    widget.on_msg(on_message)
