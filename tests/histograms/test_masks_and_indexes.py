"""What an object says of itself is obeyed: its mask, and its index."""

import numpy as np
import pandas as pd
import pytest

import dsdwidgets as dsd

pytestmark = pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
H = dsd.Histogram
EDGES, VALUES = [0, 10, 20, 30], pd.Series([5] + [15] * 2 + [25] * 7)


def test_masked_values_are_left_out():
    values = np.ma.masked_equal([[1, 2, -999], [3, -999, 4]], -999)
    for each in (values, values.ravel(), list(values), values.astype(float)):
        assert H.from_samples(each, 2) == H.from_samples([1, 2, 3, 4], 2)
    assert H.from_samples(np.ma.array([1, 2, 3, 4]), 2) == H([1, 2.5, 4])
    assert list(dsd.Table({"x": values[0]})["x"]) == [H([1, 1]), H([2, 2]), None]
    assert H([0, 4]).cdf(values[0]) == pytest.approx([0.25, 0.5, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    "make",
    [
        lambda masked: H([0, 1, 2, 3], masked),
        lambda masked: H(masked),
        lambda masked: H.from_bins([masked]),
        lambda masked: H.from_numpy((masked, [0, 1, 2, 3]), density=False),
    ],
)
def test_a_mask_over_what_cannot_be_left_out_is_refused(make):
    with pytest.raises(dsd.DataError, match="mask"):
        make(np.ma.masked_equal([1, 2, 999], 999))


@pytest.mark.parametrize(
    "counts",
    [
        pd.cut(VALUES, EDGES).value_counts(),
        pd.cut(VALUES, EDGES, right=False).value_counts(normalize=True),
        pd.cut(VALUES, [-np.inf, 10, 20, np.inf]).value_counts(),
        pd.cut(VALUES, EDGES, labels=["low", "middle", "high"]).value_counts(),
        VALUES.value_counts(bins=EDGES),
        pd.Series([1, 2, 7], [9, 3, 5]),
    ],
)
def test_weights_follow_their_index(counts):
    assert H(EDGES, counts).weights == pytest.approx([0.1, 0.2, 0.7])


@pytest.mark.parametrize(
    "counts", [pd.cut(VALUES, [0, 8, 22, 30]).value_counts(), VALUES.value_counts().rename("count")]
)
def test_an_index_that_does_not_fit_the_edges_is_named(counts):
    with pytest.warns(dsd.DataWarning, match="index"):
        H(EDGES, counts)


@pytest.mark.parametrize("labels", [["PARRA", "NICA", "LYSE"], ["Parra", "nica", "Lyse"]])
def test_labels_are_matched_in_any_letter_case(labels):
    series, units = pd.Series([21, 3, 5], labels, name="n"), ["Lyse", "Nica", "Parra"]
    expected = dsd.Table({"n": [5, 3, 21]}, units)
    assert dsd.Table({"n": series}, units) == dsd.Table({"n": series.to_dict()}, units) == expected
    assert dsd.Table({"y": [1, 2, 3]}, units).join(series)["n"] == expected["n"]


def test_letter_case_still_tells_units_apart():
    assert dsd.Table({"n": pd.Series([1, 2], ["A", "a"])}, ["a", "A"])["a", "n"].mean == 2
    with pytest.raises(dsd.DataError, match="letter case"):
        dsd.Table({"n": pd.Series([1, 2], ["AB", "c"])}, ["ab", "Ab"])


def test_the_readers_take_a_series():
    counts, expected = pd.cut(VALUES, EDGES).value_counts(), H(EDGES, [1, 2, 7])
    for series in (counts, counts.rename(None), counts.rename("age").rename_axis("age")):
        assert list(dsd.read_bands(series)["x"]) == [expected]
        assert dsd.sniff(series).form == "bands"
    assert dsd.read_bands(pd.concat({"Ash": counts, "Elm": counts}))["Elm", "x"] == expected
    assert list(dsd.read_bands(pd.Series([1, 1, 0, 2, 2, 2]).value_counts().rename("count"))["x"]) == [
        H(range(4), [1, 2, 3])
    ]
    assert dsd.read_table(pd.Series([expected], ["Ash"], name="age")) == dsd.Table({"age": [expected]}, ["Ash"])
    pay = pd.Series([1, 3, 5, 9], pd.Index([*"aabb"], name="town"), name="pay")
    assert dsd.aggregate(pay, "town", bins=1) == dsd.Table({"pay": [(1, 3), (5, 9)]}, ["a", "b"])
