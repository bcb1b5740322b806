"""The view that autosaves a state's work, and offers to restore the work that closed tabs left unsaved."""

import threading
from datetime import date, datetime

import ipywidgets as w

from ...errors import DataError
from ...state import Snapshot, State
from ..building.html_fragments import paragraph
from ..building.layout import classed, html, mark_as, offer, row, show
from ..view import View
from . import archive
from .folder import AbandonedWork, KeptWorkFolder, remove
from .projects import Project, Projects
from .writer import Writer

_DISCARD, _CONFIRM_DISCARD = "Discard", "Really discard?"
_LOOK_AGAIN_SECONDS = 2.0  # another tab may close at any time


class Autosave(View):
    """Shows nothing unless there is work to restore, or something has gone wrong."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state, self._folder = state, KeptWorkFolder()
        self._projects = Projects(self._folder, state.snapshot)
        self._problem = ""
        self._folder.prune()
        self._offers: list[AbandonedWork] = []
        self._said: set[str] = set()  # of the files that cannot be restored
        self._closed = threading.Event()

        self._label, self._warning = html(), html()
        self._menu = self._on(w.Dropdown(description="Unsaved work"), lambda _: self._ask_to_discard(False))
        self._discard_button = self._button(_DISCARD, self._discard, "Delete this unsaved work")
        restore = self._button("Restore", self._restore, "Go on from this unsaved work", "restore")
        self._bar = classed(row(self._label, self._menu, restore, self._discard_button), "offer")
        self._lay_out(self._bar, self._warning)
        show(self._bar, False)
        self._refresh()
        self._look_for_work()
        threading.Thread(target=self._keep_looking, name="dsdwidgets offers", daemon=True).start()

        self._writer = Writer(self._keep, self._note_problem)
        state.observe(self._state_changed, "snapshot")

    # Keeping

    def _state_changed(self, _: object) -> None:
        now = self.state.snapshot
        self._writer.schedule(self._projects.of(now), now)

    def _keep(self, project: Project, work: Snapshot) -> None:
        if project.is_worth_keeping(work):
            self._folder.keep(work, project.path)
        else:  # there were no edits, or all have been undone
            remove(project.path)

    def _note_problem(self, problem: str) -> None:
        if problem != self._problem:
            self._problem = problem
            self._pacer.request()

    def _refresh(self) -> None:
        self._warning.value = paragraph(f"Your work is not being kept, as {self._problem}. Use Save.", "error")
        show(self._warning, bool(self._problem))
        # If the kernel dies, the page's dialog looks for this CSS class to tell the user whether their work is safe.
        mark_as(self, "work-is-kept", not self._problem)

    # Restoring

    def _keep_looking(self) -> None:
        while not self._closed.wait(_LOOK_AGAIN_SECONDS):
            self._look_for_work()

    def _look_for_work(self) -> None:
        found, problems = self._folder.abandoned_work()  # it waits for locks, so the state's is not held meanwhile
        with self._actions.reporting():
            self._offer(found)
            if new := [problem for problem in dict.fromkeys(problems) if problem not in self._said]:
                self._said.update(new)
                self._say(" ".join(new), "error")

    def _offer(self, found: list[AbandonedWork]) -> None:
        """Offer those that are still there. The menu stays on the one that it was on."""
        offers = [kept for kept in found if kept.path.exists()]
        if offers == self._offers or self.comm is None:
            return
        self._offers, labels = offers, [f"{_time_label(kept)}: {kept.title}" for kept in offers]
        if offers:
            self._label.value = paragraph(f"Unsaved work from {labels[0]}")
            chosen = self._menu.value if self._menu.value in offers else offers[0]
            with self._actions.quietly():
                offer(self._menu, list(zip(labels, offers, strict=True)), chosen)
        show(self._label, len(offers) == 1)
        show(self._menu, len(offers) > 1)
        show(self._bar, bool(offers))
        self._ask_to_discard(False)

    def _restore(self) -> None:
        path = self._menu.value.path
        try:
            work = archive.read(path)
        except FileNotFoundError:
            self._offer(self._offers)
            raise DataError("That work has been restored or discarded in another tab.") from None
        except OSError as error:
            raise DataError(f"Cannot read {path}: {error.strerror}.") from error
        project = self._projects.add_restored(work)
        self._folder.take_over(path, project.path)
        self.state.apply(lambda _: work)
        self._offer(self._offers)

    def _discard(self) -> None:
        if self._discard_button.description == _CONFIRM_DISCARD:
            remove(self._menu.value.path)
            self._offer(self._offers)
        else:
            self._ask_to_discard(True)

    def _ask_to_discard(self, asking: bool) -> None:
        self._discard_button.description = _CONFIRM_DISCARD if asking else _DISCARD

    def close(self) -> None:
        if self.comm is not None:
            self._closed.set()
            self.state.unobserve(self._state_changed, "snapshot")
            self._writer.close()
            self._folder.close()
        super().close()


def _time_label(kept: AbandonedWork) -> str:
    moment = datetime.fromtimestamp(kept.time)
    day = "today" if moment.date() == date.today() else f"{moment.day} {moment:%b}"
    return f"{day}, {moment:%H:%M}"
