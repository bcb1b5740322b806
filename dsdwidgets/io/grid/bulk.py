"""The quick way through a large delimited file: pandas' parser, for as long as each line is one row."""

import io
import itertools
import re
from collections import defaultdict

import numpy as np

from ...histograms.arrays import Ints
from ..files import MAX_CELLS, MAX_COLUMNS
from . import progress

LARGE = 2_000_000  # characters; below this, importing pandas would take longer than the reading
_PIECE = 4_000_000


def bulk_cells(name: str, text: str, delimiter: str, width: int) -> tuple[list[str], Ints] | None:
    """The distinct raw cells, and a row of their codes for each line.

    None if a line is wider than `width`, or a cell runs over lines. Those need the slower, more careful reading.
    """
    import pandas as pd

    if width > MAX_COLUMNS or ("\r" in text and re.search(r"\r(?!\n)", text)):
        return None
    pool = defaultdict[str, int](itertools.count().__next__)
    blocks, start, cells = [], 0, 0
    with progress.reading(name) as tell:
        while start < len(text):
            stop = text.find("\n", start + _PIECE) + 1 or len(text)
            # A full first line fixes the width, so that pandas refuses a longer one.
            piece = delimiter.join(["x"] * width) + "\n" + text[start:stop].removesuffix("\n") + "\n"
            lines = piece.count("\n")
            if (cells := cells + lines * width) > MAX_CELLS:
                return None
            try:
                frame = pd.read_csv(
                    io.BytesIO(piece.encode()),
                    sep=delimiter,
                    header=None,
                    dtype=object,
                    na_filter=False,
                    skip_blank_lines=False,
                    skipinitialspace=True,
                    low_memory=False,
                )
            except (pd.errors.ParserError, UnicodeError):
                return None
            if frame.shape != (lines, width):
                return None
            columns = (pd.factorize(frame[column].to_numpy()[1:]) for column in frame)
            blocks.append([np.fromiter(map(pool.__getitem__, distinct), np.int32)[own] for own, distinct in columns])
            start = stop
            tell(f"{stop / len(text):.0%}")
    return list(pool), np.concatenate(blocks, axis=1).T
