"""The Karush–Kuhn–Tucker conditions, checked from the numbers at any point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..text import coefficient, number, on_scale, text_table_html
from .design import Sums
from .rule import Rule

if TYPE_CHECKING:
    import pandas as pd

TOLERANCE = 1e-8  # of the gradient, relative to the sizes of its column and of the response


@dataclass(frozen=True)
class KKTRow:
    """One parameter. `multiplier` is None away from the optimum, and for γ, which has no bound."""

    parameter: str
    value: float
    gradient: float
    multiplier: float | None
    active: bool
    slackness: float | None
    satisfied: bool
    reading: str


@dataclass(frozen=True)
class KKT:
    """A row for each parameter, γ last. `tolerances` are the largest gradients that count as 0."""

    rows: tuple[KKTRow, ...]
    tolerances: tuple[float, ...]
    _spread: float

    @property
    def satisfied(self) -> bool:
        return all(row.satisfied for row in self.rows)

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame([asdict(row) for row in self.rows]).set_index("parameter")

    def cells(self) -> tuple[list[str], list[list[str]]]:
        """A header and rows of text, in which a gradient within its tolerance is 0."""
        cells = []
        for row, tolerance in zip(self.rows, self.tolerances, strict=True):
            flat, unbounded = abs(row.gradient) <= tolerance, row.slackness is None
            cells.append(
                [
                    row.parameter,
                    on_scale(row.value, self._spread) if unbounded else coefficient(row.value),
                    "0" if flat else number(row.gradient),
                    "–" if row.multiplier is None else number(row.multiplier),
                    "none" if unbounded else "active" if row.active else "inactive",
                    "–" if row.slackness is None else "0" if flat else number(row.slackness),
                    row.reading,
                ]
            )
        return ["", "value", "gradient", "multiplier", "bound", "slackness", "reading"], cells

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
    rows = tuple(
        KKTRow(
            parameter=name,
            value=float(values[i]),
            gradient=float(gradients[i]),
            multiplier=(0.0 if flat[i] else float(gradients[i])) if met.all() and bounded[i] else None,
            active=bool(active[i]),
            slackness=float(values[i] * gradients[i]) + 0.0 if bounded[i] else None,
            satisfied=bool(met[i]),
            reading=_reading(name, values[i] if bounded[i] else 1, 0 if flat[i] else gradients[i]),
        )
        for i, name in enumerate(names)
    )
    return KKT(rows, tuple(tolerances.tolist()), sums.spread)


def _reading(name: str, room: float, gradient: float) -> str:
    """`room` is how far the parameter stands above its bound."""
    if room < 0:
        return f"{name} is negative, which the model forbids."
    if gradient < 0:
        return f"Raising {name} would lower SE."
    if gradient > 0:
        return f"Lowering {name} would lower SE." if room else f"SE would fall only with {name} < 0."
    return f"No change in {name} would lower SE."
