"""Benchmarks in Chromium: from a real mouse move to the frame that shows its result."""

import statistics
import tempfile
import time
from itertools import chain
from pathlib import Path

import numpy as np
import psutil

import dsdwidgets as dsd
from dsdwidgets.widgets.files.single_file import workbench_page
from dsdwidgets.widgets.notebook.suspending import open_widgets
from tests.browser.driver import app, button, centre, chromium, drag, load, press, served, settle, visit
from tests.browser.serving import FIRST_CURVE
from tests.support.samples import ROOT

from .report import duration, faster, figure, within

# Resolves, with the milliseconds since the next mouse move, once every selector's content has changed
# and a frame has been painted with it.
WATCH = """selectors => {
  const read = s => [...document.querySelectorAll(s)]
    .map(e => e.getAttribute('d') ?? (e.matches('img') ? e.complete && e.src : e.textContent))
    .filter(Boolean).join();
  const before = selectors.map(read);
  let start;
  addEventListener('pointermove', event => { start = event.timeStamp; }, {once: true, capture: true});
  window.painted = new Promise((done, failed) => {
    setTimeout(() => failed(new Error("no frame within 10 s")), 10000);
    const check = () => {
      if (!selectors.every((s, i) => read(s) && read(s) !== before[i])) return;
      observer.disconnect();
      document.removeEventListener('load', check, true);
      // This is told in the frame that shows the change, just before it is painted. An animation frame that was
      // asked for during another would be a frame late.
      const beforePaint = new ResizeObserver(() => {
        beforePaint.disconnect();
        setTimeout(() => done(performance.now() - start));
      });
      beforePaint.observe(document.documentElement);
    };
    const observer = new MutationObserver(check);
    const changes = {subtree: true, childList: true, characterData: true, attributeFilter: ["d", "src"]};
    observer.observe(document.body, changes);
    document.addEventListener('load', check, true);
  });
}"""
# All that a slider, an edge or a bar's top must move, SE included.
MOVES = [".dsd-quantiles path", ".dsd-histogram path", ".dsd-centres path", ".dsd-widths path", ".dsd-of-guess .dsd-se"]
# Holds each websocket message for 50 ms in each direction, as the way to a hub would.
DELAY = """{
  const Direct = WebSocket;
  window.WebSocket = class extends Direct {
    send(data) { setTimeout(() => super.send(data), 50); }
    set onmessage(listener) { super.onmessage = event => setTimeout(() => listener(event), 50); }
  };
}"""


def frame_seconds(page, handle, selectors, direction=(1, 0)):
    """Each move of one drag to and fro, made when the one before has been painted."""
    page.bring_to_front()
    x, y = centre(page.locator(handle).nth(0))
    page.mouse.move(x, y)
    page.mouse.down()
    times = []
    for step in range(1, 21):
        page.evaluate(WATCH, selectors)
        distance = 2 * min(step, 20 - step) + (step == 20)
        page.mouse.move(x + distance * direction[0], y + distance * direction[1])
        times.append(page.evaluate("painted") / 1000)
        page.wait_for_timeout(10 + 7 * step % 17)  # so that moves do not lock on to the frame clock
    page.mouse.move(x, y)
    page.mouse.up()
    settle(page)
    return times


def medians(*contenders):
    """Each has the arguments of `frame_seconds`. They take turns, to share the noise; the first round warms up."""
    rounds = [[frame_seconds(*each) for each in contenders] for _ in range(7)][1:]
    return [statistics.median(chain(*drags)) for drags in zip(*rounds, strict=True)]


def rival(call):
    return served(f"import sys; sys.path.insert(0, {str(ROOT)!r})\nfrom tests.benchmarks import rivals\nrivals.{call}")


def visit_delayed(browser, address):
    page = visit(browser, "about:blank", ready=None)
    page.add_init_script(DELAY)
    load(page, address)
    page.wait_for_selector(FIRST_CURVE, state="attached", timeout=90_000)
    settle(page)
    return page


def opening_costs(browser, address):
    """The megabytes that come down the websocket as a tab opens, and the widgets that the app builds."""
    page, sizes = visit(browser, "about:blank", ready=None), []
    page.on("websocket", lambda link: link.on("framereceived", lambda frame: sizes.append(len(frame))))
    load(page, address)
    page.wait_for_selector(".dsd-thumb")
    settle(page)
    page.close()
    before = len(open_widgets())
    dsd.widgets.App()
    return sum(sizes) / 1e6, len(open_widgets()) - before


def first_edit_of_largest_page(browser):
    """The seconds from the start of the first drag of an edge, until the page has painted the result of its end."""
    random = np.random.default_rng(0)
    centres = random.normal(size=(49, 200))

    def histograms(centres, scale=1):
        return [dsd.Histogram(each + scale * np.cumsum(random.random(11)), random.random(10) + 0.1) for each in centres]

    columns = {f"x{k}": histograms(each) for k, each in enumerate(centres)}
    table = dsd.Table({"y": histograms(centres.sum(0), 49), **columns})
    times = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "largest.html"
        path.write_bytes(workbench_page(dsd.State(table).snapshot))
        for _ in range(5):
            page = visit(browser, path.as_uri())
            began = time.perf_counter()
            drag(page, page.locator("[aria-label^='Edge 1 ']").first, -10, steps=1, wait=False)
            page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
            times.append(time.perf_counter() - began)
            assert button(page, "Undo").is_enabled()
            page.close()
    return statistics.median(times)


def page_rows():
    with chromium() as browser:
        taken = first_edit_of_largest_page(browser)
    yield figure("A page's first edit, 200 units and 49 predictors", duration(taken), "under 0.5 s", taken < 0.5)


def rows():
    ours, theirs = (".dsd-thumb", MOVES), (".noUi-handle", [".line"])
    edge, top = ("[aria-label^='Edge 2 ']", MOVES), ("[aria-label^='Weight of bin 1 ']", MOVES, (0, 1))
    what = "Slider move to painted frame, whole workbench"
    with chromium() as browser, app() as address, rival("bare_figure()") as bare_address:
        near, far = visit(browser, address), visit_delayed(browser, address)
        for page in (near, far):
            press(page, "Fit")
        bare, far_bare = visit(browser, bare_address), visit_delayed(browser, bare_address)
        times = medians((near, *ours), (bare, *theirs), (far, *ours), (far_bare, *theirs))
        yield within(what, "one bare bqplot figure, through the kernel", times[0], times[1], 1)
        yield within("The same, with 100 ms added to the round trip", "without", times[2], times[0], 1.2)
        yield figure("The bare figure, with those 100 ms", duration(times[3]))
        for page, where in ((near, ""), (far, ", with those 100 ms")):
            of_slider, of_edge, of_top = medians((page, *ours), (page, *edge), (page, *top))
            yield within(f"A bin's edge to painted SE{where}", "a slider", of_edge, of_slider, 1.3)
            yield within(f"A bar's top to painted SE{where}", "a slider", of_top, of_slider, 1.3)
        kernels = [each for each in psutil.Process().children(True) if "ipykernel_launcher" in each.cmdline()]
        yield figure("One student's kernel, after a fit", f"{max(k.memory_info().rss for k in kernels) / 1e6:.0f} MB")
        megabytes, widgets = opening_costs(browser, address)
        yield figure("Opening the app: sent by the kernel", f"{megabytes:.2f} MB", "under 0.37 MB", megabytes < 0.37)
        yield figure("Opening the app: widgets", str(widgets), "under 175", widgets < 175)
        with rival("matplotlib_panels()") as plotted_address:
            image = ".widget-output img"
            plotted = (visit(browser, plotted_address, ready=image), ".noUi-handle", [image])
            yield faster(what, "`interactive` with matplotlib", *medians((near, *ours), plotted), 4)

    with chromium() as browser, rival("workbench(10_000)") as large, rival("workbench(10)") as small:
        times = medians((visit(browser, large), *ours), (visit(browser, small), *ours))
        yield within("Slider move to painted frame, 10,000 units", "10 units", *times, 1.2)
