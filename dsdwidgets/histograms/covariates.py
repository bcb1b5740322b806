"""A DataFrame's columns as a table's variables: numbers become points, and categories 0/1 variables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import DataError
from ..text import counted, listing
from .arrays import Bools, Floats
from .column import Column
from .matching import by_label, labels_of

if TYPE_CHECKING:
    import pandas as pd

_MOST_LEVELS = 50


def covariates(frame: Any, units: Sequence[str]) -> tuple[dict[str, Any], Sequence[str], list[str]]:
    """The variables, units and notes of a table that holds `frame`, to be joined to one that has these `units`."""
    if frame.ndim == 1:
        if frame.name is None:
            raise DataError('The Series has no name to give its variable. Give it one: series.rename("height").')
        frame = frame.to_frame()
    labels = labels_of(frame, units)
    if labels is None and len(frame) != len(units):
        raise DataError(
            f"The frame has {counted(len(frame), 'row')} for {counted(len(units), 'unit')}, and its index is only "
            "0, 1, 2, … Use frame.set_index to put the units' names there."
        )
    labels = list(units) if labels is None else list(by_label(labels, labels, "The frame"))
    known = set(units)
    is_shared = np.array([label in known for label in labels])
    if frame.columns.empty or not frame.columns.is_unique:
        raise DataError("The frame needs at least one column, and a name of its own for each.")
    variables, notes = dict[str, Any](), []
    for name, cells in frame.infer_objects().items():
        if cells.dtype.kind in "biuf":
            variables[str(name)] = _points(cells.to_numpy(float, na_value=np.nan), str(name), labels)
        elif cells.dtype.kind != "O":
            raise DataError(f"Column {name!r} holds {cells.dtype}. Make it numbers or categories, or leave it out.")
        elif cells.dtype == "category" or all(isinstance(cell, str) for cell in cells.dropna()):
            first, *others = levels = _levels(cells, is_shared if is_shared.any() else ~is_shared)
            for level in others:
                ones = np.where(cells.isin(levels), cells.isin([level]), np.nan)
                variables[f"{name}={level}"] = _points(ones, str(name), labels)
            made = counted(len(others), "variable")
            notes.append(f"{name!r} became {made} of 0 and 1, against its level {str(first)!r}.")
        else:
            variables[str(name)] = list(cells)  # histograms, intervals or numbers, as a table takes them
    return variables, labels, notes


def _levels(cells: pd.Series, is_shared: Bools) -> list[Any]:
    """A categorical's own, so that new units get the same variables; for text, those of the shared units, sorted."""
    levels = list(cells.cat.categories) if cells.dtype == "category" else sorted(set(cells[is_shared].dropna()))
    if not 2 <= len(levels) <= _MOST_LEVELS:
        raise DataError(
            f"Column {cells.name!r} has {counted(len(levels), 'level')}: {listing(list(map(str, levels)), 3)}. "
            f"A category needs 2 to {_MOST_LEVELS}. Leave it out, or make it a pandas Categorical with all its levels."
        )
    return levels


def _points(values: Floats, name: str, units: Sequence[str]) -> Column:
    rows = np.flatnonzero(~np.isnan(values))
    edges = np.column_stack([values[rows], values[rows]])
    column = Column.from_grid(edges, np.ones((len(rows), 1)), lambda j: f"Unit {units[rows[j]]!r}, variable {name!r}")
    return column.spread(rows, len(values))
