"""A plan in words: its roles, its bands, and what the check of it finds."""

import itertools
import math
import textwrap
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from ..errors import DataError, OpenBandError
from ..text import counted, exact, listing, shorten
from .frequency.label_sets import decimal_mark_of, read_labels
from .frequency.labels import Band
from .plan import FORMS, READERS, Plan, Verdict
from .planning import build, usable

_WIDTH = 110


def described(plan: Plan, say: Callable[[object], str] = str) -> str:
    """`say` words the messages."""
    sections = {"Columns": _columns(plan), "Rows": _rows(plan), "Labels": _labels(plan), "Check": _findings(plan, say)}
    lines = [f"{plan.grid.name}: {FORMS[plan.form]}" + (f", for {READERS[plan.form]}" if say is str else "")]
    for title, entries in sections.items():
        if entries:
            lines.append(title)
        for label, text in entries:
            lines.append(
                textwrap.fill(
                    text,
                    _WIDTH,
                    initial_indent=f"  {label:10}",
                    subsequent_indent=" " * 12,
                    break_long_words=False,
                    break_on_hyphens=False,
                )
            )
    return "\n".join(lines)


def _quoted(text: str) -> str:
    return repr(shorten(" ".join(text.split()), 50))


def _with_reason(what: str, verdict: Verdict) -> tuple[str, str]:
    return verdict.role, f"{what}: {verdict.why}" if verdict.why else what


def _columns(plan: Plan) -> list[tuple[str, str]]:
    names = defaultdict(list)
    for index, name in enumerate(plan.column_keys()):
        names[plan.columns[index]].append(_quoted(name) if isinstance(name, str) else f"number {name}")
    in_order = sorted(names, key=lambda verdict: verdict.role in ("total", "ignored"))
    return [_with_reason(_some(names[verdict]), verdict) for verdict in in_order]


def _some(items: list[str], most: int = 6) -> str:
    return ", ".join(
        items if len(items) <= most else [*items[: most - 2], f"… ({len(items) - most + 1:,} more)", items[-1]]
    )


def _rows(plan: Plan) -> list[tuple[str, str]]:
    grid, entries = plan.grid, []
    codes, firsts = np.unique(plan.rows.codes, return_index=True)
    for code in codes[np.argsort(firsts)]:
        rows, verdict = np.flatnonzero(plan.rows.codes == code), plan.rows.verdicts[code]
        first, last = grid.lines[rows[[0, -1]]]
        what = (
            f"{grid.line_word} {first}"
            if len(rows) == 1
            else f"{counted(len(rows), grid.line_word)} from {first} to {last}"
        )
        labels = [text for column in plan.columns.having("band") for text in grid.distinct(column, rows)]
        if labels and verdict.role not in ("data", "header"):
            what += f" ({listing(labels, 4)})"
        entries.append(_with_reason(what, verdict))
    return entries


def bands_of(plan: Plan) -> dict[str, Band]:
    """The band of each label that is used."""
    if plan.form != "bands":
        return {}
    labels = [text for column in plan.columns.having("band") for text in plan.grid.distinct(column, plan.data)]
    if plan.label_row is not None:
        labels = [plan.names[i] for i in plan.columns.having("count")]
    try:
        return read_labels(plan, labels[:2000], decimal_mark_of(plan, labels[:2000])[0])
    except DataError:
        return {}  # the check reports it


def in_words(band: Band) -> str:
    low, high = exact(band.low), exact(band.high)
    if band.is_single:
        return low
    if math.isinf(band.high):
        return f"over {low}" if band.above_low else f"{low} or more"
    if math.isinf(band.low):
        return f"under {high}" if band.below_high else f"up to {high}"
    return f"{'over ' if band.above_low else ''}{low} to {'under ' if band.below_high else ''}{high}"


def _labels(plan: Plan) -> list[tuple[str, str]]:
    bands = sorted(bands_of(plan).values(), key=lambda band: band.ends)
    read = [f"{_quoted(band.label)} is {in_words(band)}" for band in bands]
    given = [
        f"{text!r} is {repr(meaning) if meaning else 'missing'}" for text, meaning in plan.choices.meanings.items()
    ]
    return [(label, _some(texts, 6)) for label, texts in (("bands", read), ("meanings", given)) if texts]


def _findings(plan: Plan, say: Callable[[object], str]) -> list[tuple[str, str]]:
    """What a reader would say, given no bounds."""
    if plan.problem:
        return [("refused", say(plan.problem))]
    trial = usable(plan)
    outcome = []
    try:
        if plan.form != "records":
            table = build(trial, "x", (None, None))
            units = f"{counted(len(table), 'unit')} ({listing(table.units, 3)})"
            variables = f"{counted(len(table.variables), 'variable')} ({listing(table.variables, 4)})"
            outcome = [("gives", f"{units} and {variables}")]
    except DataError as error:
        outcome = [("needs" if isinstance(error, OpenBandError) else "refused", say(error))]
    notes = [note for note in trial.grid.notes if not note.startswith("Set aside")]
    said = itertools.chain(zip(itertools.repeat("warning"), trial.grid.warnings), zip(itertools.repeat("note"), notes))
    return [(kind, say(text)) for kind, text in said] + outcome
