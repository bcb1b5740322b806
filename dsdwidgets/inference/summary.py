"""What a fit's summary says."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from ..arguments import whole_number
from ..errors import WordedText, worded
from ..models.base import Fit, Groups
from ..models.dsd import BoundedFit
from ..models.frechet import FrechetFit
from ..models.linear import TRY_FRECHET, LinearFit
from ..models.parts import PARTS
from ..report import Cells, Section, Summary
from ..text import coefficient, counted, number
from .groupings import group_numbers
from .permutation.trials import MOST_SHUFFLES, NO_DIRECTION, SHUFFLES, Evidence, run_test, seconds_to_test
from .permutation.verdicts import assumption, cautions, on_slopes, p_text, table_notes, verdict

_PATIENCE = 3.0  # seconds, about, that a summary may spend on p-values unasked
_DATA, _MODEL = "What the data show", "What the model fits"
_TO_TEST = "For p-values, " + WordedText(
    f"which take a while for a large table, call summary(shuffles={SHUFFLES}).",
    f"which take a while for a large table, give --shuffles {SHUFFLES}.",
    f"press “Shuffle {SHUFFLES} times” under “How sure?”, on the app's page “Judge the fit”.",
)
_UNTESTED = Section(_DATA, "The relations are not tested, so the slopes may be chance.", [], [], [_TO_TEST])
_LEVELS = (0.1, 0.5, 0.9)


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
    sections = [_model_section(fit, evidence)]
    if fit.design.baseline_se:
        sections.insert(0, evidence_section(fit, evidence, _DATA) if evidence else _UNTESTED)
    if TRY_FRECHET in sections[0].guide and len(sections) > 1:  # once is enough
        sections[1] = replace(sections[1], guide=[each for each in sections[1].guide if each != TRY_FRECHET])

    def said(notes: Sequence[str]) -> list[str]:
        return [worded(note, audience) if audience else note for note in notes]

    title = f"{fit.title} of {fit.response}, {counted(len(fit.design.rows), 'unit')}"
    sections = [replace(each, notes=said(each.notes), guide=said(each.guide)) for each in sections]
    return Summary(title, sections, said([*first_notes, *table_notes(fit)]))


def _section(heading: str, lead: str, tables: list[Cells], notes: list[str], guide: list[str]) -> Section:
    """Advice on what to try next goes with the guide, since it is no part of a paper."""
    advice = [note for note in notes if note == TRY_FRECHET]
    return Section(heading, lead, tables, [note for note in notes if note not in advice], [*advice, *guide])


def evidence_section(fit: Fit, evidence: Evidence, heading: str = "") -> Section:
    """The verdict, and each p beside the slope that it tests."""
    matched, shuffles = evidence.whole.matches(evidence.whole.largest).sum(), len(evidence.whole.shuffled)
    method = f"{matched:,} of {counted(shuffles, 'shuffle')} scored as high. {assumption(evidence)}"
    guide = "A slope pairs like parts" + (", given the other predictors" if len(fit.predictors) > 1 else "")
    guide += ", and its p allows for there being three."
    if fit.design.plain_predictors:
        guide += " A plain number is paired with each."
    notes = [method, *on_slopes(fit, evidence), *cautions(fit, evidence)]
    return _section(heading, verdict(evidence), [_tested_slopes(evidence)], notes, [guide])


def _tested_slopes(evidence: Evidence) -> Cells:
    """A row for each part that varies. A predictor with no such part still has a row."""
    rows, slopes = [], evidence.tested_slopes
    for name, finding in evidence.findings.items():
        carriers = evidence.carriers(name)
        parts = [part for part in PARTS if not np.isnan(slopes[name, part]["p"])] or PARTS[:1]
        relations = dict.fromkeys(carriers, "related")
        if finding != NO_DIRECTION:
            relations[parts[0]] = finding  # the centre, if there is a direction
        for part in parts:
            slope, error, p = slopes[name, part].values()
            numbers = _or_dash(slope, number), _or_dash(error, number), p_text(p)
            rows.append([name if part == parts[0] else "", part, *numbers, relations.get(part, "")])
    return ["predictor", "part", "slope", "std. error", "p", "relation"], rows


def _or_dash(value: float, written: Callable[[float], str] = coefficient) -> str:
    return "–" if np.isnan(value) else written(value)


def _model_section(fit: Fit, evidence: Evidence | None) -> Section:
    notes, guide = [*(_against_the_evidence(fit, evidence) if evidence else []), *fit.notes], []
    if (shares := fit.error_shares) is not None:
        centre, width, lean = shares
        notes.insert(0, f"Of SE, {centre:.0%} is in the centre, {width:.0%} in the width and {lean:.0%} in the lean.")
    if isinstance(fit, BoundedFit) and fit.predictors != fit.design.plain_predictors:
        guide.append(
            "No p tests these slopes. α − β is not least squares on the means, and α + β is a ratio of widths."
        )
    if fit.design.baseline_se:
        guide.append("The baseline Ω uses no predictor.")
    coefficients = _slopes(fit) if isinstance(fit, LinearFit) else _coefficients(fit)
    return _section(_MODEL, fit.equation(), [coefficients, _measures(fit)], notes, guide)


def _against_the_evidence(fit: Fit, evidence: Evidence) -> list[str]:
    if not fit.design.baseline_se:
        return []
    if not evidence.is_related:
        return ["Do not read meaning into the coefficients."]
    notes = [] if fit.beats_baseline else ["This model predicts poorly from the relation: try its rivals."]
    for name, finding in evidence.findings.items():
        if {finding, fit.relations[name]} == {"direct", "inverse"}:
            notes.append(f"For {name!r} the centres say “{finding}”, but the fitted slope has the other sign.")
    return notes


def _slopes(fit: LinearFit) -> Cells:
    """A row for each predictor. A plain number has only the slope for the centre."""
    centre, width = fit.two_slopes(fit.rule).reshape(-1, 2).T
    columns = {"centre slope": centre, "width slope": width}
    if isinstance(fit, BoundedFit):
        alpha, beta = np.where(fit.design.is_plain, np.nan, [fit.alpha, fit.beta])
        columns = {"α": alpha, "β": beta, "α − β: centre, lean": centre, "α + β: width": width}
    columns = {title: values for title, values in columns.items() if not np.isnan(values).all()}
    rows = [[name, *(_or_dash(values[k]) for values in columns.values())] for k, name in enumerate(fit.predictors)]
    if "α" in columns and len(rows) > 1:  # notes and sliders call them α₁, α₂, …
        return ["no.", "predictor", *columns], [[str(k), *row] for k, row in enumerate(rows, 1)]
    return ["predictor", *columns], rows


def _coefficients(fit: Fit) -> Cells:
    if not isinstance(fit, FrechetFit):  # a model of another form has only its coefficients
        values = fit.parameters(fit.rule)
        return ["coefficient", "value"], [
            [each.name, coefficient(b)] for each, b in zip(fit.labels, values, strict=True)
        ]
    values = np.column_stack([fit.parameters(fit.rule), fit.functions(_LEVELS)])
    no_spread = [f"sd[{name}]" for name in fit.design.plain_predictors]  # as a unit's own number has, once aggregated
    terms = zip(fit.labels, values, strict=True)
    rows = [[label.name, *map(coefficient, each)] for label, each in terms if label.name not in no_spread]
    return ["b of", "mean over t", *(f"t = {t}" for t in _LEVELS)], rows


def _measures(fit: Fit) -> Cells:
    if isinstance(fit, BoundedFit):
        measures = {"Ω": fit.omega}
    else:
        measures = {"1 − SE/SST": 1 - fit.se / fit.sst if fit.sst else None}
    measures |= {"baseline Ω": fit.baseline_omega, "pseudo-R²": fit.pseudo_r2, "SE": fit.se}
    measures |= {"RMSE_M": fit.rmse_m, "RMSE_L": fit.rmse_l, "RMSE_U": fit.rmse_u}
    return list(measures), [["undefined" if value is None else number(value) for value in measures.values()]]
