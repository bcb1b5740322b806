"""Corrections to suggest for a file in which a reader found no table. Each is tried before it is shown."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...advice import IF_RECORDS
from ...errors import TO_FILL_IN, WordedText
from ...options import FORMS
from ...text import listing
from ..grid.cells import Kind, is_number, is_year
from ..grid.grid import count_distinct
from .draft import SAMPLE, Draft
from .propose import propose_as
from .rules.body import first_wide_row
from .wording import words
from .wording.by_numbers import likely_bands, likely_quantiles
from .wording.labels import parse_band

_MOST_LABELS, _MOST_COLUMNS, _LONGEST_LABEL = 300, 30, 300
_OTHER_FORMS = WordedText(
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
        across = [band for i in self.numeric if (band := parse_band(self.names[i]))]
        self.has_bare_header = len(across) > 1 and not all(is_year(each) for band in across for each in band.numerals)
        self.has_names = bool(self.texts) and count_distinct(*(grid.codes[rows, i] for i in self.texts)) == len(rows)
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
            are_numbered = labels not in rows and len(sample.numeric) > 1 and all(map(is_number, meanings.values()))
            if are_numbered and (label[0].isalpha() or sample.has_bare_header):
                continue  # Ward 1, Ward 2 and so on are more likely the units of a crosstab
            yield Suggestion(f"If {label!r} means {meaning}, and so on", {"meanings": meanings})


def _last_resorts(draft: Draft, sample: _Sample) -> Iterator[Suggestion]:
    """These rest on little, and the last leaves the user to fill in the roles or the meanings."""
    if draft.form == "bands":
        yield from _bare_labels(sample)
    if not draft.columns.having("band"):
        yield from _records(draft, sample)
    if draft.form == "table":
        yield from _pairs(sample)
        if roles := {sample.key(i): TO_FILL_IN for i in sample.numeric[:8]}:
            condition = "To say which columns are 'lower', 'upper', 'count', 'level', 'value' or 'ignored'"
            yield Suggestion(_OTHER_FORMS + condition, {"roles": roles})
    elif labels := [label for label in _unknown_labels(draft, sample)[:20] if len(label) <= _LONGEST_LABEL]:
        meanings = dict.fromkeys(labels, TO_FILL_IN)
        yield Suggestion(IF_RECORDS + ". To say what each label means, such as '5 to 9'", {"meanings": meanings})


def _bare_labels(sample: _Sample) -> Iterator[Suggestion]:
    condition = "If the numbers {} are where the bands start (or else their 'ends', 'midpoints' or 'points')"
    columns = [i for i in list(sample.values)[:-1] if not words.mentions(sample.names[i], "code", "time")]
    columns = [i for i in columns if isinstance(sample.key(i), str) or not i]
    columns = [i for i in columns if not parse_band(sample.names[i]) and sample.runs_in_each_unit(i)]
    if sample.has_bare_header:
        if 0 in columns or (sample.texts.get(0) and all(text[0].isdigit() for text in sample.texts[0])):
            either = "Either side could hold the labels. To say whether they run 'across' or 'down', and what they are"
            yield Suggestion(either, {"labels": TO_FILL_IN, "labels_are": TO_FILL_IN})
        yield Suggestion(condition.format("in the header"), {"labels": "across", "labels_are": "starts"})
    for column in sorted(columns, key=lambda i: -len(np.unique(sample.values[i]))):  # ages before sexes
        if (name := sample.names[column]) and (not sample.has_names or column == 0):
            yield Suggestion(condition.format(f"in {name!r}"), {"labels": name, "labels_are": "starts"})


def _records(draft: Draft, sample: _Sample) -> Iterator[Suggestion]:
    """Not for whole numbers in rows that each have their own name, which may as well be counts under codes."""
    records = propose_as(draft.original, "records", draft.options.without("form", "by"))
    if records.problem or not records.columns.having("unit"):
        return
    column, size = records.columns.having("unit")[0], len(records.data)
    may_be_counts = all(((each >= 0) & (each % 1 == 0)).all() for each in sample.values.values())
    if 1 < count_distinct(records.cells(column)) <= size / 4 and not (sample.has_names and may_be_counts):
        name = records.names[column]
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
