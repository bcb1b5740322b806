"""What a fit's summary says."""

from __future__ import annotations

from .. import hooks
from ..account import Cells, Summary
from ..arguments import whole_number
from ..models.base import Fit
from ..models.dsd import BoundedFit
from ..text import coefficient, counted, number, on_scale
from .evidence import Evidence, evidence_notes, seconds_to_test, usual_evidence, weigh
from .permutation import MOST_SHUFFLES, SHUFFLES, p_text

_PATIENCE = 3.0  # seconds, about, that a summary may spend on p-values unasked
_BASELINE = (
    "The baseline Ω is what the response's average histogram earns with no predictor at all. "
    "Only the excess over it is owed to the predictors."
)
_UNTESTED = (
    "The relations are not tested, so the slopes may be chance. For p-values, which take a while for a fit this "
    f"large, call summary(shuffles={SHUFFLES}) or permutation_test(fit), or give the command --shuffles {SHUFFLES}."
)


@hooks.summary.register(Fit)
def _summary(fit: Fit, shuffles: int | None) -> Summary:
    return summarise(fit, evidence_for(fit, shuffles))


def evidence_for(fit: Fit, shuffles: int | None) -> Evidence | None:
    """The evidence that `Fit.summary` gives for its `shuffles`, if any."""
    if shuffles is None:
        shuffles = SHUFFLES if seconds_to_test(fit) <= _PATIENCE else 0
    if whole_number(shuffles, "shuffles", 0, MOST_SHUFFLES) == 0 or len(fit.design.rows) == 1:
        return None
    return usual_evidence(fit) if shuffles == SHUFFLES else weigh(fit, shuffles)


def summarise(fit: Fit, evidence: Evidence | None) -> Summary:
    """The summary of a fit. With no evidence, it claims no relation."""
    notes = fit.notes
    if fit.design.baseline_se:
        notes += [_BASELINE, *(evidence_notes(fit, evidence) if evidence else [_UNTESTED])]
    title = f"{fit.title} of {fit.response}, {counted(len(fit.design.rows), 'unit')}"
    return Summary(
        title, fit.equation(), [_coefficients(fit), _relations(fit, evidence), _measures(fit, evidence)], notes
    )


def _coefficients(fit: Fit) -> Cells:
    rows = []
    for label, value in zip(fit.labels, fit.parameters(fit.rule), strict=True):
        is_position = not (label.predictor or label.bounded)
        text = on_scale(value, fit.design.sums.spread) if is_position else coefficient(value)
        rows.append([label.name, label.predictor, text])
    return ["coefficient", "predictor", "value"], rows


def _relations(fit: Fit, evidence: Evidence | None) -> Cells:
    rows = []
    for name, slope in zip(fit.predictors, fit.mean_effects, strict=True):
        verdict = [p_text(evidence.test.p_values[name]), evidence.findings[name]] if evidence else ["–", "not tested"]
        rows.append([name, coefficient(slope), *verdict])
    return ["predictor", "slope of the mean", "p", "relation"], rows


def _measures(fit: Fit, evidence: Evidence | None) -> Cells:
    if isinstance(fit, BoundedFit):
        measures = {"Ω": fit.omega}
    else:
        measures = {"1 − SE/SST": 1 - fit.se / fit.sst if fit.sst else None}
    measures |= {"baseline Ω": fit.baseline_omega, "SE": fit.se}
    measures |= {"RMSE_M": fit.rmse_m, "RMSE_L": fit.rmse_l, "RMSE_U": fit.rmse_u, "pseudo-R²": fit.pseudo_r2}
    rows = [[name, "undefined" if value is None else number(value)] for name, value in measures.items()]
    if evidence:
        rows.append(["p, whole model", p_text(evidence.test.p)])
    return ["measure", "value"], rows
