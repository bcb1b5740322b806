"""Where a new unit's whole quantile function is likely to lie."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import checked_level, checked_limits, expect
from ..errors import DataError, warn_about
from ..histograms.arrays import EPSILON, Floats, as_floats, frozen
from ..histograms.piecewise import SAME_LEVEL, Piecewise, align, common_levels, projected, tapered_levels
from ..histograms.table import Name, Table
from ..models.base import Fit, Limits
from ..models.prediction import extrapolated
from ..text import listing
from .fit_cache import cached_per_fit
from .fit_checks import checked_fit

_NUDGE = 1e-9  # keeps 0.55 × 100, say, from being rounded up to 56
_FEW_UNITS, _MOST_COMMON_CUTS = 200, 202
_FAR = 0.25  # of the fitted range. New units often fall just outside it, and the band allows for those.
_LEAST_SCALE = 0.01  # of the errors' root mean square over all t
_ONE = Piecewise(np.array([0.0, 1]), np.ones(1), np.ones(1))


def prediction_band(
    fit: Fit,
    unit: Name,
    t: ArrayLike,
    level: float = 0.9,
    table: Table | None = None,
    *,
    scaled: bool = False,
    bounds: Limits | None = None,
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
    scaled : bool
        Let the width follow the size of the errors at each t. Otherwise the worst end of the histograms sets it
        for every t. Each |ε(t)| is then measured against the root mean square of the other units' errors there.
    bounds : (lowest, highest), optional
        The response's limits, such as (0, 100); either may be None. The band is kept within them, and neither of
        its limits then falls as t rises. That drops only what no quantile function could reach, so `level` holds.

    Returns
    -------
    lower, upper : float or ndarray
        Of the same shape as `t`.

    Warns
    -----
    DataWarning
        If a predictor lies outside the range that was fitted by more than a quarter of that range.

    Examples
    --------
    >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
    >>> new = dsd.Table({"hemoglobin": [(12, 14)]}, ["new"])
    >>> lower, upper = dsd.prediction_band(fit, "new", [0, 0.5, 1], table=new)
    >>> lower.round(1), upper.round(1)
    (array([32.7, 36.7, 40.7]), array([37.3, 41.2, 45.2]))
    >>> lower, upper = dsd.prediction_band(fit, "new", [0, 0.5, 1], table=new, scaled=True)
    >>> (upper - lower).round(1)
    array([7.6, 7.2, 9.1])
    >>> dsd.prediction_band(fit, "new", [0, 0.5, 1], table=new, bounds=(None, 45))[1].round(1)
    array([37.3, 41.2, 45. ])
    """
    is_scaled, (low, high) = expect(scaled, bool | np.bool_, "True or False for scaled"), checked_limits(bounds)
    half_width = scaled_half_width(fit, level) if is_scaled else band_half_width(fit, level) * _ONE
    predicted = fit.curve(unit, table)
    warn_about(far_outside_warnings(fit, unit, fit.table if table is None else table))
    if bounds is None:
        return predicted(t) - half_width(t), predicted(t) + half_width(t)
    lower = _highest_so_far(predicted - half_width, t)
    upper = -_highest_so_far((predicted + half_width).mirrored(), 1 - as_floats(t, "levels"))
    # The limits can cross only round a prediction that falls, as Billard and Diday's may.
    return np.minimum(lower, upper).clip(low, high), np.maximum(lower, upper).clip(low, high)


def _highest_so_far(function: Piecewise, t: ArrayLike) -> Any:
    """The highest value that one function takes from 0 up to each `t`."""
    levels, values = function.path()
    before = np.append(-np.inf, np.maximum.accumulate(values))
    return np.maximum(function(t), before[levels.searchsorted(as_floats(t, "levels") - SAME_LEVEL)])


def far_outside_warnings(fit: Fit, unit: Name, table: Table) -> list[str]:
    """A sentence, if a unit is too unlike the fitted ones for their errors to say how wrong its prediction is."""
    outside = extrapolated(fit.design, table.select([unit], fit.predictors), _FAR)
    return [
        f"Unit {name!r} lies far outside the fitted range of {listing(predictors)}. Its prediction is an "
        "extrapolation, and may be much further off than the band says."
        for name, predictors in outside.items()
    ]


def band_half_width(fit: Fit, level: float = 0.9) -> float:
    """Half the width of the constant band. Quick after a fit's first call.

    With too few units for the level, it raises a DataError that says how many are needed.
    """
    rank = _rank(fit, level)
    return float(_largest_errors(fit)[rank - 1])


def scaled_half_width(fit: Fit, level: float = 0.9) -> Piecewise:
    """Half the width of the scaled band, as a function of t that is the same for every unit. Otherwise as above."""
    rank = _rank(fit, level)
    scale, ratios = _scale_and_ratios(fit)
    return float(ratios[rank - 1]) * scale


def _rank(fit: Fit, level: float) -> int:
    """Which of the units' errors, from the smallest, sets the band."""
    units, level = len(checked_fit(fit, "A prediction band").design.rows), checked_level(level)
    rank = max(math.ceil(level * (units + 1) - _NUDGE), 1)
    if rank > units:
        needed, highest = math.ceil(level / (1 - level) - _NUDGE), math.floor(100 * units / (units + 1))
        raise DataError(
            f"A {100 * level:g}% prediction band needs at least {needed:,} complete units, and there are {units:,}. "
            f"Add units, or choose a level of at most {highest}%."
        )
    return rank


def _left_out_errors(fit: Fit) -> Iterator[Piecewise]:
    """In batches, each unit's error function under the fit without it."""
    for _, errors in fit.errors_in_blocks(np.arange(len(fit.design.rows))):
        yield errors


@cached_per_fit
def _largest_errors(fit: Fit) -> Floats:
    """Each left-out unit's largest |ε(t)|, in rising order."""
    return frozen(np.sort(np.concatenate([errors.largest_absolute() for errors in _left_out_errors(fit)])))


@cached_per_fit
def _scale_and_ratios(fit: Fit) -> tuple[Piecewise, Floats]:
    """s(t), the root mean square of the left-out errors; and in rising order, each one's largest |ε| ÷ the others' s.

    s is straight between the cuts of one grid, which keeps the work linear in the units. The ratios are exact for it.
    """
    units, common = len(fit.design.rows), fit.design.pooled.grid
    grid = tapered_levels(200 if units <= _FEW_UNITS else 40)  # s is smoother for more units
    if len(common) <= _MOST_COMMON_CUTS:
        grid = common_levels([grid, common])

    def squares(errors: Piecewise) -> Floats:
        straight = projected(errors, grid)
        return np.array([straight.start, straight.end]) ** 2

    total = np.sum([squares(errors).sum(1) for errors in _left_out_errors(fit)], axis=0)
    if not total.any():
        return Piecewise(grid, *total), np.zeros(units)

    def root(mean_squares: Floats) -> Piecewise:
        # A level at which the errors vanish must not make every ratio there huge.
        least = np.maximum(_LEAST_SCALE**2 * mean_squares.mean(0) @ np.diff(grid), EPSILON * total.max() / units)
        return Piecewise(grid, *np.sqrt(np.maximum(mean_squares, least[..., None])))

    ratios = []
    for errors in _left_out_errors(fit):
        both = align([errors, root((total[:, None] - squares(errors)) / (units - 1))])
        # A ratio of two straight lines is largest at an end.
        ratios.append(Piecewise(both.levels, np.divide(*both.start), np.divide(*both.end)).largest_absolute())
    return root(total / units), frozen(np.sort(np.concatenate(ratios)))
