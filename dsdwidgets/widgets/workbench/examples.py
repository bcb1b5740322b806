"""The menu of data sets. The state's history remembers the work on each while another is open."""

from collections.abc import Callable
from functools import cache

from ... import datasets
from ...histograms.table import Table
from ...state import State

EXAMPLES: dict[str, Callable[[], Table]] = {
    "Hematocrit (the paper)": datasets.hematocrit,
    "New York weather": datasets.weather,
    "Skewed (generated)": datasets.skewed,
    "Intervals (generated)": datasets.intervals,
    "4 predictors (generated)": datasets.four_predictors,
    "Unrelated (generated)": datasets.unrelated,
}
_OWN = "Your data"


def data_sets(state: State) -> tuple[list[str], str]:
    """Those on offer, and the one that is open."""
    names = [_name_of(each.original) for each in (state.snapshot, *state.history.recent_work)]
    return [*EXAMPLES, _OWN] if _OWN in names else list(EXAMPLES), names[0]


def open_data_set(state: State, name: str) -> None:
    earlier = next((each for each in state.history.recent_work if _name_of(each.original) == name), None)
    if earlier is None:
        state.open(_example(name))
    else:
        state.apply(lambda _: earlier)


@cache
def _example(name: str) -> Table:
    return EXAMPLES[name]()


def _name_of(table: Table) -> str:
    return next((name for name in EXAMPLES if _example(name) == table), _OWN)
