"""Raw records, from a draft or a DataFrame, as columns of groups and of numbers."""

import re
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...advice import option
from ...errors import DataError
from ...histograms.arrays import MAX_VALUE, Floats
from ...options import ReadingOptions
from ...text import listing
from ..findings import Findings, Note, Warn
from ..grid.cells import spacing_key
from ..grid.frames import cell_text, factorized, frame_grid, matching
from ..grid.grid import FRAME_NAME
from ..grid.numerals import Place, numbers_at
from ..layout.draft import NOT_WANTED, Draft
from ..layout.naming import named_by, respelt, variant_spellings, warn_of_spellings
from ..layout.wording import words
from .bins import check_percent
from .leftovers import check_columns

_SURVEY_WEIGHT = re.compile(
    r"(?:person|household|survey|sampl\w*|design|final)[ _.]?weight|\w*wgtp?|(?:per|hh|final)wt", re.IGNORECASE
)
_FREQUENCY = re.compile(r"(?:\w+ )?freq(?:uency)?|n|counts?|fweight|fre[cq]uen[cz]i?a|effectifs?|anzahl|haufigkeit")
_DURATION = re.compile(
    r"-?(?:\d+ days?,? \+?)?\d+:\d\d[:.,\d]*|PT\d[\d.HMS]*|(?:[\d.]+ ?(?:h|hrs?|mins?|secs?|days?|[ms]\b) ?)+"
)


class Records(NamedTuple):
    """Columns of equal length: those to group by, those to make histograms of, and the rows' weights."""

    groups: list[Any]
    values: dict[str, Floats]
    weights: Floats | None
    findings: Findings


def from_draft(draft: Draft) -> Records:
    grid, rows, findings, options = draft.grid, draft.data, draft.findings.copy(), draft.options
    findings.check()
    check_columns(draft, findings)
    key_columns = [draft.find(str(name)) for name in options.by]
    weighting = draft.columns.having("weight")[:1] if options.weights is None else [draft.find(str(options.weights))]
    names = options.variables or [draft.names[i] for i in draft.columns.having("value")]
    unasked = [i for i in draft.columns.guessed("ignored") if draft.names[i] and draft.columns[i] != NOT_WANTED]
    if labelled := [draft.names[i] for i in unasked if draft.names[i] in grid.numbers_behind and not options.variables]:
        findings.add(Note.LABELLED, names=labelled, mend=option("columns"))
    left_out = {draft.names[i]: draft.sample(i) for i in unasked if draft.names[i] not in labelled}
    wanted = [draft.find(str(name)) for name in names] + weighting

    def place(index: int) -> str:
        variable, row = divmod(index, len(rows))
        unit = " / ".join(grid.cell(rows[row], i) for i in key_columns)
        return grid.cell_at(rows[row], unit, draft.names[wanted[variable]])

    codes = grid.codes[rows][:, wanted].T
    numbers = _checked(numbers_at(codes, grid.texts.__getitem__, grid, place, findings), place, findings)
    values = {draft.names[i]: each for i, each in zip(wanted[: len(names)], numbers, strict=False)}
    for name, own in zip(values, codes, strict=False):
        check_percent(grid, own, name, findings)
    groups = [_groups(draft, index, findings) for index in key_columns]
    weights = _weights(numbers[-1], lambda row: place(len(names) * len(rows) + row)) if weighting else None
    unchosen = [draft.names[i] for i in np.flatnonzero(~draft.columns.chosen & ~draft.columns.mask("unit"))]
    return _accounted_for(Records(groups, values, weights, findings), left_out, unchosen, options)


def _groups(draft: Draft, column: int, findings: Findings) -> Any:
    """Names that look the same are one group. Those that differ in case stay apart, with a warning."""
    names, which = named_by(draft.grid, draft.cells(column))
    warn_of_spellings(spellings := variant_spellings(names, which, spacing_key), True, findings)
    names, which = respelt(names, which, spellings)
    warn_of_spellings(variant_spellings(names, which), False, findings)
    return np.array([name or None for name in names], object)[which]


def from_frame(frame: Any, options: ReadingOptions) -> Records:
    """A DataFrame's numbers are used as they are, so it has no limit on its rows."""
    findings, titles = Findings(), [cell_text(name) for name in frame.columns]
    keys, names, weights = options.by, options.variables, options.weights

    def column(name: str) -> Any:
        found = list(frame.columns).count(name)
        if not found and name in frame.index.names:
            return frame.index.get_level_values(name)
        if found != 1:
            problem = f"{found} columns named" if found else "no column"
            raise DataError(f"{FRAME_NAME} has {problem} {name!r}. Its columns are {listing(titles, 20)}.")
        return frame[name]

    def place(name: str, row: int) -> str:
        unit = " / ".join(str(np.asarray(group)[row]) for group in groups)
        return f"{FRAME_NAME}, row {np.flatnonzero(is_kept)[row] + 1}, unit {unit!r}, variable {name!r}"

    def numbers(name: str) -> Floats:
        cells, at = column(name)[is_kept], partial(place, name)
        if cells.dtype.kind in "biuf":
            return _checked(cells.to_numpy(float, na_value=np.nan), at, findings)
        (codes, texts), start = factorized(cells), frame_grid(cells[:1000].to_frame().reset_index(drop=True))
        start.decimal = options.decimal
        check_percent(start, start.codes[1:, 0], str(name), findings)
        return _checked(numbers_at(codes, texts.__getitem__, start, at, findings), at, findings)

    is_kept = np.ones(len(frame), bool)
    for name, patterns in options.where.items():
        name = cell_text(name)
        codes, texts = factorized(column(frame.columns[titles.index(name)] if name in titles else name))
        found = matching(patterns, texts, f"{FRAME_NAME}'s column {name!r}", "where")
        is_kept &= np.array([text in found for text in texts])[codes]
    groups = [column(name)[is_kept] for name in keys]
    wanted = matching(options.columns, titles, FRAME_NAME, "columns") or titles
    if names is None:
        findings.used.add("columns")
        names = [name for name, kind in frame.dtypes.items() if kind.kind in "iuf" and name not in (*keys, weights)]
        names = [name for name in names if cell_text(name) in wanted]
    values = {str(name): numbers(name) for name in names}
    unchosen = [name for name in frame.columns if name not in (*keys, *(options.variables or ()), weights)]
    unread = [
        name for name in unchosen if str(name) not in values and cell_text(name) in wanted and not options.variables
    ]
    left_out = {
        str(name): list(map(cell_text, frame.iloc[:1000][[name]].iloc[:, 0].dropna().iloc[:20])) for name in unread
    }
    shares = None if weights is None else _weights(numbers(weights), partial(place, weights))
    return _accounted_for(Records(groups, values, shares, findings), left_out, list(map(str, unchosen)), options)


def _accounted_for(
    records: Records, left_out: dict[str, list[str]], unchosen: list[str], options: ReadingOptions
) -> Records:
    """`left_out` has some texts of each column that gave no variable. The user gave the `unchosen` no part to play."""
    findings, unasked = (
        records.findings,
        [name for name in left_out if not options.variables and name not in options.where],
    )
    if durations := [name for name in unasked if any(_DURATION.fullmatch(text[:50]) for text in left_out[name][:20])]:
        findings.add(Warn.DURATIONS, names=durations)
    if others := [name for name in unasked if name not in durations]:
        findings.add(Note.SET_ASIDE, what=listing(others), why="no values to make histograms of")
    for name in unchosen if records.weights is None else []:
        is_asked_for = name in records.values and (len(records.values) == 1 or bool(options.columns))
        if _FREQUENCY.fullmatch(words.folded(name)) and not is_asked_for and name not in left_out:
            own = records.values.get(name, np.zeros(0))
            if not ((own < 0) | (own % 1 > 0)).any():
                findings.add(Warn.FREQUENCIES, name=name, mend=option("weights", name))
        elif _SURVEY_WEIGHT.fullmatch(name):
            findings.add(Note.UNWEIGHTED, name=name, mend=option("weights", name))
    return records


def _checked(values: Floats, place: Place, findings: Findings) -> Floats:
    findings.check()
    if (huge := np.abs(values) > MAX_VALUE).any():
        raise DataError(f"{place(int(huge.argmax()))}: {values[huge][0]} is not a finite number within ±1e50.")
    return values


def _weights(weights: Floats, place: Place) -> Floats:
    for row in np.flatnonzero(weights < 0)[:1]:
        raise DataError(f"{place(row)}: the weight {weights[row]:g} is negative. Weights are 0 or more.")
    return weights
