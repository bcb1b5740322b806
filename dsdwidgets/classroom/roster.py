"""Students' names from a file: one on each line, or a spreadsheet with a column of them."""

import csv
import io
import re
import zipfile
from collections import Counter
from itertools import chain

from ..errors import DataError, warn_about
from ..io.files import File, read_bytes
from ..io.findings import Warn
from ..io.grid.delimited import decode
from ..text import listing

MAX_STUDENTS = 2_000
_MAX_BYTES = 5_000_000
_HEADER_WITHIN = 20  # the header is looked for in this many rows
_FULL_NAME_HEADINGS = {"name", "names", "student", "students", "studentname", "fullname", "nome", "nombre", "naam"}
_FIRST_NAME_HEADINGS = {"firstname", "givenname", "forename", "first", "prénom", "vorname", "voornaam"}
_LAST_NAME_HEADINGS = {
    "lastname",
    "surname",
    "familyname",
    "last",
    "nom",
    "nachname",
    "achternaam",
    "cognome",
    "apellidos",
    "apelido",
}
# Excel's "sep=" line, a comment, or a Markdown code fence.
_NOT_A_ROW = re.compile(r'"?sep=|\s*#|\s*```')

Rows = list[list[str]]


def read_roster(file: File, encoding: str | None = None) -> list[str]:
    """The names, in the file's order. If there is no header, each whole line is one name, as in "Silva, Ana".

    The `encoding` may be meant for the exercise's data, so it is not used for a file that is valid UTF-8.
    """
    name, content = read_bytes(file, _MAX_BYTES)
    if zipfile.is_zipfile(io.BytesIO(content)):
        readings = [_sheet(name, content)]
        lines = [" ".join(row) for row in readings[0]]
    else:
        text, findings = decode(name, content, None if is_utf8(content) else encoding)
        warn_about(findings.worded(Warn))
        lines = [line for line in text.splitlines(keepends=True) if not _NOT_A_ROW.match(line)]
        readings = [_split(name, lines, delimiter) for delimiter in ("\t", ";", ",")]
        lines = [re.sub(r'^"(.*)"$', r"\1", line.strip(" \t\r\n,;")) for line in lines]
    for rows in readings:  # one for each delimiter that the file might use
        names = _names_under_header(rows)
        if names is not None:
            break
    else:
        _refuse_other_columns(name, readings)
        names = lines
    return _checked(name, [" ".join(each.split()) for each in names if each.strip()])


def is_utf8(content: bytes) -> bool:
    return content.decode(errors="ignore").encode() == content


def _split(name: str, lines: list[str], delimiter: str) -> Rows:
    try:
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise DataError(f"{name} is not a list of names: {error}.") from None


def _sheet(name: str, content: bytes) -> Rows:
    import pandas as pd

    try:
        sheet = pd.read_excel(io.BytesIO(content), header=None, dtype=str, keep_default_na=False)
    except ImportError:
        raise DataError(f"Reading {name} needs openpyxl: pip install openpyxl. Or save it as CSV.") from None
    except Exception as error:  # a damaged workbook can raise nearly anything
        raise DataError(f"{name} is not a workbook that can be read. Save it as CSV or xlsx.") from error
    return sheet.to_numpy().tolist()


def _names_under_header(rows: Rows) -> list[str] | None:
    for line, row in enumerate(rows[:_HEADER_WITHIN]):
        headings = [re.sub(r"[\s_.-]", "", cell).casefold() for cell in row]
        if columns := _name_columns(headings):
            return [" ".join(cells[i] for i in columns if i < len(cells)) for cells in rows[line + 1 :]]
    return None


def _name_columns(headings: list[str]) -> list[int]:
    """The positions of the columns that make up a name, in the order in which to join them."""

    def column_headed(words: set[str]) -> list[int]:
        return [i for i, heading in enumerate(headings) if heading in words][:1]

    full = column_headed(_FULL_NAME_HEADINGS)
    first = column_headed(_FIRST_NAME_HEADINGS)
    last = column_headed(_LAST_NAME_HEADINGS)
    if first and (last or full):  # next to a column of first names, one headed "Name" holds the family names
        return first + (last or full)
    return full + last


def _refuse_other_columns(name: str, readings: list[Rows]) -> None:
    """With no header, a few cells may be the parts of one name. Many, or a digit or an @, mean other columns."""
    for row in chain.from_iterable(readings):
        cells = [cell for cell in row if cell.strip()]
        has_number_or_email = re.search(r"[\d@]", "".join(cells))
        if len(cells) > 3 or (len(cells) > 1 and has_number_or_email):
            raise DataError(f"{name} has several columns, such as {listing(cells)}. Head the names' column “name”.")


def _checked(name: str, students: list[str]) -> list[str]:
    if not 0 < len(students) <= MAX_STUDENTS:
        raise DataError(f"{name} must list from 1 to {MAX_STUDENTS:,} names, one on each line, not {len(students):,}.")
    repeated = [student for student, times in Counter(students).items() if times > 1]
    if repeated:
        raise DataError(f"{name} lists {listing(repeated)} more than once. Tell them apart, as with an initial.")
    return students
