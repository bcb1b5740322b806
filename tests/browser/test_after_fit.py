"""Once Fit is pressed, all that is in sight agrees. Most of it is tried on a single-file page, which opens quickly."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.text import number
from dsdwidgets.widgets.files.single_file import workbench_page

from .driver import button, centre, choose, drag, press, reach, slider, value_of


@pytest.fixture
def page_of(opened, tmp_path):
    def open_page(table, **options):
        (tmp_path / "page.html").write_bytes(workbench_page(dsd.State(table).snapshot))
        return opened(tmp_path / "page.html", **options)

    return open_page


def points_of(mark):
    """The points of a mark's path, in pixels."""
    expect(mark).to_have_attribute("d", re.compile("^M"))
    return np.array(re.findall(r"(-?[\d.]+),(-?[\d.]+)", mark.get_attribute("d")), float)


def drawn_lines(page):
    lines = {name: page.locator(f".dsd-centres .dsd-pen-{name}") for name in ("guess", "best")}
    return [name for name, line in lines.items() if line.get_attribute("d")]


def assert_centres_show_the_errors_of(page, fit):
    """Each dot's height above the green line, read on the chart's own axis, is that unit's error of the centre."""
    chart = page.locator(".dsd-centres")
    ticks = chart.locator(".dsd-axes text[text-anchor=end]").evaluate_all(
        "ticks => ticks.map(tick => [tick.textContent.replace('−', '-'), tick.getAttribute('y')])"
    )
    per_pixel, _ = np.polyfit(*np.array(ticks, float).T[::-1], 1)
    dots = np.vstack([points_of(chart.locator(".dsd-lone")), points_of(chart.locator(".dsd-chosen-dot"))[:1]])
    line = np.polyfit(*points_of(chart.locator(".dsd-pen-best")).T, 1)
    gaps = per_pixel * (dots[:, 1] - np.polyval(line, dots[:, 0]))
    observed, predicted = fit.table[fit.response], fit.predict(fit.table)
    errors = [y.mean - prediction.mean for y, prediction in zip(observed, predicted, strict=True)]
    assert np.roll(gaps, 1) == approx(errors, abs=0.3 * abs(per_pixel))  # the first unit is the chosen one
    feet = points_of(chart.locator(".dsd-residuals"))[1::2]
    assert feet[:, 1] == approx(np.polyval(line, feet[:, 0]), abs=0.1)


def assert_plots_follow_fit_and_guess(page, fit):
    slope = page.locator(".dsd-widths .dsd-remark")
    start = [value_of(thumb) for thumb in page.locator(".dsd-thumb").all()]
    press(page, "Fit")
    assert [value_of(thumb) for thumb in page.locator(".dsd-thumb").all()] == start
    for k, name in enumerate(fit.predictors):
        choose(page, "Predictor on view", name)
        assert_centres_show_the_errors_of(page, fit)
        expect(slope).to_contain_text(number(fit.alpha[k] + fit.beta[k], 3))
        assert drawn_lines(page) == ["best"]
    expect(page.get_by_text("A width or lean dot only summarises one")).to_be_visible()
    drag(page, slider(page, 0), 20)
    assert drawn_lines(page) == ["guess"]
    expect(slope).to_contain_text(number(value_of(slider(page, 0)), 3))
    press(page, "Fit")
    assert_centres_show_the_errors_of(page, fit)
    press(page, "Move sliders to it")
    assert drawn_lines(page) == ["guess", "best"]


def test_the_pages_plots_describe_the_fit_until_the_guess_moves(page_of):
    table = dsd.datasets.four_predictors()
    assert_plots_follow_fit_and_guess(page_of(table), dsd.fit(table, "y"))


@pytest.mark.slow
def test_the_apps_plots_describe_the_fit_until_the_guess_moves(page):
    choose(page, "Data", "New York weather")
    assert_plots_follow_fit_and_guess(page, dsd.fit(dsd.datasets.weather(), "humid"))


def test_a_tick_stands_at_the_fits_value_and_a_loss_to_no_predictor_is_explained(page_of):
    table = dsd.datasets.unrelated()
    page, fit = page_of(table), dsd.fit(table, "y")
    button(page, "Fit").click()
    assert drawn_lines(page) == ["guess", "best"]  # one predictor, so they share their dots
    expect(page.locator(".dsd-why-it-loses")).to_be_visible()
    tick, thumb = page.locator(".dsd-best-mark").last, slider(page, 2)
    expect(tick).to_be_hidden()  # 38.09 is off the track
    reach(page.get_by_label("How γ follows")).select_option("stays")
    rail = thumb.locator("..").bounding_box()
    ends = [float(thumb.get_attribute(f"aria-value{end}")) for end in ("min", "max")]
    assert centre(tick)[0] == approx(np.interp(fit.gamma, ends, [rail["x"], rail["x"] + rail["width"]]), abs=1)


def test_no_arrow_in_sight_opposes_a_tick_or_a_gradient(page_of):
    page = page_of(dsd.datasets.weather())
    arrows = page.locator(".dsd-arrow")
    assert arrows.all_inner_texts() == ["←", "→", "→", "→", "→"]
    button(page, "Fit").click()
    expect(page.locator(".dsd-why-it-loses")).to_be_hidden()
    assert arrows.all_inner_texts() == ["←", "→", "→", "", "→"]  # β₂ is already on its tick, at 0
    expect(slider(page, 3)).to_have_attribute("data-lowers", "up")
    press(page, "KKT")
    gradients = page.locator(".dsd-kkt-guess td.dsd-gradient").all_inner_texts()
    assert gradients == ["−13531", "−2816", "−13047", "−7896", "−248.7"]
    assert arrows.all_inner_texts() == ["", "→", "→", "", "→"]
    assert not re.search("Raise|Lower", page.inner_text(".dsd-kkt-panel"))


def test_intervals_have_no_plot_of_leans_and_a_bounds_message_covers_no_chart(page_of):
    page = page_of(dsd.datasets.intervals(), width=1000, height=650)
    expect(page.locator(".dsd-leans")).to_be_hidden()
    expect(page.locator(".dsd-no-plot")).to_contain_text("Intervals have no lean")
    press(page, "Projector")
    drag(page, page.locator(".dsd-centres .dsd-tilt"), 0, -40)
    message = page.locator(".dsd-centres .dsd-stopped").bounding_box()
    above, below = (page.locator(name).bounding_box() for name in (".dsd-quantiles", ".dsd-centres"))
    assert message["y"] >= above["y"] + above["height"] - 1
    assert message["y"] + message["height"] <= below["y"] + 1


def test_a_plain_number_has_only_its_centres_line_which_tilts_freely(page_of, hematocrit):
    page = page_of(dsd.Table({"y": hematocrit["hematocrit"], "age": list(range(10))}))
    expect(page.locator(".dsd-no-plot")).to_contain_text("age is a plain number")
    assert "α + β" not in page.inner_text("main")
    drag(page, page.locator(".dsd-centres .dsd-tilt"), 0, 90)
    assert value_of(slider(page, 0)) == 0
    assert value_of(slider(page, 1)) > 0
    expect(page.locator(".dsd-centres .dsd-stopped")).to_be_hidden()
