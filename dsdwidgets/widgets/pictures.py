"""The picture of itself that a view leaves in its cell's output, for a reader who has no kernel.

A timer looks at what the view shows, and redraws once that has changed and then held still. So no view need report its
changes, and a drag costs nothing. pictures.css hides the picture while the view is alive.
"""

from __future__ import annotations

import logging
import os
import uuid
import warnings
import weakref
from base64 import b64encode
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from typing import Any

import ipywidgets as w
from IPython import get_ipython
from IPython.display import display

from ..plots import saved_pictures
from ..plots.svg import panels_html
from ..state.thread_lock import with_lock
from ..text import as_html
from .pacing import running_loop

# A function that draws, then its arguments. They never change in place, so their identity tells of any change.
Subject = tuple[Any, ...]

_REST = 0.7  # seconds
_PICTURES: weakref.WeakKeyDictionary[w.Widget, Picture] = weakref.WeakKeyDictionary()


def subject_of(view: Any) -> Subject | None:
    """What to draw for a view; for a frame such as a lesson, for the first view in it. A view may say so itself."""
    if own := getattr(view, "pictured", None):
        return own
    if hasattr(view, "state"):
        return saved_pictures.work, view.state.snapshot
    if view.has_trait("histogram"):
        if view.has_trait("alpha"):
            return saved_pictures.mirroring, view.histogram, view.alpha, view.beta, view.gamma
        return saved_pictures.histograms, view.histogram
    if view.has_trait("first"):
        return saved_pictures.histograms, view.first, view.second
    return next(filter(None, map(subject_of, getattr(view, "children", ()))), None)


class Picture:
    """Every output of one view shows this same picture."""

    def __init__(self, view: w.Widget) -> None:
        self._view, self._id = weakref.ref(view), uuid.uuid4().hex
        self._drawn: Subject = ()
        self._seen: Subject = ()
        self._is_watching = False

    def show(self) -> None:
        """Add it to the cell's output, and keep it up to date."""
        self._publish(self._subject(), update=False)
        if not self._is_watching:
            self._is_watching = _later(self._look)

    def _subject(self) -> Subject:
        view = self._view()
        if view is None or view.comm is None or view.is_suspended:
            return self._drawn
        return subject_of(view) or (saved_pictures.words, "This is an interactive view. Run its cell to use it.")

    @with_lock
    def _look(self) -> None:
        view, before, self._seen = self._view(), self._seen, self._subject()
        if view is None or view.comm is None:
            self._drawn = self._seen = ()  # a snapshot holds a whole table
            return
        _later(self._look)
        if _is_same(self._seen, before) and not any(getattr(each, "dragging", False) for each in self._seen):
            self.catch_up()

    def catch_up(self) -> None:
        """Redraw now, if anything has changed."""
        if not _is_same(subject := self._subject(), self._drawn):
            self._publish(subject, update=True)

    def _publish(self, subject: Subject, update: bool) -> None:
        self._drawn, (portrait, *arguments) = subject, subject
        try:
            bundle = _bundle(portrait(*arguments))
        except Exception as error:  # the view itself is unharmed, so say why in the picture's place
            logging.getLogger("dsdwidgets").exception("Could not draw a view's picture")
            bundle = {"text/plain": f"The picture of this view could not be drawn: {error}"}
        display(bundle, raw=True, display_id=self._id, update=update)


def _is_same(first: Subject, second: Subject) -> bool:
    return [*map(id, first)] == [*map(id, second)]


def _later(action: Callable[[], object]) -> bool:
    """Whether there is a loop to do it."""
    loop = running_loop()
    return loop is not None and bool(loop.call_later(_REST, action))


def _bundle(portrait: saved_pictures.SavedPicture) -> dict[str, str]:
    """An image, which GitHub and LaTeX can show; without matplotlib, HTML."""
    if find_spec("matplotlib") is None:
        html = f"<p>{as_html(portrait.caption)}</p>{panels_html(portrait.panels)}"
        return {"text/html": html, "text/plain": portrait.caption}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # such as for a name in a script that the font lacks
        return {"image/png": b64encode(portrait.as_png()).decode(), "text/plain": portrait.caption}


def leave_picture(view: w.Widget) -> None:
    """Call it just after displaying a view. Voilà saves no notebook, and a terminal shows no picture."""
    shell = get_ipython()
    if hasattr(shell, "kernel") and not os.environ.get("SERVER_SOFTWARE", "").startswith("voila"):
        _catch_up_after_cells(shell)
        _PICTURES.setdefault(view, Picture(view)).show()


@cache
def _catch_up_after_cells(shell: Any) -> None:
    """A notebook that is run from a command ends with its last cell, before any timer."""

    @with_lock
    def catch_up(*_: object) -> None:
        for picture in list(_PICTURES.values()):
            picture.catch_up()

    shell.events.register("post_run_cell", catch_up)
