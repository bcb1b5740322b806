"""The state holds what the user chose, and every view and every saved file follows it."""

import copy
import io

import numpy as np
import pandas as pd
import pytest

import dsdwidgets as dsd
from dsdwidgets.state import saving
from dsdwidgets.state.hand_edits import hand_edit_notes
from dsdwidgets.widgets.keeping import archive
from tests.support.samples import DATA
from tests.support.states import H
from tests.support.views import control, plain_text_of

DEFAULTS = {"band_level": 0.9, "limits": None, "groups": None}


@pytest.fixture
def weather():
    return dsd.State(dsd.datasets.weather())


def by_airport(state):
    return {unit: unit[:3] for unit in state.table.units}


def choices(state):
    return {name: getattr(state, name) for name in ("predictor", *DEFAULTS)}


def choose_all(state):
    state.predictor, state.band_level, state.limits, state.groups = "dewp", 0.8, (0, None), by_airport(state)
    return choices(state)


def reopened(state):
    return dsd.State.load(io.BytesIO(saving.to_bytes(state.snapshot)))


def test_the_choices_are_traits_that_are_saved(weather):
    assert choices(weather) == {"predictor": "temp", **DEFAULTS}
    changed = []
    weather.observe(lambda change: changed.append(change["name"]), list(choices(weather)))
    chosen = choose_all(weather)
    assert changed == list(chosen)
    assert chosen == {"predictor": "dewp", "band_level": 0.8, "limits": (0, None), "groups": by_airport(weather)}
    assert choices(reopened(weather)) == chosen


@pytest.mark.parametrize("version", [1, 2, 3])
def test_older_work_opens_with_the_defaults(version):
    state = dsd.State.load(DATA / f"saved/state-v{version}.json")
    assert choices(state) == {"predictor": state.predictors[0], **DEFAULTS}


def test_work_saved_or_kept_in_version_4_still_opens():
    groups = dict(zip(map(str, range(1, 11)), ["a", "a", "b", "b", 3, 3, 4, 4, "e", "f"], strict=True))
    kept = dsd.State(archive.read(DATA / "saved/kept-v1-state-v4.zip"))
    for state in (dsd.State.load(DATA / "saved/state-v4.json"), kept):
        assert choices(state) == {"predictor": "age", "band_level": 0.8, "limits": (0, None), "groups": groups}
        assert state.fit is not None
        assert state.snapshot.described_guess.alpha == (3, 0.1)


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("predictor", "humid", "no predictor 'humid'. Choose from 'temp', 'dewp'"),
        ("band_level", 80, "between 0 and 1"),
        ("limits", (5, 1), "5 is not under 1"),
        ("limits", 0, "two limits"),
        ("groups", {"EWR Jan": 1}, "no label for 'EWR Feb'"),
        ("groups", ["one"] * 36, "at least two groups"),
        ("groups", [1, 2], "has 2 labels"),
    ],
)
def test_a_wrong_choice_is_refused_and_changes_nothing(weather, name, value, cause):
    chosen = choose_all(weather)
    with pytest.raises(dsd.DataError, match=cause):
        setattr(weather, name, value)
    assert choices(weather) == chosen


def test_groups_are_given_as_for_the_test_and_come_back_from_a_file(weather):
    units, months = weather.table.units, np.arange(36) % 12
    dates = pd.Series(pd.to_datetime([f"2013-{1 + month}-01" for month in months]), units)
    for given in (months, iter(months.tolist()), pd.Series(months, units).iloc[::-1], dates):
        weather.groups = given
        assert pd.factorize(np.array([weather.groups[unit] for unit in units]))[0].tolist() == months.tolist()
        assert reopened(weather).groups == weather.groups
    with pytest.raises(TypeError, match="whole new dict"):
        weather.groups["EWR Jan"] = 1
    assert type(copy.deepcopy(weather.groups)) is dict


def test_each_choice_lasts_for_as_long_as_it_means_the_same(weather):
    chosen = choose_all(weather)
    weather.remove_unit("EWR Feb")
    weather.undo()
    weather.predictors = ["dewp"]
    assert choices(weather) == chosen
    weather.add_unit("copy")
    assert weather.groups == chosen["groups"] | {"copy": "unit copy"}
    weather.choose("dewp")
    assert (weather.predictor, weather.limits, len(weather.groups)) == ("humid", None, 37)
    weather.open(dsd.datasets.hematocrit())
    assert choices(weather) == {"predictor": "hemoglobin", **DEFAULTS, "band_level": 0.8}


def test_every_view_takes_the_groups(weather):
    summary, controls, sure = (
        getattr(dsd.widgets, name)(weather) for name in ("SummaryView", "Controls", "UncertaintyView")
    )
    weather.solve()

    def verdicts():
        return [plain_text_of(summary), controls.link.scene["fit"]["verdict"][0]]

    assert all("are related" in text for text in verdicts())
    control(sure, "Groups").value = "EWR, JFK, LGA (3)"
    assert weather.groups == by_airport(weather)
    assert all("Too few groups" in text and "are related" not in text for text in verdicts())
    weather.groups = [row // 2 for row in range(36)]
    assert control(sure, "Groups").value == "as given (18)"
    weather.groups = ["alone"] + ["the rest"] * 35
    weather.remove_unit("EWR Jan")
    weather.solve()
    assert all("at least two groups" in text for text in verdicts())


def test_every_view_takes_the_predictor_the_limits_and_the_level(weather):
    symmetry, scatter, predict = (
        getattr(dsd.widgets, f"{name}View")(weather) for name in ("Symmetry", "Scatter", "Predict")
    )
    control(scatter, "Predictor").value = "dewp"
    assert (weather.predictor, control(symmetry, "Predictor").value) == ("dewp", "dewp")
    assert "X: dewp" in plain_text_of(symmetry)
    weather.solve()
    weather.band_level, weather.limits = 0.75, (None, 100)
    assert [control(predict, label).value for label in ("Limits", "to", "Band")] == ["", "100", 0.75]
    assert "75% prediction band" in plain_text_of(predict)


def test_only_a_change_of_the_fitted_units_makes_a_fit_stale(weather):
    fit = weather.solve()
    weather.add_unit("new", {"temp": H, "dewp": H})
    weather.set_histogram("new", "temp", dsd.Histogram([1, 2]))
    assert (weather.fit, weather.fit_is_stale, reopened(weather).fit_is_stale) == (fit, False, False)
    weather.set_histogram("new", "humid", H)
    assert weather.fit_is_stale
    weather.undo()
    assert not weather.fit_is_stale
    assert weather.solve().left_out == ("new",)
    weather.remove_unit("JFK Jan")
    assert weather.fit_is_stale


def test_the_summary_counts_the_edits_that_bear_on_the_fit(weather):
    weather.predictors = ["temp"]
    view, opened = dsd.widgets.SummaryView(weather), weather.table

    def said():
        notes = hand_edit_notes(weather.solve(), opened)
        assert ("as they were opened" in plain_text_of(view)) == bool(notes)
        assert all(note in plain_text_of(view) for note in notes)
        return notes and notes[0].split(": ")[1]

    weather.set_histogram("JFK Jan", "dewp", H)
    weather.add_unit("to predict", {"temp": H})
    assert not said()
    own = opened["JFK Jan", "temp"]
    weather.set_histogram("JFK Jan", "temp", dsd.Histogram(own.edges, own.weights * np.arange(1, 11)))
    assert said() == "1 histogram edited."
    weather.set_histogram("JFK Feb", "humid", None)
    weather.add_unit("copy", {"temp": H, "humid": H})
    weather.remove_unit("EWR Jan")
    assert said() == "2 histograms edited, 1 unit added, 1 unit removed."
    weather.reset_data()
    assert not said()
