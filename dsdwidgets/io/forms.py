"""A file held in memory, and which reader it is for."""

import io
import re
from dataclasses import dataclass
from pathlib import PurePath

from ..errors import NoTableError
from .formats import open_book
from .plan import Choices, Plan
from .planning import propose
from .saved import is_saved_work
from .source import read_source


@dataclass(frozen=True)
class NamedBytes:
    """A file's content, which can be read more than once."""

    name: str
    content: bytes

    @property
    def stem(self) -> str:
        """The name without its endings, which a frequency table's variable gets by default."""
        return PurePath(re.sub(r"\.(gz|bz2|xz|zip)$", "", self.name)).stem

    def open(self) -> io.BytesIO:
        file = io.BytesIO(self.content)
        file.name = self.name
        return file

    def sheets(self) -> list[str]:
        if is_saved_work(self.name, self.content):
            return []
        return [title for title in open_book(self.name, self.content, None).titles if title]

    def form(self, sheet: str | None = None, encoding: str | None = None) -> str:
        """One of "saved", "table", "bands" and "records"."""
        if is_saved_work(self.name, self.content):
            return "saved"
        return read_source(self.open(), lambda grid: _recognised(propose(grid, Choices())), sheet, encoding, None).form


def _recognised(plan: Plan) -> Plan:
    if isinstance(plan.problem, NoTableError):
        raise plan.problem
    return plan
