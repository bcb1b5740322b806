"""Benchmarks that need no browser."""

import itertools
import json
import multiprocessing
import statistics
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from unittest import mock

import ipywidgets
import numpy as np
import pandas as pd

import dsdwidgets as dsd
from dsdwidgets.histograms.column import Column
from tests.support import reference
from tests.support.views import drag_bins, slide

from .report import duration, faster, figure, seconds, within


def make_table(units, equiprobable=False):
    """A response and 3 predictors, 10 bins in each cell."""
    random = np.random.default_rng(0)
    edges = random.normal(10, 2, (4, units, 1)) + random.exponential(1, (4, units, 11)).cumsum(2)
    edges[0] = edges[0] / 2 + edges[1] - edges[2, :, ::-1] / 2
    weights = np.ones((4, units, 10)) if equiprobable else random.uniform(0.2, 1, (4, units, 10))
    return dsd.Table({name: Column.from_grid(e, w, str) for name, e, w in zip("yabc", edges, weights, strict=True)})


def fitting(table, times=6):
    """Each call fits a copy that has never been fitted."""
    copies = iter([table.select() for _ in range(times)])
    return lambda: dsd.fit(next(copies), "y").omega


def peak_bytes(units):
    tracemalloc.start()
    table = make_table(units)
    tracemalloc.reset_peak()
    dsd.fit(table, "y")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def interaction_costs(benches, move):
    """For each workbench, the median seconds and the mean bytes of a move. They take turns, to share the noise."""
    times, sizes = [[] for _ in benches], [0] * len(benches)
    for step, (index, bench) in itertools.product(range(200), enumerate(benches)):
        with mock.patch.object(ipywidgets.Widget, "_send") as send:
            start = time.perf_counter()
            move(bench, step)
            times[index].append(time.perf_counter() - start)
        for call in send.call_args_list:
            sizes[index] += len(json.dumps(call.args[0])) + sum(b.nbytes for b in call.kwargs.get("buffers") or [])
    return [statistics.median(each) for each in times], [size / 200 for size in sizes]


def move_slider(bench, step):
    slide(bench, [step % 50 / 100, 0, 0.2, 0, 0.2, 0], 0, held=True)


def drag(bench, step):
    if step == 0:
        bench.state.auto_fit = True
    histogram = bench.state.table[bench.state.unit, "a"]
    x = histogram.edges.tolist()
    x[4] = x[3] + (x[5] - x[3]) * (1 + step % 8) / 10
    drag_bins(bench, x, histogram.weights.tolist(), held=True, gesture=1)


def rows():
    benches = [dsd.Workbench(make_table(units)) for units in (10_000, 10)]
    times, sizes = interaction_costs(benches, move_slider)
    yield within("Slider move, kernel time, 10,000 units", "10 units", *times, 1.5)
    yield within("Slider move, bytes sent, 10,000 units", "10 units", *sizes, 1.5, lambda size: f"{size / 1000:.1f} kB")
    yield within(
        "Bin drag with refit on, kernel time, 10,000 units", "10 units", *interaction_costs(benches, drag)[0], 3
    )

    small, large = make_table(250, equiprobable=True), make_table(10_000)
    for what, table, target, rounds, repeats in (
        ("250 units, equiprobable", small, None, 30, 5),
        ("10,000 units, all weights differ", large, 5, 5, 1),
    ):
        loop = partial(reference.fit, reference.arrays(table, table.variables))
        times = seconds(fitting(table, (rounds + 1) * repeats), loop, rounds=rounds, repeats=repeats)
        yield faster(f"Fit, {what}", "per-unit loop with NNLS", *times, target)
    yield within("Fit, 100,000 units, time", "10,000", *seconds(fitting(make_table(100_000)), fitting(large)), 12)
    peaks = peak_bytes(100_000), peak_bytes(10_000)
    yield within("Fit, 100,000 units, peak memory", "10,000", *peaks, 12, lambda size: f"{size / 1e6:.0f} MB")
    yield figure("The same peak", f"{peaks[0] / 1e6:.0f} MB", "under 1 GB", peaks[0] < 1e9)

    for what, table in (("all weights differ", large), ("equiprobable", make_table(10_000, equiprobable=True))):
        ours, one = seconds(lambda table=table: dsd.bootstrap(dsd.fit(table, "y"), 1000).intervals(), fitting(table))
        yield faster(f"1,000 resamples, 10,000 units, {what}", "1,000 × one fit", ours, 1000 * one, 20)

    random = np.random.default_rng(0)
    frame = pd.DataFrame({"g": random.integers(1000, size=10**6), "x": random.normal(size=10**6)})

    def by_pandas():
        return frame.groupby("g")["x"].quantile(np.linspace(0, 1, 11))

    for tails in ("extremes", "mean"):
        times = seconds(partial(dsd.aggregate, frame, "g", tails=tails), by_pandas, rounds=15)
        what = f'`aggregate`, a million rows in 1,000 groups, `tails="{tails}"`'
        yield within(what, "pandas `groupby().quantile()`", *times, 1.5)


def simulation_rows():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        for where, executor in (("one process", None), ("two processes", pool)):
            start = time.perf_counter()
            fits = len(dsd.simulation.run(dsd.simulation.paper_design(), executor=executor))
            yield figure(f"The paper's whole design, {fits:,} fits, {where}", duration(time.perf_counter() - start))
