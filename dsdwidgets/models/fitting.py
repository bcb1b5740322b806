"""`fit`, and the list of models behind it."""

from collections.abc import Iterable
from typing import Literal, overload

from ..arguments import one_of
from ..histograms.table import Table
from .base import Fit
from .design import Design, choose_variables
from .dsd import DSDFit, QuantileInterceptFit
from .frechet import FrechetFit
from .rivals import BillardDidayFit, ClassicalFit, VerdeIrpinoFit

# A new model is a subclass of Fit in a file of its own, and a line here.
_KINDS: list[type[Fit]] = [
    DSDFit,
    BillardDidayFit,
    VerdeIrpinoFit,
    ClassicalFit,
    QuantileInterceptFit,
    FrechetFit,
]
MODELS = {kind.model: kind for kind in _KINDS}


@overload
def fit(table: Table, response: str, predictors: Iterable[str] | None = ..., model: Literal["dsd"] = ...) -> DSDFit: ...
@overload
def fit(table: Table, response: str, predictors: Iterable[str] | None = ..., model: str = ...) -> Fit: ...
def fit(table: Table, response: str, predictors: Iterable[str] | None = None, model: str = "dsd") -> Fit:
    """Fit a regression of one histogram variable on others, by least squares on their quantile functions.

    DSD predicts Q̂(t) = γ + Σ_k [α_k Q_k(t) − β_k Q_k(1 − t)], with α, β ≥ 0, and minimises
    SE = Σ_units ∫ (Q_Y(t) − Q̂(t))² dt.

    Parameters
    ----------
    table : Table
        Units with a missing cell are left out, and named in the fit's `left_out` and `notes`.
    response : str
    predictors : list of str, optional
        By default, all the other variables.
    model : str
        "dsd", or a rival: "billard-diday", "verde-irpino", "classical", "quantile-intercept" or "frechet".

    Returns
    -------
    Fit

    Examples
    --------
    >>> dsd.fit(dsd.datasets.hematocrit(), "hematocrit", ["hemoglobin"])
    <DSD regression: Ŷ(t) = −1.953 + 3.5598 Q[hemoglobin](t) − 0.4129 Q[hemoglobin](1 − t)>
    """
    kind = MODELS[one_of(model, MODELS, "model")]
    return kind(Design.of(table, *choose_variables(table, response, predictors)))
