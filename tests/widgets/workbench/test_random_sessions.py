"""Long random sequences of user actions on a state with a workbench, checking after each that the two agree."""

import io

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

import dsdwidgets as dsd
from dsdwidgets.state import saving
from dsdwidgets.widgets.workbench.scene import guess_of, scene_of
from tests.support import reference, samples
from tests.support.states import trait_values
from tests.support.views import TABS, drag_bins, slide

indices = st.integers(0, 1000)


def pick(items, index):
    return items[index % len(items)]


class Session(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.bench = dsd.Workbench()
        self.state = self.bench.state

    def run_or_refuse(self, action):
        """Run an action that may be refused, in which case it must change nothing."""
        before = trait_values(self.state)
        try:
            action()
        except dsd.DataError:
            assert trait_values(self.state) == before

    @rule(histogram=samples.histograms)
    def edit(self, histogram):
        assert not drag_bins(self.bench, histogram.edges.tolist(), histogram.weights.tolist())

    @rule(variable=indices, histogram=st.none() | samples.histograms)
    def replace(self, variable, histogram):
        name = pick(self.state.table.variables, variable)
        self.run_or_refuse(lambda: self.state.set_histogram(self.state.unit, name, histogram))

    @rule(index=indices, share=st.floats(0, 1))
    def slide(self, index, share):
        slopes = list(self.bench.link.guess["slopes"])
        tops = self.bench.link.scene["ranges"]["tops"]
        index %= len(slopes)
        slopes[index] = share * tops[index // 2]
        slide(self.bench, slopes, self.state.gamma)

    @rule(
        name=st.sampled_from(
            ["solve", "move_to_fit", "undo", "undo", "redo", "reset_data", "reset_sliders", "add_unit"]
        )
    )
    def press(self, name):
        getattr(self.state, name)()

    @rule(index=indices, remove=st.booleans())
    def select_or_remove(self, index, remove):
        self.state.unit = pick(self.state.table.units, index)
        if remove:
            self.run_or_refuse(lambda: self.state.remove_unit(self.state.unit))

    @rule(name=st.sampled_from(["auto_gamma", "auto_fit", "carry_gamma"]), on=st.booleans())
    def switch(self, name, on):
        setattr(self.state, name, on)

    @rule(table=samples.tables, response=indices, fresh=st.booleans())
    def change_data(self, table, response, fresh):
        if fresh:
            self.run_or_refuse(lambda: self.state.open(table))
        else:
            self.run_or_refuse(lambda: self.state.choose(pick(self.state.table.variables, response)))

    @rule(index=indices)
    def change_tab(self, index):
        self.bench.open_tab(pick(TABS, index))

    @rule()
    def save_and_load(self):
        before = trait_values(self.state)
        self.state.restore(io.BytesIO(saving.to_bytes(self.state.snapshot)))
        after = trait_values(self.state)
        for name in ("se", "gamma"):
            assert after.pop(name) == pytest.approx(before.pop(name), abs=1e-9)
        for values in (before, after):  # compare the fitted tables, as a fit's SE may differ in its last digits
            if values["fit"] is not None:
                values["fit"] = values["fit"][0]
        assert after == before

    @precondition(lambda self: self.state.can_undo)
    @rule()
    def undo_then_redo(self):
        table = self.state.table
        self.state.undo()
        self.state.redo()
        assert self.state.table == table

    @invariant()
    def what_is_shown_matches_a_fresh_calculation(self):
        state, table = self.state, self.state.table
        for cell in (cell for name in table.variables for cell in table[name] if cell):
            assert dsd.Histogram(cell.edges, cell.weights) == cell
        fresh = dsd.fit(table, state.response, state.predictors)
        units = reference.arrays(table.select(fresh.units), [state.response, *state.predictors])
        assert state.se == pytest.approx(reference.se(units, state.alpha, state.beta, state.gamma), rel=1e-7, abs=1e-8)
        link = self.bench.link
        assert link.guess == guess_of(state.snapshot)
        assert link.scene == link.scene | scene_of(state.snapshot, link._ranges, link.scene["problem"])
        assert (link.scene["canUndo"], link.scene["canRedo"]) == (state.can_undo, state.can_redo)
        if state.fit and not state.fit_is_stale:
            assert state.fit.se == pytest.approx(fresh.se, abs=1e-9)
            assert state.fit.kkt.satisfied
        assert not (state.auto_fit and state.fit_is_stale)

    def teardown(self):
        while self.state.can_undo:
            self.state.undo()
        assert (self.state.table, self.state.response) == (dsd.datasets.hematocrit(), "hematocrit")
        self.bench.close()


TestSession = Session.TestCase
TestSession.settings = settings(max_examples=max(settings.default.max_examples // 20, 8), stateful_step_count=100)
