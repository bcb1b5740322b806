"""The note for open-ended bands that hold much of the spread."""

import io
import re

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd

pytestmark = pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
COUNTS = {"a": [6, 40, 44, 10], "b": [2, 28, 50, 20], "c": [4, 16, 40, 40], "d": [1, 9, 50, 40]}
EDGES = ["", 5, 6, 7, 8]


def bands(lowest):
    lines = ["unit,under 5,5-6,6-7,7-8", *(",".join(map(str, [unit, *row])) for unit, row in COUNTS.items())]
    return dsd.read_bands(io.BytesIO("\n".join(lines).encode()), "mark", bounds=(lowest, None))


def bins(lowest):
    """Beside a variable whose first bin is closed, and begins at the same bound."""
    lines = ["unit,variable,lower,upper,weight"]
    for name, edges in {"closed": [lowest, *EDGES[1:]], "mark": EDGES}.items():
        for unit, row in COUNTS.items():
            lines += [f"{unit},{name},{edges[i]},{edges[i + 1]},{count}" for i, count in enumerate(row)]
    return dsd.read_table(io.BytesIO("\n".join(lines).encode()), bounds=(lowest, None))


def quantiles(lowest):
    lines = ["unit,mark p2,mark p50,mark max", "a,5,6,8", "b,5,7,9", "c,5,6.5,8"]
    return dsd.read_table(io.BytesIO("\n".join(lines).encode()), bounds=(lowest, None))


def on_open_bands(notes):
    return [note for note in notes if "open-ended bands" in note]


@pytest.mark.parametrize("read", [bands, bins, quantiles])
def test_the_note_has_the_share_by_quadrature_and_goes_with_a_nearer_end(read):
    table = read(-2.5)
    values = np.array([cell.quantile((np.arange(20_000) + 0.5) / 20_000) for cell in table["mark"]])
    squares = (values - values.mean(1, keepdims=True)) ** 2
    (note,) = on_open_bands(table.notes)
    assert note.startswith("As 'mark' was read")
    assert "closed at -2.5," in note
    assert int(re.search(r"(\d+)%", note)[1]) == approx(100 * squares[values < 5].sum() / squares.sum(), abs=0.51)
    assert not on_open_bands(read(4.5).notes)


def test_a_summary_repeats_the_note_on_its_own_variables(tmp_path):
    table = bands(0).join(dsd.Table({"x": [1, 2, 4, 3], "z": [3, 1, 2, 5]}, list(COUNTS)))
    dsd.State(table, "mark", ["x"]).save(tmp_path / "work.json")
    reopened = dsd.State.load(tmp_path / "work.json").table
    (note,) = on_open_bands(table.notes)
    assert note in " ".join(str(dsd.fit(reopened, "mark", ["x"]).summary()).split())
    assert "open-ended" in dsd.fit(reopened, "x", ["mark"]).summary().to_latex()
    assert "open-ended" not in str(dsd.fit(reopened, "x", ["z"]).summary())
