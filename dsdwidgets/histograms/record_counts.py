"""What the units' numbers of records could do to a test, as a warning and as a note.

The limits here come from simulations of unrelated variables. docs/inference.md gives the rates of false relations.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ..advice import option
from ..text import counted
from .arrays import Floats, Ints

FEWEST_UNITS = 4  # with fewer, no relation is ever claimed
_SIZES_TO_TRY = (5, 10, 20, 30, 50, 100)
_TINY_COUNT, _FEWEST_TINY_UNITS = 5, 8
_TIMES_IN_A_TALLY = 4  # how many units list each set of values, on average

MEAN_TAILS, MIN_SIZE = option("tails", "mean"), option("min_size")
ON_COUNTS = "The numbers of records could make a false relation."
_UNEQUAL = "The units had unequal numbers of"


class Counts(NamedTuple):
    """How much each unit's histogram of one variable was made from."""

    sizes: Floats | Ints
    ends_at_extremes: bool  # whether the bins end at each unit's least and greatest record
    noun: str = "record"  # or "row", where whole-number weights make those differ


def weighted_counts(unit: Ints, cells: Floats, weights: Floats, ends_at_extremes: bool) -> list[Counts]:
    """The counts that could matter for rows with whole-number weights, which may be repeats or survey weights.

    Each row has a `unit`, and its values of every variable in `cells`.
    """
    _, unit = np.unique(unit, return_inverse=True)
    rows = Counts(np.bincount(unit), ends_at_extremes, "row")
    records = Counts(np.bincount(unit, weights), ends_at_extremes)
    if (weights == 1).all() or _is_tally(unit, cells):
        return [records]
    # Among repeats, the rarest values are seen once, and a unit with more records has more rows.
    has_single = np.bincount(unit, weights == 1) > 0
    first, second = (logs - logs.mean() for logs in np.log([rows.sizes, records.sizes]))
    rise_together = np.ptp(rows.sizes) > 0 and first @ second > 0.5 * np.linalg.norm(first) * np.linalg.norm(second)
    return [rows, records] if has_single.mean() > 0.5 and rise_together else [rows]


def _is_tally(unit: Ints, cells: Floats) -> bool:
    """Whether the units list the same few values, each once, as a frequency table does."""
    import pandas as pd

    kinds, distinct = pd.factorize(pd.util.hash_pandas_object(pd.DataFrame(cells), index=False))
    is_shared = len(distinct) * min(_TIMES_IN_A_TALLY, unit.max() + 1) <= len(unit)
    return bool(is_shared and pd.Index(unit * len(distinct) + kinds).is_unique)


def counts_note(variables: Mapping[str, list[Counts]]) -> list[str]:
    """A sentence that names the variables whose histograms were made from unequal numbers of records, if any."""
    unequal = {name: counts[-1] for name, counts in variables.items() if np.ptp(counts[-1].sizes)}
    if not unequal:
        return []
    sizes, noun = np.concatenate([each.sizes for each in unequal.values()]), next(iter(unequal.values())).noun
    return [f"{_UNEQUAL} {noun}s, {sizes.min():,.0f} to {sizes.max():,.0f}, for {', '.join(map(repr, unequal))}."]


def unequal_counts(notes: Iterable[str], variable: str) -> str | None:
    """What a table's notes say of a variable's counts, such as "The units had unequal numbers of records, 9 to 20"."""
    for note in notes:
        said, _, names = note.partition(", for ")
        if said.startswith(_UNEQUAL) and f", {variable!r}," in f", {names[:-1]},":
            return said
    return None


def counts_warning(variables: Mapping[str, list[Counts]]) -> str | None:
    """A warning, if the units' numbers of records could give unrelated variables something in common."""
    for counts in (each for own in variables.values() for each in own):
        if len(counts.sizes) >= FEWEST_UNITS and (problem := next(_problems(*counts[:2]), None)):
            least, most = int(counts.sizes.min()), int(counts.sizes.max())
            numbers = counted(most, counts.noun) if least == most else f"{least:,} to {most:,} {counts.noun}s"
            return f"{ON_COUNTS} The units have {numbers} each, and {problem}. " + _cure(counts)
    return None


def _problems(sizes: Floats | Ints, ends_at_extremes: bool) -> Iterator[str]:
    """Each measure grows as the t score of the false relation would, and so with the root of the number of units."""
    root_of_units = np.sqrt(len(sizes))
    if ends_at_extremes and np.log(sizes).var() * root_of_units > 1.4:
        yield "more records reach further out, in every variable at once"
    if (1 / sizes).var() / (1 / sizes).mean() * root_of_units > 0.1:
        yield "the smallest units get narrower and noisier histograms, in every variable at once"
    if len(sizes) >= _FEWEST_TINY_UNITS and np.median(sizes) < _TINY_COUNT:
        yield "with so few, a relation among the records passes for one among the units"


def _cure(counts: Counts) -> str:
    """Advice after which `_problems` finds none."""
    sizes, tails = counts.sizes, "equiprobable bins with " + MEAN_TAILS
    if not any(_problems(sizes, ends_at_extremes=False)):
        return "Use " + tails + "."
    for size in _SIZES_TO_TRY:
        kept = sizes[sizes >= size]
        if len(kept) >= max(FEWEST_UNITS, len(sizes) / 4) and not any(_problems(kept, ends_at_extremes=False)):
            advice = f"Leave out the {counted(len(sizes) - len(kept), 'unit')} of fewer than {size} {counts.noun}s"
            if counts.noun == "record":  # min_size adds up whole-number weights, so it cannot count rows
                advice += " with " + MIN_SIZE
            return advice + (", and use " + tails if counts.ends_at_extremes else "") + "."
    return "Group the records into larger units."
