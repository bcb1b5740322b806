"""Made-up tables in the shapes that statistics offices and R write, each with the table that it must give."""

import io
import json
import warnings

import numpy as np
import pytest

import dsdwidgets as dsd
from tests.support.samples import DATA

H = dsd.Histogram
EDGES = [0, 15, 65, 100]
ASH, ELM = H(EDGES, [21, 64, 15]), H(EDGES, [9, 31, 10])
TOWNS = {"age": [ASH, ELM]}, ["Ash", "Elm"]


def read(text, reader=dsd.read_bands, **options):
    """The table, and its warnings as one text."""
    if reader is dsd.read_bands:
        options = {"variable": "age", "bounds": (0, 100), **options}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = reader(io.StringIO(text), **options)
    return table, " ".join(str(each.message) for each in caught)


def stacked(header, row, labels=("0-14", "15-64", "65+"), total=None):
    lines = [header]
    for code, (town, counts) in enumerate({"Ash": [21, 64, 15], "Elm": [9, 31, 10]}.items(), 1):
        bands = [*([(total, sum(counts))] if total else []), *zip(labels, counts, strict=True)]
        for band, (label, n) in enumerate(bands, 1):
            fields = {"code": code, "town": town, "band": band, "label": label, "n": n, "line": len(lines)}
            lines.append(row.format(**fields, flag="e" * (n == 64), share=100 * n / sum(counts), all=sum(counts)))
    return "\n".join(lines)


CASES = json.loads((DATA / "cases/cases.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", [case for case in CASES if "table" in case], ids=lambda case: case["kind"])
def test_one_table_of_each_kind(case):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        table = getattr(dsd, case["function"])(DATA / "cases" / case["file"], **case["arguments"])
    assert list(table.units) == list(case["table"])
    for unit, cells in case["table"].items():
        assert list(table.variables) == list(cells)
        for variable, cell in cells.items():
            assert np.allclose(table[unit, variable].bins, H(**cell).bins)


SAME_TWO_TOWNS = {
    "ONS census": stacked(
        "Area Code,Area,Age (3 categories) Code,Age (3 categories),Observation",
        "E0{code},{town},{band},{label},{n}",
        ["Aged 14 years and under", "Aged 15 to 64 years", "Aged 65 years and over"],
    ),
    "R's row numbers": stacked('"","town","age","Freq"', '"{line}","{town}","{label}",{n}'),
    "a code after its label": stacked("town,age,age_id,people", "{town},{label},{band},{n}"),
    "Eurostat SDMX": stacked(
        "DATAFLOW,LAST UPDATE,freq,unit,age,sex,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
        "ESTAT:DEMO(1.0),01/02/30 23:00:00,A,NR,{label},T,{town},2030,{n},{flag}",
        ["Y_LT15", "Y15-64", "Y_GE65"],
        "TOTAL",
    ),
    "Eurostat TSV": stacked(
        "freq,unit,age,geo\\TIME_PERIOD\t2030 ", "A,NR,{label},{town}\t{n} {flag}", ["Y_LT15", "Y15-64", "Y_GE65"]
    ),
    "StatCan": stacked(
        "REF_DATE,GEO,DGUID,Age group,UOM,UOM_ID,SCALAR_FACTOR,VECTOR,COORDINATE,VALUE,STATUS,SYMBOL,DECIMALS",
        "2030,{town},2016A0{code},{label},Persons,249,units,v46{line},{code}.{band},{n},{flag},,0",
        ["0 to 14 years", "15 to 64 years", "65 years and over"],
        "All ages",
    ),
    "UN": stacked(
        "SortOrder,LocID,Location,Variant,Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,Population",
        "{code},90{code},{town},Medium,2030,2030.5,{label},{band}0,5,{n}",
    ),
    "INE": stacked(
        "Municipios;Edad;Periodo;Total",
        "{town};{label};1 de enero de 2030;{n}.000",
        ["De 0 a 14 años", "De 15 a 64 años", "65 y más años"],
        "Todas las edades",
    ),
    "CBS": stacked(
        '"Leeftijd";"Regio\'s";"Perioden";"Bevolking (aantal)"',
        '"{label}";"{town}";"2030";"{n}"',
        ["Jonger dan 15 jaar", "15 tot 65 jaar", "65 jaar of ouder"],
        "Totaal",
    )
    + '\n"Bron: CBS"',
    "ISTAT": stacked(
        "Territorio,ETA1,Età,TIME,Value,Flag Codes,Flags",
        "{town},A{band},{label},2030,{n},{flag},{flag}",
        ["fino a 14 anni", "15-64 anni", "65 anni e più"],
        "totale",
    ),
    "a share and a total beside each count": stacked("town,age,people,percent,all", "{town},{label},{n},{share},{all}"),
    "percentages as more rows": stacked(
        "town,age,measure,value", "{town},{label},Value,{n}\n{town},{label},Percent,{share}"
    ),
    "a broad group beside each band": "town,stage,age,n\nAsh,young,0-14,21\nAsh,adult,15-64,64\nAsh,adult,65+,15\n"
    "Elm,young,0-14,9\nElm,adult,15-64,31\nElm,adult,65+,10",
    "merged names": "town,age,n\nAsh,0-14,21\n,15-64,64\n,65+,15\nElm,0-14,9\n,15-64,31\n,65+,10",
    "Nomis": '"TS007 - Age"\n"Crown Copyright [from Nomis on 1 May 2030]"\n"Population :","All usual residents"\n'
    '"Date       :","2030"\n\n"Age","Ash","","Elm",""\n"","number","%","number","%"\n\n"Total",100,100.0,50,100.0\n'
    '"Aged 14 years and under",21,21.0,9,18.0\n"Aged 15 to 64 years",64,64.0,31,62.0\n'
    '"Aged 65 years and over",15,15.0,10,20.0\n\n"","In order to protect against disclosure, records were swapped"',
    "data.census.gov": '"Label (Grouping)","Ash","Ash!!Margin of Error","Elm","Elm!!Margin of Error"\n'
    '"Total population","100","±5","50","±4"\n"AGE","","","",""\n"\xa0\xa0Under 15 years","21","±2","9","±2"\n'
    '"\xa0\xa015 to 64 years","64","±2","31","±2"\n"\xa0\xa065 years and over","15","±2","10","±2"\n'
    '"SELECTED","","","",""\n"\xa0\xa015 years and over","79","±2","41","±2"\n'
    '"\xa0\xa018 to 24 years","7","±2","3","±2"\n'
    '"Median age (years)","38.1","±1","40.2","±1"',
    "Destatis": "Tabelle: 12411-0012\nBevölkerung: Länder, Stichtag;;;\n;Ash;Elm;Insgesamt\nunter 15 Jahre;21;9;30\n"
    "15 bis unter 65 Jahre;64;31;95\n65 Jahre und mehr;15;10;25\nInsgesamt;100;50;150\n__________\n© Ein Amt, 2030",
    "INSEE": "Estimation de population\n;;Ensemble;;;\nCode;Département;0 à 14 ans;15 à 64 ans;65 ans et plus;Total\n"
    "01;Ash;21;64;15;100\n2A;Elm;9;31;10;50\nSource : un institut",
    "R's names": '"","X0.14","X15.64","X65."\n"Ash",21,64,15\n"Elm",9,31,10',
    "write.table": '"0-14" "15-64" "65+"\n"Ash" 21 64 15\n"Elm" 9 31 10',
    "percent copies": "town,0-14,15-64,65+,0-14 (%),15-64 (%),65+ (%)\nAsh,21,64,15,21,64,15\nElm,9,31,10,18,62,20",
    "a total by another name": "town,Residents,0-14,15-64,65+,Density\nAsh,100,21,64,15,3.2\nElm,50,9,31,10,7",
    "a total with a year": "town,0-14,15-64,65+,Population 2030\nAsh,21,64,15,100\nElm,9,31,10,50",
    "a long preamble": "A note, or two\n" * 150 + "town,0-14,15-64,65+\nAsh,21,64,15\nElm,9,31,10",
    "bands far to the right": "town,"
    + "a,b,c,d,e,f," * 2
    + "age,n\n"
    + "\n".join(stacked("", "{town}," + "{band}," * 12 + "{label},{n}").splitlines()[1:]),
    "numbered rows beside a column for each unit": "id,age,Ash,Elm\n1,0-14,21,9\n2,15-64,64,31\n3,65+,15,10",
    "ditto marks": 'town,age,n\nAsh,0-14,21\n",15-64,64\n",65+,15\nElm,0-14,9\n",15-64,31\n",65+,10',
}


@pytest.mark.parametrize("shape", SAME_TWO_TOWNS)
def test_the_same_two_towns(shape):
    table, said = read(SAME_TWO_TOWNS[shape])
    assert table == dsd.Table(*TOWNS)
    assert "ditto" in said if shape == "ditto marks" else not said
    layout = dsd.sniff(io.StringIO(SAME_TWO_TOWNS[shape]))
    assert read(SAME_TWO_TOWNS[shape], layout=layout)[0] == table
    assert layout.form == "bands"


@pytest.mark.parametrize(
    ("text", "units", "variables"),
    [
        (
            stacked("year,code,town,age,n", "2030,E{code},{town},{label},{n}"),
            ["2030 / E1 / Ash", "2030 / E2 / Elm"],
            None,
        ),
        (stacked("town,age,n,year", "Oak,{label},{n},203{code}"), ["Oak / 2031", "Oak / 2032"], None),
        (stacked("town,age,wave,n", "Oak,{label},{code}0,{n}"), ["Oak / 10", "Oak / 20"], None),
        (
            "town,year,0-14,15-64,65+\nOak,2030,21,64,15\n,2040,9,31,10\nYew,2030,9,31,10",
            ["Oak / 2030", "Oak / 2040", "Yew / 2030"],
            None,
        ),
        ("town,0-14,15-64,65+\nMen\nOak,21,64,15\nWomen\nOak,9,31,10", ["Men / Oak", "Women / Oak"], None),
        ("period,0-14,15-64,65+\n2030-2034,21,64,15\n2035-2039,9,31,10", ["2030-2034", "2035-2039"], None),
        (
            ",2030,,2040,\nage,M,F,M,F\n0-14,21,9,1,1\n15-64,64,31,1,1\n65+,15,10,1,1",
            ["2030 / M", "2030 / F", "2040 / M", "2040 / F"],
            None,
        ),
        (
            "age,Oak\nMen\nTotal,100\n0-14,21\n15-64,64\n65+,15\nWomen\nTotal,50\n0-14,9\n15-64,31\n65+,10",
            ["Oak"],
            ["age (Men)", "age (Women)"],
        ),
        (
            "town,0-14,,15-64,,65+,\n,2030,2040,2030,2040,2030,2040\nOak,21,9,64,31,15,10",
            ["Oak"],
            ["age (2030)", "age (2040)"],
        ),
        (
            "LGA,Age_0_14_M,Age_0_14_F,Age_15_64_M,Age_15_64_F,Age_65ov_M,Age_65ov_F,Tot_M,Tot_F\nOak,21,9,64,31,15,10,100,50",
            ["Oak"],
            ["age (m)", "age (f)"],
        ),
    ],
)
def test_names_of_units_and_variables(text, units, variables):
    table, said = read(text)
    assert (list(table.units), list(table.variables), said) == (units, variables or ["age"], "")
    assert [cell for name in table.variables for cell in table[name]][:2] == [ASH, ELM]


@pytest.mark.parametrize(
    ("labels", "edges"),
    [
        ("1 room|2 rooms|3 rooms", [1, 2, 3, 4]),
        ("No cars|1 car|2 or more cars", [0, 1, 2, 100]),
        ("No unpaid care|19 hours or less of care|20 to 49 hours of care|50 or more hours", [0, 0, 20, 50, 100]),
        ("Bedrooms: 1 bedroom|Bedrooms: 2 bedrooms|Bedrooms: 3 or more bedrooms", [1, 2, 3, 100]),
        ("Never|1-2 times|3+ times", [0, 1, 3, 100]),
        ("No vehicle|1 vehicle|2 or more vehicles", [0, 1, 2, 100]),
        ("18|19|20", [18, 19, 20, 21]),
        ("0|1|2|3|4", [0, 1, 2, 3, 4, 5]),
        ("Y_LT1|Y1|Y2|Y_OPEN", [0, 1, 2, 3, 100]),
        ("0|5|10|15|20+", [0, 5, 10, 15, 20, 100]),
        ("20-21|20|21|22-24", [20, 21, 22, 25]),
        ("500-999|1.000-1.999|2.000-2.999", [500, 1000, 2000, 3000]),
        ("0.063-0.125|0.125-0.250|0.250-1.000", [0.063, 0.125, 0.25, 1]),
        ("0 jaar|1 tot 5 jaar|5 tot 10 jaar", [0, 1, 5, 10]),
    ],
)
@pytest.mark.parametrize("way", ["across", "down"])
def test_labels_that_depend_on_their_neighbours(labels, edges, way):
    across = f"unit|{labels}\na" + "|7" * (labels.count("|") + 1)
    down = "age|a\n" + "".join(f"{label}|7\n" for label in labels.split("|"))
    assert read(across if way == "across" else down)[0]["a", "age"].edges.tolist() == edges


def test_each_unit_gets_the_finest_bands_that_hold_all_its_counts():
    table, said = read(
        "land,0-14,15-64,65-79,80+,65+,Total\nAsh,21,64,,,15,100\nElm,9,31,6,4,10,50\nOak,9,31,6,..,10,50"
    )
    assert table["age"] == [ASH, H([0, 15, 65, 80, 100], [9, 31, 6, 4]), ELM]
    assert not said
    table, said = read("land,0-14,15-64,65+,65-79,80-89,Total\nAsh,21,64,15,8,4,100\nElm,9,31,10,5,3,50")
    assert table["age"] == [ASH, ELM]
    assert not said


def test_an_open_band_starts_where_its_own_units_bands_stop():
    table, _ = read("geo,age,n\nA,Y0,1\nA,Y1,1\nA,Y2,:\nA,Y_OPEN,2\nB,Y0,1\nB,Y1,1\nB,Y2,1\nB,Y_OPEN,1")
    assert table["age"] == [H([0, 1, 2, 100], [1, 1, 2]), H([0, 1, 2, 3, 100])]


def test_a_dash_is_zero_only_if_the_total_says_so():
    table, said = read("town,0-14,15-64,65+,Total\nAsh,-,30,10,40\nElm,-,30,10,50")
    assert table["age"] == [H(EDGES, [0, 3, 1]), None]
    assert "lacks some counts for 1 unit" in said


def test_marks_that_a_note_explains_are_missing():
    table, said = read("town,0-14,15-64,65+\nAsh,21,64,15\nElm,x,31E,10\n\nx suppressed for confidentiality")
    assert table["age"] == [ASH, None]
    assert "lacks some counts" in said


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("town,Lots,0-14,15-64,65+\nAsh,300,21,64,15", "under 'Lots' were left out. They are 75% of all"),
        ("town,All,Lots,Total with an age,0-14,15-64,65+\nAsh,400,300,100,21,64,15", "'Lots' were left out"),
        ("town,All,Lots,0-14,15-64,65+\nAsh,101,1,21,64,15", "'Lots' were left out. They are 1.0%"),
        ("age,Ash\nNo fixed abode,25\nUnder 15,21\n15-64,64\n65+,15", "'No fixed abode' were left out. They are 20%"),
        ("age,Ash\n0-14,21\n15-64,64\n65+,15\nNot stated,25\nTotal,125", "'Not stated' were left out. They are 20%"),
        ("age,Ash\n0-14,21\n15-64,64\n65+,15\nTotal,125", "do not add up to 'Total'. The furthest off, by 20%"),
        ("age,Ash\n0-14,21\n15-64,64\n65+,15\n15+,158", "do not add up to '15+'. The furthest off, by 50%"),
        ("age,Ash\n0-14,21\n10-20,25\n15-64,64\n65+,15", "'10-20' were left out"),
        ("town,0-14,15-64,65+\nAsh,21,64,15\nElm,9,31,10\nTotal,30,95,25", "'Total' is the sum of the others"),
    ],
)
def test_what_is_left_out_or_disagrees_brings_a_warning(text, warning):
    table, said = read(text)
    assert table["Ash", "age"] == ASH
    assert warning in said


def test_labels_that_may_have_points_for_thousands():
    table, said = read("town,< 15.000,15.000 - 30.000\nAsh,1,3")
    assert table["Ash", "age"].edges.tolist() == [0, 15_000, 30_000]
    assert "decimal='.'" in said
    assert read("town,< 15.000,15.000 - 30.000\nAsh,1,3", decimal=".")[0]["Ash", "age"].edges.tolist() == [0, 15, 30]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("town,0-4,45786,45944,15-19\nAsh,1,2,3,4", {}, "'45786', nor '45944'.*such as '5-9' into a date"),
        ("age,Ash\n0-4,1\n2025-05-09,2\n10-14,3", {}, "line 3.*turned it into a date"),
        (
            "town,Population 0 ^ 4,5-9,10-14\nAsh,1,2,3",
            {},
            "cannot read the band label 'Population 0 . 4'.*\\n.*meanings=",
        ),
        ("town,0-4,5-9,Total\nAsh,1,1e999,2", {}, "band '5-9': the count must be a finite number"),
        ("size,Ash\n250-500 µm,1\n1-2 mm,2", {}, "mix 'µm', 'mm'"),
        ("town,<1Mo,1-3Mo,1-2Yr\nAsh,1,2,3", {}, "mix 'month', 'year'"),
        (
            "id,sex,age,pay\n" + "".join(f"{i},{'FM'[i % 2]},{i % 3}0-{i % 3}9,{i}\n" for i in range(9)),
            {},
            "raw records",
        ),
        ("child,age,height\n" + "".join(f"{c},{a},{a}.5\n" for c in "AB" for a in (7, 8, 9)), {}, "labels='down'"),
        ("town,0-10,5-15\nAsh,1,2", {}, r"'0-10' and '5-15' overlap.*\n.*roles=\{'5-15': 'ignored'\}"),
        (stacked("row,town,age,n", "{line},{town},{label},{n}"), {"unit": "row"}, "only one band in each of its 6"),
        ("id,age,n\n1,0-4,3\n2,5-9,4\n3,0-4,5", {}, "line 4.*'0-4' twice"),
        ("town;< 1.250;1.250 - 2.750\nAsh;1;3", {}, "could be 1.25 or 1250.*decimal='.' or decimal=','"),
        ("town,age,income\nAsh,31,900\nAsh,32,800\nElm,33,700\nElm,34,650", {}, "no row or column of band labels"),
    ],
)
def test_refusals_name_their_cause(text, options, cause):
    with pytest.raises(dsd.DataError, match=cause):
        read(text, **options)


QUARTILES = H([1, 2, 3, 5, 20], [0.25] * 4)


@pytest.mark.parametrize(
    ("text", "variable"),
    [
        ("name,min,q1,median,q3,max\na,1,2,3,5,20", "x"),
        ("name,count,mean,std,min,25%,50%,75%,max\na,9,4,2,1,2,3,5,20", "x"),
        ('"","Min.","1st Qu.","Median","Mean","3rd Qu.","Max."\n"a",1,2,3,4,5,20', "x"),
        ('"","0%","25%","50%","75%","100%"\n"a",1,2,3,5,20', "x"),
        ("name,pay_p75,pay_p25,pay_p50\na,5,2,3", "pay"),
        ("name,Lower quartile,Median,Upper quartile\na,2,3,5", "x"),
        ("name,25th percentile pay,median pay,75th percentile pay\na,2,3,5", "pay"),
        (",,Percentiles,\nname,Median,25,75\na,3,2,5", "x"),
        (",Pulse,,,,\nname,min,q1,median,q3,max\na,1,2,3,5,20", "Pulse"),
        ("name,Median,,25 percentile,,75 percentile,\n,number,conf %,number,conf %,number,conf %\na,3,9,2,#,5,9", "x"),
        ("name,0.25,0.5,0.75\na,2,3,5", "x"),
        ("name,variable,q0.25,q0.5,q0.75\na,pay,2,3,5", "pay"),
        ("name,quantile,value\na,0,1\na,0.25,2\na,0.5,3\na,0.75,5\na,1,20", "x"),
        ("town,percentile,pay\na,75,5\na,25,2\na,50,3", "pay"),
        ("town,statistic,value\na,p25,2\na,median,3\na,mean,4\na,p75,5", "x"),
        (",a\ncount,9\nmean,4\nstd,2\nmin,1\n25%,2\n50%,3\n75%,5\nmax,20", "x"),
    ],
)
def test_quantile_tables(text, variable):
    assert read(text, dsd.read_table, bounds=(1, 20)) == (dsd.Table({variable: [QUARTILES]}, ["a"]), "")


@pytest.mark.parametrize(
    ("text", "bounds", "cause"),
    [
        ("name,p10,p50,p90\na,1,2,3", None, r"no minimum or maximum.*bounds=\(lowest, highest\)"),
        ("name,min,p10,p50\na,1,2,3", (0, None), r"no maximum.*bounds=\(None, highest\)"),
        ("name,p10,p50,p90\na,1,2,3", (0, 2.5), "the quantile 3 lies beyond the bound 2.5"),
        ("name,min,q1,median,q3,max\na,1,4,3,5,6", None, "line 2, unit 'a'.*cannot fall"),
        ("name,decile,share\n" + "".join(f"a,{i},{i}\n" for i in range(1, 11)), (0, 99), "cannot tell which quantiles"),
        ("unit,from,to,n\na,0,5,1\na,5,,1", None, r"line 3.*open-ended.*bounds=\(None, highest\)"),
        ("unit,from,to,n\na,0,,1\na,5,9,1", (0, 9), "line 2.*upper bound is missing"),
        ("unit,from,to,n\na,0,5,1\na,5,Inf,1", (0, 4), "bound 4 lies outside"),
    ],
)
def test_no_bound_is_invented(text, bounds, cause):
    with pytest.raises(dsd.DataError, match=cause):
        read(text, dsd.read_table, bounds=bounds)


@pytest.mark.parametrize(
    "text",
    [
        "unit,from,to,n\na,,5,1\na,5,,3",
        "unit,lower,upper,households\na,-Inf,5,1\na,5,Inf,3",
        "unit,bin_lower,bin_upper,count\na,0,5,1\na,5,NA,3",
        'unit,x\na,"{<5, 0.25; ≥ 5, 0.75}"',
        'unit,x\na,"{[0,5), 0.25; [5,inf), 0.75}"',
    ],
)
def test_open_bins(text):
    assert read(text, dsd.read_table, bounds=(0, 9)) == (dsd.Table({"x": [H([0, 5, 9], [1, 3])]}, ["a"]), "")


@pytest.mark.parametrize(
    "cell", ["[1.5 : 4]", "[1.5:4]", "[1.5 - 4]", "[1.5..4]", "[1.5 4]", "1.5 to 4", "1.5-4", "1.5:4"]
)
def test_other_notations_for_an_interval(cell):
    assert read(f"unit,span\na,{cell}", dsd.read_table)[0] == dsd.Table({"span": [(1.5, 4)]}, ["a"])


def test_bins_of_places_and_years():
    text = "town,year,lower,upper,n\nA,2030,0,5,1\nA,2030,5,9,3\nA,2040,0,5,1\nB,2030,0,5,1"
    assert read(text, dsd.read_table)[0].units == ("A / 2030", "A / 2040", "B / 2030")


def test_bins_with_several_columns_of_counts():
    towns = dsd.Table({"x": [H([0, 5, 9], [1, 3]), H([0, 5, 9], [1, 1])]}, ["Ash", "Elm"])
    assert read("from,to,Ash,Elm\n0,5,1,2\n5,9,3,2", dsd.read_table) == (towns, "")
    text = "town,pay_lower,pay_upper,pay_count,pay_amount\nAsh,0,5,1,4\nAsh,5,9,3,20\nElm,0,5,2,6\nElm,5,9,2,15"
    assert read(text, dsd.read_table)[0]["pay"] == towns["x"]
    assert "follow one another" in read("xMin,xMax,a\n0,1,5\n1,2,6\n2,3,7\n3,4,1", dsd.read_table)[1]


def test_sets_of_bands_that_lie_apart_are_not_joined():
    table, _ = read("town,Height 150-160,Height 160-170,Mass 50-60,Mass 60-70\nAsh,1,2,3,4")
    assert table.variables == ("age (height)", "age (mass)")
    assert read("town,Young 0-4,Young 5-14,Adult 15-64,Adult 65+\nAsh,1,2,3,4")[0].variables == ("age",)


@pytest.mark.parametrize("row", ["10%,30%,60%", "0.1,0.3,0.6", "1,2,3"])
def test_a_row_of_data_is_no_header(row):
    assert dsd.sniff(io.StringIO(f"town,a,b,c\nAsh,{row}\nElm,{row}")).form == "records"


def test_a_respelt_unit_is_one_unit():
    table, said = read(stacked("town,age,n", "{town},{label},{n}").replace("Ash,65", "ASH,65"))
    assert table == dsd.Table(*TOWNS)
    assert "taken for the same" in said


def test_counts_with_points_for_thousands():
    table, said = read("town;0-14;15+\nAsh;1.200;400")
    assert table["age"] == [H([0, 15, 100], [3, 1])]
    assert "'1.200' was read as a whole number" in said


def test_a_spoilt_total_is_no_header():
    assert read("age,Ash,Elm\nTotal,#DIV/0!,50\n0-14,21,9\n15-64,64,31\n65+,15,10")[0] == dsd.Table(*TOWNS)


@pytest.mark.parametrize("measures", [",cm,cm", ",-,-", "(name),(cm),(cm)"])
def test_a_row_of_measures_under_any_header(measures):
    text = f"unit,xMin,xMax\n{measures}\na,1,2"
    assert read(text, dsd.read_table) == (dsd.Table({"x": [(1, 2)]}, ["a"]), "")
    assert read(text, dsd.aggregate, by="unit")[0].units == ("a",)


def test_a_first_unit_with_no_values_is_not_taken_for_measures():
    assert read("xMin,xMax,name\n,,Ash\n1,2,Elm", dsd.read_table)[0].units == ("Ash", "Elm")


def test_values_beside_their_frequencies():
    assert read("rownames,chest,Freq\n1,33,1\n2,34,2\n3,35,1")[0]["age"] == [H([33, 34, 35, 36], [1, 2, 1])]


def test_a_median_beside_a_pair_stays_a_variable():
    assert read("unit,xMin,xMax,xMedian\na,1,4,2.5", dsd.read_table)[0].variables == ("x", "xMedian")


@pytest.mark.parametrize(
    ("header", "names"),
    [
        (",Number,,Percent,\ntown,0-14,15+,0-14,15+", ("age (Number)", "age (Percent)")),
        ("town,Count; 0-14,Count; 15+,Percent; 0-14,Percent; 15+", ("age (count)", "age (percent)")),
    ],
)
def test_a_named_block_of_percentages_stays_a_variable(header, names):
    assert read(f"{header}\nAsh,200,800,20,80\nElm,150,350,30,70")[0].variables == names


def test_nomis_has_a_number_and_a_share_under_each_band():
    table, said = read(
        '"Area","All",,"Age 0 to 14",,"Age 15 to 64",,"Age 65 and over",\n'
        ',"number","%","number","%","number","%","number","%"\nAsh,100,100,21,21,64,64,15,15\nElm,50,100,9,18,31,62,10,20'
    )
    assert table == dsd.Table({"age (number)": [ASH, ELM], "age (%)": [ASH, ELM]}, ["Ash", "Elm"])
    assert not said


def test_percentages_of_something_else_are_kept():
    assert read("age,Ash,Elm %\n0-14,21,18\n15-64,64,62\n65+,15,20")[0]["age"] == [ASH, ELM]
