"""Refitting without touching a histogram again: a resample's sums are a weighted total of the units' shares."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from ..arguments import as_list, described, expect
from ..errors import DataError
from ..histograms.arrays import Floats, Ints
from ..histograms.matching import by_label, is_missing, labels_of
from ..models.base import Fit, Groups
from ..models.design import Design, Sums
from ..models.progress import reported
from ..models.rule import Rule
from ..text import counted, listing

_Result = TypeVar("_Result")
_BATCH_VALUES = 500_000  # few enough to stay near the processor's cache


def checked_fit(fit: Fit, purpose: str) -> Fit:
    """The fit, if it is one and has the two units that any resampling needs."""
    expect(fit, Fit, "a Fit", "Make one with dsd.fit(table, response).")
    if len(fit.design.rows) < 2:
        raise DataError(f"{purpose} needs at least two complete units, and there is one. Add more units.")
    return fit


def once_per_fit(work: Callable[[Fit], _Result]) -> Callable[[Fit], _Result]:
    """Keep the result of `work` for as long as its fit lives. The result must not hold on to the fit."""
    results: WeakKeyDictionary[Fit, _Result] = WeakKeyDictionary()

    @wraps(work)
    def remembered(fit: Fit) -> _Result:
        if fit not in results:
            results[fit] = work(fit)
        return results[fit]

    return remembered


def batches(count: int, values_each: int) -> Iterator[Ints]:
    """The numbers under `count`, in runs short enough that their arrays need little memory."""
    step = max(1, _BATCH_VALUES // values_each)
    return reported(np.split(np.arange(count), range(step, count, step)))


def group_numbers(fit: Fit, groups: Groups | None) -> Ints:
    """For each fitted unit, the number of its group, in order of first appearance. By default each is its own."""
    if groups is None:
        return np.arange(len(fit.design.rows))
    numbers: dict[Any, int] = {}
    members = []
    for unit, label in zip(fit.units, _labels(fit, groups), strict=True):
        if is_missing(label):
            raise DataError(f"Unit {unit!r} has no group. Give every fitted unit a label.")
        try:
            members.append(numbers.setdefault(label, len(numbers)))
        except TypeError:
            raise DataError(f"A group's label must be a name or a number, not {described(label)}.") from None
    if len(numbers) < 2:
        raise DataError("Every unit is in the same group, and it takes at least two groups.")
    return np.array(members)


def _labels(fit: Fit, groups: Any) -> list[Any]:
    """A label for each fitted unit, from a dict or a Series by name, or from a list in order."""
    if (names := labels_of(groups, fit.units)) is not None:
        by_name = by_label(names, groups, "groups")
        lacking = [unit for unit in fit.units if unit not in by_name]
        if lacking:
            raise DataError(f"The groups have no label for {listing(lacking)}. Give every fitted unit one.")
        return [by_name[unit] for unit in fit.units]
    labels = as_list(groups, "labels, one for each of fit.units")
    if len(labels) == len(fit.table):
        return [labels[row] for row in fit.design.rows]
    if len(labels) != len(fit.units):
        raise DataError(
            f"There are {counted(len(fit.units), 'fitted unit')}, but groups has {counted(len(labels), 'label')}. "
            "Give one for each of fit.units."
        )
    return labels


class Shares:
    """Each group's share of a design's sums, as one flat row of `rows`.

    `members` has the number of each complete unit's group.
    """

    def __init__(self, design: Design, members: Ints) -> None:
        self._design, self._origin = design, np.median(design.means, axis=0)
        z = design.means - self._origin
        parts = [np.ones(len(z)), z, design.within, z[:, :, None] * z[:, None, :], design.with_ramps]
        self._shapes = [part.shape[1:] for part in parts]
        self.rows = by_group(np.column_stack([part.reshape(len(z), -1) for part in parts]), members)
        self._sizes = by_group(z**2 + np.diagonal(design.within, 0, 1, 2), members)

    def sums(self, totals: Floats) -> Sums:
        """A batch of sums, one for each weighted total of `rows`."""
        ends = np.cumsum([np.prod(shape, dtype=int) for shape in self._shapes])
        parts = zip(np.split(totals, ends[:-1], 1), self._shapes, strict=True)
        count, first, within, second, ramps = (flat.reshape(len(totals), *shape) for flat, shape in parts)
        centre = first / count[:, None]
        between = second - first[:, :, None] * centre[:, None, :]
        varies = np.diagonal(between, 0, 1, 2) > 1e-13 * np.diagonal(second, 0, 1, 2)
        between = np.where(varies[:, :, None] & varies[:, None, :], between, 0)
        return self._design.assemble(count, self._origin + centre, within, between, ramps)

    def without_each(self) -> Iterator[Sums]:
        """In batches, the sums without the first group, without the second, and so on."""
        total = self.rows.sum(0)
        # Subtracting a group that outweighs all the others would leave mostly rounding.
        dominant = (self._sizes > 0.5 * self._sizes.sum(0)).any(1)
        for batch in batches(len(self.rows), self._design.sums.gram.size):
            totals = total - self.rows[batch]
            for i in np.flatnonzero(dominant[batch]):
                totals[i] = np.delete(self.rows, batch[i], 0).sum(0)
            yield self.sums(totals)


def by_group(values: Floats, members: Ints) -> Floats:
    """The totals of the units' `values`, which run along the first axis, for each group."""
    if members.max() + 1 == len(members):
        return values
    order = members.argsort(kind="stable")
    return np.add.reduceat(values[order], np.flatnonzero(np.diff(members[order], prepend=-1)))


def rules_without_groups(fit: Fit, members: Ints) -> Rule:
    """For each fitted unit, the rule that is fitted without its group."""
    rules = [fit.refit(sums) for sums in Shares(fit.design, members).without_each()]
    return Rule.chain(rules).take(members)


@once_per_fit
def rules_without_units(fit: Fit) -> Rule:
    """For each fitted unit, the rule that is fitted without it."""
    return rules_without_groups(fit, group_numbers(fit, None))
