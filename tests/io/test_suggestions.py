"""A suggestion is right when it is pasted, or it leaves … to fill in."""

import re
import shlex

import pytest

import dsdwidgets as dsd
from dsdwidgets.errors import worded
from dsdwidgets.options import READERS
from tests.support.ways_in import OpenData, by_flags, file, run, warned

H = dsd.Histogram
BOUNDS = (-20, 200)
DECILES = H([-20, 1, 3, 9, 200], [1, 4, 4, 1])


def read(source, form, **arguments):
    arguments |= {"by": "t", "bins": 1} if form == "records" else {"bounds": BOUNDS}
    return getattr(dsd, READERS[form])(source, **arguments)


def flags_for(form):
    return ["--by", "t", "--bins", 1] if form == "records" else ["--form", form, "--bounds", *BOUNDS]


def last(table):
    return table["a", table.variables[-1]]


@pytest.mark.parametrize(
    ("rows", "form", "expected"),
    [
        ("t,0-5 months,6-23 months,2-4 years | a,1,2,3", "bands", H([0, 6, 24, 60], [1, 2, 3])),
        ("t,0-5 months,6-11 months,1 year | a,1,2,3", "bands", H([0, 6, 12, 24], [1, 2, 3])),
        (
            "t,0-5 months,6-11 months,12-23 months,2-4 years,Over 4 years | a,1,1,1,2,3",
            "bands",
            H([0, 6, 12, 24, 60, 200], [1, 1, 1, 2, 3]),
        ),
        ("t,0-6 months,6-24 months,2-4 years | a,1,2,3", "bands", H([0, 6, 24, 48], [1, 2, 3])),
        ("t,0-5 months,6-11 months,1+ years | a,1,2,3", "bands", H([0, 6, 12, 200], [1, 2, 3])),
        ("t,0-5 months,6-11 months,1 or more years | a,1,2,3", "bands", H([0, 6, 12, 200], [1, 2, 3])),
        ("t,1-4 years,0-11 months | a,3,1", "bands", H([0, 1, 5], [1, 3])),
        ("t,0-4,2023-09-05,2014-10-01,15-19 | a,1,2,3,4", "bands", H([0, 5, 10, 15, 20], [1, 2, 3, 4])),
        ("t,0-4,05/09/2023,01/10/2014,15-19 | a,1,2,3,4", "bands", H([0, 5, 10, 15, 20], [1, 2, 3, 4])),
        ("t,0-4,45174,41913,15-19 | a,1,2,3,4", "bands", H([0, 5, 10, 15, 20], [1, 2, 3, 4])),
        ("t,2023-10-01,11-20,21-30 | a,1,2,3", "bands", H([1, 11, 21, 31], [1, 2, 3])),
        ("t,от -5 до 10,от 10 до 20 | a,1,2", "bands", H([-5, 10, 20], [1, 2])),
        ("t,0,2,4,6 | a,5,3,2,1 | b1,4,4,1,7 | b2,1,2,3,9 | b3,1,1,1,2", "bands", H([0, 2, 4, 6, 200], [5, 3, 2, 1])),
        ("t,x | a,1- | a,2 | a,5", "records", H([-1, 5])),
        ("t,xMin,xMax | a,12-,3", "table", H([-12, 3])),
        ("t,P90,P50,P10 | a,1,3,9", "table", DECILES),
        ("t,quantile,x | a,0.9,1 | a,0.5,3 | a,0.1,9", "table", DECILES),
    ],
)
def test_pasting_what_a_refusal_suggests(rows, form, expected, tmp_path):
    path = tmp_path / "x.csv"
    path.write_text(file(rows).read(), encoding="utf-8")
    with pytest.raises(dsd.DataError) as caught:
        read(path, form)
    assert last(run(str(caught.value).splitlines()[-1:])) == expected
    flags = worded(caught.value, "command").rpartition(", use ")[2].partition(". There")[0].removesuffix(".")
    assert last(by_flags(path, *flags_for(form), *shlex.split(flags))[0]) == expected
    opened = OpenData()
    opened.take(str(path), rows)
    for name, value in ({"form": form} | ({"bins": 1} if form == "records" else {"bounds": BOUNDS})).items():
        opened.give(name, value)
    opened.view._correct.click()
    assert last(opened.table) == last(opened.repeated()) == expected
    opened.view.close()


CODED = "t,mark,x | " + " | ".join(f"a,{90 + i % 10},{i % 4 if i else 99}" for i in range(30))


@pytest.mark.parametrize(
    ("rows", "form", "expected"),
    [
        ("t,pop_0_17,pop_18_64,pop_65 | a,7,3,5", "bands", {"x": H([0, 18, 65, 200], [7, 3, 5])}),
        ("t,Median,90% Mark,99% Mark,Min,Max | a,2,3,4,1,5", "table", {"x": H([1, 2, 3, 4, 5], [50, 40, 9, 1])}),
        ("t,Lower quartile,Median rent,Upper quartile | a,1,2,3", "table", {"x": H([-20, 1, 2, 3, 200])}),
        ("top,age,a | 5,0-4,1 | 10,5-9,3 | 20,10-19,7", "bands", {"x": H([0, 5, 10, 20], [1, 3, 7])}),
        ("t,x,Freq | a,1,4 | a,2,9", "records", {"x": H([1, 2])}),
        (CODED, "records", {"mark": H([90, 99]), "x": H([0, 3])}),
        ("t,xMin,xMax,y | a,-999.0,-999.0,-999 | b,1,2,-900 | c,2,4,-1200", "table", {"x": None, "y": H([-999, -999])}),
    ],
)
def test_pasting_what_a_warning_suggests(rows, form, expected, tmp_path):
    path = tmp_path / "x.csv"
    path.write_text(file(rows).read(), encoding="utf-8")
    warning = warned(lambda: read(path, form))[1][-1]
    arguments = eval(f"dict({str(warning).rpartition(' use ')[2].removesuffix('.')})")
    flags = shlex.split(worded(warning, "command").rpartition(" use ")[2].removesuffix("."))
    for table in (warned(lambda: read(path, form, **arguments))[0], by_flags(path, *flags_for(form), *flags)[0]):
        assert {name: table["a", name] for name in table.variables} == expected


def test_a_code_that_another_variable_in_the_column_has_gets_no_suggestion():
    rows = "unit,variable,min,max | a,x,-999,-999 | b,x,1,2 | a,y,-999,-900 | b,y,-1200,-800"
    with pytest.warns(dsd.DataWarning, match="empty its cells in the file"):
        dsd.read_table(file(rows))


GRADES = "subject,class,A,B,C | " + " | ".join(
    f"{s},{s[0]}{i},{i},{7 * i % 5},3" for s in ("Art", "Music") for i in range(1, 9)
)


@pytest.mark.parametrize(
    ("rows", "form", "argument"),
    [
        (GRADES, "bands", "meanings={'A': '…', 'B': '…', 'C': '…'}"),
        ("class,A,B,C | L1,1,2,3 | L2,4,1,2 | L3,5,5,1", "bands", "meanings={'A': '…'"),
        ("dose,0,2,4,6 | 10,5,3,2,1 | 20,4,4,1,7 | 30,1,2,3,9", "bands", "labels='…'"),
        ("t,od 100 do 500 zł,od 1 do 2 tys.,od 2 do 5 tys. | a,1,2,3", "bands", "tys.': '…'"),
        ("t,10-99 µs,100-999 µs,1-5 ms | a,1,2,3", "bands", "'1-5 ms': '…'"),
        ("t,2014-10-01,15-19,20-24 | a,1,2,3", "bands", "'2014-10-01': '…'"),
        ("t,x | a,<3 | a,4 | a,5", "records", "'<3': '…'"),
        ("t,p10,p50,p90 | a,1,5,3", "table", "'p90': '…'"),
    ],
)
def test_what_is_not_sure_is_left_to_fill_in(rows, form, argument):
    with pytest.raises(dsd.DataError, match=re.escape(argument)) as caught:
        read(file(rows), form)
    assert not caught.value.correction.is_complete
    with pytest.raises(dsd.DataError, match="n place of …"):
        run(str(caught.value).splitlines()[-1:], source=file(rows))


def test_numbered_names_are_the_units_of_a_crosstab():
    rows = "t,0,2,4,6 | Ward 1,5,3,2,1 | Ward 2,4,4,1,7 | Ward 3,1,2,3,9"
    with pytest.raises(dsd.DataError) as caught:
        read(file(rows), "bands")
    assert run(str(caught.value).splitlines()[-1:], source=file(rows)).units == ("Ward 1", "Ward 2", "Ward 3")
