"""Exercises, rosters, marking, and the single-file page as text. tests/browser/test_page.py opens it."""

import io
import json
import os
import re
import shutil
import sys
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.classroom.roster import read_roster
from dsdwidgets.state import exercise_locks
from dsdwidgets.widgets.files.single_file import symmetry_page, workbench_page
from tests.support import reference
from tests.support.exercises import command, contents, copy_with, parts_of, rows_of
from tests.support.samples import DATA, ROOT
from tests.support.views import ask, drag_bins


def marks_of(folder, capsys):
    return {mark["file"]: mark for mark in rows_of(folder, capsys)}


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


def as_workbook(rows):
    file = io.BytesIO()
    pd.DataFrame(rows).to_excel(file, header=False, index=False)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "Ana Sá\n\n  Bo  Li \n".encode(),
        "Ana Sá\r\nBo Li".encode("utf-16"),
        "Name\nAna Sá\nBo Li".encode("utf-8-sig"),
        "Class 3B;;\nID;First name;Surname\n1;Ana;Sá\n2;Bo;Li\n;;".encode(),
        'email,Student\na@example.org,"Ana Sá"\nb@example.org,Bo Li'.encode(),
        "Name\tVorname\nSá\tAna\nLi\tBo".encode(),
        '```csv\nname\n"Ana\nSá"\nBo Li\n```'.encode(),
        as_workbook([["No.", "Full name"], [1, "Ana Sá"], [2, "Bo Li"]]),
    ],
    ids=range(8),
)
def test_rosters_as_people_save_them(content):
    assert read_roster(io.BytesIO(content)) == ["Ana Sá", "Bo Li"]


@pytest.mark.parametrize(
    ("text", "cause"), [("", "from 1 to"), ("Ana\nAna", "'Ana' more than once"), ("17,Ana\n18,Bo", "several columns")]
)
def test_a_roster_is_refused_with_its_cause(text, cause):
    with pytest.raises(dsd.DataError, match=cause):
        read_roster(io.StringIO(text))


def test_any_name_stays_whole_and_inside_the_folder(tmp_path, capsys):
    names = ["Silva, Ana", "../../up", "=SUM(A1)", "CON", "李 雷", "</script>", "silva ana"]
    (tmp_path / "roster.txt").write_text("\n".join(names), encoding="utf-8")
    assert command("exercises", tmp_path / "set", "--roster", tmp_path / "roster.txt") == 0
    assert {mark["student"] for mark in marks_of(tmp_path / "set", capsys).values()} == set(names)
    assert len(list(tmp_path.rglob("*.json"))) == len(list(tmp_path.glob("set/*.json"))) == 7
    assert command("mark", tmp_path / "set") == 0
    assert "'=SUM(A1)" in pd.read_csv(tmp_path / "set/marks.csv")["student"].tolist()


@pytest.fixture
def exercise(tmp_path):
    assert command("exercises", tmp_path / "set", "--count", 1, "--lock-data", "--hold-fit", 20, "--task", "Try.") == 0
    return tmp_path / "set/01-student.json"


def test_marking(exercise, tmp_path, capsys):
    back = tmp_path / "back"
    (back / "Bo Li_123").mkdir(parents=True)
    state = dsd.State.load(exercise)
    state.save(back / "dsd-work.json")
    state.move_to_fit()
    state.choose("hemoglobin")
    state.choose("hematocrit")  # which drops the fit, but not the fact of it
    state.save(back / "Bo Li_123/answer (1).TXT")
    state.set_histogram("1", "hemoglobin", (1, 2))
    state.move_to_fit()
    state.save(back / "edited.json")
    document = json.loads(exercise.read_text())
    document["tables"][0]["variables"][0]["lower"][0] -= 1
    (back / "tampered.json").write_text(json.dumps(document | {"se": 0}))
    (back / "damaged.json").write_bytes(exercise.read_bytes()[:200])
    (back / ".DS_Store").write_text("")
    shutil.copy(exercise.with_suffix(".html"), back / "page.html")
    shutil.copy(DATA / "saved/state-v1.json", back / "old.json")

    marks = marks_of(back, capsys)
    assert {name: (mark["data_changed"], mark["fit_used"]) for name, mark in marks.items()} == {
        "dsd-work.json": (False, False),
        "Bo Li_123/answer (1).TXT": (False, True),
        "edited.json": (True, True),
        "tampered.json": (True, False),
        "old.json": (True, True),
        "damaged.json": (None, None),
        "page.html": (None, None),
    }
    assert marks["dsd-work.json"]["se_ratio"] == approx(dsd.State().se / 8.003759)
    assert marks["edited.json"]["se_ratio"] == approx(1)
    assert marks["damaged.json"]["se_ratio"] is None
    assert "damaged" in marks["damaged.json"]["problem"]

    (back / "marks.csv").write_text("the teacher's notes")
    for _ in range(2):  # the second time finds its own marks-2.csv, and writes no third file
        assert command("mark", back) == 0
    assert "Not marked: damaged.json" in capsys.readouterr().out
    assert len(pd.read_csv(back / "marks-2.csv")) == 7
    assert (back / "marks.csv").read_text() == "the teacher's notes"
    assert not (back / "marks-3.csv").exists()


def test_fit_neither_earns_nor_erases_a_mark(exercise, tmp_path, capsys):
    state = dsd.State.load(exercise)
    bench, best = dsd.Workbench(state), state.snapshot.optimum
    guess, problem = bench.link.guess, bench.link.scene["problem"]

    def slide(share, held=False):
        slopes = [share * best.alpha[0], best.beta[0]]
        ask(bench, "move", problem=problem, guess=guess | {"slopes": slopes, "autoGamma": True}, held=held)
        return state.se

    slide(1, held=True)  # passing through the optimum is not reaching it
    reached = slide(0.95)
    assert slide(0.5) > reached
    assert reached == approx(bench.link.scene["exercise"]["best"])
    state.set_histogram("1", "hemoglobin", (1, 2))  # nor do other data count
    slide(1)
    slide(0.5)
    state.save(tmp_path / "set/edited.json")
    state.undo()
    state.move_to_fit()
    state.save(tmp_path / "set/fitted.json")
    bench.close()
    starter, edited, fitted = marks_of(tmp_path / "set", capsys).values()
    assert fitted["se_ratio"] == approx(1)
    assert fitted["fit_used"]
    assert fitted["best_before_fit"] == edited["best_before_fit"] == approx(reached / best.se)
    assert [mark["untouched"] for mark in (starter, edited, fitted)] == [True, False, False]


def test_marking_against_the_set(tmp_path, capsys):
    (tmp_path / "roster.txt").write_text("Ana Sá\nBo Li\nCy\nDi\nEd\nFay\nGus", encoding="utf-8")
    assert command("exercises", tmp_path / "set", "--roster", tmp_path / "roster.txt", "--one-page") == 0
    ana, _, _, _, ed, fay, gus = sorted(tmp_path.glob("set/*.json"))
    back = tmp_path / "back"
    copy_with(ana, back / "a.json", {"student": "sa, ana"}, alpha=[2])
    copy_with(ana, back / "b.json", {"student": "Student 01"})
    copy_with(ana, back / "c.json", {"student": "Bo Li"}, alpha=[2])
    copy_with(ana, back / "Cy_1234/d.json", alpha=[2])
    (back / "e.json").write_text(json.dumps(json.loads(ed.read_text()) | {"exercise": None}))
    copy_with(fay, back / "f.json", {"task": "Last week's."}, alpha=[2])
    shutil.copy(gus, back / "g.json")
    edited = dsd.State.load(gus)
    edited.set_histogram("1", "hemoglobin", (1, 2))
    edited.save(back / "h.json")
    copy_with(back / "h.json", back / "i.json", {"fingerprint": edited.snapshot.data.fingerprint})
    (back / "whose.pdf").write_text("%PDF")

    columns = ["student", "file", "handed_in", "files", "variant_of", "data_changed", "untouched"]
    rows = rows_of(back, capsys, "--set", tmp_path / "set")
    assert [(*map(row.get, columns), bool(row["problem"])) for row in rows] == [
        ("Ana Sá", "a.json", True, 2, "Ana Sá", False, False, False),
        ("Ana Sá", "b.json", True, 2, "Ana Sá", False, True, False),
        ("Bo Li", "c.json", True, 1, "Ana Sá", False, False, False),
        ("Cy", "Cy_1234/d.json", True, 1, "Ana Sá", False, False, False),
        ("Di", None, False, 0, None, None, None, False),
        ("Ed", "e.json", True, 1, "Ed", None, None, True),
        ("Fay", "f.json", True, 1, "Fay", None, None, True),
        ("Gus", "g.json", True, 3, "Gus", False, True, False),
        ("Gus", "h.json", True, 3, "Gus", True, False, False),
        ("Gus", "i.json", True, 3, "Gus", True, False, True),
        (None, "whose.pdf", True, None, None, None, None, True),
    ]
    assert command("mark", back, "--set", tmp_path / "set") == 0
    printed = capsys.readouterr().out
    for line in ("Ana Sá .*sent 2 files", "Bo Li .*holds the variant of Ana Sá", "Di .*not handed in"):
        assert re.search(f"^{line}", printed, re.MULTILINE)
    assert pd.read_csv(back / "marks.csv")["handed_in"].tolist() == [row["handed_in"] for row in rows]
    assert not any(row["handed_in"] for row in rows_of(tmp_path / "set", capsys, "--set", tmp_path / "set"))
    assert command("mark", tmp_path / "set") == 0
    assert "These are all starters" in capsys.readouterr().out
    assert command("mark", back, "--set", back) == 2
    assert "no exercises in" in capsys.readouterr().err
    assert "Bo Li" not in (tmp_path / "set/class-of-7.html").read_text(encoding="utf-8")


def test_a_file_stripped_of_its_exercise_does_not_pass(exercise, tmp_path, capsys):
    document = json.loads(exercise.read_text()) | {"exercise": None}
    (tmp_path / "alone").mkdir()
    (tmp_path / "alone/stripped.json").write_text(json.dumps(document))
    dsd.State().save(tmp_path / "alone/plain.json")
    document["tables"][0]["notes"] = []
    exercise.with_name("stripped.json").write_text(json.dumps(document))
    for folder in (tmp_path / "alone", exercise.parent):
        mark = marks_of(folder, capsys)["stripped.json"]
        assert mark["data_changed"] is mark["fit_used"] is None
        assert "no exercise" in mark["problem"]
    assert marks_of(tmp_path / "alone", capsys)["plain.json"]["data_changed"] is False


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
@pytest.mark.parametrize("with_set", [False, True])
def test_no_file_stops_the_marking(with_set, exercise, tmp_path, capsys):
    back = tmp_path / "back"
    for index, name in enumerate(["\ud800", "a\0b\x1b[2J", "\t=SUM(A1)", "\r\n@x"]):
        copy_with(exercise, back / f"{index}.json", {"student": name})
    for index, best in enumerate([[1], [1, 1, 1, 1, 1], [-1, 0, 0], [1e308, 0, 0], [10**400, 0, 0], "x"]):
        copy_with(exercise, back / f"best-{index}.json", {"best": best})
    copy_with(exercise, back / os.fsdecode("José.json".encode("latin-1")))
    (back / "deep.json").write_text("[" * 100_000)
    (back / "loop").symlink_to("loop")
    os.mkfifo(back / "pipe")
    assert command("mark", back, *["--set", exercise.parent] * with_set) == 0
    assert "\x1b" not in capsys.readouterr().out
    marks = pd.read_csv(back / "marks.csv", index_col="file")
    assert len(marks) == 14
    assert set(marks["se_ratio"].dropna().index) == {"José.json", *(f"{i}.json" for i in range(4))}
    assert marks.loc["2.json", "signed" if with_set else "student"] == "'=SUM(A1)"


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


def leaves(value):
    if isinstance(value, dict | list):
        for item in value.items() if isinstance(value, dict) else value:
            yield from leaves(list(item) if isinstance(item, tuple) else item)
    else:
        yield value


@pytest.mark.parametrize(
    ("name", "build"), [("workbench", lambda: workbench_page(dsd.State().snapshot)), ("symmetry", symmetry_page)]
)
def test_the_pages_in_the_manual_are_current(name, build):
    """If not, run `python -m scripts.pages`. The last digits of a fit may differ between machines."""
    kept = (ROOT / f"docs/{name}.html").read_bytes()
    (kept_code, kept_data), (code, data) = parts_of(kept), parts_of(build())
    expected = [approx(leaf, rel=1e-8, abs=1e-9) if isinstance(leaf, float) else leaf for leaf in leaves(data)]
    assert kept_code == code
    assert list(leaves(kept_data)) == expected
    assert len(kept) < 200_000
    assert not re.search(r"https?://(?!www\.w3\.org/2000/svg)", code)


def test_the_page_command(tmp_path, capsys):
    assert command("page", DATA / "forms/long.csv", "--response", "income", "--output", tmp_path / "own.html") == 0
    assert parts_of((tmp_path / "own.html").read_bytes())[1]["fixedScene"]["response"] == "income"
    dsd.write_table(dsd.Table({"y": range(1001), "x": range(1001)}), tmp_path / "large.csv")
    assert command("page", tmp_path / "large.csv", "--output", tmp_path / "large.html") == 2
    assert command("page", "--output", tmp_path / "large.csv") == 2
    assert re.search(r"at most 1,000 units.*1,001 units[\s\S]*\.html", capsys.readouterr().err)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["large.csv", "own.html"]
