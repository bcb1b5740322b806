import logging
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import dsdwidgets as dsd

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("seeded"), derandomize=False, max_examples=3000)
settings.load_profile("seeded")


@pytest.fixture
def hematocrit():
    return dsd.datasets.hematocrit()


@pytest.fixture
def reference():
    """The folder of public data that cannot be shipped."""
    folder = os.environ.get("DSDWIDGETS_REFERENCE_DATA")
    if not folder:
        pytest.skip("DSDWIDGETS_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder)


@pytest.fixture(autouse=True)
def no_swallowed_errors(caplog):
    """A view shows an unexpected exception and logs it. Any such log fails the test."""
    yield
    logged = [r for r in caplog.get_records("call") if r.name == "dsdwidgets" and r.levelno >= logging.ERROR]
    assert not logged, logged[0].exc_text
