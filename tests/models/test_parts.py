"""Centre, width and lean, against quadrature."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.models.design import Design
from dsdwidgets.models.fitting import MODELS
from dsdwidgets.models.rule import Rule
from tests.support import reference as independent
from tests.support import samples
from tests.support.samples import tables, transformed


def split(function, cuts):
    """∫ of the squared centre, width and lean of a function that is straight between `cuts`."""
    t, w = independent.quadrature(np.union1d(cuts, 1 - cuts))
    forwards, backwards = function(t), function(1 - t)
    mean = w @ forwards
    return [mean**2, w @ (forwards - backwards) ** 2 / 4, w @ ((forwards + backwards) / 2 - mean) ** 2]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("hematocrit", [4.582280, 2.602841, 0.818638]),
        ("skewed", [25.336207, 1.726944, 0.532629]),
        ("weather", [210.180411, 607.292675, 182.905982]),
    ],
)
def test_the_examples(name, expected):
    table = getattr(dsd.datasets, name)()
    for each in (table, transformed(table, shift=1e7)):
        fit = dsd.fit(each, table.variables[0])
        assert fit.error_parts().sum().tolist() == approx(expected, rel=1e-6)
        assert fit.rule.split_se(fit.design) == approx(expected, rel=1e-6)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(3))
def test_every_models_parts_on_rough_tables(model, seed):
    fit = dsd.fit(samples.table(seed).replace("2", "x0", None), "y", model=model)
    parts = fit.error_parts()
    for unit in fit.units:
        error = fit.error_function(unit)
        assert parts.loc[unit].tolist() == approx(split(error, error.levels), abs=1e-9)
    assert parts.sum(axis=1).tolist() == approx(fit.errors()["se"].tolist())


@settings(max_examples=15)
@given(tables)
def test_any_guess_splits_from_the_sums(table):
    design = Design.of(table, "y", table.variables[1:])
    slopes, expected = np.random.default_rng(0).random(2 * len(design.predictors)), np.zeros(3)
    for y, *xs in independent.arrays(table, table.variables):

        def error(t, y=y, xs=xs):
            terms = [term for x in xs for term in (independent.quantile(x, t), -independent.quantile(x, 1 - t))]
            return independent.quantile(y, t) - 2 - slopes @ terms

        expected += split(error, independent.cuts([y, *xs]))
    assert Rule(np.array(2.0), slopes, slopes).split_se(design) == approx(expected, abs=1e-8)


@settings(max_examples=15)
@given(tables)
def test_the_plotted_numbers_and_an_edit(table):
    design = Design.of(table.replace("1", "y", None), "y", table.variables[1:])
    assert design.part_grams.sum(0) == approx(design.sums.gram)
    for variable in ("y", "x0"):
        design = design.edited(design.table.replace("3", variable, dsd.Histogram([0, 1, 4, 9], [1, 0, 1])), 2)
    assert design.part_grams == approx(Design.of(design.table, "y", design.predictors).part_grams)
    for numbers, column in zip(design.parts.numbers.swapaxes(0, 1), design.columns, strict=True):
        for found, histogram in zip(numbers.T, column[1:], strict=True):
            t, w = independent.quadrature(np.union1d(independent.levels(histogram.weights).clip(0, 1), [0.5]))
            halves = 2 * (w * np.sign(t - 0.5)) @ histogram.quantile(t)
            assert found == approx([histogram.mean, halves, histogram.mean - histogram.median], abs=1e-9)


def test_why_a_bound_binds(hematocrit):
    assert dsd.fit(hematocrit, "hematocrit").why_held == ""
    swapped = dsd.fit(hematocrit, "hemoglobin")
    assert re.match(r"β is held at 0.* slope of 0\.3057 .* only 0\.2430", swapped.why_held)
    assert swapped.why_held in str(swapped.summary(0))
    mirrored = dsd.Table({"y": hematocrit["hemoglobin"], "x": [h.symmetric() for h in hematocrit["hematocrit"]]})
    assert re.match(r"α is held at 0.* slope of −0\.3057 .* only 0\.2430", dsd.fit(mirrored, "y").why_held)


@given(samples.seeds)
def test_a_bound_binds_just_when_the_sentence_is_true(seed):
    table = samples.table(seed, 4, 1)
    fit = dsd.fit(table, "y")
    x, y, w = independent.design(independent.arrays(table, table.variables))
    free, *_ = np.linalg.lstsq(np.column_stack([x, np.ones(len(x))]) * np.sqrt(w)[:, None], y * np.sqrt(w))
    alpha, beta, _ = free
    assert bool(fit.why_held) == (abs(alpha - beta) > alpha + beta)
    if fit.why_held:
        stated = [float(each.replace("−", "-")) for each in re.findall(r"−?\d+\.\d+", fit.why_held)]
        assert stated == approx([alpha - beta, alpha + beta], rel=1e-3, abs=1e-9)
