"""What a view needs of the notebook that shows it."""

import sys
from typing import Any

import ipywidgets as w
from IPython.display import display

# Saved with the notebook, as a widget is not. While the view is alive, its style sheet hides this.
_RERUN = (
    '<p class="dsd-rerun"><b>No picture here, or “model not found”?</b> This view needs its code to be run again: '
    "choose <b>Run ▸ Run All Cells</b>.</p>"
)


class CellOutput(w.VBox):
    """A box that leaves, in a saved notebook, the way to bring it back."""

    def _ipython_display_(self, **options: Any) -> None:
        if self.comm is None:
            display({"text/plain": repr(self)}, raw=True)
            return
        if hasattr(w.VBox, "_ipython_display_"):  # ipywidgets 7
            super()._ipython_display_(**options)
        else:
            display(self._repr_mimebundle_(), raw=True)
        display({"text/html": _RERUN, "text/plain": ""}, raw=True)


def enable_widgets_in_colab() -> None:
    """Colab draws only ipywidgets' own controls until it is asked for the others."""
    if "google.colab" in sys.modules:
        from google.colab import output

        output.enable_custom_widget_manager()


enable_widgets_in_colab()
