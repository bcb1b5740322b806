import pytest
from playwright.sync_api import expect

from .driver import choose, drag, edges, editor, press, slider, tops


@pytest.mark.slow
def test_symmetry(page):
    press(page, "Symmetry explorer")
    sentence, figures = page.locator(".dsd-sentence"), page.locator(".dsd-shape")
    expect(sentence).to_contain_text("α > β")
    drag(page, slider(page, 2), 150)
    expect(sentence).to_contain_text("X leans right (lean 0.29), but Ŷ leans left")
    drag(page, slider(page, 0), -180)
    expect(sentence).to_contain_text("X leans left")
    press(page, "normal")
    expect(sentence).to_contain_text("X is symmetric")
    before = figures.inner_text()
    drag(page, tops(editor(page, 0)).nth(0), 0, -60)
    assert figures.inner_text() != before
    drag(page, page.locator(".dsd-map .dsd-point"), 300, -250)
    expect(sentence).to_contain_text("α = β")


@pytest.mark.slow
def test_arithmetic(page):
    press(page, "Arithmetic")
    result = page.locator(".widget-html.dsd-result")
    expect(result).to_contain_text("Wasserstein distance: 3.650")
    drag(page, edges(editor(page, 1)).nth(2), 80)
    expect(result).not_to_contain_text("3.650")
    press(page, "Multiple")
    drag(page, slider(page, 0), -170)
    expect(result).to_contain_text("no quantile function")


@pytest.mark.slow
def test_rivals_and_the_bootstrap(page):
    press(page, "Rival models")
    expect(page.locator(".dsd-comparison")).to_contain_text("0.8806")
    choose(page, "Data", "New York weather")
    expect(page.locator(".dsd-comparison")).to_contain_text("is no histogram")
    press(page, "How sure?")
    expect(page.locator(".dsd-intervals")).to_contain_text("as here for α₁, β₂")


@pytest.mark.slow
def test_simulation(page):
    press(page, "Simulation")
    choose(page, "Replications", "100000")
    page.get_by_role("button", name="Run").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("Cancelled.")).to_be_visible()
    choose(page, "Replications", "100")
    press(page, "Run")
    expect(page.locator(".dsd-study")).to_contain_text("100 replications")
    press(page, "Open one table in the workbench")
    press(page, "All units")
    expect(page.get_by_text("Generated, not observed: uniform X")).to_be_visible()
