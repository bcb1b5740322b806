"""What the fit of any model offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ..errors import DataError, warn_about
from ..histograms.arrays import Floats, Ints, frozen
from ..histograms.column import Column, blocks, complete_rows
from ..histograms.piecewise import Piecewise
from ..histograms.table import Name, Table, checked_table
from ..text import coefficient, counted, listing, number, on_scale
from . import metrics
from .design import Design, Sums, centred_functions
from .rule import Rule
from .summary import Cells, Summary

if TYPE_CHECKING:
    import pandas as pd


class Fit(ABC):
    """A fitted model. Make one with `fit`."""

    model: ClassVar[str]
    _title: ClassVar[str]

    def __init__(self, design: Design) -> None:
        self.design = design
        self.rule, self._tied = self._estimate()

    @abstractmethod
    def _estimate(self) -> tuple[Rule, list[str]]:
        """The fitted rule, and the names of any coefficients that are not unique."""

    @abstractmethod
    def _refit(self, sums: Sums) -> Rule:
        """The rules for a batch of tables much like this one."""

    @abstractmethod
    def _parameters(self, rule: Rule) -> Floats:
        """The coefficients of a rule or a batch, in the order of `_labels`."""

    @property
    @abstractmethod
    def _labels(self) -> list[tuple[str, str, bool]]:
        """For each coefficient: its name, its predictor, and whether it must be 0 or more."""

    @abstractmethod
    def equation(self) -> str: ...

    @property
    def table(self) -> Table:
        return self.design.table

    @property
    def response(self) -> str:
        return self.design.response

    @property
    def predictors(self) -> tuple[str, ...]:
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
        quick = float(self.rule.se(self.design.sums))
        # The sums lose a nearly perfect fit's SE in rounding; the error functions do not.
        return quick if quick > 1e-6 * self.sst else float(self.se_parts.sum())

    @property
    def sst(self) -> float:
        """The SE of predicting the response's overall mean for every unit."""
        return float(self.design.sums.gram[0, 0])

    @property
    def rmse_m(self) -> float:
        return float(np.sqrt(self.se / len(self.design.rows)))

    @property
    def rmse_l(self) -> float:
        return self._bound_rmse[0]

    @property
    def rmse_u(self) -> float:
        return self._bound_rmse[1]

    @cached_property
    def _bound_rmse(self) -> tuple[float, float]:
        return metrics.bound_rmse(self.design, self.rule)

    @cached_property
    def pseudo_r2(self) -> float | None:
        """The share explained of the variation about Y's barycentre; None if every unit has the same Y."""
        return metrics.pseudo_r2(self.design, self.rule)

    @cached_property
    def se_parts(self) -> Floats:
        parts = np.empty((2, len(self.design.rows)))
        for block, shapes, means in self.design.in_blocks():
            parts[:, block] = self.rule.errors(self.design, shapes, means).square_parts()
        return frozen(parts)

    @property
    def _slopes(self) -> Floats:
        """How the predicted mean follows each predictor's mean."""
        level = self.rule.mean_slopes[: 2 * len(self.predictors)]
        return level[::2] - level[1::2]

    @property
    def relations(self) -> dict[str, str]:
        """For each predictor: "direct", "inverse", "none", or "undetermined" where the data cannot say."""
        relations = {}
        for k, (name, slope) in enumerate(zip(self.predictors, self._slopes, strict=True)):
            size = np.abs(self.rule.mean_slopes[2 * k : 2 * k + 2]).sum()
            sign = "none" if abs(slope) <= 1e-10 * size else "direct" if slope > 0 else "inverse"
            relations[name] = "undetermined" if self._slope_is_open(k) else sign
        return relations

    def _slope_is_open(self, k: int) -> bool:
        return any(name in self._tied for name, predictor, _ in self._labels if predictor == self.predictors[k])

    def coefficients(self) -> pd.DataFrame:
        """A row for each coefficient: its predictor and its value."""
        import pandas as pd

        names, predictors, _ = zip(*self._labels, strict=True)
        columns = {"predictor": predictors, "value": self._parameters(self.rule)}
        return pd.DataFrame(columns, pd.Index(names, name="parameter"))

    def errors(self) -> pd.DataFrame:
        """A row for each fitted unit: its SE, and the centre and range parts of that."""
        import pandas as pd

        centre, spread = self.se_parts
        columns = {"se": centre + spread, "centre": centre, "range": spread}
        return pd.DataFrame(columns, pd.Index(self.units, name="unit"))

    def curve(self, unit: Name, table: Table | None = None) -> Piecewise:
        """One unit's prediction as a function of t, even where it decreases."""
        return self._curve(self.table if table is None else checked_table(table), unit)

    def _curve(self, table: Table, unit: Name) -> Piecewise:
        require_cells(table, unit, self.predictors)
        _, predicted = next(self._predictions(table, np.array([table.row_of(unit)])))
        return predicted.take(0)

    def error_function(self, unit: Name) -> Callable[..., Floats]:
        """ε(t) = Q_Y(t) − Q̂(t) for one unit."""
        require_cells(self.table, unit, (self.response, *self.predictors))
        response, *predictors = self.design.columns
        functions = centred_functions(response, predictors, np.array([self.table.row_of(unit)]))
        return self.rule.errors(self.design, *functions).take(0)

    def _predictions(self, table: Table, rows: Ints) -> Iterator[tuple[Ints, Piecewise]]:
        columns = [table[name] for name in self.predictors]
        for block in blocks(columns, rows, len(self.design.knots)):
            yield (rows[block], self.rule.predict(self.design, *centred_functions(None, columns, rows[block])))

    def predict(self, table: Table | None = None) -> Column:
        """A histogram for each unit of `table` (by default the fitted one), which needs no response.

        A unit gets None if it lacks a predictor, or, with a warning, if its prediction decreases.
        """
        table = self.table if table is None else checked_table(table)
        columns, rows, falling = [Column.of([])], [np.empty(0, np.intp)], []
        for block, predicted in self._predictions(table, complete_rows([table[x] for x in self.predictors])):
            rises = ~predicted.decreases()
            falling += block[~rises].tolist()
            if rises.any():
                columns.append(Column.from_quantiles(predicted.take(rises)))
                rows.append(block[rises])
        warn_about(self._decreasing_notes([table.units[row] for row in sorted(falling)]))
        return Column.chain(columns).spread(np.concatenate(rows), len(table))

    def predictions(self, table: Table | None = None) -> pd.DataFrame:
        """`predict` with a row for each bin: unit, variable, lower, upper, weight."""
        table = self.table if table is None else checked_table(table)
        return Table({self.response: self.predict(table)}, table.units).to_frame()

    @cached_property
    def decreasing(self) -> tuple[str, ...]:
        """The fitted units whose prediction falls somewhere, and so is no histogram."""
        if (self.rule.spread_slopes >= 0).all():
            return ()
        rows = [block[curves.decreases()] for block, curves in self._predictions(self.table, self.design.rows)]
        return tuple(self.table.units[row] for row in np.sort(np.concatenate(rows)))

    def _decreasing_notes(self, units: Sequence[str]) -> list[str]:
        if not units:
            return []
        return [
            f"With a negative slope the prediction decreases, and so is no histogram, for "
            f"{counted(len(units), 'unit')}: {listing(units)}. predict() gives None there; curve() still works."
        ]

    @property
    def notes(self) -> list[str]:
        """In plain words, whatever a reader of this fit should know."""
        notes = []
        if self.left_out:
            notes.append(
                f"Left out for a missing cell: {counted(len(self.left_out), 'unit')}, {listing(self.left_out)}."
            )
        if len(self.design.rows) == 1:
            notes.append("There is only one unit, so the fit says nothing of how units differ. Add more units.")
        if self.sst == 0:
            notes.append(
                f"{self.response!r} is one and the same number in every unit. There is no variation to "
                "explain, so Ω and pseudo-R² are undefined."
            )
        if self._tied:
            notes.append(
                f"The optimum is not unique: other values of {', '.join(self._tied)} fit just as well. This "
                "happens when a predictor is a plain number in each unit, is symmetric about one centre in "
                "every unit, or repeats another, or when there are too few units."
            )
        return notes + self._decreasing_notes(self.decreasing)

    def _sum_of_terms(self, constant: float, terms: Iterable[tuple[float, str]]) -> str:
        signed = (f" {'−' if value < 0 else '+'} {coefficient(abs(value))} {term}" for value, term in terms if value)
        return on_scale(constant, self.design.sums.spread) + "".join(signed)

    def _measures(self) -> dict[str, float | None]:
        rmse = {"RMSE_M": self.rmse_m, "RMSE_L": self.rmse_l, "RMSE_U": self.rmse_u}
        return {"SE": self.se, **rmse, "pseudo-R²": self.pseudo_r2}

    def _summary_tables(self) -> list[Cells]:
        values = self._parameters(self.rule)
        coefficients = [
            [name, predictor, coefficient(value) if predictor or bounded else on_scale(value, self.design.sums.spread)]
            for (name, predictor, bounded), value in zip(self._labels, values, strict=True)
        ]
        relations = [
            [name, coefficient(slope), relation]
            for (name, relation), slope in zip(self.relations.items(), self._slopes, strict=True)
        ]
        measures = [[name, "undefined" if v is None else number(v)] for name, v in self._measures().items()]
        return [
            (["coefficient", "predictor", "value"], coefficients),
            (["predictor", "slope of the mean", "relation"], relations),
            (["measure", "value"], measures),
        ]

    def summary(self) -> Summary:
        title = f"{self._title} of {self.response}, {counted(len(self.design.rows), 'unit')}"
        return Summary(title, self.equation(), self._summary_tables(), self.notes)

    def __repr__(self) -> str:
        return f"<{self._title}: {self.equation()}>"

    def _repr_html_(self) -> str:
        return self.summary().to_html()


def require_cells(table: Table, unit: Name, variables: Iterable[str]) -> None:
    missing = [name for name in variables if table[unit, name] is None]
    if missing:
        raise DataError(f"Unit {str(unit)!r} has no histogram for {listing(missing)}. Fill that in first.")
