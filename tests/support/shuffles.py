"""The orders in which the permutation test re-pairs the units."""

import numpy as np

from dsdwidgets.inference.permutation import shuffling


def orders(fit, shuffles, seed=0):
    return np.vstack(list(shuffling.orders(len(fit.units), shuffles, seed)))
