"""Tables that could pass for other tables. Each is read rightly, or a warning or a refusal names the cause."""

import warnings

import pytest

import dsdwidgets as dsd
from tests.support.ways_in import file

pytestmark = pytest.mark.filterwarnings("error::dsdwidgets.DataWarning")
H = dsd.Histogram


def bands(rows, bounds=(0, 100), **options):
    return dsd.read_bands(file(rows), bounds=bounds, **options)


def table(rows, **options):
    return dsd.read_table(file(rows), **options)


def first(found):
    return found[found.units[0], found.variables[0]]


@pytest.mark.parametrize(
    "rows",
    [
        "town,Under 10,10 and over,20 and over,50 and over | Ash,20,80,40,10",
        "town,0-9,10+,20+,50+,Total | Ash,2,8,4,1,10",
        "pay,Ash | 50 or more,1 | 20 or more,4 | 10 or more,8 | Less than 10,2",
        "town,10 or less,More than 10,More than 20,More than 50 | Ash,2,8,4,1",
        "town,Under 10,Under 20,Under 50,50 and over | Ash,2,6,9,1",
        "town,Under 10,Under 20,Under 50,50 and over | Ash,20,60,90,100",
        "town,unter 10,10 und mehr,20 und mehr,50 und mehr | Ash,2,8,4,1",
    ],
)
def test_running_totals_under_open_labels(rows):
    with pytest.raises(dsd.DataError, match="cumulative=True"):
        bands(rows)
    assert first(bands(rows, cumulative=True)) == H([0, 10, 20, 50, 100], [2, 4, 3, 1])


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("town,Under 10,10+,20+,Total | Ash,7,3,1,10", H([0, 10, 20, 100], [7, 2, 1])),
        ("town,0-14,15-64,65+,75+,85+ | Ash,2,9,4,3,1", H([0, 15, 65, 75, 85, 100], [2, 9, 1, 2, 1])),
    ],
)
def test_open_bands_that_may_be_parts_or_running_totals(rows, expected):
    with pytest.warns(dsd.DataWarning) as caught:
        bands(rows)
    assert "cumulative=True" in str(caught[0].message)
    assert first(bands(rows, cumulative=True)) == expected


def test_a_last_count_that_may_be_its_own():
    with pytest.warns(dsd.DataWarning, match="last running total"):
        assert first(bands("town,Under 5,Under 10,10+ | Ash,1,3,7", cumulative=True)) == H([0, 5, 10, 100], [1, 2, 4])


@pytest.mark.parametrize(
    ("read", "rows", "options"),
    [
        (bands, "class,Frequency density | 0-10,3 | 10-20,4 | 20-50,1", {}),
        (bands, "town,class,Freq. density (per cm) | Ash,0-10,3 | Ash,10-20,4 | Ash,20-50,1", {}),
        (bands, "Klasse;Dichte | 0 bis 10;0,3 | 10 bis 20;0,4 | 20 bis 50;0,1", {}),
        (bands, "town,0-10,10-20,20+ | Ash,0.03,0.04,0.01", {"bounds": (0, 50)}),
        (table, "town,lower,upper,density | Ash,0,10,3 | Ash,10,20,4 | Ash,20,50,1", {"columns": "density"}),
        (table, "town,lower,upper,f | Ash,0,10,0.03 | Ash,10,20,0.04 | Ash,20,50,0.01", {}),
    ],
)
def test_densities_are_multiplied_by_the_widths(read, rows, options):
    with pytest.warns(dsd.DataWarning, match="width"):
        assert first(read(rows, **options)) == H([0, 10, 20, 50], [3, 4, 3])


def test_what_is_not_plainly_a_density():
    assert first(bands("class,density | 0-10,3 | 10-20,4")) == H([0, 10, 20], [3, 4])
    assert bands("class,n,Freq. density | 0-10,30,3 | 10-30,40,2").units == ("n",)
    assert first(bands(",Density, | town,0-10,10-30 | Ash,3,4")) == H([0, 10, 30], [3, 4])


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ("class,Ash density | 0-10,3 | 10-30,4", {}),
        ("class,density | 0-10,3 | 10-30,4", {"roles": {"density": "count"}}),
        ("class,people per unit width | 0-10,3 | 10-30,4", {}),
        ("Frequency density by town | class,Ash,Elm | 0-10,3,1 | 10-30,4,1", {}),
        (",Density, | class,Ash,Elm | 0-10,3,1 | 10-30,4,1", {}),
        ("town,measure,0-10,10-30 | Ash,density,3,4 | Elm,density,1,1", {}),
    ],
)
def test_a_hint_of_densities_brings_a_warning(rows, options):
    with pytest.warns(dsd.DataWarning, match="If they are densities"):
        assert first(bands(rows, **options)) == H([0, 10, 30], [3, 4])


@pytest.mark.parametrize(
    "column", ["Sex ratio,125,70,61", "kjønnsbalanse,125.0,75.0,66.7", "M/F,125,75,67", "so far,50,80,100"]
)
def test_another_measure_beside_the_counts(column):
    lines = zip(["age,men,women", "0-9,50,40", "10-19,30,40", "20-29,20,30"], column.split(","), strict=True)
    rows = " | ".join(map(",".join, lines))
    with pytest.warns(dsd.DataWarning, match=r"use columns=\['men', 'women'\]"):
        bands(rows)
    assert bands(rows, columns=["men", "women"]).units == ("men", "women")


def test_a_row_of_ratios_and_columns_that_are_none():
    with pytest.warns(dsd.DataWarning, match="'Sex ratio' was read as counts"):
        bands("who,0-9,10-19 | Men,50,20 | Women,40,30 | Sex ratio,125,66.7")
    assert bands("age,Ash,Elm | 0-9,25,33.3 | 10-19,75,66.7").units == ("Ash", "Elm")


@pytest.mark.parametrize(
    ("rows", "edges"),
    [
        ("town,lower,upper,count | Ash,0,4,1 | Ash,5,9,3", [0, 5, 10]),
        ("town,age_min,age_max,n | Ash,5,9,3 | Ash,0,4,1", [0, 5, 10]),
        ("town,from,to,n | Ash,1.0,1.9,1 | Ash,2.0,2.9,3", [1, 2, 3]),
        ("town,from,to,n | Ash,0,49,1 | Ash,50,100,3", [0, 50, 100]),
        ("town,from,to,n | Ash,0,49,1 | Ash,50,,3", [0, 50, 100]),
    ],
)
def test_bounds_in_columns_meet_as_labels_do(rows, edges):
    with pytest.warns(dsd.DataWarning, match="gaps were closed"):
        assert first(table(rows, bounds=(0, 100))) == H(edges, [1, 3])


def test_each_variable_meets_or_not_by_itself():
    with pytest.warns(dsd.DataWarning, match="In 'x'"):
        found = table("unit,variable,from,to,n | A,x,0,4,1 | A,x,5,9,1 | A,y,0,1.5,1 | A,y,1.5,3,1")
    assert found == dsd.Table({"x": [H([0, 5, 10])], "y": [H([0, 1.5, 3])]}, ["A"])


def test_a_real_gap_stays():
    gap = H([0, 4, 5, 9], [1, 0, 3])
    assert first(table("town,from,to,n | Ash,0,4,1 | Ash,4,5,0 | Ash,5,9,3")) == gap
    assert first(table("town,from,to,n | Ash,0,4,1 | Ash,7,9,3")) == H([0, 4, 7, 9], [1, 0, 3])


def test_an_edge_that_is_worked_out_stays_within_the_bounds():
    assert first(bands("town,0-49,50-100 | Ash,1,3")).edges.tolist() == [0, 50, 100]
    assert first(bands("town,0-4.9,5-10.0 | Ash,1,3", (0, 10))).edges.tolist() == [0, 5, 10]
    assert first(bands("town,0,50,100 | Ash,1,3,1", labels_are="midpoints")).edges.tolist() == [0, 25, 75, 100]
    with pytest.warns(dsd.DataWarning, match="from 50 to 105, past the bound 100"):
        bands("town,0-49,50-104 | Ash,1,3")


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("share,cum_share", {}),
        ("share,cum_share", {"columns": "share"}),
        ("andel,hittil", {}),
        ("andel,hittil", {"columns": "andel"}),
        ("andel,hittil", {"roles": {"andel": "count"}}),
    ],
)
@pytest.mark.parametrize("bounds", ["pay_min,pay_max", "lower,upper"])
def test_bins_beside_a_share_and_a_running_share(bounds, header, options):
    lines = "Ash,0,10,0.4,0.4 | Ash,10,30,0.6,1 | Elm,0,20,0.3,0.3 | Elm,20,40,0.7,1"
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Did not use the column")
        found = table(f"town,{bounds},{header} | {lines}", **options)
    assert [list(found[name]) for name in found.variables] == [[H([0, 10, 30], [4, 6]), H([0, 20, 40], [3, 7])]]


@pytest.mark.parametrize(
    ("ash", "elm", "labels_are", "edges"),
    [
        ((1, 4, 8), (1, 2, 8), "starts", [1, 4, 8, 100]),
        ((1, 4, 8), (2, 5, 9), "ends", [0, 1, 4, 8]),
        ((10, 20, 30), (10, 15, 20, 25), "midpoints", [5, 15, 25, 35]),
    ],
)
def test_units_that_have_their_own_edges(ash, elm, labels_are, edges):
    lines = [f"{town},{size},7" for town, sizes in (("Ash", ash), ("Elm", elm)) for size in sizes]
    with pytest.warns(dsd.DataWarning, match="made from its own"):
        found = bands(" | ".join(["town,size,n", *lines]), labels="size", labels_are=labels_are)
    assert first(found) == H(edges)


def test_bins_beside_their_own_numbers_or_only_running_totals():
    with pytest.warns(dsd.DataWarning, match="Did not use the column 'bin'"):
        assert table("town,bin,xMin,xMax,n | Ash,1,0,5,1 | Ash,2,5,9,3 | Elm,1,0,5,1 | Elm,2,5,9,1").units == (
            "Ash",
            "Elm",
        )
    with pytest.warns(dsd.DataWarning, match="If it holds running totals"):
        table("town,lower,upper,cum | Ash,0,5,1 | Ash,5,9,4", columns="cum")


def test_evenly_spaced_running_totals_keep_their_ends():
    found = bands("town,<10,<20,<30,<40,40+ | Ash,1,2,3,4,1", cumulative=True)
    assert first(found) == H([0, 10, 20, 30, 40, 100])


def test_bare_numbers_that_come_in_blocks_may_be_codes():
    with pytest.warns(dsd.DataWarning, match="under 'zip'.*may be codes"):
        bands("zip,group,n | 11,young,3 | 11,old,2 | 12,young,5 | 12,old,1", labels="down")


def test_an_evenly_spaced_label_that_a_unit_lacks_is_an_empty_band():
    with pytest.warns(dsd.DataWarning, match="taken as empty"):
        found = bands("town,size,n | Ash,0,1 | Ash,20,3 | Elm,0,1 | Elm,10,1 | Elm,20,1", labels_are="starts")
    assert first(found) == H([0, 10, 20, 100], [1, 0, 3])


@pytest.mark.parametrize(
    ("rows", "column"),
    [
        ("kod,ålder,antal | 114,0 till 4,3 | 114,5 till 9,2 | 115,0 till 4,1 | 115,5 till 9,4", "ålder"),
        ("nr,sted,gruppe,antall | 3,Ash,unge,3 | 3,Ash,gamle,2 | 7,Elm,unge,1 | 7,Elm,gamle,4", "gruppe"),
        ("nr,gruppe,antall | 03,unge,3 | 03,gamle,2 | 07,unge,1 | 07,gamle,4", "gruppe"),
    ],
)
def test_an_areas_code_is_not_taken_for_the_bands(rows, column):
    with pytest.raises(dsd.DataError, match=f"(?s)may be codes.*labels='{column}'"):
        bands(rows, labels="down")


@pytest.mark.parametrize(
    "labels",
    [
        "10-30 ms,30-900 ms,1-4 s",
        "1-4s,4-10s,10-30ms",
        "10-30 (ms),30-900 (ms),1-4 (s)",
        "<100 µs,100-999 µs,1-5 ms",
        "0-30 s,30-60 s,2-5 min",
        "100-500 kg,500-999 kg,1-5 t",
        "10-99 kB,100-999 kB,1-5 MB",
        "0-500 ms,500-999 ms,1 s or more",
    ],
)
def test_labels_that_mix_measures(labels):
    with pytest.raises(dsd.DataError, match=" mix "):
        bands(f"job,{labels} | ping,5,3,2", (0, 5000))


def test_totals_under_a_merged_header():
    rows = "Age,Ash,,Elm,,Total | ,Men,Women,Men,Women, | 0-4,1,2,3,4,10 | 5-9,3,1,1,1,6"
    assert bands(rows).units == ("Ash / Men", "Ash / Women", "Elm / Men", "Elm / Women")
    rows = "Age,Ash,,,Elm,, | ,Men,Women,Total,Men,Women,Total | 0-4,1,2,3,3,4,7 | 5-9,3,1,4,1,1,2"
    with pytest.warns(dsd.DataWarning, match="roles={'Ash / Total': 'ignored', 'Elm / Total': 'ignored'}"):
        bands(rows)
    assert len(bands(rows, roles={"Ash / Total": "ignored", "Elm / Total": "ignored"})) == 4


@pytest.mark.parametrize(
    "name", ["Total", "Insgesamt", "TOTALE", "Totaal", "Total général", "Ensemble", "Todos", "All"]
)
def test_a_last_row_of_totals_in_any_language(name):
    for margin in ("", ","):
        with pytest.warns(dsd.DataWarning, match="row of totals"):
            found = table(f"{margin}town,xMin,xMax | {margin}Ash,1,3 | {margin}Elm,2,6 | {margin}{name},3,9")
        assert found.units == ("Ash", "Elm")


def test_a_last_row_of_totals_that_is_named_at_its_end():
    with pytest.warns(dsd.DataWarning, match="row of totals"):
        assert table("xMin,xMax,town | 1,3,Ash | 2,6,Elm | 3,9,Gesamt").units == ("Ash", "Elm")


def test_a_row_of_measures_in_a_table_that_starts_in_its_second_column():
    assert table(",town,xMin,xMax | ,,cm,cm | ,Ash,1,3").units == ("Ash",)


def test_a_last_unit_called_all_that_is_no_sum_stays():
    assert table("town,xMin,xMax | Ash,1,3 | Elm,2,6 | All,1,6").units == ("Ash", "Elm", "All")


@pytest.mark.parametrize(
    "rows",
    [
        "age Ash Elm |  0-4    1    2 |  5-9    3    2",
        "A title | age  Ash Elm | 0-4    1    2 | 5-9    3    2",
        "town 0-4 5-9 |  Ash    1    3 |  Elm    2    2",
        "age Ash Elm | --- --- --- | 0 to 4    1    2 | 5 to 9    3    2",
        "Ash Elm |  0-4    1    2 |  5-9    3    2",
        ",town,0-4,5-9 | ,Ash,1,3 | ,Elm,2,2 | ,Source: a survey",
        ",,town,0-4,5-9 | ,,Ash,1,3 | ,,Elm,2,2 |  | ,,Figures are rounded",
        ",age,Ash,Elm | ,0-4,1,2 | ,5-9,3,2 | ,Quelle: Amt | ,* vorläufig",
        "code,town,0-4,5-9 | A1,Ash,1,3 | A2,Elm,2,2 | ,Notes: | ,rounded",
        "town,Avg,0-4,5-9 | Ash,6,1,3 | Elm,5,2,2",
        "town,0-4,5-9,Avg. score,Max | Ash,1,3,6,9 | Elm,2,2,5,9",
        "town,snitt,0-4,5-9 | Ash,6.2,1,3 | Elm,5,2,2",
        "age,Ash,Elm | 0-4,1,2 | 5-9,3,2 | Avg,6,5",
    ],
)
def test_clutter_that_needs_no_warning(rows):
    assert bands(rows) == dsd.Table({"x": [H([0, 5, 10], [1, 3]), H([0, 5, 10])]}, ["Ash", "Elm"])


def test_an_open_band_that_stands_in_for_finer_ones_is_no_running_total():
    rows = "town,0-9,10-19,20-49,50+,10+,15+,30+ | Ash,1,2,3,4,9,8,6 | Elm,1,..,..,..,9,8,6"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert bands(rows)["Elm", "x"] == H([0, 10, 100], [1, 9])
    assert not [each for each in caught if "cumulative" in str(each.message)]


def test_running_totals_name_no_units():
    with pytest.raises(dsd.DataError, match="no column for the units"):
        table("from,to,percent,cumulative percent | 0,10,20,20 | 10,20,50,70 | 20,40,30,100")


def test_three_levels_are_enough_to_suggest_a_column_of_levels():
    rows = "site,prob,flow | a,0,1 | a,0.5,3 | a,1,9 | b,0,2 | b,0.5,4 | b,1,7"
    with pytest.raises(dsd.DataError, match="'prob': 'level'"):
        table(rows)
    assert first(table(rows, roles={"prob": "level"})) == H([1, 3, 9])
