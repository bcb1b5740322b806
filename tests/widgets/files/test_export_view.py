"""The downloads, and the limits and the band that they share with Predict."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from tests.support.samples import WEATHER
from tests.support.states import H, trait_values
from tests.support.views import control, downloaded, text_of, words_of


def test_downloads():
    view = dsd.widgets.ExportView(state := dsd.State())
    assert downloaded(view, "Coefficients") is None
    assert "Press Fit first" in text_of(view)
    state.add_unit("=new", {"hemoglobin": H})
    fit = state.solve()
    assert pd.read_csv(downloaded(view, "Coefficients"))["value"].tolist() == approx([*fit.alpha, *fit.beta, fit.gamma])
    assert dsd.read_table(downloaded(view, "Predictions"))["=new", "hematocrit"] == fit.predict()[-1]
    assert pd.read_csv(downloaded(view, "KKT rows at the best fit"))["satisfied"].all()
    assert b'"name":"=new"' in downloaded(view, "A page that opens anywhere (HTML)").read()
    assert dsd.read_table(downloaded(view, "The data (Excel)")) == state.table
    assert trait_values(dsd.State.load(downloaded(view, "Everything, to open again later"))) == trait_values(state)


@pytest.mark.filterwarnings("ignore:.*far outside the fitted range")
def test_predict_and_the_downloads_share_limits_and_a_band():
    state = dsd.State(WEATHER)
    predict, export = dsd.widgets.PredictView(state), dsd.widgets.ExportView(state)
    state.add_unit("<b>fog", {"temp": (0, 30), "dewp": (20, 50)})
    state.unit, fit = "<b>fog", state.solve()
    assert "&lt;b&gt;fog" in words_of(predict)
    assert "outside the fitted range of temp" in words_of(predict)
    assert pd.read_csv(downloaded(export, "Predictions"))["upper"].max() > 120
    assert "extrapolation for 1 unit" in words_of(export)

    control(predict, "to").value, control(export, "Band").value = "100", 0.8
    assert (control(export, "to").value, control(predict, "Band").value) == ("100", 0.8)
    assert pd.read_csv(downloaded(export, "Predictions"))["upper"].max() == 100 == np.max(predict._band.mark.y)
    band = pd.read_csv(downloaded(export, "Prediction bands"))
    for unit in ("JFK Jul", "<b>fog"):
        rows = band[band["unit"] == unit]
        limits = np.minimum(dsd.prediction_band(fit, unit, rows["t"], 0.8, scaled=True), 100)
        assert approx(limits) == rows[["lower", "upper"]].to_numpy().T
        assert rows["extrapolated"].all() == (unit == "<b>fog")
    assert predict._band.mark.y[0] == approx(dsd.prediction_band(fit, "<b>fog", 0, 0.8, scaled=True)[0])

    for text, cause in (("lots", "not a number"), ("200", "200 is not under 100")):
        control(predict, "Limits").value = text
        assert cause in words_of(predict)
        assert control(predict, "Limits").value == text
    state.response = "temp"
    assert control(predict, "to").value == ""


def test_too_few_units_for_a_band_is_said():
    state = dsd.State(WEATHER.select(WEATHER.units[:5]))
    predict, export = dsd.widgets.PredictView(state), dsd.widgets.ExportView(state)
    state.solve()
    assert downloaded(export, "Prediction bands") is None
    assert all("needs at least 9 complete units" in words_of(view) for view in (predict, export))
    control(predict, "Band").value = 0.8
    assert "80% of new units" in words_of(predict)
    assert downloaded(export, "Prediction bands")
