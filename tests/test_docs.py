"""The lessons and the manual's examples run, and the package is laid out as its map says."""

import ast
import re
import shlex
import shutil

import ipywidgets
import nbformat
import pytest
from nbclient import NotebookClient

import dsdwidgets as dsd
from dsdwidgets.cli import main

from .samples import DATA, ROOT

LESSONS = sorted((ROOT / "notebooks").glob("*.ipynb"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGE = ROOT / "dsdwidgets"
# A module may import from its own layer and those before it.
LAYERS = [
    "errors",
    "text",
    "arguments",
    "histograms",
    "models",
    "io",
    "datasets simulation",
    "state",
    "widgets",
    "classroom",
    "cli",
    "__init__ __main__",
]


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_runs_and_stores_no_output(path, tmp_path):
    lesson = nbformat.read(path, 4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in lesson.cells)
    NotebookClient(lesson, timeout=120, store_widget_state=False, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in lesson.cells for output in cell.get("outputs", [])]
    assert any("application/vnd.jupyter.widget-view+json" in output.get("data", {}) for output in outputs)
    assert not [output for output in outputs if output.get("name") == "stderr"]


@pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_run_and_its_links_lead_somewhere(page, tmp_path, monkeypatch):
    shutil.copytree(DATA / "forms", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for code in re.findall(r"^```python\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL):
        exec(code, names)
    ipywidgets.Widget.close_all()
    for command in re.findall(r"^dsdwidgets ((?:fit|sniff|page|exercises|mark) [a-z-].*)", text_of(page), re.MULTILINE):
        assert main(shlex.split(command, comments=True)) == 0
    for link in re.findall(r"\]\((?!https?:)([^)#]+)", text_of(page)):
        assert (page.parent / link).exists(), link


def test_every_public_name_is_in_the_manual():
    manual = text_of(ROOT / "docs/reference.md") + text_of(ROOT / "docs/widgets.md")
    for module in (dsd, dsd.datasets, dsd.simulation, dsd.widgets):
        for name in module.__all__:
            assert getattr(module, name) and re.search(rf"`(\w+\.)*{name}\b", manual), name


def test_imports_point_one_way():
    layer_of = {name: rank for rank, names in enumerate(LAYERS) for name in names.split()}
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        assert parts[0].startswith("__") or f"`{parts[0]}" in text_of(ROOT / "docs/code.md"), parts[0]
        for node in ast.walk(ast.parse(text_of(path))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                for target in [node.module] if node.module else [alias.name for alias in node.names]:
                    assert layer_of.get(target.split(".")[0], 0) <= layer_of[parts[0]], f"{path} imports {target}"
