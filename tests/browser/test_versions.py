"""The whole app on whatever versions are installed. .ci/run runs this with Colab's pins too."""

import ipywidgets
import pytest
from playwright.sync_api import expect

from dsdwidgets.widgets.catalogue import VIEWS
from tests.support.samples import DATA

from .driver import drag, edges, editor, press, saved_state, se, settle, slider, value_of, visit, wait_until


@pytest.mark.slow
def test_drag_fit_open_and_every_page(browser, address):
    page = visit(browser, address)
    guess = page.locator(".dsd-quantiles .dsd-drawing .dsd-pen-guess").first
    for handle, distance in ((edges(editor(page, 0)).first, -20), (slider(page, 0), 30)):
        se_before, curve_before = se(page), guess.get_attribute("d")
        drag(page, handle, distance)
        assert se(page) != se_before
        assert guess.get_attribute("d") != curve_before
    press(page, "Fit")
    expect(page.locator("body")).to_contain_text("Ω = ")
    work = saved_state(page)
    assert work.alpha == pytest.approx([value_of(slider(page, 0))])
    assert work.fit.kkt.satisfied
    assert work.se == pytest.approx(float(se(page)), rel=1e-3)
    assert not work.fit_is_stale

    press(page, "Open data")
    page.locator("input[type=file]").set_input_files(DATA / "forms/long.csv")
    settle(page)
    press(page, "Open")
    wait_until(lambda: "income" in editor(page, 0).inner_text() + editor(page, 1).inner_text())
    press(page, "Undo")

    for name in [entry.tab for entry in VIEWS if entry.tab] + [entry.page[-1] for entry in VIEWS if entry.page]:
        press(page, name)
        assert "Unexpected" not in page.inner_text("body"), name
        assert "javascript error" not in page.inner_text("body"), name
    if ipywidgets.__version__.startswith("7."):  # it hands each label to MathJax 2, which Voilà no longer has
        page.problems = [problem for problem in page.problems if "'Queue'" not in problem]
    assert not page.problems
    page.close()
