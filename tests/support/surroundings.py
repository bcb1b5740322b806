"""What every test and every `>>>` example runs in. pyproject.toml loads it as a plugin, so it reaches both."""

import ctypes
import sys

import matplotlib
import numpy as np
import pytest

import dsdwidgets as dsd

# Wine runs Windows's Python on other systems. Only what Wine itself cannot do is skipped under it.
UNDER_WINE = sys.platform == "win32" and hasattr(ctypes.WinDLL("ntdll"), "wine_get_version")
matplotlib.use("agg")  # on a desktop it would open windows. The kernels that tests start still choose their own.


@pytest.fixture(autouse=True, scope="session")
def no_work_in_the_users_data_folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DSDWIDGETS_KEEP_FOLDER", str(tmp_path_factory.mktemp("kept")))
        yield


@pytest.fixture(autouse=True)
def for_an_example(request, doctest_namespace):
    """An example has `dsd`, `np` and an empty working folder."""
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace.update(dsd=dsd, np=np)
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))


@pytest.fixture(autouse=True)
def no_widgets_left_open():
    yield
    if "ipywidgets" in sys.modules:
        sys.modules["ipywidgets"].Widget.close_all()


@pytest.fixture(autouse=True)
def no_figures_left_open():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")
