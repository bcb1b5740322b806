"""The user's work at one moment. Views read it; nothing changes it."""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ..histograms.table import Table
from ..io.saved import Exercise
from ..models import kkt
from ..models.design import Design, Sums
from ..models.dsd import DSDFit, parameter_names
from ..models.guessing import Guess
from ..models.unit import UnitCurves


@dataclass(frozen=True, eq=False)
class Data:
    """A design and its optimum, which snapshots share until the table is edited."""

    design: Design

    @cached_property
    def optimum(self) -> DSDFit:
        return DSDFit(self.design)

    @cached_property
    def fingerprint(self) -> str:
        """Changes with any edit of the variables in use, or of which they are."""
        design = self.design
        digest = hashlib.sha256(json.dumps([design.response, design.predictors, design.table.units]).encode())
        for column in design.columns:
            for part in (column.counts, column.lower, column.upper, column.weights):
                digest.update((part + 0.0).astype("<f8").tobytes())  # adding 0 turns −0 into 0
        return digest.hexdigest()

    def was_fitted_by(self, fit: DSDFit) -> bool:
        ours, theirs = self.design, fit.design
        return ours is theirs or (ours.columns == theirs.columns and ours.table.units == theirs.table.units)


@dataclass(frozen=True, eq=False)
class Snapshot:
    data: Data
    original: Table  # as it was opened
    unit: str
    guess: Guess
    fit: DSDFit | None = None  # the last that the user asked for, which may be stale
    moved_since_fit: bool = False  # the guess has moved, so views that describe one of the two go back to it
    auto_gamma: bool = False
    auto_fit: bool = False
    carry_gamma: bool = True  # a slider for α or β moves γ too, so that the mean prediction holds still
    exercise: Exercise | None = None
    dragging: bool = False  # a handle or a slider is under the pointer, so axes and ranges should hold still
    problem: object = field(default_factory=object)  # shared by snapshots that differ only by edits of the table

    def but(self, **changes: Any) -> Snapshot:
        """A copy with some fields changed. γ stays at its best if so asked, and an exercise keeps its record."""
        changed = replace(self, **changes)
        if changed.auto_gamma:
            changed = replace(changed, guess=changed.guess.with_best_gamma(changed.sums))
        if changed.exercise is not None:
            changed = replace(changed, exercise=_with_record(changed, changed.exercise))
        return changed

    @property
    def sliders(self) -> tuple[float, ...]:
        """The guess as α₁, β₁, …, γ."""
        return (*self.guess.slopes.tolist(), self.guess.gamma)

    def se_at(self, sliders: tuple[float, ...]) -> float:
        return Guess.checked(self.predictors, sliders[:-1:2], sliders[1::2], sliders[-1]).se(self.sums)

    @property
    def design(self) -> Design:
        return self.data.design

    @property
    def sums(self) -> Sums:
        return self.design.sums

    @property
    def table(self) -> Table:
        return self.design.table

    @property
    def response(self) -> str:
        return self.design.response

    @property
    def predictors(self) -> tuple[str, ...]:
        return self.design.predictors

    @property
    def data_are_locked(self) -> bool:
        return self.exercise is not None and self.exercise.lock_data

    @property
    def row(self) -> int:
        """Where the unit on view stands in the table."""
        return self.table.row_of(self.unit)

    @cached_property
    def curves(self) -> UnitCurves:
        """Of the unit on view."""
        return UnitCurves(self.design, self.row)

    @cached_property
    def se(self) -> float:
        """Of the guess."""
        return self.guess.se(self.sums)

    @property
    def kkt(self) -> kkt.KKT:
        """At the guess."""
        return kkt.check(self.sums, self.guess.rule, parameter_names(len(self.predictors)))

    @cached_property
    def fit_is_stale(self) -> bool:
        return self.fit is not None and not self.data.was_fitted_by(self.fit)

    @property
    def fresh_fit(self) -> DSDFit | None:
        return None if self.fit_is_stale else self.fit

    @property
    def described_fit(self) -> DSDFit | None:
        """The fit, from when it is asked for until the guess moves or the data change."""
        return None if self.moved_since_fit else self.fresh_fit

    @property
    def best(self) -> Guess | None:
        """The last fit's coefficients, stale or not."""
        return None if self.fit is None else Guess.of(self.fit)

    @property
    def optimum(self) -> DSDFit:
        """The fit of the current data, whether or not the user has asked to see it."""
        return self.fresh_fit or self.data.optimum

    def changes_since(self, earlier: Snapshot) -> set[str]:
        """The names of the state's traits that differ, with "problem" (new data or variables) and other fields."""
        changed = {name for name in _SETTINGS if getattr(self, name) != getattr(earlier, name)}
        changed |= {name for name in _COEFFICIENTS if getattr(self.guess, name) != getattr(earlier.guess, name)}
        if self.table is not earlier.table or "problem" in changed:
            changed.add("table")
        return changed


def _with_record(now: Snapshot, exercise: Exercise) -> Exercise:
    """Fit ends the record. A guess that a drag only passes through is no part of it."""
    if now.fit is not None:
        return replace(exercise, fit_used=True)
    if exercise.fit_used or now.dragging or now.data.fingerprint != exercise.fingerprint:
        return exercise
    if exercise.best is not None and now.se_at(exercise.best) <= now.se:
        return exercise
    return replace(exercise, best=now.sliders)


_COEFFICIENTS = ("alpha", "beta", "gamma")
_SETTINGS = (
    "problem",
    "response",
    "predictors",
    "unit",
    "se",
    "fit",
    "fit_is_stale",
    "moved_since_fit",
    "auto_gamma",
    "auto_fit",
    "carry_gamma",
    "exercise",
    "dragging",
)
