"""While an exercise holds Fit, nothing on the screen gives the way down."""

import re

import pytest
from playwright.sync_api import expect
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.cli import main

from .driver import PANELS, PHONE, app, button, drag, in_view, press, slider, touch_drag, value_of, visit


@pytest.fixture
def exercise(tmp_path):
    """The files of one student's exercise, without their suffix."""
    main(["exercises", str(tmp_path), "--count=1", "--seed=1", "--lock-data", "--hold-fit=60"])
    return tmp_path / "01-student"


def assert_no_way_down(page, state):
    fit = state.solve()
    for name in sorted(PANELS & set(page.get_by_label("Show here").evaluate("e => [...e.options].map(o => o.value)"))):
        press(page, name)
        assert not re.search("Raise|Lower [αβγ]|[←→]|gradient must", page.inner_html(".dsd-screen")), name
        assert f"{fit.se:.3f}"[:4] not in page.inner_text(".dsd-screen"), name
    assert {thumb.get_attribute("data-lowers") for thumb in page.locator(".dsd-thumb").all()} == {"neither"}
    assert page.locator("option[value=best]").count() == 0
    ends = [float(slider(page, 2).get_attribute(f"aria-value{end}")) for end in ("min", "max")]
    assert sum(ends) / 2 != approx(state.snapshot.guess.with_best_gamma(state.snapshot.sums).gamma)


def test_the_page_does_not_say_which_way_lowers_se_until_fit_is_unlocked(opened, exercise):
    page = opened(exercise.with_suffix(".html"))
    assert_no_way_down(page, dsd.State.load(exercise.with_suffix(".json")))
    press(page, "KKT")
    while button(page, "Fit").is_disabled():
        assert value_of(slider(page, 0)) < float(slider(page, 0).get_attribute("aria-valuemax"))
        drag(page, slider(page, 0), 8, steps=1, wait=False)
    expect(page.locator(".dsd-kkt-guess table")).to_be_visible()
    expect(slider(page, 0)).to_have_attribute("data-lowers", "up")


@pytest.mark.slow
def test_the_app_does_not_say_which_way_lowers_se(browser, exercise):
    with app(exercise.with_suffix(".json")) as address:
        page = visit(browser, address)
        assert_no_way_down(page, dsd.State.load(exercise.with_suffix(".json")))
        press(page, "Save")
        page.get_by_text("KKT rows at the guess").click()
        page.locator("a.dsd-download").click()
        expect(page.locator(".dsd-panels")).to_contain_text("open once you have pressed Fit")
        page.close()


def test_on_a_phone_the_lines_and_the_sliders_are_in_sight_together(opened, exercise):
    page = opened(exercise.with_suffix(".html"), **PHONE)
    for each in page.locator(".dsd-centres, .dsd-widths, .dsd-thumb, .dsd-of-guess .dsd-se").all():
        assert in_view(each)
    touch_drag(page, page.locator(".dsd-widths .dsd-tilt"), 0, -20)
    assert value_of(slider(page, 1)) > 0
