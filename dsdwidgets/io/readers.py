"""The three readers."""

import inspect
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import Any

from ..arguments import as_list, expect, whole_number
from ..errors import DataError, warn_about
from ..histograms.binning import Bins
from ..histograms.table import Table
from .files import rewinder
from .grid.frames import is_frame
from .layout.options import Options
from .sniffing import Layout, Meanings, RoleByColumn, Source, draft_for
from .table.bins import Bounds
from .table.build import attempt, built
from .table.microdata import aggregated
from .table.records import from_draft, from_frame

Limits = Sequence[float | None] | Mapping[str, Sequence[float | None]]


def read_table(
    source: Source,
    *,
    bounds: Limits | None = None,
    columns: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | None = None,
    roles: RoleByColumn | None = None,
    meanings: Meanings | None = None,
    layout: Layout | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read histograms, intervals or quantiles.

    The form is recognised: a row for each bin; cells in the literature's notation; intervals as pairs of columns or
    in RSDA's form; or quantiles, across the top or down a column.

    Parameters
    ----------
    source : path, open file or DataFrame
    bounds : (lowest, highest), or a dict of them, optional
        Closes open-ended bins, and quantiles that lack a minimum or a maximum. Either may be None. A dict gives each
        variable its own, by a word of its name.
    columns : list of str, optional
        The columns of values to use, by names or patterns such as "pay*", in any row of the header.
    where : dict, optional
        The rows to use: for a column's name, a value or a list of them.
    roles : dict, optional
        What some columns hold, by their names or their numbers from 1, such as {"p": "level"}. The roles are "unit",
        "variable", "lower", "upper", "count", "value", "quantile", "level" and "ignored".
    meanings : dict, optional
        What to read some texts as, such as {"D10": "p10"}: a band, a quantile, a number, or "" for missing.
    layout : Layout, optional
        From `sniff`, with its options and changes. The file is still read in this reader's form.
    sheet : str, optional
        The sheet of a workbook, the file in a zip, or the object in an R data file.
    unit : str, optional
        The column that names the units.
    encoding : str, optional
        Such as "cp1251", where the file does not show it.
    decimal : {".", ","}, optional
        The decimal mark, where the file does not show it.

    Returns
    -------
    Table
        Its `notes` say what was set aside. Anything that could change a result is also a `DataWarning`.

    Raises
    ------
    DataError
        And no other error, for a file that cannot be used. Where a call would mend it, the message ends with that call.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("school,p25,p50,p75\\nAsh,40,55,70")
    >>> dsd.read_table(file, bounds=(0, 100))["Ash", "x"].edges
    array([  0.,  40.,  55.,  70., 100.])
    """
    choices = {"columns": columns, "where": where, "roles": roles, "meanings": meanings, "sheet": sheet, "unit": unit}
    table, warnings = _read("table", source, bounds, layout, **choices, encoding=encoding, decimal=decimal)
    warn_about(warnings)
    return table


def read_bands(
    source: Source,
    variable: str = "x",
    *,
    bounds: Limits | None = None,
    columns: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | None = None,
    roles: RoleByColumn | None = None,
    meanings: Meanings | None = None,
    layout: Layout | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    labels: str | None = None,
    labels_are: str | None = None,
    cumulative: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read counts under band labels such as "15-24", which run across the top or down a column.

    Totals check the reading, and are then set aside, as are subtotals, percentages of the same counts, and margins
    of error. Several sets of bands, such as for females and males, become several variables.

    Parameters
    ----------
    source : path, open file or DataFrame
    variable : str
        The name to give the variable.
    labels : str, optional
        Where the labels are: "across", "down", or the name of their column.
    labels_are : {"starts", "ends", "midpoints", "points"}, optional
        What labels that are bare numbers stand for.
    cumulative : bool
        Whether the counts are running totals, as they are under "10 and over", "20 and over".
    roles : dict, optional
        As for `read_table`, but from "unit", "variable", "band", "count", "total" and "ignored".
    bounds, columns, where, meanings, layout, sheet, unit, encoding, decimal : optional
        As for `read_table`. The bounds close bands such as "Under 5" and "65+".

    Returns
    -------
    Table
        With notes, warnings and errors as for `read_table`.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("town,Under 18,18 to 64,65+,Total\\nAsh,20,60,20,100")
    >>> dsd.read_bands(file, "age", bounds=(0, 100))["Ash", "age"].edges
    array([  0.,  18.,  65., 100.])
    """
    expect(variable, str, "a name for the variable")
    choices = {"columns": columns, "where": where, "roles": roles, "meanings": meanings, "sheet": sheet, "unit": unit}
    of_bands = {"variable": variable, "labels": labels, "labels_are": labels_are, "cumulative": cumulative}
    table, warnings = _read("bands", source, bounds, layout, **of_bands, **choices, encoding=encoding, decimal=decimal)
    warn_about(warnings)
    return table


def aggregate(
    source: Source,
    by: str | Sequence[str],
    variables: str | Sequence[str] | None = None,
    bins: Bins | Mapping[str, Bins] = 10,
    *,
    weights: str | None = None,
    method: str = "equiprobable",
    tails: str = "extremes",
    min_size: int = 1,
    columns: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | None = None,
    roles: RoleByColumn | None = None,
    meanings: Meanings | None = None,
    layout: Layout | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Group raw records, and make a histogram of each variable in each group.

    A record of weight w counts as w equal records.

    Parameters
    ----------
    source : path, open file or DataFrame
    by : str or list of str
        The columns to group by. Several give names such as "EWR / 1".
    variables : str or list of str, optional
        By default, all the other numeric columns. A missing value is dropped from its own variable alone.
    bins : int, list of edges, or a dict of either by variable
    weights : str, optional
        The column of survey or frequency weights. Whole numbers give the same table as repeating the rows.
    method : {"equiprobable", "equal-width"}
    tails : {"extremes", "mean"}
        How equiprobable bins are cut; "mean" is the better choice, and needs two or more. With "extremes", the edge
        at level p has the rank 1 + p (n − 1) among the group's n values, so the bins run from the least to the
        greatest. With "mean", it has Hazen's rank n p + ½, and each outer bin ends where it gets the mean of the
        records in it, but never beyond them. Ranks are interpolated linearly.
    min_size : int
        Groups of fewer records are dropped. Whole-number weights count as repeated records.
    columns, where, roles, meanings, layout, sheet, encoding, decimal : optional
        As for `read_table`. The roles are "value", "weight" and "ignored".

    Returns
    -------
    Table
        Its `notes` account for what was dropped. They also keep any `DataWarning` that the histograms distort the
        records, which the summary of a fit repeats.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("zone,age,w\\nEast,10,1\\nEast,30,1\\nEast,70,8")
    >>> dsd.aggregate(file, "zone", bins=[0, 20, 60, 100], weights="w")["East", "age"].weights
    array([0.1, 0.1, 0.8])
    """
    keys, names = _listed(by), None if variables is None else _listed(variables)
    if not keys:
        raise DataError("Name at least one column to group by.")
    expect(weights, str | Real | tuple | None, "a column's name for weights")
    min_size = whole_number(min_size, "min_size", 1, 10**9)
    if variables is not None and columns is not None:
        raise DataError("Give variables or columns, but not both.")
    choices = {"columns": columns, "where": where, "roles": roles, "meanings": meanings, "sheet": sheet}
    choices |= {"encoding": encoding, "decimal": decimal}
    binning = {"bins": bins, "method": method, "tails": tails, "min_size": min_size}
    with _showing_the_call(
        "records", source, by=by, variables=variables, weights=weights, **binning, **choices, layout=layout
    ):
        if is_frame(source) and layout is None and roles is None and meanings is None:
            records = from_frame(source, keys, names, weights, Options().given(columns=columns, where=where))
        else:
            records = from_draft(draft_for(source, layout, "records", **choices), keys, names, weights)
    table, warnings = aggregated(records, keys, bins, method, tails, min_size)
    warn_about(warnings)
    return table


def _read(
    form: str, source: Source, bounds: Limits | None, layout: Layout | None, **arguments: Any
) -> tuple[Table, list[str]]:
    limits = Bounds(bounds)
    with _showing_the_call(form, source, bounds=bounds, **arguments, layout=layout):
        table, warnings = built(*attempt(draft_for(source, layout, form, **arguments), limits))
    limits.check_names(table.variables)
    return table, warnings


@contextmanager
def _showing_the_call(form: str, source: Source, **arguments: Any) -> Iterator[None]:
    """Ends a refusal that has a correction with the user's own call, corrected."""
    rewind = rewinder(source)
    try:
        yield
    except DataError as error:
        if error.correction:
            rewind()  # so that the call can read an open file again
            error.end_with(_call(form, source, arguments, error.correction.arguments))
        raise


def _call(form: str, source: Source, given: dict[str, Any], corrections: Mapping[str, Any]) -> str:
    """Python for a reader's call. It leaves out defaults, and whatever another reader would not take."""
    arguments = given | dict(corrections)
    for name in ("roles", "meanings"):
        arguments[name] = {**(given[name] or {}), **corrections.get(name, {})} or None
    readers: dict[str, Callable[..., Table]] = {"table": read_table, "bands": read_bands, "records": aggregate}
    reader = readers[arguments.get("form", form)]
    texts = [repr(os.fspath(source)) if isinstance(source, str | os.PathLike) else "source"]
    for name, parameter in inspect.signature(reader).parameters.items():
        if name in arguments and repr(arguments[name]) != repr(parameter.default):
            texts.append(f"{name}={'layout' if name == 'layout' else repr(arguments[name])}")
    return f"dsd.{reader.__name__}({', '.join(texts)})"


def _listed(names: str | Sequence[str]) -> list[str]:
    """A DataFrame's columns may be numbered, or named by tuples."""
    listed = [names] if isinstance(names, str | Real) else as_list(names, "columns' names")
    return list(dict.fromkeys(expect(name, str | Real | tuple, "a column's name") for name in listed))
