"""An error names the option that mends it in the words of whoever shows it."""

import io
import pickle

import pytest

import dsdwidgets as dsd
from dsdwidgets.errors import worded


def test_an_error_is_worded_for_each_audience():
    with pytest.raises(dsd.DataError) as caught:
        dsd.read_bands(io.StringIO("unit,0-64,65+\na,1,2"))
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert str(error).endswith("as bounds=(None, highest).")
        assert worded(error, "command").endswith("as --bounds NONE HIGHEST.")
        assert worded(error, "widgets").endswith("under “bounds”.")


def test_warnings_and_notes_are_worded_too():
    with pytest.warns(dsd.DataWarning, match="encoding='cp1251'") as caught:
        table = dsd.read_table(io.BytesIO("unit,min,max\nSão Paulo,1,2".encode("cp1252")))
    for message in (caught[0].message, table.select().notes[0]):
        assert worded(message, "command").endswith("--encoding cp1251.")
    assert type(str(caught[0].message)) is str


def test_the_users_own_text_is_never_respelt():
    with pytest.raises(dsd.DataError) as caught:
        dsd.read_table(io.StringIO("unit,xMin,xMax\nsheet=min_size,1,2\nsheet=min_size,1,2"))
    assert "'sheet=min_size' is already" in worded(caught.value, "command")
    assert worded(caught.value, "command").endswith("with --unit.")


def test_a_readers_warning_points_at_the_line_that_called_it():
    with pytest.warns(dsd.DataWarning) as caught:
        dsd.read_table(io.StringIO("unit,remark,xMin,xMax\nAsh,wet,1,3"))
        dsd.read_bands(io.StringIO("unit,0-4,5-9,Not stated\nAsh,1,3,9"))
    assert [each.filename for each in caught] == [__file__] * 2
