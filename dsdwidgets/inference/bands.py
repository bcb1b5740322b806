"""Where a new unit's whole quantile function is likely to lie."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import checked_level
from ..errors import DataError
from ..histograms.arrays import Floats, frozen
from ..histograms.piecewise import align
from ..histograms.table import Name, Table
from ..models.base import Fit
from .shares import checked_fit, once_per_fit, rules_without_units

_NUDGE = 1e-9  # keeps 0.55 × 100, say, from being rounded up to 56


def prediction_band(
    fit: Fit, unit: Name, t: ArrayLike, level: float = 0.9, table: Table | None = None
) -> tuple[Any, Any]:
    """Give a band in which a new unit's whole quantile function lies, with probability about `level`.

    Each of the m fitted units is left out in turn, and its largest error |ε(t)| is noted. The band is the
    prediction ± the ⌈level × (m + 1)⌉-th smallest of those. It assumes that the new unit is like the fitted ones,
    and that all are independent. The narrower band of `bootstrap` is for the fitted curve, not for a unit.

    Parameters
    ----------
    fit : Fit
        Of any model. A 90% band needs at least 9 units, and a 95% band 19.
    unit : str or int
        The unit to predict, which needs only the predictors.
    t : float or array_like
        Levels from 0 to 1.
    level : float
        Between 0 and 1.
    table : Table, optional
        Where the unit's predictors are. By default, the fitted table.

    Returns
    -------
    lower, upper : float or ndarray
        Of the same shape as `t`.

    Examples
    --------
    >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
    >>> new = dsd.Table({"hemoglobin": [(12, 14)]}, ["new"])
    >>> lower, upper = dsd.prediction_band(fit, "new", [0, 0.5, 1], table=new)
    >>> lower.round(1), upper.round(1)
    (array([32.7, 36.7, 40.7]), array([37.3, 41.2, 45.2]))
    """
    half_width = band_half_width(fit, level)
    predicted = fit.curve(unit, table)(t)
    return predicted - half_width, predicted + half_width


def band_half_width(fit: Fit, level: float = 0.9) -> float:
    """Half the width of `prediction_band`, which is the same for every unit and t. Quick after a fit's first call.

    With too few units for the level, it raises a DataError that says how many are needed.
    """
    units, level = len(checked_fit(fit, "A prediction band").design.rows), checked_level(level)
    rank = max(math.ceil(level * (units + 1) - _NUDGE), 1)
    if rank > units:
        needed, highest = math.ceil(level / (1 - level) - _NUDGE), math.floor(100 * units / (units + 1))
        raise DataError(
            f"A {100 * level:g}% prediction band needs at least {needed:,} complete units, and there are {units:,}. "
            f"Add units, or choose a level of at most {highest}%."
        )
    return float(_largest_errors(fit)[rank - 1])


@once_per_fit
def _largest_errors(fit: Fit) -> Floats:
    """Each unit's largest |ε(t)| under the fit without it, in rising order."""
    design, rules = fit.design, rules_without_units(fit)
    largest = np.empty(len(design.rows))
    for block, shapes, means in design.in_blocks():
        largest[block] = rules.take(block).errors(design, align(shapes), means).largest_absolute()
    return frozen(np.sort(largest))
