"""For the lessons: the mirror as a reflection, of the histogram once and of its quantile function twice."""

import numpy as np
import traitlets

from ...histograms.histogram import Histogram
from ...plots import paths
from ..charts.chart import Chart, Curves, level_chart
from ..charts.line_styles import BEST, GUESS, MIRROR, NEUTRAL, LineStyle
from ..controls.slider import Slider
from ..look import styled
from ..view import View

_COLOURS = (GUESS.colour, BEST.colour, MIRROR.colour)  # so that a bin can be followed by eye
_GHOST, _HINGE = LineStyle(NEUTRAL.colour, width=1.5), LineStyle(NEUTRAL.colour, "dashed", 1.5)
_NAMES: dict[tuple[float, float], str] = {
    (0, 0): "Q(t)",
    (1, 0): "−Q(t)" + styled("bad", " ✗ falls"),
    (1, 1): "−Q(1 − t)" + styled("good", " ✓ rises"),
}


class MirrorPicture(View):
    """`negate` turns the values over about 0, like a page, and then `reverse` turns t over about ½.

    Both run from 0 to 1, and `turn` names the one that has the slider.
    """

    negate, reverse = traitlets.Float(), traitlets.Float()

    def __init__(self, histogram: Histogram, turn: str) -> None:
        super().__init__()
        self.histogram, self._turn, self.negate = histogram, turn, float(turn == "reverse")
        edges, bins = histogram.edges, len(histogram.weights)
        reach, self._densities = 1.1 * np.abs(edges).max(), histogram.weights / np.diff(edges)
        top = 1.15 * self._densities.max()
        colours = [_COLOURS[index % len(_COLOURS)] for index in range(bins)]

        picture = Chart("mirror", "value", "density", 185)
        picture.title("The histogram", _GHOST.key("X, where it began"))
        picture.x.fix(-reach, reach)
        picture.y.fix(0, top)
        picture.curve(_GHOST).draw(paths.outline(histogram.quantile, top))
        picture.curve(_HINGE).draw(paths.segment([0, 0], [0, top]))
        self._bars = Curves(picture, [LineStyle(colour, width=1.5) for colour in colours], [0.45] * bins, [1] * bins)

        self._graph = graph = level_chart("mirrored-quantiles", "value", 245)
        graph.y.fix(-reach, reach)
        graph.curve(_GHOST).draw(paths.graph(histogram.quantile))
        hinges = {"negate": paths.segment([0, 1], [0, 0]), "reverse": paths.segment([0.5, 0.5], [-reach, reach])}
        graph.curve(_HINGE).draw(hinges[turn])
        self._pieces = Curves(graph, [LineStyle(colour, width=4) for colour in colours], [0] * bins, [1] * bins)

        self._slider = Slider(self._actions, turn, self._turn_by, notches=50)
        self._lay_out(picture, graph, self._slider)
        self._turn_by(0)

    def _turn_by(self, share: float) -> None:
        setattr(self, self._turn, float(np.clip(share, 0, 1)))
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
        self._slider.show(getattr(self, self._turn), 0, 1)
