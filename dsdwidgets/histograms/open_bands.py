"""A note for a variable whose spread lies largely in open-ended bands, since their ends are the user's guess."""

from collections.abc import Iterable

import numpy as np

from ..text import exact
from .arrays import Bools, Floats, Ints

_LARGE_SHARE = 1 / 3


def open_band_notes(notes: Iterable[str], variables: Iterable[str]) -> list[str]:
    """Those of a table's notes that are from here, and bear on these variables."""
    beginnings = tuple(map(_beginning, variables))
    return list(dict.fromkeys(note for note in notes if note.startswith(beginnings)))


def _beginning(variable: str) -> str:
    return f"As {variable!r} was read, its open-ended bands held"


def open_band_note(variable: str, unit: Ints, ends: Floats, weights: Floats, is_open: Bools) -> str | None:
    """A sentence, if the open bands hold a large share of the variance within units.

    Each bin has a `unit` and a weight. `ends` is (2, bins), and `is_open` says which of those the user gave.
    """
    weights = weights / np.bincount(unit, weights)[unit]
    centres, half_ranges = ends.mean(0), (ends[1] - ends[0]) / 2
    means = np.bincount(unit, weights * centres)[unit]
    variances = weights * ((centres - means) ** 2 + half_ranges**2 / 3)
    in_open_bands = variances[is_open.any(0)].sum()
    if in_open_bands <= _LARGE_SHARE * variances.sum():
        return None
    given = " and ".join(map(exact, np.unique(ends[is_open & (weights > 0)])))
    return (
        f"{_beginning(variable)} {in_open_bands / variances.sum():.0%} of the variance within units. They were closed "
        f"at {given}, which the data do not say. Read them again with another bound, and see whether the answer holds."
    )
