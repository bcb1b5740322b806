"""Everything that a user can do, as functions from the current snapshot, `now`, to the next one.

An edit that is refused raises `DataError`. An edit of the data that changes nothing returns `now` itself, so that
`State.apply` makes no undo step for it.
"""

import math
from collections.abc import Iterable, Mapping
from itertools import count
from numbers import Integral

from numpy.typing import ArrayLike

from ..arguments import checked_level, checked_limits, expect, one_of
from ..errors import DataError
from ..histograms.histogram import Histogram
from ..histograms.table import Name, Table
from ..models.base import Groups
from ..models.design import Design, choose_variables
from ..models.guessing import Guess, starting_guess
from .groups import checked_groups
from .snapshot import Data, Snapshot

# Choosing the data and the variables


def start(table: Table, response: str | None = None, predictors: Iterable[str] | None = None) -> Snapshot:
    design = Design.of(table, *choose_variables(table, response, predictors))
    first_complete_unit = table.units[design.rows[0]]
    return Snapshot(Data(design), table, first_complete_unit, design.predictors[0], starting_guess(design.sums))


def open_table(
    now: Snapshot, table: Table, response: str | None = None, predictors: Iterable[str] | None = None
) -> Snapshot:
    """Start afresh on another table, keeping only the settings that suit any data."""
    kept = {name: getattr(now, name) for name in ("auto_gamma", "auto_fit", "carry_gamma", "band_level")}
    return start(table, response, predictors).with_changes(**kept)


def choose(now: Snapshot, response: str, predictors: Iterable[str] | None) -> Snapshot:
    chosen = choose_variables(now.table, response, predictors)
    if chosen == (now.response, now.predictors):
        return now
    fresh = open_table(now, now.table, *chosen)
    return fresh.with_changes(
        original=now.original,
        unit=now.unit,
        predictor=now.predictor if now.predictor in fresh.predictors else fresh.predictor,
        limits=now.limits if fresh.response == now.response else None,
        groups=now.groups,
        exercise=now.exercise,
    )


def set_response(now: Snapshot, response: str) -> Snapshot:
    """If the new response was a predictor, the old response becomes a predictor in its place."""
    predictors = [now.response if name == str(response) else name for name in now.predictors]
    return choose(now, response, predictors)


def set_predictors(now: Snapshot, predictors: Iterable[str]) -> Snapshot:
    return choose(now, now.response, predictors)


def set_unit(now: Snapshot, unit: Name) -> Snapshot:
    return now.with_changes(unit=now.table.units[now.table.row_of(unit)])


def set_predictor(now: Snapshot, predictor: str) -> Snapshot:
    return now.with_changes(predictor=one_of(predictor, now.predictors, "predictor"))


# How to predict and to judge


def set_band_level(now: Snapshot, level: float) -> Snapshot:
    return now.with_changes(band_level=checked_level(level))


def set_limits(now: Snapshot, limits: Iterable[float | None] | None) -> Snapshot:
    low, high = (limit if math.isfinite(limit) else None for limit in checked_limits(limits))
    return now.with_changes(limits=None if low is None and high is None else (low, high))


def set_groups(now: Snapshot, groups: Groups | None) -> Snapshot:
    return now.with_changes(groups=None if groups is None else checked_groups(groups, now.optimum))


# Editing the data


def set_table(now: Snapshot, table: Table) -> Snapshot:
    """A table that has the variables in use counts as an edit of the data. Any other is opened as new data."""
    if isinstance(table, Table) and {now.response, *now.predictors} <= set(table.variables):
        return _with_edited_table(now, table, now.unit)
    return open_table(now, table)


def _with_edited_table(now: Snapshot, table: Table, unit: str) -> Snapshot:
    if table == now.table:
        return now
    data = Data(Design.of(table, now.response, now.predictors))
    return now.with_changes(data=data, unit=unit if table.has_unit(unit) else table.units[0])


def set_histogram(now: Snapshot, unit: Name, variable: str, histogram: Histogram | None) -> Snapshot:
    table = now.table.replace(unit, variable, histogram)
    if table[unit, variable] == now.table[unit, variable]:
        return now
    return now.with_changes(data=Data(now.design.edited(table, table.row_of(unit))))


def add_units(now: Snapshot, added: Table) -> Snapshot:
    """Append the units of `added`, and put the first of them on view."""
    return _with_edited_table(now, now.table.append(added), added.units[0])


def add_unit(now: Snapshot, name: Name | None, cells: Mapping[str, Histogram | None] | None) -> Snapshot:
    table = now.table
    expect(name, str | Integral | None, "a unit's name")
    if name is None:
        name = next(number for number in count(len(table) + 1) if not table.has_unit(number))
    if cells is None:
        cells = {variable: table[now.unit, variable] for variable in table.variables}
    for variable in expect(cells, Mapping, "a dict of cells by variable"):
        table[variable]  # the lookup raises DataError if the table has no such variable
    new_row = {variable: [cells.get(variable)] for variable in table.variables}
    return add_units(now, Table(new_row, [name]))


def remove_unit(now: Snapshot, unit: Name) -> Snapshot:
    row = now.table.row_of(unit)
    others = now.table.units[:row] + now.table.units[row + 1 :]
    if not others:
        raise DataError(f"{str(unit)!r} is the only unit, so it cannot be removed.")
    neighbour = others[min(row, len(others) - 1)]
    return _with_edited_table(now, now.table.select(others), neighbour if row == now.row else now.unit)


def reset_data(now: Snapshot) -> Snapshot:
    return set_table(now, now.original)


def go_back_to(now: Snapshot, other: Snapshot) -> Snapshot:
    """Undo or redo, by returning to the snapshot `other`.

    If the two differ only by edits of the table, just the table and the unit on view go back: the sliders, the settings
    and the fit stay as they are now. If other data or variables were chosen in between, everything goes back.
    """
    if other.problem is now.problem:
        return now.with_changes(data=other.data, unit=other.unit)
    # Within one exercise, Undo must not erase the record that Fit was used, or the student's best guess.
    exercise = now.exercise if other.original is now.original else other.exercise
    return other.with_changes(dragging=False, exercise=exercise)


# The sliders


def _with_guess(now: Snapshot, guess: Guess, **changes: bool) -> Snapshot:
    has_moved = now.fit is not None and guess != now.guess
    return now.with_changes(guess=guess, moved_since_fit=now.moved_since_fit or has_moved, **changes)


def set_guess(now: Snapshot, alpha: ArrayLike, beta: ArrayLike, gamma: float) -> Snapshot:
    return _with_guess(now, Guess.checked(now.predictors, alpha, beta, gamma))


def set_alpha(now: Snapshot, alpha: ArrayLike) -> Snapshot:
    return set_guess(now, alpha, now.guess.beta, now.guess.gamma)


def set_beta(now: Snapshot, beta: ArrayLike) -> Snapshot:
    return set_guess(now, now.guess.alpha, beta, now.guess.gamma)


def set_gamma(now: Snapshot, gamma: float) -> Snapshot:
    """Setting a different γ turns `auto_gamma` off, which would otherwise overwrite it at once."""
    guess = Guess.checked(now.predictors, now.guess.alpha, now.guess.beta, gamma)
    return now if guess == now.guess else _with_guess(now, guess, auto_gamma=False)


def set_auto_gamma(now: Snapshot, on: bool) -> Snapshot:
    return now.with_changes(auto_gamma=bool(on))


def set_carry_gamma(now: Snapshot, on: bool) -> Snapshot:
    return now.with_changes(carry_gamma=bool(on))


def reset_sliders(now: Snapshot) -> Snapshot:
    return _with_guess(now, starting_guess(now.sums))


# The fit


def solve(now: Snapshot) -> Snapshot:
    return now.with_changes(fit=now.optimum, moved_since_fit=False)


def move_to_fit(now: Snapshot) -> Snapshot:
    return solve(now).with_changes(guess=Guess.of(now.optimum))


def set_auto_fit(now: Snapshot, on: bool) -> Snapshot:
    return solve(now).with_changes(auto_fit=True) if on else now.with_changes(auto_fit=False)
