"""An increasing function, such as the logarithm, applied to the edges of a variable's histograms."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import DataError
from ..text import exact
from .arrays import MAX_VALUE, Floats
from .column import Column

_CLOSE = 1e-9  # relative. Edges this close may be rounded to one value, or swapped.


def transformed(column: Column, function: Callable[[Any], Any], place: Callable[[int], str]) -> Column:
    """The column with `function` applied to every edge. `place(j)` names unit j in an error."""
    edges, first, where = np.unique(np.append(column.lower, column.upper), return_index=True, return_inverse=True)
    owners = np.tile(np.repeat(np.arange(len(column)), column.counts), 2)[first]
    with np.errstate(all="ignore"):
        values = _applied(function, edges)
    for i in np.flatnonzero(~(np.abs(values) <= MAX_VALUE))[:1]:
        raise DataError(
            f"{place(owners[i])}: the function gives {exact(values[i])} at the edge {exact(edges[i])}. "
            f"It must be finite at every edge.{' For a logarithm from 0, try np.log1p.' if edges[i] == 0 else ''}"
        )
    # Across all the units, or plain numbers would pass whatever the function.
    is_apart = np.diff(edges) > _CLOSE * np.abs(edges[1:])
    for i in np.flatnonzero(is_apart & (np.diff(values) <= 0))[:1]:
        raise DataError(
            f"{place(owners[i])}: the function is not increasing. It takes {exact(edges[i])} to {exact(values[i])}, "
            f"but {exact(edges[i + 1])} to {exact(values[i + 1])}."
        )
    lower, upper = np.split(np.maximum.accumulate(values)[where], 2)
    return Column(column.counts, lower, upper, column.weights)


def _applied(function: Callable[[Any], Any], edges: Floats) -> Floats:
    """To all the edges at once; or, if it takes only one number as math.log does, to each."""
    try:
        values = np.asarray(function(edges.copy()), float)
        if values.shape == edges.shape:
            return values
    except (TypeError, ValueError):
        pass
    return np.array([_one(function, edge) for edge in edges.tolist()])


def _one(function: Callable[[Any], Any], edge: float) -> float:
    try:
        return float(function(edge))
    except (TypeError, ValueError, ArithmeticError):
        return np.nan
