"""`aggregate`: histograms from raw records."""

import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from tests.support.samples import DATA
from tests.support.table_files import VARIANTS


@pytest.fixture
def frame():
    random = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "site": random.choice(list("ba"), 600),
            "month": random.integers(1, 13, 600),
            "x": random.normal(size=600),
            "n": random.integers(0, 3, 600),
        }
    )


def test_equiprobable_bins_are_pandas_quantiles(frame):
    table = dsd.aggregate(frame, ["site", "month"], bins=4)
    assert table.variables == ("x", "n")
    assert table.units[:2] == ("a / 1", "a / 2")
    for name in table.variables:
        expected = frame.groupby(["site", "month"])[name].quantile(np.linspace(0, 1, 5))
        assert np.concatenate([h.edges for h in table[name]]) == approx(expected.to_numpy())
    assert any(lower == upper for lower, upper, _ in table["n"][0].bins)


def test_equal_width_and_given_bins(frame):
    table = dsd.aggregate(frame, "site", ["x", "n"], {"x": 5, "n": [0, 1, 2]}, method="equal-width")
    for name, bins in (("x", 5), ("n", [0, 1, 2])):
        counts, edges = np.histogram(frame.loc[frame["site"] == "b", name], bins)
        assert (*table["b", name].edges, *table["b", name].weights) == approx((*edges, *counts / counts.sum()))


def test_the_account_of_dropped_rows():
    frame = pd.DataFrame({"g": ["a"] * 3 + ["b"] * 3 + ["c", None], "x": [1, 2, 3, 4, None, None, 5, 6]})
    with pytest.warns(dsd.DataWarning):
        table = dsd.aggregate(frame, "g", bins=2, min_size=2)
    assert table["x"] == [dsd.Histogram([1, 2, 3]), None]
    assert table.notes == (
        "Aggregated 6 of 8 rows by 'g' into 2 units.",
        "Dropped 1 row with no group.",
        "Dropped 1 row in 1 group of fewer than 2: 'c'.",
        "Dropped 2 missing values of 'x'.",
        "'x' has fewer than 2 values, and so is missing, in 'b'.",
    )


@pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
@pytest.mark.parametrize("variant", VARIANTS)
def test_files_as_people_save_them(variant):
    rows = [line.split(",") for line in (DATA / "forms/records.csv").read_text(encoding="utf-8").splitlines()]
    content = VARIANTS[variant](rows)
    table = dsd.aggregate(io.BytesIO(content if isinstance(content, bytes) else content.encode()), "CITY", bins=2)
    assert table.units == ("007", "NA", "São Paulo")
    assert [h.edges.tolist() for h in table["balance"]] == [[-2, 1, 6], [-1, 1.75, 4.5], [-3.5, 0, 2.25]]
    assert table["São Paulo", "income"].edges.tolist() == [1000.5, 2500, 12000]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"by": "nope"}, "no column 'nope'"),
        ({"by": "month", "variables": ["site"]}, "row 1, unit '.*', variable 'site': '.' is not a number"),
        ({"by": "site", "min_size": 1000}, "Lower min_size"),
        ({"by": "site", "bins": 0}, "whole number"),
        ({"by": "site", "variables": "x", "bins": [0, 1]}, "Variable 'x'.*leave out"),
        ({"by": "site", "method": "magic"}, "equiprobable"),
    ],
)
def test_refusals_name_their_cause(frame, options, cause):
    with pytest.raises(dsd.DataError, match=cause):
        dsd.aggregate(frame, **options)


def test_crime_from_a_file_of_the_same_shape(tmp_path):
    def line(state, value):
        return ",".join(["town", state, *[str(value)] * 143, str(value or "?"), "1"])

    rows = [line("AA", i) for i in range(32)] + [line("BB", i) for i in range(31)] + [line("AR", 5)]
    (tmp_path / "crime.txt").write_text("\n".join(rows))
    table = dsd.datasets.crime(tmp_path / "crime.txt")
    assert table.units == ("AA",)
    assert table["AA", "LVC"].edges == approx(np.log([1, 7, 13, 19, 25, 31]))
    for path in (None, tmp_path / "absent.txt", DATA / "forms/long.csv"):
        with pytest.raises(dsd.DataError, match=r"10\.24432/C5PC8X"):
            dsd.datasets.crime(path)


@pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
@pytest.mark.parametrize(
    "options", [{"bins": 7}, {"bins": 4, "method": "equal-width"}, {"bins": [-9, 0, 1, 9]}, {"min_size": 26}]
)
def test_whole_weights_are_repeated_rows(frame, options):
    frame.loc[::9, "x"] = None
    repeated = frame.loc[frame.index.repeat(frame["n"])].drop(columns="n")
    expected = dsd.aggregate(repeated, ["site", "month"], **options)
    assert dsd.aggregate(frame, ["site", "month"], weights="n", **options) == expected
    assert dsd.aggregate(io.StringIO(frame.to_csv(index=False)), ["site", "month"], weights="N", **options) == expected


def test_fractional_weights(frame):
    assert dsd.aggregate(frame.assign(w=0.25), "site", weights="w") == dsd.aggregate(frame, "site")
    # Ranks 0 to 0.5 are the value 0, ranks 1.5 to 3 are 10, and the middle rank is 1.5.
    two = pd.DataFrame({"g": "a", "x": [0, 10], "w": [1.5, 2.5]})
    assert dsd.aggregate(two, "g", bins=4, weights="w")["a", "x"].edges == approx([0, 2.5, 10, 10, 10])


def test_weights_that_are_missing_or_negative():
    with pytest.warns(dsd.DataWarning, match="Dropped 1 row with no weight"):
        table = dsd.aggregate(io.StringIO("g,x,w\na,1,2\na,2,1\na,50,"), "g", bins=1, weights="w")
    assert table["x"] == [dsd.Histogram([1, 2])]
    with pytest.raises(dsd.DataError, match=r"line 3, unit 'a', variable 'w'.*negative"):
        dsd.aggregate(io.StringIO("g,x,w\na,1,2\na,2,-1"), "g", weights="w")


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ([820, 940, -666666666], "-666666666"),
        ([-3.5, 12, -999], "-999"),
        ([2, 5, -9], "-9"),
        ([30, 45, 9999], "9999"),
        ([*range(1, 25), 99], "99"),
        ([-9, -4, 3], None),
        ([950, 720, 999], None),
        ([35, 80, 99], None),
    ],
)
def test_a_likely_code_for_a_missing_value(values, code, recwarn):
    table = dsd.aggregate(pd.DataFrame({"g": "a", "x": values}), "g", bins=1)
    assert table["a", "x"].edges.tolist() == [min(values), max(values)]
    assert [f"value {code} 1 time" in str(each.message) for each in recwarn] == ([True] if code else [])


def test_a_code_can_be_declared_missing():
    frame = pd.DataFrame({"g": "a", "x": [1, 2, -999.0]})
    with pytest.warns(dsd.DataWarning, match="Dropped 1 missing value"):
        table = dsd.aggregate(frame, "g", bins=1, layout=dsd.sniff(frame).change(meanings={"-999": ""}))
    assert table["x"] == [dsd.Histogram([1, 2])]
