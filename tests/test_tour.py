"""What the tour says is true, and its words can be replaced. tests/browser takes it by mouse."""

import io
import re

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.widgets.workbench.tour import STOPS, problems, words_from

from .samples import DATA
from .test_widgets import close_widgets, messages_from  # noqa: F401

WORDS = words_from(None)


def numbers_in(step, part):
    return [float(each) for each in re.findall(r"\d+(?:\.\d+)?", WORDS[step][part])]


def fit_of(name):
    return problems()[name].optimum


def own_slopes(name):
    """Least squares on the plotted centres, and through 0 on the plotted widths."""
    (centre_y, centre_x), (width_y, width_x), _ = fit_of(name).design.parts.numbers
    return np.polyfit(centre_x, centre_y, 1)[0], width_x @ width_y / (width_x @ width_x)


def test_what_it_says_of_the_blood():
    centres, widths = own_slopes("blood")
    assert numbers_in("line", "then") == [round(centres, 2)]
    assert numbers_in("widths", "then") == [round(centres, 1), round(widths)]
    assert STOPS["widths"].alpha == round(centres, 2) and len(fit_of("blood").units) == 10
    _, (width_y, width_x), _ = fit_of("blood").design.parts.numbers
    assert (width_y > STOPS["widths"].alpha * width_x).mean() > 0.5  # "passes under most of the dots"
    first = fit_of("blood").table
    assert STOPS["error"].alpha * first["1", "hemoglobin"].std < first["1", "hematocrit"].std  # "too narrow"
    assert [row.gradient for row in fit_of("blood").kkt.rows] == approx([0, 0, 0], abs=1e-8)
    for step in ("error", "by_hand"):
        assert numbers_in(step, "task") == [STOPS[step].goal["se"][1]]


def test_what_it_says_of_the_mirror():
    fit = fit_of("skewed")
    x, y = fit.table["1", "x"], fit.table["1", "y"]
    assert x.skewness > 0 > y.skewness and x.mean > x.median and own_slopes("skewed")[0] < 0
    (_, most_alpha), (least_beta, _) = STOPS["mirror"].goal.values()
    assert numbers_in("mirror", "task") == [most_alpha, least_beta]
    assert dsd.symmetry(x, most_alpha, least_beta).prediction.skewness < 0
    for slope, (low, high) in zip(own_slopes("skewed"), STOPS["slopes"].goal.values(), strict=True):
        assert low < slope < high and low * high > 0
    lean_y, lean_x = fit.design.parts.numbers[2]
    assert 1 / 3 <= (lean_y > (STOPS["leans"].alpha - STOPS["leans"].beta) * lean_x).mean() <= 2 / 3


def test_what_it_says_of_the_bound():
    fit, (centres, widths) = fit_of("swapped"), own_slopes("swapped")
    assert (
        STOPS["stop"].alpha + STOPS["stop"].beta == approx(round(widths, 2))
        and STOPS["stop"].goal["total"][1] < centres
    )
    assert numbers_in("bound", "text") == [round(float(each), 2) for each in re.findall(r"0\.\d+", fit.why_held)]
    assert numbers_in("bound", "then")[:2] == [fit.beta[0], round(fit.alpha[0], 2)]
    assert fit.kkt.satisfied and fit.kkt.rows[1].gradient > 0


def test_a_translation_replaces_only_what_it_has():
    bench = dsd.Workbench(tour=DATA / "saved/tour-v1.toml")
    ((answer,),) = messages_from(bench.screen, tour=True)
    first, second, *_ = answer["tour"]["steps"]
    assert bench.screen.tour_label == "Rundgang <b>beginnen</b>" and answer["tour"]["labels"]["back"] == "Back"
    assert (first["title"], first["task"]) == ("Punkte und eine Gerade", WORDS["line"]["task"])
    assert second["text"] == WORDS["histograms"]["text"] and dsd.Workbench().screen.tour_label == "Take the tour"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"[lines]", "no section 'lines'"),
        (b"line = 'x'", "no section 'line'"),
        (b"[line]\ntitel = 'x'", "cannot use 'titel'"),
        (b"[line]\ntitle = 3", "in quotes"),
        (b"[line]\ntitle = x", "not valid TOML.*line 2"),
        ("[line]\ntitle = 'Größe'".encode("cp1252"), "not in UTF-8"),
        (b"version = 2", "another release"),
    ],
)
def test_a_faulty_translation_is_refused(content, cause):
    with pytest.raises(dsd.DataError, match=cause):
        dsd.Workbench(tour=io.BytesIO(content))


def test_what_the_manuals_first_page_says():
    fit = fit_of("blood")
    lean_y, lean_x = fit.design.parts.numbers[2]
    misses, parts = lean_y - (fit.alpha - fit.beta) * lean_x, fit.error_parts().sum()
    assert misses @ misses > lean_y @ lean_y and parts["lean"] < 0.11 * fit.se  # off their line, but a small part
    assert fit_of("swapped").beta[0] == 0
