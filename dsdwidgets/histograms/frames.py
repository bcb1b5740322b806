"""The index of a DataFrame that has a row for each pair of labels."""

from collections.abc import Sequence
from typing import Any

import numpy as np


def ordered_index(**levels: Sequence[Any]) -> Any:
    """Every combination of these labels. Their own order counts as sorted, for `unstack` and `loc`."""
    import pandas as pd

    codes, distinct = zip(*(pd.factorize(pd.Index(labels)) for labels in levels.values()), strict=True)
    return pd.MultiIndex(distinct, [each.ravel() for each in np.meshgrid(*codes, indexing="ij")], names=list(levels))
