"""Reading a roster, and keeping its names whole."""

import io

import pandas as pd
import pytest

import dsdwidgets as dsd
from dsdwidgets.classroom.roster import read_roster
from tests.support.exercises import command, marks_of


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
