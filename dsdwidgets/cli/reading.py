"""The options for reading a file, which the workbench and `fit` share."""

import argparse
from typing import Any

from ..errors import FORMS, DataError, warn_about
from ..histograms.binning import METHODS, TAILS
from ..histograms.table import Table
from ..io.files import NamedBytes, read_bytes
from ..io.layout.draft import Draft
from ..io.layout.options import LABELS_ARE
from ..io.saved import is_saved_work
from ..io.sniffing import changed, draft_for
from ..io.table.bins import Bounds
from ..io.table.build import attempt, built
from ..io.table.microdata import aggregated
from ..io.table.records import from_draft
from ..state import State


def _bound(text: str) -> float | None:
    return None if text.lower() == "none" else float(text)


def _assignment(text: str) -> tuple[str, str]:
    """NAME=VALUE. The = of a label such as ">=65" parts nothing."""
    for position in reversed(range(1, len(text))):
        if text[position] == "=" and text[position - 1] not in "<>":
            return text[:position], text[position + 1 :]
    raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")


def add_options(parser: argparse.ArgumentParser) -> None:
    """The flags of a command that reads files in order to fit them."""
    parser.add_argument("--response", metavar="Y", help="the variable to predict")
    parser.add_argument("--predictors", nargs="+", metavar="X", help="default: all the other variables")
    group = parser.add_argument_group(
        "reading",
        "Several files are joined on their units. Give --sheet, --variable and --bounds once, or once for each file. "
        "`dsdwidgets sniff FILE` shows how a file would be read.",
    )
    add_layout_options(group)
    group.add_argument(
        "--variable", action="append", metavar="NAME", help="bands: the variable's name (default: the file's)"
    )
    group.add_argument(
        "--bounds",
        action="append",
        nargs=2,
        type=_bound,
        metavar=("LOWEST", "HIGHEST"),
        help="the limits of open-ended bands, bins and quantiles; either may be NONE",
    )
    group.add_argument(
        "--bounds-of",
        action="append",
        default=[],
        nargs=3,
        metavar=("WORD", "LOWEST", "HIGHEST"),
        help="the limits of the variables that have this word in their names",
    )
    group.add_argument("--by", nargs="+", metavar="COLUMN", help="raw records: the columns to group by")
    group.add_argument("--weights", metavar="COLUMN", help="raw records: survey or frequency weights")
    group.add_argument(
        "--bins", type=int, default=10, metavar="N", help="raw records: bins in each histogram (default: 10)"
    )
    group.add_argument("--method", choices=METHODS, default=METHODS[0], help="raw records: the kind of bins")
    group.add_argument(
        "--tails",
        choices=TAILS,
        default="extremes",
        help="raw records: where the outer bins end; mean keeps the means of long tails (default: extremes)",
    )
    group.add_argument("--min-size", type=int, default=1, metavar="N", help="raw records: drop smaller groups")


def add_layout_options(group: Any) -> None:
    """The flags that settle a file's layout, for a parser or a group of its flags."""
    group.add_argument(
        "--columns", nargs="+", metavar="NAME", help="the columns of values, by names or patterns: 'pay*'"
    )
    group.add_argument("--sheet", action="append", help="the sheet of a workbook")
    group.add_argument("--unit", metavar="COLUMN", help="the column that names the units")
    group.add_argument("--encoding", help="such as cp1251, where the file does not show it")
    group.add_argument(
        "--decimal", choices=".,", metavar="MARK", help="the decimal mark, where the file does not show it"
    )
    group.add_argument("--labels", metavar="WHERE", help="bands: across, down, or the name of the labels' column")
    group.add_argument("--labels-are", choices=LABELS_ARE, help="bands: what labels that are bare numbers stand for")
    group.add_argument("--cumulative", action="store_true", help="bands: the counts are running totals")
    group.add_argument("--form", choices=list(FORMS), help="the kind of table, where it is not recognised")
    for flag, shape, purpose in (
        ("--where", "COLUMN=VALUE", "keep the rows with this value; repeat it for more values or columns"),
        ("--column", "NAME=ROLE", "give a column a role, by its name or number"),
        ("--row", "LINE=ROLE", "give a row a role, by its line's number or a text in it"),
        ("--meaning", "TEXT=MEANING", "read a label or a mark as another, such as 'No care=0'"),
    ):
        group.add_argument(flag, action="append", default=[], type=_assignment, metavar=shape, help=purpose)


def load(options: argparse.Namespace) -> Table | State:
    """The files as one table, or as saved work."""
    if len(options.files) == 1 and options.files[0].lower().endswith(".json"):  # which may be larger than a table
        return State.load(options.files[0])
    sources = [read_bytes(path) for path in options.files]
    if len(sources) == 1 and is_saved_work(sources[0].name, sources[0].content):
        return State.load(sources[0])
    first, *others = (_table(source, options, index) for index, source in enumerate(sources))
    for other in others:
        first = first.join(other)
    Bounds(_bounds_of(options)).check_names(first.variables)
    return first


def _bounds_of(options: argparse.Namespace) -> dict[str, list[str | None]]:
    return {word: [None if end.lower() == "none" else end for end in ends] for word, *ends in options.bounds_of}


def draft_of(source: NamedBytes, options: argparse.Namespace, form: str | None, **own: str | None) -> Draft:
    """How a file is to be read, given the flags of `add_layout_options`, and the file's `own` sheet and variable."""
    where: dict[str, list[str]] = {}
    for name, value in options.where:
        where.setdefault(name, []).append(value)
    shared = ("columns", "unit", "labels", "labels_are", "cumulative", "encoding", "decimal")
    given = {name: getattr(options, name) for name in shared}
    draft = draft_for(source, None, form, where=where, meanings=dict(options.meaning), **own, **given)
    draft = changed(draft, rows={int(name) if name.isdecimal() else name: role for name, role in options.row})
    columns = {
        int(name) if name.isdecimal() and name not in draft.names else name: role for name, role in options.column
    }
    return changed(draft, columns=columns)


def _table(source: NamedBytes, options: argparse.Namespace, index: int) -> Table:
    def own(name: str) -> Any:
        values = getattr(options, name) or [None]
        if len(values) not in (1, len(options.files)):
            raise DataError(f"Give --{name} once, or once for each of the {len(options.files)} files.")
        return values[index % len(values)]

    variable = own("variable") or source.stem
    if options.weights and not options.by:
        raise DataError("--weights is for raw records. Name the groups too, with --by.")
    draft = draft_of(source, options, "records" if options.by else options.form, sheet=own("sheet"), variable=variable)
    if options.by:
        named = options.response and options.predictors and len(options.files) == 1
        variables = [options.response, *options.predictors] if named else None
        records = from_draft(draft, options.by, variables, options.weights)
        table, warnings = aggregated(records, options.by, options.bins, options.method, options.tails, options.min_size)
    else:
        if draft.form == "records":  # say what else was looked for
            draft = changed(draft, form="bands" if own("bounds") else "table")
        bounds = Bounds({"": own("bounds"), **_bounds_of(options)} if options.bounds_of else own("bounds"))
        table, warnings = built(*attempt(draft, bounds))
    warn_about(warnings)
    return table


def chosen(data: Table | State, options: argparse.Namespace) -> tuple[Table, str | None, list[str] | None]:
    """The table, with the response and predictors from the flags (in any letter case), else from saved work."""
    table = data.table if isinstance(data, State) else data

    def spelt(name: str) -> str:
        matches = [variable for variable in table.variables if variable.casefold() == name.casefold()]
        return matches[0] if len(matches) == 1 else name

    response = options.response and spelt(options.response)
    predictors = options.predictors and [spelt(name) for name in options.predictors]
    if isinstance(data, State) and response in (None, data.response):
        return table, data.response, predictors or data.predictors
    return table, response, predictors
