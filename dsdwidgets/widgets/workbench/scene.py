"""A snapshot as the plain data that the browser's maths starts from. It needs no widgets."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

from ...errors import SolverError
from ...models.dsd import parameter_names
from ...models.guessing import Guess, Ranges
from ...state import Snapshot, locks
from ..charts.shapes import as_json
from ..look import MEANINGS

Json = dict[str, Any]
_SYMBOLS = (
    "α",
    "β",
    "γ",
    "Ŷ(t)",
    "Q(t)",
    "Q(1−t)",
    "ε(t)",
    "SE",
    "1−SE/SST",
    "baseline",
    "KKT",
    "gradient",
    "bound",
    "slackness",
)


def optimum_of(now: Snapshot) -> Guess | None:
    with suppress(SolverError):  # the sliders work without it, and Fit reports the cause
        return Guess.of(now.optimum)
    return None


def scene_of(now: Snapshot, ranges: Ranges, problem: int = 0) -> Json:
    """All that does not change as a slider moves. `problem` changes with the data set or the variables."""
    sums, fit, optimum = now.sums, now.fit, optimum_of(now)
    return {
        "problem": problem,
        "names": parameter_names(len(now.predictors)),
        "predictors": list(now.predictors),
        # Centred sums: raw H, F and C would cancel badly.
        "sums": {"count": float(sums.count), "means": sums.means.tolist(), "gram": sums.gram.tolist()},
        "ranges": asdict(ranges),
        "unit": unit_of(now, now.row),
        "optimum": optimum and _coefficients(optimum),
        "fit": fit and {**_coefficients(Guess.of(fit)), "se": fit.se, "stale": now.fit_is_stale},
        "baseline": now.design.baseline_se,
        "autoFit": now.auto_fit,
        "exercise": now.exercise and {"student": now.exercise.student, "task": now.exercise.task},
        "goal": optimum and locks.goal_of(now),
        "meanings": {symbol: MEANINGS[symbol] for symbol in _SYMBOLS},
    }


def guess_of(now: Snapshot) -> Json:
    return {**_coefficients(now.guess), "autoGamma": now.auto_gamma, "carryGamma": now.carry_gamma}


def unit_of(now: Snapshot, row: int) -> Json:
    return {"name": now.table.units[row], "cells": [as_json(column[row]) for column in now.design.columns]}


def _coefficients(guess: Guess) -> Json:
    return {"slopes": guess.slopes.tolist(), "gamma": guess.gamma}
