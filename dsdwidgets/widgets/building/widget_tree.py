"""The widgets that a widget holds, and closing them all."""

from collections.abc import Iterator

import ipywidgets as w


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
