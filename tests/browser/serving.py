"""Starting servers and Chromium, and loading pages. The screenshots and benchmarks use it too."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import urllib.request
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from dsdwidgets.cli.launch import write_notebook
from tests.support.processes import COMMAND, address_of, running, wait_until

expect.set_options(timeout=20_000)
VISITED = []  # the pages whose `problems` conftest.py has yet to check
FIRST_CURVE = ".dsd-quantiles path[d^='M'], .bqplot path.line[d^='M']"
_PROGRESS_BAR = ".dsd-working .widget-hprogress:visible"
_DRAWN_BY_KERNEL = ".dsd :is(.bqplot, .widget-html-content > *):visible"
# The longest that kit/outbox.js puts off a message, and that a view in the kernel puts off a redraw (its `_pace`).
_MESSAGE_DELAY_MS, _REDRAW_DELAY_MS = 80, 200
_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_PLACES = (
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
)


def find_browser():
    candidates = (os.environ.get("DSDWIDGETS_BROWSER"), *_NAMES, *_PLACES)
    return next(filter(None, map(shutil.which, filter(None, candidates))), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=find_browser(), args=flags)
        yield browser
        browser.close()


@contextmanager
def app(*arguments):
    """The address of the `dsdwidgets` command, started away from the checkout."""
    command = [*COMMAND, *map(str, arguments), "--no-browser", "--no-keep", "--port", "0"]
    with tempfile.TemporaryDirectory() as folder, running(command, stdout=subprocess.PIPE, cwd=folder) as process:
        yield address_of(process)


@contextmanager
def served(code):
    """The address of one cell's output, served as the app is."""
    with tempfile.TemporaryDirectory() as folder:
        notebook = write_notebook(Path(folder) / "cell.ipynb", f"import dsdwidgets as dsd\n{code}")
        start = f"import dsdwidgets.cli.server as s; s.serve(s.Path({str(notebook)!r}), 0, browser=False, dark=False)"
        with running([sys.executable, "-c", start], stdout=subprocess.PIPE, cwd=folder) as process:
            yield address_of(process)


@contextmanager
def jupyter(module, folder):
    """The address of JupyterLab ("jupyterlab") or Notebook 7 ("notebook"), with settings of its own."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    application = "LabApp" if module == "jupyterlab" else "JupyterNotebookApp"
    flags = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}", "--IdentityProvider.token="),
        *(f"--{application}.expose_app_in_browser=True", "--LabApp.news_url=None", "--log-level=ERROR"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with tempfile.TemporaryDirectory() as home:
        places = dict.fromkeys(("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"), home)
        with running([sys.executable, "-m", module, *flags], cwd=folder, env=os.environ | places):
            address = f"http://127.0.0.1:{port}/"
            wait_until(lambda: _answers(address + "api"), 60)
            yield address


def _answers(address):
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address, timeout=5):
            return True
    except OSError:
        return False


def run_all_cells(page):
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'", timeout=90_000
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => 0)")


def visit(browser, address, width=1366, height=768, ready=FIRST_CURVE, **options):
    """A page whose `problems` lists script errors, errors in the console, and requests that left this machine."""
    page = browser.new_page(viewport={"width": width, "height": height}, **options)
    page.problems, page.loading = [], set()
    VISITED.append(page)
    page.add_init_script(path=Path(__file__).with_name("settling.js"))
    page.on("pageerror", lambda error: page.problems.append(str(error)))
    page.on("console", lambda message: _is_error(message) and page.problems.append(message.text))
    page.route(
        re.compile(r"^https?://(?!127\.0\.0\.1)"),
        lambda route: (page.problems.append(route.request.url), route.abort()),
    )
    page.on("request", lambda request: request.resource_type == "script" and page.loading.add(request))
    for ending in ("requestfinished", "requestfailed"):
        page.on(ending, lambda request: page.loading.discard(request))
    page.on("domcontentloaded", lambda _: page.loading.clear())  # a reload abandons requests without ending them
    load(page, address)
    if ready:
        page.wait_for_selector(ready, state="attached", timeout=90_000)
        settle(page)
    return page


def _is_error(message):
    # Voilà's own page asks for two Font Awesome files that it does not have.
    is_missing_font = re.search(r"\.(woff2?|ttf)\b", message.location.get("url", ""))
    # The browser itself logs each attempt to reach a server that the test has stopped.
    is_disconnected = re.match(r"WebSocket connection to |Failed to load resource: net::ERR_CONNECTION_", message.text)
    return message.type == "error" and not is_missing_font and not is_disconnected


def load(page, address):
    page.goto(address, timeout=90_000)


def settle(page):
    """Wait until the kernel has answered every request, and the page has painted the result.

    That includes redraws that were put off, work in the background, and scripts that a new view has to load.
    """

    def is_settled():
        delay = _REDRAW_DELAY_MS if page.locator(_DRAWN_BY_KERNEL).count() else _MESSAGE_DELAY_MS
        has_changed = page.evaluate("delay => roundWithKernel(delay)", delay)
        return not (has_changed or page.loading or page.locator(_PROGRESS_BAR).count())

    wait_until(is_settled, 90, pause=lambda _: None)
