"""The views that judge a fit, Predict and the downloads, in the kernel alone. tests/browser uses a mouse."""

import asyncio
import re
import threading

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.inference.groupings import groupings
from dsdwidgets.inference.permutation.shuffling import nth_order
from dsdwidgets.inference.permutation.trials import run_test
from dsdwidgets.models import fitting
from dsdwidgets.models.progress import reported
from dsdwidgets.models.rivals import BillardDidayFit
from dsdwidgets.widgets.building.actions import Actions
from dsdwidgets.widgets.building.background import Background
from dsdwidgets.widgets.building.widget_tree import held_by
from tests.support import samples
from tests.support.views import downloaded as file_from

WEATHER = dsd.datasets.weather()


def within(widget):
    yield widget
    for held in held_by(widget):
        yield from within(held)


def words(view):
    markup = " ".join(w.value for w in within(view) if isinstance(w, ipywidgets.HTML) and "<style>" not in w.value)
    return " ".join(re.sub(r"<[^>]*>", " ", markup).split())


def control(view, label):
    return next(w for w in within(view) if getattr(w, "description", None) == label)


def test_each_shuffle_is_the_score_of_the_pairs_on_show():
    table = dsd.datasets.unrelated()
    view = dsd.widgets.UncertaintyView(dsd.State(table))
    chance = view.subviews[0]
    assert "no better than the baseline" in words(view)
    for count in (1, 2, 3):
        control(view, "Shuffle").click()
        y = [table["y"][i] for i in nth_order(len(table), count, 0)]
        assert chance._shuffled_dots.y == approx([h.mean for h in y])
        score = run_test(dsd.fit(dsd.Table({"y": y, "x": table["x"]}), "y"), 1).whole.largest
        assert f"Shuffle {count} scores {score:.2f}" in words(view)
        assert np.nansum(chance._bars.mark.y) / 2 == count  # a bar has two top corners
    control(view, "Shuffle 999 times").click()
    p = dsd.permutation_test(dsd.fit(table, "y")).p
    assert f"No evidence of a relation (p = {p:.3f})" in words(view)
    assert control(view, "Shuffle").disabled
    left = chance._bars.mark.x[::6]
    heights = chance._bars.mark.y[2::6]
    assert heights.sum() == 999
    assert (1 + heights[left > chance._real.mark.x[0] - 1e-3].sum()) / 1000 == p
    view.state.set_histogram("1", "x", (1, 2))
    assert "Press Shuffle" in words(view)
    assert not chance._bars.mark.y.size


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (WEATHER.select(["JFK Jan"]), "only one unit"),
        (WEATHER.select(WEATHER.units[:3]), "Too few units"),
        (dsd.Table({"y": [(1, 2)] * 5, "x": [1, 2, 3, 4, 5]}), "same in every unit"),
        (dsd.Table({"y": [2, 4, 6, 8, 10], "x": [1, 2, 3, 4, 5]}), "the fit is perfect"),
        (dsd.Table({"y": [2, 4, 6, 8, 1], "x": [3] * 5}), "999 of 999"),
    ],
)
def test_how_sure_with_little_to_go_on(table, said):
    view = dsd.widgets.UncertaintyView(dsd.State(table))
    if not control(view, "Shuffle").disabled:
        control(view, "Shuffle 999 times").click()
    assert said in words(view)
    assert "nan" not in words(view)


def test_groups_reach_the_test_and_the_intervals():
    table = WEATHER.replace("JFK Jan", "temp", None)
    view, fit = dsd.widgets.UncertaintyView(dsd.State(table)), dsd.fit(table, "humid")
    for option, groups in (("none", None), ("Jan, Feb, Mar, … (12)", [unit[4:] for unit in fit.units])):
        control(view, "Groups").value = option
        control(view, "Shuffle 999 times").click()
        assert f"(p = {dsd.permutation_test(fit, groups=groups).p:.3f})" in words(view)
        lower, upper = dsd.bootstrap(fit, groups=groups).intervals(of="slopes").loc["α₁ + β₁", ["lower", "upper"]]
        unseen = np.sqrt(dsd.leave_one_out(fit, groups=groups)["loo_se"].mean())
        assert f"{lower:.4f} {upper:.4f}" in words(view)
        assert f"or {unseen:.3f} with each" in words(view)
    control(view, "Groups").value = "EWR, JFK, LGA (3)"
    assert "With only 3 groups" in words(view)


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


@pytest.mark.parametrize("table", [WEATHER, samples.table(3, 300, 1)], ids=["weather", "large"])
def test_the_mean_error_function(table):
    view = dsd.widgets.UncertaintyView(dsd.State(table))
    fit, panel = dsd.fit(table, table.variables[0]), view.subviews[2]
    t, drawn = panel._mean.mark.x, panel._mean.mark.y
    assert drawn == approx(np.mean([fit.error_function(unit)(t) for unit in fit.units], axis=0), abs=1e-9)
    assert np.isnan(panel._units.mark.x).sum() == min(len(table), 200)
    share = len(table) * np.trapezoid(np.interp(fine := np.linspace(0, 1, 4001), t, drawn) ** 2, fine) / fit.se
    assert f"makes up {share:.0%} of SE" in words(view)


def test_the_rivals_stand_beside_the_baseline():
    view = dsd.widgets.ComparisonView(dsd.State(WEATHER, "humid", ["temp"]))
    cells = list(WEATHER["humid"])
    errors = [dsd.mallows(h, dsd.barycentre(cells[:i] + cells[i + 1 :])) ** 2 for i, h in enumerate(cells)]
    assert re.search(rf"Baseline 0.9188 – – \S+ 0 {np.sqrt(np.mean(errors)):.4f}", words(view))
    assert "No better than the baseline, even on the fitted units: DSD," in words(view)


def test_the_rivals_lead_with_the_left_out_ratio_and_say_why():
    view, months = dsd.widgets.ComparisonView(dsd.State(WEATHER)), [unit[4:] for unit in WEATHER.units]
    assert re.search(r"left-out unit.*lean Fréchet 0.19 Quantile intercept 0.62 .* DSD 0.85", words(view))
    assert "Fréchet has 78% less error, and gains most in the width" in words(view)
    control(view, "Groups").value = "Jan, Feb, Mar, … (12)"
    ratios = dsd.compare(WEATHER, "humid", models="all", groups=months)["loo_ratio"]
    assert re.search(rf"left-out group.*Fréchet {ratios['frechet']:.2f} .* DSD {ratios['dsd']:.2f}", words(view))
    assert "DSD is within 3% of the best" in words(dsd.widgets.ComparisonView(dsd.State(dsd.datasets.skewed())))


def test_a_new_model_needs_only_its_line_in_the_list(monkeypatch):
    class Half(BillardDidayFit):
        model, short_name, title = "half", "Half spread", "Half the spread"

        def _spread_slopes(self, sums, slopes):
            return slopes / 2

    monkeypatch.setitem(fitting.MODELS, "half", Half)
    fit = dsd.fit(dsd.datasets.hematocrit(), "hematocrit", model="half")
    assert re.search(rf"Half spread {1 - fit.se / fit.sst:.4f}", words(dsd.widgets.ComparisonView()))
    assert "0.001  direct" in str(fit.summary())
    assert dsd.prediction_band(fit, "1", 0.5)[0] < fit.curve("1")(0.5)


def downloaded(view, choice):
    return pd.read_csv(file_from(view, choice))


@pytest.mark.filterwarnings("ignore:.*far outside the fitted range")
def test_predict_and_the_downloads_share_limits_and_a_band():
    state = dsd.State(WEATHER)
    predict, export = dsd.widgets.PredictView(state), dsd.widgets.ExportView(state)
    state.add_unit("<b>fog", {"temp": (0, 30), "dewp": (20, 50)})
    state.unit, fit = "<b>fog", state.solve()
    assert "&lt;b&gt;fog" in words(predict)
    assert "outside the fitted range of temp" in words(predict)
    assert downloaded(export, "Predictions")["upper"].max() > 120
    assert "extrapolation for 1 unit" in words(export)

    control(predict, "to").value, control(export, "Band").value = "100", 0.8
    assert (control(export, "to").value, control(predict, "Band").value) == ("100", 0.8)
    assert downloaded(export, "Predictions")["upper"].max() == 100 == np.max(predict._band.mark.y)
    band = downloaded(export, "Prediction bands")
    for unit in ("JFK Jul", "<b>fog"):
        rows = band[band["unit"] == unit]
        limits = np.minimum(dsd.prediction_band(fit, unit, rows["t"], 0.8, scaled=True), 100)
        assert approx(limits) == rows[["lower", "upper"]].to_numpy().T
        assert rows["extrapolated"].all() == (unit == "<b>fog")
    assert predict._band.mark.y[0] == approx(dsd.prediction_band(fit, "<b>fog", 0, 0.8, scaled=True)[0])

    for text, cause in (("lots", "not a number"), ("200", "200 is not under 100")):
        control(predict, "Limits").value = text
        assert cause in words(predict)
        assert control(predict, "Limits").value == text
    state.response = "temp"
    assert control(predict, "to").value == ""


def test_too_few_units_for_a_band_is_said():
    state = dsd.State(WEATHER.select(WEATHER.units[:5]))
    predict, export = dsd.widgets.PredictView(state), dsd.widgets.ExportView(state)
    state.solve()
    assert file_from(export, "Prediction bands") is None
    assert all("needs at least 9 complete units" in words(view) for view in (predict, export))
    control(predict, "Band").value = 0.8
    assert "80% of new units" in words(predict)
    assert file_from(export, "Prediction bands")


async def until(condition):
    async with asyncio.timeout(20):
        while not condition():
            await asyncio.sleep(0.01)


def test_slow_work_is_followed_cancelled_replaced_and_tried_again():
    gate, finished, ended = threading.Semaphore(0), [], []

    def work():
        try:
            for _ in reported(range(4)):
                gate.acquire()
            return "slow"
        finally:
            ended.append(True)

    async def in_a_kernel():
        background = Background(actions := Actions())
        background.start("Thinking", work, finished.append, meanwhile=lambda: finished.append("cleared"))
        assert "Thinking…" in words(background)
        assert finished == ["cleared"]
        gate.release(2)
        await until(lambda: background._bar.value == 0.5)
        control(background, "Cancel").click()
        gate.release()
        await until(lambda: ended)
        assert "Cancelled." in words(background)

        control(background, "Try again").click()
        gate.release(4)
        await until(lambda: "slow" in finished)
        assert "dsd-hidden" in background._dom_classes

        background.start("Thinking", work, finished.append)
        background.start("Failing", lambda: dsd.Histogram([2, 1]), finished.append)
        gate.release()
        await until(lambda: "reversed" in actions.message.value)

    asyncio.run(in_a_kernel())
    assert finished == ["cleared", "cleared", "slow"]
    assert len(ended) == 3


def test_the_simulation_view_keeps_its_results():
    view = dsd.widgets.SimulationView()
    control(view, "Replications").value = 100
    control(view, "Run").click()
    scenarios = [dsd.simulation.Scenario(m=m) for m in (10, 30, 100, 250)]
    assert view.results.equals(dsd.simulation.run(scenarios, 100))
    assert "100 replications" in words(view)
    control(view, "Truth").label = "α 8; β 0; γ 4"
    assert "The last run: truth α 2; β 1; γ −1" in words(view)
