"""Timing, and rows of the results table."""

import statistics
import time


def seconds(action, repeats=7):
    """The median of some runs, after one to warm up."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def duration(value):
    return f"{value:.3g} s" if value >= 1 else f"{1000 * value:.3g} ms"


def faster(what, against, ours, theirs, target):
    ratio = theirs / ours
    return (
        what,
        against,
        f"{duration(ours)} against {duration(theirs)}",
        f"{ratio:.1f}× faster",
        f"at least {target}×",
        _met(ratio >= target),
    )


def within(what, against, ours, theirs, target, shown=duration):
    ratio = ours / theirs
    return (
        what,
        against,
        f"{shown(ours)} against {shown(theirs)}",
        f"{ratio:.2f}×",
        f"at most {target}×",
        _met(ratio <= target),
    )


def figure(what, value, target="", met=None):
    return what, "", value, "", target, "" if met is None else _met(met)


def _met(met):
    return "yes" if met else "**no**"
