"""Refitting with no new integrals: a resample's sums are a weighted total of the units' shares."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..histograms.arrays import Floats, Ints
from .design import Design, Sums
from .progress import reported

_BATCH_VALUES = 500_000  # few enough to stay near the processor's cache


def batches(count: int, values_each: int) -> Iterator[Ints]:
    """The numbers under `count`, in runs short enough that their arrays need little memory."""
    step = max(1, _BATCH_VALUES // values_each)
    return reported(np.split(np.arange(count), range(step, count, step)) if count else [])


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
