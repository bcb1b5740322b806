"""What the kernel does with the screen's requests: moves, edits and those that it refuses."""

from unittest import mock

import ipywidgets
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.state import edits
from tests.support.states import H, break_the_solver, trait_values
from tests.support.views import ask, drag_bins, slide


def test_views_of_one_state_move_together_and_others_do_not():
    first, other = dsd.widgets.Controls(), dsd.widgets.Controls()
    second = dsd.widgets.QuantileView(first.state)
    slide(first, [3, 0.5], 8)
    assert second.link is first.link
    assert first.state.se == approx(22.237368)
    assert other.link.guess["slopes"] == other.state.alpha + other.state.beta == [2, 0]
    first.close()
    second.state.gamma = 9
    assert second.link.comm is not None
    assert second.link.guess["gamma"] == 9


def updates_during(action):
    with mock.patch.object(ipywidgets.Widget, "_send") as send:
        action()
    return [call.args[0] for call in send.call_args_list]


def test_a_move_is_acknowledged_in_one_small_message_and_is_no_undo_step():
    bench = dsd.Workbench()
    slide(bench, [2.5, 0], 8, held=True)
    (update,) = [each["state"] for each in updates_during(lambda: slide(bench, [3, 0.5], 8, held=True))]
    assert update.keys() == {"guess", "acknowledged"}
    assert update["acknowledged"] == {"page": 2}
    assert (bench.state.alpha, bench.state.beta, bench.state.can_undo) == ([3], [0.5], False)


def test_a_late_move_is_refused_and_does_not_touch_other_data():
    controls = dsd.widgets.Controls()
    late = {"guess": controls.link.guess | {"slopes": [9, 9]}, "problem": controls.link.scene["problem"]}
    controls.state.open(dsd.datasets.skewed())
    before = trait_values(controls.state)
    assert "other data had been opened" in ask(controls, "move", **late)
    assert trait_values(controls.state) == before
    assert controls.link.acknowledged == {"page": 1}


def test_one_drag_of_a_bin_is_one_undo_step(hematocrit):
    editor = dsd.widgets.PredictorEditor()
    state, before = editor.state, editor.link.scene["unit"]["cells"][1]
    for last, held in ((13, True), (14, True), (20, True), (20, False)):
        assert not drag_bins(editor, [11.54, 12.19, last], [0.4, 0.6], held, gesture=0.5, before=before)
        assert state.snapshot.dragging == held
        assert state.table["1", "hemoglobin"].edges[-1] == last
    state.undo()
    assert state.table == hematocrit
    assert not state.can_undo


def test_an_edit_reaches_the_unit_that_the_user_saw(hematocrit):
    editor = dsd.widgets.PredictorEditor()
    seen = editor.link.scene["unit"]["cells"][1]
    ask(editor, "step", by=1)
    assert not drag_bins(editor, [0, 1], [1], unit="1", before=seen)
    assert editor.state.table == hematocrit.replace("1", "hemoglobin", (0, 1))
    assert editor.state.unit == "2"


@pytest.mark.parametrize("meanwhile", ["undo", "remove_unit", "open"])
def test_an_edit_of_what_is_no_longer_there_is_refused(meanwhile):
    editor = dsd.widgets.PredictorEditor()
    state = editor.state
    drag_bins(editor, [0, 1], [1], held=True, gesture=1)
    arguments = {"undo": [], "remove_unit": ["1"], "open": [dsd.datasets.weather()]}[meanwhile]
    getattr(state, meanwhile)(*arguments)
    table, cell = state.table, {"unit": "1", "variable": "hemoglobin", "before": {"edges": [0, 1], "weights": [1]}}
    for gesture in (1, 2, 2):
        assert "was not made" in drag_bins(editor, [0, 2], [1], gesture=gesture, **cell)
    assert state.table is table
    assert not state.snapshot.dragging


def test_a_refused_key_press_does_not_refuse_the_next_with_that_gesture():
    editor = dsd.widgets.PredictorEditor()
    drag_bins(editor, [0, 1], [1], gesture=1)
    seen = editor.link.scene["unit"]["cells"][1]
    ask(editor, "undo")
    assert "was not made" in drag_bins(editor, [0, 2], [1], gesture=1, before=seen)
    assert not drag_bins(editor, [0, 3], [1], gesture=1)
    assert editor.state.table["1", "hemoglobin"].edges.tolist() == [0, 3]


def test_drags_of_two_histograms_may_alternate(hematocrit):
    editor = dsd.widgets.PredictorEditor()
    befores = dict(zip(hematocrit.variables, editor.link.scene["unit"]["cells"], strict=True))
    for last, held in ((50, True), (60, True), (70, False)):
        for variable, before in befores.items():
            assert not drag_bins(editor, [0, last], [1], held, gesture=1, variable=variable, before=before)
    assert [editor.state.table["1", variable].edges[-1] for variable in befores] == [70, 70]
    editor.state.undo()
    assert editor.state.table == hematocrit


def test_typed_bins_are_checked_and_scaled(hematocrit):
    view = dsd.widgets.BinsView()
    assert "reversed" in drag_bins(view, [1, 0], [1])
    assert view.state.table == hematocrit
    assert not drag_bins(view, [11, 12, 15], [1, 3]) + ask(view, "add unit", unit="1", name="")
    assert view.state.table["11", "hemoglobin"] == H
    assert view.state.unit == "11"
    assert not ask(view, "remove unit", unit="11")
    assert len(view.state.table) == 10


def test_a_refused_choice_changes_nothing():
    bench = dsd.Workbench()
    assert "at least one predictor" in ask(bench, "predict from", name="hemoglobin", on=False)
    assert bench.link.scene["predictors"] == ["hemoglobin"]


def test_failures_are_shown(monkeypatch, caplog):
    break_the_solver(monkeypatch)
    bench = dsd.Workbench()
    before = trait_values(bench.state)
    assert "Rank(A) < p" in ask(bench, "fit")
    assert trait_values(bench.state) == before
    monkeypatch.setattr(edits, "reset_data", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in ask(bench, "reset data")
    assert caplog.records
    caplog.clear()
