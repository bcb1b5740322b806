"""Numbers as people type them."""

import numpy as np
import pytest

import dsdwidgets as dsd
from dsdwidgets.widgets.files.typed import typed_number, typed_numbers


def test_typed_numbers():
    assert [typed_number(text, "x") for text in ("−1.5", "1,5", "25%", "1/4", "1.250", "1e−06")] == [
        -1.5,
        1.5,
        0.25,
        0.25,
        1.25,
        1e-6,
    ]
    for text in ("1 2.5 3", "1,2.5,3", "[1, 2.5, 3]", "1; 2,5; 3"):
        assert np.array_equal(typed_numbers(text, "x"), [1, 2.5, 3])
    for text in ("", "abc", "1,250", "1/0", "nan"):
        with pytest.raises(dsd.DataError):
            typed_number(text, "x")
