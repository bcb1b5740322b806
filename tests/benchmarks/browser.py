"""Benchmarks in Chromium: from a real mouse move to the frame that shows its result."""

import statistics
import time
from contextlib import suppress
from itertools import chain

import psutil
from playwright.sync_api import TimeoutError as PageTimeout

from ..browser.driver import app, centre, chromium, press, served, settle, slider, visit
from ..samples import ROOT
from .report import duration, faster, figure, within

# Resolves, with the milliseconds since the next mouse move, once every selector's content has changed
# and a frame has been painted with it.
WATCH = """selectors => {
  const read = s => [...document.querySelectorAll(s)]
    .map(e => e.getAttribute('d') ?? (e.matches('img') ? e.complete && e.src : e.textContent))
    .filter(Boolean).join();
  const before = selectors.map(read);
  let start;
  addEventListener('mousemove', event => { start = event.timeStamp; }, {once: true, capture: true});
  window.painted = new Promise((done, failed) => {
    setTimeout(() => failed(new Error("no frame within 10 s")), 10000);
    const check = () => {
      if (!selectors.every((s, i) => read(s) && read(s) !== before[i])) return;
      observer.disconnect();
      document.removeEventListener('load', check, true);
      requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
    };
    const observer = new MutationObserver(check);
    observer.observe(document.body, {subtree: true, childList: true, attributeFilter: ['d', 'src']});
    document.addEventListener('load', check, true);
  });
}"""
WORKBENCH = [".dsd-quantiles .line", ".dsd-error-function .line", ".dsd-histogram .line", ".dsd-errors"]


def frame_seconds(page, selectors):
    """Each move of one drag to and fro, made when the one before has been painted."""
    page.bring_to_front()
    x, y = centre(slider(page, 0))
    page.mouse.move(x, y)
    page.mouse.down()
    times = []
    for step in range(1, 21):
        page.evaluate(WATCH, selectors)
        page.mouse.move(x + 2 * min(step, 20 - step), y)
        times.append(page.evaluate("painted") / 1000)
        page.wait_for_timeout(10 + 7 * step % 17)  # so that moves do not lock on to the frame clock
    page.mouse.up()
    settle(page)
    return times


def rival(name):
    return served(
        f"import sys; sys.path.insert(0, {str(ROOT)!r})\nfrom tests.benchmarks import rivals\nrivals.{name}()"
    )


def visit_output(browser, address):
    """Voilà now and then never finishes a cell that fills an Output widget, as `interactive` does."""
    for _ in range(3):
        with suppress(PageTimeout):
            return visit(browser, address, ready=".widget-output img")
    raise RuntimeError("The matplotlib page did not load.")


def rows():
    with chromium() as browser:
        start = time.perf_counter()
        with app() as address:
            page = visit(browser, address, ready=None)
            page.wait_for_selector(".dsd-quantiles path.line[d^='M']", state="attached", timeout=90_000)
            first_paint = time.perf_counter() - start
            settle(page, 1)
            press(page, "Fit")
            kernels = [each for each in psutil.Process().children(True) if "ipykernel_launcher" in each.cmdline()]
            memory = kernels[0].memory_info().rss
            page.get_by_label("keep γ at its best").click()
            settle(page)
            with rival("bare_figure") as bare_address, rival("matplotlib_panels") as plotted_address:
                contenders = [
                    (page, WORKBENCH),
                    (visit(browser, bare_address), [".line"]),
                    (visit_output(browser, plotted_address), [".widget-output img"]),
                ]
                # They take turns, to share the machine's noise. The first round warms up.
                rounds = [[frame_seconds(*each) for each in contenders] for _ in range(9)][1:]
    ours, bare, plotted = (statistics.median(chain(*drags)) for drags in zip(*rounds, strict=True))
    what = "Slider move to painted frame, whole workbench"
    yield faster(what, "`interactive` with matplotlib", ours, plotted, 4)
    yield within(what, "one bare bqplot figure", ours, bare, 1.5)
    yield figure("From the command to first paint", duration(first_paint))
    yield figure("One student's kernel, after a fit", f"{memory / 1e6:.0f} MB")
