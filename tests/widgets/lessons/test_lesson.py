"""`Lesson` and `Step` as a teacher uses them, in the kernel alone. test_course.py has the shipped lessons."""

import asyncio
import json

import ipywidgets
import pytest

import dsdwidgets as dsd
from dsdwidgets.widgets import Lesson, Step
from tests.support.lessons import card, on_card, responses, view_of
from tests.support.views import live_widgets

QUESTION = {"choices": {"odd": "Halve it.", "even": "Twice 2."}, "answer": "even"}
TASK = {"task": "Go past 5.", "done": lambda slider: slider.value > 5}


def test_each_choice_gets_its_reason_and_none_is_sent_before():
    lesson = Lesson([Step("Four", "Is 4 odd or even?", **QUESTION, then="So is 6.")])
    assert not any(secret in json.dumps(card(lesson)) for secret in ("Halve", "Twice", "So is", "right"))
    on_card(lesson, choice="odd")
    assert responses(lesson) == [("wrong", "Halve it.")]
    assert not card(lesson)["complete"]
    on_card(lesson, choice="even")
    assert responses(lesson) == [("right", "Twice 2."), ("plain", "So is 6.")]
    assert card(lesson)["complete"]


def test_a_prediction_comes_first_and_is_judged_only_after_the_task():
    lesson = Lesson([Step("Four", "Odd or even?", ipywidgets.IntSlider, **QUESTION, **TASK)])
    assert "dsd-waiting" in lesson._view_box._dom_classes
    assert not card(lesson)["task"]
    on_card(lesson, choice="odd")
    on_card(lesson, choice="even")
    assert card(lesson)["choices"] == [{"text": "odd", "mark": "predicted"}]
    assert not responses(lesson)
    assert "dsd-waiting" not in lesson._view_box._dom_classes
    view_of(lesson).value = 6
    assert responses(lesson) == [("wrong", "Halve it."), ("right", "Twice 2.")]
    assert card(lesson)["complete"]


def test_a_step_keeps_its_tick_but_explains_only_while_its_goal_holds():
    slider = ipywidgets.IntSlider()
    lesson = Lesson([Step("Six", "", slider, **TASK, then="It is past 5."), Step("Play", "", slider)])
    for value, explanation in ((6, [("plain", "It is past 5.")]), (0, []), (7, [("plain", "It is past 5.")])):
        slider.value = value
        assert responses(lesson) == explanation
        assert (card(lesson)["complete"], card(lesson)["holds"]) == (True, bool(explanation))
    on_card(lesson, open=1)
    slider.value = 0
    on_card(lesson, open=0)
    assert (card(lesson)["complete"], responses(lesson), card(lesson)["can_bring_back"]) == (True, [], False)


def test_a_state_is_watched_wherever_its_view_is():
    state = dsd.State()
    view = ipywidgets.VBox([ipywidgets.HBox([dsd.widgets.Controls(state)])])
    lesson = Lesson([Step("Fit", "", view, task="Lower SE.", done=lambda _: state.se < 9)])
    assert not card(lesson)["complete"]
    state.move_to_fit()
    assert card(lesson)["complete"]


def test_sweeping_past_a_target_does_not_count():
    checked_values = []

    def is_five(slider):
        checked_values.append(slider.value)
        return slider.value == 5

    async def wait_for_a_check_at(value):
        async with asyncio.timeout(20):
            while value not in checked_values:
                await asyncio.sleep(0.01)

    async def sweep_and_then_stop():
        lesson = Lesson([Step("Five", "", ipywidgets.IntSlider, task="Go to 5.", done=is_five)])
        for value in range(10):
            view_of(lesson).value = value
        await wait_for_a_check_at(9)
        assert not card(lesson)["complete"]
        view_of(lesson).value = 5
        await wait_for_a_check_at(5)
        assert card(lesson)["holds"]
        view_of(lesson).value = 6
        for _ in range(5):  # turns of the event loop, with no wait: an explanation goes while the drag goes on
            await asyncio.sleep(0)
        assert not card(lesson)["holds"]

    asyncio.run(sweep_and_then_stop())


def test_steps_share_a_view_and_keep_their_progress_until_restarted():
    lesson = Lesson([Step("One", "", ipywidgets.IntSlider, **TASK), Step("Two", "", ipywidgets.IntSlider)])
    first = view_of(lesson)
    first.value = 6
    on_card(lesson, open=1)
    on_card(lesson, open=0, step=0)  # from the card that has just been replaced
    assert card(lesson)["title"] == "Two"
    assert view_of(lesson) is first
    on_card(lesson, open=0)
    assert card(lesson)["complete"]
    on_card(lesson, restart=True)
    assert not card(lesson)["complete"]
    assert view_of(lesson).value == 0
    assert first.comm is None


def test_restarting_keeps_a_view_that_cannot_be_made_again():
    slider = ipywidgets.IntSlider()
    for view in (slider, lambda: slider):
        lesson = Lesson([Step("One", "", view, **TASK)])
        on_card(lesson, restart=True)
        assert view_of(lesson) is slider
        assert slider.comm is not None


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"view": ipywidgets.IntSlider, "task": "Go.", "done": lambda view: 1 / view.value}, "ZeroDivisionError"),
        ({"view": lambda: {}["<b>"]}, "KeyError: &#x27;&lt;b&gt;"),
        ({"view": lambda: 3}, "Expected a widget from the view of the step"),
    ],
)
def test_a_fault_in_a_teachers_function_is_shown(options, words, caplog):
    lesson = Lesson([Step("Fine", ""), Step("Faulty", "", **options), Step("Fine too", "")])
    on_card(lesson, open=1)
    assert words in lesson._actions.message.value
    assert card(lesson)["title"] == "Faulty"
    on_card(lesson, open=2)
    assert not lesson._actions.message.value
    caplog.clear()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Step("A", 3), "text for a step's text"),
        (lambda: Step("A", "", dsd.State()), "must be a widget or a function"),
        (lambda: Step("A", "", choices=["odd", "even"], answer="odd"), "a dict of each choice"),
        (lambda: Step("A", "", choices={1: "One."}, answer="1"), "text for each choice"),
        (lambda: Step("A", "", choices=QUESTION["choices"]), "both choices= and answer="),
        (lambda: Step("A", "", choices=QUESTION["choices"], answer="Even"), "There is no choice 'Even'"),
        (lambda: Step("A", "", ipywidgets.IntSlider, task="Go."), "both task= and done="),
        (lambda: Step("A", "", ipywidgets.IntSlider, task="Go.", done=True), "must be a function"),
        (lambda: Step("A", "", **TASK), "needs a view"),
        (lambda: Lesson([]), "at least one step"),
        (lambda: Lesson(["Read this."]), "Expected a Step"),
        (lambda: Lesson(8), "from 1 to 7"),
        (lambda: dsd.widgets.SymmetryExplorer(show=["y"]), "There is no part 'y'"),
        (lambda: dsd.widgets.ArithmeticExplorer(show=3), "a list of parts"),
    ],
)
def test_a_mistake_is_named(make, words):
    with pytest.raises(dsd.DataError, match=words):
        make()


@pytest.mark.parametrize("kind", ["SymmetryExplorer", "ArithmeticExplorer"])
def test_an_explorer_shows_the_chosen_parts_and_frees_the_rest(kind):
    before = live_widgets()
    explorer = getattr(dsd.widgets, kind)(show=["x"])
    (chart,) = explorer.children[0].children
    assert chart.role == "X"
    assert len(explorer.children) == 2
    explorer.close()
    assert live_widgets() == before
