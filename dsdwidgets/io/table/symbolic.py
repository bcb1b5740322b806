"""The table of histograms, intervals or quantiles that a draft of the form "table" describes."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from ...advice import correctable, option, options
from ...errors import TO_FILL_IN, DataError, refusal
from ...histograms.arrays import Bools, Floats, Ints, tidy_bins
from ...histograms.column import Column
from ...histograms.table import Table
from ...options import Bounds
from ...text import listing
from ..files import MAX_COLUMNS, check_cells
from ..findings import Findings, Warn
from ..grid.cells import explained_marks, is_missing, is_number, is_withheld, key, without_flag
from ..grid.grid import FRAME_NAME, count_distinct, numbered
from ..grid.numerals import Place, numbers_at, on_one_scale
from ..layout.draft import UNUSED, Draft, Shape
from ..layout.naming import NamedRows, filled_down, respelt, variant_spellings, warn_of_spellings
from ..layout.wording import headers, words
from ..layout.wording.by_numbers import likely_quantiles
from ..layout.wording.label_sets import bands_among
from ..layout.wording.levels import as_percentile, column_levels, levels_of
from ..layout.wording.notation import split_notation
from .bins import check_codes, check_percent, check_weights, closed, finished, gaps_closed, note_open_bands
from .leftovers import check_quantile_names
from .not_counts import check_hints_of_densities, density_columns, weights_from_densities
from .quantiles import quantile_column

_INFINITE = re.compile(r"[-+−]?(?:inf|infinity|∞)|\+", re.IGNORECASE)
_NO_NAME = ("", "value", "values", "quantile", "q", "estimate", "bin", "class", "band", "range", "interval")
_Found = list[tuple[list[int], str, Column]]  # a variable's columns, its name, and its histograms


def build_symbolic(draft: Draft, bounds: Bounds, findings: Findings) -> Table:
    """Units keep the order in which they first appear, and variables that of their columns."""
    has_cells = np.any(draft.grid.codes[draft.data], axis=0)
    spare = [i for i in draft.columns.having(UNUSED) if draft.names[i] not in draft.options.where]
    if unused := [draft.title(i) for i in spare if draft.names[i] or (i and has_cells[i])]:
        are_bands = sum(not band.is_single for band in bands_among(draft, unused).values()) > 1
        mend = " If they are bands, use " + options(form="bands") + "." if are_bands else ""
        findings.add(Warn.UNUSED, noun="columns" if unused[1:] else "column", names=unused, mend=mend)
    if draft.shape is Shape.WIDE:
        check_quantile_names(draft, findings)
    builder = _Builder(draft, bounds, findings)
    found = builder.from_levels() if draft.columns.having("level") else builder.from_quantiles() + builder.from_bins()
    columns = {name: column for _, name, column in sorted(found, key=lambda each: each[0][0])}
    if not columns or len(columns) < len(found):
        names = listing([name for _, name, _ in found]) or "none"
        raise refusal(f"{draft.grid.name} needs variables with different names: {names}. Use", option("columns"))
    for own, name, column in found:
        values = np.r_[column.lower, column.upper[column.upper != column.lower]]
        columns_with = partial(_columns_with, draft, found, own, name)
        check_codes(values[~np.isin(values, bounds.of(name))], name, findings, columns_with)
    return finished(draft, columns, builder.units, findings)


def _columns_with(draft: Draft, found: _Found, columns: list[int], name: str, number: str) -> list[str]:
    """Those of a variable's columns that have the number in a cell. None, if it shares that with another variable."""
    others = (column for own, other, column in found if own == columns and other != name)
    if any(float(number) in np.r_[other.lower, other.upper] for other in others):
        return []
    texts = draft.grid.spelt({number: ""})
    return [draft.meanings_key(i) for i in columns if draft.grid.where(draft.cells(i), texts.__contains__).any()]


class _Builder(NamedRows):
    def __init__(self, draft: Draft, bounds: Bounds, findings: Findings) -> None:
        super().__init__(draft, findings)
        self._bounds, self._marks, having = bounds, explained_marks(draft.remarks()), draft.columns.having
        self._texts = list(draft.grid.texts)  # and then the numbers inside cells of notation
        self._has_bare_bounds = any(key(draft.meant(draft.names[i])) in headers.LOWER for i in having("lower"))
        self._is_long = self._has_bare_bounds or bool(having("count", "level"))
        self._name(draft.data, self._parts("unit"), self._parts("variable"))
        if having("unit"):
            self._check_named(self.units, self.unit, "unit")
        elif not having("level", "count"):
            self._number_the_units()
        if having("variable"):
            self._check_named(self.variables, self.variable, "variable")
        if not self._is_long:
            self._check_one_row_each()
        # Each row's weight or, where a column of levels has a column for each unit beside it, its quantile.
        if spread := having("value" if having("level") and self.units == [""] else "count"):
            self._amounts_column = self._spread_over(spread, " ")
            self._amounts = self.grid.codes[self.rows, self._amounts_column]
        else:
            self._amounts = np.full(len(self.rows), self._code("1"))
        if len(self.variables) > MAX_COLUMNS:
            raise DataError(f"{draft.grid.name} has more than the limit of {MAX_COLUMNS:,} variables.")
        check_cells(draft.grid.name, len(self.units) * len(self.variables))
        self._merge_spellings()

    def _parts(self, role: str) -> list[Ints]:
        draft, columns = self.draft, self.draft.columns.having(role)
        parts, filled = list(map(draft.cells, columns)), [filled_down(draft, i)[draft.data] for i in columns]
        merged = [draft.title(i) for i, own, whole in zip(columns, parts, filled, strict=True) if (own != whole).any()]
        if self._is_long and self.grid.name != FRAME_NAME and merged and np.all(filled[0]):
            self.findings.add(Warn.FILLED_DOWN, role=role, names=merged)
            return filled
        return parts

    def _merge_spellings(self) -> None:
        """Income and INCOME are one variable, unless the table is whole with both, as a written one always is."""
        of_units = variant_spellings(self.units, self.unit)
        of_variables = variant_spellings(self.variables, self.variable)
        is_whole = count_distinct(self.unit, self.variable) == len(self.units) * len(self.variables)
        warn_of_spellings(of_units | of_variables, self._is_long and not is_whole, self.findings)
        if self._is_long and not is_whole:
            self.units, self.unit = respelt(self.units, self.unit, of_units)
            self.variables, self.variable = respelt(self.variables, self.variable, of_variables)

    def _place(self, entry: int, variable: str) -> str:
        return self.grid.cell_at(self.rows[entry], self.units[self.unit[entry]], variable)

    def _named(self, of_column: str) -> list[str]:
        """The variables that one column, or set of columns, holds: one for each name in the column of variables."""
        return [" ".join(filter(None, (each, of_column))) or "x" for each in self.variables]

    def _numbers(self, codes: Ints, place: Place, clean: Callable[[str], str] = lambda text: text) -> Floats:
        return numbers_at(codes, lambda code: clean(self._texts[code]), self.grid, place, self.findings)

    def _limits(self, names: list[str], variable: Ints) -> Floats:
        return np.array([self._bounds.of(name) for name in names])[variable].T

    def from_quantiles(self) -> _Found:
        draft, columns = self.draft, self.draft.columns.having("quantile")
        sets = levels_of([name if i in columns else "" for i, name in enumerate(draft.names)], draft.meanings)
        if unread := [draft.title(i) for i in columns if not any(i in levels for levels in sets.values())]:
            raise _unread_levels(self.grid.name, unread, "columns")
        found: _Found = []
        for name, levels in sets.items():
            entry = np.repeat(np.arange(len(self.rows)), len(levels))
            level = np.tile(list(levels.values()), len(self.rows))
            self._reversed = {draft.names[i]: as_percentile(name, 1 - each) for i, each in levels.items()}
            found += self._quantiles([*levels], name, entry, level, self.grid.codes[self.rows][:, [*levels]].ravel())
        return found

    def from_levels(self) -> _Found:
        draft, grid, rows = self.draft, self.grid, self.rows
        column, values = draft.columns.having("level")[0], draft.columns.having("value")
        which, first = numbered(grid.codes[rows, column])
        texts = grid.texts_of(grid.codes[rows[first], column])
        levels = column_levels(draft.meant(draft.names[column]), texts, draft.meanings)
        if unread := [text for text, level in zip(texts, levels, strict=True) if level is None]:
            raise _unread_levels(grid.at_row(rows[first[levels.index(None)]]), unread, "where")
        level, entry = np.array(levels, float)[which], np.arange(len(rows))
        self._reversed = {text: as_percentile("", 1 - level[i]) for text, i in zip(texts, first, strict=True)}
        if values and not draft.columns.having("unit"):
            return self._quantiles(values, "", entry, level, self._amounts)
        found: _Found = []
        for i in values:
            is_nameless = len(values) == 1 and (key(draft.names[i]) in _NO_NAME or self.variables != [""])
            found += self._quantiles([i], "" if is_nameless else draft.title(i), entry, level, grid.codes[rows, i])
        return found

    def _quantiles(self, columns: list[int], of_column: str, entry: Ints, level: Floats, codes: Ints) -> _Found:
        """`entry` is each quantile's position among the rows."""
        names, variable, units = self._named(of_column), self.variable[entry], len(self.units)

        def place(index: int) -> str:
            return self._place(entry[index], names[variable[index]])

        values = self._numbers(codes, place, lambda text: "" if text in self._marks else without_flag(text))
        cell, limits = variable * units + self.unit[entry], self._limits(names, variable)
        cells = quantile_column(cell, level, values, limits, names, units, place, self._reversed, self.findings)
        check_percent(self.grid, codes, names[0], self.findings)
        return [(columns, name, cells[k * units : (k + 1) * units]) for k, name in enumerate(names)]

    def _pairs(self) -> list[headers.Pair]:
        """Bounds pair up by their names, and failing that in order. A column of values is its own pair."""
        draft = self.draft
        lowers, uppers = draft.columns.having("lower"), draft.columns.having("upper")
        if len(lowers) != len(uppers):
            found = f"{len(lowers)} columns of lower bounds and {len(uppers)} of upper"
            raise DataError(f"{self.grid.name} has {found}. Each needs its partner.")
        names = [draft.meant(name) if i in lowers + uppers else "" for i, name in enumerate(draft.names)]
        pairs = [] if self._has_bare_bounds else headers.pairs(names)
        pairs = [pair for pair in pairs if pair.lower in lowers and pair.upper in uppers]
        taken = {column for pair in pairs for column in pair[1:]}
        others = zip((i for i in lowers if i not in taken), (i for i in uppers if i not in taken), strict=True)
        pairs += [headers.Pair("" if key(names[i]) in headers.LOWER else names[i], i, upper) for i, upper in others]
        if self._is_long and len(pairs) == 1 and (key(pairs[0].name) in _NO_NAME or self.variables != [""]):
            pairs = [pairs[0]._replace(name="")]
        pairs += [headers.Pair(draft.title(i), i, i) for i in draft.columns.having("value")]
        return sorted(pairs, key=lambda pair: pair.lower)

    def _entries(self, pair: headers.Pair, name: str) -> Ints:
        """Four rows, with an entry for each bin: its position among the rows, and the codes of its three numbers."""
        codes, positions = self.grid.codes[self.rows], np.arange(len(self.rows))
        counts, weights = self.draft.columns.having("count"), self._amounts
        if pair.lower != pair.upper:
            return np.array([positions, codes[:, pair.lower], codes[:, pair.upper], weights])
        entries = []
        for position, code in enumerate(codes[:, pair.lower].tolist()):
            cell = self._texts[code]
            is_a_gap = is_withheld(cell) or is_missing(cell) or cell in self._marks
            if is_a_gap or (is_number(cell) and cell[0] != "("):
                entries.append([position, *[0 if is_a_gap else code] * 2, weights[position]])
                continue
            try:
                bins = [[position, *map(self._code, map(self.draft.meant, texts))] for texts in split_notation(cell)]
            except DataError as error:
                self.findings.refuse(DataError(f"{self._place(position, name)}: {error}"))
                bins = [[position, 0, 0, 0]]
            entries += [[*bins[0][:3], weights[position]]] if counts and len(bins) == 1 else bins
        return np.array(entries).T

    def _code(self, text: str) -> int:
        self._texts.append(text)
        return len(self._texts) - 1

    def from_bins(self) -> _Found:
        draft, grid, pairs, units = self.draft, self.grid, self._pairs(), len(self.units)
        if not pairs:
            return []
        counts = draft.columns.having("count")
        if self._is_long and not counts and count_distinct(self.unit, self.variable) < len(self.rows):
            fault = f"{grid.name} has several bins in a cell, but no weights."
            for column in (i for i in draft.columns.having(UNUSED) if grid.countlike[self.rows, i].all()):
                name = draft.title(column)
                if words.is_density(name):
                    raise correctable(fault, f"To work them out from the densities in {name!r}", columns=[name])
                raise correctable(fault, f"If {name!r} holds them", roles={draft.column_keys()[column]: "count"})
            raise refusal(fault + " Name that column weight, count or percent, or choose it with", option("columns"))
        names = [name for pair in pairs for name in self._named(pair.name)]
        check_cells(grid.name, units * len(names))
        parts = [self._entries(pair, self._named(pair.name)[0]) for pair in pairs]
        of_pair = np.repeat(np.arange(len(pairs)), [part.shape[1] for part in parts])
        entries = np.concatenate(parts, axis=1)
        in_file_order = np.argsort(entries[0], kind="stable")
        entry, codes = entries[0, in_file_order], entries[1:, in_file_order]
        variable = of_pair[in_file_order] * len(self.variables) + self.variable[entry]
        cell = variable * units + self.unit[entry]

        def place(index: int) -> str:
            return self._place(entry[index % len(entry)], names[variable[index % len(entry)]])

        lower, upper, weight, is_open = self._bins(codes, cell, self._limits(names, variable), place)
        present = ~np.isnan(lower)
        order = np.flatnonzero(present)[np.lexsort((upper[present], lower[present], cell[present]))]
        has_sign = np.array(["%" in text for text in self._texts])[codes[2]]
        weight = on_one_scale(weight, has_sign, cell)
        if counts and len(pairs) == 1 and pairs[0].lower != pairs[0].upper:
            for own in np.split(order, np.flatnonzero(np.diff(variable[order])) + 1) if len(order) else []:
                bins = lower[own], upper[own], weight[own]
                upper[own], weight[own] = self._as_meant(*bins, cell[own], entry[own], names[variable[own[0]]])
            check_hints_of_densities(draft, weight[order], (upper - lower)[order], cell[order], self.findings)
            if running := [draft.names[i] for i in counts if words.mentions(draft.names[i], "cumulative")]:
                self.findings.add(Warn.RUNNING_WEIGHTS, names=running)
        sizes = np.bincount(cell[order], minlength=units * len(names))
        cells = Column(*tidy_bins(sizes, lower[order], upper[order], weight[order], lambda i: place(order[i]), order))
        ends = np.array([lower[order], upper[order]])
        note_open_bands(names, units, cell[order], ends, weight[order], is_open[:, order], self.findings)
        percent = has_sign.any() or any(key(draft.names[i]) in headers.PERCENT or "%" in draft.names[i] for i in counts)
        if not density_columns(draft):
            check_weights(weight[order], cell[order], bool(percent), lambda i: place(order[i]), self.findings)
        for pair, part in zip(pairs, parts, strict=True):
            check_percent(grid, part[1:3].T.ravel(), self._named(pair.name)[0], self.findings)
        columns = [[pair.lower, pair.upper] for pair in pairs for _ in self.variables]
        return [(columns[k], name, cells[k * units : (k + 1) * units]) for k, name in enumerate(names)]

    def _as_meant(
        self, lower: Floats, upper: Floats, weight: Floats, cell: Ints, entry: Ints, name: str
    ) -> tuple[Floats, Floats]:
        """One variable's upper bounds and weights, once rounded bounds meet and densities have become weights."""
        upper = gaps_closed(lower, upper, cell, self._bounds.of(name)[1], name, self.findings)
        is_named = np.isin(self._amounts_column[entry], density_columns(self.draft))
        return upper, weights_from_densities(weight, upper - lower, cell, is_named, name, self.findings)

    def _bins(self, codes: Ints, cell: Ints, limits: Floats, place: Place) -> tuple[Floats, Floats, Floats, Bools]:
        """Bounds, weights and which ends were open. A bin with neither bound is a missing cell."""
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
        for index in [] if self.findings.obstacles else np.flatnonzero(partial | stray)[:1]:  # or it is no number
            lacking = ("lower bound", "upper bound", "weight")[gaps[:, index].argmax()]
            advice = "Give it, or leave the whole cell empty." if partial[index] else "Fill the bin in, or remove it."
            self.findings.refuse(DataError(f"{place(index)}: the {lacking} is missing. {advice}"))

        def why(bins: list[int]) -> str:
            index = bins[0]
            end = int(is_open[:, index].argmax())
            text, name = self._texts[codes[end, index]], ("lower", "upper")[end]
            cause = f"{text!r} is not a number" if infinite[end, index] else f"the {name} bound is missing"
            return f"{place(index)}: {cause}, so the bin is open-ended, and"

        ends = np.where(is_open, np.c_[[-np.inf, np.inf]], [lower, upper])
        ends = closed(ends, limits, self.findings, why, lambda i, at: f"{place(i)}: the bound {at} lies outside it")
        return np.where(partial, np.nan, ends[0]), ends[1], weight, is_open


def _unread_levels(place: str, labels: list[str], chooser: str) -> DataError:
    fault = f"{place}: cannot tell which quantiles {listing(labels)} are. Leave them out with " + option(chooser) + "."
    if len(meanings := likely_quantiles(labels)) == len(labels):
        return correctable(fault, "If their numbers give their levels", meanings=meanings)
    return correctable(fault, "To say what each means, such as 'p25'", meanings=dict.fromkeys(labels[:20], TO_FILL_IN))


def _is_end(outer: Floats, inner: Floats, cell: Ints) -> Bools:
    """The bins that lack their `outer` bound, and lie below all the others of their cell."""
    lowest = np.full(cell.max() + 1, np.inf)
    np.fmin.at(lowest, cell, inner)
    return np.isnan(outer) & (inner == lowest[cell])
