"""The picture of itself that a view leaves in its cell's output, for a reader who has no kernel.

A timer checks what the view shows, and redraws the picture once that has changed and then stayed the same for one
check. So a view need not report its changes, and nothing is drawn during a drag. pictures.css hides the picture while
the view is working.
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

from ...plots import saved_pictures
from ...plots.svg import panels_html
from ...state.thread_lock import with_lock
from ...text import as_html
from ..building.pacing import running_loop

# What to draw: a function from plots/saved_pictures.py, followed by its arguments. The arguments are never changed in
# place, so two subjects give the same picture if they hold the very same objects.
Subject = tuple[Any, ...]

_SECONDS_BETWEEN_CHECKS = 0.7
_PICTURES: weakref.WeakKeyDictionary[w.Widget, Picture] = weakref.WeakKeyDictionary()


def subject_of(view: Any) -> Subject | None:
    """What to draw for a view. A view can choose by having the attribute `pictured`.

    A view that only holds others, such as a lesson, takes the subject of the first one that has a subject.
    """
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
    """One view's picture. If several cells show the view, they all show this picture and are updated together."""

    def __init__(self, view: w.Widget) -> None:
        self._view, self._id = weakref.ref(view), uuid.uuid4().hex
        self._drawn: Subject = ()
        self._last_checked: Subject = ()
        self._is_watching = False

    def show(self) -> None:
        """Add it to the cell's output, and keep it up to date."""
        self._publish(self._subject(), update=False)
        if not self._is_watching:
            self._is_watching = _schedule(self._check)

    def _subject(self) -> Subject:
        view = self._view()
        if view is None or view.comm is None or view.is_suspended:
            return self._drawn
        return subject_of(view) or (saved_pictures.words, "This is an interactive view. Run its cell to use it.")

    @with_lock
    def _check(self) -> None:
        view, subject = self._view(), self._subject()
        if view is None or view.comm is None:
            self._drawn = self._last_checked = ()  # the view is gone, so free the snapshot and its table
            return
        _schedule(self._check)
        is_unchanged = _is_same(subject, self._last_checked)
        is_dragging = any(getattr(each, "dragging", False) for each in subject)
        self._last_checked = subject
        if is_unchanged and not is_dragging:
            self.catch_up()

    def catch_up(self) -> None:
        """Redraw now, if anything has changed."""
        if not _is_same(subject := self._subject(), self._drawn):
            self._publish(subject, update=True)

    def _publish(self, subject: Subject, update: bool) -> None:
        self._drawn = subject
        draw, *arguments = subject
        try:
            bundle = _mime_bundle(draw(*arguments))
        except Exception as error:  # the view itself is unharmed, so say why in the picture's place
            logging.getLogger("dsdwidgets").exception("Could not draw a view's picture")
            bundle = {"text/plain": f"The picture of this view could not be drawn: {error}"}
        display(bundle, raw=True, display_id=self._id, update=update)


def _is_same(first: Subject, second: Subject) -> bool:
    return [*map(id, first)] == [*map(id, second)]


def _schedule(action: Callable[[], object]) -> bool:
    """Run `action` after one interval. Returns False outside a kernel, where there is no event loop to run it."""
    loop = running_loop()
    if loop is not None:
        loop.call_later(_SECONDS_BETWEEN_CHECKS, action)
    return loop is not None


def _mime_bundle(picture: saved_pictures.SavedPicture) -> dict[str, str]:
    """An image, which GitHub and LaTeX can show; without matplotlib, HTML."""
    if find_spec("matplotlib") is None:
        html = f"<p>{as_html(picture.caption)}</p>{panels_html(picture.panels)}"
        return {"text/html": html, "text/plain": picture.caption}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # such as for a unit's name with letters that the font lacks
        return {"image/png": b64encode(picture.as_png()).decode(), "text/plain": picture.caption}


def leave_picture(view: w.Widget) -> None:
    """Add a view's picture to the cell's output. Call this just after displaying the view."""
    shell = get_ipython()
    is_in_kernel = hasattr(shell, "kernel")  # a terminal can show no picture
    is_in_voila = os.environ.get("SERVER_SOFTWARE", "").startswith("voila")  # Voilà saves no notebook
    if is_in_kernel and not is_in_voila:
        _catch_up_after_cells(shell)
        _PICTURES.setdefault(view, Picture(view)).show()


@cache
def _catch_up_after_cells(shell: Any) -> None:
    """Also redraw after each cell. A notebook that is run by nbconvert is saved before any timer could fire."""

    @with_lock
    def catch_up(*_: object) -> None:
        for picture in list(_PICTURES.values()):
            picture.catch_up()

    shell.events.register("post_run_cell", catch_up)
