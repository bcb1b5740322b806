"""Variants of one problem that have different answers and are equally hard.

Each variant rescales every variable and shifts the predictors. DSD is equivariant to that, so Ω, the active bounds
and the starting guess's SE over the least are the same for every student, while α, β and γ are not.
"""

import hashlib
import json
import re
import unicodedata
from dataclasses import replace

import numpy as np

from ..histograms.column import Column
from ..histograms.table import Table
from ..io.saved import Exercise
from ..models.guessing import Guess
from ..state import Snapshot, edits

DEFAULT_TASK = "Make the squared error as small as you can with the sliders. Then press Hand back, and send the file."
_NOTE = "Rescaled for an exercise: these are not the original values."
_GOLDEN = (5**0.5 - 1) / 2
_WIDEST_FACTOR = 2.0  # the slopes lie between half and twice the original's


def fingerprint(now: Snapshot) -> str:
    """Changes with any edit of the variables in use, or of which they are."""
    digest = hashlib.sha256(json.dumps([now.response, now.predictors, now.table.units]).encode())
    for column in now.design.columns:
        for part in (column.counts, column.lower, column.upper, column.weights):
            digest.update((part + 0.0).astype("<f8").tobytes())  # adding 0 turns −0 into 0
    return digest.hexdigest()


def variant(base: Snapshot, exercise: Exercise, number: int, seed: int) -> Snapshot:
    """Variant `number` does not depend on how many others there are, so a late student can be added."""
    count = len(base.predictors)
    random = np.random.default_rng([seed, number])
    # Steps of the golden ratio keep the slopes of any number of students as far apart as can be.
    places = (np.random.default_rng(seed).random(count) + number * _GOLDEN) % 1
    slope_factors = _WIDEST_FACTOR ** (2 * places - 1)
    y_scale = float(np.exp(random.uniform(-0.3, 0.3)))
    x_scales = y_scale / slope_factors
    x_shifts = random.random(count) * x_scales * [_spread(base, k) for k in range(count)]

    columns = {base.response: _rescaled(base.table[base.response], y_scale, 0)}
    for name, scale, shift in zip(base.predictors, x_scales, x_shifts, strict=True):
        columns[name] = _rescaled(base.table[name], scale, shift)
    now = edits.start(Table(columns, base.table.units, notes=[_NOTE, *base.table.notes]))

    alpha, beta = slope_factors * base.guess.alpha, slope_factors * base.guess.beta
    gamma = y_scale * base.guess.gamma - (alpha - beta) @ x_shifts
    return now.but(
        unit=base.unit,
        guess=Guess.checked(now.predictors, alpha, beta, gamma),
        auto_gamma=base.auto_gamma,
        carry_gamma=base.carry_gamma,
        exercise=replace(exercise, fingerprint=fingerprint(now)),
    )


def _spread(base: Snapshot, k: int) -> float:
    """The overall standard deviation of predictor k."""
    return float(np.sqrt(base.sums.gram[1 + 2 * k, 1 + 2 * k] / base.sums.count))


def _rescaled(column: Column, scale: float, shift: float) -> Column:
    return Column(column.counts, column.lower * scale + shift, column.upper * scale + shift, column.weights)


def file_stem(number: int, student: str) -> str:
    """Safe on any system, and different for each student."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", student))
    return f"{number:02d}-{'-'.join(words)[:50].rstrip('-') or 'student'}"
