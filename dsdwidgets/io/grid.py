"""A file's cells as text: what every reader starts from."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from ..errors import DataError, option
from ..text import counted, listing, shorten
from .files import MAX_COLUMNS, check_cells

HEADER_SEARCH_ROWS = 100
MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "<na>", "?", "-", "--", "–", "—", ".", "..", "...", ":"]
)
_NOTE = re.compile(r"#\s|[*†©`]|\(?(notes?|sources?|footnotes?|exported|generated|end of)\b", re.IGNORECASE)
_TOTALS = ("total", "totals", "grandtotal", "sum")


class Native(str):
    """The text of a value that was stored as a number, so that no locale applies to it."""

    __slots__ = ()


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def key(name: str) -> str:
    """A header without its case, punctuation and bracketed remarks."""
    return re.sub(r"[^\w%]|_", "", re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", name[:200]) or name[:200]).casefold()


def spacing_key(name: str) -> str:
    """The same for names that look the same: one kind of space, one way to write an accent."""
    return " ".join(unicodedata.normalize("NFKC", name).split())


def spelling_key(name: str) -> str:
    return spacing_key(name).casefold().rstrip(".")


def twins(names: Iterable[str], alike: Callable[[str], str] = spelling_key) -> dict[str, str]:
    """For each name that only respells another, the commonest spelling."""
    usual: dict[str, str] = {}
    respelt = {name: usual.setdefault(alike(name), name) for name, _ in Counter(names).most_common()}
    return {name: spelling for name, spelling in respelt.items() if name != spelling}


def twin_warnings(respelt: dict[str, str], merged: bool) -> list[str]:
    names = listing(list(dict.fromkeys(name for pair in respelt.items() for name in pair)))
    outcome = "taken for the same" if merged else "kept apart"
    return [f"The names {names} differ only in case or spacing, and were {outcome}."] * bool(respelt)


@dataclass
class Grid:
    """The rows that are not empty, trimmed, with their line numbers."""

    name: str
    rows: list[list[str]]
    lines: list[int]
    delimiter: str | None = None  # None where the cells came ready cut, from a workbook or a DataFrame
    line_word: str = "line"
    decimal: str | None = None  # the mark that the user named
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, name: str, numbered: Iterable[tuple[int, Sequence[str]]], **details: str | None) -> Grid:
        grid = cls(name, [], [], **details)  # type: ignore[arg-type]
        for line, cells in numbered:
            row = list(cells)
            while row and not row[-1]:
                row.pop()
            if len(row) > MAX_COLUMNS:
                raise DataError(f"{grid.at(line)} has {len(row):,} columns, over the limit of {MAX_COLUMNS:,}.")
            if row:
                grid.rows.append(row)
                grid.lines.append(line)
        return grid

    def at(self, line: int) -> str:
        return f"{self.name}, {self.line_word} {line}"

    def cell_at(self, line: int, unit: str, variable: str) -> str:
        return f"{self.at(line)}, unit {unit!r}, variable {variable!r}"

    def body(
        self,
        header_index: int,
        is_data: Callable[[list[str]], bool],
        width: int | None = None,
        is_sum: Callable[[list[str]], bool] = lambda row: False,
    ) -> Body:
        """The rows under a header, padded to its width, without comments or the notes below them.

        A last row labelled Total is dropped where `is_sum` says that it cannot be a unit.
        """
        header = self.rows[header_index]
        numbered = [
            (line, row)
            for line, row in zip(self.lines[header_index + 1 :], self.rows[header_index + 1 :], strict=True)
            if row != header
            and not (row[0].startswith("#") and (len(row) == 1 or row[0][:2] == "# ") and not is_data(row))
        ]
        end = self._end_of_data(numbered, is_data, len(header))
        if end > 1 and key(numbered[end - 1][1][0]) in _TOTALS and is_sum(numbered[end - 1][1]):
            end -= 1
            self.warnings.append(f"{self.at(numbered[end][0])} is a row of totals, and was not used.")
        if not end:
            raise DataError(f"{self.at(self.lines[header_index])}: there is a header, but no data under it.")
        width = max(width or 0, len(header))
        check_cells(self.name, width * end)
        for line, row in numbered[:end]:
            if len(row) > width:
                raise DataError(
                    f"{self.at(line)}: there are {len(row)} cells under a header of {width}. "
                    "Name every column, and put quotes round a value that has the separator in it."
                )
        rows = [row if len(row) == width else row + [""] * (width - len(row)) for _, row in numbered[:end]]
        return Body(self, header + [""] * (width - len(header)), rows, [line for line, _ in numbered[:end]])

    def _end_of_data(
        self, numbered: list[tuple[int, list[str]]], is_data: Callable[[list[str]], bool], width: int
    ) -> int:
        """A faulty last row must stay, to be refused, so a row is a note only if it looks like one."""
        end = len(numbered)
        while end and not (is_data(row := numbered[end - 1][1]) and (len(row) >= width or not _NOTE.match(row[0]))):
            end -= 1
        for index in range(end or len(numbered), len(numbered)):
            line, row = numbered[index]
            plain = _NOTE.match(row[0]) or (line > numbered[index - 1][0] + 1 and sum(map(bool, row)) < max(width, 2))
            if plain or len(row[0].split()) > 3:
                (self.notes if plain else self.warnings).append(
                    f"Took {counted(len(numbered) - index, self.line_word)} from {self.line_word} {line} on as "
                    f"notes, beginning {shorten(' '.join(row).strip())!r}."
                )
                return index
        return len(numbered)


@dataclass
class Body:
    grid: Grid
    header: list[str]
    rows: list[list[str]]
    lines: list[int]

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.rows]

    def keep(self, wanted: Callable[[list[str]], bool]) -> None:
        kept = [j for j, row in enumerate(self.rows) if wanted(row)]
        if not kept:
            raise DataError(f"{self.grid.name} has a header, but no data under it.")
        self.rows, self.lines = [self.rows[j] for j in kept], [self.lines[j] for j in kept]

    def find(self, name: str) -> int:
        """The column that the user named, in any letter case."""
        for matches in (lambda cell: cell == name, lambda cell: key(cell) == key(name)):
            found = [index for index, cell in enumerate(self.header) if matches(cell)]
            if len(found) > 1:
                raise DataError(f"{self.grid.name} has {len(found)} columns named {name!r}. Rename all but one.")
            if found:
                return found[0]
        raise DataError(f"{self.grid.name} has no column {name!r}. Choose from {listing(self.header, 20)}.")

    def names(self, index: int, kind: str) -> list[str]:
        """A column of names, none of them empty."""
        names = self.column(index)
        if "" in names:
            hint = ' If pandas took a name such as "NA" for a gap, read with keep_default_na=False.'
            raise DataError(
                f"{self.grid.at(self.lines[names.index('')])}: the {kind} has no name. Give it one."
                + hint * (self.grid.name == FRAME_NAME)
            )
        return names

    def unit_names(self, index: int | None) -> list[str]:
        """The names of a table that has one row for each unit; without a column, 1, 2, …"""
        if index is None:
            return [str(number + 1) for number in range(len(self.rows))]
        names, first_lines = self.names(index, "unit"), dict[str, int]()
        for name, line in zip(names, self.lines, strict=True):
            if first_lines.setdefault(name, line) != line:
                raise DataError(
                    f"{self.grid.at(line)}: the unit {name!r} is already on {self.grid.line_word} "
                    f"{first_lines[name]}. Give each its own name, or choose another column with "
                    + option("unit")
                    + "."
                )
        return names


FRAME_NAME = "The DataFrame"
