"""The editor of one of the state's histograms."""

import ipywidgets as w

from ...histograms.histogram import Histogram
from ...state import State, edits
from ...text import as_html, shorten
from ..charts import shapes
from ..charts.editor import StyledEditor
from ..charts.pens import BEST, GUESS
from ..look import styled
from ..parts import offer_predictors
from ..view import GUESS_TRAITS, StateView


class _CellEditor(StateView):
    def _mount(self, editor: StyledEditor) -> None:
        self._editor = self._adopt(editor)
        editor.on_edit(self._store)
        editor.observe(lambda change: self.state.apply(lambda now: now.but(dragging=change["new"])), "held")
        self._start(editor)

    @property
    def _variable(self) -> str:
        raise NotImplementedError

    def _store(self, histogram: Histogram) -> None:
        self.state.apply(edits.set_histogram, self.state.unit, self._variable, histogram, gesture=self._editor.gesture)

    def _label(self, role: str, named: bool = True, remark: str = "") -> None:
        missing = self.state.table[self.state.unit, self._variable] is None
        name = f": {as_html(shorten(self._variable, 22))}" * named
        self._editor.chart.title(role + name, styled("muted", " (missing)") if missing else remark)
        self._editor.chart.x.name(self._variable)


class PredictorEditor(_CellEditor):
    """The selected unit's histogram of a predictor, with a menu if there are several."""

    _follows = frozenset({"problem", "table", "unit"})

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._menu = self._on(
            w.Dropdown(tooltip="The predictor to edit", layout={"max_width": "130px"}), lambda _: self._draw(set())
        )
        self._mount(StyledEditor("X", tools=[self._menu]))

    @property
    def _variable(self) -> str:
        return self._menu.value

    def _draw(self, changed: set[str]) -> None:
        predictors = self.state.predictors
        offer_predictors(self._menu, predictors)
        self._label("X", len(predictors) == 1)
        self._editor.load(self.state.table[self.state.unit, self._variable])


class ResponseEditor(_CellEditor):
    """The selected unit's histogram of the response, with the predicted ones over it."""

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self._mount(StyledEditor("Y", overlays=[GUESS, BEST]))

    @property
    def _variable(self) -> str:
        return self.state.response

    def _draw(self, changed: set[str]) -> None:
        state, editor, curves = self.state, self._editor, self.state.snapshot.curves
        guess = curves.predicted(state.snapshot.guess)
        if changed - GUESS_TRAITS or curves.histogram is None:
            best = curves.predicted(state.snapshot.best)
            editor.load(curves.histogram, [best, guess])
            editor.overlays[1].draw(shapes.outline(best, editor.chart.y.scale.max))
            editor.overlays[1].fade(state.fit_is_stale)
        editor.overlays[0].draw(shapes.outline(guess, editor.chart.y.scale.max))
        (low, high), scale = shapes.extent(guess), editor.chart.x.scale
        away = " guess →" if low > scale.max else " ← guess" if high < scale.min else ""
        self._label("Y", remark=styled("guess", away) if guess and away else "")
