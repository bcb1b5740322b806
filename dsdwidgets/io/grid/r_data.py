"""R data: data frames, named matrices, HistDAWass's MatH objects, and RSDA's symbolic tables."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ...errors import DataError
from ...text import exact
from ..files import check_cells, library
from ..findings import Findings, Warn
from .delimited import decode
from .frames import frame_grid
from .grid import Grid

_Convert = Callable[[Any], Any]  # from a parsed R object to a Python one
MAX_TEXTS = 5_000_000  # rdata makes a Python object of several hundred bytes for each
_TEXT_HEADS = (0x40009, 0x8009, 0x4009)  # what R writes before a text in ASCII, UTF-8 or Latin-1
_OTHER_HEADS = (0x9, 0xFE)  # and before a text in its own encoding, or for NULL
_LATIN1_OR_UTF8 = 0b1100


def r_objects(name: str, content: bytes, encoding: str | None) -> dict[str, Callable[[], Grid] | str]:
    """By each object's name, a function that gives its grid, or else the reason why it has none."""
    rdata = library("rdata", f"{name} is an R data file")
    _check_size(name, content)
    parsed = rdata.parser.parse_data(content, altrep_constructor_dict=_sequence_makers(name, rdata))
    findings, native = Findings(), None
    if not parsed.extra.encoding and (texts := b"\n".join(_unmarked_texts(parsed.object))):  # version 2 names none
        findings = decode(name, texts, encoding)[1]
        native = encoding or ("cp1252" if findings.found else "utf-8")

    def convert(node: Any) -> Any:
        return rdata.conversion.convert(
            rdata.parser.RData(parsed.versions, parsed.extra, node), default_encoding=native
        )

    def grid(make: Callable[..., Grid], place: str, node: Any) -> Grid:
        made = make(place, node, convert)
        made.findings.extend(findings)
        return made

    found: dict[str, Callable[[], Grid] | str] = {}
    for title, node in (_pairs(parsed.object, convert) if content.startswith(b"RD") else {"": parsed.object}).items():
        parts, place = _pairs(node.attributes, convert), f"{name}, object {title!r}" if title else name
        classes = _classes(node, convert)
        if "MatH" in classes:
            found[title] = partial(grid, _histdawass, place, parts["M"])
        elif "data.frame" in classes:
            found[title] = partial(grid, _data_frame, place, node)
        elif "dimnames" in parts and len(parts["dimnames"].value) == 2 and node.info.type.name in ("INT", "REAL"):
            found[title] = partial(grid, _matrix, place, node)
        else:
            kind = f"an R object of class {classes[0]}" if classes else "an R object"
            found[title] = f"it is {kind}, and no data frame, named matrix or MatH."
    return found


def _unmarked_texts(root: Any) -> Iterator[bytes]:
    """Those that are not ASCII, and do not say what they are."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        if isinstance(node.value, bytes) and not node.value.isascii() and not node.info.gp & _LATIN1_OR_UTF8:
            yield node.value
        parts = [node.attributes, node.tag, *(node.value if isinstance(node.value, list | tuple) else [node.value])]
        waiting += [part for part in parts if hasattr(part, "info")]


def _check_size(name: str, content: bytes) -> None:
    """Counted in the bytes, since parsing a vast file takes minutes."""
    form = content[content.startswith(b"RD") * 2 :][:1]

    def count(heads: tuple[int, ...]) -> int:
        return sum(content.count(head.to_bytes(4, "little" if form == b"B" else "big")) for head in heads)

    texts = sum(content.count(b"\n%d\n" % head) for head in _TEXT_HEADS) if form == b"A" else count(_TEXT_HEADS)
    if texts > MAX_TEXTS:
        raise DataError(f"{name} has more than the limit of {MAX_TEXTS:,} texts. Make them factors, or write CSV.")
    check_cells(name, content.count(b"\n") // 2 if form == b"A" else count(_OTHER_HEADS))


def _sequence_makers(name: str, rdata: Any) -> dict[bytes, Any]:
    """R stores 1:n as three numbers, so a small file may stand for a vast table."""
    lengths = []

    def checked(make: Callable[[Any], Any], state: Any) -> Any:
        lengths.append(int(state.value[0]))
        check_cells(name, sum(lengths))
        return make(state)

    makers = rdata.parser.DEFAULT_ALTREP_MAP
    return {kind: partial(checked, make) if kind.startswith(b"compact") else make for kind, make in makers.items()}


def _pairs(node: Any, convert: _Convert) -> dict[str, Any]:
    """A file's objects, or an object's attributes, by name and not yet converted."""
    found = {}
    while node is not None and node.info.type.name == "LIST":
        found[str(convert(node.tag))], node = node.value
    return found


def _classes(node: Any, convert: _Convert) -> list[str]:
    parts = _pairs(node.attributes, convert)
    return list(convert(parts["class"])) if "class" in parts else []


def _matrix(name: str, node: Any, convert: _Convert) -> Grid:
    frame = convert(node).to_pandas().rename_axis(index=None)
    return frame_grid(frame.apply(_integer64) if "integer64" in _classes(node, convert) else frame, name)


def _integer64(column: Any) -> Any:
    """bit64 keeps a whole number in the bits of a double. The least of them is NA."""
    numbers = column.to_numpy(float).view(np.int64)
    return type(column)(numbers, column.index, "Int64").mask(numbers == np.iinfo(np.int64).min)


def _data_frame(name: str, node: Any, convert: _Convert) -> Grid:
    frame, parts = convert(node), _pairs(node.attributes, convert)
    classes = {column: _classes(cells, convert) for column, cells in zip(frame, node.value, strict=True)}
    for (column, own), cells in zip(classes.items(), node.value, strict=True):
        if "integer64" in own:
            frame[column] = _integer64(frame[column]).array
        if {"Date", "POSIXct", "hms", "ITime"} & set(own):
            zone = _pairs(cells.attributes, convert).get("tzone")
            frame[column] = _times(frame[column], own, "" if zone is None else str(convert(zone)[0]))
    if not any(each.startswith("symbolic_") for own in classes.values() for each in own):
        has_names = any(frame[column].dtype.kind not in "biuf" and frame[column].is_unique for column in frame)
        return frame_grid(frame, name, keep_index=not has_names)
    for column in (column for column, own in classes.items() if "symbolic_histogram" in own):
        frame[column] = [cell and _notation(cell["breaks"], cell["props"]) for cell in frame[column]]
    for column in (column for column, own in classes.items() if "symbolic_interval" in own):
        frame[column] = [_notation([cell.real, cell.imag], [1]) for cell in frame[column]]
    skipped = [column for column, own in classes.items() if {"symbolic_set", "symbolic_modal"} & set(own)]
    grid = _symbolic(name, frame.drop(columns=skipped), convert(parts["concept"]) if "concept" in parts else None)
    for column in skipped:
        grid.findings.add(Warn.SKIPPED, name=str(column), why="RSDA's sets and modal columns have no bounds.")
    return grid


def _times(numbers: Any, classes: list[str], zone: str) -> Any:
    """R stores a date as days since 1970, a moment as seconds since then, and a time of day as seconds."""
    import pandas as pd

    finite = numbers.astype(float).replace([np.inf, -np.inf], np.nan)
    times = pd.to_datetime(finite * (86_400 if "Date" in classes else 1), unit="s", errors="coerce")
    if "Date" in classes:
        return times.dt.floor("D")
    if "POSIXct" not in classes:
        return times.dt.time
    with suppress(LookupError, ValueError):  # a zone that this machine does not know leaves the times in UTC
        times = times.dt.tz_localize("UTC").dt.tz_convert(zone or "UTC").dt.tz_localize(None)
    return times


def _histdawass(name: str, matrix: Any, convert: _Convert) -> Grid:
    """A MatH holds a matrix of histograms, each with its edges `x` and its cumulative weights `p`."""
    import pandas as pd

    parts = _pairs(matrix.attributes, convert)
    names = convert(parts["dimnames"]) if "dimnames" in parts else [None, None]
    units, variables = names.values() if isinstance(names, dict) else names
    histograms = (_pairs(cell.attributes, convert) for cell in matrix.value)
    cells = [_notation(each["x"].value, np.diff(each["p"].value)) if "x" in each else "" for each in histograms]
    frame = pd.DataFrame(np.array(cells, object).reshape(convert(parts["dim"]), order="F"), columns=variables)
    return _symbolic(name, frame.set_axis(frame.index + 1), units)


def _notation(edges: Any, weights: Any) -> str:
    """A histogram as a cell's text, with every digit. It is empty if the histogram is missing."""
    if np.isnan(edges).all():
        return ""
    bins = zip(map(exact, edges[:-1]), map(exact, edges[1:]), map(exact, weights), strict=True)
    return "{" + "; ".join(f"[{lower}; {upper}], {weight}" for lower, upper, weight in bins) + "}"


def _symbolic(name: str, frame: Any, units: Any) -> Grid:
    grid = frame_grid((frame if units is None else frame.set_axis(units)).rename_axis("unit"), name)
    grid.is_symbolic = True
    return grid
