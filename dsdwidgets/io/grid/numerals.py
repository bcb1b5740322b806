"""Numbers as people write them. A file has one decimal mark, worked out from all its numbers."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from ...advice import correctable, either
from ...errors import TO_FILL_IN, DataError, refusal
from ...histograms.arrays import Bools, Floats, Ints
from ...text import listing, shorten
from ..findings import Findings
from .cells import is_missing, readings, shown_mark
from .grid import Grid, numbered

Place = Callable[[int], str]  # what to call the cell, or the bin, at a position
_LONGEST_MARK = 60  # characters, in a text that may stand for a missing value
_PLAIN = re.compile(r"[-+0-9.eE\n]*")


def numbers_at(
    codes: Ints, text_of: Callable[[int], str], grid: Grid, place: Place, findings: Findings, likely: str | None = None
) -> Floats:
    """The values of cells given by their codes, NaN where missing. Each distinct text is read once.

    `place(i)` names cell i in an obstacle. `likely` is the decimal mark to use if no cell shows one.
    """
    which, first = numbered(codes.ravel())
    cells = [text_of(code) for code in codes.ravel()[first].tolist()]
    if grid.decimal and any(type(cell) is str and ("." in cell or "," in cell) for cell in cells):
        findings.used.add("decimal")
    values = _plain_numbers(cells, grid, likely)
    if values is None:
        values = _any_numbers(cells, grid, lambda i: place(first[i]), findings, likely)
    return values[which].reshape(codes.shape)


def _any_numbers(cells: list[str], grid: Grid, place: Place, findings: Findings, likely: str | None) -> Floats:
    found = [readings(cell) for cell in cells]
    if unread := [i for i, values in enumerate(found) if not values and not is_missing(cells[i])]:
        text, others = cells[unread[0]], [cells[i] for i in unread[1:]]
        nor = f", nor {listing(others)}" if others else ""
        fault = f"{place(unread[0])}: {shorten(text)!r} is not a number{nor}."
        gaps = {each: _likely_meaning(each) for each in [text, *others[:19]]}
        if max(map(len, gaps)) > _LONGEST_MARK:
            findings.refuse(DataError(fault + " Correct it."))
        else:
            condition = {"": "if it is a gap", TO_FILL_IN: "to give its number"}.get(gaps[text], "if it is negative")
            findings.refuse(correctable(fault, f"Correct it or, {condition}", meanings=gaps))
    mark = grid.decimal or shown_mark(found) or likely
    doubtful = next((i for i, values in enumerate(found) if len(set(values.values())) > 1), None)
    if not mark and doubtful is not None:
        has_points = grid.delimiter == "," or (grid.delimiter is None and "." in cells[doubtful])
        if not has_points:
            findings.refuse(doubt_about(cells[doubtful], place(doubtful)))
    mark = mark or "."
    for i in [i for i, values in enumerate(found) if values and mark not in values][:1]:
        fault = f"{place(i)}: {cells[i]!r} does not fit the decimal mark {mark!r} of the other numbers."
        findings.refuse(DataError(fault + " Use one mark throughout."))
    return np.array([values.get(mark, np.nan) for values in found], dtype=float)


def _likely_meaning(cell: str) -> str:
    """A cell with a digit in it is no gap."""
    if re.fullmatch(r"\d[\d.,]* ?[-−]", cell):
        return "-" + cell[:-1].strip()
    return TO_FILL_IN if re.search(r"\d", cell) else ""


def _plain_numbers(cells: Sequence[str], grid: Grid, likely: str | None) -> Floats | None:
    """The quick way, for a clean file."""
    cells = [cell if cell not in ("", "NA") else "nan" for cell in cells]
    text = "\n".join(cells).replace("nan", "")
    settled = grid.decimal or grid.delimiter in (",", None) or re.search(r"\.(?!\d{3}$)|^0\.", text, re.MULTILINE)
    if "," in (grid.decimal, likely) or not _PLAIN.fullmatch(text) or ("." in text and not settled):
        return None
    try:
        return np.array(cells, dtype=float)
    except ValueError:
        return None


def doubt_about(number: str, place: str) -> DataError:
    values = readings(number)
    fault = f"{place}: {number!r} could be {values['.']:g} or {values[',']:g}, and no other number shows which."
    return refusal(fault + " Name the decimal mark:", either("decimal", ".", ","))


def on_one_scale(weights: Floats, marked: Bools, cell: Ints) -> Floats:
    """The weights, with one that is `marked` with a percent sign made a proportion if it stands beside proportions."""
    if not marked.any():
        return weights
    bare = ~marked & (weights > 0)
    beside_proportions = np.isin(cell, cell[bare]) & ~np.isin(cell, cell[bare & (weights >= 1)])
    return np.where(marked & beside_proportions, weights / 100, weights)
