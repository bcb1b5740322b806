"""The state that views share: the data, the sliders, the fit and the undo history. No widgets."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn, TypeVar

import traitlets
from numpy.typing import ArrayLike

from . import datasets
from .arguments import expect
from .errors import DataError
from .histograms.histogram import Histogram
from .histograms.table import Name, Table
from .history import History
from .io import saved
from .io.files import File, FilePath, write_atomically
from .models import kkt
from .models.design import Design, choose_variables
from .models.dsd import DSDFit, parameter_names
from .models.guessing import starting_guess
from .models.rule import Rule
from .models.unit import UnitCurves
from .versions import Version, checked_guess, loaded, new_problem, same_data

_SHELF_SIZE = 8
_Value = TypeVar("_Value")


class _Setting(traitlets.TraitType[_Value, Any]):
    """A trait that is assigned through the state's `_set_<name>`, which keeps the others consistent."""

    def __set__(self, state: traitlets.HasTraits, value: Any) -> None:
        getattr(state, f"_set_{self.name}")(value)


class _WholeList(list[Any]):
    """A change in place would notify no view, so it is refused."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("Assign a whole new list, as in state.alpha = [3.0].")

    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = extend = insert = pop = remove = clear = sort = reverse = _refuse

    def __reduce__(self) -> tuple[type, tuple[list[Any]]]:
        return list, (list(self),)


@dataclass(frozen=True, eq=False)
class Change:
    """All that one action changed, so that a view redraws once.

    Besides trait names, there is "problem" for new data or variables, and "rest" for the end of a drag.
    """

    names: frozenset[str]


class State(traitlets.HasTraits):
    """A DSD problem being worked on. With no table, the hematocrit data.

    Every attribute below is a trait that can be observed. A refused change raises `DataError` and leaves
    everything as it was. Undo covers the data and the choice of variables, not the sliders.
    """

    table = _Setting[Table]()
    response = _Setting[str]()
    predictors = _Setting[list[str]]()
    unit = _Setting[str](help="The unit on view.")
    alpha = _Setting[list[float]]()
    beta = _Setting[list[float]]()
    gamma = _Setting[float]()
    auto_gamma = _Setting[bool](help="Keep γ at its best value for the current α and β.")
    auto_fit = _Setting[bool](help="Fit again after each edit.")
    se = traitlets.Float(read_only=True, help="The SE of the sliders' values, over all complete units.")
    fit = traitlets.Instance(DSDFit, allow_none=True, read_only=True)
    fit_is_stale = traitlets.Bool(read_only=True, help="Whether the fitted data have been edited since.")
    _change = traitlets.Any()
    _optimum_found: DSDFit | None = None
    _shelf: tuple[Version, ...] = ()  # the last work on each of the tables opened before this one
    _dragging = False  # a histogram, so the sliders' ranges hold still

    def __init__(
        self, table: Table | None = None, response: str | None = None, predictors: Iterable[str] | None = None
    ) -> None:
        super().__init__()
        self._history = History[Version]()
        self._show(*new_problem(datasets.hematocrit() if table is None else table, response, predictors))

    def _show(self, version: Version, design: Design | None = None) -> None:
        """Make `version` current. The traits all change before any observer hears of one."""
        before = getattr(self, "_now", None)
        if design is not None:
            self._design, self._optimum_found = design, None
        if version.auto_gamma:
            version = replace(version, guess=Rule.through_means(self._design.sums, *[version.guess.spread_slopes] * 2))
        self._now = version
        if before is not None and before.original is not version.original:
            others = [each for each in self._shelf if each.original is not before.original]
            self._shelf = (before, *others[: _SHELF_SIZE - 1])
        values = {
            name: getattr(version, name) for name in ("table", "response", "unit", "fit", "auto_gamma", "auto_fit")
        }
        values |= {
            "predictors": _WholeList(version.predictors),
            "alpha": _WholeList(version.guess.spread_slopes[::2].tolist()),
            "beta": _WholeList(version.guess.spread_slopes[1::2].tolist()),
            "gamma": float(version.guess.intercept),
            "se": float(version.guess.se(self._design.sums)),
        }
        if before is None or design is not None or version.fit is not before.fit:
            values["fit_is_stale"] = version.fit is not None and not same_data(version.fit.design, self._design)
        if before is not None:
            values = {
                k: v for k, v in values.items() if (old := getattr(self, k)) is not v and (k == "table" or old != v)
            }
        if values.keys() & {"table", "unit"} or design is not None:
            self.__dict__.pop("_curves", None)
        renewed = before is None or before.problem is not version.problem
        with self.hold_trait_notifications():
            self._change = Change(frozenset(values) | ({"problem", "table"} if renewed else set()))
            for name, value in values.items():
                self.set_trait(name, value)

    def _advance(self, version: Version, design: Design, gesture: object = None) -> None:
        """Show a change of the data, as a step that can be undone."""
        old, new = self.table, version.table
        replaced = [old[x] for x in old.variables if x not in new.variables or old[x] is not new[x]]
        self._history.record(self._now, sum(4 * column.weights.nbytes for column in replaced), gesture)
        self._show_refitted(version, design)

    def _show_refitted(self, version: Version, design: Design) -> None:
        try:
            if version.auto_fit and (version.fit is None or not same_data(version.fit.design, design)):
                version = replace(version, fit=DSDFit(design))
        finally:  # a solver failure must not cost the user the edit
            self._show(version, design)

    # The data

    def open(self, table: Table, response: str | None = None, predictors: Iterable[str] | None = None) -> None:
        """Start on other data. The defaults are its first variable, and all the others."""
        self._open(table, response, predictors, table)

    def _open(
        self, table: Table, response: str | None, predictors: Iterable[str] | None, original: Table, **kept: Any
    ) -> None:
        fresh, design = new_problem(table, response, predictors)
        switches: dict[str, Any] = {"auto_gamma": self.auto_gamma, "auto_fit": self.auto_fit}
        self._advance(replace(fresh, original=original, **switches, **kept), design)

    def _resume(self, version: Version) -> None:
        """Take work down from the shelf."""
        self._advance(version, Design.of(version.table, version.response, version.predictors))

    def choose(self, response: str, predictors: Iterable[str] | None = None) -> None:
        """Change the response and the predictors. The sliders start afresh."""
        chosen = choose_variables(self.table, response, predictors)
        if chosen != (self.response, self._now.predictors):
            self._open(self.table, *chosen, self._now.original, unit=self.unit)

    def _set_response(self, response: str) -> None:
        """A predictor that becomes the response gives its place to the old response."""
        self.choose(response, [self.response if name == response else name for name in self.predictors])

    def _set_predictors(self, predictors: Iterable[str]) -> None:
        self.choose(self.response, predictors)

    def _set_table(self, table: Table) -> None:
        """An edit, if the table has the variables in use; else a new start."""
        if isinstance(table, Table) and {self.response, *self.predictors} <= set(table.variables):
            self._edit(table, self.unit)
        else:
            self.open(table)

    def _edit(self, table: Table, unit: str) -> None:
        if table != self.table:
            design = Design.of(table, self.response, self._now.predictors)
            self._advance(
                replace(self._now, table=table, unit=unit if table.has_unit(unit) else table.units[0]), design
            )

    def set_histogram(self, unit: Name, variable: str, histogram: Histogram | None) -> None:
        """Change one cell. None makes it missing."""
        self._set_cell(unit, variable, histogram, None)

    def _set_cell(self, unit: Name, variable: str, histogram: Histogram | None, gesture: object) -> None:
        table = self.table.replace(unit, variable, histogram)
        if table[unit, variable] != self.table[unit, variable]:
            self._advance(replace(self._now, table=table), self._design.edited(table, table.row_of(unit)), gesture)

    def _set_dragging(self, dragging: bool) -> None:
        self._dragging = dragging
        if not dragging:
            self._change = Change(frozenset({"rest"}))

    def add_unit(self, name: Name | None = None, cells: dict[str, Histogram | None] | None = None) -> None:
        """Add a unit and show it. Without `cells`, it copies the unit on view; a variable not given is missing."""
        if name is None:
            name = next(n for n in range(len(self.table) + 1, 2 * len(self.table) + 2) if not self.table.has_unit(n))
        if cells is None:
            cells = {variable: self.table[self.unit, variable] for variable in self.table.variables}
        for variable in expect(cells, Mapping, "a dict of cells by variable"):
            self.table[variable]
        added = Table({variable: [cells.get(variable)] for variable in self.table.variables}, [name])
        self._edit(self.table.append(added), added.units[0])

    def remove_unit(self, unit: Name) -> None:
        row = self.table.row_of(unit)
        others = self.table.units[:row] + self.table.units[row + 1 :]
        if not others:
            raise DataError(f"{str(unit)!r} is the only unit, so it cannot be removed.")
        self._edit(
            self.table.select(others), others[min(row, len(others) - 1)] if str(unit) == self.unit else self.unit
        )

    def reset_data(self) -> None:
        """Go back to the data as they were opened. This too can be undone."""
        original = self._now.original
        if {self.response, *self.predictors} <= set(original.variables):
            self._edit(original, self.unit)
        else:
            self.open(original)

    def _set_unit(self, unit: Name) -> None:
        self._show(replace(self._now, unit=self.table.units[self.table.row_of(unit)]))

    @property
    def can_undo(self) -> bool:
        return bool(self._history.earlier)

    @property
    def can_redo(self) -> bool:
        return bool(self._history.later)

    def undo(self) -> None:
        """Take back the last change of the data, if there is one."""
        self._travel(forward=False)

    def redo(self) -> None:
        self._travel(forward=True)

    def _travel(self, forward: bool) -> None:
        version = self._history.step(self._now, forward)
        if version is not None:
            if version.problem is self._now.problem:
                version = replace(self._now, table=version.table, unit=version.unit)
            self._show_refitted(version, Design.of(version.table, version.response, version.predictors))

    # The sliders

    def _guess(self, alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike, **switches: Any) -> None:
        self._show(replace(self._now, guess=checked_guess(self.predictors, alpha, beta, gamma), **switches))

    def _set_alpha(self, alpha: ArrayLike) -> None:
        self._guess(alpha, self.beta, self.gamma)

    def _set_beta(self, beta: ArrayLike) -> None:
        self._guess(self.alpha, beta, self.gamma)

    def _set_gamma(self, gamma: float) -> None:
        """Setting γ takes it over from `auto_gamma`."""
        self._guess(self.alpha, self.beta, gamma, auto_gamma=self.auto_gamma and gamma == self.gamma)

    def _set_auto_gamma(self, on: bool) -> None:
        self._show(replace(self._now, auto_gamma=bool(on)))

    def reset_sliders(self) -> None:
        self._show(replace(self._now, guess=starting_guess(self._design.sums)))

    def move_to_fit(self) -> None:
        """Put the sliders exactly on the optimum, fitting first if need be."""
        fit = self.solve()
        self._guess(fit.alpha, fit.beta, fit.gamma)

    @property
    def kkt(self) -> kkt.KKT:
        """The KKT conditions at the sliders' values."""
        return kkt.check(self._design.sums, self._now.guess, parameter_names(len(self.predictors)))

    @cached_property
    def _curves(self) -> UnitCurves:
        return UnitCurves(self._design, self.table.row_of(self.unit))

    # The fit

    @property
    def _fresh_fit(self) -> DSDFit | None:
        return None if self.fit_is_stale else self.fit

    @property
    def _best(self) -> Rule | None:
        """The last fit's coefficients, stale or not."""
        return self.fit.rule if self.fit else None

    def _optimum(self) -> DSDFit:
        """The fit of the current data, whether or not the user has asked to see it."""
        self._optimum_found = self._fresh_fit or self._optimum_found or DSDFit(self._design)
        return self._optimum_found

    def solve(self) -> DSDFit:
        """Fit the current data. The sliders stay where they are."""
        fit = self._optimum()
        self._show(replace(self._now, fit=fit))
        return fit

    def _set_auto_fit(self, on: bool) -> None:
        self._show(replace(self._now, auto_fit=bool(on), fit=self._optimum() if on else self.fit))

    # Saving

    def save(self, path: FilePath) -> None:
        """Write everything but the undo history to a JSON file, atomically."""
        write_atomically(path, self._to_bytes())

    def _to_bytes(self) -> bytes:
        settings = {name: getattr(self, name) for name in saved.SETTINGS}
        return saved.to_bytes(
            saved.Saved(self.table, self._now.original, self.fit.table if self.fit else None, **settings)
        )

    @classmethod
    def load(cls, file: File) -> State:
        """Open what `save` wrote. Raises `DataError`, and no other error, for a file that it cannot use."""
        state = cls.__new__(cls)
        state._history = History()
        state._show(*loaded(file))
        return state

    def restore(self, file: File) -> None:
        """Like `load`, but into this state, so that its views follow. It can be undone."""
        self._advance(*loaded(file))

    def __repr__(self) -> str:
        return f"<State: {self.response} on {', '.join(self.predictors)}, SE {self.se:.6g}>"
