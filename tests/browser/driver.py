"""Driving a page with a real mouse. `serving.py` opens it; its helpers can be had from here too."""

import dsdwidgets as dsd

from .serving import app, chromium, jupyter, load, run_all_cells, served, settle, visit, wait_until  # noqa: F401


def press(page, label, within=None):
    (within or page).get_by_role("button", name=label, exact=True).locator("visible=true").first.click()
    settle(page)


def choose(page, menu, option):
    page.locator(f".widget-dropdown:has(> label:text-is('{menu}')) select").locator("visible=true").first.select_option(
        label=option
    )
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
    (x, y), session = centre(locator), page.context.new_cdp_session(page)
    x, y = x + 12, y - 12  # a finger is not exact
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


def saved_state(page):
    """The kernel's state, by way of the Save drawer."""
    press(page, "Save")
    with page.expect_download() as download:
        page.locator("a.dsd-download").click()
    press(page, "Save")
    return dsd.State.load(download.value.path())
