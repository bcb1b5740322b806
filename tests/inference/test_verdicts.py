"""What is said of a test is true, and so are the doubts that are raised about it."""

import itertools
import json
import re

import numpy as np
import pytest
from scipy.stats import linregress

import dsdwidgets as dsd
from dsdwidgets.cli import main
from dsdwidgets.inference.permutation import trials, verdicts
from dsdwidgets.plots import saved_pictures
from scripts import inference_cases as cases
from tests.support.inference import case_table, study_table
from tests.support.samples import MONTHS, WEATHER


def test_the_summary_claims_only_what_it_can():
    unrelated = dsd.fit(dsd.datasets.unrelated(), "y")
    assert unrelated.omega > 0.9
    assert unrelated.relations == {"x": "direct"}
    assert "No evidence of a relation" in str(unrelated.summary())
    assert "direct" not in str(unrelated.summary())
    findings = trials.run_test(dsd.fit(dsd.datasets.four_predictors(), "y")).findings
    assert findings == {"x1": "direct", "x2": "no evidence", "x3": "direct", "x4": "no evidence"}
    assert trials.run_test(dsd.fit(WEATHER, "humid"), 199).findings == {"temp": "inverse", "dewp": "direct"}
    assert verdicts.headline(unrelated) == (
        "No evidence of a relation (p = 0.826). This fit does no better than using no predictor."
    )
    summary = " ".join(str(dsd.fit(WEATHER, "humid").summary(groups=MONTHS)).split())
    for said in ("temp 0 0.8452 −0.8452 0.8452", "61% in the width", "12 groups", "not least squares on the means"):
        assert said in summary


def test_predictors_that_matter_only_side_by_side_are_found():
    a, noise, error = np.random.default_rng(1).normal(size=(3, 30))
    fit = dsd.fit(dsd.Table({"y": 0.3 * error - noise, "a": a, "b": a + 0.02 * noise}), "y")
    assert dsd.permutation_test(fit).p > 0.05
    assert trials.run_test(fit).findings == {"a": "direct", "b": "inverse"}
    assert "only once the other predictors" in str(fit.summary())
    assert "given the others" in verdicts.headline(fit)


@pytest.mark.filterwarnings("ignore:.*rests on one unit")
def test_the_words_never_contradict_the_p_values():
    seen = set()
    for seed in range(60):
        fit = dsd.fit(study_table("normal", 12, 0.4, seed), "y")
        test, summary = dsd.permutation_test(fit), str(fit.summary())
        best, is_related = min(test.p_values.values()), "The variables are related" in summary
        assert is_related == (test.p <= 0.05 or best <= 0.005) == ("are related" in verdicts.headline(fit))
        assert ("a hint, not a finding" in summary) == (best <= 0.05 and not is_related)
        assert ("No one predictor" in summary) == (best > 0.05 and is_related)
        seen.add((is_related, best <= 0.05))
    assert len(seen) == 4


def test_real_pairs_whose_means_are_related_are_found(reference):
    crime = dsd.datasets.crime(reference / "crime/CommViolPredUnnormalizedData.txt")
    for table in (crime, *(dsd.read_table(reference / f"histdawass/{name}.csv") for name in ("BLOOD", "OzoneFull"))):
        for y, x in itertools.permutations(table.variables, 2):
            line = linregress(*([h.mean for h in table[name]] for name in (x, y)))
            finding = trials.run_test(dsd.fit(table, y, [x])).findings[x]
            assert line.pvalue > 0.01 or finding == ("direct" if line.slope > 0 else "inverse")


def test_a_link_between_spreads_alone_gets_no_direction():
    random = np.random.default_rng(1)
    radii, (y, x) = random.uniform(1, 9, 30), random.normal(size=(2, 30))
    table = dsd.Table(
        {"y": list(zip(y - radii, y + radii, strict=True)), "x": list(zip(x - radii, x + radii, strict=True))}
    )
    fit = dsd.fit(table, "y")
    assert fit.relations["x"] in ("direct", "inverse")
    assert "related (p = 0.001)" in verdicts.headline(fit)
    assert trials.run_test(fit, 199).findings == {"x": "related, direction unclear"}


def test_the_direction_comes_from_the_centres_and_not_the_fit():
    random, shape = np.random.default_rng(1), np.array([-2, -1.5, 5])
    means, widths = random.normal(0, 0.1, 20), random.uniform(1, 9, 20)
    x = [dsd.Histogram(mean + width * shape) for mean, width in zip(means, widths, strict=True)]
    fit = dsd.fit(dsd.Table({"y": [dsd.Histogram(h.edges - 2 * h.mean) for h in x], "x": x}), "y")
    assert fit.relations == {"x": "direct"}
    assert trials.run_test(fit, 99).findings == {"x": "inverse"}
    assert "the fitted slope has the other sign" in str(fit.summary())


def test_a_large_tables_summary_says_how_to_get_p_values():
    fit = dsd.fit(study_table("normal", 21_000, 0.6), "y")
    assert "shuffles=999" in str(fit.summary())
    assert "direct" not in str(fit.summary())
    assert "0 of 19 shuffles" in str(fit.summary(shuffles=19))
    assert "Not yet tested" in verdicts.headline(fit)


@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_evidence_that_the_model_cannot_use_points_to_one_that_can():
    random = np.random.default_rng(0)
    width = np.exp(0.5 * random.normal(size=40))
    opposed = cases.table_of(y=cases.edges(random, 40, width=1 / width), x=cases.edges(random, 40, width=width))
    alike = cases.table_of(y=cases.edges(random, 40, width=width), x=cases.edges(random, 40, width=width))
    treated = case_table(cases.treatment, shift=0, stretch=2)
    for table, model in ((treated, "dsd"), (treated, "verde-irpino"), (opposed, "dsd"), (alike, "classical")):
        fit, frechet = dsd.fit(table, "y", model=model), dsd.fit(table, "y", model="frechet")
        assert re.search("'x' is related to the width.* cannot use.*\nFréchet", str(fit.summary()))
        assert "try Fréchet regression" in verdicts.headline(fit)
        assert "cannot use" not in str(frechet.summary())
        assert frechet.error_parts()["width"].sum() < 0.6 * fit.error_parts()["width"].sum()
    assert "cannot use" not in str(dsd.fit(alike, "y").summary())


@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_a_unit_that_makes_the_verdict_is_named_wherever_that_is_shown(tmp_path, capsys):
    table = case_table(cases.wild_units, count=1)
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


@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_a_wild_unit_is_not_named_if_the_others_are_related_too():
    table = case_table(cases.true_relation, units=30)
    for name in "xy":
        table = table.replace("1", name, dsd.combine([table["1", name]], [10]))
    assert verdicts.headline(dsd.fit(table, "y")) == "The variables are related (p = 0.001)."


@pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
def test_duplicates_are_named_unless_they_share_a_group():
    table = case_table(cases.true_relation, units=30)
    fit = dsd.fit(table.append(dsd.Table({name: table[name][4:6] for name in "yx"}, ["a", "b"])), "y")
    assert "But 2 units are exact duplicates" in verdicts.headline(fit)
    assert "as 'a' is of '5'" in str(fit.summary())
    assert "duplicate" not in str(fit.summary(groups=[*range(30), 4, 5]))
