"""What Open data keeps, forgets and chooses by itself."""

import pytest

import dsdwidgets as dsd
from tests.support.ways_in import OpenData

H = dsd.Histogram
PASTED = "The pasted text"
FARMS = "code,farm,small,large | a,Ash,3,1 | b,Elm,1,4 | c,Oak,2,2"


@pytest.fixture
def opened():
    view = OpenData()
    yield view
    view.view.close()


@pytest.fixture
def corrected(opened):
    opened.take(PASTED, FARMS)
    opened.give("meanings", {"small": "0-10", "large": "10+"})
    opened.give("roles", {"code": "unit"})
    opened.give("rows", {3: "ignored"})
    opened.give("bounds", (0, 50))
    return opened


@pytest.mark.parametrize(
    ("text", "units"),
    [
        (FARMS.replace("Oak", "Oaks"), ("a", "c")),
        (FARMS.replace("code", "Code"), ("a", "c")),
        (FARMS.replace("large | ", "large | d,Yew,1,1 | "), ("d", "a", "c")),
        (FARMS.replace(" | b,Elm,1,4", ""), ("a", "c")),
    ],
)
def test_editing_pasted_text_keeps_the_corrections(corrected, text, units):
    corrected.take(PASTED, text)
    assert corrected.table.units == units
    assert corrected.table["a", "x"] == H([0, 10, 50], [3, 1])
    assert corrected.repeated(pasted_text=text.replace(" | ", "\n")) == corrected.table


def test_they_outlive_a_slip_that_is_put_right(corrected):
    before = corrected.table
    for slip in (FARMS.replace("small", "smal"), FARMS.replace("Oak", '"Oak')):
        corrected.take(PASTED, slip)
        assert corrected.table is None
        corrected.take(PASTED, FARMS)
        assert corrected.table == before


def test_another_table_starts_afresh(corrected):
    corrected.take(PASTED, "town,xMin,xMax | Ash,1,2 | Elm,3,4")
    assert corrected.table == dsd.Table({"x": [(1, 2), (3, 4)]}, ["Ash", "Elm"])
    assert corrected.controls["bounds"].value == ""


def test_no_control_carries_over_to_the_next_file(opened):
    rows = "g,x | a,1 | a,2 | a,4 | b,5 | b,9"
    opened.take("a.csv", rows)
    start = {name: control.value for name, control in opened.controls.items()}
    for name, value in {"tails": "extremes", "min_size": 3, "bins": 4, "method": "equal-width", "decimal": ","}.items():
        opened.give(name, value)
    opened.take("a.csv", rows)
    assert {name: control.value for name, control in opened.controls.items()} == start


@pytest.mark.parametrize("step", [1, 7])
@pytest.mark.parametrize("school", ["{}", "School {}"])
def test_pupils_are_grouped_by_school_and_their_numbers_left_out(opened, step, school, tmp_path):
    pupils = [i * step % 24 for i in range(24)]
    rows = [
        f"{n},{school.format(1224 + i // 6)},{'PC'[i // 12]},{i % 5 / 2},{i * i % 11}" for n, i in enumerate(pupils, 1)
    ]
    text = "\n".join(["X,School,Sector,SES,Maths", *rows])
    (tmp_path / "a.csv").write_text(text)
    opened.take(str(tmp_path / "a.csv"), text)
    assert (len(opened.table), opened.table.variables) == (4, ("SES", "Maths"))
    assert opened.repeated() == opened.table
    assert "X" in dsd.aggregate(tmp_path / "a.csv", "Sector", bins=1).variables


def test_a_units_number_is_neither_the_response_nor_a_predictor(opened):
    opened.take("a.csv", "No,town,yMin,yMax,xMin,xMax | 1,Ash,1,2,3,5 | 2,Elm,3,7,1,2 | 3,Oak,2,4,4,9")
    opened.view._open.click()
    assert (opened.view.state.response, list(opened.view.state.predictors)) == ("y", ["x"])


def test_the_predictors_that_are_left_out_are_named(opened):
    cells = ",".join(["[1;2]"] * 10)
    opened.take("a.csv", f"unit,{','.join('yabcdefghi')} | Ash,{cells} | Elm,{cells.replace('2', '3')}")
    opened.view._open.click()
    assert len(opened.view.state.predictors) == 6
    assert "6 of the 9 other variables as predictors. To add 'g', 'h', 'i'" in opened.said
    opened.view._response.value = "i"
    assert "To add 'f', 'g', 'h'" in opened.said


def test_a_meaning_in_one_column_and_its_undoing(opened):
    opened.take("a.csv", "g,kids,mark | a,1,97 | a,3,99 | a,99,98")
    opened.give("bins", 1)
    for meaning, only, kids, mark in (("NA", True, 3, 99), ("NA", False, 3, 98), ("99", False, 99, 99)):
        opened.send(text="99", meaning=meaning, only=only, **{"in": 1})
        assert [opened.table["a", name].edges[-1] for name in ("kids", "mark")] == [kids, mark]
        shown = [row["readAs"][1:] for row in opened.view._sheet.rows[2:]]
        assert shown == [[None, "" if mark == 98 else None], ["" if kids == 3 else None, None]]
