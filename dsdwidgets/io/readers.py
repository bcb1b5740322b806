"""The three readers, and the one function that reads for them, for the command and for Open data."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..advice import call, option
from ..errors import DataError, refusal, warn_about
from ..histograms.binning import Bins
from ..histograms.table import Table
from ..options import Bounds, ReadingOptions, merged_meanings
from ..text import listing
from .files import rewinder
from .findings import Findings, Warn
from .grid.formats import Book
from .grid.frames import as_frame, is_frame
from .layout.draft import Draft
from .sniffing import Layout, Meanings, RoleByColumn, Source, changed, draft_behind, draft_for
from .table.build import attempt
from .table.microdata import aggregated
from .table.records import from_draft, from_frame

BoundsArgument = Sequence[float | None] | Mapping[str, Sequence[float | None]]


def read_table(
    source: Source,
    *,
    bounds: BoundsArgument | None = None,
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
    source : path, open file, DataFrame or Series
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
        What to read some texts as, such as {"D10": "p10"}: a band, a quantile, a number, a name, or "" for
        missing. A number is matched by its value. To keep meanings to one column, use {"kids": {99: ""}}.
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
    return _read_for_python("table", **locals())


def read_bands(
    source: Source,
    variable: str = "x",
    *,
    bounds: BoundsArgument | None = None,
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
    source : path, open file, DataFrame or Series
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
    return _read_for_python("bands", **locals())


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
    source : path, open file, DataFrame or Series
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
    if by is None or by is False:
        raise DataError("Name at least one column to group by.")
    if variables is not None and columns is not None:
        raise DataError("Give variables or columns, but not both.")
    return _read_for_python("records", **locals())


class Reading(NamedTuple):
    """As much of a table as could be built, and all that was found."""

    partial: Table | None
    findings: Findings

    def table(self) -> Table:
        """The table, or else the refusal."""
        self.findings.check()
        assert self.partial is not None
        return self.partial


def read(source: "Source | Book | Draft", options: ReadingOptions, first: Draft | None = None) -> Reading:
    """Read a source in any form. A draft stands for its file, already laid out. `first` is as for `draft_for`."""
    if options.by and is_frame(source := as_frame(source)) and not (first or options.roles or options.meanings):
        records = from_frame(source, options)
    else:
        draft = source if isinstance(source, Draft) else draft_for(source, options, first)
        if draft.form == "records" and not options.by:  # with nothing to group by, say what else was looked for
            draft = changed(draft, form="bands" if options.bounds else "table")
        if draft.form != "records":
            return Reading(*attempt(draft))
        records = from_draft(draft)
    return Reading(aggregated(records, options), records.findings)


def check_bounds(bounds: Bounds | None, table: Table) -> None:
    if bounds and (unknown := bounds.names_not_in(table.variables)):
        fault = f"No variable has {listing(unknown)} in its name. They are {listing(table.variables, 20)}."
        raise refusal(fault + " Use a word of one in", option("bounds"))


def _read_for_python(form: str, source: Source, layout: Layout | None, **arguments: Any) -> Table:
    """A refusal that has a correction ends with the user's own call, corrected."""
    first, rewind = None if layout is None else draft_behind(layout), rewinder(source)
    options = (first.options if first else ReadingOptions()).given(form=form, **arguments)
    try:
        reading = read(source, options, first)
        table = reading.table()
    except DataError as error:
        if error.correction:
            rewind()  # so that the call can read an open file again
            corrected = {"form": form, **arguments, **error.correction.arguments}
            corrected["roles"] = {**(arguments["roles"] or {}), **(corrected["roles"] or {})}
            corrected["meanings"] = merged_meanings(arguments["meanings"] or {}, corrected["meanings"] or {})
            name = repr(os.fspath(source)) if isinstance(source, str | os.PathLike) else "source"
            error.end_with(call(corrected["form"], name, corrected, has_layout=bool(first))[-1])
        raise
    check_bounds(options.bounds, table)
    warn_about(reading.findings.worded(Warn), calls_up=2)
    return table
