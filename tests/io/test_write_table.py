"""A table that is written is read back whole, and its names stay text."""

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsdwidgets as dsd
from tests.support import samples
from tests.support.samples import DATA

H = dsd.Histogram
AWKWARD = [
    "NA",
    "007",
    "=1+1",
    "'=x",
    "-5",
    "@a",
    "<b>$1$</b>",
    "a,b;c",
    'say "so"',
    "two\nlines",
    "Total",
    "#1",
    "[1",
    "(0, 5]",
    "unit",
    "x",
    "X",
    "é\tα",
]
names = st.lists(
    st.sampled_from(AWKWARD) | st.text(st.characters(categories="LNPS"), min_size=1, max_size=6),
    min_size=3,
    max_size=3,
    unique=True,
)


@pytest.mark.filterwarnings("ignore:.*kept apart")
@given(samples.seeds, names, names, st.sampled_from([".csv", ".tsv", ".xlsx"]))
def test_round_trip(tmp_path, seed, units, variables, suffix):
    source = samples.table(seed, 3, 2)
    table = dsd.Table(dict(zip(variables, (source[name] for name in source.variables), strict=True)), units)
    table = table.replace(units[seed % 3], variables[seed % 2], None)
    dsd.write_table(table, tmp_path / f"table{suffix}")
    assert dsd.read_table(tmp_path / f"table{suffix}") == dsd.read_table(table.to_frame()) == table


def test_names_never_become_formulas(tmp_path):
    table = dsd.Table({"=SUM(A1)": [1, 2]}, ["+a", "b;=1"])
    dsd.write_table(table, tmp_path / "t.csv")
    dsd.write_table(table, tmp_path / "t.xlsx")
    assert (tmp_path / "t.csv").read_text().splitlines()[1:] == [
        '"\'+a","\'=SUM(A1)",1.0,1.0,1.0',
        '"b;=1","\'=SUM(A1)",2.0,2.0,1.0',
    ]
    assert openpyxl.load_workbook(tmp_path / "t.xlsx").active["B2"].data_type == "s"


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx"])
def test_tables_written_by_version_1_still_open(suffix):
    expected = dsd.Table({"=y": [H.from_bins([(0, 1, 1), (2, 2, 2)]), None], "x": [(0.1, 0.1 + 0.2), 5]}, ["007", "é"])
    assert dsd.read_table(DATA / "saved" / f"table-v1.{suffix}") == expected


@pytest.mark.parametrize("character", ["\ufffe", "\uffff", "\x01"])
@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_a_name_that_a_workbook_cannot_hold_is_refused(character, tmp_path):
    table = dsd.Table({"x": [(1, 2)]}, [f"A{character}sh"])
    with pytest.raises(dsd.DataError, match="Write the table as CSV"):
        dsd.write_table(table, tmp_path / "a.xlsx")
    dsd.write_table(table, tmp_path / "a.csv")
    assert dsd.read_table(tmp_path / "a.csv") == table
