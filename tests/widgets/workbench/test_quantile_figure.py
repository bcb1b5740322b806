"""bqplot's figures, as a notebook's user builds on them."""

import subprocess
import sys

import bqplot as bq
import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.widgets.notebook.pictures import subject_of
from dsdwidgets.widgets.notebook.suspending import open_widgets

T = np.array([0.05, 0.33, 0.77, 0.95])


def curves_in(figure):
    """The values at T of each curve that the legend names."""
    return {mark.labels[0]: np.interp(T, mark.x, mark.y) for mark in figure.marks if mark.display_legend}


def add_line(figure, height):
    line = bq.Lines(x=[0, 1], y=[height, height], scales={"x": figure.scale_x, "y": figure.scale_y})
    figure.marks = [*figure.marks, line]
    return line


def test_the_figure_draws_the_observed_the_guessed_and_the_best_curve():
    table = dsd.datasets.weather()
    state = dsd.State(table, "humid", ["temp", "dewp"])
    figure = dsd.widgets.QuantileFigure(state)
    assert isinstance(figure, bq.Figure)
    assert "best fit" not in curves_in(figure)
    state.unit, state.alpha, state.beta, state.gamma = "JFK Jul", [0.5, 0], [0, 2], 7
    fit = state.solve()
    temp, dewp, humid = (table["JFK Jul", name].quantile for name in ("temp", "dewp", "humid"))
    assert curves_in(figure) == {
        "observed, unit JFK Jul": approx(humid(T)),
        "guess": approx(7 + 0.5 * temp(T) - 2 * dewp(1 - T)),
        "best fit": approx(fit.predict(table)[state.snapshot.row].quantile(T)),
    }


def test_the_legend_says_what_is_missing_or_out_of_date():
    figure = dsd.widgets.QuantileFigure()
    figure.state.solve()
    figure.state.set_histogram("1", "hematocrit", None)
    assert list(curves_in(figure)) == ["guess", "best fit, before the edit"]
    figure.state.set_histogram("1", "hemoglobin", None)
    assert not curves_in(figure)


def test_a_users_mark_stays_and_is_in_sight_whatever_the_state_does():
    figure = dsd.widgets.QuantileFigure()
    line, state = add_line(figure, 500), figure.state
    for change in (state.solve, state.move_to_fit, lambda: state.open(dsd.datasets.weather()), state.undo):
        change()
        assert figure.marks[-1] is line
        assert figure.scale_y.min < figure.marks[0].y.min() < 500 < figure.scale_y.max


def test_the_axis_follows_a_users_mark_until_it_is_taken_off():
    figure = dsd.widgets.QuantileFigure()
    line = add_line(figure, 36)
    for height in (500, -70):
        line.y = [height, height]
        assert figure.scale_y.min < height < figure.scale_y.max
    figure.marks = figure.marks[:-1]
    line.y = [900, 900]
    assert 0 < figure.scale_y.min < figure.scale_y.max < 60


def test_its_saved_picture_has_its_title_its_curves_and_a_users_marks():
    figure = dsd.widgets.QuantileFigure(title="Mine")
    figure.state.solve()
    scales = add_line(figure, 36).scales
    more = [bq.Lines(x=[0, 1], y=[[1, 2], [3, 4]], scales=scales), bq.Scatter(x=[0.5], y=[7], scales=scales)]
    figure.marks = [*figure.marks, *more, bq.Lines(scales=scales), bq.Label(x=[0], y=[0], text=["a"], scales=scales)]
    draw, *arguments = subject_of(figure)
    picture = draw(*arguments)
    (panel,) = picture.panels
    assert (picture.caption, [mark.label for mark in panel.marks[:3]]) == ("Mine", ["observed", "guess", "best fit"])
    drawn = [(mark.kind, mark.path[1].tolist()) for mark in panel.marks[3:]]
    assert drawn == [("line", [36, 36]), ("line", [1, 2]), ("line", [3, 4]), ("dots", [7])]
    assert picture.as_png().startswith(b"\x89PNG")


def test_a_range_that_the_user_sets_is_left_alone():
    figure = dsd.widgets.QuantileFigure(title="Mine")
    figure.scale_y.min, figure.scale_y.max = 0, 1000
    assert figure.axes[1].tick_values is None
    figure.state.gamma = 5000
    assert (figure.title, figure.scale_y.min, figure.scale_y.max) == ("Mine", 0, 1000)


def test_a_closed_figure_frees_its_widgets_and_no_longer_follows():
    before = set(open_widgets())
    figure = dsd.widgets.QuantileFigure()
    drawn = curves_in(figure)["guess"]
    figure.close()
    figure.state.gamma = 0
    assert set(open_widgets()) == before
    assert curves_in(figure)["guess"] == approx(drawn)


def test_a_table_is_refused_with_the_cure():
    with pytest.raises(dsd.DataError, match=r"dsd\.State\(table\)"):
        dsd.widgets.QuantileFigure(dsd.datasets.hematocrit())


def test_a_view_lists_the_figures_of_the_panels_that_were_opened():
    bench = dsd.Workbench()
    assert bench.figures == ()
    scatter = bench.open_tab("Scatter")
    assert bench.figures == scatter.figures
    assert [isinstance(figure, bq.Figure) for figure in scatter.figures] == [True, True]


@pytest.mark.parametrize("name", ["ScatterView", "SymmetryView", "PredictView", "ComparisonView", "UncertaintyView"])
def test_a_mark_added_to_a_views_figure_stays(name):
    view = getattr(dsd.widgets, name)()
    lines = [add_line(figure, 1) for figure in view.figures]
    assert lines
    view.state.solve()
    view.state.open(dsd.datasets.skewed())
    view.state.solve()
    assert [line in figure.marks for line, figure in zip(lines, view.figures, strict=True)] == [True] * len(lines)


@pytest.mark.slow
def test_asking_for_figures_does_not_import_bqplot():
    code = "import sys, dsdwidgets as dsd; print(dsd.Workbench().figures, 'bqplot' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "() False"
