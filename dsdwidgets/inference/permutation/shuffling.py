"""Shuffling units with no new integrals: each of a unit's parts becomes a short vector, once."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...histograms.arrays import EPSILON, Floats, Ints
from ...histograms.piecewise import common_levels, projected, tapered_levels
from ...histograms.table import Table
from ...models.base import Fit
from ...models.design import Design, Sums, in_pairs
from ...models.linear import LinearFit
from ...models.shares import batches

_PIECES = 16  # for a table whose common grid is too fine
_EXACT_PIECES, _EXACT_VALUES = 32, 10_000  # the common grid is used up to either: pieces, or units × pieces
CACHED_VALUES = 60_000  # units are taken a few at a time, to stay in the processor's cache


def shuffling_grid(design: Design) -> Floats:
    """The units' common grid, on which integrals are exact; or, where that is too fine, a coarser one.

    It is symmetric about ½, and has a cut there.
    """
    grid = design.pooled.grid
    if len(grid) - 1 <= max(_EXACT_PIECES, _EXACT_VALUES / len(design.rows)):
        return common_levels([grid, np.array([0.5])])
    return tapered_levels(_PIECES)


def part_vectors(design: Design) -> list[Floats]:
    """The centre, the width and the lean of every variable, less those of its barycentre.

    Each is (variables, units, coordinates), with the response first. A dot product of two vectors is the integral
    of their functions' product. A part that differs among the units only by rounding is exactly 0.

    Examples
    --------
    >>> design = dsd.fit(dsd.datasets.hematocrit(), "hematocrit").design
    >>> round(float(sum((part[0] ** 2).sum() for part in part_vectors(design))), 3), round(design.baseline_se, 3)
    (146.258, 146.258)
    """
    grid, means = shuffling_grid(design), design.means[:, design.unmirrored].T
    half = (len(grid) - 1) // 2  # the upper half of a width or a lean repeats the lower
    root = np.sqrt(np.diff(grid)[:half] / 2)

    def lower_half(centres: Floats, half_ranges: Floats) -> Floats:
        return np.hstack([centres[:, :half] * root, half_ranges[:, :half] * root / np.sqrt(3)])

    width, lean = np.empty((2, *means.shape, 2 * half))
    for block, shapes, _ in design.in_blocks(len(grid)):
        for variable, index in enumerate(design.unmirrored):
            straight = projected(shapes[index], grid)
            centres, ranges = straight.centres, straight.half_ranges
            width[variable, block] = lower_half(centres - np.flip(centres, 1), ranges + np.flip(ranges, 1))
            lean[variable, block] = lower_half(centres + np.flip(centres, 1), ranges - np.flip(ranges, 1))

    parts = [means[:, :, None].copy(), width, lean]
    squares = np.sum([np.einsum("vuc,vuc->v", part, part) for part in parts], axis=0)
    for part in parts:
        part -= part[:, :1].copy()  # first, so that digits survive far from 0
        part -= part.mean(1, keepdims=True)
        part[np.einsum("vuc,vuc->v", part, part) <= (16 * EPSILON) ** 2 * squares] = 0
    return parts


def tested_vectors(design: Design) -> list[Floats]:
    """`part_vectors`, in which a plain number has a width and a lean too, so that it is tested against Y's.

    Each is the number × the direction in which that part of Y varies most. No shuffle changes that direction.
    """
    centres, *shapes = parts = part_vectors(design)
    plain = 1 + np.flatnonzero(design.is_plain)
    for part in shapes if plain.size else ():
        part[plain] = centres[plain] * main_direction(part[0])
    return parts


def described_shapes(design: Design, parts: list[Floats]) -> Floats:
    """The widths and leans of `parts` as the one number each that `Table.describe` has: (2, variables, units, 1)."""
    numbers, varies = design.parts.numbers[1:], np.array([shape.any((1, 2)) for shape in parts[1:]])
    return ((numbers - numbers.mean(-1, keepdims=True)) * varies[..., None])[..., None]


def main_direction(vectors: Floats) -> Floats:
    """The direction in which some centred (units, coordinates) vary most."""
    if vectors.shape[1] <= len(vectors):
        _, directions = np.linalg.eigh(vectors.T @ vectors)
    else:  # a few units can have thousands of coordinates
        directions = np.linalg.svd(vectors, full_matrices=False)[2][:1].T
    return directions[:, -1]


def orders(units: int, shuffles: int, seed: int, values_each: int = 1) -> Iterator[Ints]:
    """In batches, `shuffles` random orders of the units. The first are the same however many are asked for."""
    random = np.random.default_rng(seed)
    for batch in batches(shuffles, max(units, values_each)):
        yield random.permuted(np.tile(np.arange(units), (len(batch), 1)), axis=1)


def nth_order(units: int, n: int, seed: int) -> Ints:
    """The last of the first `n` `orders`."""
    *_, last_batch = orders(units, n, seed)
    return last_batch[-1]


def shuffled_blocks(vectors: Floats, batch: Ints) -> Iterator[tuple[slice, Floats]]:
    """A few units at a time, with the vectors that each order gives them, as (orders, units, coordinates)."""
    step = max(1, CACHED_VALUES // (len(batch) * vectors.shape[1]))
    for first in range(0, len(vectors), step):
        some = slice(first, first + step)
        yield some, vectors.take(batch[:, some], 0)


def shuffled_se(fit: Fit, shuffles: int, seed: int) -> Floats:
    """The SE of the fit's model under each of `orders`."""
    design = fit.design
    if isinstance(fit, LinearFit):
        return np.concatenate([fit.refit(sums).se(sums) for sums in _shuffled_sums(design, shuffles, seed)])
    errors, predictors = [], {name: fit.table[name].take(design.rows) for name in fit.predictors}
    for batch in orders(len(design.rows), shuffles, seed):
        for order in batch:
            table = Table({fit.response: fit.table[fit.response].take(design.rows[order]), **predictors})
            errors.append(type(fit)(Design.of(table, fit.response, fit.predictors)).se)
    return np.array(errors)


def _shuffled_sums(design: Design, shuffles: int, seed: int) -> Iterator[Sums]:
    """In batches, the design's sums when unit j has the response of unit order[j], for each of `orders`."""
    parts, sums = part_vectors(design), design.sums
    for batch in orders(len(design.rows), shuffles, seed, sums.gram.size):
        centre, width, lean = changes = np.zeros((len(parts), len(batch), len(design.predictors)))
        for change, part in zip(changes, parts, strict=True):
            for some, responses in shuffled_blocks(part[0], batch):
                change += np.tensordot(responses - part[0, some], part[1:, some], ([1, 2], [1, 2]))
        yield Sums(
            np.full(len(batch), sums.count),
            np.tile(sums.means, (len(batch), 1)),
            _with_response_products_changed(sums.within, in_pairs(width + lean, width - lean)),
            _with_response_products_changed(sums.between, in_pairs(centre, -centre)),
        )


def _with_response_products_changed(products: Floats, changes: Floats) -> Floats:
    batch, columns = np.tile(products, (len(changes), 1, 1)), slice(1, 1 + changes.shape[1])
    batch[:, 0, columns] += changes
    batch[:, columns, 0] += changes
    return batch
