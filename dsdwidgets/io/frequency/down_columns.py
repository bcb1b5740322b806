"""Beside a column of bands: telling the columns of counts from those that name the units, and from the rest."""

import numpy as np

from ...errors import DataError
from ...histograms.arrays import Ints
from ...text import listing
from .. import headers, words
from ..body import filled_down
from ..grid.grid import carried_on, combined, count_distinct, numbered
from ..plan import Plan
from .keys import HEADINGS, StackedKeys, heading_codes, is_code
from .labels import Band
from .spans import Spans
from .verdicts import MARGIN, NO_COUNT, PERCENTAGES, TOTAL

_COUNT_NAMES = [name for name in headers.WEIGHT if name not in headers.PERCENT] + ["value", "estimate", "observation"]


def header_texts(plan: Plan, header: list[int], columns: list[int]) -> list[list[str]]:
    """Each header row's text for these columns. A merged cell's text is carried to the right."""
    grid = plan.grid
    return [
        grid.texts_of(carried_on(grid.codes[row, columns]) if len(header) > 1 else grid.codes[row, columns])
        for row in header
    ]


class DownColumns:
    """`rows` are those that hold a band's count, `described` the other columns in them, and `numeric` some of those."""

    def __init__(
        self, plan: Plan, bands: dict[str, Band], rows: Ints, described: list[int], numeric: list[int]
    ) -> None:
        self._plan, self._rows = plan, rows
        (self._column,) = plan.columns.having("band")
        self._label, first = numbered(plan.grid.codes[rows, self._column])
        self._bands = [bands[text] for text in plan.grid.texts_of(plan.grid.codes[rows[first], self._column])]
        self._spans = Spans(self._bands)
        self._repeats = len(first) < len(rows)
        self._is_plain = all(band.is_plain for band in self._bands)
        over = dict(
            zip(numeric, zip(*header_texts(plan, plan.rows.having("header"), numeric), strict=True), strict=True)
        )
        margins = [i for i in described if any(map(words.is_margin, (plan.names[i], *over.get(i, ()))))]
        if set(numeric) <= set(margins):
            margins = []
        plan.columns.give(margins, *MARGIN)
        free = [i for i in described if not plan.columns.chosen[i] and i not in margins]
        self._counts = [i for i in free if i in numeric]
        self._others = [i for i in free if i not in numeric] + plan.columns.having("unit", "variable")
        on_the_right = [plan.names[i] for i in self._counts if i > self._column]
        self._has_one_count = len(on_the_right) < 2 or headers.find_role(on_the_right, _COUNT_NAMES) is not None

    def mark(self, body: Ints) -> None:
        plan = self._plan
        self._separate_counts()
        keys = self._keys()
        if keys.has_repeats or plan.rows.mask("unit", "variable").any():
            keys = self._with_sections(body) or self._with_a_numbered_key() or keys
        needed = [i for i in keys.needed if i != HEADINGS]
        if not self._repeats and self._spans.are_nested(np.ones(len(self._bands), bool)):
            needed = [i for i in needed if plan.columns.chosen[i]]
        plan.columns.give(self._others, "ignored", "not needed to name the units")
        for column, why in keys.splitting.items():
            plan.columns.give(column, "ignored", why)
        if needed or plan.columns.having("unit"):
            self._mark_stacked_counts(needed)
        else:
            self._mark_counts_of_units()
        if not plan.columns.having("count"):
            raise DataError(f"{plan.grid.name} has no column of counts beside its bands. It has {listing(plan.names)}.")
        if plan.choices.unit is None and needed:
            plan.columns.give(needed + self._also_naming(needed, keys), "unit")

    def _also_naming(self, needed: list[int], keys: StackedKeys) -> list[int]:
        """In a table with no clutter, every column that describes a unit is part of its name.

        Otherwise only those that tell the units apart are, with the names that go with any codes among them.
        """
        plan, rows = self._plan, self._rows
        if plan.columns.having("unit"):
            return []
        if plan.columns.chosen[needed].all():  # they all name variables
            return keys.describing
        other_measures = {MARGIN, PERCENTAGES} & set(plan.rows.verdicts)
        if self._is_plain and self._has_one_count and not keys.splitting and not other_measures:
            return keys.describing
        if not any(is_code(plan, i, rows) for i in needed):
            return []
        return [i for i in keys.describing if not is_code(plan, i, rows) and count_distinct(self._codes(i)) > 1]

    def _codes(self, column: int) -> Ints:
        return self._plan.grid.codes[self._rows, column]

    def _separate_counts(self) -> None:
        """Years, codes and rows' numbers are numbers too."""
        plan, counts = self._plan, self._counts
        others = [i for i in counts if self._is_no_count(i)]
        if counts and others == counts and not plan.columns.having("count"):
            named = self._named_count(counts)
            others.remove(counts[-1] if named is None else named)
        self._counts = [i for i in counts if i not in others]
        for column in others:
            if self._repeats and (column < self._column or words.mentions(plan.names[column], "time", "code")):
                self._others.append(column)
            else:
                plan.columns.give(column, *NO_COUNT)
        self._others.sort()

    def _is_no_count(self, column: int) -> bool:
        name, is_on_the_left = self._plan.names[column], column < self._column
        if words.means(name, "description", "statistic", "flag") or words.mentions(name, "cumulative"):
            return True
        is_serial = self._numbers_the_rows(column)
        if self._repeats:
            is_key = words.mentions(name, "code", "time") and not any(map(str.isdigit, name))
            is_clutter = (is_serial or self._goes_with_the_band(column)) and self._named_count([column]) is None
            return is_on_the_left or is_key or is_clutter
        is_constant = count_distinct(self._codes(column)) == 1 < len(self._rows)
        if is_on_the_left:
            return is_serial or is_constant or not name or words.mentions(name, "code", "time")
        if words.mentions(name, "code") or words.means(name, "time"):  # but ID may be Idaho
            return is_serial or is_constant or len(name) > 3
        return is_serial and not name

    def _numbers_the_rows(self, column: int) -> bool:
        rows = self._rows[:500]
        texts = self._plan.grid.texts_of(self._plan.grid.codes[rows, column])
        if len(rows) < 3 or not all(text.isdecimal() and len(text) < 10 for text in texts):
            return False
        steps = np.diff([int(text) for text in texts])
        return bool(((steps >= 1) & (steps <= np.diff(rows))).all())

    def _goes_with_the_band(self, column: int) -> bool:
        """As a band's code, start or width does, in every unit alike."""
        could_be_chance = len(self._rows) < 6 or any(map(str.isdigit, self._plan.names[column]))
        return not could_be_chance and count_distinct(self._codes(column), self._label) == len(self._bands)

    def _named_count(self, counts: list[int]) -> int | None:
        names = [self._plan.names[i] for i in counts]
        found = headers.find_role(names, _COUNT_NAMES)
        if found is not None:
            return counts[found]
        worded = [i for i, name in zip(counts, names, strict=True) if words.means(name, "count")]
        return worded[0] if len(worded) == 1 else None

    def _keys(self, headings: Ints | None = None) -> StackedKeys:
        sections = np.zeros(len(self._plan.grid), np.intp)
        if headings is not None:
            sections = heading_codes(self._plan, headings, self._column)
        starts, stops = self._spans.ranks()
        ranks = starts[self._label], stops[self._label]
        return StackedKeys(self._plan, self._rows, self._label, ranks, self._others, sections[self._rows])

    def _with_sections(self, body: Ints) -> StackedKeys | None:
        """Bands may come again under each of several headings, which may have totals beside them."""
        plan = self._plan
        others = np.setdiff1d(body, plan.data)
        others = others[~plan.rows.chosen[others]]
        before_a_band = others[np.isin(others + 1, plan.data)]
        without_counts = others[~plan.grid.codes[others][:, self._counts].any(1)]
        chosen = np.flatnonzero(plan.rows.mask("unit", "variable"))
        role = "unit" if plan.rows.mask("unit").any() else "variable"  # one heading's role goes for them all
        for headings in (chosen, np.union1d(chosen, before_a_band), np.union1d(chosen, without_counts)):
            keys = self._keys(headings)
            if not keys.has_repeats and (not len(chosen) or len(headings) > 1):
                plan.rows.give(headings, role, "a heading")
                return keys
        return None

    def _with_a_numbered_key(self) -> StackedKeys | None:
        """A column such as "wave" holds a few numbers, and tells the rows apart."""
        for column in self._counts if len(self._counts) > 1 else []:
            if 2 * count_distinct(self._codes(column)) > len(self._rows):
                continue
            self._others.append(column)
            keys = self._keys()
            if not keys.has_repeats:
                self._counts.remove(column)
                return keys
            self._others.remove(column)
        return None

    def _mark_stacked_counts(self, keys: list[int]) -> None:
        """A column that is named as the counts is the only one. Otherwise each is a variable."""
        plan, counts = self._plan, self._counts
        unit = combined([filled_down(plan, i)[self._rows] for i in keys], len(self._rows))
        named = self._named_count(counts)
        if named is not None:
            plan.columns.give(counts, "ignored", "another column holds the counts")
            counts = [named]
        elif len(counts) > 1:
            units = count_distinct(unit)
            varying = [
                i
                for i in counts
                if any(map(str.isdigit, plan.names[i])) or count_distinct(unit, self._codes(i)) > units
            ]
            plan.columns.give(counts, "ignored", "the same for all of a unit's bands")
            counts = varying or counts
        plan.columns.give(counts, "count")

    def _mark_counts_of_units(self) -> None:
        def is_total(name: str) -> bool:
            if self._is_plain:
                return name.lower().removeprefix("grand ") in ("total", "totals")
            return words.means(name, "total")

        totals = [i for i in self._counts if is_total(self._plan.names[i])]
        self._plan.columns.give(self._counts, "count")
        if len(totals) < len(self._plan.columns.having("count")):
            self._plan.columns.give(totals, *TOTAL)
