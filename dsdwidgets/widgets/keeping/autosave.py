"""The view that autosaves a state's work, and offers to restore the work that earlier tabs left unsaved."""

from datetime import date, datetime

import ipywidgets as w

from ...errors import DataError
from ...state import Snapshot, State
from ..look import paragraph
from ..parts import classed, html, mark_as, offer, row, show
from ..view import View
from . import archive
from .folder import AbandonedWork, KeptWorkFolder, remove
from .projects import Project, Projects
from .writer import Writer

_DISCARD, _CONFIRM_DISCARD = "Discard", "Really discard?"


class Autosave(View):
    """Shows nothing unless there is work to restore, or something has gone wrong."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state, self._folder = state, KeptWorkFolder()
        self._projects = Projects(self._folder, state.snapshot)
        self._problem = ""
        self._folder.prune()
        self._offers, problems = self._folder.abandoned_work()

        self._label, self._warning = html(), html()
        self._menu = self._on(w.Dropdown(description="Unsaved work"), lambda _: self._ask_to_discard(False))
        self._discard_button = self._button(_DISCARD, self._discard, "Delete this unsaved work")
        restore = self._button("Restore", self._restore, "Go on from this unsaved work", "restore")
        self._bar = classed(row(self._label, self._menu, restore, self._discard_button), "offer")
        self._lay_out(self._bar, self._warning)
        self._show_offers()
        self._refresh()
        self._say(" ".join(dict.fromkeys(problems)), "error")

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

    def _show_offers(self) -> None:
        labels = [f"{_time_label(kept)}: {kept.title}" for kept in self._offers]
        if labels:
            self._label.value = paragraph(f"Unsaved work from {labels[0]}")
            with self._actions.quietly():
                offer(self._menu, [(label, position) for position, label in enumerate(labels)], 0)
        show(self._label, len(labels) == 1)
        show(self._menu, len(labels) > 1)
        show(self._bar, bool(labels))
        self._ask_to_discard(False)

    def _restore(self) -> None:
        path = self._offers[self._menu.value].path
        try:
            work = archive.read(path)
        except FileNotFoundError:
            self._drop_offer()
            raise DataError("That work has been restored or discarded in another tab.") from None
        except OSError as error:
            raise DataError(f"Cannot read {path}: {error.strerror}.") from error
        project = self._projects.add_restored(work)
        self._folder.take_over(path, project.path)
        self.state.apply(lambda _: work)
        self._offers = []  # any other work stays on disk, and is offered to the next tab
        self._show_offers()

    def _discard(self) -> None:
        if self._discard_button.description == _CONFIRM_DISCARD:
            remove(self._offers[self._menu.value].path)
            self._drop_offer()
        else:
            self._ask_to_discard(True)

    def _ask_to_discard(self, asking: bool) -> None:
        self._discard_button.description = _CONFIRM_DISCARD if asking else _DISCARD

    def _drop_offer(self) -> None:
        del self._offers[self._menu.value]
        self._show_offers()

    def close(self) -> None:
        if self.comm is not None:
            self.state.unobserve(self._state_changed, "snapshot")
            self._writer.close()
            self._folder.close()
        super().close()


def _time_label(kept: AbandonedWork) -> str:
    moment = datetime.fromtimestamp(kept.time)
    day = "today" if moment.date() == date.today() else f"{moment.day} {moment:%b}"
    return f"{day}, {moment:%H:%M}"
