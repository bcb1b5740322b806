"""One step of a lesson, and how far a student has got with it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import ipywidgets as w

from ...arguments import described, expect, one_of
from ...errors import DataError


@dataclass(frozen=True, eq=False)
class Step:
    """One idea for a `Lesson`: some text, a view beside it, and a question, a task, or both.

    A question alone can be answered until it is right. With a task too, it is a prediction: the view's controls
    appear once the student has chosen, and the reasons once the task is done.

    All text is shown as it is typed, except that a blank line starts a paragraph and `**this**` is bold.

    Parameters
    ----------
    title, text : str
        The text ends with the question, if there is one.
    view : widget, or a function that makes one, optional
        Such as `lambda: dsd.Workbench(show=["quantiles", "alpha"])`. A function is called when its step is reached,
        and again if the student restarts it. Steps that are given the same widget or function share one view.
    choices : dict of str
        Each choice, with the reason that a student who picks it is given.
    answer : str
        The right one of the choices.
    task : str
        What the student is to do in the view.
    done : function
        Takes the view, and says whether the task is done. It is called whenever the view has stopped changing.
        Once it has been true, the step keeps its tick. But the reasons and `then` show only while it is true.
    then : str
        Shown once the step is complete, after any reasons.

    Examples
    --------
    >>> step = dsd.widgets.Step(
    ...     "Fit by hand",
    ...     "SE is the squared error.",
    ...     lambda: dsd.Workbench(show=["quantiles", "se", "alpha", "beta"]),
    ...     task="Bring SE under 9.",
    ...     done=lambda bench: bench.state.se < 9,
    ... )
    """

    title: str
    text: str
    view: w.DOMWidget | Callable[[], w.DOMWidget] | None = None
    _: KW_ONLY
    choices: Mapping[str, str] = field(default_factory=dict)
    answer: str = ""
    task: str = ""
    done: Callable[[Any], object] | None = None
    then: str = ""

    def __post_init__(self) -> None:
        for name in ("title", "text", "answer", "task", "then"):
            expect(getattr(self, name), str, f"text for a step's {name}")
        if not (self.view is None or callable(self.view) or isinstance(self.view, w.DOMWidget)):
            raise DataError(f"A step's view must be a widget or a function that makes one, not {described(self.view)}.")
        self._check_question()
        self._check_task()

    def _check_question(self) -> None:
        expect(self.choices, Mapping, "a dict of each choice and its reason")
        for words in (*self.choices, *self.choices.values()):
            expect(words, str, "text for each choice and its reason")
        if bool(self.choices) != bool(self.answer):
            raise DataError(f"The step {self.title!r} needs both choices= and answer=, or neither.")
        if self.choices:
            one_of(self.answer, self.choices, "choice")

    def _check_task(self) -> None:
        if not (self.done is None or callable(self.done)):
            raise DataError(
                f"done= must be a function of the view, such as lambda bench: bench.state.se < 9, "
                f"not {described(self.done)}."
            )
        if bool(self.task) != (self.done is not None):
            raise DataError(f"The step {self.title!r} needs both task= and done=, or neither.")
        if self.task and self.view is None:
            raise DataError(f"The step {self.title!r} has a task, so it needs a view to do it in.")

    def __repr__(self) -> str:
        return f"<Step: {self.title}>"


@dataclass(frozen=True)
class Goal:
    """A `done` that can also `reach` its goal in the view, for a student who has met it and then moved away."""

    holds: Callable[[Any], object]
    reach: Callable[[Any], object]

    def __call__(self, view: Any) -> object:
        return self.holds(view)


@dataclass
class Attempt:
    """What one student has done of a step."""

    step: Step
    is_seen: bool = False
    picked: list[str] = field(default_factory=list)  # the latest is last
    task_is_done: bool = False  # at any time
    goal_holds: bool = False  # in the view, as it is now

    @property
    def awaits_prediction(self) -> bool:
        """A step with both a question and a task asks for a prediction before the task can be tried."""
        return bool(self.step.task and self.step.choices and not self.picked)

    @property
    def awaits_task(self) -> bool:
        return bool(self.step.task) and not self.awaits_prediction and not self.task_is_done

    @property
    def is_complete(self) -> bool:
        if self.step.task:
            return self.task_is_done
        if self.step.choices:
            return self.step.answer in self.picked
        return self.is_seen

    @property
    def holds(self) -> bool:
        """Whether the step is complete, and its explanation is true of the view. See kit/card.js for the rule."""
        return self.goal_holds if self.step.task else self.is_complete

    def note_goal(self, holds: bool) -> None:
        self.goal_holds = holds
        self.task_is_done |= holds

    def pick(self, choice: str) -> None:
        """A question can be answered again, but a prediction cannot be changed once it is made."""
        if self.awaits_prediction or not self.step.task:
            self.picked.append(choice)

    def card(self) -> dict[str, Any]:
        """What lessons/card.js shows. Answers and reasons are left out until they are due, so none can be peeked at."""
        step = self.step
        is_predicted = bool(step.task and self.picked)
        offered = self.picked if is_predicted else step.choices
        return {
            "title": step.title,
            "text": step.text,
            "choices": [{"text": choice, "mark": self._mark(choice)} for choice in offered],
            "predicting": self.awaits_prediction,
            "task": "" if self.awaits_prediction else step.task,
            "complete": self.is_complete,
            "holds": self.holds,
            "can_bring_back": isinstance(step.done, Goal),
            "responses": self._responses(),
        }

    def _mark(self, choice: str) -> str:
        if choice not in self.picked:
            return "open"
        if self.awaits_task:
            return "predicted"
        return "right" if choice == self.step.answer else "wrong"

    def _responses(self) -> list[dict[str, str]]:
        step, responses = self.step, []
        if self.picked and (self.holds or not step.task):
            choice = self.picked[-1]
            if choice == step.answer:
                opening = "As you predicted." if step.task else "Right."
                responses.append({"mark": "right", "opening": opening, "text": step.choices[choice]})
            else:
                responses.append({"mark": "wrong", "opening": "Not so.", "text": step.choices[choice]})
            if step.task and choice != step.answer:
                opening = f"{step.answer.removesuffix('.')}."
                responses.append({"mark": "right", "opening": opening, "text": step.choices[step.answer]})
        if self.holds and step.then:
            responses.append({"mark": "plain", "opening": "", "text": step.then})
        return responses
