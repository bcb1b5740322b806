"""Groups of units: the ways to give or find them, and resampling them whole."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.inference.groupings import groupings
from dsdwidgets.models.fitting import MODELS
from tests.support import reference as independent
from tests.support.samples import MONTHS, WEATHER


def test_the_weather_by_month():
    fit = dsd.fit(WEATHER, "humid")
    for groups, expected in ((None, [0.79, 0.90]), (MONTHS, [0.72, 0.94])):
        interval = dsd.bootstrap(fit, 10_000, groups=groups).intervals().loc["β₁", ["lower", "upper"]]
        assert interval.tolist() == approx(expected, abs=0.012)


@pytest.mark.parametrize("model", MODELS)
def test_groups_are_drawn_and_left_out_whole(model):
    table = WEATHER.select(WEATHER.units[:9])
    labels = list("aabacbddb")
    members = {label: [u for u, own in zip(table.units, labels, strict=True) if own == label] for label in "abcd"}
    fit, random = dsd.fit(table, "humid", model=model), np.random.default_rng(3)
    for _, found in dsd.bootstrap(fit, 4, seed=3, groups=labels).samples.iterrows():
        drawn = [unit for i in random.integers(4, size=4) for unit in members["abcd"[i]]]
        resample = dsd.Table({name: [table[unit, name] for unit in drawn] for name in table.variables})
        assert found.tolist() == approx(
            dsd.fit(resample, "humid", model=model).coefficients()["value"].tolist(), abs=1e-6
        )
    left_out, t = dsd.leave_one_out(fit, groups=labels), independent.quadrature(np.linspace(0, 1, 2001))[0]
    for units in members.values():
        without = dsd.fit(table.select(set(table.units) - set(units)), "humid", model=model)
        errors = [np.mean((table[u, "humid"].quantile(t) - without.curve(u, table)(t)) ** 2) for u in units]
        assert left_out.loc[units, "loo_se"].tolist() == approx(errors, rel=1e-5)


def test_the_ways_to_give_groups():
    fit = dsd.fit(WEATHER.replace("JFK Jan", "temp", None), "humid")
    by_name = dict(zip(WEATHER.units, MONTHS, strict=True))
    expected = dsd.leave_one_out(fit, groups=[by_name[unit] for unit in fit.units])
    for groups in (MONTHS, np.array(MONTHS), by_name, pd.Series(by_name).sort_values(), pd.Series(MONTHS)):
        pd.testing.assert_frame_equal(dsd.leave_one_out(fit, groups=groups), expected)
    assert dsd.bootstrap(fit, 20, groups=fit.units).samples.equals(dsd.bootstrap(fit, 20).samples)
    for groups, cause in (
        (MONTHS[:5], "35 fitted units, but groups has 5 labels"),
        (["one"] * 35, "at least two groups"),
        ([np.nan, *MONTHS[1:]], "'EWR Jan' has no group"),
        ([pd.NA, *MONTHS[1:]], "'EWR Jan' has no group"),
        ({"EWR Jan": 1}, "no label for 'EWR Feb'"),
    ):
        with pytest.raises(dsd.DataError, match=cause):
            dsd.bootstrap(fit, groups=groups)


def test_numbered_units_do_not_shift_a_plain_series():
    table = dsd.Table({name: WEATHER[name] for name in WEATHER.variables}).replace("36", "temp", None)
    fit = dsd.fit(table, "humid")
    assert dsd.leave_one_out(fit, groups=pd.Series(MONTHS)).equals(dsd.leave_one_out(fit, groups=MONTHS))


@pytest.mark.parametrize(
    ("names", "titles"),
    [
        (["New York / 2013", "New York / 2014", "Rio / 2013"], ["New York, Rio (2)", "2013, 2014 (2)"]),
        (["New York 2013", "New Delhi 2013", "New York 2014"], ["New York, New Delhi (2)", "2013, 2014 (2)"]),
        (["A1", "A2", "B1"], ["A, B (2)", "1, 2 (2)"]),
        (["São_m", "São_f", "Évora_f"], ["São, Évora (2)", "m, f (2)"]),
        (["1", "2", "3"], []),
        (["unit 1", "unit 2", "…"], []),
    ],
)
def test_groups_from_names(names, titles):
    assert list(groupings(dsd.Table({"y": [0.5, 1.5, 0.5]}, names))) == titles


def test_groups_from_a_code():
    assert groupings(dsd.Table({"y": [1, 2, 3], "zone": [7, 9, 7]})) == {"zone: 7, 9 (2)": ["7", "9", "7"]}
