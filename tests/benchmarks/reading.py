"""Reading a stacked table the size of a small-area census."""

import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import dsdwidgets as dsd

from .report import seconds, within

LABELS = ["Aged 4 years and under", *(f"Aged {age} to {age + 4} years" for age in range(5, 95, 5)), "Aged 95 and over"]


def write_census(path, rows):
    area, band = np.divmod(np.arange(rows), len(LABELS))
    columns = {
        "Area code": [f"E{number:08}" for number in area],
        "Area": [f"District {number // 200} {number % 200:03}A" for number in area],
        "Age code": band + 1,
        "Age": np.array(LABELS)[band],
        "Observation": np.random.default_rng(0).integers(1, 400, rows),
    }
    pd.DataFrame(columns).to_csv(path, index=False)
    return partial(dsd.read_bands, path, bounds=(0, 105))


def peak_bytes(action):
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def rows():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.csv")
        large, small = write_census(path, 1_000_000), write_census(Path(folder, "small.csv"), 100_000)
        assert len(large()) == 50_000
        ours, theirs, tenth = seconds(large, partial(pd.read_csv, path), small, rounds=3)
        what = "`read_bands`, a stacked table of a million rows"
        yield within(what, "`pandas.read_csv`", ours, theirs, 20)
        yield within(f"{what}, time", "100,000", ours, tenth, 12)
        peaks = peak_bytes(large), peak_bytes(small)
        yield within(f"{what}, peak memory", "100,000", *peaks, 12, lambda size: f"{size / 1e6:.0f} MB")
