"""The tour by mouse, touch and keyboard. Set DSDWIDGETS_PICTURES to a folder, for a picture of each step."""

import json
import os
import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

import dsdwidgets as dsd
from dsdwidgets.widgets.files.single_file import workbench_page
from dsdwidgets.widgets.workbench.tour import STOPS, problems, words_from
from tests.support.samples import DATA
from tests.support.screen_checks import SPILLS

from . import driver
from .driver import PHONE, button, centre, drag, in_view, kernel_paused, press, saved_state, slider, value_of, visit

WORDS = words_from(None)
KERNEL = {"name": "python3", "display_name": "Python 3"}


def at_rest(page):
    """Wait until the charts have found their size, and the page has stopped scrolling."""
    page.locator(".dsd-tour").evaluate(
        """async (tour) => {
            for (let stillFrames = 0; stillFrames < 4; ) {
                const top = tour.getBoundingClientRect().top;
                await new Promise(requestAnimationFrame);
                stillFrames = top === tour.getBoundingClientRect().top ? stillFrames + 1 : 0;
            }
        }"""
    )


def control(page, name):
    return page.locator(".dsd-tour").get_by_role("slider", name=name).locator("visible=true")


def slide(page, name, value):
    thumb = control(page, re.compile(f"^{name}$"))
    rail = thumb.locator("..")
    if "dsd-beyond" in thumb.get_attribute("class"):  # a typed value, which also stretches the range that it reports
        rail.click()
    low, high = (float(thumb.get_attribute(f"aria-value{end}")) for end in ("min", "max"))
    at_rest(page)
    rail.scroll_into_view_if_needed()
    box = rail.bounding_box()
    thumb.hover()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * (value - low) / (high - low), centre(thumb)[1], steps=2)
    page.mouse.up()


def tilt(page, part, slope):
    """Drag the line until it has that slope, as an eye would, or until it stops."""
    handle = page.locator(f".dsd-tour .dsd-{part} .dsd-tilt")
    for _ in range(10):
        at_rest(page)
        handle.hover()
        (x, y), start = centre(handle), value_of(handle)
        way = np.sign(slope - start)
        page.mouse.down()
        pixels, before, now = 0, None, start
        while way * (slope - now) > 0 and now != before:
            pixels += 15 if abs(now - slope) > 0.3 * slope else 4
            page.mouse.move(x, y - way * pixels)
            before, now = now, value_of(handle)
        page.mouse.up()
        if abs(value_of(handle) - slope) < 0.06 * slope or value_of(handle) == start:
            return


def pull(page, part, pixels):
    drag(page, page.locator(f".dsd-tour .dsd-{part} .dsd-tilt"), 0, pixels, wait=False)


def click_dot(page, part, unit):
    """The dots are drawn in the units' order, but for that of the unit on view."""
    at_rest(page)
    chart = page.locator(f".dsd-tour .dsd-{part}")
    on_view = int(chart.locator(".dsd-by-keys").get_attribute("aria-valuetext").split()[-1])
    if unit != on_view:
        point = chart.locator(".dsd-lone").get_attribute("d").split("M")[unit - (unit > on_view)]
        x, y = map(float, point.removesuffix("h0").split(","))
        chart.locator(".dsd-area").click(position={"x": x, "y": y}, force=True)


def furthest_lean():
    stop = STOPS["leans"]
    y, x = problems()["skewed"].design.parts.numbers[2]
    return 1 + int(abs(y - (stop.alpha - stop.beta) * x).argmax())


def tap_between_the_dots(page, part):
    page.locator(f".dsd-tour .dsd-{part} .dsd-area").click(position={"x": 20, "y": 15}, force=True)


TASKS = {
    "line": lambda page: tilt(page, "centres", 3.16),
    "histograms": lambda page: click_dot(page, "centres", 10),
    "quantiles": lambda page: page.locator(".dsd-tour .dsd-histogram .dsd-area").click(force=True),
    "error": lambda page: slide(page, "γ", -2.1),
    "widths": lambda page: tilt(page, "widths", 4),
    "mirror": lambda page: (slide(page, "α", 0.5), slide(page, "β", 2.3)),
    "slopes": lambda page: (slide(page, "α", 0.5), slide(page, "β", 2.05)),
    "leans": lambda page: click_dot(page, "leans", furthest_lean()),
    "by_hand": lambda page: (slide(page, "α", 3.55), slide(page, "β", 0.4), slide(page, "γ", -2)),
    "fit": lambda page: button(page, "Fit").click(),
    "stop": lambda page: tilt(page, "centres", 0.31),
    "bound": lambda page: button(page, "Fit").click(),
}
WRONG_MOVES = {
    "line": lambda page: pull(page, "centres", -300),
    "histograms": lambda page: tap_between_the_dots(page, "centres"),
    "quantiles": lambda page: page.locator(".dsd-tour .dsd-quantiles .dsd-heading").click(),
    "error": lambda page: slide(page, "γ", 4.5),
    "widths": lambda page: pull(page, "widths", 200),
    "mirror": lambda page: (slide(page, "β", 4), slide(page, "α", 0)),
    "slopes": lambda page: slide(page, "α", 3.5),
    "leans": lambda page: click_dot(page, "leans", 3),
    "by_hand": lambda page: slide(page, "β", 5),
    "fit": lambda page: tap_between_the_dots(page, "centres"),
    "stop": lambda page: pull(page, "centres", 150),
    "bound": lambda page: tap_between_the_dots(page, "widths"),
}


def title_of(name):
    return f"{list(STOPS).index(name) + 1}/12. {WORDS[name]['title']}"


def title(page):
    return page.locator(".dsd-tour .dsd-step-title")


def task(page):
    return page.locator(".dsd-tour .dsd-to-do")


def is_done(page):
    return task(page).inner_text().startswith("✓ Done")


def predict_wrongly(page, name):
    """Gives the position of the choice, or None if the step has no question."""
    if STOPS[name].answer is None:
        return None
    assert not task(page).count()
    assert not page.locator(".dsd-tour .dsd-stage :is([role=slider], button, input):visible").count()
    wrong = (STOPS[name].answer + 1) % 2
    page.locator(".dsd-tour .dsd-choice").nth(wrong).click()
    return wrong


def take_the_tour(page, picture_name, in_sight):
    """With the wrong choice and the wrong move first, at every step."""
    for number, name in enumerate(STOPS, 1):
        expect(title(page)).to_have_text(title_of(name))
        wrong = predict_wrongly(page, name)
        at_rest(page)
        WRONG_MOVES[name](page)
        assert not is_done(page), name
        if number <= 5:
            assert not re.search("[αβ]", page.locator(".dsd-tour").inner_text()), name
        TASKS[name](page)
        at_rest(page)
        if folder := os.environ.get("DSDWIDGETS_PICTURES"):
            page.screenshot(path=Path(folder) / f"tour-{picture_name}-{number:02}.png")
        assert is_done(page), name
        if wrong is not None:
            reason = WORDS[name][f"reason_{wrong + 1}"]
            expect(page.locator(".dsd-tour .dsd-response").first).to_have_text(f"✗ Not so. {reason}")
        assert page.evaluate(SPILLS) == [], name
        assert in_view(page.locator(in_sight)), name
        assert min(area.bounding_box()["width"] for area in page.locator(".dsd-tour .dsd-area:visible").all()) > 115
        button(page, "Next" if number < len(STOPS) else "Finish").click()
    expect(button(page, "Take the tour")).to_be_focused()


@pytest.fixture(scope="module")
def single_file(tmp_path_factory):
    file = tmp_path_factory.mktemp("tour") / "tour.html"
    file.write_bytes(workbench_page(dsd.State().snapshot))
    return file.as_uri()


@pytest.fixture
def touring(browser, single_file):
    page = visit(browser, single_file, ready=None)
    button(page, "Take the tour").click()
    yield page
    assert not page.problems
    page.close()


def go_to(page, name):
    page.get_by_role("button", name=f"Step {list(STOPS).index(name) + 1}:").click()


@pytest.mark.slow
def test_in_the_app_with_no_help_from_the_kernel_and_no_change_to_the_work(page):
    drag(page, slider(page, 0), 20)
    before = saved_state(page)
    page.set_viewport_size({"width": 1000, "height": 650})
    press(page, "Take the tour")
    with kernel_paused(page):
        take_the_tour(page, "app", in_sight=".dsd-tour")
    after = saved_state(page)
    assert (after.alpha, after.unit, after.fit) == (before.alpha, "1", None)
    assert in_view(slider(page, 2))

    press(page, "Take the tour")
    go_to(page, "widths")
    page.reload()
    expect(title(page)).to_have_text(title_of("widths"), timeout=90_000)


@pytest.mark.slow
def test_on_a_phone_in_the_single_file_page(browser, single_file):
    page = visit(browser, single_file, ready=None, **PHONE)
    button(page, "Take the tour").tap()
    take_the_tour(page, "phone", in_sight=".dsd-tour .dsd-next")
    assert not page.problems
    page.close()


@pytest.mark.slow
def test_in_a_notebook_where_only_a_reload_opens_it_again(browser, tmp_path):
    cells = [new_code_cell("import dsdwidgets as dsd\ndsd.Workbench()")]
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": KERNEL}), tmp_path / "tour.ipynb")
    with driver.jupyter("jupyterlab", tmp_path) as address:
        page = visit(browser, f"{address}lab/tree/tour.ipynb", ready=None)
        driver.run_all_cells(page)
        press(page, "Take the tour")
        go_to(page, "mirror")
        predict_wrongly(page, "mirror")
        TASKS["mirror"](page)
        assert is_done(page)

        page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => 0)")
        page.reload()
        expect(title(page)).to_have_text(title_of("mirror"), timeout=90_000)
        driver.run_all_cells(page)
        expect(button(page, "Take the tour")).to_be_visible()
        driver.settle(page)
        assert not title(page).count()
        page.close()


def scramble(page, random):
    """Put every control somewhere, often at an end, and click on every chart."""
    stage = page.locator(".dsd-tour .dsd-stage")
    for handle in random.permutation(np.array(stage.get_by_role("slider").locator("visible=true").all(), object)):
        for key in random.choice(["Home", "End", "PageUp", "PageDown", "PageUp", "ArrowDown"], 3):
            handle.press(key)
    for box in stage.locator("input.dsd-number:visible").all():
        if random.random() < 0.3:
            box.fill(str(random.choice([0, 1e-9, 50, 1e9])))
            box.press("Enter")
    for area in stage.locator(".dsd-area:visible").all():
        box = area.bounding_box()
        page.mouse.click(box["x"] + random.random() * box["width"], box["y"] + random.random() * box["height"])


@pytest.mark.slow
@pytest.mark.parametrize("name", STOPS)
def test_doing_what_the_task_says_meets_its_goal_from_anywhere(touring, name):
    go_to(touring, name)
    for seed in range(3):
        button(touring, "Restart step").click()
        predict_wrongly(touring, name)
        at_rest(touring)
        assert not is_done(touring)
        scramble(touring, np.random.default_rng([seed, *name.encode()]))
        TASKS[name](touring)
        assert is_done(touring), seed


def explains(page, name):
    """Whether the card has any of the step's explanation. It must have all of it, or none."""
    card = " ".join(page.locator(".dsd-card").inner_text().split())
    keys = ["then"] if STOPS[name].answer is None else ["then", f"reason_{STOPS[name].answer + 1}"]
    (is_there,) = {" ".join(WORDS[name][key].replace("**", "").split()) in card for key in keys}
    assert is_there == is_done(page)
    return is_there


def has_changed(page):
    return page.get_by_text(WORDS["labels"]["changed"]).is_visible()


# Nothing in the other three steps can undo what their words describe.
MOVES_AWAY = {name: move for name, move in WRONG_MOVES.items() if name not in ("quantiles", "fit", "bound")}
MOVES_AWAY["histograms"] = lambda page: click_dot(page, "centres", 1)


@pytest.mark.parametrize(
    "name", [name if name in ("mirror", "stop") else pytest.param(name, marks=pytest.mark.slow) for name in STOPS]
)
def test_an_explanation_shows_only_while_its_goal_holds(touring, name):
    page, stays = touring, name not in MOVES_AWAY
    go_to(page, name)
    predict_wrongly(page, name)
    at_rest(page)
    assert (explains(page, name), has_changed(page)) == (False, False)
    TASKS[name](page)
    for move, is_true in ((lambda _: None, True), (MOVES_AWAY.get(name, WRONG_MOVES[name]), stays)):
        at_rest(page)
        move(page)
        for _ in ("before a reload", "after it"):
            expect(page.locator(".dsd-steps [aria-current]")).to_have_text("✓")
            assert (explains(page, name), has_changed(page)) == (is_true, not is_true)
            page.reload()
    if not stays:
        button(page, "Bring it back for me").click()
    assert (explains(page, name), has_changed(page)) == (True, False)


@pytest.mark.slow
def test_an_explanation_goes_during_a_drag_and_leaves_a_phones_picture_still(browser, single_file):
    page = visit(browser, single_file, ready=None, **PHONE)
    page.evaluate("""localStorage.setItem("dsdwidgets tour 1", '{"at": "mirror"}')""")
    button(page, "Take the tour").tap()
    predict_wrongly(page, "mirror")
    TASKS["mirror"](page)
    at_rest(page)
    thumb = control(page, "α")
    thumb.hover()
    x, y = centre(thumb)
    page.mouse.down()
    page.mouse.move(x + 120, y, steps=3)
    at_rest(page)
    assert value_of(thumb) > value_of(control(page, "β"))
    assert (explains(page, "mirror"), has_changed(page), centre(thumb)[1]) == (False, True, y)
    page.close()


@pytest.mark.slow
def test_a_step_that_release_0_4_0_stored_as_done_is_checked_again(touring):
    guess = {"slopes": [4, 2.3], "gamma": 0, "autoGamma": False, "carryGamma": True}
    work = {"picked": 2, "isDone": True, "guess": guess, "unit": 0, "isFitted": False}
    kept = {"at": "mirror", "work": {"mirror": work}}
    touring.evaluate("kept => localStorage.setItem('dsdwidgets tour 1', JSON.stringify(kept))", kept)
    touring.reload()
    expect(touring.locator(".dsd-steps [aria-current]")).to_have_text("✓")
    assert (explains(touring, "mirror"), has_changed(touring)) == (False, True)
    assert not button(touring, "Bring it back for me").count()  # it did not store how the goal was met
    TASKS["mirror"](touring)
    assert explains(touring, "mirror")


@pytest.mark.slow
def test_the_page_names_no_control_or_lesson_that_it_lacks(touring):
    go_to(touring, "by_hand")
    button(touring, "Hint").click()
    hints = set()
    for alpha, beta, gamma in [(2, 0, 15), (3.6, 0.4, 0), (3.6, 0.4, -4), (5, 0, -20), (3, 0.4, 8)]:
        for box, value in zip(touring.locator(".dsd-tour input.dsd-number").all(), (alpha, beta, gamma), strict=True):
            box.fill(str(value))
            box.press("Enter")
        hints.add(touring.locator(".dsd-tour .dsd-hint").inner_text())
    assert any("γ will follow by itself" in hint for hint in hints)
    assert not any(re.search("[Ll]et(ting)? γ", hint) for hint in hints)
    go_to(touring, "bound")
    predict_wrongly(touring, "bound")
    TASKS["bound"](touring)
    assert explains(touring, "bound")
    assert "lesson" not in touring.locator(".dsd-card").inner_text().lower()


def tab_to(page, target):
    for _ in range(25):
        if target.evaluate("node => node === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail("Tab does not reach it")


@pytest.mark.parametrize("name", ["histograms", "quantiles", "leans"])
def test_a_dot_or_a_bar_can_be_chosen_by_keyboard(touring, name):
    go_to(touring, name)
    tab_to(touring, control(touring, "with the arrow keys"))
    assert not is_done(touring)
    for key in ["Home", *["ArrowRight"] * 11]:
        if not is_done(touring):
            touring.keyboard.press(key)
    assert is_done(touring)


def test_the_place_and_the_work_are_kept_until_a_restart(touring):
    page = touring
    go_to(page, "mirror")
    predict_wrongly(page, "mirror")
    WRONG_MOVES["mirror"](page)
    expect(page.locator(".dsd-outcome")).to_contain_text("Not yet. It is too wide.")
    TASKS["mirror"](page)
    words, beta = page.locator(".dsd-card").inner_text(), value_of(control(page, "β"))
    page.reload()
    assert (page.locator(".dsd-card").inner_text(), value_of(control(page, "β"))) == (words, beta)

    button(page, "Leave the tour").click()
    page.reload()
    button(page, "Take the tour").click()
    assert page.locator(".dsd-card").inner_text() == words

    button(page, "Restart the tour").click()
    expect(title(page)).to_have_text(title_of("line"))
    expect(page.locator(".dsd-steps")).to_have_text("123456789101112")


@pytest.mark.parametrize("kept", ["{damaged", '{"at": "gone", "work": {"line": {"picked": 7, "isDone": true}}}'])
def test_progress_that_does_not_fit_is_left_out(touring, kept):
    touring.evaluate("kept => localStorage.setItem('dsdwidgets tour 1', kept)", kept)
    touring.reload()
    expect(title(touring)).to_have_text(title_of("line"))
    assert not is_done(touring)


def test_a_translation_of_version_1_shows_as_text(browser, tmp_path):
    (tmp_path / "tour.html").write_bytes(workbench_page(dsd.State().snapshot, DATA / "saved/tour-v1.toml"))
    page = visit(browser, (tmp_path / "tour.html").as_uri(), ready=None)
    button(page, "Rundgang <b>beginnen</b>").click()
    expect(title(page)).to_have_text("1/12. Punkte und eine Gerade")
    TASKS["line"](page)
    expect(button(page, "Weiter")).to_be_visible()
    page.close()


def in_other_letters(text):
    """Each Latin letter as a Cyrillic one, but for those of a word in braces."""
    return re.sub(
        r"\{\w+\}|[A-Za-z]", lambda found: found[0] if found[0][1:] else chr(0x430 + ord(found[0]) % 32), text
    )


# What a student can read: the words in sight, the tooltips, and what is announced beside a control's label.
READABLE = """(tour) => [...tour.querySelectorAll("*")].filter((node) => node.checkVisibility()).flatMap((node) => [
    ...[...node.childNodes].filter((child) => child instanceof Text).map((child) => child.data),
    ...["title", "aria-description", "aria-valuetext"].map((name) => node.getAttribute(name) ?? ""),
    node.matches(".dsd-by-keys, .dsd-steps > *") ? node.ariaLabel : "",
]).join(" ")"""


@pytest.mark.slow
def test_a_file_that_replaces_every_word_leaves_only_symbols_and_the_controls_labels(browser, tmp_path):
    lines = ["version = 3"]
    for section, texts in WORDS.items():
        replaced = {key: "ru" if key == "language" else in_other_letters(text) for key, text in texts.items()}
        lines += [f"[{section}]", *(f"{key} = {json.dumps(text)}" for key, text in replaced.items())]
    (tmp_path / "words.toml").write_text("\n".join(lines), encoding="utf-8")
    (tmp_path / "tour.html").write_bytes(workbench_page(dsd.State().snapshot, tmp_path / "words.toml"))
    page, left = visit(browser, (tmp_path / "tour.html").as_uri(), ready=None), set()

    def read():
        at_rest(page)
        left.update(re.findall("[A-Za-z]{2,}", page.locator(".dsd-tour").evaluate(READABLE)))

    button(page, in_other_letters("Take the tour")).click()
    assert [page.locator(each).get_attribute("lang") for each in ("html", ".dsd-tour")] == ["ru", "ru"]
    for position, name in enumerate(STOPS):
        page.locator(".dsd-steps > *").nth(position).click()
        read()
        predict_wrongly(page, name)
        for control_label, text in (("Hint", None), ("Type a value for α", "-1"), ("Type a value for γ", "?")):
            found = page.locator(".dsd-tour").get_by_role("textbox" if text else "button", name=control_label)
            if found.is_visible():
                driver.fill(page, found, text) if text else found.click()
                read()
        for act in (WRONG_MOVES[name], TASKS[name]):
            act(page)
            read()
        assert task(page).inner_text().startswith("✓"), name
    page.close()
    assert left == {"Fit", "Hint", "KKT"}
