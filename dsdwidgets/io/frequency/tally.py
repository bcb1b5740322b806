"""A frequency table's counts in one shape, however the file lays them out. It is made from the roles alone."""

from __future__ import annotations

import copy
import math
import re
from dataclasses import dataclass, replace

import numpy as np

from ...errors import DataError, Message, option
from ...histograms.arrays import MAX_VALUE, Bools, Floats, Ints
from .. import words
from ..bins import on_one_scale
from ..body import check_named, check_once_each, counted_off, filled_down, named_by, respelt
from ..files import check_cells
from ..grid.cells import Kind, kind_of, twin_warnings, twins, without_flag
from ..grid.grid import combined, first_repeat, numbered
from ..grid.numerals import numbers_at
from ..plan import Plan, Verdict, giving_meaning
from . import verdicts
from .across import contexts_of, unit_parts
from .keys import heading_codes
from .label_sets import MAX_BANDS, check_one_measure, decimal_mark_of, is_open_ended, read_labels
from .labels import Band

_ACCOUNTED = (verdicts.OVERLAP, verdicts.ALONE, verdicts.UNKNOWN, verdicts.NO_BAND, verdicts.UNREAD)
_HEADING = Verdict("variable", "a heading")
IF_RECORDS = "If these are raw records, " + Message("use aggregate.", "use --by.", "choose that under “Read as”.")


class NoHistogramError(DataError):
    """The bands were found, but they make no sense as histograms."""


@dataclass(frozen=True)
class Slot:
    """A label, with the texts that may say which set of bands it belongs to."""

    label: str
    contexts: tuple[str, ...]
    verdict: Verdict
    band: Band | None = None

    @property
    def is_used(self) -> bool:
        return self.verdict.role in ("data", "count")


class Tally:
    """`counts[series, slot]`. A series is one unit's row or column of counts; `cells` says where each is in the grid.

    A count that the file does not list has the cell −1. It is NaN, as is one that is listed but missing.
    """

    units: list[str]
    unit: Ints  # of each series
    variables: list[str]  # what tells one unit's series apart, such as the year; [""] if each has one
    variable: Ints
    slots: list[Slot]
    cells: Ints
    counts: Floats

    def __init__(self, plan: Plan) -> None:
        self.plan, self.grid, self.name = plan, plan.grid, plan.choices.variable
        self.remarks: list[str] = []
        if not len(plan.data) or not plan.columns.having("count"):
            raise DataError(f"{plan.grid.name} has a header, but no counts under it.")
        if plan.label_row is None:
            self._gather_down()
        else:
            self._gather_across()
        self._read_labels()
        self._read_counts()
        self._start_open_bands()

    @classmethod
    def of(cls, plan: Plan) -> Tally:
        """The plan's tally, which is gathered afresh only if a role has changed."""
        roles = plan.rows.codes.copy(), plan.columns.codes.copy()
        if plan.tally is None or not all(map(np.array_equal, plan.tally[0], roles)):
            plan.tally = roles, cls(plan)
        tally = copy.copy(plan.tally[1])
        tally.plan, tally.grid = plan, plan.grid
        return tally

    @property
    def listed(self) -> Bools:
        return self.cells >= 0

    def place(self, series: int, slot: int) -> str:
        position = self.cells[series, slot] if self.cells[series, slot] >= 0 else self.cells[series].max()
        cell = self.grid.cell_at(position // self.grid.width, self.units[self.unit[series]], self.name)
        return f"{cell}, band {self.slots[slot].label!r}"

    def _gather_across(self) -> None:
        plan, grid, rows = self.plan, self.grid, self.plan.data
        columns = [i for i in range(grid.width) if _is_tallied(plan.columns[i])]
        contexts = contexts_of(plan)
        self.slots = [Slot(plan.names[i], tuple(texts[i] for texts in contexts), plan.columns[i]) for i in columns]
        self.cells = rows[:, None] * grid.width + np.array(columns)
        naming = plan.columns.having("unit", "variable")
        parts = dict(zip(naming, unit_parts(plan, naming, rows), strict=True))
        of_units, of_variables = (
            self._headings(role, rows) + [parts[i] for i in plan.columns.having(role)] for role in ("unit", "variable")
        )
        self.variables, self.variable = named_by(grid, of_variables, len(rows))
        self.units, self.unit = named_by(grid, of_units, len(rows)) if of_units else counted_off(grid, len(rows))
        check_named(grid, self.units, self.unit, rows, "unit")
        check_once_each(grid, self.units, self.unit, self.variable, rows)

    def _headings(self, role: str, rows: Ints) -> list[Ints]:
        headings = self.plan.rows.positions(role)
        column = next(iter(self.plan.columns.having("band")), None)
        return [heading_codes(self.plan, headings, column)[rows]] if len(headings) else []

    def _gather_down(self) -> None:
        """A group is the rows of one unit and variable. It has a series for each column of counts."""
        plan, grid = self.plan, self.grid
        (column,), columns = plan.columns.having("band"), plan.columns.having("count")
        is_tallied = np.array([_is_tallied(verdict) or verdict == _HEADING for verdict in plan.rows.verdicts])
        others = np.flatnonzero(is_tallied[plan.rows.codes] & ~plan.rows.mask("data"))
        rows, data = np.r_[plan.data, others], len(plan.data)  # the data first, since they alone make units
        (section,) = self._headings("variable", rows) or [np.zeros(len(rows), np.intp)]
        slot, slot_rows = numbered(combined([grid.codes[rows, column], section, plan.rows.codes[rows]], len(rows)))
        self.slots = [
            Slot(grid.cell(rows[i], column), (grid.texts[section[i]],), plan.rows[rows[i]]) for i in slot_rows.tolist()
        ]

        def named(role: str, headings: list[Ints]) -> tuple[list[str], Ints]:
            parts = [filled_down(plan, i)[rows] for i in plan.columns.having(role)]
            return named_by(grid, headings + parts, len(rows))

        variables, variable = named("variable", [])
        units, unit = self._respelt(*named("unit", self._headings("unit", rows)), combined([variable, slot], len(rows)))
        group, first = numbered(combined([unit, variable], len(rows)))
        first = first[first < data]
        check_cells(grid.name, len(first) * len(columns) * len(self.slots))
        if repeat := first_repeat(combined([group[:data], slot[:data]], data)):
            raise self._twice(rows[repeat[0]], rows[repeat[1]], units[unit[repeat[0]]], column)

        row_starts, known = np.full((len(first), len(self.slots)), -1), group < len(first)
        row_starts[group[known], slot[known]] = rows[known] * grid.width
        self.cells = np.concatenate([np.where(row_starts < 0, -1, row_starts + i) for i in columns])
        self.unit, self.variable = np.tile(unit[first], len(columns)), np.tile(variable[first], len(columns))
        self.units, self.variables = units[: self.unit.max() + 1], variables[: self.variable.max() + 1]
        self._name_by_columns(columns, np.repeat(np.arange(len(columns)), len(first)))
        check_named(grid, self.units, self.unit, np.tile(rows[first], len(columns)), "unit")

    def _respelt(self, names: list[str], unit: Ints, within: Ints) -> tuple[list[str], Ints]:
        """Leeds and LEEDS are one unit, unless both have the same band."""
        if not twins(names):
            return names, unit
        spellings = twins(names[i] for i in unit.tolist())
        merged = respelt(names, unit, spellings)
        fits = first_repeat(combined([merged[1], within], len(unit))) is None
        self.remarks += twin_warnings(spellings, merged=fits)
        return merged if fits else (names, unit)

    def _name_by_columns(self, columns: list[int], which: Ints) -> None:
        """The columns of counts are the units or, where the rows name those, the variables."""
        names = [self.plan.names[i] for i in columns]
        if "" in names and (self.units == [""] or len(columns) > 1):
            header = self.grid.at_row(max(self.plan.rows.having("header")))
            raise DataError(f"{header}: a column of counts has no name. Name its unit in the header.")
        if self.units == [""]:
            self.units, self.unit = names, which
        elif len(columns) > 1:
            self.variable = which * len(self.variables) + self.variable
            self.variables = [" / ".join(filter(None, (each, name))) for name in names for each in self.variables]

    def _twice(self, row: int, earlier: int, unit: str, column: int) -> DataError:
        grid = self.grid
        whose = f"the unit {unit!r} has" if unit else "there is"
        return DataError(
            f"{grid.at_row(row)}: {whose} the band {grid.cell(row, column)!r} twice, here and on {grid.line_word} "
            f"{grid.lines[earlier]}, and no column tells the two apart as units with several bands each. Remove one. "
            + IF_RECORDS
        )

    def _read_labels(self) -> None:
        labels = [slot.label for slot in self.slots]
        self._mark, warning = decimal_mark_of(self.plan, labels)
        if warning:
            self.remarks.append(warning)
        bands = read_labels(self.plan, labels, self._mark)
        if len(bands) > MAX_BANDS:
            raise DataError(f"{self.grid.name} must have from 2 to {MAX_BANDS:,} band labels, each with counts.")
        self.slots = [replace(slot, band=bands.get(slot.label)) for slot in self.slots]
        check_one_measure(slot.band for slot in self.slots if slot.band and slot.is_used)
        for slot in self.slots:
            if slot.is_used and not slot.band and not is_open_ended(slot.label):
                raise DataError(
                    f"{self.grid.name}: cannot read the band label {slot.label!r}. Say what it means, as with "
                    + giving_meaning(slot.label, "5 to 9")
                    + "."
                )

    def _read_counts(self) -> None:
        """Only the counts that are used must be numbers. Anything else in a total is as good as missing."""
        grid, plan = self.grid, self.plan
        is_used = np.array([slot.is_used for slot in self.slots])
        places = np.divmod(self.cells, grid.width)
        codes, kinds = np.where(self.listed, grid.codes[places], 0), grid.kinds[places]
        codes[~is_used & (kinds < Kind.FLAGGED)] = 0
        explained = self._explained_marks()

        def text_of(code: int) -> str:
            text = grid.texts[code]
            if text[-1:].isdigit() and not plan.choices.meanings:  # nearly all of them, quickly
                return text
            if text in plan.choices.meanings and kind_of(text) != Kind.NUMBER:
                return plan.meant(text)
            return "" if text in explained else without_flag(text)

        def place(index: int) -> str:
            return self.place(*divmod(index, len(self.slots)))

        counts = numbers_at(codes, text_of, grid, place, self._likely_mark(codes))
        if (huge := np.abs(counts) > MAX_VALUE).any():
            raise DataError(f"{place(int(huge.argmax()))}: the count must be a finite number under 1e50.")
        self.has_percent_sign = grid.where(codes, lambda text: "%" in text)
        series = np.repeat(np.arange(len(counts)), is_used.sum())
        scaled = on_one_scale(counts[:, is_used].ravel(), self.has_percent_sign[:, is_used].ravel(), series)
        counts[:, is_used] = scaled.reshape(len(counts), -1)
        self.counts = counts
        self.flagged = int((is_used & self.listed & (kinds == Kind.FLAGGED)).sum())

    def _likely_mark(self, codes: Ints) -> str | None:
        """The decimal mark to assume if no count shows one. Beside 400, or under "5 bis 9", 1.234 is a whole number."""
        if self._mark == "," or self.grid.delimiter in (",", None):
            return "," if self._mark == "," else None
        texts = self.grid.texts_of(np.flatnonzero(np.bincount(codes.ravel())))
        marked = [text for text in texts if "." in text.strip(".") or "," in text]
        if not marked or not all(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text) for text in marked):
            return None
        mark = "." if "," in marked[0] else ","
        if (
            self.grid.delimiter == ";"
            and mark == ","
            and any(slot.band and not slot.band.is_plain for slot in self.slots)
        ):
            return mark
        if self.grid.decimal or not any(text.isdigit() and len(text) == 3 for text in texts):
            return None
        self.remarks.append(
            f"The count {marked[0]!r} was read as a whole number. If it is not, use "
            + option("decimal", marked[0][-4])
            + "."
        )
        return mark

    def _explained_marks(self) -> set[str]:
        """Marks such as x and F, which are missing counts if a note under the table begins with them."""
        notes = self.plan.rows.positions("ignored")[-200:]
        found = (re.match(r"([A-Za-z]) ?[ :=] ?\w", " ".join(self.grid.row(row))) for row in notes)
        return {each[1] for each in found if each and each[1] not in "AaI"}

    def _start_open_bands(self) -> None:
        """Moves each count under "Y_OPEN" to a band that starts where its own series' bands stop."""
        highs = np.array([slot.band.high if slot.band and slot.is_used else math.inf for slot in self.slots])
        for index, slot in enumerate(self.slots[:]):
            if not (slot.is_used and is_open_ended(slot.label)):
                continue
            known = ~np.isnan(self.counts[:, : len(highs)]) & np.isfinite(highs)
            last = np.where(known, highs, -math.inf).max(1)
            for high in np.unique(last[np.isfinite(last)]):
                band = Band(slot.label, high + 1, math.inf, is_plain=False)
                self.slots.append(replace(slot, band=band))
                own = last == high
                self.cells = np.column_stack([self.cells, np.where(own, self.cells[:, index], -1)])
                self.counts = np.column_stack([self.counts, np.where(own, self.counts[:, index], np.nan)])
                self.has_percent_sign = np.column_stack([self.has_percent_sign, self.has_percent_sign[:, index]])
            self.cells[:, index], self.counts[:, index] = -1, np.nan
            self.slots[index] = replace(slot, verdict=verdicts.NO_COUNT)

    def is_percent(self, slot: int) -> bool:
        texts = self.slots[slot].label, *self.slots[slot].contexts
        return bool(self.has_percent_sign[:, slot].any()) or any(map(words.is_percent, texts))


def _is_tallied(verdict: Verdict) -> bool:
    return verdict.role in ("data", "count", "total") or verdict in _ACCOUNTED
