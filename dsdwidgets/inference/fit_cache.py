"""A cache for slow results on a fit."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from ..models.base import Fit

_Result = TypeVar("_Result")


def cached_per_fit(work: Callable[[Fit], _Result]) -> Callable[[Fit], _Result]:
    """Keep the result of `work` for as long as its fit lives. The result must not hold on to the fit."""
    results: WeakKeyDictionary[Fit, _Result] = WeakKeyDictionary()

    @wraps(work)
    def cached(fit: Fit) -> _Result:
        if fit not in results:
            results[fit] = work(fit)
        return results[fit]

    return cached
