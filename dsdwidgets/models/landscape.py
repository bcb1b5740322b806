"""SE over one predictor's α and β, with γ at its best and the other coefficients held still."""

from dataclasses import dataclass

import numpy as np

from ..histograms.arrays import Floats
from . import qp
from .design import Sums


@dataclass(frozen=True, eq=False)
class Landscape:
    """SE(b) = `floor` + (b − `bottom`)ᵀ `curvature` (b − `bottom`), where b = (α, β) may be negative."""

    bottom: Floats
    floor: float
    curvature: Floats

    @classmethod
    def of(cls, sums: Sums, coefficients: Floats, k: int) -> "Landscape":
        # What is left of the response after the other predictors' terms, then this predictor's two columns.
        mix = np.zeros((3, len(sums.gram)))
        mix[0] = np.append(1, -coefficients)
        mix[:, 2 * k + 1 : 2 * k + 3] = [[0, 0], [1, 0], [0, 1]]
        gram = mix @ sums.gram @ mix.T
        bottom = qp.solve_free(gram)
        return cls(bottom, max(float(gram[0, 0] - bottom @ gram[1:, 0]), 0), gram[1:, 1:])

    def as_json(self) -> dict[str, object]:
        return {"bottom": self.bottom.tolist(), "floor": self.floor, "curvature": self.curvature.tolist()}

    def se(self, point: Floats) -> float:
        return self.floor + max(float((point - self.bottom) @ self.curvature @ (point - self.bottom)), 0)

    def contour(self, se: float, reach: float) -> Floats:
        """The ellipse at this SE, as (2, points). Along a flat valley it stops at about `reach`."""
        curvatures, directions = np.linalg.eigh(self.curvature)
        rise = max(se - self.floor, 0)
        radii = np.sqrt(rise / np.maximum(curvatures, max(rise / reach**2, 1e-300)))
        angles = np.linspace(0, 2 * np.pi, 241)
        return self.bottom[:, None] + directions @ (radii[:, None] * np.array([np.cos(angles), np.sin(angles)]))
