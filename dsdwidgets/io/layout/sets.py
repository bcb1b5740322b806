"""Sorting the bands into sets, one for each variable, and choosing the bands that each histogram uses."""

import itertools
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...advice import CUMULATIVE, correctable, option
from ...errors import DataError, refusal
from ...histograms.arrays import Bools, Floats
from .counts import Counts
from .draft import CHOSEN, Shape
from .measures import mixed_measures
from .spans import Spans
from .wording.labels import Band

_ENOUGH_TO_SHOW_ROUNDING = 50  # counts; fewer may all be round by chance


def grouped(counts: Counts, labels: Sequence[int]) -> dict[str, list[int]]:
    """The labels as one set if that works, or else by the fewest texts beside them, such as Females and Males."""
    texts = {label: (counts.band(label).group, *counts.labels[label].headings) for label in labels}
    depth = len(texts[labels[0]])
    without_repeats = []
    for way in (way for size in range(depth + 1) for way in itertools.combinations(range(depth), size)):
        sets = defaultdict(list)
        for label in labels:
            sets[" / ".join(filter(None, (texts[label][i] for i in reversed(way))))].append(label)
        if not any(_repeated(counts, each) for each in sets.values()):
            if all(len(each) > 1 and Spans(list(map(counts.band, each))).are_nested() for each in sets.values()):
                return sets if way else _named_apart(counts, labels) or sets
            without_repeats.append(sets)
    if without_repeats and max(map(len, without_repeats[0].values())) > 1:
        return without_repeats[0]
    if repeated := _repeated(counts, labels):
        raise _overlap(counts, *repeated)
    raise DataError(f"{counts.grid.name} has fewer than two bands, once totals and margins of error are left out.")


def _named_apart(counts: Counts, labels: Sequence[int]) -> dict[str, list[int]] | None:
    """Heights of 150 to 190 and weights of 50 to 90 do not overlap, but their names and the gap part them."""
    sets = defaultdict(list)
    for label in sorted(labels, key=lambda label: counts.band(label).ends):
        sets[counts.band(label).group].append(label)
    if len(sets) < 2 or "" in sets or min(map(len, sets.values())) < 2:
        return None
    ends = [(counts.band(first[-1]), counts.band(second[0])) for first, second in itertools.pairwise(sets.values())]
    are_apart = all(following.low > band.high + band.step for band, following in ends)
    return dict(sorted(sets.items(), key=lambda item: min(item[1]))) if are_apart else None


def _repeated(counts: Counts, labels: Sequence[int]) -> tuple[int, int] | None:
    """Two labels that give some histogram the same band twice."""
    earlier = defaultdict[tuple[float, float], list[int]](list)
    for label in labels:
        for other in earlier[counts.band(label).ends]:
            if (~np.isnan(counts.values[:, [label, other]])).all(1).any():
                return other, label
        earlier[counts.band(label).ends].append(label)
    return None


def _overlap(counts: Counts, first: int, second: int) -> DataError:
    if mixed := mixed_measures(counts):  # which is why they seem to overlap
        return mixed
    texts = [counts.labels[label].text for label in (first, second)]
    row, column = divmod(int(counts.cells[:, second].max()), counts.grid.width)
    fault = f"{counts.grid.name}: the bands {texts[0]!r} and {texts[1]!r} overlap, and either could be the one to use."
    is_across = counts.draft.shape is Shape.ACROSS
    advice = fault + " Correct one, or choose the bands with " + option("columns" if is_across else "where") + "."
    condition = "To leave out only the second"
    if is_across:
        return correctable(advice, condition, roles={counts.draft.column_keys()[column]: "ignored"})
    if texts[0] != texts[1]:
        return correctable(advice, condition, meanings={texts[1]: ""})
    return refusal(advice + f" {condition}, use", option("rows", {int(counts.grid.lines[row]): "ignored"}))


class BandSet:
    """One variable's labels, in order. `used[histogram, i]` says whether `bands[i]` is a bin of that histogram.

    A band that a histogram does not list is an empty bin. One that it lists with no count makes it `lacking`.
    """

    def __init__(self, counts: Counts, name: str, labels: list[int]) -> None:
        self.counts, self.name = counts, name
        self.labels = sorted(labels, key=lambda label: counts.band(label).ends)
        self.bands = [counts.band(label) for label in self.labels]
        self.spans = Spans(self.bands)
        self.values, self.listed = counts.values[:, self.labels], counts.cells[:, self.labels] >= 0
        self._is_chosen = np.array([counts.labels[label].role.why == CHOSEN for label in self.labels])
        self.used = self._choose()
        self.doubtful_totals: list[str] = []  # labels whose counts were taken for running totals, but may be their own
        self.has_own_edges = self._units_have_their_own_edges()
        if self.has_own_edges or counts.draft.options.cumulative:
            self.used &= self.listed
        if counts.draft.options.cumulative:
            self._take_differences()

    @property
    def lacking(self) -> Bools:
        return np.asarray((self.used & self.listed & np.isnan(self.values)).any(1))

    def bands_of(self, chain: Bools) -> list[Band]:
        return list(itertools.compress(self.bands, chain))

    def sums(self, among: Bools | bool = True) -> Floats:
        return np.sum(self.values, axis=1, where=self.used & among & ~np.isnan(self.values))

    def tolerance(self, total: Floats) -> Floats:
        """How far rounding each count could take their sum from a total. It is never taken for less than 0.1%."""
        sample = self.values[:200][self.values[:200] > 0]
        steps = [*([1000, 100, 10, 5] if len(sample) >= _ENOUGH_TO_SHOW_ROUNDING else []), 1, 0.1, 0.01, 0.001]
        step = next((each for each in steps if np.allclose(sample, np.round(sample / each) * each, rtol=1e-12)), 0)
        rounding = step * (len(self.labels) + 1) / 2
        # Small whole numbers are most likely exact, so they may be off by 2% at most.
        return np.maximum(rounding if step > 1 else np.minimum(rounding, 0.02 * total), 0.001 * total)

    def agrees(self, total: Floats, sums: Floats) -> Bools:
        """For each histogram, whether nothing but rounding parts the two. One that has no total agrees."""
        return np.asarray(np.isnan(total) | self.lacking | (np.abs(total - sums) <= self.tolerance(total)))

    def _choose(self) -> Bools:
        known: Bools = ~np.isnan(self.values)
        finest = self.spans.best_chain(prefer=[self._is_chosen, self.spans.each, known.mean(0)])
        used = np.tile(finest, (len(known), 1))
        if finest.all():
            return used
        # The finest bands will do for a histogram whose other counts are all their sums.
        fits = ~(self.listed & ~known)[:, finest].any(1)
        for band in np.flatnonzero(~finest).tolist():
            parts = np.nansum(self.values[:, finest & self.spans.inside(band)], axis=1)
            fits &= ~known[:, band] | np.isclose(parts, self.values[:, band])
        alike = defaultdict(list)
        for histogram in np.flatnonzero(~fits).tolist():
            alike[known[histogram].tobytes(), self.listed[histogram].tobytes()].append(histogram)
        for each in alike.values():
            used[each] = self._chain(self.values[each].sum(0), self.listed[each[0]], finest)
        return used

    def _chain(self, values: Floats, listed: Bools, usual: Bools) -> Bools:
        """The finest bands with counts, but a broad band in place of fine ones that hold only a part of it."""
        spans, known = self.spans, ~np.isnan(values)

        def is_accounted_for(band: int, chain: Bools) -> bool:
            holds_all = values[chain & spans.inside(band)].sum() >= 0.99 * values[band]  # but for rounding
            return bool(chain[band] or spans.is_covered(band, chain) or holds_all)

        chain = spans.best_chain(prefer=[self._is_chosen, spans.each, np.nan_to_num(values)], among=known)
        has_gaps = [(listed & ~known & spans.inside(i)).any() for i in range(len(known))]
        needed = known & [gaps or not is_accounted_for(i, chain) for i, gaps in enumerate(has_gaps)]
        chain = spans.best_chain(prefer=[self._is_chosen, spans.reach, spans.each], among=chain | needed)
        for band in np.flatnonzero(known & ~chain).tolist():
            rivals = chain & spans.overlapping(band)
            if not is_accounted_for(band, chain) and not (rivals & self._is_chosen).any():
                raise _overlap(self.counts, *(self.labels[i] for i in sorted((band, int(rivals.argmax())))))
        if not chain.any():
            return usual
        within = (spans.starts >= spans.starts[chain].min()) & (spans.stops <= spans.stops[chain].max())
        for band in [*np.flatnonzero(listed & ~known), *np.flatnonzero(usual & ~listed & within)]:
            chain[band] |= not (chain & spans.overlapping(band)).any()
        return chain

    def _units_have_their_own_edges(self) -> bool:
        """Whether units that list different starts, ends or midpoints have different bands, and not empty ones."""
        is_bare = np.array([band.stands_for in ("starts", "ends", "midpoints") for band in self.bands])
        if is_bare.sum() < 3 or self.listed[:, is_bare].all():
            return False
        numbers, listed = np.array([band.low for band in self.bands])[is_bare], self.listed[:, is_bare]
        if not _are_evenly_spaced(numbers):
            return not listed.all(1).any() or bool((self.values == 0).any())  # which shows that empty bands are listed
        choices = [numbers[each] for each in np.unique(listed[:1000], axis=0)]
        steps = {round(each[1] - each[0], 9) for each in choices if len(each) > 2}
        return len(steps) > 1 and all(map(_are_evenly_spaced, choices))

    def _running_bands(self) -> tuple[Bools, bool]:
        """Which bands hold running totals, and whether those run from the highest band down."""
        values, directions = self.values, {band.runs_from for band in self.bands} - {""}
        if not directions:
            starts_higher = np.nansum(values[:, 0]) > np.nansum(values[:, -1]) and self.listed[:, -1].all()
            return self.spans.each, bool(starts_higher) and self.bands[0].stands_for != "ends"
        # Beside "10 and over" and "20 and over", a band such as "Under 10" has a count of its own, unless it shows the
        # whole. But the last of "Under 10", "Under 20" and "20 and over" is often given as the last running total.
        says_so, are_falling = np.array([bool(band.runs_from) for band in self.bands]), directions == {"above"}
        largest, others = (np.nan_to_num(values[:, each]).max(1, initial=0) for each in (says_so, ~says_so))
        wholes: list[Floats | int] = [1, 100, *(self.counts.values[:, i] for i in self.counts.having("total"))]
        shows_the_whole = any(np.allclose(others, whole, rtol=0.002) for whole in wholes)
        completes_the_whole = any(np.allclose(others + largest, whole, rtol=0.002) for whole in wholes)
        if (others < largest).any() or (not shows_the_whole and (are_falling or completes_the_whole)):
            return says_so, are_falling
        if not shows_the_whole:
            self.doubtful_totals = [band.label for band in self.bands_of(~says_so)]
        return self.spans.each, are_falling

    def _take_differences(self) -> None:
        """Running totals rise from the lowest band or, under labels such as "5 or more", from the highest."""
        is_running, are_falling = self._running_bands()
        order = slice(None, None, -1 if are_falling else 1)
        totals = np.where(self.used & is_running, self.values, np.nan)[:, order]
        before = np.fmax.accumulate(np.c_[np.zeros(len(totals)), totals[:, :-1]], axis=1)
        self.values = np.where(is_running, (totals - before).round(12)[:, order], self.values)
        for histogram, band in np.argwhere(self.values < 0)[:1]:
            place = self.counts.place(histogram, self.labels[band])
            raise refusal(f"{place}: a running total cannot turn back. Correct it, or read without", CUMULATIVE)


def _are_evenly_spaced(numbers: Floats) -> bool:
    """In a long list the first two steps may differ, as in the ages 0, 1, 5, 10, 15, 20."""
    steps = np.diff(numbers[np.isfinite(numbers)])[2 if len(numbers) > 5 else 0 :]
    return bool(np.allclose(steps, steps[:1], rtol=0.01))


def band_sets(counts: Counts) -> tuple[list[BandSet], list[int]]:
    """The sets of bands, and the labels that belong to no whole set."""
    sets, left_over, errors = [], [], []
    for name, labels in grouped(counts, counts.used).items():
        try:
            found = BandSet(counts, name, labels)
        except DataError as error:
            errors.append(error)
            found = None
        if found and found.used.sum(1).max() > 1:
            sets.append(found)
        else:
            left_over += labels
    if not sets:
        fault = f"{counts.grid.name} has only one band in each unit, which is no histogram."
        share_an_end = any(len({*ends}) == 1 for ends in zip(*(counts.band(i).ends for i in left_over), strict=True))
        if errors or counts.draft.options.cumulative or not share_an_end:
            raise errors[0] if errors else mixed_measures(counts) or DataError(fault)
        raise correctable(fault, "If the counts are running totals", cumulative=True)
    return sets, left_over
