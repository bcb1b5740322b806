"""Saving work and opening it again. Its later versions are in test_choices.py and tests/classroom."""

import io
import json
import os
import stat
import sys

import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.io import files
from dsdwidgets.state import saving
from tests.support.samples import DATA
from tests.support.states import H, trait_values


def test_save_and_load(tmp_path, hematocrit):
    state = dsd.State()
    state.add_unit("=<é>", {"hemoglobin": H})
    state.solve()
    state.set_histogram("1", "hemoglobin", H)
    state.alpha, state.auto_gamma = [0.1 + 0.2], True
    state.save(tmp_path / "work.json")
    loaded = dsd.State.load(tmp_path / "work.json")
    assert trait_values(loaded) == trait_values(state)
    assert loaded.fit_is_stale
    loaded.reset_data()
    assert loaded.table == hematocrit
    assert loaded.table.notes == hematocrit.notes


def test_work_larger_than_a_table_file_may_be_still_opens(tmp_path):
    with (tmp_path / "work.json").open("wb") as file:
        file.writelines([saving.to_bytes(dsd.State().snapshot), b" " * files.MAX_FILE_BYTES])
    assert dsd.State.load(tmp_path / "work.json").se == dsd.State().se


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    (tmp_path / "work.json").write_text("old")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ValueError, match="No space left"):
        dsd.State().save(tmp_path / "work.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_work_saved_in_version_1_still_opens(hematocrit):
    state = dsd.State.load(DATA / "saved/state-v1.json")
    assert state.table == hematocrit.replace("2", "hemoglobin", H).replace("3", "hematocrit", None)
    assert (state.unit, state.alpha, state.beta, state.gamma) == ("2", [3], [0.5], 8)
    assert state.fit_is_stale
    assert state.fit.alpha == approx([3.559799])
    assert not (state.auto_fit)
    assert not (state.auto_gamma)


def test_a_read_only_file_that_windows_will_not_replace_is_named_and_nothing_is_left(tmp_path, monkeypatch):
    """Windows neither replaces nor deletes a read-only file. That is imitated here, so that any system can check it."""

    def unless_read_only(action):
        def act(*paths):
            if os.path.exists(paths[-1]) and not os.stat(paths[-1]).st_mode & stat.S_IWRITE:
                raise PermissionError(13, "Access is denied")
            action(*paths)

        return act

    state, target = dsd.State(), tmp_path / "work.json"
    target.write_text("old")
    target.chmod(stat.S_IREAD)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        for name in ("replace", "unlink"):
            patch.setattr(os, name, unless_read_only(getattr(os, name)))
        with pytest.raises(dsd.DataError, match=r"Access is denied\. It may be read-only, or open in another program"):
            state.save(target)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("version", "change", "cause"),
    [
        (1, {"version": 99}, "newer dsdwidgets"),
        (1, {"format": "x"}, "not work saved"),
        (1, {"alpha": [-1]}, "damaged: α"),
        (1, {"table": 9}, "damaged"),
        (4, {"predictor": "y"}, "is damaged"),
        (4, {"band_level": 2}, "is damaged"),
        (4, {"limits": [1]}, "is damaged"),
        (4, {"groups": []}, "is damaged"),
        (4, {"groups": {"1": None}}, "is damaged"),
    ],
)
def test_a_damaged_or_newer_file(version, change, cause):
    document = json.loads((DATA / f"saved/state-v{version}.json").read_text()) | change
    with pytest.raises(dsd.DataError, match=cause):
        dsd.State.load(io.StringIO(json.dumps(document)))
