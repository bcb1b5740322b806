"""bqplot's charts look like the SVG charts beside them."""

from .driver import press, visit

STYLE = "(node, name) => getComputedStyle(node)[name]"


def test_in_the_dark_both_kinds_of_chart_have_the_pages_background_and_the_same_text(browser, address):
    page = visit(browser, address, color_scheme="dark")
    ticks = page.locator(".dsd-axes text:not(.dsd-axis-name)").first
    expected = {name: ticks.evaluate(STYLE, name) for name in ("fill", "fontFamily")}
    press(page, "Arithmetic")
    figure = page.locator(".bqplot").locator("visible=true").first
    assert figure.locator(".plotarea_background").evaluate(STYLE, "fill") == "rgba(0, 0, 0, 0)"
    assert {name: figure.locator(".tick text").first.evaluate(STYLE, name) for name in expected} == expected
    page.close()
