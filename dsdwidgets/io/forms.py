"""Telling which reader a file is for."""

import io
from dataclasses import dataclass

from ..errors import DataError, NoTableError
from .band_layouts import find_layout
from .grid import Grid
from .microdata import numeric_columns, records_body
from .saved import is_saved_work
from .source import read_source
from .tables import find_header
from .workbook import is_workbook, sheet_names


@dataclass(frozen=True)
class NamedBytes:
    """A file's content, which can be read more than once."""

    name: str
    content: bytes

    def open(self) -> io.BytesIO:
        file = io.BytesIO(self.content)
        file.name = self.name
        return file

    def sheets(self) -> list[str]:
        return sheet_names(self.name, self.content) if is_workbook(self.content) else []

    def form(self, sheet: str | None = None, encoding: str | None = None) -> str:
        """One of "saved", "table", "bands" and "records"."""
        if is_saved_work(self.name, self.content):
            return "saved"
        return read_source(self.open(), _form, sheet, encoding, None)

    def columns(self, sheet: str | None, encoding: str | None) -> tuple[list[str], list[str]]:
        """Of raw records: all the named columns, and the numeric ones."""
        body = read_source(self.open(), records_body, sheet, encoding, None)
        return list(dict.fromkeys(filter(None, body.header))), list(dict.fromkeys(numeric_columns(body)))


def _form(grid: Grid) -> str:
    if find_header(grid) is not None:
        return "table"
    try:
        find_layout(grid, None, None)
    except NoTableError:
        records_body(grid)
        return "records"
    except DataError:
        pass  # bands with a fault, which read_bands will name
    return "bands"
