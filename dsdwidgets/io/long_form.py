"""One row for each bin: unit, variable, lower, upper, weight."""

from collections import Counter

from ..errors import DataError, option
from ..histograms.table import Table
from ..text import listing, shorten
from . import headers
from .grid import FRAME_NAME, Body, Grid, key, twin_warnings, twins
from .numerals import is_number
from .records import Record, build_table


def is_long_header(row: list[str]) -> bool:
    return None not in (headers.find_role(row, headers.LOWER), headers.find_role(row, headers.UPPER))


def read_long(grid: Grid, header_index: int, unit_name: str | None) -> Table:
    header = grid.rows[header_index]
    lower, upper, weight, variable, unit = (
        headers.find_role(header, names)
        for names in (headers.LOWER, headers.UPPER, headers.WEIGHT, headers.VARIABLE, headers.UNIT)
    )
    assert lower is not None and upper is not None
    numeric = [index for index in (lower, upper, weight) if index is not None]
    variable_names = Counter(row[variable] for row in grid.rows if variable is not None and variable < len(row))

    def is_data(row: list[str]) -> bool:
        if any(i < len(row) and (row[i] == "NA" or is_number(row[i])) for i in numeric):
            return True
        return variable is not None and any(variable_names[name] > 1 for name in row[variable : variable + 1] if name)

    body = grid.body(
        header_index,
        is_data,
        is_sum=lambda row: variable is None or not any(row[variable : variable + 1]) or variable == 0,
    )
    while len(body.rows) > 1 and sum(map(bool, body.rows[-1])) == 1 and body.rows[-1][0] and 0 not in numeric:
        grid.notes.append(f"Took {grid.line_word} {body.lines.pop()} as a note: {shorten(body.rows.pop()[0])!r}.")
    for index in (*numeric, variable, unit):
        if index is not None and header.count(header[index]) > 1:
            body.find(header[index])

    unit = unit if unit_name is None else body.find(unit_name)
    spare = [i for i, name in enumerate(header) if name and i not in (*numeric, variable, unit)]
    spare = [i for i in spare if key(header[i]) not in headers.WEIGHT]
    if unit is None and (spare or not header[0]):
        if len(spare) > 1:
            choices = listing([header[i] for i in spare])
            raise DataError(
                f"{grid.name}: cannot tell which of {choices} names the units. Choose with " + option("unit") + "."
            )
        unit = spare.pop() if spare else 0
    if spare:
        grid.warnings.append(f"Did not use the column{'s' * (len(spare) > 1)} {listing([header[i] for i in spare])}.")
    if unit is None:
        raise DataError(f"{grid.name} has no column for the units. Add one named 'unit'.")

    units = _names(body, unit, "unit")
    variables = ["x"] * len(units) if variable is None else _names(body, variable, "variable")
    units, variables = _respelt(grid, units, variables)
    if weight is None and len(set(zip(units, variables, strict=True))) < len(units):
        raise DataError(
            f"{grid.name} has several bins in a cell, but no weights. Name that column weight, count or percent."
        )
    records: list[Record] = [
        (line, unit_of_row, variable_of_row, row[lower], row[upper], None if weight is None else row[weight])
        for line, unit_of_row, variable_of_row, row in zip(body.lines, units, variables, body.rows, strict=True)
    ]
    percent = weight is not None and (key(header[weight]) in headers.PERCENT or "%" in header[weight])
    return build_table(grid, records, percent)


def _respelt(grid: Grid, units: list[str], variables: list[str]) -> tuple[list[str], list[str]]:
    """Income and INCOME are one variable, unless the table is whole with both, as a written one always is."""
    unit_twins, variable_twins = twins(units), twins(variables)
    whole = len(set(zip(units, variables, strict=True))) == len(set(units)) * len(set(variables))
    grid.warnings += twin_warnings(unit_twins | variable_twins, merged=not whole)
    if whole:
        return units, variables
    return [unit_twins.get(name, name) for name in units], [variable_twins.get(name, name) for name in variables]


def _names(body: Body, index: int, kind: str) -> list[str]:
    """Merged cells leave a name on its first row only."""
    if body.grid.name != FRAME_NAME and body.rows[0][index] and "" in body.column(index):
        body.grid.warnings.append(f"Where the {kind} was left blank, the one above it was used.")
        for above, row in zip(body.rows, body.rows[1:], strict=False):
            row[index] = row[index] or above[index]
    return body.names(index, kind)
