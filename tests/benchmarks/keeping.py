"""What keeping work on disk costs a drag."""

import os
import tempfile
import time
from functools import partial
from unittest import mock

import numpy as np

import dsdwidgets as dsd
from dsdwidgets.widgets.keeping.autosave import Autosave
from dsdwidgets.widgets.keeping.folder import KeptWorkFolder

from .kernel import make_table
from .report import duration, figure, seconds, within

FRAME = 1 / 60


def delays(state, moves=150):
    """For each move of a slider, the seconds from when it was due until the state had taken it."""
    for alpha in np.linspace(1, 2, moves):
        due = time.perf_counter() + FRAME
        time.sleep(FRAME)
        state.alpha = [alpha] * len(state.predictors)
        yield time.perf_counter() - due


def rows():
    for units in (10, 100_000):
        with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, DSDWIDGETS_KEEP_FOLDER=folder):
            state, kept_work = dsd.State(make_table(units)), KeptWorkFolder()
            without, kept = [], []  # the delays without autosave, and with it
            for _ in range(4):
                without += delays(state)
                autosave = Autosave(state)
                kept += delays(state)
                autosave.close()
            what = f"A slider's move while {units:,} units are kept"
            yield within(what, "--no-keep", np.median(kept), np.median(without), 1.2)
            slowest, usual_slowest = np.quantile([kept, without], 0.99, axis=1)
            yield figure(f"{what}, 99th percentile", f"{duration(slowest)} against {duration(usual_slowest)}")
            path = kept_work.new_path()
            [taken] = seconds(partial(kept_work.keep, state.snapshot, path), rounds=3)
            kept_work.close()
            yield figure(f"Keeping {units:,} units ({path.stat().st_size / 1e6:.3g} MB)", duration(taken))
