"""Transforming a variable moves its edges."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd

pytestmark = pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
TABLE = dsd.Table({"y": [(1, 2), (2, 4), (0, 8)]}, ["a", "b", "c"])


@pytest.mark.parametrize("function", [np.log1p, math.log1p])
def test_a_transform_moves_the_edges_and_keeps_the_weights(function):
    table = TABLE.replace("a", "y", dsd.Histogram([0, 1, 1, 3, 9], [2, 1, 0, 1])).replace("b", "y", None)
    logs = table.transform("y", function)
    assert logs["a", "y"].edges == approx(np.log([1, 2, 2, 4, 10]))
    assert logs["b", "y"] is None
    assert logs["a", "y"].weights.tolist() == [0.5, 0.25, 0, 0.25]
    assert "by log1p" in logs.notes[-1]


@pytest.mark.parametrize(
    ("variable", "function", "cause"),
    [
        ("y", np.log, "Unit 'c', variable 'y'.* -inf at the edge 0"),
        ("y", math.log, "Unit 'c', variable 'y'.* nan at the edge 0"),
        ("y", lambda x: np.minimum(x, 4), "Unit 'b'.*not increasing"),
        ("v", np.square, "Unit 'a', variable 'v'.*takes -3 to 9, but 1 to 1"),
        ("y", "log", "Expected a function"),
    ],
)
def test_transforms_that_are_refused(variable, function, cause):
    with pytest.raises(dsd.DataError, match=cause):
        TABLE.join(pd.DataFrame({"v": [-3, 1, 2]})).transform(variable, function)
