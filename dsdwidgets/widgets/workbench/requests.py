"""The requests that the screen makes of a state. They arrive in order, but late if the kernel was busy."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...errors import DataError
from ...histograms.histogram import Histogram
from ...models.design import from_pairs
from ...state import Snapshot, State, edits
from ...text import shorten
from ..charts.bins import Bins
from .examples import open_data_set
from .messages import Action, Guess, Request


def moved(now: Snapshot, guess: Guess) -> Snapshot:
    now = edits.set_auto_gamma(now, False)  # which would overwrite γ before it was seen to have moved
    now = edits.set_guess(now, *from_pairs(np.array(guess["slopes"], float)), guess["gamma"])
    return now.with_changes(auto_gamma=guess["autoGamma"], carry_gamma=guess["carryGamma"])


def edited(now: Snapshot, request: Request, last: Request | None) -> Snapshot:
    """Apply an edit of a histogram, unless that is no longer the histogram that the user saw.

    The user saw the request's "before"; or, in the middle of a drag, the result of the drag's `last` applied step.
    """
    unit, variable, typed = request["unit"], request["variable"], request["histogram"]
    is_same_drag = last is not None and request["gesture"] == last["gesture"]
    seen = last["histogram"] if last is not None and is_same_drag else request["before"]
    is_there = now.table.has_unit(unit) and variable in now.table.variables
    if not is_there or not _is_same(now.table[unit, variable], seen):
        raise DataError(
            f"Your edit of {shorten(variable)} in unit {shorten(unit)} was not made, because that histogram had "
            "changed before it arrived. Make it again."
        )
    histogram = None if typed is None else Histogram(typed["edges"], typed["weights"] or None)
    return edits.set_histogram(now, unit, variable, histogram)


def _is_same(histogram: Histogram | None, seen: Bins | None) -> bool:
    if histogram is None or seen is None:
        return histogram is seen
    # Weights are scaled to sum to 1, which may change their last digit.
    return histogram.edges.tolist() == seen["edges"] and np.allclose(histogram.weights, seen["weights"], 1e-12, 0)


def _step(state: State, request: Request) -> None:
    state.unit = state.table.units[(state.snapshot.row + request["by"]) % len(state.table)]


def _find_unit(state: State, request: Request) -> None:
    table, wanted = state.table, request["text"].strip()
    matches = (unit for unit in table.units if wanted.casefold() in unit.casefold())
    found = wanted if table.has_unit(wanted) else next(matches, None)
    if found is None:
        raise DataError(f"No unit's name has {wanted!r} in it.")
    if wanted:
        state.unit = found


def _predict_from(state: State, request: Request) -> None:
    chosen = {*state.predictors, request["name"]} if request["on"] else set(state.predictors) - {request["name"]}
    state.predictors = [name for name in state.table.variables if name in chosen]


def _add_unit(state: State, request: Request) -> None:
    cells = {variable: state.table[request["unit"], variable] for variable in state.table.variables}
    state.add_unit(request["name"] or None, cells)


def _signed(now: Snapshot, student: str) -> Snapshot:
    return now if now.exercise is None else now.with_changes(exercise=replace(now.exercise, student=student))


REQUESTS: dict[Action, Callable[[State, Request], object]] = {
    "open": lambda state, request: open_data_set(state, request["name"]),
    "respond with": lambda state, request: state.apply(edits.set_response, request["name"]),
    "predict from": _predict_from,
    "show unit": lambda state, request: state.apply(edits.set_unit, request["name"]),
    "show predictor": lambda state, request: state.apply(edits.set_predictor, request["name"]),
    "step": _step,
    "find unit": _find_unit,
    "add unit": _add_unit,
    "remove unit": lambda state, request: state.remove_unit(request["unit"]),
    "undo": lambda state, _: state.undo(),
    "redo": lambda state, _: state.redo(),
    "reset data": lambda state, _: state.reset_data(),
    "fit": lambda state, _: state.solve(),
    "move to fit": lambda state, _: state.move_to_fit(),
    "reset sliders": lambda state, _: state.reset_sliders(),
    "refit": lambda state, request: state.apply(edits.set_auto_fit, request["on"]),
    "sign": lambda state, request: state.apply(_signed, request["student"]),
}
