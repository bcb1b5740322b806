"""Running the command in this process."""

import pytest

from dsdwidgets.cli import main


@pytest.fixture
def run(capsys):
    """Runs the command, and returns its exit status, its output and its error output."""

    def run(*words):
        return main(list(map(str, words))), *capsys.readouterr()

    return run
