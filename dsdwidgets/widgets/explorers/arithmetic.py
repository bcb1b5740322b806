"""Two histograms, their distance, and arithmetic on their quantile functions."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np
import traitlets

from ...arguments import one_of, or_default
from ...errors import DataError
from ...histograms import arithmetic
from ...histograms.histogram import Histogram
from ...histograms.piecewise import Piecewise, align
from ...models.guessing import round_up
from ...models.parts import PARTS, part_squares
from ...palette import PART_COLOURS
from ...plots import paths
from ...text import number, on_scale, text_table_html
from ..building.html_fragments import bar, paragraph, styled, term
from ..building.layout import classed, columns, html, mark_as
from ..building.layout import show as set_visible
from ..charts.chart import LitPieces, level_chart
from ..charts.editable import EditableChart
from ..charts.line_styles import BEST, GUESS, INVALID, MIRROR, NEUTRAL, OBSERVED, LineStyle
from ..controls.slider import Slider
from .base import Explorer, chosen_sections
from .symmetry_panels import HistogramsChart

_OPERATIONS = ("distance", "sum", "multiple", "barycentre", "common weights")
_X, _Y, _RESULT = OBSERVED, MIRROR, LineStyle(BEST.colour, width=3)
_HEIGHT = 330
_SECTIONS = ("x", "y", "quantiles", "result", "operations", "factor", "account")


class ArithmeticExplorer(Explorer):
    """Two histograms to edit, the distances between them, and arithmetic on their quantile functions.

    Parameters
    ----------
    first, second : Histogram, optional
        By default, the paper's first example.
    operation : {"distance", "sum", "multiple", "barycentre", "common weights"}
        These three are also traits, as is `factor`, the λ of "multiple".
    show : list of str, optional
        Only these parts. Charts: "x", "y", "quantiles", "result". Controls: "operations", "factor". And "account",
        the distances or the result's bins.

    Examples
    --------
    >>> explorer = dsd.widgets.ArithmeticExplorer(operation="multiple")
    >>> explorer.factor = -1
    >>> simple = dsd.widgets.ArithmeticExplorer(show=["y", "quantiles"])
    """

    first, second = traitlets.Instance(Histogram), traitlets.Instance(Histogram)
    operation, factor = traitlets.Unicode("distance"), traitlets.Float(2.0)

    def __init__(
        self,
        first: Histogram | None = None,
        second: Histogram | None = None,
        operation: str = "distance",
        *,
        show: Iterable[str] | None = None,
    ) -> None:
        chosen = chosen_sections(show, _SECTIONS)
        super().__init__()
        self.first = or_default(first, Histogram([1, 3, 5, 8], [0.1, 0.6, 0.3]))
        self.second, self.operation = or_default(second, Histogram([0, 1, 4], [0.8, 0.2])), operation
        self._quantiles = chart = level_chart("quantiles", "value", _HEIGHT)
        self._pieces = LitPieces(chart, [])
        self._editors = []
        for role, trait, line_style in (("X", "first", _X), ("Y", "second", _Y)):
            on_edit = partial(setattr, self, trait)
            editor = EditableChart(self._actions, role, on_edit, line_style=line_style, height=240, bus=chart.model_id)
            self._editors.append(editor)
        self._choices = {
            name: self._button(name.capitalize(), partial(setattr, self, "operation", name)) for name in _OPERATIONS
        }
        self._factor, self._reach = Slider(self._actions, "λ", self._set_factor, notches=60), 3.0

        self._gap, self._cuts = chart.regions([GUESS], [0.25]), chart.curve(NEUTRAL)
        self._curves = [chart.curve(line_style) for line_style in (_X, _Y, _RESULT, INVALID)]
        self._squares = level_chart("squares", "squared gap", _HEIGHT)
        self._squares.title(f"Area = {term('Mallows')}²")
        self._square = self._squares.curve(LineStyle(GUESS.colour), 0.25)
        self._result = HistogramsChart(
            "result",
            [LineStyle(_X.colour, width=1.5), LineStyle(_Y.colour, _Y.line, 1.5), _RESULT],
            [0.08, 0.08, 0.3],
            _HEIGHT,
        )
        self._text = html("", "scroll", "result")
        operations = classed(w.HBox(list(self._choices.values())), "tabs")
        if chosen is None:
            results = columns(chart, self._squares, self._result, w.VBox([self._factor, self._text]))
            self._lay_out(columns(*self._editors), operations, self._actions.message, classed(results, "three"))
        else:
            x, y = self._editors
            self._lay_out_chosen(
                chosen,
                {"x": [x], "y": [y], "quantiles": [chart], "result": [self._squares, self._result]},
                {"operations": operations, "factor": self._factor, "account": self._text},
            )
        self._refresh()
        self.observe(lambda _: self._pacer.request(), ["first", "second", "operation", "factor"])

    @traitlets.validate("operation", "factor")
    def _check(self, proposal: dict[str, Any]) -> Any:
        value = proposal["value"]
        if isinstance(value, str):
            one_of(value, _OPERATIONS, "operation")
        if isinstance(value, float) and not abs(value) <= 1e6:
            raise DataError(f"λ must lie within ±1e6, not {value}.")
        return value

    def _set_factor(self, factor: float) -> None:
        self.factor = factor
        self._pacer.draw_now()

    def _refresh(self) -> None:
        operation, x, y = self.operation, self.first.quantile, self.second.quantile
        for editor, histogram in zip(self._editors, (self.first, self.second), strict=True):
            editor.show(histogram, paths.extent(x, y), max(paths.peak(x), paths.peak(y)))
        for name, button in self._choices.items():
            mark_as(button, "current", name == operation)
        self._reach = max(self._reach, round_up(abs(self.factor) or 1))
        self._factor.show(self.factor, -self._reach, self._reach)
        set_visible(self._factor, operation == "multiple")
        set_visible(self._squares, operation == "distance")
        set_visible(self._result, operation != "distance")

        results = {
            "sum": ("X + Y", x + y),
            "multiple": ("λ X", self.factor * x),
            "barycentre": ("(X + Y) / 2", 0.5 * (x + y)),
        }
        label, result = results.get(operation, ("", None))
        falls = result is not None and bool(result.decreases())
        other = None if operation == "multiple" else y
        valid, invalid = (None, result) if falls else (result, None)
        for curve, function in zip(self._curves, (x, other, valid, invalid), strict=True):
            curve.draw(paths.graph(function))
        self._quantiles.y.keep_in_view(*paths.extent(x, other, result), 0.12)
        keys = _X.key("X") if other is None else _X.key("X") + _Y.key("Y")
        result_key = (INVALID if falls else _RESULT).key(label) if label else ""
        self._pieces.update(roles=["X"] if other is None else ["X", "Y"])
        self._quantiles.title("Quantiles", keys + result_key)
        self._gap.draw(paths.between(x, y) if operation == "distance" else paths.NOTHING)
        both, scale = align([x, y]), self._quantiles.y.scale
        cuts = both.levels[1:-1] if operation == "common weights" else np.empty(0)
        self._cuts.draw(paths.joined([paths.segment([t, t], [scale.min, scale.max]) for t in cuts]))

        if operation == "distance":
            self._text.value = self._distance(x - y)
            return
        self._result.title("Histograms", keys + (styled("bad", f" &ensp; ✗ {label} has none") if falls else result_key))
        self._result.draw(x, other, valid)
        self._text.value = _common_bins(both) if result is None else self._describe_result(label, result, falls)

    def _distance(self, gap: Piecewise) -> str:
        t, squares = paths.area_under_square(gap)
        self._square.draw((t, squares))
        self._squares.y.fix(0, round_up(1.05 * squares.max() or 1))
        parts = dict(zip(PARTS, part_squares(align([gap]))[:, 0], strict=True))
        whole = sum(parts.values())
        line_styles = {part: LineStyle(PART_COLOURS[part]) for part in PARTS}
        keys = [line_styles[part].point_key("●", f"{part} {on_scale(parts[part], whole or 1, 3)}") for part in PARTS]
        mallows, wasserstein = number(np.sqrt(whole)), number(arithmetic.wasserstein(self.first, self.second))
        return (
            f"<p>{term('Mallows')} distance: <b>{mallows}</b>. Its square, {number(whole)}, has three parts:</p>"
            f"<p>{''.join(keys)}</p>"
            + bar(*((parts[part] / (whole or 1), line_styles[part]) for part in PARTS))
            + paragraph("The width and lean parts compare whole curves, and not just one number for each.", "muted")
            + styled(
                "muted dsd-wasserstein",
                f"{term('Wasserstein')} distance: {wasserstein}, the area between the two curves.",
            )
        )

    def _describe_result(self, label: str, result: Piecewise, falls: bool) -> str:
        if falls:
            why = "λ is negative, so λ Q(t) falls as t rises. That is no quantile function, and no histogram has it."
            instead = "The mirror image of X is −Q(1 − t) instead: negated, and read backwards."
            return paragraph(why, "error") + paragraph(instead)
        words = {
            "sum": "Quantile functions add level by level. The sum is cut wherever either is.",
            "multiple": "A positive λ stretches every bound and keeps the weights. Now try a negative one.",
            "barycentre": "The mean of the quantile functions: midway in position and in shape, and not a mixture.",
        }
        return paragraph(words[self.operation]) + _bins_table({label: result})


def _common_bins(both: Piecewise) -> str:
    words = (
        "Each is cut at every cumulative weight of the other. Neither distribution changes, and now their bins match."
    )
    return paragraph(words) + _bins_table({"X": both.take(0), "Y": both.take(1)})


def _bins_table(functions: dict[str, Piecewise], most: int = 12) -> str:
    weights = next(iter(functions.values())).widths
    rows = [
        [f"{weight:.4g}", *(f"{number(f.start[i])} to {number(f.end[i])}" for f in functions.values())]
        for i, weight in enumerate(weights[:most])
    ]
    table = text_table_html(["weight", *functions], rows)
    return table if len(weights) <= most else table + paragraph(f"and {len(weights) - most} more", "muted")
