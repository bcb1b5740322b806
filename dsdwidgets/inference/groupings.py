"""Groups of units: the labels that a caller gives, and the ways that a table itself suggests."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..arguments import as_list, described
from ..errors import DataError
from ..histograms.arrays import Ints
from ..histograms.matching import by_label, is_missing, labels_of
from ..histograms.table import Table
from ..models.base import Fit, Groups
from ..text import counted, listing, shorten

_SEPARATOR = re.compile(r"\s*[,;:/|·_]\s*|\s+[-–]\s+")
_WORD = re.compile(r"[^\W\d_]+|\d+")


def group_numbers(fit: Fit, groups: Groups | None) -> Ints:
    """For each fitted unit, the number of its group, in order of first appearance. By default each is its own."""
    if groups is None:
        return np.arange(len(fit.design.rows))
    numbers: dict[Any, int] = {}
    members = []
    for unit, label in zip(fit.units, _labels(fit, groups), strict=True):
        if is_missing(label):
            raise DataError(f"Unit {unit!r} has no group. Give every fitted unit a label.")
        try:
            members.append(numbers.setdefault(label, len(numbers)))
        except TypeError:
            raise DataError(f"A group's label must be a name or a number, not {described(label)}.") from None
    if len(numbers) < 2:
        raise DataError("Every unit is in the same group, and it takes at least two groups.")
    return np.array(members)


def _labels(fit: Fit, groups: Any) -> list[Any]:
    """A label for each fitted unit, from a dict or a Series by name, or from a list in order."""
    if (names := labels_of(groups, fit.units)) is not None:
        by_name = by_label(names, groups, "groups")
        lacking = [unit for unit in fit.units if unit not in by_name]
        if lacking:
            raise DataError(f"The groups have no label for {listing(lacking)}. Give every fitted unit one.")
        return [by_name[unit] for unit in fit.units]
    labels = as_list(groups, "labels, one for each of fit.units")
    if len(labels) == len(fit.table):
        return [labels[row] for row in fit.design.rows]
    if len(labels) != len(fit.units):
        raise DataError(
            f"There are {counted(len(fit.units), 'fitted unit')}, but groups has {counted(len(labels), 'label')}. "
            "Give one for each of fit.units."
        )
    return labels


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
