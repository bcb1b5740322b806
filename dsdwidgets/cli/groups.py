"""The `--groups` option of `dsdwidgets fit`: finding the label of each unit's group."""

import argparse
import csv
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import DataError
from ..histograms.table import Table
from ..inference.groupings import split_names

if TYPE_CHECKING:
    import pandas as pd


def labels_for(table: Table, options: argparse.Namespace) -> dict[str, Any]:
    """Each unit's label. The option may name a variable, a part of the units' names, a CSV file or a column."""
    source = options.groups
    if source in table.variables:
        if not table[source].is_plain:
            raise DataError(f"{source!r} cannot label the groups, because it is not one plain number in each unit.")
        return {unit: cell and cell.mean for unit, cell in zip(table.units, table[source], strict=True)}
    if source in (options.by or ()):  # a unit made with --by is named after those columns' values, as in "JFK / 3"
        position = options.by.index(source)
        return {unit: unit.split(" / ")[position] for unit in table.units}
    if source.isdecimal() and int(source) > 0:
        position = int(source) - 1
        split = zip(table.units, split_names(table.units), strict=True)
        return {unit: parts[position] for unit, parts in split if position < len(parts)}
    return _labels_from_csv(table, source, options.files, options.encoding)


def _labels_from_csv(table: Table, source: str, data_files: list[str], encoding: str | None) -> dict[str, Any]:
    """`source` is either a CSV file of units and labels, or the name of a column in one of the `data_files`."""
    is_file = Path(source).is_file()
    for path in [source] if is_file else data_files:
        frame = _text_columns(path, encoding)
        unit_column = next((name for name in frame if set(table.units) <= set(frame[name])), None)
        other_columns = [name for name in frame if name != unit_column]
        has_labels = len(other_columns) == 1 if is_file else source in other_columns
        if unit_column is None or not has_labels:
            continue
        label_column = other_columns[0] if is_file else source
        labels = frame.groupby(unit_column)[label_column]
        if (labels.nunique() > 1).any():
            raise DataError(f"Unit {labels.nunique().idxmax()!r} has more than one label in {source!r}.")
        return {unit: label or None for unit, label in labels.first().items()}
    raise DataError(
        f"--groups {source} names no labels. Give a column of a CSV file that also has the units' names, which part "
        "of the names (1, 2, ...), or a CSV file of two columns under a header: every unit, and its label."
    )


def _text_columns(path: str, encoding: str | None) -> "pd.DataFrame":
    """A CSV file's cells as text, or an empty frame for a file of another kind."""
    import pandas as pd

    for each in ("utf-8-sig", encoding or "utf-8-sig"):  # --encoding may be for only one of the files
        with suppress(ValueError, csv.Error):
            return pd.read_csv(path, sep=None, engine="python", dtype=str, keep_default_na=False, encoding=each)
    return pd.DataFrame()
