"""Leaving out and the bootstrap, against fitting from scratch. tests/models/test_frechet.py has Fréchet's."""

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.models import progress
from dsdwidgets.models.fitting import MODELS
from tests.support import reference as independent
from tests.support import samples
from tests.support.samples import MONTHS, WEATHER


@pytest.mark.parametrize("model", [model for model in MODELS if model != "frechet"])  # which has its own
def test_leave_one_out_equals_fitting_without_the_unit(model):
    table = dsd.datasets.weather().select([f"JFK {month}" for month in ("Jan", "Mar", "May", "Jul", "Sep", "Nov")])
    fit, t = dsd.fit(table, "humid", model=model), independent.quadrature(np.linspace(0, 1, 11))[0]
    for unit, row in dsd.leave_one_out(fit).iterrows():
        without = dsd.fit(table.select(set(table.units) - {unit}), "humid", model=model)
        assert row.iloc[3:].tolist() == approx(without.coefficients()["value"].tolist(), abs=1e-6)
        assert row["loo_se"] == approx(np.mean((table[unit, "humid"].quantile(t) - without.curve(unit, table)(t)) ** 2))
        moved = sum(np.mean((fit.curve(each)(t) - without.curve(each, table)(t)) ** 2) for each in table.units)
        assert (row["se"], row["influence"]) == approx((fit.errors()["se"][unit], moved / fit.se))


def test_leaving_out_a_unit_that_dwarfs_the_rest(hematocrit):
    table = hematocrit.replace("4", "hemoglobin", (1e9, 3e9))
    without = dsd.fit(table.select(set(table.units) - {"4"}), "hematocrit")
    assert dsd.leave_one_out(dsd.fit(table, "hematocrit")).loc["4", "α"] == approx(without.alpha[0])


@pytest.mark.parametrize("model", ["dsd", "verde-irpino", "classical"])
@pytest.mark.parametrize("units", [3, 9])
def test_each_resample_equals_a_fit_from_scratch(model, units):
    table = samples.table(5, units, 2)
    fit, random = dsd.fit(table, "y", model=model), np.random.default_rng(3)
    for _, found in dsd.bootstrap(fit, 30, seed=3).samples.iterrows():
        drawn = random.integers(units, size=units)
        resample = dsd.Table({name: [table[name][i] for i in drawn] for name in table.variables})
        assert found.tolist() == approx(dsd.fit(resample, "y", model=model).coefficients()["value"].tolist(), abs=1e-6)


def test_bootstrap_intervals_and_band():
    fit = dsd.fit(dsd.datasets.weather(), "humid")
    result = dsd.bootstrap(fit, 400, seed=1)
    intervals, values = result.intervals(0.9), result.samples
    assert values.equals(dsd.bootstrap(fit, 400, seed=1).samples)
    assert not values.equals(dsd.bootstrap(fit, 400).samples)
    assert intervals["upper"].tolist() == approx(values.quantile(0.95).tolist())
    assert intervals.loc["α₁", "at_bound"] == (values["α₁"] == 0).mean() > 0.5
    temp, dewp = (fit.table["EWR Jan", name].quantile for name in fit.predictors)
    curves = values.to_numpy() @ [temp(0.2), -temp(0.8), dewp(0.2), -dewp(0.8), 1]
    assert np.ravel(result.band("EWR Jan", [0.2], 0.9)) == approx(np.quantile(curves, [0.05, 0.95]))
    with pytest.raises(ValueError, match="at least two"):
        dsd.bootstrap(dsd.fit(fit.table.select(["EWR Jan"]), "humid"))


@pytest.mark.parametrize("model", ["dsd", "verde-irpino"])
def test_intervals_for_the_two_slopes(model):
    result = dsd.bootstrap(dsd.fit(WEATHER, "humid", model=model), 200)
    s = result.samples
    slopes = [s["α₂"] - s["β₂"], s["α₂"] + s["β₂"]] if model == "dsd" else [s["slope₂"], s["spread₂"]]
    found = result.intervals(0.8, of="slopes").query("predictor == 'dewp'")
    assert found[["lower", "upper"]].to_numpy() == approx(np.quantile(slopes, [0.1, 0.9], axis=1).T)
    assert str(result).index(found.index[0]) < str(result).index("coefficient")
    with pytest.raises(dsd.DataError, match="Choose from 'coefficients', 'slopes'"):
        result.intervals(of="slope")


def test_long_work_can_be_followed_and_stopped():
    fit, shares = dsd.fit(WEATHER, "humid"), []

    def listener(share):
        shares.append(share)
        if share > 0.5:
            raise InterruptedError

    with progress.followed_by(listener), pytest.raises(InterruptedError):
        dsd.bootstrap(fit, 100_000)
    assert len(shares) > 2
    assert shares == sorted(shares)


@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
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
