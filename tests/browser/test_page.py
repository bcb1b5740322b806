"""The single-file pages, opened from disk; and an exercise, on a page and in the app."""

import json
import re

import pytest
from playwright.sync_api import expect
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.cli import main
from dsdwidgets.text import number
from dsdwidgets.widgets.files.page import workbench_page

from .. import samples
from ..samples import ROOT
from ..test_widgets import awkward_tables
from .driver import app, button, drag, in_view, press, se, slider, touch_drag, value_of, visit
from .test_screen import SMALL_TARGETS, SPILLS

PHONE = {"width": 390, "height": 664, "has_touch": True, "is_mobile": True}


@pytest.fixture
def opened(browser):
    pages = []

    def open_file(path, **options):
        pages.append(visit(browser, path.as_uri(), ready=None, **options))
        return pages[-1]

    yield open_file
    for page in pages:
        assert not page.problems and "Unexpected" not in page.inner_text("body")
        page.close()


def test_the_workbench_page(opened):
    page, state = opened(ROOT / "docs/workbench.html"), dsd.State()
    assert (
        se(page) == "44.30"
        and "cannot be edited" in page.inner_text("body")
        and "3.5598" not in page.inner_text("body")
    )
    assert all(map(in_view, page.locator(".dsd-chart, .dsd-thumb").all()))
    drag(page, slider(page, 0), 40, wait=False)
    press(page, "SE landscape")
    drag(page, page.locator(".dsd-point"), 0, -10, wait=False)
    state.alpha, state.beta, state.gamma = (value_of(slider(page, index)) for index in range(3))
    assert se(page) == number(state.se) and state.alpha[0] > 2.5 and state.beta[0] > 0
    button(page, "Hint").click()
    expect(page.locator(".dsd-hint")).to_contain_text("Raise α")
    press(page, "All units")
    page.locator(".dsd-tile").nth(4).click()
    expect(page.get_by_label("Unit", exact=True)).to_have_value("5")
    button(page, "Fit").click()
    for text in ("3.5598", "0.4129", "−1.953", "KKT conditions met"):
        expect(page.locator(".dsd-kkt-best")).to_contain_text(text, use_inner_text=True)
    button(page, "Move sliders to it").click()
    press(page, "KKT")
    expect(page.locator(".dsd-kkt-guess")).to_contain_text("KKT conditions met")


@pytest.mark.parametrize("name", ["workbench", "symmetry"])
def test_by_touch_on_a_phone(opened, name):
    page = opened(ROOT / f"docs/{name}.html", **PHONE)
    assert page.evaluate(SMALL_TARGETS) == page.evaluate(SPILLS) == []
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert in_view(page.locator(".dsd-quantiles, .dsd-prediction")) and in_view(slider(page, 2))
    touch_drag(page, slider(page, 1), 110)
    if name == "workbench":
        assert float(se(page)) > 100
    else:
        expect(page.locator(".dsd-sentence")).to_contain_text("flips the skew")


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
        for panel in ("parts", "error", "SE landscape", "KKT", "All units"):
            page.get_by_label("Show here").select_option(panel)
            page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
            assert not re.search("NaN|Infinity", page.inner_html("main")), panel
    assert page.locator(".dsd-tile-name").all_text_contents() == names and page.locator("img").count() == 0


def work_through(page, folder, name):
    """Fit opens only near the optimum. The answer goes back before it is pressed."""
    expect(page.locator(".dsd-task")).to_have_text("Get <b>close</b>.")
    for label in ("Fit", "Hint"):
        expect(button(page, label)).to_be_disabled()
    press(page, "SE landscape")
    assert page.locator(".dsd-edge").count() == 0 and not page.locator(".dsd-landscape").is_visible()
    while button(page, "Fit").is_disabled():
        assert value_of(slider(page, 0)) < float(slider(page, 0).get_attribute("aria-valuemax"))
        drag(page, slider(page, 0), 8, steps=1, wait=False)
    page.get_by_label("Your name").fill(name)
    with page.expect_download() as download:
        button(page, "Hand back").click()
    download.value.save_as(folder / download.value.suggested_filename)
    return se(page)


@pytest.mark.slow
def test_an_exercise_goes_out_and_comes_back(browser, opened, tmp_path, capsys):
    main(["exercises", str(tmp_path), "--count=1", "--lock-data", "--hold-fit=60", "--task=Get <b>close</b>."])
    page = opened(tmp_path / "01-student.html")
    shown = work_through(page, tmp_path / "back", "Ana Sá")
    button(page, "Fit").click()
    page.reload()
    assert se(page) == shown and page.get_by_label("Your name").input_value() == "Ana Sá"
    with page.expect_download() as download:
        button(page, "Hand back").click()
    download.value.save_as(tmp_path / "back/fitted")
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
    assert [mark["se_ratio"] for mark in marks] == approx([float(shown) / least] * 3, rel=1e-3)
