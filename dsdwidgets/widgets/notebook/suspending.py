"""Suspending a widget: taking it out of the page and out of ipywidgets' registry, in a way that can be undone.

A suspended widget still works in Python, but sends nothing to the page. It is resumed under the same id, so a script
that knows it by its id can still find it. cell_output.py decides which widgets to suspend.
"""

from collections.abc import Callable, Iterable, Iterator
from weakref import WeakSet

import ipywidgets as w
from ipywidgets.widgets import widget as _widget_module

from ..building.widget_tree import held_by, widgets_in

_SUSPENDED: WeakSet[w.Widget] = WeakSet()


def open_widgets() -> dict[str, w.Widget]:
    """ipywidgets' registry, by id, oldest first. A page that loads is sent all of it."""
    return _widget_module._instances if hasattr(_widget_module, "_instances") else w.Widget.widgets  # noqa: SLF001


def is_suspended(widget: w.Widget) -> bool:
    return widget in _SUSPENDED


def suspend(widget: w.Widget) -> None:
    del open_widgets()[widget.model_id]
    widget.comm.close()
    widget.comm.kernel = None  # ipywidgets sends nothing through such a comm
    _SUSPENDED.add(widget)


def resume(widget: w.Widget) -> None:
    """Send a suspended widget to the page again. The widgets that it refers to must be resumed first."""
    if is_suspended(widget):
        forget(widget)
        if widget.comm is not None:  # it is None if the widget was closed while it was suspended
            widget.comm = None
            widget.open()


def forget(widget: w.Widget) -> None:
    _SUSPENDED.discard(widget)


def needed_by(widget: w.Widget) -> Iterator[w.Widget]:
    """The widgets that must be open for this one to work.

    They are those in its traits. A view also needs its subviews, the widgets in its private attributes, and any widget
    that is never drawn, such as its `Link`.
    """
    yield from held_by(widget)
    is_view = hasattr(widget, "subviews")
    if not is_view:
        return
    for name, value in list(vars(widget).items()):
        is_private = name.startswith("_") and not name.startswith("_trait")  # "_trait…" is traitlets' own storage
        for each in widgets_in(value):
            if name == "subviews" or is_private or not isinstance(each, w.DOMWidget):
                yield each


def reachable(starts: Iterable[w.Widget], needs: Callable[[w.Widget], Iterable[w.Widget]]) -> list[w.Widget]:
    """The `starts` and all that they need, directly or not. Each comes after the widgets that it needs."""
    seen, found = set(), []

    def visit(widgets: Iterable[w.Widget]) -> None:
        for widget in widgets:
            if widget not in seen:
                seen.add(widget)
                visit(needs(widget))
                found.append(widget)

    visit(starts)
    return found
