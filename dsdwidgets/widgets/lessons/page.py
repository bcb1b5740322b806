"""The app's Lessons page: the course, a lesson at a time. lessons/bar.js keeps the progress in the browser."""

from collections.abc import Callable
from typing import Any

import traitlets

from ..parts import classed, mark_as
from ..script_widget import Message, ScriptWidget, listen, synced
from ..view import View
from .course import AFTER_THE_TOUR, FURTHER_PRACTICE, LESSONS, lesson_after
from .lesson import Lesson
from .step import Attempt

Progress = dict[str, Any]
_ADVICE = "Take the tour first, then lessons 2, 4 and 7."


class _Bar(ScriptWidget):
    """The menu of the `lessons`, and the `progress` of the one that is open, whose `number` counts from 1.

    `groups` has the lessons' numbers under each heading of the menu.
    """

    lessons = synced(traitlets.List(traitlets.Unicode()))
    groups = synced(traitlets.Dict())
    advice = synced(traitlets.Unicode())
    number = synced(traitlets.Int())
    progress = synced(traitlets.Dict())


class _KeptLesson(Lesson):
    """Starts from `kept`, and reports its progress in the same form. What does not fit today's steps is left out."""

    def __init__(self, number: int, kept: object, keep: Callable[[Progress], None], go_on: Callable[[], None]) -> None:
        self._kept, self._keep, self._go_on = kept if isinstance(kept, dict) else {}, keep, go_on
        super().__init__(number)
        if following := lesson_after(number):
            kind = "Next lesson" if following in AFTER_THE_TOUR else "Further practice"
            self._card.onward = f"{kind}: {LESSONS[following - 1].title}"

    def _begin(self) -> None:
        for attempt in self._attempts:
            _resume(attempt, self._kept.get(attempt.step.title))
        titles = [step.title for step in self.steps]
        self._open(titles.index(self._kept["at"]) if self._kept.get("at") in titles else 0)

    def _receive(self, message: Message) -> None:
        if "onward" in message:
            self._go_on()
        else:
            super()._receive(message)

    def _check(self) -> None:
        super()._check()
        steps = {each.step.title: {"picked": [*each.picked], "done": each.task_is_done} for each in self._attempts}
        self._keep({**steps, "at": self._attempt.step.title, "done": all(each.is_complete for each in self._attempts)})


def _resume(attempt: Attempt, kept: object) -> None:
    match kept:
        case {"picked": [*picked], "done": bool(done)}:
            attempt.picked = [choice for choice in map(str, picked) if choice in attempt.step.choices]
            attempt.task_is_done = done and not attempt.awaits_prediction


class LessonsPage(View):
    """It opens no lesson until the browser has said where the student was."""

    def __init__(self) -> None:
        super().__init__()
        names = [f"{number}. {each.title} ({each.minutes} min)" for number, each in enumerate(LESSONS, 1)]
        groups = {"After the tour": list(AFTER_THE_TOUR), "Further practice": list(FURTHER_PRACTICE)}
        self._bar = _Bar("lessons/bar.js", "lesson-bar", lessons=names, groups=groups, advice=_ADVICE)
        listen(self._bar, self._actions, self._receive)
        classed(self, "lessons")
        self._lay_out(self._bar)

    def _receive(self, message: Message) -> None:
        if "projector" in message:
            mark_as(self.outermost, "projector", message["projector"])
        else:
            self._open(message["open"], message["kept"])

    def _open(self, number: int, kept: object) -> None:
        def keep(progress: Progress) -> None:
            self._bar.update(number=number, progress=progress)

        lesson = _KeptLesson(number, kept, keep, lambda: self._bar.send({"open": lesson_after(number)}))
        last, self.parts = self.parts, []
        self._lay_out(self._bar, self._adopt(lesson, reports_here=False))
        for each in last:
            each.close()
