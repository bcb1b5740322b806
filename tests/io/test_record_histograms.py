"""Histograms of raw records: outer bins that keep the mean, and the warnings where histograms mislead."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import linregress

import dsdwidgets as dsd
from dsdwidgets.cli import main
from dsdwidgets.inference.summary import summarise

pytestmark = pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
RULES = ["extremes", "mean"]


def records(draw, fewest, most, units=50, seed=0):
    random = np.random.default_rng(seed)
    unit = np.arange(units).repeat(np.geomspace(fewest, most, units).round().astype(int))
    return pd.DataFrame({"unit": unit, "y": draw(random, unit), "x": draw(random, unit)})


def normal(random, unit):
    return random.normal(size=len(unit))


def log_normal(random, unit):
    return random.lognormal(size=len(unit))


def five_points(random, unit):
    return random.integers(1, 6, len(unit))


def aggregated(frame, **options):
    """The table, and the text of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", dsd.DataWarning)
        table = dsd.aggregate(frame, "unit", **options)
    return table, [str(each.message) for each in caught]


@given(st.lists(st.integers(-50, 50), min_size=1, max_size=40), st.integers(2, 12))
def test_mean_tails_against_numpy(values, bins):
    inner = np.quantile(values, np.arange(1, bins) / bins, method="hazen")
    repeated = np.sort(values).repeat(bins)  # so that each bin has a whole number of them
    low, high = repeated[: len(values)].mean(), repeated[-len(values) :].mean()
    edges = [np.clip(2 * low - inner[0], min(values), inner[0]), *inner]
    edges.append(np.clip(2 * high - inner[-1], inner[-1], max(values)))
    histogram = dsd.Histogram.from_samples(values, bins, tails="mean")
    assert histogram.quantile(np.linspace(0, 1, bins + 1)) == approx(edges, abs=1e-9)


@given(st.lists(st.tuples(st.integers(-50, 50), st.integers(1, 5)), min_size=1, max_size=20), st.integers(2, 8))
def test_mean_tails_with_weights_are_those_of_repeated_rows(rows, bins):
    frame = pd.DataFrame(rows, columns=["x", "w"]).assign(unit="a")
    weighted, _ = aggregated(frame, bins=bins, weights="w", tails="mean")
    repeated = dsd.Histogram.from_samples(frame["x"].repeat(frame["w"]), bins, tails="mean")
    assert dsd.mallows(weighted["a", "x"], repeated) == approx(0, abs=1e-9)


def test_mean_tails_keep_a_weighted_mean():
    random = np.random.default_rng(0)
    frame = pd.DataFrame({"unit": "a", "x": random.lognormal(size=5000)})
    frame["w"] = random.uniform(0.1, 0.3, 5000) * np.sqrt(frame["x"])
    table = dsd.aggregate(frame, "unit", weights="w", tails="mean")
    assert table["a", "x"].mean == approx(np.average(frame["x"], weights=frame["w"]), rel=0.02)


@pytest.mark.parametrize("options", [{"bins": 1}, {"method": "equal-width"}, {"bins": [-9, 0, 9]}])
def test_mean_tails_need_two_equiprobable_bins(options):
    with pytest.raises(dsd.DataError, match="two or more equiprobable bins"):
        dsd.aggregate(records(normal, 9, 9, 2), "unit", tails="mean", **options)


@pytest.mark.parametrize("tails", RULES)
@pytest.mark.parametrize("counts", [(20, 20), (100, 300), (1000, 1000)])
@pytest.mark.parametrize("draw", [normal, lambda random, unit: random.gamma(2, 1 + unit / 20)])
def test_well_behaved_records_get_no_warning(draw, counts, tails):
    table = dsd.aggregate(records(draw, *counts), "unit", tails=tails)
    assert len(table.notes) == (1 if counts[0] == counts[1] else 2)


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-9, 0), (1, 1e9)])
def test_the_warning_on_means_has_the_true_numbers(scale, shift):
    frame = records(log_normal, 200, 200)[["unit", "y"]]
    frame["y"] = frame["y"] * scale + shift
    table, (warning,) = aggregated(frame)
    ours, theirs = table.describe()["mean"].to_numpy(), frame.groupby("unit")["y"].mean().to_numpy()
    said = [float(number) for number in re.findall(r"\d+\.?\d*(?:e.\d+)?", warning.replace("−", "-"))]
    gap = np.sqrt(np.mean((ours - theirs) ** 2))
    assert said[:4] == approx([gap, theirs.std(), ours.mean(), theirs.mean()], rel=0.01)


@pytest.mark.parametrize(
    ("draw", "counts", "options"),
    [
        (log_normal, (200, 200), {}),
        (log_normal, (200, 200), {"bins": 1}),
        (log_normal, (200, 200), {"bins": [0, 1, 1000]}),
        (five_points, (1000, 1000), {"tails": "mean"}),
        (normal, (30, 300), {}),
        (normal, (30, 3000), {"method": "equal-width"}),
        (normal, (10, 1000), {"tails": "mean"}),
        (normal, (1, 278), {}),
    ],
)
def test_following_a_warnings_advice_ends_it(draw, counts, options):
    frame = records(draw, *counts)[["unit", "y"]]
    table, (warning,) = aggregated(frame, **options)
    assert warning in table.notes
    cure = {"tails": "mean"}
    if bins := re.search(r"use (\d+) equiprobable", warning):
        cure["bins"] = int(bins[1])
    if least := re.search(r"Leave out the (\d+) units of fewer than (\d+) records", warning):
        cure["min_size"] = int(least[2])
    cured, left = aggregated(frame, **cure)
    assert [each for each in left if not each.startswith("Dropped")] == []
    assert len(table) - len(cured) == (int(least[1]) if least else 0)


def with_survey_weights(frame, populations):
    """Whole numbers that add up to about each unit's population."""
    each = np.asarray(populations)[frame["unit"]] / frame.groupby("unit")["y"].transform("size")
    return frame.assign(w=np.ceil(each * np.random.default_rng(1).exponential(size=len(frame))))


def tally(frame, *also_by):
    return frame.groupby(["unit", "y", "x", *also_by]).size().rename("w").reset_index()


def rounded(random, unit):
    return random.normal(size=len(unit)).round()


def on_counts(frame, **options):
    _, said = aggregated(frame, variables=["y", "x"], **options)
    return [each for each in said if each.startswith("The numbers of records")]


@pytest.mark.parametrize("draw", [normal, rounded])
def test_whole_survey_weights_do_not_hide_unequal_rows(draw):
    (warning,) = on_counts(with_survey_weights(records(draw, 30, 3000), [1e5] * 50), weights="w")
    assert "30 to 3,000 rows each" in warning


@pytest.mark.parametrize("populations", [np.geomspace(100, 1e4, 50), np.geomspace(1e4, 1e7, 50)])
def test_whole_survey_weights_on_equal_rows_get_no_warning_or_note(populations):
    table = dsd.aggregate(with_survey_weights(records(normal, 100, 100), populations), "unit", weights="w")
    assert len(table.notes) == 1


def test_advice_on_rows_does_not_name_min_size_which_adds_up_the_weights():
    frame = with_survey_weights(records(normal, 10, 1000), [1e5] * 50)
    (warning,) = on_counts(frame, weights="w", tails="mean")
    assert "min_size" not in warning
    least = int(re.search(r"fewer than (\d+) rows", warning)[1])
    assert not on_counts(frame[frame.groupby("unit")["y"].transform("size") >= least], weights="w", tails="mean")


@pytest.mark.parametrize("also_by", [(), ("half",)])
@pytest.mark.parametrize("counts", [(100, 3000), (200, 200)])
def test_a_tally_is_warned_of_as_its_records_are(counts, also_by):
    frame = records(rounded, *counts).assign(half=lambda rows: rows.index % 2)
    assert on_counts(tally(frame, *also_by), weights="w") == on_counts(frame)


def test_a_tally_of_few_values_is_not_taken_for_tiny_units():
    assert not on_counts(tally(records(lambda random, unit: random.integers(2, size=len(unit)), 200, 200)), weights="w")


def test_tiny_units_get_a_warning():
    _, (warning,) = aggregated(records(normal, 3, 3), tails="mean")
    assert "3 records each" in warning


def test_a_column_that_describes_its_unit_is_a_plain_number():
    frame = records(normal, 50, 50).assign(x=lambda rows: rows["unit"] * 0.1)
    table = dsd.aggregate(frame, "unit", tails="mean")
    for model in ("dsd", "frechet"):
        fit = dsd.fit(table, "y", model=model)
        assert fit.design.plain_predictors == ("x",)
        assert "not unique" not in str(fit.summary(shuffles=0))
        assert "\nsd[x]" not in str(fit.summary(shuffles=0))


def test_a_summary_repeats_the_warnings_on_its_own_variables(tmp_path):
    frame = records(normal, 30, 300).assign(long=lambda rows: np.exp(2 * rows["x"]))
    table, (on_means, on_counts) = aggregated(frame)
    joined = table.join(pd.Series(range(50), name="z")).select(table.units[1:])
    dsd.State(joined, "y", ["long", "z"]).save(tmp_path / "work.json")
    reopened = dsd.State.load(tmp_path / "work.json").table
    for shown in (str(dsd.fit(reopened, "y").summary(0)), str(dsd.fit(joined, "long", model="frechet").summary(0))):
        assert on_means in shown
        assert on_counts in shown
    assert "“tails” set to “mean”" in str(summarise(dsd.fit(reopened, "y"), None, "widgets"))
    assert "keep the records" not in str(dsd.fit(joined, "y", ["x"]).summary(0))
    assert "keep the records" in dsd.fit(joined, "y")._repr_html_()


def test_the_command_warns_in_its_own_words(tmp_path, capsys):
    records(log_normal, 200, 200, 12).to_csv(tmp_path / "records.csv", index=False)
    command = ["fit", str(tmp_path / "records.csv"), "--by", "unit", "--response", "y"]
    main(command)
    shown = capsys.readouterr()
    assert "with --tails mean." in shown.err
    assert "with --tails mean." in shown.out
    main([*command, "--tails", "mean"])
    assert "keep the records" not in "".join(capsys.readouterr())


def test_the_flights_give_the_slope_of_their_means(reference):
    flights = pd.read_csv(reference / "records/flights.csv.gz").rename(columns={"dest": "unit"})
    _, said = aggregated(flights, variables="arr_delay", min_size=30)
    assert "On average they are 23.4, and the records' are 9.38" in said[0]
    table, (dropped,) = aggregated(flights, variables="arr_delay", min_size=30, tails="mean")
    assert dropped.startswith("Dropped")
    delays = flights.groupby("unit")["arr_delay"].agg(["mean", "size"]).loc[list(table.units)]
    fit = dsd.fit(table.join(np.log(delays["size"])), "arr_delay")
    assert fit.alpha - fit.beta == approx(linregress(np.log(delays["size"]), delays["mean"]).slope, rel=0.02)
    assert re.search(r"size +centre .* 0.0\d+ +inverse", str(fit.summary()))
