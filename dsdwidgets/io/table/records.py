"""Raw records, from a draft or a DataFrame, as columns of groups and of numbers."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...errors import DataError, option
from ...histograms.arrays import MAX_VALUE, Floats
from ...text import listing
from ..findings import Findings, Note
from ..grid.cells import is_missing, spacing_key
from ..grid.frames import cell_text, factorized, frame_grid
from ..grid.grid import FRAME_NAME
from ..grid.numerals import Place, numbers_at
from ..layout.draft import Draft
from ..layout.naming import named_by, respelt, variant_spellings, warn_of_spellings
from ..layout.options import Options, matching
from .bins import check_percent
from .build import check

_SURVEY_WEIGHT = re.compile(
    r"(?:person|household|survey|sampl\w*|design|final)[ _.]?weight|\w*wgtp?|(?:per|hh|final)wt", re.IGNORECASE
)


class Records(NamedTuple):
    """Columns of equal length: those to group by, those to make histograms of, and the rows' weights."""

    groups: list[Any]
    values: dict[str, Floats]
    weights: Floats | None
    findings: Findings


def from_draft(draft: Draft, keys: Sequence[str], names: Sequence[str] | None, weights: str | None) -> Records:
    grid, rows, findings = draft.grid, draft.data, draft.findings.copy()
    check(findings)
    key_columns = [draft.find(str(name)) for name in keys]
    weighting = draft.columns.having("weight")[:1] if weights is None else [draft.find(str(weights))]
    if names is None:
        names = [draft.names[i] for i in draft.columns.having("value") if i not in key_columns + weighting]
        labelled = [name for name in grid.numbers_behind if name not in names and draft.find(name) not in key_columns]
        if labelled and not draft.options.columns:
            findings.add(Note.LABELLED, names=labelled, mend=option("columns"))
    wanted = [draft.find(str(name)) for name in names] + weighting

    def place(index: int) -> str:
        variable, row = divmod(index, len(rows))
        unit = " / ".join(grid.cell(rows[row], i) for i in key_columns)
        return grid.cell_at(rows[row], unit, draft.names[wanted[variable]])

    def text_of(code: int) -> str:
        """Each labelled column has codes of its own, since a label stands for different numbers in different ones."""
        column, own = divmod(code, len(grid.texts))
        text = draft.meant(grid.texts[own])
        return draft.meant(grid.numbers_behind[draft.names[column - 1]].get(text, text)) if column else text

    codes = grid.codes[rows][:, wanted].T
    offsets = np.array([(i + 1) * len(grid.texts) * (draft.names[i] in grid.numbers_behind) for i in wanted], np.intp)
    numbers = _checked(numbers_at(codes + offsets[:, None], text_of, grid, place, findings), place, findings)
    for text, meaning in draft.options.meanings.items():  # "-999" is also written -999.0
        if is_missing(meaning) and re.fullmatch(r"-?\d+(\.\d+)?", text):
            numbers[numbers == float(text)] = np.nan
    values = {draft.names[i]: each for i, each in zip(wanted[: len(names)], numbers, strict=False)}
    for name, own in zip(values, codes, strict=False):
        check_percent(grid, own, name, findings)
    groups = [_groups(draft, index, findings) for index in key_columns]
    if not weighting:
        return _unweighted(groups, values, draft.names, findings)
    return Records(groups, values, _weights(numbers[-1], lambda row: place(len(names) * len(rows) + row)), findings)


def _groups(draft: Draft, column: int, findings: Findings) -> Any:
    """Names that look the same are one group. Those that differ in case stay apart, with a warning."""
    names, which = named_by(draft.grid, draft.cells(column))
    warn_of_spellings(spellings := variant_spellings(names, which, spacing_key), True, findings)
    names, which = respelt(names, which, spellings)
    warn_of_spellings(variant_spellings(names, which), False, findings)
    return np.array([name or None for name in names], object)[which]


def from_frame(
    frame: Any, keys: Sequence[str], names: Sequence[str] | None, weights: str | None, options: Options
) -> Records:
    """A DataFrame's numbers are used as they are, so it has no limit on its rows."""
    findings, titles = Findings(), [cell_text(name) for name in frame.columns]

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
        check_percent(start, start.codes[1:, 0], str(name), findings)
        return _checked(numbers_at(codes, texts.__getitem__, start, at, findings), at, findings)

    is_kept = np.ones(len(frame), bool)
    for name, patterns in options.where.items():
        codes, texts = factorized(column(frame.columns[titles.index(name)] if name in titles else name))
        found = matching(patterns, texts, f"{FRAME_NAME}'s column {name!r}", "where")
        is_kept &= np.array([text in found for text in texts])[codes]
    groups = [column(name)[is_kept] for name in keys]
    if names is None:
        wanted = matching(options.columns, titles, FRAME_NAME, "columns") or titles
        names = [name for name, kind in frame.dtypes.items() if kind.kind in "iuf" and name not in (*keys, weights)]
        names = [name for name in names if cell_text(name) in wanted]
    values = {str(name): numbers(name) for name in names}
    if weights is None:
        return _unweighted(groups, values, titles, findings)
    return Records(groups, values, _weights(numbers(weights), partial(place, weights)), findings)


def _unweighted(groups: list[Any], values: dict[str, Floats], names: Sequence[str], findings: Findings) -> Records:
    for name in list(filter(_SURVEY_WEIGHT.fullmatch, names))[:1]:
        findings.add(Note.UNWEIGHTED, name=name, mend=option("weights", name))
    return Records(groups, values, None, findings)


def _checked(values: Floats, place: Place, findings: Findings) -> Floats:
    check(findings)
    if (huge := np.abs(values) > MAX_VALUE).any():
        raise DataError(f"{place(int(huge.argmax()))}: {values[huge][0]} is not a finite number within ±1e50.")
    return values


def _weights(weights: Floats, place: Place) -> Floats:
    for row in np.flatnonzero(weights < 0)[:1]:
        raise DataError(f"{place(row)}: the weight {weights[row]:g} is negative. Weights are 0 or more.")
    return weights
