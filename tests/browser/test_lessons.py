"""The lessons, with a real mouse and by keyboard. Set DSDWIDGETS_PICTURES to a folder, for a picture of each step."""

import os
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from dsdwidgets.widgets.lessons.course import LESSONS, steps_of
from tests.support.samples import ROOT

from . import driver
from .driver import centre, choose, drag, edges, editor, in_view, press, settle, value_of

PANE = {"width": 1000, "height": 650}
WINDOW = {"width": 916, "height": 650}  # in which the app gives a lesson as much space as that pane does


def slide(name, value):
    def act(page, stage):
        thumb = stage.get_by_role("slider", name=name, exact=True)
        low, high = (float(thumb.get_attribute(f"aria-value{end}")) for end in ("min", "max"))
        length = thumb.locator("..").bounding_box()["width"]
        drag(page, thumb, length * (value - value_of(thumb)) / (high - low))

    return act


def push(label, times=1):
    def act(page, stage):
        for _ in range(times):
            press(page, label, stage)

    return act


def move_edge(index, value):
    def act(page, stage):
        handles = edges(editor(stage, 0))
        first, last, moved = handles.first, handles.last, handles.nth(index)
        pixels = (centre(last)[0] - centre(first)[0]) / (value_of(last) - value_of(first))
        drag(page, moved, pixels * (value - value_of(moved)))

    return act


def click_the_highest_dot(page, stage):
    """The dots' path has a "M x y" for each."""
    place = """paths => paths.flatMap(path => [...(path.getAttribute("d") ?? "").matchAll(/M([-.\\d]+)[ ,]([-.\\d]+)/g)]
        .map(([, x, y]) => new DOMPoint(+x, +y).matrixTransform(path.getScreenCTM())).map(({ x, y }) => [x, y]))"""
    stage.locator(".dsd-centres").scroll_into_view_if_needed()
    page.mouse.click(*min(stage.locator(".dsd-centres .dsd-dots").evaluate_all(place), key=lambda dot: dot[1]))


def tilt(part, slope):
    """Drags the line's handle up or down, until it has that slope or stops."""

    def act(page, stage):
        handle = stage.locator(f".dsd-{part} .dsd-tilt")
        handle.hover()
        (x, y), way = centre(handle), 1 if slope > value_of(handle) else -1
        page.mouse.down()
        for pixels in range(2, 200, 2):
            page.mouse.move(x, y - way * pixels)
            if way * (value_of(handle) - slope) >= 0 or stage.locator(".dsd-stopped:visible").count():
                break
        page.mouse.up()

    return act


TASKS = {
    "Area is weight": [slide("value", 3)],
    "Area becomes t": [slide("value", 4)],
    "Centre and width": [move_edge(1, 6)],
    "A negative slope": [slide("λ", -1)],
    "The mirror": [slide("negate", 1)],
    "A second reflection": [slide("reverse", 1)],
    "The DSD model": [slide("β", 1.1)],
    "Ten units": [click_the_highest_dot],
    "One slope for two plots": [slide("α", 3.3)],
    "What β does": [slide("β", 1.1)],
    "Fit with both": [push("Hint"), tilt("widths", 3.9), tilt("centres", 3.2)],
    "Fit by machine": [push("Fit")],
    "Two slopes that clash": [tilt("centres", 0.31)],
    "A bowl with a fence": [push("Fit"), push("Zoom")],
    "The gradient": [slide("α", 0.284)],
    "The gradient at a bound": [slide("β", -0.001)],
    "The KKT conditions": [slide("α", 0.25), push("Fit")],
    "X against its mirror": [slide("β", 2.02)],
    "Reading a fit": [push("Fit")],
    "Two facts at once": [slide("β", 2), push("Fit")],
    "Records fall into bins": [slide("pour", 0.5), slide("pour", 1.01)],
    "Temperature alone": [push("Fit")],
    "Shuffle the pairs": [push("Shuffle", 2), push("Shuffle 999 times")],
    "Back to hematocrit": [push("Shuffle 999 times")],
}


def script_errors(page):
    """ipywidgets 7 hands each label to MathJax 2, which today's hosts no longer have."""
    return [problem for problem in page.problems if "'Queue'" not in problem]


def keep_picture(page, name):
    if folder := os.environ.get("DSDWIDGETS_PICTURES"):
        page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)


def misfits(page):
    """What a student would have to scroll for."""
    if not in_view(page.locator(".dsd-lesson")):
        yield f"the lesson is {page.locator('.dsd-lesson').bounding_box()}"
    if hidden := page.locator(".dsd-step-words").evaluate("words => words.scrollHeight - words.clientHeight"):
        yield f"{hidden} px of the words are hidden"
    cut_off = "tables => tables.some(table => table.parentElement.scrollWidth > table.parentElement.clientWidth)"
    if page.locator(".dsd-stage table").evaluate_all(cut_off):
        yield "a table is cut off"


def choice(page, text):
    return page.locator(".dsd-choice").filter(has=page.get_by_text(re.compile(rf"^{as_shown(text)}$")))


def as_shown(text):
    """A pattern for text as the card sets it."""
    return r"\s+".join(map(re.escape, text.replace("**", "").split()))


def take(page, step):
    """Get it wrong first, which leaves the most words on the card. Gives what did not fit on the way."""
    outcome = page.locator(".dsd-outcome")
    wrong = sorted(set(step.choices) - {step.answer}, key=lambda text: len(step.choices[text]))
    yield from misfits(page)
    if step.task:
        if wrong:
            choice(page, wrong[-1]).click()
        expect(outcome).to_contain_text("Try it")
        settle(page)
        assert page.locator(".dsd-response").count() == 0
        for act in TASKS[step.title]:
            act(page, page.locator(".dsd-stage"))
        expect(outcome).to_contain_text("Done", timeout=40_000)
    else:
        # With no goal to check, nothing may change what the words describe.
        assert not page.locator(".dsd-stage :is([role=slider], input, button):visible").count()
        for text in (*wrong, step.answer):
            choice(page, text).click()
            expect(outcome).to_contain_text(re.compile(as_shown(step.choices[text])))
            yield from misfits(page)
    expect(page.locator(".dsd-steps [aria-current]")).to_have_text("✓")
    settle(page)
    yield from misfits(page)


def open_lessons(page):
    press(page, "Lessons")
    expect(page.locator(".dsd-step-title")).to_be_visible()


def lesson_name(number):
    return f"{number}. {LESSONS[number - 1].title} ({LESSONS[number - 1].minutes} min)"


def take_lesson(page, lesson):
    """Gives what did not fit."""
    choose(page, "Lesson", lesson_name(lesson))
    for number, step in enumerate(steps_of(lesson), 1):
        if number > 1:
            driver.button(page.locator(".dsd-card"), "Next").click()
        expect(page.locator(".dsd-step-title")).to_have_text(step.title)
        settle(page)
        keep_picture(page, f"{lesson}-{number}-before")
        try:
            yield from (f"{step.title}: {fault}" for fault in take(page, step))
        finally:
            keep_picture(page, f"{lesson}-{number}-done")
        assert "Unexpected" not in page.locator(".dsd-lessons").inner_text()
    expect(page.locator(".dsd-ending")).to_have_text("✓ All done")


@pytest.fixture(scope="module")
def small_app(browser, address):
    page = driver.visit(browser, address, **WINDOW)
    open_lessons(page)
    yield page
    page.close(run_before_unload=True)


@pytest.mark.slow
@pytest.mark.parametrize("lesson", range(1, 8))
def test_every_step_goes_as_written_in_a_small_window(small_app, lesson):
    assert not list(take_lesson(small_app, lesson))
    assert not script_errors(small_app)
    expect(small_app.get_by_label("Lesson", exact=True)).to_contain_text(f"{lesson_name(lesson)} ✓")


@pytest.mark.slow
def test_progress_outlives_a_reload_and_a_kernel_and_leads_on(browser, address, page):
    title, card = page.locator(".dsd-step-title"), page.locator(".dsd-card")
    page.evaluate("localStorage.setItem('dsdwidgets course 1: 3', '{damaged')")
    open_lessons(page)
    choose(page, "Lesson", lesson_name(3))
    card.get_by_role("button", name="Step 6").click()
    choice(page, "0.637").click()
    expect(card).to_contain_text("✓ Right.")

    page.reload()  # which may keep its kernel, so another tab starts from the browser's storage alone
    other = driver.visit(browser, address, storage_state={"origins": page.context.storage_state()["origins"]})
    for tab in (page, other):
        open_lessons(tab)
        expect(tab.locator(".dsd-card")).to_contain_text(re.compile("A score to beat.*✓ Right", re.DOTALL))
    other.close(run_before_unload=True)
    small = title.bounding_box()["height"]
    press(page, "Projector")
    assert title.bounding_box()["height"] > 1.25 * small
    assert in_view(card)

    press(page, "Further practice: The lean")
    expect(title).to_have_text("X against its mirror")
    choose(page, "Lesson", lesson_name(3))
    expect(card).to_contain_text("5 still to do")
    press(page, "Restart lesson")
    expect(page.locator(".dsd-steps")).to_have_text("123456")


@pytest.mark.slow
def test_an_explanation_goes_with_its_picture_and_can_be_brought_back(page):
    step, card = steps_of(4)[0], page.locator(".dsd-card")
    explanation, changed = card.get_by_text("β has reached its bound"), card.get_by_text("the picture has changed")

    def move_away():
        tilt("centres", 0.1)(page, page.locator(".dsd-stage"))

    def move_away_and_reload():
        move_away()
        settle(page)
        page.reload()
        open_lessons(page)

    def open_it_again():
        for number in (5, 4):
            choose(page, "Lesson", lesson_name(number))

    open_lessons(page)
    choose(page, "Lesson", lesson_name(4))
    list(take(page, step))
    for leave in (move_away, move_away_and_reload, open_it_again):
        expect(explanation).to_be_visible()
        leave()
        expect(changed).to_be_visible()
        expect(explanation).to_be_hidden()
        expect(page.locator(".dsd-steps [aria-current]")).to_have_text("✓")
        keep_picture(page, "changed")
        press(page, "Bring it back for me")
        expect(page.locator(".dsd-values.dsd-guess")).to_contain_text(re.compile(r"β\s=\s0(\.0+)?,"))
    expect(explanation).to_be_visible()


@pytest.mark.slow
def test_a_notebook_brings_its_lesson_into_a_small_pane(browser, tmp_path):
    name = Path(shutil.copy(ROOT / "notebooks/3-fit-by-hand.ipynb", tmp_path)).name
    with driver.jupyter("jupyterlab", tmp_path) as address:
        page = driver.visit(browser, f"{address}lab/tree/{name}", ready=None)
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'", timeout=90_000
        )
        pane, window = page.locator(".jp-NotebookPanel").bounding_box(), page.viewport_size
        page.set_viewport_size({side: round(window[side] + PANE[side] - pane[side]) for side in PANE})
        page.locator(".jp-CodeCell .cm-content").first.click()
        page.keyboard.press("Shift+Enter")
        expect(page.locator(".dsd-step-title")).to_be_visible(timeout=60_000)
        settle(page)
        assert not list(take(page, steps_of(3)[0]))
        assert not script_errors(page)
        page.close()


OWN_STEPS = """
from dsdwidgets.widgets import Lesson, Step

Lesson([
    Step(
        "<i>Up</i> or down?",
        "From $1 to $2: <img src=x onerror='throw 1'>\\n\\n**Which** way?",
        lambda: dsd.Workbench(show=["quantiles", "alpha"]),
        choices={"<b>Up</b>": "It stretches.", "Down": "Too flat."},
        answer="<b>Up</b>",
        task="Raise α.",
        done=lambda bench: bench.state.alpha[0] > 2.5,
    ),
    Step("Faulty", "", lambda: dsd.widgets.HistogramEditor(), task="Anything.", done=lambda editor: editor.colour),
])
"""


def tab_to(page, target):
    for _ in range(10):
        page.keyboard.press("Tab")
        if target.evaluate("node => node === document.activeElement"):
            return
    pytest.fail("Tab does not reach it")


@pytest.mark.slow
def test_a_teachers_own_steps_by_keyboard(browser):
    def keys(*names):
        for name in names:
            page.keyboard.press(name)
        settle(page)

    with driver.served(OWN_STEPS) as address:
        page = driver.visit(browser, address, **PANE)
        card = page.locator(".dsd-card")
        expect(card).to_contain_text("<i>Up</i> or down?From $1 to $2: <img src=x onerror='throw 1'>Which way?")
        assert card.locator("b").all_inner_texts() == ["Which"]
        assert not page.get_by_role("slider").count()

        card.get_by_role("button", name="Step 1").focus()
        tab_to(page, choice(page, "Down"))
        keys("Enter")
        expect(card.locator(".dsd-choice")).to_be_focused()
        tab_to(page, page.get_by_role("slider"))
        keys("PageUp", "PageUp")
        expect(card).to_contain_text("✗ Not so. Too flat.✓ <b>Up</b>. It stretches.")

        card.get_by_role("button", name="Next").press("Space")
        expect(page.locator(".dsd-step-title")).to_be_focused()
        expect(page.get_by_text("no attribute 'colour'")).to_be_in_viewport()
        assert not script_errors(page)
        page.close()
