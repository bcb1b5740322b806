import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd

from .samples import DATA
from .test_read_table import VARIANTS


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
    assert table.variables == ("x", "n") and table.units[:2] == ("a / 1", "a / 2")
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
    assert table.units == ("AA",) and table["AA", "LVC"].edges == approx(np.log([1, 7, 13, 19, 25, 31]))
    for path in (None, tmp_path / "absent.txt", DATA / "forms/long.csv"):
        with pytest.raises(dsd.DataError, match=r"10\.24432/C5PC8X"):
            dsd.datasets.crime(path)
