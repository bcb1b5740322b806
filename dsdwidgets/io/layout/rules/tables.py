"""Finding the header of a table of histograms, and telling from it which shape the table has."""

import re

import numpy as np

from ....advice import option
from ....errors import NoTableError
from ....text import listing
from ...findings import Warn
from ...grid.cells import Kind, is_missing, is_number, key
from ...grid.grid import carried_on
from ..draft import Draft, Shape, ignored
from ..wording import headers, words
from ..wording.levels import LEVEL_COLUMN, levels_of
from ..wording.notation import is_bare_interval, looks_like_notation
from .body import first_wide_row
from .wide import is_rsda, notation_cells, quantile_columns


def symbolic_object(draft: Draft) -> None:
    if draft.grid.is_symbolic:
        draft.shape = Shape.SYMBOLIC
        draft.set_header([0], draft.grid.row(0), draft.is_kept)
        is_categories = (draft.grid.kinds[1:] == Kind.WORDS).any(0) & ~notation_cells(draft)[1:].any(0)
        draft.columns.give(~is_categories, "value")
        draft.columns.give(0, "unit" if not draft.columns.having("unit") else ignored("the rows' names"))


def header_of_histograms(draft: Draft) -> None:
    grid, chosen = draft.grid, draft.header[-1:]
    likeliest = chosen[0] if chosen else first_wide_row(grid)
    for index in [] if draft.columns.having("level") else chosen or grid.likely_headers:
        header = _header(draft, index)
        if shape := _shape_under(draft, header, may_have_levels=index <= likeliest):
            break
    else:
        header = _header(draft, likeliest)
        if not draft.options.column_roles and not chosen:
            start = listing(list(filter(None, grid.row(0))), 6)
            fault = f"{grid.name} has no header that shows a table of histograms; it begins {start}."
            fault += " Expected names such as lower, upper, weight; or xMin, xMax; or p25, p50, p75."
            raise NoTableError(fault)
        shape = Shape.LEVELS if draft.columns.having("level") else Shape.WIDE  # the user's roles will have to do
        if set(draft.options.column_roles.values()) <= {"unit", "variable", "ignored"} and not chosen:
            draft.findings.add(Warn.ONLY_POINTS, mend=option("roles") + " or " + option("meanings"))
    draft.shape = shape
    if draft.shape is Shape.LEVELS:
        level = draft.columns.having("level")[0]
        has_values = (grid.numbers_in_row > grid.countlike[:, level]) & (grid.codes[:, level] > 0)
    else:  # the first cell is a name, unless it is the only one
        first = int(grid.widths[header].max() > 1)
        has_values = np.any((grid.countlike | (draft.shape is Shape.WIDE and notation_cells(draft)))[:, first:], axis=1)
    draft.set_header(header, draft.names, has_values)


def _shape_under(draft: Draft, header: list[int], may_have_levels: bool) -> Shape | None:
    """The shape that this header shows, if any. A row of measures under quantiles is added to `header`."""
    index, names = header[:2][-1], [draft.meant(name) for name in draft.names]
    if quantile_columns(draft, header[0]):
        header += _row_of_measures(draft, header[-1] + 1)
        return Shape.WIDE
    are_no_bounds = draft.columns.chosen & ~draft.columns.mask("lower", "upper")  # by the user's word
    bounds = ["" if is_no_bound else name for name, is_no_bound in zip(names, are_no_bounds, strict=True)]
    if None not in (headers.find_role(bounds, headers.LOWER), headers.find_role(bounds, headers.UPPER)):
        return Shape.BINS
    if _is_wide(draft, index, names):
        return Shape.WIDE
    if may_have_levels and (level := _level_column(draft, index)) is not None and not draft.columns.chosen[level]:
        draft.columns.give(level, "level")
        return Shape.LEVELS
    return None


def _header(draft: Draft, index: int) -> list[int]:
    """Names the columns, and returns the header's rows. "Pulse" merged over "min" and "max" names both."""
    grid = draft.grid
    draft.names = row = grid.row(index)
    if index == 0 or grid.widths[index - 1] < 2 or grid.lines[index - 1] + 1 < grid.lines[index]:
        return [index]
    above, carried = grid.row(index - 1), grid.texts_of(carried_on(grid.codes[index - 1]))
    under_levels = [bool(LEVEL_COLUMN.fullmatch(text)) for text in carried]
    bounds = [i for i, name in enumerate(row) if key(name) in headers.LOWER + headers.UPPER]
    bare_levels = [i for i, name in enumerate(row) if is_number(name) and under_levels[i]]
    parts = sorted({*bounds, *bare_levels, *levels_of(row).get("", {})})
    are_all_named = all(carried[i] or key(row[i]) == "median" for i in parts)
    if len(parts) < 2 or not are_all_named or grid.countlike[index - 1, parts].any() or draft.rows.chosen[index - 1]:
        return [index]
    # A median before "Percentiles" belongs with them, whatever heading comes before it.
    if any(under_levels):
        carried = [text if above[i] or under_levels[i] else "" for i, text in enumerate(carried)]
    if len({key(row[i]) for i in parts}) == len(parts):  # of one variable, so what is above may be only a title
        over_them = {carried[i] for i in parts if carried[i] and not under_levels[i]}
        is_long = headers.find_role(row, headers.VARIABLE + headers.WEIGHT) is not None
        if is_long or len(over_them) > 1 or not any(above[i] for i in parts[:2]):
            return [index]
    draft.names = [f"{carried[i]} {name}".strip() if i in parts else name or above[i] for i, name in enumerate(row)]
    if not draft.names[0] and index + 1 < len(grid) and grid.widths[index + 1] == 1:  # pandas names its index here
        draft.names[0] = grid.cell(index + 1, 0)
        return [index - 1, index, index + 1]
    return [index - 1, index]


def _row_of_measures(draft: Draft, row: int) -> list[int]:
    """Under each quantile's name there may be two columns, such as "number" and "conf %"."""
    grid, names = draft.grid, draft.names
    if row == len(grid) or grid.countlike[row].any() or draft.rows.chosen[row]:
        return []
    if not any(words.means(text, "measure") for text in grid.row(row)):
        return []
    beside = [i for i, text in enumerate(grid.row(row)) if i and text and not names[i] and names[i - 1]]
    draft.columns.give(beside, ignored("a margin of error, or another remark on the column before it"))
    return [row]


def _is_wide(draft: Draft, index: int, names: list[str]) -> bool:
    grid, width = draft.grid, draft.grid.widths[index]
    if any(map(looks_like_notation, names)):
        return False
    if is_rsda(draft) or headers.pairs(names):
        return True
    below = grid.row(index + 1) if index + 1 < len(grid) else []
    # The first unit's cells may all be missing, so look a little further down.
    further = range(index + 1, min(index + (20 if all(map(is_missing, below[1:])) else 2), len(grid)))
    if width == 1 and grid.widths[further].max(initial=0) > 1:
        return False
    if any(grid.widths[each] <= width + 1 and any(map(looks_like_notation, grid.row(each))) for each in further):
        return True
    # "1 to 4" is a band if there are counts beside or under it, and otherwise an interval.
    bare = [i for i, cell in enumerate(below) if is_bare_interval(cell)]
    has_counts = (grid.kinds[index + 1 : index + 20, 1:] == Kind.NUMBER).any()
    return bool(bare) and not has_counts and all(names[i] and not is_bare_interval(names[i]) for i in bare)


def _level_column(draft: Draft, index: int) -> int | None:
    """Under this header: a column that is named as the levels, or holds words such as "min", "25%" and "median"."""
    grid, names = draft.grid, draft.names
    below = (index + 1 + np.flatnonzero(draft.is_kept[index + 1 :]))[:400]
    if not len(below) or grid.widths[index] < max(2, grid.widths[index + 1]):
        return None
    if named := [i for i, name in enumerate(names) if LEVEL_COLUMN.fullmatch(draft.meant(name))]:
        probability = headers.find_role(names, ["p", "prob", "probs", "probability", "level", "tau"])
        return named[0] if probability is None else probability  # beside "p", "quantile" holds the values
    for column in range(min(grid.width - 1, 10)):
        texts = [draft.meant(text) for text in grid.distinct(column, below)]
        levels = [texts[i] for i in levels_of(texts[:200]).get("", {})]
        # Under a name of their own, 10% and 20% may be anything, and so may Q1 and Q2.
        is_plain = not names[column] or any(re.search(r"(?i)min|med|max|tile|^p|^d9", text) for text in levels)
        if len(levels) > 2 and 2 * len(levels) > len(texts) and is_plain and not is_number(names[column]):
            return column
    return None
