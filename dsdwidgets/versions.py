"""One version of the user's work: how it is started, checked and loaded."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import DataError
from .histograms.arrays import as_floats
from .histograms.table import Table
from .io import saved
from .io.files import MAX_SAVED_BYTES, File, read_bytes
from .models.design import Design, choose_variables
from .models.dsd import DSDFit
from .models.guessing import starting_guess
from .models.rule import Rule
from .text import counted, exact

_MAX_GUESS = 1e100


@dataclass(frozen=True, eq=False)
class Version:
    """An undo step. Steps of one `problem` differ by edits alone, and leave the sliders and the fit be."""

    problem: object
    table: Table
    original: Table
    response: str
    predictors: tuple[str, ...]
    unit: str
    guess: Rule
    fit: DSDFit | None
    auto_gamma: bool
    auto_fit: bool


def new_problem(table: Table, response: str | None, predictors: Iterable[str] | None) -> tuple[Version, Design]:
    design = Design.of(table, *choose_variables(table, response, predictors))
    unit, guess = table.units[design.rows[0]], starting_guess(design.sums)
    return Version(object(), table, table, design.response, design.predictors, unit, guess, None, False, False), design


def loaded(file: File) -> tuple[Version, Design]:
    name, content = read_bytes(file, MAX_SAVED_BYTES)
    work = saved.from_bytes(name, content)
    try:
        version, design = new_problem(work.table, work.response, work.predictors)
        work.table.row_of(work.unit)
        guess, fit = checked_guess(work.predictors, work.alpha, work.beta, work.gamma), None
        if work.fitted is not None:
            fit = DSDFit(
                design if work.fitted is work.table else Design.of(work.fitted, design.response, design.predictors)
            )
    except DataError as error:
        raise DataError(f"{name} is damaged: {error}") from None
    switches: dict[str, Any] = {"auto_gamma": work.auto_gamma, "auto_fit": work.auto_fit}
    return replace(version, original=work.original, unit=work.unit, guess=guess, fit=fit, **switches), design


def checked_guess(predictors: list[str], alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike) -> Rule:
    slopes = []
    for symbol, given in (("α", alpha), ("β", beta)):
        values = np.atleast_1d(as_floats(given, f"values of {symbol}"))
        if values.shape != (len(predictors),):
            raise DataError(
                f"{symbol} needs {counted(len(predictors), 'value')}, one for each predictor, not {values.size}."
            )
        for name, value in zip(predictors, values, strict=True):
            if not 0 <= value <= _MAX_GUESS:
                raise DataError(f"{symbol} for {name!r} must be a finite number, 0 or more, not {exact(value)}.")
        slopes.append(values + 0.0)
    constant = as_floats(gamma, "values of γ")
    if constant.ndim or not abs(constant) <= 1e50 * _MAX_GUESS:
        raise DataError(f"γ must be one finite number, not {gamma!r}.")
    shape = np.column_stack(slopes).ravel()
    return Rule(constant, shape, shape)


def same_data(first: Design, second: Design) -> bool:
    return first is second or (first.columns == second.columns and first.table.units == second.table.units)
