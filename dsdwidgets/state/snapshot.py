"""The user's work at one moment. A snapshot is immutable: views read it, and an edit makes a new one."""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

from ..histograms.table import Table
from ..io.saved import DEFAULT_BAND_LEVEL, Exercise
from ..models import kkt
from ..models.base import Limits
from ..models.design import Design, Sums
from ..models.dsd import DSDFit, parameter_names
from ..models.guessing import Guess
from ..models.unit import UnitCurves
from .groups import GroupLabels


@dataclass(frozen=True, eq=False)
class Data:
    """A design and its best fit. Snapshots share one until the table is edited, so the fit is computed only once."""

    design: Design
    _was_fitted_by: WeakKeyDictionary[DSDFit, bool] = field(default_factory=WeakKeyDictionary)

    @cached_property
    def optimum(self) -> DSDFit:
        return DSDFit(self.design)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the variables in use and their values. Marking uses it to tell whether data were changed."""
        design = self.design
        digest = hashlib.sha256(json.dumps([design.response, design.predictors, design.table.units]).encode())
        for column in design.columns:
            for array in (column.counts, column.lower, column.upper, column.weights):
                digest.update((array + 0.0).astype("<f8").tobytes())  # adding 0 turns −0 into 0
        return digest.hexdigest()

    def was_fitted_by(self, fit: DSDFit) -> bool:
        """Whether the fit was made from just these histograms. A unit with a missing cell plays no part in a fit."""
        if fit not in self._was_fitted_by:
            self._was_fitted_by[fit] = self.design.has_same_units_as(fit.design)
        return self._was_fitted_by[fit]


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Everything that the views show.

    Attributes
    ----------
    data : Data
        The table with every edit, and the variables in use.
    original : Table
        The table as it was opened.
    unit, predictor : str
        The unit and the predictor on view.
    guess : Guess
        The coefficients on the sliders.
    fit : DSDFit or None
        The last fit that the user asked for. It is stale if the data have been edited since.
    moved_since_fit : bool
        Whether the guess has moved since that fit. A view that describes only one of the two then shows the guess.
    auto_gamma, auto_fit, carry_gamma, band_level, limits, groups
        The settings that `State` describes.
    exercise : Exercise or None
        What a teacher set, if this work is an exercise.
    dragging : bool
        Whether the user is dragging a handle or a slider. Axes and the sliders' ranges do not change meanwhile.
    problem : object
        A token, compared by identity. Edits of the table keep it; other data or other variables get a new one.
    """

    data: Data
    original: Table
    unit: str
    predictor: str
    guess: Guess
    fit: DSDFit | None = None
    moved_since_fit: bool = False
    auto_gamma: bool = False
    auto_fit: bool = False
    carry_gamma: bool = True
    band_level: float = DEFAULT_BAND_LEVEL
    limits: Limits | None = None
    groups: GroupLabels | None = None
    exercise: Exercise | None = None
    dragging: bool = False
    problem: object = field(default_factory=object)

    def with_changes(self, **changes: Any) -> Snapshot:
        """A copy with some fields changed, and with what follows from them: γ, groups, an exercise's progress."""
        changed = replace(self, **changes)
        if changed.groups is not None and (changed.groups is not self.groups or changed.data is not self.data):
            units = changed.table.units + (() if changed.fit is None else changed.fit.units)
            changed = replace(changed, groups=changed.groups.covering(units))
        if changed.auto_gamma:
            changed = replace(changed, guess=changed.guess.with_best_gamma(changed.sums))
        if changed.exercise is not None:
            changed = replace(changed, exercise=_with_progress(changed, changed.exercise))
        return changed

    @property
    def sliders(self) -> tuple[float, ...]:
        """The guess as α₁, β₁, …, γ."""
        return (*self.guess.slopes.tolist(), self.guess.gamma)

    def se_at(self, sliders: tuple[float, ...]) -> float:
        """The SE of another guess, given as α₁, β₁, …, γ."""
        alpha, beta, gamma = sliders[:-1:2], sliders[1::2], sliders[-1]
        return Guess.checked(self.predictors, alpha, beta, gamma).se(self.sums)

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
        """The position in the table of the unit on view."""
        return self.table.row_of(self.unit)

    @cached_property
    def curves(self) -> UnitCurves:
        """The quantile functions of the unit on view."""
        return UnitCurves(self.design, self.row)

    @cached_property
    def se(self) -> float:
        """The squared error of the guess."""
        return self.guess.se(self.sums)

    @property
    def kkt(self) -> kkt.KKT:
        """The KKT conditions at the guess."""
        return kkt.check(self.sums, self.guess.rule, parameter_names(len(self.predictors)))

    @property
    def fit_is_stale(self) -> bool:
        return self.fit is not None and not self.data.was_fitted_by(self.fit)

    @property
    def fresh_fit(self) -> DSDFit | None:
        return None if self.fit_is_stale else self.fit

    @property
    def described_fit(self) -> DSDFit | None:
        """The fit, if views should describe it and not the guess: until the guess moves or the data change."""
        return None if self.moved_since_fit else self.fresh_fit

    @property
    def described_guess(self) -> Guess:
        """The coefficients of `described_fit`, or else the user's guess."""
        return self.guess if self.described_fit is None else Guess.of(self.described_fit)

    @property
    def best(self) -> Guess | None:
        """The last fit's coefficients, stale or not."""
        return None if self.fit is None else Guess.of(self.fit)

    @property
    def optimum(self) -> DSDFit:
        """The fit of the current data, whether or not the user has asked to see it."""
        return self.data.optimum

    def changes_since(self, earlier: Snapshot) -> set[str]:
        """The names of what differs from `earlier`: "table", "alpha", "beta", "gamma", or any of `_COMPARED`."""
        pairs = {name: (getattr(self, name), getattr(earlier, name)) for name in _COMPARED}
        changed = {name for name, (new, old) in pairs.items() if new is not old and new != old}
        changed |= {name for name in _COEFFICIENTS if getattr(self.guess, name) != getattr(earlier.guess, name)}
        if self.table is not earlier.table or "problem" in changed:
            changed.add("table")
        return changed


def _with_progress(now: Snapshot, exercise: Exercise) -> Exercise:
    """Record whether Fit has been used, and the best guess that the student made before that.

    A guess counts only once the slider is let go, and only on the data as the teacher set them.
    """
    if now.fit is not None:
        return replace(exercise, fit_used=True)
    if exercise.fit_used or now.dragging:
        return exercise
    if now.data.fingerprint != exercise.fingerprint:
        return exercise
    if exercise.best is not None and now.se_at(exercise.best) <= now.se:
        return exercise
    return replace(exercise, best=now.sliders)


_COEFFICIENTS = ("alpha", "beta", "gamma")
_COMPARED = (
    "problem",
    "response",
    "predictors",
    "unit",
    "predictor",
    "se",
    "fit",
    "fit_is_stale",
    "moved_since_fit",
    "auto_gamma",
    "auto_fit",
    "carry_gamma",
    "band_level",
    "limits",
    "groups",
    "exercise",
    "dragging",
)
