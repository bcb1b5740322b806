"""Global Fréchet regression (Petersen and Müller, 2019): least squares at each t, then made non-decreasing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..histograms.arrays import EPSILON, Floats, Ints, as_floats
from ..histograms.column import blocks
from ..histograms.isotonic import isotonic
from ..histograms.piecewise import Piecewise
from ..histograms.table import Table
from ..text import subscript
from . import qp
from .base import CoefficientLabel, Fit
from .design import Design
from .progress import reported
from .shares import batches, by_group

if TYPE_CHECKING:
    import pandas as pd


class FrechetFit(Fit):
    """Q̂(t) = b₀(t) + Σ b(t) × each predictor's mean and standard deviation, projected on the quantile functions.

    A plain number is its own term. Its `rule` has the functions b for the terms measured from their medians, as
    (1 + terms, 2 × pieces): where each piece starts, then where each ends.

    Examples
    --------
    >>> fit = dsd.fit(dsd.datasets.weather(), "humid", model="frechet")
    >>> round(fit.se, 2), round(fit.pseudo_r2, 4)
    (178.73, 0.8464)
    """

    model = "frechet"
    short_name = "Fréchet"
    title = "Global Fréchet regression"

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self._has_sd = [not column.take(design.rows).is_plain for column in design.columns[1:]]
        terms = self._terms(design.table, design.rows)
        self._origin = np.median(terms, axis=0)
        # A term that differs among the units only by rounding would get a huge coefficient.
        squares = design.means**2 + np.diagonal(design.within, 0, 1, 2)
        size = np.repeat(np.sqrt(squares[:, 1::2].max(0)), 1 + np.array(self._has_sd))
        self._varies = np.ptp(terms, axis=0) > 16 * EPSILON * size
        self._x = self._centred(terms)
        responses = design.pooled.response_shapes.shifted(design.means[:, 0] - design.sums.means[0])
        self._grid, self._y = responses.levels, np.hstack([responses.start, responses.end])
        self._gram, self._cross = self._x.T @ self._x, self._x.T @ self._y
        self.rule = _least_squares(self._gram, self._cross)
        about_means = self._x - self._x.mean(0)
        scaled, _, _ = qp.scaled(about_means.T @ about_means)
        self._tied = [self.labels[k].name for k in np.flatnonzero(qp.dependent_columns(scaled))]

    def _terms(self, table: Table, rows: Ints) -> Floats:
        terms = []
        for name, has_sd in zip(self.predictors, self._has_sd, strict=True):
            mean, sd = np.empty((2, len(rows)))
            for block in blocks([table[name]], rows):
                shape, mean[block] = table[name].quantiles(rows[block]).centred()
                sd[block] = np.sqrt(shape.mean_square())
            terms += [mean, sd] if has_sd else [mean]
        return np.column_stack(terms)

    def _centred(self, terms: Floats) -> Floats:
        return np.column_stack([np.ones(len(terms)), (terms - self._origin) * self._varies])

    def _functions(self, values: Floats) -> Piecewise:
        return Piecewise(self._grid, *np.split(values, 2, -1))

    def _finished(self, values: Floats) -> Piecewise:
        """Predictions, from what least squares gives. The responses were measured from their overall mean."""
        return isotonic(self._functions(values)).shifted(self.design.sums.means[0])

    def _uncentred(self, rule: Floats) -> Floats:
        """The functions b of the terms as they stand, in the order of `labels`."""
        constant, slopes = rule[..., :1, :], rule[..., 1:, :]
        return np.concatenate([slopes, constant + self.design.sums.means[0] - self._origin[None] @ slopes], -2)

    @cached_property
    def labels(self) -> list[CoefficientLabel]:
        """Internal: what each coefficient is."""
        labels = []
        for name, has_sd in zip(self.predictors, self._has_sd, strict=True):
            terms = [f"mean[{name}]", f"sd[{name}]"] if has_sd else [f"value[{name}]"]
            labels += [CoefficientLabel(term, name, bounded=False) for term in terms]
        return [*labels, CoefficientLabel("intercept", "", bounded=False)]

    def parameters(self, rule: Floats) -> Floats:
        """Internal: each function's mean over t, which is its term's effect on the predicted mean."""
        return self.functions_under(rule).mean()

    def functions_under(self, rule: Floats) -> Piecewise:
        """Internal: the functions b of a rule or of a batch of rules, in the order of `labels`."""
        return self._functions(self._uncentred(rule))

    @property
    def functions(self) -> Piecewise:
        """Internal: those of the fitted rule."""
        return self.functions_under(self.rule)

    def coefficient_functions(self, t: ArrayLike) -> pd.DataFrame:
        """Give the coefficients at some levels. `coefficients()` has their means over t.

        Parameters
        ----------
        t : array_like
            Levels from 0 to 1.

        Returns
        -------
        DataFrame
            A row for each level, and a column for each term.

        Examples
        --------
        >>> fit = dsd.fit(dsd.datasets.weather(), "humid", model="frechet")
        >>> fit.coefficient_functions([0.1, 0.9])["mean[temp]"].round(2).tolist()
        [-1.72, -1.28]
        """
        import pandas as pd

        levels = as_floats(t, "levels").ravel()
        return pd.DataFrame(self.functions(levels).T, pd.Index(levels, name="t"), [each.name for each in self.labels])

    @property
    def mean_effects(self) -> Floats:
        return self.parameters(self.rule)[self._mean_terms]

    @property
    def _mean_terms(self) -> list[int]:
        """Where each predictor's mean stands among the terms."""
        return [[label.predictor for label in self.labels].index(name) for name in self.predictors]

    def _slope_is_open(self, k: int) -> bool:
        return self.labels[self._mean_terms[k]].name in self._tied

    @cached_property
    def pseudo_r2(self) -> float | None:
        """1 − SE ÷ the SE of the barycentre: the R² of the R package WRI."""
        return max(1 - self.se / self.design.baseline_se, 0.0) if self.design.baseline_se else None

    def equation(self) -> str:
        terms = "".join(f" + b{subscript(k)}(t) {label.name}" for k, label in enumerate(self.labels[:-1], 1))
        return f"Ŷ(t) = b₀(t){terms}, made non-decreasing"

    def curves(self, table: Table, rows: Ints) -> Iterator[tuple[Ints, Piecewise]]:
        x = self._centred(self._terms(table, rows))
        for batch in batches(len(rows), 8 * len(self._grid)):
            yield rows[batch], self._finished(x[batch] @ self.rule)

    def errors_in_blocks(self, members: Ints | None = None) -> Iterator[tuple[Ints, Piecewise]]:
        held_out = None if members is None else self._held_out(members)
        response, rows = self.design.columns[0], self.design.rows
        for block in reported(blocks([response], rows, 3 * len(self._grid))):
            fitted = self._x[block] @ self.rule if held_out is None else held_out[block]
            shape, mean = response.quantiles(rows[block]).centred()
            yield block, shape.shifted(mean - self.design.sums.means[0]) - isotonic(self._functions(fitted))

    def _rules_without(self, members: Ints) -> Iterator[tuple[Ints, Floats]]:
        """Some groups of one size, as (groups, units), with the rule that is fitted without each."""
        sizes, order = np.bincount(members), members.argsort(kind="stable")
        # Subtracting a group that outweighs all the others would leave mostly rounding.
        is_dominant = (by_group(self._x**2, members) > 0.5 * self._gram.diagonal()).sum(1) > 0
        for size in np.unique(sizes):
            groups = order[sizes[members[order]] == size].reshape(-1, size)
            for batch in batches(len(groups), (size + len(self._gram)) * self._y.shape[1]):
                units = groups[batch]
                x = self._x[units].swapaxes(1, 2)
                gram, cross = self._gram - x @ self._x[units], self._cross - x @ self._y[units]
                for i in np.flatnonzero(is_dominant[members[units[:, 0]]]):
                    others = np.delete(self._x, units[i], 0)
                    gram[i], cross[i] = others.T @ others, others.T @ np.delete(self._y, units[i], 0)
                yield units, _least_squares(gram, cross)

    def _held_out(self, members: Ints) -> Floats:
        fitted = np.empty_like(self._y)
        for units, rules in self._rules_without(members):
            fitted[units] = self._x[units] @ rules
        return fitted

    def changes_without(self, members: Ints) -> tuple[Floats, Floats]:
        moved, parameters = np.empty(len(members)), np.empty((len(members), len(self.labels)))
        squares, directions = np.linalg.eigh(self._gram)
        root = directions.T * np.sqrt(squares.clip(0))[:, None]
        for units, rules in self._rules_without(members):
            moved[units] = self._functions(root @ (rules - self.rule)).mean_square().sum(-1, keepdims=True)
            parameters[units] = self.parameters(rules)[:, None]
        return moved, parameters

    def resampled(self, members: Ints, draws: Iterable[Floats]) -> Floats:
        rules = []
        for times_drawn in draws:
            for times in times_drawn:
                weighted = self._x.T * times[members]
                rules.append(_least_squares(weighted @ self._x, weighted @ self._y))
        return np.array(rules)

    def values_under(self, rules: Floats, row: int, t: Floats) -> Floats:
        (x,) = self._centred(self._terms(self.table, np.array([row])))
        curves = self._finished(x @ rules)
        return np.array([curves.take(i)(t) for i in range(len(rules))])


def _least_squares(gram: Floats, cross: Floats) -> Floats:
    """The coefficients for XᵀX and XᵀY, or a batch of them, where X begins with a column of ones.

    Of tied solutions it is the one of least scaled norm, in which a term that never varies has no part.
    """
    count, means, centres = gram[..., :1, :1], gram[..., 1:, :1] / gram[..., :1, :1], cross[..., :1, :]
    about_means = gram[..., 1:, 1:] - means * gram[..., :1, 1:]
    squares, raw_squares = (np.diagonal(each, 0, -2, -1)[..., None] for each in (about_means, gram[..., 1:, 1:]))
    scale = 1 / np.sqrt(np.where(squares > qp.RANK_TOLERANCE * raw_squares, squares, np.inf))
    inverse = np.linalg.pinv(scale * about_means * scale.swapaxes(-1, -2), qp.RANK_TOLERANCE, hermitian=True)
    slopes = scale * inverse * scale.swapaxes(-1, -2) @ (cross[..., 1:, :] - means * centres)
    return np.concatenate([centres / count - means.swapaxes(-1, -2) @ slopes, slopes], -2)
