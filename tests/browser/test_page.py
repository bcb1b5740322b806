"""The single-file pages, opened from disk; and an exercise, on a page and in the app."""

import json
import re

import pytest
from playwright.sync_api import expect
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.cli import main
from dsdwidgets.text import number
from dsdwidgets.widgets.files.single_file import workbench_page
from tests.support import samples
from tests.support.samples import ROOT, awkward_tables
from tests.support.screen_checks import SMALL_TARGETS, SPILLS

from .driver import (
    PHONE,
    app,
    button,
    downloaded,
    drag,
    edges,
    editor,
    in_view,
    press,
    reach,
    se,
    slider,
    tops,
    touch_drag,
    value_of,
    visit,
)


def test_the_workbench_page(opened):
    page, state = opened(ROOT / "docs/workbench.html"), dsd.State()
    assert se(page) == "44.30"
    assert "3.5598" not in page.inner_text("body")
    assert all(map(in_view, page.locator(".dsd-chart, .dsd-thumb").all()))
    drag(page, slider(page, 0), 40, wait=False)
    press(page, "SE landscape")
    drag(page, page.locator(".dsd-point"), 0, -10, wait=False)
    state.alpha, state.beta, state.gamma = (value_of(slider(page, index)) for index in range(3))
    assert se(page) == number(state.se)
    assert state.alpha[0] > 2.5
    assert state.beta[0] > 0
    button(page, "Hint").click()
    expect(page.locator(".dsd-hint")).to_contain_text("Raise α")
    press(page, "All units")
    page.locator(".dsd-tile").nth(4).click()
    expect(page.get_by_label("Unit", exact=True)).to_have_value("5")
    button(page, "Fit").click()
    for text in ("3.5598", "0.4129", "−1.953", "KKT conditions met", "Solved by cvxopt"):
        expect(page.locator(".dsd-kkt-best")).to_contain_text(text, use_inner_text=True)
    button(page, "Move sliders to it").click()
    press(page, "KKT")
    expect(page.locator(".dsd-kkt-guess")).to_contain_text("KKT conditions met")


def histogram_in(chart):
    return dsd.Histogram(*([value_of(handle) for handle in kind(chart).all()] for kind in (edges, tops)))


@pytest.mark.slow
def test_the_page_edits_fits_and_undoes(opened):
    page, state = opened(ROOT / "docs/workbench.html"), dsd.State()
    report, x, y = page.locator(".dsd-kkt-best"), editor(page, 0), editor(page, 1)

    def copy_unit(unit):
        state.set_histogram(unit, "hemoglobin", histogram_in(x))
        state.set_histogram(unit, "hematocrit", histogram_in(y))

    expect(button(page, "Undo")).to_be_disabled()
    button(page, "Fit").click()
    drag(page, edges(x).last, 15, wait=False)
    drag(page, tops(y).first, 0, -15, wait=False)
    copy_unit("1")
    first_unit_edited = number(state.se)
    button(page, "Next unit").click()
    tops(x).first.click()
    button(page, "Merge").click()
    copy_unit("2")
    assert se(page) == number(state.se) != first_unit_edited
    expect(report).to_contain_text("The data have changed", use_inner_text=True)
    button(page, "Fit").click()
    button(page, "Move sliders to it").click()
    fit = state.solve()
    assert [value_of(slider(page, index)) for index in range(3)] == approx([*fit.alpha, *fit.beta, fit.gamma])
    assert page.locator(".dsd-se").all_inner_texts() == list(map(number, (fit.se, fit.se, fit.design.baseline_se)))
    expect(report).to_contain_text(re.compile("KKT conditions met.*Solved in this browser", re.S), use_inner_text=True)

    press(page, "Reset sliders")
    button(page, "Undo").click()
    assert se(page) == first_unit_edited
    for _ in range(2):  # a drag is one step
        button(page, "Undo").click()
    assert se(page) == "44.30"
    assert button(page, "Undo").is_disabled()
    expect(page.get_by_label("Unit", exact=True)).to_have_value("1")
    reach(page.get_by_label("Fit again after each edit")).check()
    expect(report).to_contain_text("Solved by cvxopt", use_inner_text=True)
    press(page, "Redo")
    expect(report).to_contain_text("Solved in this browser", use_inner_text=True)


@pytest.mark.parametrize("name", ["workbench", "symmetry"])
def test_by_touch_on_a_phone(opened, name):
    page = opened(ROOT / f"docs/{name}.html", **PHONE)
    assert page.evaluate(SMALL_TARGETS) == page.evaluate(SPILLS) == []
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert in_view(page.locator(".dsd-quantiles, .dsd-prediction"))
    assert in_view(slider(page, 2))
    touch_drag(page, slider(page, 1), 110)
    if name == "workbench":
        assert float(before := se(page)) > 100
        touch_drag(page, edges(editor(page, 1)).first, -20)
        assert se(page) != before
        assert in_view(button(page, "Undo"))
        button(page, "Undo").tap()
        assert se(page) == before
    else:
        expect(page.locator(".dsd-sentence")).to_contain_text("but Ŷ leans left")


@pytest.mark.slow
def test_names_stay_text_and_awkward_tables_draw(opened, tmp_path):
    names = ["</script><img src=x onerror=alert(1)>", "<!--<script>", "{data} \u2028$a$ &amp;"]
    source = samples.table(0, 3, 2)
    hostile = dsd.Table(
        {new: source[old] for new, old in zip(names, source.variables, strict=True)}, names, notes=names
    )
    for table in (*awkward_tables(), samples.table(0, 50, 1), hostile):
        state = dsd.State(table)
        (tmp_path / "page.html").write_bytes(workbench_page(state.snapshot))
        page = opened(tmp_path / "page.html")
        assert se(page) == number(state.se)
        for label in ("Hint", "Fit", "Next unit", "Move sliders to it"):
            button(page, label).click()
        for handle in page.locator(".dsd-edge").all()[-1:]:
            handle.press("ArrowRight")
            button(page, "Fit").click()
            expect(page.locator(".dsd-kkt-best")).to_contain_text("KKT conditions met", use_inner_text=True)
        for panel in ("parts", "error", "SE landscape", "KKT", "All units"):
            page.get_by_label("Show here").select_option(panel)
            page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
            assert not re.search("NaN|Infinity", page.inner_html("main")), panel
    assert page.locator(".dsd-tile-name").all_text_contents() == [names[0][:29] + "…", *names[1:]]
    assert page.locator("img").count() == 0


def hand_back(page, folder, name=None):
    file = downloaded(page, button(page, "Hand back").click)
    file.save_as(folder / (name or file.suggested_filename))
    expect(page.locator(".dsd-exercise")).to_contain_text(f"in your downloads, as {file.suggested_filename}")


def work_through(page, folder, name):
    """Fit opens only near the optimum. The answer goes back before it is pressed."""
    expect(page.locator(".dsd-task")).to_contain_text("Get <b>close</b>.")
    for label in ("Fit", "Hint"):
        expect(button(page, label)).to_be_disabled()
    press(page, "SE landscape")
    assert page.locator(".dsd-edge").count() == 0
    assert not page.locator(".dsd-landscape").is_visible()
    while button(page, "Fit").is_disabled():
        assert value_of(slider(page, 0)) < float(slider(page, 0).get_attribute("aria-valuemax"))
        drag(page, slider(page, 0), 8, steps=1, wait=False)
    expect(page.locator(".dsd-best-so-far")).to_contain_text(se(page))
    assert not page.locator(".dsd-landscape").is_visible()
    page.get_by_label("Your name").fill(name)
    hand_back(page, folder)
    return se(page)


@pytest.mark.slow
def test_an_exercise_goes_out_and_comes_back(browser, opened, tmp_path, capsys):
    flags = ["--count=1", "--seed=0", "--lock-data", "--hold-fit=60", "--task=Get <b>close</b>."]
    main(["exercises", str(tmp_path), *flags])
    page = opened(tmp_path / "01-student.html")
    shown = work_through(page, tmp_path / "back", "Ana Sá")
    button(page, "Fit").click()
    expect(page.locator(".dsd-landscape")).to_be_visible()
    page.reload()
    assert se(page) == shown
    assert page.get_by_label("Your name").input_value() == "Ana Sá"
    hand_back(page, tmp_path / "back", "fitted")
    button(page, "Move sliders to it").click()
    expect(page.locator(".dsd-exercise")).to_contain_text("changed since you handed it back")
    hand_back(page, tmp_path / "back", "fitted")
    main(["exercises", str(tmp_path / "next week"), *flags])
    page.goto((tmp_path / "next week/01-student.html").as_uri())
    assert page.get_by_label("Your name").input_value() == "Student 01"
    assert button(page, "Fit").is_disabled()
    with app(tmp_path / "01-student.json") as address:
        in_app = visit(browser, address)
        assert work_through(in_app, tmp_path / "back", "Bo") == shown
        in_app.close()
    capsys.readouterr()
    main(["mark", str(tmp_path / "back"), "--json"])
    marks = json.loads(capsys.readouterr().out)
    assert [(mark["file"], mark["student"], mark["data_changed"], mark["fit_used"]) for mark in marks] == [
        ("Ana-Sá-answer.json", "Ana Sá", False, False),
        ("fitted", "Ana Sá", False, True),
        ("Bo-answer.json", "Bo", False, False),
    ]
    least = dsd.State.load(tmp_path / "01-student.json").solve().se
    ratio = float(shown) / least
    assert [mark["se_ratio"] for mark in marks] == approx([ratio, 1, ratio], rel=1e-3)
    assert [mark["best_before_fit"] for mark in marks] == approx([ratio] * 3, rel=1e-3)


@pytest.mark.slow
def test_one_page_for_a_class(opened, tmp_path, capsys):
    weather = dsd.datasets.weather()
    dsd.State(weather.replace(weather.units[-1], "temp", None)).save(tmp_path / "base.json")
    flags = [f"--from={tmp_path / 'base.json'}", "--count=3", "--seed=0", "--one-page"]
    main(["exercises", str(tmp_path / "set"), *flags])
    page, state = opened(tmp_path / "set/class-of-3.html", **PHONE), dsd.State.load(tmp_path / "set/02-student.json")

    def enter(text):
        page.get_by_label("Your number, from").fill(text)
        button(page, "Start").tap()

    enter("4")
    expect(page.locator(".dsd-error")).to_contain_text("from 1 to 3")
    enter("02")
    assert se(page) == number(state.se)
    touch_drag(page, slider(page, 0), 30)
    moved = se(page)
    hand_back(page, tmp_path / "back", "moved")
    touch_drag(page, tops(editor(page, 1)).first, -20, -20)
    edited = se(page)
    page.reload()
    assert se(page) == edited != moved
    state.set_histogram(state.unit, "humid", histogram_in(editor(page, 1)))
    button(page, "Fit").tap()
    assert page.locator(".dsd-of-best .dsd-se").inner_text() == number(state.solve().se)
    hand_back(page, tmp_path / "back", "then edited")
    assert dsd.State.load(tmp_path / "back/then edited").solve().se == approx(state.fit.se)
    assert number(dsd.State.load(tmp_path / "back/moved").se) == moved
    page.get_by_text("Not your number?").tap()
    enter("3")
    assert se(page) == number(dsd.State.load(tmp_path / "set/03-student.json").se)
    hand_back(page, tmp_path / "back")
    capsys.readouterr()
    main(["mark", str(tmp_path / "back"), "--set", str(tmp_path / "set"), "--json"])
    rows = json.loads(capsys.readouterr().out)
    assert [(row["variant_of"], row["data_changed"], row["untouched"], row["problem"]) for row in rows] == [
        (None, None, None, None),
        ("Student 02", False, False, None),
        ("Student 02", True, False, None),
        ("Student 03", False, True, None),
    ]
