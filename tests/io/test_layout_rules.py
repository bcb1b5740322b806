"""Each rule's example needs that rule, and each kind of published table gives its means."""

import io
import json
import warnings

import numpy as np
import pytest
from pytest import approx

import dsdwidgets as dsd
from dsdwidgets.io.layout import phases
from tests.support.samples import DATA
from tests.support.ways_in import file

RULES = [rule for phase in phases.PHASES for rule in phase.rules]


def leave_out(rule_name, monkeypatch):
    kept = [phase._replace(rules=[rule for rule in phase.rules if rule.name != rule_name]) for phase in phases.PHASES]
    monkeypatch.setattr(phases, "PHASES", kept)


def reading(example):
    """The table and its warnings, or the refusal. Any other error is a crash, and fails the test."""
    layout = dsd.sniff(file(example))
    if layout.form == "records":
        return dict(layout.columns), dict(layout.rows)
    reader = dsd.read_bands if layout.form == "bands" else dsd.read_table
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return reader(file(example), bounds=(0, 100)), [str(each.message) for each in caught]
        except dsd.DataError as error:
            return str(error)


@pytest.mark.parametrize("rule", [rule for rule in RULES if rule.example], ids=lambda rule: rule.name)
def test_a_rules_example_is_read_differently_without_it(rule, monkeypatch):
    with_it = reading(rule.example)
    assert not isinstance(with_it, str), with_it
    leave_out(rule.name, monkeypatch)
    assert reading(rule.example) != with_it


@pytest.mark.parametrize("phase", [phase.name for phase in phases.PHASES[3:]])
def test_a_new_rule_runs_for_every_shape_and_always_has_data(phase, monkeypatch):
    seen = set()

    def new_rule(draft):
        seen.add((draft.shape, len(draft.data) > 0))

    def extended(each):
        added = [phases.ReadingRule(new_rule, phases.ANY, "")] if each.name == phase else []
        return each._replace(rules=[*added, *each.rules, *added])

    monkeypatch.setattr(phases, "PHASES", list(map(extended, phases.PHASES)))
    for example in filter(None, (rule.example for rule in RULES)):
        header = example.partition(" | ")[0]
        for text in (example, header, header + " | # only a comment"):
            dsd.sniff(file(text))
    assert seen == {(shape, True) for shape in ~phases.SYMBOLIC}


def test_a_layout_says_which_rule_gave_each_role():
    shown = str(dsd.sniff(file("town,0-4,5-9,0-9 | Ash,1,3,4")))
    assert "'town' [units of the rows]" in shown
    assert "'0-9': a sum of finer bands [overlapping bands]" in shown


def test_one_rule_keeps_the_words_of_sets_in_plain_english(monkeypatch):
    def names():
        return dsd.read_bands(io.StringIO("town,Café 0-4,Café 5-9,Thé 0-4,Thé 5-9\nAsh,1,3,2,2")).variables

    assert names() == ("x (café)", "x (thé)")
    leave_out("names of the first release", monkeypatch)
    assert names()[0] == "x (cafe)"


CASES = json.loads((DATA / "cases/means.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["kind"])
def test_one_table_of_each_kind(case):
    def read():
        return getattr(dsd, case["function"])(DATA / "cases" / case["file"], **case["arguments"])

    words = case.get("refusal_naming") or case.get("warning_or_refusal_naming")
    with warnings.catch_warnings():
        warnings.simplefilter("error" if words or case.get("quiet") else "ignore", dsd.DataWarning)
        if words:
            with pytest.raises((dsd.DataError, dsd.DataWarning)) as caught:
                read()
            assert all(word in str(caught.value).replace(case["file"], "") for word in words)
            return
        table = read()
    means = sorted(sorted(table[unit, name].mean for name in table.variables) for unit in table.units)
    assert np.array(means) == approx(np.array(sorted(map(sorted, case["means"]))), rel=1e-4)
    assert list(table.units) == case.get("units", list(table.units))


AGES = {"bounds": (0, 110)}
PUBLISHED = [
    ("destatis_12411-0013.csv", AGES, 7, "31.12.2015", "x (Bayern / weiblich)", 44.9026),
    ("insee_estim-pop-dep.xls.gz", AGES | {"sheet": "2023"}, 104, "01", "x (Ensemble)", 41.938),
    ("istat_b.csv.gz", AGES, 107, "Torino", "x (Totale Femmine)", 48.2881),
    ("kosis.csv.gz", AGES, 54, "Seoul / Population (Person)", "x (2024.06)", 44.6865),
    ("eurostat_tps00010.tsv", AGES, 52, "BE", "x (2014)", 41.68),
    ("dst_FOLK1A.csv.gz", AGES | {"labels": "ALDER"}, 312, "000 / 1 / 2008K1", "x", 38.9322),
    ("wpp_popage_total2020.csv", {"bounds": (0, 105), "labels_are": "starts"}, 201, "Burundi", "x", 21.5426),
    ("acs_DP05.csv.gz", AGES | {"columns": ["DP05_000[5-9]E", "DP05_001[0-7]E"]}, 646, 0, "x", 32.5023),
    ("acs_DP05.csv.gz", AGES | {"columns": "Estimate!!SEX AND AGE*"}, 646, 0, "x", 32.5023),
    ("bls_oes_national.xlsx.gz", {"bounds": (0, 500_000), "columns": "A_*"}, 854, "All Occupations", "A", 79946.75),
    ("hub_UMass-ar.csv", {"bounds": (0, 50_000)}, 63, "3 / US", "x", 6817.2225),
    ("payscale_region.csv", {"bounds": (0, 500_000)}, 320, "Stanford University", "Mid-Career Salary", 153_345),
    ("ashe_8.7a.xls.gz", {"bounds": (0, 200_000), "sheet": "All"}, 396, "United Kingdom", "x", 38646.075),
]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
@pytest.mark.parametrize(("name", "options", "units", "unit", "variable", "mean"), PUBLISHED)
def test_published_files(name, options, units, unit, variable, mean, reference):
    """The means were worked out from the files with pandas."""
    read = dsd.read_bands if options["bounds"][1] <= 110 else dsd.read_table
    table = read(reference / "published" / name, **options)
    assert len(table) == units
    assert table[unit or table.units[0], variable].mean == approx(mean, rel=1e-4)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
def test_published_files_that_need_a_choice(reference):
    with pytest.raises(dsd.DataError, match=r"'KØN', 'ALDER'.*could each hold the bands"):
        dsd.read_bands(reference / "published/dst_FOLK1A.csv.gz", labels="down")
    where = {"indic_il": "TC", "currency": "EUR", "quantile": "D?"}
    table = dsd.read_table(reference / "published/eurostat_ilc_di01.tsv.gz", where=where, bounds=(-1e5, 1e6))
    assert table["AT", "2018"].weights == approx([0.1] * 10)
