"""The app's Lessons page: the course, a lesson at a time. lessons/bar.js keeps the progress in the browser."""

from collections.abc import Callable
from typing import Any

import traitlets

from ..building.layout import classed, mark_as
from ..building.script_widget import ScriptMessage, ScriptWidget, listen, synced
from ..view import View
from .course import AFTER_THE_TOUR, FURTHER_PRACTICE, LESSONS, lesson_after
from .lesson import Lesson
from .step import Attempt

Progress = dict[str, Any]
_ADVICE = "Take the tour first, then lessons 2, 4 and 7."


class _LessonMenu(ScriptWidget):
    """The menu of the `lessons`, and the `progress` of the one that is open, whose `number` counts from 1.

    `groups` has the lessons' numbers under each heading of the menu.
    """

    lessons = synced(traitlets.List(traitlets.Unicode()))
    groups = synced(traitlets.Dict())
    advice = synced(traitlets.Unicode())
    number = synced(traitlets.Int())
    progress = synced(traitlets.Dict())


class _ResumableLesson(Lesson):
    """A lesson that resumes from the progress that the browser stored, and passes each change of it to `store`.

    The progress has an entry for each step, under its title, as well as "at" (the open step's title) and "done". It
    may come from another release, so anything in it that does not match today's steps is ignored.
    """

    def __init__(
        self, number: int, stored: object, store: Callable[[Progress], None], open_next: Callable[[], None]
    ) -> None:
        self._stored = stored if isinstance(stored, dict) else {}
        self._store, self._open_next = store, open_next
        super().__init__(number)
        if following := lesson_after(number):
            kind = "Next lesson" if following in AFTER_THE_TOUR else "Further practice"
            self._card.onward = f"{kind}: {LESSONS[following - 1].title}"

    def _begin(self) -> None:
        for attempt in self._attempts:
            _resume(attempt, self._stored.get(attempt.step.title))
        titles = [step.title for step in self.steps]
        last_open = self._stored.get("at")
        self._open(titles.index(last_open) if last_open in titles else 0)

    def _receive(self, message: ScriptMessage) -> None:
        if "onward" in message:
            self._open_next()
        else:
            super()._receive(message)

    def _check(self) -> None:
        super()._check()
        progress: Progress = {
            attempt.step.title: {"picked": list(attempt.picked), "done": attempt.task_is_done}
            for attempt in self._attempts
        }
        progress["at"] = self._attempt.step.title
        progress["done"] = all(attempt.is_complete for attempt in self._attempts)
        self._store(progress)


def _resume(attempt: Attempt, stored: object) -> None:
    match stored:
        case {"picked": [*picked], "done": bool(done)}:
            attempt.picked = [choice for choice in map(str, picked) if choice in attempt.step.choices]
            attempt.task_is_done = done and not attempt.awaits_prediction


class CourseView(View):
    """A menu of the lessons, above the open one. None opens until the browser has sent its stored progress."""

    def __init__(self) -> None:
        super().__init__()
        names = [f"{number}. {each.title} ({each.minutes} min)" for number, each in enumerate(LESSONS, 1)]
        groups = {"After the tour": list(AFTER_THE_TOUR), "Further practice": list(FURTHER_PRACTICE)}
        self._bar = _LessonMenu("lessons/bar.js", "lesson-bar", lessons=names, groups=groups, advice=_ADVICE)
        listen(self._bar, self._actions, self._receive)
        classed(self, "lessons")
        self._lay_out(self._bar)

    def _receive(self, message: ScriptMessage) -> None:
        if "projector" in message:
            mark_as(self.outermost, "projector", message["projector"])
        else:
            self._open(message["open"], message["kept"])

    def _open(self, number: int, stored: object) -> None:
        def store(progress: Progress) -> None:
            self._bar.update(number=number, progress=progress)

        def open_next() -> None:
            """By way of the browser, which has the next lesson's stored progress."""
            self._bar.send({"open": lesson_after(number)})

        lesson = _ResumableLesson(number, stored, store, open_next)
        previous_lessons, self.subviews = self.subviews, []
        self._lay_out(self._bar, self._adopt(lesson, reports_here=False))
        for previous in previous_lessons:
            previous.close()
