"""python -m scripts.screenshots: retakes every picture in docs/images. It needs the test extra."""

from pathlib import Path

from playwright.sync_api import Page, expect

from tests.browser.driver import app, choose, chromium, drag, fill, press, slider, visit

ROOT = Path(__file__).parents[1]
TABS = ("KKT", "SE landscape", "All units", "Scatter", "Symmetry", "Bins", "Summary", "Predict", "Open data")
PAGES = ("Symmetry explorer", "Arithmetic", "Rival models", "How sure?", "Simulation")


def picture(name: str) -> Path:
    return ROOT / "docs/images" / f"{name.lower().rstrip('?').replace(' ', '-')}.png"


def guess_and_fit(page: Page) -> None:
    page.get_by_label("keep γ at its best").click()
    fill(page, page.locator(".dsd-number input").first, "2.2")
    drag(page, slider(page, 1), 6)
    press(page, "Fit")
    page.mouse.move(0, 0)


def main() -> None:
    with chromium() as browser:
        with app("--dark") as address:
            page = visit(browser, address)
            choose(page, "Data", "4 predictors (generated)")
            guess_and_fit(page)
            page.screenshot(path=picture("dark"))
        with app() as address:
            page = visit(browser, address, height=840)
            guess_and_fit(page)
            page.screenshot(path=picture("workbench"))
            page.set_viewport_size({"width": 1366, "height": 1300})
            for tab in TABS:
                press(page, tab)
                if tab == "Predict":
                    press(page, "Add a unit to predict")
                    press(page, "Fit")
                if tab == "Open data":
                    page.locator("input[type=file]").set_input_files(ROOT / "tests/data/forms/records.csv")
                    expect(page.locator(".dsd-preview")).to_contain_text("3 units")
                page.locator(".dsd:has(> .dsd-tabs)").nth(1).screenshot(path=picture(tab))
            choose(page, "Data", "New York weather")
            for name in PAGES:
                press(page, name)
                if name == "Simulation":
                    choose(page, "X", "lognormal")
                    press(page, "Run")
                    expect(page.locator(".dsd-study")).to_contain_text("replications")
                    page.wait_for_timeout(1000)
                page.locator(".dsd").first.screenshot(path=picture(name))


if __name__ == "__main__":
    main()
