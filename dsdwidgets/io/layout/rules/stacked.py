"""Rules for which columns name the units, where there is a row for each unit and band."""

import re

import numpy as np

from ....histograms.arrays import Floats, Ints
from ...grid.cells import Kind, key
from ...grid.grid import combined, count_distinct, determines, numbered
from ..draft import (
    MARGIN,
    NO_BAND,
    NO_COUNT,
    NOT_NEEDED,
    PERCENTAGES,
    SAMPLE,
    TOTAL,
    UNKNOWN,
    UNREAD,
    Draft,
    Role,
    Shape,
)
from ..naming import filled_down, under_headings
from ..spans import Spans
from ..wording import words
from ..wording.label_sets import bands_among
from ..wording.labels import Band, plain_band
from . import down
from .column_kinds import is_code, is_measurement
from .down import FLAG, PER_BAND

_TOTAL = re.compile(r"(grand )?totals?", re.IGNORECASE)


def _keys(draft: Draft) -> dict[int, Ints]:
    """The columns that may tell units apart, with the names that they give the rows."""
    parts = {i: filled_down(draft, i)[draft.data] for i in draft.columns.having(NOT_NEEDED, "unit", "variable")}
    return {column: codes for column, codes in parts.items() if (codes != codes[0]).any()}


def _sections(draft: Draft, headings: Ints | None = None) -> Ints:
    return under_headings(draft, draft.rows.positions("unit", "variable") if headings is None else headings)[draft.data]


def _are_told_apart(draft: Draft, *more: Ints) -> bool:
    return count_distinct(draft.cells(draft.band_column), *_keys(draft).values(), *more) == len(draft.data)


def codes_of_bands(draft: Draft) -> None:
    labels = draft.cells(draft.band_column)
    draft.columns.give([i for i, own in _keys(draft).items() if determines(own, labels)], PER_BAND)


def section_headings(draft: Draft) -> None:
    rows, chosen, labels = draft.rows, draft.rows.positions("unit", "variable"), draft.grid.codes[:, draft.band_column]
    if not len(chosen) and _are_told_apart(draft):
        return
    others = np.array(rows.guessed(down.HEADING, TOTAL, NO_BAND, NO_COUNT, UNREAD, UNKNOWN), np.intp)
    before_a_band = others[np.isin(others + 1, draft.data)]
    without_counts = others[~draft.grid.codes[others][:, draft.columns.having("count")].any(1)]
    for headings in (chosen, np.union1d(chosen, before_a_band), np.union1d(chosen, without_counts)):
        # One heading is too few if it is the user's, or if its text comes again, as that of a total does.
        are_too_few = len(headings) == 1 and (len(chosen) or (labels == labels[headings]).sum() > 1)
        if _are_told_apart(draft, _sections(draft, headings)) and not are_too_few:
            rows.give(headings, Role("unit" if rows.having("unit") else "variable", "a heading"))  # as the user's
            return


def numbered_key(draft: Draft) -> None:
    counts = draft.columns.guessed("count")
    if len(counts) > 1 and not _are_told_apart(draft, _sections(draft)):
        few = [i for i in counts if 2 * count_distinct(draft.cells(i)) <= len(draft.data)]
        choices = [*([i] for i in few), [i for i in few if i != counts[-1]]]
        telling = (each for each in choices if _are_told_apart(draft, *(draft.cells(i) for i in each)))
        draft.columns.give(next(telling, []), NOT_NEEDED)


def columns_that_tell_units_apart(draft: Draft) -> None:
    columns, keys, sections = draft.columns, _keys(draft), _sections(draft)
    label, first = numbered(draft.cells(draft.band_column))
    texts = draft.grid.texts_of(draft.grid.codes[draft.data[first], draft.band_column])
    bands = bands_among(draft, texts)
    spans = Spans([bands.get(text) or Band(text, np.inf, np.inf) for text in texts])  # Y_OPEN comes after them all

    def start_again(units: Ints) -> bool:
        """Whether bare labels both rise and fall within a unit, as they do where each of several has its own."""
        return bool(draft.options.labels_are) and not _run_one_way(spans.starts[label], units)

    if len(first) == len(label) and spans.are_nested() and not start_again(sections):  # the rows are one unit's
        keys = {column: codes for column, codes in keys.items() if columns.chosen[column]}

    def is_doubtful(column: int) -> tuple[bool, bool, bool, int]:
        has_gaps = (draft.grid.kinds[draft.data, column] == Kind.EMPTY).any()
        return bool(has_gaps) or _is_flag(draft, column), is_measurement(draft, column), is_code(draft, column), column

    most = count_distinct(label, sections, *keys.values())
    for column in sorted((i for i in keys if not columns.chosen[i]), key=is_doubtful, reverse=True):
        rest = combined(sections, *(codes for i, codes in keys.items() if i != column))
        parts_runs_of_labels = start_again(rest) and not start_again(combined(rest, keys[column]))
        is_needed = count_distinct(label, rest) < most or parts_runs_of_labels
        if not is_needed and (_is_flag(draft, column) or not _parts_whole_units(keys[column], rest, label, spans)):
            del keys[column]
    unit = numbered(combined(sections, *keys.values()))[0]
    for column in (i for i in columns.having(NOT_NEEDED) if i not in keys):
        codes, given = filled_down(draft, column)[draft.data], np.count_nonzero(draft.cells(column))
        is_merged = given <= unit.max() + 1 and column < draft.band_column and not _is_flag(draft, column)
        if not determines(unit, codes) or not (given == len(unit) or is_merged):
            columns.give(column, FLAG)
        elif is_measurement(draft, column):
            columns.give(column, NO_COUNT)
    if draft.options.unit is None and keys:
        only_variables = not columns.having("unit") and columns.chosen[list(keys)].all()
        columns.give(columns.having(NOT_NEEDED) if only_variables else list(keys), "unit")


def _run_one_way(values: Floats, units: Ints) -> bool:
    order = np.argsort(units[:SAMPLE], kind="stable")
    later, earlier = (values[each][np.diff(units[order]) == 0] for each in (order[1:], order[:-1]))
    return bool((later > earlier).all() or (later < earlier).all())


def _is_flag(draft: Draft, column: int) -> bool:
    return words.mentions(draft.names[column], "flag") or not filled_down(draft, column)[draft.data[0]]


def _parts_whole_units(codes: Ints, rest: Ints, label: Ints, spans: Spans) -> bool:
    """Of a column without which no band would come twice: whether it still parts units that have different bands.

    Such units each reach over most of the bands' range. The pieces of one unit, such as young and adult, share it.
    """
    whole = numbered(rest)[0]
    if determines(whole, codes) or not determines(label, codes):
        return False
    piece, first = numbered(combined(whole, codes))
    low, high, shortest = (np.full(whole.max() + 1, start) for start in (np.inf, 0.0, np.inf))
    np.minimum.at(low, whole, spans.first_step[label])
    np.maximum.at(high, whole, spans.last_step[label])
    np.minimum.at(shortest, whole[first], np.bincount(piece, spans.reach[label]))
    return bool(np.mean((2 * shortest > high - low)[np.bincount(whole[first]) > 1]) > 0.5)


def _units_are_guessed(draft: Draft) -> bool:
    return bool(draft.columns.having("unit")) and not draft.columns.chosen[draft.columns.having("unit")].any()


def names_beside_codes(draft: Draft) -> None:
    if _units_are_guessed(draft) and any(is_code(draft, i) for i in draft.columns.having("unit", "variable")):
        names = [i for i in draft.columns.having(NOT_NEEDED) if not is_code(draft, i)]
        draft.columns.give([i for i in names if count_distinct(draft.cells(i)) > 1], "unit")


def names_of_the_first_release(draft: Draft) -> None:
    columns, labels = draft.columns, draft.used_labels()
    plain = {text: {band.ends for mark in ".," if (band := plain_band(text, mark))} for text in labels}
    if any(band.numerals and not plain[text] for text, band in bands_among(draft, labels).items()):
        return
    draft.plain_labels = set(labels) if draft.meanings.keys().isdisjoint(labels) else set()
    are_as_written = all(band.ends in plain[text] for text, band in bands_among(draft, labels).items())
    if draft.shape is Shape.ACROSS or not are_as_written:
        return
    columns.give([i for i in columns.having(TOTAL) if not _TOTAL.fullmatch(draft.names[i])], "count")
    numeric = down.numeric_columns(draft, draft.data)
    on_the_right = [i for i in numeric if i > draft.band_column and columns[i] != MARGIN and not columns.chosen[i]]
    has_one_count = len(on_the_right) < 2 or any(key(draft.names[i]) in down.COUNT_NAMES for i in on_the_right)
    has_clutter = columns.having(PER_BAND, FLAG) or draft.rows.having(MARGIN, PERCENTAGES)
    if _units_are_guessed(draft) and has_one_count and not has_clutter:
        columns.give(columns.having(NOT_NEEDED), "unit")
