"""The lessons, with a real mouse and by keyboard. Set DSDWIDGETS_PICTURES to a folder, for a picture of each step."""

import os
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from dsdwidgets.widgets.lessons.course import steps_of

from ..samples import ROOT
from . import driver
from .driver import centre, choose, drag, edges, editor, in_view, press, settle, tops, value_of

PANE = {"width": 1000, "height": 650}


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


def pick(menu, option):
    return lambda page, stage: choose(page, menu, option)


def move_edge(index, value):
    def act(page, stage):
        handles = edges(editor(stage, 0))
        first, last, moved = handles.first, handles.last, handles.nth(index)
        pixels = (centre(last)[0] - centre(first)[0]) / (value_of(last) - value_of(first))
        drag(page, moved, pixels * (value - value_of(moved)))

    return act


def empty_the_middle_bin(page, stage):
    chart = editor(stage, 0)
    drag(page, tops(chart).nth(1), 0, centre(edges(chart).first)[1] - centre(tops(chart).nth(1))[1] + 3)


def click_unit_9(page, stage):
    stage.get_by_title("Show unit 9").click()


def drag_into_the_valley(page, stage):
    """From (0.15, 0.3) to (0.284, 0), on axes that both span 0.62."""
    area = stage.locator(".dsd-landscape .dsd-area").bounding_box()
    drag(page, stage.locator(".dsd-point"), area["width"] * 0.134 / 0.62, area["height"] * 0.32 / 0.62)


TASKS = {
    "Area is weight": [slide("value", 3)],
    "Area becomes t": [slide("value", 4)],
    "The slope of Q": [slide("value", 8)],
    "An empty bin": [empty_the_middle_bin],
    "The Mallows distance": [move_edge(index, value) for index, value in enumerate([1, 3, 5, 8])],
    "A slope": [slide("λ", 2)],
    "A negative slope": [slide("λ", -1)],
    "The mirror": [slide("negate", 1)],
    "A second reflection": [slide("reverse", 1)],
    "X plus its mirror": [push("Sum")],
    "Ten units": [click_unit_9],
    "A score to beat": [slide("spread", 1)],
    "What α does": [slide("α", 4.1)],
    "What β does": [slide("β", 2.1)],
    "Fit with α alone": [slide("α", 3.3)],
    "Fit with both": [push("Hint"), slide("β", 0.3), slide("α", 3.5)],
    "Fit by machine": [push("Fit")],
    "One long tail": [move_edge(2, 42.5)],
    "The gradient": [slide("α", 0.28)],
    "A bowl with a fence": [drag_into_the_valley],
    "A quadratic programme": [push("Fit"), push("Zoom")],
    "The KKT conditions": [push("Fit"), push("Move sliders to it")],
    "X against its mirror": [slide("β", 1)],
    "More of the mirror": [slide("β", 2)],
    "The constant": [slide("γ", 6)],
    "A map of the skew": [slide("α", 1.6), slide("β", 0.4)],
    "A symmetric X": [push("normal")],
    "Reading a fit": [push("Fit")],
    "Records fall into bins": [slide("pour", 0.5), slide("pour", 1.01)],
    "Bins of equal weight": [push("Equal weight")],
    "Two predictors": [push("Fit")],
    "One predictor dropped": [push("Fit")],
    "Shuffle the pairs": [push("Shuffle", 5)],
    "A p-value": [push("Shuffle 999 times")],
    "Back to hematocrit": [push("Shuffle 999 times")],
    "A curve that falls": [pick("Unit", "JFK Jan")],
    "More units": [push("Run")],
    "A truth on the bound": [pick("Truth", "α 8; β 0; γ 4"), push("Run")],
}


def script_errors(page):
    """ipywidgets 7 hands each label to MathJax 2, which today's hosts no longer have."""
    return [problem for problem in page.problems if "'Queue'" not in problem]


def keep_picture(page, name):
    if folder := os.environ.get("DSDWIDGETS_PICTURES"):
        page.locator(".jp-NotebookPanel").screenshot(path=Path(folder) / f"{name}.png")


def open_in_a_small_pane(browser, address, name):
    page = driver.visit(browser, f"{address}lab/tree/{name}?reset", ready=None)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'", timeout=90_000
    )
    page.add_style_tag(content=".Toastify { display: none; }")  # JupyterLab's offer of news
    pane, window = page.locator(".jp-NotebookPanel").bounding_box(), page.viewport_size
    page.set_viewport_size({side: round(window[side] + PANE[side] - pane[side]) for side in PANE})
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Shift+Enter")
    expect(page.locator(".dsd-step-title")).to_be_visible(timeout=60_000)
    settle(page, 1)
    return page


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
        for text in (*wrong, step.answer):
            choice(page, text).click()
            expect(outcome).to_contain_text(re.compile(as_shown(step.choices[text])))
            yield from misfits(page)
    expect(page.locator(".dsd-steps [aria-current]")).to_have_text("✓")
    settle(page)
    yield from misfits(page)


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    folder = shutil.copytree(ROOT / "notebooks", tmp_path_factory.mktemp("course") / "lessons")
    with driver.jupyter("jupyterlab", folder) as address:
        yield address


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem)
def test_every_step_goes_as_written_in_a_small_pane(browser, lab, path):
    lesson, faults = int(path.name[0]), []
    page = open_in_a_small_pane(browser, lab, path.name)
    for number, step in enumerate(steps_of(lesson), 1):
        if number > 1:
            press(page, "Next", page.locator(".dsd-card"))
        expect(page.locator(".dsd-step-title")).to_have_text(step.title)
        settle(page, 1)
        keep_picture(page, f"{lesson}-{number:02}-before")
        try:
            faults += [f"{step.title}: {fault}" for fault in take(page, step)]
        finally:
            keep_picture(page, f"{lesson}-{number:02}-done")
        assert "Unexpected" not in page.locator(".dsd-lesson").inner_text()
    expect(page.locator(".dsd-ending")).to_have_text("✓ All done")
    problems = script_errors(page)
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.close()
    assert not faults and not problems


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


def test_a_teachers_own_steps_by_keyboard(browser):
    def keys(*names):
        for name in names:
            page.keyboard.press(name)
        settle(page)

    with driver.served(OWN_STEPS) as address:
        page = driver.visit(browser, address, **PANE)
        card = page.locator(".dsd-card")
        expect(card).to_contain_text("<i>Up</i> or down?From $1 to $2: <img src=x onerror='throw 1'>Which way?")
        assert card.locator("b").all_inner_texts() == ["Which"] and not page.get_by_role("slider").count()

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
