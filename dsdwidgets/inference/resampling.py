"""How sure a fit's coefficients are: the bootstrap, and leave-one-out."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import checked_level, checked_seed, one_of, whole_number
from ..errors import DataError
from ..histograms.arrays import Floats, Ints, as_floats
from ..histograms.frames import ordered_index
from ..histograms.piecewise import Piecewise
from ..histograms.table import Name
from ..models.base import Fit, Groups
from ..models.design import ROUNDING
from ..models.frechet import FrechetFit
from ..models.linear import LinearFit
from ..models.prediction import require_cells
from ..models.shares import batches
from ..report import Cells, Section, Summary
from ..text import coefficient, counted
from .fit_checks import checked_fit, frechet_fit
from .groupings import group_numbers

if TYPE_CHECKING:
    import pandas as pd

OFTEN_AT_BOUND = 0.025  # of the resamples, for a coefficient to count as near its bound
_FEW_GROUPS = 10
_ALIKE = "Only the test shows a relation. Shapes that are merely alike can keep both slopes clear of 0."


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap:
    """A fit repeated on resamples of its units. Make one with `bootstrap`."""

    _fit: Fit
    _rules: Any
    _drawn: int  # units, or groups, in each resample

    @property
    def samples(self) -> pd.DataFrame:
        """The coefficients, a row for each resample."""
        import pandas as pd

        return pd.DataFrame(self._fit.parameters(self._rules), columns=[label.name for label in self._fit.labels])

    def intervals(self, level: float = 0.95, *, of: str = "coefficients") -> pd.DataFrame:
        """Give percentile intervals for the coefficients, or for each predictor's two slopes.

        Parameters
        ----------
        level : float
            Between 0 and 1.
        of : {"coefficients", "slopes"}
            The slopes are α − β, for the centre and the lean, and α + β, for the width. Neither is a test:
            they can be clear of 0 where nothing is related. For that, see `permutation_test`.
            A predictor that is a plain number has no width, so its second slope is NaN.

        Returns
        -------
        DataFrame
            A row for each: its `predictor`, `value`, `lower` and `upper`. A coefficient also has `at_bound`, the
            share of resamples in which it is 0. Where that is not small, the interval is unreliable.

        Examples
        --------
        >>> result = dsd.bootstrap(dsd.fit(dsd.datasets.weather(), "humid"))
        >>> result.intervals().loc["β₁", ["lower", "upper"]].astype(float).round(2).tolist()
        [0.79, 0.9]
        >>> result.intervals(of="slopes")["value"].round(2).to_dict()
        {'α₁ − β₁': -0.85, 'α₁ + β₁': 0.85, 'α₂ − β₂': 0.98, 'α₂ + β₂': 0.98}
        """
        import pandas as pd

        fit = self._fit
        if one_of(of, ("coefficients", "slopes"), "kind of interval") == "slopes":
            if not isinstance(fit, LinearFit):
                raise DataError(f"{fit.title} has no two slopes. Leave of= out, for its coefficients' means over t.")
            lower, upper = np.quantile(fit.two_slopes(self._rules), _tails(level), axis=0)
            columns = {"predictor": np.repeat(fit.predictors, 2), "value": fit.two_slopes(fit.rule)}
            return pd.DataFrame(columns, pd.Index(fit.slope_names, name="slope")).assign(lower=lower, upper=upper)
        values = self._fit.parameters(self._rules)
        lower, upper = np.quantile(values, _tails(level), axis=0)
        at_bound = np.where([label.bounded for label in self._fit.labels], (values == 0).mean(0), np.nan)
        return self._fit.coefficients().assign(lower=lower, upper=upper, at_bound=at_bound)

    def coefficient_functions(self, t: ArrayLike, level: float = 0.95) -> pd.DataFrame:
        """Give Fréchet regression's coefficients at some levels, each with its percentile interval.

        Parameters
        ----------
        t : array_like
            Levels from 0 to 1.
        level : float
            Between 0 and 1. It holds at each t, not at all of them at once.

        Returns
        -------
        DataFrame
            A row for each (term, t): its `estimate`, `lower` and `upper`.

        Examples
        --------
        >>> result = dsd.bootstrap(dsd.fit(dsd.datasets.weather(), "humid", model="frechet"))
        >>> result.coefficient_functions([0.1, 0.9]).loc[("mean[temp]", 0.9)].round(1).to_dict()
        {'estimate': -1.3, 'lower': -1.7, 'upper': -1.0}
        """
        import pandas as pd

        fit, levels = frechet_fit(self._fit), as_floats(t, "levels").ravel()
        lower, upper = np.quantile(fit.functions_under(self._rules)(levels), _tails(level), axis=0)
        index = ordered_index(term=[label.name for label in fit.labels], t=levels.tolist())
        columns = {"estimate": fit.functions(levels).ravel(), "lower": lower.ravel(), "upper": upper.ravel()}
        return pd.DataFrame(columns, index)

    def band(self, unit: Name, t: ArrayLike, level: float = 0.95) -> tuple[Floats, Floats]:
        """Give pointwise limits for one unit's fitted curve.

        They show how far the fit could move, not where the unit's own curve lies: see `prediction_band` for that.

        Parameters
        ----------
        unit : str or int
        t : array_like
            Levels from 0 to 1.
        level : float
            Between 0 and 1.

        Returns
        -------
        lower, upper : ndarray
            A value for each of `t`.

        Examples
        --------
        >>> result = dsd.bootstrap(dsd.fit(dsd.datasets.weather(), "humid"))
        >>> lower, upper = result.band("JFK Jul", [0.5])
        >>> bool(0 < upper[0] - lower[0] < 5)
        True
        """
        fit = self._fit
        require_cells(fit.table, unit, fit.predictors)
        curves = fit.values_under(self._rules, fit.table.row_of(unit), as_floats(t, "levels").ravel())
        lower, upper = np.quantile(curves, _tails(level), axis=0)
        return lower, upper

    def _report(self) -> Summary:
        tables: list[Cells] = []
        for kind in ("slopes", "coefficients") if isinstance(self._fit, LinearFit) else ("coefficients",):
            frame = self.intervals(of=kind).dropna(subset="value")
            if tables:  # a plain number's one slope is among those already
                frame = frame[~frame["predictor"].isin(self._fit.design.plain_predictors)]
            numbers = frame[["value", "lower", "upper"]].map(coefficient)
            rows = [[name, frame.loc[name, "predictor"], *numbers.loc[name]] for name in frame.index]
            tables.append(([kind[:-1], "predictor", "estimate", "from", "to"], rows))
        title = f"Bootstrap of {len(self.samples):,} resamples, with 95% intervals"
        return Summary(title, [Section("", self._fit.equation(), tables, self.cautions())])

    def cautions(self) -> list[str]:
        """How not to read the intervals."""
        cautions = [_ALIKE] if isinstance(self._fit, LinearFit) else []
        intervals = self.intervals()
        # One of a plain number's α and β is always 0, and its slope α − β has no bound.
        at_bound = intervals["at_bound"][~intervals["predictor"].isin(self._fit.design.plain_predictors)]
        if near_bound := ", ".join(at_bound.index[at_bound > OFTEN_AT_BOUND]):
            cautions.append(f"An interval is unreliable near the bound of 0, as here for {near_bound}.")
        if self._drawn < _FEW_GROUPS:
            noun = "unit" if self._drawn == len(self._fit.design.rows) else "group"
            cautions.append(f"With only {counted(self._drawn, noun)}, the intervals are too narrow.")
        return cautions

    def __repr__(self) -> str:
        return repr(self._report())

    def _repr_html_(self) -> str:
        return self._report().to_html()


def _tails(level: float) -> list[float]:
    inside = checked_level(level)
    return [(1 - inside) / 2, (1 + inside) / 2]


def bootstrap(fit: Fit, resamples: int = 1000, *, seed: int = 0, groups: Groups | None = None) -> Bootstrap:
    """Refit many times, each on as many units as were fitted, drawn with replacement.

    Parameters
    ----------
    fit : Fit
    resamples : int
    seed : int
    groups : list or dict, optional
        A label for each of `fit.units`. Whole groups are then drawn, as they should be where a group's units are
        not independent. With fewer than about ten groups, the intervals are too narrow.

    Returns
    -------
    Bootstrap
        With `samples`, `intervals(level)`, `band(unit, t, level)` and, for Fréchet regression,
        `coefficient_functions(t, level)`.

    Examples
    --------
    >>> fit = dsd.fit(dsd.datasets.weather(), "humid")
    >>> months = [unit.split()[1] for unit in fit.units]
    >>> intervals = dsd.bootstrap(fit, groups=months).intervals()
    >>> intervals.loc["β₁", ["lower", "upper"]].astype(float).round(2).tolist()
    [0.7, 0.94]
    """
    members = group_numbers(checked_fit(fit, "Resampling"), groups)
    rules = _resampled_rules(fit, members, whole_number(resamples, "resamples", 2, 100_000), checked_seed(seed))
    return Bootstrap(fit, rules, int(members.max()) + 1)


def _resampled_rules(fit: Fit, members: Ints, count: int, seed: int) -> Any:
    random, size = np.random.default_rng(seed), int(members.max()) + 1
    draws = (
        np.array([np.bincount(random.integers(size, size=size), minlength=size) for _ in batch], float)
        for batch in batches(count, max(size // 4, fit.design.sums.gram.size))
    )
    return fit.resampled(members, draws)


def coefficient_bands(fit: FrechetFit, level: float, resamples: int) -> tuple[Piecewise, Piecewise]:
    """The bootstrap's lower and upper limits, at each t, for the batch of `fit.functions`."""
    functions = fit.functions_under(_resampled_rules(fit, group_numbers(fit, None), resamples, seed=0))
    starts, ends = (np.quantile(values, _tails(level), axis=0) for values in (functions.start, functions.end))
    return Piecewise(functions.levels, starts[0], ends[0]), Piecewise(functions.levels, starts[1], ends[1])


def leave_one_out(fit: Fit, *, groups: Groups | None = None) -> pd.DataFrame:
    """Refit without each unit in turn.

    Parameters
    ----------
    fit : Fit
    groups : list or dict, optional
        A label for each of `fit.units`. Each unit is then left out together with its whole group, whose units all
        show the same influence and coefficients.

    Returns
    -------
    DataFrame
        A row for each unit: its `se`; its `loo_se`, under the fit without it; its `influence`, which is how far
        leaving it out moves all the predictions (Σ squared Mallows distance), as a share of the fit's SE; and the
        coefficients without it. For Fréchet regression, the moves are those before the predictions are made to rise.

    Examples
    --------
    >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
    >>> dsd.leave_one_out(fit)[["se", "loo_se"]].sum().round(1).to_dict()
    {'se': 8.0, 'loo_se': 10.7}
    """
    import pandas as pd

    members = group_numbers(checked_fit(fit, "Resampling"), groups)
    moved, parameters = fit.changes_without(members)
    influence = moved / max(fit.se, ROUNDING * fit.sst) if fit.sst else np.zeros_like(moved)
    values = np.column_stack([fit.unit_se(), fit.unit_se(members), influence, parameters])
    columns = ["se", "loo_se", "influence", *(label.name for label in fit.labels)]
    return pd.DataFrame(values, pd.Index(fit.units, name="unit"), columns)
