"""Small helpers for building and freeing widgets."""

from collections.abc import Iterator, Sequence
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


def held_by(widget: w.Widget) -> Iterator[w.Widget]:
    """The widgets that this one's traits refer to."""
    for name in widget.keys:
        yield from widgets_in(getattr(widget, name))


def widgets_in(value: object) -> list[w.Widget]:
    """A widget itself, or those in a list, a tuple or a dict."""
    if isinstance(value, dict):
        value = list(value.values())
    members = value if isinstance(value, list | tuple) else [value]
    return [member for member in members if isinstance(member, w.Widget)]


def descendants(box: w.Widget) -> Iterator[w.Widget]:
    """The widgets in a box at any depth, in their order on the screen."""
    for child in getattr(box, "children", ()):
        yield child
        yield from descendants(child)


def close_all(widget: w.Widget) -> None:
    """Close a widget and all that it holds, since its own `close` leaves layouts, marks and scales open.

    A widget whose `is_shared` is true stays open, because another view still uses it.
    """
    if widget.comm is not None and not getattr(widget, "is_shared", False):
        held = list(held_by(widget))
        widget.close()
        for each in held:
            close_all(each)


def close_held(widget: w.Widget) -> None:
    for each in list(held_by(widget)):
        close_all(each)
