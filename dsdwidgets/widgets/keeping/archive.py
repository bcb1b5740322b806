"""The file that holds kept work, in format version 1: a zip archive.

`about.json` has its version and title. `work.json` is saved work, whose units are in `units/` and whose arrays are in
`columns/`, as little-endian 64-bit numbers.

The arrays are left as raw bytes. Turning a large table into JSON would hold Python's global interpreter lock for
seconds, and a drag would freeze meanwhile. Writing bytes does not hold that lock.
"""

import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

import numpy as np

from ...errors import DataError
from ...histograms.column import Column
from ...histograms.table import Table
from ...io import saved
from ...io.files import NamedBytes
from ...state import Snapshot, saving
from ...text import counted, shorten

FORMAT, VERSION = "dsdwidgets-kept", 1
_ARRAYS = {"counts": "<i8", "lower": "<f8", "upper": "<f8", "weights": "<f8"}


class NewerFileError(DataError):
    """A later release wrote the file."""


def size_of(work: Snapshot) -> int:
    """About how many bytes `write` would write."""
    return sum(getattr(column, field).nbytes for column in _columns_of(work) for field in _ARRAYS)


def write(work: Snapshot, file: IO[bytes]) -> None:
    tables, columns = _tables_of(work), _columns_of(work)
    column_numbers = {id(column): number for number, column in enumerate(columns)}
    document = saved.all_but_tables(saving.to_saved(work))
    positions = {id(table): position for position, table in enumerate(tables)}
    document |= {role: positions.get(id(table)) for role, table in _tables_by_role(work).items()}
    document["tables"] = [_table_without_arrays(table, column_numbers) for table in tables]
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("about.json", json.dumps({"format": FORMAT, "version": VERSION, "title": _title(work)}))
        archive.writestr("work.json", json.dumps(document))
        for position, table in enumerate(tables):
            archive.writestr(f"units/{position}.json", _units_as_json(table.units))
        for number, column in enumerate(columns):
            for field, kind in _ARRAYS.items():
                array = np.ascontiguousarray(getattr(column, field), kind)
                archive.writestr(f"columns/{number}/{field}", array.data.cast("B"))


def title_of(path: Path) -> str:
    """A few words on the work in a file, without reading its tables."""
    with _opened(path) as archive:
        return str(json.loads(archive.read("about.json"))["title"])


def read(path: Path) -> Snapshot:
    """Rebuild the JSON of saved work and open that, so as to reuse its checks and its migrations of old versions."""
    with _opened(path) as archive:
        document = json.loads(archive.read("work.json"))
        for position, table in enumerate(document["tables"]):
            table["units"] = json.loads(archive.read(f"units/{position}.json"))
            for variable in table["variables"]:
                number = variable.pop("column")
                for field, kind in _ARRAYS.items():
                    variable[field] = np.frombuffer(archive.read(f"columns/{number}/{field}"), kind).tolist()
    return saving.from_file(NamedBytes("The kept work", json.dumps(document).encode()))


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    # This is outside the `try`, because a file that cannot be opened just now is not necessarily damaged.
    with path.open("rb") as file:
        try:
            archive = zipfile.ZipFile(file)
            if json.loads(archive.read("about.json"))["version"] > VERSION:
                raise NewerFileError("Some work was kept by a newer dsdwidgets. Upgrade to restore it.")
            yield archive
        except NewerFileError:
            raise
        except Exception as error:  # damage to a zip file can raise nearly anything
            raise DataError(f"Some kept work is damaged, and cannot be restored: {path}") from error


def _tables_by_role(work: Snapshot) -> dict[str, Table | None]:
    return {"table": work.table, "original": work.original, "fitted": None if work.fit is None else work.fit.table}


def _tables_of(work: Snapshot) -> list[Table]:
    """The distinct tables. The current, the original and the fitted table are often the same object."""
    return list({id(table): table for table in _tables_by_role(work).values() if table is not None}.values())


def _columns_of(work: Snapshot) -> list[Column]:
    """The distinct columns. An edited table shares its unedited columns with the original."""
    columns = [table[name] for table in _tables_of(work) for name in table.variables]
    return list({id(column): column for column in columns}.values())


def _table_without_arrays(table: Table, column_numbers: dict[int, int]) -> dict[str, Any]:
    variables = [{"name": name, "column": column_numbers[id(table[name])]} for name in table.variables]
    return {"notes": table.notes, "variables": variables}


@lru_cache(maxsize=3)
def _units_as_json(units: tuple[str, ...]) -> bytes:
    """Cached, because encoding 100,000 names takes long enough to make a drag stutter, and they seldom change."""
    return json.dumps(units).encode()


def _title(work: Snapshot) -> str:
    variables = f"{work.response} on {', '.join(work.predictors)}"
    return f"{shorten(variables, 32)}, {counted(len(work.table), 'unit')}"
