"""Prediction bands, against leaving each unit out."""

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.inference.bands import band_half_width
from dsdwidgets.models.fitting import MODELS
from tests.support import reference as independent
from tests.support import samples
from tests.support.samples import WEATHER


@pytest.mark.parametrize("model", MODELS)
def test_the_band_agrees_with_leaving_each_unit_out(model):
    table = samples.table(2, 11, 2) if model != "quantile-intercept" else WEATHER.select(WEATHER.units[:11])
    response, largest = table.variables[0], []
    for unit in table.units:
        without = dsd.fit(table.select(set(table.units) - {unit}), response, model=model)
        cuts = independent.cuts(independent.arrays(table.select([unit]), table.variables)[0])
        t = np.concatenate([cuts - 1e-11, cuts + 1e-11]).clip(0, 1)
        largest.append(np.abs(table[unit, response].quantile(t) - without.curve(unit, table)(t)).max())
    fit, new = dsd.fit(table, response, model=model), table.select(table.units[:1], table.variables[1:])
    for level, rank in ((0.9, 11), (0.75, 9), (0.5, 6)):
        lower, upper = dsd.prediction_band(fit, new.units[0], [0, 0.3], level, new)
        assert (upper - lower) / 2 == approx([sorted(largest)[rank - 1]] * 2, rel=1e-6)
        assert (upper + lower) / 2 == approx(fit.curve(new.units[0])([0, 0.3]))


@pytest.mark.parametrize("model", MODELS)
def test_the_scaled_band_agrees_with_leaving_each_unit_out(model):
    table, t = WEATHER.select(WEATHER.units[::3]), np.linspace(0, 1, 501)
    errors = []
    for unit in table.units:
        without = dsd.fit(table.select([each for each in table.units if each != unit]), "humid", model=model)
        errors.append(table[unit, "humid"].quantile(t) - without.curve(unit, table)(t))
    squares = np.square(errors)
    others, everyone = (squares.sum(0) - squares) / 11, squares.mean(0)
    ratios = np.sqrt(squares / np.maximum(others, 1e-4 * others.mean(1, keepdims=True))).max(1)
    lower, upper = dsd.prediction_band(dsd.fit(table, "humid", model=model), "EWR Jan", t, 0.75, scaled=True)
    assert (upper - lower) / 2 == approx(
        np.sort(ratios)[9] * np.sqrt(np.maximum(everyone, 1e-4 * everyone.mean())), rel=0.03
    )


def test_a_scaled_band_where_the_errors_vanish(hematocrit):
    x = hematocrit["hemoglobin"]
    for y in ([3.0] * 10, [dsd.combine([h], [2]) for h in x]):
        lower, upper = dsd.prediction_band(dsd.fit(dsd.Table({"y": y, "x": x}), "y"), "1", [0, 0.5, 1], scaled=True)
        assert upper - lower == approx(0, abs=1e-6)


def test_a_band_needs_enough_units(hematocrit):
    nine, eight = (dsd.fit(hematocrit.select(hematocrit.units[:n]), "hematocrit") for n in (9, 8))
    assert band_half_width(nine, 0.9) > 0
    assert band_half_width(eight, 0.88) > 0
    with pytest.raises(dsd.DataError, match=r"at least 9 complete units, and there are 8.*at most 88%"):
        dsd.prediction_band(eight, "1", 0.5)
    with pytest.raises(dsd.DataError, match="at least 19 complete"):
        dsd.prediction_band(nine, "1", 0.5, 0.95)


@pytest.mark.parametrize("scaled", [False, True])
@pytest.mark.parametrize("model", ["dsd", "frechet", "billard-diday"])
@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_a_band_with_bounds_is_the_narrowest_rising_one_that_holds_as_much(model, scaled):
    fit, t = dsd.fit(WEATHER, "humid", model=model), np.linspace(0, 1, 20_001)
    free_lower, free_upper = dsd.prediction_band(fit, "JFK Jan", t, scaled=scaled)
    lower, upper = dsd.prediction_band(fit, "JFK Jan", t, scaled=scaled, bounds=(10, 100))
    assert min(np.diff(lower).min(), np.diff(upper).min(), (upper - lower).min()) >= -1e-9
    rising = np.maximum.accumulate(free_lower), np.minimum.accumulate(free_upper[::-1])[::-1]
    assert np.abs([lower, upper] - np.sort(rising, 0).clip(10, 100)).max() < 0.05
    for at in (0, 3000, 19_000, 20_000):  # whichever other levels are asked for
        alone = dsd.prediction_band(fit, "JFK Jan", t[at], scaled=scaled, bounds=(10, 100))
        assert alone == approx((lower[at], upper[at]))
    if scaled and model == "dsd":
        assert min(np.diff(free_lower).min(), np.diff(free_upper).min()) < 0
    with pytest.raises(dsd.DataError, match="100 is not under 0"):
        dsd.prediction_band(fit, "JFK Jan", t, bounds=(100, 0))


@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_a_band_warns_only_far_outside(hematocrit):
    fit = dsd.fit(hematocrit, "hematocrit")
    highest = max(hematocrit["hemoglobin"], key=lambda cell: cell.mean)
    shifted = [dsd.Histogram(highest.edges + shift, highest.weights) for shift in (0.2, 5)]
    new = dsd.Table({"hemoglobin": shifted}, ["near", "far"])
    assert list(fit.extrapolated(new)) == ["near", "far"]
    dsd.prediction_band(fit, "near", 0.5, table=new)
    with pytest.warns(dsd.DataWarning, match="'far' lies far outside the fitted range of 'hemoglobin'"):
        dsd.prediction_band(fit, "far", 0.5, table=new)
