"""The groups that the user has put the units in."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any, NoReturn

import numpy as np

from ..arguments import as_list
from ..histograms.matching import by_label, is_missing, labels_of
from ..inference.groupings import group_numbers
from ..models.base import Fit, Groups


class GroupLabels(dict[str, Any]):
    """A label for each unit, by its name. Snapshots share one, so it cannot be changed."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError('Assign a whole new dict, as in state.groups = state.groups | {"unit": "label"}.')

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[str, Any]]]:
        """A copy or a pickle is an ordinary dict."""
        return dict, (dict(self),)

    def covering(self, units: Iterable[str]) -> GroupLabels:
        """With a group of its own for each of `units` that has no label. Other labels stay, for Undo."""
        own = {unit: f"unit {unit}" for unit in units if unit not in self}
        return GroupLabels(self | own) if own else self


def checked_groups(groups: Groups, fit: Fit) -> GroupLabels:
    """From whatever `groups=` takes for this fit: a dict or a Series by name, or a list in order."""
    names = labels_of(groups, fit.units)
    if names is None:
        groups = as_list(groups, "labels, one for each unit")
        names = list(fit.table.units if len(groups) == len(fit.table) else fit.units)
    group_numbers(fit, groups)  # refuses labels that a test could not use
    labels: Mapping[str, Any] = by_label(names, groups, "groups")
    return GroupLabels({unit: _storable(label) for unit, label in labels.items() if not is_missing(label)})


def _storable(label: Any) -> str | float:
    """A label as JSON can hold it, so that it comes back the same from saved work. A date becomes text."""
    if isinstance(label, np.number | np.bool_):
        label = label.item()
    return label if isinstance(label, int | float) and math.isfinite(label) else str(label)
