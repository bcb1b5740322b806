"""The workbench's tabs, parts and data sets, in the kernel alone. tests/browser drives it with a mouse."""

import gc

import pytest

import dsdwidgets as dsd
from dsdwidgets.widgets.catalogue import VIEWS as CATALOGUE
from tests.support import samples
from tests.support.states import H, trait_values
from tests.support.views import (
    TABS,
    ask,
    live_widgets,
    open_every_tab,
    text_of,
)


def test_two_hundred_changes_leave_the_widget_count_flat():
    bench = dsd.Workbench()
    open_every_tab(bench)
    names, before = bench.link.scene["dataSets"], live_widgets()
    for step in range(100):
        bench.open_tab(TABS[step % len(TABS)])
        assert not ask(bench, "open", name=names[(step + 1) % 5]) + ask(bench, "step", by=1)
    gc.collect()
    assert bench.state.can_undo
    assert live_widgets() == before


@pytest.mark.parametrize("tab", TABS)
def test_each_tab_can_be_the_first_and_gives_its_view(tab):
    bench = dsd.Workbench(tab=tab)
    assert bench.screen.panel == ("" if tab == "KKT" else tab)  # whose conditions come with Fit
    view = bench.open_tab(tab)
    assert bench.screen.panel == tab
    assert view.state is bench.state
    assert view is bench.open_tab(tab)
    assert type(view).__name__ == next(entry.name for entry in CATALOGUE if entry.tab == tab)


def test_only_the_chosen_parts_are_built():
    bench = dsd.Workbench(show=["quantiles", "alpha", "se", "Summary"])
    assert set(bench.screen.sections) == {"quantiles", "alpha", "se", "Summary", "exercise"}
    assert bench.screen.panel == "Summary"
    assert "Press Fit" in text_of(bench)
    with pytest.raises(dsd.DataError, match=r"no part 'curves'.*'quantiles'"):
        dsd.Workbench(show=["curves"])


def test_hidden_views_do_no_work():
    bench = dsd.Workbench()
    summary = bench.open_tab("Summary")
    bench.open_tab("SE landscape")
    before = text_of(summary)
    bench.state.solve()
    assert text_of(summary) == before
    assert bench.link.listed is None
    bench.open_tab("Summary")
    assert "3.5598" in text_of(summary)


def test_nothing_lists_every_unit_of_a_large_table():
    bench = dsd.Workbench(samples.table(0, 1500, 1))
    bench.state.solve()
    open_every_tab(bench)
    assert len(text_of(bench)) < 100_000
    assert len(bench.link.scene["nearby"]) == 100
    assert not ask(bench, "find unit", text=" 1234")
    assert bench.state.unit == "1234" in bench.link.scene["nearby"]
    assert "No unit's name has 'x' in it" in ask(bench, "find unit", text="x")


def test_own_data_survive_a_visit_to_the_examples():
    bench = dsd.Workbench(samples.table(0))
    bench.state.set_histogram("1", "y", H)
    edited = bench.state.table
    ask(bench, "open", name="New York weather")
    assert bench.link.scene["dataSets"][-1] == "Your data" != bench.link.scene["dataSet"]
    ask(bench, "open", name="Your data")
    assert bench.state.table == edited


def test_work_on_an_example_survives_a_visit_to_another():
    bench = dsd.Workbench()
    bench.state.set_histogram("1", "hemoglobin", H)
    bench.state.move_to_fit()
    before = trait_values(bench.state)
    for name in ("New York weather", "Hematocrit (the paper)"):
        ask(bench, "open", name=name)
    assert trait_values(bench.state) == before
