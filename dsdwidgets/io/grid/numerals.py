"""Numbers as people write them. A file has one decimal mark, worked out from all its numbers."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ...errors import DataError, option
from ...histograms.arrays import Floats, Ints
from ...text import shorten
from .cells import is_missing, readings
from .grid import Grid, numbered

_PLAIN = re.compile(r"[-+0-9.eE\n]*")


def numbers_at(
    codes: Ints, text_of: Callable[[int], str], grid: Grid, place: Callable[[int], str], likely: str | None = None
) -> Floats:
    """The values of cells given by their codes. Each distinct text is read once."""
    which, first = numbered(codes.ravel())
    texts = [text_of(code) for code in codes.ravel()[first].tolist()]
    return parse_numbers(texts, grid, lambda i: place(first[i]), likely)[which].reshape(codes.shape)


def parse_numbers(cells: Sequence[str], grid: Grid, place: Callable[[int], str], likely: str | None = None) -> Floats:
    """The cells' values, NaN where missing.

    `place(i)` names cell i in an error. `likely` is the decimal mark to use if no cell shows one.
    """
    plain = _plain_numbers(cells, grid, likely)
    if plain is not None:
        return plain
    found = [readings(cell) for cell in cells]
    for index, values in enumerate(found):
        if not values and not is_missing(cells[index]):
            raise DataError(
                f"{place(index)}: {shorten(cells[index])!r} is not a number. Correct it, or leave it empty."
            )
    mark = grid.decimal or _decimal_mark(cells, found, grid, place, likely)
    for index, values in enumerate(found):
        if values and mark not in values:
            raise DataError(
                f"{place(index)}: {cells[index]!r} does not fit the decimal mark {mark!r} of the other numbers. "
                "Use one mark throughout."
            )
    return np.array([values.get(mark, np.nan) for values in found], dtype=float)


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


def _decimal_mark(
    cells: Sequence[str], found: list[dict[str, float]], grid: Grid, place: Callable[[int], str], likely: str | None
) -> str:
    if shown := shown_mark(found) or likely:
        return shown
    doubtful = next((index for index, values in enumerate(found) if len(set(values.values())) > 1), None)
    if doubtful is None or grid.delimiter == "," or (grid.delimiter is None and "." in cells[doubtful]):
        return "."
    raise doubt_about(cells[doubtful], place(doubtful))


def shown_mark(found: Iterable[dict[str, float]]) -> str | None:
    """The decimal mark of most of the numbers that can be read in only one way."""
    votes = [mark for values in found if len(values) == 1 for mark in values]
    return max(".,", key=votes.count) if votes else None


def doubt_about(number: str, place: str) -> DataError:
    values = readings(number)
    return DataError(
        f"{place}: {number!r} could be {values['.']:g} or {values[',']:g}, and no other number "
        "shows which. Name the decimal mark: " + option("decimal", ".") + " or " + option("decimal", ",") + "."
    )


def typed_number(text: str, what: str) -> float:
    """One number typed into a widget: either decimal mark, a percentage, or a fraction such as 1/3."""
    parts = [readings(part) for part in text.split("/", 1)]
    if len(parts[0]) > 1 and "," in text and len(set(parts[0].values())) > 1:
        raise DataError(f"{what}: {text!r} could be a decimal or a thousand. Use a point, and no separator.")
    values = [each.get(".", each.get(",", np.nan)) for each in parts]
    value = values[0] if len(values) == 1 else values[0] / (values[1] or np.nan)
    if not np.isfinite(value):
        raise DataError(f"{what}: {shorten(text)!r} is not a number.")
    return value / 100 if "%" in text else value


def typed_numbers(text: str, what: str) -> list[float]:
    """A typed list, separated by semicolons, spaces or commas."""
    text = re.sub(r"\s+%", "%", text.strip().strip("[]").strip())
    parts = re.split(r"\s*;\s*" if ";" in text else r",?\s+" if re.search(r"\s", text) else ",", text)
    if ";" not in text and any("," in part.rstrip(",") for part in parts):
        raise DataError(f"{what}: part the numbers with spaces, or with semicolons if they have decimal commas.")
    return [typed_number(part.rstrip(","), what) for part in parts if part]
