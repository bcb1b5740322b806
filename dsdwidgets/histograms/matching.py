"""Matching the labels of a Series, a DataFrame or a dict to names, so that no value lands on the wrong unit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..errors import DataError, warn_about
from ..text import listing
from .arrays import Floats


def is_missing(value: Any) -> bool:
    """None, NaN, a masked value, and pandas' NA and NaT."""
    is_nan = isinstance(value, Real) and value != value
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def index_of(values: Any) -> Any:
    """A Series' or a DataFrame's index, or a dict's keys. Anything else has none."""
    if isinstance(values, Mapping):
        return list(values)
    return values.index if hasattr(values, "iloc") else None


def labels_of(values: Any, names: Sequence[str]) -> list[str] | None:
    """The labels of `values` as text, spelt as `names` are; None where they are to be taken in order.

    A list is taken in order. So is an index of 0, 1, 2, …, unless it has a name of its own and matches `names`.

    Examples
    --------
    >>> labels_of({("JFK", 2013.0): 1, ("EWR", 2013.0): 2}, ["EWR / 2013"])
    ['JFK / 2013', 'EWR / 2013']
    """
    index, wanted = index_of(values), set(names)
    if index is None:
        return None
    parts = [label if isinstance(label, tuple) else (label,) for label in index]
    spellings = [
        [joint.join(spelt(part).strip() for part in label) for label in parts]
        for spelt in (str, _briefly)
        for joint in ((" / ", " ") if parts and len(parts[0]) > 1 else ("",))
    ]
    labels = max((_in_case_of(wanted, each) for each in spellings), key=lambda each: len(wanted.intersection(each)))
    if not isinstance(values, Mapping) and labels == list(map(str, range(len(labels)))):
        return labels if index.name is not None and wanted <= set(labels) else None
    return labels


def _in_case_of(names: set[str], labels: list[str]) -> list[str]:
    """The labels, with any that differs from an unmatched name only in letter case spelt as that name."""
    unmatched = sorted(names.difference(labels))
    spellings = {name.casefold(): name for name in unmatched}
    times = Counter(map(str.casefold, unmatched))
    if doubtful := [label for label in labels if label not in names and times[label.casefold()] > 1]:
        raise DataError(f"Several names differ from {listing(doubtful)} only in letter case. Spell them exactly.")
    return [label if label in names else spellings.get(label.casefold(), label) for label in labels]


def _briefly(label: Any) -> str:
    """2013.0 as 2013, and a midnight as its date."""
    return str(label).removesuffix(".0").removesuffix(" 00:00:00")


def by_label(labels: Sequence[str], values: Any, what: str) -> dict[str, Any]:
    """Each of `values` under its label, of which none may repeat."""
    if len(set(labels)) < len(labels):
        repeated = [label for label, count in Counter(labels).items() if count > 1]
        raise DataError(f"{what} has more than one value for {listing(repeated)}. Keep one for each.")
    return dict(zip(labels, values.values() if isinstance(values, Mapping) else values, strict=True))


def in_order(values: Any, names: Sequence[str], what: str) -> tuple[Any, list[str]]:
    """`values` in the order of `names`, with None for a name that they lack; and warnings on how they were matched."""
    labels = labels_of(values, names)
    if labels is None:
        return values, []
    if set(labels).isdisjoint(names):
        if _has_row_numbers(values):
            return values, [f"{what} has only row numbers for an index, so it was taken in order."]
        fault = f"{what} has the labels {listing(labels, 3)}, and none is among {listing(names, 3)}"
        if not isinstance(values, Mapping) and len(labels) == len(names):
            return values, [f"{fault}, so it was taken in order. To match them, name them alike; else pass a list."]
        raise DataError(f"{fault}. Name them alike, or pass a list to take the values in order.")
    found, unmatched = by_label(labels, values, what), []
    lacking = [name for name in names if name not in found]
    ordered = [found.pop(name, None) for name in names]
    if lacking:
        unmatched.append(f"{what} has no value for {listing(lacking, 20)}.")
    if found:
        unmatched.append(f"{what} also has {listing(list(found), 20)}, which matched nothing and went unused.")
    return ordered, _reordering_warnings(values, labels, names, what) + unmatched


def _has_row_numbers(values: Any) -> bool:
    """Whether its index could be what is left of the row numbers, once a DataFrame has been sorted or filtered."""
    index = index_of(values)
    return getattr(index, "name", "") is None and all(isinstance(label, Integral) for label in index)


def _reordering_warnings(values: Any, labels: list[str], names: Sequence[str], what: str) -> list[str]:
    """A sentence, if `values` are reordered to suit `names` though both may be no more than row numbers."""
    if labels == list(names) or len(labels) != len(names) or not _has_row_numbers(values):
        return []
    if not any(set(names) == set(map(str, range(first, first + len(names)))) for first in (0, 1)):
        return []
    return [
        f"{what} was reordered by its index, {listing(labels, 3)}, which may be only row numbers. To take it in "
        'order, pass series.to_list(). To match by the index with no warning, pass series.rename_axis("unit").'
    ]


def in_order_of_bins(shares: Floats, weights: Any, edges: Floats) -> Floats:
    """The `shares` that were taken from `weights`, in the order that its index gives. `value_counts` sorts by count."""
    index = weights.index if hasattr(weights, "iloc") else None
    if index is None:
        return shares
    if all(hasattr(label, "left") for label in index):
        order = np.argsort([label.left for label in index], kind="stable")
        starts = [index[i].left for i in order[1:]]
        # pandas rounds the edges in its labels, and the outer ones may be infinite.
        if not all(isinstance(start, Real) for start in starts) or np.allclose(starts, edges[1:-1], 0.01, 0.001):
            return shares[order]
        shown = listing([str(index[i]) for i in order], 3)
        warn_about([f"The weights' index has other intervals than the edges: {shown}. Only their order was used."])
        return shares[order]
    if getattr(index, "ordered", False):
        return shares[np.argsort(index.codes, kind="stable")]
    is_by_count = getattr(weights, "name", None) in ("count", "proportion") and (np.diff(shares) <= 0).all()
    if is_by_count and not index.is_monotonic_increasing:
        warn_about(["The weights seem to be sorted by count, and were taken in that order. Sort them by their index."])
    return shares


def matched_exactly(values: Any, names: Sequence[str], what: str) -> Any:
    """`values` in the order of `names`. If they have labels, those must be the names."""
    labels = labels_of(values, names)
    if labels is None or set(labels).isdisjoint(names):
        return values
    ordered, sentences = in_order(values, names, what)
    if set(labels) != set(names):
        raise DataError(" ".join(sentences))
    warn_about(sentences)
    return ordered
