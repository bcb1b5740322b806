"""An exercise to work on and to mark."""

import pytest

from tests.support.exercises import command


@pytest.fixture
def exercise(tmp_path):
    assert command("exercises", tmp_path / "set", "--count", 1, "--lock-data", "--hold-fit", 20, "--task", "Try.") == 0
    return tmp_path / "set/01-student.json"
