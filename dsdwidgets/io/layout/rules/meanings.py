"""Rules that put the user's meanings in the place of cells. A label keeps its text, and `draft.meant` reads it."""

import re
from collections.abc import Mapping

import numpy as np

from ....advice import option
from ....errors import DataError
from ....histograms.arrays import Bools
from ....text import counted
from ...findings import Note, Warn
from ...grid.cells import Kind, is_missing, kind_of
from ..draft import Draft, Shape, ignored
from ..wording.notation import is_bare_interval, looks_like_notation

_PERCENTILE = re.compile(r"(?:.*[ _])?(?:[pq] ?(-?\d+\.?\d*)|(-?\d+\.?\d*)(?:th percentile|%))", re.IGNORECASE)


def meanings_in_one_column(draft: Draft) -> None:
    grid, meanings = draft.grid, draft.options.meanings
    draft.meanings = grid.spelt(meanings)
    for name, own in ((name, own) for name, own in meanings.items() if isinstance(own, Mapping)):
        column = draft.position(name)
        behind, spelt = grid.numbers_behind.get(draft.names[column], {}), grid.spelt(own)
        present = _texts(draft, cells := _cells(draft, [column])) | set(behind.values())
        for text in (text for text in own if present.isdisjoint(grid.spelt({text: ""}))):
            _note_unused(draft, {name: {text: own[text]}})
        if draft.columns[column].name in ("band", "level"):
            draft.meanings |= spelt
        else:
            draft.give_meanings(cells, {label: own[each] for label, each in behind.items() if each in own} | spelt)
    for text in _labels(draft) & draft.meanings.keys() if meanings else []:
        level = _PERCENTILE.fullmatch(meaning := draft.meanings[text])
        if level and (level[1] or draft.form == "table") and not 0 <= float(level[1] or level[2]) <= 100:
            raise DataError(f"{text!r} cannot mean {meaning!r}. Percentiles run from p0 to p100, as in 'p99.9'.")


def meanings_of_values_and_names(draft: Draft) -> None:
    """The same number may be a label, a count and a unit's name. Its meaning is for the first of these that it is."""
    columns, meanings = draft.columns, draft.options.meanings
    if not meanings and not draft.grid.numbers_behind:
        return
    are_free = draft.grid.codes == draft.written.codes  # of any meaning for their own column
    for column in columns.having("value", "weight") if draft.form == "records" else []:
        behind = draft.grid.numbers_behind.get(draft.names[column], {})
        draft.give_meanings(_cells(draft, [column]), {text: behind[text] for text in behind.keys() - meanings.keys()})
    of_values = _cells(draft, columns.having("count", "total", "lower", "upper", "value", "quantile", "weight"))
    of_names = _cells(draft, columns.having("unit", "variable"))
    of_names |= draft.rows.mask("unit", "variable")[:, None] & ~of_values
    values, names, labels = _texts(draft, of_values), _texts(draft, of_names), _labels(draft)
    titles = {draft.names[i] for i in columns.having("value" if columns.having("level") else "count")}
    for_values, for_names = dict[str, str](), dict[str, str]()
    for key, meaning in ((key, each) for key, each in meanings.items() if isinstance(each, str)):
        texts = {key} | {text for text in draft.grid.spelt({key: ""}) if text not in meanings}
        is_an_interval = draft.form == "table" and (looks_like_notation(meaning) or is_bare_interval(meaning))
        is_a_value = kind_of(meaning) != Kind.WORDS or is_an_interval or "inf" in meaning.lower()[:4]
        if texts & labels:
            for_values |= {text: meaning for text in texts if is_a_value and kind_of(text) != Kind.NUMBER}
        elif is_a_value and texts & values:
            for_values |= dict.fromkeys(texts, meaning)
        elif texts & (names | titles):
            for_names |= dict.fromkeys({key} & names or texts, meaning)  # 7 is not the unit 007, if both are there
        else:
            _note_unused(draft, {key: meaning})
    draft.give_meanings(of_values & are_free, for_values)
    draft.give_meanings(of_names & are_free, for_names)
    draft.renamed = for_names
    changed = of_names & (draft.grid.codes != draft.written.codes)
    rows = np.flatnonzero((changed & draft.grid.where(draft.grid.codes * changed, is_missing)).any(1))
    if len(rows := rows[draft.rows.mask("data")[rows]]):
        draft.rows.give(rows, ignored("its name means missing"))
        draft.findings.add(Warn.DROPPED, what=f"{counted(len(rows), 'row')} whose name means missing")


def _labels(draft: Draft) -> set[str]:
    """The texts that say which band or quantile some numbers are, or what a column holds in a table of histograms."""
    columns, grid = draft.columns, draft.grid
    rows = (draft.has_values | draft.rows.mask("data")) & ~draft.rows.mask("unit", "variable")
    are_labels = (draft.shape is Shape.ACROSS) | ((draft.form == "table") & ~columns.mask("value", "count"))
    down = {text for i in columns.having("band", "level") for text in grid.distinct(i, rows)}
    return down | {draft.names[i] for i in np.flatnonzero(are_labels)}


def _cells(draft: Draft, columns: list[int]) -> Bools:
    """Those under the header."""
    return np.outer(np.arange(len(draft.grid)) > draft.header[-1], np.isin(range(draft.grid.width), columns))


def _texts(draft: Draft, cells: Bools) -> set[str]:
    return set(draft.grid.texts_of(np.flatnonzero(np.bincount(draft.grid.codes[cells]))))


def _note_unused(draft: Draft, meaning: Mapping[str, object]) -> None:
    why = "it fits no label, value or name that is read"
    draft.findings.add(Note.NO_EFFECT, name="meanings", option=option("meanings", meaning), why=why)
