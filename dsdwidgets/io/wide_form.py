"""One row for each unit: cells in notation, pairs of bound columns, or RSDA's $I columns."""

from dataclasses import dataclass

from ..errors import DataError
from ..histograms.table import Table
from ..text import listing
from . import headers
from .grid import Body, Grid, is_missing, key, spelling_key, twin_warnings, twins
from .notation import looks_like_notation, split_notation
from .numerals import is_number
from .records import Record, build_table

_RSDA_MARKS = ("$I", "$C", "$H", "$M", "$S")


@dataclass(frozen=True)
class _Variable:
    """Its bounds are in two columns, or, with both the same, it is in one column of notation or numbers."""

    name: str
    lower: int
    upper: int


def is_wide_header(grid: Grid, index: int) -> bool:
    row, below = grid.rows[index], grid.rows[index + 1 : index + 2]
    if any(map(looks_like_notation, row)):
        return False
    if "$I" in map(str.upper, row) or _pairs(row):
        return True
    # The first unit's cells may all be missing, so look a little further down.
    further = grid.rows[index + 1 : index + 20] if below and all(map(is_missing, below[0][1:])) else below
    return any(len(each) <= len(row) + 1 and any(map(looks_like_notation, each)) for each in further) and (
        len(row) > 1 or len(below[0]) == 1 == max(map(len, further))
    )


def read_wide(grid: Grid, header_index: int, unit_name: str | None) -> Table:
    _name_the_row_names(grid, header_index)
    first = int(len(grid.rows[header_index]) > 1)  # the first cell is a name, unless it is the only one
    body = grid.body(
        header_index,
        lambda row: any(map(_holds_value, row[first:])),
        is_sum=lambda row: not any(map(looks_like_notation, row)),
    )
    variables, taken = _rsda(body) if "$I" in map(str.upper, body.header) else _paired(body)
    free = [i for i in range(len(body.header)) if i not in taken and (body.header[i] or any(body.column(i)))]
    unit = _unit_column(body, free) if unit_name is None else body.find(unit_name)

    unused = []
    for index in (i for i in free if i != unit):
        name, cells = body.header[index], [cell for cell in body.column(index) if not is_missing(cell)]
        if headers.is_plainly_a_bound(name) and not any(map(looks_like_notation, cells)):
            raise DataError(f"{grid.name}: the column {name!r} has no partner for its other bound. Add or rename it.")
        if name and (any(map(looks_like_notation, cells)) or 2 * sum(map(is_number, cells)) >= len(cells)):
            variables.append(_Variable(name, index, index))
        elif name or index:
            unused.append(name or f"number {index + 1}")
    if unused:
        grid.warnings.append(f"Did not use the column{'s' * (len(unused) > 1)} {listing(unused)}.")
    names = [variable.name for variable in variables]
    if not names or len(set(names)) < len(names):
        raise DataError(f"{grid.name}: each variable needs a name of its own, but they are [{listing(names)}].")

    variables.sort(key=lambda variable: variable.lower)
    records: list[Record] = []
    for line, unit_of_row, row in zip(body.lines, body.unit_names(unit), body.rows, strict=True):
        for variable in variables:
            try:
                records += [(line, unit_of_row, variable.name, *texts) for texts in _bins(row, variable)]
            except DataError as error:
                raise DataError(f"{grid.cell_at(line, unit_of_row, variable.name)}: {error}") from None
    grid.warnings += twin_warnings(twins(body.unit_names(unit)), merged=False)
    return build_table(grid, records)


def _holds_value(cell: str) -> bool:
    return bool(cell) and (is_number(cell) or looks_like_notation(cell) or is_missing(cell))


def _bins(row: list[str], variable: _Variable) -> list[tuple[str, str, str | None]]:
    cell = row[variable.lower]
    if variable.lower != variable.upper or is_missing(cell) or (is_number(cell) and cell[0] != "("):
        return [(cell, row[variable.upper], None)]
    return list(split_notation(cell))


def _name_the_row_names(grid: Grid, header_index: int) -> None:
    """R writes no header over its row names, which leaves the header one cell short."""
    header, rows = grid.rows[header_index], grid.rows[header_index + 1 :]
    rows = [row for row in rows if len(row) > 1]
    if rows and header[0].upper() in _RSDA_MARKS:
        short = rows[0][0].upper() != header[0].upper() == rows[0][1].upper()
    else:
        longer = bool(rows) and all(len(row) == len(header) + 1 for row in rows)
        short = longer and not any(is_number(row[0]) or looks_like_notation(row[0]) for row in rows)
    if short:
        header.insert(0, "")


def _pairs(header: list[str]) -> list[_Variable]:
    ends: dict[str, tuple[list[int], list[int], str]] = {}
    for index, cell in enumerate(header):
        for name, end in headers.bound_readings(cell):
            name = name.strip(" _.-")
            indices = ends.setdefault(spelling_key(name), ([], [], name))[:2][end]
            if indices[-1:] != [index]:
                indices.append(index)
    pairs, taken = [], set[int]()
    for lowers, uppers, name in sorted(ends.values()):
        for lower, upper in zip(lowers, uppers, strict=False):
            if name and lower != upper and not taken & {lower, upper}:
                pairs.append(_Variable(name, lower, upper))
                taken |= {lower, upper}
    return pairs


def _paired(body: Body) -> tuple[list[_Variable], set[int]]:
    # Tmin and Tmax are two variables, not one, where their cells are histograms.
    pairs = [pair for pair in _pairs(body.header) if not any(map(looks_like_notation, body.column(pair.lower)))]
    return pairs, {index for pair in pairs for index in (pair.lower, pair.upper)}


def _rsda(body: Body) -> tuple[list[_Variable], set[int]]:
    header = body.header
    marks = [index for index, cell in enumerate(header) if cell.upper() in _RSDA_MARKS]
    variables, taken = [], set[int]()
    for first, following in zip(marks, [*marks[1:], len(header)], strict=True):
        kind = header[first].upper()
        last = first + {"$I": 2, "$C": 1}.get(kind, max(following - first - 1, 1))
        if last >= following or not header[first + 1]:
            raise DataError(
                f"{body.grid.name}: {kind} in column {first + 1} lacks its named columns. Is the header cut short?"
            )
        for line, cell in zip(body.lines, body.column(first), strict=True):
            if cell.upper() != kind:
                raise DataError(f"{body.grid.at(line)}: expected {kind} in column {first + 1}, not {cell!r}.")
        taken.update(range(first, last + 1))
        if kind in ("$I", "$C"):
            variables.append(_Variable(header[first + 1], first + 1, last))
        else:
            body.grid.warnings.append(f"Did not use {header[first + 1]!r}: RSDA's {kind} columns have no bounds.")
    return variables, taken


def _unit_column(body: Body, free: list[int]) -> int | None:
    named = [i for name in headers.UNIT for i in free if key(body.header[i]) == name]
    plain = [i for i in free if not any(map(looks_like_notation, body.column(i)))]
    words = [i for i in plain if 2 * sum(map(_holds_value, body.column(i))) < sum(map(bool, body.column(i)))]
    leading = [
        i for i in plain[:1] if i == 0 and not any(is_number(cell) and not cell.isdigit() for cell in body.column(0))
    ]
    distinct = [i for i in words + leading if len(set(body.column(i))) == len(body.rows)]
    nameless = [i for i in plain[:1] if i == 0 and not body.header[0]]
    # A column such as "group" may be only a category, and then the rows are simply numbered.
    named = [
        i for i in named if key(body.header[i]) not in ("group", "label") or len(set(body.column(i))) == len(body.rows)
    ]
    unit = next(iter(named + nameless + distinct), None)
    if unit is not None and not named and body.header[unit]:
        body.grid.notes.append(f"The units are named by the column {body.header[unit]!r}.")
    return unit
