"""A meaning reaches labels, values and names, and touches nothing else."""

import pandas as pd
import pytest

import dsdwidgets as dsd
from tests.support.ways_in import by_flags, file, warned

pytestmark = pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
H = dsd.Histogram
ASH = dsd.Table({"x": [H([0, 5, 10], [1, 3])]}, ["Ash"])


@pytest.mark.parametrize(
    ("rows", "meanings"),
    [
        ("town,0-4,5-9 | Ash,9999,3", {9999: 1}),
        ("town,0-4,5-9 | Ash,-999.00,3.00", {-999: 1}),
        ("town;0-4;5-9 | Ash;-999,0;1,5", {"-999": 0.5}),
        ('town,0-4,5-9 | Ash,"9,999",3', {9999: 1}),
        ("town,0-4,5-9 | Ash,9.999E+03,3", {9999.0: 1}),
        ("town,0-4,5-9 | Ash,3,3", {"0-4": {3: 1}}),
        ("age,Ash | 0-4,9999 | 5-9,3", {9999: 1}),
        ("town,0-4,5-9 | Ashe,1,3", {"Ashe": "Ash"}),
        ("town,0-4,5-9 | 7,1,3", {7: "Ash"}),
        ("town,0-4,5-9 | 3,1,3", {3: "Ash"}),
        ("age,Ashe | 0-4,1 | 5-9,3", {"Ashe": "Ash"}),
        ("town,age,n | Ashe,0-4,1 | Ash,5-9,3", {"town": {"Ashe": "Ash"}}),
        ("town,age,n | Ashe,0-4,1 | Ashe,5-9,3", {"Ashe": "Ash"}),
        ("age,Ash | 1,1 | 3,3", {1: "0-4", 3: "5-9"}),
        ("age,Ash | 1,1 | 3,2 | 4,1", {"age": {1: "0-4", 3: "5-9", 4: "5-9"}}),
        ("age,Ash | 0-4,1 | 5-9,3 | 3,8", {3: ""}),
    ],
)
def test_in_a_frequency_table(rows, meanings):
    assert dsd.read_bands(file(rows), meanings=meanings, unit="town" if "age,n" in rows else None) == ASH


@pytest.mark.parametrize(
    ("rows", "meanings"),
    [
        ("town,lower,upper,n | Ashe,0,5,1 | Ash,5,10,3", {"Ashe": "Ash"}),
        ("town,lower,upper,n | Ash,0,5,1 | Ash,5,99.0,3", {99: 10}),
        ("town,lower,upper,n | Ash,0,5,5 | Ash,5,10,3", {"n": {5: 1}}),
        ("town,lower,upper,n | Ash,0,5,1 | Ash,5,Inf,3", {"Inf": 10}),
        ("quantile,Ashe | 0,0 | 0.25,5 | 1,10", {"Ashe": "Ash"}),
    ],
)
def test_in_a_table_of_histograms(rows, meanings):
    assert dsd.read_table(file(rows), meanings=meanings) == ASH


def test_a_missing_code_spares_a_group_and_other_columns():
    rows = "g,kids,mark | 99,1,97 | 99,3,99 | 99,99,98"
    for source in (lambda: file(rows), lambda: pd.read_csv(file(rows))):
        table = warned(lambda make=source: dsd.aggregate(make(), "g", bins=1, meanings={"kids": {99: ""}}))[0]
        assert table == dsd.Table({"kids": [(1, 3)], "mark": [(97, 99)]}, ["99"])
    assert warned(lambda: dsd.aggregate(file(rows), "g", bins=1, meanings={99: ""}))[0]["99", "mark"] == H([97, 98])


def test_rows_whose_name_means_missing_are_dropped():
    with pytest.warns(dsd.DataWarning, match="Dropped 1 row whose name"):
        assert dsd.read_bands(file("town,0-4,5-9 | Ash,1,3 | Unknown,2,2"), meanings={"Unknown": ""}) == ASH


def test_a_meaning_that_fits_nothing_that_is_read_gets_a_note():
    for meanings in ({"A title": "0"}, {"town": {"Elm": "Oak"}}):
        table = dsd.read_bands(file("A title | town,0-4,5-9 | Ash,1,3"), meanings=meanings)
        assert table == ASH
        assert "had no effect" in table.notes[0]
    with pytest.raises(dsd.DataError, match="no column 'city'"):
        dsd.read_bands(file("town,0-4,5-9 | Ash,1,3"), meanings={"city": {"Ash": "Elm"}})


def test_the_command_keeps_a_meaning_to_a_column_unless_a_cell_has_the_colon(tmp_path):
    (tmp_path / "x.csv").write_text("town,Age: young,5-9\nAsh,3,3")
    assert by_flags(tmp_path / "x.csv", "--meaning", "Age: young=0-4", "--meaning", "2:3=1")[0] == ASH


@pytest.mark.parametrize(
    ("rows", "meanings", "edges"),
    [
        ("t,Loss,Nil income,$1-$99,$100-$199 | a,1,2,3,4", {"Loss": "0"}, [0, 1, 100, 200]),
        ("t,Loss,No income,$1-$99,$100-$199 | a,1,2,3,4", {"Loss": "-50 to under 0"}, [-50, 0, 1, 100, 200]),
        ("age,a | infants,1 | 5,2 | 10,2 | 15,1 | 20+,3", {"infants": "0-4"}, [0, 5, 10, 15, 20, 200]),
    ],
)
def test_one_meaning_does_not_undo_another_label(rows, meanings, edges):
    assert dsd.read_bands(file(rows), meanings=meanings, bounds=(None, 200))["a", "x"].edges.tolist() == edges


def test_nor_another_quantile():
    rows = f"t,{','.join(f'D{n}' for n in range(1, 10))} | a,1,2,3,4,5,6,7,8,9"
    assert dsd.read_table(file(rows), meanings={"D9": "p90"}, bounds=(0, 10))["a", "x"] == H(range(11))


@pytest.mark.parametrize("meaning", ["p190", "P100.5", "pay p190", "190%", "p-5", "190th percentile"])
def test_a_percentile_that_cannot_be_is_refused(meaning):
    with pytest.raises(dsd.DataError, match=f"'top' cannot mean '{meaning}'"):
        dsd.read_table(file("t,p10,p50,top | a,1,2,3"), meanings={"top": meaning}, bounds=(0, 9))


def test_a_unit_may_still_be_called_so():
    assert dsd.read_table(file("t,xMin,xMax | a,1,2"), meanings={"a": "P190"}).units == ("P190",)


@pytest.mark.parametrize("neighbour", ["Aged 18 or over, total, 2018 (E)", "Aged 18 or over, 2018 (E)"])
def test_bands_with_meanings_beside_other_tables(neighbour):
    names = ["0-9 years, 2018 (P)", "10-19 years, 2018 (P)", "20 years or over, 2018 (P)"]
    others = [neighbour, "Degrees, 2018 (E)", "Homes, 2018 (B)", "Jobs, 2017 (W)", "Cars, 2017 (W)"]
    columns = ["Area", "Inhabitants, total, 2018 (P)", *names, *others]
    frame = pd.DataFrame([["Aho", 100, 20, 30, 50, 55, 33, 7, 8, 9]], columns=columns)
    layout = dsd.sniff(frame).change(form="bands", meanings={name: name.split(",")[0] for name in names})
    assert dsd.read_bands(frame, bounds=(0, 100), layout=layout)["Aho", "x"] == H([0, 10, 20, 100], [2, 3, 5])
