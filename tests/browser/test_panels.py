"""The panels of the lower row: that they can be read, that they answer, and that what is saved of them is whole."""

import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

import dsdwidgets as dsd
from dsdwidgets.cli import main
from dsdwidgets.widgets.files.single_file import workbench_page

from .driver import app, button, choose, downloaded, drag, fill, in_view, press, se, settle, slider, visit

SIDEWAYS = """(part) => [part, ...part.querySelectorAll("*")]
    .filter((e) => e.checkVisibility() && e.querySelector("table") && e.scrollWidth > e.clientWidth + 1).length"""


def districts():
    """Six predictors, large numbers, and 30 names that differ only in their last word."""
    random = np.random.default_rng(1)
    centres = 5000 + 1000 * random.normal(size=(6, 30))

    def histograms(centres, spread):
        return [dsd.Histogram(each + spread * np.sort(random.normal(size=6))) for each in centres]

    names = ["household income", "years of schooling", "commute minutes", "rent per month", "age", "hours worked"]
    columns = {name: histograms(each, 500) for name, each in zip(names, centres, strict=True)}
    units = [f"Metropolitan statistical area number {number}" for number in range(101, 131)]
    return dsd.Table({"spending": histograms(6 * centres[0] - 2 * centres[1], 4000), **columns}, units)


@pytest.fixture
def single_file(browser, tmp_path):
    pages = []

    def open_page(state, **options):
        (tmp_path / "page.html").write_bytes(workbench_page(state.snapshot))
        pages.append(visit(browser, (tmp_path / "page.html").as_uri(), **options))
        return pages[-1]

    yield open_page
    for page in pages:
        page.close()


@pytest.mark.parametrize("name", ["hematocrit", "weather", "four_predictors"])
@pytest.mark.slow
def test_the_kkt_panel_in_a_small_window_with_the_projector(single_file, name):
    state = dsd.State(getattr(dsd.datasets, name)())
    page = single_file(state, width=1000, height=650)
    press(page, "Projector")
    press(page, "KKT")
    for _ in ("before Fit", "after it"):
        rows = page.locator(".dsd-kkt-guess tbody tr").all()
        assert [row.inner_text().split()[0] for row in rows] == [row.parameter for row in state.kkt.rows]
        assert ["✗" in row.inner_text() for row in rows] == [not row.satisfied for row in state.kkt.rows]
        assert page.locator(".dsd-kkt-guess th:visible").count() == 5
        assert page.locator(".dsd-lower").evaluate(SIDEWAYS) == 0
        areas = page.locator(".dsd-upper .dsd-area:visible").all()
        assert [area.bounding_box()["height"] > 50 for area in areas] == [True] * 3
        panel = page.locator(".dsd-kkt-panel").bounding_box()
        assert panel["y"] + panel["height"] > 650 - 30
        press(page, "Fit")


@pytest.mark.slow
def test_a_bound_that_blocks_a_drag_straight_after_fit_says_so(single_file):
    state = dsd.State(dsd.datasets.hematocrit(), "hemoglobin")
    state.move_to_fit()
    page = single_file(state)
    drag(page, page.locator(".dsd-centres .dsd-tilt"), 0, -30)
    expect(page.locator(".dsd-stopped:visible")).to_contain_text("β is at 0")
    press(page, "Fit")
    expect(page.locator(".dsd-stopped:visible")).to_have_count(0)


@pytest.mark.slow
def test_the_tracks_shrink_again(single_file):
    page = single_file(dsd.State())
    usual = slider(page, 1).get_attribute("aria-valuemax")
    for value, is_usual in (("1000", False), ("3", True)):
        fill(page, page.get_by_label("Type a value for α"), value)
        assert (slider(page, 1).get_attribute("aria-valuemax") == usual) == is_usual


@pytest.mark.slow
def test_long_names_differ_and_a_saved_figure_holds_its_whole_heading(single_file):
    page = single_file(dsd.State(districts()), width=1000, height=650)
    press(page, "Projector")
    press(page, "All units")
    for names in (page.locator(".dsd-tile-name"), page.get_by_label("Unit", exact=True).locator("option")):
        assert [text[-3:] for text in names.all_text_contents()] == list(map(str, range(101, 131)))
    assert page.locator(".dsd-tile-name").evaluate_all("all => all.every((e) => e.scrollWidth <= e.clientWidth)")

    svg = downloaded(page, lambda: press(page, "Save as SVG", page.locator(".dsd-quantiles"))).path().read_text("utf-8")
    assert "area number 101" in " ".join(ElementTree.fromstring(svg).itertext())
    page.set_content(svg)
    outside = """() => {
        const frame = document.querySelector("svg").getBoundingClientRect();
        const isInside = ({ left, right, top, bottom }) =>
            left >= frame.left && right <= frame.right && top >= frame.top && bottom <= frame.bottom;
        const texts = [...document.querySelectorAll("text")].filter((text) => text.textContent);
        return texts.filter((text) => !isInside(text.getBoundingClientRect())).map((text) => text.textContent);
    }"""
    assert page.evaluate(outside) == []


@pytest.mark.slow
def test_the_best_guess_that_is_handed_back_is_the_best_of_all_tabs(browser, tmp_path):
    main(["exercises", str(tmp_path), "--count=1", "--seed=0"])
    context = browser.new_context()
    older, newer = (context.new_page() for _ in range(2))
    for tab in (older, newer):
        tab.goto((tmp_path / "01-student.html").as_uri())
    first = se(older)
    box = newer.get_by_label("Type a value for α")
    box.fill(str(dsd.State.load(tmp_path / "01-student.json").solve().alpha[0]))
    box.press("Enter")
    assert float(se(newer)) < float(first)
    expect(older.locator(".dsd-best-so-far")).to_contain_text(se(newer))
    assert se(older) == first
    best = [
        json.loads(downloaded(tab, button(tab, "Hand back").click).path().read_text("utf-8"))["exercise"]["best"]
        for tab in (older, newer)
    ]
    assert best[0] == best[1]
    assert best[0][0] == float(slider(newer, 0).get_attribute("aria-valuenow"))
    context.close()


@pytest.mark.slow
def test_bins_takes_enter_and_drops_a_refusal_once_it_is_corrected(page):
    press(page, "Bins")
    weights, notice = page.get_by_label("Weights", exact=True), page.locator(".dsd-notice")
    fill(page, weights, "1 2 3")
    expect(notice).to_contain_text("weights")
    fill(page, weights, "0.7011 0.2989")
    expect(notice).to_have_text("")
    fill(page, page.get_by_label("weight of bin 2", exact=True), "0.3989")
    assert weights.input_value() == "0.6011 0.3989"
    choose(page, "Variable", "hematocrit")
    assert page.get_by_label("Edges", exact=True).input_value() == "33.29 37.52 39.61"


@pytest.mark.slow
def test_with_six_predictors_no_column_is_out_of_sight(browser, tmp_path):
    state = dsd.State(districts())
    state.add_unit("far outside", {name: dsd.Histogram([20_000, 21_000]) for name in state.predictors})
    state.solve()
    state.save(tmp_path / "work.json")
    with app(tmp_path / "work.json") as address:
        page = visit(browser, address, 1280, 720)
        press(page, "Predict")
        assert page.locator(".dsd-panels").evaluate(SIDEWAYS) == 0
        assert in_view(page.locator(".dsd-predictions .dsd-bad", has_text=re.compile("outside the fitted range")))
        press(page, "How sure?")
        settle(page)
        assert page.locator(".dsd-questions").evaluate(SIDEWAYS) == 0
        assert [*map(in_view, page.locator(".dsd-interval").all())] == [True] * 12
        page.close()
