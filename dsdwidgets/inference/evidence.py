"""What the baseline and the permutation test allow us to say, in words."""

from __future__ import annotations

import math

from ..histograms.distortion import distortion_notes
from ..histograms.open_bands import open_band_notes
from ..models.base import Fit, Groups
from ..models.linear import LinearFit
from ..models.parts import PARTS
from ..report import Cells
from ..text import counted, listing
from .trials import FEWEST_GROUPS, FEWEST_UNITS, NO_DIRECTION, SIGNIFICANT, Evidence, Retest, run_test, seconds_to_test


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
        return f"Too few {'units' if evidence.groups == evidence.units else 'groups'} to tell a relation from chance."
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
    return [" ".join([*notes, 'Fréchet regression, model="frechet", can.'])] if notes else []


def findings_cells(evidence: Evidence) -> Cells:
    """A row for each predictor: its p, its finding, and each part's p."""
    rows = [
        [name, p_text(evidence.p_values[name]), finding, *map(p_text, evidence.part_p_values[name].values())]
        for name, finding in evidence.findings.items()
    ]
    return ["predictor", "p", "relation", *(f"p, {part}" for part in PARTS)], rows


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
    if 1 / (1 + len(evidence.whole.shuffled)) > SIGNIFICANT:
        notes.append(f"So few shuffles cannot give a p of {SIGNIFICANT} or less. Ask for more.")
    if unclear := [name for name, finding in evidence.findings.items() if finding == NO_DIRECTION]:
        notes.append(f"For {listing(unclear)}, the evidence is in the width or the lean, which give no direction.")
    if evidence.retest:
        notes.append(f"Check {listing(evidence.retest.left_out)} for a mistake, such as another unit of measurement.")
    if evidence.duplicates:
        copy, first = evidence.duplicates[0]
        notes.append(
            f"{_duplicates(evidence)}, as {copy!r} is of {first!r}. The test counts each as new evidence. "
            "If they are copies of the same data, keep one of each."
        )
    return notes + _on_unusable_parts(fit, evidence)


def method(fit: Fit, evidence: Evidence) -> str:
    """How the p-values were found, and what they assume."""
    matched, shuffles = evidence.whole.matches(evidence.whole.largest).sum(), len(evidence.whole.shuffled)
    text = (
        "The p-values pair centres with centres, widths with widths and leans with leans, and need no model: "
        f"{matched:,} of {counted(shuffles, 'shuffle')} gave a link as strong as the real one."
    )
    if fit.design.plain_predictors:
        text += " A plain number is paired with all three."
    if len(evidence.each) > 1:
        text += " A predictor's own p is for what it adds to the others."
    return f"{text} {assumption(evidence)}"


def assumption(evidence: Evidence) -> str:
    """What the test takes to be independent."""
    independent = "units" if evidence.groups == evidence.units else f"{evidence.groups:,} groups"
    return f"The test assumes that the {independent} are independent."
