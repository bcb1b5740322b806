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
from dsdwidgets.widgets.keeping import archive, shelf, writer
from dsdwidgets.widgets.keeping.keeper import Keeper

from .browser.serving import running, wait_until
from .samples import DATA


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("DSDWIDGETS_KEEP_FOLDER", str(tmp_path / "kept"))
    monkeypatch.setattr(writer, "_LEAST_REST_SECONDS", 0.01)
    monkeypatch.setattr(writer, "_RETRY_SECONDS", 0.01)
    yield tmp_path / "kept"
    ipywidgets.Widget.close_all()


def worked_on():
    """A state with something of every kind to keep, a stale fit included."""
    state = dsd.State()
    state.set_histogram("2", "hematocrit", None)
    state.solve()
    state.set_histogram("1", "hemoglobin", dsd.Histogram([11, 12.1, 13], [1 / 3, 2 / 3]))
    state.unit, state.alpha, state.beta, state.gamma = "4", [3.0], [0.5], 0.1 + 0.2
    return state


def same(one, other):
    return saving.to_bytes(one) == saving.to_bytes(other)


def leave(folder, state, name="a", days_ago=0):
    """A file as a kernel that is gone left it, whose number has since gone to this process."""
    folder.mkdir(exist_ok=True)
    path = folder / f"work-{os.getpid()}-1-{name}.zip"
    with path.open("wb") as file:
        archive.write(state.snapshot, file)
    os.utime(path, (time.time() - days_ago * 86_400,) * 2)
    return path


def shown(widget):
    """The widgets that the user can see."""
    if "dsd-hidden" not in widget._dom_classes and widget.layout.display != "none":
        yield widget
        for child in getattr(widget, "children", ()):
            yield from shown(child)


def text(view):
    return " ".join(each.value for each in shown(view) if isinstance(each, ipywidgets.HTML))


def buttons(view):
    return {each.description: each for each in shown(view) if isinstance(each, ipywidgets.Button)}


def test_restore_brings_back_everything_and_can_be_undone(folder):
    left, state = leave(folder, worked_on()), dsd.State(dsd.datasets.weather())
    keeper = Keeper(state)
    assert "today" in text(keeper) and "hematocrit on hemoglobin, 10 units" in text(keeper)
    buttons(keeper)["Restore"].click()
    assert same(state.snapshot, worked_on().snapshot) and state.fit_is_stale and not buttons(keeper)
    wait_until(lambda: not left.exists())
    assert same(archive.read(*folder.glob("*.zip")), state.snapshot)
    state.undo()
    assert state.response == "humid"


def test_the_first_format_opens():
    work = dsd.State(archive.read(DATA / "saved/kept-v1.zip"))
    assert (work.unit, work.alpha, work.beta, work.gamma) == ("4", [3.0], [0.5], 0.1 + 0.2)
    assert work.table == worked_on().table and work.fit_is_stale and work.fit.left_out == ("2",)


def test_only_changed_work_is_kept_and_for_its_owner_alone(folder):
    state = dsd.State()
    keeper = Keeper(state)
    state.unit, state.auto_fit = "2", True
    state.open(dsd.datasets.weather())
    state.undo()
    keeper.close()
    assert not folder.exists()
    keeper = Keeper(state)
    for alpha in np.linspace(1, 3, 50):
        state.alpha = [alpha]
    keeper.close()
    [path] = folder.iterdir()
    assert archive.read(path).guess.alpha[0] == 3
    assert os.name == "nt" or (path.stat().st_mode & 0o777, folder.stat().st_mode & 0o777) == (0o600, 0o700)


def offered():
    """What a new tab would offer."""
    return [archive.read(kept.path) for kept in shelf.Shelf().left_behind()[0]]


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
    monkeypatch.setattr(writer, "_LEAST_REST_SECONDS", 60)  # so that it all happens between two writes
    leave(folder, worked_on())
    keeper = Keeper(dsd.State())
    if is_restored:
        buttons(keeper)["Restore"].click()
    else:
        remove_all(folder)
        keeper.state.apply(lambda _: worked_on().snapshot)
    AFTERWARDS[then](keeper.state)
    keeper.close()
    assert sum(same(work, worked_on().snapshot) for work in offered()) == 1
    assert len(offered()) == (2 if then in ("undo, and edit that", "reset the data") else 1)


def remove_all(folder):
    for path in folder.iterdir():
        path.unlink()


def test_work_that_is_all_undone_is_not_offered_and_going_back_makes_no_second_copy(folder):
    keeper = Keeper(state := dsd.State())
    state.remove_unit("1")
    wait_until(lambda: list(folder.glob("*.zip")))
    state.undo()
    wait_until(lambda: not list(folder.glob("*.zip")))
    state.redo()
    state.open(dsd.datasets.weather())
    state.undo()
    state.remove_unit("2")
    keeper.close()
    assert [len(work.table) for work in offered()] == [8]


def test_a_table_of_ones_own_is_work_unless_the_command_read_it():
    table = dsd.Table({"y": [1, 2, 4], "x": [3, 2, 0]})
    keeper = Keeper(dsd.State(table))
    keeper.state.solve()
    keeper.close()
    assert not offered()
    keeper = Keeper(dsd.State())
    keeper.state.open(table)  # as by pasting it
    keeper.close()
    assert [work.table for work in offered()] == [table]


@pytest.mark.slow
def test_a_live_tabs_work_is_told_from_a_killed_ones_whatever_the_clock_says(folder, monkeypatch):
    code = """
import time, dsdwidgets as dsd
from dsdwidgets.widgets.keeping.keeper import Keeper
Keeper(dsd.State()).state.gamma = 1
time.sleep(100)
"""
    with running([sys.executable, "-c", code]) as tab:
        wait_until(lambda: list(folder.glob("*.zip")), 60)
        with monkeypatch.context() as patch:
            later = time.time() + 40 * 86_400
            patch.setattr(time, "time", lambda: later)
            patch.setattr(psutil.Process, "create_time", lambda _: later)
            assert not buttons(Keeper(dsd.State()))
        tab.kill()
        tab.wait()
    assert "Restore" in buttons(Keeper(dsd.State())) and [path.suffix for path in folder.iterdir()] == [".zip"]


def test_an_emptied_folder_is_locked_again(folder):
    keeper = Keeper(dsd.State())
    for gamma in (1, 2):
        keeper.state.gamma = gamma
        wait_until(lambda: list(folder.glob("*.zip")))
        assert not offered()
        remove_all(folder)


def test_a_slow_disk_does_not_hold_up_changes(monkeypatch):
    state, released, written = dsd.State(), threading.Event(), []
    monkeypatch.setattr(shelf.Shelf, "keep", lambda _, work, path: (written.append(work), released.wait(30)))
    keeper = Keeper(state)
    state.gamma = 0
    wait_until(lambda: written)
    for gamma in range(1, 20):
        state.gamma = gamma
    released.set()
    keeper.close()
    assert [work.guess.gamma for work in written] == [0, 19]


def test_the_last_change_is_written_as_python_exits(folder):
    code = """
import time, dsdwidgets as dsd
from dsdwidgets.widgets.keeping.keeper import Keeper
state = Keeper(dsd.State()).state
state.gamma = 1
time.sleep(0.2)
state.gamma = 2
"""
    subprocess.run([sys.executable, "-c", code], check=True)
    keeper = Keeper(dsd.State())
    buttons(keeper)["Restore"].click()
    assert keeper.state.gamma == 2


@pytest.mark.parametrize("fault", [errno.ENOSPC, errno.EROFS])
def test_a_failed_write_is_reported_keeps_the_last_file_and_is_tried_again(fault, folder, monkeypatch):
    def fail(_):
        raise OSError(fault, os.strerror(fault))

    keeper = Keeper(dsd.State())
    keeper.state.gamma = 1
    wait_until(lambda: list(folder.glob("*.zip")))
    [path] = folder.glob("*.zip")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fail)
        keeper.state.gamma = 2
        wait_until(lambda: os.strerror(fault) in text(keeper) and "dsd-work-is-kept" not in keeper._dom_classes)
        assert archive.read(path).guess.gamma == 1
    wait_until(lambda: text(keeper) == "")
    assert archive.read(path).guess.gamma == 2 and not list(folder.glob("*.draft"))


def test_a_folder_that_cannot_be_made_and_work_over_the_limit(folder, monkeypatch):
    folder.write_text("a file is in the way")
    keeper = Keeper(dsd.State())
    keeper.state.gamma = 1
    wait_until(lambda: "cannot be written to" in text(keeper))
    monkeypatch.setattr(shelf, "MAX_BYTES", 100)
    wait_until(lambda: "over the limit" in text(keeper))


@pytest.mark.parametrize("kept", [0, 40, -30])
def test_a_cut_file_is_reported_once_and_not_deleted(kept, folder):
    path = leave(folder, worked_on())
    path.write_bytes(path.read_bytes()[:kept])
    leave(folder, worked_on(), "whole")
    keeper = Keeper(dsd.State())
    assert "damaged" in text(keeper) and "Restore" in buttons(keeper) and path.with_suffix(".damaged").exists()
    assert "damaged" not in text(Keeper(dsd.State()))


def test_a_changed_number_is_noticed(folder):
    path = leave(folder, worked_on())
    path.write_bytes(path.read_bytes().replace(np.float64(12.1).tobytes(), np.float64(12.2).tobytes()))
    keeper = Keeper(dsd.State())
    buttons(keeper)["Restore"].click()
    assert "damaged" in text(keeper) and same(keeper.state.snapshot, dsd.State().snapshot)


def test_a_newer_format_is_left_alone(folder):
    path = leave(folder, worked_on())
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("about.json", json.dumps({"format": archive.FORMAT, "version": archive.VERSION + 1}))
    assert "Upgrade" in text(Keeper(dsd.State())) and path.exists()


def test_several_offers_discarding_and_two_tabs(folder):
    older, newer = leave(folder, worked_on(), "a", 1), leave(folder, dsd.State(dsd.datasets.weather()), "b")
    first, second = Keeper(dsd.State()), Keeper(dsd.State())
    buttons(first)["Discard"].click()
    assert newer.exists()
    buttons(first)["Really discard?"].click()
    assert not newer.exists() and older.exists() and "hematocrit on" in text(first)
    buttons(second)["Restore"].click()
    assert "another tab" in text(second)
    buttons(second)["Restore"].click()
    assert second.state.unit == "4"


def test_the_limits_spare_open_pages_and_other_files(folder, monkeypatch):
    paths = [leave(folder, dsd.State(), str(days), days) for days in (0, 1, 2, 29, 31)]
    shutil.copy(paths[0], paths[0].with_suffix(".draft"))
    open_page = shelf.Shelf()
    spared = [leave(folder, dsd.State(), "x", 99).rename(folder / "thesis.zip"), open_page.new_path()]
    open_page.take_over(leave(folder, dsd.State(), "x", 99), spared[1])

    def left_after_pruning(**limits):
        for name, limit in limits.items():
            monkeypatch.setattr(shelf, name, limit)
        shelf.Shelf().prune()
        return set(folder.iterdir()) - set(folder.glob("*.lock"))

    assert left_after_pruning() == {*paths[:4], *spared}
    assert left_after_pruning(MAX_FILES=3) == {*paths[:3], *spared}
    assert left_after_pruning(MAX_BYTES=2.5 * paths[0].stat().st_size) == {*paths[:2], *spared}


@pytest.mark.parametrize("keep", [True, False])
def test_keeping_can_be_turned_off(keep, folder):
    leave(folder, worked_on())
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
    leave(folder, dsd.State(dsd.State().snapshot.but(exercise=exercise)))
    app = ServedApp(keep=True)
    buttons(app)["Restore"].click()
    assert app.state.snapshot.exercise == exercise
    app.tabs.select("Judge the fit").select("Rival models")
    assert "shows the best fit" in text(app) and "RMSE" not in text(app)
    best = dsd.State().solve()
    app.state.alpha, app.state.beta, app.state.gamma = list(best.alpha), list(best.beta), best.gamma
    assert "RMSE" not in text(app)  # coming close opens Fit, and nothing else
    app.state.solve()
    assert "shows the best fit" not in text(app) and "RMSE" in text(app)
