"""The DSD fit, against the paper and quadrature, and its KKT conditions."""

from unittest import mock

import cvxopt
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.models import kkt, qp
from dsdwidgets.models.rule import Rule
from tests.support import reference as independent
from tests.support import samples
from tests.support.samples import seeds, tables, transformed


def arrays(table):
    return independent.arrays(table, table.variables)


def assert_fit(fit, alpha, beta, gamma):
    assert (*fit.alpha, *fit.beta, fit.gamma) == approx((*alpha, *beta, gamma), abs=6e-7)
    assert [value == 0 for value in (*fit.alpha, *fit.beta)] == [value == 0 for value in (*alpha, *beta)]
    assert fit.kkt.satisfied
    assert fit.unique


def test_hematocrit(hematocrit):
    fit = dsd.fit(hematocrit, "hematocrit")
    assert_fit(fit, [3.559799], [0.412865], -1.952778)
    assert (fit.se, fit.omega) == approx((8.003759, 0.963115), abs=1e-6)
    assert (fit.rmse_l, fit.rmse_u, fit.rmse_m) == approx((0.8806, 0.8432, 0.8946), abs=5e-5)
    assert fit.solver.status == "optimal"
    assert fit.solver.iterations > 0
    assert 0 <= fit.solver.gap < 1e-5
    assert "direct" in str(fit.summary())
    assert "3.5598" in fit.summary().to_html()
    assert_fit(dsd.fit(hematocrit, "hemoglobin"), [0.283907], [0], 2.051705)


def test_weather():
    fit = dsd.fit(dsd.datasets.weather(), "humid", ["temp", "dewp"])
    assert_fit(fit, [0, 0.982288], [0.845217, 0], 68.508421)
    assert fit.omega == approx(0.930202, abs=1e-6)
    assert fit.relations == {"temp": "inverse", "dewp": "direct"}
    assert [row.multiplier > 0 for row in fit.kkt.rows[:4]] == [True, False, False, True]


@pytest.mark.parametrize(
    ("file", "alpha", "beta", "gamma"),
    [
        ("histdawass/BLOOD.csv", [1.492183, 3.202198], [23.228247, 2.321930], 416.681076),
        ("histdawass/OzoneFull.csv", [0, 0.037075, 1.690680], [0, 0, 0], 13.317148),
        ("interval/Cardiological.MinMax.csv", [0.318495, 0.300541], [0, 0.130797], 22.498422),
    ],
)
def test_published_data(reference, file, alpha, beta, gamma):
    table = dsd.read_table(reference / file)
    assert_fit(dsd.fit(table, table.variables[0]), alpha, beta, gamma)


def test_crime(reference):
    path = reference / "crime/CommViolPredUnnormalizedData.txt"
    fit = dsd.fit(dsd.datasets.crime(path), "LVC")
    assert len(fit.units) == 20
    assert fit.omega == approx(0.857481, abs=1e-6)
    assert_fit(fit, [0.001369, 0, 0.190297, 0.021433], [0, 0.014213, 0.021168, 0], 3.992325)
    assert dsd.datasets.crime(path, held_out=True).units == ("AR",)


@given(tables)
def test_the_fit_agrees_with_quadrature_and_nnls(table):
    fit = dsd.fit(table, "y")
    values, gamma, se = independent.fit(arrays(table))
    assert fit.se == approx(se)
    assert fit.kkt.satisfied
    if fit.unique:
        assert fit.coefficients()["value"].tolist() == approx([*values, gamma], abs=1e-6)


@given(tables, seeds)
def test_h_f_and_c_give_the_integral(table, seed):
    fit = dsd.fit(table, "y")
    b = np.random.default_rng(seed).normal(size=len(fit.F))
    assert b @ fit.H @ b / 2 + fit.F @ b + fit.C == approx(independent.se(arrays(table), b[:-1:2], b[1::2], b[-1]))
    assert fit.H[-1, -1] == 2 * len(table)


@given(tables)
def test_the_papers_properties(table):
    fit = dsd.fit(table, "y")
    predicted, mean = fit.predict(table), dsd.symbolic_mean(table["y"])
    assert dsd.symbolic_mean(predicted) == approx(mean)
    means = [dsd.symbolic_mean(table[name]) for name in fit.predictors]
    assert (fit.alpha - fit.beta) @ means + fit.gamma == approx(mean)

    point, product = dsd.Histogram([mean, mean]), 0
    for unit, y, p in zip(table.units, table["y"], predicted, strict=True):
        t, w = independent.quadrature(independent.cuts([(h.edges, h.weights) for h in (y, p)]))
        product += w @ ((y.quantile(t) - p.quantile(t)) * (p.quantile(t) - mean))
        assert w @ (fit.error_function(unit)(t) - y.quantile(t) + p.quantile(t)) ** 2 < 1e-12
    assert product == approx(0, abs=1e-8)

    parts = np.array([dsd.mallows_parts(y, p) for y, p in zip(table["y"], predicted, strict=True)])
    assert fit.errors().to_numpy() == approx(np.column_stack([parts.sum(1), parts]), abs=1e-9)
    assert fit.sst == approx(sum(dsd.mallows(y, point) ** 2 for y in table["y"]))
    assert fit.explained == approx(sum(dsd.mallows(p, point) ** 2 for p in predicted), abs=1e-9)
    assert fit.sst == approx(fit.se + fit.explained)
    assert 0 <= fit.omega <= 1


@given(tables)
def test_bound_errors_agree_with_the_common_grid_written_out(table):
    fit = dsd.fit(table, "y")
    grid = np.unique(independent.cuts([cell for unit in arrays(table) for cell in unit]).round(13))
    for found, t in ((fit.rmse_l, grid[:-1] + 1e-11), (fit.rmse_u, grid[1:] - 1e-11)):
        errors = [np.diff(grid) @ fit.error_function(unit)(t) ** 2 for unit in table.units]
        assert found == approx(np.sqrt(errors).mean(), rel=1e-6)


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e9, 0), (1, 1e9)])
@pytest.mark.parametrize("source", [dsd.datasets.hematocrit, dsd.datasets.weather])
def test_scale_and_shift_change_nothing(source, scale, shift):
    table = source()
    plain, moved = (dsd.fit(each, table.variables[0]) for each in (table, transformed(table, scale, shift)))
    assert (*moved.alpha, *moved.beta, moved.omega) == approx((*plain.alpha, *plain.beta, plain.omega), rel=1e-5, abs=0)
    assert (moved.se / scale**2, moved.rmse_l / scale) == approx((plain.se, plain.rmse_l), rel=1e-5)
    assert moved.kkt.satisfied
    assert moved.unique
    assert [len(h.weights) for h in moved.predict()] == [len(h.weights) for h in plain.predict()]


def test_variables_on_very_different_scales(hematocrit):
    fit = dsd.fit(transformed(transformed(hematocrit, 1e9, only="hematocrit"), 1e-6, only="hemoglobin"), "hematocrit")
    assert (*fit.alpha, *fit.beta) == approx((3.559799e15, 0.412865e15), rel=1e-6)
    assert fit.kkt.satisfied


@given(seeds, st.sampled_from([(2, 0), (0, 3), (1, 1), (0.5, 4)]))
def test_a_perfect_relation_is_recovered_with_exact_zeros(seed, truth):
    x = samples.table(seed, units=8)["x0"]
    fit = dsd.fit(dsd.Table({"y": [dsd.combine([h, h.symmetric()], truth) for h in x], "x": x}), "y")
    assert (*fit.alpha, *fit.beta) == approx(truth, rel=1e-9, abs=0)
    assert fit.se < 1e-18
    assert fit.omega == approx(1)
    assert fit.kkt.satisfied


@pytest.mark.parametrize("sign", [1, -1])
def test_a_plain_number_as_predictor(hematocrit, sign):
    x = [sign * h.mean for h in hematocrit["hemoglobin"]]
    fit = dsd.fit(dsd.Table({"y": hematocrit["hematocrit"], "x": x}), "y")
    assert (*fit.alpha, *fit.beta)[::sign] == (approx(3.161471), 0)
    assert not fit.unique
    assert fit.kkt.satisfied
    assert fit.relations["x"] == ("direct" if sign > 0 else "inverse")


@pytest.mark.parametrize("centre", [0, 0.3, 1e9])
def test_a_predictor_symmetric_about_one_centre(centre):
    table = dsd.Table({"y": [(-2 * r, 2 * r) for r in (1, 2, 4)], "x": [(centre - r, centre + r) for r in (1, 2, 4)]})
    fit = dsd.fit(table, "y")
    assert (*fit.alpha, *fit.beta) == (approx(2), 0)
    assert not fit.unique
    assert fit.relations == {"x": "undetermined"}


@given(tables)
def test_a_repeated_or_constant_predictor_gets_nothing(table):
    alone = dsd.fit(table, "y", ["x0"])
    fit = dsd.fit(dsd.Table({"y": table["y"], "a": table["x0"], "b": table["x0"], "c": [0.1] * len(table)}), "y")
    assert (*fit.alpha, *fit.beta) == approx((*alone.alpha, 0, 0, *alone.beta, 0, 0), rel=1e-8, abs=0)
    assert not fit.unique
    assert fit.kkt.satisfied


def test_repeated_predictors_that_are_both_held_at_zero_leave_the_optimum_unique():
    x, wide = [(0, 1), (2, 3), (4, 5)], [(0, 9), (1, 10), (0, 9)]
    assert dsd.fit(dsd.Table({"y": [0, 2, 4], "x": x, "a": wide, "b": wide}), "y").unique


@given(seeds)
def test_more_coefficients_than_the_data_can_fix(seed):
    random = np.random.default_rng(seed)
    table = dsd.Table({name: [tuple(np.sort(random.normal(size=2))) for _ in range(2)] for name in "yabcd"})
    fit = dsd.fit(table, "y")
    assert fit.se == approx(independent.fit(arrays(table))[2], abs=1e-9)
    assert fit.kkt.satisfied


def test_a_constant_response_and_a_single_unit_are_explained(hematocrit):
    constant = dsd.fit(dsd.Table({"y": [0.1] * 10, "x": hematocrit["hemoglobin"]}), "y")
    assert (constant.omega, constant.pseudo_r2, constant.se, constant.gamma) == (None, None, 0, 0.1)
    single = dsd.fit(hematocrit.select(["1"]), "hematocrit")
    assert "no variation" in str(constant.summary())
    assert "only one unit" in str(single.summary())
    assert "nan" not in f"{constant.summary()}{single.summary()}".lower()


def test_missing_cells_and_new_units(hematocrit):
    table = hematocrit.replace("3", "hematocrit", None).replace("5", "hemoglobin", None)
    fit = dsd.fit(table, "hematocrit")
    assert fit.left_out == ("3", "5")
    assert "'3', '5'" in fit.notes[0]
    assert fit.se == approx(dsd.fit(hematocrit.select(fit.units), "hematocrit").se)
    assert [h is None for h in fit.predict(table)[2:5]] == [False, False, True]
    (new,) = fit.predict(dsd.Table({"hemoglobin": [(12, 14)]}))
    assert new.edges == approx(fit.gamma + fit.alpha * [12, 14] - fit.beta * [14, 12])
    assert list(fit.predictions().columns) == ["unit", "variable", "lower", "upper", "weight"]


def test_tables_larger_than_one_block():
    table = samples.table(1, units=2500, predictors=3).replace("7", "x1", dsd.Histogram(np.arange(3000) / 300))
    fit = dsd.fit(table, "y")
    assert fit.se == approx(independent.fit(arrays(table))[2])
    assert fit.errors()["se"].iloc[[0, 6, -1]].tolist() == approx(
        [dsd.mallows(table["y"][i], fit.predict()[i]) ** 2 for i in (0, 6, -1)]
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("nope",), "no variable 'nope'"),
        (("hematocrit", []), "at least one predictor"),
        (("hematocrit", ["hematocrit"]), "cannot also be a predictor"),
        (("hematocrit", ["hemoglobin"] * 2), "twice"),
        (("hematocrit", None, "ols"), "no model 'ols'"),
    ],
)
def test_bad_choices(hematocrit, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        dsd.fit(hematocrit, *arguments)


@given(tables, seeds)
def test_gradients_at_a_guess_are_the_slopes_of_the_integral(table, seed):
    state = dsd.State(table)
    b = np.random.default_rng(seed).random(2 * len(state.predictors) + 1)
    state.alpha, state.beta, state.gamma = b[:-1:2], b[1::2], b[-1]
    for step, row in zip(np.eye(len(b)), state.kkt.rows, strict=True):
        up, down = (independent.se(arrays(table), c[:-1:2], c[1::2], c[-1]) for c in (b + step, b - step))
        assert row.gradient == approx((up - down) / 2, abs=1e-6)
        assert row.reading.startswith("Raising" if up < down else "Lowering")
        assert row.multiplier is None
    assert not state.kkt.satisfied


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1, 0), (1e9, 0), (1, 1e9)])
def test_the_verdict_is_as_strict_at_every_scale(hematocrit, scale, shift):
    state = dsd.State(transformed(hematocrit, scale, shift))
    state.move_to_fit()
    assert state.kkt.satisfied
    state.auto_gamma, state.beta = True, [state.beta[0] + 1e-5]
    assert not state.kkt.satisfied


def test_a_coefficient_at_zero_that_should_rise_fails_the_conditions(hematocrit):
    sums, zeros = dsd.fit(hematocrit, "hematocrit").design.sums, np.zeros(2)
    rows = kkt.check(sums, Rule.through_means(sums, zeros, zeros), ["α", "β", "γ"]).rows
    assert rows[0].active
    assert rows[0].gradient < 0
    assert not rows[0].satisfied
    assert rows[2].satisfied


def test_the_verdict_does_not_trust_the_solver(hematocrit, monkeypatch):
    wrong = qp.Solution(np.array([1.0, 1.0]), np.zeros(2, bool), qp.SolverReport("optimal", 1, 0))
    monkeypatch.setattr(qp, "solve_nonnegative", lambda gram: wrong)
    fit = dsd.fit(hematocrit, "hematocrit")
    assert not fit.kkt.satisfied
    assert "not met" in fit.notes[-1]


@pytest.mark.parametrize("failure", [ValueError("Rank(A) < p"), ZeroDivisionError(), {"x": None, "status": "unknown"}])
@pytest.mark.parametrize("model", ["dsd", "quantile-intercept", "verde-irpino"])
def test_a_fit_is_finished_when_cvxopt_fails(model, failure):
    for table in (dsd.datasets.weather(), samples.table(3), dsd.Table({"y": [(1, 2), (2, 5), (0, 1)], "x": [1, 3, 0]})):
        usual = dsd.fit(table, table.variables[0], model=model)
        with mock.patch.object(cvxopt.solvers, "qp", side_effect=[failure]):
            fit = dsd.fit(table, table.variables[0], model=model)
        assert fit.coefficients()["value"].tolist() == approx(usual.coefficients()["value"].tolist(), abs=1e-7)
        if model != "verde-irpino":
            assert (fit.solver.status, fit.solver.iterations) == ("failed", 0)
            assert np.isnan(fit.solver.gap)
            assert fit.kkt.satisfied
            assert f"cvxopt failed ({fit.solver.error})" in " ".join(fit.notes)
            assert fit.solver.error
            assert not usual.solver.error


def test_no_fit_is_claimed_when_the_exact_step_fails_too(hematocrit, monkeypatch):
    monkeypatch.setattr(cvxopt.solvers, "qp", mock.Mock(side_effect=ValueError("Rank(A) < p")))
    monkeypatch.setattr(qp, "_refine", lambda g, c, start, allowed: start)
    with pytest.raises(dsd.SolverError, match=r"Rank\(A\)"):
        dsd.fit(hematocrit, "hematocrit")


def test_cvxopts_global_options_are_left_alone(hematocrit, capfd):
    dsd.fit(hematocrit, "hematocrit")
    assert cvxopt.solvers.options == {}
    assert capfd.readouterr().out == ""
