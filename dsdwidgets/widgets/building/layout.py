"""Rows, columns and small widgets, with the classes that the style sheets lay out."""

from collections.abc import Sequence
from typing import Any, TypeVar

import ipywidgets as w

_Widget = TypeVar("_Widget", bound=w.DOMWidget)


def classed(widget: _Widget, *classes: str) -> _Widget:
    with widget.hold_sync():
        for name in classes:
            widget.add_class(f"dsd-{name}")
    return widget


def mark_as(widget: w.DOMWidget, name: str, on: bool) -> None:
    (widget.add_class if on else widget.remove_class)(f"dsd-{name}")


def show(widget: w.DOMWidget, visible: bool) -> None:
    mark_as(widget, "hidden", not visible)


def html(value: str = "", *classes: str) -> w.HTML:
    return w.HTML(value, _dom_classes=[f"dsd-{name}" for name in classes])


def row(*children: w.Widget) -> w.HBox:
    """Controls side by side, wrapping in a narrow window."""
    return w.HBox(children, _dom_classes=["dsd-row"])


def tight(*children: w.Widget) -> w.HBox:
    """Controls that stay on one line."""
    return w.HBox(children, _dom_classes=["dsd-tight"])


def columns(*children: w.Widget) -> w.HBox:
    """Panels of equal width, which stack in a narrow window."""
    return w.HBox(children, _dom_classes=["dsd-columns"])


def text_box(description: str = "", width: str = "auto", **traits: Any) -> w.Text:
    """Its value changes on Enter or on leaving it."""
    return w.Text(description=description, continuous_update=False, layout={"width": width}, **traits)


def offer(menu: w.Dropdown, options: Sequence[Any], value: Any) -> None:
    if tuple(options) != tuple(menu.options):
        menu.options = tuple(options)
    menu.value = value
