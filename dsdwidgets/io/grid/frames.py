"""DataFrames as grids."""

import sys
from collections.abc import Iterable
from fnmatch import fnmatchcase
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np

from ...advice import option
from ...errors import DataError, refusal
from ...histograms.arrays import Ints
from ...text import exact, listing
from ..files import MAX_COLUMNS, check_cells
from .cells import Native, readings, spacing_key
from .grid import FRAME_NAME, Grid

if TYPE_CHECKING:
    import pandas as pd


def as_frame(source: Any) -> Any:
    """A Series as a frame of one column. Anything else stays as it is."""
    if "pandas" not in sys.modules or not isinstance(source, sys.modules["pandas"].Series):
        return source
    frame = source.to_frame("value" if source.name in (None, *source.index.names) else source.name)
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        return frame
    return frame.rename_axis("value") if source.name in ("count", "proportion") else frame  # as value_counts has it


def is_frame(source: object) -> bool:
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def cell_text(value: Any) -> str:
    if isinstance(value, Real) and not isinstance(value, bool):
        digits = str(value) if isinstance(value, Integral) else exact(float(value))
        return digits if digits.isdigit() else Native(digits)
    if isinstance(value, tuple | list) and len(value) == 2:
        return f"[{value[0]}; {value[1]}]"
    return str(value).strip().removesuffix(" 00:00:00")


def matching(patterns: Iterable[Any], texts: list[str], place: str, name: str | None) -> set[str]:
    """The texts that are asked for: as they stand, or else as numbers or shell-style patterns.

    With the `name` of the option that asks, a pattern that fits nothing is refused.
    """
    found = set()
    for pattern in map(cell_text, patterns):
        own = [pattern] if pattern in texts else [text for text in texts if text and _fits(pattern, text)]
        if name and not own:
            choices = listing([text for text in dict.fromkeys(texts) if text], 20)
            raise refusal(f"{place} has nothing like {pattern!r}. Choose from {choices}, with", option(name))
        found.update(own)
    return found


def _fits(pattern: str, text: str) -> bool:
    pattern, text = spacing_key(pattern).casefold(), spacing_key(text).casefold()
    number = readings(pattern).get(".")
    return text == pattern or fnmatchcase(text, pattern) or (number is not None and number == readings(text).get("."))


def frame_grid(frame: "pd.DataFrame", name: str = FRAME_NAME, keep_index: bool = False) -> Grid:
    """Row 0 is the header. The index is a column too. If it is unnamed whole numbers, that takes `keep_index`."""
    check_cells(name, frame.size)
    if frame.shape[1] > MAX_COLUMNS:
        raise DataError(f"{name} has {frame.shape[1]:,} columns, over the limit of {MAX_COLUMNS:,}.")
    header = [" ".join(map(str, each)) if isinstance(each, tuple) else str(each) for each in frame.columns]
    columns = [frame.iloc[:, i] for i in range(len(header))]
    is_telling = not any(np.array_equal(frame.index, range(i, i + len(frame))) for i in (0, 1))
    index_is_kept = any(frame.index.names) or frame.index.dtype.kind not in "iu" or (keep_index and is_telling)
    if index_is_kept:
        header[:0] = [str(each or "") for each in frame.index.names]
        columns[:0] = [frame.index.get_level_values(i) for i in range(frame.index.nlevels)]
    texts, codes = [""], np.zeros((len(frame) + 1, max(len(columns), 1)), np.intp)
    for position, (title, column) in enumerate(zip(header, columns, strict=True)):
        own, distinct = factorized(column)
        codes[0, position], codes[1:, position] = len(texts), own + len(texts) + 1
        texts += [title.strip(), *distinct]
    grid = Grid(name, texts, codes, np.arange(len(codes)), None)
    if is_telling and not index_is_kept:
        grid.lost_index = [str(each) for each in frame.index[:3]]
    return grid


def factorized(column: Any) -> tuple[Ints, list[str]]:
    """For each cell, its position among the column's distinct texts. The first of those is empty, for a gap."""
    try:
        codes, distinct = column.factorize()
    except TypeError:  # cells such as [1, 2] cannot be hashed
        codes, distinct = np.where(column.isna(), -1, np.arange(len(column))), column
    return codes + 1, ["", *map(cell_text, distinct.tolist())]
