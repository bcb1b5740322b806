"""For the lessons: the mirror as a reflection, of the histogram once and of its quantile function twice."""

import numpy as np
import traitlets

from ...histograms.histogram import Histogram
from ...plots import paths
from ..building.html_fragments import styled
from ..charts.chart import Chart, Curves, level_chart
from ..charts.line_styles import BEST, GUESS, MIRROR, NEUTRAL, LineStyle
from ..controls.slider import Slider
from ..view import View

_COLOURS = (GUESS.colour, BEST.colour, MIRROR.colour)  # so that a bin can be followed by eye
_ORIGINAL, _MIRROR_LINE = LineStyle(NEUTRAL.colour, width=1.5), LineStyle(NEUTRAL.colour, "dashed", 1.5)
_NAMES: dict[tuple[float, float], str] = {
    (0, 0): "Q(t)",
    (1, 0): "−Q(t)" + styled("bad", " ✗ falls"),
    (1, 1): "−Q(1 − t)" + styled("good", " ✓ rises"),
}


class MirrorPicture(View):
    """`negate` reflects the values about 0, and then `reverse` reflects t about ½.

    Each runs from 0, not begun, to 1, complete. `reflection` names the one that the slider moves.
    """

    negate, reverse = traitlets.Float(), traitlets.Float()

    def __init__(self, histogram: Histogram, reflection: str) -> None:
        super().__init__()
        self.histogram, self._reflection = histogram, reflection
        self.negate = 1.0 if reflection == "reverse" else 0.0
        edges, bins = histogram.edges, len(histogram.weights)
        reach, self._densities = 1.1 * np.abs(edges).max(), histogram.weights / np.diff(edges)
        top = 1.15 * self._densities.max()
        colours = [_COLOURS[index % len(_COLOURS)] for index in range(bins)]

        picture = Chart("mirror", "value", "density", 185)
        picture.title("The histogram", _ORIGINAL.key("X, where it began"))
        picture.x.fix(-reach, reach)
        picture.y.fix(0, top)
        picture.curve(_ORIGINAL).draw(paths.outline(histogram.quantile, top))
        picture.curve(_MIRROR_LINE).draw(paths.segment([0, 0], [0, top]))
        self._bars = Curves(picture, [LineStyle(colour, width=1.5) for colour in colours], [0.45] * bins, [1] * bins)

        self._graph = graph = level_chart("mirrored-quantiles", "value", 245)
        graph.y.fix(-reach, reach)
        graph.curve(_ORIGINAL).draw(paths.graph(histogram.quantile))
        mirror_lines = {"negate": paths.segment([0, 1], [0, 0]), "reverse": paths.segment([0.5, 0.5], [-reach, reach])}
        graph.curve(_MIRROR_LINE).draw(mirror_lines[reflection])
        self._pieces = Curves(graph, [LineStyle(colour, width=4) for colour in colours], [0] * bins, [1] * bins)

        self._slider = Slider(self._actions, reflection, self._reflect, notches=50)
        self._lay_out(picture, graph, self._slider)
        self._reflect(0)

    def _reflect(self, share: float) -> None:
        setattr(self, self._reflection, float(np.clip(share, 0, 1)))
        edges = self.histogram.edges * np.cos(np.pi * self.negate)
        levels = 0.5 + (self.histogram.quantile.levels - 0.5) * np.cos(np.pi * self.reverse)
        bars, pieces = [], []
        for index, density in enumerate(self._densities):
            left, right = edges[index], edges[index + 1]
            bars.append(paths.segment([left, left, right, right], [0, density, density, 0]))
            pieces.append(paths.segment([levels[index], levels[index + 1]], [left, right]))
        self._bars.draw(*bars)
        self._pieces.draw(*pieces)
        self._graph.title(_NAMES.get((self.negate, self.reverse), "Turning over…"))
        self._slider.show(getattr(self, self._reflection), 0, 1)
