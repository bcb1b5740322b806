"""Files other than plain text, and what spreadsheets do to a table."""

import bz2
import gzip
import io
import lzma
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest

import dsdwidgets as dsd
from dsdwidgets.io import files
from dsdwidgets.io.files import NamedBytes
from dsdwidgets.io.grid import bulk, delimited, progress
from tests.support.samples import DATA

LONG = (DATA / "forms/long.csv").read_bytes()
RECORDS = pd.DataFrame({"town": ["Ash", "Ash", "Elm", "Elm"], "pay": [1.5, 0.0, 2.25, 7.0]})


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def zipped_alone(content):
    return zipped(table=content)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped_alone])
def test_packed_files(pack):
    assert dsd.read_table(io.BytesIO(pack(LONG))) == dsd.read_table(io.BytesIO(LONG))
    with pytest.raises(dsd.DataError, match=r"cannot be unpacked|damaged"):
        dsd.read_table(io.BytesIO(pack(LONG)[:-30]))


def test_a_zip_is_a_book_of_files():
    archive = zipped(notes="Read me", data=LONG)
    assert dsd.read_table(io.BytesIO(archive)) == dsd.read_table(io.BytesIO(archive), sheet="data")


def test_the_limit_holds_after_unpacking(monkeypatch):
    bomb, unpacked = gzip.compress(b"0" * 10_000_000) * 500, []
    real_read = gzip.GzipFile.read
    monkeypatch.setattr(gzip.GzipFile, "read", lambda *given: unpacked.append(len(got := real_read(*given))) or got)
    with pytest.raises(dsd.DataError, match="once unpacked, is over the limit of 200 MB"):
        dsd.read_table(io.BytesIO(bomb))
    assert sum(unpacked) < 1.1 * files.MAX_FILE_BYTES


def write_spss(path):
    pyreadstat = pytest.importorskip("pyreadstat")
    labels = {"town": {1: "Ash", 2: "Elm"}, "pay": {0: "nothing"}}
    pyreadstat.write_sav(RECORDS.assign(town=[1, 1, 2, 2]), str(path), variable_value_labels=labels)


WRITERS = {
    "parquet": lambda path: pytest.importorskip("pyarrow") and RECORDS.to_parquet(path),
    "dta": lambda path: RECORDS.astype({"town": "category"}).to_stata(path, write_index=False),
    "sav": write_spss,
    "xpt": lambda path: pytest.importorskip("pyreadstat").write_xport(RECORDS, str(path), file_format_version=5),
    "rds": lambda path: pytest.importorskip("rdata").write_rds(path, RECORDS.astype({"town": "category"})),
    "rda": lambda path: pytest.importorskip("rdata").write_rda(path, {"pay": RECORDS.astype({"town": "category"})}),
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_statistical_packages_files(suffix, tmp_path, monkeypatch):
    path = tmp_path / f"records.{suffix}"
    WRITERS[suffix](path)
    assert dsd.aggregate(path, "town") == dsd.aggregate(RECORDS, "town")
    with pytest.raises(dsd.DataError, match="cannot be"):
        dsd.aggregate(io.BytesIO(path.read_bytes()[:90]), "town")
    monkeypatch.setattr(files, "MAX_CELLS", 7)
    with pytest.raises(dsd.DataError, match="limit of 7 cells"):
        dsd.aggregate(path, "town")


@pytest.mark.parametrize(
    ("content", "module", "cause"),
    [
        (b"PAR1\x15\x04", "pyarrow.parquet", "Parquet.*pip install pyarrow"),
        (b"$FL2@(#) SPSS", "pyreadstat", "SPSS.*pip install pyreadstat"),
        (gzip.compress(b"RDX3\nX\n", mtime=0), "rdata", "R data.*pip install rdata"),
        (b"\xd0\xcf\x11\xe0", "xlrd", "Excel.*pip install xlrd"),
    ],
)
def test_a_missing_library_is_named(content, module, cause, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(dsd.DataError, match=cause):
        dsd.read_table(io.BytesIO(content))


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("a.xml", (DATA / "cases/symbolic.xml").read_bytes(), "SODAS XML"),
        ("a.sds", b"SODAS = (\nCONTAINS = (\n\xe9\xe8\xe0", "a SODAS file"),
        ("a.xml", b'<?xml version="1.0"?><data/>', "an XML file"),
        ("a.pdf", b"%PDF-1.7\n\xe2\xe3\xcf\xd3", "a PDF"),
        ("~$a.xlsx", b"\x05Admin   \x00\x00", "lock file"),
        ("a.xls", b"<html><body><table>", "a web page"),
        ("a.px", b'CHARSET="ANSI";', "PC-Axis"),
        ("a.ods", zipped(**{"content.xml": ""}), "OpenDocument"),
        ("a.txt", b'[["NAME","B01001"],', "JSON"),
    ],
)
def test_a_format_that_is_not_read_is_named(name, content, kind):
    with pytest.raises(dsd.DataError, match=kind):
        dsd.read_table(NamedBytes(name, content))


def test_ditto_marks():
    with pytest.warns(dsd.DataWarning, match="line 3.*ditto"):
        table = dsd.read_table(io.StringIO('unit,variable,min,max\nA,dry,1,2\nB,",3,5\nC,",4,9'))
    assert table == dsd.Table({"dry": [(1, 2), (3, 5), (4, 9)]}, list("ABC"))
    with pytest.raises(dsd.DataError, match=r'line 3: a quote \("\) opens here'):
        dsd.read_table(io.StringIO('"unit",variable,min,max\nA,dry,1,2\nB,",3,5\nC,",4,9'))


def test_the_scale_of_percentages_is_named():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["unit", "xMin", "xMax"], ["a", 0.1, 0.25]):
        book.active.append(row)
    book.active["B2"].number_format = book.active["C2"].number_format = "0%"
    book.save(file)
    with pytest.warns(dsd.DataWarning, match="scale 0 to 1,.*10% is 0.1"):
        assert dsd.read_table(io.BytesIO(file.getvalue()))["x"] == [dsd.Histogram([0.1, 0.25])]
    with pytest.warns(dsd.DataWarning, match="scale 0 to 100: 10% is 10"):
        assert dsd.read_table(io.StringIO("unit,xMin,xMax\na,10%,25%"))["x"] == [dsd.Histogram([10, 25])]
    with pytest.warns(dsd.DataWarning, match="scale 0 to 1,"):
        dsd.aggregate(io.BytesIO(file.getvalue()), "unit", "xMin")


@pytest.mark.parametrize(
    "header",
    [
        ",Pulse,,Syst,\nunit,min,max,min,max",
        "unit,Pulse,,Syst,\n,min,max,min,max",
        ",Pulse,Pulse,Syst,Syst\n,min,max,min,max\nunit",
    ],
)
def test_a_name_merged_over_its_bounds(header):
    expected = dsd.Table({"Pulse": [(44, 68)], "Syst": [(90, 100)]}, ["a"])
    assert dsd.read_table(io.StringIO(header + "\na,44,68,90,100")) == expected
    assert dsd.read_table(io.StringIO(",Pulse,\nunit,min,max\na,44,68")) == expected.select(variables=["Pulse"])


def test_an_unnamed_index_is_not_lost_in_silence(recwarn):
    frame = pd.DataFrame({"xMin": [1.5, 2, 3], "xMax": [4, 5, 6]}, [3, 1, 2])
    assert dsd.read_table(frame.rename_axis("unit")).units == ("3", "1", "2")
    assert dsd.read_table(frame.reset_index(drop=True)).units == ("1", "2", "3")
    assert not recwarn
    with pytest.warns(dsd.DataWarning, match=r"begins 3, 1, 2.*rename_axis\('unit'\)"):
        assert dsd.read_table(frame).units == ("1", "2", "3")


def test_only_a_long_read_shows_progress(monkeypatch):
    text, shown = "unit,xMin,xMax\n" + "".join(f"u{i},1,2\n" for i in range(600)), []
    with progress.shown_by(shown.append):
        monkeypatch.setattr(progress, "QUIET_SECONDS", 3600)
        dsd.read_table(io.StringIO(text))
        assert not shown
        monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
        dsd.read_table(io.StringIO(text))
    assert shown[0].startswith("Reading The text: ")
    assert shown[-1] == ""


@pytest.mark.parametrize(
    "middle", ['"a, b" , 1,2', "\nshort\n,,\n", '"two\nlines",1,2', "wide,1,2,3", "é,1,2\r\n", "cr,1,2\r", '"open,1,2']
)
def test_a_large_file_is_cut_into_the_same_cells(middle, monkeypatch):
    def cells():
        try:
            grid = delimited.read_delimited(
                "file", ("A title\n" + "u,1,2\n" * 9 + middle + "\nv,3,4" * 9).encode(), None
            )
        except dsd.DataError as error:
            return str(error)
        return list(map(grid.row, range(len(grid)))), grid.lines.tolist()

    carefully = cells()
    monkeypatch.setattr(bulk, "LARGE", 0)
    monkeypatch.setattr(bulk, "_PIECE", 20)
    monkeypatch.setattr(delimited, "_SAMPLE", 40)
    assert cells() == carefully
