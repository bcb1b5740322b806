"""Tables whose relations are known, and the orders in which the permutation test re-pairs their units."""

import numpy as np

from dsdwidgets.inference.permutation import shuffling
from scripts import inference_study


def orders(fit, shuffles, seed=0):
    return np.vstack(list(shuffling.orders(len(fit.units), shuffles, seed)))


def study_table(setting, units, effect, seed=0):
    return inference_study.Source(np.random.default_rng(seed), setting, units).table(effect)


def case_table(case, **options):
    return case(np.random.default_rng(0), **options)
