"""A draft in words: its roles, its bands, and what a reader would find."""

import textwrap
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from ..advice import options
from ..errors import OpenBandError
from ..options import FORMS, READERS
from ..text import counted, listing, shorten
from .findings import Findings, Note, Warn
from .layout.draft import SAMPLE, Draft, Role
from .layout.wording.by_numbers import in_words
from .layout.wording.label_sets import bands_among
from .table.build import attempt, working_suggestion

_Entries = list[tuple[str, str]]
_WRAP = textwrap.TextWrapper(110, subsequent_indent=" " * 12, break_long_words=False, break_on_hyphens=False)


def described(draft: Draft, say: Callable[[object], str] = str) -> str:
    """`say` words the messages."""
    sections = {"Columns": _columns(draft), "Rows": _rows(draft), "Labels": _labels(draft), "Check": _check(draft, say)}
    lines = [f"{draft.grid.name}: {FORMS[draft.form]}" + (f", for {READERS[draft.form]}" if say is str else "")]
    for title, entries in sections.items():
        lines += [title] * bool(entries) + [_WRAP.fill(f"  {label:10}{text}") for label, text in entries]
    return "\n".join(lines)


def _quoted(text: str) -> str:
    return repr(shorten(" ".join(text.split()), 50))


def _entry(what: str, role: Role, rule: str) -> tuple[str, str]:
    return role.name, what + (f": {role.why}" if role.why else "") + (f" [{rule}]" if rule else "")


def _some(items: list[str]) -> str:
    return ", ".join(items if len(items) <= 6 else [*items[:4], f"… ({len(items) - 5:,} more)", items[-1]])


def _columns(draft: Draft) -> _Entries:
    names = defaultdict(list)
    for code, name in zip(draft.columns.codes, draft.column_keys(), strict=True):
        names[draft.columns.kinds[code]].append(_quoted(name) if isinstance(name, str) else f"number {name}")
    in_order = sorted(names, key=lambda kind: kind[0].name in ("total", "ignored"))
    return [_entry(_some(names[kind]), *kind) for kind in in_order]


def _rows(draft: Draft) -> _Entries:
    grid, entries = draft.grid, []
    for code in dict.fromkeys(draft.rows.codes.tolist()):
        rows, (role, rule) = np.flatnonzero(draft.rows.codes == code), draft.rows.kinds[code]
        span = f"{counted(len(rows), grid.line_word)} from {grid.lines[rows[0]]} to {grid.lines[rows[-1]]}"
        labels = [] if role.name in ("data", "header") else draft.labels_in(rows)
        what = (span if len(rows) > 1 else grid.line_of(rows[0])) + (f" ({listing(labels, 4)})" if labels else "")
        entries.append(_entry(what, role, rule))
    return entries


def bands_in_words(draft: Draft) -> dict[str, str]:
    """What each label that is used was read as, from the lowest."""
    bands = bands_among(draft, draft.used_labels()[:SAMPLE]).values()
    return {band.label: in_words(band) for band in sorted(bands, key=lambda band: band.ends)}


def _labels(draft: Draft) -> _Entries:
    read = [f"{_quoted(label)} is {text}" for label, text in bands_in_words(draft).items()]
    given = [f"{text!r} is {repr(meant) if meant else 'missing'}" for text, meant in draft.options.meanings.items()]
    return [(label, _some(texts)) for label, texts in (("bands", read), ("meanings", given)) if texts]


def _check(draft: Draft, say: Callable[[object], str]) -> _Entries:
    """What a reader would say, given no bounds. The roles above already show what was set aside."""
    table, findings = attempt(draft)
    said = Findings([each for each in findings.found if each.kind is not Note.SET_ASIDE])
    entries = [("warning", text) for text in said.worded(Warn)] + [("note", text) for text in said.worded(Note)]
    entries += [("needs" if isinstance(each, OpenBandError) else "refused", str(each)) for each in findings.obstacles]
    if table is not None:
        units = f"{counted(len(table), 'unit')} ({listing(table.units, 3)})"
        variables = f"{counted(len(table.variables), 'variable')} ({listing(table.variables, 4)})"
        entries.append(("then" if findings.obstacles else "gives", f"{units} and {variables}"))
    if draft.form == "records" and not draft.options.form and (other := working_suggestion(draft)):
        entries.append(("or", other.condition + ", use " + options(**other.arguments) + "."))
    return [(kind, say(text)) for kind, text in entries]
