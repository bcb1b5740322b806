"""Array types, and the checks that every bin must pass."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import DataError
from ..text import exact, shorten

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
_Array = TypeVar("_Array", bound=NDArray[Any])

EPSILON = float(np.finfo(float).eps)
MAX_VALUE = 1e50  # sums of squares of larger values could overflow
MAX_BINS = 10_000


def frozen(array: _Array) -> _Array:
    array.flags.writeable = False
    return array


def as_floats(values: ArrayLike, what: str) -> Floats:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise DataError(f"The {what} must be numbers, not {shorten(repr(values), 60)}.") from None


def offsets_of(counts: Ints) -> Ints:
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.intp)


def tidy_bins(
    counts: Ints, lower: Floats, upper: Floats, weights: Floats, place: Callable[[int], str], lines: Ints | None = None
) -> tuple[Ints, Floats, Floats, Floats]:
    """Check the ordered bins of many histograms, normalise their weights, and make each gap an empty bin.

    Histogram j has the next `counts[j]` bins. `place(i)` names bin i in an error, which begins
    with the first of the bins' `lines` in a file.
    """
    owner = np.repeat(np.arange(len(counts)), counts)
    follows = np.concatenate([[False], owner[1:] == owner[:-1]])[: len(owner)]
    previous_upper = np.roll(upper, 1)
    totals = np.bincount(owner, weights, len(counts))

    def refuse(faulty: Bools, why: str) -> None:
        if faulty.any():
            found = np.flatnonzero(faulty)
            i, *others = found if lines is None else found[lines[found].argsort(kind="stable")]
            more = [] if lines is None else [each for each in map(place, others[:3]) if each != place(i)]
            likewise = f" Likewise: {'; '.join(more)}{'; and others' * (len(others) > 3)}." * bool(more)
            values = {"lower": lower, "upper": upper, "weight": weights, "previous": previous_upper}
            raise DataError(f"{place(i)}: " + why.format_map({k: exact(v[i]) for k, v in values.items()}) + likewise)

    refuse(
        ~((np.abs(lower) <= MAX_VALUE) & (np.abs(upper) <= MAX_VALUE)),
        "the bounds {lower} and {upper} must be finite numbers within ±1e50.",
    )
    refuse(~(np.abs(weights) <= MAX_VALUE), "the weight {weight} must be a finite number under 1e50.")
    refuse(weights < 0, "the weight {weight} is negative. Weights are 0 or more.")
    refuse(lower > upper, "the bounds are reversed: {lower} is above {upper}. Put the lower bound first.")
    refuse(
        follows & (lower < previous_upper),
        "the bin from {lower} to {upper} overlaps the one that ends at {previous}. Bins may only touch.",
    )
    refuse((totals == 0)[owner], "every weight is 0. Give at least one bin a weight.")

    # Weights that already sum to 1 stay as they are, so saving and loading changes no digit.
    weights = weights / np.where(np.abs(totals - 1) <= 2 * EPSILON * counts, 1, totals)[owner] + 0.0
    gaps = np.flatnonzero(follows & (lower > previous_upper))
    counts = counts + np.bincount(owner[gaps], minlength=len(counts))
    refuse((counts > MAX_BINS)[owner], f"a histogram can have at most {MAX_BINS:,} bins. Merge some.")
    if gaps.size:
        lower, upper = np.insert(lower, gaps, previous_upper[gaps]), np.insert(upper, gaps, lower[gaps])
        weights = np.insert(weights, gaps, 0.0)
    return counts, lower, upper, weights
