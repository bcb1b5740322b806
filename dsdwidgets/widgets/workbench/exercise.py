"""An exercise's task, the student's name, and the button that hands the work back."""

from dataclasses import replace

from ...state import Snapshot, State, saving
from ..gadget import Message, listen
from .link import LiveView


class ExerciseBar(LiveView):
    """workbench/exercise.js draws it, and nothing when there is no exercise."""

    _follows = frozenset[str]()

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.panel = self._panel("exercise.js")
        listen(self.panel, self._actions, self._receive)
        self._start(self.panel)

    def _receive(self, message: Message) -> None:
        self.state.apply(_signed, message["student"])
        if message["handBack"]:
            self.panel.send({"work": saving.to_bytes(self.state.snapshot).decode()})


def _signed(now: Snapshot, student: str) -> Snapshot:
    return now if now.exercise is None else now.but(exercise=replace(now.exercise, student=student))
