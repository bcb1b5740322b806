"""Each declared option takes effect in each reader and by each way in, or the reader says that it did not."""

import inspect
import os
import shlex
import sys
import zipfile

import pandas as pd
import pytest

import dsdwidgets as dsd
from dsdwidgets import advice
from dsdwidgets.cli import launch, main
from dsdwidgets.options import FORMS, OPTIONS, READERS
from tests.support.ways_in import WAYS, by_command, by_flags, by_open_data, by_python, file

H = dsd.Histogram
# In each, the first unit is Asé, and its last variable ends at 9.
FILES = {
    "table": "code,town,yMin,yMax,xMin,xMax | a,Asé,5,6,1,9 | b,Elm,2,3,4,7",
    "bands": "code,town,0-2,2-4,4-9 | a,Asé,1,3,6 | b,Elm,2,2,8",
    "records": "town,side,w,x | Asé,n,1,1 | Asé,s,3,2 | Asé,n,1,4 | Asé,s,1,9 | Elm,n,2,5 | Elm,s,1,7",
}
NEEDED = {"table": {"unit": "town"}, "bands": {}, "records": {"by": ["town"], "bins": 2}}


def first(table):
    return table[table.units[0], table.variables[-1]]


def ends_at(value):
    return lambda table: first(table).edges[-1] == value


def has_units(*units):
    return lambda table: table.units == units


# A value, what it must bring about, and any text to replace in the file. Some differ by form.
EFFECTS = {
    "variable": ("age", lambda table: table.variables == ("age",)),
    "by": (["side"], has_units("n", "s")),
    "variables": (["x"], lambda table: table.variables == ("x",)),
    "bins": (3, lambda table: len(first(table).weights) == 3),
    "weights": ("w", lambda table: first(table).median == 2 and table.variables == ("x",)),
    "method": ("equal-width", lambda table: first(table).edges.tolist() == [1, 5, 9]),
    "tails": ("mean", lambda table: first(table).edges[-1] < 8, ("n,1,4", "n,1,4 | Asé,n,1,3 | Asé,n,1,3")),
    "min_size": (3, has_units("Asé")),
    "bounds": {
        "table": ((0, 50), ends_at(50), ("1,9", "1,inf")),
        "bands": ((0, 50), ends_at(50), ("4-9", "4+")),
    },
    "columns": {
        "table": (["y*"], ends_at(6)),
        "bands": (["0-2", "2-4"], ends_at(4)),
        "records": (["w"], ends_at(3)),
    },
    "where": ({"town": "Elm"}, has_units("Elm")),
    "roles": {
        "table": ({"xMin": "ignored", "xMax": "ignored"}, ends_at(6)),
        "bands": ({"4-9": "ignored"}, ends_at(4)),
        "records": ({"x": "ignored"}, ends_at(3)),
    },
    "rows": ({"Asé": "ignored"}, has_units("Elm")),
    "meanings": ({"Asé": "Ash"}, has_units("Ash", "Elm")),
    "sheet": ("second.csv", has_units("Asé", "Oak")),
    "unit": ("code", has_units("a", "b")),
    "labels": (
        "down",
        has_units("0-2", "2-4", "4-9"),
        ("Asé", "0-5"),
        ("Elm", "5-7"),
        ("code,", ""),
        ("a,", ""),
        ("b,", ""),
    ),
    "labels_are": ("midpoints", ends_at(6), ("0-2,2-4,4-9", "1,3,5")),
    "cumulative": (True, lambda table: first(table) == H([0, 2, 4, 9], [1, 2, 3])),
    "encoding": ("cp850", has_units("Asé", "Elm")),
    "decimal": {
        "table": (",", ends_at(9000), ("1,9", "1,9.000")),
        "bands": (",", lambda table: first(table) == H([0, 2, 4, 9], [1, 3, 6000]), ("3,6", "3,6.000")),
        "records": (",", ends_at(9000), ("1,9", "1,9.000")),
    },
}
# Arguments with which an option is needless for the files above.
NEEDLESS = {
    "method": {"method": "equal-width", "bins": [0, 5, 10]},
    "bounds": {"bounds": (-5, 50)},
    "columns": {"columns": ["code", "0-2", "2-4", "4-9"]},
    "sheet": {"sheet": "2023"},
    "labels": {"labels": "across", "roles": {"age": "band"}},
    "labels_are": {"labels_are": "ends"},
    "encoding": {"encoding": "cp1251"},
    "decimal": {"decimal": ","},
}


def has_a_way(name, way):
    return name != "form" and (OPTIONS[name].flag or way is by_python)


def written(folder, rows, name=""):
    text, path = rows.replace(" | ", "\n"), folder / "data"
    if name == "sheet":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("first.csv", text)
            archive.writestr("second.csv", text.replace("Elm", "Oak"))
    else:
        path.write_text(text, encoding="cp850" if name == "encoding" else "utf-8-sig")
    return path


@pytest.mark.parametrize(
    ("name", "form", "way"),
    [
        (name, form, way)
        for name, each in OPTIONS.items()
        for form in each.forms
        for way in WAYS
        if has_a_way(name, way)
    ],
)
def test_an_option_takes_effect(name, form, way, tmp_path):
    value, holds, *replacements = EFFECTS[name][form] if isinstance(EFFECTS[name], dict) else EFFECTS[name]
    rows = FILES[form]
    for old, new in replacements:
        rows = rows.replace(old, new)
    path = written(tmp_path, rows, name)
    table, said = way(path, form, NEEDED[form] | {name: value})
    assert holds(table)
    assert "no effect" not in said
    try:
        without = by_python(path, form, NEEDED[form])[0]
    except dsd.DataError:
        return
    assert not holds(without)


def can_be_needless(name, form, way):
    is_out_of_reach = (way, name) in ((by_open_data, "sheet"), (by_command, "method"))  # no menu; no flag for edges
    return OPTIONS[name].needless and not is_out_of_reach and (name != "columns" or form == "bands")


@pytest.mark.parametrize(
    ("name", "form", "way"),
    [
        (name, form, way)
        for name, each in OPTIONS.items()
        for form in each.forms
        for way in WAYS
        if can_be_needless(name, form, way)
    ],
)
def test_a_needless_option_gets_a_note(name, form, way, tmp_path):
    path = written(tmp_path, "age,Ash | 0-4,1 | 5-9,3" if name == "labels" else FILES[form])
    arguments = NEEDED[form] | NEEDLESS[name]
    table, said = way(path, form, arguments)
    assert table == by_python(path, form, {key: value for key, value in arguments.items() if key != name})[0]
    assert name in said.replace("-", "_").partition("had no effect")[0][-50:]
    assert "had no effect" in said


@pytest.mark.parametrize(
    ("name", "form"),
    [(name, form) for name, each in OPTIONS.items() for form in FORMS if each.flag and form not in each.forms],
)
def test_the_command_names_a_flag_for_another_form(name, form, tmp_path):
    value = (EFFECTS[name][OPTIONS[name].forms[0]] if isinstance(EFFECTS[name], dict) else EFFECTS[name])[0]
    value = {"by": ["town"], "unit": "town"}.get(name, value)
    rows = FILES["records" if name == "by" else form]  # which overrules --form
    path, arguments = written(tmp_path, rows), NEEDED[form] | {name: value}
    if name == "weights":
        with pytest.raises(dsd.DataError, match="--weights is for raw records"):
            by_command(path, form, arguments)
    else:
        assert (
            f"note: {'--form' if name == 'by' else OPTIONS[name].flag} had no effect"
            in by_command(path, form, arguments)[1]
        )


def test_the_signatures_are_those_of_the_declarations():
    for form, reader in [*READERS.items(), (None, "sniff")]:
        parameters = dict(inspect.signature(getattr(dsd, reader)).parameters)
        declared = {name for name, each in OPTIONS.items() if (form in each.forms if form else each.is_sniffed)}
        assert parameters.keys() - {"source", "layout"} == declared - {"form", "rows"}
        for name in declared & parameters.keys() - {"by"}:
            assert (parameters[name].default or None) == (OPTIONS[name].default or None)


def test_a_layout_brings_an_option_that_the_reader_does_not_take():
    rows = FILES["records"]
    table = dsd.aggregate(file(rows), "town", bins=1, layout=dsd.sniff(file(rows), cumulative=True))
    assert "cumulative= had no effect, since the file was read as raw records." in table.notes


@pytest.mark.parametrize(
    ("read", "rows", "arguments"),
    [
        (dsd.aggregate, FILES["records"], {"by": "town", "bins": 1, "roles": {"side": "unit"}}),
        (dsd.aggregate, FILES["records"], {"by": "town", "bins": 1, "roles": {"x": "ignored"}, "variables": "x"}),
        (dsd.read_bands, FILES["bands"], {"unit": "town", "roles": {"town": "ignored"}}),
        (dsd.read_table, "town,min,p50,max,n | Ash,1,2,3,7", {"roles": {"n": "count"}}),
    ],
)
def test_a_role_that_is_overruled(read, rows, arguments):
    with pytest.warns(dsd.DataWarning, match="The role .* had no effect"):
        read(file(rows), **arguments)


def test_a_frames_texts_follow_decimal():
    frame = pd.DataFrame({"g": "a", "x": ["1.000", "3.000"]})
    assert first(dsd.aggregate(frame, "g", "x", 1, decimal=",")) == H([1000, 3000])


def test_a_flag_that_one_of_several_files_needs_gets_no_note(tmp_path):
    (tmp_path / "a.csv").write_text("town,0-4,5+\nSt Ives,1,3\nLooe,2,2")
    (tmp_path / "b.csv").write_text("town,yMin,yMax\nSaint Ives,1,3\nLooe,2,5")
    table, said = by_flags(tmp_path / "a.csv", tmp_path / "b.csv", "--bounds", 0, 9, "--meaning", "St Ives=Saint Ives")
    assert (table.units, table.variables, said) == (("Saint Ives", "Looe"), ("a", "y"), "")


@pytest.mark.parametrize(
    ("words", "flags"),
    [
        ("page --output a.html --symmetry --tour words.toml", "--tour"),
        ("page --output a.html --bins 3 --sheet a", "--bins, --sheet"),
        ("fit work.json --shuffles 0 --where a=b", "--where"),
    ],
)
def test_flags_with_no_file_to_read(words, flags, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    dsd.State().save("work.json")
    assert main(words.split()) == 0
    assert f"note: {flags} had no effect" in capsys.readouterr().err


def test_the_app_says_so_too(tmp_path, capsys):
    launch._notebook_code(launch._parser({}).parse_args(["--response", "y", "--cumulative"]), tmp_path)
    assert "--cumulative, --response had no effect" in capsys.readouterr().err


@pytest.mark.parametrize("roster_encoding", ["cp1251", "utf-8"])
@pytest.mark.parametrize("data_encoding", ["cp1251", "utf-8"])
def test_the_encoding_is_for_the_roster_or_the_data(roster_encoding, data_encoding, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "class.txt").write_text("Анна Иванова", encoding=roster_encoding)
    rows = "unit,yMin,yMax,xMin,xMax\nОмск,1,4,2,3\nУфа,2,7,3,8\nТула,5,6,5,9\nЧита,3,9,1,8"
    (tmp_path / "data.csv").write_text(rows, encoding=data_encoding)
    assert main(["exercises", "out", "--roster", "class.txt", "--from", "data.csv", "--encoding", "cp1251"]) == 0
    (work,) = (tmp_path / "out").glob("01*.json")
    assert dsd.State.load(work).snapshot.exercise.student == "Анна Иванова"
    assert dsd.State.load(work).table.units[0] == "Омск"


@pytest.mark.parametrize(
    ("text", "prompt", "expected"),
    [
        ("No care", "$P$G", '--meaning "No care=0"'),
        ("it's <5", None, '--meaning "it\'s <5=0"'),
        ('5" pipe', "$P$G", '--meaning "5"" pipe=0"'),
        ("$1-$9", "$P$G", '--meaning "$1-$9=0"'),
        ("$1-$9", None, "--meaning '$1-$9=0'"),
        ("-999", None, '--meaning="-999=0"'),
    ],
)
def test_flags_are_quoted_for_the_shell(text, prompt, expected, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    assert shlex.split(advice.option("meanings", {text: "0"}).command)[-1].endswith(f"{text}=0")
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(os, "environ", {"PROMPT": prompt} if prompt else {})
    assert advice.option("meanings", {text: "0"}).command == expected


def test_the_encoding_reaches_a_column_of_groups(tmp_path):
    rows = [f"Омск {i},{'ЮС'[i % 2]}{i % 4},{i},{2 * i + 3},{i % 5},{i + 7}" for i in range(8)]
    (tmp_path / "a.csv").write_text("\n".join(["unit,side,yMin,yMax,xMin,xMax", *rows]), encoding="cp1251")
    words = ["fit", str(tmp_path / "a.csv"), "--response", "y", "--groups", "side", "--shuffles", "9"]
    assert main([*words, "--encoding", "cp1251"]) == 0
