"""What a view needs of the notebook that shows it, and how it rests once nobody does.

ipywidgets keeps every widget until it is closed, and a page that loads must fetch them all. After 4 seconds it asks for
them one by one, which with thousands may never finish. So a view's contents rest when its cell is run again, or when
the page counts no view of it. Its own box stays, empty, for as long as an output or another widget might show it again;
otherwise that rests too, until Python next shows it.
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

from ..state.thread_lock import with_lock
from . import suspending
from .parts import held_by
from .pictures import leave_picture

# Saved with the notebook, as a widget is not. Wherever the view can be drawn, pictures.css hides this.
_RERUN = (
    '<p class="dsd-rerun">This is a saved picture. To use the view, or if it says “model not found”, run its code '
    "again: choose <b>Run ▸ Run All Cells</b>.</p>"
)
_OUTPUTS: WeakSet[CellOutput] = WeakSet()  # those that rest and wake by themselves, and not as a part of another


def _children_to_json(children: tuple[w.Widget, ...], box: CellOutput) -> Any:
    return [] if box.is_emptied else w.widget_serialization["to_json"](children, box)


class CellOutput(w.VBox):
    """A box that rests while nobody shows it, and leaves in a saved notebook the way to bring it back."""

    children = TypedTuple(traitlets.Instance(w.Widget)).tag(
        sync=True, to_json=_children_to_json, from_json=w.widget_serialization["from_json"]
    )
    _view_count: int | None
    is_emptied = False  # the page is told that it has no children
    is_left = False  # there has been a sign that nobody shows it

    def __init__(self, **traits: Any) -> None:
        self.made_in = _running_cell()
        self.shown_in: set[str | None] = set()  # None is a cell that the host gave no id
        super().__init__(_view_count=0, **traits)
        _OUTPUTS.add(self)
        _watch_cells()

    @property
    def is_suspended(self) -> bool:
        return self.is_emptied or suspending.is_suspended(self)

    @property
    def is_counted_out(self) -> bool:
        """Whether the page counts no view of it."""
        return self._view_count is not None and self._view_count <= 0

    def _suspension_changed(self) -> None:
        """Called after `is_suspended` has changed."""

    def _leave_to_parent(self) -> None:
        if not self.shown_in:
            self._come_back()
            _OUTPUTS.discard(self)
            self._view_count = None

    @traitlets.observe("_view_count")
    @with_lock
    def _count_changed(self, change: Any) -> None:
        """The count is only a sign: a reload leaves it too high, and an output that was never drawn too low."""
        if not isinstance(change.old, int) or change.new is None:
            return
        if change.new > change.old:
            self._come_back()
        elif self.is_counted_out and len(self.shown_in) <= 1:
            self.is_left = True
            _tidy()

    @with_lock
    def _come_back(self) -> None:
        self.is_left = False
        if not self.is_suspended or self.comm is None:
            return
        if any(each.comm is None for each in suspending.reach([self], held_by)):  # by ipywidgets' own close_all
            self.close()
            return
        if suspending.is_suspended(self):  # it opens first, and empty, to be older than its contents
            self.is_emptied, self.made_in = True, _running_cell()
            _OUTPUTS.add(self)
            suspending.resume(self.layout)
            self._view_count = None  # so that the next line is no change of the count
            self._view_count = 0
            suspending.resume(self)
        self.is_emptied = False
        self._resume_contents()
        self.send_state("children")
        self._suspension_changed()

    def _resume_contents(self) -> None:
        woken = [each for each in suspending.reach([self], _own_needs) if suspending.is_suspended(each)]
        for widget in woken:
            suspending.resume(widget)
        _tell_views_among(reversed(woken))

    @property
    def model_id(self) -> str:
        """Asked for as it is put in another box, which needs it to be in the page."""
        if suspending.is_suspended(self):
            self._come_back()
        return self.comm.comm_id

    def __repr__(self) -> str:
        """Asked for as a box that holds it is displayed. The page's word would not be heard until that cell ended."""
        if self.is_emptied and not suspending.is_suspended(self):
            self._come_back()
        return f"{type(self).__name__}()"

    @with_lock
    def _ipython_display_(self, **options: Any) -> None:
        self._come_back()
        if self.comm is None:
            display({"text/plain": repr(self)}, raw=True)
            return
        _OUTPUTS.add(self)
        if _request().get("header", {}).get("msg_type") != "comm_msg":  # a callback can only show it in an Output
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
        """Only a closed or resting box is collected, and closing it would close widgets that others still show."""


def _request() -> dict[str, Any]:
    """The message that the kernel is answering."""
    kernel: Any = getattr(get_ipython(), "kernel", None)
    return kernel.get_parent() if hasattr(kernel, "get_parent") else {}


def _running_cell() -> str | None:
    metadata = _request().get("metadata", {})
    return metadata.get("cellId") or metadata.get("colab", {}).get("cell_id")


@cache
def _watch_cells() -> None:
    last = _request().get("header")

    def before_code_runs(*_: object) -> None:
        nonlocal last
        is_new = _request().get("header") != last  # a magic may run more code within a cell
        last = _request().get("header")
        if is_new and (cell := _running_cell()):
            _forget_output_of(cell)

    if shell := get_ipython():
        shell.events.register("pre_run_cell", before_code_runs)


@with_lock
def _forget_output_of(cell: str) -> None:
    for output in list(_OUTPUTS):
        if cell == output.made_in or cell in output.shown_in:
            output.shown_in.discard(cell)
            output.is_left = not output.shown_in
    _tidy()


def _tidy() -> None:
    """Rest the outputs that were left, as far as nothing else needs them."""
    left = {output for output in _OUTPUTS if output.is_left and not suspending.is_suspended(output)}
    if not left:
        return
    candidates = left.union(*map(_contents_of, left))
    staying = [each for each in suspending.open_widgets().values() if each not in candidates]
    captured = str([each.outputs for each in staying if isinstance(each, w.Output)])
    staying += [output for output in left if output.shown_in or output.model_id in captured]
    # One that something else holds is still on show, unless the page counts no view of it.
    unseen = {output for output in left if output.is_emptied or output.is_counted_out}
    needed = set(
        suspending.reach(staying, lambda each: [each.layout] if each in unseen else suspending.needed_by(each))
    )
    emptied = [output for output in unseen & needed if not output.is_emptied]
    for output in emptied:
        output.is_emptied = True
        output.send_state("children")
    spare = candidates - needed
    for widget in spare:
        suspending.suspend(widget)
    _tell_views_among([*emptied, *spare])


def _contents_of(output: CellOutput) -> list[w.Widget]:
    """Its open widgets. Not those older than it: it was given them ready-made, and they may be on show elsewhere."""
    widgets = suspending.open_widgets().values()
    given = {each for each in takewhile(lambda each: each is not output, widgets) if isinstance(each, w.DOMWidget)}
    allowed = set(widgets) - given
    return suspending.reach([output], lambda widget: [each for each in _own_needs(widget) if each in allowed])


def _own_needs(widget: w.Widget) -> list[w.Widget]:
    """Another output inside it looks after itself."""
    return [each for each in suspending.needed_by(widget) if each not in _OUTPUTS]


def _tell_views_among(widgets: Iterable[w.Widget]) -> None:
    for widget in widgets:
        if isinstance(widget, CellOutput):
            widget._suspension_changed()  # noqa: SLF001


def enable_widgets_in_colab() -> None:
    """Colab draws only ipywidgets' own controls until it is asked for the others."""
    if "google.colab" in sys.modules:
        from google.colab import output

        output.enable_custom_widget_manager()


enable_widgets_in_colab()
