"""A layout can be printed, changed and passed back, in Python and by the command."""

import io

import pytest

import dsdwidgets as dsd
from dsdwidgets.cli import main
from tests.support.samples import DATA

H = dsd.Histogram
ACROSS = "A title\ncode,town,Tiny,5-9,10-19,5-19,Total\n1,Ash,4,1,3,4,8\n2,Elm,2,1,1,2,4\n"


def bands(text, bounds=None, **changes):
    file = io.StringIO(text)
    return dsd.read_bands(file, bounds=bounds, layout=dsd.sniff(file).change(**changes))


def test_a_layout_gives_every_row_and_column_a_role():
    layout = dsd.sniff(io.StringIO(ACROSS))
    assert layout.form == "bands"
    assert dict(layout.rows) == {1: "ignored", 2: "header", 3: "data", 4: "data"}
    assert list(layout.columns.values()) == ["ignored", "unit", "ignored", "count", "count", "total", "total"]
    for line in ("unit      'town'", "'5-19': a sum of finer bands", "'Tiny' were left out. They are 50%", "2 units"):
        assert line in str(layout)
    with pytest.raises(TypeError):
        layout.columns["town"] = "ignored"


@pytest.mark.parametrize(
    ("name", "form"),
    [
        ("forms/long.csv", "table"),
        ("forms/rsda.csv", "table"),
        ("forms/records.csv", "records"),
        ("cases/cut_exponents.csv", "bands"),
    ],
)
def test_forms(name, form):
    assert dsd.sniff(DATA / name).form == form


@pytest.mark.filterwarnings("error")
def test_changes():
    tiny = {"Tiny": "0 to 4"}
    assert bands(ACROSS, meanings=tiny)["Ash", "x"] == H([0, 5, 10, 20], [4, 1, 3])
    assert bands(ACROSS, meanings=tiny, columns={"5-19": "count"})["Ash", "x"] == H([0, 5, 20], [4, 4])
    assert bands(ACROSS, meanings=tiny, columns={1: "unit"}, rows={3: "ignored"}).units == ("2",)
    assert bands(ACROSS, meanings=tiny, rows={"Elm": "ignored"}).units == ("Ash",)
    assert bands("t,0-4,45786,10-14\na,45786,1,1", meanings={45786: "5-9"})["a", "x"] == H(
        [0, 5, 10, 15], [45786, 1, 1]
    )
    assert bands("t,few,many\na,3,1", meanings={"few": 1, "many": 2})["a", "x"] == H([1, 2, 3], [3, 1])
    assert bands("t,0-4,5-9\na,-,1", meanings={"-": 0})["a", "x"] == H([0, 5, 10], [0, 1])


def test_a_column_or_a_heading_can_name_variables_or_units():
    stacked = "town,sex,age,n\nAsh,F,0-4,1\nAsh,F,5-9,3\nAsh,M,0-4,1\nAsh,M,5-9,1"
    table = bands(stacked, columns={"sex": "variable"})
    assert table == dsd.Table({"x (F)": [H([0, 5, 10], [1, 3])], "x (M)": [H([0, 5, 10])]}, ["Ash"])
    assert bands("age,F,M\nAsh\n0-4,1,1\n5-9,3,1\nElm\n0-4,1,2\n5-9,1,7", rows={"Ash": "unit"}).select(["Ash"]) == table


def test_roles_alone_can_describe_a_table():
    file = io.StringIO("site,a,b,c\nAsh,0,5,1\nAsh,5,9,3")
    layout = dsd.sniff(file).change(form="table", columns={"a": "lower", "b": "upper", "c": "count"})
    assert dsd.read_table(file, layout=layout) == dsd.Table({"a": [H([0, 5, 9], [1, 3])]}, ["Ash"])


def test_a_table_that_is_refused_still_has_a_layout():
    layout = dsd.sniff(io.StringIO("town,0-10,5-15,10-20\nAsh,1,2,x"))
    assert "refused" in str(layout)
    assert layout.columns["town"] == "unit"


def test_a_layout_fits_another_file_only_if_its_columns_are_the_same():
    layout = dsd.sniff(io.StringIO(ACROSS)).change(meanings={"Tiny": "0 to 4"})
    later = dsd.read_bands(io.StringIO(ACROSS + "3,Oak,1,1,1,2,3"), layout=layout)
    assert later["Oak", "x"] == H([0, 5, 10, 20])
    for text, changed in (
        (ACROSS.replace("Tiny", "Wee"), layout),
        (ACROSS + "3,Oak,1,1,1,2,3", layout.change(rows={3: "ignored"})),
    ):
        with pytest.raises(dsd.DataError, match="does not fit"):
            dsd.read_bands(io.StringIO(text), layout=changed)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"columns": {"city": "unit"}}, "no column 'city'"),
        ({"columns": {9: "unit"}}, "numbered from 1 to 7"),
        ({"columns": {"town": "weight"}}, "no role for a column 'weight'"),
        ({"rows": {40: "data"}}, "no row 40"),
        ({"meanings": {"Huge": "5"}}, "no cell 'Huge'"),
        ({"form": "pie"}, "no form 'pie'"),
        ({"columns": ["town"]}, "a dict for columns"),
    ],
)
def test_a_wrong_change_is_refused(changes, cause):
    with pytest.raises(dsd.DataError, match=cause):
        dsd.sniff(io.StringIO(ACROSS)).change(**changes)


def test_the_command(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(ACROSS)
    assert main(["sniff", str(tmp_path / "a.csv")]) == 0
    assert "--meaning 'Tiny=…'" in " ".join(capsys.readouterr().out.split())
    assert (
        main(["sniff", str(tmp_path / "a.csv"), "--meaning", "Tiny=<=4", "--column", "1=unit", "--row", "4=ignored"])
        == 0
    )
    shown = capsys.readouterr().out
    assert "'Tiny' is up to 4" in shown
    assert "unit      'code'" in shown
    assert "line 4: as chosen" in shown
