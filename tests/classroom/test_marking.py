"""Marking what students hand back."""

import json
import os
import re
import shutil
import sys

import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from tests.support.exercises import command, copy_with, marks_of, rows_of
from tests.support.samples import DATA
from tests.support.views import ask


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
