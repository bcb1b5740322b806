"""`read_bands`: frequency tables and their labels."""

import io
import math

import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.io.layout.wording.labels import parse_band
from tests.support.samples import DATA
from tests.support.table_files import UNITS, VARIANTS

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
        ("not less than 5", 5, math.inf),
        ("3 rooms", 3, 3),
        ("5 or 6 rooms", 5, 6),
        ("Less than one year", -math.inf, 1),
        ("Population under the age of 10", -math.inf, 10),
        ("Provides 19 hours or less unpaid care a week", -math.inf, 19),
        ("Provides 50 or more hours unpaid care a week", 50, math.inf),
        ("At least 5 but less than 10", 5, 10),
        ("5 or more but less than 10", 5, 10),
        ("More than 2km and up to 5km", 2, 5),
        ("2km to less than 5km", 2, 5),
        ("$1,000-$1,249 ($52,000-$64,999)", 1000, 1249),
        ("£500k to £1m", 500_000, 1_000_000),
        ("120 < h ≤ 130", 120, 130),
        ("120≤x<130", 120, 130),
        ("0 < t < 5", 0, 5),
        ("x > 5", 5, math.inf),
        ("5 < x", 5, math.inf),
        (">=5 & <10", 5, 10),
        ("(500,1e+03]", 500, 1000),
        ("(-Inf,5]", -math.inf, 5),
        ("(65, inf]", 65, math.inf),
        ("[65,Inf)", 65, math.inf),
        ("(-0.001, 10.0]", -0.001, 10),
        ("[ 1, 5)", 1, 5),
        ("age(0,5]", 0, 5),
        ("Wait([5, 15])", 5, 15),
        ("Wait(>15)", 15, math.inf),
        ("Age (15-24)", 15, 24),
        ("Y15-64", 15, 64),
        ("Y15T19", 15, 19),
        ("Y_GE65", 65, math.inf),
        ("Y_LT15", -math.inf, 15),
        ("Y7", 7, 7),
        ("Less than a year", -math.inf, 1),
        ("Wait (under 5)", -math.inf, 5),
        ("Wait [<5]", -math.inf, 5),
        ("Wait [5-15)", 5, 15),
        ("incover30k", 30_000, math.inf),
        ("40-", 40, math.inf),
        ("Age60+", 60, math.inf),
        ("AgeUnder5", -math.inf, 5),
        ("pop_0_4", 0, 4),
        ("pop_0_4_2020", 0, 4),
        ("0-4 (2020)", 0, 4),
        ("pop65plus", 65, math.inf),
        ("Age_85ov_M", 85, math.inf),
        ("Age_5_14_yr_F", 5, 14),
        ("X0.4", 0, 4),
        ("X85.", 85, math.inf),
        ("Age.5.to.9", 5, 9),
        ("65 anos ou mais", 65, math.inf),
        ("Mais de 1/2 a 1 salário mínimo", 0.5, 1),
        ("Até 4 anos", -math.inf, 4),
        ("10 |- 20", 10, 20),
        ("De 5 a 9 años", 5, 9),
        ("Entre 5 y 9", 5, 9),
        ("100 y más años", 100, math.inf),
        ("De 5 a menos de 10", 5, 10),
        ("De 10 mil a 20 mil", 10_000, 20_000),
        ("Moins de 15 ans", -math.inf, 15),
        ("Moins d'un an", -math.inf, 1),
        ("15 à 29 ans", 15, 29),
        ("75 ans ou plus", 75, math.inf),
        ("100 et +", 100, math.inf),
        ("Plus de 60 ans", 60, math.inf),
        ("unter 3 Jahre", -math.inf, 3),
        ("3 bis unter 6 Jahre", 3, 6),
        ("18 - unter 25", 18, 25),
        ("6 bis 14", 6, 14),
        ("75 Jahre und mehr", 75, math.inf),
        ("65 u. älter", 65, math.inf),
        ("17-Jährige", 17, 17),
        ("fino a 4 anni", -math.inf, 4),
        ("da 5 a 9 anni", 5, 9),
        ("100 anni e più", 100, math.inf),
        ("Jonger dan 20 jaar", -math.inf, 20),
        ("20 tot 40 jaar", 20, 40),
        ("20 t/m 39", 20, 39),
        ("95 jaar of ouder", 95, math.inf),
        ("k_65JaarOfOuder_12", 65, math.inf),
    ],
)
def test_labels(label, low, high):
    band = parse_band(label)
    assert (band.low, band.high) == (low, high)


@pytest.mark.parametrize(
    "label",
    ["Total", "All persons", "Area code [note 2]", "HD01_VD02", "2019-20", "5-Sep", "not under 5", "2021-05-09"],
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
@pytest.mark.filterwarnings("ignore:.*do not add up")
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
@pytest.mark.filterwarnings("ignore:The counts under .Not stated")
def test_totals_and_margins_are_not_bins(text):
    assert read(text) == dsd.Table({"age": [dsd.Histogram([0, 5, 10], [1, 3])]}, ["a"])


def test_a_row_for_each_unit_and_band():
    table = read("year,age,count\n2020,0-4,1\n2020,5-9,3\n2021,5-9,2\n2021,Total,2")
    assert table == dsd.Table({"age": [dsd.Histogram([0, 5, 10], w) for w in ([1, 3], [0, 1])]}, [2020, 2021])


def test_several_sets_of_bands_become_variables():
    table = read("unit,Females: 0-4,Females: 5-9,Males: 0-4,Males: 5-9\na,1,3,1,1")
    assert table.variables == ("age (females)", "age (males)")
    assert table["a", "age (males)"].median == 5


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
    assert read(text, labels="across").units == ("10-19", "20-29")
    assert read(text, labels="down").units == ("0-4", "5-9")


def test_the_census_and_the_acs(reference):
    census = dsd.read_bands(
        reference / "bands/census2021firstresultsenglandwales1.xlsx", variable="age", sheet="P02", bounds=(0, 100)
    )
    assert len(census) == 375
    assert census["England and Wales", "age"].median == approx(40.555, abs=5e-4)
    income = dsd.read_bands(reference / "bands/ACS_17_5YR_B19001_with_ann.csv", "income", bounds=(0, 500_000))["income"]
    assert sum(cell is None for cell in income) == 27
    assert len(income[0].bins) == 16
    assert income[0].bins[1] == (10_000, 15_000, approx(60 / 569))
