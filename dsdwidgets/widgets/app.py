"""The workbench, the lessons and the explorers as pages of one app."""

import warnings
from collections.abc import Callable
from functools import partial

from ..arguments import expect
from ..errors import DataWarning
from ..io.files import FilePath, read_bytes
from ..state import State, exercise_locks
from .building.html_fragments import paragraph
from .building.layout import classed, html, show
from .catalogue import VIEWS, Entry
from .controls.tabs import Tabs
from .explorers.unit_symmetry import UnitSymmetryExplorer
from .lessons.course_view import CourseView
from .view import EVERYTHING, StateView, View
from .workbench.views import DataBar

_HELD = "This page shows the best fit, so in this exercise it opens once you have pressed Fit."


class _WithDataBar(StateView):
    """A page that judges the best fit."""

    _follows = EVERYTHING | {"exercise"}

    def __init__(self, view: StateView) -> None:
        super().__init__(view.state)
        self._view, self._held = self._adopt(view, reports_here=False), html(paragraph(_HELD, "callout"))
        self._start(self._adopt(DataBar(view.state)), self._actions.message, self._held, self._view)

    def _draw(self, changed: set[str]) -> None:
        is_held = exercise_locks.fit_is_held(self.state.snapshot)
        show(self._held, is_held)
        self._view.set_shown(not is_held)


class App(View):
    """What the `dsdwidgets` command shows: the workbench, the lessons, the explorers and the judging of a fit.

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
        self.tabs = self._adopt(self._tabs([entry for entry in VIEWS if entry.page]), reports_here=False)
        classed(self, "app")
        self._lay_out(classed(self.tabs, "pages"))

    def _tabs(self, entries: list[Entry], depth: int = 0) -> Tabs:
        """A tab for each name at this depth of the entries' pages. A name that several share gets inner tabs."""
        builders: dict[str, Callable[[], View]] = {}
        for name in dict.fromkeys(entry.page[depth] for entry in entries):
            within = [entry for entry in entries if entry.page[depth] == name]
            if len(within) > 1:
                builders[name] = partial(self._tabs, within, depth + 1)
            else:
                builders[name] = partial(self._page, within[0])
        return Tabs(builders, next(iter(builders)))

    def open_symmetry_explorer(self) -> UnitSymmetryExplorer:
        return self.tabs.select("Symmetry").select("Symmetry explorer")

    def _page(self, entry: Entry) -> View:
        if entry.name == "Lesson":
            return CourseView()
        if entry.name == "SymmetryExplorer":
            return UnitSymmetryExplorer(self.state)
        kind = entry.load()
        if not issubclass(kind, StateView):
            return kind()
        view = kind(self.state)
        if entry.name == "SimulationView":
            view.after_opening = partial(self.tabs.select, "Workbench")
        return view if entry.name in ("Workbench", "SimulationView") else _WithDataBar(view)


class ServedApp(App):
    """The app as the command runs it, in a kernel of its own.

    `keep` says whether to keep its work on disk, `ask_about` names a file that needs the user's choices, and `tour`
    is the workbench's.
    """

    def __init__(
        self, state: State | None = None, *, keep: bool, ask_about: FilePath | None = None, tour: FilePath | None = None
    ) -> None:
        self._tour = tour
        super().__init__(state)
        above = [classed(self._actions.message, "beside-tabs")]
        if keep:
            from .keeping.autosave import Autosave  # it needs the app extra

            above.append(self._adopt(classed(Autosave(self.state), "beside-tabs"), reports_here=False))
        self._lay_out(*above, self.tabs)
        classed(self, "served")
        if ask_about is not None:
            self._actions.act(self._ask_about, ask_about)

    def _page(self, entry: Entry) -> View:
        if entry.name != "Workbench":
            return super()._page(entry)
        # The command has shown any warning about the tour's words in the terminal, and it is not for students.
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            return entry.load()(self.state, tour=self._tour)

    def _ask_about(self, path: FilePath) -> None:
        source = read_bytes(path)
        self.tabs.select("Workbench").open_tab("Open data").take(source)
        self._say(f"{source.name} needs some choices before it can be opened: see below.", "bad")
        self.state.observe(lambda _: self._say(""), "table")
