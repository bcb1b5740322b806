"""The seven lessons: each step can be completed, and each number in it is right. tests/browser takes them by mouse."""

import re
from functools import cache

import numpy as np
import pytest

import dsdwidgets as dsd
from dsdwidgets.histograms.presets import PRESETS
from dsdwidgets.widgets.lessons.course import records, steps_of

from .samples import ROOT
from .test_lesson import card, live_widgets, on_card, responses, view_of
from .test_widgets import click, control

H = dsd.Histogram
X = H([1, 3, 5, 8], [0.1, 0.6, 0.3])
SKEWED_X = PRESETS["log-normal"]
lessons = pytest.mark.parametrize("number", range(1, 8))


def setting(**traits):
    def act(view):
        for name, value in traits.items():
            setattr(getattr(view, "state", view), name, value)

    return act


def pressing(label, times=1):
    return lambda view: [click(view, label) for _ in range(times)]


def fitting(view):
    view.state.solve()


def moving_to_fit(view):
    view.state.move_to_fit()


def run_on_the_bound(view):
    control(view, "Truth").label = "α 8; β 0; γ 4"
    run_briefly(view)


def run_briefly(view):
    control(view, "Replications").value = 100
    click(view, "Run")


def with_tail(end):
    table = dsd.datasets.hematocrit()
    old = table["1", "hematocrit"]
    return table.replace("1", "hematocrit", H([*old.edges[:-1], end], old.weights))


TASKS = {
    "Area is weight": setting(value=3),
    "Area becomes t": setting(value=4),
    "The slope of Q": setting(value=8),
    "An empty bin": setting(histogram=H(X.edges, [1, 0, 3])),
    "The Mallows distance": setting(second=H(X.edges + 0.4, X.weights)),
    "A slope": setting(factor=2),
    "A negative slope": setting(factor=-1),
    "The mirror": setting(negate=1),
    "A second reflection": setting(reverse=1),
    "X plus its mirror": pressing("Sum"),
    "Ten units": setting(unit="9"),
    "A score to beat": setting(spread=0.9),
    "What α does": setting(alpha=[4]),
    "What β does": setting(beta=[2]),
    "Fit with α alone": setting(alpha=[3.3]),
    "Fit with both": setting(alpha=[3.5], beta=[0.3]),
    "Fit by machine": fitting,
    "One long tail": setting(table=with_tail(42.1)),
    "The gradient": setting(alpha=[0.28]),
    "A bowl with a fence": setting(alpha=[0.28], beta=[0]),
    "A quadratic programme": fitting,
    "The KKT conditions": moving_to_fit,
    "X against its mirror": setting(beta=1),
    "More of the mirror": setting(beta=2),
    "The constant": setting(gamma=5),
    "A map of the skew": setting(alpha=1.6, beta=0.4),
    "A symmetric X": pressing("uniform"),
    "Reading a fit": fitting,
    "Records fall into bins": setting(poured=1),
    "Bins of equal weight": pressing("Equal weight"),
    "Two predictors": fitting,
    "One predictor dropped": fitting,
    "Shuffle the pairs": pressing("Shuffle", 5),
    "A p-value": pressing("Shuffle 999 times"),
    "Back to hematocrit": pressing("Shuffle 999 times"),
    "A curve that falls": setting(unit="JFK Jan"),
    "More units": run_briefly,
    "A truth on the bound": run_on_the_bound,
}


@lessons
def test_each_step_can_be_completed_and_is_not_complete_before(number):
    before = live_widgets()
    lesson = dsd.widgets.Lesson(number)
    for index, step in enumerate(lesson.steps):
        on_card(lesson, open=index)
        assert not card(lesson)["complete"] and not responses(lesson), step
        if step.choices:
            on_card(lesson, choice=step.answer)
        if step.task:
            assert not card(lesson)["complete"], step
            TASKS[step.title](view_of(lesson))
        assert card(lesson)["complete"] and responses(lesson) and not lesson._actions.message.value, step
    lesson.close()
    assert live_widgets() == before


@lessons
def test_a_notebook_opens_with_its_lesson(number):
    (path,) = (ROOT / "notebooks").glob(f"{number}-*.ipynb")
    assert f"dsd.widgets.Lesson({number})" in path.read_text(encoding="utf-8")


# Each lesson's figures, by step. The assertions are for what the steps claim in words.


@cache
def fit_of(name, response, *predictors, model="dsd"):
    return dsd.fit(getattr(dsd.datasets, name)(), response, predictors or None, model=model)


def means(table, variable):
    return [histogram.mean for histogram in table[variable]]


def quantiles():
    moved, narrow, wide = H(X.edges + 2, X.weights), H([-1, 1]), H([-4, 4])
    _, middle, last = np.diff(X.edges) / X.weights
    assert last > middle
    return {
        "Area is weight": [X.edges[1], X.edges[1] - X.edges[0], X.weights[0] / 2, X.cdf(3)],
        "Area becomes t": [
            *(*X.edges, *X.weights, 0.4, 0.5),
            *(X.quantile(0.4), X.cdf(4) - X.cdf(3), 1 + 0.4 * 7, X.quantile(0.1 + 0.4)),
        ],
        "The slope of Q": [X.quantile(1)],
        "The gap between two": [dsd.wasserstein(X, moved), np.ptp(X.edges), 2 * np.ptp(X.edges)],
        "The Mallows distance": [dsd.mallows(X, moved)],
        "Equal means": [
            *(*narrow.edges, *wide.edges),
            *(dsd.mallows(narrow, wide), dsd.mallows(narrow, wide) ** 2, dsd.wasserstein(narrow, wide)),
        ],
    }


def mirror():
    assert X.symmetric().weights[0] == pytest.approx(0.3)
    return {
        "A slope": [2],
        "A negative slope": (-1 * X.quantile)([0, 1]),
        "The mirror": X.weights,
        "Reading the mirror": [0.1, 0.9, *X.quantile([0.1, 0.9]), *X.symmetric().quantile([0.1, 0.9])],
        "X plus its mirror": dsd.combine([X, X.symmetric()], [1, 1]).quantile([0, 1]),
        "Its own mirror": [-1],
    }


def fitting_by_hand():
    fit, state = fit_of("hematocrit", "hematocrit"), dsd.State()
    shares = state.snapshot.guess.rule.unit_se(state.snapshot.design) / state.se
    state.auto_gamma, alone = True, {}
    for alpha in np.arange(3.3, 3.4, 0.002):
        state.alpha = [alpha]
        alone[state.se] = alpha
    baseline = dsd.barycentre(fit.table["hematocrit"])
    tailed = dsd.fit(with_tail(42), "hematocrit")
    assert min(alone) > 9 and tailed.omega < fit.omega - 0.005
    return {
        "Ten units": [int(fit.units[shares.argmax()]), 100 * shares.max()],
        "A score to beat": [fit.sst, sum(dsd.mallows(each, baseline) ** 2 for each in fit.table["hematocrit"])],
        "The slope of the mean": [3, 3 + 1, dsd.symmetry(H([0, 2]), 3, 1).prediction.mean],
        "Fit with α alone": [fit.design.baseline_se, min(alone), alone[min(alone)]],
        "Fit by machine": [*fit.alpha, *fit.beta, fit.se, *(fit.alpha - fit.beta)],
        "Ω and its baseline": [fit.omega, fit.baseline_omega, fit.omega - fit.baseline_omega],
    }


def constraints():
    fit, weather = fit_of("hematocrit", "hemoglobin"), fit_of("weather", "humid")
    bottom = np.linalg.solve(fit.H, -fit.F)
    point = np.array([*fit.alpha, -0.001, fit.gamma - 0.001 * np.mean(means(fit.table, "hematocrit"))])
    gain = fit.se - (point @ fit.H @ point / 2 + fit.F @ point + fit.C)
    alpha_1, beta_1, alpha_2, beta_2, _ = weather.kkt.rows
    assert beta_2.multiplier > alpha_1.multiplier > beta_1.multiplier == alpha_2.multiplier == 0
    return {
        "The gradient": fit.alpha,
        "A short cut?": [*bottom[:2], *fit.alpha],
        "The price of a bound": [fit.kkt.rows[1].multiplier, gain, 0.001, -0.001],
        "Four bounds": [alpha_1.multiplier, beta_1.value, alpha_2.value, beta_2.multiplier],
    }


def skewness():
    def predicted(alpha, beta, gamma=0):
        return dsd.symmetry(SKEWED_X, alpha, beta, gamma).prediction

    def gap(histogram):
        return histogram.mean - histogram.median

    fit = fit_of("skewed", "y")
    assert min(x.skewness for x in fit.table["x"]) > 0 > max(y.skewness for y in fit.table["y"])
    assert predicted(1, 1).skewness == pytest.approx(0, abs=1e-12)
    assert predicted(1, 2, 5).skewness == pytest.approx(predicted(1, 2).skewness)
    assert predicted(1.6, 0.4).skewness == pytest.approx(predicted(0.8, 0.2).skewness)
    return {
        "More of the mirror": [SKEWED_X.skewness, predicted(1, 2).skewness],
        "A map of the skew": [0.8, 0.2, predicted(1.6, 0.4).skewness],
        "An exact rule": [0.5, 3, 1 - 3, gap(SKEWED_X), gap(predicted(1, 3)), gap(predicted(3, 1)), 4 * gap(SKEWED_X)],
        "A symmetric X": [2],
        "Reading a fit": [*fit.alpha, *fit.beta],
    }


def from_records():
    counts, _ = np.histogram(records.MINUTES, 5)
    edges = H.from_samples(records.MINUTES, 5).edges
    (equal_count,) = set(np.histogram(records.MINUTES, edges)[0])
    both, alone = fit_of("weather", "humid"), fit_of("weather", "humid", "temp")
    humid, temp, dewp = (means(both.table, name) for name in ("humid", "temp", "dewp"))
    assert np.diff(edges).argmax() == 4 and np.diff(edges).argmin() in (1, 2) and both.alpha[0] == 0
    assert alone.omega < alone.baseline_omega < both.omega and both.table.units[0] == "EWR Jan"
    return {
        "Records fall into bins": [counts.sum(), 1 / counts.sum(), counts.max(), counts.max() / counts.sum()],
        "Bins of equal weight": [equal_count],
        "What is lost": [0.5],
        "Two predictors": [both.beta[0]],
        "One predictor dropped": [*alone.alpha, *alone.beta, *np.corrcoef([temp, humid, dewp])[0, 1:]],
        "Is that a good fit?": [alone.omega, alone.baseline_omega, both.omega],
        "A closer look": [both.predict()[0].edges[-1], both.predict(bounds=(0, 100))[0].edges[-1]],
    }


def simulated(sizes, **truth):
    return dsd.simulation.run([dsd.simulation.Scenario(m=m, **truth) for m in sizes], 1000, seed=0).groupby("m")


def evidence():
    unrelated, hematocrit = fit_of("unrelated", "y"), fit_of("hematocrit", "hematocrit")
    chance, real = (dsd.permutation_test(fit, 999, seed=0) for fit in (unrelated, hematocrit))
    assert chance.as_good[:5].all() and not real.as_good.any()
    assert (real.parts.loc["hemoglobin"] <= 0.05).tolist() == [True, True, False]
    weather, line = fit_of("weather", "humid"), fit_of("weather", "humid", model="billard-diday")
    assert dsd.bootstrap(weather).intervals(of="slopes")["upper"]["α₁ − β₁"] < 0
    assert set(line.units) - set(line.decreasing) == {"JFK Jan"}
    on_skewed, on_weather = dsd.compare(dsd.datasets.skewed(), "y"), dsd.compare(weather.table, "humid", models="all")
    assert (on_skewed["rmse_m"].idxmin(), on_skewed["loo_rmse_m"].idxmin()) == ("quantile-intercept", "dsd")
    estimates = simulated([30, 250])[["alpha_1", "beta_1"]]
    boxes = estimates.quantile(0.75) - estimates.quantile(0.25)
    shrinkage = boxes.loc[30] / boxes.loc[250]
    assert shrinkage.round().nunique() == 1
    return {
        "A high Ω": [len(unrelated.units), unrelated.omega, unrelated.baseline_omega],
        "A p-value": [chance.as_good.sum(), chance.p],
        "Back to hematocrit": [unrelated.omega, hematocrit.omega, hematocrit.baseline_omega, real.p],
        "Rival models": [line.slopes[0]],
        "A curve that falls": [len(line.decreasing), len(line.units)],
        "A fair comparison": [*on_skewed["loo_rmse_m"]],
        "When DSD is the wrong model": [*on_weather["loo_ratio"][["dsd", "frechet"]]],
        "The bootstrap": [len(weather.units), 100 * dsd.bootstrap(weather, seed=0).intervals()["at_bound"]["α₁"]],
        "More units": [30, 250, 250 / 30, shrinkage.mean()],
        "A truth on the bound": [10, 250, *simulated([10, 250], alpha=[8], beta=[0], gamma=4)["beta_1"].mean()],
    }


FIGURES = [quantiles, mirror, fitting_by_hand, constraints, skewness, from_records, evidence]


def numbers_in(step):
    """All but those of the task, which are targets, and the 0 and 1 of formulas."""
    words = " ".join([step.text, *step.choices, *step.choices.values(), step.then])
    words = re.sub(r"[Ll]esson \d", "", words).replace("−", "-")
    return set(re.findall(r"-?[0-9]+(?:\.[0-9]+)?", words)) - {"0", "1"}


@lessons
def test_every_number_is_one_that_was_worked_out(number):
    figures, wrong = FIGURES[number - 1](), []
    for step in steps_of(number):
        values = figures.pop(step.title, [])
        for text in numbers_in(step):
            decimals = len(text.partition(".")[2])
            if text not in [f"{value:.{decimals}f}" for value in values]:
                wrong.append((step.title, text, values))
    assert not wrong and not figures
