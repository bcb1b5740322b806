"""What the fit of any model offers."""

from __future__ import annotations

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from ..arguments import checked_limits
from ..errors import DataWarning, warn_about
from ..histograms.arrays import Floats, Ints, frozen
from ..histograms.column import Column, blocks, complete_rows
from ..histograms.piecewise import Piecewise
from ..histograms.table import Name, Table, checked_table
from ..printing import printable
from ..report import Summary
from ..text import counted, listing, subscript
from . import metrics, prediction
from .design import ROUNDING, Design
from .parts import PARTS, part_squares

if TYPE_CHECKING:
    import pandas as pd


Groups = Iterable[Any] | Mapping[Any, Any]
Limits = tuple[float | None, float | None]


class CoefficientLabel(NamedTuple):
    """A coefficient's name, its predictor ("" for none), and whether it must be 0 or more."""

    name: str
    predictor: str
    bounded: bool


def numbered(symbol: str, k: int, predictors: int) -> str:
    """α for a lone predictor, else α₁, α₂, …"""
    return symbol if predictors == 1 else symbol + subscript(k + 1)


def _left_out_notes(units: Sequence[str]) -> list[str]:
    return [f"Left out for a missing cell: {counted(len(units), 'unit')}, {listing(units)}."] if units else []


class Fit(ABC):
    """A fitted model. Make one with `fit`.

    Each model adds its own coefficients: `alpha`, `beta` and `gamma` for DSD, and `intercept` and `slopes` for
    the models that begin with the units' means. The reference lists what is for users. Any other member is marked
    "Internal": it stays, but serves the package's own code.

    Attributes
    ----------
    design : Design
        Internal: the integrals that the model is fitted from.
    rule : object
        Internal: what was fitted, in the model's own form. `resampled` gives a batch of them.
    short_name, title : str
        Internal: the model's name in legends and tables, and in the summary.

    Examples
    --------
    >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
    >>> fit.model, fit.predictors, round(fit.se, 4), round(fit.rmse_m, 4)
    ('dsd', ('hemoglobin',), 8.0038, 0.8946)
    >>> fit.relations
    {'hemoglobin': 'direct'}
    """

    # A model sets these three names and writes the abstract members. The rest then works as it is.
    model: ClassVar[str]  # for model= and --model
    short_name: ClassVar[str]
    title: ClassVar[str]

    rule: Any
    _tied: list[str]  # the names of any coefficients that are not unique

    def __init__(self, design: Design) -> None:
        self.design = design

    @abstractmethod
    def parameters(self, rule: Any) -> Floats:
        """Internal: the coefficients of a rule or a batch, in the order of `labels`."""

    @property
    @abstractmethod
    def labels(self) -> list[CoefficientLabel]:
        """Internal: what each coefficient is."""

    @abstractmethod
    def equation(self) -> str:
        """Internal: the fitted equation, as a line of text."""

    @property
    @abstractmethod
    def mean_effects(self) -> Floats:
        """Internal: how far the predicted mean moves when each predictor's mean rises by 1. In DSD it is α − β."""

    @property
    @abstractmethod
    def pseudo_r2(self) -> float | None:
        """The share explained of the variation about Y's barycentre; None if every unit has the same Y."""

    @abstractmethod
    def curves(self, table: Table, rows: Ints) -> Iterator[tuple[Ints, Piecewise]]:
        """Internal: blocks of `rows`, which have every predictor, each with its predicted functions."""

    @abstractmethod
    def errors_in_blocks(self, members: Ints | None = None) -> Iterator[tuple[Ints, Piecewise]]:
        """Internal: positions among the fitted units, with their error functions.

        `members` has the number of each unit's group. With it, each is predicted by the fit without its group.
        """

    @abstractmethod
    def changes_without(self, members: Ints) -> tuple[Floats, Floats]:
        """Internal: for the fit without each unit's group, the predictions' squared move, and the coefficients."""

    @abstractmethod
    def resampled(self, members: Ints, draws: Iterable[Floats]) -> Any:
        """Internal: each resample's rule. `draws` has batches of the times drawn, as (resamples, groups)."""

    @abstractmethod
    def values_under(self, rules: Any, row: int, t: Floats) -> Floats:
        """Internal: the prediction for the fitted table's unit `row` under a batch of rules, as (rules, levels)."""

    @property
    def table(self) -> Table:
        """The table that was fitted, with any units that were left out."""
        return self.design.table

    @property
    def response(self) -> str:
        """The name of the variable that is predicted."""
        return self.design.response

    @property
    def predictors(self) -> tuple[str, ...]:
        """The predictors' names, in the order of their coefficients."""
        return self.design.predictors

    @cached_property
    def units(self) -> tuple[str, ...]:
        """The units that were fitted."""
        return tuple(self.table.units[row] for row in self.design.rows)

    @cached_property
    def left_out(self) -> tuple[str, ...]:
        """The units that lack the response or a predictor."""
        return tuple(self.table.units[row] for row in np.delete(np.arange(len(self.table)), self.design.rows))

    @property
    def unique(self) -> bool:
        """Whether no other coefficients fit as well."""
        return not self._tied

    @cached_property
    def se(self) -> float:
        """Σ ∫ (Q_Y − Q̂)² dt over the fitted units."""
        return float(self.se_parts.sum())

    @property
    def sst(self) -> float:
        """The SE of predicting the response's overall mean for every unit."""
        return self.design.sums.sst

    @property
    def baseline_omega(self) -> float | None:
        """The Ω of using no predictor: of predicting the response's barycentre Ȳ for every unit.

        It is 1 − Σ ∫ (Q_Y − Ȳ)² dt / SST, or None where SST is 0. Ω gives credit for any prediction of about the
        right width, so read it beside this. With few units, even unrelated predictors can lift Ω above it.

        Examples
        --------
        >>> fit = dsd.fit(dsd.datasets.weather(), "humid")
        >>> round(fit.omega, 3), round(fit.baseline_omega, 3)
        (0.93, 0.919)
        """
        return self.design.baseline_omega

    @property
    def beats_baseline(self) -> bool:
        """Internal: whether SE is less than that of predicting the response's barycentre for every unit."""
        return self.se < self.design.baseline_se - ROUNDING * self.sst

    @property
    def rmse_m(self) -> float:
        """√(SE / units): the root mean square of the units' Mallows distances from their predictions."""
        return float(np.sqrt(self.se / len(self.design.rows)))

    @property
    def rmse_l(self) -> float:
        """The mean over units of √Σ p ε², at the lower bounds of the grid common to all units."""
        return float(self._bound_rmse[0])

    @property
    def rmse_u(self) -> float:
        """The same as `rmse_l`, at the upper bounds."""
        return float(self._bound_rmse[1])

    @cached_property
    def _bound_rmse(self) -> Floats:
        return metrics.bound_rmse(self.design, (errors for _, errors in self.errors_in_blocks()))

    @cached_property
    def se_parts(self) -> Floats:
        """Internal: the centre part and the range part of each fitted unit's SE, as (2, units)."""
        parts = np.empty((2, len(self.design.rows)))
        for block, errors in self.errors_in_blocks():
            parts[:, block] = errors.square_parts()
        return frozen(parts)

    @cached_property
    def split_se(self) -> Floats:
        """Internal: the centre's, the width's and the lean's parts of each fitted unit's SE, as (3, units)."""
        return frozen(self.split_errors())

    def split_errors(self, members: Ints | None = None) -> Floats:
        """Internal: the same for the errors of `errors_in_blocks`."""
        parts = np.empty((len(PARTS), len(self.design.rows)))
        for block, errors in self.errors_in_blocks(members):
            parts[:, block] = part_squares(errors)
        return parts

    def unit_se(self, members: Ints | None = None) -> Floats:
        """Internal: the SE of each of the errors of `errors_in_blocks`."""
        se = np.empty(len(self.design.rows))
        for block, errors in self.errors_in_blocks(members):
            se[block] = errors.mean_square()
        return se

    @property
    def error_shares(self) -> Floats | None:
        """Internal: the centre's, the width's and the lean's shares of SE; None for a perfect fit."""
        return None if self.is_perfect else self.split_se.sum(1) / self.se

    @property
    def is_perfect(self) -> bool:
        """Internal: whether SE is no more than rounding."""
        return self.se <= 1e-20 * self.sst or not self.sst

    @property
    def relations(self) -> dict[str, str]:
        """The sign of each predictor's fitted slope for the centre: "direct", "inverse", "none" or "undetermined".

        It is undetermined where tied optima leave it open. A sign is no evidence of a relation: `summary` has that.
        """
        relations = {}
        for k, (name, slope) in enumerate(zip(self.predictors, self.mean_effects, strict=True)):
            if self._slope_is_open(k):
                relations[name] = "undetermined"
            elif abs(slope) <= 1e-10 * self._size_of_slope(k):
                relations[name] = "none"
            else:
                relations[name] = "direct" if slope > 0 else "inverse"
        return relations

    def _size_of_slope(self, k: int) -> float:
        """What a slope of 0 has its rounding from."""
        squares = self.design.sums.gram.diagonal()
        return float(np.sqrt(squares[0] / (squares[1 + 2 * k] or np.inf)))

    def _slope_is_open(self, k: int) -> bool:
        return any(label.name in self._tied for label in self.labels if label.predictor == self.predictors[k])

    @property
    def ties_that_matter(self) -> list[str]:
        """Internal: the coefficients that are not unique, but for a plain number's α and β, which are always tied."""
        plain = self.design.plain_predictors
        harmless = {name for k, name in enumerate(self.predictors) if name in plain and not self._slope_is_open(k)}
        return [label.name for label in self.labels if label.name in self._tied and label.predictor not in harmless]

    def coefficients(self) -> pd.DataFrame:
        """List the coefficients.

        Returns
        -------
        DataFrame
            A row for each: its `predictor` and its `value`.

        Examples
        --------
        >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
        >>> fit.coefficients()["value"].round(4).to_dict()
        {'α': 3.5598, 'β': 0.4129, 'γ': -1.9528}
        """
        import pandas as pd

        names, predictors, _ = zip(*self.labels, strict=True)
        columns = {"predictor": predictors, "value": self.parameters(self.rule)}
        return pd.DataFrame(columns, pd.Index(names, name="parameter"))

    def errors(self, table: Table | None = None) -> pd.DataFrame:
        """List each unit's squared error, ∫ ε² dt = Σ p (Δc)² + Σ p (Δr)² / 3.

        Parameters
        ----------
        table : Table, optional
            Other units, such as some that were held out. By default, the fitted ones.

        Returns
        -------
        DataFrame
            A row for each unit: its `se`, and the `centre` and `range` parts of that.

        Warns
        -----
        DataWarning
            For units of `table` that lack the response or a predictor, and so are left out.

        Examples
        --------
        >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
        >>> round(float(fit.errors()["se"].sum()), 4)
        8.0038
        """
        import pandas as pd

        if table is None:
            units, (centre, spread) = self.units, self.se_parts
        else:
            units, (centre, spread) = self._measured_errors(table, Piecewise.square_parts)
        return pd.DataFrame({"se": centre + spread, "centre": centre, "range": spread}, pd.Index(units, name="unit"))

    def error_parts(self, table: Table | None = None) -> pd.DataFrame:
        """Split each unit's squared error among its centre, its width and its lean.

        The centre is the mean. The width is the part of a quantile function that its mirror shares, and the lean
        is the rest, which is 0 for a symmetric histogram. The split is exact.

        Parameters
        ----------
        table : Table, optional
            Other units, such as some that were held out. By default, the fitted ones.

        Returns
        -------
        DataFrame
            A row for each unit. Its `centre`, `width` and `lean` add up to its SE.

        Warns
        -----
        DataWarning
            For units of `table` that lack the response or a predictor, and so are left out.

        Examples
        --------
        >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
        >>> fit.error_parts().sum().round(4).to_dict()
        {'centre': 4.5823, 'width': 2.6028, 'lean': 0.8186}
        """
        import pandas as pd

        units, parts = (self.units, self.split_se) if table is None else self._measured_errors(table, part_squares)
        return pd.DataFrame(parts.T, pd.Index(units, name="unit"), list(PARTS), copy=True)

    def _measured_errors(self, table: Table, measure: Callable[[Piecewise], Any]) -> tuple[tuple[str, ...], Floats]:
        """The complete units of any table, and some measures of their error functions, as (measures, units)."""
        rows, response = prediction.measurable_rows(self.design, checked_table(table)), table[self.response]
        for note in _left_out_notes(np.delete(table.units, rows).tolist()):
            warnings.warn(note, DataWarning, stacklevel=3)  # at the user's call
        done, measures = [], []
        for some, predicted in self.curves(table, rows):
            for block in blocks([response], some, predicted.start.shape[-1]):
                done.append(some[block])
                measures.append(measure(response.quantiles(some[block]) - predicted.take(block)))
        return tuple(table.units[row] for row in rows), np.hstack(measures)[:, np.concatenate(done).argsort()]

    def curve(self, unit: Name, table: Table | None = None) -> Piecewise:
        """One unit's prediction Q̂ as a function of t, even where it decreases.

        Parameters
        ----------
        unit : str or int
        table : Table, optional
            Where the unit's predictors are. By default, the fitted table.

        Returns
        -------
        callable
            It takes a level t from 0 to 1, or an array of them.

        Examples
        --------
        >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
        >>> fit.curve("1")([0, 1]).round(2)
        array([33.84, 38.85])
        """
        table = self._table_or_fitted(table)
        prediction.require_cells(table, unit, self.predictors)
        _, predicted = next(self.curves(table, np.array([table.row_of(unit)])))
        return predicted.take(0)

    def error_function(self, unit: Name) -> Piecewise:
        """One unit's error, ε(t) = Q_Y(t) − Q̂(t).

        Parameters
        ----------
        unit : str or int
            A unit of the fitted table that has the response and every predictor.

        Returns
        -------
        callable
            It takes a level t from 0 to 1, or an array of them.

        Examples
        --------
        >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
        >>> round(fit.error_function("1")(0), 2)
        -0.55
        """
        prediction.require_cells(self.table, unit, (self.response, *self.predictors))
        return self._error_function(self.table.row_of(unit))

    def _error_function(self, row: int) -> Piecewise:
        _, predicted = next(self.curves(self.table, np.array([row])))
        return self.design.columns[0].quantiles(np.array([row])).take(0) - predicted.take(0).solid()

    def _table_or_fitted(self, table: Table | None) -> Table:
        return self.table if table is None else checked_table(table)

    def predict(self, table: Table | None = None, *, bounds: Limits | None = None) -> Column:
        """Predict a histogram for each unit.

        Parameters
        ----------
        table : Table, optional
            It needs the predictors, but no response. By default, the fitted table.
        bounds : (lowest, highest), optional
            The response's limits, such as (0, 100); either may be None. Each quantile function is clipped
            exactly, so the weight beyond a limit becomes a point on it.

        Returns
        -------
        sequence of Histogram or None
            None for a unit that lacks a predictor, or whose prediction decreases.

        Warns
        -----
        DataWarning
            For a prediction that decreases, and for one that is `extrapolated`.

        Examples
        --------
        >>> fit = dsd.fit(dsd.datasets.weather(), "humid")
        >>> round(max(h.quantile(1) for h in fit.predict()))
        124
        >>> max(h.quantile(1) for h in fit.predict(bounds=(0, 100)))
        100.0
        """
        predicted, notes = self.predict_with_notes(self._table_or_fitted(table), bounds)
        warn_about(notes)
        return predicted

    def predict_with_notes(self, table: Table, bounds: Limits | None = None) -> tuple[Column, list[str]]:
        """Internal: what `predict` returns, and the sentences that it would raise as warnings."""
        low, high = checked_limits(bounds)
        predicted, falling = prediction.histograms(
            table, self.curves(table, complete_rows([table[name] for name in self.predictors]))
        )
        notes = prediction.decreasing_notes(falling) + prediction.extrapolation_notes(self.extrapolated(table))
        return (predicted if bounds is None else predicted.clipped(low, high)).named(table.units), notes

    def predictions(self, table: Table | None = None, *, bounds: Limits | None = None) -> pd.DataFrame:
        """List the bins of what `predict` gives.

        Parameters
        ----------
        table : Table, optional
        bounds : (lowest, highest), optional
            As for `predict`.

        Returns
        -------
        DataFrame
            A row for each bin: unit, variable, lower, upper, weight.

        Examples
        --------
        >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
        >>> fit.predictions(dsd.Table({"hemoglobin": [(12, 14)]}, ["new"])).round(2)
          unit    variable  lower  upper  weight
        0  new  hematocrit  34.98  42.93     1.0
        """
        table = self._table_or_fitted(table)
        predicted, notes = self.predict_with_notes(table, bounds)
        warn_about(notes)
        return Table({self.response: predicted}, table.units).to_frame()

    def extrapolated(self, table: Table | None = None) -> dict[str, tuple[str, ...]]:
        """Find the units whose predictors lie outside the range that was fitted.

        A histogram is outside if it has values below or above all those of the fitted units, or if its mean is
        below or above all their means. Each predictor is judged alone.

        Parameters
        ----------
        table : Table, optional
            By default the fitted table, where only units with no response can be outside.

        Returns
        -------
        dict of str to tuple of str
            Each such unit, and its predictors that are outside.

        Examples
        --------
        >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
        >>> fit.extrapolated(dsd.Table({"hemoglobin": [(12, 14), (18, 21)]}, ["usual", "high"]))
        {'high': ('hemoglobin',)}
        """
        return prediction.extrapolated(self.design, self._table_or_fitted(table))

    @cached_property
    def decreasing(self) -> tuple[str, ...]:
        """The fitted units whose prediction falls somewhere, and so is no histogram."""
        return ()

    @property
    def notes(self) -> list[str]:
        """In plain words, whatever a reader of this fit should know."""
        notes = _left_out_notes(self.left_out)
        if len(self.design.rows) == 1:
            notes.append("There is only one unit, so the fit says nothing of how units differ. Add more units.")
        if self.sst == 0:
            notes.append(
                f"{self.response!r} is one and the same number in every unit. There is no variation to "
                "explain, so Ω and pseudo-R² are undefined."
            )
        elif len(self.design.rows) > 1 and not self.design.baseline_se:
            notes.append(f"{self.response!r} has the same histogram in every unit, so there is nothing to predict.")
        elif len(self.design.rows) > 1 and not self.beats_baseline:
            notes.append(
                f"This fit does no better than the baseline, which uses no predictor and gives every unit the "
                f"average histogram of {self.response!r}."
            )
        if tied := self.ties_that_matter:
            notes.append(
                f"The optimum is not unique: other values of {', '.join(tied)} fit just as well. This "
                "happens when a predictor is symmetric about one centre in every unit, or repeats another, "
                "or when there are too few units."
            )
        return notes + prediction.decreasing_notes(self.decreasing)

    def summary(self, shuffles: int | None = None, *, groups: Groups | None = None) -> Summary:
        """Summarise what the data show, with each part's slope, standard error and p; and what the model fits.

        Parameters
        ----------
        shuffles : int, optional
            For the p-values of `permutation_test`, with seed 0. By default 999, unless the table is so large
            that they would take more than a few seconds. 0 asks for none.
        groups : list, dict or Series, optional
            A label for each of `units`, where those are not independent. See `permutation_test`.

        Returns
        -------
        Summary
            Print it, show it in a notebook, or call its `to_html` or `to_latex`.

        Examples
        --------
        >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
        >>> print(*str(fit.summary()).splitlines()[5:7], sep="\\n")
        predictor   part    slope    std. error  p      relation
        hemoglobin  centre  3.161    0.1546      0.001  direct
        """
        from ..inference.summary import evidence_for, summarise

        return summarise(self, evidence_for(self, shuffles, groups))

    def plot(
        self,
        kind: str = "parts",
        units: Iterable[Name] | None = None,
        *,
        predictor: str | None = None,
        table: Table | None = None,
        level: float | None = 0.9,
        ax: Any = None,
    ) -> Any:
        """Draw the fit with matplotlib, which the `plot` extra installs.

        Parameters
        ----------
        kind : {"parts", "quantiles", "histograms", "errors", "coefficients"}
            "parts" has the centres, the widths and the leans for each predictor, with the others' share removed,
            but for any part that does not vary. "quantiles" and "histograms" set each of `units` beside its
            prediction. "errors" has the error functions, and "coefficients" those of Fréchet regression.
        units : list of str, optional
            By default the first three; for "errors", all of them, or 200 evenly spread.
        predictor : str, optional
            For "parts" and "coefficients", the only one to draw.
        table : Table, optional
            Where the `units` are. By default, the fitted table.
        level : float or None
            Of the scaled prediction band, which is drawn if there are units enough; for "coefficients", of the
            bootstrap's band at each t. None leaves it out.
        ax : Axes, or an array of them, optional
            One for each panel. By default, those of a new figure.

        Returns
        -------
        Axes, or an array of them

        Warns
        -----
        DataWarning
            For a unit whose predictors lie far outside the range that was fitted, and for an argument that this
            kind of plot cannot use.

        Examples
        --------
        >>> fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
        >>> [ax.get_title() for ax in fit.plot()]
        ['centres: 57% of SE', 'widths: 33% of SE', 'leans: 10% of SE']
        """
        from ..plots.figures import plot_fit

        return plot_fit(self, kind, units, predictor, table, level, ax)

    def __repr__(self) -> str:
        return printable(f"<{self.title}: {self.equation()}>")

    def _repr_html_(self) -> str:
        from ..plots.reprs import fit_html

        return fit_html(self)
