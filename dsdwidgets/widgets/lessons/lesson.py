"""A lesson: a card with one step's words, beside that step's view. lessons/card.js draws the card."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from numbers import Integral

import ipywidgets as w
import traitlets

from ...arguments import as_list, expect
from ...errors import DataError
from ..building.layout import classed, mark_as
from ..building.pacing import running_loop
from ..building.script_widget import ScriptMessage, ScriptWidget, listen, synced
from ..building.widget_tree import close_all
from ..view import StateView, View
from .course import steps_of
from .step import Attempt, Goal, Step

# A goal is met only once its view has not changed for this long, so that dragging past a target does not count.
_SETTLE_SECONDS = 0.3


class _Card(ScriptWidget):
    """The text and choices of the open step. All traits but the first three come from `Attempt.card`."""

    index = synced(traitlets.Int())
    steps = synced(traitlets.List(traitlets.Dict()))
    onward = synced(traitlets.Unicode())  # the label of a button that leads on from the last step
    title = synced(traitlets.Unicode())
    text = synced(traitlets.Unicode())
    choices = synced(traitlets.List(traitlets.Dict()))
    predicting = synced(traitlets.Bool())
    task = synced(traitlets.Unicode())
    complete = synced(traitlets.Bool())
    holds = synced(traitlets.Bool())
    can_bring_back = synced(traitlets.Bool())
    responses = synced(traitlets.List(traitlets.Dict()))


class Lesson(View):
    """Steps to take one at a time. It responds to each answer, and notices when a task has been done.

    Any step can be skipped, gone back to, or restarted.

    Parameters
    ----------
    steps : list of Step, or int
        Your own steps, or the number of one of the course's lessons, from 1 to 7.

    Attributes
    ----------
    steps : tuple of Step
        They can be used again in another lesson.

    Examples
    --------
    >>> lesson = dsd.widgets.Lesson(3)
    >>> lesson.steps[0]
    <Step: Ten units>
    >>> shorter = dsd.widgets.Lesson([*lesson.steps[:2], dsd.widgets.Step("Discuss", "Talk to your neighbour.")])
    """

    def __init__(self, steps: Iterable[Step] | int = 1) -> None:
        listed = steps_of(steps) if isinstance(steps, Integral | int) else as_list(steps, "steps, or a lesson's number")
        self.steps = tuple(expect(step, Step, "a Step") for step in listed)
        if not self.steps:
            raise DataError("A lesson needs at least one step.")
        super().__init__()
        self._attempts = [Attempt(step) for step in self.steps]
        self._index = 0
        # The key is a step's `view`, so that steps which were given the same widget or function share one view.
        self._views: dict[object, w.DOMWidget] = {}
        self._view: w.DOMWidget | None = None
        self._watched: set[traitlets.HasTraits] = set()
        self._loop = running_loop()
        self._change_count = 0
        self._card = _Card("lessons/card.js", "card")
        self._view_box = classed(w.VBox([self._actions.message]), "stage")
        listen(self._card, self._actions, self._receive)
        self._lay_out(classed(w.Box([self._card, self._view_box]), "step"))
        classed(self, "lesson")
        self._begin()

    def _begin(self) -> None:
        self._open(0)

    @property
    def _attempt(self) -> Attempt:
        return self._attempts[self._index]

    def _receive(self, message: ScriptMessage) -> None:
        if message["step"] != self._index:  # a second click, on a card that has since been replaced
            return
        if "choice" in message:
            self._attempt.pick(message["choice"])
            self._check()
        elif "open" in message:
            self._open(message["open"])
        elif "bring_back" in message:
            self._bring_back()
        else:
            self._restart()

    def _open(self, index: int) -> None:
        self._index = index
        self._attempt.is_seen = True
        self._watch(None)
        with self._actions.reporting():
            if self._attempt.step.view is not None:
                self._watch(self._view_of(self._attempt.step))
        with self._view_box.hold_sync():
            mark_as(self._view_box, "bare", self._attempt.step.view is None)
            self._view_box.children = [each for each in (self._actions.message, self._view) if each is not None]
            self._check()

    def _view_of(self, step: Step) -> w.DOMWidget:
        if step.view not in self._views:
            view = step.view() if callable(step.view) else step.view
            expect(view, w.DOMWidget, f"a widget from the view of the step {step.title!r}")
            if isinstance(view, View):
                self._adopt(view, reports_here=False)
            self._views[step.view] = view
        return self._views[step.view]

    def _bring_back(self) -> None:
        if self._attempt.task_is_done and isinstance(self._attempt.step.done, Goal):
            self._attempt.step.done.reach(self._view)

    def _restart(self) -> None:
        step = self._attempt.step
        self._attempts[self._index] = Attempt(step)
        old = self._views.pop(step.view, None) if callable(step.view) else None
        self._open(self._index)
        if old is not None and old not in self._views.values():  # a function may give the same view each time
            self.subviews = [subview for subview in self.subviews if subview is not old]
            close_all(old)

    def _watch(self, view: w.DOMWidget | None) -> None:
        """Make this the view whose changes are checked, in place of the last."""
        for source in self._watched:
            source.unobserve(self._view_changed)
        self._view = view
        self._watched = set() if view is None else set(_sources_of_change(view))
        for source in self._watched:
            source.observe(self._view_changed)

    def _view_changed(self, _: object) -> None:
        """Schedule a check of the task. This may be called from any thread."""
        if not self._attempt.step.task:
            return
        self._change_count += 1
        check = partial(self._check_if_unchanged, self._change_count)
        if self._loop is None or self._loop.is_closed():  # outside a kernel, nobody is dragging, so check at once
            check()
        else:
            delay = 0 if self._attempt.goal_holds else _SETTLE_SECONDS  # an explanation goes as soon as it is untrue
            self._loop.call_soon_threadsafe(self._loop.call_later, delay, check)

    def _check_if_unchanged(self, change_count: int) -> None:
        is_closed = self.comm is None
        if change_count == self._change_count and not is_closed:
            self._say("")
            self._check()

    def _check(self) -> None:
        """See whether the task's goal holds, and bring the card up to date."""
        attempt = self._attempt
        holds = False
        if attempt.step.done is not None and not attempt.awaits_prediction and self._view is not None:
            with self._actions.reporting():
                holds = bool(attempt.step.done(self._view))
        attempt.note_goal(holds)
        mark_as(self._view_box, "waiting", attempt.awaits_prediction)
        steps = [{"title": each.step.title, "complete": each.is_complete} for each in self._attempts]
        self._card.update(index=self._index, steps=steps, **attempt.card())

    def close(self) -> None:
        if self.comm is not None:
            self._watch(None)
            for view in self._views.values():
                close_all(view)
        super().close()


def _sources_of_change(widget: w.Widget) -> Iterator[traitlets.HasTraits]:
    """A widget, all those inside it, and their states."""
    yield widget
    if isinstance(widget, StateView):
        yield widget.state
    for child in getattr(widget, "children", ()):
        yield from _sources_of_change(child)
