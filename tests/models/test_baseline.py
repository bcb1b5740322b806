"""The baseline: the fit that uses no predictor."""

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.models.design import Design
from dsdwidgets.models.fitting import MODELS
from scripts import inference_cases as cases
from tests.support import reference as independent
from tests.support import samples
from tests.support.samples import WEATHER, tables, transformed


def distance_from_barycentre(cells):
    cells = [(h.edges, h.weights) for h in cells]
    t, w = independent.quadrature(independent.cuts(cells))
    values = np.array([independent.quantile(cell, t) for cell in cells])
    return ((values - values.mean(0)) ** 2 @ w).sum()


@pytest.mark.parametrize("model", MODELS)
def test_the_baseline_of_the_examples(hematocrit, model):
    assert dsd.fit(WEATHER, "humid", model=model).baseline_omega == approx(0.9188, abs=5e-5)
    for table in (hematocrit, transformed(hematocrit, 1e-6), transformed(hematocrit, shift=1e9)):
        assert dsd.fit(table, "hematocrit", model=model).baseline_omega == approx(0.3260, abs=5e-5)


@settings(max_examples=20)
@given(tables)
def test_the_baseline_agrees_with_quadrature_over_the_fitted_units(table):
    fit = dsd.fit(table.replace("2", "x0", None), "y")
    assert fit.baseline_omega == approx(1 - distance_from_barycentre(table.select(fit.units)["y"]) / fit.sst)


def test_the_baseline_is_carried_through_edits():
    random = np.random.default_rng(0)
    design = Design.of(samples.table(1, 300, 1), "y", ("x0",))
    cells = [samples.histogram(random), samples.histogram(random), dsd.Histogram([0, 1e12]), samples.histogram(random)]
    for variable, cell in zip(["x0", "y", "y", "y"], cells, strict=True):
        assert design.baseline_se > 0
        design = design.edited(design.table.replace("7", variable, cell), 6)
        assert design.baseline_se == approx(distance_from_barycentre(design.table["y"]), rel=1e-9)


@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_unrelated_predictors_can_beat_the_baseline_with_few_units():
    random = np.random.default_rng(0)
    tables = [cases.table_of(**{name: cases.edges(random, 12) for name in "yabc"}) for _ in range(20)]
    fits = [dsd.fit(table, "y", model="frechet") for table in tables]
    assert all(fit.beats_baseline for fit in fits)
    assert np.mean([fit.pseudo_r2 for fit in fits]) == approx(6 / 11, abs=0.12)  # terms ÷ (units − 1)
