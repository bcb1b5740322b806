"""The Karush–Kuhn–Tucker conditions, checked from the numbers at any point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..histograms.arrays import without_minus_zero
from ..printing import printable
from ..text import coefficient, number, on_scale, text_table_html
from .design import Sums
from .rule import Rule

if TYPE_CHECKING:
    import pandas as pd

TOLERANCE = 1e-8  # of 2 √(SST × the term's own sum of squares), so that a gradient is judged alike at every scale


@dataclass(frozen=True)
class KKTRow:
    """The conditions for one parameter.

    Attributes
    ----------
    parameter : str
    value, gradient : float
        The parameter, and ∂SE/∂parameter there.
    multiplier : float or None
        The bound's Lagrange multiplier. None away from the optimum, and for γ, which has no bound.
    active : bool
        Whether the parameter is on its bound, 0.
    slackness : float or None
        value × gradient, which is 0 at the optimum. None for γ.
    satisfied : bool
    reading : str
        Which way the parameter would have to move to lower SE.

    Examples
    --------
    >>> dsd.fit(dsd.datasets.hematocrit(), "hemoglobin").kkt.rows[1].reading
    'SE would fall only with β < 0.'
    """

    parameter: str
    value: float
    gradient: float
    multiplier: float | None
    active: bool
    slackness: float | None
    satisfied: bool
    reading: str

    def __str__(self) -> str:
        return printable(repr(self))


@dataclass(frozen=True)
class KKT:
    """The Karush–Kuhn–Tucker conditions at one point. `fit.kkt` and `state.kkt` give them.

    A point is optimal exactly when ∂SE is 0 for γ and every positive coefficient, and ≥ 0 for those at 0.

    Attributes
    ----------
    rows : tuple of KKTRow
        One for each parameter, γ last.
    tolerances : tuple of float
        For each, the largest gradient that counts as 0.

    Examples
    --------
    >>> dsd.fit(dsd.datasets.hematocrit(), "hematocrit").kkt.satisfied
    True
    """

    rows: tuple[KKTRow, ...]
    tolerances: tuple[float, ...]
    _spread: float

    @property
    def satisfied(self) -> bool:
        """Whether every row's condition is met, so that the point is an optimum."""
        return all(row.satisfied for row in self.rows)

    def to_frame(self) -> pd.DataFrame:
        """List the conditions.

        Returns
        -------
        DataFrame
            A row for each parameter, and a column for each field of `KKTRow`.

        Examples
        --------
        >>> dsd.fit(dsd.datasets.hematocrit(), "hemoglobin").kkt.to_frame()["active"].to_dict()
        {'α': False, 'β': True, 'γ': False}
        """
        import pandas as pd

        return pd.DataFrame([asdict(row) for row in self.rows]).set_index("parameter")

    def cells(self) -> tuple[list[str], list[list[str]]]:
        """A header and rows of text, in which a gradient within its tolerance is 0."""
        cells = []
        for row, tolerance in zip(self.rows, self.tolerances, strict=True):
            flat = abs(row.gradient) <= tolerance
            if row.slackness is None:
                value, bound, slackness = on_scale(row.value, self._spread), "none", "–"
            else:
                value, bound = coefficient(row.value), "active" if row.active else "inactive"
                slackness = "0" if flat else number(row.slackness)
            gradient = "0" if flat else number(row.gradient)
            multiplier = "–" if row.multiplier is None else number(row.multiplier)
            cells.append([row.parameter, value, gradient, multiplier, bound, slackness, row.reading])
        return ["", "value", "gradient", "multiplier", "bound", "slackness", "reading"], cells

    def __str__(self) -> str:
        return printable(repr(self))

    def _repr_html_(self) -> str:
        return text_table_html(*self.cells())


def check(sums: Sums, rule: Rule, names: Sequence[str]) -> KKT:
    """The conditions for minimising SE over `rule.spread_slopes` ≥ 0 and a free intercept, the last of `names`."""
    gram, count, values = sums.gram, float(sums.count), rule.spread_slopes
    intercept_gradient = 2 * count * float(rule.bias(sums))
    gradients = 2 * (gram[1:, 1:] @ values - gram[1:, 0]) + intercept_gradient * sums.means[1:]
    norms = np.sqrt(gram.diagonal())
    # The second term is the gradient's own rounding, which matters where large terms cancel.
    size = TOLERANCE * norms[0] + 1e-12 * (norms[1:] @ np.abs(values))
    tolerances = 2 * size * np.append(norms[1:], np.sqrt(count))
    values, gradients = np.append(values, rule.intercept), np.append(gradients, intercept_gradient)

    bounded = np.arange(len(values)) < len(values) - 1
    active, flat = bounded & (values == 0), np.abs(gradients) <= tolerances
    met = (flat | (active & (gradients > 0))) & ~(bounded & (values < 0))
    pressures, slackness = np.where(flat, 0.0, gradients), without_minus_zero(values * gradients)
    rows = []
    for i, name in enumerate(names):
        row = KKTRow(
            parameter=name,
            value=float(values[i]),
            gradient=float(gradients[i]),
            multiplier=float(pressures[i]) if bounded[i] and met.all() else None,
            active=bool(active[i]),
            slackness=float(slackness[i]) if bounded[i] else None,
            satisfied=bool(met[i]),
            reading=_reading(name, values[i] if bounded[i] else np.inf, pressures[i]),
        )
        rows.append(row)
    return KKT(tuple(rows), tuple(tolerances.tolist()), sums.spread)


def _reading(name: str, above_bound: float, gradient: float) -> str:
    if above_bound < 0:
        return f"{name} is negative, which the model forbids."
    if gradient < 0:
        return f"Raising {name} would lower SE."
    if gradient > 0:
        return f"Lowering {name} would lower SE." if above_bound else f"SE would fall only with {name} < 0."
    return f"No change in {name} would lower SE."
