"""The students who were set an exercise, and finding which of them a folder's or a file's name refers to."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ..errors import DataError
from ..io.files import read_bytes
from ..state import Snapshot, saving


class Starter(NamedTuple):
    """A student's exercise, as it was set."""

    number: int
    student: str
    path: Path
    work: Snapshot


def starters_in(folder: Path) -> list[Starter]:
    """The exercises that `dsdwidgets exercises` wrote there, in order of number."""
    starters = []
    for path in folder.glob("*.json"):
        number = re.match(r"(\d+)-", path.name)
        if number and path.is_file() and b"dsdwidgets" in read_bytes(path).content:  # it may hold other files too
            try:
                work = saving.from_file(path)
            except DataError as error:
                raise DataError(f"Cannot tell whose exercise {path} is. {error}") from error
            if work.exercise is not None:
                starters.append(Starter(int(number[1]), work.exercise.student, path, work))
    return sorted(starters, key=lambda starter: starter[:3])


class Students:
    """The students of the folder that `dsdwidgets exercises` wrote."""

    def __init__(self, folder: Path) -> None:
        self.starters = starters_in(folder)
        if not self.starters:
            raise DataError(f"There are no exercises in {folder}. Name the folder that `dsdwidgets exercises` wrote.")
        self.paths = {starter.path.resolve() for starter in self.starters}
        self._words = {starter.student: words_of(starter.student) for starter in self.starters}
        self.names = list(self._words)
        self._by_fingerprint = defaultdict(list)
        for starter in self.starters:
            self._by_fingerprint[starter.work.data.fingerprint].append(starter)

    def given(self, fingerprint: str) -> list[Starter]:
        """The starters that have these data. There are several only if an earlier release gave out a number twice."""
        return self._by_fingerprint.get(fingerprint, [])

    def numbered_in(self, texts: Iterable[str]) -> str | None:
        """The student whose number is in the first of `texts` to have one. A class's page signs as "Student 07"."""
        for text in texts:
            if number := re.search(r"student[\W_]*(\d{1,9})", text, re.IGNORECASE):
                named = {starter.student for starter in self.starters if starter.number == int(number[1])}
                return named.pop() if len(named) == 1 else None
        return None

    def named_in(self, texts: Iterable[str]) -> str | None:
        """The student in the first of `texts` that names exactly one. Word order, case and accents are ignored."""
        for text in texts:
            if text in self._words:
                return text
            words = words_of(text)
            named = [student for student, own in self._words.items() if own and own <= words]
            # "Ana Maria Silva" also matches a student called "Ana Silva", so take the name that includes all others.
            fullest = [
                student for student in named if all(self._words[other] <= self._words[student] for other in named)
            ]
            if len(fullest) == 1:
                return fullest[0]
        return None


def words_of(text: str) -> set[str]:
    """Without their capitals, accents or leading zeros."""
    plain = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    return {word.lstrip("0") for word in re.findall(r"[^\W_]+", plain.casefold())}
