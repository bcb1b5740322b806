"""Units that can make a false relation: a few that outweigh all the others, and exact duplicates."""

import numpy as np

from ...histograms.arrays import Bools, Floats, Ints, without_minus_zero
from ...models.design import Design


def dominant_units(parts: list[Floats], has_evidence: Bools) -> list[list[int]]:
    """The positions of the units to test without: the one that weighs most, then that and the next, and so on.

    `parts` is from `tested_vectors`, and `has_evidence` says which to look in, as (predictors, parts).
    """
    shares: dict[int, float] = {}
    for part, of_predictors in zip(parts, has_evidence.T, strict=True):
        for vectors in part[np.append(of_predictors.any(), of_predictors)]:  # the response comes first
            squares = (vectors**2).sum(1)
            for position in _outweighing(squares):
                shares[position] = max(shares.get(position, 0), squares[position] / squares.sum())
    suspects = sorted(shares, key=shares.__getitem__, reverse=True)[: _most_together(parts[0].shape[1])]
    return [suspects[:count] for count in range(1, len(suspects) + 1)]


def _most_together(units: int) -> int:
    """How many units are few: one in ten, but at least one and at most three."""
    return min(max(units // 10, 1), 3)


def _outweighing(squares: Floats) -> list[int]:
    """The largest few, if each holds more than all the rest together. For one, that is over half of the sum."""
    order = np.argsort(-squares, kind="stable")
    for count in range(_most_together(len(squares)), 0, -1):
        if squares[order[count - 1]] > squares[order[count:]].sum():
            return order[:count].tolist()
    return []


def duplicate_units(design: Design, members: Ints) -> list[tuple[int, int]]:
    """The position of each unit that repeats one of another group in every variable, with that unit's position."""
    columns = [column.take(design.rows) for column in design.columns]
    bins = [without_minus_zero(np.column_stack([each.lower, each.upper, each.weights])) for each in columns]
    cells = [np.split(values, column.offsets[1:-1]) for values, column in zip(bins, columns, strict=True)]
    firsts: dict[tuple[bytes, ...], int] = {}
    duplicates = []
    for position, unit in enumerate(zip(*cells, strict=True)):
        first = firsts.setdefault(tuple(cell.tobytes() for cell in unit), position)
        if members[first] != members[position]:
            duplicates.append((position, first))
    return duplicates
