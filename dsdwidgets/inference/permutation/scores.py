"""The test's statistic. For each part, it is a t score of the response's part on the same part of a predictor.

No model is fitted. Each score's standard error comes from the units, or the groups, one by one, so it holds where
their errors differ in size.

A part z scores Σ s / √Σ e², where s = Σ ∫ z Y dt over a group, or a unit. Once other predictors are removed, e = s.
Otherwise e = (s − h Σ s) / √(1 − h), where h is the group's share of Σ ∫ z² dt.
"""

from __future__ import annotations

import numpy as np

from ...histograms.arrays import Floats, Ints
from ...models.shares import by_group
from .shuffling import CACHED_VALUES, shuffled_blocks

LARGEST_SCORE = 1e4  # that of a perfect line, whose own would be set by rounding
_VANISHED = 1e-12  # of a sum of squares: what is left after removing the others, if no more than this, is rounding
_FEWEST_ORDERS = 8


class AloneScores:
    """Scores one part of each predictor by itself, with the usual robust t.

    Parameters
    ----------
    part : array of float
        One of `part_vectors`.
    members : array of int
        The number of each unit's group.
    """

    def __init__(self, part: Floats, members: Ints) -> None:
        self._response, self._columns, self._members = part[0], part[1:], members
        squares = by_group((self._columns**2).sum(-1).T, members)
        self.is_testable = squares.any(0) & self._response.any()
        self._leverage = (squares / np.where(self.is_testable, squares.sum(0), np.inf)).T[:, None]
        self._weights = 1 / np.maximum(1 - self._leverage, _VANISHED)

    def under(self, batch: Ints) -> Floats:
        """The scores, as (orders, predictors), when unit j has the response of unit order[j]."""
        if not self.is_testable.any():
            return np.zeros((len(batch), len(self._columns)))
        products = np.empty((len(self._response), len(self._columns), len(batch)))
        for some, responses in shuffled_blocks(self._response, batch):
            _dots(self._columns[:, some], responses, out=products[some])
        products = by_group(products, self._members).swapaxes(0, 1)
        # The variance is Σ (product − leverage × total)² / (1 − leverage), multiplied out to save passes.
        leverage, weights = self._leverage, self._weights
        total, crossed = products.sum(1, keepdims=True), weights * leverage @ products
        squares = weights @ np.square(products, out=products)
        variance = squares - 2 * total * crossed + total**2 * (weights * leverage**2).sum(-1, keepdims=True)
        return _ratio(total, np.maximum(variance, 0))[:, 0].T


class AddedScores:
    """Scores one part of a predictor, once least squares has removed the other predictors from it and from Y.

    Parameters
    ----------
    response, column : array of float
        That part of Y and of the predictor, as (units, coordinates).
    histograms : array of float
        That part of each other predictor that is a histogram. Each is removed with one slope.
    numbers : array of float
        From `numbers_to_remove`, as (numbers, units). A number can change a histogram in any way, so it is removed
        with a slope for each coordinate.
    members : array of int
        The number of each unit's group.
    """

    def __init__(self, response: Floats, column: Floats, histograms: Floats, numbers: Floats, members: Ints) -> None:
        self._members, self._numbers = members, _orthonormal(numbers[..., None])[..., 0]
        rests = [_unless_vanished(self._without_numbers(each), each) for each in histograms]
        self._others = _orthonormal(np.reshape(rests, histograms.shape))
        self._response, self._column = self._left_over(response), self._left_over(column)
        self.is_testable = self._response.any() and self._column.any()
        self._overlaps = np.einsum("uc,ouc->uo", self._column, self._others)
        self._directions = np.stack([self._column, *self._others], -1)

    def _without_numbers(self, vectors: Floats) -> Floats:
        return vectors - self._numbers.T @ (self._numbers @ vectors)

    def _left_over(self, vectors: Floats) -> Floats:
        rest = self._without_numbers(vectors)
        return _unless_vanished(rest - np.tensordot(np.tensordot(self._others, rest), self._others, 1), vectors)

    def slope(self) -> tuple[float, float]:
        """The slope of what is left of Y on what is left of the predictor, and its robust standard error."""
        squares = by_group((self._column**2).sum(1), self._members)
        if not squares.any():
            return np.nan, np.nan
        products, leverage = by_group((self._column * self._response).sum(1), self._members), squares / squares.sum()
        slope = products.sum() / squares.sum()
        spare_units = len(self._column) - 2 - len(self._numbers) - len(self._others)
        if spare_units < 1 or leverage.max() > 1 - _VANISHED:  # the line passes through the data, whatever they are
            return slope, np.nan
        return slope, np.sqrt(((products - slope * squares) ** 2 / (1 - leverage)).sum()) / squares.sum()

    def under(self, batch: Ints) -> Floats:
        """The score for each order, when unit j has what is left of the response of unit order[j]."""
        if not self.is_testable:
            return np.zeros(len(batch))
        units, step = len(self._column), max(_FEWEST_ORDERS, CACHED_VALUES // self._response.size)
        products = np.empty((units, len(batch)))
        for first in range(0, len(batch), step):
            # A shuffled response has some of the other predictors in it again, by chance.
            shuffled = self._response.take(batch[first : first + step].T, 0)
            rest = self._without_numbers(shuffled.reshape(units, -1)).reshape(shuffled.shape)
            dots = rest @ self._directions
            products[:, first : first + step] = dots[..., 0] - self._overlaps @ dots[..., 1:].sum(0).T
        own = by_group(products, self._members)
        # Taking the fitted line out of the errors, as the usual robust t does, would flag idle predictors too often.
        return _ratio(own.sum(0), np.einsum("go,go->o", own, own))


def _unless_vanished(rest: Floats, whole: Floats) -> Floats:
    return rest if np.vdot(rest, rest) > _VANISHED * np.vdot(whole, whole) else np.zeros_like(rest)


def _orthonormal(columns: Floats) -> Floats:
    """An orthonormal basis for some (columns, units, coordinates), any of which may vanish or repeat others."""
    gram = np.tensordot(columns, columns, ([1, 2], [1, 2]))
    lengths = np.sqrt(np.where(gram.diagonal() > 0, gram.diagonal(), np.inf))
    squares, directions = np.linalg.eigh(gram / np.outer(lengths, lengths))
    kept = squares > _VANISHED
    return np.tensordot(directions[:, kept].T / lengths / np.sqrt(squares[kept, None]), columns, 1)


def _dots(columns: Floats, responses: Floats, out: Floats) -> None:
    """Write each unit's ∫ column × its shuffled response, as (units, columns, orders)."""
    product = np.multiply if responses.shape[-1] == 1 else np.matmul  # the same for centres, and far quicker
    product(columns.swapaxes(0, 1), responses.transpose(1, 2, 0), out=out)


def _ratio(total: Floats, variance: Floats) -> Floats:
    spread = np.maximum(np.sqrt(variance), np.abs(total) / LARGEST_SCORE)
    return total / np.where(spread > 0, spread, np.inf)
