"""From whatever the user has (a path, an open file, a DataFrame) to a grid of cells."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from ...arguments import expect, one_of
from ...errors import DataError, NoTableError, option
from ...text import listing
from ..files import File, read_bytes
from .formats import Book, open_book
from .frames import frame_grid, is_frame
from .grid import Grid

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "File | pd.DataFrame"
_Result = TypeVar("_Result")


def read_source(
    source: Any, parse: Callable[[Grid], _Result], sheet: str | None, encoding: str | None, decimal: str | None
) -> _Result:
    """`parse` applied to the source's cells. Of several sheets, the only one that it recognises is used."""
    if decimal is not None:
        one_of(decimal, (".", ","), "decimal mark")
    expect(sheet, str | int | None, "the name of a sheet")
    expect(encoding, str | None, "the name of an encoding, such as 'utf-8'")

    def parsed(grid: Grid, title: str = "") -> _Result:
        if not len(grid):
            raise NoTableError(f"{grid.name} is empty.")
        grid.sheet, grid.encoding, grid.decimal = title or None, encoding, decimal
        return parse(grid)

    if is_frame(source):
        return parsed(frame_grid(source))
    name, content = read_bytes(source)
    book = open_book(name, content, encoding)
    titles = book.titles if sheet is None or "" in book.sheets else [_title(name, book, str(sheet))]
    if len(titles) == 1:
        return parsed(book.sheets[titles[0]](), titles[0])
    outcomes: dict[str, _Result | DataError] = {}
    for title in titles:
        try:
            outcomes[title] = parsed(book.sheets[title](), title)
        except NoTableError:
            continue
        except DataError as error:
            outcomes[title] = error
    if len(outcomes) != 1:
        found = "more than one sheet with such a table" if outcomes else "no sheet that is plainly such a table"
        choices = listing(list(outcomes) or titles, 20)
        raise NoTableError(f"{name} has {found}. Choose with " + option("sheet") + f", from {choices}.")
    (outcome,) = outcomes.values()
    if isinstance(outcome, DataError):
        raise outcome
    return outcome


def _title(name: str, book: Book, sheet: str) -> str:
    for title in book.sheets:
        if title.strip().casefold() == sheet.strip().casefold():
            return title
    raise DataError(f"{name} has no sheet {sheet!r}. Choose from {listing(list(book.sheets), 20)}.")
