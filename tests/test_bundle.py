"""The generated scripts and style sheets. `python -m scripts.build --check` says whether they are up to date."""

import re

from dsdwidgets.widgets.bundle import bundle
from scripts import build

from .samples import ROOT


def test_each_entry_point_is_generated_and_marked_so():
    generated = build.contents_of(build.GENERATED)
    assert sorted(generated) == build.entry_points()
    for name, content in generated.items():
        assert content.decode() == f"{build.HEADER}\n{bundle(name)}\n", name


def test_each_script_that_python_names_is_an_entry_point():
    sources = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "dsdwidgets/widgets").rglob("*.py"))
    named = set(re.findall(r'"(\w+/\w+\.js)"', sources))
    assert named == {name for name in build.entry_points() if name.endswith(".js")}
