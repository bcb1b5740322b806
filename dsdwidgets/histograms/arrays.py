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
    """The same array, made read-only."""
    array.flags.writeable = False
    return array


def without_minus_zero(values: Floats) -> Floats:
    """A copy with any −0.0 turned into 0.0, which prints and hashes as users expect."""
    return values + 0.0


def as_floats(values: ArrayLike, what: str) -> Floats:
    """A new array of floats, or a DataError that calls the values `what`. What a mask hides is NaN."""
    try:
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        return np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise DataError(f"The {what} must be numbers, not {shorten(repr(values), 60)}.") from None


def masked_in(values: Any) -> Bools:
    """Which items a mask hides, in a masked array or a list of them."""
    if isinstance(values, list | tuple) and any(isinstance(each, np.ma.MaskedArray) for each in values):
        return np.array([np.broadcast_to(np.ma.getmask(each), np.shape(each)) for each in values])
    return np.asarray(np.ma.getmask(values))


def unmasked_floats(values: Any, what: str) -> Floats:
    """As `as_floats`, for values of which none can be left out."""
    floats = as_floats(values, what)
    if masked_in(values).any():
        raise DataError(f"A mask hides some of the {what}, and all are needed. Fill them in, as with array.filled(0).")
    return floats


def offsets_of(counts: Ints) -> Ints:
    """Where each of some runs of `counts` items begins, and where the last one ends.

    Examples
    --------
    >>> offsets_of(np.array([2, 0, 3])).tolist()
    [0, 2, 2, 5]
    """
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.intp)


def tidy_bins(
    counts: Ints, lower: Floats, upper: Floats, weights: Floats, place: Callable[[int], str], lines: Ints | None = None
) -> tuple[Ints, Floats, Floats, Floats]:
    """Check the ordered bins of many histograms, normalise their weights, and make each gap an empty bin.

    Parameters
    ----------
    counts : array of int
        Histogram j has the next `counts[j]` bins.
    lower, upper, weights : array of float
        All the histograms' bins, end to end.
    place : callable
        `place(i)` names bin i in an error.
    lines : array of int, optional
        Each bin's line in a file. An error then begins with the first faulty line, and names some others.

    Returns
    -------
    counts, lower, upper, weights : arrays

    Examples
    --------
    >>> tidy_bins(np.array([2]), np.array([0.0, 3]), np.array([1.0, 4]), np.array([1.0, 3]), str)
    (array([3]), array([0., 1., 3.]), array([1., 3., 4.]), array([0.25, 0.  , 0.75]))
    """
    owner = np.repeat(np.arange(len(counts)), counts)
    follows = np.concatenate([[False], owner[1:] == owner[:-1]])[: len(owner)]
    previous_upper = np.roll(upper, 1)
    totals = np.bincount(owner, weights, len(counts))

    def refuse(faulty: Bools, why: str) -> None:
        if faulty.any():
            found = np.flatnonzero(faulty)
            if lines is not None:
                found = found[lines[found].argsort(kind="stable")]
            first = found[0]
            values = {"lower": lower, "upper": upper, "weight": weights, "previous": previous_upper}
            cause = why.format_map({name: exact(array[first]) for name, array in values.items()})
            likewise = "" if lines is None else _likewise(found, place)
            raise DataError(f"{place(first)}: {cause}{likewise}")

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
    sums_to_one = np.abs(totals - 1) <= 2 * EPSILON * counts
    weights = without_minus_zero(weights / np.where(sums_to_one, 1, totals)[owner])
    gaps = np.flatnonzero(follows & (lower > previous_upper))
    counts = counts + np.bincount(owner[gaps], minlength=len(counts))
    refuse((counts > MAX_BINS)[owner], f"a histogram can have at most {MAX_BINS:,} bins. Merge some.")
    if gaps.size:
        lower, upper = np.insert(lower, gaps, previous_upper[gaps]), np.insert(upper, gaps, lower[gaps])
        weights = np.insert(weights, gaps, 0.0)
    return counts, lower, upper, weights


def _likewise(found: Ints, place: Callable[[int], str]) -> str:
    """A sentence that names the next few places with the same fault as the first of `found`."""
    first, *others = found
    named = [place(other) for other in others[:3] if place(other) != place(first)]
    if not named:
        return ""
    if len(others) > 3:
        named.append("and others")
    return f" Likewise: {'; '.join(named)}."
