"""Where a frequency table keeps its bands, units and counts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..arguments import one_of
from ..errors import DataError, NoTableError, option
from ..text import listing
from . import headers
from .band_labels import Band, parse_band
from .files import check_cells
from .grid import HEADER_SEARCH_ROWS, Body, Grid, is_missing
from .numerals import is_number

_MARGIN = re.compile(r"margin|\bmoe\b|±|\+/-|standard error|std\.? ?err|confidence|\bci\b|annotation", re.IGNORECASE)
_NO_BAND = re.compile(
    r"\b(?:(?:sub)?totals?|all|sum|mean|median|average|notes?|code|id\d*|population|census)\b", re.IGNORECASE
)
_NAME = re.compile(r"name|label|geography", re.IGNORECASE)
_RULES = ("-", "--", "–", "—")
MAX_BANDS = 1_000


@dataclass(frozen=True)
class Series:
    """One band's count in every unit. `contexts` are the texts that might name the band's group."""

    band: Band
    contexts: tuple[str, ...]
    cells: list[str]
    lines: list[int]


@dataclass(frozen=True)
class Layout:
    units: list[str]
    series: list[Series]


def find_layout(grid: Grid, unit: str | None, labels: str | None) -> Layout:
    if labels is not None:
        one_of(labels, ("across", "down"), "direction of labels")
    top = grid.rows[:HEADER_SEARCH_ROWS]
    row_scores = [_score(row, grid) for row in top]
    column_scores = [_score([row[i] for row in top if i < len(row)], grid) for i in range(min(10, max(map(len, top))))]
    across, down = max(row_scores) > 1 and labels != "down", max(column_scores) > 1 and labels != "across"
    if across and down:
        raise DataError(
            f"{grid.name} has bands along both sides. Choose with "
            + option("labels", "across")
            + " or "
            + option("labels", "down")
            + "."
        )
    if down:
        return _down(grid, column_scores.index(max(column_scores)), unit)
    if across:
        return _across(grid, row_scores.index(max(row_scores)), unit)
    raise NoTableError(f"{grid.name} has no row or column of band labels, such as '15-24', 'Under 5' or '65+'.")


def _score(cells: Sequence[str], grid: Grid) -> int:
    """The number of different bands; plain numbers count only beside a band that is no plain number."""
    words = [cell for cell in set(cells) if not is_number(cell)]
    bands = {(band.low, band.high) for cell in words if (band := parse_band(cell, grid.decimal))}
    ranges = [band for band in bands if band[0] < band[1]]
    if len(ranges) == 1 and float("inf") in ranges[0]:  # single years, then "90+"
        return len(bands) + (f"{ranges[0][0] - 1:g}" in cells)
    return len(bands) if ranges else 0


def _has_count(cells: Sequence[str]) -> bool:
    return any(cell and (is_number(cell) or is_missing(cell)) for cell in cells)


def _filled(cells: Sequence[str], width: int) -> list[str]:
    """A merged cell's text, carried to the right."""
    filled = [*cells, *[""] * (width - len(cells))]
    for i in range(1, len(filled)):
        filled[i] = filled[i] or filled[i - 1]
    return filled


def _bands(grid: Grid, labels: Sequence[str], counted: Sequence[bool], lines: Sequence[int]) -> dict[int, Band]:
    """The labels that are bands. One that might be a band, but cannot be read, is never dropped in silence."""
    bands = {i: band for i, label in enumerate(labels) if (band := parse_band(label, grid.decimal))}
    ranges = [band for band in bands.values() if not band.is_single]
    for i in range(len(labels)):
        unread = i not in bands and counted[i] and re.search(r"\d", labels[i]) and {i - 1, i + 1} & bands.keys()
        if unread and not _NO_BAND.search(labels[i]) and not _MARGIN.search(labels[i]):
            raise DataError(
                f"{grid.at(lines[i])}: cannot read the band label {labels[i]!r}. Write it as '5 to 9', 'under 5' or "
                "'65+'. (A spreadsheet may have turned it into a date.)"
            )
    if not ranges or len({labels[i] for i in bands}) > MAX_BANDS:
        raise DataError(f"{grid.name} must have from 2 to {MAX_BANDS:,} band labels, each with counts.")
    skipped = [
        label for i, label in enumerate(labels) if counted[i] and label and i not in bands and not _MARGIN.search(label)
    ]
    if skipped:
        grid.notes.append(f"Not bands, so not used: {listing(list(dict.fromkeys(skipped)))}.")
    return {i: band for i, band in bands.items() if not _MARGIN.search(labels[i])}


def _across(grid: Grid, index: int, unit: str | None) -> Layout:
    labels = grid.rows[index]
    first = next(i for i, label in enumerate(labels) if parse_band(label, grid.decimal))
    above = grid.rows[index - 1] if index else []
    below = grid.rows[index + 1] if index + 1 < len(grid.rows) else []
    # A second header row, such as Estimate and Margin of Error under each band.
    below = below if below[first:] and not _has_count(below[first:]) else []
    width = max(len(labels), len(below))
    body = grid.body(
        index + bool(below), lambda row: _has_count(row[first:]), width, is_sum=lambda row: not all(row[:first])
    )
    if below:
        labels = labels[:first] + _filled(labels[first:], width - first)
        body.header = [label or name for label, name in zip(labels, body.header, strict=True)]
    above, below = _filled(above, width), [*below, *[""] * width]
    numeric = [_has_count(body.column(i)[:20]) for i in range(width)]
    bands = _bands(grid, labels, numeric, [grid.lines[index]] * width)
    spare = [i for i in range(width) if not parse_band(labels[i], grid.decimal)]
    named = [i for i in spare if i < first or not numeric[i] or _NAME.search(labels[i])]
    body.keep(lambda row: any(row[i] and row[i] not in _RULES for i in named) or any(map(is_number, row)))
    series = [
        Series(band, (band.group, below[i], above[i]), body.column(i), body.lines)
        for i, band in bands.items()
        if not _MARGIN.search(below[i]) and not (len(set(above[first:])) > 1 and _MARGIN.search(above[i]))
    ]
    return Layout(_units(body, unit, named), series)


def _units(body: Body, unit: str | None, candidates: list[int]) -> list[str]:
    """Names before codes; if no one column tells the rows apart, all the columns of words together."""
    if unit is not None:
        return body.unit_names(body.find(unit))
    candidates = [i for i in candidates if any(body.column(i))]
    words = [i for i in candidates if not all(map(is_number, body.column(i)))]
    leading = [i for i in candidates[:1] if not re.search(r"total|\ball\b", body.header[i], re.IGNORECASE)]
    ranked = [i for i in candidates if _NAME.search(body.header[i])] + words[::-1] + leading
    for index in ranked:
        if len(set(body.column(index)) - {""}) == len(body.rows):
            return body.unit_names(index)
    parts = sorted({*words, *leading})
    for row in body.rows if parts else []:
        row.append(" / ".join(filter(None, (row[i] for i in parts))))
    return body.unit_names(-1 if parts else None)


def _down(grid: Grid, column: int, unit: str | None) -> Layout:
    def is_data(row: list[str]) -> bool:
        return column < len(row) and bool(row[column]) and _has_count(row[:column] + row[column + 1 :])

    index = (
        next((i for i, row in enumerate(grid.rows) if is_data(row) and parse_band(row[column], grid.decimal)), 0) - 1
    )
    # Section headings and totals may stand above the first band. A header of years has only a title above it.
    while index > 0 and (
        len(grid.rows[index]) <= 1 or (is_data(grid.rows[index]) and len(grid.rows[index - 1]) >= len(grid.rows[index]))
    ):
        index -= 1
    if index < 0:
        raise DataError(f"{grid.name} needs a header row above its bands, and counts beside them.")
    body = grid.body(index, is_data)
    others = [i for i in range(len(body.header)) if i != column and any(body.column(i))]
    counts = [
        i for i in others if 2 * sum(_has_count([cell]) for cell in body.column(i)) >= sum(map(bool, body.column(i)))
    ]
    counts = [i for i in counts if not _MARGIN.search(body.header[i])]
    labels = body.column(column)
    bands = _bands(grid, labels, [is_data(row) for row in body.rows], body.lines)
    keys = [body.find(unit)] if unit else []
    if not unit and len({labels[j] for j in bands}) < len(bands):  # repeated bands may belong to several units
        keys = [
            i
            for i in others
            if (i < column or i not in counts) and i not in counts[-1:] and not _MARGIN.search(body.header[i])
        ]
    counts = [i for i in counts if i not in keys]
    if not counts:
        raise DataError(f"{grid.name} has no column of counts beside its bands.")
    if keys:
        return _stacked(body, bands, keys, counts)

    parts = [i for i in counts if not re.fullmatch(r"(grand )?totals?", body.header[i], re.IGNORECASE)] or counts
    if len(parts) < len(counts):
        grid.notes.append("The column of totals is not a unit.")
    if not all(body.header[i] for i in parts):
        raise DataError(f"{grid.at(grid.lines[index])}: a column of counts has no name. Name its unit in the header.")
    sections = _filled(["" if j in bands else label for j, label in enumerate(labels)], 0)
    series = [
        Series(band, (band.group, sections[j]), [body.rows[j][i] for i in parts], [body.lines[j]] * len(parts))
        for j, band in bands.items()
    ]
    return Layout([body.header[i] for i in parts], series)


def _stacked(body: Body, bands: dict[int, Band], keys: list[int], counts: list[int]) -> Layout:
    """A row for each unit and band."""
    named = headers.find_role([body.header[i] for i in counts], [*headers.WEIGHT, "value", "estimate", "observation"])
    if named is None and len(counts) > 1:
        choices = listing([body.header[i] for i in counts])
        raise DataError(f"{body.grid.name}: cannot tell which of {choices} has the counts. Name that column 'count'.")
    count = counts[named or 0]
    parts = [_filled(body.column(i), 0) for i in keys]
    names = {j: " / ".join(part[j] for part in parts) for j in bands}
    units = {name: position for position, name in enumerate(dict.fromkeys(names.values()))}
    check_cells(body.grid.name, len(units) * len({band.label for band in bands.values()}))
    series: dict[str, Series] = {}
    seen = set[tuple[str, str]]()
    for j, band in bands.items():
        if (names[j], band.label) in seen:
            raise DataError(
                f"{body.grid.at(body.lines[j])}: the unit {names[j]!r} has the band {band.label!r} twice. Remove one."
            )
        seen.add((names[j], band.label))
        if band.label not in series:  # a band that a unit does not list is empty there
            series[band.label] = Series(band, (band.group,), ["0"] * len(units), [body.lines[j]] * len(units))
        series[band.label].cells[units[names[j]]] = body.rows[j][count]
        series[band.label].lines[units[names[j]]] = body.lines[j]
    return Layout(list(units), list(series.values()))
