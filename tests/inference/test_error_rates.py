"""How often the test and the band are wrong, over many tables whose truth is known."""

import pytest
from pytest import approx

from scripts import inference_cases as cases
from scripts import inference_study
from scripts.inference_study import case_rates


@pytest.mark.parametrize(
    ("setting", "units"),
    [
        ("only a mean", 100),
        pytest.param("bounded Y", 160, marks=pytest.mark.slow),
        pytest.param("log-normal Y", 160, marks=pytest.mark.slow),
        pytest.param("unequal", 100, marks=pytest.mark.slow),
        pytest.param("in threes", 99, marks=pytest.mark.slow),
        pytest.param("multiplicative", 200, marks=pytest.mark.slow),
    ],
)
def test_size_and_power(setting, units):
    rates = inference_study.rates(setting, units, tables=100, shuffles=39, intervals=False)
    # With 100 tables, a true rate of 5% passes 11% about once in 230 times.
    assert max(rates["whole size"], rates["idle size"], rates["claims"]) <= 0.11
    assert min(rates["whole power"], rates["power"]) >= 0.9


@pytest.mark.slow
def test_coverage():
    rates = inference_study.rates("skewed", 30, tables=100, shuffles=1)
    assert [rates["coverage"], rates["scaled coverage"]] == approx([0.9, 0.9], abs=0.05)


@pytest.mark.parametrize(
    "case",
    [
        "An idle covariate beside a real predictor",
        "X and Y both scale with a joined covariate",
        "X and Y both change shape with it",
        "One unit of 30 is 10 times too large",
        "Two are",
        "One odd unit is alone in its category",
        "Every unit is there twice",
    ],
)
@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_a_false_relation_is_seldom_found_with_no_warning(case):
    _, in_silence = case_rates(cases.FALSE_RELATIONS[case], tables=40, shuffles=39)
    assert in_silence <= 0.15


@pytest.mark.parametrize("case", ["A treatment doubles Y's width", "Y follows X, 30 units"])
@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_a_true_relation_is_found_with_no_warning(case):
    _, in_silence = case_rates(cases.TRUE_RELATIONS[case], tables=30, shuffles=39)
    assert in_silence >= 0.9
