"""What is in view, on a projector, in a narrow pane and on a phone."""

import pytest

from .driver import choose, edges, editor, in_view, press, se, settle, slider, touch_drag, value_of, visit

SPILLS = """() => [...document.querySelectorAll(
    '.dsd :is(button, select, input, .bqplot, .widget-html-content, .widget-label)')]
    .filter(e => e.offsetWidth && !e.closest('.dsd-scroll, .dsd-tiles, .dsd-strip'))
    .filter(e => e.getBoundingClientRect().right > innerWidth
        || (!e.matches('.bqplot, select') && e.scrollWidth > e.clientWidth + 1))
    .map(e => e.outerHTML.slice(0, 200))"""
SMALL_TARGETS = """() => [...document.querySelectorAll('.dsd :is(button, select, [role=slider], .dsd-switches label)')]
    .filter(e => e.offsetWidth && Math.min(e.offsetWidth, e.offsetHeight) < 40).map(e => e.outerHTML.slice(0, 200))"""


def test_one_screen_holds_it_all(page):
    def assert_in_view(*selectors):
        for selector in selectors:
            assert all(in_view(each) for each in page.locator(selector).all() or [page.locator(selector)]), selector

    assert page.locator(".dsd-status").inner_text().index("squared error (SE)") > 0
    for name in ("Hint", "Fit"):
        press(page, name)
    assert_in_view(
        ".dsd-histogram", ".dsd-quantiles", ".dsd-error-function", ".dsd-thumb", ".dsd-tile", ".dsd-kkt table"
    )
    press(page, "SE landscape")
    assert_in_view(".dsd-landscape")
    press(page, "KKT")
    size = "e => [parseFloat(getComputedStyle(e).fontSize), parseFloat(getComputedStyle(e).strokeWidth)]"
    probes = page.locator(".dsd-se").first, page.locator(".dsd-quantiles path.line[d^='M']").first
    (font, _), (_, line) = (probe.evaluate(size) for probe in probes)
    press(page, "Projector")
    assert probes[0].evaluate(size)[0] > 1.25 * font and probes[1].evaluate(size)[1] > 1.5 * line
    assert_in_view(".dsd-histogram", ".dsd-error-function", ".dsd-thumb")
    assert page.evaluate(SPILLS) == []


@pytest.mark.parametrize("data", ["Hematocrit (the paper)", "4 predictors (generated)"])
@pytest.mark.slow
def test_nothing_is_clipped(page, data):
    choose(page, "Data", data)
    press(page, "Fit")
    fit = page.get_by_role("button", name="Fit", exact=True)
    assert all(map(in_view, (page.locator(".dsd-error-function"), fit, page.locator(".dsd-kkt-best p").first)))
    for width, height in ((1366, 768), (1000, 650), (700, 768), (390, 844)):
        page.set_viewport_size({"width": width, "height": height})
        settle(page)
        assert page.evaluate(SPILLS) == []
        page.locator(".dsd-quantiles").evaluate("chart => chart.scrollIntoView()")
        assert in_view(page.locator(".dsd-quantiles .bqplot")) and all(map(in_view, page.locator(".dsd-thumb").all()))


@pytest.mark.slow
def test_by_touch_on_a_phone(browser, address):
    page = visit(browser, address, 390, 844, has_touch=True, is_mobile=True)
    assert page.evaluate(SMALL_TARGETS) == [] and page.evaluate(SPILLS) == []
    assert in_view(page.locator(".dsd-quantiles")) and in_view(slider(page, 2))
    touch_drag(page, slider(page, 0), 40)
    after_slider, edge = se(page), edges(editor(page, 0)).nth(1)
    assert value_of(slider(page, 0)) > 3 and float(after_slider) < 44
    touch_drag(page, edge, 40)
    assert value_of(edge) > 12.3 and se(page) != after_slider and not page.problems
    page.close()
