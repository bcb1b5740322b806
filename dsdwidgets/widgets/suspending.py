"""Taking widgets out of the page and out of ipywidgets' registry, in a way that can be undone.

A resting widget works in Python and sends nothing. It wakes under the same id, so scripts that know it by id find it.
"""

from collections.abc import Callable, Iterable, Iterator
from weakref import WeakSet

import ipywidgets as w
from ipywidgets.widgets import widget as _widget_module

from .parts import held_by, widgets_in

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
    """Send a resting widget to the page again. Those that it refers to must be there already."""
    if is_suspended(widget):
        forget(widget)
        if widget.comm is not None:  # or else it was closed as it rested
            widget.comm = None
            widget.open()


def forget(widget: w.Widget) -> None:
    _SUSPENDED.discard(widget)


def needed_by(widget: w.Widget) -> Iterator[w.Widget]:
    """The widgets in its traits, its parts, those that it keeps to itself, and those with no view, such as a link."""
    yield from held_by(widget)
    if hasattr(widget, "parts"):
        for name, value in list(vars(widget).items()):
            is_its_own = name == "parts" or (name.startswith("_") and not name.startswith("_trait"))
            yield from (each for each in widgets_in(value) if is_its_own or not isinstance(each, w.DOMWidget))


def reach(starts: Iterable[w.Widget], needs: Callable[[w.Widget], Iterable[w.Widget]] = needed_by) -> list[w.Widget]:
    """Those widgets and all that they need, each after the ones that it needs."""
    seen, found = set(), []

    def visit(widgets: Iterable[w.Widget]) -> None:
        for widget in widgets:
            if widget not in seen:
                seen.add(widget)
                visit(needs(widget))
                found.append(widget)

    visit(starts)
    return found
