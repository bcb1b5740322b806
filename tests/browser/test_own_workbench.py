"""The manual's workbench of ordinary widgets."""

import re

import pytest
from playwright.sync_api import expect

import dsdwidgets as dsd
from tests.support.samples import ROOT

from .driver import button, drag, served, visit


def example():
    manual = (ROOT / "docs/notebooks.md").read_text(encoding="utf-8")
    return re.search(r"## A workbench of your own.*?```python\n(.*?)```", manual, re.DOTALL)[1]


@pytest.mark.slow
def test_its_sliders_move_the_guess_and_the_se_and_fit_shows_the_kkt_table(browser):
    with served(example()) as address:
        page = visit(browser, address)
        lines = page.locator(".bqplot .curve > .line[d^='M']")
        expect(lines).to_have_count(3)  # observed, the guess, and the user's
        expect(page.locator(".plotarea_background")).to_have_css("fill", "rgba(0, 0, 0, 0)")  # its style sheet came
        expect(page.get_by_text("SE = 44.30")).to_be_visible()
        guess, state = lines.nth(1).get_attribute("d"), dsd.State()
        for index, distance in enumerate((10, 5, -5)):
            drag(page, page.locator(".noUi-handle").nth(index), distance)
        state.alpha, state.beta, state.gamma = map(float, page.locator(".widget-readout").all_inner_texts())
        expect(page.get_by_text(f"SE = {state.se:.2f}")).to_be_visible()
        assert lines.nth(1).get_attribute("d") != guess
        button(page, "Fit").click()
        expect(page.locator("table")).to_contain_text(re.compile(r"multiplier.*3\.5598.*0\.4129", re.DOTALL))
        expect(lines).to_have_count(4)
        assert not page.problems
        page.close()
