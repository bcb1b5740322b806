"""Numbers that are typed into a text box."""

import re

import numpy as np

from ...errors import DataError
from ...io.grid.cells import readings
from ...text import shorten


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
