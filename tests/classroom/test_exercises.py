"""Setting exercises: their variants, their locks, and those that earlier releases saved."""

import shutil
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.state import exercise_locks
from tests.support import reference
from tests.support.exercises import command, contents, marks_of, rows_of
from tests.support.samples import DATA
from tests.support.views import ask, drag_bins


@pytest.mark.parametrize("table", [dsd.datasets.hematocrit(), dsd.datasets.weather(), dsd.datasets.skewed()])
def test_variants_have_other_answers_and_the_same_difficulty(table, tmp_path):
    base = dsd.State(table.replace(table.units[-1], table.variables[0], None))
    base.beta = [0.1] * len(base.predictors)
    base.save(tmp_path / "base.json")
    assert command("exercises", tmp_path / "set", "--from", tmp_path / "base.json", "--count", 4, "--seed", 0) == 0
    states, original = [dsd.State.load(path) for path in sorted(tmp_path.glob("set/*.json"))], base.solve()
    assert len(states) == len(list(tmp_path.glob("set/*.html"))) == 4
    assert not any(state.fit for state in states)
    for state in states:
        fit = state.solve()
        units = reference.arrays(state.table.select(fit.units), state.table.variables)
        assert reference.se(units, state.alpha, state.beta, state.gamma) / fit.se == approx(base.se / original.se)
        assert fit.omega == approx(original.omega)
        assert np.array_equal(fit.beta == 0, original.beta == 0)
    for state, neighbour in pairwise(states):
        state.alpha, state.beta, state.gamma = neighbour.fit.alpha, neighbour.fit.beta, neighbour.fit.gamma
        assert state.se > 1.2 * state.fit.se


def test_the_seed_fixes_the_variants_and_nothing_is_overwritten(tmp_path, capsys):
    assert command("exercises", tmp_path, "--count", 2, "--seed", 5) == 0
    first = contents(tmp_path)
    assert command("exercises", tmp_path, "--count", 3, "--seed", 5) == 0  # a late student
    three = contents(tmp_path)
    assert len(three) == 6
    assert first.items() <= three.items()
    assert command("exercises", tmp_path, "--count", 4, "--seed", 6) == 2
    assert "01-student.html is there already" in capsys.readouterr().err
    assert contents(tmp_path) == three


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--count", 0], "--count"), (["--count", 1, "--hold-fit", "nan"], "--hold-fit"), (["--roster", "no"], "no file")],
)
def test_a_refused_exercise_writes_nothing(flags, cause, tmp_path, capsys):
    assert command("exercises", tmp_path / "set", *flags) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_set_from_release_0_2_0_keeps_its_variants_and_its_marks(tmp_path, capsys):
    """That release wrote these files, with `--count 2 --seed 7 --hold-fit 20`, and gave them these marks."""
    shutil.copytree(DATA / "exercises-v2", tmp_path / "set")
    (tmp_path / "set/01-student.html").write_text("that release's page")
    released = contents(tmp_path / "set")
    for row in rows_of(tmp_path / "set", capsys):
        assert (row["se_ratio"], row["data_changed"], row["fit_used"]) == (approx(5.535066), False, False)
    flags = ["--count", 3, "--seed", 7, "--hold-fit", 20]
    assert command("exercises", tmp_path / "set", *flags) == 0
    assert command("exercises", tmp_path / "new", *flags) == 0
    assert released.items() < contents(tmp_path / "set").items()
    rows = rows_of(DATA / "exercises-v2", capsys, "--set", tmp_path / "new")
    assert [(row["variant_of"], row["untouched"]) for row in rows] == [
        ("Student 01", True),
        ("Student 02", True),
        (None, None),
    ]


def test_an_exercises_locks_apply_to_the_views_and_not_to_python(exercise):
    state = dsd.State.load(exercise)
    bench, table = dsd.Workbench(state), state.table
    assert bench.link.scene["locked"]
    refusal = drag_bins(bench, [0, 1], [1])
    assert "locked" in refusal
    refusal = ask(bench, "remove unit", unit="1")
    assert "locked" in refusal
    assert state.table is table
    assert bench.link.scene["goal"] == approx(1.2 * state.snapshot.optimum.se)
    assert exercise_locks.fit_is_held(state.snapshot)
    ask(bench, "open", name="New York weather")  # a student may leave the exercise, and come back to it
    assert state.snapshot.exercise is None
    ask(bench, "open", name="Your data")
    state.remove_unit("1")
    ask(bench, "fit")
    assert state.snapshot.exercise.fit_used
    assert bench.link.scene["goal"] is None
    bench.close()


def test_work_saved_in_version_2_still_opens(capsys):
    state = dsd.State.load(DATA / "saved/state-v2.json")
    exercise = state.snapshot.exercise
    assert (exercise.student, exercise.task, exercise.lock_data, exercise.hold_fit) == ("Ana Sá", "Try.", True, 1.2)
    assert (state.unit, state.alpha, state.beta, state.gamma, state.carry_gamma) == ("2", [2.5], [0.25], 3, False)
    assert state.fit.omega == approx(0.963115)
    assert exercise.fit_used
    assert marks_of(DATA / "saved", capsys)["state-v2.json"]["data_changed"] is False
    assert exercise.start is exercise.best is None


def test_work_saved_in_version_3_still_opens(capsys):
    exercise = dsd.State.load(DATA / "saved/state-v3.json").snapshot.exercise
    assert (exercise.student, exercise.start, exercise.best) == ("Ana Sá", (2, 0, 16), (3, 0.5, 8))
    mark = marks_of(DATA / "saved", capsys)["state-v3.json"]
    assert (mark["se_ratio"], mark["best_before_fit"]) == approx((1, 22.237368 / 8.003759))
