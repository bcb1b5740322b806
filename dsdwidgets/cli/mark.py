"""`dsdwidgets mark`"""

import argparse
import json
import os
import sys
from dataclasses import asdict
from itertools import count
from pathlib import Path

import pandas as pd

from ..classroom.marking import Mark, mark_folder
from ..errors import DataError
from ..io.files import write_atomically
from ..io.writing import csv_bytes
from ..text import number, shorten


def run(words: list[str]) -> int:
    """Mark a folder, as the words after `dsdwidgets mark` ask. Returns the exit status."""
    parser = argparse.ArgumentParser(
        "dsdwidgets mark",
        description="Mark the saved work in a folder and its subfolders: print a table, and write marks.csv there.",
        allow_abbrev=False,
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--json", action="store_true", help="print a JSON list instead, and write nothing")
    options = parser.parse_args(words)
    folder = options.folder.expanduser()
    marks = mark_folder(folder)
    if options.json:
        print(json.dumps([asdict(mark) for mark in marks], allow_nan=False))
        return 0
    if not marks:
        raise DataError(f"There are no files to mark in {folder}.")
    print(_table(marks), flush=True)
    try:
        print(f"\nThe same, for a spreadsheet: {_write_csv(folder, marks)}")
    except DataError as error:
        print(f"warning: {error}", file=sys.stderr)
    return 0


def _printable(text: str) -> str:
    """A student's text must not steer the teacher's terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def _table(marks: list[Mark]) -> str:
    rows = [["student", "SE / least", "data changed", "Fit used", "file"]]
    problems = []
    for mark in marks:
        if mark.se_ratio is None:
            problems.append(_printable(f"Not marked: {mark.file}. {mark.problem}"))
        else:
            flags = ["yes" if flag else "no" for flag in (mark.data_changed, mark.fit_used)]
            rows.append([shorten(mark.student or "–"), number(mark.se_ratio), *flags, mark.file])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [_printable("  ".join(map(str.ljust, row, widths)).rstrip()) for row in rows]
    return "\n".join(lines + problems)


def _write_csv(folder: Path, marks: list[Mark]) -> Path:
    """To marks.csv; but that may hold the teacher's own notes by now, so if it differs, to the next free name."""
    frame = pd.DataFrame([asdict(mark) for mark in marks], dtype=object).fillna("")
    content = csv_bytes(frame[["student", "se_ratio", "data_changed", "fit_used", "file", "problem"]])
    for attempt in count(1):
        path = folder / ("marks.csv" if attempt == 1 else f"marks-{attempt}.csv")
        if not os.path.lexists(path):
            write_atomically(path, content)
            break
        if os.access(path, os.R_OK) and path.is_file() and path.read_bytes() == content:
            break
    return path
