"""Sorting a tally's bands into sets, one for each variable, and choosing the bands that each histogram uses."""

import itertools
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...errors import DataError
from ...histograms.arrays import Bools, Floats
from ..plan import CHOSEN, giving_role
from .labels import Band
from .spans import Spans
from .tally import Tally


def grouped(tally: Tally, slots: Sequence[int]) -> dict[str, list[int]]:
    """The slots as one set if that works, or else by a text beside them, such as Females and Males."""
    texts = {slot: (_band(tally, slot).group, *tally.slots[slot].contexts) for slot in slots}
    depth = len(texts[slots[0]])
    ways = [way for size in range(depth + 1) for way in itertools.combinations(range(depth), size)]
    options = []
    for way in ways:
        sets = defaultdict(list)
        for slot in slots:
            sets[" / ".join(filter(None, (texts[slot][i] for i in reversed(way))))].append(slot)
        if not any(_repeated(tally, each) for each in sets.values()):
            if all(len(each) > 1 and _are_nested(tally, each) for each in sets.values()):
                return dict(sets) if way else _named_apart(tally, slots) or dict(sets)
            options.append(dict(sets))
    if options and max(map(len, options[0].values())) > 1:
        return options[0]
    if repeated := _repeated(tally, list(slots)):
        raise overlap_error(tally, *repeated)
    raise DataError(f"{tally.grid.name} has fewer than two bands, once totals and margins of error are left out.")


def _named_apart(tally: Tally, slots: Sequence[int]) -> dict[str, list[int]] | None:
    """Heights of 150 to 190 and weights of 50 to 90 do not overlap, but their names and the gap part them."""
    sets = defaultdict(list)
    for slot in sorted(slots, key=lambda slot: _band(tally, slot).ends):
        sets[_band(tally, slot).group].append(slot)
    if len(sets) < 2 or "" in sets or min(map(len, sets.values())) < 2:
        return None
    ends = [(_band(tally, first[-1]), _band(tally, second[0])) for first, second in itertools.pairwise(sets.values())]
    are_apart = all(following.low > band.high + band.step for band, following in ends)
    return dict(sorted(sets.items(), key=lambda item: min(item[1]))) if are_apart else None


def _band(tally: Tally, slot: int) -> Band:
    band = tally.slots[slot].band
    assert band is not None
    return band


def _are_nested(tally: Tally, slots: list[int]) -> bool:
    return Spans([_band(tally, slot) for slot in slots]).are_nested(np.ones(len(slots), bool))


def _repeated(tally: Tally, slots: list[int]) -> tuple[int, int] | None:
    """Two slots that give some series the same band twice."""
    earlier = defaultdict[tuple[float, float], list[int]](list)
    for slot in slots:
        for other in earlier[_band(tally, slot).ends]:
            if (~np.isnan(tally.counts[:, [slot, other]])).all(1).any():
                return other, slot
        earlier[_band(tally, slot).ends].append(slot)
    return None


def overlap_error(tally: Tally, first: int, second: int) -> DataError:
    labels = [tally.slots[slot].label for slot in (first, second)]
    row, column = divmod(int(tally.cells[:, second].max()), tally.grid.width)
    if tally.plan.label_row is not None:
        mend = giving_role("column", tally.plan.column_keys()[column], "ignored")
    else:
        mend = giving_role("row", int(tally.grid.lines[row]) if labels[0] == labels[1] else labels[1], "ignored")
    return DataError(
        f"{tally.grid.name}: the bands {labels[0]!r} and {labels[1]!r} overlap, and either could be the one to use. "
        "Correct one, or set it aside, as with " + mend + "."
    )


class BandSet:
    """One variable's slots. `used[series, i]` says whether `slots[i]` is a bin of that series' histogram.

    A band that a series does not list is an empty bin. One that it lists with no count makes it `lacking`.
    """

    def __init__(self, tally: Tally, name: str, slots: list[int]) -> None:
        self.tally, self.name = tally, name
        self.slots = sorted(slots, key=lambda slot: _band(tally, slot).ends)
        self.bands = [_band(tally, slot) for slot in self.slots]
        self.spans = Spans(self.bands)
        self.counts, self.listed = tally.counts[:, self.slots], tally.cells[:, self.slots] >= 0
        self._is_chosen = np.array([tally.slots[slot].verdict.why == CHOSEN for slot in self.slots])
        self.used = self._choose()

    @property
    def lacking(self) -> Bools:
        return np.asarray((self.used & self.listed & np.isnan(self.counts)).any(1))

    def sums(self, among: Bools | bool = True) -> Floats:
        return np.sum(self.counts, axis=1, where=self.used & among & ~np.isnan(self.counts))

    def _choose(self) -> Bools:
        known: Bools = ~np.isnan(self.counts)
        everything = np.ones(len(self.slots), bool)
        usual = self.spans.best_chain(everything, 1 + 1e6 * self._is_chosen + known.mean(0) / 2000)
        used = np.tile(usual, (len(known), 1))
        if usual.all():
            return used
        # The finest bands will do for a series whose other counts are all their sums.
        fits = ~(self.listed & ~known)[:, usual].any(1)
        for band in np.flatnonzero(~usual).tolist():
            parts = np.nansum(self.counts[:, usual & self.spans.inside(band)], axis=1)
            fits &= ~known[:, band] | np.isclose(parts, self.counts[:, band])
        others = np.flatnonzero(~fits)
        patterns = defaultdict(list)
        for series, pattern in zip(others, np.packbits(np.c_[known, self.listed][others], axis=1), strict=True):
            patterns[pattern.tobytes()].append(series)
        for alike in patterns.values():
            used[alike] = self._chain(self.counts[alike].sum(0), self.listed[alike[0]], usual)
        return used

    def _chain(self, counts: Floats, listed: Bools, usual: Bools) -> Bools:
        """The finest bands if they leave nothing out, or else those that hold the most."""
        spans, known = self.spans, ~np.isnan(counts)
        share = np.nan_to_num(counts).clip(0) / (np.nanmax(counts, initial=0) or 1)
        insisted = 1e6 * self._is_chosen
        chain = spans.best_chain(known, insisted + 1 + share / 2000)
        if not all(spans.is_covered(band, chain) for band in np.flatnonzero(known & ~chain).tolist()):
            starts, stops = spans.ranks()
            avoids_gaps = (stops - starts) / 100 if (listed & ~known).any() else 0
            chain = spans.best_chain(known, insisted + share + avoids_gaps + 0.002)
        for band in np.flatnonzero(known & ~chain).tolist():
            parts = counts[chain & spans.inside(band)].sum()
            is_accounted_for = spans.is_covered(band, chain) or parts >= 0.99 * counts[band]
            if not is_accounted_for and not (chain & self._is_chosen & spans.overlapping(band)).any():
                rival = int((chain & spans.overlapping(band)).argmax())
                raise overlap_error(self.tally, *(self.slots[i] for i in sorted((band, rival))))
        if not chain.any():
            return usual
        within = (spans.starts >= spans.starts[chain].min()) & (spans.stops <= spans.stops[chain].max())
        for band in [*np.flatnonzero(listed & ~known), *np.flatnonzero(usual & ~listed & within)]:
            chain[band] = not (chain & spans.overlapping(band)).any() or chain[band]
        return chain


def band_sets(tally: Tally) -> tuple[list[BandSet], list[int]]:
    """The sets of bands, and the slots that belong to no whole set."""
    sets, left_over, errors = [], [], []
    for name, slots in grouped(tally, [i for i, slot in enumerate(tally.slots) if slot.is_used]).items():
        try:
            found = BandSet(tally, name, slots)
        except DataError as error:
            errors.append(error)
            left_over += slots
            continue
        if found.used.sum(1).max() > 1:
            sets.append(found)
        else:
            left_over += slots
    if not sets:
        raise next(iter(errors), DataError(f"{tally.grid.name} has only one band in each unit, which is no histogram."))
    return sets, left_over


def are_copies(first: Floats, second: Floats) -> bool:
    """Whether these series have the same shares, as counts and their rounded percentages do."""
    both = ~np.isnan(first) & ~np.isnan(second)
    first, second = np.where(both, first, 0), np.where(both, second, 0)
    comparable = (first.sum(1) > 0) & (second.sum(1) > 0) & (both.sum(1) > 1)
    if not comparable.any():
        return False
    shares = [each[comparable] / each[comparable].sum(1, keepdims=True) for each in (first, second)]
    return bool(np.mean(np.abs(shares[0] - shares[1]).max(1) <= 0.015) >= 0.8)
