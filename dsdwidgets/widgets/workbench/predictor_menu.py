"""The menu of the predictor on view, for the panels that the kernel draws."""

import ipywidgets as w

from ...state import State
from ..building.layout import offer, show
from ..view import StateView


class PredictorMenu(StateView):
    """A lone predictor needs no menu, so it is hidden."""

    _follows = frozenset({"predictors", "predictor"})

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._menu = self._on(w.Dropdown(description="Predictor"), lambda name: setattr(state, "predictor", name))
        self._start(self._menu)

    def _draw(self, changed: set[str]) -> None:
        offer(self._menu, self.state.predictors, self.state.predictor)
        show(self._menu, len(self.state.predictors) > 1)
