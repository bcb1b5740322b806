"""The paper's crime example, built from a file that the user downloads."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..arguments import expect
from ..errors import DataError, DataWarning, MissingFileError
from ..histograms.distortion import distortion_notes
from ..histograms.table import Table
from ..io.files import File
from ..io.findings import Findings
from ..io.grid.formats import open_source
from ..io.grid.grid import Grid
from ..io.grid.numerals import numbers_at
from ..io.readers import aggregate

if TYPE_CHECKING:
    import pandas as pd

_HOW_TO_DOWNLOAD = (
    'Download "Communities and Crime Unnormalized" (Michael Redmond) from the UCI Machine Learning Repository, '
    "https://doi.org/10.24432/C5PC8X, unzip it, and pass the path of CommViolPredUnnormalizedData.txt."
)
_COLUMN_COUNT, _STATE_COLUMN = 147, 1
_COLUMNS = {"LVC": 145, "PctLess9thGrade": 34, "PctEmploy": 38, "TotalPctDiv": 46, "PctImmigRec10": 60}


def crime(path: File | None = None, *, held_out: bool = False) -> Table:
    """The paper's second example: quintiles, by US state, of log violent crime (LVC) and of four predictors.

    Parameters
    ----------
    path : str, path or file
        CommViolPredUnnormalizedData.txt, from https://doi.org/10.24432/C5PC8X. It is not shipped.
    held_out : bool
        Give Arkansas alone, which the paper predicts, and not the twenty states with more than 30 communities.

    Returns
    -------
    Table

    Examples
    --------
    >>> try:
    ...     table = dsd.datasets.crime("CommViolPredUnnormalizedData.txt")
    ... except FileNotFoundError as error:
    ...     print("UCI Machine Learning Repository" in str(error))
    True
    """
    expect(held_out, bool | np.bool_, "True or False for held_out")
    records = read_communities(path)
    usable = records[records["LVC"] > 0].assign(LVC=lambda rows: np.log(rows["LVC"]))
    dropped = len(records) - len(usable)
    if held_out:
        usable = usable[usable["state"] == "AR"]
    with warnings.catch_warnings():
        # The paper drops the small states on purpose, so that needs no warning. The table's notes still say so.
        warnings.simplefilter("ignore", DataWarning)
        table = aggregate(usable, "state", bins=5, min_size=1 if held_out else 31)
    notes = [
        "Communities and Crime Unnormalized, by Michael Redmond (UCI Machine Learning Repository).",
        f"Dropped {dropped:,} communities whose violent crime rate is missing or 0.",
    ]
    # Leave out the notes that advise other bins, because this function always uses the paper's.
    advice = distortion_notes(table.notes, table.variables)
    notes += [note for note in table.notes if note not in advice]
    return Table({name: table[name] for name in table.variables}, table.units, notes=notes)


def read_communities(path: File | None) -> "pd.DataFrame":
    """A row for each community: its state, its violent crime rate (not yet its log), and the predictors."""
    import pandas as pd

    if path is None:
        raise MissingFileError(f"The crime data are not shipped. {_HOW_TO_DOWNLOAD}")
    try:
        book = open_source(path)
        return pd.DataFrame(_columns(book.grid(book.titles()[0])))
    except MissingFileError as error:
        raise MissingFileError(f"{error} {_HOW_TO_DOWNLOAD}") from None


def _is_community(row: Sequence[str]) -> bool:
    """Some copies of the file have a header row, or the comments and declarations of the ARFF format."""
    return len(row) > 1 and not row[0].startswith(("@", "%")) and row[_STATE_COLUMN].lower() != "state"


def _columns(grid: Grid) -> dict[str, object]:
    cells = [grid.row(index)[:width] for index, width in enumerate(grid.widths)]
    rows = [index for index, row in enumerate(cells) if _is_community(row)]
    for index in rows or [0]:
        if len(cells[index]) != _COLUMN_COUNT:
            found = f"expected the {_COLUMN_COUNT} columns of the UCI file, not {len(cells[index])}"
            raise DataError(f"{grid.at_row(index)}: {found}. {_HOW_TO_DOWNLOAD}")
    codes, findings = grid.codes[rows][:, list(_COLUMNS.values())], Findings()

    def where(cell_number: int) -> str:
        return grid.at_row(rows[cell_number // len(_COLUMNS)])

    values = numbers_at(codes, grid.texts.__getitem__, grid, where, findings)
    if findings.obstacles:
        raise findings.obstacles[0]
    return {"state": [cells[index][_STATE_COLUMN] for index in rows], **dict(zip(_COLUMNS, values.T, strict=True))}
