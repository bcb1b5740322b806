"""What a reader is told, it obeys. The correction that a refusal gives works in Python, the command and Open data."""

import io
import shlex
import warnings
from argparse import ArgumentParser

import pandas as pd
import pytest

import dsdwidgets as dsd
from dsdwidgets.cli import reading
from dsdwidgets.errors import worded
from dsdwidgets.io.files import NamedBytes
from tests.support.views import click, control, repeated
from tests.support.ways_in import file

pytestmark = pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
H = dsd.Histogram
GRADES = "name,High,Low,0-49,50-74,75-99,absent | Ash,98.5,12.5,5,20,15,2"
DECILES = H([0, 1, 3, 9, 100], [1, 4, 4, 1])
AGES = H([0, 15, 65, 100], [2, 6, 3])


# A file that is refused, the form that it is read in, and the histogram of Ash once the correction is made.
MENDED = [
    ("town,p,threshold | Ash,0.1,1 | Ash,0.5,3 | Ash,0.9,9 | Elm,0.1,2 | Elm,0.5,4 | Elm,0.9,8", "table", DECILES),
    ("A title | town,pay,rank % | Ash,1,10 | Ash,3,50 | Ash,9,90 | Elm,2,10 | Elm,4,50 | Elm,7,90", "table", DECILES),
    ("town;tau;y | Ash;0,1;1 | Elm;0,1;2 | Ash;0,5;3 | Elm;0,5;4 | Ash;0,9;9 | Elm;0,9;9", "table", DECILES),
    ("town,stat,y | Ash,D10,1 | Ash,D50,3 | Ash,D90,9 | Elm,D10,2 | Elm,D50,4 | Elm,D90,8", "table", DECILES),
    ("town,D10,D50,D90 | Ash,1,3,9 | Elm,2,4,8", "table", DECILES),
    ("town,Dv(10) µm,Dv(50) µm,Dv(90) µm | Ash,1,3,9", "table", DECILES),
    ("town,x90,x50,x10 | Ash,9,3,1", "table", DECILES),
    ("town,von,bis,Personen | Ash,0,15,2 | Ash,15,65,6 | Ash,65,100,3", "table", AGES),
    ("town,lower,upper,density | Ash,0,10,0.3 | Ash,10,30,0.2", "table", H([0, 10, 30], [3, 4])),
    ("town,von,bis,Dichte | Ash,0,10,0.3 | Ash,10,30,0.2", "table", H([0, 10, 30], [3, 4])),
    ("town,coldest,warmest | Ash,1,9 | Elm,2,8", "table", H([1, 9])),
    ("town,0-14,15-64,65+ | Ash,2,6,3", "table", AGES),
    ("town,xMin,xMax | Ash,1,9", "bands", H([1, 9])),
    ("town,D10,D50,D90 | Ash,1,3,9", "bands", DECILES),
    ('town,"0-14 years, 2018 (HE)","15-64 years, 2018 (HE)","65 years or over, 2018 (HE)" | Ash,2,6,3', "bands", AGES),
    ("town,Under 15 in 2021 (n),15 to 64 in 2021 (n),65+ in 2021 (n),Total in 2021 (n) | Ash,2,6,3,11", "bands", AGES),
    ("年齢,Ash | 15歳未満,2 | 15～64歳,6 | 65歳以上,3", "bands", AGES),
    ("age,Ash | от 0 до 14 лет,2 | от 15 до 64 лет,6 | 65 лет и старше (2020 г.),3", "bands", AGES),
    ("town,0-14 on 31.12.2020,15-64 on 31.12.2020,65+ on 31.12.2020 | Ash,2,6,3", "bands", AGES),
    ("town,0 till 14,15 till 64,65- w | Ash,2,6,3", "bands", AGES),
    ("age,Ash | 0 år,2 | 1 år,6 | 2 år,1 | 3 år eller eldre,3", "bands", H([0, 1, 2, 3, 100], [2, 6, 1, 3])),
    ("town,0-4,5-Sep,Oct-14,15-19 | Ash,1,2,3,4", "bands", H([0, 5, 10, 15, 20], [1, 2, 3, 4])),
    ("town,Under 10,10+,20+,50+ | Ash,2,8,4,1", "bands", H([0, 10, 20, 50, 100], [2, 4, 3, 1])),
    ("town,0+,20+,50+ | Ash,8,4,1", "bands", H([0, 20, 50, 100], [4, 3, 1])),
    ("town,0-10 s,10-60 s,1-1.5 min | Ash,1,2,3", "bands", H([0, 10, 60, 90], [1, 2, 3])),
    ("town,0-11 months,1-4 years,5-9 years | Ash,1,2,3", "bands", H([0, 1, 5, 10], [1, 2, 3])),
    ("town,0-500 ms,500-1000 ms,1-2 s,2-4 s,4-8 s | Ash,1,2,3,4,5", "bands", H([0, 0.5, 1, 2, 4, 8], [1, 2, 3, 4, 5])),
    ("town,0-4,5-9 | Ash,1,3 | Elm,-x-,1", "bands", H([0, 5, 10], [1, 3])),
    ("town,0-4,5-9 | Ash,1,3 | Elm,don't $know,1", "bands", H([0, 5, 10], [1, 3])),
    ("mass,Ash,Elm | 0,2,7 | 15,6,1 | 65,3,2", "bands", AGES),
    ("town,0,15,65 | Ash,2,6,3", "bands", AGES),
]


@pytest.fixture
def path(tmp_path, request):
    rows = request.getfixturevalue("rows")
    (tmp_path / "it's.csv").write_text(file(rows).read(), encoding="utf-8")
    return tmp_path / "it's.csv"


@pytest.fixture
def no_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dsd.DataWarning)
        yield


def read(source, form, **options):
    return (dsd.read_table if form == "table" else dsd.read_bands)(source, bounds=(0, 100), **options)


def pasted(error, **names):
    """What the call at the end of a refusal gives."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dsd.DataWarning)
        return eval(str(error).splitlines()[-1].strip(), {"dsd": dsd, **names})


def ash(table):
    (variable,) = table.variables
    return table["Ash", variable]


@pytest.mark.parametrize(("rows", "form", "expected"), MENDED)
def test_the_call_that_ends_a_refusal_mends_it(path, rows, form, expected):
    with pytest.raises(dsd.DataError) as caught:
        read(path, form)
    assert ash(pasted(caught.value)) == expected


@pytest.mark.usefixtures("no_warnings")
@pytest.mark.parametrize(("rows", "form", "expected"), MENDED)
def test_so_do_the_commands_flags(path, rows, form, expected):
    parser = ArgumentParser()
    parser.add_argument("files", nargs="+")
    reading.add_options(parser)
    words = [str(path), "--bounds", "0", "100", "--form", form]
    with pytest.raises(dsd.DataError) as caught:
        reading.load(parser.parse_args(words))
    flags = worded(caught.value, "command").rpartition(", use ")[2].partition(". There")[0].removesuffix(".")
    assert ash(reading.load(parser.parse_args(words + shlex.split(flags)))) == expected


@pytest.mark.usefixtures("no_warnings")
@pytest.mark.parametrize(("rows", "form", "expected"), MENDED)
def test_so_does_the_button_in_open_data(path, rows, form, expected, monkeypatch):
    monkeypatch.chdir(path.parent)
    view = dsd.widgets.ImportView()
    view.take(NamedBytes(path.name, path.read_bytes()))
    control(view, "Read as").value = form
    control(view, "bounds").value, control(view, "to").value = "0", "100"
    click(view, "Read it that way")
    assert ash(repeated(view)) == expected
    view.close()


def test_the_call_keeps_the_users_own_arguments_and_can_read_an_open_file_again():
    source = file("town,year,D10,D50,D90 | Ash,1,5,5,5 | Ash,2,1,3,99")
    with pytest.raises(dsd.DataError) as caught:
        read(source, "table", where={"year": 2}, meanings={99: 9})
    assert pasted(caught.value, source=source)["Ash", "x"] == DECILES


def test_the_call_keeps_sets_of_bands_and_of_quantiles_apart():
    rows = "town,0-14 in 2018 (n),15+ in 2018 (n),0-14 in 2019 (n),15+ in 2019 (n) | Ash,1,3,2,2"
    with pytest.raises(dsd.DataError) as caught:
        read(file(rows), "bands")
    assert pasted(caught.value, source=file(rows))["Ash", "x (2018)"] == H([0, 15, 100], [1, 3])
    rows = "town,sand D10,sand D50,sand D90,clay D10,clay D50,clay D90 | Ash,2,4,8,1,3,9"
    with pytest.raises(dsd.DataError) as caught:
        read(file(rows), "table")
    assert pasted(caught.value, source=file(rows))["Ash", "clay"] == DECILES


def test_raw_records_are_sent_to_aggregate():
    frame = pd.DataFrame({"town": ["Ash", "Elm"] * 5, "pay": [7, 2, 9, 1, 5, 8, 3, 6, 2, 4]})
    with pytest.raises(dsd.DataError) as caught:
        dsd.read_table(frame)
    assert pasted(caught.value, source=frame).units == ("Ash", "Elm")


@pytest.mark.parametrize(
    ("rows", "form", "ending"),
    [
        ("farm,small,large | Ash,3,1", "bands", "meanings={'small': '…', 'large': '…'})"),
        ("farm,size,n | Ash,small,3 | Ash,large,1", "bands", "meanings={'small': '…', 'large': '…'})"),
        ("farm,a,b,c | Ash,3,1,2", "table", "roles={'a': '…', 'b': '…', 'c': '…'})"),
    ],
)
def test_what_only_the_user_knows_is_left_to_fill_in(rows, form, ending):
    with pytest.raises(dsd.DataError) as caught:
        read(file(rows), form)
    assert str(caught.value).endswith(ending)
    with pytest.raises(dsd.DataError, match="…"):
        pasted(caught.value, source=file(rows))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "form", "ending"),
    [
        ("published/dst_FOLK1A.csv.gz", "bands", "labels='ALDER', labels_are='starts')"),
        ("published/wpp_popage_total2020.csv", "bands", "labels='across', labels_are='starts')"),
        ("records/schools.csv.gz", "table", "by='School')"),
        ("stroke/patients.csv", "table", "'…'})"),
    ],
)
def test_published_files_get_no_far_fetched_suggestion(name, form, ending, reference):
    with pytest.raises(dsd.DataError) as caught:
        read(reference / name, form)
    assert str(caught.value).endswith(ending)


def test_sniff_suggests_a_correction_for_what_it_takes_for_records():
    shown = " ".join(str(dsd.sniff(file("town,D10,D50,D90 | Ash,1,3,9"))).split())
    assert "meanings={'D10': 'p10', 'D50': 'p50', 'D90': 'p90'}" in shown


@pytest.mark.parametrize(
    ("rows", "meanings", "expected"),
    [
        ("age,Ash | 0 år,2 | 1 år,6 | 2 eller mer,3", {"2 eller mer": "2+"}, H([0, 1, 2, 100], [2, 6, 3])),
        (
            "town,spedbarn,1 år,2 år,eldre | Ash,1,2,3,4",
            {"spedbarn": 0, "eldre": "3+"},
            H([0, 1, 2, 3, 100], [1, 2, 3, 4]),
        ),
        ("town,Low,Average,High | Ash,2,6,3", {"Low": "0-14", "Average": "15-64", "High": "65+"}, AGES),
        ("town,0-14,15-64,All others | Ash,2,6,3", {"All others": "65+"}, AGES),
        ("town,0-14,15-64,65+,absent | Ash,2,6,3,9", {"absent": ""}, AGES),
        ("age,Ash | 0-14,2 | 15-64,6 | 65+,3 | 999,4 | Total,15", {999: None}, AGES),
        ("town,0-14 kg,15-64 kg,0.065-0.1 t | Ash,2,6,3", {"0.065-0.1 t": "65+"}, AGES),
    ],
)
def test_a_meaning_is_obeyed_whatever_its_neighbours_say(rows, meanings, expected):
    assert ash(read(file(rows), "bands", meanings=meanings)) == expected
    assert ash(read(file(rows), "bands", layout=dsd.sniff(file(rows)).change(meanings=meanings))) == expected
    assert dsd.sniff(file(rows), meanings=meanings).meanings.keys() == set(map(str, meanings))


def test_a_label_with_a_meaning_stays_in_its_own_set():
    rows = "town,Men 0-14,Men 15-64,Men old,Women 0-14,Women 15-64,Women old | Ash,2,6,3,1,1,1"
    assert read(file(rows), "bands", meanings={"Men old": "65+", "Women old": "65+"})["Ash", "x (men)"] == AGES


def test_any_two_quantiles_with_meanings_are_a_set():
    found = read(file("town,a,b | Ash,1,3"), "table", meanings={"a": "p1", "b": "median"})
    assert ash(found) == H([0, 1, 3, 100], [1, 49, 50])


def test_a_role_that_says_nothing_of_the_values_makes_no_silent_points():
    with pytest.warns(dsd.DataWarning, match="each number is a point"):
        read(file("town,D10,D50,D90 | Ash,1,3,9"), "table", roles={"town": "unit"})


def test_roles_in_every_reader():
    stacked = "town,sex,age,n | Ash,F,0-4,1 | Ash,F,5-9,3 | Ash,M,0-4,1 | Ash,M,5-9,1"
    assert read(file(stacked), "bands", roles={"sex": "variable"}).variables == ("x (F)", "x (M)")
    assert ash(read(file("town,a,b | Ash,1,9"), "table", roles={2: "lower", 3: "upper"})) == H([1, 9])
    assert dsd.sniff(file("town,p,y | Ash,0.1,1 | Ash,0.9,3"), roles={"p": "level"}).form == "table"
    frame = pd.DataFrame({"g": "a", "y": [1, 3, -9, 9], "w": [1, 3, 1, 0], "z": 5})
    for source in (frame, io.StringIO(frame.to_csv(index=False))):
        with pytest.warns(dsd.DataWarning, match="Dropped 1 missing"):
            found = dsd.aggregate(source, "g", bins=[0, 2, 4], roles={"w": "weight", "z": "ignored"}, meanings={-9: ""})
        assert found == dsd.Table({"y": [H([0, 2, 4], [1, 3])]}, ["a"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"roles": ["town"]}, "a dict for roles"),
        ({"roles": {"city": "unit"}}, "no column 'city'"),
        ({"roles": {"town": "level"}}, "no role for a column 'level'"),
        ({"meanings": "0-4"}, "a dict for meanings"),
        ({"meanings": {"Huge": "5"}}, "no cell 'Huge'"),
        ({"meanings": {"ASH": "5"}}, "It has 'Ash'"),
    ],
)
def test_a_wrong_correction_is_refused(options, cause):
    with pytest.raises(dsd.DataError, match=cause):
        read(file("town,0-4,5-9 | Ash,1,3"), "bands", **options)


def test_a_readers_own_form_holds_and_a_change_keeps_the_layouts():
    layout = dsd.sniff(file(GRADES))
    changed = layout.change(meanings={"absent": ""})
    assert layout.form == changed.form == "table"
    assert ash(read(file(GRADES), "bands", layout=changed)) == H([0, 50, 75, 100], [5, 20, 15])
    records = "age,town,pay | 0-4,Ash,1 | 5-9,Ash,3"
    assert dsd.aggregate(file(records), "town", bins=1, layout=dsd.sniff(file(records)))["pay"] == [H([1, 3])]
    with pytest.raises(dsd.DataError, match="form is 'table', and read_bands has no role 'lower'"):
        read(file(GRADES), "bands", layout=layout.change(columns={"Low": "lower"}))
    with pytest.warns(dsd.DataWarning, match="If they are bands, use read_bands"):
        read(file(GRADES), "table")


def test_programs_that_leant_on_a_layouts_form_keep_working():
    rows = "town,0-14,15-64,65+ | Ash,2,6,3"
    with pytest.warns(dsd.DataWarning, match="Use read_bands"):
        assert ash(read(file(rows), "table", layout=dsd.sniff(file(rows)).change(columns={"town": "unit"}))) == AGES
    rows = "town,year,small,large | Ash,2030,3,1 | Ash,2040,1,1"
    layout = dsd.sniff(file(rows)).change(meanings={"small": "0-10", "large": "10-50"}).change(columns={"town": "unit"})
    assert read(file(rows), "bands", layout=layout.change(columns={"year": "variable"})).variables == (
        "x (2030)",
        "x (2040)",
    )
