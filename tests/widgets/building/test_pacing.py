"""Many changes send few messages."""

import asyncio
import threading
import time
from unittest import mock

import ipywidgets
import pytest

import dsdwidgets as dsd
from tests.support.views import (
    text_of,
)


def in_a_kernel(cell):
    """Run `cell` as a kernel would: in an event loop, whose timers wait until it ends. Then let its views redraw."""

    async def run():
        bench, explorer, seconds = cell()
        async with asyncio.timeout(20):
            while bench.link._pacer._wanted or explorer._pacer._wanted:
                await asyncio.sleep(0.01)
        return bench, explorer, seconds

    return asyncio.run(run())


@pytest.mark.parametrize("threaded", [False, True])
def test_thousands_of_assignments_send_few_messages_and_end_on_the_last(threaded):
    def assign(state, explorer):
        for step in range(2500):
            state.unit, state.alpha, explorer.beta = step % 10 + 1, [step / 1000], step / 2500

    def cell():
        bench, explorer = dsd.Workbench(), dsd.widgets.SymmetryExplorer()
        send.reset_mock()
        start, thread = time.monotonic(), threading.Thread(target=assign, args=(bench.state, explorer))
        thread.start() if threaded else thread.run()
        if threaded:
            thread.join()
        return bench, explorer, time.monotonic() - start

    with mock.patch.object(ipywidgets.Widget, "_send") as send:
        bench, explorer, seconds = in_a_kernel(cell)
    assert send.call_count < 200 + 1000 * seconds  # Jupyter's limit
    assert bench.link.guess["slopes"] == [2.499, 0]
    assert bench.link.scene["unit"]["name"] == "10"
    assert dsd.symmetry(explorer.histogram, 1, 0.9996).sentence[-50:] in text_of(explorer).replace("&#x27;", "'")
