"""Checks of what a fit can do, and a cache for slow results on a fit."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from ..arguments import expect
from ..errors import DataError
from ..models.base import Fit
from ..models.frechet import FrechetFit

_Result = TypeVar("_Result")


def checked_fit(fit: Fit, purpose: str) -> Fit:
    """The fit, if it is one and has the two units that any resampling needs."""
    expect(fit, Fit, "a Fit", "Make one with dsd.fit(table, response).")
    if len(fit.design.rows) < 2:
        raise DataError(f"{purpose} needs at least two complete units, and there is one. Add more units.")
    return fit


def frechet_fit(fit: Fit) -> FrechetFit:
    """The fit, if its coefficients are functions of t."""
    if not isinstance(fit, FrechetFit):
        raise DataError(f'The coefficients of {fit.title} are plain numbers. Only those of model="frechet" are curves.')
    return fit


def cached_per_fit(work: Callable[[Fit], _Result]) -> Callable[[Fit], _Result]:
    """Keep the result of `work` for as long as its fit lives. The result must not hold on to the fit."""
    results: WeakKeyDictionary[Fit, _Result] = WeakKeyDictionary()

    @wraps(work)
    def cached(fit: Fit) -> _Result:
        if fit not in results:
            results[fit] = work(fit)
        return results[fit]

    return cached
