"""The explorers, in the kernel alone. tests/browser drives them with a mouse."""

import itertools

import numpy as np
import pytest

import dsdwidgets as dsd
from dsdwidgets.widgets.charts.chart import Chart
from tests.support.views import everything_in, text_of


def test_the_explorers_traits():
    symmetry = dsd.widgets.SymmetryExplorer()
    symmetry.alpha = symmetry.beta = 7
    assert "prediction is symmetric" in text_of(symmetry)
    assert symmetry._sliders["beta"].text == "7"
    with pytest.raises(ValueError, match="β must be"):
        symmetry.beta = -1
    for shape in (dsd.Histogram([2, 2]), dsd.Histogram([0, 0, 1, 1], [1, 0, 2])):
        symmetry.histogram = shape
        assert dsd.Histogram(**symmetry._editor.histogram) == shape
    arithmetic = dsd.widgets.ArithmeticExplorer()
    assert f"{dsd.mallows(arithmetic.first, arithmetic.second):.3f}" in text_of(arithmetic)
    arithmetic.operation, arithmetic.factor = "multiple", -1
    assert "no quantile function" in text_of(arithmetic)
    arithmetic.factor, arithmetic.operation = 0, "common weights"
    assert "5.000 to 6.000" in text_of(arithmetic)


def test_the_symmetry_explorers_curves_stay_on_their_axes():
    explorer = dsd.widgets.SymmetryExplorer()
    charts = [each for each in everything_in(explorer) if isinstance(each, Chart)]
    for alpha, beta in itertools.product([0, 0.05, 0.4, 2], repeat=2):
        explorer.alpha, explorer.beta = alpha, beta
        for chart, name in itertools.product(charts, "xy"):
            values = np.concatenate([np.ravel(getattr(mark, name)) for mark in chart.figure.marks])
            scale = chart.scales[name]
            assert not ((values < scale.min) | (values > scale.max)).any(), (alpha, beta, chart.heading.value)
