"""A single-file page on a phone, with touch emulated in Chromium; and in a browser that cannot run it."""

import re
from io import BytesIO

import numpy as np
import pytest
from matplotlib.image import imread

import dsdwidgets as dsd
from dsdwidgets.widgets.files.single_file import workbench_page

from .driver import PHONE, button, editor, in_view, press, se, settle, swipe, tops, visit


@pytest.fixture
def on_phone(browser, tmp_path):
    pages = []

    def open_page(table=None, change=lambda text: text, **options):
        path = tmp_path / f"{len(pages)}.html"
        path.write_text(change(workbench_page(dsd.State(table).snapshot).decode()), encoding="utf-8")
        pages.append(visit(browser, path.as_uri(), ready=None, **PHONE, **options))
        return pages[-1]

    yield open_page
    for page in pages:
        page.close()


@pytest.mark.slow
def test_a_finger_on_a_line_tilts_it_and_one_beside_it_scrolls(on_phone):
    page = on_phone()
    line = page.locator(".dsd-widths .dsd-grab")
    line.scroll_into_view_if_needed()
    middle = """(line) => {
        const { x, y } = line.getPointAtLength(line.getTotalLength() / 2).matrixTransform(line.getScreenCTM());
        return { x, y };
    }"""
    point, before, scrolled = line.evaluate(middle), se(page), page.evaluate("scrollY")
    swipe(page, point["x"], point["y"] + 40, 0, -30)
    assert se(page) == before
    assert page.evaluate("scrollY") > scrolled
    page.reload()
    line.scroll_into_view_if_needed()
    point, scrolled = line.evaluate(middle), page.evaluate("scrollY")
    swipe(page, point["x"], point["y"], 0, -40)
    assert se(page) != before
    assert page.evaluate("scrollY") == scrolled


@pytest.mark.slow
def test_a_bins_buttons_leave_the_title_in_sight(on_phone):
    chart = editor(on_phone(), 0)
    tops(chart).first.tap()
    heading, buttons = (chart.locator(each).bounding_box() for each in (".dsd-heading", ".dsd-bin-menu"))
    assert buttons["y"] >= heading["y"] + heading["height"]


@pytest.mark.parametrize("name", ["hematocrit", "weather", "four_predictors"])
@pytest.mark.slow
def test_fit_is_on_the_first_screen_with_the_projector(on_phone, name):
    page = on_phone(getattr(dsd.datasets, name)())
    press(page, "Projector")
    assert page.evaluate("scrollY") == 0
    assert in_view(button(page, "Fit"))


@pytest.mark.slow
def test_a_definition_shows_beside_its_term_in_a_browser_like_an_older_safari(on_phone):
    """That has no anchors, and fixes what is `fixed` to the query container."""

    def older(text):
        assert "@supports (position-area: bottom)" in text
        text = text.replace("(position-area: bottom)", "(no-such: thing)")
        return text.replace("</style>", ".dsd-bench { contain: layout }</style>")

    page = on_phone(change=older)
    for term in page.locator("abbr:visible").all():
        term.evaluate("e => e.scrollIntoView({ block: 'center' })")
        term.tap()
        settle(page)
        is_dark = imread(BytesIO(page.screenshot()))[..., :3].max(-1) < 0.2
        rows = np.flatnonzero(is_dark.mean(1) > 0.5)  # the definition is light on dark
        assert abs(rows.min() - term.bounding_box()["y"]) < 80
        assert rows.max() < PHONE["height"] - 1


@pytest.mark.slow
def test_a_page_that_cannot_start_says_why(on_phone):
    assert "could not start" not in on_phone().inner_text("body")
    preview = on_phone(java_script_enabled=False)
    assert "needs a web link" in preview.inner_text("body")
    too_old = on_phone(change=lambda text: text.replace('<script type="module">', '<script type="module">)'))
    assert re.search("could not start.*Safari 16", too_old.inner_text("body"))
    assert too_old.problems.pop().startswith("Unexpected token")
