"""Every word and column is used, or named."""

from functools import partial

import pandas as pd
import pytest

import dsdwidgets as dsd
from tests.support.ways_in import file, warned

pytestmark = pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
H = dsd.Histogram
bands, table = partial(dsd.read_bands, bounds=(0, 3000)), partial(dsd.read_table, bounds=(0, 3000))
records = partial(dsd.aggregate, by="g", bins=1)


@pytest.mark.parametrize(
    "labels",
    [
        "Under CHF 400,CHF 400-800,Over CHF 800",
        "Up to kr 400,kr 400 to 800,More than kr 800",
        "Under US$400,US$400-800,At least US$800",
        "unter CHF 400,CHF 400 bis 800,ab CHF 800",
        "Rent under Swiss francs 400,Rent Swiss francs 400-800,Rent over Swiss francs 800",
    ],
)
def test_a_currency_between_a_word_and_its_number(labels):
    assert bands(file(f"t,{labels} | a,7,3,5"))["a", "x"] == H([0, 400, 800, 3000], [7, 3, 5])


@pytest.mark.parametrize(
    ("read", "rows", "named"),
    [
        (bands, "t,pop_0_17,pop_18_64,pop_65 | a,7,3,5", "pop_65"),
        (dsd.read_bands, "age,a | 0-17,7 | 18-64,3 | 65,5", "65"),
        (bands, "t,0-399,400-799,From 800 | a,7,3,5", "From 800"),
        (bands, "t,0,1,2,3 (or more) | a,7,3,5,1", "3 (or more)"),
        (bands, "t,1 (or less),2,3,4 (+) | a,7,3,5,1", "1 (or less)"),
        (bands, "t,15 (and under),16-19,20+ | a,7,3,5", "15 (and under)"),
        (table, "t,min,p50,p99,p999,max | a,1,2,3,4,5", "p999"),
        (table, "t,pay_p50,pay_p99,pay_p99_9 | a,1,2,3", "pay_p99_9"),
        (table, "t,Median,90% Mark,99% Mark,Min,Max | a,2,3,4,1,5", "90% Mark"),
        (table, "t,Median,95% Line,Min,Max | a,2,3,1,5", "95% Line"),
        (table, "t,p10,Median pay,p90 | a,1,2,3", "Median pay"),
        (table, "t,Q1,Median,Q3,Lower whisker,Upper whisker | a,2,3,4,1,5", "Q3"),
        (table, "t,lower_q,med,upper_q | a,1,2,3", "lower_q"),
        (bands, "t,17,18-64,65+ | a,7,3,5", "17"),
        (table, "t,q025,q50,q975 | a,1,2,3", "q025"),
        (table, "t,Lower quartile,Upper quartile | a,1,3", "Lower quartile"),
        (table, "t,quartile_low,quartile_high | a,1,3", "quartile_low"),
        (bands, "t,age,Own,Rent | a,0-4,1,9 | a,5-9,3,4 | a,10+,7,2 | b,0-4,1,9 | b,5-9,3,4 | b,10+,7,2", "Own"),
        (bands, "t,age,Own,Rent | a,0-4,5,9 | a,5-9,3,4 | a,10+,7,2 | b,0-4,5,1 | b,5-9,3,8 | b,10+,7,3", "Own"),
        (bands, "top,age,a,b | 5,0-4,1,9 | 10,5-9,3,4 | 20,10-19,7,2", "top"),
        (bands, "age,start,a | 0-4,0,1 | 5-9,5,3 | 10+,10,7", "start"),
        (bands, "t,0-4,5-9,10-19 | top,4,9,19 | a,1,3,7", "top"),
        (bands, "Tiny,5-9,10-14 | 3,4,5 | 17,2,2 | 8,1,1", "Tiny"),
        (table, "lower,upper,people | 0,5,3 | 5,9,4", "people"),
        (bands, "Tutor,Helper,Course,0-4,5-9 | A,Z,Logic,1,2 | A,,Optics,3,4 | B,Y,Logic,5,6 | A,X,Logic,1,1", None),
        (records, "g,x,took | a,1,0:05:10 | a,2,1:10:00", "took"),
        (records, "g,x,took | a,1,1h 5min | a,2,20 min", "took"),
        (records, "g,x,Freq | a,1,4 | a,2,9", "Freq"),
        (partial(records, variables="x"), "g,x,n | a,1,4 | a,2,9", "n"),
    ],
)
def test_what_may_have_been_misread_is_named_in_a_warning(read, rows, named):
    read = partial(read, roles=dict.fromkeys(["Tutor", "Helper", "Course"], "unit")) if named is None else read
    assert repr(named or "Helper") in " ".join(map(str, warned(lambda: read(file(rows)))[1]))


@pytest.mark.parametrize(
    ("read", "rows"),
    [
        (partial(dsd.read_bands, bounds=(0, 100)), "t,0-49,50-99,100 | a,7,3,5"),
        (dsd.read_bands, "t,0-49,50-99,100 | a,7,3,5"),
        (bands, "t,0 (none),1 room,2 rooms,3+ rooms | a,7,3,5,1"),
        (bands, "t,1 (poor),2,3,4,5 (good) | a,7,3,5,1,2"),
        (bands, "t,15,16-19,20+ | a,7,3,5"),
        (table, "t,25th percentile lower,25th percentile upper | a,1,2"),
        (bands, "id,0-4,5-9 | 3,4,5 | 17,2,2 | 8,1,1"),
        (table, "t,pay p25,pay p75,Median age,CO2 | a,20,30,41,5"),
        (table, "t,pay p25,pay p75,rent p10,rent p90 | a,20,30,1,5"),
        (partial(dsd.read_table, bounds=(-3, 99)), "t,p25,p75 | a,20,30 | b,22,31 | c,21,35"),
        (records, "g,count | a,4 | a,9"),
        (records, "g,x,frequency | a,1,49.9 | a,2,50.1"),
        (partial(records, variables=["x", "Freq"]), "g,x,Freq | a,1,4 | a,2,9"),
        (partial(records, weights="Freq"), "g,x,Freq | a,1,1 | a,2,1"),
    ],
)
def test_what_is_plain_brings_no_warning(read, rows):
    assert warned(lambda: read(file(rows)))[1] == []


def test_other_words_and_columns_get_a_note():
    assert "'Minus 5-9' have words that the others lack" in dsd.read_bands(file("t,0-4,Minus 5-9 | a,1,3")).notes[0]
    frame = pd.DataFrame({"g": "a", "x": [1, 2], "remark": "wet", "took": pd.to_timedelta([5, 9], unit="min")})
    for source in (frame, file(frame.to_csv(index=False))):
        with pytest.warns(dsd.DataWarning, match="'took', which may hold durations"):
            assert "Set aside 'remark'" in records(source).notes[2]


@pytest.mark.parametrize(
    ("read", "header", "ends"),
    [
        (bands, "0-4,5-9", ["1,3"]),
        (bands, "age,n", ["0-4,1", "5-9,3"]),
        (table, "lower,upper,n", ["0,5,1", "5,10,3"]),
    ],
)
def test_a_blank_second_name_is_not_the_one_above(read, header, ends):
    names = ["A,,Logic", "A,Z,Logic", "B,,Logic", "B,Y,Logic", "B,,Optics"]
    rows = " | ".join([f"Tutor,Helper,Course,{header}", *(f"{name},{end}" for name in names for end in ends)])
    assert read(file(rows)).units == ("A / Logic", "A / Z / Logic", "B / Logic", "B / Y / Logic", "B / Optics")


def test_merged_names_are_still_carried_down():
    rows = "a,b,c,0-4,5-9 | N,x,F,1,3 | ,,M,1,3 | ,y,F,1,3 | S,x,F,1,3 | ,,M,1,3"
    assert bands(file(rows)).units == ("N / x / F", "N / x / M", "N / y / F", "S / x / F", "S / x / M")
