"""python -m scripts.screenshots: retakes every picture in docs/images. It needs the test extra."""

import io
from pathlib import Path

from PIL import Image, ImageDraw
from playwright.sync_api import FloatRect, Page, expect

from tests.browser.driver import app, centre, choose, chromium, drag, edges, editor, fill, press, settle, slider, visit

ROOT = Path(__file__).parents[1]
PAGES = ("Symmetry explorer", "Arithmetic", "Rival models", "How sure?", "Simulation")
POINTER = [(0, 0), (0, 19), (5, 15), (8, 22), (11, 21), (8, 14), (14, 14)]


def picture(name: str) -> Path:
    return ROOT / "docs/images" / f"{name.lower().rstrip('?').replace(' ', '-')}.png"


def film(page: Page) -> None:
    """Drags of α, of the widths' line and of a bin, then Fit. A screenshot has no pointer, so one is drawn in."""
    frames, durations = [], []

    def shoot(x: float, y: float, milliseconds: int) -> None:
        frame = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
        ImageDraw.Draw(frame).polygon([(x + dx, y + dy) for dx, dy in POINTER], fill="black", outline="white")
        frames.append(frame.crop((0, 34, 1366, 768)))
        durations.append(milliseconds)

    drags = [
        (slider(page, 0), 4, 0, 10),
        (page.locator(".dsd-widths .dsd-tilt"), 0, -4, 6),
        (edges(editor(page, 1)).nth(0), 5, 0, 6),
    ]
    for handle, dx, dy, moves in drags:
        x, y = centre(handle)
        page.mouse.move(x, y)
        page.mouse.down()
        shoot(x, y, 900)
        for move in range(1, moves + 1):
            page.mouse.move(x + dx * move, y + dy * move)
            shoot(x + dx * move, y + dy * move, 130)
        page.mouse.up()
    fit = centre(page.get_by_role("button", name="Fit", exact=True))
    shoot(*fit, 900)
    press(page, "Fit")
    shoot(*fit, 3500)
    palette = frames[-1].quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(ROOT / "docs/images/drag-and-fit.gif", save_all=True, append_images=rest, duration=durations, loop=0)


def guess_and_fit(page: Page) -> None:
    drag(page, slider(page, 0), 15)
    drag(page, slider(page, 1), 8)
    press(page, "Fit")
    page.mouse.move(0, 0)


def take_a_lessons_step(page: Page) -> None:
    """Lesson 3's third step, with a wrong prediction and the task done."""
    press(page, "Lessons")
    choose(page, "Lesson", "3. Fit by hand (12 min)")
    page.locator(".dsd-steps").get_by_text("3").click()
    page.locator(".dsd-choice").get_by_text("Flatten both").click()
    settle(page)
    fill(page, page.get_by_label("Type a value for β").locator("visible=true"), "1.1")
    page.locator(".dsd-step-title").click()  # takes the focus from the box
    expect(page.get_by_role("button", name="Skip")).to_be_hidden()
    page.mouse.move(0, 0)


def lower_row(page: Page) -> FloatRect:
    """The open panel, with the bar above it."""
    bar, panel = (page.locator(name).bounding_box() for name in (".dsd-lower-bar", ".dsd-panels"))
    assert bar
    assert panel
    return {**bar, "height": panel["y"] + panel["height"] - bar["y"]}


def main() -> None:
    with chromium() as browser:
        with app("--dark") as address:
            page = visit(browser, address)
            choose(page, "Data", "4 predictors (generated)")
            guess_and_fit(page)
            page.screenshot(path=picture("dark"))
        with app() as address:
            page = visit(browser, address)
            film(page)
            press(page, "Undo")
            press(page, "Reset sliders")
            guess_and_fit(page)
            page.screenshot(path=picture("workbench"))
            press(page, "Move sliders to it")
            page.add_style_tag(content=".dsd-tilt, .dsd-pen-guess, .dsd-ring { display: none !important; }")
            page.locator(".dsd-parts").screenshot(path=picture("three-parts"))
            page.reload()
            choose(page, "Data", "Skewed (generated)")
            press(page, "Fit")
            press(page, "Symmetry")
            page.mouse.move(0, 0)
            settle(page)
            page.screenshot(path=picture("symmetry-panel"), clip=lower_row(page))
            press(page, "Open data")
            page.locator("input[type=file]").set_input_files(ROOT / "tests/data/cases/broad_groups.csv")
            settle(page)
            page.locator(".dsd-panels > .dsd:visible").screenshot(path=picture("open-data"))
            press(page, "Open data")
            page.set_viewport_size({"width": 1150, "height": 540})
            take_a_lessons_step(page)
            page.locator(".dsd").first.screenshot(path=picture("lesson"))
            page.set_viewport_size({"width": 1366, "height": 768})
            press(page, "Workbench")
            choose(page, "Data", "New York weather")
            for name in PAGES:
                press(page, name)
                if name == "How sure?":
                    press(page, "Shuffle 999 times")
                if name == "Simulation":
                    choose(page, "X", "lognormal")
                    press(page, "Run")
                    expect(page.locator(".dsd-study")).to_contain_text("replications")
                page.mouse.move(0, 0)
                settle(page)
                page.locator(".dsd").first.screenshot(path=picture(name))


if __name__ == "__main__":
    main()
