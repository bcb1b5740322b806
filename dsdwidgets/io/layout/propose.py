"""The choice of a file's form and sheet. The rules that give the roles are listed in phases.py."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...advice import correctable, option
from ...arguments import one_of
from ...errors import DataError, NoTableError
from ...options import DIRECTIONS, FORMS, ReadingOptions
from ...text import listing
from ..findings import Note, Warn
from ..grid.formats import Book
from ..grid.grid import Grid, count_distinct
from .counts import counts_of
from .draft import COLUMN_ROLES, LEFT_OUT, ROW_ROLES, Draft, Shape
from .phases import run_rules
from .rules import sums
from .rules.body import find_name, first_wide_row
from .sets import band_sets
from .spans import bin_edges


def propose_as(grid: Grid, form: str, options: ReadingOptions) -> Draft:
    """Runs the rules. A fault is kept in the draft, not raised."""
    draft = Draft(grid, form, options)
    try:
        run_rules(draft)
    except DataError as error:
        draft.problem = error
        if draft.may_be_records:
            doubt = f"has no row or column of band labels, unless column {draft.band_column + 1} is one"
            draft.problem = NoTableError(f"{grid.name} {doubt}. Then: " + str(error))
        elif draft.counts:
            draft.findings.obstacles += draft.counts.findings.obstacles
        draft.findings.refuse(draft.problem)
    return draft


def propose(grid: Grid, options: ReadingOptions) -> Draft:
    """The draft for the form that was chosen, or else for the likeliest."""
    if options.roles or options.rows:  # a column's name depends on the header, so that is found first
        return with_roles(propose(grid, replace(options, roles={}, rows={})), options.roles, options.rows)
    if options.form or options.labels_are or options.cumulative or options.labels not in (None, *DIRECTIONS):
        return propose_as(grid, options.form or "bands", options)
    table = propose_as(grid, "table", options)
    if table.is_recognised and not _may_be_cut_labels(table):
        return table
    bands = propose_as(grid, "bands", options)
    if table.is_recognised:
        return bands if _follow_one_another(bands) else table
    if bands.is_recognised and not _may_be_records(bands):
        return bands
    records = propose_as(grid, "records", options)
    return records if records.is_recognised else table


def with_roles(
    draft: Draft, columns: Mapping[str | int, str] | None = None, rows: Mapping[str | int, str] | None = None
) -> Draft:
    """The draft with the user's roles, and with the others proposed again to fit them.

    Columns are changed last, since their names depend on which row is the header.
    """
    options = form_kept(draft)
    if options.form_is_proposed:
        options = replace(options, form=_form_with_roles(draft, columns or {}, rows or {}))
    form = options.form or draft.form
    if rows:
        kept_rows = {row: role for row, role in options.row_roles.items() if row not in rows}
        new_rows = {row: one_of(role, ROW_ROLES[form], "role for a row") for row, role in rows.items()}
        options = replace(options, row_roles=kept_rows | new_rows)
    if rows or form != draft.form:
        draft = propose(draft.original, options)
    if columns:
        new = {
            _column(draft, name): one_of(role, COLUMN_ROLES[form], "role for a column")
            for name, role in columns.items()
        }
        replaced = {"band"} & set(new.values())  # only one column can hold the bands
        kept = {i: role for i, role in options.column_roles.items() if role not in replaced}
        draft = propose(draft.original, replace(options, column_roles=kept | new))
    return draft


def form_kept(draft: Draft) -> ReadingOptions:
    """The draft's options, such that proposing again cannot change its form."""
    return draft.options if draft.options.form else replace(draft.options, form=draft.form, form_is_proposed=True)


def _form_with_roles(draft: Draft, columns: Mapping[str | int, str], rows: Mapping[str | int, str]) -> str:
    """A role that the draft's form lacks can name another form: "band" always, and any in place of raw records."""
    column_roles, row_roles = set(map(str, columns.values())), set(map(str, rows.values()))
    if draft.form != "records" and "band" not in column_roles:
        return draft.form
    column_roles |= set(draft.options.column_roles.values())
    forms = [form for form in FORMS if column_roles <= set(COLUMN_ROLES[form]) and row_roles <= set(ROW_ROLES[form])]
    if draft.form in forms or not forms:
        return draft.form
    has_bands = "bands" in forms and propose_as(draft.original, "bands", draft.options).is_recognised
    return "bands" if has_bands else forms[0]


def _column(draft: Draft, name: str | int) -> int:
    has_no_header = isinstance(name, str) and not any(draft.names)
    if has_no_header and (not str(name).isdecimal() or name in draft.grid.row(first_wide_row(draft.grid))):
        return find_name(draft.grid, str(name))[1]
    return draft.position(name)


def _may_be_cut_labels(table: Draft) -> bool:
    """One column of (0,5], (5,10] beside plain numbers is a table of intervals, or R's labels beside their counts."""
    grid, rows = table.grid, table.data[:50]
    ends = [{text[0] + text[-1] for text in grid.distinct(i, rows)} for i in range(min(grid.width, 50))]
    bracketed = [each for each in ends if each & {"(]", "[)", "[]", "{}", "[["}]
    return len(bracketed) == 1 and bool(bracketed[0] & {"(]", "[)", "[["}) and not table.columns.having("lower")


def _follow_one_another(bands: Draft) -> bool:
    """Whether the intervals leave no gap, and none is left out."""
    if bands.findings.obstacles or bands.rows.having(*LEFT_OUT) or counts_of(bands).findings.obstacles:
        return False
    edges = (bin_edges(each.bands_of(np.any(each.used, axis=0))) for each in band_sets(counts_of(bands))[0])
    return all(high >= low for lows, highs in edges for high, low in zip(highs, lows[1:], strict=False))


def _may_be_records(bands: Draft) -> bool:
    """Records may have a column of age groups. Then each group comes many times, and nothing tells the rows apart."""
    if bands.shape is not Shape.DOWN or bands.columns.chosen.any():
        return False
    if not bands.problem and not counts_of(bands).has_repeats:
        return False
    different = count_distinct(*map(bands.cells, bands.columns.having("band", "unit")))
    return isinstance(bands.problem, sums.NoHistogramError) or 3 * different < 2 * len(bands.data)


def propose_for(book: Book, options: ReadingOptions) -> Draft:
    """The draft for a file's one table. Of several sheets, the one of the first form in `FORMS` that any has."""
    titles, drafts, skipped = book.titles(options.sheet), {}, dict(book.skipped)
    for title in titles:
        try:
            drafts[title] = propose(book.grid(title, options.decimal), options)
        except DataError as error:
            if len(titles) == 1:
                raise
            skipped |= {} if isinstance(error, NoTableError) else {title: str(error)}
    by_form = ([each for each in drafts if drafts[each].form == form and drafts[each].is_recognised] for form in FORMS)
    found = next(filter(None, by_form), titles)
    if len(found) != 1 and (options.roles or options.rows):  # with a role, any sheet may pass for a table
        return with_roles(propose_for(book, replace(options, roles={}, rows={})), options.roles, options.rows)
    if len(found) != 1:
        fault = "no sheet that is plainly such a table" if found is titles else "more than one sheet with such a table"
        rest = "".join(f" Skipped {title!r}: {why}" for title, why in list(skipped.items())[:8])
        fault = f"{book.name} has {fault}. Choose with " + option("sheet") + f", from {listing(found, 20)}.{rest}"
        if found is titles:
            raise NoTableError(fault)
        raise correctable(fault, "For the first", NoTableError, sheet=found[0])
    draft = drafts[found[0]]
    draft.options = replace(draft.options, sheet=found[0] or options.sheet)
    for title, why in skipped.items():
        draft.findings.add(Note.SKIPPED if options.sheet else Warn.SKIPPED, name=title, why=why)
    return draft
