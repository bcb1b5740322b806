"""Ready-made shapes for exploring symmetry, all on the same bins."""

from functools import cache
from statistics import NormalDist

import numpy as np

from .histogram import Histogram

MOST_SKEW = 1.5
_EDGES = np.arange(1.0, 10.0)
_SPAN = np.linspace(0, 1, len(_EDGES))


def _between(z: np.ndarray) -> np.ndarray:
    """The standard normal probability between each two of `z`."""
    return np.diff([NormalDist().cdf(each) for each in z])


_BELL = _between(5 * (_SPAN - 0.5))
_LOG_NORMAL = _between(np.log(np.maximum(5 * _SPAN, 1e-9)) / 0.7)
PRESETS = {
    "uniform": Histogram(_EDGES),
    "normal": Histogram(_EDGES, _BELL + np.flip(_BELL)),
    "log-normal": Histogram(_EDGES, _LOG_NORMAL),
}


def turned_round(histogram: Histogram) -> Histogram:
    """Its mirror, moved back to the same range of values."""
    edges = histogram.edges
    return Histogram(edges[0] + (edges[-1] - np.flip(edges)), np.flip(histogram.weights))


def _tilted(tilt: float) -> Histogram:
    """Weights from a beta density that leans further left as `tilt` grows."""
    middles = (_SPAN[:-1] + _SPAN[1:]) / 2
    return Histogram(_EDGES, middles ** (2 - tilt) * (1 - middles) ** (2 + tilt / 3))


@cache
def _skews() -> tuple[np.ndarray, list[float]]:
    tilts = np.linspace(0, 3.2, 321)
    return tilts, [_tilted(tilt).skewness for tilt in tilts]


def with_skewness(skewness: float) -> Histogram:
    """A single-peaked histogram with about this skewness, from −1.5 to 1.5.

    Examples
    --------
    >>> round(with_skewness(-0.8).skewness, 2)
    -0.8
    """
    tilts, skews = _skews()
    weights = _tilted(float(np.interp(abs(skewness), skews, tilts))).weights
    return Histogram(_EDGES, weights if skewness >= 0 else np.flip(weights))
