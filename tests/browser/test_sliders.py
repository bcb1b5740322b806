"""The sliders follow the hand without the kernel, and a beginner can win with them."""

import psutil
import pytest
from playwright.sync_api import expect
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.text import number
from dsdwidgets.widgets.workbench.toolbar import EXAMPLES

from .driver import app, centre, choose, drag, edges, editor, press, saved_state, se, settle, slider, value_of, visit

LIVE = [".dsd-quantiles", ".dsd-error-function", ".dsd-histogram", ".dsd-strip", ".dsd-kkt-guess", ".dsd-equations"]
CONTENTS = """selector => [...document.querySelectorAll(selector)]
    .flatMap(part => [part.innerText, ...[...part.querySelectorAll('path')].map(path => path.getAttribute('d'))])"""
RECORD_ALPHA = """() => {
    const thumb = document.querySelector('.dsd-thumb');
    window.alphas = new Set();
    new MutationObserver(() => alphas.add(+thumb.getAttribute('aria-valuenow'))).observe(thumb, {attributes: true});
}"""


def kernels():
    ours = psutil.Process().children(True)
    return {each for each in psutil.process_iter(["cmdline"]) if each in ours and is_kernel(each.info["cmdline"])}


def is_kernel(words):
    return "ipykernel_launcher" in (words or [])  # one that has just ended has no words


def test_with_the_kernel_paused_and_woken(browser):
    others = kernels()
    with app() as address:
        page = visit(browser, address)
        (kernel,) = kernels() - others
        kernel.suspend()
        try:
            before = [page.evaluate(CONTENTS, selector) for selector in LIVE]
            for index, dx in ((0, 50), (1, 20), (2, -15), (0, -12)):
                drag(page, slider(page, index), dx)
            assert all(page.evaluate(CONTENTS, selector) != old for selector, old in zip(LIVE, before, strict=True))
            guess = [value_of(slider(page, index)) for index in range(3)]
            expected = dsd.State()
            expected.alpha, expected.beta, expected.gamma = guess
            assert se(page) == number(expected.se)
            edge = edges(editor(page, 0)).nth(1)
            x = centre(edge)[0]
            drag(page, edge, 30)
            assert centre(edge)[0] == approx(x + 30, abs=1.5)
            moved = value_of(edge)
            page.evaluate(RECORD_ALPHA)
        finally:
            kernel.resume()
        settle(page, 1)
        state = saved_state(page)
        assert [*state.alpha, *state.beta, state.gamma] == guess and state.table["1", "hemoglobin"].edges[1] == moved
        assert page.evaluate("[...alphas]") == guess[:1] and value_of(edge) == moved and se(page) == number(state.se)
        page.close()


def test_a_first_drag_keeps_the_guess_and_a_raw_one_shows_where_it_went(page):
    arrows = page.locator(".dsd-away").locator("visible=true")
    drag(page, slider(page, 0), 40)
    assert float(se(page)) < 44.3 and arrows.count() == 0
    press(page, "Reset sliders")
    page.get_by_label("γ follows α and β").click()
    drag(page, slider(page, 0), 40)
    assert float(se(page)) > 1000 and value_of(slider(page, 2)) == 14
    assert [text[0] for text in arrows.all_inner_texts()] == ["→", "↑", "↓"]
    page.get_by_label("γ follows α and β").click()
    drag(page, slider(page, 2), -120)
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
