"""A snapshot as the plain data that the browser draws from, in the types of messages.py. It needs no widgets."""

from contextlib import suppress
from typing import Any

import numpy as np

from ...errors import DataError, SolverError, worded
from ...histograms.arrays import Floats
from ...inference.bands import scaled_half_width
from ...inference.permutation.verdicts import headline, record_warnings
from ...models.dsd import DSDFit, parameter_names
from ...models.guessing import Guess, Ranges, slider_ranges, starting_guess
from ...state import Snapshot, exercise_locks
from ...text import counted, distinct_labels, number
from ..charts.bins import as_json
from . import messages
from .tables import kkt_rows

Json = dict[str, Any]
MOST_DOTS = 10_000
LIST_SIZE = 40  # units in small, to a page
_MENU_SIZE = 100


def optimum_of(now: Snapshot) -> Guess | None:
    with suppress(SolverError):  # the sliders work without it, and Fit reports the cause
        return Guess.of(now.optimum)
    return None


def ranges_of(now: Snapshot, earlier: Ranges | None = None) -> Ranges:
    """The sliders' tracks, which hold the guess and the optimum. They never change during a drag."""
    if earlier is not None and now.dragging:
        return earlier
    return slider_ranges(now.sums, [now.guess, optimum_of(now) or now.guess], earlier)


def fixed_scene_of(now: Snapshot, problem: int = 0) -> messages.FixedScene:
    """`problem` changes with the data set or the variables."""
    left_out = len(now.table) - len(now.design.rows)
    return {
        "problem": problem,
        "variables": list(now.table.variables),
        "response": now.response,
        "predictors": list(now.predictors),
        "names": parameter_names(len(now.predictors)),
        "notes": " ".join(now.table.notes[:3]),
        "leftOut": f"{counted(left_out, 'unit')} left out for a missing cell." if left_out else "",
        "unitCount": len(now.table),
        "locked": now.data_are_locked,
    }


def scene_of(now: Snapshot, ranges: Ranges, problem: int = 0) -> messages.Scene:
    """All that does not change as a slider moves."""
    optimum = optimum_of(now)
    return {
        **fixed_scene_of(now, problem),
        "sums": _sums_of(now),
        "baseline": now.design.baseline_se,
        "ranges": {"tops": list(ranges.tops), "low": ranges.low, "high": ranges.high, "reach": ranges.reach},
        "unit": unit_of(now, now.row),
        "predictor": now.predictors.index(now.predictor),
        "nearby": nearby_units(now),
        "start": _coefficients(starting_guess(now.sums)),
        "optimum": None if optimum is None else _coefficients(optimum),
        "fit": fit_of(now),
        "autoFit": now.auto_fit,
        "exercise": _exercise_of(now),
        "goal": None if optimum is None else exercise_locks.goal_of(now),
    }


def nearby_units(now: Snapshot) -> list[str]:
    """Those in the menu of units."""
    first = max(min(now.row - _MENU_SIZE // 2, len(now.table) - _MENU_SIZE), 0)
    return list(now.table.units[first : first + _MENU_SIZE])


def unit_label(now: Snapshot, limit: int) -> str:
    """The name of the unit on view, cut so that it still differs from its neighbours'."""
    names = nearby_units(now)
    return distinct_labels(names, limit)[names.index(now.unit)]


def _exercise_of(now: Snapshot) -> messages.Exercise | None:
    exercise = now.exercise
    if exercise is None:
        return None
    best = exercise.best if now.data.fingerprint == exercise.fingerprint else None
    return {"student": exercise.student, "task": exercise.task, "best": now.se_at(best) if best else None}


def _sums_of(now: Snapshot) -> messages.Sums:
    """Centred, since raw H, F and C would cancel badly. A mirror's sums follow from its predictor's."""
    variables = now.design.unmirrored
    grams = now.design.part_grams[:, variables][:, :, variables]
    for gram in grams:
        np.fill_diagonal(gram, gram.diagonal().clip(0))  # rounding can leave a square just under 0
    centre, width, lean = grams.tolist()
    means = now.sums.means[variables].tolist()
    return {"count": len(now.design.rows), "means": means, "centre": centre, "width": width, "lean": lean}


def guess_of(now: Snapshot) -> messages.Guess:
    return {
        **_coefficients(now.guess),
        "autoGamma": now.auto_gamma,
        "carryGamma": now.carry_gamma,
        "movedSinceFit": now.moved_since_fit,
    }


def _coefficients(guess: Guess) -> messages.Coefficients:
    return {"slopes": guess.slopes.tolist(), "gamma": guess.gamma}


def unit_of(now: Snapshot, row: int) -> messages.Unit:
    return {"name": now.table.units[row], "cells": [as_json(column[row]) for column in now.design.columns]}


def fit_of(now: Snapshot, *, against_chance: bool = True) -> messages.Fit | None:
    """The last fit that was asked for, with its KKT conditions, what it shows, and how it was solved."""
    fit = now.fit
    if fit is None:
        return None
    conditions: list[messages.Condition] = [
        {"value": row.value, "gradient": row.gradient, "active": row.active, "satisfied": row.satisfied}
        for row in kkt_rows(fit.kkt).rows
    ]
    is_tested = against_chance and not now.dragging and not now.fit_is_stale
    findings = [
        "These histograms may distort their records. See “Is it more than chance?”" if record_warnings(fit) else "",
        fit.why_held,
        "Other coefficients would fit just as well." if fit.ties_that_matter else "",
    ]
    return {
        **_coefficients(Guess.of(fit)),
        "se": fit.se,
        "stale": now.fit_is_stale,
        "conditions": conditions,
        "findings": list(filter(None, findings)),
        "verdict": [_headline(fit, now, is_tested), *_notes(fit)],
        "howSolved": _solver_report(fit),
    }


def _headline(fit: DSDFit, now: Snapshot, is_tested: bool) -> str:
    try:
        return headline(fit, groups=now.groups) if is_tested else headline(fit, patience=0)
    except DataError as error:  # the units that are left are all in one group
        return str(error)


def _notes(fit: DSDFit) -> list[str]:
    return [worded(note, "widgets") for note in (*record_warnings(fit), *fit.notes) if note != fit.why_held]


def _solver_report(fit: DSDFit) -> list[str]:
    lines, report = [f"SST {number(fit.sst)} = SE {number(fit.se)} + explained {number(fit.explained)}."], fit.solver
    if not report.error:  # which the notes explain
        lines.append(
            f"cvxopt: {report.status} after {counted(report.iterations, 'iteration')}; then solved exactly on the "
            f"active bounds. Its duality gap, a bound on how far its last SE was above the least, was "
            f"{number(report.gap, 2)}."
        )
    return lines


def dots_of(now: Snapshot) -> tuple[list[str], Floats]:
    """The fitted units' names, and their numbers as (parts, variables, units). A very large table gives a sample."""
    rows = now.design.rows
    positions = np.arange(len(rows))
    if len(rows) > MOST_DOTS:  # the same units each time, and no pattern in the table's order can bias them
        positions = np.sort(np.random.default_rng(0).choice(positions, MOST_DOTS, replace=False))
    return [now.table.units[row] for row in rows[positions].tolist()], now.design.parts.numbers[:, :, positions]


def listing_of(now: Snapshot, page: int, problem: int) -> messages.Listing:
    """All the units of a small table; a page of a large one's, with the worst fitted first."""
    rows = np.arange(len(now.table))
    if len(rows) > LIST_SIZE:
        errors = np.full(len(rows), -1.0)
        errors[now.design.rows] = now.described_guess.rule.unit_se(now.design)
        rows = np.argsort(-errors, kind="stable")
    page = max(min(page, (len(rows) - 1) // LIST_SIZE), 0)
    first = page * LIST_SIZE
    units = [unit_of(now, row) for row in rows[first : first + LIST_SIZE].tolist()]
    return {"problem": problem, "page": page, "first": first, "count": len(rows), "units": units}


def band_of(now: Snapshot) -> messages.Band:
    """The prediction band's half-width as a function of t, while there is a fresh fit and no drag."""
    half_width: messages.Curve | None = None
    if now.fresh_fit is not None and not now.dragging:
        curve = scaled_half_width(now.fresh_fit, now.band_level)
        half_width = {"levels": curve.levels.tolist(), "start": curve.start.tolist(), "end": curve.end.tolist()}
    return {"level": now.band_level, "limits": list(now.limits or (None, None)), "halfWidth": half_width}
