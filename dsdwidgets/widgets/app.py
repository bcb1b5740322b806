"""The workbench and the explorers as pages of one app."""

from functools import partial

from ..arguments import expect
from ..io.files import FilePath, read_bytes
from ..io.forms import NamedBytes
from ..state import State
from .catalogue import VIEWS, Entry
from .controls.tabs import Tabs
from .parts import classed
from .view import StateView, View
from .workbench.toolbar import DataBar


class _WithDataBar(View):
    def __init__(self, view: StateView) -> None:
        super().__init__()
        self._lay_out(self._adopt(DataBar(view.state)), self._actions.message, self._adopt(view, reports_here=False))


class App(View):
    """What the `dsdwidgets` command shows: the workbench, the explorers and the judging of a fit, as pages.

    Parameters
    ----------
    state : State, optional
        Shared by the pages, and kept in `state`. By default, the hematocrit data.

    Examples
    --------
    >>> app = dsd.widgets.App(dsd.State(dsd.datasets.weather()))
    >>> app.state.response
    'humid'
    """

    def __init__(self, state: State | None = None) -> None:
        self.state = State() if state is None else expect(state, State, "a State", "Make one with dsd.State(table).")
        super().__init__()
        pages = {entry.page: partial(self._page, entry) for entry in VIEWS if entry.page}
        self.tabs = self._adopt(Tabs(pages, "Workbench"), reports_here=False)
        classed(self, "app")
        self._lay_out(classed(self.tabs, "pages"))

    def _page(self, entry: Entry) -> View:
        kind = entry.load()
        if not issubclass(kind, StateView):
            return kind()
        view = kind(self.state)
        if entry.page == "Simulation":
            view.after_opening = partial(self.tabs.select, "Workbench")
        return view if entry.page in ("Workbench", "Simulation") else _WithDataBar(view)


class ServedApp(App):
    """The app as the command runs it, in a kernel of its own.

    `keep` says whether to keep its work on disk, and `ask_about` names a file that needs the user's choices.
    """

    def __init__(self, state: State | None = None, *, keep: bool, ask_about: FilePath | None = None) -> None:
        super().__init__(state)
        above = [classed(self._actions.message, "beside-tabs")]
        if keep:
            from .keeping.keeper import Keeper  # it needs the app extra

            above.append(self._adopt(classed(Keeper(self.state), "beside-tabs"), reports_here=False))
        self._lay_out(*above, self.tabs)
        if ask_about is not None:
            self._actions.act(self._ask_about, ask_about)

    def _ask_about(self, path: FilePath) -> None:
        source = NamedBytes(*read_bytes(path))
        self.tabs.select("Workbench").open_tab("Open data").take(source)
        self._say(f"{source.name} needs some choices before it can be opened: see below.", "bad")
        self.state.observe(lambda _: self._say(""), "table")
