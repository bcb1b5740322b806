"""The seven lessons: each step can be completed, and each number in it is right. tests/browser takes them by mouse."""

import json
import re
from functools import cache
from unittest.mock import ANY

import numpy as np
import pandas as pd
import pytest

import dsdwidgets as dsd
from dsdwidgets.histograms.presets import PRESETS
from dsdwidgets.widgets.explorers.gradient import GradientPicture
from dsdwidgets.widgets.lessons.course import LESSONS, records, skewness, steps_of
from dsdwidgets.widgets.lessons.course.shared import setting, sliding
from dsdwidgets.widgets.lessons.course_view import CourseView
from tests.support.lessons import card, on_card, responses, view_of
from tests.support.reference import lean
from tests.support.samples import ROOT
from tests.support.views import click, live_widgets

H = dsd.Histogram
X = H([1, 3, 5, 8], [0.1, 0.6, 0.3])
lessons = pytest.mark.parametrize("number", range(1, 8))


def shuffling(view):
    click(view, "Shuffle 999 times")


def fitting(view):
    view.state.solve()


TASKS = {
    "Area is weight": sliding(3),
    "Area becomes t": sliding(4),
    "Centre and width": setting(second=H([0, 6])),
    "A negative slope": setting(factor=-1),
    "The mirror": sliding(1),
    "A second reflection": sliding(1),
    "The DSD model": setting(beta=1),
    "Ten units": setting(unit="10"),
    "One slope for two plots": setting(alpha=[3.3]),
    "What β does": setting(beta=[1]),
    "Fit with both": setting(alpha=[3.5], beta=[0.3]),
    "Fit by machine": fitting,
    "Two slopes that clash": setting(alpha=[0.24], beta=[0]),
    "A bowl with a fence": fitting,
    "The gradient": sliding(0.284),
    "The gradient at a bound": sliding(0),
    "The KKT conditions": fitting,
    "X against its mirror": setting(beta=2),
    "Reading a fit": fitting,
    "Two facts at once": fitting,
    "Records fall into bins": sliding(1),
    "Temperature alone": fitting,
    "Shuffle the pairs": shuffling,
    "Back to hematocrit": shuffling,
}


@lessons
def test_each_step_can_be_completed_and_is_not_complete_before(number):
    before = live_widgets()
    lesson = dsd.widgets.Lesson(number)
    for index, step in enumerate(lesson.steps):
        on_card(lesson, open=index)
        assert not card(lesson)["complete"], step
        assert not responses(lesson), step
        if step.choices:
            on_card(lesson, choice=step.answer)
        if step.task:
            assert not card(lesson)["complete"], step
            TASKS[step.title](view_of(lesson))
        assert card(lesson)["complete"], step
        assert responses(lesson), step
        assert not lesson._actions.message.value, step
    lesson.close()
    assert live_widgets() == before


MOVES_AWAY = {
    "Area is weight": sliding(4),
    "Area becomes t": sliding(3),
    "Centre and width": setting(second=H([2.5, 3.5])),
    "A negative slope": setting(factor=2),
    "The mirror": sliding(0.5),
    "A second reflection": sliding(0),
    "The DSD model": setting(beta=0),
    "Ten units": setting(unit="3"),
    "One slope for two plots": setting(alpha=[5]),
    "What β does": setting(beta=[0]),
    "Fit with both": setting(beta=[0]),
    "Two slopes that clash": setting(alpha=[0.08], beta=[0.16]),
    "The gradient": sliding(0.3),
    "The gradient at a bound": sliding(0.02),
    "X against its mirror": setting(beta=0.5),
    "Records fall into bins": sliding(0.9),
    "Shuffle the pairs": lambda view: click(view, "Clear"),
    "Back to hematocrit": lambda view: click(view, "Clear"),
}


@lessons
def test_each_explanation_shows_only_while_its_goal_holds(number):
    def assert_it_can_be_brought_back(lesson, explanation):
        assert (card(lesson)["complete"], card(lesson)["holds"], responses(lesson)) == (True, False, []), step
        assert card(lesson)["can_bring_back"], step
        on_card(lesson, bring_back=True)
        assert responses(lesson) == explanation, step

    page, explanations = CourseView(), {}
    lesson = opened(page, number, None)
    tasks = [(index, step) for index, step in enumerate(lesson.steps) if step.task]
    for index, step in tasks:
        on_card(lesson, open=index)
        on_card(lesson, choice=step.answer)
        on_card(lesson, bring_back=True)  # it is no way round the task
        assert not card(lesson)["complete"], step
        TASKS[step.title](view_of(lesson))
        explanations[step] = responses(lesson)
        if TASKS[step.title] is not fitting:  # no control takes a fit away
            MOVES_AWAY[step.title](view_of(lesson))
            assert_it_can_be_brought_back(lesson, explanations[step])
    lesson = opened(page, number, json.loads(json.dumps(page._bar.progress)))  # with its pictures as they begin
    for index, step in tasks:
        on_card(lesson, open=index)
        assert_it_can_be_brought_back(lesson, explanations[step])
    page.close()


@lessons
def test_a_notebook_opens_with_its_lesson_and_links_to_the_next(number):
    paths, listing = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb")), LESSONS[number - 1]
    text = paths[number - 1].read_text(encoding="utf-8")
    assert f"dsd.widgets.Lesson({number})" in text
    assert f"# {number}. {listing.title}" in text
    assert f"About {listing.minutes} minutes" in text
    assert listing.minutes == 2 * len(steps_of(number))
    assert all(f"({path.name})" in text for path in paths[number : number + 1])


def test_the_class_plans_give_each_lesson_its_minutes():
    manual = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (\d+)–(\d+) \|(.*)", manual, re.MULTILINE)
    starts, ends = ([int(row[side]) for row in rows] for side in (0, 1))
    assert starts == [end % 90 for end in [0, *ends[:-1]]]
    assert ends.count(90) == 2
    planned = [(int(end) - int(start), re.findall(r"Lesson (\d)", words)) for start, end, words in rows]
    assert [number for _, numbers in planned for number in numbers] == 2 * ["2", "4", "7"]
    for minutes, numbers in planned:
        assert not numbers or minutes == sum(LESSONS[int(number) - 1].minutes for number in numbers)
    assert all(f"{each.title}](" in manual and f".ipynb) | {each.minutes} |" in manual for each in LESSONS)


def opened(page, number, kept):
    page._bar._handle_custom_msg({"open": number, "kept": kept}, [])
    return page.subviews[0]


def test_the_app_leads_from_the_tour_through_2_4_and_7_to_the_rest():
    page, sent, labels = CourseView(), [{"open": 2}], []
    assert page._bar.groups == {"After the tour": [2, 4, 7], "Further practice": [1, 3, 5, 6]}
    page._bar.send = sent.append
    lesson = opened(page, 2, None)
    while label := card(lesson)["onward"]:
        labels.append(label.partition(":")[0])
        on_card(lesson, onward=True)
        lesson = opened(page, sent[-1]["open"], None)
    assert [message["open"] for message in sent] == [2, 4, 7, 1, 3, 5, 6]
    assert labels == 2 * ["Next lesson"] + 4 * ["Further practice"]
    page.close()


def test_the_app_resumes_a_lesson_from_what_the_browser_kept():
    before, page = live_widgets(), CourseView()
    lesson = opened(page, 1, None)
    sliding(3)(view_of(lesson))
    on_card(lesson, open=1)
    on_card(lesson, choice="3.8")
    was, kept = card(lesson), json.loads(json.dumps(page._bar.progress))
    assert was["steps"][0]["complete"]
    last_lesson = opened(page, 6, None)
    assert not card(last_lesson)["onward"]
    assert lesson.comm is None  # opening another lesson closed it
    resumed = opened(page, 1, kept)
    assert card(resumed) == was | {"layout": ANY}
    # As it is stored today. Students' browsers hold these, so this form must go on opening.
    stored = {"at": "The lean", "done": False, "The lean": {"picked": ["0", "−1"], "done": False}}
    assert [each["mark"] for each in card(opened(page, 1, stored))["choices"]] == ["right", "wrong", "open"]
    page.close()
    assert live_widgets() == before


@pytest.mark.parametrize(
    "kept", [[1], {"at": [], "Area is weight": 1}, {"at": "Gone", "Area becomes t": {"picked": [{}], "done": True}}]
)
def test_progress_that_does_not_fit_is_left_out(kept):
    page = CourseView()
    shown = card(opened(page, 1, kept))
    assert shown["index"] == 0
    assert not any(step["complete"] for step in shown["steps"])
    page.close()


# Each lesson's figures, by step. The assertions are for what the steps claim in words.


@cache
def fit_of(name, response, *predictors, model="dsd"):
    return dsd.fit(getattr(dsd.datasets, name)(), response, predictors or None, model=model)


def width(histogram):
    values = histogram.quantile((np.arange(2000) + 0.5) / 2000)
    return values[1000:].mean() - values[:1000].mean()


def dots(fit, measure=lambda histogram: histogram.mean):
    """Each unit's `measure` of the first predictor and of the response: the x and y of a chart's dots."""
    return np.array([list(map(measure, fit.table[name])) for name in (fit.predictors[0], fit.response)])


def slope_from_0(x, y):
    return x @ y / (x @ x)


def se_at(table, response, alpha, beta):
    state = dsd.State(table, response)
    state.auto_gamma, state.alpha, state.beta = True, [alpha], [beta]
    return state.se


def quantiles():
    moved, right, left = H(X.edges + 2, X.weights), H([0, 2, 8]), H([-2, 4, 6])
    assert right.mean == left.mean
    assert width(right) == pytest.approx(width(left))
    assert (width(H([2, 4])), width(H([0, 10]))) == pytest.approx((1, 5))
    assert "centre 0.00 width 0.00 lean 1.33" in distance_parts_text(right, left)
    assert "centre 0.00 width 1.33 lean 0.00" in distance_parts_text(H([2, 4]), H([0.001, 6]))
    return {
        "Area is weight": [X.edges[1] - X.edges[0], X.weights[0] / 2, X.cdf(3)],
        "Area becomes t": [
            *(*X.edges, *X.weights, 0.4, 0.5),
            *(X.quantile(0.4), X.cdf(4) - X.cdf(3), 1 + 0.4 * 7, X.quantile(0.1 + 0.4)),
        ],
        "The Mallows distance": [dsd.mallows(X, moved), dsd.mallows(X, moved) ** 2],
        "Centre and width": [H([2, 4]).mean, H([0, 10]).mean, width(H([0, 10]))],
        "The lean": [right.mean, right.median, left.median, lean(left)],
    }


def distance_parts_text(first, second):
    explorer = dsd.widgets.ArithmeticExplorer(first, second, show=["account"])
    words = " ".join(re.sub("<[^>]*>|●", " ", explorer._text.value).split())
    explorer.close()
    return words


def mirror():
    turned, predicted = X.symmetric(), dsd.symmetry(X, 1, 1.5).prediction
    for histogram, of_width, of_the_rest in ((turned, 1, -1), (predicted, 2.5, -0.5)):
        expected = [of_width * width(X), of_the_rest * X.mean, of_the_rest * lean(X)]
        assert [width(histogram), histogram.mean, lean(histogram)] == pytest.approx(expected)
    return {
        "A negative slope": (-1 * X.quantile)([0, 1]),
        "The mirror": [*X.weights[:2], turned.weights[0]],
        "A second reflection": [0.5],
        "What the mirror keeps": [*X.edges, *turned.edges],
    }


def fitting_by_hand():
    fit = fit_of("hematocrit", "hematocrit")
    alone = {alpha: se_at(fit.table, "hematocrit", alpha, 0) for alpha in np.arange(3, 3.7, 0.02)}
    x, y = dots(fit, width)
    assert y[-1] > 1.5 * 3.2 * x[-1]
    assert fit.units[dots(fit)[1].argmax()] == fit.units[-1] == "10"
    assert min(alone.values()) > 8.5
    assert all((y > alpha * x).mean() > 0.5 for alpha, se in alone.items() if se < 11)
    assert abs(np.corrcoef(*dots(fit, lean))[0, 1]) < 0.3
    assert fit.error_parts()["lean"].sum() < 0.11 * fit.se
    return {
        "Fit by machine": [*fit.alpha, *fit.beta, fit.se],
        "A score to beat": [fit.omega, fit.baseline_omega, fit.omega - fit.baseline_omega],
    }


def constraints():
    fit = fit_of("hematocrit", "hemoglobin")
    assert np.linalg.solve(fit.H, -fit.F)[1] < 0
    assert np.polyfit(*dots(fit), 1)[0] > 0.3
    for symbol, value, point in (("α", 0.3, (0.3, 0)), ("β", 0.05, (fit.alpha[0], 0.05))):
        picture = GradientPicture(fit, symbol)
        assert picture.se(value) == pytest.approx(se_at(fit.table, "hemoglobin", *point))
        picture.close()
    return {
        "Two slopes that clash": [slope_from_0(*dots(fit, width))],
        "The gradient": fit.alpha,
        "The gradient at a bound": [(se_at(fit.table, "hemoglobin", fit.alpha[0], 1e-6) - fit.se) / 1e-6],
    }


def leaning():
    x, fit, rising = PRESETS["log-normal"], fit_of("skewed", "y"), dsd.fit(skewness.rising_centres(), "y")
    assert np.polyfit(*dots(fit), 1)[0] == pytest.approx(slope_from_0(*dots(fit, lean)), rel=0.1)
    leans = dots(rising, lean)
    assert leans == pytest.approx(dots(fit, lean))
    assert leans[0].min() > 0 > leans[1].max()
    assert rising.alpha[0] > rising.beta[0]
    assert np.corrcoef(*dots(rising))[0, 1] > 0.9
    return {
        "X against its mirror": [2, lean(x), 3 * lean(x), lean(dsd.symmetry(x, 1, 2).prediction)],
        "Reading a fit": [*fit.alpha, *fit.beta],
    }


def from_records():
    counts, _ = np.histogram(records.MINUTES, 5)
    both, alone = fit_of("weather", "humid"), fit_of("weather", "humid", "temp")
    assert both.alpha[0] < both.beta[0]
    assert alone.alpha[0] > alone.beta[0]
    assert both.predictors[0] == "temp"
    return {
        "Records fall into bins": [counts.sum(), counts.max(), counts.max() / counts.sum()],
        "Temperature alone": [*alone.alpha, *alone.beta],
    }


def test_the_call_that_lesson_6_teaches_keeps_the_records_mean():
    (call,) = re.findall(r"\*\*(dsd\.aggregate.*?)\*\*", steps_of(6)[0].then)
    journeys = pd.DataFrame({"route": "A", "minutes": records.MINUTES})
    histogram = eval(call, {"dsd": dsd, "records": journeys})["A", "minutes"]
    assert histogram.weights == pytest.approx(histogram.weights[0])
    assert histogram.mean == pytest.approx(records.MINUTES.mean(), rel=0.005)


@pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
def test_the_histograms_of_notebook_6_keep_the_records_means_where_the_extremes_do_not():
    cells = json.loads((ROOT / "notebooks/6-from-records-to-predictors.ipynb").read_text(encoding="utf-8"))["cells"]
    names = {"dsd": dsd}
    exec("".join(cells[3]["source"]), names)
    means = names["journeys"].groupby("route")["minutes"].mean()
    ratios = [
        np.array([table[str(route), "minutes"].mean / mean for route, mean in means.items()])
        for table in (names["routes"], dsd.aggregate(names["journeys"], "route", bins=5))
    ]
    assert ratios[0] == pytest.approx(1, abs=0.01)
    assert ratios[1].min() > 1.02


def evidence():
    unrelated, hematocrit = fit_of("unrelated", "y"), fit_of("hematocrit", "hematocrit")
    chance, real = (dsd.permutation_test(fit, 999, seed=0) for fit in (unrelated, hematocrit))
    assert not real.as_good.any()
    assert (real.parts.loc["hemoglobin"] <= 0.05).tolist() == [True, True, False]
    assert abs(np.corrcoef(*dots(unrelated))[0, 1]) < 0.3
    assert unrelated.baseline_omega > unrelated.omega  # "can lose to no predictor"
    weather, line = fit_of("weather", "humid"), fit_of("skewed", "y", model="billard-diday")
    resampled = dsd.bootstrap(weather, seed=0)
    assert resampled.intervals(of="slopes")["upper"]["α₁ − β₁"] < 0
    assert lean(fit_of("skewed", "y", model="verde-irpino").predict()[0]) > 0 > lean(line.table["y"][0])
    ratios = dsd.compare(weather.table, "humid", models="all")["loo_ratio"]
    losses = weather.error_parts().sum() - fit_of("weather", "humid", model="frechet").error_parts().sum()
    assert losses.idxmax() == "width"
    assert losses.min() > 0
    return {
        "A high Ω": [len(unrelated.units), unrelated.omega, unrelated.baseline_omega],
        "Shuffle the pairs": [chance.as_good.sum(), chance.p],
        "Back to hematocrit": [hematocrit.omega, real.p],
        "A curve that falls": line.curve(line.units[0], line.table)([0, 1]),
        "When DSD is the wrong model": ratios[["dsd", "frechet"]],
        "The bootstrap": [100 * resampled.intervals()["at_bound"]["α₁"]],
    }


FIGURES = [quantiles, mirror, fitting_by_hand, constraints, leaning, from_records, evidence]


def numbers_in(step):
    """The numbers that a step states as facts. A task's numbers are only targets, and 0 and 1 occur in formulas."""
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
    assert not wrong
    assert not figures
