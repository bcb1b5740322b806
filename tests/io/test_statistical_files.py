"""The files of R, Stata, SPSS and SAS, and files that are vast once they are unpacked."""

import gzip
import io
import struct
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest

import dsdwidgets as dsd
from dsdwidgets.io import files
from dsdwidgets.io.grid import r_data
from tests.support.samples import DATA

H = dsd.Histogram


def ints(*values):
    return struct.pack(f">{len(values)}i", *values)


def text(value):
    return ints(0x40009, len(value)) + value.encode()


def pairs(named):
    return b"".join(ints(0x402, 1) + text(name) + value for name, value in named.items()) + ints(254)


def r(values, **attributes):
    """An R vector as R serialises it; a list holds other such vectors. None is an S4 object."""
    kind, body = 25, b""
    if values is not None:
        kind, write = {
            str: (16, text),
            int: (13, ints),
            float: (14, struct.Struct(">d").pack),
            complex: (15, lambda value: struct.pack(">dd", value.real, value.imag)),
            bytes: (19, bytes),
        }[type(values[0]) if values else float]
        body = ints(len(values)) + b"".join(map(write, values))
    named = {name.strip("_").replace("_", "."): value for name, value in attributes.items()}
    return ints(kind | 0x200 * bool(named) | 0x100 * ("class" in named)) + body + (pairs(named) if named else b"")


def r_file(**objects):
    return io.BytesIO(gzip.compress(b"RDX2\nX\n" + ints(2, 0x40000, 0x20300) + pairs(objects)))


def frame(row_names, more=None, **columns):
    return r(
        list(columns.values()), names=r(list(columns)), row_names=row_names, class_=r(["data.frame"]), **more or {}
    )


def distribution(x, p):
    return r(None, x=r(x), p=r(p), class_=r(["distributionH"]))


CELLS = [([0.1, 1 / 3, 2.0], [0.0, 0.25, 1.0]), ([], []), ([-1e-7, 5.0], [0.0, 1.0]), ([1.0, 2.0], [0.0, 1.0])]
NAMES = r([r(["Ash", "Total"]), r(["min", "max"])])
MATH = r(None, M=r([distribution(*cell) for cell in CELLS], dim=r([2, 2]), dimnames=NAMES), class_=r(["MatH"]))


def test_histdawass_objects_are_read_exactly():
    expected = dsd.Table({"min": [H([0.1, 1 / 3, 2], [1, 3]), None], "max": [(-1e-7, 5), (1, 2)]}, ["Ash", "Total"])
    assert dsd.read_table(r_file(data=MATH)) == expected
    assert dsd.read_table(r_file(data=MATH), columns="max") == expected.select(variables=["max"])


def test_an_object_that_is_skipped_is_named():
    series = r(None, data=r([1]), class_=r(["HTS"]))
    with pytest.warns(dsd.DataWarning, match="Skipped 'series': it is an R object of class HTS"):
        dsd.read_table(r_file(data=MATH, series=series))
    with pytest.raises(dsd.DataError, match="cannot give 'series': it is an R object of class HTS"):
        dsd.read_table(r_file(data=MATH, series=series), sheet="series")
    with pytest.raises(dsd.DataError, match=r"no table in it\. series: it is"):
        dsd.read_table(r_file(series=series))


def test_rsda_columns():
    cells = [r([r([0.0, 1.0, 4.0]), r(props)], names=r(["breaks", "props"])) for props in ([0.5, 0.5], [0.1, 0.9])]
    columns = {
        "span": r([1 + 2j, -3 - 1j], class_=r(["symbolic_interval", "vctrs_vctr"])),
        "shape": r(cells, class_=r(["symbolic_histogram", "vctrs_vctr"])),
        "kinds": r([r(["a"]), r(["b"])], class_=r(["symbolic_set", "vctrs_vctr"])),
        "size": r([1.5, 2.5]),
    }
    with pytest.warns(dsd.DataWarning, match="Skipped 'kinds'"):
        table = dsd.read_table(r_file(oils=frame(r([-(2**31), -2]), {"concept": r(["L", "P"])}, **columns)))
    shapes = [H([0, 1, 4]), H([0, 1, 4], [1, 9])]
    assert table == dsd.Table({"span": [(1, 2), (-3, -1)], "shape": shapes, "size": [1.5, 2.5]}, ["L", "P"])


def test_whole_number_row_names_are_kept():
    sieves = frame(r([500, 63, 0]), Q1=r([1.0, 2.0, 1.0]), Q2=r([3.0, 0.0, 1.0]))
    table = dsd.read_bands(r_file(sieves=sieves), labels="down", labels_are="starts", bounds=(0, 900))
    assert table["Q1", "x"] == H([0, 63, 500, 900], [1, 2, 1])
    bounds = {"xMin": r([1.0, 2.0]), "xMax": r([3.0, 4.0])}
    assert dsd.read_table(r_file(d=frame(r([7, 3]), **bounds))).units == ("7", "3")
    assert dsd.read_table(r_file(d=frame(r([7, 3]), town=r(["Ash", "Elm"]), **bounds))).units == ("Ash", "Elm")


@pytest.mark.slow
def test_the_fields_own_r_files(reference):
    ozone = dsd.read_table(reference / "r/HData.RData", sheet="OzoneH")
    written = dsd.read_table(reference / "histdawass/OzoneH.csv").select(ozone.units)
    assert (ozone.units, ozone.variables) == (written.units, written.variables)
    for name in ozone.variables:
        assert all(map(np.allclose, ozone[name].arrays(), written[name].arrays()))
    assert dsd.read_table(reference / "r/rsda_oils.rda")["L", "FRE"] == H([-27, -18])
    hardwood = dsd.read_table(reference / "r/rsda_hardwoodBrito.rda", where={"unit": "A*"})
    assert hardwood["ACER", "ANNT"] == H([-3.9, 4.2, 10.3, 20.6], [0.5, 0.4, 0.1])
    sediments = dsd.read_bands(reference / "r/g2sd_granulo.rda", labels="down", labels_are="starts", bounds=(0, 30_000))
    assert len(sediments) == 21
    assert sediments["Q1", "x"].edges[:3].tolist() == [0, 40, 50]


def test_a_vast_file_is_refused_before_it_is_parsed(monkeypatch):
    monkeypatch.setattr("rdata.parser.parse_data", None)
    monkeypatch.setattr("openpyxl.load_workbook", None)
    monkeypatch.setattr(r_data, "MAX_TEXTS", 99)
    monkeypatch.setattr(files, "MAX_CELLS", 99)
    with pytest.raises(dsd.DataError, match="limit of 99 texts"):
        dsd.read_table(r_file(words=r(["a"] * 100)))
    book = io.BytesIO()
    with zipfile.ZipFile(book, "w") as archive:
        archive.writestr("[Content_Types].xml", "")
        archive.writestr("xl/worksheets/sheet1.xml", "<row><c><v>1</v></c></row>" * 100)
    with pytest.raises(dsd.DataError, match="limit of 99 cells"):
        dsd.read_table(io.BytesIO(book.getvalue()))


SURVEY = pd.DataFrame({"region": [1, 1, 2, 2, 3, 3], "rating": [1, 2, 2, 3, 1, 3], "sex": [1, 2] * 3})
LABELS = {
    "region": {1: "North", 2: "Other", 3: "Other"},
    "rating": {1: "low", 2: "North", 3: "high"},
    "sex": {1: "F", 2: "M"},
}


@pytest.mark.parametrize("package", ["Stata", "SPSS"])
def test_value_labels_name_groups_and_numbers_stay_values(package, tmp_path):
    path = tmp_path / "survey"
    if package == "Stata":
        SURVEY.to_stata(path, write_index=False, value_labels=LABELS)
    else:
        pytest.importorskip("pyreadstat").write_sav(SURVEY, str(path), variable_value_labels=LABELS)
    table = dsd.aggregate(path, "region", ["rating"], bins=1)
    assert table == dsd.Table({"rating": [(1, 2), (2, 3), (1, 3)]}, ["North", "Other (2)", "Other (3)"])
    assert any("several values have the label 'Other'" in note for note in table.notes)
    assert dsd.aggregate(path, "sex", columns="rat*", bins=1) == dsd.Table({"rating": [(1, 2), (2, 3)]}, ["F", "M"])


def test_sas_transport_files_are_whole_or_refused(tmp_path, monkeypatch):
    records = pd.DataFrame({"town": ["Ash", "Ash", "Elm"], "a_long_name": [0.0, 2, 3]})
    pytest.importorskip("pyreadstat").write_xport(records, str(tmp_path / "8.xpt"), file_format_version=8)
    assert dsd.aggregate(tmp_path / "8.xpt", "town") == dsd.aggregate(records, "town")
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    for path in (tmp_path / "8.xpt", DATA / "cases/last_row.xpt"):
        with pytest.raises(dsd.DataError, match=r"cannot read whole.*pip install pyreadstat"):
            dsd.aggregate(path, "town")


@pytest.mark.parametrize(
    ("times", "names"),
    [
        (r([12419.0, 12422.0], class_=r(["Date"])), ("2004-01-02", "2004-01-05")),
        (r([12419, 12422], class_=r(["IDate", "Date"])), ("2004-01-02", "2004-01-05")),
        (r([3600.0, 5400.0], class_=r(["POSIXct", "POSIXt"])), ("1970-01-01 01:00:00", "1970-01-01 01:30:00")),
        (
            r([54000.0, 140400.0], class_=r(["POSIXct", "POSIXt"]), tzone=r(["Asia/Tokyo"])),
            ("1970-01-02", "1970-01-03"),
        ),
        (r([3600.0, 5400.0], class_=r(["hms", "difftime"]), units=r(["secs"])), ("01:00:00", "01:30:00")),
    ],
    ids=["Date", "IDate", "POSIXct", "in a zone", "hms"],
)
def test_rs_dates_and_times_name_units_and_are_no_variables(times, names):
    pytest.importorskip("rdata")
    days = frame(r([1, 2]), when=times, xMin=r([1.0, 2.0]), xMax=r([3.0, 6.0]))
    assert dsd.read_table(r_file(days=days)) == dsd.Table({"x": [(1, 3), (2, 6)]}, names)
    records = frame(r([1, 2]), town=r(["Ash", "Ash"]), when=times, pay=r([1.0, 2.0]))
    assert dsd.aggregate(r_file(records=records), "town", bins=1).variables == ("pay",)


def test_integer64_is_read_as_whole_numbers():
    numbers = [3 * 10**9, -5, -(2**63), 7]
    bits = ints(0x30E, 4) + struct.pack(">4q", *numbers) + pairs({"class": r(["integer64"])})
    with pytest.warns(dsd.DataWarning, match="Dropped 1 missing"):
        found = dsd.aggregate(r_file(d=frame(r([-(2**31), -4]), firm=r([*"aabb"]), sales=bits)), "firm", bins=1)
    assert list(found["sales"]) == [H([-5, 3e9]), H([7, 7])]


@pytest.mark.parametrize(
    ("name", "written_in", "given", "warnings"),
    [("Évora", "utf-8", None, 0), ("Évora", "cp1252", None, 1), ("Омск", "cp1251", "cp1251", 0)],
)
def test_version_2_does_not_name_its_encoding(name, written_in, given, warnings, recwarn):
    raw = name.encode(written_in)
    names = ints(16, 2) + ints(0x9, len(raw)) + raw + text("Elm")
    source = r_file(d=frame(r([-(2**31), -2]), town=names, xMin=r([1.0, 2.0]), xMax=r([3.0, 4.0])))
    assert dsd.read_table(source, encoding=given).units == (name, "Elm")
    assert sum(each.category is dsd.DataWarning for each in recwarn) == warnings
