"""What was written against a release keeps working. Each folder of tests/data/releases is one, never edited."""

import json
import re
import shlex
import shutil

import ipywidgets
import nbformat
import pytest
from nbclient import NotebookClient

import dsdwidgets as dsd
from dsdwidgets.cli import main
from tests.support.samples import DATA

from .surface import surface

RELEASES = DATA / "releases"
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def each(pattern):
    paths = sorted(RELEASES.glob(f"*/{pattern}"))
    assert paths, pattern
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(RELEASES)))


def breaks(released, today):
    """Why a call that fitted the `released` parameters might fail, or mean something else, with today's."""
    by_name = {name: (position, kind, default) for position, (name, kind, *default) in enumerate(today)}
    for position, (name, kind, *default) in enumerate(released):
        if name not in by_name:
            yield f"{name} is gone"
            continue
        new_position, new_kind, new_default = by_name.pop(name)
        if kind in POSITIONAL and (new_kind not in (kind, "POSITIONAL_OR_KEYWORD") or new_position != position):
            yield f"{name} has moved"
        if default and new_default != default:
            yield f"{name} has another default"
    for name, (_, kind, default) in by_name.items():
        if not default and not kind.startswith("VAR_"):
            yield f"{name} is new and required"


@each("surface.json")
def test_names_and_signatures(path):
    today, faults = surface(), []
    for name, released in json.loads(path.read_text(encoding="utf-8")).items():
        if name not in today or (released is not None and today[name] is None):
            faults.append(f"{name} is gone")
        elif released is not None:
            faults += [f"{name}: {why}" for why in breaks(released, today[name])]
    assert not faults


@pytest.mark.parametrize(
    ("today", "why"),
    [
        ([["b", "POSITIONAL_OR_KEYWORD", "1"]], "a is gone"),
        ([["b", "POSITIONAL_OR_KEYWORD", "0"], ["a", "POSITIONAL_OR_KEYWORD", "1"]], "a has moved"),
        ([["a", "KEYWORD_ONLY", "1"]], "a has moved"),
        ([["a", "POSITIONAL_OR_KEYWORD", "2"]], "a has another default"),
        ([["a", "POSITIONAL_OR_KEYWORD", "1"], ["b", "KEYWORD_ONLY"]], "b is new and required"),
    ],
)
def test_a_broken_signature_is_noticed(today, why):
    assert list(breaks([["a", "POSITIONAL_OR_KEYWORD", "1"]], today)) == [why]


@each("lessons.json")
def test_each_lessons_steps_keep_their_titles_and_positions(path):
    for number, released in json.loads(path.read_text(encoding="utf-8")).items():
        lesson = dsd.widgets.Lesson(int(number))
        assert [step.title for step in lesson.steps[: len(released)]] == released
        lesson.close()


@pytest.mark.filterwarnings("ignore::dsdwidgets.DataWarning")
@each("examples/*.md")
def test_the_manuals_examples(path, tmp_path, monkeypatch):
    shutil.copytree(path.parents[1] / "forms", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    text, names = path.read_text(encoding="utf-8"), {"__name__": "__main__"}
    blocks = re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    commands = re.findall(r"^dsdwidgets ((?:fit|sniff|page|exercises|mark) [a-z-].*)", text, re.MULTILINE)
    assert blocks or commands
    for code in blocks:
        exec(code, names)
    if "SEView" in names:
        view = names["SEView"]()
        view.state.alpha, view.state.beta, view.state.gamma = [3.0], [0.5], 8.0
        text, button = view.children[:2]
        button.click()
        assert text.value == "SE 22.24"
        assert view.state.fit is not None
    ipywidgets.Widget.close_all()
    for command in commands:
        assert main(shlex.split(command, comments=True)) == 0


@each("notebooks/*.ipynb")
@pytest.mark.slow
def test_the_notebooks(path, tmp_path):
    lesson = nbformat.read(path, 4)
    NotebookClient(lesson, timeout=120, store_widget_state=False, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in lesson.cells for output in cell.get("outputs", [])]
    assert any("application/vnd.jupyter.widget-view+json" in output.get("data", {}) for output in outputs)
    assert not [output for output in outputs if output.get("name") == "stderr"]
