"""Building the table that a draft describes, and refusing in a way that leads somewhere."""

from ...errors import DataError, Message, worded
from ...histograms.table import Table
from ...text import counted
from ..findings import Findings, Warn
from ..layout.draft import Draft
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
    if draft.problem or draft.form == "records":
        return None, findings
    try:
        return (build_bands if draft.form == "bands" else build_symbolic)(draft, bounds, findings), findings
    except DataError as error:
        findings.refuse(error)
        return None, findings


def built(table: Table | None, findings: Findings) -> tuple[Table, list[str]]:
    """The table of an attempt and its warnings, or else an error."""
    check(findings)
    if table is None:
        raise DataError("The layout takes the file for raw records. Pass it to aggregate, or change its form.")
    return table, findings.worded(Warn)


def check(findings: Findings) -> None:
    """Raises the first obstacle. One that names no option points to `sniff`, as does one that has others behind it."""
    if not findings.obstacles:
        return
    first, *others = findings.obstacles
    message = str(first)
    if others:
        more = f" There {'are' if others[1:] else 'is'} {counted(len(others), 'more obstacle')}, which "
        in_widgets = "".join("\n\n" + worded(each, "widgets") for each in others[:5])
        message += Message(more + "dsd.sniff(source) lists.", more + "`dsdwidgets sniff FILE` lists.", in_widgets)
    elif not isinstance(message, Message):
        message += _SEE
    raise type(first)(message)
