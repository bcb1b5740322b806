"""The app's page as it starts: its theme, and a kernel that fails it."""

import subprocess

import psutil
import pytest
from playwright.sync_api import expect

from tests.support.processes import COMMAND, address_of, running

from .serving import FIRST_CURVE, visit

pytestmark = pytest.mark.slow


def is_dark(page):
    """Jupyter's colours and the mark that our own style sheets read must agree."""
    paper = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert page.get_attribute("body", "data-jp-theme-light") == str(paper == "rgb(255, 255, 255)").lower()
    return paper != "rgb(255, 255, 255)"


def test_a_killed_first_kernel_the_systems_theme_and_a_kernel_that_hangs(browser):
    with running([*COMMAND, "--no-browser", "--no-keep", "--port", "0"], stdout=subprocess.PIPE) as server:
        address, kernels = address_of(server), psutil.Process(server.pid).children
        kernels()[0].kill()
        page = visit(browser, address, color_scheme="dark")
        assert is_dark(page)
        page.emulate_media(color_scheme="light")
        expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "true")
        assert not is_dark(page)

        [kernel] = kernels()
        kernel.suspend()
        try:
            page.clock.install()
            with page.expect_websocket(lambda socket: "/tab/" in socket.url):
                page.reload()
            page.clock.run_for(31_000)
            expect(page.get_by_role("dialog")).to_contain_text("not answering")
            expect(page.get_by_role("dialog")).to_be_visible()
            expect(page.get_by_role("dialog")).not_to_contain_text("not being kept")  # which a blank page cannot know
        finally:
            kernel.resume()
        expect(page.locator(FIRST_CURVE).first).to_be_attached(timeout=60_000)
        expect(page.get_by_role("dialog")).to_be_hidden()
        page.close()
