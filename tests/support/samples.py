"""The tests' data: its folders, the weather, and random histograms and tables with gaps, points and unequal weights."""

from pathlib import Path

import numpy as np
from hypothesis import strategies as st

import dsdwidgets as dsd

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests/data"
HEMATOCRIT_FILE = ROOT / "dsdwidgets/datasets/hematocrit.csv"
WEATHER = dsd.datasets.weather()
MONTHS = [unit.split()[1] for unit in WEATHER.units]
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


def awkward_tables():
    base = dsd.datasets.hematocrit()
    yield from (transformed(base, *change) for change in ((1e-6, 0), (1e9, 0), (1, 1e9), (1e-40, 0)))
    yield base.select(["1"])
    yield base.replace("1", "hematocrit", None).replace("2", "hemoglobin", None)
    yield base.replace("1", "hemoglobin", dsd.Histogram(np.linspace(11, 13, 1001)))
    yield dsd.Table({"y": [0, 0], "x": [0, 0]})
    yield dsd.Table({"y": [5.5] * 10, "x": base["hemoglobin"]})
    yield dsd.Table({"y": [1, 2, 4], "x": [3, 2, 0]})
    yield from (table(seed) for seed in range(3))
    yield table(0, 5, 9)


def tied(base, random):
    """With predictors whose α and β cannot be told apart, or that repeat another, in any order."""
    x = base["x0"]
    others = {
        "copy": x,
        "mirror": [dsd.Histogram(-3 * h.edges[::-1], h.weights[::-1]) for h in x],
        "points": [h.mean for h in base["y"]] + random.normal(size=len(base)),
        "centred": [dsd.Histogram([5 - half, 5 + half]) for half in random.random(len(base))],
        "constant": [2.5] * len(base),
    }
    chosen = {name: others[name] for name in random.choice(list(others), 2, replace=False)}
    columns = {name: base[name] for name in base.variables} | chosen
    return dsd.Table({name: columns[name] for name in ["y", *random.permutation(list(columns)[1:])]})


def rough_tables(seeds):
    for seed in seeds:
        base = table(seed)
        yield from (base, transformed(base, 1e-6), transformed(base, 1, 1e9))
        yield tied(base, np.random.default_rng(seed))
        yield table(seed, 1 + seed % 3, 5)  # more coefficients than the units can fix
    yield from (dsd.datasets.hematocrit(), dsd.datasets.weather(), dsd.Table({"y": [0, 0], "x": [0, 0]}))
    yield table(0, 30, 20)
