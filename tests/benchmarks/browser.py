"""Benchmarks in Chromium: from a real mouse move to the frame that shows its result."""

import statistics
import time
from contextlib import suppress
from itertools import chain

import psutil
from playwright.sync_api import TimeoutError as PageTimeout

from ..browser.driver import app, centre, chromium, load, press, served, settle, visit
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
    observer.observe(document.body, {subtree: true, childList: true, attributeFilter: ['d', 'src']});
    document.addEventListener('load', check, true);
  });
}"""
SLIDER_MOVES = [
    *(".dsd-quantiles .line", ".dsd-error-function .line", ".dsd-histogram .line"),
    *(".dsd-equations", ".dsd-errors", ".dsd-kkt-guess", ".dsd-strip path"),
]
# Holds each websocket message for 50 ms in each direction, as the way to a hub would.
DELAY = """{
  const Direct = WebSocket;
  window.WebSocket = class extends Direct {
    send(data) { setTimeout(() => super.send(data), 50); }
    set onmessage(listener) { super.onmessage = event => setTimeout(() => listener(event), 50); }
  };
}"""
FIRST_CURVE = ".bqplot path.line[d^='M']"


def frame_seconds(page, handle, selectors):
    """Each move of one drag to and fro, made when the one before has been painted."""
    page.bring_to_front()
    x, y = centre(page.locator(handle).nth(0))
    page.mouse.move(x, y)
    page.mouse.down()
    times = []
    for step in range(1, 21):
        page.evaluate(WATCH, selectors)
        page.mouse.move(x + 2 * min(step, 20 - step) + (step == 20), y)
        times.append(page.evaluate("painted") / 1000)
        page.wait_for_timeout(10 + 7 * step % 17)  # so that moves do not lock on to the frame clock
    page.mouse.move(x, y)
    page.mouse.up()
    settle(page)
    return times


def medians(*contenders):
    """Each is (page, handle, selectors). They take turns, to share the machine's noise; the first round warms up."""
    rounds = [[frame_seconds(*each) for each in contenders] for _ in range(7)][1:]
    return [statistics.median(chain(*drags)) for drags in zip(*rounds, strict=True)]


def rival(call):
    return served(f"import sys; sys.path.insert(0, {str(ROOT)!r})\nfrom tests.benchmarks import rivals\nrivals.{call}")


def visit_delayed(browser, address):
    page = visit(browser, "about:blank", ready=None)
    page.add_init_script(DELAY)
    load(page, address)
    page.wait_for_selector(FIRST_CURVE, state="attached", timeout=90_000)
    settle(page, 1)
    return page


def visit_output(browser, address):
    """Voilà now and then never finishes a cell that fills an Output widget, as `interactive` does."""
    for _ in range(3):
        with suppress(PageTimeout):
            return visit(browser, address, ready=".widget-output img")
    raise RuntimeError("The matplotlib page did not load.")


def first_paint(browser, address, curve):
    page = visit(browser, "about:blank", ready=None)
    start = time.perf_counter()
    load(page, address)
    page.wait_for_selector(curve, state="attached", timeout=90_000)
    seconds = time.perf_counter() - start
    page.close()
    return seconds


def rows():
    ours, theirs = (".dsd-thumb", SLIDER_MOVES), (".noUi-handle", [".line"])
    edge = ("[aria-label^='Edge 2 ']", [".dsd-panel-x .line"])
    what = "Slider move to painted frame, whole workbench"
    with chromium() as browser, app() as address, rival("bare_figure()") as bare_address:
        pages = [(address, f".dsd-quantiles {FIRST_CURVE}"), (bare_address, FIRST_CURVE)]
        paints = [[first_paint(browser, *each) for each in pages] for _ in range(6)][1:]
        app_paint, bare_paint = map(statistics.median, zip(*paints, strict=True))
        yield within("Opening the app to first paint", "a bare bqplot page", app_paint, bare_paint, 1.5)

        near, far = visit(browser, address), visit_delayed(browser, address)
        for page in (near, far):
            press(page, "Fit")
        bare, far_bare = visit(browser, bare_address), visit_delayed(browser, bare_address)
        times = medians((near, *ours), (bare, *theirs), (far, *ours), (far_bare, *theirs), (near, *edge), (far, *edge))
        yield within(what, "one bare bqplot figure, through the kernel", times[0], times[1], 1)
        yield within("The same, with 100 ms added to the round trip", "without", times[2], times[0], 1.2)
        yield figure("The bare figure, with those 100 ms", duration(times[3]))
        yield within("A bin's edge, with those 100 ms", "without", times[5], times[4], 1.2)
        kernels = [each for each in psutil.Process().children(True) if "ipykernel_launcher" in each.cmdline()]
        yield figure("One student's kernel, after a fit", f"{max(k.memory_info().rss for k in kernels) / 1e6:.0f} MB")
        with rival("matplotlib_panels()") as plotted_address:
            plotted = (visit_output(browser, plotted_address), ".noUi-handle", [".widget-output img"])
            yield faster(what, "`interactive` with matplotlib", *medians((near, *ours), plotted), 4)

    with chromium() as browser, rival("workbench(10_000)") as large, rival("workbench(10)") as small:
        times = medians((visit(browser, large), *ours), (visit(browser, small), *ours))
        yield within("Slider move to painted frame, 10,000 units", "10 units", *times, 1.2)
