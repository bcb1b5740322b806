"""A frequency table's counts in one shape, however the file lays them out. They are gathered by the roles alone."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from ...errors import IF_RECORDS, DataError, giving_meaning, option, refusal
from ...histograms.arrays import MAX_VALUE, Bools, Floats, Ints
from ..files import check_cells
from ..findings import Findings, Note, Warn
from ..grid.cells import Kind, explained_marks, kind_of, without_flag
from ..grid.grid import carried_on, combined, first_repeat, numbered
from ..grid.numerals import numbers_at, on_one_scale
from . import naming
from .draft import LEFT_OUT, NO_COUNT, Draft, Role
from .wording import words
from .wording.label_sets import MAX_BANDS, decimal_mark_of, is_open_ended, read_labels
from .wording.labels import Band

HEADING = Role("variable", "a heading")  # which may have a total beside it
_GATHERED = ("data", "count", "total", *LEFT_OUT)


@dataclass(frozen=True)
class Label:
    text: str
    headings: tuple[str, ...]  # the texts over or beside it, which may say which set of bands it belongs to
    role: Role
    band: Band | None = None

    @property
    def is_used(self) -> bool:
        return self.role.name in ("data", "count")


def counts_of(draft: Draft) -> "Counts":
    """The draft's counts, which are gathered afresh only if a role has changed."""
    roles = np.r_[draft.rows.codes, draft.columns.codes]
    if draft.counts is None or not np.array_equal(draft.counts[0], roles):
        draft.counts = roles, Counts(draft)
    return draft.counts[1]


def headings_across(draft: Draft) -> list[list[str]]:
    """For each row of the header but that of the labels, nearest first, its text over or under every column."""
    grid, index = draft.grid, draft.label_row
    others = sorted(set(draft.header) - {index}, key=lambda row: (row < index, abs(row - index)))
    return [grid.texts_of(carried_on(grid.codes[row]) if row < index else grid.codes[row]) for row in others]


class Counts:
    """`values` has a row for each histogram and a column for each label. `cells` says where each is in the grid.

    A count that the file does not list has the cell −1. It is NaN, as is one that is listed but missing.
    """

    units: list[str]
    unit: Ints  # of each histogram
    variables: list[str]  # what tells one unit's histograms apart, such as the year; [""] if each has one
    variable: Ints
    labels: list[Label]
    cells: Ints
    values: Floats

    def __init__(self, draft: Draft) -> None:
        self.draft, self.grid, self.findings = draft, draft.grid, Findings()
        if not len(draft.data) or not draft.columns.having("count"):
            raise DataError(f"{draft.grid.name} has a header, but no counts under it.")
        if draft.shape == "across":
            self._gather_across()
        else:
            self._gather_down()
        self._read_values(self._read_labels())
        self._start_open_bands()
        self._add_up_synonyms()

    @property
    def listed(self) -> Bools:
        return self.cells >= 0

    @property
    def used(self) -> list[int]:
        return [index for index, label in enumerate(self.labels) if label.is_used]

    def band(self, label: int) -> Band:
        band = self.labels[label].band
        assert band is not None
        return band

    def place(self, histogram: int, label: int) -> str:
        cells = self.cells[histogram]
        row = (cells[label] if cells[label] >= 0 else cells.max()) // self.grid.width
        cell = self.grid.cell_at(row, self.units[self.unit[histogram]], self.draft.options.variable)
        return f"{cell}, band {self.labels[label].text!r}"

    def _headings(self, role: str, rows: Ints) -> list[Ints]:
        headings = self.draft.rows.positions(role)
        return [naming.under_headings(self.draft, headings)[rows]] if len(headings) else []

    def _gather_across(self) -> None:
        draft, grid, rows = self.draft, self.grid, self.draft.data
        columns, headings = draft.columns.having(*_GATHERED), headings_across(draft)
        self.labels = [Label(draft.names[i], tuple(texts[i] for texts in headings), draft.columns[i]) for i in columns]
        self.cells = rows[:, None] * grid.width + np.array(columns)
        keys = draft.columns.having("unit", "variable")
        parts = dict(zip(keys, naming.merged_names(draft, keys, rows), strict=True))
        of_units = self._headings("unit", rows) + [parts[i] for i in draft.columns.having("unit")]
        of_variables = self._headings("variable", rows) + [parts[i] for i in draft.columns.having("variable")]
        self.variables, self.variable = naming.named_by(grid, of_variables, len(rows))
        self.units, self.unit = naming.units_named_by(grid, of_units, len(rows), self.findings)
        naming.check_named(grid, self.units, self.unit, rows, "unit")
        naming.check_once_each(grid, self.units, self.unit, self.variable, rows)

    def _gather_down(self) -> None:
        """A group is the rows of one unit and variable. It has a histogram for each column of counts."""
        draft, grid = self.draft, self.grid
        (column,), columns = draft.columns.having("band"), draft.columns.having("count")
        others = np.flatnonzero(draft.rows.mask(*_GATHERED, HEADING) & ~draft.rows.mask("data"))
        rows, data = np.r_[draft.data, others], len(draft.data)  # the data first, since they alone make units
        (section,) = self._headings("variable", rows) or [np.zeros(len(rows), np.intp)]
        label, at = numbered(combined([grid.codes[rows, column], section, draft.rows.codes[rows]], len(rows)))
        self.labels = [Label(grid.cell(rows[i], column), (grid.texts[section[i]],), draft.rows[rows[i]]) for i in at]

        def named(role: str, headings: list[Ints]) -> naming.Names:
            parts = [naming.filled_down(draft, i)[rows] for i in draft.columns.having(role)]
            return naming.named_by(grid, headings + parts, len(rows))

        variables, variable = named("variable", [])
        units, unit = self._respelt(*named("unit", self._headings("unit", rows)), variable * len(at) + label)
        group, first = numbered(combined([unit, variable], len(rows)))
        first = first[first < data]
        check_cells(grid.name, len(first) * len(columns) * len(self.labels))
        if repeat := first_repeat(combined([group[:data], label[:data]], data)):
            (row, earlier), name = rows[list(repeat)], units[unit[repeat[0]]]
            band = f"{f'the unit {name!r} has' if name else 'there is'} the band {grid.cell(row, column)!r}"
            fault = f"{grid.at_row(row)}: {band} twice, here and on {grid.line_of(earlier)}."
            raise refusal(fault + " Remove one, or choose rows with", option("where") + ". " + IF_RECORDS)

        row_starts, known = np.full((len(first), len(self.labels)), -1), group < len(first)
        row_starts[group[known], label[known]] = rows[known] * grid.width
        self.cells = np.concatenate([np.where(row_starts < 0, -1, row_starts + i) for i in columns])
        self.unit, self.variable = np.tile(unit[first], len(columns)), np.tile(variable[first], len(columns))
        self.units, self.variables = units[: self.unit.max() + 1], variables[: self.variable.max() + 1]
        self._name_by_columns([draft.names[i] for i in columns], np.repeat(np.arange(len(columns)), len(first)))
        naming.check_named(grid, self.units, self.unit, np.tile(rows[first], len(columns)), "unit")

    def _respelt(self, units: list[str], unit: Ints, within: Ints) -> naming.Names:
        """Leeds and LEEDS are one unit, unless both have the same band."""
        if not (spellings := naming.twins_of(units, unit)):
            return units, unit
        merged = naming.respelt(units, unit, spellings)
        fits = first_repeat(combined([merged[1], within], len(unit))) is None
        naming.warn_of_twins(spellings, fits, self.findings)
        return merged if fits else (units, unit)

    def _name_by_columns(self, titles: list[str], which: Ints) -> None:
        """The columns of counts are the units or, where the rows name those, the variables."""
        if "" in titles and (self.units == [""] or len(titles) > 1):
            header = self.grid.at_row(self.draft.header[-1])
            raise DataError(f"{header}: a column of counts has no name. Name its unit in the header.")
        if self.units == [""]:
            self.units, self.unit = titles, which
        elif len(titles) > 1:
            self.variable = which * len(self.variables) + self.variable
            self.variables = [" / ".join(filter(None, (each, title))) for title in titles for each in self.variables]

    def _read_labels(self) -> str | None:
        """Gives the labels their bands, and returns their decimal mark."""
        texts = [label.text for label in self.labels]
        mark = decimal_mark_of(self.draft, texts, self.findings)
        bands = read_labels(self.draft, texts, mark)
        if len(bands) > MAX_BANDS:
            raise DataError(f"{self.grid.name} must have from 2 to {MAX_BANDS:,} band labels, each with counts.")
        self.labels = [replace(label, band=bands.get(label.text)) for label in self.labels]
        for label in self.labels:
            if label.is_used and not label.band and not is_open_ended(label.text):
                fault = f"{self.grid.name}: cannot read the band label {label.text!r}."
                raise refusal(fault + " Say what it means, as with", giving_meaning(label.text, "5 to 9"))
        return mark

    def _read_values(self, mark: str | None) -> None:
        """Only the counts that are used must be numbers. Anything else in a total is as good as missing."""
        grid, meanings, used = self.grid, self.draft.options.meanings, self.used
        places = np.divmod(self.cells, grid.width)
        codes, kinds = np.where(self.listed, grid.codes[places], 0), grid.kinds[places]
        codes[np.array([not label.is_used for label in self.labels]) & (kinds < Kind.FLAGGED)] = 0
        explained = explained_marks(self.draft.remarks())

        def text_of(code: int) -> str:
            text = grid.texts[code]
            if text in meanings and kind_of(text) != Kind.NUMBER:
                return meanings[text]
            return text if text[-1:].isdigit() else "" if text in explained else without_flag(text)

        def place(index: int) -> str:
            return self.place(*divmod(index, len(self.labels)))

        likely = "," if mark == "," else self._mark_of_thousands(codes)
        self.values = values = numbers_at(codes, text_of, grid, place, self.findings, likely)
        if (huge := np.abs(values) > MAX_VALUE).any():
            raise DataError(f"{place(int(huge.argmax()))}: the count must be a finite number under 1e50.")
        self.has_percent_sign = grid.where(codes, lambda text: "%" in text)
        if self.has_percent_sign.any():
            owner = np.repeat(np.arange(len(values)), len(used))
            scaled = on_one_scale(values[:, used].ravel(), self.has_percent_sign[:, used].ravel(), owner)
            values[:, used] = scaled.reshape(len(values), -1)
        if flagged := int((self.listed & (kinds == Kind.FLAGGED))[:, used].sum()):
            self.findings.add(Note.FLAGS, count=flagged)

    def _mark_of_thousands(self, codes: Ints) -> str | None:
        """The decimal mark, if no count shows it. Beside 400, or under "5 bis 9", 1.234 is a whole number."""
        if self.grid.decimal or self.grid.delimiter in (",", None):
            return None
        texts = self.grid.texts_of(np.flatnonzero(np.bincount(codes.ravel())))
        marked = [text for text in texts if "." in text.strip(".") or "," in text]
        if not marked or not all(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text) for text in marked):
            return None
        mark = "." if "," in marked[0] else ","
        if mark == "," and words.has_decimal_comma(self.grid.delimiter, (label.text for label in self.labels)):
            return mark
        if not any(text.isdigit() and len(text) == 3 for text in texts) and any(map(str.isdigit, texts)):
            return None
        self.findings.add(Warn.THOUSANDS_ASSUMED, text=marked[0], mend=option("decimal", marked[0][-4]))
        return mark

    def _start_open_bands(self) -> None:
        """Moves each count under "Y_OPEN" to a band that starts where its own histogram's bands stop."""
        highs = np.array([label.band.high if label.band and label.is_used else math.inf for label in self.labels])
        for index in [i for i in self.used if is_open_ended(self.labels[i].text)]:
            label, known = self.labels[index], ~np.isnan(self.values[:, : len(highs)]) & np.isfinite(highs)
            last = np.where(known, highs, -math.inf).max(1)
            for high in np.unique(last[np.isfinite(last)]):
                self.labels.append(replace(label, band=Band(label.text, high + 1, math.inf)))
                self.cells = np.column_stack([self.cells, np.where(last == high, self.cells[:, index], -1)])
                self.values = np.column_stack([self.values, np.where(last == high, self.values[:, index], np.nan)])
                self.has_percent_sign = np.column_stack([self.has_percent_sign, self.has_percent_sign[:, index]])
            self._retire(index)

    def _add_up_synonyms(self) -> None:
        """Labels to which the user gave one meaning are added up, also with a label that has it by itself."""
        for index in [i for i in self.used if self.labels[i].text in self.draft.options.meanings]:
            label = self.labels[index]
            same = [i for i in self.used if self.band(i).ends == self.band(index).ends]
            same = [i for i in same if self.labels[i].text != label.text]
            # Among several sets of bands, it must be in the same one.
            same = [i for i in same if self.labels[i].headings == label.headings] or same
            if same and (len(same) == 1 or len({self.band(i).group for i in same}) == 1):
                pair = [same[0], index]
                sums = np.where(self.listed[:, pair], self.values[:, pair], 0).sum(1)
                self.values[:, same[0]] = np.where(self.listed[:, pair].any(1), sums, np.nan)
                self.cells[:, same[0]] = self.cells[:, pair].max(1)
                self.findings.add(Note.ADDED_UP, labels=[self.labels[i].text for i in sorted(pair)])
                self._retire(index)

    def _retire(self, label: int) -> None:
        self.cells[:, label], self.values[:, label] = -1, np.nan
        self.labels[label] = replace(self.labels[label], role=NO_COUNT)
