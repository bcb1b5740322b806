"""Corrections to suggest for a file in which a reader found no table. Each is tried before it is shown."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...errors import FORMS, TO_FILL_IN, Message
from ...text import listing
from ..grid.cells import Kind, is_number, is_year
from .draft import SAMPLE, Draft
from .rules.body import first_wide_row
from .wording import words
from .wording.by_numbers import likely_bands, likely_quantiles
from .wording.labels import parse_band

_MOST_LABELS, _MOST_COLUMNS, _LONGEST_LABEL = 300, 30, 300
_OTHER_FORMS = Message(
    "Use read_bands for a frequency table, and aggregate for raw records. ",
    "Use --form bands for a frequency table, and --by for raw records. ",
    "Choose another form under “Read as” for a frequency table or raw records. ",
)


class Suggestion(NamedTuple):
    condition: str
    arguments: dict[str, Any]


def suggestions(draft: Draft) -> Iterator[Suggestion]:
    """The likeliest first. A file that was taken for raw records gets only those that rest on some evidence."""
    sample = _Sample(draft)
    with_evidence = {"table": _for_a_table, "bands": _for_bands}
    if draft.form in with_evidence:
        yield from with_evidence[draft.form](sample)
    for form in (form for form in with_evidence if form != draft.form):
        if draft.form != "records":
            yield Suggestion(f"If the file holds {FORMS[form]}", {"form": form})
        for condition, arguments in with_evidence[form](sample):
            yield Suggestion(condition, {"form": form, **arguments})
    if draft.form != "records":
        yield from _last_resorts(draft, sample)


class _Sample:
    """The likeliest header, and the first rows of numbers under it."""

    def __init__(self, draft: Draft) -> None:
        grid = draft.grid
        header = draft.header[-1] if draft.header else first_wide_row(grid)
        rows = np.flatnonzero((grid.numbers_in_row > 0) & draft.is_kept)
        rows = rows[rows > header][:SAMPLE]
        self.names, self.size = grid.row(header), len(rows)
        self.near_header = [grid.row(row) for row in range(header, min(header + 3, len(grid)))]
        is_numeric = (2 * grid.countlike[rows].sum(0) > len(rows)) & (grid.kinds[rows] == Kind.NUMBER).any(0)
        is_free = ~draft.columns.mask("unit", "variable") & ~(draft.columns.chosen & draft.columns.mask("ignored"))
        free = np.flatnonzero(is_free).tolist()
        self.numeric = [i for i in free if is_numeric[i]]
        self.texts = {i: grid.distinct(i, rows) for i in [i for i in free if not is_numeric[i]][:_MOST_COLUMNS]}
        self.values = {i: grid.values(i, rows) for i in self.numeric[:_MOST_COLUMNS]}

    def key(self, column: int) -> str | int:
        """What `roles` calls a column."""
        name = self.names[column]
        return name if name and self.names.count(name) == 1 else column + 1

    def runs_in_each_unit(self, column: int) -> bool:
        """Whether the column's values come in order, and each about as often, as levels and bands do."""
        steps, times = np.diff(self.values[column]), np.unique(self.values[column], return_counts=True)[1]
        are_in_order = max(np.mean(steps >= 0), np.mean(steps <= 0)) >= 0.5 if len(steps) else False
        if times.max() == 1:
            return bool(len(steps)) and bool((steps > 0).all() or (steps < 0).all())
        return bool(are_in_order and 1 < len(times) <= _MOST_LABELS and 2 * times.min() >= times.max())


def _for_a_table(sample: _Sample) -> Iterator[Suggestion]:
    if meanings := likely_quantiles([sample.names[i] for i in sample.numeric if not _is_a_range(sample.names[i])]):
        yield Suggestion(f"If {listing(list(meanings), 3)} are quantiles", {"meanings": meanings})
    for lower, upper in itertools.pairwise(sample.values):
        gaps = sample.values[lower][1:] - sample.values[upper][:-1]
        are_ordered = not (sample.values[lower] >= sample.values[upper]).any()
        others = sorted(set(sample.values) - {lower, upper}, key=lambda i: (i < upper, i))
        if len(gaps) and are_ordered and others and np.mean((gaps >= 0) & (gaps <= 1)) >= 0.4:
            yield _bins_in(sample.key(lower), sample.key(upper), sample.key(others[0]))
    for column, values in sample.values.items():
        if len(sample.values) > 1 and ((values >= 0) & (values <= 100)).all() and sample.runs_in_each_unit(column):
            yield _levels_in(sample.key(column))
    for column, texts in sample.texts.items():
        meanings = likely_quantiles(texts) if len(texts) <= _MOST_LABELS else {}
        if 2 * len(meanings) > len(texts) and not any(map(_is_a_range, meanings)):
            yield _levels_in(sample.key(column), meanings=meanings)


def _is_a_range(label: str) -> bool:
    band = parse_band(label)
    return band is not None and not band.is_single


def _bins_in(lower: str | int, upper: str | int, weight: str | int) -> Suggestion:
    condition, roles = f"If each row is a bin from {lower!r} to {upper!r}", {lower: "lower", upper: "upper"}
    if words.is_density(str(weight)):  # with the role, they would be taken for counts
        return Suggestion(condition, {"roles": roles, "columns": [weight]})
    return Suggestion(condition, {"roles": roles | {weight: "count"}})


def _levels_in(column: str | int, **more: Any) -> Suggestion:
    return Suggestion(f"If the column {column!r} says which quantile each row is", {"roles": {column: "level"}, **more})


def _for_bands(sample: _Sample) -> Iterator[Suggestion]:
    rows = [[row[i] for i in sample.numeric] for row in sample.near_header]
    for labels in (*rows, *sample.texts.values()):
        has_words = not all(map(is_number, filter(None, labels)))
        if has_words and len(labels) <= _MOST_LABELS and (meanings := likely_bands(labels)):
            label, meaning = next(iter(meanings.items()))
            yield Suggestion(f"If {label!r} means {meaning}, and so on", {"meanings": meanings})


def _last_resorts(draft: Draft, sample: _Sample) -> Iterator[Suggestion]:
    """These rest on little, and the last leaves the user to fill in the roles or the meanings."""
    if draft.form == "bands":
        yield from _bare_labels(sample)
    if not draft.columns.having("band"):
        yield from _records(sample)
    if draft.form == "table":
        yield from _pairs(sample)
        if roles := {sample.key(i): TO_FILL_IN for i in sample.numeric[:8]}:
            condition = "To say which columns are 'lower', 'upper', 'count', 'level', 'value' or 'ignored'"
            yield Suggestion(_OTHER_FORMS + condition, {"roles": roles})
    elif labels := [label for label in _unknown_labels(draft, sample)[:20] if len(label) <= _LONGEST_LABEL]:
        meanings = dict.fromkeys(labels, TO_FILL_IN)
        yield Suggestion("To say what each label means, such as '5 to 9'", {"meanings": meanings})


def _bare_labels(sample: _Sample) -> Iterator[Suggestion]:
    condition = "If the numbers {} are where the bands start (or else their 'ends', 'midpoints' or 'points')"
    across = [band for i in sample.numeric if (band := parse_band(sample.names[i]))]
    if len(across) > 1 and not all(is_year(numeral) for band in across for numeral in band.numerals):
        yield Suggestion(condition.format("in the header"), {"labels": "across", "labels_are": "starts"})
    columns = [i for i in list(sample.values)[:-1] if not words.mentions(sample.names[i], "code", "time")]
    for column in sorted(columns, key=lambda i: -len(np.unique(sample.values[i]))):  # ages before sexes
        if isinstance(name := sample.key(column), str) and sample.runs_in_each_unit(column):
            yield Suggestion(condition.format(f"in {name!r}"), {"labels": name, "labels_are": "starts"})


def _records(sample: _Sample) -> Iterator[Suggestion]:
    sizes = {column: len(texts) for column, texts in sample.texts.items() if column < _MOST_COLUMNS}
    if math.prod(sizes.values()) == sample.size:  # the words tell the rows apart, as a unit and a band do
        return
    for column in sorted(sizes, key=lambda i: -sizes[i]):
        if 1 < sizes[column] <= sample.size / 4 and isinstance(name := sample.key(column), str):
            yield Suggestion(f"If these are raw records, to be grouped by {name!r}", {"form": "records", "by": name})


def _pairs(sample: _Sample) -> Iterator[Suggestion]:
    lowers, uppers = list(sample.values)[::2], list(sample.values)[1::2]
    if lowers and len(lowers) == len(uppers):
        pairs = list(zip(lowers, uppers, strict=True))
        if all((sample.values[lower] <= sample.values[upper]).all() for lower, upper in pairs):
            roles = {sample.key(i): "lower" if i in lowers else "upper" for i in sample.values}
            yield Suggestion(_OTHER_FORMS + "If the columns are pairs of lower and upper bounds", {"roles": roles})


def _unknown_labels(draft: Draft, sample: _Sample) -> list[str]:
    """Labels run down the column that the user named or, beside one column of counts, the last column of words."""
    named = [sample.texts[i] for i in draft.columns.having("band") if i in sample.texts]
    if named or (len(sample.numeric) == 1 and sample.texts):
        return (named or list(sample.texts.values()))[-1]
    return [sample.names[i] for i in sample.numeric if sample.names[i]]
