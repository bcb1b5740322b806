"""A fit's summary: its two parts, its LaTeX, and its advice."""

import re

import numpy as np
import pandas as pd
import pytest

import dsdwidgets as dsd
from dsdwidgets.inference.summary import evidence_for, summarise
from dsdwidgets.models.fitting import MODELS
from dsdwidgets.text import number
from dsdwidgets.widgets.catalogue import VIEWS
from dsdwidgets.widgets.judging import chance
from dsdwidgets.widgets.workbench.scene import fit_of
from scripts import inference_cases as cases
from tests.support.samples import WEATHER

TREATED = cases.treatment(np.random.default_rng(0), shift=0, stretch=2)


@pytest.mark.parametrize("model", MODELS)
def test_each_p_stands_beside_its_slope_and_apart_from_the_model(model):
    fit = dsd.fit(WEATHER, "humid", model=model)
    data, fitted = str(fit.summary()).split("What the data show")[1].split("What the model fits")
    for (_, part), row in dsd.permutation_test(fit).slopes.iterrows():
        assert re.search(rf"{part} +{number(row['slope'])} +{number(row['std_error'])} +{row['p']:.3f}", data)
    assert fit.equation() in fitted
    assert "α" not in data
    assert "p = " not in fitted


def test_a_plain_number_has_one_slope():
    fit = dsd.fit(TREATED, "y")
    for shown in (str(fit.summary()), repr(dsd.bootstrap(fit, 20))):
        assert "Q[x]" not in shown
        assert not re.search("[αβ]", shown.replace("α − β", ""))
    assert float(re.search(r"([−+] \S+) \[x\]", fit.equation())[1].replace("−", "-").replace(" ", "")) == pytest.approx(
        fit.mean_effects[0], rel=1e-3
    )


def test_latex_has_whole_tables_and_only_the_notes_on_these_data():
    fit = dsd.fit(TREATED.replace("1", "y", None), "y")
    summary = summarise(fit, evidence_for(fit, None), first_notes=["One was edited."])
    latex = summary.to_latex()
    assert latex.isascii()
    tables = re.findall(r"\\begin\{tabular\}\{(\w+)\}(.*?)\\end", latex, re.DOTALL)
    assert [columns for columns, _ in tables] == ["llrrrl", "lr", "rrrrrrr"]
    for columns, body in tables:
        assert {line.count("&") for line in body.splitlines() if line.endswith(r"\\")} == {len(columns) - 1}
    for note in ("One was edited.", "Left out for a missing cell", "cannot use", "999 shuffles"):
        assert all(note in shown for shown in (latex, str(summary), summary.to_html()))
    for guide in ("A slope pairs", "uses no predictor.", "model="):
        assert guide in str(summary)
        assert guide not in latex


@pytest.mark.parametrize("shuffles", [0, 99])
def test_advice_names_what_its_reader_can_use(shuffles):
    fit = dsd.fit(TREATED, "y")
    evidence = evidence_for(fit, shuffles)
    python, command, app = (str(summarise(fit, evidence, audience)) for audience in (None, "command", "widgets"))
    assert python.count('model="frechet"') == command.count("--model frechet") == app.count("“Rival models”") == 1
    assert not re.search(r"\w=|--", app)
    assert not re.search(r"\w=", command)
    places = {name for view in VIEWS for name in view.page} | {"Shuffle 999 times"}
    assert set(re.findall("“(.*?)”", app)) <= places


def test_no_view_shows_advice_in_pythons_words():
    state = dsd.State(TREATED, "y")
    state.solve()
    for shown in (
        " ".join(fit_of(state.snapshot)["verdict"]),
        chance._conclusion(state.fit, evidence_for(state.fit, 99)),
    ):
        assert "“Rival models”" in shown
        assert "model=" not in shown


def test_a_slope_that_seems_to_contradict_its_p_is_explained():
    fit = dsd.fit(dsd.datasets.four_predictors(), "y")
    slope, error, p = dsd.permutation_test(fit).slopes.loc[("x2", "centre")]
    assert abs(slope) > 8 * error
    assert p > 0.05
    assert re.findall(r"The (\w+) slope of '(\w+)' rests on few units", str(fit.summary())) == [("centre", "x2")]

    # x moves the second and the fourth of six equal bins in ways that leave the mean and the median alone.
    random, x = np.random.default_rng(0), np.arange(40) % 2
    edges = np.arange(7.0) + 0.02 * random.normal(size=(40, 7)) + 0.4 * np.outer(x, [0, 1, -1, 0, -1, 1, 0])
    fit = dsd.fit(dsd.Table({"y": list(map(dsd.Histogram, edges)), "x": x}), "y")
    assert "'x' changes the lean in a way that its slope, of mean − median, misses." in str(fit.summary())
    assert "misses" not in str(dsd.fit(TREATED, "y").summary())


@pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
def test_a_finding_that_counts_of_records_could_make_is_flagged_and_goes_with_the_check(tmp_path):
    random, counts = np.random.default_rng(0), np.linspace(20, 60, 150).astype(int)
    unit = np.arange(len(counts)).repeat(counts)
    records = pd.DataFrame({"unit": unit, "y": random.normal(size=len(unit)), "size": counts[unit]})

    def summary(rows, response="y", predictor="size"):
        table = dsd.aggregate(rows, "unit")
        dsd.State(table.select(table.units[1:]), response, [predictor]).save(tmp_path / "work.json")
        return str(dsd.fit(dsd.State.load(tmp_path / "work.json").table, response, [predictor]).summary(199))

    flagged = summary(records)
    assert "unequal numbers of records, 20 to 60" in flagged
    assert "finding for 'size'. To check, draw the same number from every unit" in flagged
    checked = summary(records.groupby("unit").head(20))
    assert "No evidence of a relation" in checked
    in_the_centre = summary(records.assign(y=records["y"] + records["size"] / 10))
    wider = summary(records.assign(y=records["y"] * records["size"]).groupby("unit").head(20))
    assert "direct" in in_the_centre
    assert "which give no direction" in wider
    assert "unequal" not in checked + in_the_centre + wider


def test_a_fit_no_better_than_the_baseline_says_so():
    assert "no better than the baseline" in str(dsd.fit(WEATHER, "humid", ["temp"]).summary())
    both = str(dsd.fit(WEATHER, "humid").summary())
    assert "no better" not in both
    assert re.search(r"\nΩ +baseline Ω .*\n0.9302 +0.9188", both)
    assert "independent" in both
