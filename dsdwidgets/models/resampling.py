"""How sure a fit is: the bootstrap, leave-one-out, and a comparison of the models by it.

No histogram is touched again here. A resample's sums are a weighted total of the units' shares.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import described, expect, whole_number
from ..errors import DataError
from ..histograms.arrays import Floats, as_floats
from ..histograms.table import Name, Table
from .base import Fit, require_cells
from .design import Design, Sums, centred_functions, choose_variables
from .fitting import MODELS
from .rule import Rule

if TYPE_CHECKING:
    import pandas as pd

_BATCH_VALUES = 2_000_000


class _Shares:
    """Each unit's share of the sums, as one flat row."""

    def __init__(self, fit: Fit) -> None:
        design = expect(fit, Fit, "a Fit", "Make one with dsd.fit(table, response).").design
        if len(design.rows) < 2:
            raise DataError("Resampling needs at least two complete units, and there is one. Add more units.")
        self._design, self._origin = design, np.median(design.means, axis=0)
        z = design.means - self._origin
        self._parts = [np.ones(len(z)), z, design.within, z[:, :, None] * z[:, None, :], design.with_ramps]
        self.rows = np.column_stack([part.reshape(len(z), -1) for part in self._parts])
        self.sizes = z**2 + np.diagonal(design.within, 0, 1, 2)

    def sums(self, totals: Floats) -> Sums:
        ends = np.cumsum([part[0].size for part in self._parts])
        count, first, within, second, ramps = (
            flat.reshape(len(totals), *part.shape[1:])
            for flat, part in zip(np.split(totals, ends[:-1], 1), self._parts, strict=True)
        )
        centre = first / count[:, None]
        between = second - first[:, :, None] * centre[:, None, :]
        varies = np.diagonal(between, 0, 1, 2) > 1e-13 * np.diagonal(second, 0, 1, 2)
        between *= varies[:, :, None] & varies[:, None, :]
        return self._design.assemble(count, self._origin + centre, within, between, ramps)

    def batches(self, count: int, values_each: int = 0) -> list[np.ndarray]:
        step = max(1, _BATCH_VALUES // max(values_each, self._design.sums.gram.size))
        return np.split(np.arange(count), range(step, count, step))


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap:
    """A fit repeated on resamples of its units. Make one with `bootstrap`."""

    _fit: Fit
    _rules: Rule

    @property
    def samples(self) -> pd.DataFrame:
        """The coefficients, a row for each resample."""
        import pandas as pd

        return pd.DataFrame(self._fit._parameters(self._rules), columns=[name for name, *_ in self._fit._labels])

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Percentile intervals, and the share of resamples in which each coefficient is on its bound.

        An interval is unreliable where `at_bound` is not small: the bootstrap is inconsistent at a bound.
        """
        values = self._fit._parameters(self._rules)
        lower, upper = np.quantile(values, _tails(level), axis=0)
        at_bound = np.where([bounded for *_, bounded in self._fit._labels], (values == 0).mean(0), np.nan)
        return self._fit.coefficients().assign(lower=lower, upper=upper, at_bound=at_bound)

    def band(self, unit: Name, t: ArrayLike, level: float = 0.95) -> tuple[Floats, Floats]:
        """Lower and upper pointwise limits of one unit's predicted quantile function, at the levels `t`."""
        design, at = self._fit.design, as_floats(t, "levels").ravel()
        require_cells(design.table, unit, design.predictors)
        shapes, means = centred_functions(None, design.columns[1:], np.array([design.table.row_of(unit)]))
        values = np.array([shape.take(0)(at) for shape in shapes])
        if design.knots.size:
            values, means = np.vstack([values, design.ramps[0](at)]), np.append(means, design.ramps[1])
        rules = self._rules
        curves = (rules.intercept + rules.mean_slopes @ means.ravel())[:, None] + rules.spread_slopes @ values
        lower, upper = np.quantile(curves, _tails(level), axis=0)
        return lower, upper

    def __repr__(self) -> str:
        return f"Bootstrap of {len(self._rules.intercept):,} resamples, with 95% intervals\n{self.intervals()}"


def _tails(level: float) -> list[float]:
    if not (isinstance(level, Real) and 0 < float(level) < 1):
        raise DataError(f"The level must lie between 0 and 1, such as 0.95, not {described(level)}.")
    return [(1 - level) / 2, (1 + level) / 2]


def bootstrap(fit: Fit, resamples: int = 1000, *, seed: int = 0) -> Bootstrap:
    """Refit on `resamples` draws, with replacement, of as many units as were fitted."""
    shares, units = _Shares(fit), len(fit.design.rows)
    random = np.random.default_rng(whole_number(seed, "The seed", 0, 2**63))
    rules = []
    for batch in shares.batches(whole_number(resamples, "resamples", 2, 100_000), units):
        counts = np.array([np.bincount(random.integers(units, size=units), minlength=units) for _ in batch], float)
        rules.append(fit._refit(shares.sums(counts @ shares.rows)))
    parts = zip(*((rule.intercept, rule.mean_slopes, rule.spread_slopes) for rule in rules), strict=True)
    return Bootstrap(fit, Rule(*map(np.concatenate, parts)))


def leave_one_out(fit: Fit) -> pd.DataFrame:
    """A row for each unit: its `se`, its `loo_se` under the fit without it, and its `influence`.

    Influence is how far leaving the unit out moves all the predictions (Σ squared Mallows distance), as a
    share of the fit's SE. The remaining columns are the coefficients without the unit.
    """
    import pandas as pd

    shares, design = _Shares(fit), fit.design
    total, sums, results = shares.rows.sum(0), design.sums, []
    # Subtracting a unit that outweighs all the others would leave mostly rounding.
    dominant = (shares.sizes > 0.5 * shares.sizes.sum(0)).any(1)
    for batch in shares.batches(len(design.rows)):
        totals = total - shares.rows[batch]
        for i in np.flatnonzero(dominant[batch]):
            totals[i] = np.delete(shares.rows, batch[i], 0).sum(0)
        rules = fit._refit(shares.sums(totals))
        shape, level = rules.spread_slopes - fit.rule.spread_slopes, rules.mean_slopes - fit.rule.mean_slopes
        moved = (shape @ sums.within[1:, 1:] * shape + level @ sums.between[1:, 1:] * level).sum(1)
        moved = np.maximum(moved, 0) + sums.count * rules.bias(sums) ** 2
        influence = moved / max(fit.se, 1e-12 * fit.sst) if fit.sst else 0 * moved
        errors = fit.rule.unit_se(design, batch), rules.unit_se(design, batch)
        results.append(np.column_stack([*errors, influence, fit._parameters(rules)]))
    columns = ["se", "loo_se", "influence", *(name for name, *_ in fit._labels)]
    return pd.DataFrame(np.vstack(results), pd.Index(fit.units, name="unit"), columns)


def compare(table: Table, response: str, predictors: Iterable[str] | None = None) -> pd.DataFrame:
    """A row for each model: its errors, pseudo-R², leave-one-out RMSE_M, and how many predictions decrease."""
    design = Design.of(table, *choose_variables(table, response, predictors))
    return comparison([kind(design) for kind in MODELS.values()])


def comparison(fits: list[Fit]) -> pd.DataFrame:
    import pandas as pd

    rows = [
        {
            "rmse_l": fit.rmse_l,
            "rmse_u": fit.rmse_u,
            "rmse_m": fit.rmse_m,
            "pseudo_r2": np.nan if fit.pseudo_r2 is None else fit.pseudo_r2,
            "loo_rmse_m": np.sqrt(leave_one_out(fit)["loo_se"].mean()) if len(fit.units) > 1 else np.nan,
            "decreasing": len(fit.decreasing),
        }
        for fit in fits
    ]
    return pd.DataFrame(rows, pd.Index([fit.model for fit in fits], name="model"))
