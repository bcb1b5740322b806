import os

import pytest

import dsdwidgets as dsd
from tests.support.samples import ROOT

from .driver import app, wait_until
from .firefox import find_firefox, firefox


@pytest.mark.slow
def test_drag_fit_download_and_reload_in_firefox(tmp_path):
    if find_firefox() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No Firefox was found.")

    def downloaded(pattern):
        wait_until(lambda: not list(tmp_path.glob("*.part")) and any(f.stat().st_size for f in tmp_path.glob(pattern)))
        return next(tmp_path.glob(pattern))

    def drag_changes_se(selector, dx):
        before = tab.text(".dsd-se")
        tab.drag(selector, dx)
        wait_until(lambda: tab.text(".dsd-se") != before)

    with app() as address, firefox(tmp_path) as tab:
        tab.visit(address)
        dashed = '.dsd-quantiles .dsd-drawing .dsd-pen-guess[d^="M"]'
        assert tab.ask(dashed, "getComputedStyle(element).strokeDasharray") == "5px, 6px"
        drag_changes_se(".dsd-edge", -20)
        drag_changes_se(".dsd-thumb", 30)
        alpha = float(tab.ask(".dsd-thumb", "element.getAttribute('aria-valuenow')"))
        tab.click("button", "Fit")
        wait_until(lambda: "Ω = " in tab.evaluate("document.body.innerText"))

        shown = tab.text(".dsd-se")
        tab.reload()
        wait_until(lambda: tab.text(".dsd-se") == shown)

        tab.click(".dsd-quantiles .dsd-figure-menu > button")
        tab.click(".dsd-quantiles .dsd-pop-up button", "Save as PNG")
        assert downloaded("*.png").read_bytes().startswith(b"\x89PNG")
        tab.click("button", "Save")
        tab.click("a.dsd-download")
        work = dsd.State.load(downloaded("*.json"))
        assert work.alpha == pytest.approx([alpha])
        assert alpha > 2
        assert work.se == pytest.approx(float(shown), rel=1e-3)
        assert work.table != dsd.datasets.hematocrit()
        assert work.fit is not None
        assert not work.fit_is_stale

        tab.visit((ROOT / "docs/workbench.html").as_uri())
        drag_changes_se(".dsd-thumb", 30)
        assert "3.5598" not in tab.evaluate("document.body.innerText")
        tab.click("button", "Fit")
        wait_until(lambda: "3.5598" in tab.evaluate("document.body.innerText"))
        assert not tab.problems
