import io
import math

import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.io.band_labels import parse_band

from .samples import DATA
from .test_read_table import UNITS, VARIANTS

EDGES = [0, 5, 15, 65, 100]
COUNTS = [[10, 25, 50, 15], [40, 60, 200, 100], [0, 20, 40, 20]]
AGES = dsd.Table({"age": [dsd.Histogram(EDGES, counts) for counts in COUNTS]}, UNITS)


def read(text, **options):
    content = text if isinstance(text, bytes) else text.encode()
    return dsd.read_bands(io.BytesIO(content), "age", **{"bounds": (0, 100), **options})


@pytest.mark.parametrize(
    ("label", "low", "high"),
    [
        ("15-24", 15, 24),
        ("15 – 24 yrs", 15, 24),
        ("Aged 5 to 9 years\n[note 12]", 5, 9),
        ("age_5_to_9", 5, 9),
        ("Less than $10,000", -math.inf, 10_000),
        ("Estimate; Total: - $10,000 to $14,999", 10_000, 14_999),
        ("Estimate!!Total:!!$200,000 or more", 200_000, math.inf),
        ("Aged 4 years and under", -math.inf, 4),
        ("65+", 65, math.inf),
        ("≥ 60", 60, math.inf),
        ("<18.5", -math.inf, 18.5),
        ("18,5-24,9", 18.5, 24.9),
        ("£10k–£20k", 10_000, 20_000),
        ("10-20k", 10_000, 20_000),
        ("10 000 - 19 999", 10_000, 19_999),
        ("5 to under 10", 5, 10),
        ("-10 to -5", -10, -5),
        ("[0, 5)", 0, 5),
        ("20 and 21 years", 20, 21),
        ("Aged 20", 20, 20),
    ],
)
def test_labels(label, low, high):
    band = parse_band(label)
    assert (band.low, band.high) == (low, high)


@pytest.mark.parametrize(
    "label",
    ["Total", "All persons", "Area code [note 2]", "HD01_VD02", "2019-20", "5-Sep", "not less than 5", "2021-05-09"],
)
def test_what_is_no_band(label):
    assert parse_band(label) is None


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("way", ["across", "down"])
def test_files_as_people_save_them(way, variant):
    rows = [line.split(",") for line in (DATA / "forms" / f"bands_{way}.csv").read_text(encoding="utf-8").splitlines()]
    assert read(VARIANTS[variant](rows)) == AGES


@pytest.mark.parametrize(
    ("labels", "edges"),
    [
        ("5 to 9|10 to 14", [5, 10, 15]),
        ("0-10|10-20", [0, 10, 20]),
        ("4 and under|5-9|over 9", [0, 5, 10, 100]),
        ("up to 10|10-20|over 20", [0, 10, 20, 100]),
        ("<18.5|18.5-24.9|25.0-29.9|30+", [0, 18.5, 25, 30, 100]),
        ("0|1|2|3+", [0, 1, 2, 3, 100]),
        ("None|1-2|3 or more", [0, 1, 3, 100]),
        ("10-14|5-9|Under 5", [0, 5, 10, 15]),
        ("5 to under 10|10 to under 15", [5, 10, 15]),
        ("0-9|10-19|0-19|20+|10+", [0, 10, 20, 100]),
    ],
)
def test_bands_meet(labels, edges):
    assert read(f"unit|{labels}\na" + "|1" * (labels.count("|") + 1))["a", "age"].edges.tolist() == edges


@pytest.mark.parametrize(
    "text",
    [
        ",0-4,,5-9,\nunit,Estimate,Margin of error,Estimate,Margin of error\na,1,7,3,7",
        "unit,0-4,0-4 MOE,5-9,5-9 MOE,Not stated\na,1,7,3,7,9",
        "Age,a,Margin of error\nEveryone,4,1\n0-4,1,7\n5-9,3,7",
        "a,Age\n1,0-4\n3,5-9",
        "unit,0-4,5-9\na,25%,75%",
    ],
)
def test_totals_and_margins_are_not_bins(text):
    assert read(text) == dsd.Table({"age": [dsd.Histogram([0, 5, 10], [1, 3])]}, ["a"])


def test_a_row_for_each_unit_and_band():
    table = read("year,age,count\n2020,0-4,1\n2020,5-9,3\n2021,5-9,2\n2021,Total,2")
    assert table == dsd.Table({"age": [dsd.Histogram([0, 5, 10], w) for w in ([1, 3], [0, 1])]}, [2020, 2021])


def test_several_sets_of_bands_become_variables():
    table = read("unit,Females: 0-4,Females: 5-9,Males: 0-4,Males: 5-9\na,1,3,1,1")
    assert table.variables == ("age (females)", "age (males)") and table["a", "age (males)"].median == 5


def test_empty_and_partly_missing_units():
    with pytest.warns(dsd.DataWarning, match="lacks some counts.*'c'"):
        table = read("unit,0-4,5-9\na,1,3\nb,0,0\nc,..,2")
    assert [cell is None for cell in table["age"]] == [False, True, True]
    with pytest.warns(dsd.DataWarning, match="miss 100"):
        read("unit,0–4 (%),5–9 (%)\na,40,50")
    with pytest.warns(dsd.DataWarning, match="No band covers 10 to 20"):
        read("unit,0-4,5-9,20-24\na,1,1,1")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("unit,0-64,65+\na,1,2", {"bounds": None}, r"'65\+' is open-ended.*bounds=\(None, highest\)"),
        ("unit,Under 5,5-9\na,1,2", {"bounds": (None, 9)}, "'Under 5' is open-ended"),
        ("unit,0-64,65+\na,1,2", {"bounds": (0, 60)}, "60 lies outside the band '65"),
        ("unit,6-11 months,12-14 years\na,1,2", {}, "mix 'month', 'year'"),
        ("unit,0-10,5-15\na,1,2", {}, "overlap"),
        ("unit,0-4,5-Sep,10-14\na,1,2,3", {}, "cannot read the band label '5-Sep'"),
        ("unit,0-4,5-9\na,1,x", {}, "line 2, unit 'a', variable 'age', band '5-9': 'x' is not a number"),
        ("unit,0-4,5-9\na,1,-2", {}, "line 2, unit 'a'.*negative"),
        ("a,0-4,5-9\n10-19,1,2\n20-29,3,4", {}, "labels='across'"),
        ("a,b\n1,2", {}, "no row or column of band labels"),
    ],
)
def test_refusals_name_their_cause(text, options, cause):
    with pytest.raises(dsd.DataError, match=cause):
        read(text, **options)


def test_a_cross_tabulation_reads_either_way():
    text = "a,0-4,5-9\n10-19,1,2\n20-29,3,4"
    assert read(text, labels="across").units == ("10-19", "20-29") and read(text, labels="down").units == ("0-4", "5-9")


def test_the_census_and_the_acs(reference):
    census = dsd.read_bands(
        reference / "bands/census2021firstresultsenglandwales1.xlsx", variable="age", sheet="P02", bounds=(0, 100)
    )
    assert len(census) == 375 and census["England and Wales", "age"].median == approx(40.555, abs=5e-4)
    income = dsd.read_bands(reference / "bands/ACS_17_5YR_B19001_with_ann.csv", "income", bounds=(0, 500_000))["income"]
    assert sum(cell is None for cell in income) == 27
    assert len(income[0].bins) == 16 and income[0].bins[1] == (10_000, 15_000, approx(60 / 569))
