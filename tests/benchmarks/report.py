"""Timing, and rows of the results table."""

import statistics
import timeit


def seconds(*actions, rounds=5, repeats=1):
    """Each action's median time. They take turns, to share the machine's noise; the first round warms up."""
    times = [[] for _ in actions]
    for _ in range(rounds + 1):
        for action, own in zip(actions, times, strict=True):
            own += timeit.repeat(action, repeat=repeats, number=1)
    return [statistics.median(own[repeats:]) for own in times]


def duration(value):
    return f"{value:.3g} s" if value >= 1 else f"{1000 * value:.3g} ms"


def faster(what, against, ours, theirs, target):
    ratio = theirs / ours
    return (
        what,
        against,
        f"{duration(ours)} against {duration(theirs)}",
        f"{ratio:.1f}× faster",
        f"at least {target}×" if target else "",
        _met(ratio >= target) if target else "",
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
