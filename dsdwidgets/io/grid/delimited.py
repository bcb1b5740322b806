"""CSV and its kin: the encoding, the separator, and names that a spreadsheet would run as formulas."""

import codecs
import csv
import io
import itertools
import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...errors import DataError, option
from ..files import check_cells
from . import bulk
from .cells import is_number
from .grid import Grid

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_INVISIBLE = "\ufeff\u200b"
_FORMULA = re.compile(r"'*[=+\-@]")
_OPENS_NOTATION = re.compile(r"\{|[\[(\]]\s*[-+−]?[\d.]+$")
_LONGEST_CELL = 1_000_000
_SAMPLE = 200_000
_DITTO = "\ufffc"
_END = "\ufffe"


def disarm(name: str) -> str:
    """With an apostrophe before what a spreadsheet would take for a formula. Reading removes it."""
    return "'" + name if _FORMULA.match(name) else name


def decode(name: str, content: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a warning if its encoding had to be assumed."""
    marked = next((codec for mark, codec in _MARKS.items() if content.startswith(mark)), None)
    codec = marked or encoding or _unmarked_utf16(content[:4000])
    warnings: list[str] = []
    try:
        text = content.decode(codec or "utf-8")
    except LookupError:
        raise DataError(f"There is no text encoding {codec!r}. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeError as error:
        if codec:
            raise DataError(f"{name} is not valid {codec} text: {error}.") from None
        text, warnings = _western(name, content)
    if "\0" in text:
        raise DataError(f"{name} is not a text file. Save it as CSV or xlsx.")
    return text.lstrip(_INVISIBLE).rstrip("\x1a"), warnings


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 4 or min(even, odd) > len(start) / 20:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _western(name: str, content: bytes) -> tuple[str, list[str]]:
    text = content.decode("cp1252", errors="replace")
    advice = "Save it as UTF-8, or name its code page, as in " + option("encoding", "cp1251") + "."
    as_utf8 = content.decode(errors="replace")
    if 0 < as_utf8.count("\ufffd") < len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)):
        line = as_utf8.count("\n", 0, as_utf8.index("\ufffd")) + 1
        raise DataError(f"{name}, line {line}: the file is UTF-8, but a character here is not. Type it again.")
    # Western words seldom have three accented letters running; Cyrillic, Greek and Asian ones always do.
    if "\0" in text or re.search(r"[^\x00-\x7f\xa0]{3}|\ufffd", text):
        raise DataError(f"{name} is neither UTF-8 nor Western European text. " + advice)
    first = next(i for i, byte in enumerate(content) if byte > 127)
    example = text[max(first - 8, 0) : first + 9]
    return text, [
        f"{name} is not UTF-8, so it was read as Windows-1252, giving {example!r}. If that is wrong: " + advice
    ]


def read_delimited(name: str, content: bytes, encoding: str | None) -> Grid:
    text, warnings = decode(name, content, encoding)
    declared = re.match(r'"?sep=([,;|\t])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    if re.match(r"\w+(,\w+)+\\\w+ *\t", text):  # Eurostat's TSV parts its keys with commas: sex,age,geo\time
        text = text.replace(",", "\t")
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    sample = text[:_SAMPLE]
    delimiter = declared[1] if declared else max("\t;|, ", key=lambda each: _regularity(sample, each))
    grid = _grid(name, _dittos_marked(text, delimiter), delimiter)
    grid.warnings += warnings
    if _DITTO in grid.texts:
        _fill_dittos(grid)
    return grid


def _grid(name: str, text: str, delimiter: str) -> Grid:
    if len(text) > bulk.LARGE and delimiter != " " and not _has_cut_notation(text, delimiter):
        width = max(map(len, csv.reader(io.StringIO(text[:_SAMPLE], newline=""), delimiter=delimiter)))
        if found := bulk.bulk_cells(name, text, delimiter, width):
            cells, codes = found
            return Grid(name, [_cleaned(cell) for cell in cells], codes, np.arange(1, len(codes) + 1), delimiter)
    check_cells(name, text.count(delimiter) + (text.count("\n") or text.count("\r")))
    return Grid.of(name, _rows(name, text, delimiter), _cleaned, delimiter)


def _has_cut_notation(text: str, delimiter: str) -> bool:
    """Whether notation such as [25,53] may have been typed without quotes."""
    starts = (
        rf'{re.escape(bracket)}(?<!".)\s*[-+−]?[\d.]+\s*{re.escape(delimiter)}' for bracket in "[(]" if bracket in text
    )
    return "{" in text or any(re.search(start, text) for start in starts)


def _dittos_marked(text: str, delimiter: str) -> str:
    """A quote that is a whole cell is a ditto mark, provided that the file uses quotes for nothing else."""
    start = text.find('"')
    edge = re.escape(delimiter) + r"\r\n"
    lone = re.compile(rf'(?<![^{edge}]) ?" ?(?![^{edge}])')
    if start < 0 or delimiter == " " or not lone.search(text, max(start - 1, 0), start + 3):
        return text
    marked = lone.sub(_DITTO, text)
    quoted_separator = re.search(f'"{re.escape(delimiter)}+"', text) and not re.search(r'(?m)^[^"\n]*"[^"\n]*$', text)
    return text if '"' in marked or quoted_separator else marked


def _fill_dittos(grid: Grid) -> None:
    rows, columns = np.nonzero(grid.codes == grid.texts.index(_DITTO))
    for row, column in zip(rows, columns, strict=True):
        if row == 0:
            raise DataError(f'{grid.at_row(int(row))}: a quote (") stands alone, with no row above it to repeat.')
        grid.codes[row, column], grid.kinds[row, column] = grid.codes[row - 1, column], grid.kinds[row - 1, column]
    grid.warnings.append(f'{grid.at_row(rows[0])}: each lone quote (") was read as a ditto mark, for the cell above.')


def _regularity(sample: str, delimiter: str) -> float:
    """How many of the first rows this delimiter cuts into the same number of cells."""
    widths = defaultdict[int, float](float)
    try:
        for _, row in itertools.islice(_rows("", _dittos_marked(sample, delimiter), delimiter), 200):
            row = [cell.strip() for cell in row]
            # Quotes or brackets left dangling show that the cuts fell inside cells.
            whole = not any(map(_dangles, row))
            if len(row) > 1 and any(row):
                widths[len(row)] += 1 if whole else 0.5
    except DataError:
        pass  # the sample may end inside quotes; a real fault is reported when the whole text is read
    best = max(widths.values(), default=0)
    return min(best, 0.25) if delimiter == " " else best


def _dangles(cell: str) -> bool:
    open_interval = re.search(r"[\[(]-?(?:[\d.]+|inf)$", cell[-40:], re.IGNORECASE)
    return bool(cell.count('"') % 2 or cell.count("{") != cell.count("}") or open_interval)


def _rows(name: str, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # The last row, which is added here, goes missing only if a quote is still open at the end.
    reader = csv.reader(io.StringIO(f"{text}\n{_END}", newline=""), delimiter=delimiter, skipinitialspace=True)
    cut_notation = _has_cut_notation(text, delimiter)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line:
                _check_quotes(cells, delimiter, f"{name}, line {line}")
            elif cells == [_END]:
                return
            yield line, _rejoined(cells, delimiter) if cut_notation else cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise DataError(f"{name}, line {line}: {error}. Check that its quotes close.") from None


def _check_quotes(cells: list[str], delimiter: str, place: str) -> None:
    """Of a row that runs over several lines: a stray quote must not have swallowed the rows under it."""
    if cells[-1].endswith("\n" + _END):
        raise DataError(f'{place}: a quote (") opens and never closes. Close or remove it.')
    for cell in cells:
        lines = cell.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        pieces = [piece.strip() for line in lines for piece in line.split(delimiter)]
        whole_rows = len(lines) > 1 and len(cells) > 1 and cell.count(delimiter) == (len(lines) - 1) * (len(cells) - 1)
        if whole_rows and delimiter != " " and (not pieces[0] or any(map(is_number, pieces[1:-1]))):
            raise DataError(
                f'{place}: a quote (") opens here and closes on a later line, which would swallow the rows between. '
                "If it is a ditto mark, write the value out."
            )


def _cleaned(cell: str) -> str:
    if cell[:1].isalnum() and cell[-1].isalnum():
        return cell
    cell = cell.strip().strip(_INVISIBLE)
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """Put back together notation that was typed without quotes, such as [25,53]."""
    joined: list[str] = []
    opened = None
    for cell in cells:
        joined.append(cell)
        text = cell.strip()
        if opened is None:
            if _OPENS_NOTATION.match(text) and re.match(r"\{?\s*[\[(\]]\s*[-+−\d.]", text) and "}" not in text:
                opened, closer = len(joined) - 1, r"[^{]*\}" if text[0] == "{" else r"[-+−]?[\d.]+\s*[\])\[]"
        elif re.fullmatch(closer, text):
            joined[opened:], opened = [delimiter.join(joined[opened:])], None
    return joined
