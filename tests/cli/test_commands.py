import json
import os
import signal
import socket
import subprocess
import sys
import urllib.request

import psutil
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.cli import main
from dsdwidgets.models.fitting import MODELS
from tests.support.processes import COMMAND, address_of, running
from tests.support.samples import DATA, ROOT

HEMATOCRIT, FORMS = ROOT / "dsdwidgets/datasets/hematocrit.csv", DATA / "forms"


@pytest.fixture
def run(capsys):
    """Runs the command, and returns its exit status, its output and its error output."""

    def run(*words):
        return main(list(map(str, words))), *capsys.readouterr()

    return run


def test_fit_prints_a_summary_or_json(run):
    code, out, _ = run("fit", HEMATOCRIT, "--response", "Hematocrit")
    assert code == 0
    assert "3.5598" in out
    assert "direct" in out
    result = json.loads(run("fit", HEMATOCRIT, "--response", "hematocrit", "--predictors", "hemoglobin", "--json")[1])
    found = [*result["alpha"], *result["beta"], result["gamma"], result["se"], result["omega"]]
    assert found == approx([3.559799, 0.412865, -1.952778, 8.003759, 0.963115], abs=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_every_model(run, model, hematocrit):
    words = "fit", HEMATOCRIT, "--response", "hematocrit", "--model", model
    assert json.loads(run(*words, "--json")[1])["se"] == dsd.fit(hematocrit, "hematocrit", model=model).se
    assert "RMSE_M" in run(*words)[1]


def test_saved_work_bands_and_records(run):
    assert json.loads(run("fit", DATA / "saved/state-v1.json", "--json")[1])["left_out"] == ["3"]
    bands = FORMS / "bands_across.csv", FORMS / "bands_down.csv"
    _, out, _ = run("fit", *bands, "--bounds", 0, 100, "--response", "bands_down", "--json")
    assert json.loads(out)["omega"] == approx(1)
    code, out, err = run("fit", FORMS / "records.csv", "--by", "city", "--bins", 2, "--response", "income")
    assert code == 0
    assert "3 units" in out
    assert err == "warning: Dropped 1 missing value of 'balance'.\n"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["fit", "absent.csv", "--response", "y"], "no file at absent.csv"),
        (["absent.csv"], "no file at absent.csv"),
        ([ROOT / "LICENSE"], "LICENSE"),
        (["fit", HEMATOCRIT], "--response. The variables are 'hematocrit', 'hemoglobin'"),
        (["fit", FORMS / "bands_down.csv", "--response", "y"], "--bounds LOWEST HIGHEST"),
        (["fit", FORMS / "records.csv", "--response", "income"], "--by"),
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


@pytest.mark.parametrize(
    "words", [["fit", HEMATOCRIT, "--response", "hematocrit"], ["--help"], ["lessons", "--no-launch"]]
)
def test_a_closed_pipe_ends_the_command_quietly(words, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    done = subprocess.run([*COMMAND, *words], stdout=writer, stderr=subprocess.PIPE, cwd=tmp_path, env=buffered)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


LEGACY_OUTPUTS = {
    "cp1252": {"PYTHONIOENCODING": "cp1252"},
    "ascii": {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": ""},
}
if sys.platform == "win32":  # which has no such locale
    LEGACY_OUTPUTS["ascii"] = {"PYTHONIOENCODING": "ascii"}


@pytest.mark.parametrize("encoding", LEGACY_OUTPUTS)
def test_the_command_writes_utf8_to_any_output(encoding):
    def run(*words):
        return subprocess.run([*COMMAND, *words], capture_output=True, env=os.environ | LEGACY_OUTPUTS[encoding])

    assert "α" in run("fit", HEMATOCRIT, "--response", "hematocrit").stdout.decode()
    refused = run("fit", "absent-é.csv")
    assert refused.returncode == 2
    assert b"no file at absent-" in refused.stderr


@pytest.mark.parametrize("encoding", LEGACY_OUTPUTS)
def test_results_print_on_any_output(encoding):
    code = f"""
import dsdwidgets as dsd
table = dsd.datasets.hematocrit()
table = dsd.Table({{"hematocrit": table["hematocrit"], "\\u0436": table["hemoglobin"]}})
for model in {list(MODELS)}:
    print(dsd.fit(table, "hematocrit", model=model).summary())
fit = dsd.fit(table, "hematocrit")
print(fit, fit.kkt, dsd.bootstrap(fit, 10), dsd.permutation_test(fit, 9))
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, env=os.environ | LEGACY_OUTPUTS[encoding])
    printed = done.stdout.decode(encoding)
    assert done.stderr == b""
    assert all(text in printed for text in ("alpha", "Omega", "3.5598", r"\u0436"))
