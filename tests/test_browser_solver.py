"""The page's solver against cvxopt's fit, on rough tables, with ties."""

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.state import edits

from . import javascript, samples
from .test_browser_maths import case_of


def tied(table, random):
    """With predictors whose α and β cannot be told apart, or that repeat another, in any order."""
    x = table["x0"]
    others = {
        "copy": x,
        "mirror": [dsd.Histogram(-3 * h.edges[::-1], h.weights[::-1]) for h in x],
        "points": [h.mean for h in table["y"]] + random.normal(size=len(table)),
        "centred": [dsd.Histogram([5 - half, 5 + half]) for half in random.random(len(table))],
        "constant": [2.5] * len(table),
    }
    chosen = {name: others[name] for name in random.choice(list(others), 2, replace=False)}
    columns = {name: table[name] for name in table.variables} | chosen
    return dsd.Table({name: columns[name] for name in ["y", *random.permutation(list(columns)[1:])]})


def rough_tables(seeds):
    for seed in seeds:
        table = samples.table(seed)
        yield from (table, samples.transformed(table, 1e-6), samples.transformed(table, 1, 1e9))
        yield tied(table, np.random.default_rng(seed))
        yield samples.table(seed, 1 + seed % 3, 5)  # more coefficients than the units can fix
    yield from (dsd.datasets.hematocrit(), dsd.datasets.weather(), dsd.Table({"y": [0, 0], "x": [0, 0]}))
    yield samples.table(0, 30, 20)


@pytest.mark.parametrize("seeds", [range(5), pytest.param(range(5, 60), marks=pytest.mark.slow)])
def test_the_browser_finds_the_fit_that_cvxopt_finds(seeds):
    starts = [edits.start(table) for table in rough_tables(seeds)]
    function = """({ scene: { sums } }) => {
        const fit = solver.solve(sums);
        return { ...fit, isOptimal: model.conditions(sums, fit).every((row) => row.satisfied) };
    }"""
    for now, found in zip(starts, javascript.each(function, list(map(case_of, starts))), strict=True):
        fit, slopes = now.optimum, np.array(edits.move_to_fit(now).guess.slopes)
        assert found["slopes"] == approx(slopes, rel=1e-7, abs=1e-9)
        assert np.array_equal(np.array(found["slopes"]) == 0, slopes == 0)
        assert found["gamma"] == approx(fit.gamma, abs=1e-7 * np.abs(now.sums.means).max())
        assert found["isOptimal"] and found["isUnique"] == fit.unique
    assert sum(not now.optimum.unique for now in starts) > len(seeds) / 2
