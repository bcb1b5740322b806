"""A table of histograms: building it, selecting from it and describing it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from pytest import approx

import dsdwidgets as dsd
from tests.support import reference as independent
from tests.support.samples import WEATHER, tables

X = dsd.Histogram([1, 3, 5, 8], [0.1, 0.6, 0.3])
Y = dsd.Histogram([0, 1, 4], [0.8, 0.2])


def test_tables():
    table = dsd.Table({"y": [X, None, (1, 2)], "x": [Y, 3, X]}, units=[7, "NA", "c"])
    assert (table.units, table.variables) == (("7", "NA", "c"), ("y", "x"))
    assert table[7, "y"] == X
    assert table["y"] == [X, None, dsd.Histogram([1, 2])]
    assert table["NA", "x"].edges.tolist() == [3, 3]
    assert table.replace("c", "y", Y)["y"][-1] == Y
    assert table["c", "y"] != Y
    assert table.select(["c", "7"], ["x"]) == dsd.Table({"x": [X, Y]}, ["c", "7"])
    assert table.append(dsd.Table({"x": [X]}, ["new"]))["y"][3] is None
    with pytest.warns(dsd.DataWarning) as caught:
        joined = table.join(dsd.Table({"z": [X, Y]}, ["c", "extra"]))
    assert "'7', 'NA'" in str(caught[0].message)
    assert "'extra'" in str(caught[1].message)
    assert joined["z"] == [None, None, X, Y]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: dsd.Table({"y": [X], "x": [X, X]}), "'x' has 2 cells for 1 unit"),
        (lambda: dsd.Table({"y": [X, X]}, ["a", "a"]), "More than one unit is named 'a'"),
        (lambda: dsd.Table({"y": ["text"]}, ["a"]), "Unit 'a', variable 'y'"),
        (lambda: dsd.Table({"y": []}), "at least one unit"),
        (lambda: dsd.Table({"y": [X]})["z"], "no variable 'z'. Choose from 'y'"),
        (lambda: dsd.Table({"y": [X]})["b", "y"], "no unit 'b'"),
        (lambda: dsd.Table({"y": [X]}).join(dsd.Table({"z": [X]}, ["b"])), "share no unit"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_a_mask_selects_units_or_variables():
    is_humid = WEATHER.describe()["mean"].unstack()["humid"] > 65
    expected = WEATHER.select(is_humid.index[is_humid])
    for mask in (is_humid, is_humid.sort_values(), is_humid.to_numpy(), is_humid.tolist(), is_humid.astype("boolean")):
        assert WEATHER.select(mask) == expected
    assert WEATHER.select(variables=[True, False, True]).variables == WEATHER.variables[::2]
    with pytest.warns(dsd.DataWarning, match="'EWR Jan', which matched nothing"):
        WEATHER.select(WEATHER.units[1:]).select(is_humid)
    for mask, cause in (
        ([True, False], "2 times, for 36 units"),
        (is_humid[1:], "35 times"),
        ([None, *is_humid[1:]], "35 times"),
        (is_humid & False, "False for every unit"),
    ):
        with pytest.raises(dsd.DataError, match=cause):
            WEATHER.select(mask)


@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_units_that_are_named_true_and_false_are_still_selected_by_name():
    table = dsd.Table({"x": [1, 2]}, [False, True])
    assert table.select([True]).units == ("True",)
    assert table.select([True, False]).units == ("True", "False")
    assert table.select(pd.Series([True, False], table.units)).units == ("False",)


@given(tables)
@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_describe_agrees_with_quadrature(table):
    numbers = table.describe()
    assert list(numbers.index) == [(unit, name) for unit in table.units for name in table.variables]
    for unit in table.units[:3]:
        histogram = table[unit, "y"]
        cell = histogram.edges, histogram.weights
        t, w = independent.quadrature(np.union1d(independent.cuts([cell]), [0.5]))
        q = independent.quantile(cell, t)
        mean, quartiles = w @ q, histogram.quantile(np.linspace(0, 1, 5))
        expected = [mean, np.sqrt(w @ (q - mean) ** 2), 2 * w @ (q * np.sign(t - 0.5)), mean - quartiles[2], *quartiles]
        assert numbers.loc[(unit, "y")].to_numpy() == approx(expected, abs=1e-7)


@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_describe_with_gaps_and_missing_cells():
    with_gaps = dsd.Histogram([0, 1, 2, 4, 5, 9], [0, 1, 0, 1, 0])
    table = dsd.Table({"v": [with_gaps, None], "none": [None, None]}, ["b", "a"])
    numbers = table.describe()
    assert list(numbers.columns) == ["mean", "std", "width", "lean", "min", "25%", "50%", "75%", "max"]
    assert numbers.loc[("b", "v"), "width":].tolist() == [3, 0, 1, 1.5, 3, 4.5, 5]
    assert numbers.iloc[1:].isna().all(axis=None)
    assert list(numbers["mean"].unstack().index) == ["b", "a"]
