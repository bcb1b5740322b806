"""Series and DataFrames land on the right units."""

import numpy as np
import pandas as pd
import pytest

import dsdwidgets as dsd

pytestmark = pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
TABLE = dsd.Table({"y": [(1, 2), (2, 4), (0, 8)]}, ["a", "b", "c"])


def means(table, variable="v"):
    return [cell and cell.mean for cell in table[variable]]


@pytest.mark.parametrize(
    ("cells", "units"),
    [
        (pd.Series({"b": 2, "a": 1}), ["a", "b"]),
        ({"b": 2, "a": 1}, ["a", "b"]),
        (pd.Series([1, 2]), ["1", "0"]),
        (pd.Series([2, 1]).rename_axis("hour"), ["1", "0"]),
        (pd.Series({2014.0: 2, 2013.0: 1}), [2013, 2014]),
        (pd.Series({("y", 1): 2, ("x", 1): 1}), ["x 1", "y 1"]),
        (pd.Series([1, 2], [7, 3]), pd.Series(["3", "7"], [7, 3])),
        (pd.Series({"b": 2, "a": 1}), pd.Index(["a", "b"])),
    ],
)
def test_a_series_lands_on_its_units(cells, units):
    assert means(dsd.Table({"v": cells}, units)) == [1, 2]


def test_without_units_the_first_series_sets_the_order():
    table = dsd.Table({"u": pd.Series({"b": 2, "a": 1}), "v": pd.Series({"a": 1, "b": 2}), "w": [5, 6]})
    assert table.units == ("1", "2")
    assert means(table) == means(table, "u") == [2, 1]
    repeated = pd.DataFrame({"u": [1, 2], "v": [3, 4]}, ["a", "a"])
    assert means(dsd.Table(dict(repeated))) == [3, 4]


def test_what_does_not_match_is_named():
    with pytest.warns(dsd.DataWarning) as caught:
        assert means(dsd.Table({"v": pd.Series({"z": 9, "a": 1})}, ["a", "b"])) == [1, None]
    assert "no value for 'b'" in str(caught[0].message)
    assert "also has 'z'" in str(caught[1].message)
    with pytest.warns(dsd.DataWarning, match="taken in order"):
        assert means(dsd.Table({"v": pd.Series([1, 2], [7, 3])}, ["a", "b"])) == [1, 2]
    with pytest.raises(dsd.DataError, match="more than one value for 'a'"):
        dsd.Table({"v": pd.Series([1, 2], ["a", "a"])}, ["a", "b"])


def test_a_series_with_other_labels_is_taken_in_order_if_its_length_fits():
    for index in (["D", "C"], ["C", "C"], pd.Index([7, 3], name="id"), pd.to_datetime(["2020-02-01", "2020-01-01"])):
        with pytest.warns(dsd.DataWarning, match="none is among 'a', 'b', so it was taken in order"):
            assert means(dsd.Table({"v": pd.Series([1, 2], index)}, ["a", "b"])) == [1, 2]
    for cells in (pd.Series([1, 2, 3], list("CDE")), {"C": 1, "D": 2}):
        with pytest.raises(dsd.DataError, match="none is among 'a', 'b'"):
            dsd.Table({"v": cells}, ["a", "b"])


def test_reordering_by_what_may_be_row_numbers_warns_with_cures_that_work():
    rising = pd.Series([30, 10, 20]).sort_values()
    with pytest.warns(dsd.DataWarning, match=r"'v' was reordered.*to_list\(\).*rename_axis") as caught:
        assert means(dsd.Table({"v": rising, "x": [1, 2, 3]}, range(3))) == [30, 10, 20]
    assert caught[0].filename == __file__
    assert means(dsd.Table({"v": rising.to_list()}, range(3))) == [10, 20, 30]
    assert means(dsd.Table({"v": rising.rename_axis("unit")}, range(3))) == [30, 10, 20]
    with pytest.warns(dsd.DataWarning, match="'v' was reordered"):
        dsd.Table({"u": rising, "v": rising.iloc[::-1]})
    with pytest.warns(dsd.DataWarning, match="factors was reordered"):
        dsd.combine(rising.map(lambda top: dsd.Histogram([0, top])), rising.iloc[::-1])
    assert means(dsd.Table({"v": pd.Series({2014: 2, 2013: 1})}, [2013, 2014])) == [1, 2]


@pytest.mark.parametrize("by", ["town", "year", "day", ["town", "year"], ["day", "town"]])
def test_a_groupby_matches_what_aggregate_named(by):
    random = np.random.default_rng(0)
    records = pd.DataFrame({"town": random.choice(["Zug", "Bern"], 200), "year": random.choice([9.0, 10.0], 200)})
    records["day"], records["v"] = pd.to_datetime(random.choice(["2020-03-01", "2019-12-31"], 200)), random.random(200)
    table, least = dsd.aggregate(records, by, ["v"], bins=20), records.groupby(by)["v"].min().iloc[::-1]
    expected = [cell.edges[0] for cell in table["v"]]
    assert means(table.join(least.rename("least")), "least") == means(dsd.Table({"v": least}, table.units)) == expected


def test_other_series_are_matched_too():
    state = dsd.State(dsd.datasets.weather(), "humid")
    state.alpha = pd.Series({"dewp": 2, "temp": 1})
    assert list(state.alpha) == [1, 2]
    with pytest.raises(dsd.DataError, match="no value for 'temp'"):
        state.alpha = pd.Series({"dewp": 2, "tmp": 1})
    histograms = pd.Series({"a": dsd.Histogram([0, 1]), "b": dsd.Histogram([0, 10])})
    assert dsd.combine(histograms, pd.Series({"b": 1, "a": 2})) == dsd.Histogram([0, 12])


def test_a_frames_numbers_and_categories():
    frame = pd.DataFrame(
        {
            "n": pd.array([3, None, 1], "Int64"),
            "wet": [True, False, False],
            "zone": ["west", None, "east"],
            "size": pd.Categorical(["large", "small", "small"], ["small", "large", "huge"]),
            "range": [(0, 2), None, 5],
        },
        ["c", "b", "a"],
    )
    table = TABLE.join(frame)
    assert {name: means(table, name) for name in table.variables[1:]} == {
        "n": [1, None, 3],
        "wet": [0, 0, 1],
        "zone=west": [0, None, 1],
        "size=large": [0, 0, 1],
        "size=huge": [0, 0, 0],
        "range": [5, None, 1],
    }
    assert "against its level 'east'" in table.notes[0]
    assert table["n"].is_plain
    assert means(TABLE.join(pd.DataFrame({"v": [4, 5, 6]}))) == [4, 5, 6]
    with pytest.warns(dsd.DataWarning, match="Only the (first table has 'c'|second table has 'z')"):
        assert TABLE.join(pd.Series({"z": "A", "a": "B", "b": "C"}, name="v")).variables == ("y", "v=C")


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (pd.DataFrame({"v": [1, 2]}), "2 rows for 3 units.*set_index"),
        (pd.DataFrame({"v": [1, 2]}, ["a", "a"]), "more than one value for 'a'"),
        (pd.DataFrame({"v": ["p", "q"]}, ["x", "z"]), "share no unit"),
        (pd.DataFrame({"v": [1, np.inf, 2]}), "Unit 'b', variable 'v'.*finite"),
        (pd.DataFrame({"v": ["p"] * 3}), "'v' has 1 level"),
        (pd.DataFrame({"v": pd.date_range("2020", periods=3)}), "'v' holds datetime"),
        (pd.DataFrame({"y": [1, 2, 3]}), "Both tables have 'y'"),
        (pd.Series([1, 2, 3]), "no name"),
    ],
)
def test_frames_that_are_refused(frame, cause):
    with pytest.raises(dsd.DataError, match=cause):
        TABLE.join(frame)
