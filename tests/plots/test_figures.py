"""What `.plot()` draws."""

import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.histograms.statistics import part_numbers
from dsdwidgets.models.fitting import MODELS
from tests.support import samples
from tests.support.pictures import drawings
from tests.support.samples import WEATHER


@pytest.mark.parametrize("model", MODELS)
def test_the_gaps_in_the_three_plots_are_the_errors_parts(model):
    fit = dsd.fit(WEATHER, "humid", model=model)
    errors = np.hstack([part_numbers(each) for _, each in fit.errors_in_blocks()])
    for row in np.reshape(fit.plot(), (-1, 3)):
        for ax, expected in zip(row, errors, strict=True):
            x, y = ax.collections[0].get_offsets().T
            line = np.polyfit(*ax.lines[0].get_data(), 1)
            assert np.allclose(y - np.polyval(line, x), expected)


def test_units_their_band_their_errors_and_the_coefficients():
    fit, new = dsd.fit(WEATHER, "humid", model="frechet"), dsd.Table({"temp": [(55, 80)], "dewp": [(45, 65)]}, ["new"])
    ax = fit.plot("quantiles", table=new, level=0.8)
    ((t, predicted),), (edge_t, edge) = (line.get_data() for line in ax.lines), ax.patches[0].get_xy().T
    assert predicted == approx(fit.curve("new", new)(t))
    assert ax.get_title() == "new"
    limits = dsd.prediction_band(fit, "new", edge_t, 0.8, new, scaled=True)
    assert np.abs(limits - edge).min(0) == approx(0, abs=1e-6)
    assert not fit.plot("quantiles", "JFK Jul", level=None).patches
    for line in fit.plot("histograms", "JFK Jul").lines:
        assert np.trapezoid(line.get_ydata(), line.get_xdata()) == approx(1)
    t, error = fit.plot("errors", ["JFK Jul"]).lines[-1].get_data()
    assert error == approx(fit.error_function("JFK Jul")(t))
    for ax in fit.plot("coefficients"):
        t, values = ax.lines[-1].get_data()
        assert values == approx(fit.coefficient_functions(t)[ax.get_title()].to_numpy())


@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_each_argument_of_a_fits_plot_is_used_or_said_not_to_be():
    held = WEATHER.select(["JFK Jan", "JFK Jul"])
    fit, frechet = (dsd.fit(WEATHER.select(WEATHER.units[:12]), "humid", model=model) for model in ("dsd", "frechet"))
    assert [ax.get_title() for ax in frechet.plot("coefficients", predictor="dewp")] == ["mean[dewp]", "sd[dewp]"]
    with pytest.raises(dsd.DataError, match="no predictor 'wind'"):
        frechet.plot("coefficients", predictor="wind")
    t, mean = fit.plot("errors", table=held).lines[-1].get_data()
    assert mean == approx(np.mean([held[u, "humid"].quantile(t) - fit.curve(u, held)(t) for u in held.units], 0))
    for model, kind, unused in (
        (fit, "parts", {"units": ["EWR Jan"]}),
        (fit, "errors", {"predictor": "temp"}),
        (frechet, "parts", {"predictor": "temp"}),
        (frechet, "coefficients", {"table": held}),
    ):
        with pytest.warns(dsd.DataWarning, match=f"{next(iter(unused))}= was not used"):
            model.plot(kind, level=None, **unused)


def test_the_users_axes_and_style_are_used():
    with plt.rc_context({"figure.figsize": (2, 1), "axes.prop_cycle": plt.cycler(color=["red", "blue"])}):
        ax = dsd.Histogram([0, 1, 4]).plot(label="first")
        assert dsd.Histogram([1, 2]).plot(ax=ax, linewidth=5) is ax
        assert tuple(ax.figure.get_size_inches()) == (2, 1)
    assert [line.get_color() for line in ax.lines] == ["red", "blue"]
    assert ax.lines[1].get_linewidth() == 5
    _, axes = plt.subplots(3)
    assert WEATHER.plot(ax=axes) is axes
    assert [ax.get_ylabel() for ax in axes] == list(WEATHER.variables)
    fit = dsd.fit(WEATHER, "humid", model="billard-diday")
    for options, cause in (
        ({"ax": axes}, "has 6 panels"),
        ({"kind": "pie"}, "no kind of plot 'pie'"),
        ({"kind": "coefficients"}, "plain numbers"),
        ({"kind": "histograms"}, "'EWR Jan' decreases"),
        ({"kind": "quantiles", "units": []}, "not 0"),
    ):
        with pytest.raises(dsd.DataError, match=cause):
            fit.plot(**options)


def test_matplotlib_is_imported_only_by_plot():
    code = """
import sys, dsdwidgets as dsd
fit = dsd.fit(dsd.Table({"y": [1, 2, 4], "x": [(1, 2), (2, 4), (3, 4)]}), "y")
fit._repr_html_()
assert not {"matplotlib", "ipywidgets", "bqplot"} & set(sys.modules)
sys.modules["matplotlib"] = None
fit.plot()
"""
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "dsdwidgets[plot]" in result.stderr.splitlines()[-1]


def with_two_covariates():
    random = np.random.default_rng(0)
    return dsd.fit(
        WEATHER.join(pd.DataFrame(random.normal(size=(36, 2)), columns=["a", "b"])), "humid", ["a", "temp", "b"]
    )


def test_parts_that_do_not_vary_are_left_out_and_the_others_keep_their_positions():
    fit = with_two_covariates()
    axes = fit.plot()
    shown = [[True, False, False], [True, True, True], [True, False, False]]
    assert [[ax.get_visible() for ax in row] for row in axes] == shown
    assert axes[0, 0].figure.axes == list(axes[np.array(shown)])
    assert axes[2, 0].get_xlabel() == "b: mean"
    assert len(drawings(fit._repr_html_())) == 5
    for count in (5, 9):
        given = fit.plot(ax=plt.subplots(count)[1])
        assert sum(ax.get_visible() and ax.has_data() for ax in given) == 5
    intervals = dsd.datasets.intervals()
    assert [ax.get_visible() for ax in dsd.fit(intervals, intervals.variables[0]).plot()] == [True, True, False]
    plt.close("all")


def test_the_band_of_a_coefficient_function_is_the_bootstraps():
    table = samples.table(0, 15, 1)
    fit, random, t = dsd.fit(table, "y", model="frechet"), np.random.default_rng(0), 0.37
    resamples = [random.integers(15, size=15) for _ in range(1000)]
    terms = np.array([[1, cell.mean, cell.std] for cell in table["x0"]])
    y = np.array([cell.quantile(t) for cell in table["y"]])
    slopes = [np.linalg.lstsq(terms[rows], y[rows])[0][1] for rows in resamples]
    ax = fit.plot("coefficients", level=0.8)[0]
    lower, upper = np.array_split(ax.patches[0].get_xy()[:-1], 2)
    drawn = np.interp(t, *lower.T), np.interp(t, *upper[::-1].T)
    assert drawn == approx(np.quantile(slopes, [0.1, 0.9]), abs=0.02 * np.std(slopes))
    assert not fit.plot("coefficients", level=None)[0].patches
    plt.close("all")


def test_a_figure_of_some_units_says_so():
    fit = dsd.fit(WEATHER, "humid")
    assert fit.plot("quantiles")[0].figure.get_suptitle() == "The first 3 of 36 units"
    assert fit.plot("quantiles", WEATHER.units[:2])[0].figure.get_suptitle() == ""
    assert samples.table(0, 300, 1).plot("y", kind="histograms").get_title() == "200 of 300 units"
    plt.close("all")


def test_many_histograms_get_a_row_each():
    cells = [dsd.Histogram([start, start + 1, start + 5]) for start in range(20, 0, -1)]
    (drawn,) = dsd.Table({"v": cells}).plot(kind="histograms").collections
    corners = np.array([path.get_extents().get_points().ravel() for path in drawn.get_paths()])
    assert corners[:3].tolist() == [[1, 0.5, 2, 1.5], [2, 0.5, 6, 1.5], [2, 1.5, 3, 2.5]]
    assert drawn.get_alpha()[0] > 2 * drawn.get_alpha()[1]
    plt.close("all")


def test_a_plot_far_outside_the_data_warns(hematocrit):
    new = dsd.Table({"hemoglobin": [(12, 14), (25, 28)]}, ["usual", "far"])
    with pytest.warns(dsd.DataWarning, match="'far' lies far outside") as caught:
        usual, far = dsd.fit(hematocrit, "hematocrit").plot("quantiles", table=new)
    assert [each.filename for each in caught] == [__file__]
    assert [usual.lines[0].get_label(), far.lines[0].get_label()] == ["predicted", "extrapolated"]
    plt.close("all")
