"""The histogram, the view and the goals that several lessons use."""

from collections.abc import Callable
from typing import Any

from ....histograms.histogram import Histogram
from ....state import State
from ...building.layout import classed
from ...building.widget_tree import descendants
from ...controls.slider import Slider
from ...workbench.workbench import Workbench
from ..step import Goal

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


def setting(**traits: Any) -> Callable[[Any], None]:
    """Gives a view, or a workbench's state, these traits."""

    def reach(view: Any) -> None:
        for name, value in traits.items():
            setattr(view.state if isinstance(view, Workbench) else view, name, value)

    return reach


def sliding(value: float) -> Callable[[Any], None]:
    """Moves a picture's one slider."""
    return lambda picture: next(each for each in descendants(picture) if isinstance(each, Slider)).move_to(value)


FITTED = Goal(lambda view: view.state.fit is not None, lambda view: view.state.solve())
