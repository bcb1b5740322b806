"""How soon the first tab shows a curve. Each round has a new server and a browser with nothing cached."""

import statistics
import time

from tests.browser.serving import FIRST_CURVE, app, chromium, load, served, visit
from tests.support.samples import ROOT

from .report import within

BARE = f"import sys; sys.path.insert(0, {str(ROOT)!r})\nfrom tests.benchmarks import rivals\nrivals.bare_figure()"


def first_paint(server):
    """Seconds from asking for the page, and from the command. The browser starts once there is an address to open."""
    commanded = time.perf_counter()
    with server as address, chromium() as browser:
        page = visit(browser, "about:blank", ready=None)
        asked = time.perf_counter()
        load(page, address)
        page.wait_for_selector(FIRST_CURVE, state="attached", timeout=90_000)
        painted = time.perf_counter()
    return painted - asked, painted - commanded


def rows():
    rounds = [(*first_paint(app()), *first_paint(served(BARE))) for _ in range(6)][1:]
    ours, ours_in_all, bare, bare_in_all = map(statistics.median, zip(*rounds, strict=True))
    yield within("The first tab, from asking for the page to first paint", "a bare bqplot page", ours, bare, 0.75)
    yield within("The same, from typing the command", "a bare bqplot page", ours_in_all, bare_in_all, 1)
