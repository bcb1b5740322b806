"""Driving a page with a real mouse. `serving.py` opens it; its helpers can be had from here too."""

import json
from contextlib import contextmanager

import psutil

import dsdwidgets as dsd
from dsdwidgets.widgets.catalogue import VIEWS

from .serving import app, chromium, jupyter, load, run_all_cells, served, settle, visit, wait_until  # noqa: F401

PHONE = {"width": 390, "height": 664, "has_touch": True, "is_mobile": True}
PAGES = {entry.page[-1]: entry.page for entry in VIEWS if entry.page}
PANELS = {entry.tab for entry in VIEWS if entry.tab} - {"Open data", "Save"}


def button(within, label):
    return within.get_by_role("button", name=label, exact=True).locator("visible=true").first


def reach(control):
    """Open the menu that a control is in, if it is out of sight."""
    opener = control.locator("xpath=ancestor::*[contains(@class, 'dsd-has-pop-up')]/button")
    if not control.is_visible() and opener.count():
        opener.click()
    return control


def press(page, label, within=None):
    """A button; or whatever leads to a page of the app, to a panel, or to an item of a menu."""
    scope = within or page
    in_menu = scope.locator(".dsd-has-pop-up:visible > .dsd-pop-up").locator(f"button:text-is({json.dumps(label)})")
    if label in PANELS and scope.get_by_label("Show here").is_visible():
        scope.get_by_label("Show here").select_option(label)
    elif in_menu.count():
        reach(in_menu.first).click()
    else:
        for name in PAGES.get(label, [label]):
            button(scope, name).click()
    settle(page)


def choose(page, menu, option):
    selects = f".widget-dropdown:has(> label:text-is('{menu}')) select, select[aria-label='{menu}']"
    page.locator(selects).locator("visible=true").first.select_option(label=option)
    settle(page)


def fill(page, box, text):
    box.fill(text)
    box.press("Enter")
    settle(page)


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, locator, dx, dy=0, steps=8, wait=True):
    locator.scroll_into_view_if_needed()
    x, y = centre(locator)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + dx, y + dy, steps=steps)
    page.mouse.up()
    if wait:
        settle(page)


def touch_drag(page, locator, dx, dy=0):
    locator.scroll_into_view_if_needed()
    x, y = centre(locator)
    swipe(page, x + 12, y - 12, dx, dy)  # a finger is not exact


def swipe(page, x, y, dx, dy):
    session = page.context.new_cdp_session(page)
    for kind, share in (("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1)):
        session.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x + share * dx, "y": y + share * dy}]}
        )
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    settle(page)


def editor(page, index):
    return page.locator(".dsd-histogram").locator("visible=true").nth(index)


def tops(chart):
    return chart.locator(".dsd-top")


def edges(chart):
    return chart.locator(".dsd-edge")


def slider(page, index):
    return page.locator(".dsd-thumb").locator("visible=true").nth(index)


def value_of(handle):
    return float(handle.get_attribute("aria-valuenow"))


def se(page):
    return page.locator(".dsd-se").locator("visible=true").first.inner_text()


def in_view(locator):
    """Whether all of it is on the screen, and not scrolled out of any box."""
    return locator.evaluate(
        """e => new Promise(done =>
            new IntersectionObserver(([seen]) => done(seen.intersectionRatio > 0.98)).observe(e))"""
    )


def downloaded(page, click):
    with page.expect_download(timeout=60_000) as download:
        click()
    return download.value


def saved_state(page):
    """The kernel's state, by way of the Save panel."""
    press(page, "Save")
    file = downloaded(page, page.locator("a.dsd-download").click)
    press(page, "Save")
    return dsd.State.load(file.path())


@contextmanager
def kernel_paused(page):
    """The process of this page's kernel, which the tests started, is suspended."""
    name = page.evaluate("JSON.parse(document.getElementById('jupyter-config-data').textContent).kernelId")
    ours = set(psutil.Process().children(True))
    (kernel,) = (each for each in psutil.process_iter(["cmdline"]) if each in ours and name in str(each.info))
    kernel.suspend()
    try:
        yield
    finally:
        kernel.resume()
