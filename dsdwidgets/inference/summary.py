"""What a fit's summary says."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np

from ..arguments import whole_number
from ..errors import worded
from ..models.base import Fit, Groups
from ..models.dsd import BoundedFit
from ..models.frechet import FrechetFit
from ..models.linear import LinearFit
from ..models.parts import PARTS
from ..report import Cells, Summary
from ..text import coefficient, counted, number, on_scale
from .evidence import cautions, findings_cells, method, p_text, table_notes, verdict
from .groupings import group_numbers
from .trials import MOST_SHUFFLES, SHUFFLES, Evidence, run_test, seconds_to_test

_PATIENCE = 3.0  # seconds, about, that a summary may spend on p-values unasked
_BASELINE = (
    "The baseline Ω is what the response's average histogram earns with no predictor at all. "
    "With few units, even unrelated predictors can beat it and earn a high pseudo-R². Only the test shows a relation."
)
_SHARED_SLOPE = "α − β must serve the centres and the leans at once, so it is not least squares on the means."
_UNTESTED = (
    "The relations are not tested, so the slopes may be chance. For p-values, which take a while for a fit this "
    f"large, call summary(shuffles={SHUFFLES}) or permutation_test(fit), or give the command --shuffles {SHUFFLES}."
)


def evidence_for(fit: Fit, shuffles: int | None, groups: Groups | None = None) -> Evidence | None:
    """The evidence that `Fit.summary` gives for its arguments, if any."""
    if shuffles is None:
        shuffles = SHUFFLES if seconds_to_test(fit) <= _PATIENCE else 0
    if whole_number(shuffles, "shuffles", 0, MOST_SHUFFLES) == 0 or len(fit.design.rows) == 1:
        group_numbers(fit, groups)  # refuses wrong labels all the same
        return None
    return run_test(fit, shuffles, 0, groups)


def summarise(
    fit: Fit,
    evidence: Evidence | None,
    audience: Literal["command", "widgets"] | None = None,
    first_notes: Sequence[str] = (),
) -> Summary:
    """The summary of a fit. With no evidence, it claims no relation. Options are named as the `audience` knows them."""
    tables, notes = [_slopes(fit)] if isinstance(fit, LinearFit) else [], fit.notes
    tables += [findings_cells(evidence)] if evidence else []
    tables += [_coefficients(fit), _measures(fit, evidence), _shares(fit)]
    if isinstance(fit, BoundedFit) and fit.predictors != fit.design.plain_predictors:
        notes.append(_SHARED_SLOPE)
    if fit.design.baseline_se:
        notes = [*_on_the_evidence(fit, evidence), *notes, _BASELINE]
        notes += [method(fit, evidence)] if evidence else []
    notes = [*first_notes, *(worded(note, audience) if audience else note for note in table_notes(fit)), *notes]
    title = f"{fit.title} of {fit.response}, {counted(len(fit.design.rows), 'unit')}"
    return Summary(title, fit.equation(), tables, notes)


def _on_the_evidence(fit: Fit, evidence: Evidence | None) -> list[str]:
    if evidence is None:
        return [_UNTESTED]
    said = verdict(evidence)
    if not evidence.is_related:
        said += " Do not read meaning into the coefficients."
    elif not fit.beats_baseline:
        said += " This model predicts poorly from that: try its rivals."
    notes = [said, *cautions(fit, evidence)]
    for name, finding in evidence.findings.items():
        if {finding, fit.relations[name]} == {"direct", "inverse"}:
            notes.append(f"For {name!r} the centres say “{finding}”, but the fitted slope has the other sign.")
    return notes


def _slopes(fit: LinearFit) -> Cells:
    header = ["α − β: centre, lean", "α + β: width"] if isinstance(fit, BoundedFit) else ["centre slope", "width slope"]
    rows = []
    for name, (centre, width) in zip(fit.predictors, fit.two_slopes(fit.rule).reshape(-1, 2), strict=True):
        rows.append([name, coefficient(centre), "–" if np.isnan(width) else coefficient(width)])
    return ["predictor", *header], rows


def _coefficients(fit: Fit) -> Cells:
    if isinstance(fit, FrechetFit):
        values = np.column_stack([fit.parameters(fit.rule), fit.functions([0.1, 0.5, 0.9])])
        header = ["b of", "mean over t", "t = 0.1", "t = 0.5", "t = 0.9"]
        return header, [[label.name, *map(coefficient, each)] for label, each in zip(fit.labels, values, strict=True)]
    rows = []
    for label, value in zip(fit.labels, fit.parameters(fit.rule), strict=True):
        is_position = not (label.predictor or label.bounded)
        text = on_scale(value, fit.design.sums.spread) if is_position else coefficient(value)
        rows.append([label.name, label.predictor, text])
    return ["coefficient", "predictor", "value"], rows


def _shares(fit: Fit) -> Cells:
    shares = fit.error_shares
    texts = ["–"] * len(PARTS) if shares is None else [f"{share:.0%}" for share in shares]
    return ["part", "share of SE"], list(zip(PARTS, texts, strict=True))


def _measures(fit: Fit, evidence: Evidence | None) -> Cells:
    if isinstance(fit, BoundedFit):
        measures = {"Ω": fit.omega}
    else:
        measures = {"1 − SE/SST": 1 - fit.se / fit.sst if fit.sst else None}
    measures |= {"baseline Ω": fit.baseline_omega, "SE": fit.se}
    measures |= {"RMSE_M": fit.rmse_m, "RMSE_L": fit.rmse_l, "RMSE_U": fit.rmse_u, "pseudo-R²": fit.pseudo_r2}
    rows = [[name, "undefined" if value is None else number(value)] for name, value in measures.items()]
    if evidence:
        rows.append(["p, whole model", p_text(evidence.whole.p)])
    return ["measure", "value"], rows
