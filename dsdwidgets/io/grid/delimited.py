"""CSV and its kin: the encoding, the separator and the quotes."""

import codecs
import csv
import io
import itertools
import re
from collections import Counter, defaultdict
from contextlib import suppress

import numpy as np

from ...advice import option
from ...errors import DataError
from ..files import check_cells
from ..findings import Findings, Warn
from . import bulk
from .cells import is_number, is_year
from .grid import Grid, Rows, grid_of

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_INVISIBLE = "\ufeff\u200b"
FORMULA = re.compile(r"'*\s*[=+\-@]")  # written with an apostrophe first, so that no spreadsheet runs it
_OPENS_NOTATION = re.compile(r"\{|[\[(\]]\s*[-+−]?[\d.]+$")
_LONGEST_CELL = 1_000_000
_SAMPLE = 200_000
_DITTO = "\ufffc"
_END = "\ufffe"


def decode(name: str, content: bytes, encoding: str | None = None) -> tuple[str, Findings]:
    """The text, and a warning if its encoding had to be assumed."""
    marked = next((codec for mark, codec in _MARKS.items() if content.startswith(mark)), None)
    codec = marked or encoding or _unmarked_utf16(content[:4000])
    findings = Findings(used=set() if marked else {"encoding"})
    try:
        text = content.decode(codec or "utf-8")
    except LookupError:
        raise DataError(f"There is no text encoding {codec!r}. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeError as error:
        if codec:
            raise DataError(f"{name} is not valid {codec} text: {error}.") from None
        text = _western(name, content, findings)
    if "\0" in text:
        raise DataError(f"{name} is not a text file. Save it as CSV or xlsx.")
    return text.lstrip(_INVISIBLE).rstrip("\x1a"), findings


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 4 or min(even, odd) > len(start) / 20:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _western(name: str, content: bytes, findings: Findings) -> str:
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
    findings.add(Warn.WESTERN, file=name, example=text[max(first - 8, 0) : first + 9], mend=advice)
    return text


def read_delimited(name: str, content: bytes, encoding: str | None) -> Grid:
    text, findings = decode(name, content, encoding)
    declared = re.match(r'"?sep=([,;|\t])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    if re.match(r"\w+(,\w+)+\\\w+ *\t", text):  # Eurostat's TSV parts its keys with commas: sex,age,geo\time
        text = text.replace(",", "\t")
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    sample = text[:_SAMPLE]
    delimiter = declared[1] if declared else max("\t;|, ", key=lambda each: _regularity(sample, each))
    grid = _grid(name, _dittos_marked(text, delimiter), delimiter)
    grid.findings = findings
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
    return grid_of(name, _rows(name, text, delimiter), _cleaned, delimiter)


def _has_cut_notation(text: str, delimiter: str) -> bool:
    """Whether notation such as [25,53] may have been typed without quotes."""
    starts = (rf'\{each}(?<!".)\s*[-+−]?[\d.]+\s*{re.escape(delimiter)}' for each in "[(" if each in text)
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
    grid.findings.add(Warn.DITTO, place=grid.at_row(rows[0]))


def _regularity(sample: str, delimiter: str) -> float:
    """How many of the first rows this delimiter cuts into the same number of cells. A doubtful row counts half."""
    widths = defaultdict[int, float](float)
    with suppress(DataError):  # the sample may end inside quotes; a real fault is reported when the whole is read
        for _, row in itertools.islice(_rows("", _dittos_marked(sample, delimiter), delimiter), 200):
            row = [cell.strip() for cell in row]
            if len(row) > 1 and any(row) and (delimiter != " " or _is_spaced_data(row)):
                widths[len(row)] += 0.5 if any(map(_is_left_open, row)) else 1
    return max(widths.values(), default=0) + 0.25 * (delimiter == " " and " " in sample.strip())  # for its header


def _is_spaced_data(row: list[str]) -> bool:
    """Prose and CSV have spaces too, but not between numbers that end the row."""
    is_cut_otherwise = any(re.search(r"[\t;|]|,(?!\d)|\D,", cell) for cell in row)
    return not is_cut_otherwise and all(map(is_number, row[-2:]))


def _is_left_open(cell: str) -> bool:
    """Quotes or brackets that are left open show that a cut fell inside a cell."""
    open_interval = re.search(r"[\[(]-?(?:[\d.]+|inf)$", cell[-40:], re.IGNORECASE)
    return bool(cell.count('"') % 2 or cell.count("{") != cell.count("}") or open_interval)


def _rows(name: str, text: str, delimiter: str) -> Rows:
    if delimiter == " ":
        text, delimiter = _with_tabs_if_aligned(text)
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


def _with_tabs_if_aligned(text: str) -> tuple[str, str]:
    """If columns stand two or more spaces apart, one space parts nothing, as in "North East" and "5 to 9"."""
    text = re.sub(r"(?m)^ +|(?<! ) +(?=\r?$)", "", text)
    tabbed = re.sub(r" {2,}", "\t", text)
    lines = tabbed[:_SAMPLE].splitlines(keepends=True)[:200]
    rows = [line.rstrip("\r\n").split("\t") for line in lines]
    times = Counter(len(row) for row in rows if len(row) > 1)
    is_aligned = times and 2 * max(times.values()) > sum(any(row) and row[-1][-1:].isdigit() for row in rows)
    if not is_aligned:
        return text, " "
    width = times.most_common(1)[0][0]
    if (header := _crowded_header(rows, width)) is not None:
        start, stop = len("".join(lines[:header])), len("".join(lines[: header + 1]))
        tabbed = tabbed[:start] + lines[header].replace(" ", "\t") + tabbed[stop:]
        del rows[header]
    has_numbers_touching = any(re.search(r"\d [-\d.,]+$", row[-1]) for row in rows if len(row) > 1)
    return (text, " ") if has_numbers_touching else (tabbed, "\t")


def _crowded_header(rows: list[list[str]], width: int) -> int | None:
    """The row just over the data, if its names fill their columns, so that only single spaces part some of them."""
    first = next(i for i, row in enumerate(rows) if len(row) == width)
    is_data = all(is_number(cell) and not is_year(cell) for cell in rows[first][-1:])
    above = next((i for i in reversed(range(first)) if re.search(r"\w", "".join(rows[i]))), None)
    if not is_data or above is None:
        return None
    words = len(" ".join(rows[above]).split())
    lacks_a_first_name = words == width - 1 and len(rows[above]) < words  # as R's header over its row names does
    return above if words == width or lacks_a_first_name else None


def _check_quotes(cells: list[str], delimiter: str, place: str) -> None:
    """Of a row that runs over several lines: a stray quote must not have swallowed the rows under it."""
    if cells[-1].endswith("\n" + _END):
        raise DataError(f'{place}: a quote (") opens and never closes. Close or remove it.')
    for cell in cells:
        lines = cell.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        pieces = [piece.strip() for line in lines for piece in line.split(delimiter)]
        whole_rows = len(lines) > 1 and len(cells) > 1 and cell.count(delimiter) == (len(lines) - 1) * (len(cells) - 1)
        if whole_rows and delimiter != " " and (not pieces[0] or any(map(is_number, pieces[1:-1]))):
            fault = 'a quote (") opens here and closes on a later line, which would swallow the rows between.'
            raise DataError(f"{place}: {fault} If it is a ditto mark, write the value out.")


def _cleaned(cell: str) -> str:
    if cell[:1].isalnum() and cell[-1].isalnum():
        return cell
    cell = cell.strip().strip(_INVISIBLE)
    return cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell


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
