"""Building the table that a draft describes, and refusing in a way that leads somewhere."""

from dataclasses import replace
from typing import Any

from ...errors import Correction, DataError, Message, NoTableError, OpenBandError, correctable, worded
from ...histograms.table import Table
from ...text import counted
from ..findings import Findings, Warn
from ..layout.draft import COLUMN_ROLES, Draft
from ..layout.propose import propose
from ..layout.suggestions import Suggestion, suggestions
from .bands import build_bands
from .bins import Bounds
from .symbolic import build_symbolic

_SEE = Message(
    " To see how the file was read, print dsd.sniff(source), or use Open data in the workbench.",
    " To see how the file was read, run `dsdwidgets sniff FILE`, or use Open data in the workbench.",
    " The sheet shows how the file was read, and lets you change that.",
)


def attempt(draft: Draft, bounds: Bounds) -> tuple[Table | None, Findings]:
    """As much of the table as can be built, and all that was found. It is right only if there is no obstacle."""
    findings = draft.findings.copy()
    if not draft.is_recognised and (correction := working_suggestion(draft)):
        fault = str(draft.problem)
        findings.obstacles[-1] = correctable(fault, correction.condition, NoTableError, **correction.arguments)
    if draft.problem or draft.form == "records":
        return None, findings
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
    options = replace(draft.options, form=form or draft.form, form_is_proposed=False).given(**arguments)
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
    table, findings = attempt(trial, Bounds())
    if table is None or not all(isinstance(obstacle, OpenBandError) for obstacle in findings.obstacles):
        return False
    # Any column of numbers can pass for levels, if each row is then a unit with one quantile.
    bins_from_one_quantile = 2 if findings.obstacles else 1  # it has an open bin on each side
    return not trial.columns.having("level") or table[table.variables[0]].counts.max() > bins_from_one_quantile


def built(table: Table | None, findings: Findings) -> tuple[Table, list[str]]:
    """The table of an attempt and its warnings, or else an error."""
    check(findings)
    assert table is not None  # raw records are aggregated, and never built
    return table, findings.worded(Warn)


def check(findings: Findings) -> None:
    """Raises the first obstacle. One that names no option points to `sniff`, as does one that has others behind it."""
    if not findings.obstacles:
        return
    first, *others = findings.obstacles
    more = Message("") if first.correction or isinstance(str(first), Message) else _SEE
    if others:
        count = f" There {'are' if others[1:] else 'is'} {counted(len(others), 'more obstacle')}, which "
        in_widgets = "".join("\n\n" + worded(each, "widgets") for each in others[:5])
        more = Message(count + "dsd.sniff(source) lists.", count + "`dsdwidgets sniff FILE` lists.", in_widgets)
    error = type(first)(str(first) + more)
    if first.correction:  # Python's message will end with the call, so the rest comes before it
        error.correction = first.correction._replace(fault=first.correction.fault + more)
    raise error
