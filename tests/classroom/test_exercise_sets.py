"""Each new folder of exercises is a set of its own, and a late student can join any folder."""

import json
import re
import shutil

import pytest
from pytest import approx

import dsdwidgets as dsd
from tests.support.exercises import command, contents, copy_with, parts_of, rows_of
from tests.support.samples import DATA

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


def set_for(folder, *names, flags=FLAGS):
    roster = folder.with_suffix(".txt")
    roster.write_text("\n".join(names), encoding="utf-8")
    return command("exercises", folder, "--roster", roster, *flags)


def numbers_in(folder):
    """Each student's number, from the files themselves."""
    pairs = [(json.loads(path.read_bytes())["exercise"]["student"], path.name) for path in folder.glob("*.json")]
    assert len(dict(pairs)) == len(pairs)
    return {student: int(name.partition("-")[0]) for student, name in pairs}


def hand_back(folder, number, target, signed=None):
    """A perfect answer, as the class's page gives it."""
    (starter,) = folder.glob(f"{number:02d}-*.json")
    answer_perfectly(starter, target)
    copy_with(target, target, {"student": signed or f"Student {number:02d}"})


@pytest.mark.parametrize(
    ("file", "signed", "student"),
    [
        ("Student-02-answer.json", None, "Bo Li"),
        ("x.json", None, "Bo Li"),
        ("x.json", "ana sa", "Ana Sá"),
        ("Ana Sá_17/x.json", None, "Ana Sá"),
        ("x.json", "Student 09", None),
        ("x.json", "me", None),
    ],
)
def test_last_weeks_file_is_on_its_students_row_and_has_no_figures(file, signed, student, tmp_path, capsys):
    for week in ("week-1", "week-2"):
        assert set_for(tmp_path / week, "Ana Sá", "Bo Li") == 0
    hand_back(tmp_path / "week-1", 2, tmp_path / "back" / file, signed)
    (row,) = (row for row in rows_of(tmp_path / "back", capsys, "--set", tmp_path / "week-2") if row["file"])
    assert (row["student"], row["problem"]) == (student, "This is from another set of exercises.")
    figures = ["se_ratio", "best_before_fit", "data_changed", "fit_used", "untouched", "variant_of"]
    assert [row[name] for name in figures] == [None] * 6
    assert command("mark", tmp_path / "back", "--set", tmp_path / "week-2") == 0
    line = rf"^{student}( +–){{4}} +{file} +from another set$" if student else f"^Not marked: {file}. This is from"
    assert re.search(line, capsys.readouterr().out, re.MULTILINE)


@pytest.mark.parametrize("flags", [FLAGS, FLAGS[:-1]], ids=["one page", "a page each"])
def test_no_change_of_the_roster_changes_a_number(flags, tmp_path, capsys):
    folder, numbers, written = tmp_path / "set", {}, {}
    rosters = [
        (["Ana", "Cy", "Ed"], {"Ana": 1, "Cy": 2, "Ed": 3}),
        (["Ana", "Bo", "Cy", "Di", "Ed"], {"Bo": 4, "Di": 5}),
        (["Ed", "Di", "Cy", "Bo", "Ana"], {}),
        (["Ana", "Al", "Ed"], {"Al": 6}),
        (["Cy", "Fay"], {"Fay": 7}),
    ]
    for roster, new in rosters:
        assert set_for(folder, *roster, flags=flags) == 0
        said = dict(re.findall(r"(\w+) is new, and is number (\d)", capsys.readouterr().out))
        assert said == ({name: str(number) for name, number in new.items()} if numbers else {})
        numbers |= new
        assert numbers_in(folder) == numbers
        assert written.items() <= contents(folder).items()
        written = contents(folder)
    for number in numbers.values():
        hand_back(folder, number, tmp_path / f"back/{number}.json")
    rows = rows_of(tmp_path / "back", capsys, "--set", folder)
    assert {row["student"]: (row["file"], row["best_before_fit"]) for row in rows} == {
        name: (f"{number}.json", approx(1)) for name, number in numbers.items()
    }
    if "--one-page" in flags:
        variants = parts_of(written["class-of-7.html"])[1]["variants"]
        as_set = [json.loads(path.read_bytes())["exercise"]["fingerprint"] for path in sorted(folder.glob("*.json"))]
        assert [variant["exercise"]["fingerprint"] for variant in variants] == as_set


def test_a_name_that_is_written_another_way_is_the_same_student(tmp_path, capsys):
    assert set_for(tmp_path / "set", "Ana Sá", "Li Wei", "Ed") == 0
    assert set_for(tmp_path / "set", "Li Wei", "SA, Ana", "Wei Li") == 0
    assert numbers_in(tmp_path / "set") == {"Ana Sá": 1, "Li Wei": 2, "Ed": 3, "Wei Li": 4}
    said = capsys.readouterr().err
    assert "'SA, Ana' is taken to be 'Ana Sá', who is number 1" in said
    assert "no longer has 'Ed'" in said


def test_a_deleted_starter_is_written_again_and_a_count_renames_nobody(tmp_path):
    assert set_for(tmp_path / "set", "Ana", "Bo", "Cy") == 0
    before = contents(tmp_path / "set")
    (tmp_path / "set/02-Bo.json").unlink()
    assert set_for(tmp_path / "set", "Ana", "Bo", "Cy") == 0
    assert contents(tmp_path / "set") == before
    set_exercises(tmp_path / "set", 4)
    assert numbers_in(tmp_path / "set") == {"Ana": 1, "Bo": 2, "Cy": 3, "Student 04": 4}


def test_a_number_that_release_0_4_0_gave_out_twice_gives_nobody_anothers_mark(tmp_path, capsys):
    """That release, given Bo in the middle of Ana and Cy, added 02-Bo.json and 03-Cy.json beside 02-Cy.json."""
    folder, flags = tmp_path / "set", [*FLAGS, "--seed", 4]
    assert set_for(folder, "Ana", "Cy", flags=flags) == set_for(tmp_path / "later", "Ana", "Bo", "Cy", flags=flags) == 0
    hand_back(folder, 2, tmp_path / "back/unsigned.json")
    hand_back(folder, 2, tmp_path / "back/signed.json", "Cy")
    shutil.copytree(tmp_path / "later", folder, dirs_exist_ok=True)
    rows = {row["file"]: row for row in rows_of(tmp_path / "back", capsys, "--set", folder)}
    signed, unsigned = rows["signed.json"], rows["unsigned.json"]
    assert (signed["student"], signed["variant_of"], signed["best_before_fit"]) == ("Cy", "Cy", approx(1))
    assert (unsigned["student"], unsigned["best_before_fit"]) == (None, None)
    assert re.search("given to 'Bo'.* 'Cy'", unsigned["problem"])
    assert set_for(folder, "Ana", "Bo", "Cy", "Di", flags=flags) == 2
    assert "02-Cy.json give two students one number" in capsys.readouterr().err


def test_other_files_in_the_folder_are_left_alone_but_a_damaged_starter_is_named(tmp_path, capsys):
    (tmp_path / "2026-notes.json").write_text("{}")
    set_exercises(tmp_path, 1)
    (starter,) = tmp_path.glob("01-*.json")
    starter.write_bytes(starter.read_bytes()[:200])
    assert command("exercises", tmp_path, "--count", 2, *FLAGS) == 2
    assert re.search("Cannot tell whose exercise .*01-student.json is", capsys.readouterr().err)


def test_a_roster_is_read_in_the_encoding_that_is_given(tmp_path):
    (tmp_path / "roster.txt").write_text("Иван\nОльга", encoding="koi8-r")
    assert command("exercises", tmp_path / "set", "--roster", tmp_path / "roster.txt", "--encoding", "koi8-r") == 0
    assert numbers_in(tmp_path / "set") == {"Иван": 1, "Ольга": 2}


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
