"""The picture that stands for a view in a saved notebook."""

import ipywidgets
import nbformat
import pytest
from nbclient import NotebookClient

import dsdwidgets as dsd
from dsdwidgets.plots.svg import panels_html
from dsdwidgets.widgets.notebook.pictures import subject_of


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in dsd.widgets.__all__ if name != "Step"])
def test_every_view_has_a_small_picture(name):
    draw, *arguments = subject_of(getattr(dsd.widgets, name)())
    ipywidgets.Widget.close_all()
    picture = draw(*arguments)
    assert picture.panels or name == "SimulationView"
    assert len(picture.as_png()) < 100_000
    assert "nan" not in panels_html(picture.panels)


@pytest.mark.slow
@pytest.mark.parametrize(("first", "kind"), [("", "image/png"), ("sys.modules['matplotlib'] = None", "text/html")])
def test_a_notebook_that_is_run_from_a_command_has_the_last_picture(first, kind, tmp_path):
    cells = [f"import sys, dsdwidgets as dsd\n{first}\nview = dsd.Workbench()\nview", "view.state.solve();"]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in cells])
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    _, picture, _ = notebook.cells[0].outputs
    assert "The best fit has 8.004" in picture.data["text/plain"]
    assert kind in picture.data
    assert not notebook.cells[1].outputs
