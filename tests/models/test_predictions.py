"""Predictions within limits and beyond the data, and their errors on units that were held out."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.models.fitting import MODELS
from tests.support import reference as independent
from tests.support import samples
from tests.support.samples import WEATHER


@pytest.mark.filterwarnings("ignore:With a negative slope")
@pytest.mark.parametrize("model", MODELS)
def test_predictions_within_limits(model):
    fit, t = dsd.fit(WEATHER, "humid", model=model), np.linspace(0.001, 0.999, 77)
    for free, clipped in zip(fit.predict(), fit.predict(bounds=(60, 100)), strict=True):
        assert clipped is None if free is None else clipped.quantile(t) == approx(free.quantile(t).clip(60, 100))
    assert fit.predictions(bounds=(None, 65))["upper"].max() == 65
    with pytest.raises(dsd.DataError, match="100 is not under 0"):
        fit.predict(bounds=(100, 0))


def test_extrapolation_is_flagged(recwarn):
    fit = dsd.fit(dsd.Table({"y": [1, 2, 4], "x": [(0, 6), (2, 8), (4, 10)], "z": [1, 5, 2]}), "y")
    cells = {"in": (3, 7), "low": (-1, 9), "high": (1, 11), "mean": (8, 9), "gap": dsd.Histogram([-5, 3, 7], [0, 1])}
    new = dsd.Table({"x": [*cells.values(), (3, 7), None], "z": [2] * 5 + [9, 9]}, [*cells, "z", "missing"])
    assert fit.extrapolated(new) == {"low": ("x",), "high": ("x",), "mean": ("x",), "z": ("z",)}
    assert fit.extrapolated() == {}
    assert all(fit.predict())
    assert not recwarn
    with pytest.warns(dsd.DataWarning, match="extrapolation for 4 units: 'low', 'high'"):
        assert fit.predict(new)[1] is not None


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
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


@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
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
