"""DataFrames as grids, and the statistical packages' files as DataFrames."""

from __future__ import annotations

import io
import sys
import tempfile
import warnings
from collections.abc import Callable
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...errors import DataError
from ...histograms.arrays import Ints
from ...text import exact
from ..files import MAX_COLUMNS, MAX_FILE_BYTES, check_cells, check_size, library
from .cells import Native
from .grid import FRAME_NAME, Grid

if TYPE_CHECKING:
    import pandas as pd

Frames = dict[str, "pd.DataFrame"]


def is_frame(source: object) -> bool:
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def cell_text(value: Any) -> str:
    if isinstance(value, Real) and not isinstance(value, bool):
        digits = str(value) if isinstance(value, Integral) else exact(float(value))
        return digits if digits.isdigit() else Native(digits)
    if isinstance(value, tuple | list) and len(value) == 2:
        return f"[{value[0]}; {value[1]}]"
    return str(value).strip().removesuffix(" 00:00:00")


def frame_grid(frame: pd.DataFrame, name: str = FRAME_NAME) -> Grid:
    """Row 0 is the header. An index is a column too, unless it is only unnamed whole numbers."""
    check_cells(name, frame.size)
    if frame.shape[1] > MAX_COLUMNS:
        raise DataError(f"{name} has {frame.shape[1]:,} columns, over the limit of {MAX_COLUMNS:,}.")
    header = [" ".join(map(str, each)) if isinstance(each, tuple) else str(each) for each in frame.columns]
    columns = [frame.iloc[:, i] for i in range(len(header))]
    index_is_kept = any(frame.index.names) or frame.index.dtype.kind not in "iu"
    if index_is_kept:
        header[:0] = [str(each or "") for each in frame.index.names]
        columns[:0] = [frame.index.get_level_values(i) for i in range(frame.index.nlevels)]
    texts, codes = [""], np.zeros((len(frame) + 1, max(len(columns), 1)), np.intp)
    for position, (title, column) in enumerate(zip(header, columns, strict=True)):
        own, distinct = _factorized(column)
        codes[0, position], codes[1:, position] = len(texts), np.where(own < 0, 0, own + len(texts) + 1)
        texts += [title.strip(), *map(cell_text, distinct)]
    grid = Grid(name, texts, codes, np.arange(len(codes)), None)
    if not index_is_kept and not any(frame.index.tolist() == list(range(i, i + len(frame))) for i in (0, 1)):
        grid.lost_index = [str(each) for each in frame.index[:3]]
    return grid


def _factorized(column: Any) -> tuple[Ints, list[Any]]:
    try:
        codes, distinct = column.factorize()
    except TypeError:  # cells such as [1, 2] cannot be hashed
        return np.where(column.isna(), -1, np.arange(len(column))), column.tolist()
    return codes, distinct.tolist()


def read_frames(name: str, content: bytes, kind: str) -> Frames:
    """The tables in a file of one of the `READERS`' kinds, by name."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of classes and attributes that a table of numbers does not need
            return READERS[kind](name, content)
    except DataError:
        raise
    except Exception as error:  # a damaged file can raise nearly anything
        raise DataError(f"{name} is {kind}, but cannot be read ({error}). Save it again, or as CSV.") from error


def _parquet(name: str, content: bytes) -> Frames:
    file = library("pyarrow.parquet", f"{name} is a Parquet file").ParquetFile(io.BytesIO(content))
    about = file.metadata
    groups = [about.row_group(i) for i in range(about.num_row_groups)]
    check_cells(name, sum(group.column(i).num_values for group in groups for i in range(about.num_columns)))
    check_size(f"{name}, once unpacked,", sum(group.total_byte_size for group in groups))
    # As dictionaries, a long text that every row repeats is held only once.
    parquet = sys.modules["pyarrow.parquet"].ParquetFile(io.BytesIO(content), read_dictionary=file.schema.names)
    return {"": parquet.read().to_pandas()}


def _labelled(numbers: pd.DataFrame, labelled: pd.DataFrame) -> pd.DataFrame:
    """Value labels name groups, but a measurement with a label on a few of its values stays a number."""
    for name in labelled:
        if all(isinstance(value, str) for value in labelled[name].dropna().unique()):
            numbers[name] = labelled[name]
    return numbers


def _stata(name: str, content: bytes) -> Frames:
    import pandas as pd

    numbers = pd.read_stata(io.BytesIO(content), convert_categoricals=False)
    check_cells(name, numbers.size)
    try:
        return {"": _labelled(numbers, pd.read_stata(io.BytesIO(content)))}
    except ValueError:  # two values share a label
        return {"": numbers}


def _spss(name: str, content: bytes) -> Frames:
    pyreadstat = library("pyreadstat", f"{name} is an SPSS file")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.sav"
        path.write_bytes(content)
        about = pyreadstat.read_sav(str(path), metadataonly=True)[1]
        check_cells(name, (about.number_rows or 0) * about.number_columns)
        row_bytes = sum(about.variable_storage_width.values())
        check_size(f"{name}, once unpacked,", (about.number_rows or 0) * row_bytes)
        numbers, about = pyreadstat.read_sav(str(path), row_limit=MAX_FILE_BYTES // row_bytes + 1)
    check_size(f"{name}, once unpacked,", len(numbers) * row_bytes)  # the header need not give the number of rows
    return {"": _labelled(numbers, pyreadstat.set_value_labels(numbers, about))}


def _sas(name: str, content: bytes) -> Frames:
    import pandas as pd

    transport = content.startswith(b"HEADER RECORD")
    options = {"format": "xport", "encoding": "latin-1"} if transport else {"format": "sas7bdat", "encoding": "infer"}
    with pd.read_sas(io.BytesIO(content), iterator=True, **options) as reader:
        if not transport:
            check_size(f"{name}, once unpacked,", reader.row_count * reader.row_length)
        frame = reader.read()
    return {"": frame.replace(2.0**-260, 0.0) if transport else frame}  # pandas reads a transport file's 0 as 2⁻²⁶⁰


def _r_data(name: str, content: bytes) -> Frames:
    rdata = library("rdata", f"{name} is an R data file")
    several = content.startswith(b"RD")
    parsed = rdata.parser.parse_data(content, extension=".rda" if several else ".rds", expand_altrep=False)
    _check_r_sequences(name, parsed.object)
    found = rdata.conversion.convert(rdata.parser.parse_data(content, extension=".rda" if several else ".rds"))
    frames = {}
    for title, value in found.items() if several else [("", found)]:
        if hasattr(value, "to_pandas") and value.ndim == 2:  # a matrix or a table, with its names
            value = value.to_pandas().rename_axis(index=None)
        if is_frame(value):
            frames[str(title)] = value
    if not frames:
        raise DataError(f"{name} is an R data file with no data frame or named matrix in it. Save one, or write CSV.")
    return frames


def _check_r_sequences(name: str, root: Any) -> None:
    """R stores 1:n as three numbers, so a small file may stand for a vast table."""
    waiting, cells = [root], 0
    while waiting:
        node = waiting.pop()
        parts = node.value if isinstance(node.value, list | tuple) else []
        if node.info.type.name == "ALTREP" and isinstance(parts[1].value, np.ndarray):
            cells += int(parts[1].value[0]) if parts[1].value.shape == (3,) else 0
            check_cells(name, cells)
        waiting += [part for part in (*parts, node.attributes) if hasattr(part, "info")]


READERS: dict[str, Callable[[str, bytes], Frames]] = {
    "a Parquet file": _parquet,
    "a Stata file": _stata,
    "an SPSS file": _spss,
    "a SAS file": _sas,
    "an R data file": _r_data,
}
