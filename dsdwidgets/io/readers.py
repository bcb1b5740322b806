"""`read_bands`: a published frequency table as one histogram for each unit."""

from collections.abc import Sequence
from dataclasses import replace

from ..arguments import expect
from ..errors import warn_about
from ..histograms.table import Table
from .bins import checked_bounds
from .grid.source import Source
from .microdata import aggregate as aggregate
from .planning import built
from .sniffing import Layout, checked_choices, read_with


def read_table(
    source: Source,
    *,
    bounds: Sequence[float | None] | None = None,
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
    bounds : (lowest, highest), optional
        Closes open-ended bins, and quantiles that lack a minimum or a maximum. Either may be None.
    layout : Layout, optional
        From `sniff`. Without it, the one that `sniff` would propose for such a table is used.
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
        And no other error, for a file that cannot be used.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("school,p25,p50,p75\\nAsh,40,55,70")
    >>> dsd.read_table(file, bounds=(0, 100))["Ash", "x"].edges
    array([  0.,  40.,  55.,  70., 100.])
    """
    limits, choices = checked_bounds(bounds), checked_choices("table", unit, None)
    table, warnings = read_with(
        source, lambda plan: built(plan, "x", limits), layout, choices, sheet=sheet, encoding=encoding, decimal=decimal
    )
    warn_about(warnings)
    return table


def read_bands(
    source: Source,
    variable: str = "x",
    *,
    bounds: Sequence[float | None] | None = None,
    layout: Layout | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    labels: str | None = None,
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
    bounds : (lowest, highest), optional
        Closes open-ended bands such as "Under 5" and "65+". Either may be None.
    layout : Layout, optional
        From `sniff`. Without it, the one that `sniff` would propose for a frequency table is used.
    labels : {"across", "down"}, optional
        Which way the labels run, where the file does not show it.
    sheet, unit, encoding, decimal : str, optional
        As for `read_table`.

    Returns
    -------
    Table
        Its `notes` say what was set aside. Counts that are left out, and totals that disagree, are also a
        `DataWarning`.

    Raises
    ------
    DataError
        And no other error, for a file that cannot be used.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("town,Under 18,18 to 64,65+,Total\\nAsh,20,60,20,100")
    >>> dsd.read_bands(file, "age", bounds=(0, 100))["Ash", "age"].edges
    array([  0.,  18.,  65., 100.])
    """
    limits, choices = checked_bounds(bounds), replace(checked_choices("bands", unit, labels), variable=variable)
    expect(variable, str, "a name for the variable")
    table, warnings = read_with(
        source,
        lambda plan: built(plan, variable, limits),
        layout,
        choices,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
    )
    warn_about(warnings)
    return table
