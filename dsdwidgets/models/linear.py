"""The models whose prediction is a `Rule`. They are fitted, and refitted, from a design's sums alone."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from ..errors import WordedText
from ..histograms.arrays import Floats, Ints
from ..histograms.column import blocks
from ..histograms.piecewise import Piecewise, align
from ..histograms.table import Table
from ..text import coefficient, on_scale
from . import metrics
from .base import Fit, numbered
from .design import Design, Sums, centred_functions, from_pairs, in_pairs
from .parts import PARTS
from .rule import Rule
from .shares import Shares

_NEARLY_PERFECT = 1e-6  # of SST. The sums lose a smaller SE in rounding; the error functions do not.
TRY_FRECHET = (
    "Fréchet regression lets a predictor change any part: "
    + WordedText('use model="frechet"', "use --model frechet", "see “Rival models”, on the app's page “Judge the fit”")
    + "."
)


class LinearFit(Fit):
    """A subclass writes `_estimate`, `refit`, `parameters`, `labels` and `equation`."""

    rule: Rule
    _last_rules_without: tuple[Ints, Rule] | None = None

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self.rule, self._tied = self._estimate()

    @abstractmethod
    def _estimate(self) -> tuple[Rule, list[str]]:
        """The fitted rule, and the names of any coefficients that are not unique."""

    @abstractmethod
    def refit(self, sums: Sums) -> Rule:
        """Internal: the rules for a batch of tables much like this one."""

    @cached_property
    def se(self) -> float:
        quick = float(self.rule.se(self.design.sums))
        return quick if quick > _NEARLY_PERFECT * self.sst else float(self.se_parts.sum())

    @property
    def error_shares(self) -> Floats | None:
        if self.design.knots.size or self.se <= _NEARLY_PERFECT * self.sst:
            return super().error_shares
        return self.rule.split_se(self.design) / self.se

    @cached_property
    def pseudo_r2(self) -> float | None:
        return metrics.pseudo_r2(self.design, self.rule)

    def two_slopes(self, rule: Rule) -> Floats:
        """Internal: each predictor's slope for the centre, then the width, of a rule or a batch: α₁ − β₁, α₁ + β₁, …

        A plain number has no width, so its second slope is NaN.
        """
        centre = np.subtract(*from_pairs(rule.mean_slopes, len(self.predictors)))
        width = np.add(*from_pairs(rule.spread_slopes, len(self.predictors)))
        return in_pairs(centre, np.where(self.design.is_plain, np.nan, width))

    @property
    def slope_names(self) -> list[str]:
        """Internal: the names of `two_slopes`."""
        return [numbered(part, k, len(self.predictors)) for k in range(len(self.predictors)) for part in PARTS[:2]]

    @property
    def mean_effects(self) -> Floats:
        return self.two_slopes(self.rule)[::2]

    @cached_property
    def decreasing(self) -> tuple[str, ...]:
        if (self.rule.spread_slopes >= 0).all():
            return ()
        predicted = self.curves(self.table, self.design.rows)
        rows = [block[curves.decreases()] for block, curves in predicted]
        return tuple(self.table.units[row] for row in np.sort(np.concatenate(rows)))

    @property
    def notes(self) -> list[str]:
        notes, within = super().notes, self.design.sums.within.diagonal()
        if within[0] and not within[1:].any():
            notes += [
                "Every predictor is a plain number, so this model predicts one number for each unit, with no width.",
                TRY_FRECHET,
            ]
        return notes

    def curves(self, table: Table, rows: Ints) -> Iterator[tuple[Ints, Piecewise]]:
        columns = [table[name] for name in self.predictors]
        for block in blocks(columns, rows, len(self.design.knots)):
            yield rows[block], self.rule.predict(self.design, *centred_functions(None, columns, rows[block]))

    def errors_in_blocks(self, members: Ints | None = None) -> Iterator[tuple[Ints, Piecewise]]:
        rules = None if members is None else self._rules_without(members)
        for block, shapes, means in self.design.in_blocks():
            rule = self.rule if rules is None else rules.take(block)
            yield block, rule.errors(self.design, align(shapes), means)

    def _error_function(self, row: int) -> Piecewise:
        response, *predictors = self.design.columns
        shapes, means = centred_functions(response, predictors, np.array([row]))
        return self.rule.errors(self.design, align(shapes), means).take(0)

    def unit_se(self, members: Ints | None = None) -> Floats:
        return (self.rule if members is None else self._rules_without(members)).unit_se(self.design)

    def _rules_without(self, members: Ints) -> Rule:
        """For each fitted unit, the rule that is fitted without its group. The last answer is kept."""
        known = self._last_rules_without
        if known is None or not np.array_equal(known[0], members):
            rules = [self.refit(sums) for sums in Shares(self.design, members).without_each()]
            self._last_rules_without = known = members, Rule.chain(rules).take(members)
        return known[1]

    def changes_without(self, members: Ints) -> tuple[Floats, Floats]:
        rules, sums = self._rules_without(members), self.design.sums
        spreads, means = rules.spread_slopes - self.rule.spread_slopes, rules.mean_slopes - self.rule.mean_slopes
        moved = (spreads @ sums.within[1:, 1:] * spreads).sum(1) + (means @ sums.between[1:, 1:] * means).sum(1)
        return np.maximum(moved, 0) + sums.count * rules.bias(sums) ** 2, self.parameters(rules)

    def resampled(self, members: Ints, draws: Iterable[Floats]) -> Rule:
        shares = Shares(self.design, members)
        return Rule.chain([self.refit(shares.sums(times_drawn @ shares.rows)) for times_drawn in draws])

    def values_under(self, rules: Rule, row: int, t: Floats) -> Floats:
        design = self.design
        shapes, means = centred_functions(None, design.columns[1:], np.array([row]))
        values = np.array([shape.take(0)(t) for shape in shapes])
        if design.knots.size:
            ramps, ramp_means = design.ramps
            values, means = np.vstack([values, ramps(t)]), np.append(means, ramp_means)
        return (rules.intercept + rules.mean_slopes @ means.ravel())[:, None] + rules.spread_slopes @ values

    def _sum_of_terms(self, constant: float, terms: Iterable[tuple[float, str]]) -> str:
        text = on_scale(constant, self.design.sums.spread)
        for value, term in terms:
            if value:
                text += f" {'−' if value < 0 else '+'} {coefficient(abs(value))} {term}"
        return text
