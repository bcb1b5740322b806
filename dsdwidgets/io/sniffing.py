"""`sniff`, and the `Layout` that it returns: how a file would be read, as a value to print, change and pass back."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from numbers import Integral, Real
from types import MappingProxyType
from typing import Any, TypeVar

import numpy as np

from ..arguments import expect, one_of
from ..errors import DataError, NoTableError
from ..text import exact
from .describing import described
from .files import NamedBytes
from .grid.formats import open_book
from .grid.grid import Grid
from .grid.source import Source, read_source
from .plan import COLUMN_ROLES, FORMS, ROW_ROLES, Choices, Plan
from .planning import propose

_Result = TypeVar("_Result")


class Layout:
    """How a file would be read: a role for every row and column. Made by `sniff`, and immutable.

    Print it to see the roles, the reason for everything that is set aside, and what the check of the reading found.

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

    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    @property
    def form(self) -> str:
        return self._plan.form

    @property
    def columns(self) -> Mapping[str | int, str]:
        plan = self._plan
        return MappingProxyType({name: plan.columns[i].role for i, name in enumerate(plan.column_keys())})

    @cached_property
    def rows(self) -> Mapping[int, str]:
        rows = self._plan.rows
        roles = np.array([verdict.role for verdict in rows.verdicts], object)[rows.codes]
        return MappingProxyType(dict(zip(self._plan.grid.lines.tolist(), roles, strict=True)))

    @property
    def meanings(self) -> Mapping[str, str]:
        return MappingProxyType(self._plan.choices.meanings)

    def change(
        self,
        *,
        form: str | None = None,
        columns: Mapping[str | int, str] | None = None,
        rows: Mapping[str | int, str] | None = None,
        meanings: Mapping[str, str | float | None] | None = None,
    ) -> Layout:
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
        return Layout(changed(self._plan, form, columns, rows, meanings))

    def __repr__(self) -> str:
        return described(self._plan)


def changed(
    plan: Plan,
    form: str | None = None,
    columns: Mapping[Any, str] | None = None,
    rows: Mapping[Any, str] | None = None,
    meanings: Mapping[str, Any] | None = None,
) -> Plan:
    """Columns are changed last, since their names depend on which row is the header."""
    for name, given in (("columns", columns), ("rows", rows), ("meanings", meanings)):
        expect(given, Mapping | None, f"a dict for {name}")
    choices = plan.choices
    if form is not None and one_of(form, FORMS, "form") != plan.form:
        choices = replace(choices, columns={}, rows={})
    texts = {_text(text): _text(meaning) for text, meaning in (meanings or {}).items()}
    for text in texts:
        if text not in plan.grid.texts and text not in plan.names and f"{text}.0" not in plan.grid.texts:
            raise DataError(f"{plan.grid.name} has no cell {text!r} to give a meaning to.")
    choices = replace(choices, form=form or choices.form, meanings=_without_sames({**choices.meanings, **texts}))
    if form or texts:
        plan = propose(plan.original, choices)
    if rows:
        roles = {_key(row, "row"): one_of(role, ROW_ROLES[plan.form], "role for a row") for row, role in rows.items()}
        kept = {row: role for row, role in plan.choices.rows.items() if row not in roles}
        plan = propose(plan.original, replace(plan.choices, form=plan.form, rows=kept | roles))
    if columns:
        moves_the_bands = "band" in columns.values()
        form = "bands" if moves_the_bands and not plan.choices.form else plan.form
        kept_roles = {i: role for i, role in plan.choices.columns.items() if not (moves_the_bands and role == "band")}
        for name, role in columns.items():
            kept_roles[_column(plan, name)] = one_of(role, COLUMN_ROLES[form], "role for a column")
        plan = propose(plan.original, replace(plan.choices, form=form, columns=kept_roles))
    return plan


def _without_sames(meanings: dict[str, str]) -> dict[str, str]:
    """A text that is said to mean itself has no meaning any longer."""
    return {text: meaning for text, meaning in meanings.items() if text != meaning}


def _text(value: Any) -> str:
    if isinstance(value, Real):
        return exact(float(value))
    return "" if value is None else expect(value, str, "text or a number for a meaning").strip()


def _key(name: Any, axis: str) -> Any:
    return int(name) if isinstance(name, Integral) else expect(name, str, f"a {axis}'s name or number")


def _column(plan: Plan, name: str | int) -> int:
    name = _key(name, "column")
    if isinstance(name, str):
        return plan.find(name)
    if not 1 <= name <= plan.grid.width:
        raise DataError(f"{plan.grid.name} has no column {name}. They are numbered from 1 to {plan.grid.width}.")
    return name - 1


def sniff(
    source: Source,
    *,
    sheet: str | None = None,
    unit: str | None = None,
    labels: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Layout:
    """Propose how to read a file, without building its table.

    Parameters
    ----------
    source : path, open file or DataFrame
        An open file is left where it was, if it can be, so that a reader can be given it next.
    sheet, unit, labels, encoding, decimal : str, optional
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
    try:
        return Layout(sniffed(source, checked_choices(None, unit, labels), sheet, encoding, decimal))
    finally:
        if position is not None:
            file.seek(position)


def sniffed(source: Source, choices: Choices, sheet: str | None, encoding: str | None, decimal: str | None) -> Plan:
    """The plan for a file's one table. Of several sheets, the one of the first form in `FORMS` that any has."""
    plans: list[Plan] = []

    def note(grid: Grid) -> Plan:
        plans.append(propose(grid, choices))
        if isinstance(plans[-1].problem, NoTableError):
            raise plans[-1].problem
        return plans[-1]

    try:
        return read_source(source, note, sheet, encoding, decimal)
    except NoTableError:
        recognised = [plan for plan in plans if not isinstance(plan.problem, NoTableError)]
        by_form = ([plan for plan in recognised if plan.form == form] for form in FORMS)
        likeliest = next(filter(None, by_form), plans)
        if len(likeliest) != 1:
            raise
        return likeliest[0]


def may_hold_a_table(source: NamedBytes) -> bool:
    """Whether some choice of the user's could get a table out of a file."""
    try:
        if len(open_book(source.name, source.content, None).titles) > 1:
            return True
        return not isinstance(sniffed(source.open(), Choices(), None, None, None).problem, NoTableError)
    except DataError:
        return False


def checked_choices(form: str | None, unit: str | None, labels: str | None) -> Choices:
    expect(unit, str | None, "a column's name for unit")
    if labels is not None:
        one_of(labels, ("across", "down"), "direction of labels")
    return Choices(form, unit, labels)


def read_with(
    source: Source, build: Callable[[Plan], _Result], layout: Layout | None, choices: Choices, **options: str | None
) -> _Result:
    """`build` applied to the layout's plan, or without one to the plan that is proposed for the source."""
    if layout is None:
        return read_source(source, lambda grid: build(propose(grid, choices)), **options)
    plan = expect(layout, Layout, "a layout from sniff")._plan  # noqa: SLF001, RUF100 (this file's own class)
    if choices.unit is not None or choices.labels is not None:
        raise DataError("A layout already says where the units and the labels are. Give unit= and labels= to sniff.")
    first = plan.original
    remembered = {"sheet": first.sheet, "encoding": first.encoding, "decimal": first.decimal}
    options = {name: remembered[name] if value is None else value for name, value in options.items()}
    return read_source(source, lambda grid: build(_fitted(plan, grid)), **options)


def _fitted(plan: Plan, grid: Grid) -> Plan:
    """The plan itself for the file that it was made for. Another file with the same columns gets the same changes."""
    first = plan.original
    if grid.texts == first.texts and np.array_equal(grid.codes, first.codes) and grid.decimal == first.decimal:
        return plan
    misfit = DataError(f"The layout was made for {first.name}, and does not fit {grid.name}. Sniff this file itself.")
    if grid.width != first.width or any(isinstance(row, int) for row in plan.choices.rows):
        raise misfit
    other = propose(grid, replace(plan.choices, form=plan.form))
    if other.names != plan.names:
        raise misfit
    return other
