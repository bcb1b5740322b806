"""The workbench and the explorers as pages of one app."""

from collections.abc import Callable
from functools import partial

from ..arguments import expect
from ..io.files import FilePath, read_bytes
from ..io.forms import NamedBytes
from ..state import State
from .arithmetic_explorer import ArithmeticExplorer
from .comparison_view import ComparisonView
from .import_view import ImportView
from .simulation_view import SimulationView
from .symmetry_explorer import SymmetryExplorer
from .tabs import Tabs
from .toolbar import DataBar
from .uncertainty_view import UncertaintyView
from .view import StateView, View
from .workbench import Workbench


class _WithDataBar(View):
    def __init__(self, kind: type[StateView], state: State) -> None:
        super().__init__()
        self._lay_out(self._adopt(DataBar(state)), self._message, self._adopt(kind(state), reports_here=False))


class App(View):
    """What the `dsdwidgets` command shows. Its pages share `state`."""

    def __init__(self, state: State | None = None) -> None:
        self.state = State() if state is None else expect(state, State, "a State", "Make one with dsd.State(table).")
        super().__init__()
        pages: dict[str, Callable[[], View]] = {
            "Workbench": partial(Workbench, self.state),
            "Symmetry explorer": SymmetryExplorer,
            "Arithmetic": ArithmeticExplorer,
            "Rival models": partial(_WithDataBar, ComparisonView, self.state),
            "How sure?": partial(_WithDataBar, UncertaintyView, self.state),
            "Simulation": self._simulation,
        }
        self._tabs = self._adopt(Tabs(pages, "Workbench"), reports_here=False)
        self._lay_out(self._tabs)

    def _simulation(self) -> View:
        view = SimulationView(self.state)
        view._after_opening = partial(self._tabs.select, "Workbench")
        return view

    def _ask_about(self, path: FilePath) -> "App":
        """Show a file that needs the user's choices before it can be opened."""
        bench = self._tabs.select("Workbench")
        assert isinstance(bench, Workbench)
        view = bench._tabs.select("Open data")
        assert isinstance(view, ImportView)
        source = NamedBytes(*read_bytes(path))
        view._act(view._take, source)
        bench._say(f"{source.name} needs some choices before it can be opened: see Open data, below.", "bad")
        return self
