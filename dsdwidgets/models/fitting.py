"""`fit`, and the list of models behind it."""

from collections.abc import Iterable
from typing import Literal, overload

from ..arguments import one_of
from ..histograms.table import Table
from .base import Fit
from .design import Design, choose_variables
from .dsd import DSDFit, QuantileInterceptFit
from .rivals import BillardDidayFit, ClassicalFit, VerdeIrpinoFit

_KINDS: tuple[type[Fit], ...] = (DSDFit, BillardDidayFit, VerdeIrpinoFit, ClassicalFit, QuantileInterceptFit)
MODELS = {kind.model: kind for kind in _KINDS}


@overload
def fit(table: Table, response: str, predictors: Iterable[str] | None = ..., model: Literal["dsd"] = ...) -> DSDFit: ...
@overload
def fit(table: Table, response: str, predictors: Iterable[str] | None = ..., model: str = ...) -> Fit: ...
def fit(table: Table, response: str, predictors: Iterable[str] | None = None, model: str = "dsd") -> Fit:
    """Fit `response` on `predictors`, by default all the other variables.

    `model` is "dsd", "billard-diday", "verde-irpino", "classical" or "quantile-intercept".
    Units with a missing cell are left out, and named in `left_out` and `notes`.
    """
    return MODELS[one_of(model, MODELS, "model")](Design.of(table, *choose_variables(table, response, predictors)))
