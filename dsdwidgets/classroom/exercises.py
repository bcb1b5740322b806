"""Variants of one problem that have different answers and are equally hard.

Each variant rescales every variable and shifts the predictors. DSD is equivariant to that, so α, β and γ differ
between students, while Ω, the active bounds and the ratio of the starting SE to the least SE are the same for all.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..histograms.column import Column
from ..histograms.table import Table
from ..io.saved import Exercise
from ..models.guessing import Guess
from ..state import Snapshot, edits

DEFAULT_TASK = "Make the squared error as small as you can with the sliders. Then press Hand back, and send the file."
NOTE = "Rescaled for an exercise: these are not the original values."
_GOLDEN = (5**0.5 - 1) / 2
_WIDEST_FACTOR = 2.0  # the slopes lie between half and twice the original's


class Variant(NamedTuple):
    """A student's starting work, and what was done to each variable to make it, the response first."""

    work: Snapshot
    scales: list[float]
    shifts: list[float]


def variant(base: Snapshot, exercise: Exercise, number: int, seed: int) -> Variant:
    """Variant `number` does not depend on how many others there are, so a late student can be added."""
    count = len(base.predictors)
    random = np.random.default_rng([seed, number])
    # Adding the golden ratio again and again, modulo 1, gives points that are spread evenly however many there are. So
    # no two students get nearly the same slopes.
    places = (np.random.default_rng(seed).random(count) + number * _GOLDEN) % 1
    slope_factors = _WIDEST_FACTOR ** (2 * places - 1)
    y_scale = float(np.exp(random.uniform(-0.3, 0.3)))
    x_scales = y_scale / slope_factors
    x_shifts = random.random(count) * x_scales * [_predictor_std(base, k) for k in range(count)]
    scales, shifts = [y_scale, *x_scales.tolist()], [0.0, *x_shifts.tolist()]

    alpha, beta = slope_factors * base.guess.alpha, slope_factors * base.guess.beta
    gamma = y_scale * base.guess.gamma - (alpha - beta) @ x_shifts
    now = _start_with_columns(base, map(_rescaled, base.design.columns, scales, shifts))
    now = now.with_changes(guess=Guess.checked(now.predictors, alpha, beta, gamma))
    work = now.with_changes(exercise=replace(exercise, fingerprint=now.data.fingerprint, start=now.sliders))
    return Variant(work, scales, shifts)


def template(base: Snapshot, exercise: Exercise) -> Snapshot:
    """The exercise before any rescaling. A page for a whole class holds it once, with each student's scales."""
    return _start_with_columns(base, base.design.columns).with_changes(exercise=exercise)


def _start_with_columns(base: Snapshot, columns: Iterable[Column]) -> Snapshot:
    named = dict(zip((base.response, *base.predictors), columns, strict=True))
    now = edits.start(Table(named, base.table.units, notes=[NOTE, *base.table.notes]))
    return now.with_changes(unit=base.unit, auto_gamma=base.auto_gamma, carry_gamma=base.carry_gamma)


def _predictor_std(base: Snapshot, k: int) -> float:
    """The overall standard deviation of predictor k."""
    return float(np.sqrt(base.sums.gram[1 + 2 * k, 1 + 2 * k] / base.sums.count))


def _rescaled(column: Column, scale: float, shift: float) -> Column:
    return Column(column.counts, column.lower * scale + shift, column.upper * scale + shift, column.weights)


def file_stem(number: int, student: str) -> str:
    """A file name, without its suffix, that is valid on any system and differs for each student."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", student))
    return f"{number:02d}-{'-'.join(words)[:50].rstrip('-') or 'student'}"
