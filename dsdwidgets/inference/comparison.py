"""The models side by side, judged by how well they predict units that were left out."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from ..arguments import as_list, one_of
from ..errors import DataError
from ..histograms.arrays import Floats, Ints
from ..histograms.piecewise import Piecewise, align
from ..histograms.table import Table
from ..models.base import Fit, Groups
from ..models.design import Design, choose_variables
from ..models.fitting import MODELS
from ..models.frechet import FrechetFit
from ..models.linear import LinearFit
from ..models.metrics import bound_rmse
from ..models.shares import by_group
from .groupings import group_numbers

if TYPE_CHECKING:
    import pandas as pd


def compare(
    table: Table,
    response: str,
    predictors: Iterable[str] | None = None,
    *,
    models: str | Iterable[str] | None = None,
    groups: Groups | None = None,
) -> pd.DataFrame:
    """Fit several models to the same data, and measure each.

    Parameters
    ----------
    table : Table
    response : str
    predictors : list of str, optional
        By default, all the other variables.
    models : "all" or list of str, optional
        By default, all but "frechet".
    groups : list, dict or Series, optional
        A label for each unit. Each unit is then left out together with its whole group.

    Returns
    -------
    DataFrame
        A row for each model: `rmse_l`, `rmse_u`, `rmse_m` and `pseudo_r2`; `loo_rmse_m`, which is RMSE_M with each
        unit predicted by the fit without it; `decreasing`, the number of predictions that are no histogram; and
        `loo_ratio`, that left-out SE over the same for using no predictor. Under 1, the predictors help.

    Examples
    --------
    >>> results = dsd.compare(dsd.datasets.weather(), "humid", models=["dsd", "frechet"])
    >>> results["loo_ratio"].round(2).to_dict()
    {'dsd': 0.85, 'frechet': 0.19}
    """
    if models is None:
        models = [name for name, kind in MODELS.items() if kind is not FrechetFit]
    names = as_list(models, "models' names")
    names = list(MODELS) if names == ["all"] else [one_of(name, MODELS, "model") for name in names]
    if not names:
        raise DataError('Name at least one model, or give models="all".')
    design = Design.of(table, *choose_variables(table, response, predictors))
    fits = [MODELS[name](design) for name in dict.fromkeys(names)]
    return comparison(fits, group_numbers(fits[0], groups))


def comparison(fits: list[Fit], members: Ints) -> pd.DataFrame:
    """The table of `compare`, for models that were all fitted from one design. `members` numbers each unit's group."""
    import pandas as pd

    rows, baseline = [], left_out_baseline_se(fits[0].design, members)
    bound_errors = _bound_errors_together(fits)
    for fit in fits:
        rmse_l, rmse_u = bound_errors.get(fit) or (fit.rmse_l, fit.rmse_u)
        left_out_se = fit.unit_se(members).sum() if len(members) > 1 else np.nan
        rows.append(
            {
                "rmse_l": rmse_l,
                "rmse_u": rmse_u,
                "rmse_m": fit.rmse_m,
                "pseudo_r2": np.nan if fit.pseudo_r2 is None else fit.pseudo_r2,
                "loo_rmse_m": np.sqrt(left_out_se / len(members)),
                "decreasing": len(fit.decreasing),
                "loo_ratio": left_out_se / baseline if baseline else np.nan,
            }
        )
    return pd.DataFrame(rows, pd.Index([fit.model for fit in fits], name="model"))


def _bound_errors_together(fits: list[Fit]) -> dict[Fit, list[float]]:
    """RMSE_L and RMSE_U of the models whose errors have the same cuts, so that the units are cut only once."""
    alike = [fit for fit in fits if isinstance(fit, LinearFit) and not fit.design.knots.size]
    if not alike:
        return {}
    design = alike[0].design

    def stacked(aligned: Piecewise, means: Floats) -> Piecewise:
        errors = [fit.rule.errors(design, aligned, means) for fit in alike]
        return Piecewise(aligned.levels, np.array([e.start for e in errors]), np.array([e.end for e in errors]))

    pairs = bound_rmse(design, (stacked(align(shapes), means) for _, shapes, means in design.in_blocks()))
    return dict(zip(alike, pairs.T.tolist(), strict=True))


def left_out_baseline_se(design: Design, members: Ints) -> float:
    """The SE of predicting each unit by the barycentre of the responses outside its group."""
    units, sizes = len(members), np.bincount(members)
    if not design.baseline_se:
        return 0.0
    if len(sizes) == units:  # a unit is m / (m − 1) times as far from the others' barycentre as from that of all m
        return design.baseline_se * (units / (units - 1)) ** 2
    # With D a group's total deviation from the barycentre of all, that of the others lies at −D / their number.
    responses = design.pooled.response_shapes.shifted(design.means[:, 0] - design.sums.means[0])
    totals = (by_group(values - values.mean(0), members) for values in (responses.start, responses.end))
    others = units - sizes
    squares = Piecewise(responses.levels, *totals).mean_square()
    return design.baseline_se + float(squares @ (2 / others + sizes / others**2))
