"""Warnings that histograms may mislead about the records that they were made from.

The limits here come from simulations of unrelated variables. docs/inference.md gives the rates of false relations.
"""

import re
from collections.abc import Iterable
from functools import reduce
from operator import add

import numpy as np

from ..text import brief
from .arrays import EPSILON, Floats
from .binning import Samples
from .record_counts import FEWEST_UNITS, MEAN_TAILS, MIN_SIZE, ON_COUNTS

# The largest harmless gap between the histograms' means and the records', as a root mean square over the units.
_GAP_AMONG_UNITS = 0.6  # of the standard deviation of the units' means
_GAP_WITHIN_UNITS = 0.5  # of a unit's own standard deviation, where there are `_MANY_RECORDS` in all
_GAP_IN_NOISE = 0.04  # of that too. It is allowed where the means differ only by chance, and so hold nothing to lose.
_MANY_RECORDS = 100
_BINS_TO_TRY, _MOST_BINS_TRIED = (10, 20, 50, 100), 2_000_000


def distortion_notes(notes: Iterable[str], variables: Iterable[str]) -> list[str]:
    """Those of a table's notes that are warnings on its records, and bear on these variables."""
    beginnings = (ON_COUNTS, *map(_on_means, variables))
    return list(dict.fromkeys(_with_options(note) for note in notes if note.startswith(beginnings)))


def _with_options(note: str) -> str:
    """A note that is saved keeps only Python's names for its options. This gives back the command's and the app's."""
    options: dict[str, str] = {each: each for each in (MEAN_TAILS, MIN_SIZE)}
    return reduce(add, (options.get(piece, piece) for piece in re.split(f"({'|'.join(options)})", note)))


def _on_means(variable: str) -> str:
    return f"The histograms of {variable!r} do not keep the records' means,"


def means_warning(variable: str, samples: Samples, edges: Floats, weights: Floats) -> str | None:
    """A warning, if the histograms with these bins have means far from those of the `samples`."""
    means, histogram_means = samples.means(samples.values), _means_of_bins(edges, weights)
    gap, harmless = _gap(histogram_means, means), _harmless_gap(samples, means)
    if gap <= harmless:
        return None
    figures = f" They are typically {brief(gap)} off"
    if len(means) >= FEWEST_UNITS:
        figures += f", where the units' means have a standard deviation of {brief(means.std())}"
    figures += f". On average they are {brief(histogram_means.mean())}, and the records' are {brief(means.mean())}."
    return f"{_on_means(variable)} so a fit may mislead.{figures} " + _cure_for_means(samples, means, harmless, weights)


def _means_of_bins(edges: Floats, weights: Floats) -> Floats:
    return np.average((edges[:, :-1] + edges[:, 1:]) / 2, axis=1, weights=weights)


def _gap(first: Floats, second: Floats) -> float:
    return float(np.sqrt(np.mean((first - second) ** 2)))


def _harmless_gap(samples: Samples, means: Floats) -> float:
    variances = samples.means((samples.values - means.repeat(samples.sizes)) ** 2)
    within, standard_error = np.sqrt(variances.mean()), np.sqrt((variances / samples.sizes).mean())
    limits = [np.inf]
    if len(means) >= FEWEST_UNITS:
        differ_by_chance = means.std() < 2 * standard_error
        limits.append(max(_GAP_AMONG_UNITS * means.std(), _GAP_IN_NOISE * within if differ_by_chance else 0))
    if len(samples.values) >= _MANY_RECORDS:
        limits.append(_GAP_WITHIN_UNITS * within)
    rounding = EPSILON * np.abs(means).max() * (16 + samples.sizes.max())
    return float(max(min(limits), rounding))


def _cure_for_means(samples: Samples, means: Floats, harmless: float, weights: Floats) -> str:
    """Advice that has been tried on these records. It keeps the number of bins where it can."""
    present = max(weights.shape[1], 2)
    for bins in (present, *(more for more in _BINS_TO_TRY if more > present)):
        if bins > present and bins * len(means) > _MOST_BINS_TRIED:
            break
        if _gap(_means_of_bins(*samples.binned(bins, tails="mean")), means) <= harmless:
            return f"To keep the means, use {bins} equiprobable bins with " + MEAN_TAILS + "."
    return "Try many more equiprobable bins with " + MEAN_TAILS + ", or take the logarithm of the records."
