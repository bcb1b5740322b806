"""The commands and the results print to any output, and take names in any alphabet."""

import os
import subprocess
import sys

import pytest

import dsdwidgets as dsd
from dsdwidgets.cli import main
from dsdwidgets.models.fitting import MODELS
from tests.support.processes import COMMAND
from tests.support.samples import HEMATOCRIT_FILE


@pytest.mark.parametrize(
    "words", [["fit", HEMATOCRIT_FILE, "--response", "hematocrit"], ["--help"], ["lessons", "--no-launch"]]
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

    assert "α" in run("fit", HEMATOCRIT_FILE, "--response", "hematocrit").stdout.decode()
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


def test_each_command_takes_accented_and_cyrillic_names(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    table, data = dsd.datasets.hematocrit(), "données крови.csv"
    dsd.write_table(dsd.Table({"гематокрит": table["hematocrit"], "hémoglobine": table["hemoglobin"]}), data)
    (tmp_path / "список.txt").write_text("Иван Петров\r\nJosé Sá\r\n", encoding="utf-16", newline="")
    commands = [
        (["sniff", data], "'гематокрит', 'hémoglobine'"),
        (["fit", data, "--response", "hémoglobine"], "Q[гематокрит]"),
        (["page", data, "--output", "стр é.html"], "стр é.html"),
        (["exercises", "неделя é", "--from", data, "--roster", "список.txt", "--one-page"], "01-Иван-Петров.json"),
        (["mark", "неделя é"], "José Sá"),
        (["lessons", "уроки é", "--no-launch"], "уроки é"),
    ]
    for words, printed in commands:
        assert main(words) == 0
        assert printed in capsys.readouterr().out
