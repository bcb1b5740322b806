"""The rows under a header: which are data, which are notes, and what each row's unit is called."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from ..errors import DataError, option
from ..histograms.arrays import Bools, Ints
from ..text import counted, shorten
from .grid.cells import Kind, is_number, key
from .grid.grid import FRAME_NAME, Grid, carried_on, combined, first_repeat, numbered
from .plan import Plan

_NOTE = re.compile(
    r"#\s|[*†©`]|_{3}|\(?(notes?|notas?|sources?|footnotes?|exported|generated|end of|fonte|fuente|quelle|bron)\b",
    re.IGNORECASE,
)
_TOTALS = ("total", "totals", "grandtotal", "sum")


def mark_body(plan: Plan, header: Sequence[int], is_data: Bools, is_sum: Callable[[int], bool] | None = None) -> None:
    """Give roles to the header's rows and to all those under it.

    `is_data` marks the rows that hold values. A last row labelled Total is set aside where `is_sum` says that it
    cannot be a unit.
    """
    grid, rows = plan.grid, plan.rows
    width = int(grid.widths[list(header)].max())
    rows.give(list(header), "header")
    rows.give(slice(max(header) + 1, None), "data")
    body = plan.data
    for index in header:
        alike = body[grid.codes[body, grid.widths[index] - 1] == grid.codes[index, grid.widths[index] - 1]]
        rows.give(alike[(grid.codes[alike] == grid.codes[index]).all(1)], "ignored", "the header again")
    for index in body[~is_data[body]]:
        first = grid.cell(index, 0)
        if first.startswith("# ") or (first.startswith("#") and grid.widths[index] == 1):
            rows.give(index, "ignored", "a comment")
    if plan.form != "bands" and len(body) > 1 and _gives_measures(grid, body[0]):
        rows.give(body[0], "ignored", "a row of measures")
    _mark_notes(plan, is_data, width)

    body = plan.data
    last = body[-1] if len(body) > 1 else None
    if last and is_sum and not rows.chosen[last] and key(grid.cell(last, 0)) in _TOTALS and is_sum(last):
        rows.give(last, "total", "the sum of the rows above")
        grid.warnings.append(f"{grid.at_row(last)} is a row of totals, and was not used.")
    body = plan.data
    if not len(body):
        raise DataError(f"{grid.at_row(max(header))}: there is a header, but no data under it.")
    spilt = grid.codes[body, width:][:, ~plan.columns.chosen[width:]].any(1)
    if spilt.any():
        index = body[spilt.argmax()]
        raise DataError(
            f"{grid.at_row(index)}: there are {grid.widths[index]} cells under a header of {width}. "
            "Name every column, and put quotes round a value that has the separator in it."
        )


def _gives_measures(grid: Grid, index: int) -> bool:
    """Whether a row under the header is such as ,cm,cm,- or (name),(kg),(kg)."""
    cells = [cell for cell in grid.row(index) if cell]
    if any(re.search(r"^\d|\d[,;:\]]|\d{2}", cell) or is_number(cell) for cell in cells):
        return False
    if len(cells) > 1 and all(re.fullmatch(r"\(.*\)|\[.*\]", cell) for cell in cells):
        return True
    stand_over_numbers = grid.countlike[index + 1, grid.codes[index] > 0].all()
    is_named_below = grid.kinds[index + 1, 0] == Kind.WORDS
    return bool(not grid.codes[index, 0] and is_named_below and stand_over_numbers)


def _mark_notes(plan: Plan, is_data: Bools, width: int) -> None:
    """A faulty last row must stay, to be refused, so a row is a note only if it looks like one."""
    grid, body = plan.grid, plan.data

    def is_surely_data(row: int) -> bool:
        return bool(is_data[row]) and (grid.widths[row] >= width or not _NOTE.match(grid.cell(row, 0)))

    end = len(body)
    while end and not is_surely_data(body[end - 1]):
        end -= 1
    for position in range(end or len(body), len(body)):
        index = body[position]
        row = grid.row(index)
        set_apart = grid.lines[index] > grid.lines[body[position - 1]] + 1 and sum(map(bool, row)) < max(width, 2)
        plain = _NOTE.match(row[0]) or set_apart
        if (plain or len(row[0].split()) > 3) and not plan.rows.chosen[index]:
            plan.rows.give(body[position:], "ignored", "a note")
            (grid.notes if plain else grid.warnings).append(
                f"Took {counted(len(body) - position, grid.line_word)} from {grid.line_word} {grid.lines[index]} on "
                f"as notes, beginning {shorten(' '.join(row).strip())!r}."
            )
            return


def first_wide_row(grid: Grid, is_data: Bools) -> int:
    """The first row about as wide as the data, which sets a header apart from a title."""
    sample = np.flatnonzero(is_data)[:100]
    if not len(sample):
        return 0
    width, first = numbered(grid.widths[sample])
    usual = grid.widths[sample[first[np.bincount(width).argmax()]]]
    start = sample[grid.widths[sample] >= usual][0]
    wide = (grid.widths[: start + 1] >= usual) & (np.count_nonzero(grid.codes[: start + 1], axis=1) > 1)
    return int(wide.argmax())


def filled_down(plan: Plan, column: int) -> Ints:
    """A whole column, with each name carried down over the empty cells of the rows under it."""
    codes = plan.grid.codes[:, column].copy()
    codes[: max(plan.rows.having("header"), default=-1) + 1] = 0
    start = int((codes > 0).argmax())
    codes[start:] = carried_on(codes[start:])
    return codes


def named_by(grid: Grid, parts: Sequence[Ints], length: int) -> tuple[list[str], Ints]:
    """The distinct names that these columns of codes make together, such as "Leeds / 2021", and each row's."""
    if not parts:
        return [""], np.zeros(length, np.intp)
    group, first = numbered(combined(parts, length))
    pieces = zip(*(grid.texts_of(part[first]) for part in parts), strict=True)
    names = grid.texts_of(parts[0][first]) if len(parts) == 1 else [" / ".join(filter(None, each)) for each in pieces]
    return respelt(names, group, {})


def respelt(names: list[str], which: Ints, spellings: dict[str, str]) -> tuple[list[str], Ints]:
    """The distinct names once these spellings are put right, and each row's."""
    numbers: dict[str, int] = {}
    merged = [numbers.setdefault(spellings.get(name, name), len(numbers)) for name in names]
    return list(numbers), np.array(merged, np.intp)[which]


def check_named(grid: Grid, names: list[str], which: Ints, rows: Ints, kind: str) -> None:
    if "" in names:
        message = f"{grid.at_row(rows[(which == names.index('')).argmax()])}: the {kind} has no name. Give it one."
        if grid.name == FRAME_NAME:
            message += ' If pandas took a name such as "NA" for a gap, read with keep_default_na=False.'
        raise DataError(message)


def check_once_each(grid: Grid, names: list[str], unit: Ints, variable: Ints, rows: Ints) -> None:
    """Of a table that has one row for each unit, or for each unit and variable."""
    if repeat := first_repeat(combined([unit, variable], len(rows))):
        later, earlier = repeat
        raise DataError(
            f"{grid.at_row(rows[later])}: the unit {names[unit[later]]!r} is already on {grid.line_word} "
            f"{grid.lines[rows[earlier]]}. Give each its own name, or choose another column with "
            + option("unit")
            + "."
        )


def counted_off(grid: Grid, length: int) -> tuple[list[str], Ints]:
    """Units named 1, 2, …, for rows that have no names."""
    if grid.lost_index:
        grid.warnings.append(
            f"The units are numbered 1, 2, 3 … by position, and not by the DataFrame's index, which begins "
            f"{', '.join(grid.lost_index)}. A join would pair them by position too. To keep the index, give it a "
            "name: frame.rename_axis('unit')."
        )
    return [str(number) for number in range(1, length + 1)], np.arange(length)
