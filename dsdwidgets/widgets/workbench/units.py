"""Every unit's quantile functions, as small multiples."""

from functools import partial
from itertools import zip_longest

import ipywidgets as w

from ...histograms.piecewise import Piecewise
from ...models.unit import UnitCurves
from ...state import State
from ...text import as_html, number, on_scale, shorten
from ..charts import shapes
from ..charts.chart import Chart
from ..charts.pens import BEST, GUESS, OBSERVED, Pen
from ..controls.pager import Pager
from ..look import keys, styled
from ..parts import classed, mark_as, show
from ..view import GUESS_TRAITS, StateView

_ACROSS, _DOWN = 4, 3


class UnitsView(StateView):
    """Observed against predicted for a page of units, on one scale. Click a unit to select it."""

    _pace = 0.2

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._pager = Pager(self._actions, _ACROSS * _DOWN, lambda: self._draw({"table"}))
        # One figure holds all the panels, as each figure costs a share of every frame.
        self._chart = chart = Chart("units", height=150 * _DOWN, tools=[self._pager])
        chart.without_axes()
        chart.x.fix(0, _ACROSS)
        chart.y.fix(0, _DOWN)
        self._observed = chart.curve(Pen(OBSERVED.colour, width=2))
        self._guess, self._best = chart.shaded_curve(Pen(GUESS.colour, GUESS.line, 2)), chart.curve(BEST)
        self._tiles = [self._button("", partial(self._select, index)) for index in range(_ACROSS * _DOWN)]
        layout = {
            f"grid_template_{axis}": f"repeat({n}, minmax(0, 1fr))"
            for axis, n in (("columns", _ACROSS), ("rows", _DOWN))
        }
        stack = classed(w.VBox([chart.figure, classed(w.GridBox(self._tiles, layout=layout), "tiles")]), "stack")
        chart.children = [stack if child is chart.figure else child for child in chart.children]
        self._start(chart)

    def _select(self, index: int) -> None:
        self.state.unit = self.state.table.units[self._rows[index]]

    def _draw(self, changed: set[str]) -> None:
        state = self.state
        if "unit" in changed:
            self._pager.reveal(state.table.row_of(state.unit))
        if changed - GUESS_TRAITS:
            self._rows = self._pager.items(len(state.table))
            self._units = [UnitCurves(state.snapshot.design, row) for row in self._rows]
        guesses = [unit.predicted(state.snapshot.guess) for unit in self._units]
        bests = [unit.predicted(state.snapshot.best) for unit in self._units]
        observed = [unit.observed for unit in self._units]
        low, high = shapes.extent(*observed, *guesses, *bests)

        def tiled(paths: list[shapes.Path]) -> shapes.Path:
            return shapes.joined(
                [
                    (
                        i % _ACROSS + 0.06 + 0.88 * t,
                        _DOWN - 1 - i // _ACROSS + 0.08 + 0.72 * (q - low) / (high - low or 1),
                    )
                    for i, (t, q) in enumerate(paths)
                ]
            )

        def graphs(functions: list[Piecewise | None]) -> shapes.Path:
            return tiled(list(map(shapes.graph, functions)))

        self._observed.draw(graphs(observed))
        self._guess.draw(tiled(list(map(shapes.between, observed, guesses))), graphs(guesses))
        self._best.draw(graphs(bests))
        self._best.fade(state.fit_is_stale)
        ends = " to ".join(on_scale(end, high - low, 3) for end in (low, high))
        scale = styled("muted", f" &ensp; t runs across, and {as_html(shorten(state.response))} from {ends} upwards")
        self._chart.title("All units", keys(state.fit is not None, state.fit_is_stale) + scale)
        for tile, row, unit in zip_longest(self._tiles, self._rows, self._units):
            show(tile, row is not None)
            if row is not None:
                name, error = state.table.units[row], unit.error(state.snapshot.guess)
                note = "a cell is missing" if error is None else f"guess SE {number(float(error.mean_square()), 3)}"
                with tile.hold_sync():
                    tile.description, tile.tooltip = f"{shorten(name, 24)} · {note}", f"Select {name}"
                    mark_as(tile, "current", name == state.unit)
