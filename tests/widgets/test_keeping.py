"""The app's unsaved work is kept, and offered once its kernel is gone."""

import errno
import json
import os
import shutil
import subprocess
import sys
import threading
import time
import zipfile

import ipywidgets
import numpy as np
import psutil
import pytest

import dsdwidgets as dsd
from dsdwidgets.io.saved import Exercise
from dsdwidgets.state import saving
from dsdwidgets.widgets.app import ServedApp
from dsdwidgets.widgets.keeping import archive, writer
from dsdwidgets.widgets.keeping import autosave as autosave_module
from dsdwidgets.widgets.keeping import folder as folder_module
from dsdwidgets.widgets.keeping.autosave import Autosave
from dsdwidgets.widgets.keeping.folder import KeptWorkFolder
from tests.support.processes import running, wait_until
from tests.support.samples import DATA


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("DSDWIDGETS_KEEP_FOLDER", str(tmp_path / "kept"))
    monkeypatch.setattr(writer, "_MIN_PAUSE_SECONDS", 0.01)
    monkeypatch.setattr(writer, "_RETRY_SECONDS", 0.01)
    yield tmp_path / "kept"
    ipywidgets.Widget.close_all()


def edited_state():
    """A state with something of every kind to keep, a stale fit included."""
    state = dsd.State()
    state.set_histogram("2", "hematocrit", None)
    state.solve()
    state.set_histogram("1", "hemoglobin", dsd.Histogram([11, 12.1, 13], [1 / 3, 2 / 3]))
    state.unit, state.alpha, state.beta, state.gamma = "4", [3.0], [0.5], 0.1 + 0.2
    state.band_level, state.limits, state.groups = 0.8, (0, None), [1, 2, 3, 4, 5] * 2
    return state


def same(one, other):
    return saving.to_bytes(one) == saving.to_bytes(other)


def abandoned_file(folder, state, name="a", days_ago=0):
    """Write a file as an ended kernel would have left it. Its process id has since been reused, by this process."""
    folder.mkdir(exist_ok=True)
    path = folder / f"work-{os.getpid()}-1-{name}.zip"
    unfinished = path.with_suffix(".part")  # an open tab would take a half-written file for a damaged one
    with unfinished.open("wb") as file:
        archive.write(state.snapshot, file)
    os.utime(unfinished, (time.time() - days_ago * 86_400,) * 2)
    return unfinished.replace(path)


def shown(widget):
    """The widgets that the user can see."""
    is_hidden_by_css = {"dsd-hidden", "dsd-no-kernel-note"} & set(widget._dom_classes)
    if not is_hidden_by_css and widget.layout.display != "none":
        yield widget
        for child in getattr(widget, "children", ()):
            yield from shown(child)


def text(view):
    return " ".join(each.value for each in shown(view) if isinstance(each, ipywidgets.HTML))


def buttons(view):
    return {each.description: each for each in shown(view) if isinstance(each, ipywidgets.Button)}


def test_restore_brings_back_everything_and_can_be_undone(folder):
    left, state = abandoned_file(folder, edited_state()), dsd.State(dsd.datasets.weather())
    autosave = Autosave(state)
    assert "today" in text(autosave)
    assert "hematocrit on hemoglobin, 10 units" in text(autosave)
    buttons(autosave)["Restore"].click()
    assert same(state.snapshot, edited_state().snapshot)
    assert state.fit_is_stale
    assert not buttons(autosave)
    wait_until(lambda: not left.exists())
    assert same(archive.read(*folder.glob("*.zip")), state.snapshot)
    state.undo()
    assert state.response == "humid"


def test_the_first_format_opens():
    work = dsd.State(archive.read(DATA / "saved/kept-v1.zip"))
    assert (work.unit, work.alpha, work.beta, work.gamma) == ("4", [3.0], [0.5], 0.1 + 0.2)
    assert work.table == edited_state().table
    assert work.fit_is_stale
    assert work.fit.left_out == ("2",)


def test_only_changed_work_is_kept_and_only_its_owner_can_read_it(folder):
    state = dsd.State()
    autosave = Autosave(state)
    state.unit, state.auto_fit = "2", True
    state.open(dsd.datasets.weather())
    state.undo()
    autosave.close()
    assert not folder.exists()
    autosave = Autosave(state)
    for alpha in np.linspace(1, 3, 50):
        state.alpha = [alpha]
    autosave.close()
    [path] = folder.iterdir()
    assert archive.read(path).guess.alpha[0] == 3
    if os.name != "nt":
        assert path.stat().st_mode & 0o777 == 0o600
        assert folder.stat().st_mode & 0o777 == 0o700


def offered():
    """What a new tab would offer."""
    return [archive.read(kept.path) for kept in KeptWorkFolder().abandoned_work()[0]]


AFTERWARDS = {
    "undo": lambda state: state.undo(),
    "undo, and edit that": lambda state: (state.undo(), state.remove_unit("1")),
    "open an example": lambda state: state.open(dsd.datasets.weather()),
    "open the same table": lambda state: state.open(state.snapshot.original),
    "reset the data": lambda state: (state.reset_data(), setattr(state, "gamma", 1)),
}


@pytest.mark.parametrize("then", AFTERWARDS)
@pytest.mark.parametrize("is_restored", [True, False])
def test_the_only_copy_of_an_edit_is_never_replaced(then, is_restored, folder, monkeypatch):
    monkeypatch.setattr(writer, "_MIN_PAUSE_SECONDS", 60)  # so that it all happens between two writes
    abandoned_file(folder, edited_state())
    autosave = Autosave(dsd.State())
    if is_restored:
        buttons(autosave)["Restore"].click()
    else:
        remove_all(folder)
        autosave.state.apply(lambda _: edited_state().snapshot)
    AFTERWARDS[then](autosave.state)
    autosave.close()
    assert sum(same(work, edited_state().snapshot) for work in offered()) == 1
    assert len(offered()) == (2 if then in ("undo, and edit that", "reset the data") else 1)


def remove_all(folder):
    """As far as a user can: Windows does not let a lock file go while it is held."""
    for path in folder.iterdir():
        try:
            path.unlink()
        except PermissionError:
            assert (sys.platform, path.suffix) == ("win32", ".lock")


def test_work_that_is_all_undone_is_not_offered_and_going_back_makes_no_second_copy(folder):
    state = dsd.State()
    autosave = Autosave(state)
    state.remove_unit("1")
    wait_until(lambda: list(folder.glob("*.zip")))
    state.undo()
    wait_until(lambda: not list(folder.glob("*.zip")))
    state.redo()
    state.open(dsd.datasets.weather())
    state.undo()
    state.remove_unit("2")
    autosave.close()
    assert [len(work.table) for work in offered()] == [8]


def test_a_table_of_ones_own_is_work_unless_the_command_read_it():
    table = dsd.Table({"y": [1, 2, 4], "x": [3, 2, 0]})
    autosave = Autosave(dsd.State(table))
    autosave.state.solve()
    autosave.close()
    assert not offered()
    autosave = Autosave(dsd.State())
    autosave.state.open(table)  # as by pasting it
    autosave.close()
    assert [work.table for work in offered()] == [table]


@pytest.mark.slow
def test_a_live_tabs_work_is_told_from_a_killed_ones_whatever_the_clock_says(folder, monkeypatch):
    code = """
import time, dsdwidgets as dsd
from dsdwidgets.widgets.keeping.autosave import Autosave
Autosave(dsd.State()).state.gamma = 1
time.sleep(100)
"""
    with running([sys.executable, "-c", code]) as tab:
        wait_until(lambda: list(folder.glob("*.zip")), 60)
        with monkeypatch.context() as patch:
            later = time.time() + 40 * 86_400
            patch.setattr(time, "time", lambda: later)
            patch.setattr(psutil.Process, "create_time", lambda _: later)
            assert not buttons(Autosave(dsd.State()))
        tab.kill()
        tab.wait()
    next_tab = Autosave(dsd.State())
    assert "Restore" in buttons(next_tab)
    assert [path.suffix for path in folder.iterdir()] == [".zip"]


def test_an_emptied_folder_is_locked_again(folder):
    autosave = Autosave(dsd.State())
    for gamma in (1, 2):
        autosave.state.gamma = gamma
        wait_until(lambda: list(folder.glob("*.zip")))
        assert not offered()
        remove_all(folder)


def test_a_slow_disk_does_not_hold_up_changes(monkeypatch):
    state, released, written = dsd.State(), threading.Event(), []

    def keep_slowly(_, work, path):
        written.append(work)
        released.wait(30)

    monkeypatch.setattr(KeptWorkFolder, "keep", keep_slowly)
    autosave = Autosave(state)
    state.gamma = 0
    wait_until(lambda: written)
    for gamma in range(1, 20):
        state.gamma = gamma
    released.set()
    autosave.close()
    assert [work.guess.gamma for work in written] == [0, 19]


def test_the_last_change_is_written_as_python_exits(folder):
    code = """
import os, pathlib, time, dsdwidgets as dsd
from dsdwidgets.widgets.keeping import writer
from dsdwidgets.widgets.keeping.autosave import Autosave
writer._MIN_PAUSE_SECONDS = 1000  # so that the second change can only be written at exit
state = Autosave(dsd.State()).state
state.gamma = 1
while not list(pathlib.Path(os.environ["DSDWIDGETS_KEEP_FOLDER"]).glob("*.zip")):
    time.sleep(0.01)
state.gamma = 2
"""
    subprocess.run([sys.executable, "-c", code], check=True, timeout=90)
    autosave = Autosave(dsd.State())
    buttons(autosave)["Restore"].click()
    assert autosave.state.gamma == 2


@pytest.mark.parametrize("fault", [errno.ENOSPC, errno.EROFS])
def test_a_failed_write_is_reported_keeps_the_last_file_and_is_tried_again(fault, folder, monkeypatch):
    def fail(_):
        raise OSError(fault, os.strerror(fault))

    autosave = Autosave(dsd.State())
    autosave.state.gamma = 1
    wait_until(lambda: list(folder.glob("*.zip")))
    [path] = folder.glob("*.zip")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fail)
        autosave.state.gamma = 2
        wait_until(lambda: os.strerror(fault) in text(autosave) and "dsd-work-is-kept" not in autosave._dom_classes)
        assert archive.read(path).guess.gamma == 1
    wait_until(lambda: text(autosave) == "")
    assert archive.read(path).guess.gamma == 2
    assert not list(folder.glob("*.draft"))


def test_a_folder_that_cannot_be_made_and_work_over_the_limit(folder, monkeypatch):
    folder.write_text("a file is in the way")
    autosave = Autosave(dsd.State())
    autosave.state.gamma = 1
    wait_until(lambda: "cannot be written to" in text(autosave))
    monkeypatch.setattr(folder_module, "MAX_BYTES", 100)
    wait_until(lambda: "over the limit" in text(autosave))


@pytest.mark.parametrize("kept", [0, 40, -30])
def test_a_truncated_file_is_reported_once_and_not_deleted(kept, folder):
    path = abandoned_file(folder, edited_state())
    path.write_bytes(path.read_bytes()[:kept])
    abandoned_file(folder, edited_state(), "whole")
    autosave = Autosave(dsd.State())
    assert "damaged" in text(autosave)
    assert "Restore" in buttons(autosave)
    assert path.with_suffix(".damaged").exists()
    assert "damaged" not in text(Autosave(dsd.State()))


def test_a_changed_number_is_noticed(folder):
    path = abandoned_file(folder, edited_state())
    path.write_bytes(path.read_bytes().replace(np.float64(12.1).tobytes(), np.float64(12.2).tobytes()))
    autosave = Autosave(dsd.State())
    buttons(autosave)["Restore"].click()
    assert "damaged" in text(autosave)
    assert same(autosave.state.snapshot, dsd.State().snapshot)


def test_a_newer_format_is_left_alone(folder):
    path = abandoned_file(folder, edited_state())
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("about.json", json.dumps({"format": archive.FORMAT, "version": archive.VERSION + 1}))
    assert "Upgrade" in text(Autosave(dsd.State()))
    assert path.exists()


def test_several_offers_discarding_and_two_tabs(folder):
    older = abandoned_file(folder, edited_state(), "a", days_ago=1)
    newer = abandoned_file(folder, dsd.State(dsd.datasets.weather()), "b")
    first, second = Autosave(dsd.State()), Autosave(dsd.State())
    buttons(first)["Discard"].click()
    assert newer.exists()
    buttons(first)["Really discard?"].click()
    assert not newer.exists()
    assert older.exists()
    assert "hematocrit on" in text(first)
    buttons(second)["Restore"].click()
    assert "another tab" in text(second)
    buttons(second)["Restore"].click()
    assert second.state.unit == "4"


def test_work_from_a_tab_that_closes_later_is_offered_and_restoring_one_leaves_the_rest(folder, monkeypatch):
    monkeypatch.setattr(autosave_module, "_LOOK_AGAIN_SECONDS", 0.01)
    stays, closes = Autosave(dsd.State()), Autosave(dsd.State(dsd.datasets.weather()))
    closes.state.limits = (0, 100)
    wait_until(lambda: list(folder.glob("*.zip")))
    assert not buttons(stays)
    closes.close()
    wait_until(lambda: "humid on" in text(stays))
    abandoned_file(folder, edited_state(), days_ago=1)
    wait_until(lambda: "humid on" not in text(stays))  # the two are now in a menu
    buttons(stays)["Restore"].click()
    assert (stays.state.response, stays.state.limits) == ("humid", (0, 100))
    assert "hematocrit on" in text(stays)


def test_pruning_leaves_the_files_of_open_tabs_and_other_programs(folder, monkeypatch):
    paths = [abandoned_file(folder, dsd.State(), str(days), days) for days in (0, 1, 2, 29, 31)]
    shutil.copy(paths[0], paths[0].with_suffix(".draft"))
    open_tab = KeptWorkFolder()
    not_ours = abandoned_file(folder, dsd.State(), "x", 99).rename(folder / "thesis.zip")
    in_use = open_tab.new_path()
    open_tab.take_over(abandoned_file(folder, dsd.State(), "x", 99), in_use)
    protected = [not_ours, in_use]

    def left_after_pruning(**limits):
        for name, limit in limits.items():
            monkeypatch.setattr(folder_module, name, limit)
        KeptWorkFolder().prune()
        return set(folder.iterdir()) - set(folder.glob("*.lock"))

    assert left_after_pruning() == {*paths[:4], *protected}
    assert left_after_pruning(MAX_FILES=3) == {*paths[:3], *protected}
    assert left_after_pruning(MAX_BYTES=2.5 * paths[0].stat().st_size) == {*paths[:2], *protected}


@pytest.mark.parametrize("keep", [True, False])
def test_keeping_can_be_turned_off(keep, folder):
    abandoned_file(folder, edited_state())
    app = ServedApp(keep=keep)
    assert ("Restore" in buttons(app)) is keep
    app.state.gamma = 1
    app.close()
    assert len(list(folder.iterdir())) == (2 if keep else 1)


def test_a_file_that_needs_choices_says_so_until_it_is_opened():
    app = ServedApp(keep=False, ask_about=DATA / "forms/bands_down.csv")
    assert "bands_down.csv needs some choices" in text(app)
    app.state.open(dsd.datasets.weather())
    assert "needs some choices" not in text(app)
    assert "no file at absent.csv" in text(ServedApp(keep=False, ask_about="absent.csv"))


def test_a_restored_exercise_still_holds_back_the_pages_that_show_the_fit(folder):
    exercise = Exercise("Ana", "Fit by hand.", lock_data=True, hold_fit=1.05, fingerprint="")
    abandoned_file(folder, dsd.State(dsd.State().snapshot.with_changes(exercise=exercise)))
    app = ServedApp(keep=True)
    buttons(app)["Restore"].click()
    assert app.state.snapshot.exercise == exercise
    app.tabs.select("Judge the fit").select("Rival models")
    assert "shows the best fit" in text(app)
    assert "RMSE" not in text(app)
    best = dsd.State().solve()
    app.state.alpha, app.state.beta, app.state.gamma = list(best.alpha), list(best.beta), best.gamma
    assert "RMSE" not in text(app)  # reaching the goal enables Fit, but does not yet reveal these pages
    app.state.solve()
    assert "shows the best fit" not in text(app)
    assert "RMSE" in text(app)
