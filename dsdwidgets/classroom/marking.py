"""Marking a folder of saved work. Every figure is worked out afresh from a file's data and sliders."""

from dataclasses import dataclass
from pathlib import Path

from ..errors import DataError, SolverError
from ..state import Snapshot, saving
from .exercises import fingerprint


@dataclass(frozen=True)
class Mark:
    """For a file that cannot be read, `problem` says why, and the rest is None."""

    file: str
    student: str | None = None
    se_ratio: float | None = None
    data_changed: bool | None = None
    fit_used: bool | None = None
    problem: str | None = None


def mark_folder(folder: Path) -> list[Mark]:
    """A mark for each file in the folder and below it, by student, with those that cannot be read last."""
    if not folder.is_dir():
        raise DataError(f"There is no folder at {folder}.")
    paths = [path for path in sorted(folder.rglob("*")) if _was_handed_in(path, folder)]
    marks = [_mark(path, path.relative_to(folder).as_posix()) for path in paths]
    return sorted(marks, key=lambda mark: (mark.problem is not None, (mark.student or "").casefold()))


def _was_handed_in(path: Path, folder: Path) -> bool:
    """Not what a system leaves in folders, nor what `exercises` and `mark` write beside the work."""
    is_hidden = any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
    is_clutter = path.name.lower() in ("thumbs.db", "desktop.ini") or path.match("marks*.csv")
    is_its_page = path.suffix == ".html" and path.with_suffix(".json").exists()
    return path.is_file() and not (is_hidden or is_clutter or is_its_page)


def _mark(path: Path, file: str) -> Mark:
    if path.suffix.lower() in (".html", ".htm"):
        return Mark(file, problem="This is a page, which holds no answer. Ask for the file that Hand back gives.")
    try:
        work = saving.from_file(path)
        ratio = se_ratio(work)
    except (DataError, SolverError) as error:
        return Mark(file, problem=str(error))
    if work.exercise is None:
        return Mark(file, "", ratio, work.table != work.original, work.fit is not None)
    changed = fingerprint(work) != work.exercise.fingerprint
    return Mark(file, work.exercise.student, ratio, changed, work.exercise.fit_used)


def se_ratio(work: Snapshot) -> float:
    """The guess's SE over the least. An SE lost in rounding counts as that rounding, so a perfect answer gets 1."""
    least = max(work.optimum.se, 1e-12 * work.sums.sst, 1e-100)
    return min(max(work.se / least, 1.0), 1e300)
