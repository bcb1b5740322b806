"""A frequency table's counts in one shape, however the file lays them out. They are gathered by the roles alone."""

import itertools
import math
import re
from typing import NamedTuple

import numpy as np

from ...advice import IF_RECORDS, option
from ...errors import DataError, refusal
from ...histograms.arrays import MAX_VALUE, Bools, Floats, Ints
from ..files import check_cells
from ..findings import Findings, Note, Warn
from ..grid.cells import Kind, explained_marks, without_flag
from ..grid.grid import carried_on, combined, first_repeat, numbered
from ..grid.numerals import numbers_at, on_one_scale
from .draft import LEFT_OUT, NO_COUNT, Draft, Role, Shape
from .naming import NamedRows, filled_down, merged_names, respelt, under_headings, variant_spellings, warn_of_spellings
from .wording import words
from .wording.by_numbers import unread_labels
from .wording.label_sets import MAX_BANDS, decimal_mark_of, is_open_ended, read_labels
from .wording.labels import Band

HEADING = Role("variable", "a heading")  # which may have a total beside it
_GATHERED = ("data", "count", "total", *LEFT_OUT)


class BandLabel(NamedTuple):
    text: str
    headings: tuple[str, ...]  # the texts over or beside it, which may say which set of bands it belongs to
    role: Role
    band: Band | None = None


def counts_of(draft: Draft) -> "Counts":
    """The draft's counts, which are gathered afresh only if a role has changed."""
    if draft.counts is None or not np.array_equal(draft.counts.roles, np.r_[draft.rows.codes, draft.columns.codes]):
        draft.counts = Counts(draft)
    return draft.counts


def headings_across(draft: Draft) -> list[list[str]]:
    """For each row of the header but that of the labels, nearest first, its text over or under every column."""
    grid, index = draft.grid, draft.label_row
    others = sorted(set(draft.header) - {index}, key=lambda row: (row < index, abs(row - index)))
    return [grid.texts_of(carried_on(grid.codes[row]) if row < index else grid.codes[row]) for row in others]


class Counts(NamedRows):
    """`values` has a row for each histogram and a column for each label. `cells` says where each is in the grid.

    A count that the file does not list has the cell −1. It is NaN, as is one that is listed but missing.
    """

    labels: list[BandLabel]
    cells: Ints
    values: Floats

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft, Findings())
        self.roles, self.has_repeats = np.r_[draft.rows.codes, draft.columns.codes], False
        if not len(draft.data) or not draft.columns.having("count"):
            raise DataError(f"{draft.grid.name} has a header, but no counts under it.")
        if draft.shape is Shape.ACROSS:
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
        return self.having("data", "count")

    def having(self, *roles: Role | str) -> list[int]:
        return [index for index, label in enumerate(self.labels) if label.role in roles or label.role.name in roles]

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
        return [under_headings(self.draft, headings)[rows]] if len(headings) else []

    def _name_by(self, rows: Ints, parts: dict[int, Ints]) -> None:
        draft = self.draft
        of_units, of_variables = ([parts[i] for i in draft.columns.having(role)] for role in ("unit", "variable"))
        over = self._headings("variable", rows) if draft.shape is Shape.ACROSS else []  # or they part sets of bands
        self._name(rows, self._headings("unit", rows) + of_units, over + of_variables)
        for earlier, column in itertools.pairwise(parts):  # beside a first name, a blank may be no merged cell
            if ((draft.cells(column) != parts[column][: len(draft.data)]) & (draft.cells(earlier) > 0)).any():
                self.findings.add(Warn.FILLED_DOWN, role="name", names=[draft.title(column)])

    def _gather_across(self) -> None:
        draft, columns, headings = self.draft, self.draft.columns.having(*_GATHERED), headings_across(self.draft)
        self.labels = [
            BandLabel(draft.names[i], tuple(texts[i] for texts in headings), draft.columns[i]) for i in columns
        ]
        self._name_by(draft.data, merged_names(draft, draft.columns.having("unit", "variable")))
        if not draft.columns.having("unit") and not draft.rows.having("unit"):
            self._number_the_units()
        self._check_named(self.units, self.unit, "unit")
        self._check_one_row_each()
        self.cells = self.rows[:, None] * self.grid.width + np.array(columns)

    def _gather_down(self) -> None:
        """A group is the rows of one unit and variable. It has a histogram for each column of counts."""
        draft, grid = self.draft, self.grid
        column, columns = draft.band_column, draft.columns.having("count")
        others = np.flatnonzero(draft.rows.mask(*_GATHERED, HEADING) & ~draft.rows.mask("data"))
        rows, data = np.r_[draft.data, others], len(draft.data)  # the data first, since they alone make units
        (section,) = self._headings("variable", rows) or [np.zeros(len(rows), np.intp)]
        label, at = numbered(combined(grid.codes[rows, column], section, draft.rows.codes[rows]))
        self.labels = [
            BandLabel(grid.cell(rows[i], column), (grid.texts[section[i]],), draft.rows[rows[i]]) for i in at
        ]

        self._name_by(rows, {i: filled_down(draft, i)[rows] for i in draft.columns.having("unit", "variable")})
        self._merge_spellings(label)
        group, first = numbered(combined(self.unit, self.variable))
        first = first[first < data]
        check_cells(grid.name, len(first) * len(columns) * len(self.labels))
        if repeat := first_repeat(combined(group[:data], label[:data])):
            self._refuse_repeat(*repeat, self.labels[label[repeat[0]]].text)
        row_starts, known = np.full((len(first), len(self.labels)), -1), group < len(first)
        row_starts[group[known], label[known]] = rows[known] * grid.width
        self.cells = np.concatenate([np.where(row_starts < 0, -1, row_starts + i) for i in columns])

        self._take(first)
        self.units, self.variables = self.units[: self.unit.max() + 1], self.variables[: self.variable.max() + 1]
        if not all(draft.names[i] for i in columns) and (self.units == [""] or len(columns) > 1):
            fault = f"{grid.at_row(draft.header[-1])}: a column of counts has no name."
            self.findings.refuse(DataError(fault + " Name its unit in the header."))
        self._spread_over(columns, " / ")
        self._check_named(self.units, self.unit, "unit")

    def _merge_spellings(self, label: Ints) -> None:
        """Leeds and LEEDS are one unit, unless both have the same band."""
        if spellings := variant_spellings(self.units, self.unit):
            units, unit = respelt(self.units, self.unit, spellings)
            if fits := first_repeat(combined(unit, self.variable, label)) is None:
                self.units, self.unit = units, unit
            warn_of_spellings(spellings, fits, self.findings)

    def _refuse_repeat(self, later: int, earlier: int, label: str) -> None:
        self.has_repeats, name = True, self.units[self.unit[later]]
        twice = f"{f'the unit {name!r} has' if name else 'there is'} the band {label!r} twice"
        fault = f"{self.grid.at_row(self.rows[later])}: {twice}, here and on {self.grid.line_of(self.rows[earlier])}."
        self.findings.refuse(refusal(fault + " Remove one, or choose rows with", option("where") + ". " + IF_RECORDS))

    def _read_labels(self) -> str | None:
        """Gives the labels their bands, and returns their decimal mark."""
        texts = [label.text for label in self.labels]
        mark = decimal_mark_of(self.draft, texts, self.findings)
        bands = read_labels(self.draft, texts, mark)
        if len(bands) > MAX_BANDS:
            raise DataError(f"{self.grid.name} must have from 2 to {MAX_BANDS:,} band labels, each with counts.")
        self.labels = [label._replace(band=bands.get(label.text)) for label in self.labels]
        if unread := [texts[i] for i in self.used if texts[i] not in bands and not is_open_ended(texts[i])]:
            raise unread_labels(f"{self.grid.name}: cannot read the band label {unread[0]!r}.", unread, texts)
        return mark

    def _read_values(self, mark: str | None) -> None:
        """Only the counts that are used must be numbers. Anything else in a total is as good as missing."""
        grid, used = self.grid, self.used
        places = np.divmod(self.cells, grid.width)
        codes, kinds = np.where(self.listed, grid.codes[places], 0), grid.kinds[places]
        codes[~np.isin(range(len(self.labels)), used) & (kinds < Kind.FLAGGED)] = 0
        explained = explained_marks(self.draft.remarks())

        def text_of(code: int) -> str:
            text = grid.texts[code]
            return text if text[-1:].isdigit() else "" if text in explained else without_flag(text)

        def place(index: int) -> str:
            return self.place(*divmod(index, len(self.labels)))

        likely = "," if mark == "," else self._mark_of_thousands(codes)
        self.values = values = numbers_at(codes, text_of, grid, place, self.findings, likely)
        for index in np.flatnonzero(huge := np.abs(values) > MAX_VALUE)[:1]:
            self.findings.refuse(DataError(f"{place(index)}: the count must be a finite number under 1e50."))
            values[huge] = np.nan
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
        closed = [i for i in self.used if self.labels[i].band and self.band(i).high < math.inf]
        for index in [i for i in self.used if is_open_ended(self.labels[i].text)]:
            highs = np.where(np.isnan(self.values[:, closed]), -math.inf, [self.band(i).high for i in closed])
            label, last = self.labels[index], highs.max(1, initial=-math.inf)
            for high in np.unique(last[np.isfinite(last)]):
                self.labels.append(label._replace(band=Band(label.text, high + 1, math.inf)))
                self.cells = np.column_stack([self.cells, np.where(last == high, self.cells[:, index], -1)])
                self.values = np.column_stack([self.values, np.where(last == high, self.values[:, index], np.nan)])
                self.has_percent_sign = np.column_stack([self.has_percent_sign, self.has_percent_sign[:, index]])
            self._drop_label(index)

    def _add_up_synonyms(self) -> None:
        """Labels to which the user gave one meaning are added up, also with a label that has it by itself."""
        for index in [i for i in self.used if self.labels[i].text in self.draft.meanings]:
            label = self.labels[index]
            same = [i for i in self.used if self.band(i).ends == self.band(index).ends]
            same = [i for i in same if self.labels[i].text != label.text and not self._are_in_different_sets(i, index)]
            # Among several sets of bands, it must be in the same one.
            same = [i for i in same if self.labels[i].headings == label.headings] or same
            if same and (len(same) == 1 or len({self.band(i).group for i in same}) == 1):
                pair = [same[0], index]
                sums = np.where(self.listed[:, pair], self.values[:, pair], 0).sum(1)
                self.values[:, same[0]] = np.where(self.listed[:, pair].any(1), sums, np.nan)
                self.cells[:, same[0]] = self.cells[:, pair].max(1)
                self.findings.add(Note.ADDED_UP, labels=[self.labels[i].text for i in sorted(pair)])
                self._drop_label(index)

    def _are_in_different_sets(self, first: int, second: int) -> bool:
        """Whether two labels have different words or headings, such as Men and Women, that share some other band."""
        texts = {i: (self.band(i).group, *self.labels[i].headings) for i in self.used}
        for level, pair in enumerate(zip(texts[first], texts[second], strict=True)):
            own, others = ({self.band(i).ends for i in texts if texts[i][level] == text} for text in pair)
            if pair[0] != pair[1] and len(own & others) > 1:
                return True
        return False

    def _drop_label(self, label: int) -> None:
        self.cells[:, label], self.values[:, label] = -1, np.nan
        self.labels[label] = self.labels[label]._replace(role=NO_COUNT)
