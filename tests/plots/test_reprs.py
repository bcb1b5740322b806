"""What tables, fits and predictions show in a notebook."""

import io
import re

import numpy as np
import pandas as pd
import pytest

import dsdwidgets as dsd
from dsdwidgets.models.fitting import MODELS
from tests.support import samples
from tests.support.pictures import drawings
from tests.support.samples import WEATHER


def test_a_variables_histograms_share_a_scale():
    table = dsd.Table({"v": [(0, 1), (2, 4), None], "n": [7.25, 8, 9]}, ["a", "b", "c"])
    for html in (table._repr_html_(), table["v"]._repr_html_()):
        first, second = drawings(html)
        assert first.tolist() == [[0, 100], [0, 0], [50, 0], [50, 100]]
        assert "missing" in html
        assert second.tolist() == [[100, 100], [100, 50], [200, 50], [200, 100]]
        assert ">b<" in html
    assert "<td>7.25</td>" in table._repr_html_()


def test_a_fit_and_its_predictions_show_themselves():
    fit = dsd.fit(WEATHER, "humid")
    html = fit._repr_html_()
    assert fit.equation() in html
    assert "related (p = 0.002)" in html
    assert "widths: 61% of SE" in html
    assert [len(dots) for dots in drawings(html)] == [36] * 6
    assert "EWR Feb" in fit.predict()._repr_html_()
    reading = dsd.symmetry(dsd.Histogram([0, 1, 9]), 1, 2)
    assert reading.sentence in repr(reading)
    assert len(drawings(reading._repr_html_())) == 3


@pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("cells", [samples.table(0, 4, 1)["y"], [3] * 4, [(1e9, 1e9 + 1)] * 3 + [None]])
def test_odd_tables_and_names(model, cells):
    names = ["<img src=x>", "$a^$", "_b\\"]
    table = dsd.Table({names[0]: cells, names[1]: [1, 2, 4, 8], names[2]: [(0, 1)] * 4}, [*names, "d"])
    fit = dsd.fit(table, names[0], model=model)
    for each in (
        table,
        table[names[0]],
        cells[0],
        fit,
        fit.predict(),
        dsd.permutation_test(fit, 9),
        dsd.bootstrap(fit, 9),
    ):
        html = each._repr_html_() if hasattr(each, "_repr_html_") else ""
        assert "<img" not in html
        assert "$a" not in html
        assert not re.search(r"\b(nan|inf)\b", html)
    if model == "dsd" and cells[0] == 3:
        for axes in (table.plot(names[0]), fit.plot(predictor=names[1]), fit.plot("histograms", names[1])):
            np.ravel(axes)[0].figure.savefig(io.BytesIO(), dpi=20)
        assert len(table.plot(names[1]).get_legend().texts) == 4


def test_a_large_table_shows_little():
    x = np.random.default_rng(0).normal(size=30_000)
    table = dsd.Table({"y": [dsd.Histogram(np.arange(5000.0))] + [None] * 29_999}).join(
        pd.DataFrame({"a": x, "b": x**3})
    )
    fit = dsd.fit(table, "a", ["b"])
    assert "200 of 30,000 units" in fit._repr_html_()
    assert all(len(each._repr_html_()) < 20_000 for each in (table, table["y"], fit, fit.predict()))
