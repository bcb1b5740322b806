"""Choosing units with a mask, their errors when held out, and bands as numbers."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.models.fitting import MODELS
from tests.support import reference as independent
from tests.support import samples

pytestmark = pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
WEATHER = dsd.datasets.weather()
MONTHS = [unit.split()[1] for unit in WEATHER.units]


def test_a_mask_selects_units_or_variables():
    is_humid = WEATHER.describe()["mean"].unstack()["humid"] > 65
    expected = WEATHER.select(is_humid.index[is_humid])
    for mask in (is_humid, is_humid.sort_values(), is_humid.to_numpy(), is_humid.tolist(), is_humid.astype("boolean")):
        assert WEATHER.select(mask) == expected
    assert WEATHER.select(variables=[True, False, True]).variables == WEATHER.variables[::2]
    with pytest.warns(dsd.DataWarning, match="'EWR Jan', which matched nothing"):
        WEATHER.select(WEATHER.units[1:]).select(is_humid)
    for mask, cause in (
        ([True, False], "2 times, for 36 units"),
        (is_humid[1:], "35 times"),
        ([None, *is_humid[1:]], "35 times"),
        (is_humid & False, "False for every unit"),
    ):
        with pytest.raises(dsd.DataError, match=cause):
            WEATHER.select(mask)


def test_units_that_are_named_true_and_false_are_still_selected_by_name():
    table = dsd.Table({"x": [1, 2]}, [False, True])
    assert table.select([True]).units == ("True",)
    assert table.select([True, False]).units == ("True", "False")
    assert table.select(pd.Series([True, False], table.units)).units == ("False",)


@pytest.mark.parametrize("model", MODELS)
def test_held_out_errors_agree_with_quadrature(model):
    table = samples.table(3, 12, 2)
    fit, held = dsd.fit(table.select(table.units[:8]), "y", model=model), table.select(table.units[:7:-1])
    parts, errors = fit.error_parts(held), fit.errors(held)
    assert list(parts.index) == list(errors.index) == list(held.units)
    for unit in held.units:
        observed, predicted = held[unit, "y"].quantile, fit.curve(unit, held)
        cuts = np.r_[observed.levels, predicted.levels]
        t, w = independent.quadrature(np.unique(np.r_[cuts, 1 - cuts].round(12)))
        error, back = (observed(at) - predicted(at) for at in (t, 1 - t))
        mean = w @ error
        expected = [mean**2, w @ ((error - back) / 2) ** 2, w @ ((error + back) / 2 - mean) ** 2]
        assert parts.loc[unit].tolist() == approx(expected, rel=1e-6, abs=1e-9)
        assert errors.loc[unit, "se"] == approx(sum(expected), rel=1e-6)
    for method in (fit.errors, fit.error_parts):
        pd.testing.assert_frame_equal(method(fit.table), method())


def test_held_out_units_that_lack_a_cell_are_named():
    fit = dsd.fit(WEATHER, "humid")
    holed = WEATHER.select(WEATHER.units[:3]).replace("EWR Jan", "humid", None).replace("EWR Mar", "temp", None)
    with pytest.warns(dsd.DataWarning, match="2 units, 'EWR Jan', 'EWR Mar'") as caught:
        assert list(fit.errors(holed).index) == ["EWR Feb"]
    assert caught[0].filename == __file__
    with pytest.raises(dsd.DataError, match="No unit has 'humid' and every predictor"):
        fit.error_parts(holed.select(["EWR Jan"]))
    with pytest.raises(dsd.DataError, match="no variable 'humid'"):
        fit.errors(WEATHER.select(variables=["temp", "dewp"]))


@pytest.mark.parametrize("scaled", [False, True])
@pytest.mark.parametrize("model", ["dsd", "frechet", "billard-diday"])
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


def test_the_band_on_coefficient_functions_agrees_with_refitting_whole_groups():
    fit, random, t = dsd.fit(WEATHER, "humid", model="frechet"), np.random.default_rng(3), [0.9, 0.15]
    refits = []
    for _ in range(6):
        drawn = [WEATHER.units[row] for month in random.integers(12, size=12) for row in range(month, 36, 12)]
        resample = dsd.Table({name: [WEATHER[unit, name] for unit in drawn] for name in WEATHER.variables})
        refits.append(dsd.fit(resample, "humid", model="frechet").coefficient_functions(t).T.to_numpy().ravel())
    found = dsd.bootstrap(fit, 6, seed=3, groups=MONTHS).coefficient_functions(t, level=0.8)
    assert found.index.names == ["term", "t"]
    assert found["estimate"].to_dict() == approx(fit.coefficient_functions(t).unstack().to_dict())
    assert approx(np.quantile(refits, [0.1, 0.9], axis=0), rel=1e-6) == found[["lower", "upper"]].to_numpy().T
    with pytest.raises(dsd.DataError, match='Only those of model="frechet"'):
        dsd.bootstrap(dsd.fit(WEATHER, "humid"), 5).coefficient_functions(t)
