"""Benchmarks of the permutation test and of comparing the models."""

import tracemalloc
from functools import partial

import dsdwidgets as dsd

from .kernel import fitting, make_table
from .report import faster, seconds, within


def shuffling(table):
    """Fits a fresh copy, and tests the whole model and each predictor."""
    return dsd.permutation_test(dsd.fit(table.select(), "y"), 999)


def peak_memory(table):
    tracemalloc.start()
    shuffling(table)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def megabytes(size):
    return f"{size / 1e6:.0f} MB"


def rows():
    for what, equiprobable in (("equiprobable", True), ("all weights differ", False)):
        table = make_table(250, equiprobable)
        fit = fitting(table, 8 * 20)
        ours, twenty = seconds(partial(shuffling, table), lambda fit=fit: [fit() for _ in range(20)], rounds=7)
        yield faster(f"999 shuffles, 250 units, {what}", "999 × one fit", ours, 999 * twenty / 20, 5)

    small, large = make_table(1_000), make_table(10_000)
    what, against = "999 shuffles, 10,000 units, all weights differ", "1,000 units"
    yield within(what, against, *seconds(partial(shuffling, large), partial(shuffling, small), rounds=2), 15)
    yield within(f"{what}, peak memory", against, peak_memory(large), peak_memory(small), 15, megabytes)

    times = seconds(lambda: dsd.compare(large.select(), "y"), fitting(large), rounds=3)
    yield within("`compare`, 10,000 units, all weights differ", "one fit", *times, 40)

    def frechet(table):
        return dsd.leave_one_out(dsd.fit(table.select(), "y", model="frechet"))

    times = seconds(partial(frechet, make_table(30_000)), partial(frechet, make_table(3_000)), rounds=2)
    yield within("Fréchet regression and leave-one-out, 30,000 units", "3,000 units", *times, 15)
