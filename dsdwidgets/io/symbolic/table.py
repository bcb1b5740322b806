"""The table that a plan of the form "table" describes. It is built from the roles alone."""

import re
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from ...errors import DataError, OpenBandError
from ...histograms.arrays import Bools, Floats, Ints, tidy_bins
from ...histograms.column import Column
from ...histograms.table import Table
from ...text import listing
from .. import headers
from ..bins import Bounds, asking_for_bounds, closed, finished, on_one_scale, weight_warnings
from ..body import check_named, check_once_each, counted_off, filled_down, named_by, respelt
from ..files import MAX_COLUMNS, check_cells
from ..grid.cells import is_missing, is_number, is_withheld, key, twin_warnings, twins, without_flag
from ..grid.grid import FRAME_NAME, count_distinct, numbered
from ..grid.numerals import numbers_at
from ..notation import split_notation
from ..plan import UNUSED, Plan
from ..values import missing_code_warnings, percent_warnings
from .quantiles import column_levels, levels_of, quantile_column, unread_levels

_INFINITE = re.compile(r"[-+−]?(?:inf|infinity|∞)|\+", re.IGNORECASE)
_NO_NAME = ("", "value", "values", "quantile", "q", "estimate", "bin", "class", "band", "range", "interval")


def build_table(plan: Plan, bounds: Bounds) -> Table:
    """Units keep the order in which they first appear, and variables that of their columns."""
    grid = plan.grid
    unused = [
        plan.title(i)
        for i in plan.columns.having("ignored")
        if plan.columns[i].why == UNUSED and (plan.names[i] or (i and grid.codes[plan.data, i].any()))
    ]
    if unused:
        grid.warnings.append(f"Did not use the {'columns' if len(unused) > 1 else 'column'} {listing(unused)}.")
    builder = _Builder(plan, bounds)
    found = builder.from_levels() if plan.columns.having("level") else builder.from_quantiles() + builder.from_bins()
    columns = {name: column for _, name, column in sorted(found, key=lambda each: each[0])}
    if not columns or len(columns) < len(found):
        names = listing([name for _, name, _ in found])
        raise DataError(f"{grid.name}: each variable needs a name of its own, but they are [{names}].")
    for name, column in columns.items():
        grid.warnings += missing_code_warnings(np.r_[column.lower, column.upper[column.upper != column.lower]], name)
    return finished(plan, columns, builder.units)


_Found = list[tuple[int, str, Column]]  # a variable's first column, its name, and its histograms


class _Builder:
    def __init__(self, plan: Plan, bounds: Bounds) -> None:
        self._plan, self._grid, self._bounds, self._rows = plan, plan.grid, bounds, plan.data
        self._texts = list(plan.grid.texts)  # and then the numbers inside cells of notation
        names = [plan.meant(name) for name in plan.names]
        self._has_bare_bounds = any(key(names[i]) in headers.LOWER for i in plan.columns.having("lower"))
        self._is_long = self._has_bare_bounds or bool(plan.columns.having("count", "level"))
        self.units, self._unit = self._names("unit")
        self._variables, self._variable = self._names("variable")
        self._weights = self._spread_over_counts()
        if len(self._variables) > MAX_COLUMNS:
            raise DataError(
                f"{plan.grid.name} has {len(self._variables):,} variables, over the limit of {MAX_COLUMNS:,}."
            )
        check_cells(plan.grid.name, len(self.units) * len(self._variables))
        if self._is_long:
            self._merge_twins()
        else:
            check_once_each(plan.grid, self.units, self._unit, self._variable, self._rows)
            plan.grid.warnings += twin_warnings(twins(self.units), merged=False)

    def _names(self, role: str) -> tuple[list[str], Ints]:
        plan, grid, rows = self._plan, self._grid, self._rows
        columns = plan.columns.having(role)
        if not columns:
            numbers_the_rows = role == "unit" and not plan.columns.having("level", "count")
            return counted_off(grid, len(rows)) if numbers_the_rows else ([""], np.zeros(len(rows), np.intp))
        parts = [grid.codes[rows, i] for i in columns]
        if self._is_long and grid.name != FRAME_NAME and all(part[0] for part in parts) and not np.all(parts):
            grid.warnings.append(f"Where the {role} was left blank, the one above it was used.")  # merged cells
            parts = [filled_down(plan, i)[rows] for i in columns]
        names, which = named_by(grid, parts, len(rows))
        check_named(grid, names, which, rows, role)
        return names, which

    def _spread_over_counts(self) -> Ints:
        """The codes of the rows' weights. Each row comes once for each column of counts, a unit or else a variable."""
        plan, rows, columns = self._plan, self._rows, self._plan.columns.having("count")
        if not columns:
            return np.full(len(rows), self._code("1"))
        names, which = [plan.title(i) for i in columns], np.repeat(np.arange(len(columns)), len(rows))
        self._rows, self._unit, self._variable = (
            np.tile(each, len(columns)) for each in (rows, self._unit, self._variable)
        )
        if self.units == [""]:
            self.units, self._unit = names, which
        elif len(columns) > 1:
            self._variable = self._variable + which * len(self._variables)
            self._variables = [f"{each} {name}".strip() for name in names for each in self._variables]
        return plan.grid.codes[rows][:, columns].T.ravel()

    def _merge_twins(self) -> None:
        """Income and INCOME are one variable, unless the table is whole with both, as a written one always is."""
        unit_twins, variable_twins = (
            twins(names) and twins(names[i] for i in which.tolist())
            for names, which in ((self.units, self._unit), (self._variables, self._variable))
        )
        whole = count_distinct(self._unit, self._variable) == len(self.units) * len(self._variables)
        self._grid.warnings += twin_warnings(unit_twins | variable_twins, merged=not whole)
        if not whole:
            self.units, self._unit = respelt(self.units, self._unit, unit_twins)
            self._variables, self._variable = respelt(self._variables, self._variable, variable_twins)

    def _named(self, of_column: str) -> list[str]:
        """The variables that one column, or set of columns, holds: one for each name in the column of variables."""
        return [" ".join(filter(None, (each, of_column))) or "x" for each in self._variables]

    def _numbers(self, codes: Ints, place: Callable[[int], str], clean: Callable[[str], str] | None = None) -> Floats:
        def text_of(code: int) -> str:
            text = self._plan.meant(self._texts[code])
            return clean(text) if clean else text

        return numbers_at(codes, text_of, self._grid, place)

    def from_quantiles(self) -> _Found:
        plan, rows = self._plan, self._rows
        columns = plan.columns.having("quantile")
        levels = levels_of([plan.meant(plan.names[i]) for i in columns])
        if unread := [plan.title(i) for position, i in enumerate(columns) if position not in levels]:
            raise unread_levels(self._grid.name, unread)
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
        plan, grid, rows = self._plan, self._grid, self._rows
        column, values = plan.columns.having("level")[0], plan.columns.having("value")
        which, first = numbered(grid.codes[rows, column])
        texts = grid.texts_of(grid.codes[rows[first], column])
        levels = column_levels(plan.meant(plan.names[column]), [plan.meant(text) for text in texts])
        if None in levels:
            unread = [text for text, level in zip(texts, levels, strict=True) if level is None]
            raise unread_levels(grid.at_row(rows[first[levels.index(None)]]), unread)
        level, entry = np.array(levels, float)[which], np.arange(len(rows))
        if self.units == [""]:  # a column for each unit
            self.units = [plan.title(i) for i in values]
            unit, codes = np.repeat(np.arange(len(values)), len(rows)), grid.codes[rows][:, values].T.ravel()
            return self._quantiles(0, "", np.tile(entry, len(values)), unit, np.tile(level, len(values)), codes)
        found: _Found = []
        for i in values:
            is_nameless = len(values) == 1 and (key(plan.names[i]) in _NO_NAME or self._variables != [""])
            found += self._quantiles(
                i, "" if is_nameless else plan.title(i), entry, self._unit, level, grid.codes[rows, i]
            )
        return found

    def _quantiles(self, position: int, of_column: str, entry: Ints, unit: Ints, level: Floats, codes: Ints) -> _Found:
        """`entry` is each quantile's position among the rows."""
        names, variable, units = self._named(of_column), self._variable[entry], len(self.units)

        def place(index: int) -> str:
            return self._grid.cell_at(self._rows[entry[index]], self.units[unit[index]], names[variable[index]])

        cell, values = variable * units + unit, self._numbers(codes, place, without_flag)
        cells, warnings = quantile_column(cell, level, values, units * len(names), self._bounds, place)
        self._grid.warnings += warnings + percent_warnings(self._grid, codes, names[0])
        return [(position, name, cells[k * units : (k + 1) * units]) for k, name in enumerate(names)]

    def _pairs(self) -> list[headers.Pair]:
        """Bounds pair up by their names, and failing that in order. A column of values is its own pair."""
        plan = self._plan
        lowers, uppers = plan.columns.having("lower"), plan.columns.having("upper")
        if len(lowers) != len(uppers):
            raise DataError(
                f"{self._grid.name} has {len(lowers)} columns of lower bounds and {len(uppers)} of upper. "
                "Each needs its partner."
            )
        names = [plan.meant(name) if i in lowers + uppers else "" for i, name in enumerate(plan.names)]
        pairs = (
            []
            if self._has_bare_bounds
            else [p for p in headers.pairs(names) if p.lower in lowers and p.upper in uppers]
        )
        taken = {column for pair in pairs for column in pair[1:]}
        others = zip((i for i in lowers if i not in taken), (i for i in uppers if i not in taken), strict=True)
        pairs += [
            headers.Pair("" if key(names[lower]) in headers.LOWER else names[lower], lower, upper)
            for lower, upper in others
        ]
        if self._is_long and len(pairs) == 1 and (key(pairs[0].name) in _NO_NAME or self._variables != [""]):
            pairs = [pairs[0]._replace(name="")]
        return sorted(
            pairs + [headers.Pair(plan.title(i), i, i) for i in plan.columns.having("value")],
            key=lambda pair: pair.lower,
        )

    def _entries(self, pair: headers.Pair, name: str) -> Ints:
        """Four rows, with an entry for each bin: its position among the rows, and the codes of its three numbers."""
        codes, positions = self._grid.codes[self._rows], np.arange(len(self._rows))
        counts, weights = self._plan.columns.having("count"), self._weights
        if pair.lower != pair.upper:
            return np.array([positions, codes[:, pair.lower], codes[:, pair.upper], weights])
        entries = []
        for position, code in enumerate(codes[:, pair.lower].tolist()):
            cell = self._plan.meant(self._texts[code])
            if is_withheld(cell):
                entries.append([position, 0, 0, weights[position]])
                continue
            if is_missing(cell) or (is_number(cell) and cell[0] != "("):
                entries.append([position, code, code, weights[position]])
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
        plan, grid, pairs, units = self._plan, self._grid, self._pairs(), len(self.units)
        if not pairs:
            return []
        counts = plan.columns.having("count")
        if self._is_long and not counts and count_distinct(self._unit, self._variable) < len(self._rows):
            raise DataError(
                f"{grid.name} has several bins in a cell, but no weights. Name that column weight, count or percent."
            )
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

        lower, upper, weight = self._bins(codes, cell, place)
        present = ~np.isnan(lower)
        order = np.flatnonzero(present)[np.lexsort((upper[present], lower[present], cell[present]))]
        has_sign = np.array(["%" in text for text in self._texts])[codes[2]]
        weight = on_one_scale(weight, has_sign, cell)
        sizes = np.bincount(cell[order], minlength=units * len(names))
        cells = Column(*tidy_bins(sizes, lower[order], upper[order], weight[order], lambda i: place(order[i]), order))
        percent = has_sign.any() or any(key(plan.names[i]) in headers.PERCENT or "%" in plan.names[i] for i in counts)
        grid.warnings += weight_warnings(weight[order], cell[order], bool(percent), lambda i: place(order[i]))
        for pair, part in zip(pairs, parts, strict=True):
            grid.warnings += percent_warnings(grid, part[1:3].T.ravel(), self._named(pair.name)[0])
        firsts = np.repeat([pair.lower for pair in pairs], len(self._variables))
        return [(int(firsts[k]), name, cells[k * units : (k + 1) * units]) for k, name in enumerate(names)]

    def _bins(self, codes: Ints, cell: Ints, place: Callable[[int], str]) -> tuple[Floats, Floats, Floats]:
        """Bounds and weights. A bin with neither bound is a missing cell, and one with only one is open-ended."""
        infinite = np.array(
            [len(text) < 10 and not text[-1:].isdigit() and bool(_INFINITE.fullmatch(text)) for text in self._texts]
        )[codes]
        infinite[2] = False
        lower, upper, weight = self._numbers(np.where(infinite, 0, codes), place)
        gaps = np.isnan([lower, upper, weight])
        blank = gaps[0] & gaps[1] & ~infinite.any(0)
        is_open = np.array([_is_end(lower, upper, cell), _is_end(-upper, -lower, cell)]) & ~gaps[2]
        is_open &= infinite[:2] | (np.bincount(cell)[cell] > 1)
        partial = ~blank & (gaps[2] | (gaps[:2] & ~is_open).any(0))
        if partial.any():
            index = int(partial.argmax())
            lacking = ("lower bound", "upper bound", "weight")[gaps[:, index].argmax()]
            raise DataError(f"{place(index)}: the {lacking} is missing. Give it, or leave the whole cell empty.")
        if (stray := blank & np.isin(cell, cell[~blank])).any():
            raise DataError(
                f"{place(int(stray.argmax()))}: this bin has no bounds, unlike its cell's others. "
                "Fill it in or remove it."
            )
        for end, (name, bound) in enumerate(zip(("lower", "upper"), self._bounds, strict=True)):
            if bound is None and is_open[end].any():
                index = int(is_open[end].argmax())
                text = self._texts[codes[end, index]]
                why = f"{text!r} is not a number" if infinite[end, index] else f"the {name} bound is missing"
                raise OpenBandError(
                    f"{place(index)}: {why}, so the bin is open-ended, and " + asking_for_bounds(*is_open.any(1))
                )
        lower, upper = np.where(is_open[0], -np.inf, lower), np.where(is_open[1], np.inf, upper)
        if is_open.any():
            lower, upper = closed(lower, upper, self._bounds, lambda i: f"at {place(i)}")
        return lower, upper, weight


def _is_end(outer: Floats, inner: Floats, cell: Ints) -> Bools:
    """The bins that lack their `outer` bound, and lie below all the others of their cell."""
    lowest = np.full(cell.max() + 1, np.inf)
    np.fmin.at(lowest, cell, inner)
    return np.isnan(outer) & (inner == lowest[cell])
