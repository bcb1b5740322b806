"""The view of the rival models, in the kernel alone."""

import re

import numpy as np

import dsdwidgets as dsd
from dsdwidgets.models import fitting
from dsdwidgets.models.rivals import BillardDidayFit
from tests.support.samples import WEATHER
from tests.support.views import control, words_of


def test_the_rivals_stand_beside_the_baseline():
    view = dsd.widgets.ComparisonView(dsd.State(WEATHER, "humid", ["temp"]))
    cells = list(WEATHER["humid"])
    errors = [dsd.mallows(h, dsd.barycentre(cells[:i] + cells[i + 1 :])) ** 2 for i, h in enumerate(cells)]
    assert re.search(rf"Baseline 0.9188 – – \S+ 0 {np.sqrt(np.mean(errors)):.4f}", words_of(view))
    assert "No better than the baseline, even on the fitted units: DSD," in words_of(view)


def test_the_rivals_lead_with_the_left_out_ratio_and_say_why():
    view, months = dsd.widgets.ComparisonView(dsd.State(WEATHER)), [unit[4:] for unit in WEATHER.units]
    assert re.search(r"left-out unit.*lean Fréchet 0.19 Quantile intercept 0.62 .* DSD 0.85", words_of(view))
    assert "Fréchet has 78% less error, and gains most in the width" in words_of(view)
    control(view, "Groups").value = "Jan, Feb, Mar, … (12)"
    ratios = dsd.compare(WEATHER, "humid", models="all", groups=months)["loo_ratio"]
    assert re.search(rf"left-out group.*Fréchet {ratios['frechet']:.2f} .* DSD {ratios['dsd']:.2f}", words_of(view))
    assert "DSD is within 3% of the best" in words_of(dsd.widgets.ComparisonView(dsd.State(dsd.datasets.skewed())))


def test_a_new_model_needs_only_its_line_in_the_list(monkeypatch):
    class Half(BillardDidayFit):
        model, short_name, title = "half", "Half spread", "Half the spread"

        def _spread_slopes(self, sums, slopes):
            return slopes / 2

    monkeypatch.setitem(fitting.MODELS, "half", Half)
    fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit", model="half")
    assert re.search(rf"Half spread {1 - fit.se / fit.sst:.4f}", words_of(dsd.widgets.ComparisonView()))
    assert "0.001  direct" in str(fit.summary())
    assert dsd.prediction_band(fit, "1", 0.5)[0] < fit.curve("1")(0.5)


def test_dsd_is_not_the_best_model_of_histdawass_ozone(reference):
    view = dsd.widgets.ComparisonView(dsd.State(dsd.read_table(reference / "histdawass/OzoneFull.csv")))
    assert "DSD is not the best model here" in view._table.value
    assert "7.5574" in view._table.value
