"""The histogram, the view and the check that several lessons use."""

from typing import Any

from ....histograms.histogram import Histogram
from ....state import State
from ...parts import classed
from ...workbench.workbench import Workbench

X = Histogram([1, 3, 5, 8], [0.1, 0.6, 0.3])  # the paper's first example


def workbench(show: list[str], state: State | None = None, *, fitted: bool = False, **traits: Any) -> Workbench:
    """A workbench of a few parts, whose state has these `traits`. If `fitted`, its sliders are on the best fit."""
    state = state or State()
    state.auto_gamma = True
    for name, value in traits.items():
        setattr(state, name, value)
    if fitted:
        state.move_to_fit()
    return classed(Workbench(state, show=show), "course")


def is_fitted(view: Workbench) -> bool:
    return view.state.fit is not None
