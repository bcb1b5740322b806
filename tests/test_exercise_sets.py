"""Each new folder of exercises is a set of its own, and a late student can join any folder."""

import shutil

import pytest
from pytest import approx

import dsdwidgets as dsd

from .samples import DATA
from .test_classroom import command, contents, copy_with, rows_of

FLAGS = ["--lock-data", "--hold-fit", 20, "--one-page"]


def set_exercises(folder, count, *flags):
    assert command("exercises", folder, "--count", count, *FLAGS, *flags) == 0


def answer_perfectly(starter, target):
    fit = dsd.State.load(starter).solve()
    sliders = {"alpha": [*fit.alpha], "beta": [*fit.beta], "gamma": fit.gamma}
    copy_with(starter, target, {"best": [*fit.alpha, *fit.beta, fit.gamma]}, **sliders)


def test_last_weeks_answer_is_flagged_and_gets_no_mark(tmp_path, capsys):
    last_week, this_week, back = tmp_path / "week-1", tmp_path / "week-2", tmp_path / "back"
    set_exercises(last_week, 2)
    set_exercises(this_week, 2)
    answer_perfectly(last_week / "01-student.json", back / "again.json")
    answer_perfectly(this_week / "02-student.json", back / "honest.json")
    again, honest = rows_of(back, capsys, "--set", this_week)
    assert (again["student"], again["best_before_fit"], again["variant_of"]) == ("Student 01", None, None)
    assert "another set" in again["problem"]
    assert (honest["best_before_fit"], honest["problem"]) == (approx(1), None)
    assert command("mark", back, "--set", this_week) == 0
    assert "again.json   from another set" in capsys.readouterr().out


def test_the_same_data_under_another_task_get_no_mark(tmp_path, capsys):
    set_exercises(tmp_path / "first", 1, "--seed", 3)
    set_exercises(tmp_path / "second", 1, "--seed", 3, "--task", "Once more.")
    answer_perfectly(tmp_path / "first/01-student.json", tmp_path / "back/again.json")
    (row,) = rows_of(tmp_path / "back", capsys, "--set", tmp_path / "second")
    assert row["best_before_fit"] is None
    assert "another set" in row["problem"]


def test_a_folder_made_again_in_the_same_place_is_new(tmp_path):
    set_exercises(tmp_path / "set", 1)
    first = contents(tmp_path / "set")
    shutil.rmtree(tmp_path / "set")
    set_exercises(tmp_path / "set", 1)
    assert contents(tmp_path / "set")["01-student.json"] != first["01-student.json"]


def test_a_late_student_joins_a_folder_that_has_moved(tmp_path):
    set_exercises(tmp_path / "here", 2)
    moved = (tmp_path / "here").rename(tmp_path / "there")
    before = contents(moved)
    set_exercises(moved, 3)
    assert before.items() < contents(moved).items()
    assert contents(moved).keys() - before.keys() == {"03-student.json", "class-of-3.html"}


def test_a_late_student_joins_a_folder_from_release_0_3_0(tmp_path):
    """That release wrote these files with `--count 2` and FLAGS, from its default seed, 0."""
    released = shutil.copytree(DATA / "exercises-v3", tmp_path / "released")
    set_exercises(released, 3)
    set_exercises(tmp_path / "seeded", 3, "--seed", 0)
    assert contents(DATA / "exercises-v3").items() < contents(released).items()
    for name in ("01-student.json", "03-student.json"):
        variant, expected = (dsd.State.load(folder / name) for folder in (released, tmp_path / "seeded"))
        assert variant.table == expected.table


def test_a_kept_seed_of_version_1_still_gives_its_variants(tmp_path):
    (tmp_path / "kept").mkdir()
    shutil.copy(DATA / "saved/seed-v1.toml", tmp_path / "kept/seed.toml")
    set_exercises(tmp_path / "kept", 1)
    set_exercises(tmp_path / "given", 1, "--seed", 646020118)
    assert contents(tmp_path / "kept")["01-student.json"] == contents(tmp_path / "given")["01-student.json"]


@pytest.mark.parametrize("content", [b"", b"\xff", b"version = 2\nseed = 1", b"version = 1\nseed = -1", b"seed = "])
def test_a_damaged_seed_is_refused(content, tmp_path, capsys):
    (tmp_path / "seed.toml").write_bytes(content)
    assert command("exercises", tmp_path, "--count", 1) == 2
    assert "seed.toml is damaged" in capsys.readouterr().err
    assert contents(tmp_path) == {"seed.toml": content}


def test_a_lost_seed_never_mixes_two_sets(tmp_path, capsys):
    set_exercises(tmp_path, 1)
    (tmp_path / "seed.toml").unlink()
    before = contents(tmp_path)
    assert command("exercises", tmp_path, "--count", 2, *FLAGS) == 2
    assert "--seed" in capsys.readouterr().err
    assert contents(tmp_path) == before
