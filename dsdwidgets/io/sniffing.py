"""`sniff`, and the `Layout` that it returns: how a file would be read, as a value to print, change and pass back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ..arguments import expect
from ..errors import DataError
from ..options import DIRECTIONS, READERS, ReadingOptions, checked_roles
from ..text import listing
from .describing import described
from .files import File, rewinder
from .findings import Warn
from .grid.cells import spelling_key
from .grid.formats import Book, open_source
from .layout.draft import COLUMN_ROLES, ROW_ROLES, Draft
from .layout.propose import form_kept, propose, propose_for, with_roles

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "File | pd.DataFrame | pd.Series"
RoleByColumn = Mapping[str | int, str]
Meanings = Mapping[Any, str | float | Mapping[Any, str | float | None] | None]


class Layout:
    """How a file would be read: a role for every row and column. Made by `sniff`, and immutable.

    Print it to see each role with the rule that gave it, and everything that stands in the way of a table.

    Attributes
    ----------
    form : {"table", "bands", "records"}
        Whether the file is for `read_table`, `read_bands` or `aggregate`.
    columns : mapping
        Each column's role, by its name, or by its number from 1 where the name is empty or shared.
    rows : mapping
        Each row's role, by its line in the file. Empty lines are left out.
    meanings : mapping
        The texts that are to be read as other texts; and for a column that has its own, a mapping of those.

    Examples
    --------
    >>> import io
    >>> layout = dsd.sniff(io.StringIO("town,0-17,18-64,All\\nAsh,20,60,80"))
    >>> dict(layout.columns)
    {'town': 'unit', '0-17': 'count', '18-64': 'count', 'All': 'total'}
    """

    def __init__(self, draft: Draft) -> None:
        self._draft = draft

    @property
    def form(self) -> str:
        return self._draft.form

    @property
    def columns(self) -> Mapping[str | int, str]:
        draft = self._draft
        return MappingProxyType({name: draft.columns[i].name for i, name in enumerate(draft.column_keys())})

    @cached_property
    def rows(self) -> Mapping[int, str]:
        rows = self._draft.rows
        roles = np.array([role.name for role, _ in rows.kinds], object)[rows.codes]
        return MappingProxyType(dict(zip(self._draft.grid.lines.tolist(), roles, strict=True)))

    @property
    def meanings(self) -> Mapping[str, Any]:
        return MappingProxyType(self._draft.meanings)

    def change(
        self,
        *,
        form: str | None = None,
        columns: Mapping[str | int, str] | None = None,
        rows: Mapping[str | int, str] | None = None,
        meanings: Meanings | None = None,
    ) -> "Layout":
        """A layout with these changes, and with the other roles proposed again to fit them.

        It keeps its form, unless `form` names another or a role that only another has, such as "band", is given.

        Parameters
        ----------
        form : {"table", "bands", "records"}, optional
            Another form starts its roles afresh.
        columns : dict, optional
            Roles, by a column's name or its number from 1.
        rows : dict, optional
            Roles, by a line's number, or by the text of a cell for all the rows that have it.
        meanings : dict, optional
            As for `read_table`.

        Returns
        -------
        Layout

        Examples
        --------
        >>> import io
        >>> file = io.StringIO("farm,small,large\\nAsh,3,1")
        >>> layout = dsd.sniff(file).change(meanings={"small": "0-10", "large": "10-50"})
        >>> dsd.read_bands(file, "area", layout=layout)["Ash", "area"].edges
        array([ 0., 10., 50.])
        """
        return Layout(changed(self._draft, form, columns, rows, meanings))

    def __repr__(self) -> str:
        return described(self._draft)


def changed(
    draft: Draft,
    form: str | None = None,
    columns: Mapping[Any, str] | None = None,
    rows: Mapping[Any, str] | None = None,
    meanings: Mapping[str, Any] | None = None,
) -> Draft:
    """As `Layout.change`."""
    column_roles = None if columns is None else checked_roles(columns, "columns")
    row_roles = None if rows is None else checked_roles(rows, "rows")
    options = form_kept(draft).given(form=form, meanings=meanings)
    _check_meanings(draft, options.meanings.keys() - draft.options.meanings.keys(), options)
    if options.form != draft.form:
        options = replace(options, column_roles={}, row_roles={})
    if form or meanings:
        draft = propose(draft.original, options)
    return with_roles(draft, column_roles, row_roles)


def _check_meanings(draft: Draft, texts: Iterable[str], options: ReadingOptions) -> None:
    for text in texts:
        if isinstance(options.meanings[text], str) and not draft.has(text):
            alike = [cell for cell in draft.grid.texts[:100_000] if spelling_key(cell) == spelling_key(text)]
            hint = f" It has {alike[0]!r}." if alike else ""
            raise DataError(f"{draft.grid.name} has no cell {text!r} to give a meaning to.{hint}")


def sniff(
    source: Source,
    *,
    columns: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | None = None,
    roles: RoleByColumn | None = None,
    meanings: Meanings | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    labels: str | None = None,
    labels_are: str | None = None,
    cumulative: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Layout:
    """Propose how to read a file, without building its table.

    Parameters
    ----------
    source : path, open file, DataFrame or Series
        An open file is left where it was, if it can be, so that a reader can be given it next.
    columns, where, roles, meanings, sheet, unit, labels, labels_are, cumulative, encoding, decimal : optional
        As for `read_bands`. The layout remembers them.

    Returns
    -------
    Layout
        Print it, `change` it, and pass it to a reader as `layout=`. A table that cannot be read as it stands still
        gets a layout, which says why.

    Raises
    ------
    DataError
        If the file cannot be opened, or more than one of its sheets holds a table.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("town,year,0-17,18-64\\nAsh,2020,20,60\\nAsh,2030,15,70")
    >>> layout = dsd.sniff(file)
    >>> layout.form, layout.columns["year"]
    ('bands', 'unit')
    >>> dsd.read_bands(file, "age", layout=layout).units
    ('2020', '2030')
    """
    options = ReadingOptions().given(**{name: value for name, value in locals().items() if name != "source"})
    rewind = rewinder(source)
    try:
        draft = draft_for(source, options)
    finally:
        rewind()
    if draft.problem and labels not in (None, *DIRECTIONS) and not draft.columns.having("band"):
        raise draft.problem  # there is no such column
    return Layout(draft)


def draft_behind(layout: Layout) -> Draft:
    return expect(layout, Layout, "a layout from sniff")._draft  # noqa: SLF001


def draft_for(source: "Source | Book", options: ReadingOptions, first: Draft | None = None) -> Draft:
    """The draft for a source. `first` is that of a layout, which the options already include."""
    book = open_source(source, options.encoding)
    draft = _following(first, book, options) if first else propose_for(book, options)
    _check_meanings(
        draft, [text for text in options.meanings if not first or text not in first.options.meanings], options
    )
    return draft


def _following(first: Draft, book: Book, options: ReadingOptions) -> Draft:
    """The draft that reads a source, which may be another file, as `first` reads its own."""
    form = options.form or first.form
    grid, made_for = book.grid(book.titles(options.sheet)[0]), first.original
    is_the_same = grid.texts == made_for.texts and np.array_equal(grid.codes, made_for.codes)
    fits = grid.width == made_for.width and all(isinstance(row, str) for row in options.row_roles)
    misfit = DataError(f"The layout for {made_for.name} does not fit {grid.name}. Sniff this file itself.")
    if not is_the_same and not fits:
        raise misfit
    foreign_roles = {*options.column_roles.values()} - {*COLUMN_ROLES[form]}
    foreign_roles |= {*options.row_roles.values()} - {*ROW_ROLES[form]}
    draft = None if foreign_roles else propose_for(book, options)
    if (form, first.form) == ("table", "bands") and not (draft and _shows_a_table(draft)):
        # Up to release 0.3.0, read_table read any frequency table through its layout. Such programs keep working.
        draft = propose_for(book, replace(options, form="bands"))
        draft.findings.add(Warn.LAYOUTS_FORM, file=grid.name)
    if draft is None:
        fault = (
            f"The layout's form is {first.form!r}, and {READERS[form]} has no role {listing(sorted(foreign_roles))}."
        )
        raise DataError(f"{fault} Pass it to {READERS[first.form]}, or change its form.")
    if not is_the_same and draft.names != first.names:
        raise misfit
    return draft


def _shows_a_table(draft: Draft) -> bool:
    """Whether the header does so by itself. Any file passes for a table once one of its columns has a role."""
    return propose(draft.original, replace(draft.options, column_roles={}, row_roles={})).is_recognised
