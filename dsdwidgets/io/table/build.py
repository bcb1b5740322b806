"""Building the table that a draft describes, and refusing in a way that leads somewhere."""

from typing import Any

from ...advice import correctable
from ...errors import Correction, DataError, NoTableError, OpenBandError
from ...histograms.table import Table
from ...options import Bounds
from ..findings import Findings
from ..layout.draft import COLUMN_ROLES, Draft
from ..layout.propose import propose
from ..layout.suggestions import Suggestion, suggestions
from .bands import build_bands
from .symbolic import build_symbolic


def attempt(draft: Draft) -> tuple[Table | None, Findings]:
    """As much of the table as can be built, and all that was found. It is right only if there is no obstacle."""
    findings = draft.findings.copy()
    if not draft.is_recognised and (correction := working_suggestion(draft)):
        fault = str(draft.problem)
        findings.obstacles[-1] = correctable(fault, correction.condition, NoTableError, **correction.arguments)
    if draft.problem or draft.form == "records":
        return None, findings
    bounds = draft.options.bounds or Bounds()
    try:
        return (build_bands if draft.form == "bands" else build_symbolic)(draft, bounds, findings), findings
    except DataError as error:
        findings.refuse(error)
        return None, findings


def working_suggestion(draft: Draft) -> Suggestion | None:
    """The first suggestion that gives a table, bounds apart, or that leaves something for the user to fill in."""
    for suggestion in suggestions(draft):
        if not Correction("", *suggestion).is_complete or _gives_a_table(draft, **suggestion.arguments):
            return suggestion
    return None


def _gives_a_table(draft: Draft, form: str | None = None, by: str | None = None, **arguments: Any) -> bool:
    options = draft.options.without("bounds", "by").given(form=form or draft.form, **arguments)
    if not {*options.column_roles.values()} <= {*COLUMN_ROLES[form or draft.form]}:
        return False
    try:
        trial = propose(draft.original, options)
    except DataError:
        return False
    if trial.problem or trial.form == "records":
        return not trial.problem
    if not arguments:  # another reader knows the file as it stands, and will name any faults that it has
        return True
    table, findings = attempt(trial)
    if table is None or not all(isinstance(obstacle, OpenBandError) for obstacle in findings.obstacles):
        return False
    # Any column of numbers can pass for levels, if each row is then a unit with one quantile.
    bins_from_one_quantile = 2 if findings.obstacles else 1  # it has an open bin on each side
    return not trial.columns.having("level") or table[table.variables[0]].counts.max() > bins_from_one_quantile
