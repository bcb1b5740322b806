"""Marking a folder of saved work. Every figure is worked out afresh from a file's data and sliders."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import DataError, SolverError
from ..io.saved import Exercise
from ..state import Snapshot, edits, saving
from ..text import listing
from .exercises import NOTE
from .seeds import SEED_FILE
from .students import Students

_IS_A_PAGE = "This is a page, which holds no answer. Ask for the file that Hand back gives."
_NO_EXERCISE = "This file holds no exercise, so it cannot show that the data are as set, or that Fit was not used."
_UNKNOWN_DATA = "These are not the data of any student."
_OTHER_SET = "This is from another set of exercises."
_ALTERED = "Its record of the data that were set has been altered."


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
    # These are known only if the teacher gives the folder of the exercises as they were set:
    handed_in: bool | None = None
    files: int | None = None
    variant_of: str | None = None
    signed: str | None = None

    @property
    def is_of_another_set(self) -> bool:
        return self.problem == _OTHER_SET


def mark_folder(folder: Path, set_folder: Path | None = None) -> list[Mark]:
    """A mark for each file in the folder and its subfolders, in order of student. Files of no known student come last.

    `set_folder` is the folder that `dsdwidgets exercises` wrote. With it, a student who sent no file has a row too.
    """
    students = None if set_folder is None else Students(set_folder)
    marks = []
    for path in _files_in(folder):
        mark = _mark_file(path, _valid_unicode(path.relative_to(folder).as_posix()), students)
        is_teachers_copy = students is not None and mark.untouched and path.resolve() in students.paths
        if not is_teachers_copy:
            marks.append(mark)
    if students is not None:
        return _rows_for_every_student(marks, students)
    if any(mark.student for mark in marks):
        # Where other files hold exercises, a student may have removed the exercise from one that holds none.
        marks = [_without_exercise(mark) if _is_plain_work(mark) else mark for mark in marks]
    return sorted(marks, key=lambda mark: (mark.se_ratio is None, (mark.student or "").casefold()))


def _is_plain_work(mark: Mark) -> bool:
    """Whether the file opened as saved work, but holds no exercise."""
    return mark.student == "" and mark.signed is None


def _rows_for_every_student(marks: list[Mark], students: Students) -> list[Mark]:
    rows = []
    for student in students.names:
        own = [mark for mark in marks if mark.student == student]
        if own:
            rows += [replace(mark, files=len(own)) for mark in own]
        else:
            rows.append(Mark(None, student, handed_in=False, files=0))
    return rows + [mark for mark in marks if mark.student is None]


def _files_in(folder: Path) -> list[Path]:
    if not os.path.isdir(folder):
        raise DataError(f"There is no folder at {folder}.")
    unreadable: list[OSError] = []
    paths = [Path(place, name) for place, _, names in os.walk(folder, onerror=unreadable.append) for name in names]
    paths += [Path(error.filename) for error in unreadable]  # so that a folder that cannot be read is reported
    return sorted(path for path in paths if _was_handed_in(path, folder))


def _was_handed_in(path: Path, folder: Path) -> bool:
    """False for the files that an operating system leaves in folders, and those that `exercises` and `mark` write."""
    is_hidden = any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
    is_clutter = path.name.lower() in ("thumbs.db", "desktop.ini", SEED_FILE) or path.match("marks*.csv")
    is_page_of_a_starter = path.suffix == ".html" and os.path.exists(path.with_suffix(".json"))
    return not (is_hidden or is_clutter or is_page_of_a_starter or path.match("class-of-*.html"))


def _mark_file(path: Path, file: str, students: Students | None) -> Mark:
    """Any error becomes the mark's `problem`, so that one bad file cannot stop the marking of the others."""
    *folders, name = file.split("/")
    try:
        if path.suffix.lower() in (".html", ".htm"):
            raise DataError(_IS_A_PAGE)
        if not os.path.isfile(path):
            raise DataError("This cannot be opened as a file.")
        work = saving.from_file(path)
        if students is None:
            return _mark_work(work, file)
        # A course website puts each student's files in a folder with their name, which is the best evidence of who
        # sent one. Next best is the name that is signed in the file, and then the file's own name.
        signed = _valid_unicode(work.exercise.student) if work.exercise else None
        sender = students.named_in([*folders, signed or "", name])
        mark = _mark_against_set(students, work, file, sender)
        student = sender or mark.variant_of or students.numbered_in([signed or "", name])
        return replace(mark, student=student, handed_in=True, signed=signed)
    except Exception as error:
        cause = str(error) if isinstance(error, DataError | SolverError) else f"This could not be marked: {error!r}"
        mark = Mark(file, problem=_valid_unicode(cause))
    return mark if students is None else replace(mark, student=students.named_in([*folders, name]), handed_in=True)


def _mark_work(work: Snapshot, file: str, starter: Snapshot | None = None) -> Mark:
    """`starter` is the student's exercise as the teacher set it. Without it, the file's own record is trusted."""
    exercise, ratio = work.exercise, se_ratio(work, work.se)
    if exercise is None:
        mark = Mark(file, "", ratio, data_changed=work.table != work.original, fit_used=work.fit is not None)
        was_an_exercise = starter is not None or NOTE in work.original.notes
        return _without_exercise(mark) if was_an_exercise else mark

    is_changed = work.data.fingerprint != (starter.data.fingerprint if starter else exercise.fingerprint)
    if starter is not None:
        as_set = starter
    elif is_changed:
        as_set = edits.start(work.original, work.response, work.predictors)
    else:
        as_set = work
    best = None
    if exercise.best is not None and as_set.data.fingerprint == exercise.fingerprint:
        best = se_ratio(as_set, as_set.se_at(exercise.best))

    start = exercise.start or (starter.sliders if starter else None)  # release 0.2.0 did not record it in the file
    untouched = None
    if start is not None:
        untouched = not is_changed and not exercise.fit_used and _sliders_never_moved(start, work, exercise)
    name = _valid_unicode(exercise.student)
    return Mark(
        file,
        student=name,
        se_ratio=ratio,
        data_changed=is_changed,
        fit_used=exercise.fit_used,
        best_before_fit=best,
        untouched=untouched,
        signed=name,
    )


def _sliders_never_moved(start: tuple[float, ...], work: Snapshot, exercise: Exercise) -> bool:
    """Whether both the sliders and the best recorded guess are still at the `start`."""
    compared = slice(-1 if work.auto_gamma else None)  # leave out γ, which is last, if it moves by itself
    return all(sliders[compared] == start[compared] for sliders in (work.sliders, exercise.best or start))


def _mark_against_set(students: Students, work: Snapshot, file: str, sender: str | None) -> Mark:
    """Find whose variant the file holds, and mark it against that student's starter.

    The variant is recognised by its data or, if those were edited, by the fingerprint that the file recorded, or by the
    data before the edits. A file from another set of exercises gets no figures, however well it answers its own.
    """
    exercise = work.exercise
    starters = (
        students.given(work.data.fingerprint)
        or students.given(exercise.fingerprint if exercise else "")
        or students.given(edits.start(work.original, work.response, work.predictors).data.fingerprint)
    )
    if not starters and exercise is None:
        return replace(_mark_work(work, file), data_changed=True, untouched=False, problem=_UNKNOWN_DATA)
    if not starters:
        return Mark(file, problem=_OTHER_SET)
    owners = list(dict.fromkeys(starter.student for starter in starters))
    if len(owners) > 1 and sender not in owners:
        raise DataError(f"Its number was given to {listing(owners)}. Put it in a subfolder with its sender's name.")
    starter = next((each for each in starters if each.student == sender), starters[0])
    if exercise is not None and _rules_of(exercise) != _rules_of(starter.work.exercise):
        return Mark(file, problem=_OTHER_SET, variant_of=starter.student)
    mark = replace(_mark_work(work, file, starter.work), variant_of=starter.student)
    is_altered = exercise is not None and not students.given(exercise.fingerprint)
    return replace(mark, problem=_ALTERED) if is_altered else mark


def _rules_of(exercise: Exercise | None) -> object:
    return exercise and (exercise.task, exercise.lock_data, exercise.hold_fit)


def _without_exercise(mark: Mark) -> Mark:
    """Such a file cannot prove that the data are unchanged or that Fit was not used, so False becomes unknown."""
    return replace(mark, data_changed=mark.data_changed or None, fit_used=mark.fit_used or None, problem=_NO_EXERCISE)


def se_ratio(work: Snapshot, se: float) -> float:
    """`se` divided by the least possible SE.

    If the data fit perfectly, the least SE is only rounding error. It is given a floor, so that a perfect answer gets
    1.
    """
    least = max(work.optimum.se, 1e-12 * work.sums.sst, 1e-100)
    return min(max(se / least, 1.0), 1e300)


def _valid_unicode(text: str) -> str:
    """Remove surrogates, which cannot be written as UTF-8.

    Python uses U+DC80 to U+DCFF for the bytes of a file's name that are not UTF-8. Those are read as Latin-1.
    """
    latin = re.sub("[\udc80-\udcff]", lambda found: chr(ord(found[0]) - 0xDC00), text)
    return re.sub("[\ud800-\udfff]", "\ufffd", latin)
