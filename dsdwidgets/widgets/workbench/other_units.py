"""The sums of every unit but the one on view. As that one is edited, the browser adds its new share to them.

The browser could instead take the old share from the table's sums. But if that share is huge, as with a missing-value
code of 99999999, the subtraction would leave only its rounding error.
"""

import numpy as np

from ...models.design import Design, width_and_lean
from .messages import Sums


def sums_of_other_units(design: Design, row: int) -> Sums | None:
    """None if unit `row` lacks a variable, and so has no share."""
    position = design.position(row)
    if position is None:
        return None
    variables = design.unmirrored
    is_other = np.arange(len(design.rows)) != position
    means = design.means[:, variables][is_other]
    # Measured from one of the units, a mean that never varies has deviations of exactly 0.
    origin = means[0] if len(means) else np.zeros(len(variables))
    shift = (means - origin).sum(0) / max(len(means), 1)
    deviations = means - origin - shift

    within, response_lean = np.tensordot(is_other, design.within, 1), float(is_other @ design.parts.response_leans)
    width, lean = (gram[np.ix_(variables, variables)] for gram in width_and_lean(within, response_lean))
    for gram in (width, lean):
        np.fill_diagonal(gram, gram.diagonal().clip(0))  # rounding can leave a square just under 0
    return {
        "count": len(means),
        "means": (origin + shift).tolist(),
        "centre": (deviations.T @ deviations).tolist(),
        "width": width.tolist(),
        "lean": lean.tolist(),
    }
