"""The page How sure?, and Predict, with a real mouse."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.support.samples import ROOT

from . import driver
from .driver import choose, fill, press
from .serving import FIRST_CURVE


def test_shuffles_groups_and_limits(page):
    press(page, "How sure?")
    choose(page, "Data", "New York weather")
    for _ in range(2):
        press(page, "Shuffle")
    expect(page.locator(".dsd-chance")).to_contain_text("0 of 2 shuffles")
    press(page, "Shuffle 999 times")
    expect(page.locator(".dsd-chance")).to_contain_text("p = 0.002")
    expect(page.locator(".dsd-intervals")).to_contain_text("each unit left out")
    for last in (page.locator(".dsd-chance table"), page.get_by_label("Seed").locator("visible=true")):
        expect(last).to_be_in_viewport(ratio=1)
    choose(page, "Groups", "Jan, Feb, Mar, … (12)")
    expect(page.locator(".dsd-intervals")).to_contain_text("each group left out")
    press(page, "Shuffle 999 times")
    expect(page.locator(".dsd-chance")).to_contain_text("12 groups are independent")
    expect(page.locator(".dsd-missed")).to_contain_text("16% of SE")

    press(page, "Workbench")
    press(page, "Predict")
    press(page, "Add a unit to predict")
    press(page, "Fit")
    fill(page, page.get_by_label("to", exact=True).locator("visible=true"), "100")
    expect(page.locator(".dsd-predictions")).to_contain_text("100.00")
    expect(page.locator(".dsd-prediction")).to_contain_text("90% prediction band")


@pytest.mark.slow
def test_how_sure_shows_whole_names_and_with_four_predictors_its_band(page):
    press(page, "How sure?")
    expect(page.locator(".dsd-intervals")).to_contain_text("α − β hemoglobin")
    choose(page, "Data", "4 predictors (generated)")
    page.set_viewport_size({"width": 1000, "height": 650})
    expect(page.locator(".dsd-intervals")).to_contain_text("α₄ + β₄")
    for control in (page.locator(".dsd-band"), page.get_by_label("Seed").locator("visible=true")):
        expect(control).to_be_in_viewport(ratio=1)
    expect(page.locator(".dsd-more-intervals")).to_contain_text("β₄ x4")


@pytest.mark.slow
def test_long_work_leaves_the_kernel_free(browser):
    code = f"""
import sys; sys.path.insert(0, {str(ROOT)!r})
import ipywidgets
from tests.benchmarks.kernel import make_table
state = dsd.State(make_table(30_000))
state.solve()
ipywidgets.VBox([dsd.widgets.UncertaintyView(state), dsd.widgets.ExportView(state)])
"""
    with driver.served(code) as address:
        page = driver.visit(browser, address, ready=None)  # which does not wait for the work in the background
        page.wait_for_selector(FIRST_CURVE, state="attached", timeout=90_000)
        first = page.locator(".dsd-questions > *").first
        first.get_by_role("button", name="Shuffle", exact=True).click()
        expect(first.get_by_text("Shuffling…")).to_be_visible()

        # The kernel answers other controls while it shuffles.
        page.get_by_role("button", name="Next unit").click()
        expect(page.get_by_label("Unit", exact=True)).to_have_value("2")
        page.get_by_label("Coefficients").click()
        file = driver.downloaded(page, page.locator("a.dsd-download").click)
        assert len(pd.read_csv(file.path())) == 7

        first.get_by_role("button", name="Cancel").click()
        expect(first.get_by_text("Cancelled.")).to_be_visible()
        expect(page.locator(".dsd-missed")).to_contain_text("of SE", timeout=60_000)
        assert "Press Shuffle" in first.inner_text()
        assert not page.problems
        page.close()
