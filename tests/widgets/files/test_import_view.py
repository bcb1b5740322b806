"""Open data, without a browser."""

import html

import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.io.files import NamedBytes
from tests.support.samples import DATA
from tests.support.views import click, control, repeated, text_of


@pytest.fixture
def view(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    opened = dsd.widgets.ImportView()
    yield opened
    opened.close()


def give(view, name, text=None):
    content = text.encode() if text else (DATA / "forms" / name).read_bytes()
    with open(name, "wb") as file:
        file.write(content)
    view.take(NamedBytes(name, content))


def send(view, **message):
    view._sheet._handle_custom_msg(message, [])


@pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
def test_joining_two_frequency_tables(view):
    for name in ("bands_across.csv", "bands_down.csv"):
        give(view, name)
        assert "open-ended" in text_of(view)
        assert view._sheet.rows
        control(view, "bounds").value, control(view, "to").value = "0", "100"
        click(view, "Join another file to it" if control(view, "Open").disabled else "Open")
    assert view.state.table.variables == ("bands_across", "bands_down")
    assert view.state.solve().omega == approx(1)
    assert repeated(view) == view.state.table


@pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
def test_records_new_units_and_a_failed_load(view):
    give(view, "records.csv")
    control(view, "bins").value = "2"
    assert "Dropped 1 missing value" in text_of(view)
    click(view, "Open")
    assert repeated(view) == view.state.table
    give(view, "new.csv", 'unit,balance\nRio,"[1,2]"')
    click(view, "Add its units")
    before = view.state.snapshot
    assert view.state.table.units == ("007", "NA", "São Paulo", "Rio")
    assert view.state.table["NA", "income"].median == 900
    give(view, "bad.csv", "unit,xMin,xMax\na,2,1")
    assert "reversed" in text_of(view)
    assert view.state.snapshot is before
    view.state.solve()
    assert "Rio" in text_of(dsd.widgets.PredictView(view.state))


def test_labels_that_cannot_be_read_are_no_dead_end(view):
    give(view, "farms.csv", "county,year,small,large\nAsh,2030,3,1\nAsh,2040,1,1\nElm,2030,1,4\nElm,2040,2,2")
    send(view, text="small", meaning="0-10")
    send(view, text="large", meaning="10-50")
    send(view, column=1, role="variable")
    assert "2 units × 2 variables" in text_of(view)
    assert control(view, "Read as").value == "bands"
    click(view, "Open")
    assert view.state.table["Elm", "farms (2030)"] == dsd.Histogram([0, 10, 50], [1, 4])
    assert repeated(view) == view.state.table
    click(view, "Undo my changes")
    assert control(view, "Read as").value == "records"


def test_weights(view):
    give(view, "survey.csv", "zone,y,x,w\nEast,10,1,1\nEast,30,2,3\nWest,20,5,2\nWest,40,7,1")
    send(view, column=3, role="weight")
    click(view, "Open")
    assert view.state.table == dsd.aggregate("survey.csv", "zone", weights="w", tails="mean") == repeated(view)


def test_a_long_sheet_shows_a_row_of_every_kind(view):
    rows = "".join(f"u{i},{label},{1 + (label == 'Total')}\n" for label in ("0-4", "Total", "5-9") for i in range(500))
    give(view, "long.csv", "town,age,n\n" + rows)
    shown = view._sheet.rows
    assert len(shown) < 30
    assert {row["cells"][1] for row in shown} == {"age", "0-4", "Total", "5-9"}
    assert len(shown) + sum(row["unseenAfter"] for row in shown) == 1501
    send(view, after=14)
    assert len(view._sheet.rows) == len(shown) + 30


def test_the_options_and_bounds_for_each_variable(view):
    rows = ["town,year,pay 5,pay 10,rent 1,rent 2,tax 1", "Ash,1,9,9,9,9,9", "Ash,2,1,4,2,3,0", "Elm,2,2,3,1,5,0"]
    give(view, "a.csv", "\n".join(rows))
    control(view, "Read as").value = "bands"
    control(view, "labels").value = "across"
    choices = {"columns": "pay*; rent*", "where": "year=2", "labels_are": "ends", "cumulative": True, "bounds": "0"}
    for name, value in choices.items():
        control(view, name).value = value
    control(view, "for").value = "a (pay)"
    control(view, "bounds").value = "-5"
    click(view, "Open")
    table = view.state.table
    assert [table["Ash", name] for name in table.variables] == [
        dsd.Histogram([-5, 5, 10], [1, 3]),
        dsd.Histogram([0, 1, 2], [2, 1]),
    ]
    assert repeated(view) == table


def test_a_mistyped_option_loses_no_change(view):
    give(view, "farms.csv", "county,small,large\nAsh,3,1\nElm,1,4")
    send(view, text="small", meaning="0-10")
    send(view, text="large", meaning="10-50")
    control(view, "where").value = "county"
    assert "column=value" in text_of(view)
    control(view, "where").value = "county=Elm"
    assert repeated(view) == dsd.Table({"farms": [dsd.Histogram([0, 10, 50], [1, 4])]}, ["Elm"])


def test_records_start_with_tails_that_keep_the_mean_and_the_other_choice_warns(view):
    rows = [f"{town},{value + shift}" for shift, town in enumerate("ABCD") for value in [*range(40), 5000]]
    give(view, "delays.csv", "\n".join(["town,delay", *rows]))
    assert control(view, "tails").value == "mean"
    assert "do not keep the records' means" not in html.unescape(text_of(view))
    control(view, "tails").value = "extremes"
    assert "do not keep the records' means" in html.unescape(text_of(view))
    assert "“tails” set to “mean”" in text_of(view)


def test_a_meaning_does_not_change_a_form_that_was_recognised(view):
    give(view, "a.csv", "name,High,Low,0-49,50-99,absent\nAsh,98,12,5,20,2")
    control(view, "Read as").value = "bands"
    send(view, text="absent", meaning="")
    send(view, row=2, role="data")
    assert control(view, "Read as").value == "bands"
    with pytest.warns(dsd.DataWarning, match="'High', 'Low' were left out"):
        assert repeated(view)["Ash", "a"] == dsd.Histogram([0, 50, 100], [5, 20])


def test_a_file_that_only_passes_for_records_is_offered_its_likelier_reading(view):
    give(
        view, "sand.csv", "site,p,size\nAsh,0,1\nAsh,0.2,3\nAsh,0.5,4\nAsh,1,9\nElm,0,2\nElm,0.2,4\nElm,0.5,5\nElm,1,8"
    )
    assert "says which quantile each row is" in text_of(view)
    click(view, "Read it that way")
    assert repeated(view)["Ash", "size"] == dsd.Histogram([1, 3, 4, 9], [2, 3, 5])
    give(view, "records.csv")
    assert "Read it that way" not in text_of(view)
