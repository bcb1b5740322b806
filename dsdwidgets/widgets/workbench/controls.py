"""The equation, the sliders, the errors and the Fit button. workbench/controls.js draws them."""

from functools import partial

from ...state import State, edits
from ..gadget import Message, listen
from .link import LiveView

PARTS = ("equation", "se", "alpha", "beta", "gamma", "switches", "fit", "hint", "reset")
_REQUESTS = {
    "fit": edits.solve,
    "move to fit": edits.move_to_fit,
    "reset sliders": edits.reset_sliders,
    "refit": partial(edits.set_auto_fit, on=True),
    "stop refitting": partial(edits.set_auto_fit, on=False),
}


class Controls(LiveView):
    """An α and a β slider for each predictor and one for γ, the live equation and squared error, Fit and Hint.

    Parameters
    ----------
    state : State, optional

    Examples
    --------
    >>> controls = dsd.widgets.Controls(dsd.State(dsd.datasets.weather()))
    >>> controls.state.alpha = [0.1, 1.0]
    """

    _follows = frozenset[str]()

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        self.panel = self._panel("controls.js", hidden=[])
        listen(self.panel, self._actions, self._receive)
        self._start(self.panel)

    def _receive(self, message: Message) -> None:
        self.state.apply(_REQUESTS[message["request"]])  # type: ignore[arg-type]
