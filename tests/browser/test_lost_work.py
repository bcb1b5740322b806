"""Reloads, closed tabs, killed kernels and saved lessons, with a real mouse."""

import subprocess
from contextlib import contextmanager

import psutil
import pytest
from playwright.sync_api import expect

from dsdwidgets.cli.launch import write_notebook
from dsdwidgets.cli.server.tabs import GRACE_SECONDS
from tests.support.processes import COMMAND, address_of, running, wait_until

from .driver import drag, edges, editor, press, se, slider
from .serving import FIRST_CURVE, jupyter, run_all_cells, settle, visit


@pytest.fixture
def serve(tmp_path, monkeypatch):
    monkeypatch.setenv("DSDWIDGETS_KEEP_FOLDER", str(tmp_path / "kept"))
    monkeypatch.setenv("TMPDIR", str(tmp_path))  # a killed server cannot clear up

    @contextmanager
    def serve(*flags):
        command = [*COMMAND, "--no-browser", "--port", "0", *flags]
        with running(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=tmp_path) as process:
            process.address, process.kernels = address_of(process), psutil.Process(process.pid).children
            yield process

    return serve


def work(page):
    """Edit a bin, fit, and move a slider; give the SE that then shows."""
    before = se(page)
    drag(page, edges(editor(page, 0)).first, -20)
    press(page, "Fit")
    drag(page, slider(page, 0), 25)
    assert se(page) != before
    return se(page)


def wait_out_the_autosave_promise(page):
    """A crash may lose only the last two seconds of work. That time is what is tested, so this waits for no file."""
    page.wait_for_timeout(2000)


def expect_the_same(page, expected_se):
    wait_until(lambda: se(page) == expected_se, 60)
    expect(page.locator("body")).to_contain_text("Ω = ")


@pytest.mark.slow
def test_a_reload_comes_back_and_a_killed_kernel_is_explained_and_restored(browser, serve):
    with serve() as server:
        page = visit(browser, f"{server.address}?token=shown")
        assert "token" not in page.url
        expected, [kernel] = work(page), server.kernels()
        page.reload()
        expect_the_same(page, expected)
        assert server.kernels() == [kernel]
        expected = work(page)
        wait_out_the_autosave_promise(page)
        kernel.kill()
        expect(page.get_by_role("dialog")).to_contain_text("kernel has stopped")
        expect(page.get_by_role("dialog")).to_contain_text("under Restore")
        page.get_by_role("button", name="Reload").click()
        page.get_by_role("button", name="Restore").click(timeout=90_000)
        expect_the_same(page, expected)
        page.close()
        server.terminate()
        assert not page.problems
        assert server.stderr.read() == ""


@pytest.mark.slow
@pytest.mark.parametrize("stop", ["kill", "terminate"])
def test_the_next_start_offers_what_a_stopped_server_held(browser, serve, stop):
    with serve() as server:
        page = visit(browser, server.address)
        expected, kernels = work(page), server.kernels()
        if stop == "kill":
            wait_out_the_autosave_promise(page)
        getattr(server, stop)()
        expect(page.get_by_role("dialog")).to_contain_text("Run the dsdwidgets command again")
        page.close()
        wait_until(lambda: all(not each.is_running() or each.status() == "zombie" for each in kernels))
    with serve() as server:
        page = visit(browser, server.address)
        press(page, "Restore")
        expect_the_same(page, expected)
        page.close()


@pytest.mark.slow
def test_tabs_stay_separate_and_only_open_ones_have_kernels(browser, serve):
    with serve() as server:
        idle = visit(browser, server.address)
        expected = work(idle)
        copy = visit(browser, idle.url)  # as Duplicate Tab does
        fresh = se(copy)
        assert fresh != expected
        assert copy.url != idle.url
        assert not copy.get_by_text("Restore").is_visible()
        for _ in range(20):
            copy.reload()
        wait_until(lambda: se(copy) == fresh, 60)
        assert len(server.kernels()) == 2

        settle(copy)
        unsaved = work(copy)
        copy.close()
        later = visit(browser, server.address)
        press(later, "Restore")
        expect_the_same(later, unsaved)
        later.close()
        wait_until(lambda: len(server.kernels()) == 1, 30, lambda seconds: idle.wait_for_timeout(1000 * seconds))

        idle.wait_for_timeout(1000 * GRACE_SECONDS)  # the open tab's kernel must NOT be stopped in this time
        assert se(idle) == expected
        work(idle)
        idle.close()
        server.terminate()
        assert server.stderr.read() == ""


@pytest.mark.slow
def test_a_saved_lesson_says_how_to_bring_its_views_back(browser, tmp_path):
    lesson = write_notebook(tmp_path / "lesson.ipynb", "import dsdwidgets as dsd\ndsd.widgets.QuantileView()")
    for is_reopened in (False, True):
        with jupyter("jupyterlab", tmp_path) as address:
            page = visit(browser, f"{address}lab/tree/lesson.ipynb", ready=None)
            advice = page.get_by_text("This is a saved picture")
            if is_reopened:
                expect(advice).to_be_visible(timeout=90_000)
            run_all_cells(page)
            expect(page.locator(FIRST_CURVE).first).to_be_attached(timeout=60_000)
            expect(advice).to_be_hidden()
            page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => 0)")
            wait_until(lambda: "model_id" in lesson.read_text(encoding="utf-8"))
            page.close()
