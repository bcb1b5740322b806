"""Every argument of the public calls, given the wrong kind of thing, is refused with a DataError."""

import functools
import inspect
import warnings

import numpy as np
import pandas as pd
import pytest

import dsdwidgets as dsd
from tests.support.samples import DATA

TABLE = dsd.datasets.hematocrit()
Y, X = "hematocrit", "hemoglobin"
H, G = TABLE["1", Y], TABLE["1", X]
FIT = dsd.fit(TABLE, Y)
BOOTSTRAP = dsd.bootstrap(FIT, 20)
SCENARIO = dsd.simulation.Scenario()
RECORDS = pd.DataFrame({"g": [1, 1, 2, 2], "x": [1.0, 2, 3, 5]})
FILE_OPTIONS = {"sheet": None, "encoding": None, "decimal": None}
LONG = {"source": DATA / "forms/long.csv", "unit": None, **FILE_OPTIONS}
CHOICE = {"table": TABLE, "response": Y, "predictors": [X]}
CELL = {"unit": "1", "variable": X, "histogram": H}
WRONG = {
    "None": None,
    "word": "word",
    "2.5": 2.5,
    "nan": np.nan,
    "-1": -1,
    "[]": [],
    "[word]": ["word"],
    "[None]": [None],
    "dict": {"word": 1},
    "2x2": np.ones((2, 2)),
    "frame": RECORDS,
    "histogram": H,
    "table": TABLE,
    "fit": FIT,
}


def on_state(method):
    @functools.wraps(getattr(dsd.State(TABLE), method))
    def call(**arguments):
        return getattr(dsd.State(TABLE), method)(**arguments)

    return call


CALLS = {
    "Histogram": (dsd.Histogram, {"edges": [0, 1, 2], "weights": [1, 1]}),
    "from_bins": (dsd.Histogram.from_bins, {"bins": [(0, 1, 1)]}),
    "from_samples": (dsd.Histogram.from_samples, {"values": [1, 2, 3], "bins": 2, "method": "equiprobable"}),
    "from_numpy": (dsd.Histogram.from_numpy, {"result": np.histogram([1, 2]), "density": False}),
    "quantile": (H.quantile, {"t": 0.5}),
    "cdf": (H.cdf, {"x": 40}),
    "equiprobable": (H.equiprobable, {"bins": 3}),
    "mallows": (dsd.mallows, {"first": H, "second": G}),
    "mallows_parts": (dsd.mallows_parts, {"first": H, "second": G}),
    "wasserstein": (dsd.wasserstein, {"first": H, "second": G}),
    "barycentre": (dsd.barycentre, {"histograms": [H, G]}),
    "symbolic_mean": (dsd.symbolic_mean, {"histograms": [H, G]}),
    "common_weights": (dsd.common_weights, {"histograms": [H, G]}),
    "combine": (dsd.combine, {"histograms": [H, G], "factors": [1, 2]}),
    "Table": (dsd.Table, {"variables": {"x": [H]}, "units": ["a"], "notes": ["A note."]}),
    "replace": (TABLE.replace, CELL),
    "select": (TABLE.select, {"units": ["1"], "variables": [X]}),
    "append": (TABLE.append, {"other": dsd.Table({X: [H]}, ["new"])}),
    "join": (TABLE.join, {"other": dsd.Table({"z": [H]})}),
    "read_table": (dsd.read_table, LONG | {"bounds": None, "layout": None}),
    "sniff": (dsd.sniff, LONG | {"labels": None}),
    "read_bands": (
        dsd.read_bands,
        {"source": DATA / "forms/bands_across.csv", "variable": "age", "bounds": (0, 100), "unit": None, "labels": None}
        | FILE_OPTIONS
        | {"layout": None},
    ),
    "aggregate": (
        dsd.aggregate,
        {"source": RECORDS, "by": "g", "variables": ["x"], "bins": 2, "method": "equiprobable", "min_size": 1}
        | {"weights": None, "layout": None},
    ),
    "write_table": (dsd.write_table, {"table": TABLE, "path": "table.csv"}),
    "fit": (dsd.fit, CHOICE | {"model": "dsd"}),
    "compare": (dsd.compare, CHOICE),
    "predict": (FIT.predict, {"table": TABLE, "bounds": (0, 100)}),
    "predictions": (FIT.predictions, {"table": TABLE, "bounds": (0, 100)}),
    "extrapolated": (FIT.extrapolated, {"table": TABLE}),
    "summary": (FIT.summary, {"shuffles": 9}),
    "curve": (FIT.curve, {"unit": "1", "table": TABLE}),
    "error_function": (FIT.error_function, {"unit": "1"}),
    "bootstrap": (dsd.bootstrap, {"fit": FIT, "resamples": 10, "seed": 0, "groups": TABLE.units}),
    "intervals": (BOOTSTRAP.intervals, {"level": 0.9}),
    "band": (BOOTSTRAP.band, {"unit": "1", "t": [0.5], "level": 0.9}),
    "leave_one_out": (dsd.leave_one_out, {"fit": FIT, "groups": TABLE.units}),
    "permutation_test": (dsd.permutation_test, {"fit": FIT, "shuffles": 9, "seed": 0}),
    "prediction_band": (dsd.prediction_band, {"fit": FIT, "unit": "1", "t": [0.5], "level": 0.9, "table": TABLE}),
    "symmetry": (dsd.symmetry, {"x": H, "alpha": 1, "beta": 2, "gamma": 0}),
    "Scenario": (
        dsd.simulation.Scenario,
        {"alpha": [2], "beta": [1], "gamma": 0, "family": "normal", "m": 10, "centre_noise": 1, "range_noise": 1},
    ),
    "Scenario.table": (SCENARIO.table, {"seed": 0, "replication": 0}),
    "run": (
        dsd.simulation.run,
        {"scenarios": SCENARIO, "replications": 2, "seed": 0, "executor": None, "progress": None},
    ),
    "summarise": (dsd.simulation.summarise, {"results": dsd.simulation.run(SCENARIO, 2)}),
    "State": (dsd.State, CHOICE),
    "open": (on_state("open"), CHOICE),
    "choose": (on_state("choose"), {"response": X, "predictors": [Y]}),
    "set_histogram": (on_state("set_histogram"), CELL),
    "add_unit": (on_state("add_unit"), {"name": "new", "cells": {X: H}}),
    "remove_unit": (on_state("remove_unit"), {"unit": "1"}),
    "save": (on_state("save"), {"path": "work.json"}),
    "load": (dsd.State.load, {"file": DATA / "saved/state-v1.json"}),
}


# Values of WRONG that are right for some arguments. So is a call's own example, and None where it is the default.
RIGHT = {
    "from_samples values": "2.5 -1 2x2 frame",
    "quantile t": "[] 2x2",
    "band t": "[] 2x2",
    "prediction_band t": "[] 2x2",
    "cdf x": "2.5 nan -1 [] [None] 2x2 frame",  # a missing value gives NaN, as in NumPy
    "mallows second": "histogram",
    "mallows_parts second": "histogram",
    "wasserstein second": "histogram",
    "common_weights histograms": "[]",
    "Table units": "word [word] dict",
    "Table notes": "word [] [word] dict frame",  # a dict and a frame are lists of their keys
    "replace histogram": "None 2.5 nan -1",
    "set_histogram histogram": "None 2.5 nan -1",
    "read_table sheet": "word -1",  # a CSV file has no sheets
    "read_bands sheet": "word -1",
    "sniff sheet": "word -1",
    "sniff source": "frame",
    "sniff unit": "word",  # the layout reports the refusal
    "read_bands variable": "word",
    "aggregate by": "frame",
    "aggregate variables": "frame",
    "fit response": "None",
    "compare response": "None",
    "symmetry alpha": "2.5",
    "symmetry beta": "2.5",
    "symmetry gamma": "2.5 -1",
    "Scenario alpha": "2.5",
    "Scenario beta": "2.5",
    "Scenario gamma": "2.5 -1",
    "add_unit name": "word -1",
    "save path": "word",
}
NEEDED = {"read_bands bounds"}  # None is the default, but this example's bands are open-ended


@pytest.mark.parametrize("name", CALLS)
def test_a_wrong_argument_gets_a_plain_refusal(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    call, arguments = CALLS[name]
    faults = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dsd.DataWarning)
        call(**arguments)
        for argument in arguments:
            right = RIGHT.get(f"{name} {argument}", "").split()
            right += [label for label, value in WRONG.items() if value is arguments[argument]]
            if inspect.signature(call).parameters[argument].default is None and f"{name} {argument}" not in NEEDED:
                right.append("None")
            for label, value in WRONG.items():
                found = outcome(call, arguments | {argument: value})
                if found != ("accepted" if label in right else "refused"):
                    faults.append(f"{argument}={label}: {found}")
    assert not faults, "\n".join(faults)


def outcome(call, arguments):
    try:
        call(**arguments)
    except dsd.DataError:
        return "refused"
    except Exception as error:
        return f"{error!r:.80}"
    return "accepted"


@pytest.mark.parametrize("wrong", [[], RECORDS], ids=["empty", "frame"])
@pytest.mark.parametrize("view", ["App", "ArithmeticExplorer", "HistogramEditor", "SymmetryExplorer"])
def test_only_none_asks_a_view_for_its_example(view, wrong):
    with pytest.raises(dsd.DataError, match=r"Expected a (State|Histogram), not (list|DataFrame)"):
        getattr(dsd.widgets, view)(wrong)


def test_one_note_is_not_split_into_letters():
    assert dsd.Table({"x": [H]}, notes="From the survey.").notes == ("From the survey.",)
