"""While the kernel is paused the screen goes on, says that it waits, and loses no action in silence."""

import random

import pytest
from playwright.sync_api import expect
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.text import number

from .driver import (
    button,
    centre,
    drag,
    edges,
    editor,
    kernel_paused,
    press,
    saved_state,
    se,
    settle,
    slider,
    tops,
    value_of,
)

LIVE = [".dsd-quantiles", ".dsd-histogram", ".dsd-centres", ".dsd-widths", ".dsd-leans", ".dsd-of-guess"]
CONTENTS = """selector => [...document.querySelectorAll(selector)]
    .flatMap(part => [part.innerText, ...[...part.querySelectorAll('path')].map(path => path.getAttribute('d'))])"""
RECORD_SE = """() => {
    const score = document.querySelector('.dsd-se');
    window.scores = new Set([score.textContent]);
    new MutationObserver(() => scores.add(score.textContent)).observe(score, {characterData: true, subtree: true});
}"""


def guess_on(page):
    return [value_of(slider(page, index)) for index in range(3)]


def edges_on(page, index):
    return [value_of(each) for each in edges(editor(page, index)).all()]


def change_bin(page, chart, index, action):
    page.mouse.click(*centre(tops(chart).nth(index)))
    button(chart, action).click()


def caught_up(page):
    settle(page)
    expect(page.locator(".dsd-wait")).to_have_count(0)


def assert_agreement(page):
    """Check that the page shows what the kernel saves, and return the saved state."""
    state = saved_state(page)
    assert [*state.alpha, *state.beta, state.gamma] == guess_on(page)
    assert se(page) == number(state.se)
    assert page.get_by_label("Unit", exact=True).input_value() == state.unit
    for index, variable in enumerate((*state.predictors, state.response)):
        histogram = state.table[state.unit, variable]
        assert edges_on(page, index) == histogram.edges.tolist()
        assert [value_of(each) for each in tops(editor(page, index)).all()] == histogram.weights.tolist()
    return state


def test_sliders_and_bins_move_everything_and_a_download_waits_for_them(page):
    press(page, "Save")
    with page.expect_download(timeout=60_000) as download, kernel_paused(page):
        drag(page, slider(page, 0), 30, wait=False)
        page.locator("a.dsd-download").click()
        expect(page.get_by_text("Waiting for the Python kernel").locator("visible=true").first).to_be_in_viewport()
    assert number(dsd.State.load(download.value.path()).se) == se(page) != "44.30"
    press(page, "Save")

    with kernel_paused(page):
        change_bin(page, editor(page, 0), 0, "Split")
        for handle, dx, dy in (
            (slider(page, 1), 20, 0),
            (edges(editor(page, 0)).nth(2), 30, 0),
            (tops(editor(page, 1)).nth(0), 0, 12),
        ):
            before = [page.evaluate(CONTENTS, selector) for selector in LIVE]
            drag(page, handle, dx, dy, wait=False)
            assert all(page.evaluate(CONTENTS, selector) != old for selector, old in zip(LIVE, before, strict=True))
        page.evaluate(RECORD_SE)
    caught_up(page)
    assert page.evaluate("[...scores]") == [se(page)]  # nothing was pulled back on the way
    assert len(assert_agreement(page).table["1", "hemoglobin"].weights) == 3


@pytest.mark.slow
def test_a_drag_after_an_unanswered_step_or_undo(page, hematocrit):
    edge, notice = edges(editor(page, 0)).nth(1), page.locator(".dsd-notice")
    with kernel_paused(page):
        button(page, "Next unit").click()
        drag(page, edge, 30, wait=False)
        dragged = edges_on(page, 0)
    caught_up(page)
    state = assert_agreement(page)
    assert state.unit == "2"
    assert state.table["1", "hemoglobin"].edges.tolist() == dragged
    assert not notice.inner_text()

    drag(page, edge, 30)
    with kernel_paused(page):
        button(page, "Undo").click()
        drag(page, edges(editor(page, 0)).nth(0), 20, wait=False)
    caught_up(page)
    expect(notice).to_contain_text("Your edit of hemoglobin in unit 2 was not made")
    assert assert_agreement(page).table["2", "hemoglobin"] == hematocrit["2", "hemoglobin"]


def random_action(page, chance):
    chart = editor(page, chance.randrange(2))
    kind = chance.choice(["slider", "slider", "edge", "edge", "top", "bin", "line", "Undo", "Next unit", "Fit"])
    if kind == "slider":
        drag(page, slider(page, chance.randrange(3)), chance.randint(-30, 30), steps=3, wait=False)
    elif kind == "line":
        drag(page, page.locator(".dsd-widths .dsd-tilt"), 0, chance.randint(-20, 20), steps=3, wait=False)
    elif kind in ("edge", "top"):
        handle = (edges if kind == "edge" else tops)(chart).nth(chance.choice([0, -1]))
        drag(page, handle, chance.randint(-25, 25), chance.randint(-15, 15), steps=3, wait=False)
    elif kind == "bin":
        tops(chart).first.press("Enter")
        for key in chance.choice([["Enter"], ["Tab", "Enter"]]):  # Split, or Merge
            page.keyboard.press(key)
    else:
        page.mouse.click(*centre(button(page, kind)))


@pytest.mark.slow
def test_a_walk_of_random_actions_and_pauses_ends_in_agreement(page, hematocrit):
    chance = random.Random(19)
    for _ in range(3):
        for _ in range(4):
            with kernel_paused(page):
                for _ in range(chance.randint(1, 5)):
                    random_action(page, chance)
            for _ in range(chance.randint(0, 2)):  # while it catches up
                random_action(page, chance)
        caught_up(page)
        state = assert_agreement(page)
    assert state.table != hematocrit
    assert state.se != approx(44.30, abs=0.01)


@pytest.mark.slow
def test_a_handle_takes_keys_again_after_one_was_refused(page):
    edge = edges(editor(page, 0)).nth(1)
    drag(page, edge, 30)
    with kernel_paused(page):
        button(page, "Undo").click()
        edge.press("ArrowLeft")
    expect(page.locator(".dsd-notice")).to_contain_text("was not made")
    caught_up(page)
    before = value_of(edge)
    page.keyboard.press("ArrowLeft")
    caught_up(page)
    assert assert_agreement(page).table["1", "hemoglobin"].edges[1] < before


@pytest.mark.slow
def test_two_fingers_edit_two_histograms_in_one_step_to_undo(page, hematocrit):
    handles, session = [edges(editor(page, index)).nth(1) for index in range(2)], page.context.new_cdp_session(page)
    starts, values = list(map(centre, handles)), [list(map(value_of, handles))]
    for step in range(8):
        points = [{"id": finger, "x": x - 4 * step, "y": y} for finger, (x, y) in enumerate(starts)]
        session.send("Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": points})
        settle(page)
        values.append(list(map(value_of, handles)))
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    caught_up(page)
    for of_one_edge in zip(*values[1:], strict=True):
        assert list(of_one_edge) == sorted(set(of_one_edge), reverse=True)  # it was never pulled back
    assert not page.locator(".dsd-notice").inner_text()
    assert assert_agreement(page).table["1", "hematocrit"].edges[1] == values[-1][1]
    press(page, "Undo")
    assert assert_agreement(page).table == hematocrit
