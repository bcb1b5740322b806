"""The students who were set an exercise, and finding which of them a folder's or a file's name refers to."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from ..errors import DataError
from ..state import Snapshot, saving


class Students:
    """The exercises in the folder that `dsdwidgets exercises` wrote: each student's starting work."""

    def __init__(self, folder: Path) -> None:
        paths = [path for path in folder.glob("*.json") if re.match(r"\d+-", path.name)]
        self.starters: dict[str, Snapshot] = {}
        self.paths = {path.resolve() for path in paths}
        paths.sort(key=lambda path: int(path.name.partition("-")[0]))  # by the student's number
        for work in map(saving.from_file, paths):
            if work.exercise is not None:
                self.starters.setdefault(work.exercise.student, work)
        if not self.starters:
            raise DataError(f"There are no exercises in {folder}. Name the folder that `dsdwidgets exercises` wrote.")
        self.by_fingerprint = {work.data.fingerprint: student for student, work in self.starters.items()}
        self._words = {student: _words(student) for student in self.starters}

    def named_in(self, texts: Iterable[str]) -> str | None:
        """The student in the first of `texts` that names exactly one. Word order, case and accents are ignored."""
        for text in texts:
            if text in self.starters:
                return text
            words = _words(text)
            named = [student for student, own in self._words.items() if own and own <= words]
            # "Ana Maria Silva" also matches a student called "Ana Silva", so take the name that includes all others.
            fullest = [
                student for student in named if all(self._words[other] <= self._words[student] for other in named)
            ]
            if len(fullest) == 1:
                return fullest[0]
        return None


def _words(text: str) -> set[str]:
    plain = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    return {word.lstrip("0") for word in re.findall(r"[^\W_]+", plain.casefold())}
