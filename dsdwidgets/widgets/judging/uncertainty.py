"""How sure the fit is, as three questions on one page."""

from ...plots import saved_pictures
from ...state import State
from ..building.layout import classed, columns, row
from ..notebook.pictures import Subject
from ..view import StateView
from .base import GroupsMenu
from .chance import ChancePanel
from .errors import ErrorsPanel
from .intervals import IntervalsPanel


class UncertaintyView(StateView):
    """Whether chance could give such a link, how far the coefficients could move, and what the model misses.

    It judges the best fit to the `state`'s data, whether or not Fit has been pressed. Slow work runs in the
    background, and can be cancelled.
    """

    _follows = frozenset[str]()

    def __init__(self, state: State | None = None) -> None:
        super().__init__(state)
        kinds = (ChancePanel, IntervalsPanel, ErrorsPanel)
        panels = [self._adopt(kind(self.state), reports_here=False) for kind in kinds]
        self._start(row(self._adopt(GroupsMenu(self.state))), classed(columns(*panels), "questions"))

    @property
    def pictured(self) -> Subject:
        """For a saved notebook."""
        return saved_pictures.judgement, self.state.snapshot
