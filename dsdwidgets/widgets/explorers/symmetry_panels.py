"""The charts and figures that show one `SymmetryReading`."""

from ...histograms.histogram import Histogram
from ...histograms.piecewise import Piecewise
from ...models.symmetry import Result, SymmetryReading, lean_text
from ...plots import paths
from ...text import html_table, on_scale
from ..building.html_fragments import styled, term
from ..charts.chart import Chart, Curves, level_chart
from ..charts.line_styles import GUESS, INVALID, MIRROR, NEUTRAL, OBSERVED, LineStyle

HEIGHT = 235
_PREDICTION = LineStyle(GUESS.colour, width=3)


class HistogramsChart(Chart):
    """Several histograms on one scale."""

    def __init__(self, name: str, line_styles: list[LineStyle], fills: list[float], height: int = HEIGHT) -> None:
        super().__init__(name, "value", "density", height)
        self.outlines = [self.curve(line_style, fill) for line_style, fill in zip(line_styles, fills, strict=True)]

    def draw(self, *quantiles: Piecewise | None) -> None:
        self.x.keep_in_view(*paths.extent(*quantiles), 0.1)
        top = max((paths.peak(each) for each in quantiles if each is not None), default=0) or 1 / self.x.span
        if not (self.y.placed and 1.05 * top <= self.y.scale.max <= 2.2 * top):
            self.y.fix(0, 1.35 * top)
        for outline, quantile in zip(self.outlines, quantiles, strict=True):
            outline.draw(paths.outline(quantile, self.y.scale.max))


class MirrorPanels:
    """X beside its mirror, as histograms and as quantile functions."""

    def __init__(self) -> None:
        self.mirror = HistogramsChart("mirror", [MIRROR, OBSERVED], [0.2, 0.25])
        self.mirror.title("X and its mirror", OBSERVED.key("H<sub>X</sub>") + MIRROR.key("−H<sub>X</sub>"))
        self._zero = self.mirror.curve(NEUTRAL)

        self.negation = level_chart("negation", "value", HEIGHT)
        self._negations = [self.negation.curve(line_style) for line_style in (OBSERVED, INVALID, MIRROR)]

    def draw(self, x: Histogram) -> None:
        quantile = x.quantile
        self.mirror.draw(quantile.mirrored(), quantile)
        self._zero.draw(paths.segment([0, 0], [0, self.mirror.y.scale.max]))
        _draw_all(self.negation, self._negations, [quantile, -1 * quantile, quantile.mirrored()])
        flag = styled("bad", " ✗ falls: no quantile function") if (-1 * quantile).decreases() else ""
        self.negation.title("", OBSERVED.key("Q(t)") + MIRROR.key("−Q(1−t)") + INVALID.key(f"−Q(t){flag}"))


class PredictionPanels:
    """The prediction, built up from its two terms and as a histogram."""

    def __init__(self) -> None:
        self.terms = level_chart("terms", "value", HEIGHT)
        self._terms = [self.terms.curve(line_style) for line_style in (OBSERVED, MIRROR, _PREDICTION)]

        self.prediction = HistogramsChart("prediction", [_PREDICTION], [0.3])
        self._mean = self.prediction.curve(LineStyle(NEUTRAL.colour, width=2))
        self._median = self.prediction.curve(LineStyle(NEUTRAL.colour, "dotted", 2))

    def draw(self, reading: SymmetryReading, result: Result) -> None:
        name = result.symbol.capitalize()
        keys = OBSERVED.key("α Q(t)") + MIRROR.key("−β Q(1−t)") + _PREDICTION.key("both + γ")
        self.terms.title(f"{name} built up", keys)
        keys = NEUTRAL.key("mean") + LineStyle(NEUTRAL.colour, "dotted").key("median")
        self.prediction.title(f"{name} as a histogram", keys)
        quantile, prediction = reading.x.quantile, reading.prediction
        direct, mirrored = reading.alpha * quantile, reading.beta * quantile.mirrored()
        _draw_all(self.terms, self._terms, [direct, mirrored, prediction.quantile])
        self.prediction.draw(prediction.quantile)
        for line, value in ((self._mean, prediction.mean), (self._median, prediction.median)):
            line.draw(paths.segment([value, value], [0, self.prediction.y.scale.max]))


def _draw_all(chart: Chart, curves: list[Curves], functions: list[Piecewise]) -> None:
    chart.y.keep_in_view(*paths.extent(*functions), 0.12)
    for curve, function in zip(curves, functions, strict=True):
        curve.draw(paths.graph(function))


def shape_table(rows: list[tuple[str, Histogram]]) -> str:
    """Mean, median, lean and skewness. The rows' labels are HTML."""
    cells = [
        [
            label,
            *(on_scale(value, h.std or abs(h.mean) or 1, 3) for value in (h.mean, h.median)),
            lean_text(h),
            on_scale(h.skewness, 1, 3),
        ]
        for label, h in rows
    ]
    return html_table(["", "mean", "median", term("lean"), term("skewness")], cells)
