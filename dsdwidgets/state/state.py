"""The state that views share. It needs no widgets."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import traitlets

from .. import datasets
from ..histograms.histogram import Histogram
from ..histograms.table import Name, Table
from ..io.files import File, FilePath, write_atomically
from ..models.base import Limits
from ..models.dsd import DSDFit
from ..models.kkt import KKT
from . import edits, exercise_locks, saving
from .history import History
from .snapshot import Snapshot
from .thread_lock import state_lock, with_lock
from .traits import SnapshotListTrait, SnapshotTrait


class State(traitlets.HasTraits):
    """A DSD problem being worked on: the data, the sliders' guess, the fit and the undo history.

    Views given one state move together. A refused change raises `DataError` and leaves everything as it was.
    Any thread may change it: each change, with all that observes it, ends before the next begins.

    Parameters
    ----------
    table : Table, optional
        By default, the hematocrit data.
    response : str, optional
        By default, the table's first variable.
    predictors : list of str, optional
        By default, all the others.

    Attributes
    ----------
    table, response, predictors
        The data with every edit, and the variables in use.
    unit, predictor : str
        The unit and the predictor on view.
    alpha, beta : list of float
        The guess, in the predictors' order.
    gamma : float
        The guess's constant. Setting it turns `auto_gamma` off.
    auto_gamma, auto_fit : bool
        Whether to keep γ at its best, and to fit again after each edit.
    carry_gamma : bool
        Whether a slider for α or β moves γ too, so that the mean prediction holds still. Assignments never do.
    band_level : float
        The prediction band's level. It starts at 0.9.
    limits : (float, float) or None
        The response's lowest and highest possible values, to which predictions are clipped. Either may be None.
    groups : dict or None
        A label for each unit, by its name. Tests and intervals keep units with one label together. A unit that is
        added later is a group of its own.
    se : float
        The guess's squared error, Σ ∫ (Q_Y − Ŷ)² dt over the complete units. Read-only.
    fit, fit_is_stale
        The last fit or None, and whether the fitted units have been edited since. Read-only.

    All of these are traits, which can be observed and linked.

    Examples
    --------
    >>> state = dsd.State(dsd.datasets.hematocrit(), "hematocrit")
    >>> state.alpha, state.beta, state.gamma = [3.0], [0.5], 8.0
    >>> round(state.se, 4)
    22.2374
    """

    snapshot = traitlets.Instance(Snapshot, read_only=True, help="The current work. The other traits read it.")

    table = SnapshotTrait[Table]("table", edits.set_table)
    response = SnapshotTrait[str]("response", edits.set_response)
    predictors = SnapshotListTrait[str]("predictors", edits.set_predictors)
    unit = SnapshotTrait[str]("unit", edits.set_unit)
    predictor = SnapshotTrait[str]("predictor", edits.set_predictor)
    alpha = SnapshotListTrait[float]("guess.alpha", edits.set_alpha)
    beta = SnapshotListTrait[float]("guess.beta", edits.set_beta)
    gamma = SnapshotTrait[float]("guess.gamma", edits.set_gamma)
    auto_gamma = SnapshotTrait[bool]("auto_gamma", edits.set_auto_gamma)
    auto_fit = SnapshotTrait[bool]("auto_fit", edits.set_auto_fit)
    carry_gamma = SnapshotTrait[bool]("carry_gamma", edits.set_carry_gamma)
    band_level = SnapshotTrait[float]("band_level", edits.set_band_level)
    limits = SnapshotTrait[Limits | None]("limits", edits.set_limits)
    groups = SnapshotTrait[dict[str, Any] | None]("groups", edits.set_groups)
    se = SnapshotTrait[float]("se")
    fit = SnapshotTrait[DSDFit | None]("fit")
    fit_is_stale = SnapshotTrait[bool]("fit_is_stale")

    def __init__(
        self,
        table: Table | Snapshot | None = None,
        response: str | None = None,
        predictors: Iterable[str] | None = None,
    ) -> None:
        super().__init__()
        self.history = History()
        self._last_notified: dict[str, Any] = {}
        if table is None:
            table = datasets.hematocrit()
        snapshot = table if isinstance(table, Snapshot) else edits.start(table, response, predictors)
        self.set_trait("snapshot", snapshot)

    @with_lock
    def apply(self, edit: Callable[..., Snapshot], *arguments: Any, gesture: object = None) -> None:
        """Make `edit(snapshot, *arguments)` the current snapshot. This is how views change the state.

        A change of the data becomes an undo step. Changes with the same `gesture`, which identifies a drag, share one.
        """
        before = self.snapshot
        after = edit(before, *arguments)
        if after.data is before.data:
            self.set_trait("snapshot", after)
        else:
            exercise_locks.check_data_change(before, after)
            self.history.record(before, after, gesture)
            self._set_snapshot_with_new_data(after)

    @contextmanager
    def hold_trait_notifications(self) -> Iterator[None]:
        """As in traitlets, but holding the lock, so that another thread's notifications are not held back too."""
        with state_lock(), super().hold_trait_notifications():
            yield

    def _set_snapshot_with_new_data(self, after: Snapshot) -> None:
        if after.original is not self.snapshot.original:
            self.history.remember_work(self.snapshot)
        try:
            if after.auto_fit:
                after = edits.solve(after)
        finally:  # keep the user's edit even if the solver fails
            self.set_trait("snapshot", after)

    @traitlets.observe("snapshot")
    def _report_changed_traits(self, _: object) -> None:
        """Notify the observers of each trait whose value differs in the new snapshot.

        An observer may itself change the state, so each value is read just before its own notification.
        """
        for name, trait in self.traits().items():
            if not isinstance(trait, SnapshotTrait):
                continue
            new = getattr(self, name)
            old = self._last_notified.get(name, new)
            self._last_notified[name] = new
            if old is new:
                continue
            if name == "table" or old != new:  # comparing two large tables by value would be slow
                self.notify_change(traitlets.Bunch(name=name, old=old, new=new, owner=self, type="change"))

    # The data

    def open(self, table: Table, response: str | None = None, predictors: Iterable[str] | None = None) -> None:
        """Start on other data. This can be undone.

        Parameters
        ----------
        table : Table
        response : str, optional
            By default, the table's first variable.
        predictors : list of str, optional
            By default, all the others.

        Examples
        --------
        >>> state = dsd.State()
        >>> state.open(dsd.datasets.weather())
        >>> state.response, state.predictors
        ('humid', ['temp', 'dewp'])
        """
        self.apply(edits.open_table, table, response, predictors)

    def choose(self, response: str, predictors: Iterable[str] | None = None) -> None:
        """Change the response and the predictors. The sliders start afresh.

        Parameters
        ----------
        response : str
        predictors : list of str, optional
            By default, all the other variables.

        Examples
        --------
        >>> state = dsd.State()
        >>> state.choose("hemoglobin")
        >>> state.predictors
        ['hematocrit']
        """
        self.apply(edits.choose, response, predictors)

    def set_histogram(self, unit: Name, variable: str, histogram: Histogram | None) -> None:
        """Change one cell.

        Parameters
        ----------
        unit : str or int
        variable : str
        histogram : Histogram or None
            None makes the cell missing.

        Examples
        --------
        >>> state = dsd.State()
        >>> state.set_histogram("1", "hemoglobin", dsd.Histogram([11, 13]))
        >>> state.table["1", "hemoglobin"].mean
        12.0
        """
        self.apply(edits.set_histogram, unit, variable, histogram)

    def add_unit(self, name: Name | None = None, cells: dict[str, Histogram | None] | None = None) -> None:
        """Add a unit, and put it on view.

        Parameters
        ----------
        name : str or int, optional
            By default, the next free number.
        cells : dict of Histogram by variable, optional
            A variable that is not given is missing. By default, a copy of the unit on view.

        Examples
        --------
        >>> state = dsd.State()
        >>> state.add_unit("new", {"hemoglobin": dsd.Histogram([12, 14])})
        >>> state.unit, state.solve().left_out
        ('new', ('new',))
        """
        self.apply(edits.add_unit, name, cells)

    def remove_unit(self, unit: Name) -> None:
        """Take a unit out of the table.

        Parameters
        ----------
        unit : str or int

        Examples
        --------
        >>> state = dsd.State()
        >>> state.remove_unit("1")
        >>> len(state.table), state.unit
        (9, '2')
        """
        self.apply(edits.remove_unit, unit)

    def reset_data(self) -> None:
        """Go back to the data as they were opened. This too can be undone.

        Examples
        --------
        >>> state = dsd.State()
        >>> state.remove_unit("1")
        >>> state.reset_data()
        >>> state.table == dsd.datasets.hematocrit()
        True
        """
        self.apply(edits.reset_data)

    @property
    def can_undo(self) -> bool:
        """Whether `undo` has a change to take back."""
        return bool(self.history.undo_steps)

    @property
    def can_redo(self) -> bool:
        """Whether `redo` has a change to make again."""
        return bool(self.history.redo_steps)

    @with_lock
    def undo(self) -> None:
        """Take back the last change of the data or of the variables, if there is one. Slider moves are not undone.

        Examples
        --------
        >>> state = dsd.State()
        >>> state.remove_unit("1")
        >>> state.undo()
        >>> len(state.table)
        10
        """
        if self.can_undo:
            earlier = self.history.undo(self.snapshot)
            self._set_snapshot_with_new_data(edits.go_back_to(self.snapshot, earlier))

    @with_lock
    def redo(self) -> None:
        """Make the last change that was undone again, if there is one.

        Examples
        --------
        >>> state = dsd.State()
        >>> state.remove_unit("1")
        >>> state.undo()
        >>> state.redo()
        >>> len(state.table)
        9
        """
        if self.can_redo:
            later = self.history.redo(self.snapshot)
            self._set_snapshot_with_new_data(edits.go_back_to(self.snapshot, later))

    # The sliders and the fit

    @property
    def kkt(self) -> KKT:
        """The KKT conditions at the guess."""
        return self.snapshot.kkt

    def reset_sliders(self) -> None:
        """Go back to the first guess: round numbers that are chosen without looking at the best fit.

        Examples
        --------
        >>> state = dsd.State()
        >>> state.alpha = [5.0]
        >>> state.reset_sliders()
        >>> state.alpha
        [2.0]
        """
        self.apply(edits.reset_sliders)

    @with_lock
    def solve(self) -> DSDFit:
        """Fit the current data, as the Fit button does. The sliders stay where they are.

        Returns
        -------
        Fit
            The DSD fit, which is also kept in `fit`.

        Examples
        --------
        >>> round(dsd.State().solve().omega, 3)
        0.963
        """
        fit = self.snapshot.optimum
        self.apply(edits.solve)
        return fit

    def move_to_fit(self) -> None:
        """Put the sliders exactly on the optimum, fitting first if need be.

        Examples
        --------
        >>> state = dsd.State()
        >>> state.move_to_fit()
        >>> state.kkt.satisfied
        True
        """
        self.apply(edits.move_to_fit)

    # Saving

    def save(self, path: FilePath) -> None:
        """Write everything but the undo history to a JSON file, atomically.

        Parameters
        ----------
        path : str or Path

        Examples
        --------
        >>> dsd.State().save("work.json")
        """
        write_atomically(path, saving.to_bytes(self.snapshot))

    @classmethod
    def load(cls, file: File) -> State:
        """Open what `save` wrote.

        Parameters
        ----------
        file : str, Path or open file

        Returns
        -------
        State

        Raises
        ------
        DataError
            For any file that cannot be used.

        Examples
        --------
        >>> dsd.State(dsd.datasets.weather()).save("work.json")
        >>> dsd.State.load("work.json").response
        'humid'
        """
        return cls(saving.from_file(file))

    def restore(self, file: File) -> None:
        """Like `load`, but into this state, so that its views follow. This can be undone.

        Parameters
        ----------
        file : str, Path or open file

        Examples
        --------
        >>> dsd.State(dsd.datasets.weather()).save("work.json")
        >>> state = dsd.State()
        >>> state.restore("work.json")
        >>> state.response
        'humid'
        """
        self.apply(lambda _: saving.from_file(file))

    def __repr__(self) -> str:
        return f"<State: {self.response} on {', '.join(self.predictors)}, SE {self.se:.6g}>"
