"""The options for reading a file, which the workbench and `fit` share."""

import argparse
from pathlib import Path
from typing import Any

from ..errors import DataError, NoTableError, worded
from ..histograms.binning import METHODS
from ..histograms.table import Table
from ..io.bands import read_bands
from ..io.files import read_bytes
from ..io.forms import NamedBytes
from ..io.microdata import aggregate
from ..io.saved import is_saved_work
from ..io.tables import read_table
from ..state import State


def in_flags(message: str) -> str:
    return worded(message, "command")


def _bound(text: str) -> float | None:
    return None if text.lower() == "none" else float(text)


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--response", metavar="Y", help="the variable to predict")
    parser.add_argument("--predictors", nargs="+", metavar="X", help="default: all the other variables")
    group = parser.add_argument_group(
        "reading",
        "Several files are joined on their units. Give --sheet, --variable and --bounds once, or once for each file.",
    )
    group.add_argument("--sheet", action="append", help="the sheet of a workbook")
    group.add_argument("--unit", metavar="COLUMN", help="the column that names the units")
    group.add_argument("--encoding", help="such as cp1251, where the file does not show it")
    group.add_argument(
        "--decimal", choices=".,", metavar="MARK", help="the decimal mark, where the file does not show it"
    )
    group.add_argument(
        "--variable", action="append", metavar="NAME", help="bands: the variable's name (default: the file's)"
    )
    group.add_argument(
        "--bounds",
        action="append",
        nargs=2,
        type=_bound,
        metavar=("LOWEST", "HIGHEST"),
        help="bands: the limits of open-ended bands; either may be NONE",
    )
    group.add_argument("--labels", choices=["across", "down"], help="bands: which way the labels run")
    group.add_argument("--by", nargs="+", metavar="COLUMN", help="raw records: the columns to group by")
    group.add_argument(
        "--bins", type=int, default=10, metavar="N", help="raw records: bins in each histogram (default: 10)"
    )
    group.add_argument("--method", choices=METHODS, default=METHODS[0], help="raw records: the kind of bins")
    group.add_argument("--min-size", type=int, default=1, metavar="N", help="raw records: drop smaller groups")


def load(options: argparse.Namespace) -> Table | State:
    if len(options.files) == 1 and options.files[0].lower().endswith(".json"):  # which may be larger than a table
        return State.load(options.files[0])
    sources = [NamedBytes(*read_bytes(path)) for path in options.files]
    if len(sources) == 1 and is_saved_work(sources[0].name, sources[0].content):
        return State.load(sources[0].open())
    first, *others = (_table(source, options, index) for index, source in enumerate(sources))
    for other in others:
        first = first.join(other)
    return first


def _table(source: NamedBytes, options: argparse.Namespace, index: int) -> Table:
    def own(name: str) -> Any:
        values = getattr(options, name) or [None]
        if len(values) not in (1, len(options.files)):
            raise DataError(f"Give --{name} once, or once for each of the {len(options.files)} files.")
        return values[index % len(values)]

    shared = {"sheet": own("sheet"), "encoding": options.encoding, "decimal": options.decimal}
    if options.by:
        named = options.response and options.predictors and len(options.files) == 1
        variables = [options.response, *options.predictors] if named else None
        return aggregate(
            source.open(),
            options.by,
            variables,
            options.bins,
            method=options.method,
            min_size=options.min_size,
            **shared,
        )
    try:
        return read_table(source.open(), unit=options.unit, **shared)
    except NoTableError as no_table:
        variable = own("variable") or Path(source.name).stem
        try:
            return read_bands(
                source.open(), variable, bounds=own("bounds"), unit=options.unit, labels=options.labels, **shared
            )
        except NoTableError as no_bands:
            raise (no_bands if own("bounds") else no_table) from None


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
