"""The files of Stata, SPSS, SAS and Parquet. Each gives a grid."""

import io
import math
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from ..files import MAX_FILE_BYTES, check_cells, check_size, library
from ..findings import Note
from .frames import cell_text, frame_grid
from .grid import Grid


def parquet_grid(name: str, content: bytes) -> Grid:
    parquet = library("pyarrow.parquet", f"{name} is a Parquet file")
    file = parquet.ParquetFile(io.BytesIO(content))
    groups = [file.metadata.row_group(i) for i in range(file.metadata.num_row_groups)]
    check_cells(name, sum(group.column(i).num_values for group in groups for i in range(group.num_columns)))
    check_size(f"{name}, once unpacked,", sum(group.total_byte_size for group in groups))
    # As dictionaries, a long text that every row repeats is held only once.
    file = parquet.ParquetFile(io.BytesIO(content), read_dictionary=file.schema.names)
    return frame_grid(file.read().to_pandas(), name)


def stata_grid(name: str, content: bytes) -> Grid:
    import pandas as pd

    with pd.read_stata(io.BytesIO(content), iterator=True, convert_categoricals=False) as reader:
        frame, sets = reader.read(), reader.value_labels()
        set_names = reader._lbllist  # noqa: SLF001 (pandas has no public way to ask which labels are a column's)
    return _labelled(name, frame, {column: sets.get(each, {}) for column, each in zip(frame, set_names, strict=True)})


def spss_grid(name: str, content: bytes) -> Grid:
    about = _readstat(f"{name} is an SPSS file", "read_sav", content, metadataonly=True)[1]
    rows, row_bytes = about.number_rows or 0, sum(about.variable_storage_width.values())
    check_cells(name, rows * about.number_columns)
    check_size(f"{name}, once unpacked,", rows * row_bytes)
    frame, about = _readstat(name, "read_sav", content, row_limit=MAX_FILE_BYTES // row_bytes + 1)
    check_size(f"{name}, once unpacked,", len(frame) * row_bytes)  # the header need not give the number of rows
    return _labelled(name, frame, about.variable_value_labels)


def _readstat(why: str, function: str, content: bytes, **options: Any) -> Any:
    read = getattr(library("pyreadstat", why), function)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "data").write_bytes(content)
        return read(str(Path(folder, "data")), **options)


def _labelled(name: str, frame: Any, labels_by_column: dict[str, dict[Any, str]]) -> Grid:
    """A column shows its value labels if every value has one. The numbers behind them are kept, for use as values."""
    behind, shared = {}, []
    for column, labels in labels_by_column.items():
        values = frame[column].dropna().unique().tolist()
        if not values or not all(value in labels for value in values):
            continue
        shown = {value: labels[value].strip() or cell_text(value) for value in values}
        repeated = [label for label, times in Counter(shown.values()).items() if times > 1]
        shown |= {value: f"{label} ({cell_text(value)})" for value, label in shown.items() if label in repeated}
        frame[column] = frame[column].map(shown)
        behind[column] = {label: cell_text(value) for value, label in shown.items()}
        shared += [(column, label) for label in repeated]
    grid = frame_grid(frame, name)
    grid.numbers_behind = behind
    for column, label in shared:
        grid.findings.add(Note.SHARED_LABEL, name=column, label=label)
    return grid


def sas_grid(name: str, content: bytes) -> Grid:
    import pandas as pd

    with pd.read_sas(io.BytesIO(content), format="sas7bdat", encoding="infer", iterator=True) as reader:
        check_size(f"{name}, once unpacked,", reader.row_count * reader.row_length)
        return frame_grid(reader.read(), name)


def sas_transport_grid(name: str, content: bytes) -> Grid:
    """pandas cannot read version 8. In version 5 it may take blanks in the last row for padding, and lose that row."""
    import pandas as pd

    if content.startswith(b"HEADER RECORD*******LIBRARY"):
        with pd.read_sas(io.BytesIO(content), format="xport", encoding="latin-1", iterator=True) as reader:
            rows = content[content.index(b"HEADER RECORD*******OBS ") + 80 :]  # that header is a line of 80 bytes
            if reader.nobs == math.ceil(len(rows.rstrip(b" ")) / reader.record_length):
                return frame_grid(reader.read().replace(2.0**-260, 0.0), name)  # pandas reads 0 as 2⁻²⁶⁰
    why = f"{name} is a SAS transport file that pandas cannot read whole"
    frame = _readstat(why, "read_xport", content, encoding="ISO-8859-1", disable_datetime_conversion=True)[0]
    return frame_grid(frame, name)
