import sys
from unittest import mock

from dsdwidgets.widgets.notebook import cell_output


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
