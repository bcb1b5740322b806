"""What is in view, on a projector, in a narrow pane and on a phone."""

import pytest
from playwright.sync_api import expect
from pytest import approx

from tests.support.screen_checks import CUT_SHORT, SCROLLED, SMALL_TARGETS, SMALL_TERMS, SPILLS

from .driver import (
    PANELS,
    button,
    choose,
    edges,
    editor,
    in_view,
    press,
    se,
    settle,
    slider,
    touch_drag,
    value_of,
    visit,
)

CONTROLS = ":is(button, select, input, summary, a, [role=slider], [tabindex='0'])"


def assert_in_view(page, *selectors):
    for selector in selectors:
        found = page.locator(selector).locator("visible=true").all()
        assert found, selector
        assert all(map(in_view, found)), selector


def test_the_opening_screen_has_few_controls_and_fits_the_window(page):
    assert page.locator(f".dsd {CONTROLS}").locator("visible=true").count() <= 40
    assert page.locator(".dsd-se").locator("visible=true").all_inner_texts() == ["44.30"]
    assert page.locator(".dsd-equation").inner_text() == "Ŷ(t) = γ + α Q(t) − β Q(1−t)"
    assert "conditions not met" not in page.inner_text("body")
    assert not page.locator(".dsd-kkt table").is_visible()
    for name in ("Hint", "Fit"):
        assert_in_view(page, ".dsd-chart", ".dsd-thumb", ".dsd-primary")
        press(page, name)
    assert_in_view(page, ".dsd-chart", ".dsd-thumb", ".dsd-kkt table", ".dsd-kkt summary")
    assert "duality gap" not in page.inner_text("body")
    assert page.evaluate(SCROLLED) == []

    lengths = [each.bounding_box()["width"] for each in page.locator(".dsd-bar > *").all()]
    assert [146.3 * length / lengths[-1] for length in lengths[3:6]] == approx([4.582, 2.603, 0.819], abs=0.05)
    assert 146.3 * sum(lengths[:3]) / lengths[-1] == approx(44.30, abs=0.1)

    size = "e => [parseFloat(getComputedStyle(e).fontSize), e.getBoundingClientRect().height]"
    probes = page.locator(".dsd-se").first, page.locator(".dsd-toolbar")
    (font, _), (_, toolbar) = (probe.evaluate(size) for probe in probes)
    press(page, "Projector")
    assert probes[0].evaluate(size)[0] > 1.25 * font
    assert probes[1].evaluate(size)[1] < 1.3 * toolbar
    assert_in_view(page, ".dsd-chart", ".dsd-thumb", ".dsd-kkt table", ".dsd-kkt summary")
    assert page.evaluate(SPILLS) == page.evaluate(SCROLLED) == []


def definition_of(term):
    return term.evaluate("e => getComputedStyle(e, '::after').content")


@pytest.mark.slow
def test_each_panel_opens_in_sight_and_a_definition_by_keyboard(page):
    page.get_by_label("Type a value for γ").focus()
    term = page.locator(".dsd-of-guess abbr")
    assert definition_of(term) == "none"
    page.keyboard.press("Tab")
    assert "summed over the units" in definition_of(term)
    press(page, "Fit")
    for name in sorted(PANELS):
        press(page, name)
        expect(page.locator(".dsd-lower > *, .dsd-panels > .dsd").locator("visible=true")).to_have_count(1)
        assert_in_view(page, ".dsd-lower", ".dsd-thumb")
        assert "HTML" not in page.evaluate(SCROLLED), name


@pytest.mark.slow
def test_nothing_is_clipped_or_pushed_out_of_sight(page):
    for has_projector in (False, True):
        for data in ("Hematocrit (the paper)", "New York weather", "4 predictors (generated)"):
            choose(page, "Data", data)
            press(page, "Fit")
            for width, height in ((1366, 768), (1000, 650)):
                page.set_viewport_size({"width": width, "height": height})
                settle(page)
                for problems in (SPILLS, SCROLLED, CUT_SHORT):
                    assert page.evaluate(problems) == [], (has_projector, data, width)
                assert_in_view(page, ".dsd-chart", ".dsd-thumb", ".dsd-primary", ".dsd-verdict")
                # Nine coefficients have a row each, which the smaller window leaves to the KKT panel.
                has_room = not has_projector and (height, data) != (650, "4 predictors (generated)")
                assert_in_view(page, ".dsd-kkt table" if has_room else ".dsd-kkt :is(table, .dsd-more)")
        if not has_projector:
            press(page, "Projector")

    page.locator(".dsd-more").click()  # the report's table had no space beside four predictors
    settle(page)
    assert_in_view(page, ".dsd-chart", ".dsd-kkt-panel .dsd-kkt-best table")
    for line in page.locator(".dsd-kkt-panel :is(summary, thead)").all():  # the panel scrolls, and the charts stay
        line.evaluate("e => e.scrollIntoView({ block: 'center' })")
        assert in_view(line)
    assert_in_view(page, ".dsd-chart")
    press(page, "Symmetry")
    assert_in_view(page, ".dsd-chart", ".dsd-symmetry-words p", ".dsd-opens-page")
    press(page, "Open in the explorer")
    assert_in_view(page, ".dsd-prediction", ".dsd-coefficients")
    press(page, "Workbench")
    press(page, "parts")
    press(page, "Projector")
    for width in (730, 700, 390):
        page.set_viewport_size({"width": width, "height": 768})
        settle(page)
        assert page.evaluate(SPILLS) == [], width


@pytest.mark.slow
def test_by_touch_on_a_phone(browser, address):
    page = visit(browser, address, 390, 664, has_touch=True, is_mobile=True)
    assert page.evaluate(SMALL_TARGETS) == []
    assert page.evaluate(SPILLS) == []
    assert_in_view(page, ".dsd-quantiles", ".dsd-thumb", ".dsd-se", ".dsd-primary")
    assert in_view(button(page, "Undo"))
    page.locator(".dsd-equation abbr").tap()
    assert "mirror image" in definition_of(page.locator(".dsd-equation abbr"))
    touch_drag(page, slider(page, 0), 35)
    after_slider, edge = se(page), edges(editor(page, 0)).nth(1)
    assert value_of(slider(page, 0)) > 3
    assert float(after_slider) < 44
    touch_drag(page, edge, 40)
    assert value_of(edge) > 12.3
    assert se(page) != after_slider
    touch_drag(page, page.locator(".dsd-widths .dsd-tilt"), 0, -20)
    assert value_of(slider(page, 1)) > 0
    press(page, "Fit")
    assert page.evaluate(SMALL_TERMS) == []
    assert page.evaluate(SPILLS) == []
    press(page, "Symmetry")
    press(page, "Open in the explorer")
    assert_in_view(page, ".dsd-prediction", ".dsd-coefficients")
    assert not page.problems
    page.close()
