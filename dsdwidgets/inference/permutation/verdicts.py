"""What the baseline and the permutation test allow us to say, in words."""

from __future__ import annotations

import math

from ...histograms.distortion import distortion_notes
from ...histograms.open_bands import open_band_notes
from ...histograms.record_counts import unequal_counts
from ...models.base import Fit, Groups
from ...models.linear import TRY_FRECHET, LinearFit
from ...models.parts import PART_NUMBERS, PARTS
from ...text import counted, listing
from .trials import FEWEST_GROUPS, FEWEST_UNITS, SIGNIFICANT, Evidence, Retest, run_test, seconds_to_test

_MANY_ERRORS = 4  # a slope so many standard errors from 0 looks certain


def p_text(p: float) -> str:
    """A p-value to three decimals, or to more where it would show as 0. A part that does not vary has none."""
    if math.isnan(p):
        return "–"
    return f"{p:.3f}" if p >= 0.001 else f"{p:.1g}"


def headline(fit: Fit, patience: float = 0.3, groups: Groups | None = None) -> str:
    """One short sentence on whether a fit means anything. It is tested if that takes under about `patience` seconds.

    Examples
    --------
    >>> headline(dsd.fit(dsd.datasets.hematocrit(), "hematocrit"))
    'The variables are related (p = 0.001).'
    >>> headline(dsd.fit(dsd.datasets.weather(), "humid", ["temp"]), patience=0)
    'Not yet tested against chance. This fit does no better than using no predictor.'
    """
    if len(fit.design.rows) < FEWEST_UNITS:
        return "Too few units to tell a relation from chance."
    if not fit.design.baseline_se:
        return "The response is the same in every unit."
    said = "Not yet tested against chance."
    if patience > 0 and seconds_to_test(fit) <= patience:
        evidence = run_test(fit, groups=groups)
        said = verdict(evidence)
        found = [(evidence.carriers(name), unusable_parts(fit, evidence, name)) for name in fit.predictors]
        if any(carriers for carriers, _ in found) and all(carriers == unusable for carriers, unusable in found):
            return f"{said} The relation is in a part that this model cannot use: try Fréchet regression."
    return said if fit.beats_baseline else f"{said} This fit does no better than using no predictor."


def verdict(evidence: Evidence) -> str:
    """Whether the response is related to the predictors, with the p that says so."""
    if evidence.is_too_small:
        return f"Too few {_independent(evidence)}s to tell a relation from chance."
    if not evidence.is_related:
        return f"No evidence of a relation (p = {p_text(evidence.whole.p)})."
    if evidence.whole.p <= SIGNIFICANT:
        return f"The variables are related (p = {p_text(evidence.whole.p)}).{_doubts(evidence)}"
    best = min(evidence.stand_out, key=evidence.p_values.__getitem__)
    p = f"p = {p_text(evidence.p_values[best])} for {listing([best])}, given the others"
    return f"The variables are related ({p}).{_doubts(evidence)}"


def _doubts(evidence: Evidence) -> str:
    """What must go with the verdict wherever it is shown."""
    doubts = [_reliance(evidence, evidence.retest)] if evidence.retest else []
    if evidence.duplicates:
        doubts.append(f"{_duplicates(evidence)}, so p may be too small")
    return f" But {'; and '.join(doubts)}." if doubts else ""


def _reliance(evidence: Evidence, retest: Retest) -> str:
    is_one, without = len(retest.left_out) == 1, retest.evidence
    units = f"{'one unit' if is_one else counted(len(retest.left_out), 'unit')}, {listing(retest.left_out)}"
    units += f": without {'it' if is_one else 'them'}"
    if not without.is_significant:
        return f"that rests on {units}, p = {p_text(without.whole.p)}"
    lost = evidence.findings_lost_in(without)
    p_values = ", ".join(p_text(without.p_values[name]) for name in lost)
    return f"the finding for {listing(lost, len(lost))} rests on {units}, p = {p_values}"


def _duplicates(evidence: Evidence) -> str:
    count = len(evidence.duplicates)
    return "1 unit is an exact duplicate" if count == 1 else f"{count:,} units are exact duplicates"


def record_warnings(fit: Fit) -> list[str]:
    """What `aggregate` warned of in the variables that were fitted."""
    return distortion_notes(fit.table.notes, [fit.response, *fit.predictors])


def table_notes(fit: Fit) -> list[str]:
    """What a reader of a fit must know of how its variables were read."""
    return record_warnings(fit) + open_band_notes(fit.table.notes, [fit.response, *fit.predictors])


def doubt_warnings(evidence: Evidence) -> list[str]:
    """The verdict, if it is one of a relation that may be false."""
    return [verdict(evidence)] if evidence.is_related and _doubts(evidence) else []


def unusable_parts(fit: Fit, evidence: Evidence, predictor: str) -> list[str]:
    """The parts that show a relation which the fit's model has no slope for, and Fréchet regression has."""
    if not isinstance(fit, LinearFit):
        return []
    shapes = [part for part in evidence.carriers(predictor) if part != "centre"]
    if predictor in fit.design.plain_predictors:
        return shapes
    is_inverse = evidence.each[predictor].scores[PARTS.index("width")] < 0
    return ["width"] if "width" in shapes and (is_inverse or fit.model == "classical") else []


def _on_unusable_parts(fit: Fit, evidence: Evidence) -> list[str]:
    notes = []
    for name in fit.predictors:
        if parts := unusable_parts(fit, evidence, name):
            if name in fit.design.plain_predictors:
                why = "a plain number moves only the centre"
            else:
                why = "it predicts no width" if fit.model == "classical" else "wider X goes with narrower Y"
            notes.append(
                f"{name!r} is related to the {' and the '.join(parts)} of {fit.response!r}, which this model "
                f"cannot use: {why}."
            )
    return [*notes, TRY_FRECHET] if notes else []


def size_warnings(evidence: Evidence) -> list[str]:
    """A sentence, if there are too few units or groups to tell anything."""
    if not evidence.is_too_small:
        return []
    if evidence.groups == evidence.units:
        pairings = math.factorial(evidence.units)
        return [f"{evidence.units} units can be paired in only {pairings} ways, too few to show a relation."]
    groups = f"{evidence.groups:,} groups"
    if evidence.groups >= FEWEST_GROUPS:
        groups += f", so uneven that they are worth {evidence.effective_groups},"
    return [f"{groups} are too few to tell a relation from chance. It takes at least {FEWEST_GROUPS}."]


def cautions(fit: Fit, evidence: Evidence) -> list[str]:
    """Whatever a reader could get wrong from the table of p-values."""
    if evidence.is_too_small:
        return size_warnings(evidence)
    notes, small = [], [name for name, p in evidence.p_values.items() if p <= SIGNIFICANT]
    if evidence.is_related and evidence.whole.p > SIGNIFICANT:
        notes.append(
            f"The whole model's p, {p_text(evidence.whole.p)}, looks at each predictor alone. "
            "This relation shows only once the other predictors are allowed for."
        )
    elif evidence.is_related and not small:
        notes.append("No one predictor adds clearly to the others, as happens when they are collinear.")
    elif small and not evidence.is_related:
        notes.append(
            f"The p of {listing(small)} is a hint, not a finding. The whole model's test does not bear it out, "
            f"and with {len(evidence.each)} predictors, chance has as many tries at a small p."
        )
    if not evidence.has_shuffles_enough:
        notes.append(f"So few shuffles cannot give a p of {SIGNIFICANT} or less. Ask for more.")
    if unclear := evidence.without_direction:
        notes.append(f"For {listing(unclear)}, the evidence is in the width or the lean, which give no direction.")
    notes += on_counts(fit, evidence) + on_controls(evidence)
    if evidence.retest:
        notes.append(f"Check {listing(evidence.retest.left_out)} for a mistake, such as another unit of measurement.")
    if evidence.duplicates:
        copy, first = evidence.duplicates[0]
        notes.append(
            f"{_duplicates(evidence)}, as {copy!r} is of {first!r}. The test counts each as new evidence. "
            "If they are copies of the same data, keep one of each."
        )
    return notes + _on_unusable_parts(fit, evidence)


def on_slopes(fit: Fit, evidence: Evidence) -> list[str]:
    """Where a slope and its standard error seem to say one thing, and the p beside them another."""
    notes = []
    for (name, part), numbers in evidence.tested_slopes.items():
        slope, error, p = numbers.values()
        if name in fit.design.plain_predictors and part != "centre":  # p is for the whole shape, and the slope is not
            if part in evidence.carriers(name) and abs(slope) < 2 * error:
                notes.append(f"{name!r} changes the {part} in a way that its slope, of {PART_NUMBERS[part]}, misses.")
        elif p > SIGNIFICANT and evidence.has_shuffles_enough and abs(slope) > _MANY_ERRORS * error:
            noun = _independent(evidence)
            notes.append(f"The {part} slope of {name!r} rests on few {noun}s: go by its p, not its standard error.")
    return notes


def on_counts(fit: Fit, evidence: Evidence) -> list[str]:
    """A caution on any finding that lies only in the width or the lean, if the response's records were unequal."""
    counts = unequal_counts(fit.table.notes, fit.response)
    if not (counts and evidence.without_direction):
        return []
    return [
        f"{counts}. More records make a wider histogram, which alone could give the finding for "
        f"{listing(evidence.without_direction)}. To check, draw the same number from every unit, and test again."
    ]


def on_controls(evidence: Evidence) -> list[str]:
    """A caution, if the units were too few to remove the whole of the other predictors."""
    shortfalls = evidence.shortfalls.values()
    if not shortfalls or evidence.is_too_small:
        return []
    parts = "widths and leans" if all(each.has_means for each in shortfalls) else "centres, widths and leans"
    whose = "a predictor" if len(shortfalls) == len(evidence.each) else listing(list(evidence.shortfalls))
    needed = counted(max(each.needed for each in shortfalls), _independent(evidence))
    return [
        f"The p of {whose} may be too small: to control for the other histograms' {parts} in every part takes "
        f"{needed}, and there are {evidence.groups:,}."
    ]


def _independent(evidence: Evidence) -> str:
    return "unit" if evidence.groups == evidence.units else "group"


def assumption(evidence: Evidence) -> str:
    """What the test takes to be independent."""
    independent = "units" if evidence.groups == evidence.units else f"{evidence.groups:,} groups"
    return f"The test assumes that the {independent} are independent."
