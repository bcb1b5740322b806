"""The permutation test, and what it finds for each predictor."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...histograms.arrays import Bools, Floats, Ints, frozen
from ...models.base import Fit, Groups
from ...models.design import Design
from ...models.parts import PARTS
from ..fit_cache import cached_per_fit
from ..groupings import group_numbers
from .controls import Shortfall, describing_numbers, numbers_to_remove
from .fragility import dominant_units, duplicate_units
from .scores import AddedScores, AloneScores
from .shuffling import described_shapes, orders, shuffling_grid, tested_vectors

SHUFFLES, MOST_SHUFFLES = 999, 1_000_000
SIGNIFICANT, _STRIKING = 0.05, 0.01
NO_EVIDENCE, NO_DIRECTION = "no evidence", "related, direction unclear"
FEWEST_UNITS, FEWEST_GROUPS = 4, 6  # with fewer, no relation is claimed
_TIE = 1e-7  # scores that differ by no more are one score, rounded two ways


@dataclass(frozen=True, eq=False)
class Trial:
    """Some real scores, NaN for a part that does not vary; and the largest of them in size under each shuffle."""

    scores: Floats
    shuffled: Floats

    @property
    def largest(self) -> float:
        """The statistic: the largest real score in size."""
        return float(np.abs(np.nan_to_num(self.scores)).max())

    def matches(self, score: float) -> Bools:
        """Which shuffles reach `score`."""
        return self.shuffled >= abs(score) * (1 - _TIE) - _TIE

    def p_of(self, score: float) -> float:
        """(1 + the shuffles that reach `score`) / (1 + the shuffles): the real pairing counts as one of them."""
        return math.nan if math.isnan(score) else (1 + int(self.matches(score).sum())) / (1 + len(self.shuffled))

    @property
    def p(self) -> float:
        """That of the largest score."""
        return self.p_of(self.largest)


@dataclass(frozen=True, eq=False)
class Retest:
    """The test again, without some units that outweigh all the others."""

    left_out: list[str]
    evidence: Evidence


@dataclass(frozen=True, eq=False)
class Evidence:
    """The test of all the predictors together, whose scores are (predictors, parts); and of each given the others."""

    whole: Trial
    each: dict[str, Trial]
    units: int
    groups: int  # as many as the units, where those are independent
    effective_groups: int  # how many equal ones they are worth
    slopes: dict[str, Floats]  # for each predictor, each part's slope and its standard error, as (parts, 2)
    shortfalls: dict[str, Shortfall]  # the predictors whose test could not remove all of the others
    retest: Retest | None = None  # kept only if the verdict, or a predictor's finding, is lost in it
    duplicates: list[tuple[str, str]] = field(default_factory=list)  # units, each with the one that it repeats

    @property
    def p_values(self) -> dict[str, float]:
        """Each predictor's p."""
        return {name: trial.p for name, trial in self.each.items()}

    @cached_property
    def part_p_values(self) -> dict[str, dict[str, float]]:
        """For each predictor, each part's p; NaN for one that does not vary."""
        return {name: dict(zip(PARTS, map(each.p_of, each.scores), strict=True)) for name, each in self.each.items()}

    @property
    def tested_slopes(self) -> dict[tuple[str, str], dict[str, float]]:
        """For each predictor and part, its `slope`, `std_error` and `p`."""
        return {
            (name, part): {"slope": float(slope), "std_error": float(error), "p": p}
            for name, p_values in self.part_p_values.items()
            for (part, p), (slope, error) in zip(p_values.items(), self.slopes[name], strict=True)
        }

    @property
    def is_too_small(self) -> bool:
        """Whether there are too few units, or groups, to tell anything."""
        return self.effective_groups < (FEWEST_UNITS if self.groups == self.units else FEWEST_GROUPS)

    @property
    def has_shuffles_enough(self) -> bool:
        """Whether any p could be small."""
        return 1 / (1 + len(self.whole.shuffled)) <= SIGNIFICANT

    @cached_property
    def stand_out(self) -> list[str]:
        """The predictors whose p is very small, even for the best of so many."""
        return [name for name, p in self.p_values.items() if p * len(self.each) <= _STRIKING]

    @property
    def is_significant(self) -> bool:
        """Predictors that matter only side by side can escape the whole model's test, but not their own."""
        return self.whole.p <= SIGNIFICANT or bool(self.stand_out)

    @property
    def is_related(self) -> bool:
        """The verdict."""
        return not self.is_too_small and self.is_significant

    def findings_lost_in(self, other: Evidence) -> list[str]:
        """The predictors that are found to be related here, but whose p is not small in `other`."""
        return [name for name in self.each if self.carriers(name) and other.p_values[name] > SIGNIFICANT]

    def carriers(self, predictor: str) -> list[str]:
        """The parts in which the predictor is found to be related to the response."""
        return [part for part, p in self.part_p_values[predictor].items() if self.is_related and p <= SIGNIFICANT]

    @property
    def findings(self) -> dict[str, str]:
        """For each predictor: "direct" or "inverse", if the centres show it; else `NO_DIRECTION` or `NO_EVIDENCE`."""
        findings = {}
        for name, trial in self.each.items():
            if "centre" in self.carriers(name):
                findings[name] = "direct" if trial.scores[PARTS.index("centre")] > 0 else "inverse"
            else:
                findings[name] = NO_DIRECTION if self.carriers(name) else NO_EVIDENCE
        return findings

    @property
    def without_direction(self) -> list[str]:
        """The predictors whose relation shows only in the width or the lean."""
        return [name for name, finding in self.findings.items() if finding == NO_DIRECTION]


def run_test(fit: Fit, shuffles: int = SHUFFLES, seed: int = 0, groups: Groups | None = None) -> Evidence:
    """Test the data of a fit of two or more units. Its model plays no part."""
    members = group_numbers(fit, groups)
    if (shuffles, seed) != (SHUFFLES, 0):
        return _tested_and_checked(fit.design, members, shuffles, seed)
    known = _usual_evidence(fit)
    if members.tobytes() not in known:
        known[members.tobytes()] = _tested_and_checked(fit.design, members, shuffles, seed)
    return known[members.tobytes()]


@cached_per_fit
def _usual_evidence(fit: Fit) -> dict[bytes, Evidence]:
    """What has been found with the usual shuffles, for each way of grouping the units."""
    return {}


def _tested_and_checked(design: Design, members: Ints, shuffles: int, seed: int) -> Evidence:
    """The test, with the checks of whether it rests on a few units, or counts a unit twice."""
    parts, names = tested_vectors(design), [design.table.units[row] for row in design.rows]
    evidence = _tested(design, parts, members, shuffles, seed)
    duplicates = [(names[copy], names[first]) for copy, first in duplicate_units(design, members)]
    evidence = replace(evidence, duplicates=duplicates)
    if not evidence.is_related:
        return evidence
    for suspects in dominant_units(parts, _parts_with_evidence(evidence)):
        table = design.table.select(np.delete(names, suspects).tolist(), [design.response, *design.predictors])
        others = Design.of(table, design.response, design.predictors)
        _, their_groups = np.unique(np.delete(members, suspects), return_inverse=True)
        without = _tested(others, tested_vectors(others), their_groups, shuffles, seed)
        retested = replace(evidence, retest=Retest([names[position] for position in suspects], without))
        if not without.is_significant:
            return retested
        if evidence.retest is None and evidence.findings_lost_in(without):
            evidence = retested
    return evidence


def _parts_with_evidence(evidence: Evidence) -> Bools:
    """As (predictors, parts): where a predictor's p is small, whether alone or given the others."""
    alone = [[evidence.whole.p_of(score) for score in scores] for scores in evidence.whole.scores]
    given_the_others = [list(each.values()) for each in evidence.part_p_values.values()]
    return np.fmin(alone, given_the_others) <= SIGNIFICANT


def _tested(design: Design, parts: list[Floats], members: Ints, shuffles: int, seed: int) -> Evidence:
    names, units, sizes, is_plain = design.predictors, len(members), np.bincount(members), design.is_plain
    numbers = describing_numbers(parts, is_plain)

    def trial(scorers: list[AloneScores] | list[AddedScores]) -> Trial:
        def scores(batch: Ints) -> Floats:
            return np.stack([scorer.under(batch) for scorer in scorers], -1)

        is_testable = np.stack([scorer.is_testable for scorer in scorers], -1)
        real = np.where(is_testable, scores(np.arange(units)[None])[0], np.nan)
        batches = orders(units, shuffles, seed, units * len(names) // 8)
        shuffled = [np.abs(scores(batch)).reshape(len(batch), -1).max(1) for batch in batches]
        return Trial(frozen(real), frozen(np.concatenate(shuffled)))

    whole = trial([AloneScores(part, members) for part in parts])
    each, slopes, shortfalls = {}, {}, {}
    for k, name in enumerate(names):
        is_other = np.arange(len(names)) != k
        removed, shortfall = numbers_to_remove(numbers[is_other], is_plain[is_other], len(sizes))
        if shortfall:
            shortfalls[name] = shortfall
        histograms = 1 + np.flatnonzero(is_other & ~is_plain)
        scorers = [AddedScores(part[0], part[1 + k], part[histograms], removed, members) for part in parts]
        each[name] = trial(scorers) if is_other.any() else Trial(whole.scores[0], whole.shuffled)
        if is_plain[k]:  # its slope in the direction tested has no name, so it gets that of Y's width and lean
            shapes = described_shapes(design, parts)
            scorers[1:] = [AddedScores(one[0], parts[0][1 + k], one[histograms], removed, members) for one in shapes]
        slopes[name] = np.where(np.isnan(each[name].scores)[:, None], np.nan, [scorer.slope() for scorer in scorers])
    return Evidence(whole, each, units, len(sizes), round(units**2 / int(sizes @ sizes)), slopes, shortfalls)


def seconds_to_test(fit: Fit) -> float:
    """A rough guess at how long 999 shuffles take. It depends on sizes alone, so every machine decides alike."""
    units, predictors = len(fit.design.rows), len(fit.predictors)
    if units > 20_000:  # even finding their common grid would be slow
        return math.inf
    one_trial = 0.002 + units * (len(shuffling_grid(fit.design)) + 12) * (3 + predictors) * 5e-7
    return one_trial if predictors == 1 else (1 + predictors) * one_trial
