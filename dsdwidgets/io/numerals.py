"""Numbers as people write them. A file has one decimal mark, worked out from all its numbers."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from ..errors import DataError, option
from ..histograms.arrays import Floats
from ..text import shorten
from .grid import Grid, Native, is_missing

DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒﹣－", "-"))
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，＋％", "0123456789.,+ ")
_TIDY = DASHES | _FULL_WIDTH | str.maketrans(dict.fromkeys("\xa0\u202f\u2009'’", " ") | dict.fromkeys("$€£¥%"))
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} ]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_PLAIN = re.compile(r"[-+0-9.eE\n]*")
_LONGEST = 400


def _tidy(cell: str) -> str:
    text = cell[: _LONGEST + 1].translate(_TIDY).strip()
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    elif re.fullmatch(r"[\d,]+\.\d+-|[\d.]+,\d+-", text):  # and another; a bare "65-" is more likely a band
        text = "-" + text[:-1]
    return re.sub(r"^([-+]) +", r"\1", text) if len(cell) <= _LONGEST else ""


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes sense of it."""
    text = _tidy(cell)
    if isinstance(cell, Native):
        return dict.fromkeys(".,", float(cell))
    return {
        mark: float(re.sub(r"[ ,]" if mark == "." else r"[ .]", "", text).replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(text) and not (mark == "," and text.count(",") > 1)
    }


def is_number(cell: str) -> bool:
    return bool(readings(cell))


def parse_numbers(cells: Sequence[str], grid: Grid, place: Callable[[int], str]) -> Floats:
    """The cells' values, NaN where missing. `place(i)` names cell i in an error."""
    plain = _plain_numbers(cells, grid)
    if plain is not None:
        return plain
    # Native("1.234") equals "1.234" as a string, so the type is part of the key.
    first = {(type(cell), cell): index for index, cell in reversed(list(enumerate(cells)))}
    found = {index: readings(cell) for (_, cell), index in sorted(first.items(), key=lambda item: item[1])}
    for index, values in found.items():
        if not values and not is_missing(cells[index]):
            raise DataError(
                f"{place(index)}: {shorten(cells[index])!r} is not a number. Correct it, or leave it empty."
            )
    mark = grid.decimal or _decimal_mark(cells, found, grid, place)
    for index, values in found.items():
        if values and mark not in values:
            raise DataError(
                f"{place(index)}: {cells[index]!r} does not fit the decimal mark {mark!r} of the other numbers. "
                "Use one mark throughout."
            )
    return np.array([found[first[type(cell), cell]].get(mark, np.nan) for cell in cells], dtype=float)


def _plain_numbers(cells: Sequence[str], grid: Grid) -> Floats | None:
    """The quick way, for a clean file."""
    cells = [cell if cell not in ("", "NA") else "nan" for cell in cells]
    text = "\n".join(cells).replace("nan", "")
    settled = grid.decimal or grid.delimiter in (",", None) or re.search(r"\.(?!\d{3}$)|^0\.", text, re.MULTILINE)
    if grid.decimal == "," or not _PLAIN.fullmatch(text) or ("." in text and not settled):
        return None
    try:
        return np.array(cells, dtype=float)
    except ValueError:
        return None


def _decimal_mark(
    cells: Sequence[str], found: dict[int, dict[str, float]], grid: Grid, place: Callable[[int], str]
) -> str:
    votes = [mark for values in found.values() if len(values) == 1 for mark in values]
    if votes:
        return max(".,", key=votes.count)
    doubtful = next((index for index, values in found.items() if len(set(values.values())) > 1), None)
    if doubtful is None or grid.delimiter == "," or (grid.delimiter is None and "." in cells[doubtful]):
        return "."
    values = found[doubtful]
    raise DataError(
        f"{place(doubtful)}: {cells[doubtful]!r} could be {values['.']:g} or {values[',']:g}, and no other number "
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
