"""Options in place of guesses, and refusals that lead somewhere."""

import io
import json
import re

import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.cli import main
from tests.support.table_files import workbook
from tests.support.ways_in import file

pytestmark = pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
H = dsd.Histogram


def bands(rows, **options):
    return dsd.read_bands(file(rows), **options)


def table(rows, **options):
    return dsd.read_table(file(rows), **options)


ASH = dsd.Table({"x": [H([0, 5, 10], [1, 3])]}, ["Ash"])


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ("town,Men 0-4,Men 5-9,Cars 0-1,Cars 2+,Total | Ash,1,3,7,7,99", {"columns": "men*"}),
        (",2020,,2030, | town,0-4,5-9,0-4,5-9 | Ash,9,9,1,3", {"columns": [2030]}),
        ("town,a[0;5),a[5;10),b 0-4 | Ash,1,3,7", {"columns": ["a[0;5)", "a[5;10)"]}),
        ("age,Ash,Elm | 0-4,1,7 | 5-9,3,7", {"columns": ["Ash"]}),
        ("town,age,count,deaths | Ash,0-4,7,1 | Ash,5-9,8,3", {"columns": ["deaths"], "unit": "town"}),
        ("year,town,0-4,5-9 | 2020,Ash,9,9 | 2030,Ash,1,3", {"where": {"year": 2030}}),
        (
            "town,sex,0-4,5-9 | Elm,M,9,9 | ,F,9,9 | Ash,M,9,9 | ,F,1,3",
            {"where": {"town": "Ash", "SEX": "f"}, "unit": "town"},
        ),
        ("topic,label,Ash | cars,0-1,9 | cars,2+,9 | age,0-4,1 | age,5-9,3", {"where": {"topic": ["age"]}}),
        ("A title | town,0-4,5-9 | Ash,1,3 | Elm,x,y | Source: us", {"where": {"town": "A*"}}),
    ],
)
def test_columns_and_rows_of_bands(rows, options):
    assert bands(rows, **options) == ASH == bands(rows, layout=dsd.sniff(file(rows), **options))


def test_columns_and_rows_of_other_tables():
    assert table("town,xMin,xMax,yMin,z | Ash,1,2,3,4", columns="x*") == dsd.Table({"x": [(1, 2)]}, ["Ash"])
    assert table("town,from,to,n,m | Ash,0,5,7,1 | Ash,5,10,7,3", columns="m") == ASH
    assert table("town,year,xMin,xMax | Ash,2020,1,2 | Ash,2030,3,4", where={"year": 2030}, columns="x*")["x"] == [
        H([3, 4])
    ]
    frame = pd.DataFrame({"g": list("aabb"), "year": [1, 2, 2, 2], "pay": [1.0, 2, 3, 4], "age": [5, 6, 7, 8]})
    expected = dsd.aggregate(frame[frame["year"] == 2], "g", ["pay"])
    for source in (frame, io.StringIO(frame.to_csv(index=False))):
        assert dsd.aggregate(source, "g", columns="p*", where={"year": 2.0}) == expected


@pytest.mark.parametrize(
    ("labels", "labels_are", "edges"),
    [
        ("0,5,20", "starts", [0, 5, 20, 50]),
        ("20,5,0", "starts", [0, 5, 20, 50]),
        ("0,5,20+", "starts", [0, 5, 20, 50]),
        ("1,5,20", "ends", [-9, 1, 5, 20]),
        ("1,5,+Inf", "ends", [-9, 1, 5, 50]),
        ("0.1,0.3,0.5", "midpoints", [0, 0.2, 0.4, 0.6]),
        ("1,2,3", "points", [1, 1, 2, 2, 3, 3]),
    ],
)
def test_what_bare_numbers_stand_for(labels, labels_are, edges):
    for rows in (f"town,{labels} | Ash,7,7,7", "mass,Ash | " + " | ".join(f"{each},7" for each in labels.split(","))):
        assert bands(rows, labels_are=labels_are, bounds=(-9, 50))["Ash", "x"].edges.tolist() == edges


def test_bare_numbers_get_one_rule():
    with pytest.warns(dsd.DataWarning, match="exact values.*labels_are="):
        cell = bands("town,0,0.5,1 | Ash,1,2,1", labels="across")["Ash", "x"]
    assert cell.mean == 0.5
    assert all(lower == upper for lower, upper, weight in cell.bins if weight)
    assert bands("town,0.9,1.0,1.1 | Ash,1,2,1", labels="across")["Ash", "x"].edges == approx([0.9, 1, 1.1, 1.2])
    with pytest.warns(dsd.DataWarning, match="not evenly spaced"):
        assert bands("town,1,3,9 | Ash,1,2,1", labels_are="midpoints")["Ash", "x"].edges.tolist() == [0, 2, 6, 12]


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ("town,0-4,5-9 | Ash,1,4", {}),
        ("town,Under 5,Under 10,Total | Ash,1,4,4", {"bounds": (0, None)}),
        ("town,0 or more,5 or more | Ash,4,3", {"bounds": (None, 10)}),
        ("town,5,10 | Ash,25,100", {"bounds": (0, None), "labels_are": "ends"}),
        ("town,age,cumulative count | Ash,0-4,1 | Ash,5-9,4", {"unit": "town"}),
    ],
)
def test_running_totals(rows, options):
    assert bands(rows, cumulative=True, **options) == ASH


@pytest.mark.parametrize(
    ("rows", "warns"),
    [
        ("town,0-4,5-9,10-14 | Ash,20,70,100", True),
        ("town,0-4,5-9,10-14,15-19 | Ash,2,7,9,12 | Elm,1,5,8,9", True),
        ("town,0-4,5-9,10-14,15-19,Total | Ash,2,7,9,12,30 | Elm,1,5,8,9,23", False),
        ("town,0-4,5-9,10-14,15-19 | Ash,2,7,9,12 | Elm,1,5,8,7", False),
        ("town,0-4,5-9,10-14 | Ash,2,7,9", False),
    ],
)
@pytest.mark.filterwarnings("always::dsdwidgets.DataWarning")
def test_counts_that_only_rise(rows, warns, recwarn):
    bands(rows)
    assert ["cumulative=True" in str(each.message) for each in recwarn] == [True] * warns


def test_bounds_for_each_variable():
    found = table("town,pay p25,pay p75,rent p25,rent p75 | Ash,2,3,20,30", bounds={"PAY": (0, 9), "": (10, 90)})
    assert [found["Ash", name].edges.tolist() for name in found.variables] == [[0, 2, 3, 9], [10, 20, 30, 90]]


@pytest.mark.parametrize("rows", ["town,a,b,5-9 | Ash,0.5,0.5,3", "age,Ash | a,0.25 | b,0.75 | 5-9,3"])
def test_labels_with_one_meaning_are_added_up(rows):
    assert bands(rows, layout=dsd.sniff(file(rows)).change(meanings={"a": "0-4", "b": "0 to 4"})) == ASH
    rows = rows.replace("b,", "0-4,")
    assert bands(rows, layout=dsd.sniff(file(rows)).change(meanings={"a": "0-4"})) == ASH


def test_a_readers_options_are_added_to_a_layout():
    rows = "town,0,5 | Ash,1,3 | Elm,2,2"
    layout = dsd.sniff(file(rows), labels="across")
    assert bands(rows, layout=layout, labels_are="starts", where={"town": "Ash"}, bounds=(0, 10)) == ASH


@pytest.mark.parametrize(
    ("rows", "options", "cause"),
    [
        ("town,0-4,5-9 | Ash,1,3", {"columns": "pay*"}, r"nothing like 'pay\*'. Choose from 'town', '0-4', '5-9'"),
        ("town,0-4,5-9 | Ash,1,3", {"where": {"town": "Elm"}}, "nothing like 'Elm'. Choose from 'Ash', with where="),
        (
            "town,,,0-4,5-9 | Ash,,,1,3",
            {"where": {"city": "Ash"}},
            "no column 'city'. Choose from 'town', '0-4', '5-9'",
        ),
        ("town,0-4,5+ | Ash,1,3", {"bounds": {"x": (0, 9), "y": (0, 9)}}, "No variable has 'y' in its name"),
        ("town,0-4,5-9 | Ash,1,3", {"labels_are": "middles"}, "Choose from 'starts', 'ends'"),
        ("town,0-4,5-9 | Ash,1,3", {"where": ["town"]}, "a dict for where"),
        ("town,0-4,5-9,10-14 | Ash,1,3,2", {"cumulative": True}, "band '10-14': a running total cannot turn back"),
        ("town,age0,age5,age10 | Ash,1,3,2", {}, "labels=.*labels_are="),
        (
            "age,pay,n | 0-4,0-9,1 | 0-4,10-19,2 | 5-9,0-9,3 | 5-9,10-19,4",
            {"labels": "down"},
            "'age', 'pay' could each",
        ),
        ("town,0-4,5-9 | Ash,1,-3", {}, r"negative.*dsd.sniff\(source\), or use Open data"),
        ("town,1-4 pints,5-7 pints,1-2 gallons | Ash,1,3,2", {}, "mix 'pints', 'gallons'"),
        ("town,1-9 ounces,10-15 ounces,1-4 pounds | Ash,1,3,2", {}, "mix 'oz', 'lb'"),
        ("town,0-499 kg,500-999 kg,1 ton or more | Ash,1,3,2", {}, "mix 'kg', 'ton'"),
        ("town,1-99 million,100-999 million,1 bn or more | Ash,1,3,2", {}, "mix 'million', 'bn'"),
        ("town,0-4,5-9 | (no name),1,2 | (no name),3,4", {}, "already on line 2"),
        pytest.param("a,b | " + "1," * 5000 + "1", {}, "line 2 has 5,001 columns", id="too wide"),
        ("town,$0-$4,€5-€9 | Ash,1,3", {}, r"mix '\$', '€'"),
    ],
)
def test_refusals_lead_somewhere(rows, options, cause):
    with pytest.raises(dsd.DataError, match=cause):
        bands(rows, **options)


def test_a_column_that_varies_is_not_dropped_for_one_that_does_not():
    with pytest.warns(dsd.DataWarning, match="Left out 'share'"):
        bands("share,age,number,town | 30,0-4,510,Ash | 70,5-9,510,Ash | 60,0-4,900,Elm | 40,5-9,900,Elm")


def test_a_word_after_a_band_that_is_left_out_is_no_measure():
    with pytest.warns(dsd.DataWarning, match="'3-6 pupils' were left out"):
        assert bands("town,0-4 years,5-9 years,3-6 pupils | Ash,1,3,2") == ASH


def test_a_hubs_file_under_a_title():
    rows = "A title | Location,Output Type,Output Type Id,Value | Ash,quantile,0.25,5 | Ash,Quantile,1,10 | Ash,mean,,6"
    assert table(rows, bounds=(0, None)) == ASH


def test_sniff_reports_every_obstacle_at_once():
    rows = "town,0-4,5-Sep,10-14,15+ | Ash,1,2,3,4 | Elm,oops,2,3,4"
    shown = " ".join(str(dsd.sniff(file(rows))).split())
    assert all(each in shown for each in ("'oops' is not a number", "label '5-Sep'", "'15+' is open-ended", "2 units"))
    with pytest.raises(dsd.DataError, match=r"2 more obstacles, which dsd.sniff\(source\) lists"):
        bands(rows)
    assert "cannot fall" in (shown := str(dsd.sniff(file("town,p25,p75 | Ash,2,1"))))
    assert "needs" in shown


@pytest.mark.parametrize(
    ("rows", "obstacles"),
    [
        ("town,0-4,5+ | Ash,1,2 | Ash,3,4 | Elm,x2,1", ["already on line 2", "'x2' is not", "open-ended"]),
        ("town,0-4,5+ | ,1,2 | ,3,4 | Elm,1,1,9", ["4 cells under", "has no name", "open-ended"]),
        (
            "town,age,n | Ash,0-4,1 | Ash,5+,1 | Ash,5+,2 | Elm,0-4,x2 | Elm,5+,1",
            ["twice", "'x2' is not", "open-ended"],
        ),
        ("town,pay,xMin | Ash,[1;2,3 | Elm,[1;inf],3", ["no partner", "cannot read '[1;2'", "open-ended"]),
        ("town,quantile,pay | Ash,0.5,1 | Ash,0.5,2 | Ash,0.9,3", ["comes twice", "no minimum or maximum"]),
    ],
)
def test_a_faulty_row_hides_no_other_obstacle_and_brings_no_false_one(rows, obstacles):
    listed = re.split(r" (?:refused|needs) ", " ".join(str(dsd.sniff(file(rows))).split()))[1:]
    assert len(listed) == len(obstacles)
    assert all(words in each for words, each in zip(obstacles, listed, strict=True))


def test_equal_columns_are_repeats_only_under_one_heading():
    rows = " | ".join(f"{town},{n},3,{n},3" for n, town in enumerate(["Ash", "Elm", "Oak", "Yew"], 1))
    assert bands(f",Men,,Women, | town,0-4,5-9,0-4,5-9 | {rows}").variables == ("x (Men)", "x (Women)")


@pytest.mark.parametrize(
    "labels",
    [
        "unter 50 kW,50 bis unter 100 kW,100 kW und mehr",
        "Under 50 kW,50 kW to under 100 kW,100 kW or more",
        "0kWh-50kWh,50kWh-100kWh,100kWh+",
        "50 knots or less,50 to 100 knots,100 knots and over",
    ],
)
def test_a_measure_that_is_not_in_the_list_changes_no_number(labels):
    assert bands(f"site,{labels} | Ash,1,2,1", bounds=(0, 200))["Ash", "x"] == H([0, 50, 100, 200], [1, 2, 1])


def test_millions_are_no_measure():
    found = bands("site,unter 1 Million,1 Million - 2 Millionen,2 Millionen und mehr | Ash,1,2,1", bounds=(0, 4e6))
    assert found["Ash", "x"] == H([0, 1e6, 2e6, 4e6], [1, 2, 1])


def test_a_word_for_each_band_is_no_measure():
    with pytest.warns(dsd.DataWarning, match="No band covers 5 to 15"):
        bands("town,0-4 young,15-64 adult,65-99 old | Ash,1,3,2")


def test_a_gap_in_text_aligned_by_spaces_is_not_placed_in_silence():
    with pytest.warns(dsd.DataWarning, match="line 2 lacks a cell"):
        bands("town  0-4  5-9  Total | Ash     1           4 | Elm     2    2      4")


def test_rsdas_short_header_under_a_title():
    found = table("Survey;2030 | $I;Pulse;Pulse; | Ash;$I;44;68 | Elm;$I;60;72")
    assert found == dsd.Table({"Pulse": [H([44, 68]), H([60, 72])]}, ["Ash", "Elm"])


def test_a_workbook_is_not_blamed_for_quotes():
    with pytest.raises(dsd.DataError, match="4 cells under a header of 3") as caught:
        dsd.read_table(io.BytesIO(workbook([["town", "min", "max"], ["Ash", "1", "2", "3"]])))
    assert "quote" not in str(caught.value)


@pytest.mark.parametrize(
    "rows",
    [
        "town,0-4,5-9 | Midpoint,2.5,7.5 | Ash,1,3",
        "age,m,Ash | 0-4,2,1 | 5-9,7,3",
        "speed,Ash | km/h,Lorries | 0-4,1 | 5-9,3",
        "age,Ash | years,people | 0-4,1 | 5-9,3",
        "town,0-4,5-9 | Ash,1,3 | Symbols: | ..",
        "Age       Ash | 0 to 4      1 | 5 to 9      3",
        "A title, with a comma | town  0-4  5-9 | Ash     1    3",
        "    0-4 5-9 | Ash   1   3",
        "town    0-4    5-9 | Ash   1,000.5  3,001.5",
    ],
)
def test_more_kinds_of_table(rows):
    assert bands(rows) == ASH


@pytest.mark.parametrize(
    "header",
    [
        "Late tenth percentile pay,Late median pay,Late ninetieth percentile pay",
        "Late 10th %ile pay,Late 50th %ile pay,Late 90th %ile pay",
        "Late P10 pay,Late P50 pay,Late P90 pay",
        "Late (first decile) pay,Late (median) pay,Late (ninth decile) pay",
    ],
)
def test_percentiles_in_words(header):
    found = table(f"town,{header} | Ash,1,2,3", bounds=(0, 4))
    assert found == dsd.Table({"Late pay": [H([0, 1, 2, 3, 4], [0.1, 0.4, 0.4, 0.1])]}, ["Ash"])


def test_a_key_beside_the_table_explains_a_mark():
    with pytest.warns(dsd.DataWarning, match="Some quantiles are missing"):
        found = table("town,p25,p50,p75 | Ash,1,x,3,,x = unreliable", bounds=(0, 4))
    assert found["x"] == [H([0, 1, 3, 4], [1, 2, 1])]


def test_the_command_takes_the_options(tmp_path, capsys):
    rows = "town,year,pay 5,pay 10,rent 1,rent 2,tax 1\na,1,9,9,9,9,9\na,2,1,4,2,3,0\nb,2,2,3,1,5,0\nc,2,3,4,3,4,0"
    (tmp_path / "a.csv").write_text(rows)
    flags = "--where year=2 --labels across --labels-are ends --cumulative --bounds 0 NONE --bounds-of pay -5 NONE"
    words = ["fit", str(tmp_path / "a.csv"), *flags.split(), "--columns", "pay*", "rent*"]
    assert main([*words, "--response", "a (pay)", "--json"]) == 0
    y = [H([-5, 5, 10], counts) for counts in ([1, 3], [2, 1], [3, 1])]
    x = [H([0, 1, 2], counts) for counts in ([2, 1], [1, 4], [3, 1])]
    assert json.loads(capsys.readouterr().out)["se"] == approx(dsd.fit(dsd.Table({"y": y, "x": x}), "y").se)
