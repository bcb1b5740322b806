"""How a fit's data differ from the table as it was opened."""

import numpy as np

from ..histograms.arrays import Bools
from ..histograms.column import Column, complete_rows
from ..histograms.table import Table
from ..models.base import Fit
from ..text import counted


def hand_edit_notes(fit: Fit, original: Table) -> list[str]:
    """A sentence, if the fit is not that of the `original`. Units and variables that play no part are not counted."""
    if fit.table is original:
        return []
    variables = [name for name in (fit.response, *fit.predictors) if name in original.variables]
    once_complete = complete_rows([original[name] for name in variables]).tolist() if variables else []
    units = {*fit.units, *(original.units[row] for row in once_complete)}
    kept = [unit for unit in units if original.has_unit(unit) and fit.table.has_unit(unit)]
    before, after = (np.array([*map(table.row_of, kept)], np.intp) for table in (original, fit.table))
    edited = sum(_differs(original[name].take(before), fit.table[name].take(after)).sum() for name in variables)
    changes = [
        (int(edited), "histogram", "edited"),
        (sum(not original.has_unit(unit) for unit in units), "unit", "added"),
        (sum(not fit.table.has_unit(unit) for unit in units), "unit", "removed"),
    ]
    said = ", ".join(f"{counted(count, noun)} {verb}" for count, noun, verb in changes if count)
    return [f"These are not the data as they were opened: {said}."] if said else []


def _differs(before: Column, after: Column) -> Bools:
    """For each unit, whether its two histograms differ."""
    differs = before.counts != after.counts
    alike = np.flatnonzero(~differs)
    before, after = before.take(alike), after.take(alike)
    # Weights are scaled to sum to 1, which may change their last digit.
    has_other_weight = ~np.isclose(before.weights, after.weights, 1e-12, 0)
    is_other_bin = (before.lower != after.lower) | (before.upper != after.upper) | has_other_weight
    differs[np.repeat(alike, before.counts)[is_other_bin]] = True
    return differs
