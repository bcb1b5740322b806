"""What Windows does differently with files."""

import os
import stat
import sys

import pytest

import dsdwidgets as dsd
from dsdwidgets.cli import main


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
