"""Warnings that histograms may mislead about the records that they were made from.

The limits here come from simulations of unrelated variables. docs/inference.md gives the rates of false relations.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from ..errors import option
from ..text import brief, counted
from .arrays import EPSILON, Floats, Ints
from .binning import Samples

_FEWEST_UNITS = 4  # with fewer, no relation is ever claimed
# The largest harmless gap between the histograms' means and the records', as a root mean square over the units.
_GAP_AMONG_UNITS = 0.6  # of the standard deviation of the units' means
_GAP_WITHIN_UNITS = 0.5  # of a unit's own standard deviation, where there are `_MANY_RECORDS` in all
_GAP_IN_NOISE = 0.04  # of that too. It is allowed where the means differ only by chance, and so hold nothing to lose.
_MANY_RECORDS = 100
_BINS_TO_TRY, _MOST_BINS_TRIED = (10, 20, 50, 100), 2_000_000
_SIZES_TO_TRY = (5, 10, 20, 30, 50, 100)
_TINY_COUNT, _FEWEST_TINY_UNITS = 5, 8

_MEAN_TAILS = option("tails", "mean")
_ON_COUNTS = "The numbers of records could make a false relation."


def distortion_notes(notes: Iterable[str], variables: Iterable[str]) -> list[str]:
    """Those of a table's notes that are warnings from here, and bear on these variables."""
    beginnings = (_ON_COUNTS, *map(_on_means, variables))
    return list(dict.fromkeys(note for note in notes if note.startswith(beginnings)))


def _on_means(variable: str) -> str:
    return f"The histograms of {variable!r} do not keep the records' means,"


def means_warning(variable: str, samples: Samples, edges: Floats, weights: Floats) -> str | None:
    """A warning, if the histograms with these bins have means far from those of the `samples`."""
    means, histogram_means = samples.means(samples.values), _means_of_bins(edges, weights)
    gap, harmless = _gap(histogram_means, means), _harmless_gap(samples, means)
    if gap <= harmless:
        return None
    figures = f" They are typically {brief(gap)} off"
    if len(means) >= _FEWEST_UNITS:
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
    if len(means) >= _FEWEST_UNITS:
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
            return f"To keep the means, use {bins} equiprobable bins with " + _MEAN_TAILS + "."
    return "Try many more equiprobable bins with " + _MEAN_TAILS + ", or take the logarithm of the records."


def counts_warning(variables: Iterable[tuple[Floats | Ints, bool]]) -> str | None:
    """A warning, if the units' numbers of records could give unrelated variables something in common.

    Each variable comes as those numbers, and whether its bins end at each unit's least and greatest record.
    """
    for counts, ends_at_extremes in variables:
        if len(counts) >= _FEWEST_UNITS and (problem := next(_problems(counts, ends_at_extremes), None)):
            least, most = int(counts.min()), int(counts.max())
            numbers = counted(most, "record") if least == most else f"{least:,} to {most:,} records"
            return f"{_ON_COUNTS} The units have {numbers} each, and {problem}. " + _cure(counts, ends_at_extremes)
    return None


def _problems(counts: Floats | Ints, ends_at_extremes: bool) -> Iterator[str]:
    """Each measure grows as the t score of the false relation would, and so with the root of the number of units."""
    root_of_units = np.sqrt(len(counts))
    if ends_at_extremes and np.log(counts).var() * root_of_units > 1.4:
        yield "more records reach further out, in every variable at once"
    if (1 / counts).var() / (1 / counts).mean() * root_of_units > 0.1:
        yield "the smallest units get narrower and noisier histograms, in every variable at once"
    if len(counts) >= _FEWEST_TINY_UNITS and np.median(counts) < _TINY_COUNT:
        yield "with so few, a relation among the records passes for one among the units"


def _cure(counts: Floats | Ints, ends_at_extremes: bool) -> str:
    """Advice after which `_problems` finds none."""
    tails = "equiprobable bins with " + _MEAN_TAILS
    if not any(_problems(counts, ends_at_extremes=False)):
        return "Use " + tails + "."
    for size in _SIZES_TO_TRY:
        kept = counts[counts >= size]
        if len(kept) >= max(_FEWEST_UNITS, len(counts) / 4) and not any(_problems(kept, ends_at_extremes=False)):
            dropped = counted(len(counts) - len(kept), "unit")
            leave_out = f"Leave out the {dropped} of fewer than {size} records with " + option("min_size")
            return leave_out + (", and use " + tails if ends_at_extremes else "") + "."
    return "Group the records into larger units."
