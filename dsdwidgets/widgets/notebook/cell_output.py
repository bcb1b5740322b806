"""How a view is shown in a notebook, and how it is suspended once no cell shows it.

ipywidgets keeps every widget until it is closed, and a page that loads must fetch them all. If that takes over 4
seconds it asks for them one by one, which with thousands may never finish. We cannot just close an old view, since the
user may have it in a variable and show it again. So we suspend it (see suspending.py), which can be undone.

A view seems unused when its cell is run again, or when the page reports that it no longer draws it. The widgets inside
it are then suspended. Its own box is suspended too, unless an output or another widget still refers to it. In that case
the box stays open but empty, so that the page can tell us when it is drawn again.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable
from functools import cache
from itertools import takewhile
from typing import Any
from weakref import WeakSet

import ipywidgets as w
import traitlets
from IPython import get_ipython
from IPython.display import display
from ipywidgets.widgets.trait_types import TypedTuple

from ...state.thread_lock import with_lock
from ..building.widget_tree import held_by
from . import suspending
from .pictures import leave_picture

# This HTML is saved with the notebook, though the widget is not. pictures.css hides it while the view is working.
_RERUN = (
    '<p class="dsd-rerun">This is a saved picture. To use the view, or if it says “model not found”, run its code '
    "again: choose <b>Run ▸ Run All Cells</b>.</p>"
)
# The outermost views. A view that is a part of another is suspended and resumed with that one, so it is not listed.
_OUTPUTS: WeakSet[CellOutput] = WeakSet()


class CellOutput(w.DOMWidget):
    """A widget that is suspended while no cell shows it. It leaves a picture of itself for the saved notebook."""

    _view_count: int | None
    is_emptied = False  # it is open, because something refers to it, but does no work, because nothing draws it
    seems_unused = False  # its cell was run again, or the page stopped drawing it

    def __init__(self, **traits: Any) -> None:
        self.made_in = _running_cell()  # the id of a cell
        self.shown_in: set[str | None] = set()  # the ids of cells, with None for any cell that has no id
        super().__init__(_view_count=0, **traits)
        _OUTPUTS.add(self)
        _watch_cells()

    @property
    def is_suspended(self) -> bool:
        return self.is_emptied or suspending.is_suspended(self)

    @property
    def has_no_views(self) -> bool:
        """Whether the page reports that it draws this box nowhere. ipywidgets keeps that count in `_view_count`."""
        return self._view_count is not None and self._view_count <= 0

    def _suspension_changed(self) -> None:
        """Called after `is_suspended` has changed."""

    def contents(self) -> list[w.Widget]:
        """This output and the open widgets that belong to it, which are suspended with it."""
        raise NotImplementedError

    def needed_while_emptied(self) -> list[w.Widget]:
        raise NotImplementedError

    def send_contents(self) -> None:
        """Called after `is_emptied` has changed."""

    def _let_parent_suspend_it(self) -> None:
        """Called when this becomes a part of another view. If a cell also shows it alone, it stays an output."""
        if not self.shown_in:
            self._resume()
            _OUTPUTS.discard(self)
            self._view_count = None

    @traitlets.observe("_view_count")
    @with_lock
    def _count_changed(self, change: Any) -> None:
        """Resume when the page draws this box, and suspend when it stops.

        The count is not exact. Reloading the page leaves it too high, and clearing an output that was never drawn
        leaves it too low. So a count of 0 is not believed while two cells are known to show the box.
        """
        if not isinstance(change.old, int) or change.new is None:
            return
        if change.new > change.old:
            self._resume()
        elif self.has_no_views and len(self.shown_in) <= 1:
            self.seems_unused = True
            _suspend_unused()

    @with_lock
    def _resume(self) -> None:
        self.seems_unused = False
        if not self.is_suspended or self.comm is None:
            return
        if any(each.comm is None for each in suspending.reachable([self], held_by)):
            # ipywidgets' `Widget.close_all()` has closed a widget inside this box, so it can never be shown again.
            self.close()
            return
        if suspending.is_suspended(self):
            # Reopen the box before its children: `contents` treats widgets opened before the box as someone else's.
            self.is_emptied, self.made_in = True, _running_cell()
            _OUTPUTS.add(self)
            for widget in suspending.reachable(self.needed_while_emptied(), held_by):
                suspending.resume(widget)
            self._view_count = None  # _count_changed ignores a change from None, such as the next line's
            self._view_count = 0
            suspending.resume(self)
        self.is_emptied = False
        self._resume_contents()
        self.send_contents()
        self._suspension_changed()

    def _resume_contents(self) -> None:
        contents = suspending.reachable([self], _needed_except_outputs)
        suspended = [each for each in contents if suspending.is_suspended(each)]
        for widget in suspended:
            suspending.resume(widget)
        _notify_views_among(reversed(suspended))

    @property
    def model_id(self) -> str:
        """ipywidgets reads this when the box is put inside another widget. The page will then need it, so resume."""
        if suspending.is_suspended(self):
            self._resume()
        return self.comm.comm_id

    def __repr__(self) -> str:
        """Python calls this when it displays a user's box that holds this one, so an emptied box is refilled here.

        The page will also report that it draws the box. But the kernel reads that report only after the running cell
        has ended, and during a long cell the box would stay empty.
        """
        if self.is_emptied and not suspending.is_suspended(self):
            self._resume()
        return f"{type(self).__name__}()"

    @with_lock
    def _ipython_display_(self, **options: Any) -> None:
        self._resume()
        if self.comm is None:
            display({"text/plain": repr(self)}, raw=True)
            return
        _OUTPUTS.add(self)
        # A widget's callback belongs to no cell. What it displays can only appear in an Output widget.
        is_in_callback = _request().get("header", {}).get("msg_type") == "comm_msg"
        if not is_in_callback:
            self.shown_in.add(_running_cell())
        if hasattr(w.VBox, "_ipython_display_"):  # ipywidgets 7
            super()._ipython_display_(**options)
        else:
            display(self._repr_mimebundle_(), raw=True)
        leave_picture(self)
        display({"text/html": _RERUN, "text/plain": ""}, raw=True)

    def close(self) -> None:
        suspending.forget(self)
        _OUTPUTS.discard(self)
        self.is_emptied = False
        super().close()

    def __del__(self) -> None:
        """Do nothing, where ipywidgets would call `close`.

        Only a closed or suspended box can be garbage-collected. Closing a suspended one would also close the widgets
        inside it, and another cell may still show some of those.
        """


def _children_to_json(children: tuple[w.Widget, ...], box: CellBox) -> Any:
    return [] if box.is_emptied else w.widget_serialization["to_json"](children, box)


class CellBox(CellOutput, w.VBox):
    """An output that holds others. While it is emptied, the page is told that it has no children."""

    children = TypedTuple(traitlets.Instance(w.Widget)).tag(
        sync=True, to_json=_children_to_json, from_json=w.widget_serialization["from_json"]
    )

    def contents(self) -> list[w.Widget]:
        """A visible widget that was opened before the box does not belong to it.

        The user made that widget and passed it in, so another cell may be showing it.
        """
        oldest_first = suspending.open_widgets().values()
        older = takewhile(lambda each: each is not self, oldest_first)
        may_belong = set(oldest_first) - {each for each in older if isinstance(each, w.DOMWidget)}

        def needs(widget: w.Widget) -> list[w.Widget]:
            return [each for each in _needed_except_outputs(widget) if each in may_belong]

        return suspending.reachable([self], needs)

    def needed_while_emptied(self) -> list[w.Widget]:
        return [self.layout]

    def send_contents(self) -> None:
        self.send_state("children")


def _request() -> dict[str, Any]:
    """The message that the kernel is answering."""
    kernel: Any = getattr(get_ipython(), "kernel", None)
    return kernel.get_parent() if hasattr(kernel, "get_parent") else {}


def _running_cell() -> str | None:
    """The id that Jupyter or Colab gives to the cell that is running, if any."""
    metadata = _request().get("metadata", {})
    return metadata.get("cellId") or metadata.get("colab", {}).get("cell_id")


@cache
def _watch_cells() -> None:
    """From now on, notice each time that a cell is run. The cache makes this happen only once."""
    last_header = _request().get("header")

    def before_code_runs(*_: object) -> None:
        nonlocal last_header
        # IPython also calls this when a magic runs code within a cell. That is part of the same request.
        is_new_request = _request().get("header") != last_header
        last_header = _request().get("header")
        if is_new_request and (cell := _running_cell()):
            _forget_output_of(cell)

    if shell := get_ipython():
        shell.events.register("pre_run_cell", before_code_runs)


@with_lock
def _forget_output_of(cell: str) -> None:
    """Running a cell again clears its output, so the views that it made or showed may now be unused."""
    for output in list(_OUTPUTS):
        if cell == output.made_in or cell in output.shown_in:
            output.shown_in.discard(cell)
            output.seems_unused = not output.shown_in
    _suspend_unused()


def _suspend_unused() -> None:
    """Suspend the outputs that seem unused, and their contents, except for what another open widget needs."""
    unused = {output for output in _OUTPUTS if output.seems_unused and not suspending.is_suspended(output)}
    if not unused:
        return
    candidates = unused.union(*(output.contents() for output in unused))

    # All other widgets stay open. So does an output that a cell or an Output widget refers to, and may draw again.
    staying = [each for each in suspending.open_widgets().values() if each not in candidates]
    text_of_output_widgets = str([each.outputs for each in staying if isinstance(each, w.Output)])
    staying += [output for output in unused if output.shown_in or output.model_id in text_of_output_widgets]

    # An output that stays open keeps its contents too, unless the page draws it nowhere. Then it is emptied.
    undrawn = {output for output in unused if output.is_emptied or output.has_no_views}

    def needs(widget: w.Widget) -> Iterable[w.Widget]:
        return widget.needed_while_emptied() if widget in undrawn else suspending.needed_by(widget)

    needed = set(suspending.reachable(staying, needs))
    newly_emptied = [output for output in undrawn & needed if not output.is_emptied]
    for output in newly_emptied:
        output.is_emptied = True
        output.send_contents()
    unneeded = candidates - needed
    for widget in unneeded:
        suspending.suspend(widget)
    _notify_views_among([*newly_emptied, *unneeded])


def _needed_except_outputs(widget: w.Widget) -> list[w.Widget]:
    """What a widget needs, leaving out other outputs, since each of those is suspended and resumed separately."""
    return [each for each in suspending.needed_by(widget) if each not in _OUTPUTS]


def _notify_views_among(widgets: Iterable[w.Widget]) -> None:
    for widget in widgets:
        if isinstance(widget, CellOutput):
            widget._suspension_changed()  # noqa: SLF001


def enable_widgets_in_colab() -> None:
    """Colab draws only ipywidgets' own controls until it is asked for the others."""
    if "google.colab" in sys.modules:
        from google.colab import output

        output.enable_custom_widget_manager()


enable_widgets_in_colab()
