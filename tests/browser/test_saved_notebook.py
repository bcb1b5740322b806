"""A saved notebook keeps an up-to-date picture of each view, which is out of sight while the view is alive."""

import re

import nbformat
import pytest
from nbconvert import HTMLExporter, MarkdownExporter
from playwright.sync_api import expect

from dsdwidgets.widgets.building.bundle import style_sheet
from tests.support.processes import wait_until

from .driver import drag, se, slider
from .serving import jupyter, run_all_cells, settle, visit

CELLS = ["import dsdwidgets as dsd\ndsd.Workbench()", "dsd.Histogram([0, 1, 4]).plot();"]


@pytest.mark.slow
def test_the_picture_follows_a_drag_and_outlives_the_kernel(browser, tmp_path):
    path, kernelspec = tmp_path / "saved.ipynb", {"name": "python3", "display_name": "Python 3"}
    cells = [nbformat.v4.new_code_cell(code) for code in CELLS]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernelspec}), path)
    with jupyter("jupyterlab", tmp_path) as address:
        page = visit(browser, f"{address}lab/tree/saved.ipynb", height=1400, ready=None)

        def saved_caption():
            page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => 0)")
            outputs = nbformat.read(path, 4).cells[0].outputs
            return "".join(each.data["text/plain"] for each in outputs if "image/png" in each.get("data", {}))

        run_all_cells(page)
        images = page.locator(".jp-OutputArea img")
        expect(images).to_have_count(2, timeout=60_000)
        settle(page)
        expect(images.first).to_be_hidden()
        expect(images.last).to_be_visible()
        before = se(page)
        drag(page, slider(page, 0), 40)
        assert se(page) != before
        wait_until(lambda: f"has SE {se(page).rstrip('0')}" in saved_caption())
        expect(images.first).to_be_hidden()

        (tmp_path / "copy.ipynb").write_bytes(path.read_bytes())
        page.evaluate("jupyterapp.commands.execute('docmanager:open', { path: 'copy.ipynb' }).then(() => 0)")
        expect(images.locator("visible=true")).to_have_count(2)
        expect(page.get_by_text("This is a saved picture").locator("visible=true")).to_have_count(1)
        page.close()

    notebook = nbformat.read(path, 4)
    assert len(nbformat.writes(notebook)) < 200_000
    assert len(re.findall(r"!\[png\]", MarkdownExporter().from_notebook_node(notebook)[0])) == 2
    page = browser.new_page(offline=True)
    page.set_content(HTMLExporter().from_notebook_node(notebook)[0])
    expect(page.locator("img").locator("visible=true")).to_have_count(2)
    page.close()


@pytest.mark.slow
def test_a_figure_alone_leaves_a_picture_too(browser, tmp_path):
    path, kernelspec = tmp_path / "figure.ipynb", {"name": "python3", "display_name": "Python 3"}
    cell = nbformat.v4.new_code_cell("import dsdwidgets as dsd\ndsd.widgets.QuantileFigure()")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata={"kernelspec": kernelspec}), path)
    with jupyter("jupyterlab", tmp_path) as address:
        page = visit(browser, f"{address}lab/tree/figure.ipynb", ready=None)
        for _ in range(2):
            page.evaluate("document.querySelector('.bqplot')?.classList.add('old')")
            run_all_cells(page)
            expect(page.locator(".bqplot:not(.old) .curve > .line[d^='M']")).to_have_count(2, timeout=60_000)
        image = page.locator(".jp-OutputArea img")
        expect(image).to_have_count(1)
        expect(image).to_be_hidden()
        expect(page.get_by_text("This is a saved picture")).to_be_hidden()
        page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => 0)")
        (tmp_path / "copy.ipynb").write_bytes(path.read_bytes())
        page.evaluate("jupyterapp.commands.execute('docmanager:open', { path: 'copy.ipynb' }).then(() => 0)")
        expect(image.locator("visible=true")).to_have_count(1)
        assert not page.problems
        page.close()


@pytest.mark.slow
def test_in_vs_codes_one_frame_a_view_hides_only_its_own_picture(browser):
    """The elements are those that VS Code's source makes for cells and their outputs."""

    def cell(name, view):
        outputs = [view, f"<p>picture {name}</p>", f'<p class="dsd-rerun">note {name}</p>']
        boxes = "".join(f'<div class="output_container"><div class="output">{each}</div></div>' for each in outputs)
        return f'<div class="cell_container">{boxes}</div>'

    cells = cell("A", "") + cell("B", '<div class="jupyter-widgets dsd">view B</div>') + cell("C", "")
    page = browser.new_page()
    page.set_content(f'<style>{style_sheet()}</style><div id="container">{cells}</div>')
    assert re.findall(r"\w+ [ABC]", page.inner_text("body")) == ["picture A", "note A", "view B", "picture C", "note C"]
    page.close()
