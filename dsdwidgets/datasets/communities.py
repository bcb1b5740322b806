"""The paper's crime example, built from a file that the user downloads."""

import warnings
from typing import TYPE_CHECKING

import numpy as np

from ..errors import DataError, DataWarning, MissingFileError
from ..histograms.table import Table
from ..io.files import File
from ..io.grid import Grid
from ..io.microdata import aggregate
from ..io.numerals import parse_numbers
from ..io.source import read_source

if TYPE_CHECKING:
    import pandas as pd

_WHERE = (
    'Download "Communities and Crime Unnormalized" (Michael Redmond) from the UCI Machine Learning Repository, '
    "https://doi.org/10.24432/C5PC8X, unzip it, and pass the path of CommViolPredUnnormalizedData.txt."
)
_WIDTH, _STATE = 147, 1
_COLUMNS = {"LVC": 145, "PctLess9thGrade": 34, "PctEmploy": 38, "TotalPctDiv": 46, "PctImmigRec10": 60}


def crime(path: File | None = None, *, held_out: bool = False) -> Table:
    """Quintiles, by US state, of the log of violent crimes per 100,000 people (LVC) and of four predictors.

    The units are the twenty states with more than 30 communities or, with `held_out`, Arkansas alone.
    """
    records = read_communities(path)
    usable = records[records["LVC"] > 0].assign(LVC=lambda rows: np.log(rows["LVC"]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # dropping the small states is the recipe; the notes tell of it
        table = aggregate(
            usable[usable["state"] == "AR"] if held_out else usable, "state", bins=5, min_size=1 if held_out else 31
        )
    notes = [
        "Communities and Crime Unnormalized, by Michael Redmond (UCI Machine Learning Repository).",
        f"Dropped {len(records) - len(usable):,} communities whose violent crime rate is missing or 0.",
    ]
    return Table({name: table[name] for name in table.variables}, table.units, notes=[*notes, *table.notes])


def read_communities(path: File | None) -> "pd.DataFrame":
    """A row for each community: its state, its violent crime rate (not yet its log), and the predictors."""
    import pandas as pd

    if path is None:
        raise MissingFileError(f"The crime data are not shipped. {_WHERE}")
    try:
        return pd.DataFrame(read_source(path, _columns, None, None, None))
    except MissingFileError as error:
        raise MissingFileError(f"{error} {_WHERE}") from None


def _columns(grid: Grid) -> dict[str, object]:
    numbered = [
        (line, row)
        for line, row in zip(grid.lines, grid.rows, strict=True)
        if row[0][:1] not in ("@", "%") and len(row) > 1
    ]
    numbered = [(line, row) for line, row in numbered if row[_STATE].lower() != "state"]
    for line, row in numbered or [(1, [])]:
        if len(row) != _WIDTH:
            raise DataError(f"{grid.at(line)}: expected the {_WIDTH} columns of the UCI file, not {len(row)}. {_WHERE}")
    cells = [row[index] for _, row in numbered for index in _COLUMNS.values()]
    values = parse_numbers(cells, grid, lambda i: grid.at(numbered[i // len(_COLUMNS)][0])).reshape(len(numbered), -1)
    return {"state": [row[_STATE] for _, row in numbered], **dict(zip(_COLUMNS, values.T, strict=True))}
