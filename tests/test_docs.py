"""The lessons and the manual's examples run, and the package is laid out as its map says."""

import ast
import graphlib
import gzip
import inspect
import re
import shlex
import shutil

import ipywidgets
import nbformat
import pytest
from nbclient import NotebookClient

import dsdwidgets as dsd
from dsdwidgets.cli import SUBCOMMANDS, main
from dsdwidgets.models.fitting import MODELS
from tests.support.samples import DATA, ROOT

LESSONS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGE = ROOT / "dsdwidgets"
# A module may import from its own layer and those before it.
LAYERS = [
    "errors",
    "text printing palette",
    "arguments report",
    "options",
    "advice",
    "histograms",
    "models",
    "inference",
    "io",
    "datasets simulation",
    "plots state",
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


@pytest.mark.slow
def test_the_worked_analysis_runs_and_was_saved_with_what_it_gives(tmp_path):
    def texts(notebook):
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        assert sum("image/png" in output.get("data", {}) for output in outputs) == 4
        shown = [output.get("text") or output["data"]["text/plain"] for output in outputs]
        return [text for text in shown if not text.startswith("<Figure")]

    analysis = nbformat.read(ROOT / "notebooks/weather-analysis.ipynb", 4)
    saved = texts(analysis)
    NotebookClient(
        analysis, timeout=120, store_widget_state=False, resources={"metadata": {"path": tmp_path}}
    ).execute()
    assert texts(analysis) == saved
    assert (tmp_path / "humidity.pdf").stat().st_size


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
    for file, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / (file or page.name)
        assert target.exists(), file
        if heading:
            assert heading in anchors_of(target), f"{file}#{heading}"


def test_the_figures_in_the_example_on_the_schools_are_what_it_prints(reference, tmp_path, monkeypatch, capsys):
    (tmp_path / "schools.csv").write_bytes(gzip.decompress((reference / "records/schools.csv.gz").read_bytes()))
    monkeypatch.chdir(tmp_path)
    code = "".join(re.findall(r"^```python\n(.*?)^```", text_of(ROOT / "docs/inference.md"), re.MULTILINE | re.DOTALL))
    names = {}
    for line in code.splitlines():
        exec(line, names)
        printed = re.findall(r"-?\d+\.\d+", capsys.readouterr().out)
        for figure in re.findall(r"-?\d+\.\d+", line.partition("#")[2].replace("−", "-")):
            assert figure in [f"{float(each):.{len(figure.split('.')[1])}f}" for each in printed], line


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", re.sub(r"\]\(.*?\)", "", text_of(page)), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_every_public_name_is_in_the_manual():
    manual = text_of(ROOT / "docs/reference.md") + text_of(ROOT / "docs/widgets.md")
    for module in (dsd, dsd.datasets, dsd.simulation, dsd.widgets):
        for name in module.__all__:
            assert getattr(module, name), name
            assert re.search(rf"`(\w+\.)*{name}\b", manual), name


@pytest.mark.parametrize("model", MODELS)
def test_each_member_of_a_fit_is_in_the_reference_or_says_that_it_is_internal(model):
    fit, reference = dsd.fit(dsd.datasets.hematocrit(), "hematocrit", model=model), text_of(ROOT / "docs/reference.md")
    listed = re.search(r"\| Model \| Its fit has \|.*?\n\n", reference, re.DOTALL)[0]
    for name in (name for name in dir(fit) if not name.startswith("_")):
        is_plain_value = re.search(rf"\b{name}\b.* : .*\n +Internal: ", dsd.Fit.__doc__)
        is_internal = is_plain_value or (inspect.getdoc(getattr(type(fit), name, None)) or "").startswith("Internal: ")
        assert bool(is_internal) != bool(re.search(rf"`{name}\b", listed)), name


def test_the_reference_has_just_the_commands_flags(capsys):
    for words in ([], *([name] for name in SUBCOMMANDS)):
        with pytest.raises(SystemExit):
            main([*words, "--help"])
    flags = set(re.findall(r"^  (?:-\w(?: \w+)?, )?(--[a-z-]+)", capsys.readouterr().out, re.MULTILINE))
    assert set(re.findall(r"--[a-z][a-z-]*", text_of(ROOT / "docs/reference.md"))) == flags - {"--help"}


def arguments_of(function):
    """The names that may be given in order, and the set of those that may not."""
    parameters = inspect.signature(function).parameters.values()
    in_order = [each.name for each in parameters if each.kind is each.POSITIONAL_OR_KEYWORD]
    return in_order, {each.name for each in parameters if each.kind is each.KEYWORD_ONLY}


def test_the_reference_has_each_functions_own_arguments():
    reference, fit = text_of(ROOT / "docs/reference.md"), dsd.fit(dsd.datasets.hematocrit(), "hematocrit")
    owners = [dsd, fit, dsd.State(), fit.table, fit.table["1", "hemoglobin"]]
    checked, wrong = set(), {}
    for path, arguments in re.findall(r"`([\w.]+)\(([^`]*)\)`", reference):
        names = [each.partition("=")[0].strip() for each in arguments.split(",") if each.strip()]
        if found := [arguments_of(each) for owner in owners if callable(each := member_at(owner, path))]:
            checked.add(path)
            if not any((names[: len(first)], set(names[len(first) :])) == (first, rest) for first, rest in found):
                wrong[path] = found
    assert wrong == {}
    assert {name for name in dsd.__all__ if inspect.isfunction(getattr(dsd, name))} <= checked


def member_at(owner, path):
    for name in path.strip(".").split("."):
        owner = getattr(owner, name, None)
    return owner


def nodes_under(node):
    """All but those in the methods that show an object, which import the higher layer that does that work."""
    for child in ast.iter_child_nodes(node):
        if not (isinstance(node, ast.ClassDef) and getattr(child, "name", "") in ("plot", "summary", "_repr_html_")):
            yield child
            yield from nodes_under(child)


def imports_by_file(package):
    """For each file, as a dotted name, the package's files that it imports: at its top, in a function or for types."""
    ours = [path for path in package.rglob("*.py") if "node_modules" not in path.parts]
    paths = {".".join(path.relative_to(package).with_suffix("").parts): path for path in ours}

    def file_of(*parts):
        return next((name for name in (".".join(parts), ".".join([*parts, "__init__"])) if name in paths), None)

    imports = {name: set() for name in paths}
    for name, path in paths.items():
        for node in nodes_under(ast.parse(text_of(path))):
            if isinstance(node, ast.ImportFrom) and node.level:
                source = name.split(".")[: -node.level] + (node.module.split(".") if node.module else [])
                imports[name] |= {file_of(*source, alias.name) or file_of(*source) for alias in node.names}
    return imports


def test_imports_point_one_way():
    layer_of = {name: rank for rank, names in enumerate(LAYERS) for name in names.split()}
    for name, imported in imports_by_file(PACKAGE).items():
        layer = name.split(".")[0]
        assert layer.startswith("__") or f"`{layer}" in text_of(ROOT / "docs/code.md"), layer
        for target in imported - {"__init__"}:  # which has the version
            assert layer_of[target.split(".")[0]] <= layer_of[layer], f"{name} imports {target}"


def test_no_files_import_each_other_in_a_circle():
    graphlib.TopologicalSorter(imports_by_file(PACKAGE)).prepare()


def test_a_circle_is_noticed_even_through_an_import_in_a_function(tmp_path):
    (tmp_path / "layer").mkdir()
    (tmp_path / "first.py").write_text("from .layer import second")
    (tmp_path / "layer/second.py").write_text("def late():\n    from ..first import name")
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(imports_by_file(tmp_path)).prepare()
