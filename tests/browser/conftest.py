import os
import time

import pytest

from . import serving


@pytest.fixture(scope="package")
def browser():
    """Closed after this folder's tests: while open, Playwright's event loop looks like a kernel's to the views."""
    if serving.find_browser() is None:
        reason = "No Chromium or Chrome was found. Install one, or set DSDWIDGETS_BROWSER to its path."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with serving.chromium() as opened:
        yield opened


@pytest.fixture(scope="package")
def address(browser):
    with serving.app() as served:
        yield served


@pytest.fixture(scope="package")
def idle_page(browser, address):
    """Opened before the first test's page and left alone, so that waiting on it costs no time."""
    opened = serving.visit(browser, address)
    opened.since = time.monotonic()
    return opened


@pytest.fixture(autouse=True)
def no_problems_on_any_page():
    """A script's error, an error in the console, or a request that leaves the machine fails the test."""
    yield
    problems = [problem for page in serving.VISITED for problem in page.problems]
    serving.VISITED.clear()
    assert not problems


@pytest.fixture
def page(browser, address, idle_page):
    opened = serving.visit(browser, address)
    yield opened
    assert "Unexpected" not in opened.inner_text("body")
    opened.close(run_before_unload=True)


@pytest.fixture
def opened(browser):
    pages = []

    def open_file(path, **options):
        pages.append(serving.visit(browser, path.as_uri(), ready=None, **options))
        return pages[-1]

    yield open_file
    for page in pages:
        assert not page.problems
        assert "Unexpected" not in page.inner_text("body")
        page.close()
