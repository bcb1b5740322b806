"""The table of histograms, intervals or quantiles that a draft of the form "table" describes."""

import re
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from ...errors import DataError, giving_meaning, option, refusal
from ...histograms.arrays import Bools, Floats, Ints, tidy_bins
from ...histograms.column import Column
from ...histograms.table import Table
from ...text import listing
from ..files import MAX_COLUMNS, check_cells
from ..findings import Findings, Warn
from ..grid.cells import explained_marks, is_missing, is_number, is_withheld, key, twins, without_flag
from ..grid.grid import FRAME_NAME, count_distinct, numbered
from ..grid.numerals import Place, numbers_at, on_one_scale
from ..layout import naming
from ..layout.draft import UNUSED, Draft
from ..layout.wording import headers
from ..layout.wording.levels import column_levels, levels_of
from ..layout.wording.notation import split_notation
from .bins import Bounds, check_codes, check_percent, check_weights, closed, finished
from .quantiles import quantile_column

_INFINITE = re.compile(r"[-+−]?(?:inf|infinity|∞)|\+", re.IGNORECASE)
_NO_NAME = ("", "value", "values", "quantile", "q", "estimate", "bin", "class", "band", "range", "interval")


def build_symbolic(draft: Draft, bounds: Bounds, findings: Findings) -> Table:
    """Units keep the order in which they first appear, and variables that of their columns."""
    has_cells = np.any(draft.grid.codes[draft.data], axis=0)
    spare = [i for i in draft.columns.having(UNUSED) if draft.names[i] not in draft.options.where]
    if unused := [draft.title(i) for i in spare if draft.names[i] or (i and has_cells[i])]:
        findings.add(Warn.UNUSED, noun="columns" if unused[1:] else "column", names=unused)
    builder = _Builder(draft, bounds, findings)
    found = builder.from_levels() if draft.columns.having("level") else builder.from_quantiles() + builder.from_bins()
    columns = {name: column for _, name, column in sorted(found, key=lambda each: each[0])}
    if not columns or len(columns) < len(found):
        names = listing([name for _, name, _ in found]) or "none"
        raise refusal(f"{draft.grid.name} needs variables with different names: {names}. Use", option("columns"))
    for name, column in columns.items():
        check_codes(np.r_[column.lower, column.upper[column.upper != column.lower]], name, findings, are_records=False)
    return finished(draft, columns, builder.units, findings)


_Found = list[tuple[int, str, Column]]  # a variable's first column, its name, and its histograms


class _Builder:
    def __init__(self, draft: Draft, bounds: Bounds, findings: Findings) -> None:
        self._findings, self._marks = findings, explained_marks(draft.remarks())
        self._draft, self._grid, self._bounds, self._rows = draft, draft.grid, bounds, draft.data
        self._texts = list(draft.grid.texts)  # and then the numbers inside cells of notation
        names = [draft.meant(name) for name in draft.names]
        self._has_bare_bounds = any(key(names[i]) in headers.LOWER for i in draft.columns.having("lower"))
        self._is_long = self._has_bare_bounds or bool(draft.columns.having("count", "level"))
        self.units, self._unit = self._names("unit")
        self._variables, self._variable = self._names("variable")
        self._weights = self._spread_over_counts()
        if len(self._variables) > MAX_COLUMNS:
            raise DataError(f"{draft.grid.name} has more than the limit of {MAX_COLUMNS:,} variables.")
        check_cells(draft.grid.name, len(self.units) * len(self._variables))
        if self._is_long:
            self._merge_twins()
        else:
            naming.check_once_each(draft.grid, self.units, self._unit, self._variable, self._rows)
            naming.warn_of_twins(twins(self.units), False, findings)

    def _names(self, role: str) -> naming.Names:
        draft, grid, rows = self._draft, self._grid, self._rows
        columns = draft.columns.having(role)
        parts, filled = [grid.codes[rows, i] for i in columns], [naming.filled_down(draft, i)[rows] for i in columns]
        if not columns and role == "unit" and not draft.columns.having("level", "count"):
            return naming.units_named_by(grid, [], len(rows), self._findings)
        if self._is_long and grid.name != FRAME_NAME and not np.all(parts) and np.all(filled):
            self._findings.add(Warn.FILLED_DOWN, role=role)  # merged cells
            parts = filled
        names, which = naming.named_by(grid, parts, len(rows))
        if columns:
            naming.check_named(grid, names, which, rows, role)
        return names, which

    def _spread_over_counts(self) -> Ints:
        """The codes of the rows' weights. Each row comes once for each column of counts, a unit or else a variable."""
        draft, rows, columns = self._draft, self._rows, self._draft.columns.having("count")
        if not columns:
            return np.full(len(rows), self._code("1"))
        names, which = [draft.title(i) for i in columns], np.repeat(np.arange(len(columns)), len(rows))
        self._rows = np.tile(rows, len(columns))
        self._unit, self._variable = np.tile(self._unit, len(columns)), np.tile(self._variable, len(columns))
        if self.units == [""]:
            self.units, self._unit = names, which
        elif len(columns) > 1:
            self._variable = self._variable + which * len(self._variables)
            self._variables = [f"{each} {name}".strip() for name in names for each in self._variables]
        return draft.grid.codes[rows][:, columns].T.ravel()

    def _merge_twins(self) -> None:
        """Income and INCOME are one variable, unless the table is whole with both, as a written one always is."""
        unit_twins = naming.twins_of(self.units, self._unit)
        variable_twins = naming.twins_of(self._variables, self._variable)
        whole = count_distinct(self._unit, self._variable) == len(self.units) * len(self._variables)
        naming.warn_of_twins(unit_twins | variable_twins, not whole, self._findings)
        if not whole:
            self.units, self._unit = naming.respelt(self.units, self._unit, unit_twins)
            self._variables, self._variable = naming.respelt(self._variables, self._variable, variable_twins)

    def _named(self, of_column: str) -> list[str]:
        """The variables that one column, or set of columns, holds: one for each name in the column of variables."""
        return [" ".join(filter(None, (each, of_column))) or "x" for each in self._variables]

    def _numbers(self, codes: Ints, place: Place, clean: Callable[[str], str] = lambda text: text) -> Floats:
        meant, texts = self._draft.meant, self._texts
        return numbers_at(codes, lambda code: clean(meant(texts[code])), self._grid, place, self._findings)

    def _limits(self, names: list[str], variable: Ints) -> Floats:
        return np.array([self._bounds.of(name) for name in names])[variable].T

    def from_quantiles(self) -> _Found:
        draft, rows = self._draft, self._rows
        columns = draft.columns.having("quantile")
        levels = levels_of([draft.meant(draft.names[i]) for i in columns])
        if unread := [draft.title(i) for position, i in enumerate(columns) if position not in levels]:
            raise _unread_levels(self._grid.name, unread, "columns")
        sets = defaultdict[str, dict[int, float]](dict)
        for position, (name, level) in levels.items():
            sets[name][columns[position]] = level
        found: _Found = []
        for name, of_columns in sets.items():
            entry = np.repeat(np.arange(len(rows)), len(of_columns))
            codes = self._grid.codes[rows][:, list(of_columns)].ravel()
            of_entries = np.tile(list(of_columns.values()), len(rows))
            found += self._quantiles(min(of_columns), name, entry, self._unit[entry], of_entries, codes)
        return found

    def from_levels(self) -> _Found:
        draft, grid, rows = self._draft, self._grid, self._rows
        column, values = draft.columns.having("level")[0], draft.columns.having("value")
        which, first = numbered(grid.codes[rows, column])
        texts = grid.texts_of(grid.codes[rows[first], column])
        levels = column_levels(draft.meant(draft.names[column]), [draft.meant(text) for text in texts])
        if None in levels:
            unread = [text for text, level in zip(texts, levels, strict=True) if level is None]
            raise _unread_levels(grid.at_row(rows[first[levels.index(None)]]), unread, "where")
        level, entry = np.array(levels, float)[which], np.arange(len(rows))
        if self.units == [""]:  # a column for each unit
            self.units = [draft.title(i) for i in values]
            unit, codes = np.repeat(np.arange(len(values)), len(rows)), grid.codes[rows][:, values].T.ravel()
            return self._quantiles(0, "", np.tile(entry, len(values)), unit, np.tile(level, len(values)), codes)
        found: _Found = []
        for i in values:
            is_nameless = len(values) == 1 and (key(draft.names[i]) in _NO_NAME or self._variables != [""])
            name = "" if is_nameless else draft.title(i)
            found += self._quantiles(i, name, entry, self._unit, level, grid.codes[rows, i])
        return found

    def _quantiles(self, position: int, of_column: str, entry: Ints, unit: Ints, level: Floats, codes: Ints) -> _Found:
        """`entry` is each quantile's position among the rows."""
        names, variable, units = self._named(of_column), self._variable[entry], len(self.units)

        def place(index: int) -> str:
            return self._grid.cell_at(self._rows[entry[index]], self.units[unit[index]], names[variable[index]])

        values = self._numbers(codes, place, lambda text: "" if text in self._marks else without_flag(text))
        cell, limits = variable * units + unit, self._limits(names, variable)
        cells = quantile_column(cell, level, values, limits, units * len(names), place, self._findings)
        check_percent(self._grid, codes, names[0], self._findings)
        return [(position, name, cells[k * units : (k + 1) * units]) for k, name in enumerate(names)]

    def _pairs(self) -> list[headers.Pair]:
        """Bounds pair up by their names, and failing that in order. A column of values is its own pair."""
        draft = self._draft
        lowers, uppers = draft.columns.having("lower"), draft.columns.having("upper")
        if len(lowers) != len(uppers):
            found = f"{len(lowers)} columns of lower bounds and {len(uppers)} of upper"
            raise DataError(f"{self._grid.name} has {found}. Each needs its partner.")
        names = [draft.meant(name) if i in lowers + uppers else "" for i, name in enumerate(draft.names)]
        pairs = [] if self._has_bare_bounds else headers.pairs(names)
        pairs = [pair for pair in pairs if pair.lower in lowers and pair.upper in uppers]
        taken = {column for pair in pairs for column in pair[1:]}
        others = zip((i for i in lowers if i not in taken), (i for i in uppers if i not in taken), strict=True)
        pairs += [headers.Pair("" if key(names[i]) in headers.LOWER else names[i], i, upper) for i, upper in others]
        if self._is_long and len(pairs) == 1 and (key(pairs[0].name) in _NO_NAME or self._variables != [""]):
            pairs = [pairs[0]._replace(name="")]
        pairs += [headers.Pair(draft.title(i), i, i) for i in draft.columns.having("value")]
        return sorted(pairs, key=lambda pair: pair.lower)

    def _entries(self, pair: headers.Pair, name: str) -> Ints:
        """Four rows, with an entry for each bin: its position among the rows, and the codes of its three numbers."""
        codes, positions = self._grid.codes[self._rows], np.arange(len(self._rows))
        counts, weights = self._draft.columns.having("count"), self._weights
        if pair.lower != pair.upper:
            return np.array([positions, codes[:, pair.lower], codes[:, pair.upper], weights])
        entries = []
        for position, code in enumerate(codes[:, pair.lower].tolist()):
            cell = self._draft.meant(self._texts[code])
            is_a_gap = is_withheld(cell) or is_missing(cell) or cell in self._marks
            if is_a_gap or (is_number(cell) and cell[0] != "("):
                entries.append([position, *[0 if is_a_gap else code] * 2, weights[position]])
                continue
            try:
                bins = [[position, *map(self._code, texts)] for texts in split_notation(cell)]
            except DataError as error:
                place = self._grid.cell_at(self._rows[position], self.units[self._unit[position]], name)
                raise DataError(f"{place}: {error}") from None
            entries += [[*bins[0][:3], weights[position]]] if counts and len(bins) == 1 else bins
        return np.array(entries).T

    def _code(self, text: str) -> int:
        self._texts.append(text)
        return len(self._texts) - 1

    def from_bins(self) -> _Found:
        draft, grid, pairs, units = self._draft, self._grid, self._pairs(), len(self.units)
        if not pairs:
            return []
        counts = draft.columns.having("count")
        if self._is_long and not counts and count_distinct(self._unit, self._variable) < len(self._rows):
            fault = f"{grid.name} has several bins in a cell, but no weights."
            raise refusal(fault + " Name that column weight, count or percent, or choose it with", option("columns"))
        names = [name for pair in pairs for name in self._named(pair.name)]
        check_cells(grid.name, units * len(names))
        parts = [self._entries(pair, self._named(pair.name)[0]) for pair in pairs]
        of_pair = np.repeat(np.arange(len(pairs)), [part.shape[1] for part in parts])
        entries = np.concatenate(parts, axis=1)
        in_file_order = np.argsort(entries[0], kind="stable")
        entry, codes = entries[0, in_file_order], entries[1:, in_file_order]
        variable = of_pair[in_file_order] * len(self._variables) + self._variable[entry]
        cell = variable * units + self._unit[entry]

        def place(index: int) -> str:
            index %= len(entry)
            return grid.cell_at(self._rows[entry[index]], self.units[self._unit[entry[index]]], names[variable[index]])

        lower, upper, weight = self._bins(codes, cell, self._limits(names, variable), place)
        present = ~np.isnan(lower)
        order = np.flatnonzero(present)[np.lexsort((upper[present], lower[present], cell[present]))]
        has_sign = np.array(["%" in text for text in self._texts])[codes[2]]
        weight = on_one_scale(weight, has_sign, cell)
        sizes = np.bincount(cell[order], minlength=units * len(names))
        cells = Column(*tidy_bins(sizes, lower[order], upper[order], weight[order], lambda i: place(order[i]), order))
        percent = has_sign.any() or any(key(draft.names[i]) in headers.PERCENT or "%" in draft.names[i] for i in counts)
        check_weights(weight[order], cell[order], bool(percent), lambda i: place(order[i]), self._findings)
        for pair, part in zip(pairs, parts, strict=True):
            check_percent(grid, part[1:3].T.ravel(), self._named(pair.name)[0], self._findings)
        firsts = np.repeat([pair.lower for pair in pairs], len(self._variables))
        return [(int(firsts[k]), name, cells[k * units : (k + 1) * units]) for k, name in enumerate(names)]

    def _bins(self, codes: Ints, cell: Ints, limits: Floats, place: Place) -> tuple[Floats, Floats, Floats]:
        """Bounds and weights. A bin with neither bound is a missing cell, and one with only one is open-ended."""
        is_infinite = [not text[-1:].isdigit() and bool(_INFINITE.fullmatch(text)) for text in self._texts]
        infinite = np.array(is_infinite)[codes]
        infinite[2] = False
        lower, upper, weight = self._numbers(np.where(infinite, 0, codes), place)
        lower, upper = np.clip([lower, upper], -1e300, 1e300)  # 1e999 is too large, and not open
        gaps = np.isnan([lower, upper, weight])
        blank = gaps[0] & gaps[1] & ~infinite.any(0)
        is_open = np.array([_is_end(lower, upper, cell), _is_end(-upper, -lower, cell)]) & ~gaps[2]
        is_open &= infinite[:2] | (np.bincount(cell)[cell] > 1)
        partial = ~blank & (gaps[2] | (gaps[:2] & ~is_open).any(0))
        stray = blank & np.isin(cell, cell[~blank])
        for index in [] if self._findings.obstacles else np.flatnonzero(partial | stray)[:1]:  # or it is no number
            lacking = ("lower bound", "upper bound", "weight")[gaps[:, index].argmax()]
            advice = "Give it, or leave the whole cell empty." if partial[index] else "Fill the bin in, or remove it."
            self._findings.refuse(DataError(f"{place(index)}: the {lacking} is missing. {advice}"))

        def why(bins: list[int]) -> str:
            index = bins[0]
            end = int(is_open[:, index].argmax())
            text, name = self._texts[codes[end, index]], ("lower", "upper")[end]
            cause = f"{text!r} is not a number" if infinite[end, index] else f"the {name} bound is missing"
            return f"{place(index)}: {cause}, so the bin is open-ended, and"

        ends = np.where(is_open, np.c_[[-np.inf, np.inf]], [lower, upper])
        ends = closed(ends, limits, self._findings, why, lambda i, at: f"{place(i)}: the bound {at} lies outside it")
        return np.where(partial, np.nan, ends[0]), ends[1], weight


def _unread_levels(place: str, labels: list[str], chooser: str) -> DataError:
    mend = option(chooser) + ", or say what each means, as with " + giving_meaning(labels[0], "p25")
    return refusal(f"{place}: cannot tell which quantiles {listing(labels)} are. Leave them out with", mend)


def _is_end(outer: Floats, inner: Floats, cell: Ints) -> Bools:
    """The bins that lack their `outer` bound, and lie below all the others of their cell."""
    lowest = np.full(cell.max() + 1, np.inf)
    np.fmin.at(lowest, cell, inner)
    return np.isnan(outer) & (inner == lowest[cell])
