"""What `--groups` names: a label for each unit."""

import argparse
import csv
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import DataError
from ..histograms.table import Table
from ..inference.groupings import split_names

if TYPE_CHECKING:
    import pandas as pd


def labels_for(table: Table, options: argparse.Namespace) -> dict[str, Any]:
    """By unit, from a variable of plain numbers, a part of the units' names, a column of the data, or a file."""
    source = options.groups
    if source in table.variables:
        if not table[source].is_plain:
            raise DataError(f"{source!r} cannot label the groups, because it is not one plain number in each unit.")
        return {unit: cell and cell.mean for unit, cell in zip(table.units, table[source], strict=True)}
    if source in (options.by or ()):
        return {unit: unit.split(" / ")[options.by.index(source)] for unit in table.units}
    if source.isdecimal() and int(source) > 0:
        split = zip(table.units, split_names(table.units), strict=True)
        return {unit: parts[int(source) - 1] for unit, parts in split if len(parts) >= int(source)}
    is_file = Path(source).is_file()
    for frame in map(_text_columns, [source] if is_file else options.files):
        units = next((name for name in frame if set(table.units) <= set(frame[name])), None)
        others = [name for name in frame if name != units]
        if units is not None and (len(others) == 1 if is_file else source in others):
            labels = frame.groupby(units)[others[0] if is_file else source]
            if (labels.nunique() > 1).any():
                raise DataError(f"Unit {labels.nunique().idxmax()!r} has more than one label in {source!r}.")
            return {unit: label or None for unit, label in labels.first().items()}
    raise DataError(
        f"--groups {source} names no labels. Give a column of a CSV file that also has the units' names, which part "
        "of the names (1, 2, ...), or a CSV file of two columns under a header: every unit, and its label."
    )


def _text_columns(path: str) -> "pd.DataFrame":
    """A CSV file's cells; none for a file of another kind."""
    import pandas as pd

    try:
        return pd.read_csv(path, sep=None, engine="python", dtype=str, keep_default_na=False, encoding="utf-8-sig")
    except (ValueError, csv.Error):
        return pd.DataFrame()
