"""`dsdwidgets exercises`"""

import argparse
import hashlib
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..arguments import whole_number
from ..classroom.exercises import DEFAULT_TASK, file_stem, template, variant
from ..classroom.marking import se_ratio
from ..classroom.numbering import number_a_count, number_a_roster
from ..classroom.roster import MAX_STUDENTS, read_roster
from ..classroom.seeds import seed_for
from ..classroom.students import starters_in
from ..errors import DataError
from ..io.files import write_atomically
from ..io.saved import Exercise
from ..state import Snapshot, saving
from ..text import counted, number
from ..widgets.files.single_file import class_page, workbench_page
from . import reading
from .page import work_from


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "dsdwidgets exercises",
        description="Write each student a variant of one exercise, as saved work and a page. Nothing is overwritten.",
        allow_abbrev=False,
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument(
        "--from",
        dest="files",
        action="append",
        metavar="FILE",
        help="data or saved work (default: the hematocrit data)",
    )
    who = parser.add_mutually_exclusive_group(required=True)
    who.add_argument("--count", type=int, metavar="N", help="the number of students")
    who.add_argument("--roster", metavar="FILE", help="a name on each line, or a spreadsheet with a column “name”")
    parser.add_argument(
        "--seed", type=int, metavar="S", help="the same seed gives the same variants (default: new for a new folder)"
    )
    parser.add_argument("--task", default=DEFAULT_TASK, metavar="TEXT", help="what the students are to do")
    parser.add_argument("--lock-data", action="store_true", help="the interface does not let students edit the data")
    parser.add_argument(
        "--hold-fit", type=float, metavar="PERCENT", help="offer Fit and Hint only once SE is this close to the least"
    )
    parser.add_argument(
        "--one-page", action="store_true", help="write one page for the class, on which a student enters their number"
    )
    reading.add_options(parser)
    return parser


def run(words: list[str]) -> int:
    """Write the variants, as the words after `dsdwidgets exercises` ask. Returns the exit status."""
    options = _parser().parse_args(words)
    if options.hold_fit is not None and not 1 <= options.hold_fit <= 10_000:
        raise DataError(f"--hold-fit takes a percentage from 1 to 10,000, such as 20, not {options.hold_fit:g}.")
    hold_fit = None if options.hold_fit is None else 1 + options.hold_fit / 100
    base = work_from(options)
    folder = options.folder.expanduser()
    starters = starters_in(folder)
    if options.roster:
        students = number_a_roster(read_roster(options.roster, options.encoding), starters)
    else:
        students = number_a_count(whole_number(options.count, "--count", 1, MAX_STUDENTS), starters)
    paths = {i: folder / f"{file_stem(i, name if options.roster else '')}.json" for i, name in students.items()}
    paths |= {starter.number: starter.path for starter in starters}
    if options.seed is None:
        seed, files = seed_for(folder, paths.values())
    else:
        seed, files = whole_number(options.seed, "--seed", 0, 2**63), {}

    exercise = Exercise(student="", task=options.task, lock_data=options.lock_data, hold_fit=hold_fit, fingerprint="")
    # A class's page has every number up to the last, whether or not its student is still on the roster.
    numbers = range(1, max(students) + 1) if options.one_page else students
    variants = {i: variant(base, replace(exercise, student=students.get(i, "")), i, seed) for i in numbers}
    # A page stores the student's progress in the browser under this name. It depends on the folder, so that next week's
    # pages start afresh even if they are made with the same seed.
    set_name = hashlib.sha256(os.fsencode(folder.absolute())).hexdigest()[:12]

    kept: set[Path] = set()
    for i in students:
        path, work = paths[i], variants[i].work
        files[path] = saving.to_bytes(work)
        if not options.one_page:
            files[path.with_suffix(".html")] = workbench_page(work, set_name=set_name)
        if _holds_this_exercise(path, work):
            kept |= {path, path.with_suffix(".html")}
    if options.one_page:
        page = class_page(template(base, exercise), variants.values(), set_name)
        files[folder / f"class-of-{len(variants)}.html"] = page
    _write_without_overwriting(folder, files, kept)
    if starters:
        for i in sorted(students.keys() - {starter.number for starter in starters}):
            print(f"{students[i]} is new, and is number {i}.")
    ratio = number(se_ratio(base, base.se), 3)
    print(f"{counted(len(students), 'variant')} from seed {seed}, each starting at {ratio} times the least SE.")
    return 0


def _holds_this_exercise(path: Path, work: Snapshot) -> bool:
    """Whether the file holds this exercise already, even in the format of an earlier release."""
    with suppress(DataError):
        found = saving.from_file(path) if os.path.isfile(path) else None
        if found is not None and found.exercise is not None:
            # Release 0.2.0 did not record where the sliders started.
            found = found.with_changes(exercise=replace(found.exercise, start=found.sliders))
            return saving.to_bytes(found) == saving.to_bytes(work)
    return False


def _write_without_overwriting(folder: Path, files: dict[Path, bytes], kept: set[Path]) -> None:
    """Write the files that do not exist yet. If one exists with other content, and is not in `kept`, write none."""
    try:
        existing = {path for path in files if os.path.lexists(path)}
        for path in sorted(existing - kept):
            if not path.is_file() or path.read_bytes() != files[path]:
                raise DataError(
                    f"{path} is there already, and differs. Nothing was written. For a new exercise, choose another "
                    "folder. To add a student, give the same flags as before, and any --seed that you gave."
                )
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DataError(f"Cannot write to {folder}: {error.strerror}. Choose another folder.") from error
    for path, content in files.items():
        if path not in existing:
            write_atomically(path, content)
    for path in files:
        print("kept" if path in existing else "wrote", path)
