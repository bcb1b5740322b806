"""The page's solver against cvxopt's fit, on rough tables, with ties."""

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.state import edits
from dsdwidgets.widgets.workbench.other_units import sums_of_other_units
from dsdwidgets.widgets.workbench.scene import unit_of
from tests.support import javascript, samples
from tests.support.javascript import case_of
from tests.support.samples import rough_tables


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
        assert found["isOptimal"]
        assert found["isUnique"] == fit.unique
    assert sum(not now.optimum.unique for now in starts) > len(seeds) / 2


def with_a_huge_value_and_without(table, variable, huge):
    """The work with one more bin in a cell of the first unit, out to `huge`; and the work once that bin is deleted."""
    unit, usual = table.units[0], table[table.units[0], variable]
    edges, weights = usual.edges.tolist(), usual.weights.tolist()
    spoilt = ([*edges, huge], [*weights, 0.1]) if huge > 0 else ([huge, *edges], [0.1, *weights])
    before = edits.start(table.replace(unit, variable, dsd.Histogram(*spoilt)))
    return before, edits.set_histogram(before, unit, variable, usual)


def edits_that_remove_a_huge_value():
    tables = [dsd.datasets.hematocrit(), dsd.datasets.weather(), samples.table(1), samples.table(2, 1, 2)]
    tables.append(dsd.Table({"y": [(1, 2), (2, 5), (3, 4)], "x": [0.1] * 3}))  # x is then constant, and earns no slope
    for table in tables:
        for variable in table.variables:
            yield from (with_a_huge_value_and_without(table, variable, huge) for huge in (99999999, -9999, 1e30))


@pytest.mark.parametrize(
    "sums",
    [
        "new table.Table({ units }, { 0: cells }).sums",  # in the single-file page
        "parts.addSums(otherSums, parts.sumsOfUnits([cells]))",  # in the app, until the kernel answers
    ],
    ids=["page", "app"],
)
def test_an_edit_that_removes_a_huge_value_leaves_the_fit_that_cvxopt_finds(sums):
    pairs = list(edits_that_remove_a_huge_value())
    cases = [
        {
            "units": [unit_of(before, row) for row in range(len(before.table))],
            "otherSums": sums_of_other_units(before.design, 0),
            "cells": unit_of(after, 0)["cells"],
        }
        for before, after in pairs
    ]
    function = f"""({{ units, otherSums, cells }}) => {{
        const fit = solver.solve({sums});
        return {{ ...fit, se: model.squaredError({sums}, fit) }};
    }}"""
    for (_, after), found in zip(pairs, javascript.each(function, cases), strict=True):
        assert found["slopes"] == approx(edits.move_to_fit(after).guess.slopes, rel=1e-7, abs=1e-9)
        assert found["gamma"] == approx(after.optimum.gamma, rel=1e-7)
        assert found["se"] == approx(after.optimum.se, rel=1e-7, abs=1e-12 * after.sums.sst)
