"""Rules for any form of table: the rows and columns that the user asked for, and what stands around the data."""

import itertools
import re

import numpy as np

from ....advice import option
from ....errors import DataError, NoTableError
from ....histograms.arrays import Bools, Ints
from ....text import counted, shorten
from ...findings import Note, Warn
from ...grid.cells import Kind, is_missing, is_number, key, kind_of
from ...grid.frames import cell_text, matching
from ...grid.grid import Grid, carried_on, count_distinct, determines, numbered
from ..draft import BESIDE, MARGIN, NOT_NEEDED, NOT_WANTED, ROW_NUMBER, UNUSED, Draft, Role, Shape, ignored, no_column
from ..wording import headers, words
from ..wording.labels import parse_band
from ..wording.notation import RSDA_MARKS, is_bare_interval, looks_like_notation

_NOTE_MARK = re.compile(r"#\s|[*†©`]|_{3}")


def first_wide_row(grid: Grid, has_values: Bools | None = None) -> int:
    """The first row about as wide as the data, which sets a header apart from a title."""
    sample = np.flatnonzero(grid.numbers_in_row if has_values is None else has_values)[:100]
    if not len(sample):
        return 0
    width, first = numbered(grid.widths[sample])
    usual = grid.widths[sample[first[np.bincount(width).argmax()]]]
    start = sample[grid.widths[sample] >= usual][0]
    wide = (grid.widths[: start + 1] >= usual) & (np.count_nonzero(grid.codes[: start + 1], axis=1) > 1)
    return int(wide.argmax())


def find_name(grid: Grid, name: str) -> tuple[int, int]:
    """The row and the column of a name that the user gave, before the header is known."""
    likeliest = first_wide_row(grid)
    rows = sorted(grid.likely_headers, key=lambda row: abs(row - likeliest))
    for fold in (str, key):
        for row in rows:
            if fold(name) in (cells := list(map(fold, grid.row(row)))):
                return row, cells.index(fold(name))
    raise no_column(grid, name, grid.row(likeliest))


def short_header(draft: Draft) -> None:
    grid, wide = draft.grid, np.flatnonzero(draft.grid.widths > 1)  # so notes are passed over
    for row, following in itertools.pairwise(wide[:20]):  # after any titles
        if (mark := grid.cell(row, 0).upper()) in RSDA_MARKS and grid.widths[row] < grid.width:
            if grid.cell(following, 0).upper() != mark == grid.cell(following, 1).upper():
                draft.grid = draft.written = grid.with_row_moved_right(row)
            return
    rows = np.flatnonzero(grid.widths == grid.widths[wide[-1:]].max(initial=0))
    if not len(rows) or rows[0] == 0 or len(rows) < (wide >= rows[0]).sum():
        return
    header, first = grid.row(rows[0] - 1), grid.row(rows[0])
    has_notation = any(map(looks_like_notation, first))
    begins_with_a_variable = parse_band(header[0]) if draft.form == "bands" else has_notation or headers.pairs(header)
    are_named = not grid.where(grid.codes[rows, 0], lambda cell: is_number(cell) or looks_like_notation(cell)).any()
    is_short = grid.widths[rows[0] - 1] + 1 == grid.widths[rows[0]] and (has_notation or grid.numbers_in_row[rows[0]])
    if is_short and (grid.delimiter == " " or (begins_with_a_variable and are_named)):
        draft.grid = draft.written = grid.with_row_moved_right(rows[0] - 1)


def rows_asked_for(draft: Draft) -> None:
    grid = draft.grid
    for name, patterns in draft.options.where.items():
        row, column = find_name(grid, name := cell_text(name))
        codes = grid.codes[row + 1 :, column]
        # A merged cell is stored in its first row. So its text never comes twice running, as a flag may.
        is_merged = codes[:2].any() and not ((codes[1:] == codes[:-1]) & (codes[1:] > 0)).any()
        if is_merged and "" not in patterns and column < grid.width - 1 and not words.mentions(name, "flag"):
            codes = carried_on(codes)
        texts = grid.texts_of(codes[numbered(codes)[1]])
        kept = matching(patterns, texts, f"{grid.name}'s column {name!r}", "where")
        draft.is_kept[row + 1 :] &= grid.where(codes, kept.__contains__)


def columns_asked_for(draft: Draft) -> None:
    columns, wanted = draft.columns, draft.is_wanted
    if not draft.options.columns or draft.options.variables:
        return
    draft.findings.used.add("columns")
    kept = columns.mask("unit", "variable", "band", "level", BESIDE)
    columns.give(~wanted & ~kept & ~(columns.mask("lower", "upper") & draft.has_a_row_for_each_bin), NOT_WANTED)
    role = "count" if draft.shape is Shape.DOWN or draft.has_a_row_for_each_bin else "value"
    numeric = 2 * draft.grid.countlike[draft.data[:500]].sum(0) > len(draft.data[:500])
    numeric |= [name in draft.grid.numbers_behind for name in draft.names]
    spare = columns.mask("ignored") & ~columns.mask(MARGIN, NOT_NEEDED, BESIDE)
    if draft.shape is not Shape.ACROSS:
        columns.give(wanted & numeric & (spare | (columns.mask("total") & (not columns.having(role)))), role)
    asked = set(map(cell_text, draft.options.columns))
    if idle := [draft.names[i] for i in columns.having("ignored") if draft.names[i] in asked]:
        draft.findings.add(Note.NO_EFFECT, name="columns", option=option("columns", idle), why="that is set aside")


def repeated_header(draft: Draft) -> None:
    grid, body = draft.grid, draft.data
    for index in draft.header:
        alike = body[grid.codes[body, grid.widths[index] - 1] == grid.codes[index, grid.widths[index] - 1]]
        draft.rows.give(alike[(grid.codes[alike] == grid.codes[index]).all(1)], ignored("the header again"))


def comments(draft: Draft) -> None:
    for row in draft.data[~draft.has_values[draft.data]]:
        first = draft.grid.cell(row, 0)
        if first.startswith("# ") or (first.startswith("#") and draft.grid.widths[row] == 1):
            draft.rows.give(row, ignored("a comment"))


def row_of_measures(draft: Draft) -> None:
    if len(draft.data) < 2:
        return
    grid, row, first = draft.grid, draft.data[0], _first_column(draft)
    cells = [cell for cell in grid.row(row) if cell]
    if any(re.search(r"^\d|\d[,;:\]]|\d{2}", cell) or is_number(cell) for cell in cells):
        return
    are_bracketed = len(cells) > 1 and all(map(words.is_bracketed, cells))
    stand_over_numbers = grid.countlike[row + 1, grid.codes[row] > 0].all()
    lacks_a_name = not grid.codes[row, first] and grid.kinds[row + 1, first] == Kind.WORDS
    if are_bracketed or (stand_over_numbers and lacks_a_name):
        draft.rows.give(row, ignored("a row of measures"))


def footnotes(draft: Draft) -> None:
    """A faulty last row must stay, to be refused, so a row is a note only if it looks like one."""
    grid, body = draft.grid, draft.data
    end = len(body) - len(list(itertools.takewhile(lambda row: _may_be_a_note(draft, row), body[::-1])))
    for position in range(end or len(body), len(body)):
        row, text = body[position], grid.first_text(body[position])
        is_sure = _begins_as_a_note(text) or _stands_apart(draft, row)
        is_sure = is_sure or _are_lone_words(draft, body[position:], above=body[:end])
        is_likely = text.endswith(":") or len(text.split()) > 3
        if (is_sure or is_likely) and not draft.rows.chosen[row]:
            draft.rows.give(body[position:], ignored("a note"))
            rows = f"{counted(len(body) - position, grid.line_word)} from {grid.line_of(row)}"
            kind = Note.NOTES if is_sure and draft.form != "records" else Warn.NOTES
            draft.findings.add(kind, rows=rows, text=shorten(" ".join(grid.row(row)).strip()))
            return


def _header_width(draft: Draft) -> int:
    return int(draft.grid.widths[draft.header].max())


def _first_column(draft: Draft) -> int:
    """A table in a spreadsheet often starts in the second."""
    return int(draft.grid.codes[np.r_[draft.header, draft.data[:1]]].any(0).argmax())


def _begins_as_a_note(text: str) -> bool:
    return bool(_NOTE_MARK.match(text) or words.pattern("note").match(words.folded(text[:100]).removeprefix("(")))


def _may_be_a_note(draft: Draft, row: int) -> bool:
    text = draft.grid.first_text(row)
    is_worded_so = _begins_as_a_note(text) or text.endswith(":")
    return not draft.has_values[row] or bool(is_worded_so and draft.grid.widths[row] < _header_width(draft))


def _stands_apart(draft: Draft, row: int) -> bool:
    """Whether it comes after an empty line, and has fewer cells than the header."""
    grid = draft.grid
    is_short = np.count_nonzero(grid.codes[row]) < max(_header_width(draft) - _first_column(draft), 2)
    return bool(grid.lines[row] > grid.lines[row - 1] + 1 and is_short)


def _are_lone_words(draft: Draft, rows: Ints, above: Ints) -> bool:
    """Whether each of these rows has only its first cell, and that of the first row cannot name a unit."""
    grid, column = draft.grid, _first_column(draft)
    if grid.widths[rows].max() > column + 1:
        return False
    must_be_a_bin = draft.shape is Shape.BINS and draft.columns[column].name not in ("lower", "upper", "count")
    units_are_numbers = (grid.kinds[above, column] == Kind.NUMBER).all() and _header_width(draft) > column + 1
    is_words_among_numbers = units_are_numbers and grid.kinds[rows[0], column] == Kind.WORDS
    return bool(must_be_a_bin or is_words_among_numbers or grid.first_text(rows[0]).endswith(":"))


def last_row_of_totals(draft: Draft) -> None:
    grid, columns, first, last = draft.grid, draft.columns, _first_column(draft), draft.data[-1]
    name = re.sub(r"(?<=.)[(\[].*", "", grid.cell(last, first)[:300])  # Total (all areas)
    only_words = [text for text in grid.row(last) if kind_of(text) == Kind.WORDS]
    if draft.shape is Shape.WIDE and is_number(name) and len(only_words) == 1:  # the names follow the numbers
        is_named_so = words.means(only_words[0], "total") and _adds_up_the_rows(draft)
    else:
        is_named_so = words.means(name, "sum") or (words.means(name, "total") and _adds_up_the_rows(draft))
    if len(draft.data) < 2 or draft.rows.chosen[last] or not is_named_so:
        return
    is_no_unit = {
        Shape.ACROSS: not grid.codes[last, first : min(columns.having("count"), default=0)].all(),
        Shape.BINS: not grid.codes[last, [i for i in columns.having("variable")[:1] if i != first]].any(),
        Shape.WIDE: not any(looks_like_notation(cell) or is_bare_interval(cell) for cell in grid.row(last)),
        Shape.RECORDS: np.count_nonzero(grid.codes[:, first] == grid.codes[last, first]) == 1,
    }
    if is_no_unit[draft.shape]:
        draft.rows.give(last, Role("total", "the sum of the rows above"))
        draft.findings.add(Warn.TOTAL_ROW, place=grid.at_row(last))


def _adds_up_the_rows(draft: Draft) -> bool:
    """Whether the last row's numbers are the sums of their columns. A unit called All may have its own."""
    columns = np.flatnonzero(draft.grid.kinds[draft.data[-1]] == Kind.NUMBER)[:20].tolist()
    values = [draft.grid.values(column, draft.data) for column in columns]
    add_up = all(np.isclose(np.nansum(each[:-1]), each[-1], 0.002) for each in values)
    return add_up and bool(values) and len(draft.data) > 2


def cells_beside_the_table(draft: Draft) -> None:
    grid, body, width = draft.grid, draft.data, _header_width(draft)
    beyond = [i for i in draft.columns.having(UNUSED) if i >= width and grid.codes[body, i].any()]
    if beyond and (width in beyond or (grid.kinds[body][:, beyond] == Kind.NUMBER).mean() > 0.5):
        row = body[grid.codes[body][:, beyond].any(1).argmax()]
        quotes = ", and put quotes round a value that has the separator in it" if grid.delimiter else ""
        fault = f"{grid.at_row(row)}: there are {grid.widths[row]} cells under a header of {width}."
        draft.findings.refuse(DataError(f"{fault} Name every column{quotes}."))
    draft.columns.give(beyond, BESIDE)
    if grid.delimiter == " " and len(short := body[draft.has_values[body] & (grid.widths[body] < width)]):
        draft.findings.add(Warn.SHORT_ROW, place=grid.at_row(short[0]))


def records_header(draft: Draft) -> None:
    grid, is_a_number = draft.grid, draft.grid.kinds == Kind.NUMBER
    if grid.is_symbolic or not (is_a_number[grid.likely_headers].any() or grid.numbers_behind):
        raise NoTableError(f"{grid.name} has no numbers near its top, so it is not a table of records.")
    header = draft.header or [first_wide_row(grid, is_a_number.any(1))]
    has_values = np.where(grid.widths > 1, is_a_number[:, 1:].any(1), is_a_number[:, 0])
    draft.set_header(header, grid.row(header[-1]), has_values | bool(grid.numbers_behind))


def records_columns(draft: Draft) -> None:
    grid, columns, sample = draft.grid, draft.columns, draft.grid.codes[draft.data[:500]]
    given = grid.where(sample, lambda cell: not is_missing(draft.meant(cell))).sum(0)
    numeric = 2 * grid.where(sample, lambda cell: is_number(draft.meant(cell))).sum(0) > given
    named = np.array([bool(name) for name in draft.names])
    columns.give(named & ~numeric, ignored("not numbers"))
    columns.give(named & numeric, "value")
    if not draft.options.by:
        _guess_groups(draft, np.flatnonzero(named & ~numeric & (given > 0) & ~columns.chosen).tolist())
    weights = None if draft.options.weights is None else [draft.options.weights]
    for role, names in {"value": draft.options.variables, "weight": weights, "unit": draft.options.by}.items():
        if names:  # these options overrule any role
            columns.choose([i for i in columns.having(role) if columns.chosen[i]], "ignored")
            columns.give(columns.having(role), NOT_WANTED)
            columns.choose([draft.find(str(name)) for name in names], role)


def _guess_groups(draft: Draft, worded: list[int]) -> None:
    """The first column of repeated words, or one that parts its groups further, as schools do sectors."""
    columns, size = draft.columns, len(draft.data)
    sizes = {i: count_distinct(draft.cells(i)) for i in worded}
    groups = [i for i in worded if 1 < sizes[i] < size]
    for i in columns.guessed("value")[:2]:
        name, texts, codes = draft.names[i], draft.sample(i), draft.cells(i)
        if not all(map(str.isdecimal, texts)) or words.mentions(name, "quantity", "time"):
            break
        sizes[i], is_named = count_distinct(codes), words.mentions(name, "code") or key(name) in headers.UNIT
        if sizes[i] == size > 3 and (is_named or (np.diff(list(map(float, texts))) == 1).all()):
            columns.give(i, ROW_NUMBER)
            continue
        comes_in_blocks = np.count_nonzero(np.diff(codes)) + 1 == sizes[i]
        parts_groups = any(sizes[each] < sizes[i] and determines(codes, draft.cells(each)) for each in groups[:1])
        if 1 < sizes[i] <= size / 3 and (parts_groups or (not groups and (is_named or comes_in_blocks))):
            groups.append(i)
        break
    if not columns.having("unit"):
        finer = [i for i in groups[1:] if sizes[groups[0]] < sizes[i] <= size / 3]
        finer = [i for i in finer if determines(draft.cells(i), draft.cells(groups[0]))]
        columns.give((finer or groups or worded)[:1], "unit")
