"""The state's traits, its history and its observers."""

import io
import subprocess
import sys

import numpy as np
import pytest
import traitlets
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.state import history
from tests.support.states import H, break_the_solver, trait_values


def test_a_fit_loads_no_widgets():
    code = "import sys, dsdwidgets as d; d.State().solve().summary()\n"
    code += "print({'bqplot', 'ipywidgets', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_sliders_se():
    state = dsd.State()
    state.alpha, state.beta, state.gamma = [3.0], [0.5], 8.0
    assert state.se == approx(22.237368, abs=1e-6)
    assert state.alpha == [3.0]
    state.auto_gamma = True
    means = [dsd.symbolic_mean(state.table[name]) for name in state.table.variables]
    state.alpha = [4]
    assert state.gamma == approx(means[0] - 3.5 * means[1])
    state.gamma = 1
    assert (state.gamma, state.auto_gamma) == (1, False)


def test_fit_stale_undo_redo(hematocrit):
    state = dsd.State()
    guess = state.alpha
    fit = state.solve()
    assert state.alpha == guess
    assert state.fit is fit
    assert not state.fit_is_stale
    state.set_histogram(2, "hemoglobin", H)
    state.alpha = [3]
    assert state.fit_is_stale
    assert state.table["2", "hemoglobin"] == H
    state.undo()
    assert state.table == hematocrit
    assert not state.fit_is_stale
    assert state.alpha == [3]
    state.redo()
    state.auto_fit = True
    state.remove_unit("1")
    assert not state.fit_is_stale
    assert state.fit.se == approx(dsd.fit(state.table, "hematocrit").se)
    state.move_to_fit()
    assert (state.alpha, state.beta, state.gamma) == (list(state.fit.alpha), list(state.fit.beta), state.fit.gamma)
    state.reset_data()
    assert state.table == hematocrit
    assert state.alpha != guess
    state.reset_sliders()
    assert state.alpha == guess


def test_undoing_a_change_of_data_brings_all_the_work_back():
    state = dsd.State()
    state.add_unit()
    state.alpha = [3.3]
    state.solve()
    before = trait_values(state)
    state.open(dsd.datasets.weather())
    state.response = "temp"
    assert state.predictors == ["humid", "dewp"]
    assert state.fit is None
    state.undo()
    state.undo()
    assert trait_values(state) == before


def test_a_new_edit_clears_the_redo_steps():
    state = dsd.State()
    state.remove_unit("1")
    state.undo()
    state.remove_unit("2")
    assert not state.can_redo


@pytest.mark.parametrize(("on_view", "removed", "after"), [("5", "5", "6"), ("10", "10", "9"), ("5", "2", "5")])
def test_the_unit_on_view_after_a_removal(on_view, removed, after):
    state = dsd.State()
    state.unit = on_view
    state.remove_unit(removed)
    assert state.unit == after


def test_other_variables_keep_the_unit_and_the_data_as_opened(hematocrit):
    state = dsd.State()
    state.remove_unit("1")
    state.unit = "5"
    state.choose("hemoglobin")
    state.reset_data()
    assert (state.unit, state.response, state.table) == ("5", "hemoglobin", hematocrit)


def test_observers_see_a_consistent_state():
    state, seen = dsd.State(), []

    def note_what_is_seen(change):
        seen.append((len(state.alpha), len(state.predictors), change["new"] == state.se))

    state.observe(note_what_is_seen, "se")
    state.open(dsd.datasets.weather())
    assert seen == [(2, 2, True)]


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda s: setattr(s, "alpha", [-1]), "α for 'hemoglobin' must be"),
        (lambda s: setattr(s, "beta", [1, 2]), "one for each predictor"),
        (lambda s: setattr(s, "gamma", np.nan), "finite"),
        (lambda s: setattr(s, "unit", "zz"), "no unit 'zz'"),
        (lambda s: setattr(s, "predictors", []), "at least one predictor"),
        (lambda s: s.set_histogram("1", "hemoglobin", "text"), "Unit '1', variable 'hemoglobin'"),
        (lambda s: s.add_unit("1"), "More than one unit"),
        (lambda s: s.open(dsd.Table({"y": [None, 1], "x": [1, None]})), "No unit has all"),
        (lambda s: s.restore(io.StringIO("{")), "damaged"),
    ],
)
def test_a_refusal_changes_nothing(action, cause):
    state = dsd.State()
    before = trait_values(state)
    with pytest.raises(ValueError, match=cause):
        action(state)
    assert trait_values(state) == before
    assert not state.can_undo


@pytest.mark.parametrize(("name", "value"), [("alpha", [-3.0]), ("gamma", np.inf), ("unit", "zz"), ("response", "zz")])
def test_set_trait_meets_the_same_checks(name, value):
    state = dsd.State()
    before = trait_values(state)
    with pytest.raises(dsd.DataError):
        state.set_trait(name, value)
    assert trait_values(state) == before


def test_set_trait_and_links_update_se():
    state, source = dsd.State(), dsd.State()
    traitlets.link((source, "gamma"), (state, "gamma"))
    state.set_trait("alpha", [3.0])
    state.set_trait("beta", [0.5])
    source.gamma = 8
    assert state.se == approx(22.237368, abs=1e-6)
    for assign in (state.set_trait, state.__setattr__):
        with pytest.raises(traitlets.TraitError, match="read-only"):
            assign("se", 0.0)


def test_held_notifications_come_once_and_at_the_end():
    state, notified = dsd.State(), []
    state.observe(lambda change: notified.append((change["name"], change["old"], change["new"])), ["unit", "alpha"])
    with state.hold_trait_notifications():
        state.unit = "4"
        state.alpha = [5.0]
        state.alpha = [3.0]
        assert not notified
        assert state.se == state.snapshot.guess.se(state.snapshot.sums)
    assert sorted(notified) == [("alpha", [2.0], [3.0]), ("unit", "1", "4")]


def test_an_observer_may_change_the_state():
    state, notified = dsd.State(), []
    state.observe(lambda change: setattr(state, "beta", change["new"]), "alpha")
    state.observe(lambda change: notified.append(change["new"]), "se")
    state.alpha = [3.0]
    assert state.beta == [3.0]
    assert notified == [state.se]


def test_a_snapshot_is_unaffected_by_later_changes(hematocrit):
    state = dsd.State()
    before = state.snapshot
    state.remove_unit("1")
    state.alpha = [3.0]
    assert (before.table, before.unit, before.guess.alpha) == (hematocrit, "1", (2.0,))
    assert state.snapshot.changes_since(before) == {"table", "unit", "alpha", "se"}
    with pytest.raises(AttributeError):
        before.unit = "2"


def test_a_list_of_coefficients_cannot_be_changed_in_place():
    with pytest.raises(TypeError, match="whole new list"):
        dsd.State().alpha[0] = 1


def test_history_is_bounded(monkeypatch):
    state = dsd.State()
    for step in range(history.MAX_STEPS + 20):
        state.set_histogram("1", "hemoglobin", (10, 11 + step))
    assert len(state.history.undo_steps) == history.MAX_STEPS
    monkeypatch.setattr(history, "MAX_BYTES", 6000)
    state.set_histogram("1", "hemoglobin", H)
    assert 1 < len(state.history.undo_steps) < 10


def test_a_solver_failure_keeps_the_edit(monkeypatch):
    state = dsd.State()
    state.auto_fit = True
    break_the_solver(monkeypatch)
    with pytest.raises(dsd.SolverError, match=r"Rank\(A\)"):
        state.set_histogram("1", "hemoglobin", H)
    assert state.table["1", "hemoglobin"] == H
    assert state.fit_is_stale
    assert state.can_undo
