"""The workbench under a real mouse and keyboard."""

import random
import re
import time
from io import BytesIO
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.cli.launch import write_notebook
from dsdwidgets.text import number
from dsdwidgets.widgets.charts.line_styles import GUESS, OBSERVED
from tests.support.samples import DATA

from .driver import (
    app,
    centre,
    choose,
    downloaded,
    drag,
    edges,
    editor,
    fill,
    in_view,
    jupyter,
    press,
    reach,
    run_all_cells,
    saved_state,
    se,
    settle,
    slider,
    tops,
    value_of,
    visit,
)


def test_drag_undo_fit(page):
    seen = [se(page)]
    for handle, dx, dy in (
        (edges(editor(page, 0)).nth(1), 40, 0),
        (tops(editor(page, 1)).nth(0), 0, -25),
        (slider(page, 0), 30, 0),
    ):
        drag(page, handle, dx, dy)
        seen.append(se(page))
    assert len(set(seen)) == 4
    press(page, "Undo")
    press(page, "Undo")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    press(page, "Fit")
    page.get_by_text("How it was solved").click()
    for text in ("3.5598", "0.4129", "−1.953", "KKT conditions met", "cvxopt: optimal", "duality gap"):
        expect(page.locator(".dsd-kkt-best")).to_contain_text(text, use_inner_text=True)
    expect(page.locator(".dsd-fit-scores")).to_contain_text(re.compile("Ω = 0.963.*Ω = 0.326"))
    press(page, "KKT")
    expect(page.locator(".dsd-kkt-guess")).to_contain_text("not met")
    press(page, "Move sliders to it")
    page.mouse.click(*centre(slider(page, 0)))  # a click is no move
    expect(page.locator(".dsd-kkt-guess")).to_contain_text("KKT conditions met")

    press(page, "Redo")
    expect(page.locator(".dsd-controls")).to_contain_text("The data have changed", use_inner_text=True)
    reach(page.get_by_label("Fit again after each edit")).click()
    drag(page, edges(editor(page, 1)).nth(2), -30)
    state = saved_state(page)
    assert not state.fit_is_stale
    assert f"{state.fit.alpha[0]:.4f}" in page.inner_text(".dsd-controls .dsd-kkt")
    assert se(page) == number(state.se)


def assert_handles_match(chart, histogram):
    """To within a pixel or two; and each announces its own value."""
    x, y = np.array([centre(each) for each in edges(chart).all()]).T
    assert x == approx(np.interp(histogram.edges, histogram.edges[[0, -1]], x[[0, -1]]), abs=1.5)
    assert [value_of(each) for each in edges(chart).all()] == histogram.edges.tolist()
    widths = np.diff(histogram.edges)
    densities = histogram.weights[widths > 0] / widths[widths > 0]
    across, up = np.array([centre(each) for each in tops(chart).all()]).T
    heights = (y[0] - up)[widths > 0]
    assert across == approx((x[:-1] + x[1:]) / 2, abs=1.5)
    assert heights == approx(densities * heights.max() / densities.max(), abs=1.5)


@pytest.mark.slow
def test_after_random_drags_each_handle_matches_the_data(page):
    choose(page, "Data", "Skewed (generated)")
    chart, chance = editor(page, 0), random.Random(1)
    for step in range(12):
        if step % 2:
            handle, dx, dy = tops(chart), chance.randint(-60, 60), chance.choice([-190, -20, 15, 300])
        else:
            handle, dx, dy = edges(chart), chance.choice([-90, -15, 120, 700]), chance.randint(-99, 99)
        drag(page, handle.nth(chance.randrange(5)), dx, dy, 30)
        if step % 4 == 3:
            assert_handles_match(chart, saved_state(page).table["1", "x"])
    assert saved_state(page).table != dsd.datasets.skewed()


@pytest.mark.slow
def test_editing_by_keyboard_and_a_hundred_bins(page):
    alpha, box = page.get_by_role("slider", name="α", exact=True), page.get_by_label("Type a value for α")
    assert value_of(alpha) == 2
    alpha.press("ArrowRight")
    assert float(box.input_value()) == value_of(alpha) == 2.03
    for text, why in (("-1", "0 or more"), ("abc", "not a number"), ("1 2", "not a number")):
        fill(page, box, text)
        expect(page.locator(".dsd-notice")).to_contain_text(why)
        assert box.input_value() == text
        assert value_of(alpha) == 2.03
    fill(page, box, "250,5")
    edges(editor(page, 0)).first.focus()
    for key in ("Tab", "ArrowRight", "ArrowRight", "Tab", "Tab", "ArrowUp"):
        page.keyboard.press(key)
    expect(page.get_by_role("slider", name="Weight of bin 1 of hemoglobin")).to_be_focused()
    state = saved_state(page)
    edited = state.table["1", "hemoglobin"]
    assert state.alpha == [250.5]
    assert 12.2 < edited.edges[1] < 12.25
    assert 0.4 < edited.weights[0] < 0.43

    press(page, "Bins")
    fill(page, page.locator(".dsd-bin input").nth(1), "99")
    expect(page.locator(".dsd-notice")).to_contain_text("cannot pass its neighbour")
    page.get_by_label("Edges").fill(" ".join(str(10 + i / 25) for i in range(101)))
    page.get_by_label("Weights").fill("")
    press(page, "Apply")
    chart = editor(page, 0)
    expect(edges(chart)).to_have_count(101)
    drag(page, tops(chart).nth(50), 0, 40)
    page.mouse.click(*centre(tops(chart).nth(20)))
    press(page, "Zoom")
    assert edges(chart).count() == 12
    drag(page, edges(chart).nth(3), 4)
    edited = saved_state(page).table["1", "hemoglobin"]
    assert edited.weights.argmin() == 50
    assert np.flatnonzero(edited.edges != 10 + np.arange(101) / 25).tolist() == [18]
    press(page, "Show all")
    expect(edges(chart)).to_have_count(101)


@pytest.mark.slow
def test_clicks_choose_bins_and_units_and_the_landscape_drags(page):
    x, y = centre(tops(editor(page, 0)).nth(1))
    assert not page.get_by_role("button", name="Split").count()
    page.mouse.click(x + 25, y + 40)
    press(page, "Split")
    assert saved_state(page).table["1", "hemoglobin"].edges.tolist() == approx([11.54, 12.19, 12.495, 12.8])
    press(page, "All units")
    shares = [float(text.strip("↑↓ %")) for text in page.locator(".dsd-tile-share").all_inner_texts()]
    assert len(shares) == 10
    assert sum(shares) == approx(100, abs=3)
    page.locator(".dsd-tile").nth(6).click()
    expect(page.get_by_label("Unit", exact=True)).to_have_value("7")
    press(page, "Scatter")
    chart = page.locator(".dsd-scatter-observed .bqplot")
    chart.scroll_into_view_if_needed()
    box = chart.bounding_box()
    page.mouse.click(box["x"] + 0.2 * box["width"], box["y"] + 0.74 * box["height"])
    expect(page.get_by_label("Unit", exact=True)).to_have_value("9")
    press(page, "SE landscape")
    point = page.locator(".dsd-landscape .dsd-point")
    drag(page, point, 70, -40)
    state = saved_state(page)
    assert state.alpha[0] > 2.5
    assert state.beta[0] > 0.5
    assert not state.auto_gamma  # the drag leaves that choice as it was
    expect(page.locator(".dsd-landscape .dsd-remark")).to_contain_text(se(page))
    drag(page, point, 0, 110)
    assert saved_state(page).beta == [0]
    reach(page.get_by_label("How γ follows")).select_option("best")
    drag(page, slider(page, 2), 20)  # γ can be grabbed even while it is kept at its best
    expect(page.get_by_label("How γ follows")).to_have_value("follows")


@pytest.mark.slow
def test_a_bar_and_its_piece_highlight_each_other_and_the_terms_show(page):
    lit, bars = page.locator(".dsd-quantiles .dsd-lit"), page.locator(".dsd-lit-bar").locator("visible=true")
    x, y = centre(tops(editor(page, 1)).nth(1))
    page.mouse.move(x, y + 20)
    band, plot = lit.locator("rect").bounding_box(), lit.bounding_box()
    assert ((band["x"] - plot["x"]) / plot["width"], band["width"] / plot["width"]) == approx((0.6, 0.4), abs=0.01)
    page.mouse.move(plot["x"] + 0.5 * plot["width"], plot["y"] + 0.8 * plot["height"])
    expect(bars).to_have_count(2)
    for bar, top in zip(bars.all(), (tops(editor(page, 0)).nth(1), tops(editor(page, 1)).nth(0)), strict=True):
        assert centre(bar)[0] == approx(centre(top)[0], abs=1.5)
    page.mouse.move(0, 0)
    expect(bars).to_have_count(0)
    curves = page.locator(".dsd-quantiles .dsd-drawing path[d^='M']")
    before = curves.count()
    reach(page.get_by_label("two terms")).click()
    expect(curves).to_have_count(before + 2)
    press(page, "Fit")
    reach(page.get_by_label("prediction band")).click()
    expect(curves).to_have_count(before + 4)
    expect(page.locator(".dsd-quantiles .dsd-legend")).to_contain_text("90% prediction band")


@pytest.mark.slow
def test_upload_paste_and_limits(page, tmp_path):
    press(page, "Open data")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(200_000_001)
    chooser, before = page.locator("input[type=file]"), se(page)
    chooser.set_input_files(tmp_path / "huge.csv")
    expect(page.locator(".dsd-panels .dsd-error")).to_contain_text("huge.csv is over the limit of 200 MB")
    # Larger than a websocket message may be.
    (tmp_path / "large.csv").write_text(
        "unit,yMin,yMax,xMin,xMax\n" + "".join(f"u{i},{i},{i + 2},1,{i + 3}{' ' * 6000}\n" for i in range(2000))
    )
    chooser.set_input_files(tmp_path / "large.csv")
    expect(page.locator(".dsd-panels")).to_contain_text("2,000 units × 2 variables", timeout=60_000)
    assert se(page) == before
    page.locator("textarea").fill("unit\ty\t<i>x</i>\n<b>$a$</b>\t[1,2]\t[2,4]\nb\t[2,5]\t[3,9]")
    expect(page.locator(".dsd-panels")).to_contain_text("<b>$a$</b>")
    press(page, "Open")
    expect(editor(page, 0).locator(".dsd-heading")).to_contain_text("X: <i>x</i>unit <b>$a$</b>")
    assert saved_state(page).table.units == ("<b>$a$</b>", "b")
    press(page, "Open data")
    chooser.set_input_files(DATA / "saved/state-v1.json")
    expect(page.locator(".dsd-panels")).to_contain_text("Saved work")
    press(page, "Open")
    press(page, "Predict")
    expect(page.locator(".dsd-predictions td").first).to_have_text("3")
    assert_figure_saves(page)


def assert_figure_saves(page):
    chart, unit = page.locator(".dsd-quantiles").first, page.get_by_label("Unit", exact=True).first.input_value()

    def saved(kind):
        file = downloaded(page, lambda: press(page, f"Save as {kind}", chart))
        assert file.suggested_filename == f"quantiles-unit-{unit}.{kind.lower()}"
        return file.path().read_bytes()

    def words_in(svg):
        return {text.strip() for text in ElementTree.fromstring(svg).itertext()}

    svg, guess_colour = saved("SVG"), f"rgb{tuple(bytes.fromhex(GUESS.colour[1:]))}".encode()
    assert {"Quantile functions", f"unit {unit}", "observed", "guess", "cumulative weight t"} <= words_in(svg)
    assert b"var(" not in svg
    assert b"calc(" not in svg
    assert guess_colour in svg
    reach(chart.get_by_label("with the guess")).click()
    svg = saved("SVG")
    assert "guess" not in words_in(svg)
    assert guess_colour not in svg
    pixels = np.round(255 * imread(BytesIO(saved("PNG")))[..., :3])
    below_legend = pixels[len(pixels) // 4 :]
    assert (below_legend == list(bytes.fromhex(OBSERVED.colour[1:]))).all(-1).sum() > 1000


@pytest.mark.slow
def test_files_on_the_command_line(browser):
    with app(DATA / "saved/state-v1.json") as address:
        expect(visit(browser, address).get_by_label("Type a value for α")).to_have_value("3.0000")
    with app(DATA / "forms/records.csv") as address:
        page = visit(browser, address)
        press(page, "Open")
        expect(page.get_by_label("Response").first).to_have_value("income")


@pytest.mark.parametrize(("module", "path"), [("jupyterlab", "lab/tree"), ("notebook", "notebooks")])
@pytest.mark.slow
def test_two_workbenches_in_a_notebook(browser, tmp_path, module, path):
    code = "import dsdwidgets as dsd\nbench = dsd.Workbench(tab=None)\ndisplay(bench, dsd.Workbench(tab=None))\n"
    code += "for step in range(2501):\n    bench.state.unit, bench.state.gamma = step % 10 + 1, step * 14 / 2500"
    write_notebook(tmp_path / "two.ipynb", code)
    with jupyter(module, tmp_path) as address:
        page = visit(browser, f"{address}{path}/two.ipynb", 1500, 2000, ready=None)
        run_all_cells(page)
        expect(page.locator(".dsd-histogram .dsd-handle")).to_have_count(20, timeout=60_000)
        settle(page)
        seen = [se(page)]
        assert seen == ["44.30"]
        assert "IOPub" not in page.inner_text("body")
        for handle in (edges(editor(page, 0)).nth(1), slider(page, 1)):
            drag(page, handle, 30)
            seen.append(se(page))
        slider(page, 1).press("ArrowUp")
        seen.append(se(page))
        press(page, "Undo")
        press(page, "Fit")
        expect(page.locator(".dsd-kkt-best").first).to_contain_text("3.5598")
        assert len(set(seen)) == 4
        assert page.locator(".dsd-of-guess .dsd-se").last.inner_text() == seen[0]
        # Notebook 7's own script raises this. None of ours reads a `schema`.
        page.problems = [each for each in page.problems if not each.endswith("(reading 'schema')")]
        assert_figure_saves(page)
        pane, window = page.locator(".jp-NotebookPanel").bounding_box(), page.viewport_size
        size = {"width": 1000, "height": 650}
        page.set_viewport_size({side: round(window[side] + size[side] - pane[side]) for side in size})
        page.locator(".dsd-bench").first.evaluate("bench => bench.scrollIntoView()")
        settle(page)
        assert in_view(page.locator(".dsd-bench").first)
        assert in_view(page.locator(".dsd-kkt summary").first)
        page.close()


@pytest.mark.slow
def test_a_page_left_idle_outlives_two_keep_alive_pings(idle_page):
    # The connection must NOT drop as time passes, so there is no condition to wait for.
    idle_page.wait_for_timeout(1000 * max(0, idle_page.since + 65 - time.monotonic()))
    press(idle_page, "Fit")
    expect(idle_page.locator(".dsd-kkt-best")).to_contain_text("3.5598")
