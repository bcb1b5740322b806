"""The ways to group a table's units that their names, or their plain-number variables, suggest."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ..histograms.table import Table
from ..text import shorten

_SEPARATOR = re.compile(r"\s*[,;:/|·_]\s*|\s+[-–]\s+")
_WORD = re.compile(r"[^\W\d_]+|\d+")


def groupings(table: Table) -> dict[str, list[str]]:
    """For each way that gives at least two groups and puts some units together: a title, and each unit's label.

    Examples
    --------
    >>> list(groupings(dsd.datasets.weather()))
    ['EWR, JFK, LGA (3)', 'Jan, Feb, Mar, … (12)']
    """
    found, partitions = {}, set()
    for prefix, labels in (*(("", part) for part in _parts_of_names(table.units)), *_plain_numbers(table)):
        numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
        partition = tuple(numbers[label] for label in labels)
        if 1 < len(numbers) < len(labels) and partition not in partitions:
            partitions.add(partition)
            first = [shorten(label, 12) for label in list(numbers)[:3]]
            if len(numbers) > len(first):
                first.append("…")
            found[f"{prefix}{', '.join(first)} ({len(numbers):,})"] = labels
    return found


def split_names(names: Sequence[str]) -> list[list[str]]:
    """Each name's fields, as in "New York / 2013"; unless all have several, its words and numbers."""
    fields = [_SEPARATOR.split(name) for name in names]
    return fields if min(map(len, fields)) > 1 else [_WORD.findall(name) for name in names]


def _parts_of_names(names: Sequence[str]) -> Iterator[list[str]]:
    """All but the last part of each name, which may be of several words; then each part."""
    split = split_names(names)
    if (fewest := min(map(len, split))) > 1:
        yield [" ".join(parts[:-1]) for parts in split]
        for position in (*range(fewest - 1), -1):
            yield [parts[position] for parts in split]


def _plain_numbers(table: Table) -> Iterator[tuple[str, list[str]]]:
    """Variables, such as a region's code, that are one whole number in every unit."""
    for name in table.variables:
        column = table[name]
        if column.counts.all() and column.is_plain and not np.mod(column.lower, 1).any():
            yield f"{shorten(name, 16)}: ", [f"{value:.0f}" for value in column.lower]
