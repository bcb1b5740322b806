"""`dsdwidgets mark`"""

import argparse
import json
import os
import sys
from itertools import count
from pathlib import Path

import pandas as pd

from ..classroom.marking import Mark, mark_folder
from ..errors import DataError
from ..io.files import write_atomically
from ..io.writing import csv_bytes
from ..text import number, shorten

_COLUMNS = ("student", "se_ratio", "data_changed", "fit_used", "file", "problem", "best_before_fit", "untouched")
_COLUMNS_OF_A_SET = ("handed_in", "files", "variant_of", "signed")
_YES_OR_NO = {True: "yes", False: "no", None: "–"}


def run(words: list[str]) -> int:
    """Mark a folder, as the words after `dsdwidgets mark` ask. Returns the exit status."""
    parser = argparse.ArgumentParser(
        "dsdwidgets mark",
        description="Mark the saved work in a folder and its subfolders: print a table, and write marks.csv there.",
        allow_abbrev=False,
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument(
        "--set", type=Path, metavar="EXERCISES_FOLDER", help="what `exercises` wrote: gives a row for every student"
    )
    parser.add_argument("--json", action="store_true", help="print a JSON list instead, and write nothing")
    options = parser.parse_args(words)
    folder = options.folder.expanduser()
    marks = mark_folder(folder, options.set and options.set.expanduser())
    columns = _COLUMNS + _COLUMNS_OF_A_SET if options.set else _COLUMNS
    records = [{column: getattr(mark, column) for column in columns} for mark in marks]
    if options.json:
        print(json.dumps(records, allow_nan=False))
        return 0
    if not marks:
        raise DataError(f"There are no files to mark in {folder}.")
    print(_table(marks), flush=True)
    try:
        print(f"\nThe same, for a spreadsheet: {_write_csv(folder, records)}")
    except DataError as error:
        print(f"warning: {error}", file=sys.stderr)
    return 0


def _printable(text: str) -> str:
    """Replace control characters with spaces, so that a student's text cannot send commands to the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def _remarks(mark: Mark) -> str:
    if mark.is_of_another_set:
        return "from another set"
    holds_another_students_variant = mark.variant_of not in (None, mark.student)
    remarks = {
        "not handed in": mark.handed_in is False,
        "not marked": mark.file is not None and mark.se_ratio is None,
        "untouched starter": mark.untouched,
        f"sent {mark.files} files": (mark.files or 0) > 1,
        f"holds the variant of {mark.variant_of}": holds_another_students_variant,
        f"signed {shorten(mark.signed or '')}": mark.signed and mark.signed != mark.student,
    }
    return "; ".join(remark for remark, applies in remarks.items() if applies)


def _table(marks: list[Mark]) -> str:
    rows = [["student", "best before Fit", "SE / least", "data changed", "Fit used", "file", ""]]
    for mark in marks:
        if mark.student is not None:
            ratios = ["–" if ratio is None else number(ratio) for ratio in (mark.best_before_fit, mark.se_ratio)]
            flags = [_YES_OR_NO[mark.data_changed], _YES_OR_NO[mark.fit_used]]
            rows.append([shorten(mark.student or "–"), *ratios, *flags, mark.file or "–", _remarks(mark)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    for mark in marks:
        if mark.problem:
            lines.append(f"{'Not marked' if mark.se_ratio is None else 'Look at'}: {mark.file}. {mark.problem}")
    if all(mark.untouched for mark in marks):
        lines.append("These are all starters. Mark the folder of handed-back files, and name this one with --set.")
    return "\n".join(map(_printable, lines))


def _write_csv(folder: Path, records: list[dict[str, object]]) -> Path:
    """Write marks.csv. If that exists and differs, it may hold the teacher's notes, so use marks-2.csv, and so on."""
    frame = pd.DataFrame(
        [{name: "" if cell is None else cell for name, cell in row.items()} for row in records], dtype=object
    )
    # `csv_bytes` escapes a cell that begins as a spreadsheet formula does. Strip any white space in front of that.
    content = csv_bytes(frame.map(lambda cell: _printable(cell).strip() if isinstance(cell, str) else cell))
    for attempt in count(1):
        path = folder / ("marks.csv" if attempt == 1 else f"marks-{attempt}.csv")
        if not os.path.lexists(path):
            write_atomically(path, content)
            break
        if os.access(path, os.R_OK) and path.is_file() and path.read_bytes() == content:
            break
    return path
