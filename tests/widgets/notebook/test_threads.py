"""A cell and the widgets' messages may run at once, on two threads."""

import sys
import threading

import pytest

import dsdwidgets as dsd
from tests.support.kernel import started
from tests.support.processes import wait_until

MENUS = """
import itertools, sys, threading
from dsdwidgets.widgets.building.layout import html
from dsdwidgets.widgets.view import StateView

class Menu(StateView):
    _pace = 0

    def __init__(self, state):
        super().__init__(state)
        self.menu = self._on(w.Dropdown(options=state.table.units), self._choose)
        self.button, self.text = self._button("Add", self._add), html()
        self._start(self.menu, self.button, self.text)

    def _choose(self, unit):
        chosen.append(unit)
        self.state.unit = unit

    def _add(self):
        threads.add(threading.current_thread().name)
        self.state.add_unit()

    def _draw(self, changed):
        self.menu.options = self.state.table.units
        self.menu.value, self.text.value = self.state.unit, f"{self.state.unit} of {len(self.state.table)}"

sys.setswitchinterval(1e-5)
state, chosen, threads, stop = dsd.State(), [], set(), threading.Event()
views, bench = [Menu(state) for _ in range(4)], dsd.Workbench(state)
"""
LOOP = """
for unit in itertools.cycle("123456789"):
    state.unit = unit
    views[int(unit) % 4].catch_up()
    if stop.is_set():
        break
"""


def test_no_edit_is_lost_between_threads(request):
    usual = sys.getswitchinterval()
    request.addfinalizer(lambda: sys.setswitchinterval(usual))
    sys.setswitchinterval(1e-5)
    state = dsd.State()

    def add_ten_units():
        for _ in range(10):
            state.add_unit()

    threads = [threading.Thread(target=add_ten_units) for _ in range(2)]
    for thread in threads:
        thread.start()
    while any(thread.is_alive() for thread in threads):
        state.unit = "2"
    assert len(state.table) == 30
    assert len(state.history.undo_steps) == 20


@pytest.mark.slow
def test_clicks_on_a_subshell_while_a_cell_loops():
    with started() as kernel:
        subshell = kernel.new_subshell()
        kernel.run(MENUS, subshell=subshell)  # ipykernel gives a widget's messages to the shell that last wrote to it
        ids = kernel.value("[(each.model_id, each.button.model_id, each.menu.model_id) for each in views]")
        cell = kernel.begin(LOOP)
        for _, button, _ in ids * 10:
            kernel.tell(button, subshell, method="custom", content={"event": "click"})
        # The looping cell writes to the link, so its messages would go to the cell's shell. Call its handler instead.
        for serial in range(1, 11):
            request = {"do": "fit", "sender": "page", "serial": serial}
            kernel.run(f"bench.link._handle_custom_msg({request}, [])", subshell=subshell)
        kernel.run("stop.set()", subshell=subshell)
        kernel.wait_for(cell)
        [thread] = kernel.value("threads")
        assert thread.startswith("subshell")
        assert kernel.value("len(state.table)") == 50
        assert kernel.value("chosen") == []  # no redraw of a menu was mistaken for the user's choice

        def texts():
            kernel.run("pass")  # reads the messages that the kernel has sent since the last request
            return [kernel.text_in(view) for view, _, _ in ids]

        for index, (_, _, menu) in enumerate(ids, 20):
            kernel.tell(menu, subshell, method="update", state={"index": index})
            expected = [f"{index + 1} of 50"] * 4
            wait_until(lambda expected=expected: texts() == expected)
        wait_until(lambda: kernel.value("bench.link.scene['unit']['name']") == "24")
        link = kernel.models[kernel.value("bench.link.model_id")]
        assert link["acknowledged"] == {"page": 10}
        assert link["scene"]["unit"]["name"] == "24"
