"""Plain numbers as predictors, and verdicts that rest on one unit or on duplicates."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.cli import main
from dsdwidgets.inference.permutation import trials, verdicts
from dsdwidgets.plots import saved_pictures
from scripts import inference_cases as cases
from scripts.inference_study import case_rates
from tests.support import reference as independent
from tests.support.shuffles import orders

pytestmark = pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")


def drawn(case, **options):
    return case(np.random.default_rng(0), **options)


def test_the_p_values_agree_with_the_method_written_out():
    """By quadrature and `lstsq`: a number is tested in one direction of each part, and removed in every direction."""
    random = np.random.default_rng(0)
    a, b = random.normal(size=(2, 15))
    table = cases.table_of(y=cases.edges(random, 15, a, np.exp(b / 4)), x=cases.edges(random, 15, b), a=a, b=b)
    t, w = independent.quadrature(np.linspace(0, 1, 11))
    q = np.array([[independent.quantile(cell, t) for cell in unit] for unit in independent.arrays(table, "yx")])
    q = (q - q.mean(0)).swapaxes(0, 1)
    back, mean = np.flip(q, -1), (q @ w)[..., None]
    parts = np.array([mean + 0 * q, (q - back) / 2, (q + back) / 2 - mean]) * np.sqrt(w)
    numbers, fit = {"a": a - a.mean(), "b": b - b.mean()}, dsd.fit(table, "y")
    numbers["x"] = mean[1, :, 0]  # 15 units allow for the histogram's mean too

    def scores(y, x, tested):
        others = [np.outer(numbers[name], axis) for name in numbers if name != tested for axis in np.eye(len(t))]
        basis = np.reshape(others if tested == "x" else [*others, x], (-1, y.size)).T

        def rest(values):
            return values - (basis @ np.linalg.lstsq(basis, values.ravel())[0]).reshape(values.shape)

        column = rest(x if tested == "x" else np.outer(numbers[tested], np.linalg.svd(y)[2][0]))
        products = np.array([(column * rest(rest(y)[order])).sum(1) for order in [range(15), *orders(fit, 39)]])
        return np.abs(products.sum(1)) / np.linalg.norm(products, axis=1)

    found = trials.run_test(fit, 39).part_p_values
    for name in "xab":
        by_part = np.array([scores(y, x, name) for y, x in parts])
        expected = (by_part.max(0) >= by_part[:, :1] * (1 - 1e-9)).mean(1)
        assert list(found[name].values()) == approx(expected)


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
def test_a_false_relation_is_seldom_found_with_no_warning(case):
    _, in_silence = case_rates(cases.FALSE_RELATIONS[case], tables=40, shuffles=39)
    assert in_silence <= 0.15


@pytest.mark.parametrize("case", ["A treatment doubles Y's width", "Y follows X, 30 units"])
def test_a_true_relation_is_found_with_no_warning(case):
    _, in_silence = case_rates(cases.TRUE_RELATIONS[case], tables=30, shuffles=39)
    assert in_silence >= 0.9


def test_evidence_that_the_model_cannot_use_points_to_one_that_can():
    random = np.random.default_rng(0)
    width = np.exp(0.5 * random.normal(size=40))
    opposed = cases.table_of(y=cases.edges(random, 40, width=1 / width), x=cases.edges(random, 40, width=width))
    alike = cases.table_of(y=cases.edges(random, 40, width=width), x=cases.edges(random, 40, width=width))
    treated = drawn(cases.treatment, shift=0, stretch=2)
    for table, model in ((treated, "dsd"), (treated, "verde-irpino"), (opposed, "dsd"), (alike, "classical")):
        fit, frechet = dsd.fit(table, "y", model=model), dsd.fit(table, "y", model="frechet")
        assert re.search("'x' is related to the width.* cannot use.*\nFréchet", str(fit.summary()))
        assert "try Fréchet regression" in verdicts.headline(fit)
        assert "cannot use" not in str(frechet.summary())
        assert frechet.error_parts()["width"].sum() < 0.6 * fit.error_parts()["width"].sum()
    assert "cannot use" not in str(dsd.fit(alike, "y").summary())


def test_a_unit_that_makes_the_verdict_is_named_wherever_that_is_shown(tmp_path, capsys):
    table = drawn(cases.wild_units, count=1)
    fit, others = dsd.fit(table, "y"), dsd.fit(table.select(table.units[1:]), "y")
    doubt = f"rests on one unit, '1': without it, p = {dsd.permutation_test(others).p:.3f}"
    with pytest.warns(dsd.DataWarning, match=doubt):
        test = dsd.permutation_test(fit)
    dsd.write_table(table, tmp_path / "wild.csv")
    main(["fit", str(tmp_path / "wild.csv"), "--response", "y", "--json"])
    in_json = " ".join(json.loads(capsys.readouterr().out)["notes"])
    in_html = fit._repr_html_().replace("&#x27;", "'")
    picture = saved_pictures.judgement(dsd.State(table, "y").snapshot).caption
    for shown in (repr(test), str(fit.summary()), verdicts.headline(fit), in_json, in_html, picture):
        assert doubt in shown


def test_a_wild_unit_is_not_named_if_the_others_are_related_too():
    table = drawn(cases.true_relation, units=30)
    for name in "xy":
        table = table.replace("1", name, dsd.combine([table["1", name]], [10]))
    assert verdicts.headline(dsd.fit(table, "y")) == "The variables are related (p = 0.001)."


def test_duplicates_are_named_unless_they_share_a_group():
    table = drawn(cases.true_relation, units=30)
    fit = dsd.fit(table.append(dsd.Table({name: table[name][4:6] for name in "yx"}, ["a", "b"])), "y")
    assert "But 2 units are exact duplicates" in verdicts.headline(fit)
    assert "as 'a' is of '5'" in str(fit.summary())
    assert "duplicate" not in str(fit.summary(groups=[*range(30), 4, 5]))


@pytest.mark.parametrize("model", ["dsd", "quantile-intercept", "billard-diday", "verde-irpino"])
def test_a_plain_number_has_no_width_slope_and_no_alarm(model):
    fit = dsd.fit(drawn(cases.idle_covariate), "y", model=model)
    assert re.search(r"\n(1 +)?x +(– +– +)?[−.\d]+ +–\n", str(fit.summary(0)))
    assert "not unique" not in str(fit.summary(0))
    assert "tied" not in str(fit.summary(0))
    resampled = dsd.bootstrap(fit, 50)
    assert resampled.intervals(of="slopes")["lower"].isna().tolist() == [False, True, False, False]
    assert "nan" not in repr(resampled)
    assert "α₁" not in " ".join(resampled.cautions())


@pytest.mark.parametrize("model", ["dsd", "quantile-intercept"])
def test_a_plain_number_is_refitted_in_one_batch_to_the_same_coefficients(model, monkeypatch):
    table = drawn(cases.idle_covariate, units=12).join(dsd.Table({"a": np.random.default_rng(1).normal(size=12)}))
    others = [dsd.fit(table.select(np.arange(12) != row), "y", model=model) for row in range(12)]
    assert {each.relations["a"] for each in others} == {"direct", "inverse"}
    fit = dsd.fit(table, "y", model=model)
    monkeypatch.delattr("dsdwidgets.models.qp.solve_nonnegative")
    expected = np.array([each.coefficients()["value"] for each in others])
    assert dsd.leave_one_out(fit).iloc[:, 3:].to_numpy() == approx(expected, abs=1e-8)


def test_plain_numbers_that_repeat_each_other_are_still_not_unique():
    table = drawn(cases.idle_covariate)
    fit = dsd.fit(table.join(dsd.Table({"twice": [2 * cell.mean for cell in table["x"]]})), "y")
    assert "not unique" in str(fit.summary(0))


def test_unrelated_predictors_can_beat_the_baseline_with_few_units():
    random = np.random.default_rng(0)
    tables = [cases.table_of(**{name: cases.edges(random, 12) for name in "yabc"}) for _ in range(20)]
    fits = [dsd.fit(table, "y", model="frechet") for table in tables]
    assert all(fit.beats_baseline for fit in fits)
    assert np.mean([fit.pseudo_r2 for fit in fits]) == approx(6 / 11, abs=0.12)  # terms ÷ (units − 1)


def test_a_band_warns_only_far_outside(hematocrit):
    fit = dsd.fit(hematocrit, "hematocrit")
    highest = max(hematocrit["hemoglobin"], key=lambda cell: cell.mean)
    shifted = [dsd.Histogram(highest.edges + shift, highest.weights) for shift in (0.2, 5)]
    new = dsd.Table({"hemoglobin": shifted}, ["near", "far"])
    assert list(fit.extrapolated(new)) == ["near", "far"]
    dsd.prediction_band(fit, "near", 0.5, table=new)
    with pytest.warns(dsd.DataWarning, match="'far' lies far outside the fitted range of 'hemoglobin'"):
        dsd.prediction_band(fit, "far", 0.5, table=new)


def test_the_schools_sector_is_related_to_the_width(reference):
    pupils = pd.read_csv(reference / "records/schools.csv.gz")
    table = dsd.aggregate(pupils, "School", ["MathAch", "SES"], tails="mean")
    found = trials.run_test(dsd.fit(table.join(pupils.groupby("School")["Sector"].first()), "MathAch"))
    assert found.findings == {"SES": "direct", "Sector=Public": "inverse"}
    assert list(found.part_p_values["Sector=Public"].values())[1:] == [0.001, approx(0.06, abs=0.005)]
