"""Marking a folder of saved work. Every figure is worked out afresh from a file's data and sliders."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import DataError, SolverError
from ..io.saved import Exercise
from ..state import Snapshot, edits, saving
from .exercises import NOTE
from .seeds import SEED_FILE
from .students import Students

_PAGE = "This is a page, which holds no answer. Ask for the file that Hand back gives."
_STRIPPED = "This file holds no exercise, so it cannot show that the data are as set, or that Fit was not used."
_NOBODYS = "These are not the data of any student."
_OTHER_DATA = "This belongs to another set of exercises, or was altered: no student in this set was given its data."
_OTHER_TERMS = "This belongs to another set of exercises: its task or its locks are not those that were set."


@dataclass(frozen=True)
class Mark:
    """One file's row; docs/exercises.md explains each field. What cannot be known is None."""

    file: str | None
    student: str | None = None
    se_ratio: float | None = None
    data_changed: bool | None = None
    fit_used: bool | None = None
    problem: str | None = None
    best_before_fit: float | None = None
    untouched: bool | None = None
    # Known only from the exercises as they were set:
    handed_in: bool | None = None
    files: int | None = None
    variant_of: str | None = None
    signed: str | None = None

    @property
    def is_of_another_set(self) -> bool:
        return self.problem in (_OTHER_DATA, _OTHER_TERMS)


def mark_folder(folder: Path, set_folder: Path | None = None) -> list[Mark]:
    """A mark for each file in the folder and below it, by student, with those that are nobody's last.

    With the folder of the exercises as they were set, a student who sent no file has a row too.
    """
    students = None if set_folder is None else Students(set_folder)
    marks = []
    for path in _files_in(folder):
        mark = _mark(path, _as_text(path.relative_to(folder).as_posix()), students)
        if not (students and mark.untouched and path.resolve() in students.paths):  # the teacher's own copy
            marks.append(mark)
    if students is None:
        if any(mark.student for mark in marks):  # among exercises, plain saved work may be one that was stripped
            marks = [_without_exercise(mark) if mark.student == "" and mark.signed is None else mark for mark in marks]
        return sorted(marks, key=lambda mark: (mark.se_ratio is None, (mark.student or "").casefold()))
    rows = []
    for student in students.starters:
        own = [mark for mark in marks if mark.student == student]
        rows += [replace(mark, files=len(own)) for mark in own] or [Mark(None, student, handed_in=False, files=0)]
    return rows + [mark for mark in marks if mark.student is None]


def _files_in(folder: Path) -> list[Path]:
    if not os.path.isdir(folder):
        raise DataError(f"There is no folder at {folder}.")
    unreadable: list[OSError] = []
    paths = [Path(place, name) for place, _, names in os.walk(folder, onerror=unreadable.append) for name in names]
    paths += [Path(error.filename) for error in unreadable]  # to be listed as such
    return sorted(path for path in paths if _was_handed_in(path, folder))


def _was_handed_in(path: Path, folder: Path) -> bool:
    """Not what a system leaves in folders, nor what `exercises` and `mark` write beside the work."""
    is_hidden = any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
    is_clutter = path.name.lower() in ("thumbs.db", "desktop.ini", SEED_FILE) or path.match("marks*.csv")
    is_its_page = path.suffix == ".html" and os.path.exists(path.with_suffix(".json"))
    return not (is_hidden or is_clutter or is_its_page or path.match("class-of-*.html"))


def _mark(path: Path, file: str, students: Students | None) -> Mark:
    """No file may stop the marking."""
    try:
        if path.suffix.lower() in (".html", ".htm"):
            raise DataError(_PAGE)
        if not os.path.isfile(path):
            raise DataError("This cannot be opened as a file.")
        work = saving.from_file(path)
        mark = _mark_work(work, file) if students is None else _mark_against(students, work, file)
    except Exception as error:
        cause = str(error) if isinstance(error, DataError | SolverError) else f"This could not be marked: {error!r}"
        mark = Mark(file, problem=_as_text(cause))
    if students is None:
        return mark
    # A course site's folder says who sent a file. The name in it comes next, and then the file's own name.
    *folders, name = file.split("/")
    student = students.named_in([*folders, mark.signed or "", name]) or mark.variant_of
    return replace(mark, student=student, handed_in=True)


def _mark_work(work: Snapshot, file: str, starter: Snapshot | None = None) -> Mark:
    exercise, ratio = work.exercise, se_ratio(work, work.se)
    if exercise is None:
        mark = Mark(file, "", ratio, work.table != work.original, work.fit is not None)
        return _without_exercise(mark) if NOTE in work.original.notes or starter else mark
    is_changed = work.data.fingerprint != (starter.data.fingerprint if starter else exercise.fingerprint)
    as_set = starter or (edits.start(work.original, work.response, work.predictors) if is_changed else work)
    best = None
    if exercise.best is not None and as_set.data.fingerprint == exercise.fingerprint:
        best = se_ratio(as_set, as_set.se_at(exercise.best))
    start = exercise.start or (starter.sliders if starter else None)
    untouched = None if start is None else not (is_changed or exercise.fit_used) and _is_at(start, work, exercise)
    name = _as_text(exercise.student)
    return Mark(file, name, ratio, is_changed, exercise.fit_used, None, best, untouched, signed=name)


def _is_at(start: tuple[float, ...], work: Snapshot, exercise: Exercise) -> bool:
    """Whether the sliders are at the `start`, and never did better. A γ that stays at its best is not theirs."""
    compared = slice(-1 if work.auto_gamma else None)
    return all(sliders[compared] == start[compared] for sliders in (work.sliders, exercise.best or start))


def _mark_against(students: Students, work: Snapshot, file: str) -> Mark:
    """The data themselves say whose variant they are. Once they are edited, the exercise's own claim must do.

    A file of another set gets no mark, however well it answers its own exercise.
    """
    claimed = "" if work.exercise is None else work.exercise.fingerprint
    owner = students.by_fingerprint.get(work.data.fingerprint) or students.by_fingerprint.get(claimed)
    if owner is None:
        mark = replace(_mark_work(work, file), data_changed=True, untouched=False, best_before_fit=None)
        return replace(mark, problem=_NOBODYS if work.exercise is None else _OTHER_DATA)
    starter = students.starters[owner]
    mark = replace(_mark_work(work, file, starter), variant_of=owner)
    if work.exercise is not None and _terms(work.exercise) != _terms(starter.exercise):
        return replace(mark, best_before_fit=None, problem=_OTHER_TERMS)
    return mark


def _terms(exercise: Exercise | None) -> object:
    return exercise and (exercise.task, exercise.lock_data, exercise.hold_fit)


def _without_exercise(mark: Mark) -> Mark:
    """What such a file admits still counts."""
    return replace(mark, data_changed=mark.data_changed or None, fit_used=mark.fit_used or None, problem=_STRIPPED)


def se_ratio(work: Snapshot, se: float) -> float:
    """An SE over the least. An SE lost in rounding counts as that rounding, so a perfect answer gets 1."""
    least = max(work.optimum.se, 1e-12 * work.sums.sst, 1e-100)
    return min(max(se / least, 1.0), 1e300)


def _as_text(text: str) -> str:
    """Fit to be written as UTF-8. A byte of a file's name that was not UTF-8 is taken for Latin-1."""
    latin = re.sub("[\udc80-\udcff]", lambda found: chr(ord(found[0]) - 0xDC00), text)
    return re.sub("[\ud800-\udfff]", "\ufffd", latin)
