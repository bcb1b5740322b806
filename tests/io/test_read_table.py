"""`read_table`: tables of histograms and intervals in each form."""

import csv
import io
import warnings

import pandas as pd
import pytest

import dsdwidgets as dsd
from dsdwidgets.io import files
from tests.support.samples import DATA
from tests.support.table_files import UNITS, VARIANTS, workbook

H = dsd.Histogram
HISTOGRAMS = dsd.Table(
    {
        "income": [H([1000.5, 2500, 12000], [1, 3]), (800, 1500), H([950, 1800.25, 4000])],
        "balance": [H([-3.5, 0, 2.25], [0.4, 0.6]), (-1, 4.5), H([-2, 1, 6], [0.3, 0.7])],
    },
    UNITS,
)
INTERVALS = dsd.Table(
    {"Income": [(1000.5, 12000), (800, 1500), (950, 4000)], "balance": [(-3.5, 2.25), (-1, 4.5), (-2, 6)]}, UNITS
)
FORMS = {"long": HISTOGRAMS, "notation": HISTOGRAMS, "pairs": INTERVALS, "rsda": INTERVALS}
HEADER = "unit,variable,lower,upper,weight\n"


def read(text, **options):
    return dsd.read_table(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("form", FORMS)
def test_files_as_people_save_them(form, variant):
    text = (DATA / "forms" / f"{form}.csv").read_text(encoding="utf-8")
    rows = list(csv.reader(text.splitlines(), delimiter=";" if form == "rsda" else ","))
    assert read(VARIANTS[variant](rows)) == FORMS[form]


@pytest.mark.parametrize("form", ["long", "notation", "pairs"])
def test_data_frames(form):
    frame = pd.read_csv(DATA / "forms" / f"{form}.csv", keep_default_na=False, dtype={"unit": str})
    assert dsd.read_table(frame) == dsd.read_table(frame.set_index("unit")) == FORMS[form]
    with pytest.raises(ValueError, match="keep_default_na"):
        dsd.read_table(pd.read_csv(DATA / "forms" / f"{form}.csv"))


@pytest.mark.parametrize(
    "text",
    [
        "ID,Var,From,To,Count\na,x,3,5,9\na,x,1,3,1",
        "MAX\tMIN\tPERCENT\tVARIABLE\tCITY\n3\t1\t10%\tx\ta\n5\t3\t90%\tx\ta",
        "unit;Lower bound (cm);Upper bound (cm);Freq\na;1;3;10 %\na;3;5;0,9",
        "unit,x\na,{[1;3[,0.1; [3;5],0.9}",
        "unit;x\na;{[1;3[,0,1; [3;5],0,9}",
        'unit,x\na,"{[1, 3), 10%; [3, 5], 90%}"',
    ],
)
def test_other_names_and_spellings(text):
    assert read(text) == dsd.Table({"x": [H([1, 3, 5], [0.1, 0.9])]}, ["a"])


@pytest.mark.parametrize(
    "header", ["xmin,xmax", "x min,x max", "min_x,max_x", "x (min),x (max)", "x.lower,x.upper", "x_lo,x_hi"]
)
def test_names_of_paired_columns(header):
    assert read(f"{header}\n1,2\n3,4") == dsd.Table({"x": [(1, 2), (3, 4)]})


def test_unquoted_intervals_and_plain_numbers():
    assert read("unit,x,age\na,[25,53],1.5\nb,[33,68],2.5\nc,,") == dsd.Table(
        {"x": [(25, 53), (33, 68), None], "age": [1.5, 2.5, None]}, list("abc")
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER + "a,x,1,2,1\nb,y,5,3,1", "line 3, unit 'b', variable 'y': the bounds are reversed"),
        (HEADER + "a,x,1,3,1\n\na,x,2,4,1", "line 4, unit 'a', variable 'x'.*overlaps"),
        (HEADER + "a,x,1,2,-1", "line 2, unit 'a', variable 'x'.*negative"),
        (HEADER + "a,x,1,two,1", "line 2, unit 'a', variable 'x': 'two' is not a number"),
        (HEADER + "a,x,1,1_0,1", "not a number"),
        (HEADER + "a,x,1,2,1\nb,y,abc,def,ghi", "line 3.*'abc' is not a number"),
        (HEADER + "a,x,1,2,1\n\nb,y,abc,def,ghi", "line 4.*'abc' is not a number"),
        (HEADER + "a,x,1,inf,1", "not a number"),
        (HEADER + "a,x,1,2,1\na,x,2", "line 3.*upper bound is missing"),
        (HEADER + "a,x,1,2,0,5", "line 2: there are 6 cells"),
        (HEADER + 'a,x,1,2,1\n"b,x,1,2,1\nc,x,1,2,1', "line 3: a quote"),
        (HEADER, "no data"),
        ("", "empty"),
        ("unit;min;max\na;1,234;2,345", "could be 1234 or 1.234"),
        ("unit;min;max\na;1,5;2.5\nb;1,5;3", "line 2.*does not fit the decimal mark"),
        ("unit,lower,upper,density\na,1,2,1\na,2,3,1", "no weights"),
        ("city,year,lower,upper\na,1,2,3", "which of 'city', 'year' names the units"),
        ("unit,aMin,aMax,bMin\n1,1,2,3", "'bMin' has no partner"),
        ('unit,x\na,"[1,2]"\na,"[1,3]"', "line 3: the unit 'a' is already on line 2"),
        ('unit,x\na,"{[0,15[,0.5; ≥ 60, 0.5}"', "line 2, unit 'a', variable 'x'.*open-ended"),
        ('unit,x\na,"{[0,15[,0.5; [15,30],0.5"', "braces"),
        ('unit,x\na,"[1,5,3,2]"', "cannot tell the two bounds apart"),
        ("a,b\n1,2", "read_bands.*aggregate"),
        ((HEADER + "Москва,x,1,2,1").encode("cp1251"), "code page"),
        ((HEADER + "éèü,x,1,2,1\n").encode() + b"\xe9,x,1,2,1", "line 3: the file is UTF-8, but"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0", "old or password-protected"),
    ],
)
def test_refusals_name_their_cause(text, cause):
    with pytest.raises(dsd.DataError, match=cause):
        read(text)


def test_what_is_a_unit_and_what_is_a_note():
    assert read(HEADER + "#1,x,,,\na,x,1,2,1\nThe last of the units,x,,,").units == ("#1", "a", "The last of the units")
    assert read("unit,xMin,xMax\n# a comment\na,1,2\n\nSource,2021").units == ("a",)
    with pytest.warns(dsd.DataWarning, match="Did not use the column 'Group'"):
        assert read("xMin,xMax,Group\n1,2,a\n3,4,a").units == ("1", "2")
    with pytest.warns(dsd.DataWarning, match="as notes"):
        assert read("unit,xMin,xMax\na,1,2\nAll figures are rounded, sorry").units == ("a",)


def test_options_settle_ambiguity():
    assert read("unit;min;max\na;1,234;2,345", decimal=",")["x"] == [H([1.234, 2.345])]
    assert read("unit;min;max\na;1,234;2,345", decimal=".")["x"] == [H([1234, 2345])]
    assert read((HEADER + "Москва,x,1,2,1").encode("cp1251"), encoding="cp1251").units == ("Москва",)
    two = workbook([["xMin", "xMax"], ["1", "2"]], [["yMin", "yMax"], ["3", "4"]])
    assert read(two, sheet="sheet1").variables == ("y",)
    with pytest.raises(ValueError, match="Choose with sheet="):
        read(two)
    with pytest.raises(ValueError, match="cell B2: the formula has no stored result"):
        read(workbook([["xMin", "xMax"], ["1", "=A2+1"]]))


@pytest.mark.parametrize(
    ("weights", "warns"),
    [
        ("0.33 0.33 0.33", False),
        ("0.3 0.6", True),
        ("0.5 0.481", True),
        ("3 9", False),
        ("1 1", False),
        ("40% 50%", True),
        ("33% 33% 33%", False),
    ],
)
def test_weights_that_miss_one(weights, warns):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = read(HEADER + "".join(f"a,x,{i},{i + 1},{w}\n" for i, w in enumerate(weights.split())))
    assert bool(caught) == warns == bool(table.notes)
    assert table["a", "x"].weights.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("São Paulo,x,1,2,1\nSão\xa0Paulo,X,2,3,1\nSão Paulo,x,3,4,1", "taken for the same"),
        ("São Paulo,x,1,2,1\n,,2,3,1\n,,3,4,1", "the one above"),
        ("São Paulo,x,1,2,1\nSão Paulo,x,2,3,1\nSão Paulo,x,3,4,1\nTotal,,6,9,3", "row of totals"),
    ],
)
def test_repairs_come_with_a_warning(rows, warning):
    with pytest.warns(dsd.DataWarning, match=warning):
        assert read(HEADER + rows) == dsd.Table({"x": [H([1, 2, 3, 4])]}, ["São Paulo"])


def test_limits(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(files.MAX_FILE_BYTES + 1)
    with pytest.raises(ValueError, match="limit of 200 MB"):
        dsd.read_table(tmp_path / "huge.csv")
    with pytest.raises(ValueError, match="at most 10,000 bins"):
        read(HEADER + "".join(f"a,x,{i},{i + 1},1\n" for i in range(10_001)))
    with pytest.raises(ValueError, match="limit of 20,000,000 cells"):
        read(b"1,2\n" * 10_000_001)
    with pytest.raises(FileNotFoundError, match="no file"):
        dsd.read_table(tmp_path / "absent.csv")


def test_published_files(reference):
    ozone = dsd.read_table(reference / "histdawass/OzoneH.csv")
    assert (len(ozone), len(dsd.fit(ozone, ozone.variables[0]).units)) == (84, 78)
    assert dsd.read_table(reference / "interval/blood_pressure.int.csv")["1", "Pulse_Rate"] == H([44, 68])
    with pytest.warns(dsd.DataWarning, match="0.981"):
        assert len(dsd.read_table(reference / "notation/state_income.hist.csv")) == 6
    with pytest.raises(ValueError, match=r"line 13.*reversed.*line 17.*line 35.*line 39"):
        dsd.read_table(reference / "interval/CardiologicalV2.csv")
    with pytest.raises(ValueError, match=r"line 4, unit '3', variable 'ANNT'.*reversed"):
        dsd.read_table(reference / "notation/hardwood.hist.csv")
