"""Random histograms and tables, with gaps, points and unequal weights."""

from pathlib import Path

import numpy as np
from hypothesis import strategies as st

import dsdwidgets as dsd

DATA = Path(__file__).parent / "data"
ROOT = Path(__file__).parents[1]
seeds = st.integers(0, 2**32)


def histogram(random, most_bins=6):
    bins = random.integers(1, most_bins + 1)
    widths = random.exponential(1, bins) * (random.random(bins) > 0.15)
    weights = random.random(bins) * (random.random(bins) > 0.15)
    weights[random.integers(bins)] += 0.1
    return dsd.Histogram(random.normal(5, 3) + np.cumsum([0, *widths]), weights)


def table(seed, units=None, predictors=None):
    random = np.random.default_rng(seed)
    units, predictors = units or random.integers(5, 12), predictors or random.integers(1, 4)
    names = ["y", *(f"x{k}" for k in range(predictors))]
    return dsd.Table({name: [histogram(random) for _ in range(units)] for name in names})


def transformed(table, scale=1, shift=0, only=None):
    def column(name):
        if only not in (None, name):
            return table[name]
        return [dsd.Histogram(h.edges * scale + shift, h.weights) for h in table[name]]

    return dsd.Table({name: column(name) for name in table.variables}, table.units)


histograms = seeds.map(lambda seed: histogram(np.random.default_rng(seed)))
tables = seeds.map(table)
