"""The tour with a real mouse and by touch. Set DSDWIDGETS_PICTURES to a folder, for a picture of each step."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from dsdwidgets.widgets.workbench.tour import STOPS, problems, words_from

from ..samples import ROOT
from .driver import button, centre, drag, in_view, kernel_paused, press, saved_state, slider, value_of, visit
from .test_screen import SPILLS


def slide(page, name, value):
    thumb = page.get_by_role("slider", name=name, exact=True)
    low, high = (float(thumb.get_attribute(f"aria-value{end}")) for end in ("min", "max"))
    length = thumb.locator("..").bounding_box()["width"]
    drag(page, thumb, length * (value - value_of(thumb)) / (high - low), steps=2, wait=False)


def tilt(page, part, slope):
    """Upwards, a few pixels at a time, as an eye would."""
    handle = page.locator(f".dsd-tour .dsd-{part} .dsd-tilt")
    for _ in range(60):
        if value_of(handle) >= slope - 1e-9:
            return
        drag(page, handle, 0, -3, steps=1, wait=False)
    pytest.fail("The line does not get there")


def click_dot(page, part, row):
    """The dots are drawn in the units' order, but for that of the unit on view, which is the first."""
    chart = page.locator(f".dsd-tour .dsd-{part}")
    x, y = map(float, chart.locator(".dsd-lone").get_attribute("d").split("M")[row].removesuffix("h0").split(","))
    chart.locator(".dsd-area").click(position={"x": x, "y": y}, force=True)


def furthest_lean():
    stop = STOPS["leans"]
    y, x = problems()["skewed"].design.parts.numbers[2]
    return int(abs(y - (stop.alpha - stop.beta) * x).argmax())


TASKS = {
    "line": lambda page: tilt(page, "centres", 2.8),
    "histograms": lambda page: click_dot(page, "centres", 9),
    "quantiles": lambda page: page.mouse.click(*centre(page.locator(".dsd-tour .dsd-histogram .dsd-area"))),
    "error": lambda page: slide(page, "γ", -2.1),
    "widths": lambda page: tilt(page, "widths", 3.8),
    "mirror": lambda page: (slide(page, "α", 0.5), slide(page, "β", 2.1)),
    "slopes": lambda page: (slide(page, "α", 0.5), slide(page, "β", 2.05)),
    "leans": lambda page: click_dot(page, "leans", furthest_lean()),
    "by_hand": lambda page: (slide(page, "α", 3.55), slide(page, "β", 0.4), slide(page, "γ", -2)),
    "fit": lambda page: button(page, "Fit").click(),
    "stop": lambda page: tilt(page, "centres", 0.24),
    "bound": lambda page: button(page, "Fit").click(),
}


def take_the_tour(page, name, in_sight=".dsd-tour"):
    words, task = words_from(None), page.locator(".dsd-tour-task")
    for number, key in enumerate(STOPS, 1):
        expect(page.locator(".dsd-tour-title")).to_have_text(f"{number}/12. {words[key]['title']}")
        page.wait_for_timeout(100)  # for the charts to find their size
        assert task.inner_text().startswith("Try it"), key
        TASKS[key](page)
        if folder := os.environ.get("DSDWIDGETS_PICTURES"):
            page.screenshot(path=Path(folder) / f"tour-{name}-{number:02}.png")
        assert task.inner_text().startswith("✓ Done"), key
        assert page.evaluate(SPILLS) == [] and in_view(page.locator(in_sight)), key
        button(page, "Next" if number < len(STOPS) else "Finish").click()
    expect(button(page, "Take the tour")).to_be_focused()


@pytest.mark.slow
def test_in_the_app_with_no_help_from_the_kernel_and_no_change_to_the_work(page):
    drag(page, slider(page, 0), 20)
    before = saved_state(page)
    page.set_viewport_size({"width": 1000, "height": 600})
    press(page, "Take the tour")
    with kernel_paused(page):
        take_the_tour(page, "app")
    after = saved_state(page)
    assert (after.alpha, after.unit, after.fit) == (before.alpha, "1", None) and in_view(slider(page, 2))


@pytest.mark.slow
def test_on_a_phone_in_the_single_file_page(browser):
    page = visit(browser, (ROOT / "docs/workbench.html").as_uri(), 390, 664, ready=None, has_touch=True, is_mobile=True)
    button(page, "Take the tour").tap()
    take_the_tour(page, "phone", in_sight=".dsd-tour-task")
    assert not page.problems
    page.close()
