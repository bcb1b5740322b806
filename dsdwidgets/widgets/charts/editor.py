"""One editable histogram, as a view of its own."""

from functools import partial

import traitlets

from ...arguments import or_default
from ...histograms.histogram import Histogram
from ..view import View
from .editable import EditableChart


class HistogramEditor(View):
    """A histogram to edit: drag an edge (◆) or a bar's top (●), or reach one with Tab and use the arrow keys.

    Parameters
    ----------
    histogram : Histogram, optional
        The drawing, which is also the trait `histogram`.
    label : str
        The variable's name.

    Examples
    --------
    >>> editor = dsd.widgets.HistogramEditor(dsd.Histogram([0, 1, 4], [0.8, 0.2]), "rain")
    >>> round(editor.histogram.mean, 2)
    0.9
    """

    histogram = traitlets.Instance(Histogram, allow_none=True)

    def __init__(self, histogram: Histogram | None = None, label: str = "X") -> None:
        histogram = or_default(histogram, Histogram([1, 3, 5, 8], [0.1, 0.6, 0.3]))
        super().__init__()
        self.chart = EditableChart(self._actions, label, partial(setattr, self, "histogram"))
        self._lay_out(self.chart)
        self.observe(lambda _: self._pacer.request(), "histogram")
        self.histogram = histogram

    def _refresh(self) -> None:
        self.chart.show(self.histogram)
