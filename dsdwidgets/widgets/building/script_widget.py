"""Widgets whose pointer work is done in the browser, by a script in browser/."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import anywidget
import ipywidgets as w
import traitlets

from ...state.thread_lock import state_lock
from .actions import Actions
from .bundle import bundle

ScriptMessage = dict[str, Any]
_Trait = TypeVar("_Trait", bound="traitlets.TraitType[Any, Any]")


def synced(trait: _Trait) -> _Trait:
    """A trait that the widget's script reads."""
    return trait.tag(sync=True)


def optional_dict() -> traitlets.Instance[dict[str, Any] | None]:
    """A synced trait that starts as None."""
    return synced(traitlets.Instance(dict, allow_none=True))


class ScriptWidget(anywidget.AnyWidget):
    """Runs `script`, whose default export is `scriptWidget(...)` from kit/script_widget.js.

    A subclass has a `synced` trait for each thing that its script reads. The script writes no trait; it sends
    messages, which `listen` receives.
    """

    _esm = synced(traitlets.Unicode())
    acknowledged = synced(traitlets.Dict())  # for each sender, the serial number of its last message

    def __init__(self, script: str, *classes: str, **traits: Any) -> None:
        self._script = script
        super().__init__(
            _esm=bundle(script), _dom_classes=[f"dsd-{name}" for name in ("script-widget", *classes)], **traits
        )

    def get_state(self, key: Any = None, drop_defaults: bool = False) -> dict[str, Any]:
        """A page asks for the whole state when it is reloaded, and then gets the script as it now is."""
        return super().get_state(key, drop_defaults) | ({"_esm": bundle(self._script)} if key is None else {})

    def update(self, **traits: Any) -> None:
        """Set some traits, in one message."""
        with self.hold_sync():
            for name, value in traits.items():
                self.set_trait(name, value)


def listen(widget: w.Widget, actions: Actions, receive: Callable[[Any], object]) -> None:
    """Call `receive` with each message from the widget's script; any binary parts are under "buffers".

    A message from an `Outbox` is answered in the trait `acknowledged`, in one update with whatever `receive` did to
    the widget. Until then the script keeps showing what the user did, so a late update cannot undo it.
    """

    def on_message(_: w.Widget, message: ScriptMessage, buffers: list[memoryview]) -> None:
        with state_lock(), widget.hold_sync():
            with actions.reporting():
                actions.say("")
                receive({**message, "buffers": buffers})
            if "serial" in message:
                widget.acknowledged = {**widget.acknowledged, message["sender"]: message["serial"]}

    widget.on_msg(on_message)
