"""What `dsdwidgets fit` prints, as a summary and as JSON."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.cli import main
from dsdwidgets.inference.bands import band_half_width
from dsdwidgets.models.fitting import MODELS
from scripts.inference_study import Source
from tests.support.samples import DATA, HEMATOCRIT_FILE, MONTHS, WEATHER


def test_fit_prints_a_summary_or_json(run):
    code, out, _ = run("fit", HEMATOCRIT_FILE, "--response", "Hematocrit")
    assert code == 0
    assert "3.5598" in out
    assert "direct" in out
    result = json.loads(
        run("fit", HEMATOCRIT_FILE, "--response", "hematocrit", "--predictors", "hemoglobin", "--json")[1]
    )
    found = [*result["alpha"], *result["beta"], result["gamma"], result["se"], result["omega"]]
    assert found == approx([3.559799, 0.412865, -1.952778, 8.003759, 0.963115], abs=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_every_model(run, model, hematocrit):
    words = "fit", HEMATOCRIT_FILE, "--response", "hematocrit", "--model", model
    assert json.loads(run(*words, "--json")[1])["se"] == dsd.fit(hematocrit, "hematocrit", model=model).se
    assert "RMSE_M" in run(*words)[1]


def test_saved_work_bands_and_records(run):
    assert json.loads(run("fit", DATA / "saved/state-v1.json", "--json")[1])["left_out"] == ["3"]
    bands = DATA / "forms/bands_across.csv", DATA / "forms/bands_down.csv"
    _, out, _ = run("fit", *bands, "--bounds", 0, 100, "--response", "bands_down", "--json")
    assert json.loads(out)["omega"] == approx(1)
    code, out, err = run("fit", DATA / "forms/records.csv", "--by", "city", "--bins", 2, "--response", "income")
    assert code == 0
    assert "3 units" in out
    assert err == "warning: Dropped 1 missing value of 'balance'.\n"


def test_p_values_predictions_and_limits(tmp_path, capsys):
    new = dsd.Table({"temp": [(100, 130)], "dewp": [(60, 70)]}, ["desert"])
    dsd.write_table(WEATHER.append(new), tmp_path / "weather.csv")

    def printed(*flags):
        assert main(["fit", str(tmp_path / "weather.csv"), "--response", "humid", *flags]) == 0
        return capsys.readouterr().out

    plain = json.loads(printed("--json"))
    assert plain["baseline_omega"] == approx(0.9188, abs=5e-5)
    assert "predictions" not in plain
    assert (plain["p"], plain["p_values"]["temp"], plain["findings"]["temp"]) == (0.002, 0.001, "inverse")
    clipped = json.loads(printed("--json", "--limits", "NONE", "100", "--shuffles", "0"))
    assert max(bins[-1][1] for bins in clipped["predictions"].values()) == 100
    assert clipped["p"] is None
    assert clipped["extrapolated"] == {"desert": ["temp"]}
    assert clipped["band_half_width"] == approx(band_half_width(dsd.fit(WEATHER, "humid")))
    text = printed("--predict", "--shuffles", "19")
    assert "outside the fitted range of temp" in text
    assert "0 of 19 shuffles" in text
    assert "90% of new units" in text
    assert main(["fit", str(tmp_path / "weather.csv"), "--response", "humid", "--limits", "9", "1"]) == 2


@pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
def test_the_commands_ways_to_give_groups(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    by_unit = pd.Series(MONTHS, WEATHER.units, name="month").rename_axis("unit")
    by_unit.sort_values().to_csv("months.csv")
    WEATHER.to_frame().join(by_unit, on="unit").to_csv("column.csv", index=False)
    dsd.write_table(WEATHER, "plain.csv")
    dsd.write_table(WEATHER.join(dsd.Table({"code": [*range(12)] * 3}, WEATHER.units)), "coded.csv")
    expected = dsd.permutation_test(dsd.fit(WEATHER, "humid"), groups=MONTHS)
    for file, source in (("plain", "2"), ("plain", "months.csv"), ("column", "month"), ("coded", "code")):
        assert main(["fit", f"{file}.csv", "--response", "humid", "--groups", source, "--json"]) == 0
        printed = json.loads(capsys.readouterr().out)
        assert (printed["p"], printed["p_parts"]) == (expected.p, expected.parts.to_dict("index"))
    for source, cause in (("3", "no label for 'EWR Jan'"), ("temp", "not one plain number"), ("week", "no labels")):
        assert main(["fit", "plain.csv", "--response", "humid", "--groups", source]) == 2
        assert cause in capsys.readouterr().err

    records = pd.DataFrame(np.random.default_rng(0).random((64, 2)), columns=["y", "x"])
    records.assign(town=np.arange(64) // 8, year=np.arange(64) % 2).to_csv("records.csv", index=False)
    assert main(["fit", "records.csv", "--response", "y", "--by", "town", "year", "--groups", "town"]) == 0
    assert "the 8 groups are independent" in capsys.readouterr().out


def test_frechets_coefficient_functions(tmp_path, capsys):
    dsd.write_table(WEATHER, tmp_path / "weather.csv")
    words = ["fit", str(tmp_path / "weather.csv"), "--response", "humid", "--model", "frechet", "--predict"]
    assert main(words) == 0
    assert "mean[temp]  −1.8522" in capsys.readouterr().out
    assert main([*words, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["coefficient_functions"]["mean[temp]"][10] == approx(-1.7223, abs=1e-4)
    assert printed["relations"] == {"temp": "inverse", "dewp": "direct"}
    assert len(printed["predictions"]) == 36


@pytest.mark.parametrize("model", ["dsd", "verde-irpino"])
@pytest.mark.filterwarnings("ignore:.*rests on one unit")
def test_the_command_adds_the_slopes_to_its_json(model, tmp_path, capsys):
    table = Source(np.random.default_rng(0), "normal", 9).table(0.6)
    dsd.write_table(table, tmp_path / "table.csv")
    main(["fit", str(tmp_path / "table.csv"), "--response", "y", "--json", "--model", model])
    printed, fit = json.loads(capsys.readouterr().out), dsd.fit(table, "y", model=model)
    for (name, part), row in dsd.permutation_test(fit).slopes.iterrows():
        assert printed["tested_slopes"][name][part] == approx(row.astype(object).where(row.notna(), None).to_dict())
    assert printed.get("slopes") == (None if model == "dsd" else approx(fit.slopes))
    assert any("may be too small" in note for note in printed["notes"])


def test_the_command_takes_weights(tmp_path, capsys):
    rows = [("a", 1, 2, 3), ("a", 4, 5, 1), ("b", 2, 7, 2), ("b", 6, 9, 2), ("c", 3, 1, 1), ("c", 9, 4, 4)]
    (tmp_path / "weighted.csv").write_text("g,y,x,w\n" + "".join(f"{g},{y},{x},{w}\n" for g, y, x, w in rows))
    (tmp_path / "repeated.csv").write_text("g,y,x\n" + "".join(f"{g},{y},{x}\n" * w for g, y, x, w in rows))
    fits = []
    for words in (["weighted.csv", "--weights", "w"], ["repeated.csv"]):
        assert main(["fit", str(tmp_path / words[0]), *words[1:], "--by", "g", "--response", "y", "--json"]) == 0
        fits.append(json.loads(capsys.readouterr().out))
    assert fits[0]["se"] == fits[1]["se"]
    assert fits[0]["predictors"] == ["x"]
