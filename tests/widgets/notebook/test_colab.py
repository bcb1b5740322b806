"""Colab needs its widget manager turned on, and gives each output only the widgets that its view refers to."""

import json
import re
import sys
from unittest import mock

import ipywidgets
import pytest

from dsdwidgets.widgets.building.script_widget import ScriptWidget
from dsdwidgets.widgets.catalogue import VIEWS
from dsdwidgets.widgets.notebook import cell_output
from dsdwidgets.widgets.notebook.suspending import open_widgets
from tests.support import javascript


def ids_referred_to(widget):
    """By the state that it sends, and by the states of those widgets in turn."""
    found, waiting = set(), [widget.model_id]
    while waiting:
        if (model_id := waiting.pop()) not in found:
            found.add(model_id)
            waiting += re.findall(r'"IPY_MODEL_(\w+)"', json.dumps(open_widgets()[model_id].get_state(), default=str))
    return found


def traits_that_scripts_look_up():
    """The name of each trait that is given to `find`, which is the one way for a script to get another widget."""
    sources = javascript.sources()
    assert [name for name, source in sources.items() if re.search("get_model|getModel", source)] == [
        "kit/script_widget.js"
    ]
    arguments = re.findall(r"(?<![.\w`])find\(([^)]*)\)", "".join(sources.values()))
    assert all(argument.startswith("traits.") for argument in arguments)
    return {argument.removeprefix("traits.") for argument in arguments}


@pytest.mark.parametrize("entry", [entry for entry in VIEWS if entry.name != "Step"], ids=lambda entry: entry.name)
def test_all_that_a_views_scripts_ask_for_is_among_its_references(entry):
    names, view = traits_that_scripts_look_up(), entry.load()()
    assert "link" in names
    reachable = ids_referred_to(view)
    states = [open_widgets()[each].get_state() for each in reachable if isinstance(open_widgets()[each], ScriptWidget)]
    asked_for = {state[name].removeprefix("IPY_MODEL_") for state in states for name in names & state.keys()}
    ipywidgets.Widget.close_all()
    assert asked_for <= reachable
    assert asked_for or not hasattr(view, "link")


def test_colabs_widget_manager_is_turned_on_there(monkeypatch):
    colab = mock.Mock()
    monkeypatch.setitem(sys.modules, "google", mock.Mock())
    monkeypatch.setitem(sys.modules, "google.colab", colab)
    monkeypatch.delitem(sys.modules, cell_output.__name__)
    monkeypatch.setattr(
        sys.modules["dsdwidgets.widgets.notebook"], "cell_output", cell_output
    )  # so that it is put back
    __import__(cell_output.__name__)
    colab.output.enable_custom_widget_manager.assert_called_once_with()
