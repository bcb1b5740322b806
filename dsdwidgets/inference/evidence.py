"""What the baseline and the permutation test allow us to say of a fit, in words."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..histograms.column import Column
from ..histograms.table import Table
from ..models.base import Fit
from ..models.design import Design
from ..models.rivals import ClassicalFit
from ..text import counted, listing
from .permutation import SHUFFLES, PermutationTest, as_good, p_text, p_value, permutation_test, shuffled_se
from .shares import once_per_fit
from .shuffling import Shuffler, shuffling_grid

SIGNIFICANT = 0.05
NO_EVIDENCE, NO_DIRECTION = "no evidence", "related, direction unclear"


@dataclass(frozen=True, eq=False)
class Evidence:
    """A fit's test, and for each predictor the finding: "direct", "inverse", `NO_DIRECTION` or `NO_EVIDENCE`."""

    test: PermutationTest
    findings: dict[str, str]


def weigh(fit: Fit, shuffles: int = SHUFFLES, seed: int = 0) -> Evidence:
    """Test a fit of two or more units.

    A relation is found only if the whole model's test and the predictor's both pass. But spreads alone can pass them,
    so it gets a direction only if the units' means pass the same test by themselves, with a slope of the same sign.
    """
    test = permutation_test(fit, shuffles, seed=seed)
    findings = dict.fromkeys(fit.predictors, NO_EVIDENCE)
    related = [name for name, p in test.p_values.items() if max(p, test.p) <= SIGNIFICANT]
    if related:
        means = _fit_of_means(fit.design)
        p_of_means = permutation_test(means, shuffles, seed=seed).p_values
        for name in related:
            relation = fit.relations[name]
            agreed = relation in ("direct", "inverse") and relation == means.relations[name]
            findings[name] = relation if agreed and p_of_means[name] <= SIGNIFICANT else NO_DIRECTION
    return Evidence(test, findings)


def _fit_of_means(design: Design) -> Fit:
    """Ordinary least squares on a table in which each histogram is replaced by its mean."""
    names = (design.response, *design.predictors)
    own_columns = [0, *(1 + 2 * k for k in range(len(design.predictors)))]
    points = {}
    for name, means in zip(names, design.means[:, own_columns].T, strict=True):
        points[name] = Column.from_grid(np.column_stack([means, means]), np.ones((len(means), 1)), str)
    return ClassicalFit(Design.of(Table(points), design.response, design.predictors))


def seconds_to_test(fit: Fit) -> float:
    """A rough guess at how long 999 shuffles take. It depends on sizes alone, so every machine decides alike."""
    units, predictors, size = len(fit.design.rows), len(fit.predictors), len(fit.design.sums.gram)
    if units > 5_000:  # even finding their grid would be a wait
        return math.inf
    products = units * len(shuffling_grid(fit.design)) * (2 + predictors) * 1.5e-6
    whole_model = products + 0.005 + size**2 * 2e-4
    each_predictor = products + 0.01 + predictors**2 * 1e-3
    return whole_model if predictors == 1 else whole_model + predictors * each_predictor


@once_per_fit
def usual_evidence(fit: Fit) -> Evidence:
    """From 999 shuffles with seed 0, as the summary and "How sure?" both give it."""
    return weigh(fit)


def evidence_notes(fit: Fit, evidence: Evidence) -> list[str]:
    """What the p-values say, for a reader who knows least squares."""
    test, units = evidence.test, len(fit.design.rows)
    matched, shuffles = test.as_good.sum(), len(test.as_good)
    result = f"{matched:,} of {counted(shuffles, 'shuffle')} fitted as well as the real pairs (p = {p_text(test.p)})"
    if test.p > SIGNIFICANT:
        notes = [f"No evidence of a relation: {result}. Do not read meaning into the coefficients."]
    else:
        notes = [f"There is evidence of a relation: {result}."]
        if not fit.beats_baseline:
            notes.append("So the variables are related, but this model predicts poorly from that. Try its rivals.")
        if set(evidence.findings.values()) == {NO_EVIDENCE}:
            notes.append("No one predictor adds clearly to the others, as happens when they are collinear.")
    if too_few_to_test(units):
        notes.append(f"{units} units can be paired in only {math.factorial(units)} ways, too few to show a relation.")
    unclear = [name for name, finding in evidence.findings.items() if finding == NO_DIRECTION]
    if unclear:
        notes.append(f"For {listing(unclear)}, the units' means do not bear out a direction; spreads may be the link.")
    method = "The p-values come from shuffling the responses among the units and fitting again, in place of an F test."
    if len(fit.predictors) > 1:
        method += " A predictor's own p, like a t test's, is for what it adds to the others."
    return [*notes, f"{method} A finding needs p ≤ {SIGNIFICANT}. The test assumes that the units are independent."]


def too_few_to_test(units: int) -> bool:
    """Whether even the best of all the pairings of so few units is not significant."""
    return units < 4


def headline(fit: Fit, patience: float = 0.3) -> str:
    """One short sentence on whether a fit means anything. It is tested if that takes under about `patience` seconds.

    Examples
    --------
    >>> headline(dsd.fit(dsd.datasets.hematocrit(), "hematocrit"))
    'Better than chance (p = 0.001).'
    >>> headline(dsd.fit(dsd.datasets.weather(), "humid", ["temp"]), patience=0)
    'No better than using no predictor.'
    """
    if too_few_to_test(len(fit.design.rows)):
        return "Too few units to tell a relation from chance."
    if not fit.design.baseline_se:
        return "The response is the same in every unit."
    if not fit.beats_baseline:
        return "No better than using no predictor."
    if patience <= 0 or seconds_to_test(fit) > patience:
        return "Not yet tested against chance: see How sure?"
    p = _whole_model_p(fit)
    return f"{'Better than chance' if p <= SIGNIFICANT else 'Could be chance'} (p = {p_text(p)})."


@once_per_fit
def _whole_model_p(fit: Fit) -> float:
    """The usual test's `p`, without the work of its predictors' tests."""
    return p_value(as_good(fit, shuffled_se(fit, Shuffler(fit.design), SHUFFLES, seed=0)))
