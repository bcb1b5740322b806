"""The sliders, their arrows and the lines that they move; and a beginner can win with them."""

import pytest
from playwright.sync_api import expect
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.widgets.workbench.examples import EXAMPLES

from .driver import centre, choose, drag, fill, press, reach, se, settle, slider, value_of


def let_gamma(page, way):
    reach(page.get_by_label("How γ follows")).select_option(way)
    page.keyboard.press("Escape")


def coefficients(page):
    return [value_of(slider(page, index)) for index in range(3)]


def test_each_arrow_shows_which_way_lowers_se_and_the_hint_agrees(page):
    press(page, "Hint")
    drag(page, slider(page, 0), 54, wait=False)  # about 3.56, where raising β helps although its gradient is positive
    assert slider(page, 1).get_attribute("data-lowers") == "up"
    expect(page.locator(".dsd-hint")).to_contain_text("Raise β to lower SE.")
    seen = set()
    for way in ("follows", "best", "stays"):
        let_gamma(page, way)
        for index in range(3):
            fill(page, page.get_by_label("Type a value for α"), "2.5" if way == "follows" else "4.5")
            before, lowers = float(se(page)), slider(page, index).get_attribute("data-lowers")
            slider(page, index).press("ArrowLeft" if lowers == "down" else "ArrowRight")
            assert (float(se(page)) < before) == (lowers != "neither"), (way, index)
            seen.add(lowers)
    assert seen == {"up", "down", "neither"}


def test_the_lines_tilt_and_stop_at_a_bound_and_a_dot_shows_its_unit(page):
    note = page.locator(".dsd-centres .dsd-stopped")
    drag(page, page.locator(".dsd-centres .dsd-tilt"), 0, -20)
    expect(note).to_contain_text("β is at 0")
    assert coefficients(page) == [2, 0, 14]
    handle = page.locator(".dsd-widths .dsd-tilt")
    _, y = centre(handle)
    drag(page, handle, 0, -50)
    alpha, beta, _ = coefficients(page)
    assert alpha - beta == approx(2)
    assert beta > 0.5
    assert centre(handle)[1] == approx(y - 50, abs=2)
    expect(note).to_be_hidden()
    drag(page, page.locator(".dsd-centres .dsd-tilt"), 0, -20)
    page.locator(".dsd-centres .dsd-tilt").press("ArrowUp")
    tilted = coefficients(page)
    assert sum(tilted[:2]) == approx(alpha + beta)
    assert tilted[0] > alpha + 0.2
    assert float(se(page)) < 15

    area = page.locator(".dsd-centres .dsd-area").bounding_box()
    margins = 0.08 / 1.16 * area["width"], 0.1 / 1.2 * area["height"]
    page.mouse.click(area["x"] + area["width"] - margins[0], area["y"] + margins[1] - 6)
    table = dsd.datasets.hematocrit()
    highest = max(table.units, key=lambda unit: table[unit, "hematocrit"].mean)
    expect(page.get_by_label("Unit", exact=True)).to_have_value(highest)
    settle(page)
    assert coefficients(page) == tilted


def test_a_first_drag_keeps_the_guess_in_view_and_arrows_point_to_it_once_it_leaves(page):
    arrows = page.locator(".dsd-away").locator("visible=true")
    drag(page, slider(page, 0), 40)
    assert float(se(page)) < 44.3
    assert arrows.count() == 0
    press(page, "Reset sliders")
    let_gamma(page, "stays")
    drag(page, slider(page, 0), 40)
    assert float(se(page)) > 1000
    assert value_of(slider(page, 2)) == 14
    assert [text[0] for text in arrows.all_inner_texts()] == ["→", "↑", "↑"]
    let_gamma(page, "follows")
    drag(page, slider(page, 2), -105)
    expect(arrows).to_have_count(0)


@pytest.mark.slow
def test_whole_pixels_of_the_mouse_come_within_five_percent_on_each_example(page):
    for name, example in EXAMPLES.items():
        choose(page, "Data", name)
        fit = dsd.State(example()).solve()
        for index, best in enumerate(fit.coefficients()["value"]):
            thumb = slider(page, index)
            low, high = (float(thumb.get_attribute(f"aria-value{end}")) for end in ("min", "max"))
            pixels = (best - value_of(thumb)) / (high - low) * thumb.locator("..").bounding_box()["width"]
            drag(page, thumb, round(pixels), steps=1, wait=False)
        assert float(se(page)) < 1.05 * fit.se, name
