"""Running a cell again and again in JupyterLab, as notebook users do all day."""

import nbformat
import pytest
from playwright.sync_api import expect

from tests.support.processes import wait_until

from .driver import drag, se, slider
from .serving import FIRST_CURVE, jupyter, run_all_cells, settle, visit

CELLS = [
    "import dsdwidgets as dsd, ipywidgets as w\n"
    "from dsdwidgets.widgets.notebook import suspending\n"
    "state = dsd.State()",
    "bench = dsd.Workbench(state)\nbench",
]
ASK = """async expression => {
  const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
  const reply = await kernel.requestExecute({ code: "", silent: true, user_expressions: { expression } }).done;
  return Number(reply.content.user_expressions.expression.data["text/plain"]);
}"""
IN_THE_CELL = """async ([command, code]) => {
  const notebook = jupyterapp.shell.currentWidget.content;
  notebook.activeCellIndex = 1;
  if (code) notebook.activeCell.model.sharedModel.setSource(code);
  await jupyterapp.commands.execute(command);
}"""


def expect_it_to_work(page):
    expect(page.locator(FIRST_CURVE).first).to_be_attached(timeout=60_000)
    settle(page)
    before = se(page)
    drag(page, slider(page, 0), 12)
    assert se(page) != before
    assert page.evaluate(ASK, "state.se") == pytest.approx(float(se(page)), rel=0.01)


@pytest.mark.slow
def test_runs_leave_nothing_behind_and_a_kept_view_comes_back(browser, tmp_path):
    kernelspec = {"name": "python3", "display_name": "Python 3"}
    cells = [nbformat.v4.new_code_cell(code) for code in CELLS]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernelspec}), tmp_path / "runs.ipynb")
    with jupyter("jupyterlab", tmp_path) as address:
        page = visit(browser, f"{address}lab/tree/runs.ipynb", height=1000, ready=None)

        def widgets():
            return page.evaluate(ASK, "len(suspending.open_widgets())")

        def run(code=None):
            page.evaluate(IN_THE_CELL, ["notebook:run-cell", code])

        run_all_cells(page)
        expect_it_to_work(page)
        at_first = widgets()
        for _ in range(30):
            run()
        expect_it_to_work(page)
        assert widgets() == at_first

        page.evaluate(IN_THE_CELL, ["notebook:clear-cell-output", None])
        wait_until(lambda: widgets() < at_first)
        for code in ("w.VBox([bench])", "w.VBox([bench])", "bench"):
            run(code)
            expect_it_to_work(page)

        page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => 0)")
        assert not page.problems
        page.evaluate("jupyterapp.shell.currentWidget.close()")
        page.evaluate("jupyterapp.commands.execute('docmanager:open', { path: 'runs.ipynb' }).then(() => 0)")
        expect_it_to_work(page)
        page.reload()
        expect_it_to_work(page)
        # As a notebook closes, ipywidgets tries to send each `_view_count` over a connection that has already gone.
        page.problems = [each for each in page.problems if not each.startswith("Could not send widget sync message")]
        assert "Error displaying" not in page.inner_text("body")
        page.close()
