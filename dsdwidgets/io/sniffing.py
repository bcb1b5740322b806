"""`sniff`, and the `Layout` that it returns: how a file would be read, as a value to print, change and pass back."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from numbers import Integral, Real
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ..arguments import expect, one_of
from ..errors import DataError
from ..text import exact
from .describing import described
from .files import File
from .grid.formats import open_source
from .layout.draft import COLUMN_ROLES, FORMS, ROW_ROLES, Draft
from .layout.options import DIRECTIONS, Options
from .layout.propose import propose, propose_for

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "File | pd.DataFrame"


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
        The texts that are to be read as other texts.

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
    def meanings(self) -> Mapping[str, str]:
        return MappingProxyType(self._draft.options.meanings)

    def change(
        self,
        *,
        form: str | None = None,
        columns: Mapping[str | int, str] | None = None,
        rows: Mapping[str | int, str] | None = None,
        meanings: Mapping[str, str | float | None] | None = None,
    ) -> "Layout":
        """A layout with these changes, and with the other roles proposed again to fit them.

        Parameters
        ----------
        form : {"table", "bands", "records"}, optional
            Another form starts its roles afresh.
        columns : dict, optional
            Roles, by a column's name or its number from 1.
        rows : dict, optional
            Roles, by a line's number, or by the text of a cell for all the rows that have it.
        meanings : dict, optional
            What to read a text as: a band such as "5 to 9", a number, a quantile such as "p25", or "" for missing.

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
    """Columns are changed last, since their names depend on which row is the header."""
    for name, given in (("columns", columns), ("rows", rows), ("meanings", meanings)):
        expect(given, Mapping | None, f"a dict for {name}")
    for name in [*(columns or {}), *(rows or {})]:
        expect(name, str | Integral, "the name or the number of a column or a row")
    options = draft.options
    if form is not None and one_of(form, FORMS, "form") != draft.form:
        options = replace(options, column_roles={}, row_roles={})
    texts = {_text(text): _text(meaning) for text, meaning in (meanings or {}).items()}
    for text in texts:
        if text not in draft.grid.texts and text not in draft.names and f"{text}.0" not in draft.grid.texts:
            raise DataError(f"{draft.grid.name} has no cell {text!r} to give a meaning to.")
    # A text that is said to mean itself has no meaning any longer.
    kept_meanings = {text: meaning for text, meaning in {**options.meanings, **texts}.items() if text != meaning}
    options = replace(options, form=form or options.form, meanings=kept_meanings)
    if form or texts:
        draft = propose(draft.original, options)
    if rows:
        roles = {row: one_of(role, ROW_ROLES[draft.form], "role for a row") for row, role in rows.items()}
        kept = {row: role for row, role in draft.options.row_roles.items() if row not in roles}
        draft = propose(draft.original, replace(draft.options, form=draft.form, row_roles=kept | roles))
    if columns:
        replaced = {"band"} & set(map(str, columns.values()))  # only one column can hold the bands
        form = "bands" if replaced and not draft.options.form else draft.form
        kept_roles = {i: role for i, role in draft.options.column_roles.items() if role not in replaced}
        for name, role in columns.items():
            kept_roles[_column(draft, name)] = one_of(role, COLUMN_ROLES[form], "role for a column")
        draft = propose(draft.original, replace(draft.options, form=form, column_roles=kept_roles))
    return draft


def _text(value: Any) -> str:
    if isinstance(value, Real):
        return exact(float(value))
    return "" if value is None else expect(value, str, "text or a number for a meaning").strip()


def _column(draft: Draft, name: str | int) -> int:
    if isinstance(name, str):
        return draft.find(name)
    if not 1 <= name <= draft.grid.width:
        raise DataError(f"{draft.grid.name} has no column {name}. They are numbered from 1 to {draft.grid.width}.")
    return int(name) - 1


def sniff(
    source: Source,
    *,
    columns: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | None = None,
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
    source : path, open file or DataFrame
        An open file is left where it was, if it can be, so that a reader can be given it next.
    columns, where, sheet, unit, labels, labels_are, cumulative, encoding, decimal : optional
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
    >>> dsd.read_bands(file, "age", layout=layout).units
    ('2020', '2030')
    >>> _ = file.seek(0)
    >>> dsd.read_bands(file, "age", layout=layout.change(columns={"town": "unit", "year": "variable"})).variables
    ('age (2020)', 'age (2030)')
    """
    file: Any = source
    position = file.tell() if hasattr(file, "read") and getattr(file, "seekable", bool)() else None
    given = {"columns": columns, "where": where, "sheet": sheet, "unit": unit, "encoding": encoding, "decimal": decimal}
    of_bands = {"labels": labels, "labels_are": labels_are, "cumulative": cumulative}
    try:
        draft = draft_for(source, None, None, **given, **of_bands)
    finally:
        if position is not None:
            file.seek(position)
    if draft.problem and labels not in (None, *DIRECTIONS) and not draft.columns.having("band"):
        raise draft.problem  # there is no such column
    return Layout(draft)


def draft_for(source: Source, layout: Layout | None, form: str | None, **arguments: Any) -> Draft:
    """The draft for a source and a reader's arguments. A layout brings its form, its options and its changes."""
    first = None if layout is None else expect(layout, Layout, "a layout from sniff")._draft  # noqa: SLF001
    options = (replace(first.options, form=first.form) if first else Options(form=form)).given(**arguments)
    book = open_source(source, options.encoding)
    if first is None:
        return propose_for(book, options)
    grid, made_for = book.grid(book.titles(options.sheet)[0]), first.original
    is_the_same = grid.texts == made_for.texts and np.array_equal(grid.codes, made_for.codes)
    fits = grid.width == made_for.width and all(isinstance(row, str) for row in options.row_roles)
    draft = propose_for(book, options) if is_the_same or fits else None
    if draft is None or not (is_the_same or draft.names == first.names):
        raise DataError(f"The layout for {made_for.name} does not fit {grid.name}. Sniff this file itself.")
    return draft
