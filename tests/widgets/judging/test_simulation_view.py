"""The view of the simulation study, in the kernel alone."""

import dsdwidgets as dsd
from tests.support.views import click, control, words_of


def test_the_simulation_view_keeps_its_results():
    view = dsd.widgets.SimulationView()
    control(view, "Replications").value = 100
    control(view, "Run").click()
    scenarios = [dsd.simulation.Scenario(m=m) for m in (10, 30, 100, 250)]
    assert view.results.equals(dsd.simulation.run(scenarios, 100))
    assert "100 replications" in words_of(view)
    control(view, "Truth").label = "α 8; β 0; γ 4"
    assert "The last run: truth α 2; β 1; γ −1" in words_of(view)


def test_a_simulated_table_opens_in_a_workbench():
    view = dsd.widgets.SimulationView()
    click(view, "Open one table in the workbench")
    assert view.children[-1].state.table == dsd.simulation.Scenario().table()
