"""What the commands refuse, how the app stops, and the commands that write lessons and a page."""

import re
import signal
import socket
import subprocess
import sys
import urllib.request

import psutil
import pytest

import dsdwidgets as dsd
from tests.support.exercises import command, parts_of
from tests.support.processes import COMMAND, address_of, running
from tests.support.samples import DATA, HEMATOCRIT_FILE, ROOT


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["fit", "absent.csv", "--response", "y"], "no file at absent.csv"),
        (["absent.csv"], "no file at absent.csv"),
        ([ROOT / "LICENSE"], "LICENSE"),
        (["fit", HEMATOCRIT_FILE], "--response. The variables are 'hematocrit', 'hemoglobin'"),
        (["fit", DATA / "forms/bands_down.csv", "--response", "y"], "--bounds LOWEST HIGHEST"),
        (["fit", DATA / "forms/records.csv", "--response", "income"], "--by"),
        (["--port", 70000], "port 70000"),
    ],
)
def test_refusals(run, words, cause):
    code, out, err = run(*words)
    assert (code, out) == (2, "")
    assert cause in err


def test_a_taken_port(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, err = run("--no-browser", "--port", taken.getsockname()[1])
    assert code == 2
    assert "already in use" in err


def test_a_missing_app_extra(run, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "voila", None)
    monkeypatch.setitem(sys.modules, "jupyterlab", None)
    for words in ([], ["lessons", tmp_path]):
        code, _, err = run(*words)
        assert code == 2
        assert ".[app]" in err


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(
    "signals",
    [["SIGINT", "SIGINT"], *(pytest.param([name], marks=pytest.mark.slow) for name in ("SIGINT", "SIGTERM", "SIGHUP"))],
)
def test_stopping_leaves_nothing_behind(signals, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with running([*COMMAND, "--no-browser", "--port", "0"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as server:
        without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        without_proxy.open(address_of(server), timeout=60).read()
        kernels = psutil.Process(server.pid).children(recursive=True)
        for each in signals:
            server.send_signal(getattr(signal, each))
        assert server.wait(30) == 0
        assert server.stderr.read() == ""
    assert kernels
    _, still_running = psutil.wait_procs(kernels, 10)
    assert not still_running
    assert not list(tmp_path.iterdir())


def test_lessons_overwrite_nothing(run, tmp_path):
    assert run("lessons", tmp_path / "class", "--no-launch")[0] == 0
    first, *others = sorted((tmp_path / "class").iterdir())
    first.write_text("my answers")
    assert "kept your" in run("lessons", tmp_path / "class", "--no-launch")[1]
    assert first.read_text() == "my answers"
    assert len(others) == 7
    assert run("lessons", first, "--no-launch")[0] == 2


def test_the_page_command(tmp_path, capsys):
    assert command("page", DATA / "forms/long.csv", "--response", "income", "--output", tmp_path / "own.html") == 0
    assert parts_of((tmp_path / "own.html").read_bytes())[1]["fixedScene"]["response"] == "income"
    dsd.write_table(dsd.Table({"y": range(1001), "x": range(1001)}), tmp_path / "large.csv")
    assert command("page", tmp_path / "large.csv", "--output", tmp_path / "large.html") == 2
    assert command("page", "--output", tmp_path / "large.csv") == 2
    assert re.search(r"at most 1,000 units.*1,001 units[\s\S]*\.html", capsys.readouterr().err)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["large.csv", "own.html"]
